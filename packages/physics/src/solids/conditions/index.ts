// The supports and the loads of a solid.

import type { Formulation } from "@ritzfem/analysis/internal";
import { fail } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { frameOf, requireAxes } from "../materials.ts";
import { centrifugal } from "./centrifugal.ts";
import type { Apply, ElasticCondition, Setting, Solid } from "./condition.ts";
import { bodyForce, gravity, pressure, traction } from "./distributed.ts";
import { force, moment, totalForce } from "./forces.ts";
import { contact, displacement, rotation } from "./supports.ts";

/** Each by its key. */
const CONDITIONS: Readonly<Record<string, Apply<never>>> = {
  displacement,
  pressure,
  traction,
  bodyForce,
  gravity,
  centrifugal,
  force,
  totalForce,
  moment,
  rotation,
  contact,
};

export const ELASTIC_CONDITIONS = Object.keys(CONDITIONS);

/** The rows are the axes. */
export function localFrame(model: Formulation, axes: Quantity): Form {
  const { mesh } = model.space;
  const isFlat = model.field.components === 2;
  if (inspect(mesh, model.quantity(axes)).shape.join() !== "2,3") fail('"axes" must be two vectors of three.');
  // Axes that vary need a meaning only where the condition acts, so only constant ones are checked here.
  if (inspect(mesh, model.quantity(axes)).constant) requireAxes(model, axes, undefined, isFlat);
  const R = frameOf(model.quantity(axes));
  return isFlat ? form`[[${R}[0, 0], ${R}[0, 1]], [${R}[1, 0], ${R}[1, 1]]]` : R;
}

function checkAxes(model: Formulation, condition: ElasticCondition): void {
  if ((condition.bodyForce ?? condition.gravity) !== undefined)
    fail('"axes" is for a displacement, a force or a traction.');
  if (
    (condition.displacement ?? condition.force ?? condition.totalForce ?? condition.moment ?? condition.traction) ===
    undefined
  )
    model.warnings.add('"axes" has no effect here: it is for a displacement, a force or a traction.', condition);
}

export function applyToSolid(value: unknown, setting: Setting): void {
  CONDITIONS[setting.key](value as never, setting);
}

export function addElasticConditions(
  model: Formulation,
  conditions: readonly ElasticCondition[] | undefined,
  solid: Solid,
): void {
  model.each(conditions, ELASTIC_CONDITIONS, ["on", "at", "axes"], (condition) => {
    const frame = condition.axes === undefined ? undefined : localFrame(model, condition.axes);
    if (frame) checkAxes(model, condition);
    for (const key of ELASTIC_CONDITIONS) {
      const value = condition[key as keyof ElasticCondition];
      if (value !== undefined) applyToSolid(value, { ...solid, model, condition, frame, key });
    }
  });
}
