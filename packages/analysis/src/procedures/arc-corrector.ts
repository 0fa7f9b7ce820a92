// Finds an equilibrium at a given distance from the last one, with the load factor as a further unknown: Crisfield's spherical
// arc-length method, Computers & Structures 13 (1981).

import { InputError, SolveError } from "@ritzfem/base";
import { loadsIn } from "../equations/correction.ts";
import type { Equations } from "../equations/equations.ts";
import { Divergence } from "../equations/equilibrium.ts";
import type { Metric } from "../equations/metric.ts";
import { solveStage } from "../equations/solve-stage.ts";
import { type Stage, stateAt } from "../equations/stage.ts";
import { Tangent } from "../equations/tangent.ts";
import type { SystemState } from "../state.ts";
import { combination } from "../vectors.ts";
import type { Ramp } from "./ramp.ts";

/** A change of the unknowns and of the load factor. */
export interface Move {
  readonly values: Float64Array;
  readonly factor: number;
}

/** An equilibrium, and how hard it was to find. */
export interface Arrival {
  readonly move: Move;
  readonly state: SystemState;
  readonly iterations: number;
  /** The angle between the move and the tangent at its end. */
  readonly bend: number;
  /** Whether its tangent stiffness has a negative eigenvalue, and whether the load factor rises along its tangent. */
  readonly isUnstable: boolean;
  readonly isRising: boolean;
}

/** An iterate, what is out of balance there, and its correction at the same load. */
interface Point {
  readonly stage: Stage;
  readonly x: Float64Array;
  readonly loads: Float64Array;
  readonly correction: Float64Array;
}

const TOLERANCE = 1e-10;
/** Corrections this small that no longer shrink are rounding. Below it, the Jacobian is kept. */
const ROUNDING = 1e-6;
const MOST_ITERATIONS = 20;
/** The change of the load factor by which its effect is found, relative to its range. */
const NUDGE = 1e-5;

export function sumOfMoves(...terms: readonly (readonly [number, Move])[]): Move {
  return {
    values: combination(terms[0][1].values.length, ...terms.map(([share, { values }]) => [share, values] as const)),
    factor: terms.reduce((sum, [share, { factor }]) => sum + share * factor, 0),
  };
}

/** Lengths and angles as they are on a plot of the path so far, whose axes both have the length 1. */
export class Plot {
  readonly reach: number;
  readonly height: number;
  readonly metric: Metric;

  constructor(metric: Metric, reach: number, height: number) {
    this.metric = metric;
    this.reach = reach;
    this.height = height;
  }

  dot(a: Move, b: Move): number {
    return this.metric.dot(a.values, b.values) / this.reach ** 2 + (a.factor * b.factor) / this.height ** 2;
  }

  length(move: Move): number {
    return Math.sqrt(this.dot(move, move));
  }

  angle(a: Move, b: Move): number {
    return Math.acos(Math.max(-1, Math.min(1, this.dot(a, b) / (this.length(a) * this.length(b)))));
  }
}

export class ArcCorrector {
  private readonly equations: Equations;
  private readonly ramp: Ramp;
  /** The step of the time for a move. */
  private readonly durationOf: (move: Move) => number;

  constructor(equations: Equations, ramp: Ramp, durationOf: (move: Move) => number) {
    this.equations = equations;
    this.ramp = ramp;
    this.durationOf = durationOf;
  }

  /** How the unknowns change with the load factor at the start of the step. */
  slopeAt(first: SystemState): Float64Array {
    const stage = this.stageAt(first, 0, 1e-3);
    const tangent = new Tangent(this.equations, false);
    return this.slope(tangent, first, this.pointAt(tangent, stage, stage.guess, true), 1);
  }

  /** The equilibrium that is as far from the last one as a guess is. It throws a `SolveError` if none is found. */
  onSphere(last: SystemState, guess: Move, plot: Plot, radius = plot.length(guess)): Arrival {
    try {
      return this.iterate(last, guess, plot, radius);
    } catch (error) {
      this.equations.jacobians.clear();
      // The residual may have no value at a wild iterate.
      throw error instanceof InputError ? new SolveError("no-convergence", error.detail) : error;
    }
  }

  /** The equilibrium at exactly a load factor. */
  atFactor(last: SystemState, guess: Move, factor: number): SystemState {
    const { equations } = this;
    const start = combination(equations.size, [1, last.values], [1, guess.values]);
    const stage = { ...this.stageAt(last, factor, this.durationOf(guess)), guess: start, origin: last.values };
    return this.stateOf(last, stage, solveStage(equations, stage));
  }

  private iterate(last: SystemState, guess: Move, plot: Plot, radius: number): Arrival {
    const { equations } = this;
    const { tolerance = TOLERANCE, maxIterations = MOST_ITERATIONS } = equations.problem.analysis?.newton ?? {};
    const duration = this.durationOf(guess);
    const stageOf = ({ factor }: Move): Stage => this.stageAt(last, (last.time as number) + factor, duration);
    const valuesOf = ({ values }: Move): Float64Array => combination(equations.size, [1, last.values], [1, values]);
    const tangent = new Tangent(equations, true);
    const divergence = new Divergence(equations);
    const corrections: number[] = [];
    let move = guess;
    let along = guess;
    let from = last.values;
    for (let before = Number.POSITIVE_INFINITY; ; ) {
      const point = this.pointAt(tangent, stageOf(move), valuesOf(move), before > ROUNDING, from);
      from = point.x;
      if (before > ROUNDING) {
        const slope = { values: this.slope(tangent, last, point, plot.height), factor: 1 };
        along = sumOfMoves([1 / plot.length(slope), slope]);
      }
      // The linearised equilibria lie on a line. Near a limit point its point at the present load is far out, and its nearest is not.
      const balanced = sumOfMoves([1, move], [1, { values: point.correction, factor: 0 }]);
      const nearest = sumOfMoves([1, balanced], [-plot.dot(balanced, along), along]);
      const room = radius ** 2 - plot.dot(nearest, nearest);
      const isRising = plot.dot(move, along) > 0;
      const next = sumOfMoves([1, nearest], [(isRising ? 1 : -1) * Math.sqrt(Math.max(0, room)), along]);
      const change = sumOfMoves([1, next], [-1, move]);
      const size = plot.length(change);
      corrections.push(size);
      move = next;
      const left = corrections.length > 1 ? size * Math.min(1, size / before) : size;
      if (room > 0 && (left <= tolerance || (size < ROUNDING && size > before / 2))) {
        equations.solves.report = { ...equations.solves.report, corrections };
        const values = valuesOf(move);
        equations.requireUpright(values);
        // With a shift, the tangent is one of many.
        const bend = tangent.isShifted ? 0 : plot.angle(move, sumOfMoves([isRising ? 1 : -1, along]));
        const state = this.stateOf(last, stageOf(move), values);
        return { move, state, iterations: corrections.length, bend, isUnstable: tangent.isIndefinite, isRising };
      }
      if (divergence.shows(size, 1) || corrections.length > maxIterations)
        throw new SolveError(
          "no-convergence",
          `Newton's method did not converge.${plot.metric.describeLargest(change.values)}`,
        );
      before = size;
    }
  }

  private stageAt(last: SystemState, to: number, duration: number): Stage {
    const stage = this.ramp.stage(last, { to, length: to - (last.time as number), isLast: false });
    return { ...stage, timeStep: duration };
  }

  /** How the equilibrium of the linearised equations changes with the load factor, whose range is about `height`. */
  private slope(
    tangent: Tangent,
    last: SystemState,
    { stage, x, loads, correction }: Point,
    height: number,
  ): Float64Array {
    const { equations, ramp } = this;
    const nudge = NUDGE * height;
    const onward = (after: Float64Array, before: Float64Array): Float64Array =>
      after.map((value, dof) => before[dof] + (value - before[dof]) / NUDGE);
    const nudged = this.stageAt(last, stage.time + nudge, stage.timeStep as number);
    const more = loadsIn(equations, nudged, combination(equations.size, [1, x], [nudge, ramp.gap]));
    const further = tangent.correction(
      { ...stage, targets: onward(nudged.targets, stage.targets) },
      x,
      onward(more, loads),
    );
    return combination(equations.size, [1 / height, further], [-1 / height, correction], [1, ramp.gap]);
  }

  private pointAt(tangent: Tangent, stage: Stage, x: Float64Array, anew: boolean, from?: Float64Array): Point {
    const loads = loadsIn(this.equations, stage, x);
    if (anew) tangent.linearize(stage, x, from);
    return { stage, x, loads, correction: tangent.correction(stage, x, loads) };
  }

  private stateOf(last: SystemState, stage: Stage, values: Float64Array): SystemState {
    const { equations } = this;
    const { time, timeStep, history, previous } = stage;
    const forces = combination(equations.size, [1, equations.forces(stateAt(stage, values))], [-1, stage.remainder]);
    const elapsed = (last.elapsed as number) + (timeStep as number);
    const state = { values, time, elapsed, forces: () => forces, ...(history && { history, previous, timeStep }) };
    return { ...state, advanced: equations.residual.advance(state) };
  }
}
