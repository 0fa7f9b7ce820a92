// The report beside a viewer. It follows what the viewer shows, and points at places in it.
import { encodeTable } from "@ritzfem/formats";
import { type Overview, type OverviewEntry, type OverviewModel, Region, type ReportTable } from "@ritzfem/mesh";
import { overviewOfMesh } from "@ritzfem/mesh/internal";
import { extremesAcross } from "../coloring.ts";
import { isMode } from "../cycles.ts";
import { download, html } from "../dom.ts";
import { shownStep } from "../expression.ts";
import { fieldsOf, unitOf } from "../fields.ts";
import { Memo } from "../memo.ts";
import { formatNumber } from "../overlay/text.ts";
import { readingAt } from "../probe.ts";
import { stepNames } from "../steps.ts";
import { themeStyle } from "../style.ts";
import type { Viewer, ViewerState } from "../viewer.ts";
import { type PlotData, type Series, spreadOf } from "./curves.ts";
import { modesPart, PARTICIPATION } from "./modes.ts";
import {
  conditionsPart,
  countText,
  facts,
  heading,
  interactionsPart,
  materialsPart,
  meshPart,
  modelPart,
  pointingRow,
  table,
  titled,
} from "./parts.ts";
import { Plot, type PlotChoice } from "./plot.ts";
import { amplitudeName, largestResponse, phaseName, responseRows, withAmplitudes } from "./response.ts";
import { REPORT_STYLE } from "./style.ts";
import { historyAt, parameterText, reportsAt, reportsIn, seriesIn, valueText } from "./values.ts";

const PARTS = [
  "warnings",
  "values",
  "modes",
  "point",
  "plots",
  "fields",
  "model",
  "parameters",
  "materials",
  "interactions",
  "conditions",
  "mesh",
  "solver",
] as const;
/** These may be long, and so may run over the end of a printed page. */
const LONG_PARTS: readonly string[] = [
  "values",
  "modes",
  "materials",
  "interactions",
  "conditions",
  "plots",
  "warnings",
];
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
    this.fill("modes", [results, frame?.step, isMode(snapshot)], () =>
      overview ? modesPart(overview, settings.step, (step) => this.viewer.set({ step })) : [],
    );
    this.fill("plots", [results], () => this.reportPlots(state));
    this.fill("point", [results, probed, colored], () => this.pointPlot(state));
    this.fill("model", [sections], () => modelPart(sections));
    this.fill("materials", [sections], () => materialsPart(sections, point));
    this.fill("interactions", [sections], () => interactionsPart(sections, point));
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
      for (const row of this.parts.modes.querySelectorAll("tr"))
        row.ariaCurrent = row.dataset.step === String(settings.step) ? "step" : null;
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
    const lines = reportsAt(overview, row).flatMap((report) => {
      const request = requests.find(({ title }) => title === report.name);
      const isEmpty = report.columns.every((column) => rows[row][column] === null);
      if (!request && (isEmpty || PARTICIPATION.includes(report.name))) return [];
      const pieces = this.polarText(state, row, report.name) ?? valueText(overview.table, row, report);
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

  /** The table of the reports, with the amplitudes and the phases of a response. */
  private wholeTable({ table: own, complex }: Overview): ReportTable {
    return this.memo.get("amplitudes", [own], () => withAmplitudes(own, complex));
  }

  /** A complex report as the amplitude and the phase of each component, if it is one. */
  private polarText({ results: { overview } }: ViewerState, row: number, name: string): string[] | undefined {
    const { columns, rows } = this.wholeTable(overview as Overview);
    const phases = [...columns.keys()].filter(
      (column) => columns[column].name.replace(/(\[\d+\])+$/, "") === phaseName(name) && rows[row][column] !== null,
    );
    const texts = phases.map((column, at) => {
      const [amplitude, phase] = rows[row].slice(column - 1, column + 1) as number[];
      return `${formatNumber(amplitude, 6)} ∠ ${formatNumber(Number(phase.toFixed(1)))}°${at < phases.length - 1 ? "," : ""}`;
    });
    return texts.length > 0 ? texts : undefined;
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
    const { results, picture, settings } = state;
    if (results.overview?.reports.length) return [];
    const rows = Array.from(fieldsOf(shownStep(results, settings.step)), ([name, field]) => {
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
    const column = series.find(({ name }) => name === first)?.columns[0] ?? 0;
    const responses = responseRows(data.table).flatMap((row) => row[column] ?? []);
    const logUp = responses.length > 1 && responses.every((value) => Number(value) >= 0) && responses.some(Boolean);
    const choice = { logUp, ...kept, up: series.some(({ name }) => name === kept?.up) ? (kept?.up as string) : first };
    this.choices.set(key, choice);
    return new Plot(data, series, choice, (step) => this.viewer.set({ step }));
  }

  /** The first few reports that change each get a plot, which can be turned to any other. */
  private plotsOfReports(overview: Overview): Plot[] {
    const data = {
      table: this.wholeTable(overview),
      swept: overview.swept,
      stepRows: overview.frames.map(({ row }) => row),
    };
    const series = seriesIn(data.table);
    const places = [overview, ...overview.frames].flatMap(({ reports = [] }) =>
      reports.filter(({ isPlace }) => isPlace),
    );
    const isAmplitude = (name: string): boolean => series.some((each) => each.name === amplitudeName(name));
    const wholes = reportsIn(overview.table).flatMap((report) => {
      if (PARTICIPATION.includes(report.name)) return [];
      return isAmplitude(report.name) ? series.filter(({ name }) => name === amplitudeName(report.name)) : report;
    });
    const plotted = [...new Set(wholes)].filter(({ name }) =>
      series.some((each) => each.name === name || each.name === `${name}[0]`),
    );
    const changing = plotted.filter(
      ({ name, columns }) =>
        !places.some(({ title }) => title === name) && columns.some((column) => spreadOf(data.table, column) > 0),
    );
    // Where there are loads, the frequencies of some modes are of less interest than what was asked for.
    if (data.table.columns.some(({ name }) => name === "time") || responseRows(data.table).length > 0)
      changing.sort((a, b) => Number(a.name === "frequency") - Number(b.name === "frequency"));
    const firsts = changing.length > 0 ? changing.slice(0, MOST_PLOTS) : plotted.slice(0, 1);
    return firsts.map(({ name }) => this.plot(`report ${name}`, data, series, name));
  }

  /** The plot of the last column of a table. */
  private plotOfLast(key: string, data: PlotData): Plot {
    const column = data.table.keys;
    const { name } = data.table.columns[column];
    return this.plot(key, data, [{ name, columns: [column] }], name);
  }

  /** A response that reports nothing has the curve of its largest amplitude. */
  private reportPlots({ results }: ViewerState): HTMLElement[] {
    const { overview } = results;
    const isReported =
      overview &&
      responseRows(overview.table)[0]
        ?.slice(overview.table.keys)
        .some((cell) => cell !== null);
    const largest = isReported ? undefined : largestResponse(results);
    const plots = [
      ...(largest ? [this.plotOfLast("response", largest)] : []),
      ...(overview ? this.plotsOfReports(overview) : []),
    ];
    this.plots.reports = plots;
    return plots.length > 0
      ? [heading("Plots"), html("div", { class: "charts" }, ...plots.map(({ element }) => element))]
      : [];
  }

  private pointPlot({ results, settings, picture, probed }: ViewerState): HTMLElement[] {
    const { coloring, snapshot, frame } = picture;
    this.plots.point = [];
    const states = results.steps?.filter((step) => !isMode(step)) ?? [];
    if (states.length < 2 || coloring?.kind !== "field") return [];
    if (!probed) return [html("p", { class: "note control" }, "Click the model for the history of a point.")];
    const { point } = readingAt(picture, probed);
    const probe = { mesh: snapshot.mesh, hit: probed, point };
    const data = historyAt(results, probe, { ...settings, field: settings.field as string }, coloring.field);
    this.plots.point = [this.plotOfLast("point", data)];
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
