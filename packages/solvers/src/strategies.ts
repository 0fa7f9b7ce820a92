// The ways to solve with one matrix, each of which checks its answer.
import { SolveError } from "@ritzfem/base";
import type { AnyMatrix } from "@ritzfem/storage";
import { findAsymmetry } from "@ritzfem/storage/internal";
import type { METHODS } from "./choices.ts";
import { CheckedSolver } from "./direct/checked.ts";
import { planFor } from "./direct/choose.ts";
import {
  type IterationOptions,
  type IterationResult,
  iterate,
  KRYLOV_NAMES,
  type KrylovMethod,
} from "./iterative/iterate.ts";
import { defaultPreconditioner } from "./preconditioners/by-name.ts";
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
}

const STOPPED = "is left, and it was told to stop";

/** A strategy for solving with one matrix. It keeps its factor or its preconditioner from the first call. */
export type Strategy = ((system: System) => SolveResult) & {
  release?(): void;
  indefinite?(): boolean;
  /** Of a direct solve: whether it has given up its first way to factor, or is to. */
  course?: { retried: boolean };
};

/** With `symmetric`, a matrix that stores both triangles is factored by one. */
export function directly(equations: Equations, symmetric?: boolean): Strategy {
  let solver: CheckedSolver | undefined;
  const course = { retried: false };
  const strategy: Strategy = (system) => {
    const matrix = equations.entries("A direct solve");
    if (!solver && matrix.rowCount > 0) {
      const byOneTriangle = !matrix.mirrored && isSparse(matrix) && (symmetric ?? !findAsymmetry(matrix));
      const plan = planFor(matrix, matrix, byOneTriangle ? { kind: "ldlt" } : {});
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

export function iteratively(method: KrylovMethod, options: IterationOptions): Strategy {
  const kept = {};
  return (system) => {
    const { converged, ...answer } = iterate(system, method, options, kept);
    if (!converged) throw notConverged(method, { converged, ...answer });
    const { preconditioner = defaultPreconditioner(system.equations, method) } = options;
    return { ...answer, method, preconditioner: typeof preconditioner === "object" ? "custom" : preconditioner };
  };
}

/** Drops the strategies that fail. A singular matrix, or a caller's wish to stop, ends the search: no other strategy would change that. */
export function firstThatWorks(strategies: Strategy[], system: System): SolveResult {
  try {
    return strategies[0](system);
  } catch (error) {
    const curable = error instanceof SolveError && error.reason !== "singular" && !error.message.includes(STOPPED);
    if (!curable || strategies.length === 1) throw error;
    strategies.shift();
    return firstThatWorks(strategies, system);
  }
}
