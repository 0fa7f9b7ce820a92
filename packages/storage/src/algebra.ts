// Sums, products and permutations that make new matrices.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { runKernels, withBlas } from "@ritzfem/kernels";
import { toPermutation } from "./checks.ts";
import { type CsrMatrix, compressEntries, compressedWith } from "./compressed.ts";
import { asRows, convert, denseCopy, writeColumns } from "./convert.ts";
import { DenseMatrix } from "./dense.ts";
import { accumulateCounts } from "./graph.ts";
import type { AnyMatrix, Matrix } from "./matrix.ts";
import { type Complex, type Computed, computedType, type EntryType, partsOf, widthOf } from "./scalar.ts";
import { generalStructure, type Structure } from "./structure.ts";
import { requireSameSize } from "./updates.ts";

/** The entries of a result from two matrices. */
type Joint<A extends EntryType, B extends EntryType> = "complex" extends A | B ? "complex" : "float64";

const SLICE = 256;

function general(rowCount: number, columnCount: number, ...operands: AnyMatrix[]): Structure<"float64" | "complex"> {
  return generalStructure(rowCount, columnCount, computedType(...operands));
}

/** Whether most of the entries are stored, in whole stretches of rows or columns. */
export function isDense(matrix: AnyMatrix): boolean {
  if (matrix.storage !== "view") return matrix.storage === "dense" || matrix.storage === "packed";
  return matrix.layout.every(({ first }) => first) && 3 * matrix.storedCount >= matrix.rowCount * matrix.columnCount;
}

function denseProduct(a: AnyMatrix, b: AnyMatrix): AnyMatrix {
  const { rowCount: m, columnCount: depth } = a;
  const n = b.columnCount;
  const result = new DenseMatrix({ rowCount: m, columnCount: n, entryType: computedType(a, b) });
  const width = widthOf(result);
  const slice = Math.min(depth, SLICE / width);
  runKernels({ writes: [result.values], scratchBytes: 8 * width * slice * (m + n) + 256 }, (kernels, at, arena) => {
    const left = arena.floats(width * slice * m);
    const right = arena.floats(width * slice * n);
    for (let from = 0; from < depth; from += slice) {
      const to = Math.min(depth, from + slice);
      writeColumns(a.submatrix(0, m, from, to), left.fill(0), width);
      writeColumns(b.submatrix(from, to, 0, n), right.fill(0), width);
      withBlas(arena, 2 * width * width * m * n * depth, () =>
        kernels.multiplyDense(
          width === 2,
          m,
          n,
          to - from,
          1,
          left.byteOffset,
          1,
          m,
          right.byteOffset,
          1,
          to - from,
          at(result.values),
          m,
        ),
      );
    }
  });
  return result;
}

function promoted(matrix: AnyMatrix, entryType: EntryType): AnyMatrix {
  return entryType === "complex" && matrix.entryType !== "complex" ? convert(matrix, "csr", { entryType }) : matrix;
}

function sparseTimesDense(a: AnyMatrix, b: AnyMatrix): AnyMatrix {
  const entryType = computedType(a, b);
  const left = promoted(a, entryType);
  const right = denseCopy(b, entryType);
  const result = new DenseMatrix({ rowCount: a.rowCount, columnCount: b.columnCount, entryType });
  const column = ({ values, rowCount }: typeof result, j: number): Float64Array =>
    values.subarray(widthOf(result) * j * rowCount, widthOf(result) * (j + 1) * rowCount);
  for (let j = 0; j < b.columnCount; j++) left.multiply(column(right, j), column(result, j));
  return result;
}

/** Gustavson, ACM TOMS 4 (1978): one pass counts each row, and the next sums it in a full-length work row. */
function sparseProduct(a: AnyMatrix, b: AnyMatrix): AnyMatrix {
  const structure = general(a.rowCount, b.columnCount, a, b);
  const [left, right] = [a, b].map((matrix) => asRows(promoted(matrix, structure.entryType), true));
  const rightStart = right.rowStart;
  const rightColumns = right.columns;
  const rightValues = right.values;
  const seen = new Int32Array(b.columnCount);
  const listRow = (i: number, mark: number, list: Int32Array | undefined, from: number): number => {
    let end = from;
    for (let p = left.rowStart[i]; p < left.rowStart[i + 1]; p++) {
      for (let q = rightStart[left.columns[p]], stop = rightStart[left.columns[p] + 1]; q < stop; q++) {
        if (seen[rightColumns[q]] === mark) continue;
        seen[rightColumns[q]] = mark;
        if (list) list[end] = rightColumns[q];
        end++;
      }
    }
    return end;
  };
  const rowStart = new Int32Array(a.rowCount + 1);
  for (let i = 0; i < a.rowCount; i++) rowStart[i + 1] = listRow(i, i + 1, undefined, 0);
  accumulateCounts(rowStart);
  const writeRows = (columns: Int32Array): void => {
    for (let i = 0; i < a.rowCount; i++) columns.subarray(rowStart[i], listRow(i, -1 - i, columns, rowStart[i])).sort();
  };
  const result = compressedWith(structure, false, { rowStart, writeColumns: writeRows });
  const { values, indices } = result;
  const complex = widthOf(result) === 2;
  for (let i = 0; i < a.rowCount; i++) {
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) seen[indices[p]] = p;
    for (let p = left.rowStart[i]; p < left.rowStart[i + 1]; p++) {
      const re = left.values[complex ? 2 * p : p];
      const im = complex ? left.values[2 * p + 1] : 0;
      for (let q = rightStart[left.columns[p]], stop = rightStart[left.columns[p] + 1]; q < stop; q++) {
        const to = seen[rightColumns[q]];
        if (!complex) values[to] += re * rightValues[q];
        else {
          values[2 * to] += re * rightValues[2 * q] - im * rightValues[2 * q + 1];
          values[2 * to + 1] += re * rightValues[2 * q + 1] + im * rightValues[2 * q];
        }
      }
    }
  }
  return result;
}

/** The product A B, as a new matrix: dense if either is, and else CSR. For Aᵀ B, pass `A.transposed()`. */
export function multiplyMatrices<A extends EntryType, B extends EntryType>(
  a: Matrix<A>,
  b: Matrix<B>,
): Matrix<Joint<A, B>>;
export function multiplyMatrices(a: AnyMatrix, b: AnyMatrix): AnyMatrix {
  if (a.columnCount !== b.rowCount)
    throw new InputError(
      `A ${a.rowCount} × ${a.columnCount} matrix cannot multiply a ${b.rowCount} × ${b.columnCount} one.`,
    );
  if (isDense(a))
    return isDense(b) ? denseProduct(a, b) : denseCopy(sparseTimesDense(b.transposed(), a.transposed()).transposed());
  return isDense(b) ? sparseTimesDense(a, b) : sparseProduct(a, b);
}

/** alpha A + beta B, as a new matrix: dense if either is, and else CSR with the entries of both. */
export function addMatrices<A extends EntryType, B extends EntryType>(
  a: Matrix<A>,
  b: Matrix<B>,
  options?: { readonly alpha?: number | Complex; readonly beta?: number | Complex },
): Matrix<Joint<A, B>>;
export function addMatrices(
  a: AnyMatrix,
  b: AnyMatrix,
  options: { alpha?: number | Complex; beta?: number | Complex } = {},
): AnyMatrix {
  requireKnownKeys(options, ["alpha", "beta"]);
  requireSameSize(a, b);
  const whole = general(a.rowCount, a.columnCount, a, b);
  const factors = (["alpha", "beta"] as const).map((name) => partsOf(name, options[name] ?? 1, widthOf(whole)));
  const mirrored =
    a.mirrored && a.shape === b.shape && (a.shape === "symmetric" || factors.every(([, im]) => im === 0));
  const sum = compressEntries(mirrored ? { ...whole, shape: a.shape, triangle: "lower" } : whole, false, (visit) => {
    for (const [at, [re, im]] of factors.entries())
      [a, b][at].visit((i, j, x, y) => !(mirrored && j > i) && visit(i, j, re * x - im * y, re * y + im * x));
  });
  sum.hints = a.hints === b.hints ? a.hints : undefined;
  return isDense(a) || isDense(b) ? convert(sum, "dense") : sum;
}

/** A new CSR matrix in which row i has become row newRow[i], and likewise the columns. Symmetry is kept if it can be. */
export function permute<E extends EntryType>(
  matrix: Matrix<E>,
  newRow: ArrayLike<number>,
  newColumn: ArrayLike<number> = newRow,
): CsrMatrix<Computed<E>> {
  const rows = toPermutation(newRow, matrix.rowCount);
  const columns = toPermutation(newColumn, matrix.columnCount);
  const mirrored = matrix.mirrored && rows.every((row, at) => row === columns[at]);
  const whole = general(matrix.rowCount, matrix.columnCount, matrix);
  return compressEntries(mirrored ? { ...whole, shape: matrix.shape, triangle: "lower" } : whole, false, (visit) =>
    matrix.visit((i, j, re, im) => !(mirrored && columns[j] > rows[i]) && visit(rows[i], columns[j], re, im)),
  ) as CsrMatrix<Computed<E>>;
}
