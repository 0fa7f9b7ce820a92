// What the user has picked on the model or by name, for a material, a condition or a report to be put on.
import type { Region } from "@ritzfem/mesh";
import type { GroupKey } from "@ritzfem/mesh/internal";
import type { Reading } from "@ritzfem/viewer";
import { html } from "@ritzfem/viewer/internal";
import { listOf, Numeral, type Value } from "../text/values.ts";
import { textBox } from "./fields.ts";
import type { Places } from "./places.ts";
import { textOf, valueTyped } from "./typed.ts";

export type Mode = "sides" | "cells" | "point";
const MODES = ["sides", "cells", "point"] as const;

export function keysIn(on: Value | undefined): GroupKey[] {
  return listOf(on).map((key) => (key instanceof Numeral ? key.value : typeof key === "number" ? key : String(key)));
}

export class Selection {
  private readonly modes = MODES.map((mode) => html("button", { type: "button", onclick: () => this.use(mode) }));
  private readonly chips = html("div", {
    class: "chips",
    role: "group",
    "aria-label": "Selected",
    "aria-live": "polite",
  });
  private readonly byName = html("select", { "aria-label": "Select by name", onchange: () => this.addChosen() });
  private readonly point = textBox("Point", undefined, "Click a node, or type x, y, z");
  readonly element = html(
    "div",
    { class: "selection" },
    html("div", { class: "line" }, html("div", { class: "segments" }, ...this.modes), this.byName),
    this.chips,
    this.point,
  );
  private readonly onChange: () => void;
  private places: Places | undefined;
  private listed: readonly GroupKey[] = [];
  /** Each mode keeps its own, so that faces are still there after a material was put on a body. */
  private readonly picked: Record<"sides" | "cells", GroupKey[]> = { sides: [], cells: [] };
  /** For what was clicked, the groups that lie there too. */
  private readonly offers = new Map<GroupKey, readonly GroupKey[]>();
  private remark = "";
  mode: Mode = "sides";

  constructor(onChange: () => void) {
    this.onChange = onChange;
    this.point.addEventListener("input", onChange);
    this.render();
  }

  get names(): readonly GroupKey[] {
    return this.mode === "point" ? [] : this.picked[this.mode];
  }

  get at(): Value | undefined {
    return this.mode === "point" && this.point.value.trim() ? valueTyped(`[${this.point.value}]`) : undefined;
  }

  /** It is another whenever what is selected is. */
  get signature(): string {
    return JSON.stringify(this.mode === "point" ? this.point.value : this.names);
  }

  get region(): Region | undefined {
    if (this.mode === "point") return this.places?.regionAt(this.point.value.split(",").map(Number.parseFloat));
    return this.names.length > 0 ? this.places?.region(this.names) : undefined;
  }

  /** The mode for what acts on the boundary. Lines are held and loaded at points. */
  get usualMode(): Mode {
    return this.places?.mesh.dimension === 1 ? "point" : "sides";
  }

  /** What a side is called in this mesh. */
  get sideWord(): string {
    return ["end", "edge", "face"][(this.places?.mesh.dimension ?? 3) - 1];
  }

  setPlaces(places: Places | undefined): void {
    const followsMesh = this.mode === this.usualMode;
    this.places = places;
    const sets = { Groups: places?.groups, Boundary: places && ["boundary", ...places.faces], Bodies: places?.bodies };
    const filled = Object.entries(sets).filter(([, names]) => names?.length);
    this.listed = filled.flatMap(([, names]) => names ?? []);
    this.byName.replaceChildren(
      html("option", {}, "By name…"),
      ...filled.map(([label, names = []]) =>
        html("optgroup", { label }, ...names.map((name) => html("option", {}, String(name)))),
      ),
    );
    this.use(followsMesh ? this.usualMode : this.mode);
  }

  use(mode: Mode): void {
    this.mode = mode;
    this.remark = "";
    this.render();
    this.onChange();
  }

  /** Selects what an item of the file is put on. `otherwise` is the mode if that is nothing. */
  load(on: Value | undefined, at: Value | undefined, otherwise: Mode): void {
    const names = keysIn(on);
    const mode = at !== undefined ? "point" : names.length > 0 ? this.partOf(names) : otherwise;
    this.clear();
    this.point.value = listOf(at).map(textOf).join(", ");
    if (mode !== "point") this.picked[mode] = names;
    this.use(mode);
  }

  /** Forgets what is selected in some modes. */
  clear(modes: readonly Mode[] = MODES): void {
    for (const mode of modes) {
      if (mode === "point") this.point.value = "";
      else this.picked[mode] = [];
    }
    this.use(this.usualMode);
  }

  /** Selects what is under a click, or lets go of it. */
  click({ point, side }: Reading): void {
    const { places, mode } = this;
    if (!places) return;
    if (mode === "point") {
      const node = places.nodeNear(point);
      if (node !== undefined) this.point.value = places.pointOf(node).join(", ");
      this.use(mode);
      return;
    }
    const member = mode === "sides" ? side : places.cellAt(point);
    const name = member === undefined ? undefined : places.nameAt(mode, member);
    if (member === undefined || name === undefined) {
      this.remark =
        mode === "sides" ? `There is no ${this.sideWord} of the boundary there.` : "This mesh names no bodies.";
      this.render();
      return;
    }
    const others = this.names.filter((each) => !places.has(each, mode, member));
    this.picked[mode] = others.length < this.names.length ? others : [...others, name];
    this.offers.set(name, places.groupsAt(mode, member));
    this.use(mode);
  }

  private partOf(names: readonly GroupKey[]): "sides" | "cells" {
    const region = this.places?.region(names);
    return region && region.cells.length > 0 && region.sides.length + region.nodes.length === 0 ? "cells" : "sides";
  }

  private addChosen(): void {
    const name = this.listed[this.byName.selectedIndex - 1];
    const mode = this.partOf([name]);
    this.byName.selectedIndex = 0;
    this.picked[mode] = [...new Set([...this.picked[mode], name])];
    this.use(mode);
  }

  private replace(gone: (name: GroupKey) => boolean, added: readonly GroupKey[]): void {
    if (this.mode !== "point") this.picked[this.mode] = [...this.names.filter((name) => !gone(name)), ...added];
    this.use(this.mode);
    this.byName.focus({ preventScroll: true });
  }

  private render(): void {
    const { mode, names, sideWord } = this;
    const labels = { sides: `${sideWord[0].toUpperCase()}${sideWord.slice(1)}s`, cells: "Bodies", point: "Point" };
    for (const [at, button] of this.modes.entries()) {
      button.textContent = labels[MODES[at]];
      button.setAttribute("aria-pressed", String(MODES[at] === mode));
    }
    const chips = names.map((name) => {
      const onclick = (): void => this.replace((each) => each === name, []);
      return html("button", { type: "button", class: "chip", "aria-label": `Deselect ${name}`, onclick }, `${name} ×`);
    });
    const offered = new Set(
      names.flatMap((name) => this.offers.get(name) ?? []).filter((name) => !names.includes(name)),
    );
    const offers = Array.from(offered, (group) => {
      const onclick = (): void => this.replace((name) => this.offers.get(name)?.includes(group) ?? false, [group]);
      return html("button", { type: "button", class: "chip offer", onclick }, `Use the group ${group}`);
    });
    const hint =
      mode === "sides" ? `Click ${sideWord}s of the model.` : "Click bodies. With none, it is the whole model.";
    const words = this.remark || (names.length === 0 && hint);
    this.chips.replaceChildren(...chips, ...offers, ...(words ? [html("span", { class: "muted" }, words)] : []));
    this.chips.hidden = mode === "point";
    this.point.hidden = mode !== "point";
  }
}
