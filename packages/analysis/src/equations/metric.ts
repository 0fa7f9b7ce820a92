// Sizes of displacements and of forces that do not depend on the units. A rotation counts by how far it would move a point across
// the model, and a moment by the force at that arm.

import { describePoint } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { dotOver, type SharedDofs } from "../communicator.ts";

/** What a metric needs of a system's equations. */
interface Measured {
  readonly residual: { readonly space: Space };
  readonly traits: { readonly rigidMotions?: { readonly displacement: string; readonly rotation?: string } };
  readonly shared: SharedDofs | undefined;
  largest(values: Float64Array): number;
}

export class Metric {
  /** The diagonal of the box around the mesh. */
  readonly extent: number;
  private readonly equations: Measured;
  /** For each DOF, the length that a unit of it stands for. It is undefined if that is 1 for all. */
  private readonly arms: Float64Array | undefined;

  /** `others` is the weight of a body's fields that are no motion, such as multipliers. */
  constructor(equations: Measured, others: 0 | 1) {
    const { space } = equations.residual;
    const { rigidMotions } = equations.traits;
    const { min, max } = space.mesh.bounds();
    this.extent = Math.hypot(...max.map((high, axis) => high - min[axis]));
    this.equations = equations;
    if (!rigidMotions || (space.fields.length === 1 && space.freeNodes.length === 0)) return;
    const arms = new Float64Array(space.dofCount).fill(1);
    for (const { name, firstDof, components } of space.fields) {
      if (name === rigidMotions.displacement) continue;
      const arm = name === rigidMotions.rotation ? this.extent : others;
      for (const first of firstDof) if (first >= 0) arms.fill(arm, first, first + components);
    }
    for (const { position, first, size } of space.freeNodes)
      if (position) arms.fill(this.extent, first + size / 2, first + size);
    this.arms = arms;
  }

  dot(a: Float64Array, b: Float64Array): number {
    const { arms } = this;
    const { residual, shared } = this.equations;
    return dotOver(residual.space.mesh, shared, a, arms ? b.map((value, dof) => value * arms[dof] ** 2) : b);
  }

  norm(values: Float64Array): number {
    return Math.sqrt(this.dot(values, values));
  }

  largestForce(forces: Float64Array): number {
    const { arms } = this;
    return this.equations.largest(arms ? forces.map((force, dof) => (arms[dof] ? force / arms[dof] : 0)) : forces);
  }

  /** The node that a change moves most, as the end of a message. */
  describeLargest(change: Float64Array, what = "correction"): string {
    const { arms } = this;
    const { residual, shared } = this.equations;
    // The processes of a divided mesh must agree on a message.
    if (shared) return "";
    const sizeAt = (dof: number): number => Math.abs(change[dof]) * (arms?.[dof] ?? 1);
    let worst = 0;
    for (let dof = 1; dof < change.length; dof++) if (sizeAt(dof) > sizeAt(worst)) worst = dof;
    const { field, position } = residual.space.locate(worst);
    const place = position.length > 0 ? `"${field}" at the node ${describePoint(position)}` : field;
    return ` The largest ${what} was that of ${place}.`;
  }
}
