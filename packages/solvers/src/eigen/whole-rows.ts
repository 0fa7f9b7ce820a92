// Sparse matrices as the kernels for panels read them: whole rows of square blocks, so that no two rows write to one place.
import { type Arena, shares } from "@ritzfem/kernels";
import type { Blocks } from "../multigrid/blocks.ts";
import { listOf, type Panel } from "./panels.ts";

type Values = Float64Array | Float32Array;

/** Rows of blocks of any size. */
export type Source = Omit<Blocks<Values>, "address">;

export interface WholeRows<V extends Values = Values> {
  readonly rowCount: number;
  /** Of the blocks: 1, 2 or 3. */
  readonly order: number;
  readonly start: Int32Array;
  readonly columns: Int32Array;
  /** The blocks, row by row; or if they are `uncoupled`, their diagonals. */
  readonly values: V;
  /** Whether the blocks have order 3, and link each component to itself alone. */
  readonly uncoupled?: boolean;
  /** In a symmetric matrix, the place of each diagonal block. The blocks before it are those of the lower triangle. */
  readonly diagonal: Int32Array;
}

/** What to make of a source. */
interface Layout {
  /** A symmetric matrix is read from its lower triangle. */
  readonly shape: "symmetric" | "plain" | "transposed";
  readonly order: number;
  /** How many single columns the source has. */
  readonly columnCount: number;
  /** Factors for the rows and the columns. */
  readonly scale?: Float64Array;
  /** Whether blocks may be kept as `uncoupled`, which only products can read. */
  readonly compact?: boolean;
}

/** The largest order of block that the kernels have, and that divides all the given ones. */
export function commonOrder(...orders: number[]): number {
  return [3, 2].find((order) => orders.every((each) => each % order === 0)) ?? 1;
}

/** How many blocks each block row and each block column has. Of a symmetric matrix, those left of the diagonal count. */
interface Counts {
  readonly inRow: Int32Array;
  readonly inColumn: Int32Array;
  /** Whether any block has an entry off its diagonal. */
  readonly coupled: boolean;
}

function countBlocks(source: Source, { shape, order, columnCount }: Layout): Counts {
  const { rowCount, height, width, start, columns, values } = source;
  const inRow = new Int32Array((rowCount * height) / order);
  const inColumn = new Int32Array(columnCount / order);
  const seen = new Int32Array(inColumn.length).fill(-1);
  let coupled = false;
  for (let row = 0; row < rowCount * height; row++) {
    const node = (row / height) | 0;
    const i = (row / order) | 0;
    const limit = shape === "symmetric" ? row : columnCount;
    if (shape === "symmetric") seen[i] = i;
    for (let p = start[node], tail = start[node + 1]; p < tail; p++) {
      const first = ((p - node) * height + row) * width;
      for (let k = 0, column = columns[p] * width; k < width && column < limit; k++, column++) {
        if (values[first + k] === 0) continue;
        const j = order === 1 ? column : order === 2 ? column >> 1 : (column / 3) | 0;
        if (column - j * order !== row - i * order) coupled = true;
        if (seen[j] === i) continue;
        seen[j] = i;
        inRow[i]++;
        inColumn[j]++;
      }
    }
  }
  return { inRow, inColumn, coupled };
}

/** Copies the nonzeros into rows that have room for them. `ends` is where the next mirror image goes in each row. */
function fillBlocks(
  source: Source,
  { shape, order, columnCount, scale }: Layout,
  target: WholeRows,
  ends: Int32Array,
): void {
  const { rowCount, height, width, start, columns, values } = source;
  const { columns: listed, values: entries, diagonal, uncoupled } = target;
  const area = uncoupled ? order : order * order;
  const pitch = uncoupled ? 0 : order;
  const symmetric = shape === "symmetric";
  const direct = shape !== "transposed";
  const mirrored = shape !== "plain";
  const seen = new Int32Array(columnCount / order).fill(-1);
  const places = new Int32Array(seen.length);
  const mirrors = new Int32Array(seen.length);
  for (let row = 0, next = 0; row < rowCount * height; row++) {
    const node = (row / height) | 0;
    const i = (row / order) | 0;
    const down = row - i * order;
    const limit = symmetric ? row + 1 : columnCount;
    if (down === 0 && direct) next = target.start[i];
    if (down === 0 && symmetric) {
      seen[i] = i;
      places[i] = diagonal[i];
      mirrors[i] = diagonal[i];
      listed[diagonal[i]] = i;
    }
    for (let p = start[node], tail = start[node + 1]; p < tail; p++) {
      const first = ((p - node) * height + row) * width;
      for (let k = 0, column = columns[p] * width; k < width && column < limit; k++, column++) {
        if (values[first + k] === 0) continue;
        const j = order === 1 ? column : order === 2 ? column >> 1 : (column / 3) | 0;
        if (seen[j] !== i) {
          seen[j] = i;
          places[j] = next++;
          mirrors[j] = ends[j]++;
          if (direct) listed[places[j]] = j;
          if (mirrored) listed[mirrors[j]] = i;
        }
        const value = scale ? scale[row] * values[first + k] * scale[column] : values[first + k];
        const across = column - j * order;
        if (direct) entries[places[j] * area + down * pitch + across] = value;
        if (mirrored) entries[mirrors[j] * area + across * pitch + down] = value;
      }
    }
  }
}

/** A copy of a matrix in an arena, without its blocks of zeros. */
export function wholeRows<K extends "floats" | "singles">(
  arena: Arena,
  kind: K,
  source: Source,
  layout: Layout,
): WholeRows<ReturnType<Arena[K]>> {
  const { shape, order } = layout;
  const { inRow, inColumn, coupled } = countBlocks(source, layout);
  const uncoupled = layout.compact && order === 3 && !coupled;
  const rowCount = shape === "plain" ? inRow.length : inColumn.length;
  const start = arena.integers(rowCount + 1).fill(0, 0, 1);
  const diagonal = arena.integers(shape === "symmetric" ? rowCount : 0);
  const ends = new Int32Array(inColumn.length);
  for (let i = 0; i < rowCount; i++) {
    let end = start[i];
    if (shape !== "transposed") end += inRow[i];
    if (shape === "symmetric") diagonal[i] = end++;
    if (shape !== "plain") ends[i] = end;
    start[i + 1] = shape === "plain" ? end : end + inColumn[i];
  }
  const columns = arena.integers(start[rowCount]);
  const values = arena[kind](columns.length * (uncoupled ? order : order * order)).fill(0) as ReturnType<Arena[K]>;
  const target = { rowCount, order, start, columns, values, diagonal, uncoupled };
  fillBlocks(source, layout, target, ends);
  return target;
}

/** Y = A X */
export function multiplyRows(
  arena: Arena,
  matrix: WholeRows<Float64Array>,
  x: readonly Panel[],
  y: readonly Panel[],
): void {
  const { rowCount, order, start, columns, values } = matrix;
  arena.temporarily(() => {
    const bounds = shares(rowCount, values.length + rowCount);
    const arrays = [start.byteOffset, columns.byteOffset, values.byteOffset] as const;
    const lists = [x.length, listOf(arena, x), listOf(arena, y)] as const;
    if (matrix.uncoupled) arena.share("multiplyPanelsByDiagonals", bounds, ...arrays, ...lists);
    else arena.share("multiplyPanels", bounds, order, ...arrays, ...lists);
  });
}
