// The report beside a viewer. It follows what the viewer shows, and points at places in it.
import { encodeTable } from "@ritzfem/formats";
import { type OverviewEntry, type OverviewModel, Region, type ReportTable } from "@ritzfem/mesh";
import { overviewOfMesh } from "@ritzfem/mesh/internal";
import { extremesAcross } from "../coloring.ts";
import { download, html } from "../dom.ts";
import { fieldsOf, unitOf } from "../fields.ts";
import { Memo } from "../memo.ts";
import { formatNumber } from "../overlay/text.ts";
import { readingAt } from "../probe.ts";
import { stepNames } from "../steps.ts";
import { themeStyle } from "../style.ts";
import type { Viewer, ViewerState } from "../viewer.ts";
import { type PlotData, type Series, spreadOf } from "./curves.ts";
import {
  conditionsPart,
  countText,
  facts,
  heading,
  materialsPart,
  meshPart,
  modelPart,
  pointingRow,
  table,
  titled,
} from "./parts.ts";
import { Plot, type PlotChoice } from "./plot.ts";
import { REPORT_STYLE } from "./style.ts";
import { historyAt, parameterText, reportsIn, seriesIn, valueText } from "./values.ts";

const PARTS = [
  "warnings",
  "values",
  "point",
  "plots",
  "fields",
  "model",
  "parameters",
  "materials",
  "conditions",
  "mesh",
  "solver",
] as const;
/** These may be long, and so may run over the end of a printed page. */
const LONG_PARTS: readonly string[] = ["values", "materials", "conditions", "plots", "warnings"];
const MOST_PLOTS = 4;
/** The ranges of the fields of a larger mesh are found only once its step has stood for so many milliseconds. */
const LARGE_MESH = 100_000;
const PAUSE = 200;
/** Of the printed picture, in pixels. */
const STILL = { width: 840, height: 500 };
const EXTREMES_NOTE =
  "Extremes are sought within each cell, so they may lie beyond those of the picture, which averages at nodes.";

type PartName = (typeof PARTS)[number];

function saveButton(label: string, file: () => string, data: ReportTable): HTMLElement {
  const onclick = (): void => download(file(), new Blob([encodeTable(data) as BlobPart], { type: "text/csv" }));
  return html("button", { type: "button", class: "control", title: label, onclick }, "Save CSV");
}

/** Shows, in an element, the reported values, the plots and the model of whatever a viewer shows. It takes over the viewer's warnings. */
export class Report {
  private readonly viewer: Viewer;
  private readonly host = html("div");
  private readonly name = html("h1");
  private readonly summary = html("p");
  private readonly header = html(
    "header",
    { hidden: true },
    html("div", {}, this.name, this.summary),
    html("button", { type: "button", class: "control", onclick: () => print() }, "Print"),
  );
  private readonly still = html("figure", { class: "still" });
  private readonly parts = Object.fromEntries(
    PARTS.map((name) => [name, html("section", { class: LONG_PARTS.includes(name) ? name : `${name} short` })]),
  ) as Record<PartName, HTMLElement>;
  private readonly root = html(
    "article",
    { hidden: true },
    this.header,
    this.still,
    html("div", { class: "parts" }, ...Object.values(this.parts)),
  );
  private readonly memo = new Memo();
  private readonly ending = new AbortController();
  /** The axes of each plot of the reports, and of that of a point. They outlast new results. */
  private readonly choices = new Map<string, PlotChoice>();
  /** The reports whose places stay marked. */
  private readonly pinned = new Set<string>();
  private readonly plots: { reports: Plot[]; point: Plot[] } = { reports: [], point: [] };
  private state: ViewerState | undefined;
  private isHighlighting = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(element: HTMLElement, viewer: Viewer) {
    const { signal } = this.ending;
    this.viewer = viewer;
    this.host.attachShadow({ mode: "open" }).append(html("style", {}, REPORT_STYLE), this.root);
    element.append(this.host);
    addEventListener("beforeprint", () => this.preparePrint(), { signal });
    viewer.watch((state) => this.follow(state), signal);
  }

  /** With a title, the report has a heading and a button to print it. */
  set title(title: string) {
    this.name.textContent = title;
    this.header.hidden = title === "";
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.pinned.clear();
    this.point(undefined);
    this.ending.abort();
    this.viewer.leaveWarnings(false);
    this.host.remove();
  }

  /** Makes a part anew if any of what it is made from has changed. */
  private fill(name: PartName, inputs: readonly unknown[], make: () => HTMLElement[]): void {
    this.memo.get(name, inputs, () => this.parts[name].replaceChildren(...make()));
  }

  private follow(state: ViewerState | undefined): void {
    this.state = state;
    this.root.hidden = !state;
    this.viewer.leaveWarnings(state?.settings.report ?? state?.settings.panel ?? false);
    if (!state) return;
    const { results, settings, picture, theme, probed } = state;
    const { overview, warnings = [] } = results;
    const { snapshot, coloring } = picture;
    const frame = overview?.frames[settings.step];
    const model: Partial<OverviewModel> = { ...overview, ...frame };
    const { sections = [], solver = [], parameters = [] } = model;
    const point = (entry: OverviewEntry | undefined): void => this.point(entry);
    const colored = coloring?.kind === "field" ? coloring.title : undefined;
    this.memo.get("theme", [theme], () => {
      this.root.style.cssText = themeStyle(theme);
    });
    this.fill("warnings", [results], () =>
      titled(
        warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`,
        warnings.map((text) => html("p", {}, text)),
      ),
    );
    this.fill("values", [results, settings.step], () => this.values(state, model));
    this.fill("plots", [results], () => this.reportPlots(state));
    this.fill("point", [results, probed, colored], () => this.pointPlot(state));
    this.fill("model", [sections], () => modelPart(sections));
    this.fill("materials", [sections], () => materialsPart(sections, point));
    this.fill("conditions", [sections], () => conditionsPart(sections, point));
    this.fill("parameters", [results, settings.step], () => {
      const withUnit = (text: string, name: string): string =>
        [text, unitOf(results.units, name)].filter(Boolean).join(" ");
      return titled(
        "Parameters",
        facts(parameters.map((each) => [each.name, withUnit(parameterText(snapshot, each), each.name)])),
      );
    });
    this.fill("mesh", [results, model.mesh ?? snapshot.mesh], () => {
      const mesh = model.mesh ?? overviewOfMesh(snapshot.mesh);
      const cells = mesh.cells.reduce((sum, [, count]) => sum + count, 0);
      const kinds = sections.flatMap(
        ({ physics, settings: own }) => physics ?? own.find(([key]) => key === "physics")?.[1] ?? [],
      );
      this.summary.textContent = [
        [...new Set(kinds)].join(" and "),
        `${countText(cells)} cell${cells === 1 ? "" : "s"}`,
      ]
        .filter(Boolean)
        .join(" · ");
      return meshPart(mesh, unitOf(results.units, "length"));
    });
    this.fill("solver", [solver], () => titled("Solver", facts(solver)));
    this.memo.get("fields", [results, settings.step, picture.body], () => {
      const show = (): void => this.parts.fields.replaceChildren(...this.fields(state));
      clearTimeout(this.timer);
      if (snapshot.mesh.nodeCount > LARGE_MESH) this.timer = setTimeout(show, PAUSE);
      else show();
    });
    this.memo.get("step", [results, settings.step, this.plots.point], () => {
      for (const plot of [...this.plots.reports, ...this.plots.point]) plot.showStep(settings.step);
      for (const title of this.parts.conditions.querySelectorAll("h3"))
        title.ariaCurrent = frame?.step !== undefined && title.dataset.step === frame.step ? "step" : null;
    });
    // The row that had the pointer may be gone. This waits, as it makes the viewer call again.
    this.memo.get("places", [results, settings.step], () => queueMicrotask(() => this.point(undefined)));
  }

  private when({ results, settings }: ViewerState): HTMLElement {
    const names = this.memo.get("step names", [results], () => stepNames(results));
    return html("span", { class: "when" }, results.steps && names[settings.step]);
  }

  /** The point that a report gives in the step that is shown. */
  private placeOf(name: string): number[] | undefined {
    const { overview } = this.state?.results ?? {};
    const cells = overview?.table.rows[overview.frames[this.state?.settings.step ?? 0]?.row];
    const point =
      cells &&
      reportsIn(overview.table)
        .find((report) => report.name === name)
        ?.columns.map((column) => cells[column]);
    return point?.every((value) => typeof value === "number") ? point : undefined;
  }

  private point(entry: OverviewEntry | undefined): void {
    if (!this.state || this.ending.signal.aborted) return;
    const { viewer, pinned } = this;
    const selection = entry?.groups ?? (entry?.members && new Region(entry.members));
    // A highlight that something else has set stays.
    if (selection || this.isHighlighting) viewer.highlight(selection);
    this.isHighlighting = selection !== undefined;
    const places = [...pinned].map((title) => ({ title, point: this.placeOf(title) }));
    const marked = [...places, ...(entry && !pinned.has(entry.title) ? [entry] : [])];
    viewer.mark(marked.flatMap(({ title, point }) => (point ? [{ label: title, point }] : [])));
  }

  private values(state: ViewerState, { reports: requests = [] }: Partial<OverviewModel>): HTMLElement[] {
    const { overview } = state.results;
    const row = overview?.frames[state.settings.step]?.row ?? -1;
    if (!overview || row < 0) return [];
    const { columns, rows } = overview.table;
    const lines = reportsIn(overview.table).flatMap((report) => {
      const request = requests.find(({ title }) => title === report.name);
      if (!request && report.columns.every((column) => rows[row][column] === null)) return [];
      const pieces = valueText(overview.table, row, report);
      const { unit } = columns[report.columns[0]];
      const place = request?.isPlace ? this.placeOf(report.name) : undefined;
      const definition = request?.settings.map(([key, value]) => `${key}: ${value}`).join(", ");
      const value = html(
        "output",
        { "aria-live": "off" },
        ...pieces.flatMap((piece, at) => [at > 0 && " ", html("span", {}, piece)]),
      );
      return pointingRow(
        request && place ? { title: request.title, settings: [], point: place } : request,
        (entry) => this.point(entry),
        html(
          "th",
          { scope: "row" },
          html("span", {}, report.name),
          definition !== undefined && html("small", {}, definition),
        ),
        html(
          "td",
          {},
          value,
          unit !== undefined && html("span", { class: "key" }, `\u00a0${unit}`),
          place && this.pin(report.name),
        ),
      );
    });
    const save = saveButton("All the reported values", () => this.fileName(""), overview.table);
    if (lines.length === 0) return [];
    const hasExtremes = requests.some(({ settings }) => settings.some(([key]) => key === "max" || key === "min"));
    const notes = hasExtremes ? [html("p", { class: "note" }, EXTREMES_NOTE)] : [];
    return [heading("Results", this.when(state), save), ...table("values", lines), ...notes];
  }

  private pin(name: string): HTMLElement {
    const { pinned } = this;
    const onclick = (): void => {
      if (!pinned.delete(name)) pinned.add(name);
      button.ariaPressed = String(pinned.has(name));
      this.point(undefined);
    };
    const attributes = {
      type: "button",
      class: "control",
      title: "Mark it on the model",
      "aria-pressed": String(pinned.has(name)),
    };
    const button = html("button", { ...attributes, onclick }, "Show");
    return button;
  }

  /** Results that report nothing have the range of each field in its place. */
  private fields(state: ViewerState): HTMLElement[] {
    const { results, picture } = state;
    if (results.overview?.reports.length) return [];
    const rows = Array.from(fieldsOf(picture.snapshot), ([name, field]) => {
      const { min, max, lowest } = extremesAcross(picture.body, field, "magnitude");
      const ends = [min, max].map((value) =>
        lowest < 0 ? "–" : formatNumber(Math.abs(value) < 1e-10 * (max - min) ? 0 : value),
      );
      const notes = [field.components > 1 && "magnitude", unitOf(results.units, name)].filter(Boolean).join(", ");
      const title = html("th", { scope: "row" }, name, notes !== "" && html("span", { class: "key" }, ` ${notes}`));
      return html("tr", {}, title, ...ends.map((text) => html("td", {}, text)));
    });
    const head = html(
      "tr",
      { class: "key" },
      html("td"),
      html("th", { scope: "col" }, "least"),
      html("th", { scope: "col" }, "greatest"),
    );
    return rows.length > 0 ? [heading("Fields", this.when(state)), ...table("ranges", [head, ...rows])] : [];
  }

  private plot(key: string, data: PlotData, series: readonly Series[], first: string): Plot {
    const kept = this.choices.get(key);
    const choice = { ...kept, up: series.some(({ name }) => name === kept?.up) ? (kept?.up as string) : first };
    this.choices.set(key, choice);
    return new Plot(data, series, choice, (step) => this.viewer.set({ step }));
  }

  /** The first few reports that change each get a plot, which can be turned to any other. */
  private reportPlots({ results: { overview } }: ViewerState): HTMLElement[] {
    this.plots.reports = [];
    if (!overview) return [];
    const data = { table: overview.table, swept: overview.swept, stepRows: overview.frames.map(({ row }) => row) };
    const series = seriesIn(data.table);
    const places = [overview, ...overview.frames].flatMap(({ reports = [] }) =>
      reports.filter(({ isPlace }) => isPlace),
    );
    const plotted = reportsIn(data.table).filter(({ name }) =>
      series.some((each) => each.name === name || each.name === `${name}[0]`),
    );
    const changing = plotted.filter(
      ({ name, columns }) =>
        !places.some(({ title }) => title === name) && columns.some((column) => spreadOf(data.table, column) > 0),
    );
    // Where there are loads, the frequencies of some modes are of less interest than what was asked for.
    if (data.table.columns.some(({ name }) => name === "time"))
      changing.sort((a, b) => Number(a.name === "frequency") - Number(b.name === "frequency"));
    const firsts = changing.length > 0 ? changing.slice(0, MOST_PLOTS) : plotted.slice(0, 1);
    this.plots.reports = firsts.map(({ name }) => this.plot(`report ${name}`, data, series, name));
    return firsts.length > 0
      ? [heading("Plots"), html("div", { class: "charts" }, ...this.plots.reports.map(({ element }) => element))]
      : [];
  }

  private pointPlot({ results, settings, picture, probed }: ViewerState): HTMLElement[] {
    const { coloring, snapshot, frame } = picture;
    this.plots.point = [];
    const states = results.steps?.filter(({ frequency }) => frequency === undefined) ?? [];
    if (states.length < 2 || coloring?.kind !== "field") return [];
    if (!probed) return [html("p", { class: "note control" }, "Click the model for the history of a point.")];
    const { point } = readingAt(picture, probed);
    const probe = { mesh: snapshot.mesh, hit: probed, point };
    const data = historyAt(results, probe, settings.field as string, coloring.field, settings.component);
    const column = data.table.keys;
    const { name } = data.table.columns[column];
    this.plots.point = [this.plot("point", data, [{ name, columns: [column] }], name)];
    const where = point.map((value) => formatNumber(Math.abs(value) < 1e-7 * frame.size ? 0 : value, 4)).join(", ");
    const save = saveButton("The history of this point", () => this.fileName("-point"), data.table);
    return [heading(`At (${where})`, save), html("div", { class: "charts" }, this.plots.point[0].element)];
  }

  private fileName(suffix: string): string {
    return `${this.name.textContent?.replace(/\.\w+$/, "") || "report"}${suffix}.csv`;
  }

  /** Paper has no controls, so the picture becomes an image and all that is folded opens. */
  private preparePrint(): void {
    if (!this.state) return;
    this.point(undefined);
    this.still.replaceChildren(...this.viewer.still(STILL.width, STILL.height));
    const folded = [...this.root.querySelectorAll("details:not([open])")];
    const unfold = (open: boolean): void => {
      for (const details of folded) details.toggleAttribute("open", open);
    };
    unfold(true);
    addEventListener("afterprint", () => unfold(false), { once: true });
  }
}
