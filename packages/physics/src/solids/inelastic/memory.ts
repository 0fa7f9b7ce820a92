// What a law remembers at a point from one increment to the next.
import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { stressTensor, stressVector } from "../tensors.ts";

/** The new value of a variable. A symmetric tensor has six components. */
export interface Update {
  readonly components: number;
  readonly value: Form;
}

export type Updates = Readonly<Record<string, Update>>;

export interface Memory {
  /** A variable as the last increment left it. */
  before(name: string, components: number): Form;
  /** The time that this increment takes. */
  readonly duration: Form;
  /** Whether nothing flows, whatever the stress. */
  readonly frozen?: boolean;
}

export function durationIn({ problem }: Formulation): Form {
  return problem.analysis?.time ? form`timeStep` : form`0`;
}

export const numberBefore = (memory: Memory, name: string): Form => memory.before(name, 1);
export const tensorBefore = (memory: Memory, name: string): Form => stressTensor(memory.before(name, 6));
export const newNumber = (value: Form): Update => ({ components: 1, value });
export const newTensor = (value: Form): Update => ({ components: 6, value: stressVector(value) });

/** One list of updates from several with the same names, each of which holds where `join` says. */
export function joinedUpdates(all: readonly Updates[], join: (pick: (at: number) => Form) => Form): Updates {
  const entries = Object.entries(all[0]).map(([name, { components }]) => [
    name,
    { components, value: join((at) => all[at][name].value) },
  ]);
  return Object.fromEntries(entries);
}
