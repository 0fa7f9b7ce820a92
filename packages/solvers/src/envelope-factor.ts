// A = L D U, or L D Lᵀ, without pivoting, over the values of a skyline or a symmetric band.
import { chunks, runKernels } from "@ritzfem/kernels";
import type { Matrix } from "@ritzfem/storage";
import { type DenseLines, factorScratchBytes } from "@ritzfem/storage/internal";

/** A pivot counts as zero if it is this small beside the terms that were summed to make it. */
export const LOST_PIVOT = 1e-14;

/** Solves in place, unless the factorisation broke down at a row. */
export type Factored =
  { readonly solve: (x: Float64Array) => void; readonly firstNegative?: number } | { readonly zeroPivot: number };

export function factorEnvelope(matrix: Matrix): Factored {
  const size = matrix.rowCount;
  const [{ start: lower, first }, { start: upper } = { start: lower }] = matrix.layout as DenseLines[];
  const values = matrix.surrenderValues();
  const [inverses, scales] = [new Float64Array(size), new Float64Array(size)];
  const height = first.reduce((most, head, i) => Math.max(most, i - head), 0);
  const scratchBytes = factorScratchBytes(height);
  const structure = upper === lower ? [lower, first] : [lower, upper, first];
  let zeroPivot = runKernels(
    { reads: structure, writes: [values, inverses, scales], scratchBytes },
    (kernels, at, arena) => {
      const work = arena.take(scratchBytes);
      for (const [from, to] of chunks(size, (values.length * height) / 8)) {
        const failed = kernels.factorSkyline(
          from,
          to,
          at(values),
          at(lower),
          at(upper),
          at(first),
          at(inverses),
          at(scales),
          work,
        );
        if (failed >= 0) return failed;
      }
      return -1;
    },
  );
  if (zeroPivot < 0) zeroPivot = inverses.findIndex((inverse, i) => Math.abs(inverse) * scales[i] * LOST_PIVOT > 1);
  if (zeroPivot >= 0) return { zeroPivot };

  const ranges = chunks(size, values.length);
  const solve = (x: Float64Array): void =>
    runKernels({ reads: [values, inverses, ...structure], writes: [x] }, (kernels, at) => {
      for (const [from, to] of ranges) kernels.forwardSkyline(from, to, at(values), at(lower), at(first), at(x));
      kernels.multiplyEntries(0, size, 1, at(inverses), at(x), at(x));
      for (const [from, to] of ranges.toReversed())
        kernels.backwardSkyline(from, to, at(values), at(upper), at(first), at(x));
    });
  return { solve, firstNegative: inverses.findIndex((inverse) => inverse < 0) };
}
