// Labelled points in the picture.
import type { Theme } from "../colors.ts";
import { svg } from "../dom.ts";
import { type Box, fitText, widthOf } from "./text.ts";

const LINE_HEIGHT = 16;
const GAP = 9;

export interface Mark {
  readonly kind: string;
  readonly x: number;
  readonly y: number;
  readonly lines: readonly string[];
  /** Something is in front of it, so its ring is dashed. */
  readonly behind: boolean;
}

export function overlap(a: Box, b: Box): number {
  const across = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  return Math.max(0, across) * Math.max(0, Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y));
}

/** Each label goes where it covers least of the other labels and marks, leaning away from the middle of the picture. Their boxes are added to `taken`. */
export function drawMarks(scene: Box, all: readonly Mark[], theme: Theme, taken: Box[]): SVGElement[] {
  const marks = all.filter(({ x, y }) => x >= 0 && y >= 0 && x <= scene.width && y <= scene.height);
  taken.push(...marks.map(({ x, y }) => ({ x: x - 6, y: y - 6, width: 12, height: 12 })));
  return marks.map(({ kind, x, y, behind, ...mark }) => {
    const lines = mark.lines.map((line) => fitText(line, scene.width - 20));
    const width = Math.max(...lines.map(widthOf)) + 10;
    const height = lines.length * LINE_HEIGHT + 4;
    const lefts = x > scene.width / 2 ? [x + GAP, x - GAP - width] : [x - GAP - width, x + GAP];
    const tops = y > scene.height / 2 ? [y + GAP, y - GAP - height] : [y - GAP - height, y + GAP];
    const places = [...tops, y - height / 2].flatMap((top) =>
      lefts.map((left) => ({
        x: Math.max(2, Math.min(left, scene.width - width - 2)),
        y: Math.max(2, Math.min(top, scene.height - height - 2)),
        width,
        height,
      })),
    );
    const cost = (box: Box): number => taken.reduce((sum, other) => sum + overlap(box, other), 0);
    const box = places.reduce((best, each) => (cost(each) < cost(best) ? each : best));
    taken.push(box);
    const ring = { cx: x, cy: y, r: 4, fill: "none" };
    return svg(
      "g",
      { class: kind },
      svg("circle", { ...ring, stroke: theme.paper, "stroke-width": 4 }),
      svg("circle", { ...ring, stroke: theme.ink, "stroke-width": 1.5, "stroke-dasharray": behind && "2 2.2" }),
      svg("rect", { ...box, rx: 3, fill: theme.paper, "fill-opacity": 0.88, stroke: theme.ink, "stroke-opacity": 0.3 }),
      ...lines.map((line, at) => svg("text", { x: box.x + 5, y: box.y + 14.5 + at * LINE_HEIGHT }, line)),
    );
  });
}
