// A = L D U, or L D Lᵀ, without pivoting, in the storage of a skyline or of a symmetric band. The arithmetic is in
// the kernels' skyline-factor.ts.
import { chunks, runKernels } from "@ritzfem/kernels";
import type { BandMatrix, SkylineMatrix } from "@ritzfem/storage";
import { factorScratchBytes } from "@ritzfem/storage/internal";
import type { Factors } from "./factors.ts";

export class SkylineFactors implements Factors {
  readonly kind: "lu" | "ldlt";
  readonly newIndex: Int32Array;
  readonly failedAt: number;
  readonly scales: Float64Array;
  readonly #values: Float64Array;
  readonly #lower: Int32Array;
  readonly #upper: Int32Array;
  readonly #first: Int32Array;
  readonly #inverses: Float64Array;

  /** Takes over the matrix's values. */
  constructor(matrix: SkylineMatrix | BandMatrix, newIndex: Int32Array) {
    const { rowCount: size, layout, symmetric } = matrix;
    const values = matrix.surrenderValues();
    const { start: lower, first } = layout[0];
    const upper = symmetric ? lower : layout[1].start;
    const [inverses, scales] = [new Float64Array(size), new Float64Array(size)];
    let tallest = 0;
    for (let i = 0; i < size; i++) tallest = Math.max(tallest, i - first[i]);
    const scratchBytes = factorScratchBytes(tallest);
    const operands = { reads: [lower, upper, first], writes: [values, inverses, scales], scratchBytes };
    this.failedAt = runKernels(operands, (kernels, at, arena) => {
      const arrays = [at(values), at(lower), at(upper), at(first), at(inverses), at(scales)] as const;
      const work = arena.take(scratchBytes);
      for (const [from, to] of chunks(size, values.length * (1 + tallest / 16))) {
        const failed = kernels.factorSkyline(from, to, ...arrays, work);
        if (failed >= 0) return failed;
      }
      return -1;
    });
    this.kind = symmetric ? "ldlt" : "lu";
    this.newIndex = newIndex;
    this.scales = scales;
    this.#values = values;
    this.#lower = lower;
    this.#upper = upper;
    this.#first = first;
    this.#inverses = inverses;
  }

  /** The first step whose pivot does not have the given sign, or -1. */
  findPivotAgainst(sign: number): number {
    return this.#inverses.findIndex((inverse) => !(sign * inverse > 0));
  }

  pivot(step: number): number {
    return 1 / this.#inverses[step];
  }

  substitute(x: Float64Array): void {
    const [values, lower, upper, first] = [this.#values, this.#lower, this.#upper, this.#first];
    const inverses = this.#inverses;
    const ranges = chunks(x.length, values.length);
    runKernels({ reads: [values, lower, upper, first, inverses], writes: [x] }, (kernels, at) => {
      for (const [from, to] of ranges) kernels.forwardSkyline(from, to, at(values), at(lower), at(first), at(x));
      for (const [from, to] of ranges) kernels.multiplyEntries(from, to, 1, at(inverses), at(x), at(x));
      for (const [from, to] of ranges.reverse())
        kernels.backwardSkyline(from, to, at(values), at(upper), at(first), at(x));
    });
  }

  termSizes(sizes: Float64Array): Float64Array {
    return sizes.map((size, i) => size * this.scales[i]);
  }
}
