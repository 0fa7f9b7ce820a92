// Follows a path of equilibria through limit points and snap-backs. Each increment starts along the last one, and its length is
// chosen so that the plot of the load against the motion turns by a small angle.

import { SolveError } from "@ritzfem/base";
import { requireWhole } from "../communicator.ts";
import type { Equations } from "../equations/equations.ts";
import { Metric } from "../equations/metric.ts";
import { fail, within } from "../places.ts";
import type { ArcLengthSettings } from "../settings.ts";
import type { SystemState } from "../state.ts";
import { combination } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import { ArcCorrector, type Arrival, type Move, Plot, sumOfMoves } from "./arc-corrector.ts";
import { checkArcLength, type End, endsOf, finalFactorOf, furthestIn, type Reporter } from "./arc-ends.ts";
import type { Increment, Position, Stepper } from "./increments.ts";
import { requireFractions } from "./increments.ts";
import { PathError } from "./path-error.ts";
import type { Continuation, Path } from "./procedure.ts";
import { Ramp, type Start } from "./ramp.ts";

const FIRST = 0.05;
const LONGEST = 0.1;
/** In radians: the turn that is aimed at from one increment to the next, and the most that is taken: at first, as a rule, at a corner, and ever. */
const TURN = { aim: 0.15, first: 0.02, most: 0.4, atCorner: 1.2, back: 3.1 };
/** Lengths on the plot: below these, a turn is taken to be a corner, any turn is taken, and the path is lost. */
const LENGTHS = { corner: 0.02, sharp: 5e-4, least: 1e-7 };
const EASY_ITERATIONS = 7;
const MOST_INCREMENTS = 1000;
const MOST_LANDINGS = 30;
/** A load that changes by less than this fraction in so many increments has reached a plateau. */
const PLATEAU = { change: 1e-5, increments: 10 };

class ArcLength implements Path {
  readonly first: SystemState;
  readonly notes = {
    /** The size of the motion for a unit of the load factor, at the start. */
    unit: 0,
    /** The furthest that the motion and the load factor have been from the start. */
    reach: 0,
    height: 0,
    /** The next increment over the last. */
    growth: 1,
    force: 0,
    work: 0,
    /** For how many increments the load has stayed as it is. */
    level: 0,
    isUnstable: false,
    hasEnded: false,
  };
  private readonly equations: Equations;
  private readonly settings: ArcLengthSettings;
  private readonly metric: Metric;
  private readonly corrector: ArcCorrector;
  private readonly error: PathError | undefined;
  private readonly ends: readonly End[];
  /** The load factor that lengths are fractions of. */
  private readonly reference: number;

  constructor(equations: Equations, start: Start, report: Reporter) {
    const { problem, residual, size } = equations;
    const settings = problem.analysis?.arcLength as ArcLengthSettings;
    checkArcLength(settings);
    requireFractions(settings);
    requireWhole(residual.space.mesh, "arc length");
    if (equations.complex) fail('"arcLength" needs real coefficients.');
    if (residual.contacts)
      fail('"arcLength" cannot have contact between bodies. Prescribe a displacement, in load steps.');
    if (equations.inequalities)
      fail('"arcLength" cannot have bounds, or the "contact" of a condition. Prescribe a displacement, in load steps.');
    const { values, previous, advanced, forces = (): Float64Array => new Float64Array(size) } = start.state;
    this.first = { values, previous, advanced, forces, time: 0, elapsed: 0 };
    this.equations = equations;
    this.settings = settings;
    this.metric = new Metric(equations, 0);
    this.corrector = new ArcCorrector(equations, new Ramp(equations, start), (move) => this.durationOf(move));
    this.error = residual.remembers ? new PathError(equations, this.notes, settings.tolerance) : undefined;
    this.ends = endsOf(equations, settings, this.first, report);
    this.reference = settings.loadFactor ?? 1;
  }

  stepper(restored: Position | undefined): Stepper {
    const { notes } = this;
    const start = { tick: 0, length: 0, time: 0, states: [this.first] };
    const position = restored ?? { past: [start], pending: 0, length: 0, verified: true, dampedUntil: 0 };
    return {
      position,
      get finished() {
        return notes.hasEnded;
      },
      next: () => {
        const [latest] = position.past;
        this.requireWorthGoingOn(latest);
        const state = within(this.settings, () => this.advance(latest.states[0], position.past[1]?.states[0]));
        const increment = { tick: latest.tick + 1, length: 1, time: state.elapsed as number, states: [state] };
        position.past = [increment, latest];
        notes.hasEnded ||= increment.tick === this.settings.increments;
        return [increment];
      },
    };
  }

  /** On a linear path, the whole of the reference load lasts 1. */
  private durationOf({ values, factor }: Move): number {
    return Math.hypot(factor, this.metric.norm(values) / this.notes.unit) / (Math.SQRT2 * Math.abs(this.reference));
  }

  private between(from: SystemState, to: SystemState): Move {
    const values = combination(this.equations.size, [1, to.values], [-1, from.values]);
    return { values, factor: (to.time as number) - (from.time as number) };
  }

  private firstMove(): Move {
    const { settings, notes } = this;
    const slope = this.corrector.slopeAt(this.first);
    notes.unit = this.metric.norm(slope);
    if (!(notes.unit > 0))
      fail('"arcLength" needs a load or a prescribed value that changes in its step, and moves the model.');
    return sumOfMoves([(settings.first ?? FIRST) * this.reference, { values: slope, factor: 1 }]);
  }

  /** The greatest multiple of a move that the next increment may be. */
  private mostOf(move: Move, last: SystemState): number {
    const { equations, settings, metric, reference } = this;
    const { longest = LONGEST, displacement = Number.POSITIVE_INFINITY } = settings;
    const { unit, reach, height } = this.notes;
    const size = metric.norm(move.values);
    const byDisplacement = (longest * displacement) / furthestIn(equations, move.values);
    // The loads may be far too small for an end that is no load factor.
    const isLinear = height > 0 && Math.abs(size / (unit * Math.abs(move.factor)) - 1) < 1e-3;
    const isOpen = finalFactorOf(settings) === undefined;
    if (isLinear && isOpen && Math.abs(last.time as number) >= 1) return byDisplacement;
    const byLoad = (longest * Math.max(Math.abs(reference), isOpen ? 2 * height : height)) / Math.abs(move.factor);
    const byMotion = (longest * Math.max(unit * Math.abs(reference), 2 * reach)) / size;
    return Math.min(byDisplacement, byLoad, byMotion);
  }

  /** The plot of the path up to the end of a move. */
  private plotWith(last: SystemState, move: Move): Plot {
    const { metric, notes } = this;
    const { values, factor } = sumOfMoves([1, this.between(this.first, last)], [1, move]);
    return new Plot(metric, Math.max(notes.reach, metric.norm(values)), Math.max(notes.height, Math.abs(factor)));
  }

  private advance(last: SystemState, before: SystemState | undefined): SystemState {
    const { notes } = this;
    const trend = before ? this.between(before, last) : this.firstMove();
    let cause = "The path turns back on itself.";
    for (let share = Math.min(notes.growth, this.mostOf(trend, last)), tries = 0; ; share /= 2, tries++) {
      const guess = sumOfMoves([share, trend]);
      const plot = this.plotWith(last, guess);
      // The first increment is all of its own plot.
      const length = before ? plot.length(guess) : Math.min(1, share * 1e3);
      if (length < LENGTHS.least)
        throw new SolveError(
          "no-convergence",
          `${cause} The path is lost at the load factor ${rounded(last.time as number, 4)}.`,
        );
      try {
        const arrival = this.corrector.onSphere(last, guess, plot);
        const turn = Math.max(plot.angle(arrival.move, trend), arrival.bend);
        // The first increment must be nearly straight, or it may have passed over all that happens at a far smaller load.
        if (!before && turn > TURN.first && length >= LENGTHS.corner) continue;
        const excess = this.excessOf(arrival, last, before, length);
        if (!this.isAcceptable(arrival, turn, length) || excess > 1) continue;
        const state = this.landing(last, arrival, plot) ?? arrival.state;
        const byTurn = length < LENGTHS.corner ? 2 : TURN.aim / turn;
        const byWork = tries > 0 || arrival.iterations > EASY_ITERATIONS ? 1 : 2;
        notes.growth = Math.max(0.5, Math.min(byTurn, byWork, 0.8 / Math.sqrt(excess)));
        this.accept(last, arrival);
        return state;
      } catch (error) {
        if (!(error instanceof SolveError) || error.reason !== "no-convergence") throw error;
        cause = error.message;
      }
    }
  }

  private excessOf({ state }: Arrival, last: SystemState, before: SystemState | undefined, length: number): number {
    if (!this.error || length < 4 * LENGTHS.sharp) return 0;
    return this.error.of(state, last, before) / this.error.allowedIn(length);
  }

  /** Whether stability was lost while the load went on rising. A long increment has then jumped to another branch. */
  private branches({ isUnstable, isRising }: Arrival): boolean {
    const { stability } = this.equations.traits;
    return stability !== undefined && isUnstable && !this.notes.isUnstable && isRising === this.reference > 0;
  }

  private isAcceptable(arrival: Arrival, turn: number, length: number): boolean {
    if (length < LENGTHS.sharp) return turn < TURN.back;
    return turn < (length < LENGTHS.corner ? TURN.atCorner : TURN.most) && !this.branches(arrival);
  }

  private accept(last: SystemState, arrival: Arrival): void {
    const { notes, equations } = this;
    const { reach, height } = this.plotWith(last, arrival.move);
    if (this.branches(arrival))
      equations.warnings.add(
        `The path passes a bifurcation at the load factor ${rounded(arrival.state.time as number)}, and is unstable from there. ` +
          "To follow the buckled branch, add a small imperfection or side load.",
        this.settings,
      );
    notes.reach = reach;
    notes.height = height;
    notes.isUnstable = arrival.isUnstable;
    const isLevel =
      Math.abs(arrival.move.factor) < PLATEAU.change * height * (this.metric.norm(arrival.move.values) / reach);
    notes.level = isLevel ? notes.level + 1 : 0;
    this.error?.accept();
  }

  /** The state at the first of the ends that an increment has reached, if it has reached any. */
  private landing(last: SystemState, arrival: Arrival, plot: Plot): SystemState | undefined {
    const reached = this.ends.flatMap((end) => {
      const before = end.valueIn(last) - end.target;
      const after = end.valueIn(arrival.state) - end.target;
      // An increment that falls short by a rounding would leave one of no length.
      const share = before / (before - after);
      return before !== 0 && share > 0 && share < 1 + 1e-6 ? { end, share } : [];
    });
    if (reached.length === 0) return undefined;
    const [{ end, share }] = reached.sort((a, b) => a.share - b.share);
    const state = end.isLoadFactor
      ? this.corrector.atFactor(last, sumOfMoves([share, arrival.move]), end.target)
      : this.stateAt(end, last, arrival, plot);
    this.notes.hasEnded = true;
    return state;
  }

  /** Finds the length of the increment by the Illinois form of the rule of false position. */
  private stateAt({ valueIn, target }: End, last: SystemState, arrival: Arrival, plot: Plot): SystemState {
    let far = { move: sumOfMoves([0, arrival.move]), miss: valueIn(last) - target };
    let near = { move: arrival.move, miss: valueIn(arrival.state) - target };
    const close = 1e-9 * Math.max(Math.abs(target), Math.abs(near.miss - far.miss));
    for (let count = 0; count < MOST_LANDINGS; count++) {
      const share = far.miss / (far.miss - near.miss);
      const guess = sumOfMoves([1 - share, far.move], [share, near.move]);
      const radius = (1 - share) * plot.length(far.move) + share * plot.length(near.move);
      const { move, state } = this.corrector.onSphere(last, guess, plot, radius);
      const miss = valueIn(state) - target;
      if (Math.abs(miss) <= close) return state;
      far = miss * near.miss < 0 ? near : { ...far, miss: far.miss / 2 };
      near = { move, miss };
    }
    throw new SolveError("no-convergence", `What is to end the step jumps over its value of ${rounded(target)}.`);
  }

  private requireWorthGoingOn({ tick, states: [{ time, values }] }: Increment): void {
    const { settings, notes, equations, metric } = this;
    if (settings.increments !== undefined) return;
    const advice = 'To end elsewhere, give "arcLength" a "displacement", an "until" or a number of "increments".';
    const stop = (cause: string): never => {
      throw new SolveError("no-convergence", `${cause}${metric.describeLargest(values, "motion")} ${advice}`);
    };
    const factor = rounded(time as number, 4);
    // A body of revolution is as large as its radius.
    const size = Math.max(metric.extent, equations.residual.space.mesh.bounds().max[0]);
    const isByLoad = this.ends.every(({ isLoadFactor }) => isLoadFactor);
    if (notes.level >= PLATEAU.increments * (isByLoad ? 1 : 10))
      stop(`The model collapses at the load factor ${factor}.`);
    if (tick >= MOST_INCREMENTS)
      stop(`After ${tick} increments, the path is at the load factor ${factor} and has not reached its end.`);
    if (equations.traits.rigidMotions && isByLoad && furthestIn(equations, values) > 100 * size)
      stop(`At the load factor ${factor}, the body has moved by a hundred times its size.`);
  }
}

export const arcLength: Continuation = {
  dynamic: false,
  follow: (equations, start, report) =>
    within(equations.problem.analysis ?? {}, () => new ArcLength(equations, start, report)),
};
