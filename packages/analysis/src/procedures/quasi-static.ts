// A body in real time without inertia, as one that creeps. It is in equilibrium from t = 0, and its steps follow the error of its
// history variables.

import type { Equations } from "../equations/equations.ts";
import { solveStage } from "../equations/solve-stage.ts";
import { INSTANT, type SystemState } from "../state.ts";
import { LoadHistory } from "../time/load-history.ts";
import { deferredForces } from "../time/stages.ts";
import { combination } from "../vectors.ts";
import type { Attempt, Integrator, Schedule, Verdict } from "./increments.ts";
import { PathError } from "./path-error.ts";
import { predicted } from "./predictor.ts";
import { nearLast, type Start } from "./ramp.ts";
import { solveSteady } from "./steady.ts";

/** How far what is given in time may be from linear within a step, as a fraction of its range. */
const BEND = 0.01;

export class QuasiStatic implements Integrator {
  readonly first: SystemState;
  readonly memory = 2;
  readonly cutsBack = true;
  readonly adapts: boolean;
  readonly notes = { force: 0, work: 0 };
  private readonly equations: Equations;
  private readonly loads: LoadHistory;
  private readonly error: PathError;

  constructor(equations: Equations, start: Start, { end, count }: Schedule) {
    const { problem, residual, warnings } = equations;
    const { scheme, tolerance } = problem.analysis?.time ?? {};
    if (scheme !== undefined) warnings.add(`The scheme ${scheme} has no effect without inertia.`, problem.analysis);
    this.equations = equations;
    this.adapts = residual.remembers;
    this.loads = new LoadHistory(equations, end, count);
    this.error = new PathError(equations, this.notes, tolerance);
    // What acts from t = 0 comes on at once, with no time to creep.
    const settled = solveSteady(equations, { ...start, tracked: true });
    this.first = { ...settled, time: 0, ...(settled.advanced && { timeStep: INSTANT }) };
  }

  admits(_: readonly SystemState[], { from, to, isShortest }: Attempt): boolean {
    return !this.adapts || isShortest || this.loads.bend(from, to) <= BEND;
  }

  advance(past: readonly SystemState[], attempt: Attempt): SystemState {
    const { equations } = this;
    const { to: time, length: timeStep } = attempt;
    const [last] = past;
    const moment = { time, timeStep, previous: last.values, history: last.advanced };
    const plain = { ...moment, known: [], weights: [1] };
    const stage = {
      ...plain,
      guess: nearLast(equations, last),
      origin: last.values,
      targets: equations.supports.valuesAt(time),
    };
    const values = solveStage(equations, predicted(equations, stage, past, attempt));
    const state = {
      ...moment,
      values,
      rates: combination(equations.size, [1 / timeStep, values], [-1 / timeStep, last.values]),
      forces: deferredForces(equations, { by: "residual", state: { ...moment, values } }),
      found: equations.inequalities?.found(),
    };
    return { ...state, advanced: equations.residual.advance(state) };
  }

  judge(next: SystemState, [last, before]: readonly SystemState[], { isShortest }: Attempt): Verdict | undefined {
    if (!this.adapts) return { excess: 0, easy: true };
    const excess = isShortest ? 0 : this.error.of(next, last, before) / this.error.tolerance;
    // The first step cannot show how the motion bends, so it stands or falls with the second.
    return before || excess > 1 ? { excess, easy: excess < 0.25 } : undefined;
  }

  accept(): void {
    this.error.accept();
  }
}
