// The lowest positive λ for which K + λ G is singular, where G is indefinite. The shift starts at 0, and moves up to the lowest
// factor that has not been found. By Sylvester's law of inertia, K + σ G gains a negative pivot for each factor below σ, which
// shows that none was missed, whatever their size and however many are negative.
import { SolveError } from "@ritzfem/base";
import type { Matrix } from "@ritzfem/storage";
import { addScaled, dot } from "@ritzfem/storage/internal";
import { CheckedSolver } from "../direct/checked.ts";
import { requireHeld } from "../null-space.ts";
import { randomBelow } from "../ordering/coarsen.ts";
import { analysisOf, planSparse } from "../sparse/plan.ts";
import { Equations, System } from "../system.ts";
import { bucklingRun, type Direction, type RitzPair } from "./buckling-run.ts";
import { bySymmetricRows, type Shifted, Shifts } from "./shifts.ts";

/** A load factor and its shape, of any length. */
export interface BucklingMode {
  readonly factor: number;
  readonly shape: Float64Array;
}

/** Factors beyond this multiple of the smallest in size, of either sign, are the rounding of G. */
const WIDEST_RANGE = 1e9;
/** The count is taken this fraction below the last factor, whose copies need not all be found. Rounding may call for more. */
const MARGINS = [1e-6, 3e-5, 1e-3];
const MOST_ROUNDS = 60;
const MOST_RETREATS = 20;

/** The search on one side of zero. Factors and shifts are positive here, and `sign` tells the side. */
class Search {
  private readonly found: (Direction & { readonly value: number })[] = [];
  private readonly shifts: Shifts;
  private readonly base: Shifted;
  private readonly sign: number;
  private readonly random = randomBelow(7);
  /** How many factors there are below each shift that has been tried. */
  private readonly counts = new Map<number, number>();
  private shifted: Shifted;
  /** The smallest size of a factor of either sign, or a little more. */
  private smallest = 0;

  constructor(shifts: Shifts, base: Shifted, sign: number) {
    this.shifts = shifts;
    this.base = base;
    this.sign = sign;
    this.shifted = base;
  }

  /** There are fewer than `count` if no more exist, and none if the lowest is beyond `limit`. */
  lowest(count: number, limit: number): BucklingMode[] {
    const { found } = this;
    let pending: readonly RitzPair[] = [];
    let wanted = count;
    let fruitless = 0;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const last = found[count - 1]?.value;
      const before = found.length;
      pending = this.run(wanted, pending, 3 * wanted + 30 + 10 * Math.min(round, 12));
      if (this.smallest === Number.POSITIVE_INFINITY) return [];
      const widest = WIDEST_RANGE * this.smallest;
      const estimate = found[0]?.value ?? this.shifted.shift + 1 / (pending[0]?.value ?? 0);
      if (estimate > limit && limit < widest && this.countBelow(limit) === 0) return [];
      const gained = found.length - before;
      const isStalled = gained < wanted;
      if (last !== undefined && found[count - 1].value === last) fruitless++;
      const margin = MARGINS[Math.min(fruitless, MARGINS.length - 1)];
      wanted = found.length < count ? count - found.length : Math.min(count, this.missing(count, margin));
      if (wanted <= 0 || (isStalled && pending.length === 0 && this.unfoundBelow(widest) <= 0))
        return found.slice(0, count).map(({ value, x }) => ({ factor: this.sign * value, shape: x }));
      if (isStalled && (pending.length > 0 || gained === 0)) this.approach(pending[0], widest);
    }
    throw new SolveError("no-convergence", `The lowest ${count} load factors could not all be found.`);
  }

  /** Locks the pairs that converge, and gives the others. It starts from those that the last run left. */
  private run(wanted: number, pending: readonly RitzPair[], steps: number): RitzPair[] {
    const { found, shifted, shifts, sign } = this;
    const soften = (x: Float64Array): Float64Array => shifts.mass.multiply(x, undefined, { alpha: -sign });
    const start = new Float64Array(shifts.mass.rowCount).map(() => this.random(2001) - 1000.5);
    const noise = Math.sqrt(dot(start, start));
    for (const { x } of pending) addScaled(start, (1e3 * noise) / Math.sqrt(dot(x, x)), x);
    const { pairs, radius } = bucklingRun({ factored: shifted.factored, soften, locked: found, start, wanted, steps });
    this.smallest ||= 1 / radius;
    const meaningful = pairs.filter(({ value }) => shifted.shift + 1 / value < WIDEST_RANGE * this.smallest);
    for (const { value, x } of meaningful.filter(({ converged }) => converged)) {
      const force = soften(x);
      const work = dot(force, x);
      found.push({ x, force: force.map((entry) => entry / work), value: shifted.shift + 1 / value });
    }
    found.sort((a, b) => a.value - b.value);
    return meaningful.filter(({ converged }) => !converged);
  }

  private factorAt(shift: number): Shifted {
    const indefinite = this.found.some(({ value }) => value < shift);
    const made = this.shifts.factorAt(-this.sign * shift, -this.sign * 1e-8 * shift, indefinite);
    this.counts.set(shift, made.below - this.base.below);
    return { ...made, shift: Math.abs(made.shift) };
  }

  private countBelow(shift: number): number {
    if (!this.counts.has(shift)) this.factorAt(shift).factored.release?.();
    return this.counts.get(shift) as number;
  }

  private unfoundBelow(shift: number): number {
    return this.countBelow(shift) - this.found.filter(({ value }) => value < shift).length;
  }

  /** How many factors below the `count`th have not been found. A count that was taken above it may show that without another. */
  private missing(count: number, margin: number): number {
    const bound = this.found[count - 1].value * (1 - margin);
    const isShown = [...this.counts.keys()].some((shift) => shift >= bound && this.unfoundBelow(shift) === 0);
    return isShown ? 0 : this.unfoundBelow(bound);
  }

  /** Moves the shift towards the lowest factor that has not been found, and never past it. */
  private approach(lead: RitzPair | undefined, widest: number): void {
    const { shift } = this.shifted;
    const guess = lead ? shift + 0.95 / (lead.value + lead.error) : 30 * Math.max(shift, this.smallest);
    let target = Math.min(guess, widest);
    for (let retreat = 0; retreat < MOST_RETREATS; retreat++) {
      const tried = this.factorAt(target);
      const isSafe = this.unfoundBelow(target) <= 0;
      const dropped = isSafe ? this.shifted : tried;
      if (dropped !== this.base) dropped.factored.release?.();
      if (isSafe) {
        this.shifted = tried;
        return;
      }
      target = shift + (target - shift) / 3;
    }
  }
}

/** A symmetric stiffness, factored once for its static solves and for its buckling factors. */
export class BucklingSolver {
  /** How many of its eigenvalues are negative. */
  readonly negative: number;
  private readonly stiffness: Matrix;
  private readonly equations: Equations;
  private readonly solver: CheckedSolver;

  constructor(stiffness: Matrix) {
    requireHeld(stiffness);
    this.stiffness = bySymmetricRows(stiffness);
    this.stiffness.hints = stiffness.hints;
    this.equations = new Equations(this.stiffness);
    this.solver = new CheckedSolver(planSparse(this.stiffness, this.stiffness, "ldlt", "symmetric"));
    this.negative = this.solver.factored.pivots().negative;
  }

  solve(load: Float64Array): Float64Array {
    return this.solver.solve(new System(this.equations, load)).x;
  }

  /**
   * The lowest positive factors, of which there may be fewer than `count`. If none is below `limit`, they are the negative ones
   * that are nearest to zero; and if none of those is within it either, there are none.
   */
  lowestFactors(stressStiffness: Matrix, count: number, limit: number): BucklingMode[] {
    const shifts = new Shifts(this.stiffness, stressStiffness, analysisOf(this.stiffness));
    const base = { factored: this.solver.factored, below: this.negative, shift: 0 };
    const positive = new Search(shifts, base, 1).lowest(count, limit);
    return positive.length > 0 ? positive : new Search(shifts, base, -1).lowest(count, limit);
  }
}
