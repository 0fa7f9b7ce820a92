// The small solids that stand for supports and loads, and where each goes so that it stays outside the body.
import type { ConditionSymbol, ShownCondition, ShownRemote } from "@ritzfem/mesh";
import { cross, dot } from "@ritzfem/mesh/internal";
import type { Body } from "./body.ts";
import { type Shape, ShapeBuilder } from "./samples.ts";

/** The unit of a glyph's lengths, in the frame. It is about a pixel when the model fills the picture. */
export const GLYPH_UNIT = 1 / 640;
export const CONE = { length: 14, radius: 5 };
const SPREAD_ARROW = 38;
const POINT_ARROW = 62;
const SHORTEST_ARROW = 15;
export const MARKER_RADIUS = 4.5;
const PLATE = 15;
/** A direction whose cosine with the normal is below this lies along the surface. */
const ALONG = 0.25;

/** Prescribed values get cool colours and loads warm ones. All are light, and are drawn with a dark rim. */
const HELD_COLORS = ["#5ec8ff", "#eef1f5", "#8be8b4", "#b9a5ff"];
const LOAD_COLORS = ["#ff5a3c", "#ffb020", "#ff8ad8", "#d9a679"];
const JOINING_COLORS = ["#ffe95c", "#b6f25c", "#f0c4ff", "#e3c9a8"];
const JOINING: readonly ConditionSymbol[] = ["spring", "dashpot", "mass", "link", "tie", "contact", "bolt"];
/** The length of a spring or a dashpot to the ground, and that of a bolt. */
const GROUNDED = 40;
const BOLT = 20;
/** With more labels than this, the key has only the conditions' keys. */
export const MOST_LABELS = 8;

export type GlyphKind =
  | "cone"
  | "arrow"
  | "double arrow"
  | "arc"
  | "ball"
  | "diamond"
  | "cube"
  | "coil"
  | "piston"
  | "weight"
  | "hub"
  | "bolt";

export interface Glyph {
  readonly kind: GlyphKind;
  /** The unit vector that it points along, or turns about. */
  readonly axis: readonly number[];
  /** From its point of the mesh to its tip, or to its centre if it has none. */
  readonly shift: readonly number[];
  /** From its tail to its tip, or the side of a cube that is larger than a marker. */
  readonly length: number;
  readonly color: string;
}

export interface KeyEntry {
  readonly name: string;
  readonly color: string;
  readonly kind: GlyphKind;
  readonly conditions: readonly ShownCondition[];
}

const KINDS: Record<ConditionSymbol, [inSpace: GlyphKind, inPlane: GlyphKind]> = {
  support: ["cone", "cone"],
  clamp: ["cone", "cube"],
  arrow: ["arrow", "arrow"],
  moment: ["double arrow", "arc"],
  value: ["ball", "ball"],
  exchange: ["diamond", "diamond"],
  source: ["cube", "cube"],
  spring: ["coil", "coil"],
  dashpot: ["piston", "piston"],
  mass: ["weight", "weight"],
  link: ["hub", "hub"],
  tie: ["diamond", "diamond"],
  contact: ["diamond", "diamond"],
  bolt: ["bolt", "bolt"],
};

/** In a plane model, every turn is about z. */
function kindOf({ symbol }: ShownCondition, all: readonly ShownCondition[], flat: boolean): GlyphKind {
  const turnsOutOfPlane = ({ symbol: own, vectors }: ShownCondition): boolean =>
    (own === "clamp" || own === "moment") && vectors.some((value, at) => at % 3 < 2 && value !== 0);
  return KINDS[symbol][Number(flat && (symbol === "clamp" || symbol === "moment") && !all.some(turnsOutOfPlane))];
}

function colorsFor({ symbol, prescribed }: ShownCondition): string[] {
  if (JOINING.includes(symbol)) return JOINING_COLORS;
  return prescribed ? HELD_COLORS : LOAD_COLORS;
}

/** The conditions of a step by their names. Colours go by the order in `lasting`, so that they can be the same in all steps. */
export function keyOf(
  conditions: readonly ShownCondition[],
  lasting: readonly ShownCondition[],
  flat: boolean,
): KeyEntry[] {
  const by = new Set(lasting.map(({ label }) => label)).size > MOST_LABELS ? "key" : "label";
  const namesIn = (list: readonly ShownCondition[]): string[] => [...new Set(list.map((each) => each[by]))];
  return namesIn(conditions).map((name) => {
    const own = conditions.filter((each) => each[by] === name);
    const colors = colorsFor(own[0]);
    const place = namesIn(lasting.filter((each) => colorsFor(each) === colors)).indexOf(name);
    return { name, color: colors[place % colors.length], kind: kindOf(own[0], conditions, flat), conditions: own };
  });
}

const times = (vector: readonly number[], factor: number): number[] => vector.map((value) => value * factor);
const plus = (a: readonly number[], b: readonly number[]): number[] => a.map((value, axis) => value + b[axis]);

/** `rank` counts the markers that stand at the same point already. */
function place(
  { symbol, concentrated }: ShownCondition,
  kind: GlyphKind,
  { vector, normal, rank }: { vector: number[]; normal: number[]; rank: number },
): Pick<Glyph, "axis" | "shift" | "length"> {
  const size = Math.hypot(...vector);
  const direction = size > 0 ? times(vector, 1 / size) : [0, 0, 1];
  const cosine = dot(direction, normal);
  const liesAlong = Math.abs(cosine) < ALONG && !concentrated && dot(normal, normal) > 0;
  if (kind === "cone") {
    const axis = times(direction, cosine > ALONG ? -1 : 1);
    const behind = times(axis, symbol === "clamp" ? -0.8 * CONE.length : 0);
    return { axis, shift: plus(behind, times(normal, liesAlong ? CONE.radius : 0)), length: CONE.length };
  }
  if (kind === "arrow" || kind === "double arrow") {
    const full = concentrated ? POINT_ARROW : SPREAD_ARROW * (liesAlong ? 0.7 : 1);
    const length = Math.max(SHORTEST_ARROW, size * full);
    if (liesAlong) return { axis: direction, shift: plus(times(direction, length / 2), times(normal, 5)), length };
    return { axis: direction, shift: times(direction, cosine > ALONG ? length : 0), length };
  }
  if (kind === "coil" || kind === "piston") {
    // A dashpot stands beside the spring at the same point.
    const aside = cross(direction, Math.abs(direction[2]) < 0.9 ? [0, 0, 1] : [0, 1, 0]);
    const isOutwards = Math.abs(cosine) > ALONG ? cosine > 0 : direction.reduce((a, b) => a + b) < 0;
    return { axis: times(direction, isOutwards ? -1 : 1), shift: times(aside, 13 * rank), length: GROUNDED };
  }
  if (kind === "weight" || kind === "hub") return { axis: direction, shift: [0, 0, 0], length: 0 };
  if (kind === "bolt")
    return { axis: dot(normal, normal) > 0 ? times(normal, -1) : [0, 0, -1], shift: [0, 0, 0], length: BOLT };
  // The plate of a clamp lies behind the cones at the same point.
  if (kind === "cube" && symbol === "clamp") return { axis: direction, shift: [0, 0, -PLATE], length: PLATE };
  if (size > 0) return { axis: direction, shift: [0, 0, 0], length: 0 };
  const outwards =
    dot(normal, normal) > 0 ? times(normal, (1 + 2.6 * rank) * MARKER_RADIUS) : [0, 2.6 * rank * MARKER_RADIUS, 0];
  return { axis: direction, shift: outwards, length: 0 };
}

/** Some points of cells, and the remote point that each stands for, if any. */
interface Points {
  readonly shape: Shape;
  readonly remotes: (ShownRemote | null | undefined)[];
}

/** The two ends of each line that lies in cells that are shown, and its symbol. */
export function endsOf({ mesh, shown }: Body, { conditions }: KeyEntry): Points & { symbols: ConditionSymbol[] } {
  const shape = new ShapeBuilder(mesh);
  const remotes: Points["remotes"] = [];
  const symbols: ConditionSymbol[] = [];
  for (const { cells, references, symbol, remotes: own } of conditions.filter(({ paired }) => paired))
    for (let first = 0; first < cells.length; first += 2) {
      if (!shown[cells[first]] || !shown[cells[first + 1]]) continue;
      symbols.push(symbol);
      for (const at of [first, first + 1]) {
        shape.samples.addAt({ cell: cells[at], reference: references.subarray(3 * at, 3 * at + 3) });
        remotes.push(own?.[at]);
      }
    }
  return { shape: shape.finish(), remotes, symbols };
}

/** The glyphs in the cells that are shown, and a shape with a point for each. */
export function glyphsOf({ mesh, shown }: Body, key: readonly KeyEntry[]): Points & { glyphs: Glyph[] } {
  const remotes: Points["remotes"] = [];
  const shape = new ShapeBuilder(mesh);
  const glyphs: Glyph[] = [];
  const ranks = new Map<string, number>();
  const all = key.flatMap(({ conditions }) => conditions);
  for (const { conditions, color } of key) {
    for (const condition of conditions.filter(({ paired }) => !paired)) {
      const kind = kindOf(condition, all, mesh.coordinateDimension < 3);
      for (const [at, cell] of condition.cells.entries()) {
        if (!shown[cell]) continue;
        const tripleIn = (array: Float64Array): number[] => Array.from(array.subarray(3 * at, 3 * at + 3));
        const reference = tripleIn(condition.references);
        const vector = tripleIn(condition.vectors);
        const normal = tripleIn(condition.normals);
        const isGrounded = kind === "coil" || kind === "piston";
        const spot = `${cell} ${reference} ${isGrounded ? vector.map(Math.sign) : vector} ${isGrounded}`;
        const rank = ranks.get(spot) ?? 0;
        ranks.set(spot, rank + 1);
        shape.samples.addAt({ cell, reference });
        remotes.push(condition.remotes?.[at]);
        glyphs.push({ kind, color, ...place(condition, kind, { vector, normal, rank }) });
      }
    }
  }
  return { shape: shape.finish(), remotes, glyphs };
}
