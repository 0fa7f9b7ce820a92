// The graph of a field along a line.
import type { Theme } from "../colors.ts";
import { svg } from "../dom.ts";
import { type Box, fitText, roundTicks, widthOf } from "./text.ts";

export interface Graph {
  readonly title: string;
  readonly across: { readonly name: string; readonly range: readonly [number, number] };
  /** At even steps. NaN leaves a gap. */
  readonly values: readonly number[];
  /** The least range to show. */
  readonly range: readonly [number, number] | undefined;
}

export function drawPlot(box: Box, { title, across, values, range }: Graph, theme: Theme): SVGElement {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0 || !(across.range[1] > across.range[0])) {
    const place = { x: box.x + box.width / 2, y: box.y + box.height / 2, "text-anchor": "middle" };
    return svg("g", { class: "plot" }, svg("text", place, "The line meets no values."));
  }
  const min = Math.min(...finite, ...(range ?? []));
  const max = Math.max(...finite, ...(range ?? []));
  const pad = max - min > 1e-9 * Math.abs(max) ? (max - min) / 20 : Math.abs(max) / 10 || 1;
  const low = min - pad;
  const high = max + pad;
  const top = box.y + 26;
  const bottom = box.y + box.height - 42;
  if (bottom <= top) return svg("g");
  const levels = roundTicks([low, high], bottom - top, true);
  const left = box.x + 20 + Math.max(24, ...levels.map(({ label }) => widthOf(label)));
  const right = box.x + box.width - 28;
  const grid = { stroke: theme.ink, "stroke-opacity": 0.14 };
  const rows = levels.flatMap(({ label, share }) => {
    const y = bottom + share * (top - bottom);
    return [
      svg("line", { x1: left, x2: right, y1: y, y2: y, ...grid }),
      svg("text", { x: left - 6, y: y + 4, "text-anchor": "end" }, label),
    ];
  });
  const columns = roundTicks(across.range, right - left).flatMap(({ label, share }) => {
    const x = left + share * (right - left);
    return [
      svg("line", { x1: x, x2: x, y1: top, y2: bottom, ...grid }),
      svg("text", { x, y: bottom + 17, "text-anchor": "middle" }, label),
    ];
  });
  const path = values.map((value, at) => {
    const x = left + (at / (values.length - 1)) * (right - left);
    const y = bottom + ((value - low) / (high - low)) * (top - bottom);
    return Number.isFinite(value)
      ? `${Number.isFinite(values[at - 1]) ? "L" : "M"}${x.toFixed(2)} ${y.toFixed(2)}`
      : "";
  });
  return svg(
    "g",
    { class: "plot" },
    ...rows,
    ...columns,
    svg("rect", {
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
      fill: "none",
      stroke: theme.ink,
      "stroke-width": 0.75,
    }),
    svg("path", { d: path.join(""), fill: "none", stroke: "#3b7dd8", "stroke-width": 2, "stroke-linejoin": "round" }),
    svg("text", { x: left, y: top - 8 }, fitText(title, right - left)),
    svg("text", { x: (left + right) / 2, y: bottom + 35, "text-anchor": "middle" }, across.name),
  );
}
