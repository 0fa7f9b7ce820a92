// Forces per area and per volume.

import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Apply } from "./condition.ts";
import { addFollowing, turned, vectorOf, workOf } from "./condition.ts";

export const pressure: Apply = (value, setting) => {
  const { model, response } = setting;
  addFollowing(workOf(form`-${model.shaped(value, "pressure")} * ${response.normal}`, "sides", setting), setting);
};

export const traction: Apply = (value, setting) =>
  setting.model.add(workOf(turned(vectorOf(value, setting), setting), "sides", setting));

export const bodyForce: Apply = (value, setting) =>
  setting.model.add(workOf(vectorOf(value, setting), "cells", setting));

export const gravity: Apply = (value, setting) => {
  const { model, materials } = setting;
  model.add(workOf(form`${model.property(materials, "density")} * ${vectorOf(value, setting)}`, "cells", setting));
};
