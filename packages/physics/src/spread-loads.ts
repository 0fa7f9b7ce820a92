// The sizes that a total load is divided by.

import type { Located, Problem } from "@ritzfem/analysis";
import { communicatorOf, type Formulation, fail, requireWhole, sumOver } from "@ritzfem/analysis/internal";
import { integrate } from "@ritzfem/assembly";
import { evaluateConstant, inspect } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, seeded } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { MEMBERS } from "@ritzfem/mesh/internal";
import type { PlaneModel } from "./depth.ts";
import { loadedNodeCount } from "./point-loads.ts";

/** A thickness may be any function, so a load and its size are integrated by one rule. It is exact for a cubic at order 4. */
const THICKNESS_DEGREE = 9;

function measureOn(part: "cells" | "sides", members: Int32Array, degree?: number): Form {
  const on = new Region({ [part]: members });
  if (degree === undefined) return part === "cells" ? form`dx(${on})` : form`ds(${on})`;
  return part === "cells" ? form`dx(${on}, degree = ${degree})` : form`ds(${on}, degree = ${degree})`;
}

/** The integral of a weight over a kind's cells or sides in a selection. */
export function sizeOf(
  { subdomain }: Formulation,
  part: "cells" | "sides",
  on: Selector,
  weight: Form,
  degree?: number,
): number {
  const { mesh } = subdomain;
  const owned = communicatorOf(mesh)?.owned;
  const own = subdomain[part](on).filter((member) => owned?.[MEMBERS[part].cell(member)] !== 0);
  return sumOver(mesh, [integrate(mesh, form`${weight} * ${measureOn(part, own, degree)}`)])[0];
}

export function variesInSpace({ space }: Formulation, thickness: Form): boolean {
  return !inspect(space.mesh, asForm(thickness, { t: 0 }), space).constant;
}

/** The same size with a thickness, to first order in the parameters that are numbers, so that gradients by them are right. */
function sizeInParameters(model: Formulation, part: "cells" | "sides", on: Selector, thickness: Form): Form {
  const { mesh } = model.space;
  const { parameters = {}, thickness: given = 1 } = model.problem as Problem & PlaneModel;
  const sizeWith = (weight: Form): number => sizeOf(model, part, on, weight, THICKNESS_DEGREE);
  const numbers: Record<string, number> = {};
  for (const name of Object.keys(parameters)) {
    if (!inspect(mesh, seeded(thickness, { names: [name] })).seeded) continue;
    const { constant, shape } = inspect(mesh, model.quantity(name));
    if (constant && shape.length === 0) numbers[name] = evaluateConstant(model.quantity(name));
    else model.refuseGradient(name, 'the area that a "totalForce" is spread over depends on it');
  }
  // A parameter may be defined by another, so each slope is taken with the others held.
  const byNumbers = asForm(given, { ...parameters, ...numbers });
  return Object.entries(numbers).reduce(
    (size, [name, value]) => {
      const slope = sizeWith(seeded(byNumbers, { names: [name], component: 0 }));
      return form`${size} + ${slope} * (${model.quantity(name)} - ${value})`;
    },
    form`${sizeWith(thickness)}`,
  );
}

/** The measure of some cells or sides with a thickness that varies, as a fraction of their whole volume or area. */
export function weightedShare(model: Formulation, part: "cells" | "sides", on: Selector, thickness: Form): Form {
  const { unknown, unsteady } = inspect(model.space.mesh, thickness, model.space);
  if (unknown || unsteady)
    fail('totalForce cannot be spread over a thickness that varies and follows t or an unknown. Give a "traction".');
  const measure = measureOn(part, model.subdomain[part](on), THICKNESS_DEGREE);
  return form`${thickness} / ${sizeInParameters(model, part, on, thickness)} * ${measure}`;
}

/** What each node of a selection takes of a total force. A point takes all of it. */
export function shareOfEachNode(model: Formulation, where: Located, total: Form, field?: string): Form {
  const { on } = model.subdomain.located(where);
  if (on === undefined) return total;
  requireWhole(model.space.mesh, "a totalForce on nodes");
  return form`${total} / ${loadedNodeCount(model, on, field) || fail("totalForce has no node to act on in this selection.")}`;
}
