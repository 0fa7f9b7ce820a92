// Square matrices of blocks, as `paired-sweeps.ts` of the kernels reads them, and their Galerkin products.

import type { Arena } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import { compressEntries } from "@ritzfem/storage/internal";
import { doubled, type NodeMatrix, type Pattern, rowCountOf, transposedOf } from "./node-matrix.ts";

/** L + D + U. Each block of U is stored transposed in the place of its mirror image, so `upper` is `lower` if it is symmetric. */
export interface Paired extends Pattern {
  readonly order: number;
  readonly lower: Float32Array;
  readonly upper: Float32Array;
  /** An unknown whose diagonal is zero takes no part. */
  readonly diagonal: Float64Array;
}

/** A weight for some coarse nodes at each fine one. Every component is interpolated alike. */
export interface Interpolation extends Pattern {
  readonly weights: ArrayLike<number>;
}

/** `sign` times X + Yᵀ, where Y, if there is one, has the pattern of X. */
export function paired(arena: Arena, sign: number, matrix: NodeMatrix, transposed?: Float32Array): Paired {
  const { height: order, values, columnCount: count } = matrix;
  const size = order * order;
  const above = transposedOf(matrix, true);
  const start = arena.integers(count + 1).fill(0);
  const slots = new Int32Array(count).fill(-1);
  const listed = new Int32Array(matrix.columns.length);
  for (let i = 0, end = 0; i < count; i++) {
    for (const { start: first, columns } of [matrix, above]) {
      for (let p = first[i]; p < first[i + 1]; p++) {
        const j = columns[p];
        if (j >= i || slots[j] >= start[i]) continue;
        listed[end] = j;
        slots[j] = end++;
      }
    }
    start[i + 1] = end;
  }
  const columns = arena.stage(listed.subarray(0, start[count])) as Int32Array;
  const lower = arena.singles(size * columns.length);
  const upper = transposed === values ? lower : arena.singles(lower.length);
  const diagonal = new Float64Array(size * count);
  const flip = Int32Array.from({ length: size }, (_, k) => (k % order) * order + Math.floor(k / order));
  const add = (source: Float32Array, below: Float32Array, beyond: Float32Array, i: number): void => {
    for (let p = matrix.start[i]; p < matrix.start[i + 1]; p++) {
      if (matrix.columns[p] >= i) continue;
      const to = size * slots[matrix.columns[p]];
      for (let k = 0; k < size; k++) below[to + k] += sign * source[size * p + k];
    }
    for (let q = above.start[i]; q < above.start[i + 1]; q++) {
      const to = size * slots[above.columns[q]];
      const from = size * above.places[q];
      for (let k = 0; k < size; k++) beyond[to + k] += sign * source[from + flip[k]];
    }
  };
  lower.fill(0);
  if (upper !== lower) upper.fill(0);
  for (let i = 0; i < count; i++) {
    for (let p = start[i]; p < start[i + 1]; p++) slots[columns[p]] = p;
    add(values, lower, upper, i);
    if (transposed && upper !== lower) add(transposed, upper, lower, i);
    for (let p = matrix.start[i]; p < matrix.start[i + 1]; p++)
      for (let k = 0; k < size && matrix.columns[p] === i; k++)
        diagonal[size * i + k] = sign * (values[size * p + k] + (transposed?.[size * p + flip[k]] ?? 0));
  }
  return { start, columns, columnCount: count, order, lower, upper, diagonal };
}

/** Pᵀ (T + D / 2) P, where T is the strict triangle `values`, and D the diagonal, transposed if `flipped`. */
function projectedHalf(matrix: Paired, values: Float32Array, flipped: boolean, by: Interpolation): NodeMatrix {
  const { order, diagonal } = matrix;
  const { columnCount: count, weights } = by;
  const size = order * order;
  const members = transposedOf(by);
  const start = new Int32Array(count + 1);
  let columns = new Int32Array(32 * count);
  let result = new Float32Array(size * columns.length);
  // A row of Pᵀ (T + D / 2) is summed first, and then multiplied by P.
  const fineSlots = new Int32Array(rowCountOf(matrix)).fill(-1);
  const reached = new Int32Array(fineSlots.length);
  const fineSums = new Float64Array(size * fineSlots.length);
  const slots = new Int32Array(count).fill(-1);
  const sums = new Float64Array(size * count);
  let length = 0;
  const placeOf = (node: number): number => {
    if (fineSlots[node] < 0) {
      reached[length] = node;
      fineSlots[node] = length++;
    }
    return size * fineSlots[node];
  };
  const addRow = (i: number, weight: number): void => {
    for (let p = matrix.start[i]; p < matrix.start[i + 1]; p++) {
      const to = placeOf(matrix.columns[p]);
      for (let k = 0; k < size; k++) fineSums[to + k] += weight * values[size * p + k];
    }
    const to = placeOf(i);
    for (let r = 0; r < order; r++)
      for (let c = 0; c < order; c++)
        fineSums[to + r * order + c] += (weight / 2) * diagonal[size * i + (flipped ? c * order + r : r * order + c)];
  };
  const finishRow = (head: number): number => {
    let end = head;
    for (let at = 0; at < length; at++) {
      const node = reached[at];
      for (let q = by.start[node]; q < by.start[node + 1]; q++) {
        const column = by.columns[q];
        if (slots[column] < head) {
          columns[end] = column;
          slots[column] = end++;
        }
        const to = size * (slots[column] - head);
        const weight = weights[q];
        for (let k = 0; k < size; k++) sums[to + k] += weight * fineSums[size * at + k];
      }
      fineSlots[node] = -1;
    }
    result.set(sums.subarray(0, size * (end - head)), size * head);
    sums.fill(0, 0, size * (end - head));
    fineSums.fill(0, 0, size * length);
    length = 0;
    return end;
  };
  for (let row = 0; row < count; row++) {
    if (start[row] + count > columns.length) {
      columns = doubled(columns);
      result = doubled(result);
    }
    for (let q = members.start[row]; q < members.start[row + 1]; q++)
      addRow(members.columns[q], weights[members.places[q]]);
    start[row + 1] = finishRow(start[row]);
  }
  const used = columns.subarray(0, start[count]);
  return { start, columns: used, columnCount: count, height: order, width: order, values: result, unit: 1 };
}

/** Pᵀ A P */
export function projected(arena: Arena, matrix: Paired, by: Interpolation): Paired {
  const half = projectedHalf(matrix, matrix.lower, false, by);
  const other = matrix.upper === matrix.lower ? half : projectedHalf(matrix, matrix.upper, true, by);
  return paired(arena, 1, half, other.values);
}

/** The same matrix by its entries. Each diagonal entry is raised by the fraction `shift`, and one that is zero becomes 1. */
export function entriesOf({ start, columns, order, lower, upper, diagonal }: Paired, shift: number): CsrMatrix {
  const count = start.length - 1;
  const symmetric = lower === upper;
  const structure = {
    rowCount: order * count,
    columnCount: order * count,
    entryType: "float64",
    shape: symmetric ? "symmetric" : "general",
    triangle: symmetric ? "lower" : undefined,
    unitDiagonal: false,
  } as const;
  return compressEntries(structure, false, (visit) => {
    for (let row = 0; row < order * count; row++) {
      const i = Math.floor(row / order);
      const r = row % order;
      for (let p = start[i]; p < start[i + 1]; p++) {
        for (let c = 0, at = (p * order + r) * order; c < order; c++, at++) {
          if (lower[at] !== 0) visit(row, order * columns[p] + c, lower[at], 0);
          if (!symmetric) visit(order * columns[p] + c, row, upper[at], 0);
        }
      }
      for (let c = 0; c < (symmetric ? r + 1 : order); c++) {
        const entry = diagonal[row * order + c];
        visit(row, order * i + c, c === r ? entry * (1 + shift) || 1 : entry, 0);
      }
    }
  }) as CsrMatrix;
}
