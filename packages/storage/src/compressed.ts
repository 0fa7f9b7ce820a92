// Compressed sparse rows, and likewise columns. The indices of each line rise. A symmetric matrix keeps one triangle.
//
//     a . b .      rowStart   0     2   3       6
//     . c . .      columns    0 2 | 1 | 0 2 3
//     d . e f      values     a b | c | d e f
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { requireIndex, requireLength } from "./checks.ts";
import { accumulateCounts } from "./graph.ts";
import { Matrix } from "./matrix.ts";
import type { PendingRows } from "./pattern.ts";
import { type EntryType, partsOf, type Values, widthOf } from "./scalar.ts";
import {
  diagonalsOf,
  type EntryOptions,
  isMirrored,
  type ShapeOptions,
  type SizeOptions,
  type Structure,
  shapeOptionsOf,
  structureOf,
  valuesFor,
} from "./structure.ts";
import { type Entries, requireRealDiagonal } from "./updates.ts";

/** The options of a CSR matrix. Its arrays are not copied if `values` is given. By default a symmetric one is lower. */
export type CsrOptions<E extends EntryType = "float64"> = EntryOptions<E> &
  ShapeOptions<E> &
  SizeOptions & { readonly rowStart: Int32Array; readonly columns: Int32Array };

/** The options of a CSC matrix. Its arrays are not copied if `values` is given. By default a symmetric one is lower. */
export type CscOptions<E extends EntryType = "float64"> = EntryOptions<E> &
  ShapeOptions<E> &
  SizeOptions & { readonly columnStart: Int32Array; readonly rows: Int32Array };

/** The options of a matrix from triplets. */
export type TripletOptions<E extends EntryType = "float64"> = Pick<EntryOptions<E>, "entryType"> & ShapeOptions<E>;

/** The key under which the package hands a constructor lines that need no checks. */
const TRUSTED = Symbol("trusted");

function checkLines(structure: Structure, byColumn: boolean, start: Int32Array, indices: Int32Array): void {
  const [line, index] = byColumn ? ["column", "row"] : ["row", "column"];
  const [count, length] = byColumn
    ? [structure.columnCount, structure.rowCount]
    : [structure.rowCount, structure.columnCount];
  if (!(start instanceof Int32Array && indices instanceof Int32Array))
    throw new InputError(`${line}Start and ${index}s must be Int32Arrays.`);
  requireLength(`${line}Start`, start, count + 1);
  const [lowest, highest] = diagonalsOf(structure.triangle, structure.unitDiagonal);
  for (let l = 0; l <= count; l++) {
    if (l === 0 ? start[0] !== 0 : start[l] < start[l - 1] || start[l] > indices.length)
      throw new InputError(
        `${line}Start must rise from 0 to at most ${indices.length}, but entry ${l} is ${start[l]}.`,
      );
    for (let p = start[l - 1]; p < start[l]; p++) {
      requireIndex(index, indices[p], length);
      if (p > start[l - 1] && indices[p] <= indices[p - 1])
        throw new InputError(
          `The ${index}s of ${line} ${l - 1} must rise, but ${indices[p]} follows ${indices[p - 1]}. fromTriplets takes any order.`,
        );
      const offset = (byColumn ? -1 : 1) * (indices[p] - l + 1);
      if (offset < lowest || offset > highest)
        throw new InputError(
          `In ${line} ${l - 1}, ${index} ${indices[p]} is outside the ${structure.triangle} triangle that is stored.`,
        );
    }
  }
}

/** What CSR and CSC share. */
abstract class CompressedMatrix<E extends EntryType> extends Matrix<E> {
  /** @internal */
  readonly start: Int32Array;
  /** @internal */
  readonly indices: Int32Array;

  protected constructor(options: EntryOptions<E>, byColumn: boolean, keys: readonly [string, string]) {
    const structure = structureOf<E>(options, keys, "lower");
    const [givenStart, givenIndices] = keys.map((key) => Reflect.get(options, key));
    let pending: PendingRows | undefined = Reflect.get(options, TRUSTED);
    if (!pending) checkLines(structure, byColumn, givenStart, givenIndices);
    pending ??= { rowStart: givenStart, writeColumns: (target) => target.set(givenIndices.subarray(0, target.length)) };
    const { rowStart } = pending;
    const count = rowStart[rowStart.length - 1];
    const { values, allocator } = valuesFor(structure, count, options.values, count + rowStart.length);
    const [start, indices] = options.values
      ? [givenStart, givenIndices]
      : [allocator.integers(rowStart.length), allocator.integers(count)];
    if (!options.values) {
      start.set(rowStart);
      pending.writeColumns(indices);
    }
    super(structure, values, [{ byColumn, start, end: start.subarray(1), indices }]);
    this.start = start;
    this.indices = indices;
  }

  protected emptyCopy(): Matrix<E> {
    const writeColumns = (target: Int32Array): void => target.set(this.indices.subarray(0, target.length));
    return compressedWith(this, this.storage === "csc", { rowStart: this.start, writeColumns });
  }
}

/** A matrix that stores only the entries of its pattern, row after row. */
export class CsrMatrix<E extends EntryType = "float64"> extends CompressedMatrix<E> {
  readonly storage = "csr";

  constructor(options: CsrOptions<E>) {
    super(options, false, ["rowStart", "columns"]);
  }

  /** Row i is stored at rowStart[i] .. rowStart[i + 1] of `columns` and `values`. It must not be written. */
  get rowStart(): Int32Array {
    return this.start;
  }

  /** The column of each value. It must not be written. */
  get columns(): Int32Array {
    return this.indices;
  }

  /**
   * The matrix with the k-th value at (rows[k], columns[k]). Triplets for one entry are summed. For a symmetric matrix,
   * give one triangle, either the lower or the upper.
   */
  static fromTriplets<E extends EntryType = "float64">(
    rowCount: number,
    columnCount: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
    values: ArrayLike<number>,
    options?: TripletOptions<E>,
  ): CsrMatrix<E> {
    return fromTriplets(false, rowCount, columnCount, rows, columns, values, options) as CsrMatrix<E>;
  }
}

/** A matrix that stores only the entries of its pattern, column after column. */
export class CscMatrix<E extends EntryType = "float64"> extends CompressedMatrix<E> {
  readonly storage = "csc";

  constructor(options: CscOptions<E>) {
    super(options, true, ["columnStart", "rows"]);
  }

  /** Column j is stored at columnStart[j] .. columnStart[j + 1] of `rows` and `values`. It must not be written. */
  get columnStart(): Int32Array {
    return this.start;
  }

  /** The row of each value. It must not be written. */
  get rows(): Int32Array {
    return this.indices;
  }

  /** As `CsrMatrix.fromTriplets`. */
  static fromTriplets<E extends EntryType = "float64">(
    rowCount: number,
    columnCount: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
    values: ArrayLike<number>,
    options?: TripletOptions<E>,
  ): CscMatrix<E> {
    return fromTriplets(true, rowCount, columnCount, rows, columns, values, options) as CscMatrix<E>;
  }
}

/** A zero matrix with lines that are known to be sound. */
export function compressedWith<E extends EntryType>(
  structure: Structure<E>,
  byColumn: boolean,
  lines: PendingRows,
): CsrMatrix<E> | CscMatrix<E> {
  const { rowCount, columnCount } = structure;
  const options = { ...shapeOptionsOf(structure), rowCount, columnCount, [TRUSTED]: lines };
  return byColumn ? new CscMatrix<E>(options as never) : new CsrMatrix<E>(options as never);
}

/** The symmetric matrix of a lower triangle whose rows are known to be sound. The arrays are not copied. */
export function symmetricOver(rowStart: Int32Array, columns: Int32Array, values: Float64Array): CsrMatrix {
  const size = rowStart.length - 1;
  const options = { rowCount: size, columnCount: size, shape: "symmetric", rowStart, columns, values } as const;
  return new CsrMatrix({ ...options, ...{ [TRUSTED]: { rowStart } } });
}

/** Sorts one line by index, keeping equal ones in order, and sums those. Writes it from `next` on, and returns its end. */
function settleLine(
  indices: Int32Array,
  values: Float64Array,
  width: number,
  from: number,
  to: number,
  next: number,
): number {
  let rising = true;
  for (let p = from + 1; p < to && rising; p++) rising = indices[p] >= indices[p - 1];
  if (!rising) {
    const keys = indices.slice(from, to);
    const entries = values.slice(width * from, width * to);
    const order = Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
    for (let k = 0; k < order.length; k++) {
      indices[from + k] = keys[order[k]];
      for (let part = 0; part < width; part++) values[width * (from + k) + part] = entries[width * order[k] + part];
    }
  }
  let end = next;
  for (let p = from; p < to; p++) {
    const repeated = end > next && indices[end - 1] === indices[p];
    if (!repeated) indices[end++] = indices[p];
    for (let part = 0; part < width; part++)
      values[width * (end - 1) + part] = (repeated ? values[width * (end - 1) + part] : 0) + values[width * p + part];
  }
  return end;
}

/** The matrix of some entries that lie in its stored triangle, in any order. Those at one place are summed. */
export function compressEntries<E extends EntryType>(
  structure: Structure<E>,
  byColumn: boolean,
  entries: Entries,
): CsrMatrix<E> | CscMatrix<E> {
  const width = widthOf(structure);
  const count = byColumn ? structure.columnCount : structure.rowCount;
  const rowStart = new Int32Array(count + 1);
  entries((row, column) => rowStart[(byColumn ? column : row) + 1]++);
  const total = accumulateCounts(rowStart);
  const indices = new Int32Array(total);
  const values = new Float64Array(width * total);
  const next = rowStart.slice();
  entries((row, column, re, im) => {
    const place = next[byColumn ? column : row]++;
    indices[place] = byColumn ? row : column;
    values[width * place] = re;
    if (width === 2) values[2 * place + 1] = im;
  });
  for (let line = 0; line < count; line++)
    rowStart[line + 1] = settleLine(
      indices,
      values,
      width,
      line === 0 ? 0 : next[line - 1],
      next[line],
      rowStart[line],
    );
  const matrix = compressedWith(structure, byColumn, {
    rowStart,
    writeColumns: (target) => target.set(indices.subarray(0, target.length)),
  });
  (matrix.values as Values).set(values.subarray(0, matrix.values.length));
  if (structure.shape === "hermitian") requireRealDiagonal(matrix.values, matrix.layout, count);
  return matrix;
}

function fromTriplets<E extends EntryType>(
  byColumn: boolean,
  rowCount: number,
  columnCount: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  values: ArrayLike<number>,
  options: object = {},
): Matrix<E> {
  requireKnownKeys(options, ["entryType", "shape", "triangle", "unitDiagonal"]);
  const structure = structureOf<E>({ ...options, rowCount, columnCount }, [], "lower");
  const { shape, triangle, unitDiagonal } = structure;
  const width = widthOf(structure);
  const mirrored = isMirrored(shape);
  const count = rows.length;
  const [lowest, highest] = diagonalsOf(triangle, unitDiagonal);
  requireLength("The array of columns", columns, count);
  requireLength("The array of values", values, width * count);
  for (let k = 0, side = 0; k < count; k++) {
    const i = rows[k];
    const j = columns[k];
    requireIndex("row", i, rowCount);
    requireIndex("column", j, columnCount);
    for (let at = width * k; at < width * (k + 1); at++)
      if (!Number.isFinite(values[at])) partsOf(`The value of triplet ${k}, at (${i}, ${j}),`, values[at], 1);
    side ||= Math.sign(i - j);
    if (mirrored ? side * (i - j) < 0 : j - i < lowest || j - i > highest)
      throw new InputError(`A ${shape} matrix takes one triangle, but triplet ${k}, at (${i}, ${j}), is outside it.`);
  }
  return compressEntries(structure, byColumn, (visit) => {
    for (let k = 0; k < count; k++) {
      const im = width === 2 ? values[2 * k + 1] : 0;
      const offset = columns[k] - rows[k];
      if (offset >= lowest && offset <= highest) visit(rows[k], columns[k], values[width * k], im);
      else visit(columns[k], rows[k], values[width * k], shape === "hermitian" ? -im : im);
    }
  });
}
