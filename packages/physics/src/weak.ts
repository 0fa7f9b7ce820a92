// Any equation, given as its weak residual or as an energy to make stationary.

import type { Located, Problem, Solution } from "@ritzfem/analysis";
import { fail, Model, PROBLEM_KEYS, within } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { FieldOptions, Value } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form, RESERVED_NAMES } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";

/** Prescribed values by the name of their field: each a whole value, or some of `{ x, y, z }`. */
export type WeakCondition = Located & { readonly [field: string]: Quantity | Selector | undefined };

/** The fields that make a residual zero for every test function. */
export interface WeakProblem extends Problem {
  /** The default is a scalar `u`, tested by `v`. */
  readonly fields?: Readonly<Record<string, FieldOptions>>;
  readonly residual?: Form | string;
  /** Its variation is added to the residual. */
  readonly energy?: Form | string;
  /** Where two meet, the later one holds. */
  readonly conditions?: readonly WeakCondition[];
}

/** Solves a weak problem, by Newton's method if it is not linear. */
export function solveWeak<T extends Value = number>(problem: WeakProblem): Solution<T> {
  requireKnownKeys(problem, [...PROBLEM_KEYS, "fields", "residual", "energy"]);
  const { fields = { u: { test: "v" } } } = problem;
  const names = Object.entries(fields).flatMap(([name, { test }]) => (test ? [name, test] : [name]));
  const model = within(fields, () => {
    const taken = names.find((name) => [...RESERVED_NAMES, "on", "at"].includes(name));
    if (taken) fail(`A field cannot be called "${taken}": the name is built in.`);
    return new Model(problem, { fields }, names);
  });
  const { residual, energy } = problem;
  if (residual === undefined && energy === undefined) fail('A weak problem needs a "residual" or an "energy".');
  if (residual !== undefined) model.add(model.quantity(residual));
  if (energy !== undefined) model.add(form`variation(${model.quantity(energy)})`);
  model.each(problem.conditions, Object.keys(fields), ["on", "at"], (condition) => {
    for (const name of Object.keys(fields)) {
      if (condition[name] !== undefined) model.fixComponents(condition, condition[name] as Quantity, name);
    }
  });
  const minimises = residual === undefined && Object.keys(fields).length === 1;
  return model.solve<T>({ stability: minimises ? "checked" : undefined });
}
