// Products of any storage with a vector.
import { chunks, runKernels } from "@ritzfem/kernels";
import { toVector } from "./checks.ts";
import type { Matrix } from "./matrix.ts";

/** y += alpha A x, or the same with the transpose. x and y must not overlap. */
export function accumulateProduct(
  kernel: "multiplyLines" | "multiplyLinesAbsolute",
  { values, layout, symmetric }: Matrix,
  transpose: boolean,
  alpha: number,
  x: Float64Array,
  y: Float64Array,
): void {
  const structure = layout.flatMap(({ start, end, first, indices }) => [start, end, first, indices]);
  runKernels({ reads: [values, x, ...structure], writes: [y] }, (kernels, at) => {
    for (const { byColumn, start, end, first, indices } of layout) {
      const gather = symmetric || byColumn === transpose;
      const scatter = symmetric || !gather;
      const lines = [at(values), at(start), at(end), at(first), at(indices)] as const;
      for (const [from, to] of chunks(end.length, values.length)) {
        kernels[kernel](from, to, ...lines, gather, scatter, alpha, at(x), at(y));
      }
    }
  });
}

/** |A| x, where |A| holds the absolute values of the entries. */
export function multiplyAbsolute(matrix: Matrix, x: ArrayLike<number>): Float64Array {
  const y = new Float64Array(matrix.rowCount);
  accumulateProduct("multiplyLinesAbsolute", matrix, false, 1, toVector("The vector", x, matrix.columnCount), y);
  return y;
}

/** y = alpha x + beta y, for arrays of one length. */
export function combine(alpha: number, x: Float64Array, beta: number, y: Float64Array): void {
  // Slices keep the staged copy small when x and y are the values of two large matrices.
  const slice = 2 ** 15;
  for (let from = 0; from < y.length; from += slice) {
    const source = x.subarray(from, from + slice);
    const target = y.subarray(from, from + slice);
    runKernels({ reads: [source], writes: [target] }, (kernels, at) =>
      kernels.combine(0, target.length, alpha, at(source), beta, at(target)),
    );
  }
}
