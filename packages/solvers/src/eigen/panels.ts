// Long vectors in panels of four, side by side, so that a matrix is read once for many of them.
import { type Arena, shares } from "@ritzfem/kernels";

/** Entry (i, k) is at 4 i + k. Rows of zeros fill it up to a multiple of four. */
export type Panel = Float64Array;

/** A small dense matrix, by its columns. */
export type Columns = Float64Array[];

export const PANEL_WIDTH = 4;
/** Inner products are summed over at most this many parts of the rows, whatever the number of threads. */
const MOST_PARTS = 32;
const LEAST_PART = 2048;

/** The addresses of some arrays, as the kernels take them. */
export function listOf(arena: Arena, arrays: readonly ArrayBufferView[]): number {
  const list = arena.integers(arrays.length);
  list.set(arrays.map(({ byteOffset }) => byteOffset));
  return list.byteOffset;
}

/** A stock of panels of one length, and the dense work on them. */
export class Panels {
  readonly arena: Arena;
  readonly size: number;
  private readonly groups: number;
  private readonly spare: Panel[];

  constructor(arena: Arena, size: number, count: number) {
    this.arena = arena;
    this.size = size;
    this.groups = Math.ceil(size / 4);
    this.spare = Array.from({ length: count }, () =>
      arena.floats(4 * this.groups * PANEL_WIDTH).fill(0, PANEL_WIDTH * size),
    );
  }

  /** Panels that hold anything. */
  take(count: number): Panel[] {
    return this.spare.splice(this.spare.length - count);
  }

  giveBack(panels: readonly Panel[]): void {
    this.spare.push(...panels);
  }

  /** Aᵀ B for each pair of panels, row by row. */
  innerProducts(pairs: readonly (readonly [Panel, Panel])[]): Float64Array[] {
    const { size } = this;
    const parts = Math.min(MOST_PARTS, Math.ceil(size / LEAST_PART));
    const length = 16 * pairs.length;
    const sums = new Float64Array(length);
    this.arena.temporarily((arena) => {
      const tiles = arena.floats(parts * length).fill(0);
      const bounds = Array.from({ length: parts + 1 }, (_, part) => part);
      const list = listOf(arena, pairs.flat());
      arena.share("gramPanels", bounds, Math.ceil(size / parts), size, pairs.length, list, tiles.byteOffset);
      for (let part = 0; part < parts; part++)
        for (let at = 0; at < length; at++) sums[at] += tiles[part * length + at];
    });
    return pairs.map((_, k) => sums.subarray(16 * k, 16 * k + 16));
  }

  /** The 2-norm of each vector. */
  norms(panels: readonly Panel[]): number[] {
    const tiles = this.innerProducts(panels.map((panel) => [panel, panel]));
    return tiles.flatMap((tile) => [0, 5, 10, 15].map((at) => Math.sqrt(tile[at])));
  }

  /** New panels, whose vectors are those of `panels` weighed by each column of coefficients. */
  combine(panels: readonly Panel[], coefficients: Columns): Panel[] {
    const targets = this.take(Math.ceil(coefficients.length / PANEL_WIDTH));
    const height = PANEL_WIDTH * panels.length;
    this.arena.temporarily((arena) => {
      const tiles = arena.floats(PANEL_WIDTH * height * targets.length).fill(0);
      for (const [j, column] of coefficients.entries())
        for (let i = 0; i < height; i++) tiles[PANEL_WIDTH * ((j >> 2) * height + i) + (j & 3)] = column[i];
      const bounds = shares(this.groups, this.groups * height * targets.length);
      const lists = [panels, targets].map((each) => listOf(arena, each));
      arena.share("combinePanels", bounds, panels.length, lists[0], tiles.byteOffset, targets.length, lists[1]);
    });
    return targets;
  }

  /** Takes a panel, times a factor for each of its vectors, off the target. */
  subtract(panel: Panel, factors: ArrayLike<number>, target: Panel): void {
    this.arena.temporarily((arena) => {
      const { byteOffset } = arena.stage(Float64Array.from(factors));
      arena.share("subtractPanel", shares(this.size, 4 * this.size), panel.byteOffset, byteOffset, target.byteOffset);
    });
  }

  /** A copy of one vector. */
  vector(panels: readonly Panel[], index: number): Float64Array {
    const panel = panels[index >> 2];
    const vector = new Float64Array(this.size);
    for (let row = 0; row < vector.length; row++) vector[row] = panel[PANEL_WIDTH * row + (index & 3)];
    return vector;
  }

  /** Writes what a function makes of each vector to the targets, which may be the same panels. */
  map(panels: readonly Panel[], targets: readonly Panel[], change: (x: Float64Array) => Float64Array): void {
    for (let index = 0; index < PANEL_WIDTH * panels.length; index++) {
      const result = change(this.vector(panels, index));
      const target = targets[index >> 2];
      for (let row = 0; row < result.length; row++) target[PANEL_WIDTH * row + (index & 3)] = result[row];
    }
  }
}
