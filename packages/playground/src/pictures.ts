// The two pictures, of which one is in front: the model that is clicked on, and the results that are read.
import type { Region, Results } from "@ritzfem/mesh";
import { Viewer, type ViewSettings } from "@ritzfem/viewer";
import { html } from "@ritzfem/viewer/internal";

export type Side = "model" | "results";

function haveSameMesh({ mesh: a }: Results, { mesh: b }: Results): boolean {
  const groupsOf = (mesh: Results["mesh"]): string =>
    mesh.groupNames.map((name) => [name, mesh.nodes(name).length]).join();
  const isAlike = a.cellCount === b.cellCount && a.nodeCount === b.nodeCount && groupsOf(a) === groupsOf(b);
  return isAlike && a.coordinates.every((value, at) => value === b.coordinates[at]);
}

export class Pictures {
  private readonly frames = { model: html("div", { class: "picture" }), results: html("div", { class: "picture" }) };
  private readonly badge = html("p", { class: "badge", hidden: true });
  readonly model: Viewer;
  readonly results: Viewer;
  /** Why each is dimmed, if it is. */
  private readonly doubts: Partial<Record<Side, string>> = {};
  private preview: Results | undefined;
  /** Whether the model's viewer is behind the preview. It catches up when it comes to the front. */
  private isBehind = false;
  private isModelNew = true;
  private lit: Region | undefined;
  /** The settings that the results were opened with. Newer results with the same keep the camera. */
  private openedWith: string | undefined;
  /** It is in front if it has something to show. */
  wanted: Side = "model";

  constructor(element: HTMLElement) {
    element.append(this.frames.model, this.frames.results, this.badge);
    this.model = new Viewer(this.frames.model);
    this.results = new Viewer(this.frames.results);
  }

  get front(): Side {
    if (this.hasResults && this.preview) return this.wanted;
    return this.hasResults ? "results" : "model";
  }

  get hasResults(): boolean {
    return this.openedWith !== undefined;
  }

  highlight(region: Region | undefined): void {
    if (region === this.lit) return;
    this.lit = region;
    if (this.preview && !this.isBehind) this.model.highlight(region);
  }

  /** Forgets the last problem. */
  reset(): void {
    this.preview = this.openedWith = undefined;
    this.isModelNew = true;
    this.isBehind = false;
    this.refresh();
  }

  bring(side: Side): void {
    const isTurned = side !== this.front && this.hasResults && this.preview !== undefined;
    const before = this[this.front];
    this.wanted = side;
    this.refresh();
    if (isTurned) this[side].turnAs(before);
  }

  /** Dims a picture and says why, or brightens it. */
  doubt(side: Side, reason: string | undefined): void {
    if (this.doubts[side] === reason) return;
    this.doubts[side] = reason;
    this[side].dim(reason !== undefined);
    this.refresh();
  }

  /** Takes a new preview, and says in what it differs from the last. */
  setModel(preview: Results): "mesh" | "conditions" | undefined {
    const last = this.preview;
    const drawnOn = ({ conditions, steps }: Results): string => JSON.stringify([conditions, steps]);
    const isSameMesh = last !== undefined && haveSameMesh(last, preview);
    if (isSameMesh && drawnOn(last) === drawnOn(preview)) return undefined;
    if (!isSameMesh) this.lit = undefined;
    this.preview = preview;
    this.isBehind = true;
    this.refresh();
    return isSameMesh ? "conditions" : "mesh";
  }

  /** Shows results with a file's `view`. If that does not suit them, they are shown without it, and the error is thrown. */
  setResults(results: Results, view: Partial<ViewSettings>): void {
    const wanted = JSON.stringify(view);
    const isFirst = !this.hasResults;
    try {
      if (wanted === this.openedWith) this.results.update(results);
      else this.results.show(results, { ...view, report: true });
      this.openedWith = wanted;
      if (isFirst && !this.isModelNew && !view.view) this.results.turnAs(this.model);
    } catch (error) {
      if (isFirst) this.results.show(results, { report: true });
      else this.results.update(results);
      this.openedWith = "";
      throw error;
    } finally {
      this.refresh();
    }
  }

  private refresh(): void {
    const { front, preview } = this;
    if (front === "model" && preview && this.isBehind) {
      if (this.isModelNew) this.model.show(preview, { panel: false, groups: false });
      else this.model.update(preview);
      this.isBehind = this.isModelNew = false;
      this.model.highlight(this.lit);
    }
    const isFilled = front === "model" ? preview !== undefined : this.hasResults;
    for (const side of ["model", "results"] as const) this.frames[side].inert = side !== front || !isFilled;
    this.badge.textContent = (isFilled && this.doubts[front]) || "";
    this.badge.hidden = this.badge.textContent === "";
  }
}
