// The fields of a system that advances beside others, as those others read them: at any time near its latest increments.

import type { Field, Value } from "@ritzfem/dof";
import type { Quantities } from "@ritzfem/forms";
import type { Past } from "@ritzfem/forms/internal";
import { EvolvingField } from "@ritzfem/forms/internal";
import type { ModelResidual } from "../equations/model-residual.ts";
import type { SystemState } from "../state.ts";
import { combination } from "../vectors.ts";

export class Timeline {
  private states: readonly SystemState[] = [];
  private times: readonly number[] = [];
  /** It rises whenever the states change. */
  private version = 0;
  private readonly fields: Record<string, EvolvingField> = {};

  constructor(residual: ModelResidual) {
    const { space } = residual;
    const evolving = (
      read: (time: number, into: Float64Array) => void,
    ): ((name: string, past: Past) => EvolvingField) => {
      const values = new Float64Array(space.dofCount);
      let held = { time: 0, version: 0 };
      const moveTo = (time: number): void => {
        if (held.time === time && held.version === this.version) return;
        held = { time, version: this.version };
        read(time, values);
      };
      return (name, past) => new EvolvingField(space, values, name, past, moveTo);
    };
    const now = evolving((time, into) => this.interpolate(time, into, ({ values }) => values));
    const rate = evolving((time, into) => this.rate(time, into));
    const before = evolving((time, into) => {
      const older: SystemState | undefined = this.states[this.intervalAt(time) + 1];
      into.set(older?.beforeJump ?? (older ?? this.states[0]).values);
    });
    const unknown = (): string => "Only the first derivative in time of another kind's field is known.";
    for (const { name } of space.fields)
      this.fields[name] = now(name, { rate: () => rate(name, { rate: unknown }), previous: () => before(name, {}) });
    // A history variable is read as the polynomials through its points.
    const fieldsIn = (state: SystemState): Record<string, Field<Value>> => ({
      ...(residual.historyFields(state) as Record<string, Field<Value>>),
      ...residual.rotations?.namesIn({ values: state.values, history: state.advanced }),
    });
    for (const [name, { space: own, name: field }] of Object.entries(
      fieldsIn({ values: new Float64Array(space.dofCount) }),
    )) {
      const pick = (state: SystemState): Float64Array => fieldsIn(state)[name].values;
      const fieldOf = (read: (time: number, into: Float64Array) => void, past: Past): EvolvingField => {
        const values = new Float64Array(own.dofCount);
        return new EvolvingField(own, values, own.field(field).name, past, (time) => read(time, values));
      };
      const unknownPast = (): string => "Only the value and the rate of another kind's history variable are known.";
      const past = { rate: unknownPast, previous: unknownPast };
      this.fields[name] = fieldOf((time, into) => this.interpolate(time, into, pick), {
        ...past,
        rate: () => fieldOf((time, into) => this.slope(time, into, pick), past),
      });
    }
  }

  get names(): Quantities {
    return this.fields;
  }

  /** Both are the newest first. */
  show(states: readonly SystemState[], times: readonly number[]): void {
    this.states = states;
    this.times = times;
    this.version++;
  }

  /** Shows the first state again. It returns what undoes that. */
  rewind(first: SystemState): () => void {
    const { states, times } = this;
    this.show([first], [0]);
    return () => this.show(states, times);
  }

  /** The newer of the two states that a time lies between, or is nearest to. */
  private intervalAt(time: number): number {
    const { times, states } = this;
    let newer = 0;
    while (newer + 2 < states.length && time <= times[newer + 1] + 1e-9 * (times[newer] - times[newer + 1])) newer++;
    return newer;
  }

  private interpolate(time: number, into: Float64Array, pick: (state: SystemState) => Float64Array): void {
    const { times, states } = this;
    const newer = this.intervalAt(time);
    const older = Math.min(newer + 1, states.length - 1);
    const fraction = newer === older ? 1 : (time - times[older]) / (times[newer] - times[older]);
    into.set(combination(into.length, [fraction, pick(states[newer])], [1 - fraction, pick(states[older])]));
  }

  /** Between the two states around a time. It is zero at the first. */
  private slope(time: number, into: Float64Array, pick: (state: SystemState) => Float64Array): void {
    const { times, states } = this;
    const newer = this.intervalAt(time);
    const inverse = 1 / (times[newer] - times[newer + 1]);
    if (newer + 1 === states.length) into.fill(0);
    else into.set(combination(into.length, [inverse, pick(states[newer])], [-inverse, pick(states[newer + 1])]));
  }

  /** The scheme's own rates, or else the slope between two states. In a static step it is zero. */
  private rate(time: number, into: Float64Array): void {
    const { states } = this;
    const newer = this.intervalAt(time);
    const { rates } = states[newer];
    const older: SystemState | undefined = states[newer + 1];
    if (!rates) into.fill(0);
    else if (!older || older.rates) this.interpolate(time, into, (state) => state.rates as Float64Array);
    else this.slope(time, into, (state) => state.values);
  }
}
