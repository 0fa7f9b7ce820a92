// The order in which a direct method eliminates the unknowns, and what that order costs.
import { SolveError } from "@ritzfem/base";
import { describeBytes } from "@ritzfem/kernels";
import { type CsrMatrix, type Matrix, reverseCuthillMcKee, SparsityPattern } from "@ritzfem/storage";
import { envelopeFits } from "@ritzfem/storage/internal";
import type { MeasuredRows } from "./rows.ts";

/** A numbering, and the envelope that the nonzero entries have in it. */
export interface Envelope {
  readonly newIndex: Int32Array;
  readonly heights: Int32Array;
  readonly tallest: number;
  /** The sum of the heights. */
  readonly area: number;
  /** About the floating-point operations of an LDLᵀ factorisation. */
  readonly operations: number;
}

/** Visits the stored entries that are not zero. */
export function forEachNonzero(
  { rowCount, rowStart, columns, values }: CsrMatrix,
  visit: (row: number, column: number, value: number) => void,
): void {
  for (let i = 0; i < rowCount; i++) {
    for (let p = rowStart[i], end = rowStart[i + 1]; p < end; p++) if (values[p] !== 0) visit(i, columns[p], values[p]);
  }
}

export function identityOrder(size: number): Int32Array {
  const newIndex = new Int32Array(size);
  for (let i = 0; i < size; i++) newIndex[i] = i;
  return newIndex;
}

/** Reverse Cuthill–McKee on the nonzero entries. */
export function narrowOrder(entries: CsrMatrix): Int32Array {
  const pairs = new Int32Array(2 * entries.values.length);
  let count = 0;
  forEachNonzero(entries, (i, j) => {
    pairs[count++] = i;
    pairs[count++] = j;
  });
  const links = { indices: pairs.subarray(0, count), perElement: 2 };
  return reverseCuthillMcKee(SparsityPattern.fromElements(entries.rowCount, [links]));
}

/**
 * Moves each unknown with a zero diagonal, such as a pressure, behind its neighbours that have one. Their elimination
 * gives it a pivot, so that most saddle points need no row exchanges.
 */
function delayZeroDiagonals({ size, entries, diagonal }: MeasuredRows, newIndex: Int32Array): Int32Array {
  if (!diagonal.includes(0)) return newIndex;
  const keys = Float64Array.from(newIndex);
  forEachNonzero(entries, (i, j) => {
    if (diagonal[i] === 0 && diagonal[j] !== 0) keys[i] = Math.max(keys[i], newIndex[j] + 0.5);
    if (diagonal[j] === 0 && diagonal[i] !== 0) keys[j] = Math.max(keys[j], newIndex[i] + 0.5);
  });
  const delayed = new Int32Array(size);
  const order = identityOrder(size).sort((a, b) => keys[a] - keys[b]);
  for (let k = 0; k < size; k++) delayed[order[k]] = k;
  return delayed;
}

/** The envelope for elimination without pivoting, starting from a numbering. */
export function planEnvelope(rows: MeasuredRows, start: Int32Array): Envelope {
  const newIndex = delayZeroDiagonals(rows, start);
  const heights = new Int32Array(rows.size);
  forEachNonzero(rows.entries, (i, j) => {
    const later = Math.max(newIndex[i], newIndex[j]);
    heights[later] = Math.max(heights[later], Math.abs(newIndex[i] - newIndex[j]));
  });
  let [tallest, area, operations] = [0, 0, 0];
  for (let i = 0; i < heights.length; i++) {
    tallest = Math.max(tallest, heights[i]);
    area += heights[i];
    operations += heights[i] * heights[i];
  }
  return { newIndex, heights, tallest, area, operations };
}

export function requireFactorFits(size: number, valueCount: number, height: number): void {
  if (envelopeFits(size, valueCount, height)) return;
  throw new SolveError(
    "too-large",
    `The factors of this matrix of ${size} rows need ${describeBytes(8 * valueCount)}, and with their work space must ` +
      `fit in 4 GiB. If it is symmetric and definite, use CSR storage ("csr") with an iterative method ("cg").`,
  );
}

/** Copies the nonzero entries into another storage under a new numbering. */
export function copyEntries(entries: CsrMatrix, newIndex: Int32Array, target: Matrix): void {
  const { values } = target;
  const mirrors = entries.symmetric && !target.symmetric;
  const skipsUpper = target.symmetric && !entries.symmetric;
  forEachNonzero(entries, (i, j, value) => {
    if (skipsUpper && j > i) return;
    values[target.positionOf(newIndex[i], newIndex[j])] = value;
    if (mirrors) values[target.positionOf(newIndex[j], newIndex[i])] = value;
  });
}
