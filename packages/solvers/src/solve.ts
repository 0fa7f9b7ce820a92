// Solves A x = b by the method asked for or a fitting one, and returns nothing that it has not checked.
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { withThreads } from "@ritzfem/kernels";
import { METHODS } from "./choices.ts";
import { ITERATION_KEYS, withMultigridImplied } from "./iterative/iterate.ts";
import { requireHeld } from "./null-space.ts";
import type { Use } from "./selection.ts";
import { strategiesFor } from "./selection.ts";
import { solvesExpected } from "./sparse/mixed-precision.ts";
import type { SolveOptions, SolveRequest, SolveResult, Strategy } from "./strategies.ts";
import { isCurable, TooSlow } from "./strategies.ts";
import { Equations, type LeftSide, System } from "./system.ts";

/** How far the right-hand sides so far have driven a solver from its first choice. */
export interface Fallbacks {
  /** How many strategies have failed. */
  readonly dropped: number;
  readonly retried: boolean;
  /** How many solves a factor in single precision has served. */
  readonly served?: number;
  /** Whether a factor has proved quicker than iterating. That holds for the next values of the matrix too. */
  readonly slow: boolean;
}

/** Solves with one matrix, and keeps its factor or its preconditioner. */
export interface LinearSolver {
  /** It throws a `SolveError` unless it has an answer. */
  solve(b: ArrayLike<number>, request?: SolveRequest): SolveResult;
  /**
   * Call this when the matrix's values have changed. The new factor takes the place of the old one. If they have changed
   * `slightly`, as between the iterations of Newton's method, a preconditioner is kept for as long as that saves time.
   */
  update(options?: { readonly slightly?: boolean }): void;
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
  /** The strategy in use, how many have failed before it, and those that are left. */
  let course: { strategy: Strategy; dropped: number; rest: Iterator<Strategy> } | undefined;
  let slow = false;
  let nullSpaceChecked = false;
  const begin = (): NonNullable<typeof course> => {
    const rest = strategiesFor(equations, options, { solves, constant, slow })[Symbol.iterator]();
    const strategy: Strategy = rest.next().value;
    // A matrix on which an iteration has failed is seldom conditioned well enough for single precision.
    if (strategy.course && !slow) strategy.course.solves = solvesExpected(given);
    return { strategy, dropped: 0, rest };
  };
  /** Whether there was another strategy. */
  const drop = (): boolean => {
    const { dropped, rest } = course as NonNullable<typeof course>;
    const { value: strategy, done } = rest.next();
    if (!done) course = { strategy, dropped: dropped + 1, rest };
    return !done;
  };
  const firstThatWorks = (system: System, request: SolveRequest): SolveResult => {
    course ??= begin();
    try {
      return course.strategy(system, request);
    } catch (error) {
      if (error instanceof TooSlow && error.forFactor && !slow) {
        slow = true;
        course = undefined;
      } else if (!isCurable(error) || !drop()) throw error;
      return firstThatWorks(system, request);
    }
  };
  return {
    solve: (b, request = {}) =>
      withThreads(threads, () => {
        requireKnownKeys(request, ["tolerance", "initialGuess", "series"]);
        const system = new System(equations, b);
        if (!nullSpaceChecked && equations.matrix) requireHeld(equations.matrix, equations);
        nullSpaceChecked = true;
        try {
          return firstThatWorks(system, request);
        } catch (error) {
          // New values may have freed a motion, which says more than the row of a pivot.
          if (error instanceof SolveError && error.reason === "singular" && equations.matrix)
            requireHeld(equations.matrix, equations);
          throw error;
        }
      }),
    indefinite: () => course?.strategy.indefinite?.() ?? false,
    fallbacks() {
      const dropped = course?.dropped ?? 0;
      const retried = course?.strategy.course?.retried ?? false;
      const served = course?.strategy.course?.served || undefined;
      return dropped > 0 || retried || slow || served ? { dropped, retried, slow, served } : undefined;
    },
    startFrom: (fallbacks) =>
      withThreads(threads, () => {
        slow = fallbacks.slow ?? false;
        course = begin();
        while (course.dropped < fallbacks.dropped && drop());
        Object.assign(course.strategy.course ?? {}, { retried: fallbacks.retried, served: fallbacks.served ?? 0 });
      }),
    update(change = {}) {
      requireKnownKeys(change, ["slightly"]);
      equations = withThreads(threads, () => new Equations(operator));
      if (change.slightly && course?.dropped === 0 && course.strategy.age?.()) return;
      course?.strategy.release?.();
      // A factorisation finds a free motion by itself, and an iteration may not.
      nullSpaceChecked &&= course?.strategy.release !== undefined;
      course = undefined;
    },
  };
}

/** Solves, and says how. It throws a `SolveError` unless it has an answer. */
export function solveSystem(operator: LeftSide, b: ArrayLike<number>, options?: SolveOptions): SolveResult {
  return linearSolver(operator, { solves: 1, ...options }).solve(b);
}

/** The solution of A x = b. It throws a `SolveError` unless it has one. */
export function solve(operator: LeftSide, b: ArrayLike<number>, options?: SolveOptions): Float64Array {
  return solveSystem(operator, b, options).x;
}
