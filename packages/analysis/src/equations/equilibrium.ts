// Newton's method for one increment of a nonlinear body. An increment can be shortened, so it gives up early where the general
// method would go on damping. An iteration takes one residual, and a new Jacobian only where the last one no longer serves.

import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import { NEWTON_TOLERANCE, requireLimits } from "@ritzfem/solvers/internal";
import { dotOver, together } from "../communicator.ts";
import { combination } from "../vectors.ts";
import { Acceleration } from "./acceleration.ts";
import { closingAt, forcingOf, loadsIn } from "./correction.ts";
import type { Equations } from "./equations.ts";
import type { Metric } from "./metric.ts";
import type { Stage } from "./stage.ts";
import { Tangent } from "./tangent.ts";

/** From so many unknowns a Jacobian is costly, and the default tolerance is that of an engineer. */
const MANY_UNKNOWNS = 1e4;
const TOLERANCES = { inTime: 1e-8, costly: 1e-6 };
/** Corrections this small that no longer shrink are rounding. */
const ROUNDING = 1e-7;
/** At large displacement, a motion below this fraction of the model's size is lost in the rounding of I + grad(u). */
const LEAST_MOTION = 1e-6;
/** A line search ends where the slope of the energy has fallen to this fraction. */
const FLAT = 0.5;
const TIGHT_SOLVE = 1e-6;
const MOST_TRIALS = 16;
const MOST_ACCELERATED = 12;
/** A correction stalls unless it is below this fraction of one of the two before it. */
const PROGRESS = 0.8;
/** How many may stall. Nonlinear elements, as of contact, take some iterations to find which of them act. */
const PATIENCE = { smooth: 3, elements: 8 };
const RUNAWAY = 1e6;

/** Values, and what is out of balance at them. */
interface Iterate {
  readonly x: Float64Array;
  readonly loads: Float64Array;
}

/** A change of the values, and whether it comes from the Jacobian at its own start. */
interface Step {
  readonly change: Float64Array;
  readonly size: number;
  readonly isFresh: boolean;
}

export type OnIteration = ((iteration: number, correction: number) => void) | undefined;

function diverged(cause: string): SolveError {
  return new SolveError("no-convergence", `Newton's method did not converge: ${cause}.`);
}

/** Tells of corrections that do not shrink. */
export class Divergence {
  private readonly patience: number;
  private readonly sizes: number[] = [];
  private stalls = 0;

  constructor({ residual }: Equations) {
    this.patience = residual.elements?.linear === false ? PATIENCE.elements : PATIENCE.smooth;
  }

  /** `scale` is the size of the solution before the increment. */
  shows(size: number, scale: number): boolean {
    const { sizes } = this;
    if (sizes.length >= 2 && size > PROGRESS * Math.max(...sizes.slice(-2))) this.stalls++;
    sizes.push(size);
    return this.stalls >= this.patience || !(size <= RUNAWAY * (scale + sizes[0]));
  }
}

export class Equilibrium {
  /** The size of each correction, relative to the solution. */
  readonly corrections: number[] = [];
  private readonly equations: Equations;
  private readonly stage: Stage;
  private readonly metric: Metric;
  private readonly tangent: Tangent;
  private readonly isKept: boolean;
  private readonly isCostly: boolean;
  private readonly tolerance: number;
  private readonly maxIterations: number;
  /** The least size that a correction is measured against. */
  private readonly scale: number;
  /**
   * Whether a step that overshoots is tried in full. A thin body that turns is stretched by its step, and the next one takes that
   * back at once, where a line search would creep.
   */
  private isBold: boolean;
  private acceleration: Acceleration | undefined;
  /** The size of the last correction, before it was accelerated. */
  private plainSize = 0;
  private latest: Float64Array | undefined;
  /** Where the latest step began. */
  private from: Float64Array | undefined;
  /** Why the residual had no value at the latest point where it had none. */
  private trouble = "";

  constructor(equations: Equations, stage: Stage) {
    const { problem, traits, residual, jacobians, unknowns } = equations;
    const settings = problem.analysis?.newton ?? {};
    const hasInertia = stage.weights.length > 2;
    // A checkpoint could not make again a Jacobian that was taken with the earlier fields of another system.
    const kept = hasInertia && !equations.follows ? jacobians.last(stage) : undefined;
    this.equations = equations;
    this.stage = stage;
    this.metric = equations.metric;
    this.tangent = new Tangent(equations, stage.origin !== undefined, kept);
    this.isKept = kept !== undefined;
    this.isCostly = unknowns > MANY_UNKNOWNS;
    requireKnownKeys(settings, ["tolerance", "maxIterations", "reuse"]);
    const usual = hasInertia ? TOLERANCES.inTime : this.isCostly ? TOLERANCES.costly : NEWTON_TOLERANCE;
    this.tolerance = settings.tolerance ?? usual;
    this.maxIterations = settings.maxIterations ?? (this.isCostly ? 100 : 50);
    requireLimits(this.tolerance, this.maxIterations);
    const least = traits.largeDisplacement ? LEAST_MOTION * this.metric.extent * Math.sqrt(unknowns) : 0;
    this.scale = Math.max(least, this.metric.norm(stage.origin ?? stage.guess));
    this.isBold = traits.largeDisplacement === true || residual.elements?.linear === false;
  }

  /** Whether a first correction could be found. */
  get hasStarted(): boolean {
    return this.corrections.length > 0;
  }

  solve(onIteration?: OnIteration): Float64Array {
    try {
      return this.iterate(onIteration);
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "no-convergence") throw error;
      const { guess, origin } = this.stage;
      const latest = this.latest ?? (origin && combination(guess.length, [1, guess], [-1, origin]));
      const where = latest ? this.metric.describeLargest(latest) : "";
      const trouble = error.message.includes(this.trouble) ? "" : ` ${this.trouble}`;
      throw new SolveError(error.reason, error.message + where + trouble, error.index);
    }
  }

  private iterate(onIteration: OnIteration): Float64Array {
    const { equations, metric, corrections, tolerance } = this;
    const divergence = new Divergence(equations);
    let now = this.at(this.stage.guess);
    let step = this.isKept ? this.keptStep(now) : this.freshStep(now, 1);
    for (;;) {
      const whole = combination(equations.size, [1, now.x], [1, step.change]);
      const relative = step.size === 0 ? 0 : step.size / Math.max(this.scale, metric.norm(whole));
      this.latest = step.change;
      corrections.push(relative);
      onIteration?.(corrections.length, relative);
      if (relative <= tolerance) return whole;
      if (step.isFresh && divergence.shows(step.size, this.scale)) throw diverged("its corrections do not shrink");
      if (corrections.length > this.maxIterations) throw diverged(`${this.maxIterations} iterations were not enough`);

      const full = this.tried(whole);
      this.from = now.x;
      const slopeAt = relative > ROUNDING ? this.slopesAlong(step) : undefined;
      const first = slopeAt?.(now) ?? 0;
      // A tangent that takes the predicted stresses makes up for the stretch of a step, however much energy that has.
      const isForgiven = step.isFresh && equations.supports.lastStep !== undefined && !equations.residual.remembers;
      const overshoots = !full || (!isForgiven && first > 0 && (slopeAt?.(full) as number) < -FLAT * first);
      const onward =
        overshoots && full && this.isBold && step.isFresh ? this.boldStep(full, step, relative) : undefined;
      const next = overshoots && !onward ? this.search(now, step, full, slopeAt) : (full as Iterate);
      const isLast = next === full && !onward && !this.tangent.isDirect && this.isWithin(now, next, relative);
      if (isLast) return whole;
      const following = onward ?? this.stepAfter(next, next === full, relative);
      if (step.isFresh && relative < ROUNDING && following.size > step.size / 2) return whole;
      now = next;
      step = following;
    }
  }

  private at(x: Float64Array): Iterate {
    const { equations, stage } = this;
    return { x, loads: together(equations.residual.space.mesh, () => loadsIn(equations, stage, x)) };
  }

  /** A trial point may lie where the residual has no value. */
  private tried(x: Float64Array): Iterate | undefined {
    try {
      return this.at(x);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof SolveError)) throw error;
      this.trouble = this.equations.inversionIn(x) ?? (error instanceof InputError ? error.detail : error.message);
      return undefined;
    }
  }

  /** Only multigrid takes out smooth errors as fast as the residual falls. Any other loose solve would pass for a small correction. */
  private forcingAfter(last: number): number | undefined {
    const { equations } = this;
    const forcing = forcingOf(equations, last);
    return forcing && equations.solves.report.preconditioner !== "amg" ? Math.min(forcing, TIGHT_SOLVE) : forcing;
  }

  private keptStep({ x, loads }: Iterate, forcing = this.forcingAfter(1)): Step {
    const change = this.tangent.correction(this.stage, x, loads, forcing);
    this.plainSize = this.metric.norm(change);
    return { change, size: this.plainSize, isFresh: false };
  }

  /** `last` is the last correction, relative to the solution. */
  private freshStep(iterate: Iterate, last: number): Step {
    try {
      this.tangent.linearize(this.stage, iterate.x, this.from);
    } catch (error) {
      throw error instanceof InputError && this.hasStarted ? new SolveError("no-convergence", error.detail) : error;
    }
    const step = this.keptStep(iterate, this.forcingAfter(last));
    this.acceleration = this.isCostly ? new Acceleration(this.metric, iterate.x, step.change) : undefined;
    return { ...step, isFresh: true };
  }

  /** The next step, by the same factor if that still gains enough for what a new one would cost. */
  private stepAfter(next: Iterate, wasFull: boolean, relative: number): Step {
    const { tangent, acceleration, plainSize } = this;
    const isWorthTrying = tangent.isDirect ? wasFull || this.isCostly : false;
    if (!isWorthTrying || (acceleration?.count ?? 0) >= MOST_ACCELERATED) return this.freshStep(next, relative);
    const plain = this.keptStep(next);
    const contraction = plain.size / plainSize;
    if (wasFull && contraction < 0.5 && contraction * relative <= this.tolerance) return plain;
    if (!(contraction < this.reuse)) return this.freshStep(next, relative);
    if (!acceleration) return plain;
    const change = acceleration.stepFrom(next.x, plain.change);
    return { change, size: this.metric.norm(change), isFresh: false };
  }

  /** How much a correction must shrink for the factor to be kept. That of a solid in 3D costs dozens of solves. */
  private get reuse(): number {
    const { problem, residual } = this.equations;
    const given = problem.analysis?.newton?.reuse;
    if (given !== undefined) return given;
    if (this.isCostly) return residual.space.mesh.dimension === 3 ? 0.7 : 0.4;
    return this.stage.weights.length > 2 ? 0.1 : 0;
  }

  /** With an iterative solver, the fall of the residual stands in for a further solve, to tell that a step was the last. */
  private isWithin(before: Iterate, after: Iterate, relative: number): boolean {
    const { equations, metric, tolerance } = this;
    if (relative > Math.sqrt(tolerance)) return false;
    const sizeOf = ({ loads }: Iterate): number => {
      const free = equations.constraints.gather(loads.slice());
      for (const dof of equations.prescribed) free[dof] = 0;
      return metric.largestForce(free);
    };
    return sizeOf(after) * relative <= tolerance * sizeOf(before);
  }

  /** The work of what is out of balance along a step. It has no meaning while the prescribed values move. */
  private slopesAlong({ change }: Step): ((iterate: Iterate) => number) | undefined {
    const { equations } = this;
    const { residual, shared } = equations;
    if (equations.largest(equations.changes) > 1e-9 * equations.largest(change)) return undefined;
    // The forces of equations between DOFs do no work, but only along a path that bends with them.
    return ({ x, loads }) => {
      const free = closingAt(equations, this.stage, x)?.elimination.gather(loads.slice()) ?? loads;
      return dotOver(residual.space.mesh, shared, free, change);
    };
  }

  /** The step from the end of one that overshot, unless it would only go back. */
  private boldStep(full: Iterate, last: Step, relative: number): Step | undefined {
    const hasElements = this.equations.residual.elements?.linear === false;
    try {
      const step = this.freshStep(full, relative);
      const back = -this.metric.dot(step.change, last.change) / last.size ** 2;
      if (step.size < last.size && (hasElements || back < 0.3)) return step;
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
    }
    // The factor is now that of a point which is given up.
    this.plainSize = 0;
    return undefined;
  }

  /** A point along a step at which the energy is about least, or failing that, one at which the residual has a value. */
  private search(
    from: Iterate,
    step: Step,
    full: Iterate | undefined,
    slopeAt?: (iterate: Iterate) => number,
  ): Iterate {
    if (!slopeAt) throw diverged("the step of the prescribed values is too long");
    const first = slopeAt(from);
    let low = { fraction: 0, slope: first, iterate: from };
    let high = { fraction: 1, slope: full ? slopeAt(full) : Number.NaN };
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      const secant = low.slope / (low.slope - high.slope);
      const share = Number.isNaN(secant) ? 0.5 : Math.min(0.8, Math.max(low.fraction > 0 ? 0.3 : 0.1, secant));
      const fraction = low.fraction + share * (high.fraction - low.fraction);
      const iterate = this.tried(combination(from.x.length, [1, from.x], [fraction, step.change]));
      const slope = iterate ? slopeAt(iterate) : Number.NaN;
      if (iterate && (!(first > 0) || Math.abs(slope) <= FLAT * first)) return iterate;
      if (iterate && slope > 0 && Number.isNaN(high.slope)) return iterate;
      if (iterate && slope > 0) low = { fraction, slope, iterate };
      else high = { fraction, slope };
    }
    if (low.fraction > 0) return low.iterate;
    throw diverged("no step along the correction helps");
  }
}
