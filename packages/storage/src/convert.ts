// Copies a matrix into another storage.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { BandMatrix, type BandOptions } from "./band.ts";
import { type CsrMatrix, compressEntries } from "./compressed.ts";
import { createMatrix, type MatrixOf } from "./create.ts";
import { DenseMatrix } from "./dense.ts";
import type { DenseLines } from "./lines.ts";
import type { AnyMatrix, Matrix } from "./matrix.ts";
import { type Computed, computedType, type EntryType, widthOf } from "./scalar.ts";
import {
  diagonalsOf,
  isMirrored,
  type Orientation,
  type ShapeOptions,
  type StorageKind,
  type Structure,
  structureOf,
} from "./structure.ts";
import { requireSymmetric } from "./symmetry.ts";
import { addEntries, type Entries } from "./updates.ts";

/** What to change besides the storage. The entry type and the shape stay as they are by default. */
export type ConvertOptions<E extends EntryType> = (ShapeOptions<E> | { readonly shape?: undefined }) & {
  readonly entryType?: E;
  readonly orientation?: Orientation;
};

/** The nonzeros of a matrix that a structure stores. It is an error if that cannot hold the others. */
function entriesFor(source: AnyMatrix, structure: Structure, keepZeros: boolean): Entries {
  const { shape, triangle, unitDiagonal } = structure;
  const mirrored = isMirrored(shape);
  const [lowest, highest] = diagonalsOf(triangle, unitDiagonal);
  if (mirrored) requireSymmetric(source, `A ${shape} storage`, shape === "hermitian");
  if (unitDiagonal && source.diagonal().some((value, at) => value !== (at % widthOf(source) === 0 ? 1 : 0)))
    throw new InputError("A storage with a unit diagonal needs a matrix whose diagonal is 1.");
  return (visit) =>
    source.visit((row, column, re, im) => {
      const zero = re === 0 && im === 0;
      if (im !== 0 && structure.entryType !== "complex")
        throw new InputError(`The entry (${row}, ${column}) is complex, so it does not fit a real matrix.`);
      if (!Number.isFinite(structure.entryType === "float32" ? Math.fround(re) : re + 0 * im))
        throw new InputError(`The entry (${row}, ${column}) is ${re}, which is not a finite ${structure.entryType}.`);
      if (column - row >= lowest && column - row <= highest) {
        if (keepZeros || !zero) visit(row, column, re, shape === "hermitian" && row === column ? 0 : im);
      } else if (!zero && !mirrored && row !== column)
        throw new InputError(`The entry (${row}, ${column}) is outside the ${triangle} triangle.`);
    });
}

/** The smallest structure of a storage that holds the entries. */
function fitTo(storage: StorageKind, { rowCount, columnCount, shape }: Structure, entries: Entries): object {
  if (storage === "skyline") {
    const heights = new Int32Array(rowCount);
    entries((i, j) => {
      heights[Math.max(i, j)] = Math.max(heights[Math.max(i, j)], Math.abs(i - j));
    });
    return { heights };
  }
  if (storage !== "band") return {};
  let kl = 0;
  let ku = 0;
  entries((i, j) => {
    kl = Math.max(kl, i - j);
    ku = Math.max(ku, j - i);
  });
  return { rowCount, columnCount, ...(isMirrored(shape) ? { kl: kl + ku } : { kl, ku }) };
}

/** A new matrix with the same entries. A sparse one keeps its stored zeros if it stays sparse. */
export function convert<K extends StorageKind, S extends EntryType, E extends EntryType = S>(
  matrix: Matrix<S>,
  storage: K,
  options?: ConvertOptions<E>,
): MatrixOf<E>[K];
export function convert(matrix: AnyMatrix, storage: StorageKind, options: ConvertOptions<EntryType> = {}): AnyMatrix {
  requireKnownKeys(options, ["entryType", "shape", "triangle", "unitDiagonal", "orientation"]);
  const { rowCount, columnCount } = matrix;
  const { entryType = matrix.entryType, ...asked } = options;
  const shape = matrix.shape === "hermitian" && entryType !== "complex" ? "symmetric" : matrix.shape;
  const kept =
    asked.shape || storage === "diagonal" ? {} : { shape, ...(matrix.unitDiagonal && { unitDiagonal: true }) };
  const form = { ...asked, ...kept, entryType };
  const structure = structureOf(
    { ...form, rowCount, columnCount },
    storage === "csr" || storage === "csc" ? [] : ["orientation"],
    "lower",
  );
  const entries = entriesFor(
    matrix,
    structure,
    matrix.layout.every(({ indices }) => indices) && (storage === "csr" || storage === "csc"),
  );
  let result: AnyMatrix;
  if (storage === "csr" || storage === "csc") result = compressEntries(structure, storage === "csc", entries);
  else {
    const square = storage === "packed" || storage === "tridiagonal" || storage === "skyline";
    if (square && rowCount !== columnCount)
      throw new InputError(`A ${storage} matrix is square, not ${rowCount} × ${columnCount}.`);
    const size = square ? { size: rowCount } : { rowCount, columnCount };
    result = createMatrix(storage as "dense", { ...form, ...size, ...fitTo(storage, structure, entries) } as never);
    const sign = structure.shape === "hermitian" ? -1 : 1;
    addEntries(result, (visit) =>
      entries((i, j, re, im) => (result.mirrored && j > i ? visit(j, i, re, sign * im) : visit(i, j, re, im))),
    );
  }
  result.hints = matrix.hints;
  return result;
}

/** CSR in double precision, without zeros off the diagonal. It is general if asked, and else symmetric if the source is. */
export function compress<E extends EntryType>(matrix: Matrix<E>, general = false): CsrMatrix<Computed<E>> {
  const mirrored = matrix.mirrored && !general;
  const { rowCount, columnCount } = matrix;
  const form = {
    shape: mirrored ? matrix.shape : "general",
    triangle: mirrored ? "lower" : undefined,
    unitDiagonal: false,
  } as const;
  const result = compressEntries({ ...form, rowCount, columnCount, entryType: computedType(matrix) }, false, (visit) =>
    matrix.visit((i, j, re, im) => (re !== 0 || im !== 0 || i === j) && !(mirrored && j > i) && visit(i, j, re, im)),
  );
  result.hints = matrix.hints;
  return result as CsrMatrix<Computed<E>>;
}

/** The matrix itself if it is CSR in double precision, general or by its lower triangle, and else such a copy. */
export function asRows<E extends EntryType>(matrix: Matrix<E>, general = false): CsrMatrix<Computed<E>> {
  const fits = matrix.mirrored ? !general && matrix.triangle === "lower" : !matrix.unitDiagonal;
  return matrix.storage === "csr" && matrix.entryType !== "float32" && fits
    ? (matrix as never)
    : compress(matrix, general);
}

/** Writes a matrix into a column-major array of zeros, whose entries have `width` numbers. */
export function writeColumns(matrix: AnyMatrix, target: Float64Array, width: number): Float64Array {
  const { values, wholeLayout, rowCount } = matrix;
  const plain = wholeLayout.every(
    ({ first, byColumn, conjugate }) => first && (width === 1 || (byColumn && !conjugate)),
  );
  if (plain && matrix.onesAt === undefined && width === widthOf(matrix)) {
    for (const { start, end, first, byColumn } of wholeLayout as DenseLines[]) {
      for (let line = 0; line < end.length; line++) {
        if (byColumn)
          target.set(values.subarray(width * start[line], width * end[line]), width * (line * rowCount + first[line]));
        else
          for (let p = start[line], to = first[line] * rowCount + line; p < end[line]; p++, to += rowCount)
            target[to] = values[p];
      }
    }
    return target;
  }
  matrix.visit((i, j, re, im) => {
    target[width * (j * rowCount + i)] = re;
    if (width === 2) target[2 * (j * rowCount + i) + 1] = im;
  });
  return target;
}

/** A general, column-major copy in double precision. */
export function denseCopy(
  matrix: AnyMatrix,
  entryType: "float64" | "complex" = computedType(matrix),
): DenseMatrix<"float64" | "complex"> {
  const copy = new DenseMatrix({ rowCount: matrix.rowCount, columnCount: matrix.columnCount, entryType });
  writeColumns(matrix, copy.values, widthOf(copy));
  return copy;
}

/** A general band by column, in double precision and with room for fill, just wide enough for the nonzeros. */
export function bandCopy(matrix: AnyMatrix): BandMatrix<"float64" | "complex"> {
  const entries: Entries = (visit) => matrix.visit((i, j, re, im) => (re !== 0 || im !== 0) && visit(i, j, re, im));
  const size = fitTo("band", { ...matrix, shape: "general" }, entries);
  const band = new BandMatrix({ ...size, entryType: computedType(matrix), roomForFill: true } as BandOptions<
    "float64" | "complex"
  >);
  const { values, leadingDimension, kl, ku } = band;
  const width = widthOf(band);
  entries((i, j, re, im) => {
    const at = width * (j * leadingDimension + kl + ku + i - j);
    values[at] = re;
    if (width === 2) values[at + 1] = im;
  });
  return band;
}
