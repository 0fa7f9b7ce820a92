// The history variables of a solid. Its groups share them, and each has its own law for them.
import type { Formulation } from "@ritzfem/analysis/internal";
import { Form, builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { sortedSet } from "@ritzfem/mesh/internal";
import { byGroup } from "../groups.ts";
import { durationIn, type Memory, type Updates } from "./memory.ts";

const fullName = (name: string): string => `_solid_${name}`;

/** Its value in a state. Between the points of a cell, that is the polynomial through them. */
export function variable(name: string): Form {
  return new Form({ text: fullName(name), holes: [], builtIn: true }, []);
}

export function memoryIn(model: Formulation): Memory {
  return { before: (name) => form`previous(${variable(name)})`, duration: durationIn(model) };
}

export interface Remembering {
  readonly model: Formulation;
  readonly updates: Updates;
  /** Of those that do not start at zero. */
  readonly initial: Readonly<Record<string, Form>>;
}

/** Gives the names of the variables. */
export function addVariables(model: Formulation, groups: readonly Remembering[]): Set<string> {
  const names = new Set(groups.flatMap(({ updates }) => Object.keys(updates)));
  const on = new Region({ cells: sortedSet(...groups.map((group) => group.model.subdomain.cells())) });
  for (const name of names) {
    const { components, value } = groups.flatMap(({ updates }) => updates[name] ?? [])[0];
    const zero = components === 1 ? form`0` : form`0 * ${value}`;
    const over = (pick: (group: Remembering) => Form | undefined): Form =>
      byGroup(groups.map((group) => [group.model, pick(group) ?? zero]));
    model.history[fullName(name)] = {
      components,
      on,
      hidden: true,
      update: over(({ updates }) => updates[name]?.value),
      ...(groups.some(({ initial }) => initial[name]) && { initial: over(({ initial }) => initial[name]) }),
    };
  }
  return names;
}
