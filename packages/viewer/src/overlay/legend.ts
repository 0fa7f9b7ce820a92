// The strip under the picture: the axes, and a colour bar or the key to the groups.
import type { FieldColoring } from "../coloring.ts";
import type { Theme } from "../colors.ts";
import { svg } from "../dom.ts";
import type { Projection } from "../pick.ts";
import { type Box, fitText, formatNumber, roundTicks, widthOf } from "./text.ts";

export const STRIP_HEIGHT = 84;
export const AXES_WIDTH = 84;
const LONGEST_BAR = 520;
const ROW = 20;
const MOST_ROWS = 5;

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

export function drawColorBar(
  box: Box,
  coloring: FieldColoring,
  colors: readonly string[],
  caption: string,
  theme: Theme,
): SVGElement {
  const { range, extremes, constant } = coloring;
  const length = Math.max(40, Math.min(LONGEST_BAR, box.width - AXES_WIDTH - 44));
  const left = box.x + Math.max(AXES_WIDTH + 12, (box.width - length) / 2);
  const top = box.y + 32;
  const stops = colors.flatMap((color, at) =>
    at % 5 === 0 ? [svg("stop", { offset: at / (colors.length - 1), "stop-color": color })] : [],
  );
  const ticks = roundTicks(range, length).flatMap(({ label, share }) => {
    const x = left + share * length;
    const middle = Math.min(x, box.x + box.width - widthOf(label) / 2 - 2);
    return [
      svg("line", { x1: x, x2: x, y1: top + 14, y2: top + 19, stroke: theme.ink }),
      svg("text", { class: "tick", x: middle, y: top + 33, "text-anchor": "middle" }, label),
    ];
  });
  const notes = [
    constant && `constant at ${formatNumber(extremes.min)}`,
    extremes.lowest < 0 ? "no finite values" : extremes.missing > 0 && "grey: no value",
    caption,
  ].filter(Boolean);
  const note = fitText(notes.join(" · "), Math.max(0.6 * length, length - widthOf(coloring.title) - 24));
  const title = fitText(coloring.title, length - (note ? widthOf(note) + 16 : 0));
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
    ...ticks,
  );
}

/** The key to the groups, in rows across `width`, and the height that it needs. */
export function layOutKey(
  entries: readonly { name: string; color: string }[],
  width: number,
): { height: number; draw(box: Box): SVGElement } {
  const room = width - AXES_WIDTH - 16;
  const placed: { name: string; color: string; x: number; row: number }[] = [];
  let x = 0;
  let row = 0;
  for (const { name, color } of entries) {
    const label = fitText(name, Math.min(240, room - 20));
    const needed = widthOf(label) + 34;
    if (x > 0 && x + needed - 14 > room) {
      x = 0;
      row = row + 1;
    }
    if (row === MOST_ROWS) break;
    placed.push({ name: label, color, x, row });
    x += needed;
  }
  const rest = entries.length - placed.length;
  const rows = row + 1;
  return {
    height: Math.max(STRIP_HEIGHT, rows * ROW + 16),
    draw(box) {
      const left = box.x + (rows === 1 ? Math.max(AXES_WIDTH + 8, (box.width - x) / 2) : AXES_WIDTH + 8);
      const top = box.y + (box.height - rows * ROW) / 2;
      const items = placed.flatMap((item) => [
        svg("rect", { x: left + item.x, y: top + item.row * ROW + 3, width: 14, height: 14, rx: 2, fill: item.color }),
        svg("text", { x: left + item.x + 19, y: top + item.row * ROW + 15 }, item.name),
      ]);
      return svg(
        "g",
        { class: "legend" },
        ...items,
        rest > 0 && svg("text", { x: left, y: top + row * ROW + 15 }, `and ${rest} more`),
      );
    },
  };
}
