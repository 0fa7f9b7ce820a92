// P A = L U with partial pivoting, over the values of a band that has room for fill. Rows and columns are first scaled
// to a largest entry near 1, so that neither units nor penalties steer the pivots.
import { chunks, runKernels } from "@ritzfem/kernels";
import type { BandMatrix } from "@ritzfem/storage";
import type { DenseLines } from "@ritzfem/storage/internal";
import { type Factored, LOST_PIVOT } from "./envelope-factor.ts";

const SCALING_PASSES = 4;

/** Ruiz's equilibration, by powers of two so that it rounds nothing. Returns the factors of the rows and columns. */
function equilibrate(values: Float64Array, { start, end, first }: DenseLines): Float64Array[] {
  const size = first.length;
  const totals = [0, 1].map(() => new Float64Array(size).fill(1));
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    const [rows, columns] = [new Float64Array(size), new Float64Array(size)];
    for (let j = 0; j < size; j++) {
      for (let p = start[j], i = first[j]; p < end[j]; p++, i++) {
        const entry = Math.abs(values[p]);
        if (entry > rows[i]) rows[i] = entry;
        if (entry > columns[j]) columns[j] = entry;
      }
    }
    for (const [side, largest] of [rows, columns].entries()) {
      for (let i = 0; i < size; i++) {
        largest[i] = largest[i] > 0 ? 2 ** -Math.round(Math.log2(largest[i]) / 2) : 1;
        totals[side][i] *= largest[i];
      }
    }
    for (let j = 0; j < size; j++)
      for (let p = start[j], i = first[j]; p < end[j]; p++, i++) values[p] *= rows[i] * columns[j];
  }
  return totals;
}

export function factorBand(matrix: BandMatrix): Factored {
  const { rowCount: size, kl, ku, leadingDimension } = matrix;
  const values = matrix.surrenderValues();
  const [rows, columns] = equilibrate(values, matrix.layout[0]);
  const [pivots, scales] = [new Int32Array(size), new Float64Array(size)];
  const scratchBytes = 128 * (kl + 32);
  let zeroPivot = runKernels({ writes: [values, pivots, scales], scratchBytes }, (kernels, at, arena) => {
    const work = arena.bytes(scratchBytes).fill(0).byteOffset;
    for (const [from, to] of chunks(size, (values.length * kl) / 8)) {
      const failed = kernels.factorBand(from, to, size, kl, ku, at(values), at(pivots), at(scales), work);
      if (failed >= 0) return failed;
    }
    return -1;
  });
  if (zeroPivot < 0)
    zeroPivot = scales.findIndex((scale, j) => Math.abs(values[j * leadingDimension + kl + ku]) <= LOST_PIVOT * scale);
  if (zeroPivot >= 0) return { zeroPivot };

  const ranges = chunks(size, values.length);
  const solve = (x: Float64Array): void =>
    runKernels({ reads: [values, pivots, rows, columns], writes: [x] }, (kernels, at) => {
      kernels.multiplyEntries(0, size, 1, at(rows), at(x), at(x));
      for (const [from, to] of ranges) kernels.forwardBand(from, to, size, kl, ku, at(values), at(pivots), at(x));
      for (const [from, to] of ranges.toReversed()) kernels.backwardBand(from, to, kl, ku, at(values), at(x));
      kernels.multiplyEntries(0, size, 1, at(columns), at(x), at(x));
    });
  return { solve };
}
