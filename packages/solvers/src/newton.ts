// Newton's method. A step is damped to lower the energy if there is one, and else by the natural monotonicity test, which
// does not depend on how the equations are scaled: Deuflhard, Newton Methods for Nonlinear Problems (2004).
import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import type { AnyMatrix } from "@ritzfem/storage";
import { requireLimits } from "./iterative/iterate.ts";
import { type LinearSolver, linearSolver } from "./solve.ts";
import type { SolveOptions } from "./strategies.ts";
import { euclidean } from "./system.ts";

/** When Newton's method stops. */
export interface NewtonOptions {
  /** The limit on the last correction, relative to the solution. The default is 1e-10. */
  readonly tolerance?: number;
  /** The default is 50. */
  readonly maxIterations?: number;
  /** The Jacobian is kept while each correction is below this fraction of the last. The default is 0.02. */
  readonly reuse?: number;
  readonly onIteration?: (iteration: number, correction: number) => void;
}

/** A solution, and the way to it. */
export interface NewtonResult {
  readonly x: Float64Array;
  /** The size of each correction, relative to that of the solution. */
  readonly corrections: number[];
}

export interface Linearization {
  /** Whether there is a Jacobian from before. */
  readonly ready: boolean;
  /** Whether the residual has kinks, as at a yield point, beyond which its Jacobian may be quite another. */
  readonly kinked?: boolean;
  /** The default of the option `reuse`, by what a new Jacobian costs. */
  reuse?(): number;
  /** The length of a vector, if that is not all here. */
  norm?(x: Float64Array): number;
  linearize(x: Float64Array): void;
  /**
   * The change that would zero the residual at x, by the last Jacobian. It need be no more accurate than Newton's method is
   * by now: `progress` is the last correction, relative to the solution. For one that only tests a step, it is 1; and for
   * one that must be exact, 0.
   */
  correction(x: Float64Array, progress: number): Float64Array;
  /** Whether the last correction made use of that. */
  wasLoose?(): boolean;
  /** If the residual is the gradient of an energy that a step from x may lower: the energy's slope along the step, at any point. */
  slopes?(x: Float64Array, step: Float64Array): ((point: Float64Array) => number) | undefined;
}

export const NEWTON_TOLERANCE = 1e-10;
const LEAST_DAMPING = 2 ** -10;
/** Corrections this small that no longer shrink are rounding. */
const ROUNDING = 1e-7;
/** Corrections this small have lost their digits. */
const UNDERFLOWING = 1e-280;

function diverged(cause: string, corrections: readonly number[]): SolveError {
  const history = corrections
    .slice(-8)
    .map((size) => size.toExponential(1))
    .join(", ");
  return new SolveError(
    "no-convergence",
    `Newton's method did not converge: ${cause}. The last corrections, relative to the solution, were ${history}. ` +
      "Try a better initial value, more load steps or a shorter time step, and check that a solution exists.",
  );
}

/** How far along a step the energy's slope has fallen to half, by bisection; or undefined if the step does not go down. */
function downhill(slopeAt: (fraction: number) => number): number | undefined {
  const first = slopeAt(0);
  for (let low = 0, high = 1, fraction = 1; first < 0 && high - low > 1e-9; fraction = (low + high) / 2) {
    const slope = slopeAt(fraction);
    if (slope <= -first / 2 && (fraction === 1 || slope >= first / 2)) return fraction;
    if (slope < 0) low = fraction;
    else high = fraction;
  }
  return undefined;
}

export function iterateNewton(problem: Linearization, start: Float64Array, options: NewtonOptions): NewtonResult {
  requireKnownKeys(options, ["tolerance", "maxIterations", "reuse", "onIteration"]);
  const { tolerance = NEWTON_TOLERANCE, maxIterations = 50, reuse, onIteration } = options;
  requireLimits(tolerance, maxIterations);
  const corrections: number[] = [];
  const { norm = euclidean } = problem;
  const moved = (from: Float64Array, factor: number, by: Float64Array): Float64Array =>
    from.map((value, at) => value + factor * by[at]);
  /** A trial point may lie where the residual has no value. */
  const tried = <T>(compute: (point: Float64Array) => T, point: Float64Array): T | undefined => {
    try {
      return compute(point);
    } catch (error) {
      if (error instanceof InputError || error instanceof SolveError) return undefined;
      throw error;
    }
  };
  let isExact = false;
  const trial = (point: Float64Array): Float64Array => problem.correction(point, isExact ? 0 : 1);
  const anew = (point: Float64Array): Float64Array => {
    try {
      problem.linearize(point);
      return problem.correction(point, isExact ? 0 : (corrections.at(-1) ?? 1));
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "singular" || corrections.length === 0) throw error;
      throw diverged("the Jacobian became singular", corrections);
    }
  };
  let x = start;
  let fresh = !problem.ready;
  let step = fresh ? anew(x) : problem.correction(x, 1);
  for (const least = norm(start); ; ) {
    const size = norm(step);
    const whole = moved(x, 1, step);
    const relative = size < UNDERFLOWING ? 0 : size / Math.max(least, norm(whole));
    corrections.push(relative);
    onIteration?.(corrections.length, relative);
    if (relative <= tolerance) return { x: whole, corrections };
    if (corrections.length > maxIterations) throw diverged(`${maxIterations} iterations were not enough`, corrections);
    const slopeAt = relative > ROUNDING ? problem.slopes?.(x, step) : undefined;
    const descent = slopeAt && downhill((fraction) => tried(slopeAt, moved(x, fraction, step)) ?? Number.NaN);
    let damping = descent ?? 1;
    let next = tried(trial, moved(x, damping, step));
    const contraction = (): number => (next ? norm(next) / size : Number.POSITIVE_INFINITY);
    const isDoubtful = fresh && !descent && !isExact && !(contraction() < 0.5);
    // What a loose solve has left out would pass for a step that fails, or for rounding.
    if (isDoubtful && problem.wasLoose?.()) {
      isExact = true;
      corrections.pop();
      step = problem.correction(x, 0);
      continue;
    }
    if (fresh && relative < ROUNDING && !(contraction() < 0.5)) return { x: whole, corrections };
    // Past a kink, a Jacobian that is far too stiff makes every step look almost useless.
    const gain = problem.kinked ? 1e-6 : 1 / 4;
    let crosses = false;
    while (fresh && !descent && !crosses && !(contraction() <= 1 - gain * damping)) {
      if (damping > LEAST_DAMPING) {
        damping /= 2;
        next = tried(trial, moved(x, damping, step));
      } else if (problem.kinked && next) crosses = true;
      else throw diverged("no step along the correction helps", corrections);
    }
    // On a kink itself, the shortest step reaches the Jacobian of its other side.
    if (descent || crosses || contraction() < 1) x = moved(x, damping, step);
    const done = contraction() * relative <= tolerance && damping === 1;
    fresh = !done && !(contraction() < (reuse ?? problem.reuse?.() ?? 0.02));
    step = fresh ? anew(x) : (next as Float64Array);
  }
}

/** The x at which a residual is zero, from `start`. It throws a `SolveError` unless it has one. */
export function solveNonlinear(
  problem: { residual(x: Float64Array): ArrayLike<number>; jacobian(x: Float64Array): AnyMatrix },
  start: ArrayLike<number>,
  { linear, ...options }: NewtonOptions & { readonly linear?: SolveOptions } = {},
): NewtonResult {
  let solver: LinearSolver;
  const linearization = {
    ready: false,
    linearize(x: Float64Array): void {
      solver = linearSolver(problem.jacobian(x), linear);
    },
    correction: (x: Float64Array): Float64Array => solver.solve(problem.residual(x)).x.map((value) => -value),
  };
  return iterateNewton(linearization, Float64Array.from(start), options);
}
