// The values at the peaks of a diagram.
import type { Theme } from "../colors.ts";
import { svg } from "../dom.ts";
import { type Projection, project } from "../pick.ts";
import { isCutAway, type Layer, type Picture } from "../picture.ts";
import { overlap } from "./marks.ts";
import { type Box, formatNumber, widthOf } from "./text.ts";

const MOST_LABELS = 24;
const MOST_TRIED = 400;
const HEIGHT = 16;
/** A label is left out within this many pixels of one with the same text, as at the two sides of a joint. */
const SAME_PLACE = 12;
/** The places that are tried, as steps away from the member and along it. */
const PLACES = [
  [1, 0],
  [1, 1],
  [1, -1],
  [0, 1],
  [0, -1],
  [-0.5, 1],
  [-0.5, -1],
];

/** Each stands beyond or beside its peak, the largest first, unless it would cover a peak or a box that is `taken`. */
export function drawPeaks(
  scene: Box,
  { amplitude, plane }: Picture,
  { peaks = [], positions, offsets }: Layer,
  { matrix, theme, taken }: { matrix: Projection; theme: Theme; taken: Box[] },
): SVGElement[] {
  const pixelOf = (point: number): number[] =>
    project(
      matrix,
      [0, 1, 2].map((axis) => positions[3 * point + axis] + amplitude * offsets[3 * point + axis]),
    );
  const tips = peaks.slice(0, MOST_LABELS).map(({ point }) => pixelOf(point));
  const covers = ({ x, y, width, height }: Box, [left, top]: readonly number[]): boolean =>
    left > x && left < x + width && top > y && top < y + height;
  const labels: { text: string; x: number; y: number; box: Box }[] = [];
  for (const { point, foot, value, name } of peaks.slice(0, MOST_TRIED)) {
    const text = `${name ? `${name}: ` : ""}${formatNumber(value)}`;
    const [x, y] = pixelOf(point);
    const [footX, footY] = pixelOf(foot);
    const isRepeated = labels.some((other) => other.text === text && Math.hypot(other.x - x, other.y - y) < SAME_PLACE);
    const isOutside = x < 0 || y < 0 || x > scene.width || y > scene.height || isCutAway(plane, positions, 3 * foot);
    if (isRepeated || isOutside || labels.length === MOST_LABELS) continue;
    const reach = Math.hypot(x - footX, y - footY);
    const [across, down] = reach > 0.5 ? [(x - footX) / reach, (y - footY) / reach] : [0, -1];
    const width = widthOf(text) + 8;
    const box = PLACES.map(([beyond, aside]) => ({
      x: Math.max(0, Math.min(scene.width - width, x - width / 2 + (beyond * across + aside * down) * (width / 2 + 3))),
      y: Math.max(
        0,
        Math.min(scene.height - HEIGHT, y - HEIGHT / 2 + (beyond * down - aside * across) * (HEIGHT / 2 + 3)),
      ),
      width,
      height: HEIGHT,
    })).find(
      (each) =>
        taken.every((other) => overlap(each, other) === 0) && ![[x, y], ...tips].some((tip) => covers(each, tip)),
    );
    if (!box) continue;
    taken.push(box);
    labels.push({ text, x, y, box });
  }
  // Each has a backing, since a line that ran into a number would read as its sign.
  return labels.map(({ text, x, y, box }) =>
    svg(
      "g",
      { class: "peak" },
      svg("rect", { ...box, rx: 3, fill: theme.paper, "fill-opacity": 0.9 }),
      svg("circle", { cx: x, cy: y, r: 2 }),
      svg("text", { x: box.x + 4, y: box.y + 12.5 }, text),
    ),
  );
}
