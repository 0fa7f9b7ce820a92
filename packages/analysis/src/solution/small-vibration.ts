// What is not proportional to the unknowns has, in a mode, its derivative along the mode's shape. A central difference finds it.
import { Field, type Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { largestOf } from "@ritzfem/storage/internal";
import { combination } from "../vectors.ts";

/** As a share of the model's extent. */
const AMPLITUDE = 1e-6;

export class SmallVibration {
  private readonly space: Space;
  private readonly span: number;
  /** The values at the two ends of the swing. */
  private readonly ends: readonly Float64Array[];

  constructor(space: Space, about: Float64Array, shape: Float64Array) {
    const { min, max } = space.mesh.bounds();
    const step = (AMPLITUDE * Math.hypot(...max.map((high, axis) => high - min[axis]))) / (largestOf(shape) || 1);
    this.space = space;
    this.span = 2 * step;
    this.ends = [step, -step].map((factor) => combination(about.length, [1, about], [factor, shape]));
  }

  /** Of a form of some fields. */
  ofForm(quantity: Form, fields: readonly string[]): Form {
    const [ahead, behind] = this.ends.map((values) =>
      asForm(quantity, Object.fromEntries(fields.map((name) => [name, new Field(this.space, values, name)]))),
    );
    return form`(${ahead} - ${behind}) / ${this.span}`;
  }

  ofVector(vectorAt: (values: Float64Array) => Float64Array): Float64Array {
    const [ahead, behind] = this.ends.map(vectorAt);
    return combination(ahead.length, [1 / this.span, ahead], [-1 / this.span, behind]);
  }
}
