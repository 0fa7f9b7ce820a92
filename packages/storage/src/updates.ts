// Changes to the entries of any storage. All is checked before anything is written.
import { InputError } from "@ritzfem/base";
import { finiteVector, requireIndex } from "./checks.ts";
import { type Lines, positionIn, sameIntegers } from "./lines.ts";
import { combine, overlap, scaleVector } from "./product.ts";
import { type Complex, partsOf, type Values, widthOf } from "./scalar.ts";
import type { StoredMatrix } from "./stored.ts";
import { requireSymmetric } from "./symmetry.ts";

/** Calls `visit` with some entries, the same each time. */
export type Entries = (visit: (row: number, column: number, re: number, im: number) => void) => void;

const LARGEST_FLOAT32 = 3.4028234663852886e38;
/** An imaginary part this small relative to the real part is rounding. */
const ROUNDING = 1e-12;

export function requireRealDiagonal(values: Values, layout: readonly Lines[], count: number): void {
  for (const lines of layout) {
    for (let i = 0; i < count; i++) {
      const position = positionIn(lines, i, i);
      if (position >= 0 && values[2 * position + 1] !== 0) throw notReal(i, i);
    }
  }
}

function notReal(row: number, column: number): InputError {
  return new InputError(`The entry (${row}, ${column}) is on the diagonal of a Hermitian matrix, so it must be real.`);
}

function outsideStructure(matrix: StoredMatrix, row: number, column: number): InputError {
  const where = `The entry (${row}, ${column})`;
  if (column - row === matrix.onesAt) return new InputError(`${where} is on a unit diagonal, so it cannot be changed.`);
  const kind =
    matrix.storage === "view"
      ? "view"
      : `${matrix.shape === "general" ? "" : `${matrix.shape} `}${matrix.storage} matrix`;
  return new InputError(`${where} is outside the structure of this ${kind}. Create the matrix with room for it.`);
}

function requireWritable(matrix: StoredMatrix, row: number, column: number, re: number, im: number): void {
  if (!Number.isFinite(re + 0 * im))
    partsOf(`The value for the entry (${row}, ${column})`, im === 0 ? re : { re, im }, 2);
  if (im !== 0 && widthOf(matrix) === 1) partsOf(`The value for the entry (${row}, ${column})`, { re, im }, 1);
  if (Math.abs(re) > LARGEST_FLOAT32 && matrix.entryType === "float32")
    throw new InputError(`The value ${re} for the entry (${row}, ${column}) is too large for float32.`);
  if (Math.abs(im) > ROUNDING * Math.abs(re) && matrix.isReal(row, column)) throw notReal(row, column);
  if (matrix.locate(row, column) < 0 && !matrix.grow(row, column, false)) throw outsideStructure(matrix, row, column);
}

function put(matrix: StoredMatrix, row: number, column: number, re: number, im: number, add: boolean): void {
  let place = matrix.locate(row, column);
  if (place < 0 && matrix.grow(row, column, true)) place = matrix.locate(row, column);
  const { values } = matrix;
  const flipped = place % 2;
  const at = ((place - flipped) / 2) * widthOf(matrix);
  values[at] = (add ? values[at] : 0) + re;
  if (widthOf(matrix) === 2)
    values[at + 1] = (add ? values[at + 1] : 0) + (im === 0 || matrix.isReal(row, column) ? 0 : flipped ? -im : im);
}

export function writeEntry(
  matrix: StoredMatrix,
  row: number,
  column: number,
  value: number | Complex,
  add: boolean,
): void {
  requireIndex("row", row, matrix.rowCount);
  requireIndex("column", column, matrix.columnCount);
  const [re, im] =
    typeof value === "number" ? [value, 0] : partsOf(`The value for the entry (${row}, ${column})`, value, 2);
  requireWritable(matrix, row, column, re, im);
  put(matrix, row, column, re, im, add);
}

function requireDistinct(matrix: StoredMatrix): void {
  if (matrix.aliased)
    throw new InputError(
      "This view holds entries of a symmetric matrix and their mirror images too, so it cannot be changed as a whole.",
    );
}

/** Adds entries. A symmetric matrix takes those of its lower triangle, and leaves out the others. */
export function addEntries(matrix: StoredMatrix, entries: Entries): void {
  requireDistinct(matrix);
  const { mirrored } = matrix;
  for (const writing of [false, true]) {
    entries((row, column, re, im) => {
      if ((re === 0 && im === 0) || (mirrored && column > row)) return;
      if (writing) put(matrix, row, column, re, im, true);
      else requireWritable(matrix, row, column, re, im);
    });
  }
}

function requireRealFactor(matrix: StoredMatrix, im: number): void {
  if (im !== 0 && matrix.shape === "hermitian") throw new InputError("A Hermitian matrix takes only a real factor.");
}

export function scaleEntries(matrix: StoredMatrix, alpha: number | Complex): void {
  const width = widthOf(matrix);
  const [re, im] = partsOf("alpha", alpha, width);
  requireDistinct(matrix);
  requireRealFactor(matrix, im);
  if (matrix.onesAt !== undefined) throw new InputError("A matrix with a unit diagonal cannot be scaled.");
  if (im !== 0 && matrix.storage === "view") {
    matrix.visit((row, column, value) => {
      if (value !== 0 && matrix.isReal(row, column)) throw notReal(row, column);
    });
  }
  for (const { start, end, conjugate } of matrix.layout)
    for (let line = 0; line < end.length; line++)
      scaleVector(matrix.values, re, conjugate ? -im : im, width * start[line], width * end[line]);
}

/** Whether two matrices keep the same entries in the same places, and nothing else. */
export function sameLayout(a: StoredMatrix, b: StoredMatrix): boolean {
  const arrays = ["start", "end", "first", "indices"] as const;
  const keys = ["storage", "entryType", "shape", "triangle", "unitDiagonal"] as const;
  return (
    a.storage !== "view" &&
    keys.every((key) => a[key] === b[key]) &&
    a.values.length === b.values.length &&
    a.layout.every(
      (lines, k) =>
        lines.byColumn === b.layout[k].byColumn && arrays.every((key) => sameIntegers(lines[key], b.layout[k][key])),
    )
  );
}

export function requireSameSize(a: StoredMatrix, b: StoredMatrix): void {
  if (a.rowCount !== b.rowCount || a.columnCount !== b.columnCount)
    throw new InputError(
      `A ${b.rowCount} × ${b.columnCount} matrix cannot be added to a ${a.rowCount} × ${a.columnCount} one.`,
    );
}

export function addMatrix(matrix: StoredMatrix, alpha: number | Complex, given: StoredMatrix): void {
  const [re, im] = partsOf("alpha", alpha, widthOf(matrix));
  requireSameSize(matrix, given);
  const { values } = matrix;
  const other = overlap(values, given.values) ? given.copy() : given;
  const filled = values instanceof Float64Array && matrix.storedCount * widthOf(matrix) === values.length;
  if (im === 0 && filled && !matrix.unitDiagonal && sameLayout(matrix, other) && other.values.every(Number.isFinite)) {
    combine(re, other.values as Float64Array, 1, values);
    return;
  }
  requireRealFactor(matrix, im);
  if (matrix.mirrored) requireSymmetric(other, `A ${matrix.shape} storage`, matrix.shape === "hermitian");
  addEntries(matrix, (visit) =>
    other.visit((row, column, a, b) => visit(row, column, re * a - im * b, re * b + im * a)),
  );
}

/** A += alpha x yᴴ, and with `paired` its adjoint too. */
export function addOuterProducts(
  matrix: StoredMatrix,
  alpha: number | Complex,
  left: ArrayLike<number>,
  right: ArrayLike<number>,
  paired: boolean,
): void {
  const width = widthOf(matrix);
  const [re, im] = partsOf("alpha", alpha, width);
  if (paired && matrix.rowCount !== matrix.columnCount) throw new InputError("A rank-2 update needs a square matrix.");
  const x = finiteVector("x", left, matrix.rowCount, width).slice();
  const y = finiteVector("y", right, matrix.columnCount, width).slice();
  if (matrix.mirrored && !paired) {
    requireRealFactor(matrix, im);
    if (x.some((value, at) => value !== y[at]))
      throw new InputError(`A ${matrix.shape} matrix takes a rank-1 update with y = x, or a rank-2 update.`);
  }
  const sign = matrix.shape === "symmetric" ? 1 : -1;
  const scaled = x.slice();
  scaleVector(scaled, re, im);
  const used = (...vectors: Float64Array[]): number[] =>
    [...Array(vectors[0].length / width).keys()].filter((at) =>
      vectors.some((vector) => vector[width * at] !== 0 || vector[width * at + width - 1] !== 0),
    );
  const [rows, columns] = paired ? [used(x, y), used(x, y)] : [used(x), used(y)];
  const real = (i: number, j: number): number =>
    width === 1 ? scaled[i] * y[j] : scaled[2 * i] * y[2 * j] - sign * scaled[2 * i + 1] * y[2 * j + 1];
  const imaginary = (i: number, j: number): number =>
    width === 1 ? 0 : scaled[2 * i + 1] * y[2 * j] + sign * scaled[2 * i] * y[2 * j + 1];
  if (
    width === 1 &&
    matrix.entryType === "float64" &&
    (matrix.storage === "dense" || matrix.storage === "packed") &&
    (matrix.mirrored || !matrix.triangle)
  ) {
    const [{ byColumn, start, end, first }] = matrix.layout;
    const { values } = matrix;
    const [along, across] = byColumn ? [scaled, y] : [y, scaled];
    for (let line = 0; line < end.length; line++) {
      for (let p = start[line], at = first?.[line] as number; p < end[line]; p++, at++)
        values[p] += along[at] * across[line] + (paired ? along[line] * across[at] : 0);
    }
    return;
  }
  addEntries(matrix, (visit) => {
    for (const i of rows)
      for (const j of columns)
        visit(i, j, real(i, j) + (paired ? real(j, i) : 0), imaginary(i, j) + (paired ? sign * imaginary(j, i) : 0));
  });
}
