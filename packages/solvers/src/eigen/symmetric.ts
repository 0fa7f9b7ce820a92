// All the eigenvalues and eigenvectors of a symmetric or Hermitian matrix, worked out densely.
import { requireKnownKeys, SolveError } from "@ritzfem/base";
import { runKernels } from "@ritzfem/kernels";
import { DenseMatrix, type EntryType, type Matrix } from "@ritzfem/storage";
import { type Computed, computedType, requireSymmetric, scaleVector } from "@ritzfem/storage/internal";
import { columnsOf } from "../direct/dense.ts";
import { reflect } from "../direct/householder.ts";
import { finiteNorm, requireSquare } from "../system.ts";

/** Eigenvalues in rising order, and an orthonormal eigenvector for each in the columns of a matrix. */
export interface EigenDecomposition<E extends EntryType = "float64"> {
  readonly values: Float64Array;
  /** It has no columns if none were asked for. */
  readonly vectors: DenseMatrix<Computed<E>>;
}

/** With `vectors: false`, only the eigenvalues are found, in a fraction of the time. */
export function symmetricEigen<E extends EntryType>(
  matrix: Matrix<E>,
  options: { readonly vectors?: boolean } = {},
): EigenDecomposition<E> {
  requireKnownKeys(options, ["vectors"]);
  requireSquare(matrix);
  const unit = 2 ** Math.round(Math.log2(finiteNorm(matrix) || 1));
  requireSymmetric(matrix, "symmetricEigen");
  const columns = columnsOf(matrix, false);
  const { values: entries, rowCount: size, width } = columns;
  scaleVector(entries, 1 / unit, 0);
  const count = options.vectors === false ? 0 : size;
  const length = count + (count % 2);
  const diagonal = new Float64Array(size);
  const offDiagonal = new Float64Array(size);
  const taus = new Float64Array(width * size);
  runKernels({ writes: [entries, diagonal, offDiagonal, taus], scratchBytes: 16 * size }, (kernels, at, arena) => {
    const work = arena.take(16 * size);
    for (let j = 0; j < size; j++)
      kernels.reduceToTridiagonal(width === 2, size, j, at(entries), at(taus), at(diagonal), at(offDiagonal), work);
  });
  const { values: rotations } = new DenseMatrix({ rowCount: length, columnCount: count });
  for (let i = 0; i < count; i++) rotations[i * length + i] = 1;
  runKernels({ writes: [rotations, diagonal, offDiagonal] }, (kernels, at) => {
    for (let l = 0; l < size; l++) {
      if (!kernels.settleEigenvalue(size, l, at(diagonal), at(offDiagonal), at(rotations), length))
        throw new SolveError("no-convergence", `The QL iteration did not converge for eigenvalue ${l}.`, l);
    }
  });
  const order = [...diagonal.keys()].sort((a, b) => diagonal[a] - diagonal[b]);
  const vectors = new DenseMatrix({ rowCount: size, columnCount: count, entryType: computedType(matrix) });
  for (let j = 0; j < count; j++)
    for (let i = 0; i < size; i++) vectors.values[width * (j * size + i)] = rotations[order[j] * length + i];
  if (count > 1) reflect(columns, taus.subarray(0, width * (size - 1)), vectors.values, count, false, 1);
  return { values: Float64Array.from(order, (at) => unit * diagonal[at]), vectors: vectors as never };
}
