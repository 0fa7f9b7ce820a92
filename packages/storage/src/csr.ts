// Compressed sparse rows. The columns of each row are in rising order. A symmetric matrix keeps its lower triangle.
//
//     a . b .      rowStart   0     2   3       6
//     . c . .      columns    0 2 | 1 | 0 2 3
//     d . e f      values     a b | c | d e f
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { reserve } from "@ritzfem/kernels";
import { requireCount, requireFinite, requireIndex, requireLength } from "./checks.ts";
import { accumulateCounts } from "./graph.ts";
import { type ListedLines, spareBytesFor } from "./lines.ts";
import { Matrix, type SymmetryOptions } from "./matrix.ts";
import type { PendingRows, SparsityPattern } from "./pattern.ts";

/** The items of `order`, sorted by their keys in [0, keyCount), with equal ones left in order. */
function sortByKey(order: Int32Array, keys: Int32Array, keyCount: number): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (let k = 0; k < keys.length; k++) next[keys[k] + 1]++;
  accumulateCounts(next);
  const sorted = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) sorted[next[keys[order[k]]]++] = order[k];
  return sorted;
}

/** A matrix that stores only the entries of its pattern. It may be rectangular. */
export class CsrMatrix extends Matrix {
  readonly storage = "csr";
  /** Row i is stored at rowStart[i] .. rowStart[i + 1] of `columns` and `values`. It must not be written. */
  readonly rowStart: Int32Array;
  /** The column of each value. It must not be written. */
  readonly columns: Int32Array;
  /** @internal */
  readonly layout: readonly ListedLines[];

  /** @internal */
  constructor(columnCount: number, symmetric: boolean, { rowStart, writeColumns }: PendingRows) {
    const rowCount = rowStart.length - 1;
    const count = rowStart[rowCount];
    const allocator = reserve(12 * count + 4 * rowStart.length, spareBytesFor(Math.max(rowCount, columnCount)));
    super(rowCount, columnCount, symmetric, allocator.floats(count));
    this.rowStart = allocator.integers(rowCount + 1);
    this.rowStart.set(rowStart);
    this.columns = allocator.integers(count);
    writeColumns(this.columns);
    this.layout = [{ byColumn: false, start: this.rowStart, end: this.rowStart.subarray(1), indices: this.columns }];
  }

  /** A zero matrix with the entries of a pattern. */
  static fromPattern(pattern: SparsityPattern, options: SymmetryOptions = {}): CsrMatrix {
    requireKnownKeys(options, ["symmetric"]);
    const { symmetric = false } = options;
    return new CsrMatrix(pattern.size, symmetric, pattern.rows(symmetric));
  }

  /**
   * The matrix with values[k] at (rows[k], columns[k]). Triplets for one entry are summed. For a symmetric matrix, give
   * one triangle, either the lower or the upper.
   */
  static fromTriplets(
    rowCount: number,
    columnCount: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
    values: ArrayLike<number>,
    options: SymmetryOptions = {},
  ): CsrMatrix {
    requireKnownKeys(options, ["symmetric"]);
    const { symmetric = false } = options;
    requireCount("The number of rows", rowCount);
    requireCount("The number of columns", columnCount);
    if (symmetric && rowCount !== columnCount) {
      throw new InputError(`A symmetric matrix is square, not ${rowCount} × ${columnCount}.`);
    }
    const count = rows.length;
    requireLength("The array of columns", columns, count);
    requireLength("The array of values", values, count);
    const [rowOf, columnOf, given] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
    for (let k = 0, side = 0; k < count; k++) {
      const i = rows[k];
      const j = columns[k];
      requireIndex("row", i, rowCount);
      requireIndex("column", j, columnCount);
      if (!Number.isFinite(values[k])) requireFinite(`The value of triplet ${k}, at (${i}, ${j}),`, values[k]);
      side ||= Math.sign(i - j);
      if (symmetric && side * (i - j) < 0) {
        throw new InputError(
          `A symmetric matrix takes one triangle, but triplet ${k}, at (${i}, ${j}), is in the other.`,
        );
      }
      rowOf[k] = symmetric ? Math.max(i, j) : i;
      columnOf[k] = symmetric ? Math.min(i, j) : j;
      given[k] = k;
    }
    const order = sortByKey(sortByKey(given, columnOf, columnCount), rowOf, rowCount);
    const isNew = (k: number): boolean =>
      k === 0 || rowOf[order[k]] !== rowOf[order[k - 1]] || columnOf[order[k]] !== columnOf[order[k - 1]];
    const rowStart = new Int32Array(rowCount + 1);
    for (let k = 0; k < count; k++) if (isNew(k)) rowStart[rowOf[order[k]] + 1]++;
    accumulateCounts(rowStart);
    const writeColumns = (target: Int32Array): void => {
      for (let k = 0, p = 0; k < count; k++) if (isNew(k)) target[p++] = columnOf[order[k]];
    };
    const matrix = new CsrMatrix(columnCount, symmetric, { rowStart, writeColumns });
    const sums = matrix.values;
    for (let k = 0, p = -1; k < count; k++) {
      if (isNew(k)) p++;
      sums[p] += values[order[k]];
    }
    return matrix;
  }

  /** @internal */
  positionOf(row: number, column: number): number {
    if (this.symmetric && column > row) return this.positionOf(column, row);
    const { rowStart, columns } = this;
    let low = rowStart[row];
    let high = rowStart[row + 1] - 1;
    if (high >= low && columns[high] === column) return high;
    while (low <= high) {
      const middle = (low + high) >>> 1;
      if (columns[middle] === column) return middle;
      if (columns[middle] < column) low = middle + 1;
      else high = middle - 1;
    }
    return -1;
  }

  protected emptyCopy(): CsrMatrix {
    const { rowStart, columns } = this;
    return new CsrMatrix(this.columnCount, this.symmetric, { rowStart, writeColumns: (target) => target.set(columns) });
  }
}
