// Direct solves that are checked against the matrix, refined, and done again with pivoting if they fail without.
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import type { Matrix } from "@ritzfem/storage";
import { compress, requireSymmetric, toResult } from "@ritzfem/storage/internal";
import { MEANINGLESS } from "./conjugate-gradient.ts";
import { type Envelope, type Factorization, type FactorOptions, factorWith, needsPivoting } from "./factorize.ts";
import { failureAt, requireSquare, System } from "./system.ts";

const REFINEMENTS = 3;
const [GOOD_BACKWARD_ERROR, WORST_BACKWARD_ERROR] = [1e-15, 1e-12];

interface Answer {
  readonly x: Float64Array;
  readonly residual: number;
}

function refined(system: System, factor: Factorization): Answer {
  const x = factor.solve(system.load);
  for (let step = 0; ; step++) {
    const r = system.residualOf(x);
    const [residual, error] = [system.relative(r), system.backwardError(x, r)];
    if (error > GOOD_BACKWARD_ERROR && step < REFINEMENTS) {
      for (const [i, change] of factor.solve(r).entries()) x[i] += change;
      continue;
    }
    if (error <= WORST_BACKWARD_ERROR && residual <= MEANINGLESS) return { x, residual };
    const largest = x.reduce((best, value, i) => (Math.abs(value) > Math.abs(x[best]) ? i : best), 0);
    throw failureAt(
      system.matrix,
      "singular",
      "The matrix is singular to working precision: the solution blows up",
      largest,
    );
  }
}

/** Factors `matrix`. `entries` holds the same values, and outlives a factorisation in place. */
export function checkedSolver(
  matrix: Matrix,
  entries: Matrix,
  options: FactorOptions,
  envelope?: Envelope,
): (system: System) => Answer {
  let pivoting = needsPivoting(matrix, options);
  const withPivoting = (error: unknown): Factorization => {
    if (pivoting || options.kind || !(error instanceof SolveError) || error.reason !== "singular") throw error;
    pivoting = true;
    try {
      return factorWith(entries, true, {}, envelope);
    } catch (second) {
      throw second instanceof SolveError && second.reason === "too-large" ? error : second;
    }
  };
  let factor: Factorization;
  try {
    factor = factorWith(matrix, pivoting, options, envelope);
  } catch (error) {
    factor = withPivoting(error);
  }
  return (system) => {
    try {
      return refined(system, factor);
    } catch (error) {
      factor = withPivoting(error);
      return refined(system, factor);
    }
  };
}

/** Factors a matrix. CSR is first reordered into a skyline. Each solve is checked against a copy of the nonzeros. */
export function factorize(matrix: Matrix, options: FactorOptions = {}): Factorization {
  requireKnownKeys(options, ["kind", "inPlace"]);
  requireSquare(matrix);
  const { kind } = options;
  if (kind && requireChoice("factorisation", kind, ["lu", "ldlt", "cholesky"]) !== "lu")
    requireSymmetric(matrix, `"${kind}"`);
  if (!matrix.values.every(Number.isFinite)) throw new InputError("The matrix has an entry that is not finite.");
  matrix.origin?.requireHeld(matrix);
  const entries = compress(matrix);
  const solver = checkedSolver(matrix, entries, options);
  return {
    solve(b, x) {
      const result = toResult("The solution", x, entries.rowCount);
      result.set(solver(new System(entries, b)).x);
      return result;
    },
  };
}
