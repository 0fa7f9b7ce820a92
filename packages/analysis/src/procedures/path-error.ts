// The error of the history variables in an increment without inertia. They are taken through it again in two halves, by way of the
// parabola through the latest three states, and the error is the change of the nodal forces. That takes no solve.

import { RitzfemError } from "@ritzfem/base";
import { together } from "../communicator.ts";
import type { Equations } from "../equations/equations.ts";
import { Metric } from "../equations/metric.ts";
import { INSTANT, type SystemState } from "../state.ts";
import { combination } from "../vectors.ts";

export class PathError {
  private readonly equations: Equations;
  private readonly metric: Metric;
  /** The largest load or reaction so far. */
  private readonly notes: { force: number };
  private pending = 0;

  constructor(equations: Equations, notes: { force: number }) {
    this.equations = equations;
    this.metric = new Metric(equations, 0);
    this.notes = notes;
  }

  /** It is relative to the largest load or reaction. `before` is the state before `last`, if the step has one. */
  of(next: SystemState, last: SystemState, before: SystemState | undefined): number {
    const { equations, metric, notes } = this;
    const { residual, supports, size } = equations;
    const { time = 0, timeStep = 1 } = next;
    const earlier = (last.timeStep ?? timeStep) / timeStep;
    const ofBefore = before ? -0.25 / (earlier * (earlier + 1)) : 0;
    const ofNext = before ? (0.25 + 0.5 * earlier) / (earlier + 1) : 0.5;
    const values = combination(
      size,
      [ofNext, next.values],
      [1 - ofNext - ofBefore, last.values],
      [ofBefore, before?.values],
    );
    const half = { previous: last.values, history: last.advanced, timeStep: timeStep / 2 };
    const forces = equations.forces(next);
    try {
      const { halved, loads } = together(residual.space.mesh, () => {
        const advanced = residual.advance({ ...half, values, time: (time + (last.time ?? 0)) / 2 }) as Float64Array;
        const history = residual.anchoredAs(advanced, last.advanced as Float64Array);
        const atRest = { values: new Float64Array(size), time, history: residual.initialHistory, timeStep: INSTANT };
        return {
          halved: equations.forces({ ...next, ...half, previous: values, history }),
          loads: notes.force === 0 || residual.timed || supports.timed ? equations.forces(atRest) : forces,
        };
      });
      this.pending = Math.max(notes.force, metric.largestForce(forces), metric.largestForce(loads));
      return metric.largestForce(combination(size, [1, halved], [-1, forces])) / this.pending || 0;
    } catch (error) {
      // A law may have no solution at a state that is no equilibrium.
      if (error instanceof RitzfemError) return 0;
      throw error;
    }
  }

  /** Call this when the increment that was last judged is accepted. */
  accept(): void {
    this.notes.force = Math.max(this.notes.force, this.pending);
  }
}

/** The default for a whole static step. */
const PATH_TOLERANCE = 5e-3;
/** An increment that is shorter than this fraction of a static step is allowed as much error as one of this length. */
const LEAST_SHARE = 0.02;

/** The error that is allowed in a fraction of a static step. */
export function allowedIn(fraction: number, tolerance = PATH_TOLERANCE): number {
  return tolerance * Math.max(LEAST_SHARE, fraction);
}
