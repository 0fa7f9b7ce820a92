// What the solvers for the lowest modes share.
import { InputError } from "@ritzfem/base";
import { dot } from "@ritzfem/storage/internal";

/** Eigenvalues in rising order, their vectors, which are orthonormal in M, and how they were found. */
export interface Modes {
  readonly values: Float64Array;
  readonly vectors: Float64Array[];
  readonly method: "lanczos" | "lobpcg";
  /** These three are those of LOBPCG. Lanczos's method gives `none` and zeros. */
  readonly preconditioner: string;
  readonly iterations: number;
  /** The largest ‖K x − λ M x‖ / (λ ‖M x‖). */
  readonly residual: number;
  /** Whether a count by inertia has shown that none was missed. */
  readonly inertia: boolean;
}

/** Checks the count against the diagonal of M, and returns how many rows have a mass. */
export function requireModeCount(count: number, masses: Float64Array): number {
  if (masses.some((mass) => !(mass >= 0))) throw new InputError("The mass matrix has a negative diagonal.");
  const moving = masses.reduce((sum, mass) => sum + Math.sign(mass), 0);
  if (!(Number.isInteger(count) && count > 0 && count <= moving))
    throw new InputError(`The number of modes must be from 1 to ${moving}, not ${count}.`);
  return moving;
}

/** Sorts vectors of unit mass by their Rayleigh quotients, and makes the largest entry of each positive. */
export function orderedModes(
  stiffness: { multiply(x: Float64Array, y: Float64Array): Float64Array },
  vectors: readonly Float64Array[],
): Pick<Modes, "values" | "vectors"> {
  const product = new Float64Array(vectors[0].length);
  const modes = vectors.map((x) => {
    let largest = 0;
    for (let row = 0; row < x.length; row++) if (Math.abs(x[row]) > Math.abs(largest) * (1 + 1e-6)) largest = x[row];
    if (largest < 0) for (let row = 0; row < x.length; row++) x[row] = -x[row];
    return { x, value: dot(x, stiffness.multiply(x, product)) };
  });
  modes.sort((a, b) => a.value - b.value);
  return { values: Float64Array.from(modes, ({ value }) => value), vectors: modes.map(({ x }) => x) };
}
