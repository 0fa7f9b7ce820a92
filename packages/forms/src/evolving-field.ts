import type { Space } from "@ritzfem/dof";
import type { Past } from "./field-in-time.ts";
import { FieldInTime } from "./field-in-time.ts";

/** A field that changes with the time of the form that it is in. */
export class EvolvingField extends FieldInTime {
  /** Makes `values` those at a time. */
  readonly moveTo: (time: number) => void;

  constructor(space: Space, values: Float64Array, name: string, past: Past, moveTo: (time: number) => void) {
    super(space, values, name, past);
    this.moveTo = moveTo;
  }
}
