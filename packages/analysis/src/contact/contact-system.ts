// The linear system of a correction with contacts. A vector has the DOFs first, then the rows of each contact.
//
//   K du − Cᵀ dλ = loads        C du = −defects  on the rows that are held
//
// It is preconditioned by one step of the augmented Lagrangian method.
import { addScaled } from "@ritzfem/storage/internal";
import type { Augmented } from "./augmented.ts";
import type { Operator } from "./flexible-gmres.ts";
import type { LinearizedSet } from "./linearized-set.ts";

/** What an iterative solver must gain in one step of the preconditioner. */
const INNER_TOLERANCE = 0.05;

export class ContactSystem implements Operator {
  /** Whether products have the part that comes of the geometry. */
  turns = false;
  private readonly augmented: Augmented;
  private readonly factor: NonNullable<Augmented["factor"]>;
  private readonly contacts: readonly LinearizedSet[];
  private readonly size: number;
  private readonly length: number;
  private readonly zeros: Float64Array;

  constructor(augmented: Augmented, contacts: readonly LinearizedSet[]) {
    this.augmented = augmented;
    this.factor = augmented.factor as NonNullable<Augmented["factor"]>;
    this.contacts = contacts;
    this.size = augmented.diagonal.length;
    this.length = contacts.reduce((sum, { rowCount }) => sum + rowCount, this.size);
    this.zeros = new Float64Array(this.size);
  }

  /** The parts of a vector. */
  split(vector: Float64Array): { dofs: Float64Array; rows: Float64Array[] } {
    let end = this.size;
    const rows = this.contacts.map(({ rowCount }) => {
      end += rowCount;
      return vector.subarray(end - rowCount, end);
    });
    return { dofs: vector.subarray(0, this.size), rows };
  }

  /** A change of the prescribed values, which it overwrites, with that of the DOFs that follow them. */
  lifted(changes: Float64Array): Float64Array {
    const vector = new Float64Array(this.length);
    vector.set(this.factor.system.expand(changes));
    return vector;
  }

  /** The right-hand side, from what is out of balance. */
  loadsOf(loads: Float64Array): Float64Array {
    return this.scaled(
      loads.slice(),
      this.contacts.map(({ set }) => set.defects.map((defect) => -defect)),
    );
  }

  /** The norm that the rounding of a change's forces is relative to. */
  sizeOf(vector: Float64Array): number {
    const { scales } = this.factor;
    let sum = 0;
    for (let dof = 0; dof < scales.length; dof++) sum += (vector[dof] / scales[dof]) ** 2;
    return Math.sqrt(sum);
  }

  multiply(vector: Float64Array): Float64Array {
    const { dofs, rows } = this.split(vector);
    const forces = this.augmented.body.multiply(dofs);
    return this.scaled(
      forces,
      this.contacts.map((contact, at) => contact.multiply(dofs, rows[at], this.turns, forces)),
    );
  }

  precondition(residual: Float64Array): Float64Array {
    const { system, solver, scales, penalty } = this.factor;
    const given = this.split(residual);
    const pulls = new Float64Array(this.size);
    const ofSprings = this.contacts.map((contact, at) => {
      const { set, near } = contact;
      const forces = given.rows[at].map(
        (value, row) => set.held[row] && penalty * value * contact.scaleOf(row) * contact.weight,
      );
      set.pair.addTo(pulls, { forces: set.forcesOf(forces, near), flows: new Float64Array(set.pair.heatDofs.length) });
      return forces;
    });
    const loads = given.dofs.map((value, dof) => value / scales[dof]);
    addScaled(loads, -1, system.vector(pulls, this.zeros));
    const vector = new Float64Array(this.length);
    const { dofs, rows } = this.split(vector);
    dofs.set(system.expand(solver.solve(loads, { tolerance: INNER_TOLERANCE }).x));
    for (const [at, contact] of this.contacts.entries()) {
      const { held, stiffnesses } = contact.set;
      const motions = contact.motionsOf(dofs);
      for (let row = 0; row < held.length; row++)
        if (held[row]) rows[at][row] = ofSprings[at][row] - penalty * stiffnesses[Math.floor(row / 3)] * motions[row];
    }
    return vector;
  }

  /** It overwrites the forces. */
  private scaled(forces: Float64Array, motions: readonly Float64Array[]): Float64Array {
    const { system, scales } = this.factor;
    const vector = new Float64Array(this.length);
    const { dofs, rows } = this.split(vector);
    const free = system.vector(forces, this.zeros);
    for (let dof = 0; dof < dofs.length; dof++) dofs[dof] = scales[dof] * free[dof];
    for (const [at, contact] of this.contacts.entries()) {
      const { held } = contact.set;
      for (let row = 0; row < held.length; row++)
        if (held[row]) rows[at][row] = contact.scaleOf(row) * motions[at][row];
    }
    return vector;
  }
}
