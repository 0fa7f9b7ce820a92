// One contact in the linear system of a correction, whose unknowns are the change of the values and that of the held rows' forces.
import { addScaled } from "@ritzfem/storage/internal";
import type { ActiveSet } from "./active-set.ts";
import { Conduction } from "./conduction.ts";
import { ContactRecord, STATUS } from "./record.ts";
import { turningOf } from "./turning.ts";

/**
 * Rows that are not held have faint springs, relative to the stiffness of their cells, in the system and in its preconditioner.
 * They exert no force in the end. A body that nothing holds yet thus moves far along its load, and is stopped where it touches.
 */
const FAINT = { system: 1e-11, preconditioner: 1e-8 };

export class LinearizedSet {
  readonly set: ActiveSet;
  readonly conduction: Conduction | undefined;
  /** The points that have springs in the preconditioner. */
  readonly near: readonly number[];
  /** A change of the unknowns times this is a motion. */
  readonly weight: number;
  /** By point that is near: the mean stiffness per area, and the mean conductance of the cells, times its area. */
  private readonly bedding: Float64Array;
  private readonly leakage: number;

  constructor(set: ActiveSet, near: readonly number[], weight: number, values: Float64Array, diagonal: Float64Array) {
    const { conductance, heatDofs } = set.pair;
    const { areas } = set.weighted;
    const sumOf = (each: Float64Array): number => near.reduce((sum, point) => sum + each[point], 0);
    const perArea = sumOf(set.stiffnesses) / sumOf(areas);
    this.set = set;
    this.near = near;
    this.weight = weight;
    this.conduction = conductance && new Conduction(set, conductance, values);
    this.bedding = new Float64Array(areas.length);
    for (const point of near) this.bedding[point] = perArea * areas[point];
    this.leakage = heatDofs.reduce((sum, dof) => sum + Math.abs(diagonal[dof]), 0) / heatDofs.length / perArea;
  }

  get rowCount(): number {
    return this.set.held.length;
  }

  /** What it now exerts on the nodes. */
  acting(): ContactRecord {
    const { set, conduction } = this;
    const record = new ContactRecord(set.pair.faces);
    record.forces.set(set.forcesOf(set.multipliers));
    record.flows.set(conduction?.flows ?? []);
    return record;
  }

  /** That of the cells at a row, as it would go into a matrix. */
  stiffnessAt(row: number): number {
    return this.weight * this.set.stiffnesses[Math.floor(row / 3)];
  }

  /** What makes the motion of a held row comparable to a force over the root of a diagonal entry. */
  scaleOf(row: number): number {
    return Math.sqrt(this.stiffnessAt(row)) / this.weight;
  }

  /** By row, as they go into the matrix of the preconditioner. A held row has `penalty` times the stiffness of its cells. */
  stiffnessesFor(penalty: number): Float64Array {
    const { held, springs, stiffnesses } = this.set;
    const found = new Float64Array(held.length);
    for (const point of this.near)
      for (let row = 3 * point; row < 3 * point + 3; row++)
        found[row] =
          this.weight *
          (held[row] ? penalty * stiffnesses[point] : springs[row] + FAINT.preconditioner * this.bedding[point]);
    return found;
  }

  /** The same for the heat, by point. */
  conductances(): Float64Array | undefined {
    return this.conduction?.conductances.map((own, point) => own + this.leakAt(point, FAINT.preconditioner));
  }

  motionsOf(change: Float64Array): Float64Array {
    return this.set.motionsOf(this.set.pair.motionOf(change, this.weight), this.near);
  }

  /** The sum of the sizes of the forces that the faint springs of the system take in a change of the unknowns. */
  faintForceIn(change: Float64Array): number {
    const { held } = this.set;
    const forceOf = (motion: number, row: number): number =>
      held[row] ? 0 : this.bedding[Math.floor(row / 3)] * Math.abs(motion);
    return FAINT.system * this.motionsOf(change).reduce((sum, motion, row) => sum + forceOf(motion, row), 0);
  }

  /** The change of the force of every row, from that of the held ones and the motions. */
  forcesOf(ofHeld: Float64Array, motions: Float64Array): Float64Array {
    const { held, springs, statuses, tangentCounts, increment } = this.set;
    const forces = new Float64Array(held.length);
    for (const point of this.near) {
      const first = 3 * point;
      for (let row = first; row <= first + tangentCounts[point]; row++)
        forces[row] = held[row] ? ofHeld[row] : -(springs[row] + FAINT.system * this.bedding[point]) * motions[row];
      if (statuses[point] === STATUS.slipping && tangentCounts[point] > 0)
        forces[first + 1] += increment.friction * forces[first];
    }
    return forces;
  }

  /** Adds its part of the Jacobian's product to a residual, and gives the motions of its rows. With `turns`, that is exact. */
  multiply(change: Float64Array, ofHeld: Float64Array, turns: boolean, residual: Float64Array): Float64Array {
    const { set, conduction } = this;
    const motions = this.motionsOf(change);
    const turning = turns ? turningOf(set, set.pair.motionOf(change, this.weight), motions) : undefined;
    const ofRows = this.forcesOf(ofHeld, motions);
    const forces = set.forcesOf(ofRows, this.near);
    if (turning) addScaled(forces, 1, turning);
    const flows = conduction?.changeOf(change, ofRows, motions, (point) => this.leakAt(point, FAINT.system));
    set.pair.addTo(residual, { forces, flows: flows ?? new Float64Array() });
    return motions;
  }

  private leakAt(point: number, faint: number): number {
    return faint * this.leakage * this.bedding[point];
  }
}
