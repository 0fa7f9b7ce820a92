// A plot of a table, with a choice of its axes, and a cursor that follows the step and chooses it.
import { groupPalette } from "../colors.ts";
import { html, svg } from "../dom.ts";
import { fitText, widthOf } from "../overlay/text.ts";
import { axisOver } from "./axis.ts";
import {
  acrossChoices,
  type Curve,
  cellText,
  curvesOf,
  type PlotData,
  pathThrough,
  type Series,
  titleOf,
} from "./curves.ts";

/** A plot is drawn at this size and scaled to its place, so that it needs no layout and prints as it is. */
const WIDTH = 368;
const HEIGHT = 216;
const TOP = 24;
const BOTTOM = HEIGHT - 38;
const RIGHT = WIDTH - 16;
/** A curve with no more points than this shows each as a dot. */
const MOST_DOTS = 40;
const MOST_IN_KEY = 27;

/** The axes of a plot by name, so that they can outlast its data. */
export interface PlotChoice {
  up: string;
  across?: string;
  logUp?: boolean;
  logAcross?: boolean;
}

interface DrawnCurve extends Curve {
  readonly color: string;
  readonly left: Float64Array;
  readonly top: Float64Array;
}

interface Spot {
  readonly curve: DrawnCurve;
  readonly at: number;
}

export class Plot {
  readonly element: HTMLElement;
  private readonly data: PlotData;
  private readonly series: readonly Series[];
  private readonly choice: PlotChoice;
  private readonly acrossColumns: readonly number[];
  private readonly stepOfRow: ReadonlyMap<number, number>;
  private readonly chart: SVGSVGElement;
  private readonly cursor = svg("g", { class: "cursor" });
  private readonly key = html("figcaption");
  private curves: DrawnCurve[] = [];
  private step = 0;
  private pointed: Spot | undefined;

  /** It writes the user's choice of axes into `choice`. */
  constructor(data: PlotData, series: readonly Series[], choice: PlotChoice, chooseStep: (step: number) => void) {
    this.data = data;
    this.series = series;
    this.choice = choice;
    this.acrossColumns = acrossChoices(data);
    this.stepOfRow = new Map(data.stepRows.map((row, step) => [row, step]));
    const choose = (spot: Spot | undefined): void => {
      if (spot) chooseStep(this.stepOfRow.get(spot.curve.rows[spot.at]) as number);
    };
    const follow = (event: PointerEvent): void => {
      const isPressed = event.buttons === 1;
      this.pointed = isPressed ? undefined : this.nearest(event, false);
      if (isPressed) choose(this.nearest(event, true));
      this.drawCursor();
    };
    this.chart = svg("svg", {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      tabindex: 0,
      onpointermove: follow,
      onclick: (event: PointerEvent) => choose(this.nearest(event, true)),
      onpointerleave: () => this.showStep(this.step),
      onkeydown: (event: KeyboardEvent) => {
        const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
        if (!direction) return;
        event.preventDefault();
        choose(this.beside(direction));
      },
    });
    this.element = html("figure", { class: "chart" }, this.controls(), this.chart, this.key);
    this.draw();
  }

  showStep(step: number): void {
    this.step = step;
    this.pointed = undefined;
    this.drawCursor();
  }

  private get up(): Series {
    return this.series.find(({ name }) => name === this.choice.up) ?? this.series[0];
  }

  private get across(): number {
    const { acrossColumns, choice, data, up } = this;
    const chosen = acrossColumns.find((column) => titleOf(data.table, column) === choice.across);
    const goesWith = (column: number): boolean =>
      !up.columns.includes(column) &&
      data.table.rows.some((row) => row[column] !== null && row[up.columns[0]] !== null);
    return chosen ?? acrossColumns.find(goesWith) ?? acrossColumns[0];
  }

  private controls(): HTMLElement {
    const { choice, series, data } = this;
    const select = (label: string, key: "up" | "across", names: readonly string[], chosen: string): HTMLElement => {
      const onchange = (): void => {
        choice[key] = names[element.selectedIndex];
        this.draw();
      };
      const options = names.map((name) => html("option", { selected: name === chosen }, name));
      const element = html("select", { "aria-label": label, onchange }, ...options);
      return element;
    };
    const log = (label: string, key: "logUp" | "logAcross"): HTMLElement => {
      const onchange = (): void => {
        choice[key] = input.checked;
        this.draw();
      };
      const input = html("input", { type: "checkbox", "aria-label": label, checked: choice[key], onchange });
      return html("label", {}, input, "log");
    };
    const acrossNames = this.acrossColumns.map((column) => titleOf(data.table, column));
    return html(
      "div",
      { class: "axis-choice control" },
      select(
        "Vertical axis",
        "up",
        series.map(({ name }) => name),
        this.up.name,
      ),
      log("Logarithmic vertically", "logUp"),
      html("span", {}, "against"),
      select("Horizontal axis", "across", acrossNames, titleOf(data.table, this.across)),
      log("Logarithmic horizontally", "logAcross"),
    );
  }

  private draw(): void {
    const { data, choice, up, across } = this;
    const { unit } = data.table.columns[up.columns[0]];
    const upTitle = unit ? `${up.name} [${unit}]` : up.name;
    const acrossTitle = titleOf(data.table, across);
    const curves = curvesOf(data, across, up);
    const xAxis = axisOver(
      curves.map(({ x }) => x),
      choice.logAcross ?? false,
      false,
    );
    const yAxis = axisOver(
      curves.map(({ y }) => y),
      choice.logUp ?? false,
      true,
    );
    this.chart.setAttribute("aria-label", `${upTitle} against ${acrossTitle}. The arrow keys move along it.`);
    this.curves = [];
    this.key.replaceChildren();
    if (!xAxis || !yAxis) {
      const cause = curves.length > 0 ? "A logarithmic axis needs positive values." : "No row has both values.";
      this.chart.replaceChildren(svg("text", { x: WIDTH / 2, y: HEIGHT / 2, "text-anchor": "middle" }, cause));
      return;
    }
    const levels = yAxis.ticks(BOTTOM - TOP);
    const start = 6 + Math.max(20, ...levels.map(({ label }) => 0.9 * widthOf(label)));
    const toLeft = (share: number): number => start + share * (RIGHT - start);
    const toTop = (share: number): number => BOTTOM + share * (TOP - BOTTOM);
    const palette = groupPalette(curves.length);
    this.curves = curves.map((curve, at) => ({
      ...curve,
      color: curves.length > 1 ? palette[at] : "var(--accent)",
      left: curve.x.map((value) => toLeft(xAxis.shareOf(value))),
      top: curve.y.map((value) => toTop(yAxis.shareOf(value))),
    }));
    this.chart.replaceChildren(
      ...levels.flatMap(({ label, share }) => [
        svg("path", { class: "grid", d: `M${start} ${toTop(share)}H${RIGHT}` }),
        svg("text", { class: "level", x: start - 5, y: toTop(share) + 4, "text-anchor": "end" }, label),
      ]),
      ...xAxis.ticks(RIGHT - start).flatMap(({ label, share }) => {
        const x = Math.min(toLeft(share), WIDTH - 0.45 * widthOf(label));
        return [
          svg("path", { class: "grid", d: `M${toLeft(share)} ${TOP}V${BOTTOM}` }),
          svg("text", { class: "station", x, y: BOTTOM + 15, "text-anchor": "middle" }, label),
        ];
      }),
      svg("path", { class: "frame", d: `M${start} ${TOP}V${BOTTOM}H${RIGHT}` }),
      ...this.curves.flatMap(drawCurve),
      svg("text", { class: "name", x: 0, y: 13 }, fitText(upTitle, WIDTH / 2)),
      svg(
        "text",
        { class: "name", x: toLeft(0.5), y: HEIGHT - 5, "text-anchor": "middle" },
        fitText(acrossTitle, RIGHT - start),
      ),
      this.cursor,
    );
    this.drawKey();
    this.showStep(this.step);
  }

  private drawKey(): void {
    const { curves } = this;
    const labelled = curves.filter(({ label }) => label !== "");
    const isLeftOut = ({ y, left, top }: DrawnCurve): boolean =>
      y.some((value, at) => Number.isFinite(value) && !Number.isFinite(left[at] + top[at]));
    const notes = [
      labelled.length > MOST_IN_KEY && `and ${labelled.length - MOST_IN_KEY} more`,
      curves.some(isLeftOut) && "Values that are not positive are left out.",
    ];
    this.key.append(
      ...labelled
        .slice(0, MOST_IN_KEY)
        .map(({ label, color }) => html("span", {}, html("i", { style: `border-color: ${color}` }), label)),
      ...notes.flatMap((note) => (note ? html("span", {}, note) : [])),
    );
  }

  /** The points of the step that is shown. */
  private shownSpots(): Spot[] {
    const row = this.data.stepRows[this.step];
    const spots = this.curves.map((curve) => ({ curve, at: curve.rows.indexOf(row) }));
    return spots.filter(({ curve, at }) => Number.isFinite(curve.left[at] + curve.top[at]));
  }

  private drawCursor(): void {
    const shown = this.shownSpots();
    const ring = ({ curve, at }: Spot): SVGElement =>
      svg("circle", { cx: curve.left[at], cy: curve.top[at], r: 4, style: `stroke: ${curve.color}` });
    const line = shown.slice(0, 1).map(({ curve, at }) => svg("path", { d: `M${curve.left[at]} ${TOP}V${BOTTOM}` }));
    const read = this.pointed ?? (shown.length === 1 ? shown[0] : undefined);
    const text = read && `${cellText(read.curve.y[read.at], 5)} at ${cellText(read.curve.x[read.at], 5)}`;
    this.cursor.replaceChildren(
      ...line,
      ...[...shown, ...(this.pointed ? [this.pointed] : [])].map(ring),
      svg("text", { x: RIGHT, y: 13, "text-anchor": "end" }, text),
    );
  }

  /** The point nearest to the pointer. With `withStep`, of those that have a picture. */
  private nearest({ clientX, clientY }: MouseEvent, withStep: boolean): Spot | undefined {
    const box = this.chart.getBoundingClientRect();
    const x = ((clientX - box.left) * WIDTH) / box.width;
    const y = ((clientY - box.top) * HEIGHT) / box.height;
    // Against a key, the height only has to tell the curves apart.
    const weight = this.across < this.data.table.keys ? 1e-3 : 1;
    let best: Spot | undefined;
    let least = Number.POSITIVE_INFINITY;
    for (const curve of this.curves) {
      for (let at = 0; at < curve.rows.length; at++) {
        const distance = (curve.left[at] - x) ** 2 + weight * (curve.top[at] - y) ** 2;
        if (!(distance < least) || (withStep && !this.stepOfRow.has(curve.rows[at]))) continue;
        least = distance;
        best = { curve, at };
      }
    }
    return best;
  }

  /** The next point that has a picture, along the curve of the step that is shown. */
  private beside(direction: number): Spot | undefined {
    const [{ curve, at: from } = { curve: this.curves[0], at: -1 }] = this.shownSpots();
    for (let at = from + direction; curve && at >= 0 && at < curve.rows.length; at += direction)
      if (this.stepOfRow.has(curve.rows[at])) return { curve, at };
    return undefined;
  }
}

function drawCurve({ left, top, color }: DrawnCurve): SVGElement[] {
  const line = svg("path", { class: "curve", d: pathThrough(left, top), style: `stroke: ${color}` });
  if (left.length > MOST_DOTS) return [line];
  const dots = Array.from(left, (x, at) => (Number.isFinite(x + top[at]) ? `M${x} ${top[at]}h0` : ""));
  return [line, svg("path", { class: "dots", d: dots.join(""), style: `stroke: ${color}` })];
}
