// The report of the last solve, and the buttons that save its results.
import { encodeResults } from "@ritzfem/formats";
import type { Results } from "@ritzfem/mesh";
import { encodeHtml, type Viewer } from "@ritzfem/viewer";
import { download, html, Report } from "@ritzfem/viewer/internal";

export interface Outcome {
  /** That of the problem. */
  readonly name: string;
  readonly results: Results;
  readonly dat?: string;
}

export class ResultsPane {
  private readonly empty = html("p", { class: "muted note" }, "There are no results yet. Press Solve.");
  private readonly body = html("div", { class: "report" });
  private readonly savers: HTMLElement;
  private readonly datSaver: HTMLElement;
  private outcome: Outcome | undefined;

  constructor(element: HTMLElement, viewer: Viewer) {
    const saver = (
      label: string,
      extension: string,
      encode: (outcome: Outcome) => Uint8Array | string,
    ): HTMLElement => {
      const onclick = (): void => {
        const { outcome } = this;
        if (outcome) download(outcome.name.replace(/\w+$/, extension), new Blob([encode(outcome) as BlobPart]));
      };
      return html("button", { onclick }, label);
    };
    const page = ({ name, results }: Outcome): Uint8Array =>
      encodeHtml(results, { title: name, view: { ...viewer.settings, theme: "auto", panel: true } });
    this.datSaver = saver("Save .dat", "dat", ({ dat = "" }) => dat);
    const vtu = saver("Save VTU", "vtu", ({ results }) => encodeResults(results, "vtu").bytes);
    this.savers = html("div", { class: "line savers" }, saver("Save page", "html", page), vtu, this.datSaver);
    element.append(this.empty, this.body, this.savers);
    new Report(this.body, viewer);
    this.show(undefined);
  }

  /** The report follows the viewer by itself. A frame of a run is shown, but cannot be saved. */
  show(outcome: Outcome | "frame" | undefined): void {
    this.outcome = outcome === "frame" ? undefined : outcome;
    this.empty.hidden = outcome !== undefined;
    this.body.hidden = outcome === undefined;
    this.savers.hidden = this.outcome === undefined;
    this.datSaver.hidden = this.outcome?.dat === undefined;
  }

  dim(isStale: boolean): void {
    this.body.classList.toggle("stale", isStale);
  }
}
