// Sequential quadratic programming, with a line search on the ℓ₁ merit function and a second-order correction: Nocedal and
// Wright, Numerical Optimization (2006), chapter 18.
import { requireKnownKeys } from "@ritzfem/base";
import { addMatrices, CsrMatrix, DenseMatrix, type Matrix, multiplyMatrices } from "@ritzfem/storage";
import { dot, finiteVector, largestOf } from "@ritzfem/storage/internal";
import { type Evaluations, firstPoint, type NonlinearProgram, type Point } from "./program.ts";
import { limitsOf, type QuadraticProgram } from "./qp/problem.ts";
import { type QpResult, solveQp } from "./qp/solve.ts";

/** When to stop. */
export interface NlpOptions {
  /** The tolerance on the optimality conditions, relative to the size of their terms. The default is 1e-8. */
  readonly tolerance?: number;
  /** The default is 200. */
  readonly maxIterations?: number;
  readonly maxSeconds?: number;
  readonly onIteration?: (state: {
    readonly iteration: number;
    readonly x: Float64Array;
    readonly objective: number;
    readonly violation: number;
  }) => void;
}

/** Where a nonlinear program ended. Multipliers have the signs of `QpResult`'s. */
export interface NlpResult {
  /** `infeasible` means that no step from here lessens the violation, and `stalled` that none lessens the merit. */
  readonly status: "optimal" | "infeasible" | "stalled" | "iteration-limit" | "time-limit";
  readonly x: Float64Array;
  readonly objective: number;
  readonly multipliers: Float64Array;
  readonly boundMultipliers: Float64Array;
  readonly iterations: number;
  readonly evaluations: Evaluations;
}

type Range = readonly [Float64Array, Float64Array];
type Step = Pick<QpResult, "x" | "multipliers" | "boundMultipliers"> & { readonly active?: Int8Array };

const diagonalOf = (values: ArrayLike<number>): CsrMatrix => {
  const places = Int32Array.from(values, (_, at) => at);
  return CsrMatrix.fromTriplets(values.length, values.length, places, places, values);
};

const violationOf = (values: Float64Array, [lower, upper]: Range): number =>
  values.reduce((sum, value, row) => sum + Math.max(0, lower[row] - value, value - upper[row]), 0);

/** The subproblem with slacks that cost `price` each, for constraints whose tangents cannot all be met. */
function elastic(
  program: Required<QuadraticProgram> & { hessian: Matrix; constraints: CsrMatrix },
  price: number,
): Step | undefined {
  const { rowCount: m, columnCount: n } = program.constraints;
  const triplets = [0, 1].map((): number[][] => [[], [], []]);
  const put = (which: number, ...entry: number[]): unknown => triplets[which].map((list, k) => list.push(entry[k]));
  program.hessian.visit((i, j, value) => put(0, i, j, value));
  program.constraints.visit((i, j, value) => put(1, i, j, value));
  for (let slack = 0; slack < 2 * m; slack++) {
    put(0, n + slack, n + slack, 1e-6 * price);
    put(1, slack >> 1, n + slack, slack & 1 ? 1 : -1);
  }
  const padded = (values: ArrayLike<number> = [], value: number): number[] => [
    ...Array.from(values),
    ...Array(2 * m).fill(value),
  ];
  const [hessian, constraints] = [n + 2 * m, m].map((rows, which) =>
    CsrMatrix.fromTriplets(rows, n + 2 * m, triplets[which][0], triplets[which][1], triplets[which][2]),
  );
  const bounds = { lower: padded(program.bounds.lower, 0), upper: padded(program.bounds.upper, Infinity) };
  const { status, x, multipliers, boundMultipliers } = solveQp({
    ...program,
    hessian,
    constraints,
    gradient: padded(program.gradient, price),
    bounds,
  });
  return status === "optimal"
    ? { x: x.slice(0, n), multipliers, boundMultipliers: boundMultipliers.slice(0, n) }
    : undefined;
}

/**
 * A Hessian that is not convex is first stiffened along the rows that were last active, which changes nothing while they
 * stay so, and only then along its diagonal.
 */
function stepFrom(
  point: Point,
  values: Float64Array,
  given: Matrix,
  limits: Range,
  bounds: Range,
  active: Int8Array | undefined,
  price: number,
): Step | undefined {
  const { jacobian, x } = point;
  const less = (range: Range, by: Float64Array): Range =>
    [0, 1].map((side) => range[side].map((limit, at) => limit - by[at])) as never;
  const room = less(limits, values);
  const free = less(bounds, x);
  const size = given.norm("max") || largestOf(point.gradient) || 1;
  const activeIn = (range: Range, first: number): Float64Array[] => [
    range[0].map((_, at) => Number(Boolean(active?.[first + at]))),
    range[0].map((low, at) => (active?.[first + at] ? (active[first + at] < 0 ? low : range[1][at]) : 0)),
  ];
  for (let attempt = 0; attempt < 16; attempt++) {
    const stiffness = attempt === 0 ? 0 : 100 * size;
    const shift = attempt < 2 ? 0 : size * 10 ** (attempt - 7);
    const [rows, targets] = activeIn(room, 0);
    const [variables, places] = activeIn(free, values.length);
    const weights = rows.map(
      (on, row) =>
        on &&
        stiffness /
          (jacobian.values
            .subarray(jacobian.rowStart[row], jacobian.rowStart[row + 1])
            .reduce((sum, value) => sum + value * value, 0) || 1),
    );
    const added = (): Matrix =>
      addMatrices(
        multiplyMatrices(jacobian.transposed(), multiplyMatrices(diagonalOf(weights), jacobian)),
        diagonalOf(variables.map((on) => on * stiffness + shift)),
      );
    const pull = jacobian.multiply(
      weights.map((weight, row) => weight * targets[row]),
      undefined,
      { transpose: true },
    );
    const program = {
      hessian: attempt === 0 ? given : addMatrices(given, added()),
      gradient: point.gradient.map((value, at) => value - pull[at] - stiffness * places[at]),
      constraints: jacobian,
      lower: room[0],
      upper: room[1],
      bounds: { lower: free[0], upper: free[1] },
    };
    const result = solveQp(program, { active });
    const step =
      result.status === "optimal" ? result : result.status === "not-convex" ? undefined : elastic(program, price);
    // A step that the stiffening has turned uphill is no use.
    if (step && (attempt === 0 || violationOf(values, limits) > 0 || dot(point.gradient, step.x) <= 0)) return step;
    if (step) return stepFrom(point, values, given, limits, bounds, undefined, price);
  }
  return undefined;
}

/** Powell's damped BFGS update, which stays positive definite. */
function update(estimate: DenseMatrix, step: Float64Array, change: Float64Array, first: boolean): void {
  if (first && dot(step, change) > 0)
    for (let at = 0; at < step.length; at++) estimate.set(at, at, dot(step, change) / dot(step, step));
  const expected = estimate.multiply(step);
  const was = dot(step, expected);
  const found = dot(step, change);
  if (!(was > 0)) return;
  const fraction = found >= 0.2 * was ? 1 : (0.8 * was) / (was - found);
  const damped = change.map((value, at) => fraction * value + (1 - fraction) * expected[at]);
  estimate.rank1Update(-1 / was, expected);
  estimate.rank1Update(1 / dot(step, damped), damped);
}

/** Finds a local minimum of a smooth program. Every point that it tries is within the bounds. Check the `status`. */
export function solveNlp(program: NonlinearProgram, start: ArrayLike<number>, options: NlpOptions = {}): NlpResult {
  requireKnownKeys(options, ["tolerance", "maxIterations", "maxSeconds", "onIteration"]);
  const { tolerance = 1e-8, maxIterations = 200, maxSeconds = Infinity, onIteration } = options;
  const deadline = performance.now() + 1000 * maxSeconds;
  const size = start.length;
  const bounds = limitsOf(program.bounds ?? {}, size, "variable");
  const clamped = (x: Float64Array): Float64Array =>
    x.map((value, at) => Math.min(bounds[1][at], Math.max(bounds[0][at], value)));
  const evaluations = { objective: 0, gradient: 0, constraints: 0, jacobian: 0, hessian: 0 };
  let point = firstPoint(program, clamped(finiteVector("The start", start, size)), evaluations);
  const limits = limitsOf(program, point.constraints.length, "constraint");
  const firstSlope = largestOf(point.gradient);
  const estimate = program.hessian ? undefined : new DenseMatrix({ size, shape: "symmetric" });
  for (let at = 0; at < size; at++) estimate?.set(at, at, firstSlope / (largestOf(point.x) || 1) || 1);
  let step: Step = {
    x: point.x,
    multipliers: new Float64Array(limits[0].length),
    boundMultipliers: new Float64Array(size),
  };
  for (let iterations = 0, price = 0; ; iterations++) {
    const { objective, constraints, x, gradient, jacobian } = point;
    const end = (status: NlpResult["status"]): NlpResult => ({
      status,
      x,
      objective,
      multipliers: step.multipliers,
      boundMultipliers: step.boundMultipliers,
      iterations,
      evaluations,
    });
    const violation = violationOf(constraints, limits);
    onIteration?.({ iteration: iterations, x: x.slice(), objective, violation });
    const hessian = estimate ?? point.hessian(step.multipliers);
    const dear = 1e4 * Math.max(1, firstSlope, largestOf(gradient));
    const found = stepFrom(point, constraints, hessian, limits, bounds, step.active, dear);
    if (!found) return end("stalled");
    step = found;
    const { x: direction, multipliers, boundMultipliers } = step;
    const slope = point.slope(multipliers);
    const changes = jacobian.multiply(direction);
    const scale = Math.max(largestOf(gradient), 1e-3 * firstSlope, largestOf(boundMultipliers));
    const feasible = violation <= tolerance * Math.max(1, largestOf(constraints));
    const slackness = Math.abs(dot(multipliers, changes)) + Math.abs(dot(boundMultipliers, direction));
    const within = (fraction: number): boolean =>
      feasible &&
      largestOf(slope.map((value, at) => value + boundMultipliers[at])) <= fraction * scale &&
      slackness <= fraction * (Math.abs(objective) + scale * largestOf(x));
    if (within(tolerance)) return end("optimal");
    if (iterations >= maxIterations || performance.now() > deadline)
      return end(iterations >= maxIterations ? "iteration-limit" : "time-limit");
    const gain =
      violation -
      violationOf(
        changes.map((change, row) => change + constraints[row]),
        limits,
      );
    if (!feasible && gain <= 1e-7 * violation) return end("infeasible");
    const needed = Math.max(
      1.2 * largestOf(multipliers),
      gain > 0 && !feasible ? (2 * dot(gradient, direction)) / gain : 0,
    );
    price = Math.max(needed, (price + needed) / 2);
    const meritOf = (each: Point): number => each.objective + price * violationOf(each.constraints, limits);
    const merit = meritOf(point);
    const descent = Math.min(0, dot(gradient, direction) - price * gain);
    const moved = (by: Float64Array, fraction: number): Point =>
      point.at(clamped(x.map((value, at) => value + fraction * by[at])));
    const helps = (each: Point, fraction: number): boolean =>
      meritOf(each) <= merit + 1e-4 * fraction * descent + 1e-14 * Math.abs(merit);
    let next = moved(direction, 1);
    if (!helps(next, 1) && constraints.length > 0 && Number.isFinite(meritOf(next))) {
      const corrected = stepFrom(
        point,
        next.constraints.map((value, row) => value - changes[row]),
        hessian,
        limits,
        bounds,
        step.active,
        dear,
      );
      if (corrected?.x.some((value, at) => value !== direction[at])) next = moved(corrected.x, 1);
    }
    for (let fraction = 1; !helps(next, fraction) && fraction > 1e-12; ) {
      fraction *= 0.4;
      next = moved(direction, fraction);
    }
    // Rounding in the functions hides a gain that is the square of the gradient.
    if (next === point || !helps(next, 0)) return end(within(Math.sqrt(tolerance) / 10) ? "optimal" : "stalled");
    if (estimate)
      update(
        estimate,
        next.x.map((value, at) => value - x[at]),
        next.slope(multipliers).map((value, at) => value - slope[at]),
        iterations === 0,
      );
    point = next;
  }
}
