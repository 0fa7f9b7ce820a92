// Solves A x = b by the method asked for or a fitting one, and returns nothing that it has not checked.

import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import { withThreads } from "@ritzfem/kernels";
import { METHODS } from "./choices.ts";
import { ITERATION_KEYS, withMultigridImplied } from "./iterative/iterate.ts";
import { requireHeld } from "./null-space.ts";
import type { Use } from "./selection.ts";
import { strategiesFor } from "./selection.ts";
import type { SolveOptions, SolveResult, Strategy } from "./strategies.ts";
import { firstThatWorks } from "./strategies.ts";
import { Equations, type LeftSide, System } from "./system.ts";

/** How far the right-hand sides so far have driven a solver from its first choice. */
export interface Fallbacks {
  /** How many strategies have failed. */
  readonly dropped: number;
  readonly retried: boolean;
}

/** Solves with one matrix, and keeps its factor or its preconditioner. */
export interface LinearSolver {
  /** It throws a `SolveError` unless it has an answer. */
  solve(b: ArrayLike<number>): SolveResult;
  /** Call this when the matrix's values have changed. The new factor takes the place of the old one. */
  update(): void;
  /** @internal Whether the last solve made a factor that shows a negative eigenvalue. Unsymmetric factors miss pairs of them. */
  indefinite?(): boolean;
  /** @internal Undefined while it has none. */
  fallbacks?(): Fallbacks | undefined;
  /** @internal Makes a new solver go on as one that had these. */
  startFrom?(fallbacks: Fallbacks): void;
}

/** A solver for many right-hand sides. `solves`, about how many there will be, helps to choose the method. */
export function linearSolver(operator: LeftSide, given: SolveOptions & Use = {}): LinearSolver {
  const { solves = 1, constant = false, ...asked } = given;
  requireKnownKeys(asked, ["method", ...ITERATION_KEYS]);
  const options = withMultigridImplied(asked);
  const { preconditioner, method, threads } = options;
  if (method) requireChoice("method", method, METHODS);
  if (method === "direct" && preconditioner && preconditioner !== "none")
    throw new InputError("A direct solve takes no preconditioner.");
  let equations = withThreads(threads, () => new Equations(operator));
  let strategies: Strategy[] | undefined;
  let nullSpaceChecked = false;
  let strategyCount = 0;
  const choose = (): Strategy[] => {
    const all = strategiesFor(equations, options, { solves, constant });
    strategyCount = all.length;
    return all;
  };
  return {
    solve: (b) =>
      withThreads(threads, () => {
        const system = new System(equations, b);
        if (!nullSpaceChecked && equations.matrix) requireHeld(equations.matrix, equations);
        nullSpaceChecked = true;
        strategies ??= choose();
        return firstThatWorks(strategies, system);
      }),
    indefinite: () => strategies?.[0].indefinite?.() ?? false,
    fallbacks() {
      const dropped = strategies ? strategyCount - strategies.length : 0;
      const retried = strategies?.[0].course?.retried ?? false;
      return dropped > 0 || retried ? { dropped, retried } : undefined;
    },
    startFrom({ dropped, retried }) {
      strategies = withThreads(threads, choose).slice(Math.min(dropped, strategyCount - 1));
      Object.assign(strategies[0].course ?? {}, { retried });
    },
    update() {
      strategies?.[0].release?.();
      // A factorisation finds a free motion by itself, and an iteration may not.
      nullSpaceChecked &&= strategies?.[0].release !== undefined;
      strategies = undefined;
      equations = withThreads(threads, () => new Equations(operator));
    },
  };
}

/** Solves, and says how. It throws a `SolveError` unless it has an answer. */
export function solveSystem(operator: LeftSide, b: ArrayLike<number>, options?: SolveOptions): SolveResult {
  return linearSolver(operator, options).solve(b);
}

/** The solution of A x = b. It throws a `SolveError` unless it has one. */
export function solve(operator: LeftSide, b: ArrayLike<number>, options?: SolveOptions): Float64Array {
  return solveSystem(operator, b, options).x;
}
