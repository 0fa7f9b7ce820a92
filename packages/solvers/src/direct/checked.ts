// Direct solves that are checked against the matrix, refined, and done again with pivoting if they fail without.
import { SolveError } from "@ritzfem/base";
import type { AnyMatrix } from "@ritzfem/storage";
import { moduli } from "@ritzfem/storage/internal";
import { euclidean, failureAt, MEANINGLESS, type System } from "../system.ts";
import type { Factored, Plan } from "./factored.ts";

const REFINEMENTS = 6;
const GOOD_BACKWARD_ERROR = 1e-15;
const WORST_BACKWARD_ERROR = 1e-12;
const WORST_CHANGE = 1e-9;

interface Answer {
  readonly x: Float64Array;
  readonly residual: number;
}

/**
 * Where rows have units of their own, the rounding in some may exceed the whole load of the others. The answer is then judged
 * by how much one more refinement would change it, which for a singular matrix is about as much as the answer itself.
 */
function isSettled(factored: Factored, x: Float64Array, residual: Float64Array, transpose: boolean): boolean {
  factored.solve(residual, 1, transpose);
  return euclidean(residual) <= WORST_CHANGE * euclidean(x);
}

/** The backward error, or a bound on it by the diagonal alone where that is good already. The bound saves a pass over the matrix. */
function backwardErrorOf(system: System, x: Float64Array, residual: Float64Array): number {
  const { equations, loadNorm } = system;
  if (equations.width === 1) {
    const terms = equations.diagonal.slice();
    for (let i = 0; i < x.length; i++) terms[i] *= x[i];
    const bound = equations.norm(residual) / (equations.norm(terms) + loadNorm);
    if (bound <= GOOD_BACKWARD_ERROR) return bound;
  }
  return system.backwardError(x, residual);
}

function refined(system: System, factored: Factored, transpose: boolean): Answer {
  const x = system.load.slice();
  factored.solve(x, 1, transpose);
  for (let step = 0, before = Number.POSITIVE_INFINITY; ; step++) {
    const r = system.residualOf(x);
    const residual = system.relative(r);
    const error = backwardErrorOf(system, x, r);
    if (error > GOOD_BACKWARD_ERROR && error < before / 2 && step < REFINEMENTS) {
      before = error;
      factored.solve(r, 1, transpose);
      for (let i = 0; i < x.length; i++) x[i] += r[i];
      continue;
    }
    if (error <= WORST_BACKWARD_ERROR && (residual <= MEANINGLESS || isSettled(factored, x, r, transpose)))
      return { x, residual };
    const largest = moduli(x, system.equations.width).reduce(
      (best, value, i, all) => (value > all[best] ? i : best),
      0,
    );
    throw failureAt(
      system.equations.matrix as AnyMatrix,
      "singular",
      "The matrix is singular to working precision: the solution blows up",
      largest,
    );
  }
}

/** Carries out a plan, and turns to its second way if the first finds the matrix singular. */
export class CheckedSolver {
  factored: Factored;
  /** Whether it has turned to the second way. */
  retried = false;
  #second: Plan["second"];

  constructor({ first, second }: Plan) {
    this.#second = second;
    try {
      this.factored = first();
    } catch (error) {
      this.factored = this.#retry(error);
    }
  }

  /** With `transpose`, the system must be that of the transpose. */
  solve(system: System, transpose = false): Answer {
    try {
      return refined(system, this.factored, transpose);
    } catch (error) {
      this.factored = this.#retry(error);
      return refined(system, this.factored, transpose);
    }
  }

  #retry(error: unknown): Factored {
    const second = this.#second;
    if (!second || !(error instanceof SolveError) || error.reason === "too-large") throw error;
    this.#second = undefined;
    this.retried = true;
    try {
      return second();
    } catch (later) {
      throw later instanceof SolveError && later.reason === "too-large" ? error : later;
    }
  }
}
