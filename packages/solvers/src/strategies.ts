// The ways to solve with one matrix, each of which checks its answer.

import { SolveError } from "@ritzfem/base";
import type { Backend } from "@ritzfem/kernels";
import type { AnyMatrix } from "@ritzfem/storage";
import { findAsymmetry, multiplyAbsolute } from "@ritzfem/storage/internal";
import type { METHODS } from "./choices.ts";
import { CheckedSolver } from "./direct/checked.ts";
import { planFor } from "./direct/choose.ts";
import type { Precision } from "./direct/factored.ts";
import { withHiddenRows } from "./iterative/hidden-rows.ts";
import type { Prepared } from "./iterative/iterate.ts";
import {
  DEFAULT_TOLERANCE,
  type IterationOptions,
  type IterationResult,
  iterate,
  KRYLOV_NAMES,
  type KrylovMethod,
  type Tuned,
} from "./iterative/iterate.ts";
import { defaultPreconditioner } from "./preconditioners/by-name.ts";
import type { Impatience } from "./progress.ts";
import { watcher } from "./progress.ts";
import type { Series } from "./series.ts";
import type { Demand } from "./sparse/mixed-precision.ts";
import type { Equations, System } from "./system.ts";

/** A direct solve, or a Krylov method. */
export type Method = (typeof METHODS)[number];

/** How to solve. With no `method`, one is chosen. */
export interface SolveOptions extends IterationOptions {
  readonly method?: Method;
}

/** An answer, and how it was reached. */
export interface SolveResult extends Pick<IterationResult, "x" | "iterations" | "residual"> {
  readonly method: Method;
  readonly preconditioner: string;
  readonly reason: "direct" | IterationResult["reason"];
  /** Of a direct solve: what did the dense arithmetic. */
  readonly backend?: Backend;
  /** Of a direct solve: that of its factor. The answer is refined to double precision either way. */
  readonly precision?: Precision;
}

const STOPPED = "is left, and it was told to stop";

/** What one solve may ask for, in place of the solver's options. A direct solve needs neither. */
export interface SolveRequest extends Pick<IterationOptions, "tolerance" | "initialGuess"> {
  /** @internal The earlier solves that this one is much like. */
  readonly series?: Series;
}

/** An iteration has been given up, as it would take longer than what comes next. */
export class TooSlow extends SolveError {
  /** Whether that is a factorisation. */
  readonly forFactor: boolean;

  constructor(forFactor: boolean) {
    super("no-convergence", "The iteration converges too slowly.");
    this.forFactor = forFactor;
  }
}

/** When an iteration gives way. */
export interface Patience {
  readonly impatience: Impatience;
  readonly forFactor?: boolean;
}

/** Making a preconditioner takes about as long as this many iterations with it. */
const SETUP_ITERATIONS = 20;
/** A solve of a series that iterates goes so far below its tolerance. The next may then need no iteration at all. */
const MARGIN = 0.1;
const SMALLEST_AIM = 1e-14;

/** A strategy for solving with one matrix. It keeps its factor or its preconditioner from the first call. */
export type Strategy = ((system: System, request: SolveRequest) => SolveResult) & {
  /** Asks it to keep its preconditioner for a matrix that has changed a little. It says whether it will. */
  age?(): boolean;
  release?(): void;
  indefinite?(): boolean;
  /** Of a direct solve: whether it has given up its first way to factor, or is to, and what is demanded of its factor. */
  course?: { retried: boolean } & Demand;
};

/** With `symmetric`, a matrix that stores both triangles is factored by one. */
export function directly(equations: Equations, symmetric?: boolean): Strategy {
  let solver: CheckedSolver | undefined;
  const course = { retried: false, solves: Number.POSITIVE_INFINITY, served: 0 };
  const strategy: Strategy = (system) => {
    const matrix = equations.entries("A direct solve");
    if (!solver && matrix.rowCount > 0) {
      const byOneTriangle = !matrix.mirrored && isSparse(matrix) && (symmetric ?? !findAsymmetry(matrix));
      const plan = planFor(matrix, matrix, byOneTriangle ? { kind: "ldlt" } : {}, course);
      solver = new CheckedSolver(course.retried && plan.second ? { first: plan.second } : plan);
    }
    const answer = solver?.solve(system);
    course.retried ||= solver?.retried ?? false;
    return {
      x: new Float64Array(),
      residual: 0,
      ...answer,
      method: "direct",
      preconditioner: "none",
      iterations: 0,
      reason: "direct",
      backend: solver?.factored.backend ?? "WebAssembly",
      precision: solver?.factored.precision ?? "float64",
    };
  };
  const indefinite = (): boolean => {
    const pivots = solver?.factored.pivots();
    return pivots !== undefined && (solver?.factored.hasInertia ? pivots.negative > 0 : pivots.re < 0);
  };
  return Object.assign(strategy, { release: () => solver?.factored.release?.(), indefinite, course });
}

export function isSparse(matrix: AnyMatrix): boolean {
  return matrix.layout[0]?.indices !== undefined;
}

function notConverged(method: KrylovMethod, { reason, iterations, residual }: IterationResult): SolveError {
  const name = KRYLOV_NAMES[method];
  if (reason === "not-definite") {
    const needed =
      method === "cg"
        ? "a definite matrix, and this one is indefinite or singular"
        : "a positive definite preconditioner, and this one is not";
    return new SolveError("not-positive-definite", `${name} needs ${needed}. Solve it directly.`);
  }
  const why = {
    stagnation: "no longer falls",
    breakdown: "is left, and the method has broken down",
    stopped: STOPPED,
  }[reason as string];
  const state = `after ${iterations} iterations the residual of ${residual.toExponential(1)} ${why ?? "is still too large"}`;
  return new SolveError(
    "no-convergence",
    `${name} did not converge: ${state}. ${why ? "Try another preconditioner" : "Allow more iterations"}, or solve directly.`,
  );
}

/** The iteration, with whether it was given up. */
function watched(
  system: System,
  method: KrylovMethod,
  options: Tuned,
  kept: Prepared,
  patience: Patience | undefined,
): IterationResult {
  if (!patience) return iterate(system, method, options, kept);
  const givesUp = watcher(options.tolerance ?? DEFAULT_TOLERANCE, patience.impatience);
  let gaveUp = false;
  const onIteration = (iteration: number, residual: number): unknown => {
    if (options.onIteration?.(iteration, residual) === "stop") return "stop";
    gaveUp = givesUp(residual);
    return gaveUp ? "stop" : undefined;
  };
  const result = iterate(system, method, { ...options, onIteration }, kept);
  if (gaveUp && !result.converged) throw new TooSlow(patience.forFactor ?? false);
  return result;
}

export function iteratively(method: KrylovMethod, given: Tuned, patience?: Patience): Strategy {
  let kept: Prepared = {};
  /** Whether the preconditioner is of an earlier matrix. */
  let isOld = false;
  /** The iterations and the digits that they gained while it was new, and how many iterations its age has cost since. */
  let account = { iterations: 0, digits: 0, lost: 0 };
  const expected = (digits: number): number => (digits * account.iterations) / account.digits;
  const digitsOf = ({ residual }: IterationResult): number => Math.max(0, -Math.log10(residual || 1e-16));

  const solve = (system: System, options: Tuned): IterationResult => {
    let wasted = 0;
    if (isOld) {
      const allowed = expected(-Math.log10(options.tolerance ?? DEFAULT_TOLERANCE)) + SETUP_ITERATIONS;
      const maxIterations = Math.min(Math.ceil(allowed), options.maxIterations ?? allowed + 1);
      const result = iterate(system, method, { ...options, maxIterations }, kept);
      account.lost += Math.max(0, result.iterations - expected(digitsOf(result)));
      if (result.converged || result.reason === "stopped") return result;
      wasted = result.iterations;
      kept = {};
      isOld = false;
      account = { iterations: 0, digits: 0, lost: 0 };
    }
    const result = watched(system, method, options, kept, patience);
    account.iterations += result.iterations;
    account.digits += digitsOf(result);
    return { ...result, iterations: wasted + result.iterations };
  };
  const strategy: Strategy = (system, { series, tolerance = given.tolerance, initialGuess }) => {
    const { equations, load } = system;
    const guess = series?.guess(equations, load) ?? initialGuess ?? given.initialGuess;
    const aim = series && Math.max(SMALLEST_AIM, MARGIN * (tolerance ?? DEFAULT_TOLERANCE));
    const first = solve(system, { ...given, tolerance, aim, initialGuess: guess });
    const { converged, ...answer } = withHiddenRows(system, first, tolerance ?? DEFAULT_TOLERANCE, (defect, gain) =>
      solve(defect, { ...given, tolerance: gain, initialGuess: undefined }),
    );
    if (!converged) throw notConverged(method, { converged, ...answer });
    series?.learn(equations, answer.x, answer.iterations > 0);
    const { preconditioner = defaultPreconditioner(equations, method) } = given;
    return { ...answer, method, preconditioner: typeof preconditioner === "object" ? "custom" : preconditioner };
  };
  const age = (): boolean => {
    isOld = kept.apply !== undefined && account.digits > 0 && account.lost < SETUP_ITERATIONS / 2;
    return isOld;
  };
  return Object.assign(strategy, { age });
}

/** Whether each field's own rows are solved. The norm of them all sees only the field with the largest units. */
function solvesEachField({ equations, load }: System, x: Float64Array, tolerance: number): boolean {
  const matrix = equations.entries("A solve");
  const { fields = [] } = matrix.hints ?? {};
  if (fields.length < 2) return true;
  const product = matrix.multiply(x);
  const terms = multiplyAbsolute(matrix, x.map(Math.abs));
  return fields.every(({ firstDof, components }) => {
    let left = 0;
    let scale = 0;
    for (const first of firstDof)
      for (let row = first; first >= 0 && row < first + components; row++) {
        left += (equations.weights[row] * (load[row] - product[row])) ** 2;
        scale += (equations.weights[row] * (Math.abs(load[row]) + terms[row])) ** 2;
      }
    return left <= tolerance ** 2 * scale;
  });
}

/** A strategy that nobody asked for. Whatever goes wrong with it, the next is tried. */
export function tentatively(strategy: Strategy, tolerance = DEFAULT_TOLERANCE): Strategy {
  const tentative: Strategy = (system, request) => {
    try {
      const result = strategy(system, request);
      if (solvesEachField(system, result.x, request.tolerance ?? tolerance)) return result;
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "singular") throw error;
    }
    throw new TooSlow(false);
  };
  return Object.assign(tentative, { age: strategy.age });
}

/** A singular matrix, or a caller's wish to stop, ends the search for a strategy: no other would change that. */
export function isCurable(error: unknown): boolean {
  return error instanceof SolveError && error.reason !== "singular" && !error.message.includes(STOPPED);
}
