// The error of the history variables in an increment without inertia. They are taken through it again in two halves, by way of the
// parabola through the latest three states, which takes no solve. The nodal forces then change a little. What counts is the work
// of that change, which is the error of the load that goes with the motion, and with far less weight its largest entry.

import { RitzfemError } from "@ritzfem/base";
import { dotOver, together } from "../communicator.ts";
import type { Equations } from "../equations/equations.ts";
import { Metric } from "../equations/metric.ts";
import { INSTANT, type SystemState } from "../state.ts";
import { combination } from "../vectors.ts";

/** The defaults: for a whole static step, and for one step in time. */
const TOLERANCES = { static: 2e-4, inTime: 3e-5 };
/** They grow in proportion to the unknowns from so many, up to these factors. A large model would pay dearly for the last digits. */
const LOOSENING = { from: 400, static: 25, inTime: 5 };
/** An increment that is shorter than this fraction of a static step is allowed as much error as one of this length. */
const LEAST_SHARE = 0.02;
const LOCAL_WEIGHT = 0.01;

/** The largest so far: of any load or reaction, and of their work for a motion of unit size. */
export interface ForceScales {
  force: number;
  work: number;
}

function defaultTolerance({ unknowns }: Equations, kind: keyof typeof TOLERANCES): number {
  return TOLERANCES[kind] * Math.min(LOOSENING[kind], Math.max(1, unknowns / LOOSENING.from));
}

export class PathError {
  readonly tolerance: number;
  private readonly equations: Equations;
  private readonly metric: Metric;
  private readonly scales: ForceScales;
  private readonly inTime: boolean;
  private pending: ForceScales | undefined;
  private loads: Float64Array | undefined;

  constructor(equations: Equations, scales: ForceScales, tolerance?: number) {
    this.equations = equations;
    this.metric = new Metric(equations, 0);
    this.scales = scales;
    this.inTime = equations.problem.analysis?.time !== undefined;
    this.tolerance = tolerance ?? defaultTolerance(equations, this.inTime ? "inTime" : "static");
  }

  /** The error that is allowed in a fraction of a static step. */
  allowedIn(fraction: number): number {
    return this.tolerance * Math.max(LEAST_SHARE, fraction);
  }

  /** It is relative to the loads and the reactions. `before` is the state before `last`, if the step has one. */
  of(next: SystemState, last: SystemState, before: SystemState | undefined): number {
    const { equations, metric, scales } = this;
    const { residual, shared, size } = equations;
    const { mesh } = residual.space;
    const forces = equations.forces(next);
    let change: Float64Array;
    let loads: Float64Array;
    try {
      change = together(mesh, () => combination(size, [1, this.inHalves(next, last, before)], [-1, forces]));
      loads = together(mesh, () => this.loadsAt(next.time ?? 0));
    } catch (error) {
      // A law may have no solution at a state that is no equilibrium.
      if (error instanceof RitzfemError) return 0;
      throw error;
    }
    // A stress may relax with no motion at all.
    const motion = this.inTime ? next.values : combination(size, [1, next.values], [-1, last.values]);
    const length = metric.norm(motion);
    const sizes = forces.map((force, dof) => Math.max(Math.abs(force), Math.abs(loads[dof])));
    const force = Math.max(scales.force, metric.largestForce(sizes));
    const work = Math.max(scales.work, dotOver(mesh, shared, sizes, motion.map(Math.abs)) / length || 0);
    this.pending = { force, work };
    const whole = Math.abs(dotOver(mesh, shared, change, motion)) / (work * length) || 0;
    const local = metric.largestForce(change) / force || 0;
    // The loads may do no work, as where a held body is heated.
    return Math.max(Math.min(whole, 10 * local), LOCAL_WEIGHT * local);
  }

  /** Call this when the increment that was last judged is accepted. */
  accept(): void {
    Object.assign(this.scales, this.pending);
  }

  private inHalves(next: SystemState, last: SystemState, before: SystemState | undefined): Float64Array {
    const { equations } = this;
    const { residual, size } = equations;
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
    const advanced = residual.advance({ ...half, values, time: (time + (last.time ?? 0)) / 2 }) as Float64Array;
    const history = residual.anchoredAs(advanced, last.advanced as Float64Array);
    return equations.forces({ ...next, ...half, previous: values, history });
  }

  /** What is out of balance in the body as it was at first. */
  private loadsAt(time: number): Float64Array {
    const { equations } = this;
    const { residual, supports, size, follows } = equations;
    if (!this.loads || residual.timed || supports.timed || follows)
      this.loads = equations.forces({
        values: new Float64Array(size),
        time,
        history: residual.initialHistory,
        timeStep: INSTANT,
      });
    return this.loads;
  }
}
