// P R A = L U with partial pivoting, in the storage of a band with room for fill. The arithmetic is in the kernels'
// band-lu.ts. R scales each row to a 1-norm of about 1, by powers of two. Without it a penalised row would win
// pivots in its neighbours' columns, and its diagonal would swamp every row that it was subtracted from.
import { chunks, runKernels } from "@ritzfem/kernels";
import { BandMatrix } from "@ritzfem/storage";
import { factorScratchBytes } from "@ritzfem/storage/internal";
import type { Factors } from "./factors.ts";
import { copyEntries, forEachNonzero, requireFactorFits } from "./ordering.ts";
import type { MeasuredRows } from "./rows.ts";

/** The narrowest band that holds the nonzero entries under a numbering, with room for fill. */
export function copyToBand({ size, entries }: MeasuredRows, newIndex: Int32Array): BandMatrix {
  let [kl, ku] = [0, 0];
  forEachNonzero(entries, (i, j) => {
    kl = Math.max(kl, newIndex[i] - newIndex[j]);
    ku = Math.max(ku, newIndex[j] - newIndex[i]);
  });
  if (entries.symmetric) kl = ku = Math.max(kl, ku);
  requireFactorFits(size, size * (2 * kl + ku + 1), Math.max(kl, ku));
  const band = new BandMatrix(size, kl, ku, { roomForFill: true });
  copyEntries(entries, newIndex, band);
  return band;
}

/** Scales the rows of a band that holds the measured rows under a numbering. Returns the factors. */
function equilibrate(
  band: BandMatrix,
  { size, diagonal, offDiagonal }: MeasuredRows,
  newIndex: Int32Array,
): Float64Array {
  const factors = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const exponent = Math.round(Math.log2(Math.abs(diagonal[i]) + offDiagonal[i]));
    factors[newIndex[i]] = 2 ** -Math.max(-1022, Math.min(exponent, 1022));
  }
  const { values, layout } = band;
  const [{ start, end, first }] = layout;
  runKernels({ reads: [factors], writes: [values] }, (kernels, at) => {
    for (let j = 0; j < size; j++) {
      const column = at(values) + 8 * start[j];
      kernels.multiplyEntries(0, end[j] - start[j], 1, at(factors) + 8 * first[j], column, column);
    }
  });
  return factors;
}

export class BandFactors implements Factors {
  readonly kind = "lu";
  readonly newIndex: Int32Array;
  readonly failedAt: number;
  readonly scales: Float64Array;
  readonly #kl: number;
  readonly #ku: number;
  readonly #values: Float64Array;
  readonly #pivotRows: Int32Array;
  readonly #rowFactors: Float64Array;

  /** Takes over the values of a band that holds `rows` under the numbering. */
  constructor(band: BandMatrix, rows: MeasuredRows, newIndex: Int32Array) {
    const { rowCount: size, kl, ku, leadingDimension } = band;
    this.#rowFactors = equilibrate(band, rows, newIndex);
    const values = band.surrenderValues();
    for (let j = 0; j < size; j++) for (let k = 0; k < kl; k++) values[j * leadingDimension + k] = 0;
    const [pivotRows, scales] = [new Int32Array(size), new Float64Array(size)];
    const scratchBytes = factorScratchBytes(kl);
    this.failedAt = runKernels({ writes: [values, pivotRows, scales], scratchBytes }, (kernels, at, arena) => {
      const work = arena.bytes(scratchBytes).fill(0, 0, 4).byteOffset;
      for (const [from, to] of chunks(size, values.length * (1 + kl / 16))) {
        const failed = kernels.factorBand(from, to, size, kl, ku, at(values), at(pivotRows), at(scales), work);
        if (failed >= 0) return failed;
      }
      return -1;
    });
    this.newIndex = newIndex;
    this.scales = scales;
    this.#kl = kl;
    this.#ku = ku;
    this.#values = values;
    this.#pivotRows = pivotRows;
  }

  pivot(step: number): number {
    return this.#values[this.#columnOrigin(step) + step];
  }

  substitute(x: Float64Array): void {
    const [kl, ku, values, pivotRows, rowFactors] = [
      this.#kl,
      this.#ku,
      this.#values,
      this.#pivotRows,
      this.#rowFactors,
    ];
    const ranges = chunks(x.length, values.length);
    runKernels({ reads: [values, pivotRows, rowFactors], writes: [x] }, (kernels, at) => {
      for (const [from, to] of ranges) kernels.multiplyEntries(from, to, 1, at(rowFactors), at(x), at(x));
      for (const [from, to] of ranges)
        kernels.forwardBand(from, to, x.length, kl, ku, at(values), at(pivotRows), at(x));
      for (const [from, to] of ranges.reverse()) kernels.backwardBand(from, to, kl, ku, at(values), at(x));
    });
  }

  /** R⁻¹ Pᵀ |L| |U| sizes, with the largest term in place of each sum. */
  termSizes(sizes: Float64Array): Float64Array {
    const [kl, ku, values] = [this.#kl, this.#ku, this.#values];
    const terms = new Float64Array(sizes.length);
    const raise = (column: number, from: number, to: number, size: number): void => {
      if (size === 0) return;
      const origin = this.#columnOrigin(column);
      for (let i = from; i < to; i++) {
        const term = Math.abs(values[origin + i]) * size;
        if (term > terms[i]) terms[i] = term;
      }
    };
    for (let j = 0; j < sizes.length; j++) raise(j, Math.max(0, j - kl - ku), j + 1, sizes[j]);
    for (let j = sizes.length - 1; j >= 0; j--) {
      const own = terms[j];
      raise(j, j + 1, Math.min(j + kl + 1, sizes.length), own);
      terms[j] = terms[this.#pivotRows[j]];
      terms[this.#pivotRows[j]] = own;
    }
    return terms.map((term, i) => term / this.#rowFactors[i]);
  }

  #columnOrigin(column: number): number {
    return column * (2 * this.#kl + this.#ku) + this.#kl + this.#ku;
  }
}
