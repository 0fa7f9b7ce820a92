// The strip under the picture: the axes, and the colour bar.
import { isConstant } from "../color-scale.ts";
import type { FieldColoring } from "../coloring.ts";
import type { Theme } from "../colors.ts";
import { svg } from "../dom.ts";
import type { Projection } from "../pick.ts";
import { type Box, fitText, formatNumber, logarithmicTicks, roundTicks, widthOf, withUnit } from "./text.ts";

export const STRIP_HEIGHT = 84;
export const AXES_WIDTH = 84;
const LONGEST_BAR = 520;

export function drawAxes({ x, y, height }: Box, matrix: Projection, count: number): SVGElement {
  const scale = Math.hypot(matrix[0], matrix[1], matrix[2]);
  const flat = Math.abs(matrix[10]) > 0.999;
  const [left, top] = flat && matrix[0] > 0 ? [x + 26, y + height - 26] : [x + AXES_WIDTH / 2, y + height - 40];
  const arms = [..."xyz".slice(0, count)].flatMap((name, axis) => {
    const across = matrix[axis] / scale;
    const down = matrix[4 + axis] / scale;
    const length = Math.hypot(across, down);
    if (length < 0.15) return [];
    const color = ["#d1495b", "#3a9d5d", "#3b7dd8"][axis];
    const reach = 24 + 9 / length;
    return [
      svg("line", {
        x1: left,
        y1: top,
        x2: left + 24 * across,
        y2: top + 24 * down,
        stroke: color,
        "stroke-width": 2,
        "stroke-linecap": "round",
      }),
      svg("text", { x: left + reach * across, y: top + reach * down + 4, fill: color, "text-anchor": "middle" }, name),
    ];
  });
  return svg("g", { class: "axes" }, ...arms);
}

export function goesAbove({ extremes: { max, infinite }, range: [, high], field }: FieldColoring): boolean {
  return (max > high && !isConstant(high, max)) || (field.reciprocal === true && infinite > 0);
}

export function drawColorBar(
  box: Box,
  coloring: FieldColoring,
  colors: readonly string[],
  caption: string,
  theme: Theme,
): SVGElement {
  const { range, extremes, constant, field, logarithmic } = coloring;
  const length = Math.max(40, Math.min(LONGEST_BAR, box.width - AXES_WIDTH - 44));
  const left = box.x + Math.max(AXES_WIDTH + 12, (box.width - length) / 2);
  const top = box.y + 32;
  const stops = colors.flatMap((color, at) =>
    at % 5 === 0 ? [svg("stop", { offset: at / (colors.length - 1), "stop-color": color })] : [],
  );
  const ticks = (logarithmic ? logarithmicTicks : roundTicks)(range, length).flatMap(({ label, share }) => {
    const x = left + share * length;
    const middle = Math.min(x, box.x + box.width - widthOf(label) / 2 - 2);
    return [
      svg("line", { x1: x, x2: x, y1: top + 14, y2: top + 19, stroke: theme.ink }),
      svg("text", { class: "tick", x: middle, y: top + 33, "text-anchor": "middle" }, label),
    ];
  });
  const notes = [
    constant && `constant at ${formatNumber(extremes.min)}`,
    extremes.lowest < 0
      ? "no finite values"
      : extremes.missing > (field.reciprocal ? extremes.infinite : 0) && "grey: no value",
    field.simplified && "simplified, for its size",
    caption,
    field.averaged && "averaged at nodes",
  ].filter(Boolean);
  const name = withUnit(coloring.title, coloring.unit);
  const note = fitText(notes.join(" · "), Math.max((field.surface ? 0.3 : 0.6) * length, length - widthOf(name) - 24));
  const title = fitText(name, length - (note ? widthOf(note) + 16 : 0));
  // A pointed end says that some values lie beyond it.
  const beyond = (x: number, reach: number, fill: string): SVGElement =>
    svg("path", {
      class: "beyond",
      d: `M${x} ${top}l${reach} 7l${-reach} 7Z`,
      fill,
      stroke: theme.ink,
      "stroke-width": 0.75,
    });
  return svg(
    "g",
    { class: "legend" },
    svg("linearGradient", { id: "bar" }, ...stops),
    svg("text", { class: "title", x: left, y: top - 9 }, title),
    svg("text", { class: "note", x: left + length, y: top - 9, "text-anchor": "end", opacity: 0.75 }, note),
    svg("rect", {
      x: left,
      y: top,
      width: length,
      height: 14,
      fill: "url(#bar)",
      stroke: theme.ink,
      "stroke-width": 0.75,
    }),
    extremes.min < range[0] && !isConstant(extremes.min, range[0]) && beyond(left - 2, -9, colors[0]),
    goesAbove(coloring) && beyond(left + length + 2, 9, colors[colors.length - 1]),
    ...ticks,
  );
}
