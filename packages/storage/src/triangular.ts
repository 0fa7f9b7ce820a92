// Solves with a triangular matrix in any storage.
import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import { runKernels } from "@ritzfem/kernels";
import { isDense } from "./algebra.ts";
import { finiteVector, requireRows } from "./checks.ts";
import { convert, denseCopy } from "./convert.ts";
import type { DenseMatrix } from "./dense.ts";
import type { AnyMatrix, Matrix } from "./matrix.ts";
import { type TransposeOptions, transposition } from "./product.ts";
import { type Computed, computedType, type EntryType, moduli, widthOf } from "./scalar.ts";
import { streamLines } from "./stream.ts";

/** The bits that say how the dense kernel reads a triangle. */
export const TRIANGLE_MODE = { upper: 1, transpose: 2, conjugate: 4, unit: 8 } as const;
/** With this many right-hand sides, a dense triangle repays a copy for the blocked kernel. */
const MANY = 4;

/** Overwrites `count` columns with the solutions. The diagonal must have no zero. */
export function substitute(triangle: AnyMatrix, x: Float64Array, count: number, options: TransposeOptions = {}): void {
  const { transpose, conjugate } = transposition(options);
  const { rowCount: size, unitDiagonal: unit } = triangle;
  const complex = widthOf(triangle) === 2;
  const upper = triangle.shape === "upper";
  if (count >= MANY && isDense(triangle)) {
    const { values } = denseCopy(triangle);
    const mode = Object.entries({ upper, transpose, conjugate, unit }).reduce(
      (bits, [name, on]) => (on ? bits | TRIANGLE_MODE[name as "unit"] : bits),
      0,
    );
    runKernels({ reads: [values], writes: [x] }, (kernels, at) =>
      kernels.solveDenseTriangle(complex, size, count, at(values), size, at(x), size, mode),
    );
    return;
  }
  const oneSet = triangle.layout.length <= 1 && (unit || triangle.onesAt === undefined);
  const matrix = oneSet ? triangle : convert(triangle, "csr");
  const backward = upper !== transpose;
  for (const lines of matrix.layout) {
    const flags = [
      lines.byColumn === transpose,
      backward,
      complex,
      conjugate !== Boolean(lines.conjugate),
      unit,
    ] as const;
    streamLines(matrix, lines, { writes: [x] }, backward, (kernels, at, range) => {
      for (let k = 0; k < count; k++) kernels.solveLines(...range, ...flags, at(x) + (k * x.byteLength) / count);
    });
  }
}

/** Solves with a lower or upper matrix, or its transpose, for one vector or for each column of a matrix. */
export function solveTriangular(triangle: AnyMatrix, b: ArrayLike<number>, options?: TransposeOptions): Float64Array;
export function solveTriangular<E extends EntryType>(
  triangle: Matrix<E>,
  b: AnyMatrix,
  options?: TransposeOptions,
): DenseMatrix<Computed<E>>;
export function solveTriangular(
  triangle: AnyMatrix,
  b: ArrayLike<number> | AnyMatrix,
  options: TransposeOptions = {},
): Float64Array | AnyMatrix {
  requireKnownKeys(options, ["transpose"]);
  if (triangle.shape !== "lower" && triangle.shape !== "upper")
    throw new InputError(
      `This matrix is ${triangle.shape}, not lower or upper. asTriangular reads one of its triangles.`,
    );
  const width = widthOf(triangle);
  if (!Number.isFinite(triangle.norm("infinity"))) throw new InputError("The matrix has an entry that is not finite.");
  const zero = moduli(triangle.diagonal(), width).indexOf(0);
  if (zero >= 0)
    throw new SolveError("singular", `The triangle is singular: its diagonal is zero at row ${zero}.`, zero);
  if ("length" in b) {
    const x = finiteVector("The right-hand side", b, triangle.rowCount, width).slice();
    substitute(triangle, x, 1, options);
    return x;
  }
  const x = rightHandSides(triangle, b);
  substitute(triangle, x.values, b.columnCount, options);
  return x;
}

/** A dense copy of some right-hand sides, with the entries of the matrix that they are for. */
export function rightHandSides(
  matrix: Pick<AnyMatrix, "rowCount" | "entryType">,
  b: AnyMatrix,
): DenseMatrix<"float64" | "complex"> {
  requireRows(b, matrix.rowCount);
  if (widthOf(b) > widthOf(matrix))
    throw new InputError("Complex right-hand sides need a complex matrix. Convert the matrix first.");
  if (!Number.isFinite(b.norm("one"))) throw new InputError("The right-hand sides have an entry that is not finite.");
  return denseCopy(b, computedType(matrix));
}
