// What every direct method gives, and the test of whether its matrix is singular.
//
// A small pivot does not settle that. Rounding leaves a singular matrix of a million rows with a last pivot of 1e-10,
// and a stiff inclusion or a slender beam has a true one that is smaller. So a small pivot only starts inverse
// iteration, which finds how much the factors magnify an error of the size of their own rounding. Neither test changes
// when rows or columns are scaled.

/** Without a pivot this small beside its scale, a matrix is far from singular. */
const SUSPICIOUS_PIVOT = 1e-4;
const INVERSE_STEPS = 3;
/** With this magnification, no digit of a solution can be trusted. */
export const SINGULAR_MAGNIFICATION = 1 / (4 * Number.EPSILON);

/** Triangular factors, in their own numbering. */
export interface Factors {
  readonly kind: "lu" | "ldlt";
  /** The number in the factors of each unknown. */
  readonly newIndex: Int32Array;
  /** The step that had no pivot, or -1. If there is one, nothing below may be used. */
  readonly failedAt: number;
  /** The size of the numbers from which each pivot was computed. */
  readonly scales: Float64Array;
  pivot(step: number): number;
  /** x = A⁻¹ x */
  substitute(x: Float64Array): void;
  /** The size of the terms that the factors sum in each row of A z, given the sizes of z. */
  termSizes(sizes: Float64Array): Float64Array;
}

/** How near a matrix is to being singular. */
export interface Weakness {
  /** An estimate of the condition number under the best scaling, which is made only if it may be large. */
  readonly magnification: number;
  /** The unknown with the weakest pivot. */
  readonly index: number;
}

export function findWeakness(factors: Factors): Weakness {
  const { newIndex, failedAt, scales } = factors;
  if (failedAt >= 0) return { magnification: Number.POSITIVE_INFINITY, index: newIndex.indexOf(failedAt) };
  let weakest = 0;
  let smallest = 1;
  for (let step = 0; step < scales.length; step++) {
    const ratio = Math.abs(factors.pivot(step)) / scales[step];
    if (ratio < smallest) [weakest, smallest] = [step, ratio];
  }
  const index = newIndex.indexOf(weakest);
  if (smallest > SUSPICIOUS_PIVOT) return { magnification: 1 / smallest, index };
  // Each step keeps z[weakest] = 1, so the next value there is the magnification.
  let z: Float64Array = new Float64Array(scales.length);
  z[weakest] = 1;
  let magnification = 0;
  for (let step = 0; step < INVERSE_STEPS; step++) {
    const next = factors.termSizes(z.map(Math.abs));
    for (let i = 0; i < z.length; i++) if (z[i] < 0) next[i] = -next[i];
    factors.substitute(next);
    const growth = next[weakest];
    if (!Number.isFinite(growth)) return { magnification: Number.POSITIVE_INFINITY, index };
    if (growth === 0) break;
    magnification = Math.max(magnification, Math.abs(growth));
    for (let i = 0; i < z.length; i++) next[i] /= growth;
    z = next;
  }
  return { magnification, index };
}
