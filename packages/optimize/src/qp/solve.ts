// The dual active-set method of Goldfarb and Idnani on a Schur complement: Bartlett and Biegler, Optim. Eng. 7 (2006). The
// point always minimises on the working set with multipliers of the right sign, and each added row raises the objective.
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { factorize } from "@ritzfem/solvers";
import type { CsrMatrix } from "@ritzfem/storage";
import { dot, largestOf, multiplyAbsolute } from "@ritzfem/storage/internal";
import { Kkt, type KktFactor } from "./kkt.ts";
import { type QuadraticProgram, type Rows, rowsOf } from "./problem.ts";

/** How a quadratic program ended. `not-convex` includes a Hessian that is only semidefinite. */
export type QpStatus = "optimal" | "infeasible" | "not-convex" | "iteration-limit" | "time-limit" | "inaccurate";

/** How to solve a quadratic program. */
export interface QpOptions {
  /** The `active` of an earlier result. What is wrong with it is repaired. */
  readonly active?: ArrayLike<number>;
  /** Which violated row to add: the `farthest` from the point, the default; the `most-violated` as given; or the `first`. */
  readonly rule?: "farthest" | "most-violated" | "first";
  /** Whether to try adding all violated rows at once, on a new KKT system. The default is true. */
  readonly leaps?: boolean;
  /** How far a row may be violated, relative to the size of its terms. The default is 1e-12. */
  readonly tolerance?: number;
  /** How far a multiplier of a guess may have the wrong sign, relative to the largest. The default is 1e-12. */
  readonly dualTolerance?: number;
  /** The size of the Schur complement at which a new KKT system is factored. The default is 75. */
  readonly maxSchurSize?: number;
  /** The most steps of iterative refinement in a solve. The default is 3. */
  readonly refinements?: number;
  /** The limit on single adds and drops. The default is 1000 plus 20 times the number of variables and constraints. */
  readonly maxIterations?: number;
  readonly maxSeconds?: number;
  /** Factors a KKT system. The default is our sparse LDLᵀ. */
  readonly factorize?: (matrix: CsrMatrix) => KktFactor;
}

/** Where a quadratic program ended. Only an `optimal` point meets the constraints. */
export interface QpResult {
  readonly status: QpStatus;
  readonly x: Float64Array;
  readonly objective: number;
  /** With these, hessian x + gradient + constraintsᵀ multipliers + boundMultipliers = 0. They are negative at a lower limit. */
  readonly multipliers: Float64Array;
  readonly boundMultipliers: Float64Array;
  /** For each constraint and then each variable: -1 at its lower limit, 1 at its upper one, and else 0. */
  readonly active: Int8Array;
  readonly adds: number;
  readonly drops: number;
  readonly factorizations: number;
}

const KEYS = [
  "active",
  "rule",
  "leaps",
  "tolerance",
  "dualTolerance",
  "maxSchurSize",
  "refinements",
  "maxIterations",
  "maxSeconds",
  "factorize",
];
/** A row depends on the working set if less than this fraction of it, and of its multipliers there, is left over. */
const DEPENDENT = 1e-12;
const SLOPPY = 1e-9;
const LEAST_LEAP = 8;
const LONG_LEAP = 30;

class Stop extends Error {}

class Search {
  readonly counts = { adds: 0, drops: 0, factorizations: 0 };
  x: Float64Array;
  y: Float64Array;
  kkt: Kkt | undefined;
  private readonly problem: Rows;
  private readonly options: Required<Omit<QpOptions, "active">>;
  private readonly deadline: number;
  private steps = 0;
  /** Dependent rows whose violation is only rounding. */
  private readonly excused = new Set<number>();

  constructor(problem: Rows, options: Search["options"]) {
    this.problem = problem;
    this.options = options;
    this.deadline = performance.now() + 1000 * options.maxSeconds;
    this.x = new Float64Array(problem.gradient.length);
    this.y = new Float64Array(problem.lower.length);
  }

  get objective(): number {
    const { hessian, gradient } = this.problem;
    return dot(this.x, hessian.multiply(this.x)) / 2 + dot(this.x, gradient);
  }

  private get system(): Kkt {
    return this.kkt as Kkt;
  }

  private isEquality(row: number): boolean {
    return this.problem.lower[row] === this.problem.upper[row];
  }

  /** Moves to the minimum on a working set, unless its KKT system cannot be factored. */
  private restart(sides: Int8Array, factor = this.options.factorize): boolean {
    if (performance.now() > this.deadline) throw new Stop("time-limit");
    const before = this.kkt;
    try {
      this.counts.factorizations++;
      this.kkt = new Kkt(this.problem, sides, factor);
      if (this.settle()) return true;
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason === "too-large") throw error;
    }
    this.kkt = before;
    return false;
  }

  private settle(): boolean {
    const { gradient, lower, upper } = this.problem;
    const { sides } = this.system;
    const targets = lower.map((low, row) => (sides[row] < 0 ? low : sides[row] > 0 ? upper[row] : 0));
    const { x, y, error } = this.system.solve([gradient.map((value) => -value), targets], this.options.refinements);
    if (error < SLOPPY) {
      this.x = x;
      this.y = y;
    }
    return error < SLOPPY;
  }

  private wrongSigns(): number[] {
    const { sides } = this.system;
    const floor = this.options.dualTolerance * largestOf(this.y);
    return [...sides.keys()].filter((row) => sides[row] * this.y[row] < -floor && !this.isEquality(row));
  }

  /** Drops the rows whose multipliers have the wrong sign, until none has. */
  private repair(): boolean {
    for (let wrong = this.wrongSigns(); wrong.length > 0; wrong = this.wrongSigns()) {
      const sides = this.system.sides.slice();
      for (const row of wrong) sides[row] = 0;
      this.counts.drops += wrong.length;
      if (!this.restart(sides)) return false;
    }
    return true;
  }

  /** Starts from the equalities. If they are dependent, they are added as they come to be violated. */
  private start(guess: ArrayLike<number> | undefined): boolean {
    const { lower, upper } = this.problem;
    const equalities = Int8Array.from(lower, (_, row) => -Number(this.isEquality(row)));
    const own = (matrix: CsrMatrix): KktFactor => {
      const given = this.options.factorize(matrix);
      return given.inertia ? given : { solve: (b) => given.solve(b), inertia: factorize(matrix).inertia };
    };
    if (!this.restart(equalities, own) && !this.restart(new Int8Array(lower.length), own)) return false;
    if (!guess) return true;
    const cold = this.system.sides.slice();
    const wanted = cold.map(
      (side, row) => side || (Number.isFinite(guess[row] < 0 ? lower[row] : upper[row]) ? Math.sign(guess[row]) : 0),
    );
    if (!this.restart(wanted)) {
      for (const row of [...wanted.keys()].filter((each) => wanted[each] !== cold[each]))
        if (this.directionFor(row, wanted[row]).independent) this.change(row, wanted[row]);
      if (!this.restart(this.system.sides)) return this.restart(cold);
    }
    return this.repair() || this.restart(cold);
  }

  /** Signed: positive above the upper limit. */
  private violations(): Float64Array {
    const { rows, lower, upper } = this.problem;
    const { x } = this;
    const { sides } = this.system;
    const sizes = multiplyAbsolute(rows, x.map(Math.abs));
    const floor = largestOf(x) / 100 + this.problem.leastSize;
    return rows.multiply(x).map((value, row) => {
      const excess = value > upper[row] ? value - upper[row] : value < lower[row] ? value - lower[row] : 0;
      return sides[row] || Math.abs(excess) <= this.options.tolerance * (sizes[row] + floor) || this.excused.has(row)
        ? 0
        : excess;
    });
  }

  /**
   * Adds every violated row at once, for some rounds, and then repairs the signs. That is kept only if the objective has
   * risen. Several rounds cross the flat stretches of an ill-conditioned problem, where early signs mislead.
   */
  private leap(first: Float64Array, rounds: number): boolean {
    const { kkt, x, y, objective } = this;
    const { adds, drops } = this.counts;
    let round = 0;
    for (let violations = first; round < rounds && violations.some(Boolean); round++, violations = this.violations()) {
      if (!this.restart(this.system.sides.map((side, row) => side || Math.sign(violations[row])))) break;
      this.counts.adds += violations.filter(Boolean).length;
    }
    if (round > 0 && this.repair() && this.objective > objective + 1e-12 * Math.abs(objective)) return true;
    Object.assign(this, { kkt, x, y });
    Object.assign(this.counts, { adds, drops });
    return false;
  }

  /** How the point and the multipliers change as that of a row grows. */
  private directionFor(
    row: number,
    side: number,
  ): { z: Float64Array; r: Float64Array; curvature: number; independent: boolean } {
    const { hessian, rows } = this.problem;
    const loads = new Float64Array(this.x.length);
    for (let p = rows.rowStart[row]; p < rows.rowStart[row + 1]; p++) loads[rows.columns[p]] = -side * rows.values[p];
    const solve = (): ReturnType<Kkt["solve"]> =>
      this.system.solve([loads, new Float64Array(this.y.length)], this.options.refinements);
    let { x: z, y: r, error } = solve();
    if (!(error < SLOPPY) && this.system.changes > 0) {
      this.refactor();
      ({ x: z, y: r } = solve());
    }
    const left = hessian.multiply(z);
    return { z, r, curvature: dot(z, left), independent: largestOf(left) > DEPENDENT * (1 + largestOf(r)) };
  }

  private refactor(): void {
    this.counts.factorizations++;
    this.kkt = new Kkt(this.problem, this.system.sides, this.options.factorize);
  }

  private change(row: number, side: number): void {
    if (++this.steps > this.options.maxIterations) throw new Stop("iteration-limit");
    if (performance.now() > this.deadline) throw new Stop("time-limit");
    if (this.system.changes >= this.options.maxSchurSize) this.refactor();
    this.system.set(row, side);
  }

  /** Raises a row's multiplier until the row holds, dropping those whose own reach zero. Returns false if nothing can. */
  private add(row: number, violation: number): boolean {
    const side = Math.sign(violation);
    for (let left = Math.abs(violation); ; ) {
      const { z, r, curvature, independent } = this.directionFor(row, side);
      const { x, y } = this;
      const { sides } = this.system;
      const floor = DEPENDENT * largestOf(r);
      let step = independent ? left / curvature : Number.POSITIVE_INFINITY;
      let blocking = -1;
      for (let other = 0; other < y.length; other++) {
        const reach = Math.max(0, -y[other] / r[other]);
        if (sides[other] * r[other] < -floor && reach < step && !this.isEquality(other)) {
          step = reach;
          blocking = other;
        }
      }
      const rounding =
        this.options.tolerance *
        (largestOf(x) + this.problem.leastSize) *
        r.reduce((sum, value) => sum + Math.abs(value), 1);
      if (!independent && y[row] === 0 && left <= rounding) return Boolean(this.excused.add(row));
      if (step === Number.POSITIVE_INFINITY) return false;
      for (let at = 0; independent && at < x.length; at++) x[at] += step * z[at];
      for (let other = 0; other < y.length; other++) y[other] += step * r[other];
      y[row] += side * step;
      this.change(blocking < 0 ? row : blocking, blocking < 0 ? side : 0);
      this.counts[blocking < 0 ? "adds" : "drops"]++;
      if (blocking < 0) return true;
      this.excused.clear();
      y[blocking] = 0;
      left -= independent ? step * curvature : 0;
    }
  }

  run(guess: ArrayLike<number> | undefined): QpStatus {
    if (!this.start(guess)) return "not-convex";
    const { rule, leaps } = this.options;
    const { lengths } = this.problem;
    // After a leap that fails, single steps are taken for twice as long as before.
    for (let settled = true, nextLeap = 0, pause = 16; ; ) {
      const violations = this.violations();
      let row = -1;
      let most = 0;
      let count = 0;
      for (const [at, excess] of violations.entries()) {
        const size =
          excess === 0 ? 0 : rule === "first" ? 1 : Math.abs(excess) * (rule === "farthest" ? 1 : lengths[at]);
        if (size > most) {
          row = at;
          most = size;
        }
        if (size > 0) count++;
      }
      if (row < 0 && settled) return "optimal";
      if (row < 0) {
        // The point has been updated many times, so it is worked out afresh before it is trusted.
        if (
          !(this.settle() || this.restart(this.system.sides)) ||
          !this.repair() ||
          ++this.steps > this.options.maxIterations
        )
          return "inaccurate";
        settled = true;
      } else if (leaps && count >= LEAST_LEAP && this.steps >= nextLeap) {
        if (!this.leap(violations, 1) && !this.leap(violations, LONG_LEAP)) {
          nextLeap = this.steps + pause;
          pause = 2 * pause;
        }
      } else if (this.add(row, violations[row])) settled = this.excused.has(row) && settled;
      else return "infeasible";
    }
  }
}

/** Minimises a strictly convex quadratic under linear constraints. Check the `status`. */
export function solveQp(program: QuadraticProgram, options: QpOptions = {}): QpResult {
  requireKnownKeys(options, KEYS);
  const problem = rowsOf(program);
  const total = problem.lower.length;
  const size = problem.gradient.length;
  const { active, ...given } = options;
  const defaults = {
    rule: "farthest",
    leaps: true,
    tolerance: 1e-12,
    dualTolerance: 1e-12,
    maxSchurSize: 75,
    refinements: 3,
    maxIterations: 1000 + 20 * total,
    maxSeconds: Infinity,
    factorize,
  } as const;
  const settings = {
    ...defaults,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
  requireChoice("rule", settings.rule, ["farthest", "most-violated", "first"]);
  const negative = Object.entries(settings).find(([, value]) => typeof value === "number" && !(value >= 0));
  if (negative) throw new InputError(`${negative[0]} must be 0 or more, not ${negative[1]}.`);
  if (active && active.length !== total)
    throw new InputError(
      `An active set needs ${total} entries, one for each constraint and variable, not ${active.length}.`,
    );
  const search = new Search(problem, settings);
  let status: QpStatus;
  try {
    status = search.run(active);
  } catch (error) {
    if (!(error instanceof Stop) && !(error instanceof SolveError && error.reason !== "too-large")) throw error;
    status = error instanceof Stop ? (error.message as QpStatus) : "inaccurate";
  }
  const y = search.y.map((value, row) => value / problem.lengths[row]);
  const { x, objective, counts, kkt } = search;
  return {
    status,
    x,
    objective,
    multipliers: y.slice(0, total - size),
    boundMultipliers: y.slice(total - size),
    active: kkt?.sides ?? new Int8Array(total),
    ...counts,
  };
}
