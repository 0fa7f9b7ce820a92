// The heat that crosses a contact at one iteration: at each point, its conductance times its area times the mean difference of the
// temperatures.
import { SolveError } from "@ritzfem/base";
import type { ActiveSet } from "./active-set.ts";
import type { Conductance } from "./pair.ts";

/** The relative change by which a conductance is differentiated. */
const PROBE = 1e-6;

export class Conduction {
  /** By point: the heat that crosses for each degree. */
  readonly conductances: Float64Array;
  /** By node: the heat that it gains. */
  readonly flows: Float64Array;
  private readonly set: ActiveSet;
  /** Three for each point: the derivatives of its heat by its normal force, its gap and its mean temperature. */
  private readonly slopes: Float64Array;

  constructor(set: ActiveSet, { at, bridges }: Conductance, values: Float64Array) {
    const { weighted, pair } = set;
    const heats = new Float64Array(set.gaps.length);
    this.set = set;
    this.conductances = new Float64Array(heats.length);
    this.slopes = new Float64Array(3 * heats.length);
    for (const point of set.faced.filter((each) => bridges || set.isClosed(each))) {
      const { node, size } = pair.faces.points[point];
      const area = weighted.areas[point];
      const difference = this.differenceAt(point, values);
      const pressure = Math.max(0, set.multipliers[3 * point] / area);
      const gap = set.isClosed(point) ? 0 : Math.max(0, set.gaps[point]);
      const state = [pressure, gap, values[pair.heatDofs[node]] + difference / 2];
      const conductance = at(state[0], state[1], state[2]);
      if (!(conductance >= 0 && Number.isFinite(conductance)))
        throw new SolveError(
          "no-convergence",
          `The conductance of ${pair.title} must be a finite number of 0 or more, but is ${conductance} near ${pair.describeNode(node)}.`,
        );
      this.conductances[point] = conductance * area;
      heats[point] = conductance * area * difference;
      for (const [k, value] of state.entries()) {
        const step = PROBE * (k === 1 ? Math.min(value, size) : Math.abs(value));
        const probed = state.with(k, value + step);
        const slope = step > 0 ? (at(probed[0], probed[1], probed[2]) - conductance) / step : 0;
        this.slopes[3 * point + k] = slope * difference * (k === 0 ? 1 : area);
      }
    }
    this.flows = this.flowsOf(heats);
  }

  /** The change of the flows with the unknowns, and with the forces and the motions of the rows. `leaks` are added conductances. */
  changeOf(
    values: Float64Array,
    forces: Float64Array,
    motions: Float64Array,
    leaks: (point: number) => number,
  ): Float64Array {
    const { set, slopes } = this;
    const { faces, heatDofs } = set.pair;
    const heats = new Float64Array(set.gaps.length);
    for (const point of set.faced) {
      const row = 3 * point;
      const difference = this.differenceAt(point, values);
      const mean = values[heatDofs[faces.points[point].node]] + difference / 2;
      heats[point] =
        (this.conductances[point] + leaks(point)) * difference +
        slopes[row] * forces[row] +
        slopes[row + 1] * motions[row] +
        slopes[row + 2] * mean;
    }
    return this.flowsOf(heats);
  }

  /** By how much the other surface is warmer. */
  private differenceAt(point: number, values: Float64Array): number {
    const { start, nodes, entries, width } = this.set.weighted;
    const { heatDofs } = this.set.pair;
    let sum = 0;
    for (let entry = start[point]; entry < start[point + 1]; entry++)
      sum += entries[width * entry] * values[heatDofs[nodes[entry]]];
    return sum;
  }

  private flowsOf(heats: Float64Array): Float64Array {
    const { start, nodes, entries, width } = this.set.weighted;
    const flows = new Float64Array(this.set.pair.dofs.length);
    for (const point of this.set.faced)
      for (let entry = start[point]; entry < start[point + 1]; entry++)
        flows[nodes[entry]] -= entries[width * entry] * heats[point];
    return flows;
  }
}
