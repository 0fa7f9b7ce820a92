import { describePoint, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { anywhere } from "../communicator.ts";
import type { Equations } from "../equations/equations.ts";
import { NEEDS_IMPLICIT } from "../inequalities/inequalities.ts";
import { fail } from "../places.ts";
import { SCHEMES, type TimeSettings } from "../settings.ts";
import { previousAfter, slightlyUnloaded } from "../state.ts";
import { describePassing, LoadHistory } from "../time/load-history.ts";
import { hasMixedOrders, requireSmooth } from "../time/mixed-orders.ts";
import {
  firstState,
  forMixedOrders,
  isExplicit,
  masslessDof,
  SCHEME_TABLE,
  type Scheme,
  STORING_EULER,
} from "../time/schemes.ts";
import { algebraicDofs, type TimeState } from "../time/stages.ts";
import {
  errorOf,
  historyErrorOf,
  lumpingError,
  RINGING_STEPS,
  rings,
  stableStep,
  swingOfReactions,
} from "../time/step-checks.ts";
import { rounded } from "../warnings.ts";
import type { Attempt, Integrator, Schedule } from "./increments.ts";
import { ModalTransient } from "./modal-transient.ts";
import type { Incremental } from "./procedure.ts";
import { NEEDS_REAL } from "./procedure.ts";
import { QuasiStatic } from "./quasi-static.ts";
import type { Start } from "./ramp.ts";
import { solveSteady } from "./steady.ts";

const MOST_STEPS = 1e7;
/** How often the stability limit is found anew, where it can change. */
const STABILITY_INTERVAL = 100;
/** Of a body that deforms: the fewest steps between two such searches, and the change of the limit that is aimed at between them. */
const DEFORMING = { interval: 5, change: 0.02 };
/** An explicit run looks for an inside-out cell after so many steps. */
const INVERSION_INTERVAL = 10;
const ALGEBRAIC_WEIGHT = 1e-6;
/** A kind of physics that is below this fraction of another may be only its rounding. */
const SMALLEST_KIND = 1e-9;
/** A solution that starts below this is at rest, and waits for its loads. */
const AT_REST = 1e-100;

/**
 * The largest value in a step, which its error is relative to. Multipliers are forces, and do not count. Another field with no
 * rate, such as a pressure, counts only enough to keep the rounding in a fluid at rest from shortening the steps.
 */
function sizeOf(equations: Equations, { values }: TimeState, dofs?: readonly number[]): number {
  const algebraic = algebraicDofs(equations);
  if (algebraic.length === 0 && !equations.multipliers) return equations.largest(values, dofs);
  const counted = values.slice();
  for (const dof of algebraic) counted[dof] *= ALGEBRAIC_WEIGHT;
  for (const dof of equations.multipliers ?? []) counted[dof] = 0;
  return equations.largest(counted, dofs);
}

function schemeFor(equations: Equations, { scheme: asked }: TimeSettings, quasiStatic: boolean): Scheme {
  const { residual, multipliers, storage } = equations;
  const order = Math.max(...residual.orders);
  if (quasiStatic && asked !== undefined)
    equations.warnings.add(
      `The scheme ${asked} has no effect on a kind of physics that is steady at each time.`,
      equations.problem.analysis,
    );
  if (quasiStatic) return SCHEME_TABLE.bdf2;
  if (hasMixedOrders(equations)) requireSmooth(equations);
  if (residual.contacts && multipliers && order === 2)
    fail("Mixed elements cannot have both inertia and contact between bodies. Take another element.");
  if (asked === "hht" && (equations.inequalities || residual.contacts))
    fail("The scheme hht cannot have contact or bounds. Take newmark, which then damps what an impact excites.");
  if (hasMixedOrders(equations) && ["newmark", "hht"].includes(asked ?? "newmark"))
    return forMixedOrders(SCHEME_TABLE[asked ?? "newmark"]);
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
  if (residual.rotations && !scheme.atEnd)
    fail(
      `Finite rotations are compounded at the end of each step, which the scheme ${name} does not do. Take newmark, hht or central-difference.`,
    );
  if (residual.initialHistory && (!scheme.atEnd || (storage && scheme.accuracy > 1)))
    fail(
      `History variables are updated once in a step, at its end, which the scheme ${name} does not do${scheme.atEnd ? " beside a heat that is stored" : ""}. Take backward-euler${scheme.atEnd ? "" : " or bdf2"}.`,
    );
  // With no rate at all, each time is a steady state, which the middle of a step would miss.
  return order === 0 && scheme.damped ? SCHEME_TABLE.bdf2 : scheme;
}

/** An explicit scheme divides by the mass, which a region with no conductivity or no density lacks. */
function requireMass(equations: Equations, { order }: Scheme, values: Float64Array, timeStep: number): void {
  const { residual, problem } = equations;
  const massless = masslessDof(equations, order, values, timeStep);
  if (massless < 0) return;
  const { field, position } = residual.space.locate(massless);
  fail(
    `The scheme ${problem.analysis?.time?.scheme} needs a rate in every equation, and that of "${field}" at ${describePoint(position)} has none. Take an implicit scheme.`,
  );
}

function requireBelow(limit: number, step: number): void {
  if (step > limit)
    fail(
      `The step ${rounded(step)} is past the stability limit of ${limit.toPrecision(3)}. Shorten it, or take an implicit scheme.`,
    );
}

function failureAt(cause: string, reached: number): string {
  return `In the step from t = ${Number(reached.toPrecision(6))}: ${cause}`;
}

class Transient implements Integrator<TimeState> {
  readonly first: TimeState;
  readonly memory: number;
  readonly cutsBack = true;
  readonly ringing: Integrator<TimeState>["ringing"];
  readonly notes = {
    /** The largest value so far. */
    scale: 0,
    /** The same for each of several kinds of physics, whose units differ. */
    scales: [] as number[],
    /** Whether the run began at rest, and its loads have not yet come on. */
    waiting: false,
    taken: 0,
    warned: false,
    /** Whether forward Euler conserves what is stored. */
    conserving: false,
    /** Of a body that deforms: the stability limit, the longest step until it is next found, and after how many steps that is. */
    limit: 0,
    allowed: 0,
    due: 0,
    interval: DEFORMING.interval,
  };
  private readonly equations: Equations;
  private readonly settings: TimeSettings;
  private readonly longest: number;
  private readonly loads: LoadHistory;
  private readonly asked: Scheme;

  constructor(equations: Equations, start: Start, { end, count }: Schedule) {
    const { residual, problem, solves } = equations;
    const settings = problem.analysis?.time as TimeSettings;
    if (equations.complex) fail(NEEDS_REAL);
    if (equations.inequalities && isExplicit(settings)) fail(NEEDS_IMPLICIT);
    const scheme = schemeFor(equations, settings, start.quasiStatic);
    this.equations = equations;
    this.settings = settings;
    this.longest = end / count;
    this.asked = scheme;
    this.memory = scheme.order === 2 ? RINGING_STEPS + 1 : scheme.accuracy + 2;
    this.ringing = scheme.damped && { increments: RINGING_STEPS, isIn: (past) => rings(equations, past) };
    if (scheme.explicit && residual.mass === "constant")
      requireMass(equations, scheme, start.state.values, this.longest);
    this.loads = new LoadHistory(equations, end, count);
    // A system with no rates is in equilibrium with the others from the start.
    const settled = start.quasiStatic && !start.before ? solveSteady(equations, start) : start.state;
    solves.expected = residual.unsteadyJacobian ? 1 : residual.linear ? count : 10;
    residual.expect(count);
    equations.jacobians.clear();
    this.first = { ...firstState(equations, scheme, settled, this.longest), beforeJump: settled.values };
    this.notes.scale = sizeOf(equations, this.first);
    this.notes.scales = this.scalesWith(this.first);
  }

  private scalesWith(state: TimeState): number[] {
    const { equations, notes } = this;
    return equations.kinds.map((dofs, at) => Math.max(notes.scales[at] ?? 0, sizeOf(equations, state, dofs)));
  }

  /** The error of a step. That of each of several kinds is magnified by how much smaller than `size` the kind is. */
  private errorIn(next: TimeState, past: readonly TimeState[], size: number): number {
    const { equations } = this;
    if (equations.kinds.length === 0) return errorOf(equations, next, past);
    const scales = this.scalesWith(next).map((scale) => Math.max(scale, SMALLEST_KIND * size));
    return Math.max(...equations.kinds.map((dofs, at) => (errorOf(equations, next, past, dofs) * size) / scales[at]));
  }

  private get scheme(): Scheme {
    return this.notes.conserving ? STORING_EULER : this.asked;
  }

  admits(past: readonly TimeState[], { from, to, length, isLast, isShortest }: Attempt): boolean {
    const { tolerance } = this.settings;
    if (tolerance && !isShortest && this.loads.bend(from, to) > Math.min(0.25, Math.sqrt(tolerance))) return false;
    if (!tolerance) this.warnIfPassedOver(from, to);
    if (this.scheme.explicit && this.equations.traits.incremental) return this.isStable(past[0], length, isShortest);
    if (this.scheme.explicit) this.requireStable(past[0], isLast);
    return true;
  }

  advance(past: readonly TimeState[], { to, length, damped, isLast }: Attempt): TimeState {
    const { equations, scheme } = this;
    const advance = (damped && scheme.damped) || scheme.advance;
    const next = { ...advance(equations, past, length), time: to, timeStep: length };
    const [last] = past;
    if (scheme.explicit && (isLast || this.notes.taken % INVERSION_INTERVAL === 0))
      equations.requireUpright(next.values);
    if (!last.advanced) return next;
    const state = { ...next, history: last.advanced, previous: previousAfter(last) };
    return { ...state, advanced: equations.residual.advance(state) };
  }

  judge(next: TimeState, past: readonly TimeState[], attempt: Attempt): { excess: number; easy: boolean } | undefined {
    const { equations, settings, notes } = this;
    const { tolerance } = settings;
    const { accuracy } = this.scheme;
    const size = Math.max(notes.scale, sizeOf(equations, next));
    if (size > 1e150)
      throw new SolveError("no-convergence", failureAt("The solution grows without bound.", attempt.from));
    if (notes.taken === 0) notes.waiting = size < AT_REST;
    if (!tolerance || past.length <= accuracy) return undefined;
    const error = this.waits(attempt) ? 0 : this.errorIn(next, past.slice(0, accuracy + 1), size);
    const excess = error / (tolerance * size) || 0;
    const ofHistory = equations.residual.remembers ? historyErrorOf(equations, next, past) : { error: 0, size: 0 };
    const historyExcess = ofHistory.error / (tolerance * ofHistory.size) || 0;
    return { excess: Math.max(excess, historyExcess), easy: excess < 0.5 ** (accuracy + 2) && historyExcess < 1 / 8 };
  }

  accept(next: TimeState, attempt: Attempt): void {
    const { notes } = this;
    notes.scale = Math.max(notes.scale, sizeOf(this.equations, next));
    notes.scales = this.scalesWith(next);
    notes.waiting = this.waits(attempt);
    notes.taken++;
  }

  finish(past: readonly TimeState[]): void {
    if (this.scheme.explicit?.lumped) this.warnOfLumping(past[0]);
    this.warnOfSwinging(past);
  }

  private warnOfLumping(last: TimeState): void {
    const error = lumpingError(this.equations, this.scheme, this.first, last);
    if (error > 0.1)
      this.equations.warnings.add(
        `The scheme ${this.settings.scheme} lumps the mass, which on these cells puts the solution off by about ${rounded(100 * error, 2)}%. ` +
          "Take order 1, a finer mesh or another scheme.",
        this.settings,
      );
  }

  /** Newmark's scheme never damps what is too fast for its step, and a support that jumps or has a kink starts that. */
  private warnOfSwinging(past: readonly TimeState[]): void {
    const { equations, scheme } = this;
    const { constraints, supports } = equations;
    if (scheme.order !== 2 || scheme.explicit) return;
    const moves = supports.moving || constraints.dofs.some((dof) => constraints.values[dof] !== 0);
    if (!anywhere(equations.residual.space.mesh, moves) || !(past[RINGING_STEPS]?.time > 0)) return;
    const swing = swingOfReactions(equations, past);
    if (swing > 0.02)
      equations.warnings.add(
        `The reactions swing from step to step by ${rounded(100 * swing, 2)}%, as a support has moved more suddenly than the step resolves. ` +
          "Move it smoothly, or shorten the step.",
        this.settings,
      );
  }

  /** The tail of a pulse is no scale for an error. A system that follows another cannot tell that its loads have come on. */
  private waits({ to }: Attempt): boolean {
    const { tolerance } = this.settings;
    if (!this.notes.waiting || tolerance === undefined || this.equations.follows) return false;
    return this.loads.departure(to) < 1e-3 * tolerance;
  }

  private warnIfPassedOver(from: number, to: number): void {
    if (this.notes.warned || !this.loads.passesOver(from, to)) return;
    this.notes.warned = true;
    this.equations.warnings.add(
      `${describePassing(from, to)} Shorten the step, or give a "tolerance" so that it adapts.`,
      this.settings,
    );
  }

  /** The limit of a body follows its deformation, and the steps are halved to stay below it. The faster it falls, the sooner it is found anew. */
  private isStable(last: TimeState, length: number, isShortest: boolean): boolean {
    const { equations, notes, longest } = this;
    if (notes.taken >= notes.due) {
      const limit = stableStep(equations, this.scheme, { ...last, values: slightlyUnloaded(last) }, length);
      if (notes.taken === 0) requireBelow(limit, longest);
      const fall = Math.max(0, 1 - limit / notes.limit);
      const wanted = notes.interval * Math.min(2, Math.max(DEFORMING.change, (1 - length / limit) / 4) / fall);
      notes.interval = Math.min(STABILITY_INTERVAL, Math.max(DEFORMING.interval, Math.floor(wanted)));
      notes.limit = limit;
      notes.allowed = limit * (1 - Math.min(0.5, 2 * fall));
      notes.due = notes.taken + notes.interval;
    }
    if (isShortest && length > notes.allowed)
      throw new SolveError(
        "no-convergence",
        failureAt("The stable step has all but vanished, as a cell is crushed.", last.time),
      );
    return length <= notes.allowed;
  }

  private requireStable(last: TimeState, isLast: boolean): void {
    const { equations, longest, notes } = this;
    const changes = !equations.residual.linear || equations.residual.unsteadyJacobian;
    if (notes.taken > 0 && !(changes && (isLast || notes.taken % STABILITY_INTERVAL === 0))) return;
    if (equations.storage && this.settings.scheme === "forward-euler" && (notes.taken === 0 || notes.conserving)) {
      const conserving = stableStep(equations, STORING_EULER, last, longest);
      notes.conserving = longest <= conserving;
      if (notes.conserving) return;
      equations.warnings.add(
        `With steps longer than ${rounded(conserving)}, forward-euler lumps the capacity, and may pass over a latent heat or a peak of it. ` +
          "Shorten the step, or take an implicit scheme.",
        this.settings,
      );
    }
    requireBelow(stableStep(equations, this.scheme, last, longest), longest);
  }
}

function checkMethod({ scheme, alpha, modes, damping, tolerance }: TimeSettings): void {
  if (alpha !== undefined && scheme !== "hht") fail('"alpha" belongs to "scheme: hht".');
  if (alpha !== undefined && !(alpha <= 0 && alpha >= -1 / 3 - 1e-3))
    fail(`"alpha" must be from -1/3, which damps most, to 0, which does not damp. It cannot be ${alpha}.`);
  if (damping !== undefined && modes === undefined)
    fail(
      '"damping" in time gives the ratios of modes, so it needs "modes". Rayleigh\'s "damping" is a key of the problem.',
    );
  if (modes !== undefined && (scheme ?? tolerance) !== undefined)
    fail(`A response by modes is exact in each step, so it takes no "${scheme ? "scheme" : "tolerance"}".`);
}

export const transient: Incremental = {
  dynamic: true,
  schedule(analysis, { traits }) {
    const settings = analysis.time as TimeSettings;
    requireKnownKeys(settings, [
      "end",
      "step",
      "scheme",
      "tolerance",
      "frames",
      "alpha",
      "modes",
      "damping",
      "inertia",
    ]);
    const { end, step, tolerance } = settings;
    if (!(end > 0 && step > 0 && end / step <= MOST_STEPS))
      fail(`The end and the step must be positive, and make at most ${MOST_STEPS} steps, but are ${end} and ${step}.`);
    if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1))
      fail(`The tolerance in time must be between 0 and 1, not ${tolerance}.`);
    const count = Math.ceil(end / step - 1e-9);
    const shortest = !traits.incremental ? 1 / 64 : isExplicit(settings) ? 2 ** -10 : 2 ** -20;
    return { end, count, adaptive: Boolean(tolerance), shortest: tolerance ? 0 : shortest, failure: failureAt };
  },
  integrator(equations, start, schedule) {
    const settings = equations.problem.analysis?.time as TimeSettings;
    checkMethod(settings);
    const { traits, residual } = equations;
    if (traits.incremental && settings.modes === undefined && residual.orders.every((order) => order === 0))
      return new QuasiStatic(equations, start, schedule);
    return settings.modes === undefined
      ? new Transient(equations, start, schedule)
      : new ModalTransient(equations, start, schedule);
  },
};
