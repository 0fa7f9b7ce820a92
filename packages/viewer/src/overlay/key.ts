// The keys to the colours of groups, and to the symbols of supports and loads.
import { svg } from "../dom.ts";
import type { GlyphKind } from "../shapes/glyphs.ts";
import { type Box, fitText, widthOf } from "./text.ts";

const ROW = 20;
const GAP = 34;

/** Each fills a square of 14 pixels. */
const ICONS: Record<GlyphKind, string> = {
  cone: "M7 1L12 13H2Z",
  arrow: "M0 5.8H7V2.5L14 7L7 11.5V8.2H0Z",
  "double arrow": "M0 6H3V2.5L8 6V2.5L14 7L8 11.5V8L3 11.5V8H0Z",
  arc: "M11 12A6 6 0 1 0 2 5H0L3 11L6.5 5H4.5A3.7 3.7 0 1 1 9.5 10Z",
  ball: "M2 7A5 5 0 0 1 12 7A5 5 0 0 1 2 7Z",
  diamond: "M7 1L13 7L7 13L1 7Z",
  cube: "M2.5 2.5H11.5V11.5H2.5Z",
  coil: "M0 6L2.5 1L5.5 8L8.5 1L11.5 8L14 4V8L11.5 13L8.5 6L5.5 13L2.5 6L0 10Z",
  piston: "M0 6H3V2H10V6H14V8H10V12H3V8H0Z",
  weight: "M0.5 7A6.5 6.5 0 0 1 13.5 7A6.5 6.5 0 0 1 0.5 7Z",
  hub: "M7 0L8.5 5.5L14 7L8.5 8.5L7 14L5.5 8.5L0 7L5.5 5.5Z",
  bolt: "M2 1H12V5H9V13H5V5H2Z",
};

export interface Key {
  readonly height: number;
  draw(box: Box): SVGElement;
}

/** Without a kind, an entry is a patch of its colour. */
interface Entry {
  readonly name: string;
  readonly color: string;
  readonly kind?: GlyphKind;
}

function iconOf({ kind, color }: Entry, x: number, y: number): SVGElement {
  if (!kind) return svg("rect", { x, y, width: 14, height: 14, rx: 2, fill: color });
  return svg("path", {
    d: ICONS[kind],
    transform: `translate(${x} ${y})`,
    fill: color,
    stroke: "#14171c",
    "stroke-linejoin": "round",
  });
}

/** Some entries in rows across `room` pixels. Those that would take more than `mostRows` are only counted. */
export function layOutKey(entries: readonly Entry[], room: number, mostRows: number, className: string): Key {
  const rows: (Entry & { x: number })[][] = [[]];
  const widths = [0];
  for (const entry of entries) {
    const name = fitText(entry.name, Math.min(entry.kind ? 340 : 240, room - 20));
    const needed = widthOf(name) + GAP;
    if (widths[rows.length - 1] > 0 && widths[rows.length - 1] + needed - 14 > room) {
      rows.push([]);
      widths.push(0);
    }
    const row = rows.length - 1;
    if (row === mostRows) break;
    rows[row].push({ ...entry, name, x: widths[row] });
    widths[row] += needed;
  }
  const rest = entries.length - rows.flat().length;
  return {
    height: rows.length * ROW,
    draw(box) {
      const left = box.x + Math.max(0, (box.width - Math.max(...widths) + 14) / 2);
      const top = box.y + (box.height - rows.length * ROW) / 2;
      const items = rows.flatMap((row, at) =>
        row.flatMap((item) => [
          iconOf(item, left + item.x, top + at * ROW + 3),
          svg("text", { x: left + item.x + 19, y: top + at * ROW + 15 }, item.name),
        ]),
      );
      const more = rest > 0 && svg("text", { x: left, y: top + mostRows * ROW + 15 }, `and ${rest} more`);
      return svg("g", { class: className }, ...items, more);
    },
  };
}
