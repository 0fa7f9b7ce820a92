import { Field, type Space, type Value } from "@ritzfem/dof";

/** Gives a field when it is first needed, or the reason why there is none. */
type Related = () => Field<Value> | string;

export interface Past {
  /** What `dt` of the field stands for. The default is zero. */
  readonly rate?: Related;
  /** What `previous` of the field stands for. The default is the field itself. */
  readonly previous?: Related;
  /** Whether it is a history variable, so that a law written with it may divide by a norm that is zero. */
  readonly isHistory?: boolean;
}

/** A field that knows its rate or its previous value. */
export class FieldInTime extends Field<Value> {
  private readonly past: Past;
  private readonly known: { rate?: Field<Value> | string; previous?: Field<Value> | string } = {};

  constructor(space: Space, values: Float64Array, name: string | undefined, past: Past) {
    super(space, values, name);
    this.past = past;
  }

  get isHistory(): boolean {
    return this.past.isHistory ?? false;
  }

  related(which: "rate" | "previous"): Field<Value> | string | undefined {
    this.known[which] ??= this.past[which]?.();
    return this.known[which];
  }
}
