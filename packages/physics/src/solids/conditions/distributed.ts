// Forces per area and per volume.

import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Apply, Setting } from "./condition.ts";
import { addFollowing, turned, vectorOf, workOf } from "./condition.ts";

/** The change of the normal times the area, to first order in the displacement. */
function changeOfNormal({ kind }: Setting): Form {
  const hoopStrain = kind === "axisymmetric" ? form`if(x > 0, u[0] / x, 0)` : form`0`;
  return form`(div(u) + ${hoopStrain}) * normal - dot(normal, grad(u))`;
}

export const pressure: Apply = (value, setting) => {
  const { model, response } = setting;
  const size = model.shaped(value, "pressure");
  addFollowing(workOf(form`-${size} * ${response.normal}`, "sides", setting), setting);
  if (!response.large)
    model.addStressStiffness(workOf(form`-previous(${size}) * ${changeOfNormal(setting)}`, "sides", setting));
};

export const traction: Apply = (value, setting) =>
  setting.model.add(workOf(turned(vectorOf(value, setting), setting), "sides", setting));

export const bodyForce: Apply = (value, setting) =>
  setting.model.add(workOf(vectorOf(value, setting), "cells", setting));

export const gravity: Apply = (value, setting) => {
  const { model, materials } = setting;
  model.add(workOf(form`${model.property(materials, "density")} * ${vectorOf(value, setting)}`, "cells", setting));
};
