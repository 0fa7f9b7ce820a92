// Steps through time, with steps of one length or of lengths that adapt.
import { requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { describePoint } from "@ritzfem/dof/internal";
import { anywhere } from "../communicator.ts";
import type { Equations } from "../equations.ts";
import { fail, SCHEMES, type TimeSettings } from "../problem.ts";
import type { Context } from "../solution.ts";
import { rounded } from "../warnings.ts";
import { LoadHistory } from "./load-history.ts";
import { firstStep, SCHEME_TABLE, type Scheme, STORING_EULER } from "./schemes.ts";
import { algebraicDofs, type Step } from "./stages.ts";
import { errorOf, RINGING_STEPS, rings, stableStep, swingOfReactions } from "./step-checks.ts";

const MOST_STEPS = 1e7;
/** The time is counted in whole ticks, so that it does not drift. A step is the longest over a power of two. */
const TICKS_IN_STEP = 2 ** 24;
/** How often the stability limit is found anew, where it can change. */
const STABILITY_INTERVAL = 100;
const ALGEBRAIC_WEIGHT = 1e-6;
/** A solution that starts below this is at rest, and waits for its loads. */
const AT_REST = 1e-100;

/** A step, the tick at which it ends, and its length in ticks. */
interface Taken extends Step {
  readonly tick: number;
  readonly length: number;
}

/**
 * The largest value in a step, which its error is relative to. Multipliers are forces, and do not count. Another field with no
 * rate, such as a pressure, counts only enough to keep the rounding in a fluid at rest from shortening the steps.
 */
function sizeOf(equations: Equations, { values }: Step): number {
  const counted = values.slice();
  for (const dof of algebraicDofs(equations)) counted[dof] *= ALGEBRAIC_WEIGHT;
  for (const dof of equations.multipliers ?? []) counted[dof] = 0;
  return equations.largest(counted);
}

function schemeFor({ residual, multipliers }: Equations, { scheme: asked }: TimeSettings): Scheme {
  const order = Math.max(...residual.orders);
  const name = requireChoice("scheme", asked ?? (order === 2 ? "newmark" : "bdf2"), SCHEMES);
  const scheme = SCHEME_TABLE[name];
  if (scheme.order !== Math.max(1, order))
    fail(
      `The equations are of order ${order} in time, so the scheme cannot be ${name}. Choose from ${SCHEMES.filter((each) => SCHEME_TABLE[each].order !== scheme.order).join(", ")}.`,
    );
  const lagging = residual.space.fields.find((_, at) => residual.orders[at] < scheme.order);
  if (lagging && (scheme.explicit || (scheme.order === 2 && !multipliers)))
    fail(
      `The scheme ${name} needs ${scheme.order === 2 ? "dt(dt(…))" : "dt(…)"} of every field, and "${lagging.name}" lacks it.`,
    );
  // With no rate at all, each time is a steady state, which the middle of a step would miss.
  return order === 0 && scheme.damped ? SCHEME_TABLE.bdf2 : scheme;
}

/** An explicit scheme divides by the mass, which a region with no conductivity or no density lacks. */
function requireMass(
  { residual, constraints, problem }: Equations,
  { order }: Scheme,
  values: Float64Array,
  timeStep: number,
): void {
  const state = { values, previous: values, time: 0, timeStep };
  const masses = residual.jacobian(state, { weights: [0, Number(order === 1), Number(order === 2)] }).diagonal();
  const held = constraints.held();
  const massless = masses.findIndex((mass, dof) => mass === 0 && !held[dof]);
  if (massless < 0) return;
  const { field, position } = residual.space.locate(massless);
  fail(
    `The scheme ${problem.analysis?.time?.scheme} needs a rate in every equation, and that of "${field}" at ${describePoint(position)} has none. Take an implicit scheme.`,
  );
}

class Run {
  private readonly context: Context;
  private readonly equations: Equations;
  private readonly settings: TimeSettings;
  private readonly longest: number;
  private readonly lastTick: number;
  private readonly loads: LoadHistory;
  private scheme: Scheme;
  /** The latest steps, the newest first. */
  private past: Taken[];
  /** How many of those have not been passed on, and may yet be taken back. */
  private held = 0;
  /** Of the next step, in ticks. */
  private length: number;
  /** The largest value so far. */
  private scale: number;
  /** Whether any step's error has been estimated. The first steps stand or fall with the first that has an estimate. */
  private verified: boolean;
  /** Steps up to this tick are damped. */
  private dampedUntil = 0;
  /** Whether the run began at rest, and its loads have not yet come on. */
  private waiting = false;
  private taken = 0;
  private warned = false;

  constructor(context: Context, settings: TimeSettings, start: Float64Array, startRates: Float64Array) {
    const { equations } = context;
    const { end, step, tolerance } = settings;
    const count = Math.ceil(end / step - 1e-9);
    this.context = context;
    this.equations = equations;
    this.settings = settings;
    this.longest = end / count;
    this.lastTick = count * TICKS_IN_STEP;
    this.scheme = schemeFor(equations, settings);
    if (this.scheme.explicit && equations.residual.mass === "constant")
      requireMass(equations, this.scheme, start, this.longest);
    this.loads = new LoadHistory(equations, end, count);
    equations.solves = equations.residual.unsteadyJacobian ? 1 : equations.residual.linear ? count : 10;
    this.past = [{ ...firstStep(equations, this.scheme, start, startRates, this.longest), tick: 0, length: 0 }];
    this.length = tolerance ? TICKS_IN_STEP / 64 : TICKS_IN_STEP;
    this.scale = sizeOf(equations, this.past[0]);
    this.verified = !tolerance;
  }

  *steps(): Generator<Step> {
    yield this.past[0];
    while (this.past[0].tick < this.lastTick) {
      if (!this.attempt()) continue;
      const finished = this.past[0].tick === this.lastTick;
      const kept = finished ? 0 : this.verified ? this.lookahead : this.held;
      for (; this.held > kept; this.held--) yield this.past[this.held - 1];
    }
    if (this.scheme.order === 2 && !this.scheme.explicit) this.warnIfReactionsRing();
  }

  /** How many steps are held back, to be taken again with damping if the next one shows that they ring. */
  private get lookahead(): number {
    return this.scheme.damped ? RINGING_STEPS - 1 : 0;
  }

  /** Takes a step, or else makes ready to try again. */
  private attempt(): boolean {
    const { equations, settings, length, past } = this;
    const { tolerance, end } = settings;
    const tick = past[0].tick + length;
    const time = (tick / this.lastTick) * end;
    if (tolerance && length > 1 && this.loads.bend(past[0].time, time) > Math.min(0.25, Math.sqrt(tolerance))) {
      this.length /= 2;
      return false;
    }
    if (!tolerance) this.warnIfPassedOver(past[0].time, time);
    if (this.scheme.explicit) this.requireStable(tick === this.lastTick);
    const step = this.advance(tick <= this.dampedUntil);
    const next = step && { ...step, time, timeStep: (length / TICKS_IN_STEP) * this.longest, tick, length };
    const size = Math.max(this.scale, next ? sizeOf(equations, next) : 0);
    if (size > 1e150) throw this.failure("The solution grows without bound.");
    const { accuracy } = this.scheme;
    const estimated = next && tolerance && past.length > accuracy;
    // The tail of a pulse is no scale for an error.
    if (this.taken === 0) this.waiting = size < AT_REST;
    const waits = this.waiting && tolerance !== undefined && this.loads.departure(time) < 1e-3 * tolerance;
    const excess =
      estimated && !waits ? errorOf(equations, next, past.slice(0, accuracy + 1)) / (tolerance * size) || 0 : 0;
    if (!next || (excess > 1 && length > 1)) {
      const restarts = !this.verified && this.held > 0;
      if (restarts) this.takeBack(this.held);
      this.length = restarts ? Math.max(1, length / 8) : length / 2;
      return false;
    }
    this.past = [next, ...past].slice(0, this.scheme.order === 2 ? RINGING_STEPS + 1 : accuracy + 2 + this.lookahead);
    this.held++;
    if (this.scheme.damped && this.past[RINGING_STEPS]?.tick >= this.dampedUntil && rings(equations, this.past)) {
      this.dampedUntil = tick;
      this.takeBack(RINGING_STEPS);
      return false;
    }
    this.scale = size;
    this.waiting = waits;
    this.taken++;
    if (estimated) this.verified = true;
    const easy = this.verified && excess < 0.5 ** (accuracy + 2);
    if (easy && length < TICKS_IN_STEP && tick % (2 * length) === 0) this.length *= 2;
    return true;
  }

  private takeBack(count: number): void {
    this.length = this.past[count - 1].length;
    this.past = this.past.slice(count);
    this.held -= count;
  }

  /** Undefined if Newton's method fails and a shorter step may be tried. */
  private advance(damped: boolean): Step | undefined {
    const { scheme, length } = this;
    try {
      const advance = (damped && scheme.damped) || scheme.advance;
      return advance(this.context, this.past, (length / TICKS_IN_STEP) * this.longest);
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "no-convergence") throw error;
      if (length <= (this.settings.tolerance ? 1 : TICKS_IN_STEP / 64)) throw this.failure(error.message);
      return undefined;
    }
  }

  private failure(cause: string): SolveError {
    return new SolveError(
      "no-convergence",
      `In the step from t = ${Number(this.past[0].time.toPrecision(6))}: ${cause}`,
    );
  }

  private warnIfPassedOver(from: number, to: number): void {
    if (this.warned || !this.loads.passesOver(from, to)) return;
    this.warned = true;
    this.context.warnings.add(
      `The step from t = ${rounded(from)} to ${rounded(to)} passes over a peak of something that is given in time, and misses it. ` +
        'Shorten the step, or give a "tolerance" so that it adapts.',
      this.settings,
    );
  }

  /** Newmark's scheme never damps what is too fast for its step, and a support that jumps or has a kink starts that. */
  private warnIfReactionsRing(): void {
    const { equations, past } = this;
    const { constraints, supports } = equations;
    const moves = supports.moving || constraints.dofs.some((dof) => constraints.values[dof] !== 0);
    if (!anywhere(equations.residual.space.mesh, moves) || !(past[RINGING_STEPS]?.tick > 0)) return;
    const swing = swingOfReactions(equations, past);
    if (swing > 0.02)
      this.context.warnings.add(
        `The reactions swing from step to step by ${rounded(100 * swing, 2)}%, as a support has moved more suddenly than the step resolves. ` +
          "Move it smoothly, or shorten the step.",
        this.settings,
      );
  }

  private requireStable(isLast: boolean): void {
    const { equations, longest, past, taken } = this;
    const changes = !equations.residual.linear || equations.residual.unsteadyJacobian;
    if (taken > 0 && !(changes && (isLast || taken % STABILITY_INTERVAL === 0))) return;
    if (equations.storage && this.settings.scheme === "forward-euler" && !(taken > 0 && this.scheme.explicit?.lumped)) {
      const conserving = stableStep(equations, STORING_EULER, past[0], longest);
      this.scheme = longest <= conserving ? STORING_EULER : SCHEME_TABLE["forward-euler"];
      if (longest <= conserving) return;
      this.context.warnings.add(
        `With steps longer than ${rounded(conserving)}, forward-euler lumps the capacity, and may pass over a latent heat or a peak of it. ` +
          "Shorten the step, or take an implicit scheme.",
        this.settings,
      );
    }
    const limit = stableStep(equations, this.scheme, past[0], longest);
    if (longest > limit)
      fail(
        `The step ${rounded(longest)} is past the stability limit of ${limit.toPrecision(3)}. Shorten it, or take an implicit scheme.`,
      );
  }
}

/** The state at t = 0, then each step. */
export function march(
  context: Context,
  settings: TimeSettings,
  start: Float64Array,
  startRates: Float64Array,
): Generator<Step> {
  requireKnownKeys(settings, ["end", "step", "scheme", "tolerance", "frames"]);
  const { end, step, tolerance } = settings;
  if (!(end > 0 && step > 0 && end / step <= MOST_STEPS))
    fail(`The end and the step must be positive, and make at most ${MOST_STEPS} steps, but are ${end} and ${step}.`);
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1))
    fail(`The tolerance in time must be between 0 and 1, not ${tolerance}.`);
  return new Run(context, settings, start, startRates).steps();
}
