// Any equation, given as its weak residual, as an energy to make stationary, or as terms.
import type { HistoryVariable } from "@ritzfem/assembly";

import type { FieldOptions } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form, RESERVED_NAMES } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { fail, within } from "../places.ts";
import type { Located } from "../settings.ts";
import type { Physics, Problem, Stepped } from "./problem.ts";
import { namesUsedBy } from "./problem.ts";

/** Prescribed values by the name of their field: each a whole value, or some of `{ x, y, z }`. */
export type WeakCondition = Located & { readonly [field: string]: Quantity | Selector | undefined };

/** The fields that make a residual zero for every test function. */
export interface WeakProblem extends Problem, Stepped<WeakCondition> {
  /** The default is a scalar `u`, tested by `v`. */
  readonly fields?: Readonly<Record<string, FieldOptions>>;
  /** Variables at the quadrature points. In expressions, a name is the new value, and `previous(name)` that of the last increment. */
  readonly history?: Readonly<Record<string, HistoryVariable>>;
  readonly residual?: Form | string;
  /** Its variation is added to the residual. */
  readonly energy?: Form | string;
}

function fieldsOf({ fields = { u: { test: "v" } } }: WeakProblem): NonNullable<WeakProblem["fields"]> {
  return fields;
}

export const weak: Physics<WeakProblem> = {
  keys: ["fields", "history", "residual", "energy"],
  derived: [],
  measuresLowerCells: true,
  conditionKeys: (problem) => Object.keys(fieldsOf(problem)),
  history: ({ history }) => history,
  space(problem) {
    const fields = fieldsOf(problem);
    const names = Object.entries(fields).flatMap(([name, { test }]) => (test ? [name, test] : [name]));
    const taken = names.find((name) => [...RESERVED_NAMES, "on", "at"].includes(name));
    if (taken) within(fields, () => fail(`A field cannot be called "${taken}": the name is built in.`));
    return { fields };
  },
  hasRates: (problem) => namesUsedBy(problem, problem).has("dt()"),
  formulate(model, problem) {
    const { residual, energy, terms = [] } = problem;
    const names = Object.keys(fieldsOf(problem));
    if (residual === undefined && energy === undefined && terms.length === 0)
      fail('A weak problem needs a "residual" or an "energy".');
    const inEnergy = namesUsedBy(energy, problem);
    if (Object.keys(problem.history ?? {}).some((name) => inEnergy.has(name)))
      fail(
        'The variation of an "energy" would pass through the history variables. Give the "residual", in which diff gives a stress.',
      );
    if (energy !== undefined && model.role.fields.length < model.space.fields.length)
      fail('The variation of an "energy" would be by the fields of the other physics too. Give the "residual".');
    if (residual !== undefined) model.add(model.quantity(residual));
    if (energy !== undefined) model.add(form`variation(${model.quantity(energy)})`);
    model.each(problem.conditions, names, ["on", "at"], (condition) => {
      for (const name of names.filter((each) => condition[each] !== undefined))
        model.fixComponents(condition, condition[name] as Quantity, name);
    });
    if (energy !== undefined && residual === undefined && names.length === 1) model.traits.stability = "checked";
    return {};
  },
};
