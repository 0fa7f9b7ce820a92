// The step of Newton's method that led to the values at which a Jacobian is taken, as fields that forms can read. They are zero
// at any other time. A thin body that turns is stretched by a linear step, and the stress of that would spoil the next tangent.
// With these, it can take the stress that the step predicted: Magisano, Leonetti and Garcea, Comput. Methods Appl. Mech.
// Engrg. 313 (2017). The residual is not touched, and the two stresses differ by the square of the step.
import type { State } from "@ritzfem/assembly";
import { Field, type Space, type Value } from "@ritzfem/dof";
import type { Quantities } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { parametersOfRotation, spinOf, type Vector3 } from "./algebra.ts";
import type { NodalRotations } from "./nodal-rotations.ts";

const AT_ANCHOR = form`[0, 0, 0]`;

/** Attitudes are modified Rodrigues parameters. */
export interface LastStepFields {
  readonly displacementBefore: Field<Value>;
  readonly displacementChange: Field<Value>;
  readonly attitudeBefore: Field<Value>;
  readonly attitudeAfter: Field<Value>;
  /** The small rotation about x, y and z that the step was, to first order. */
  readonly spin: Field<Value>;
  /** Some unknowns and the anchors at a fraction of the step, by the names that forms know them by. */
  namesAt(fraction: number, fields: readonly string[]): Quantities;
}

export class LastStep {
  readonly fields: LastStepFields;
  private readonly rotations: NodalRotations;
  private readonly before: Float64Array;
  private readonly change: Float64Array;
  private readonly after: Float64Array;
  /** The values at some fractions of the step, with attitudes for rotations. */
  private readonly onTheWay = new Map<number, Float64Array>();

  constructor(space: Space, rotations: NodalRotations) {
    this.rotations = rotations;
    this.before = new Float64Array(space.dofCount);
    this.change = new Float64Array(space.dofCount);
    this.after = new Float64Array(space.dofCount);
    this.fields = {
      displacementBefore: new Field(space, this.before, "u"),
      displacementChange: new Field(space, this.change, "u"),
      attitudeBefore: new Field(space, this.before, "rotation"),
      attitudeAfter: new Field(space, this.after, "rotation"),
      spin: new Field(space, this.change, "rotation"),
      namesAt: (fraction, fields) => {
        const values = this.onTheWay.get(fraction) ?? new Float64Array(space.dofCount);
        this.onTheWay.set(fraction, values);
        const named = Object.fromEntries(fields.map((name) => [name, new Field<Value>(space, values, name)]));
        return { ...named, rotation: AT_ANCHOR, rotation_origin: AT_ANCHOR, rotation_attitude: named.rotation };
      },
    };
  }

  /** Runs work while the fields are those of a step from some values to those of a state. */
  during<T>(from: Float64Array, to: State, work: () => T): T {
    const { rotations, before, change, after } = this;
    const at = (values: Float64Array, first: number): Vector3 => [values[first], values[first + 1], values[first + 2]];
    rotations.load(to);
    before.set(from);
    for (let dof = 0; dof < from.length; dof++) change[dof] = to.values[dof] - from[dof];
    for (const [fraction, values] of this.onTheWay) {
      for (let dof = 0; dof < from.length; dof++) values[dof] = from[dof] + fraction * change[dof];
      for (const first of rotations.firsts)
        values.set(parametersOfRotation(rotations.rotationAt(first, at(values, first))), first);
    }
    for (const first of rotations.firsts) {
      change.set(spinOf(rotations.turnAt(first, at(from, first)), at(change, first)), first);
      before.set(parametersOfRotation(rotations.rotationAt(first, at(from, first))), first);
      after.set(parametersOfRotation(rotations.rotationAt(first, at(to.values, first))), first);
    }
    try {
      return work();
    } finally {
      for (const values of [before, change, after, ...this.onTheWay.values()]) values.fill(0);
    }
  }
}
