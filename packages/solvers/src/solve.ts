// Solves A x = b by the method asked for or a fitting one, and returns nothing that it has not checked.
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { withThreads } from "@ritzfem/kernels";
import type { AnyMatrix } from "@ritzfem/storage";
import { findAsymmetry, moduli } from "@ritzfem/storage/internal";
import { METHODS } from "./choices.ts";
import { CheckedSolver } from "./direct/checked.ts";
import { planFor } from "./direct/choose.ts";
import {
  ITERATION_KEYS,
  type IterationOptions,
  type IterationResult,
  iterate,
  KRYLOV_NAMES,
  type KrylovMethod,
  requireFit,
  signOfDiagonal,
  withMultigridImplied,
} from "./iterative/iterate.ts";
import { requireHeld } from "./null-space.ts";
import { defaultPreconditioner } from "./preconditioners/by-name.ts";
import { analysisOf } from "./sparse/plan.ts";
import { Equations, type LeftSide, System } from "./system.ts";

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

/** What a solver will be asked for. */
type Use = {
  readonly solves?: number;
  /** @internal Whether the matrix will stay as it is. */
  readonly constant?: boolean;
};

/** Multigrid solves in about the time of this many operations of a factorisation for each entry of the matrix. */
const MULTIGRID_COST = 2500;
/** A matrix of up to this many entries is analysed, and factored if that takes under `DIRECT_FLOPS` or beats multigrid. */
const ANALYSED_ENTRIES = 1.5e6;
const ANALYSED_ROWS = 50_000;
const DIRECT_FLOPS = 3e9;
/** The limits on analysing and factoring rise with the number of solves, up to this many. */
const MOST_SOLVES = 16;
/** Multigrid that has not converged by now is doing badly, and a factorisation that fits is tried in its place. */
const PATIENCE = 200;
const STOPPED = "is left, and it was told to stop";

/** A strategy for solving with one matrix. It keeps its factor or its preconditioner from the first call. */
type Strategy = ((system: System) => SolveResult) & {
  release?(): void;
  indefinite?(): boolean;
  /** Of a direct solve: whether it has given up its first way to factor, or is to. */
  course?: { retried: boolean };
};

/** How far the right-hand sides so far have driven a solver from its first choice. */
export interface Fallbacks {
  /** How many strategies have failed. */
  readonly dropped: number;
  readonly retried: boolean;
}

/** With `symmetric`, a matrix that stores both triangles is factored by one. */
function directly(equations: Equations, symmetric?: boolean): Strategy {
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

function isSparse(matrix: AnyMatrix): boolean {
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

function iteratively(method: KrylovMethod, options: IterationOptions): Strategy {
  const kept = {};
  return (system) => {
    const { converged, ...answer } = iterate(system, method, options, kept);
    if (!converged) throw notConverged(method, { converged, ...answer });
    const { preconditioner = defaultPreconditioner(system.equations, method) } = options;
    return { ...answer, method, preconditioner: typeof preconditioner === "object" ? "custom" : preconditioner };
  };
}

function seemsDefinite(equations: Equations): boolean {
  return equations.matrix !== undefined && signOfDiagonal(equations) !== 0 && !findAsymmetry(equations.matrix);
}

/** The strategies for a sparse system, the quickest first and the surest last. */
function sparseStrategies(
  equations: Equations,
  matrix: AnyMatrix,
  options: SolveOptions,
  { solves, constant }: Required<Use>,
): Strategy[] {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const by = (method: KrylovMethod, more: IterationOptions): Strategy => iteratively(method, { ...more, ...given });
  if (!seemsDefinite(equations)) {
    // An assembled matrix that stores both triangles is of an unsymmetric form, and its next values may show that.
    if ((matrix.mirrored || !matrix.hints || constant) && !findAsymmetry(matrix))
      return [directly(equations, true), by("minres", {})];
    const complete = moduli(equations.diagonal, equations.width).every((entry) => entry > 0);
    return [directly(equations, false), by("gmres", { preconditioner: complete ? "ilut" : "jacobi", restart: 60 })];
  }
  const direct = directly(equations, true);
  const entries = matrix.values.length;
  const patience = Math.min(solves, MOST_SOLVES);
  const small = entries <= ANALYSED_ENTRIES * Math.sqrt(patience) && matrix.rowCount <= ANALYSED_ROWS * patience;
  if (small && analysisOf(matrix).flops <= Math.max(DIRECT_FLOPS, MULTIGRID_COST * entries * Math.sqrt(patience)))
    return [direct];
  if (matrix.entryType === "complex") return [by("cg", { maxIterations: 10 * PATIENCE }), direct, by("cg", {})];
  return [
    by("cg", { preconditioner: "amg", maxIterations: PATIENCE }),
    direct,
    by("cg", { preconditioner: "amg", maxIterations: 25 * PATIENCE }),
    by("cg", { preconditioner: "ssor" }),
  ];
}

function strategiesFor(equations: Equations, options: SolveOptions, use: Required<Use>): Strategy[] {
  const { preconditioner, method } = options;
  const { matrix } = equations;
  if (method === "direct") return [directly(equations)];
  if (method) {
    requireFit(equations, method);
    return [iteratively(method, options)];
  }
  if (preconditioner || !matrix) {
    const symmetric = (typeof preconditioner !== "object" || preconditioner.symmetric) && seemsDefinite(equations);
    return [iteratively(symmetric ? "cg" : "gmres", options)];
  }
  return isSparse(matrix) ? sparseStrategies(equations, matrix, options, use) : [directly(equations)];
}

/** Drops the strategies that fail. A singular matrix, or a caller's wish to stop, ends the search: no other strategy would change that. */
function firstThatWorks(strategies: Strategy[], system: System): SolveResult {
  try {
    return strategies[0](system);
  } catch (error) {
    const curable = error instanceof SolveError && error.reason !== "singular" && !error.message.includes(STOPPED);
    if (!curable || strategies.length === 1) throw error;
    strategies.shift();
    return firstThatWorks(strategies, system);
  }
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
