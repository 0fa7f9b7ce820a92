// The state that a system starts a step from.

import { interpolate } from "@ritzfem/assembly";
import { asForm } from "@ritzfem/forms/internal";
import { addScaled } from "@ritzfem/storage/internal";
import type { Contacts } from "../contact/contacts.ts";
import type { Equations } from "../equations/equations.ts";
import { within } from "../places.ts";
import type { Settings } from "../settings.ts";
import type { SystemState } from "../state.ts";
import type { Formulation } from "./formulation.ts";

function valuesOf({ space, problem }: Formulation, given: Settings["initial"] = {}, into: Float64Array): void {
  for (const [field, value] of Object.entries(given)) {
    const own = within(given, () => interpolate(space, asForm(value, problem.parameters ?? {}), { field })).values;
    for (let dof = 0; dof < own.length; dof++) into[dof] += own[dof];
  }
}

/** The state before the first step. A linear problem needs no guess. */
export function initialState(
  { size, shared, residual, complex }: Equations,
  formulations: readonly Formulation[],
): SystemState {
  const values = new Float64Array(size);
  if (complex) return { values };
  const rates = new Float64Array(size);
  for (const formulation of formulations) {
    const { initial, initialRate } = formulation.problem;
    const guess =
      residual.linear || (formulation.dynamic && formulation.problem.analysis?.time) ? undefined : formulation.guess;
    valuesOf(formulation, initial ?? guess, values);
    valuesOf(formulation, initialRate, rates);
    for (const start of formulation.starters) {
      start(values, 0);
      start(rates, 1);
    }
  }
  const settled = formulations.find(({ startFrom }) => startFrom)?.startFrom;
  if (settled) addScaled(values, 1, settled.values);
  const advanced = settled?.contacts ? residual.initialHistory?.slice() : residual.initialHistory;
  if (advanced && settled?.contacts) residual.contacts?.resume(advanced, settled.contacts);
  return {
    ...(settled && { forces: () => settled.forces }),
    values: shared?.update(values) ?? values,
    rates: shared?.update(rates) ?? rates,
    advanced,
  };
}

/** The last step's state, with room for the history of elements that have been added since. `former` are that step's contacts. */
export function carried({ residual }: Equations, state: SystemState, former: Contacts | undefined): SystemState {
  const { initialHistory, contacts } = residual;
  if (state.advanced?.length === initialHistory?.length && !contacts && !former) return state;
  const advanced = initialHistory?.slice();
  const ofBodies = state.advanced?.subarray(0, state.advanced.length - (former?.initialHistory.length ?? 0));
  advanced?.set(ofBodies?.subarray(0, advanced.length) ?? []);
  if (advanced) contacts?.resume(advanced, former?.historiesIn(state.advanced));
  return { ...state, advanced };
}
