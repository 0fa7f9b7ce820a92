// One eigenpair, by the power method or by inverse iteration.
import { requireKnownKeys, SolveError } from "@ritzfem/base";
import {
  type AnyMatrix,
  addMatrices,
  type Complex,
  convert,
  createMatrix,
  type EntryType,
  type Matrix,
  type Scalar,
} from "@ritzfem/storage";
import { computedType, finiteVector, scaleVector } from "@ritzfem/storage/internal";
import { CheckedSolver } from "../direct/checked.ts";
import { planFor } from "../direct/choose.ts";
import type { Factored } from "../direct/factored.ts";
import { requireLimits } from "../iterative/iterate.ts";
import { Equations, euclidean, finiteNorm, type Operator } from "../system.ts";

/** When to stop looking for an eigenpair. */
export interface EigenIterationOptions {
  /** Stop at ‖A x − λ x‖ ≤ tolerance |λ|, or where rounding allows no less. The default is 1e-10. */
  readonly tolerance?: number;
  /** The default is 10,000. */
  readonly maxIterations?: number;
  readonly initialGuess?: ArrayLike<number>;
}

/** An eigenvalue, and its eigenvector of length 1. */
export interface Eigenpair<E extends EntryType = "float64"> {
  readonly value: Scalar<E>;
  readonly vector: Float64Array;
  readonly iterations: number;
  /** ‖A x − λ x‖ */
  readonly residual: number;
}

const KEYS = ["tolerance", "maxIterations", "initialGuess"];

/** `advance` turns the vector, whose product it is given too, into the next one. */
function iterate(
  equations: Equations,
  options: EigenIterationOptions,
  advance: (x: Float64Array, product: Float64Array) => void,
): Eigenpair<EntryType> {
  const { size, width, matrix } = equations;
  const { tolerance = 1e-10, maxIterations = 10_000, initialGuess } = options;
  requireLimits(tolerance, maxIterations);
  const rounding = matrix ? 16 * Number.EPSILON * finiteNorm(matrix) : 0;
  const x = initialGuess
    ? finiteVector("The initial guess", initialGuess, size, width).slice()
    : new Float64Array(width * size).map((_, i) => 0.5 + Math.sin(i * i + 1));
  const product = new Float64Array(x.length);
  let residual = Number.NaN;
  for (let iterations = 0; iterations <= maxIterations && euclidean(x) > 0; iterations++) {
    scaleVector(x, 1 / euclidean(x), 0);
    equations.multiply(x, product);
    let re = 0;
    let im = 0;
    for (let i = 0; i < x.length; i++) re += x[i] * product[i];
    for (let i = 0; i < x.length && width === 2; i += 2) im += x[i] * product[i + 1] - x[i + 1] * product[i];
    const miss = x.slice();
    scaleVector(miss, re, im);
    residual = euclidean(miss.map((value, i) => product[i] - value));
    if (residual <= Math.max(rounding, tolerance * Math.hypot(re, im)))
      return { value: width === 2 ? { re, im } : re, vector: x, iterations, residual };
    advance(x, product);
  }
  const cause = Number.isNaN(residual)
    ? "there is no vector but zero to start from"
    : `the residual is still ${residual.toExponential(1)}. Two eigenvalues may be equally dominant`;
  throw new SolveError("no-convergence", `No eigenpair was found in ${maxIterations} iterations: ${cause}.`);
}

/** The eigenvalue of the largest modulus. It throws a `SolveError` unless it converges. */
export function powerIteration<E extends EntryType = "float64">(
  operator: Matrix<E> | (Operator & { readonly entryType?: E }),
  options: EigenIterationOptions = {},
): Eigenpair<E> {
  requireKnownKeys(options, KEYS);
  return iterate(new Equations(operator), options, (x, product) => x.set(product)) as Eigenpair<E>;
}

/** The eigenvalue nearest to `shift`, which is 0 by default. It throws a `SolveError` unless it converges. */
export function inverseIteration<E extends EntryType>(
  matrix: Matrix<E>,
  options: EigenIterationOptions & { readonly shift?: Scalar<E> | number } = {},
): Eigenpair<E> {
  requireKnownKeys(options, [...KEYS, "shift"]);
  const equations = new Equations(matrix);
  const { re, im }: Complex = typeof options.shift === "object" ? options.shift : { re: options.shift ?? 0, im: 0 };
  const ones = createMatrix("diagonal", { size: equations.size, values: new Float64Array(equations.size).fill(1) });
  const identity: AnyMatrix = convert(ones, "csr", {
    entryType: computedType(matrix),
    shape: matrix.mirrored ? matrix.shape : "general",
  } as never);
  const factorAt = (nudge: number): Factored => {
    const shifted = addMatrices(matrix as AnyMatrix, identity, { beta: { re: -re - nudge, im: -im } });
    return new CheckedSolver(planFor(shifted, shifted, {})).factored;
  };
  // A shift that is an eigenvalue leaves nothing to factor, and one just beside it serves as well.
  const { factored } = new CheckedSolver({
    first: () => factorAt(0),
    second: () => factorAt(1e-10 * (finiteNorm(matrix) || 1)),
  });
  return iterate(equations, options, (x) => factored.solve(x, 1, false)) as Eigenpair<E>;
}
