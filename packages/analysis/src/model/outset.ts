// The loads of a static step as they act on the way, for results that read them. The ramp itself needs only the residual.

import type { Space } from "@ritzfem/dof";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { asForm, EvolvingField, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import { Succession } from "../procedures/sources.ts";
import type { Part } from "../solution/context.ts";
import type { FormTerm } from "./formulation.ts";
import { type Standing, sourced } from "./loading.ts";
import { restingField } from "./presence.ts";

/** The start of a static step, from which its loads are ramped. */
export class Outset {
  private readonly space: Space;
  private readonly upstream: Quantities;
  readonly standing: Standing | undefined;
  private values: Float64Array | undefined;

  constructor(space: Space, upstream: Quantities, standing: Standing | undefined) {
    this.space = space;
    this.upstream = upstream;
    this.standing = standing;
  }

  /** The system's own first state is known only once its equations are. */
  settle(values: Float64Array): void {
    this.values?.set(values);
  }

  /** What a value is at the start, falling to zero over the step. `time` is the t that it is read at. */
  fading(value: Form, time = 0): Form {
    const { space } = this;
    const names = freeNames(value);
    const fixed: Record<string, Quantity> = { t: time };
    for (const [name, field] of Object.entries(this.upstream)) {
      if (!(field instanceof EvolvingField)) continue;
      field.moveTo(0);
      fixed[name] = restingField(field.space, field.values.slice(), field.name ?? name);
    }
    for (const { name } of space.fields.filter((field) => names.has(field.name))) {
      this.values ??= new Float64Array(space.dofCount);
      fixed[name] = restingField(space, this.values, name);
    }
    return form`(1 - t) * ${asForm(value, fixed)}`;
  }

  /** What the ramp adds to some loads, and leaves of those that the last step had under that key. `terms` are all of this step. */
  changesTo(key: string, loads: readonly FormTerm[], terms: readonly FormTerm[]): Form[] {
    const { standing } = this;
    const loadOf = (term: FormTerm): ReturnType<typeof sourced> => sourced(term.source, term.form);
    const succession = new Succession(terms.map(loadOf), standing?.loading.loads ?? []);
    const rising = loads.filter((load) => !succession.isWritten(loadOf(load)));
    const falling = (standing?.loading.shown.get(key) ?? []).filter((load) => !succession.isReplaced(loadOf(load)));
    return [
      ...rising.map((load) => form`-${this.fading(load.form)}`),
      ...falling.map((load) => this.fading(load.form, standing?.parts[0].state.time)),
    ];
  }
}

/** A kind whose static step is over, so that its results stay at the full load while t runs for others. */
export function fullyLoaded(part: Part): Part {
  const { context, state } = part;
  if (!context.ramped || !context.derived) return part;
  const derived = Object.entries(context.derived).map(([name, value]) => [name, asForm(value, { t: 1 })]);
  return { context: { ...context, derived: Object.fromEntries(derived), ramped: false }, state };
}
