// The history variables of materials. The groups of a solid share them, and each has its own law for them.
import type { Formulation } from "@ritzfem/analysis/internal";
import { Form, builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { sortedSet } from "@ritzfem/mesh/internal";
import { byGroup } from "../groups.ts";
import { durationIn, type Memory, type Updates } from "./memory.ts";

const fullName = (name: string, owner: string): string => `_${owner}_${name}`;

/** Its value in a state. Between the points of a cell, that is the polynomial through them. */
export function variable(name: string, owner = "solid"): Form {
  return new Form({ text: fullName(name, owner), holes: [], builtIn: true }, []);
}

export function memoryIn(model: Formulation, owner?: string): Memory {
  return { before: (name) => form`previous(${variable(name, owner)})`, duration: durationIn(model) };
}

/** For the stress of a state that buckling has changed elastically, which is read through `previous` as a whole. */
export function frozenMemory(owner?: string): Memory {
  return { before: (name) => variable(name, owner), duration: form`0`, frozen: true };
}

export interface Remembering {
  readonly model: Formulation;
  readonly updates: Updates;
  /** Of those that do not start at zero. */
  readonly initial: Readonly<Record<string, Form>>;
}

/** Gives the names of the variables. */
export function addVariables(model: Formulation, groups: readonly Remembering[], owner = "solid"): Set<string> {
  const names = new Set(groups.flatMap(({ updates }) => Object.keys(updates)));
  const on = new Region({ cells: sortedSet(...groups.map((group) => group.model.subdomain.cells())) });
  for (const name of names) {
    const { components, value } = groups.flatMap(({ updates }) => updates[name] ?? [])[0];
    const zero = components === 1 ? form`0` : form`0 * ${value}`;
    const over = (pick: (group: Remembering) => Form | undefined): Form =>
      byGroup(groups.map((group) => [group.model, pick(group) ?? zero]));
    model.history[fullName(name, owner)] = {
      components,
      on,
      hidden: true,
      update: over(({ updates }) => updates[name]?.value),
      ...(groups.some(({ initial }) => initial[name]) && { initial: over(({ initial }) => initial[name]) }),
    };
  }
  return names;
}
