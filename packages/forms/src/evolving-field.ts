import { Field, type Space, type Value } from "@ritzfem/dof";

/** A field that changes with the time of the form that it is in. */
export class EvolvingField extends Field<Value> {
  /** Makes `values` those at a time. */
  readonly moveTo: (time: number) => void;

  constructor(space: Space, values: Float64Array, name: string, moveTo: (time: number) => void) {
    super(space, values, name);
    this.moveTo = moveTo;
  }
}
