// One run of Lanczos's method on (K - σ B)⁻¹ B, whose eigenvalues are θ = 1 / (λ - σ). B is indefinite, so the inner product is
// that of K - σ B. Each vector is kept with the force that holds it, so no product with K is needed, which would lose digits.
import { tellTask } from "@ritzfem/base";
import { DenseMatrix } from "@ritzfem/storage";
import { addScaled, dot } from "@ritzfem/storage/internal";
import type { Factored } from "../direct/factored.ts";
import { symmetricEigen } from "./symmetric.ts";

/** A vector, and a force whose product with it is 1 and with the other directions 0. */
export interface Direction {
  readonly x: Float64Array;
  readonly force: Float64Array;
}

export interface RunSettings {
  /** Of K - σ B, which is positive definite apart from the locked directions. */
  readonly factored: Factored;
  /** The product with B. */
  soften(x: Float64Array): Float64Array;
  readonly locked: readonly Direction[];
  readonly start: Float64Array;
  /** How many of the largest θ are sought, and in at most how many steps. */
  readonly wanted: number;
  readonly steps: number;
}

/** A positive θ, the bound on its error, and its vector. */
export interface RitzPair {
  readonly value: number;
  readonly error: number;
  readonly converged: boolean;
  readonly x: Float64Array;
}

export interface Run {
  /** The largest first. */
  readonly pairs: readonly RitzPair[];
  /** The largest size of any θ. */
  readonly radius: number;
}

const TOLERANCE = 1e-9;
/** Beside a value so much larger in size, another is blurred by rounding. */
const BLURRED = 1e-6;
const EXHAUSTED = 1e-11;

function nextDirection(
  force: Float64Array,
  basis: readonly Direction[],
  { factored, locked }: RunSettings,
): Direction & { length: number } {
  for (const other of [...basis.slice(-2), ...locked, ...basis]) addScaled(force, -dot(other.x, force), other.force);
  const x = force.slice();
  factored.solve(x, 1, false);
  for (const other of locked) addScaled(x, -dot(other.force, x), other.x);
  const length = Math.sqrt(Math.max(0, dot(x, force)));
  for (let at = 0; at < x.length; at++) {
    x[at] /= length;
    force[at] /= length;
  }
  return { x, force, length };
}

export function bucklingRun(settings: RunSettings): Run {
  const { soften, start, wanted, steps } = settings;
  const basis: Direction[] = [];
  const diagonal: number[] = [];
  const offDiagonal: number[] = [];
  let next = nextDirection(soften(start), basis, settings);
  let scale = 0;
  for (let check = wanted + 4; next.length > 0; ) {
    basis.push(next);
    tellTask("Finding load factors", Math.min(0.95, basis.length / steps));
    const size = basis.length;
    const force = soften(next.x);
    diagonal.push(dot(force, next.x));
    next = nextDirection(force, basis, settings);
    scale = Math.max(scale, Math.abs(diagonal[size - 1]), next.length);
    const isExhausted = !(next.length > EXHAUSTED * scale);
    offDiagonal.push(isExhausted ? 0 : next.length);
    const isSpent = isExhausted || size >= steps;
    if (size < check && !isSpent) continue;
    check = Math.ceil(1.1 * check) + 2;
    const projected = new DenseMatrix({ size, shape: "symmetric" });
    for (let k = 0; k < size; k++) projected.set(k, k, diagonal[k]);
    for (let k = 1; k < size; k++) projected.set(k - 1, k, offDiagonal[k - 1]);
    const { values, vectors } = symmetricEigen(projected);
    const radius = Math.max(-values[0], values[size - 1]);
    const errorOf = (k: number): number => Math.abs(offDiagonal[size - 1] * vectors.get(size - 1, k));
    const hasConverged = (k: number): boolean => errorOf(k) <= TOLERANCE * values[k];
    const clear = [...values.keys()].filter((k) => values[k] > BLURRED * radius);
    const largest = clear.reverse().slice(0, wanted);
    if (!isSpent && !(largest.length === wanted && largest.every(hasConverged))) continue;
    const pairs = largest.map((k) => {
      const x = new Float64Array(start.length);
      for (const [j, direction] of basis.entries()) addScaled(x, vectors.get(j, k), direction.x);
      return { value: values[k], error: errorOf(k), converged: hasConverged(k), x };
    });
    return { pairs, radius };
  }
  return { pairs: [], radius: 0 };
}
