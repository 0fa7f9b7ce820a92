// What holds a solid.

import { fail, requireWhole } from "@ritzfem/analysis/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import type { Apply } from "./condition.ts";

export const displacement: Apply = (value, { model, condition, frame }) =>
  model.fixComponents(condition, value, undefined, frame);

export const contact: Apply = (value, { model, condition, depth, response }) => {
  requireWhole(model.space.mesh, "contact");
  model.measure("sides", condition, "contact");
  const distance = typeof value === "function" ? value : model.shaped(value, "contact");
  const area = response.large ? form`${depth} * norm(${response.normal})` : depth;
  const on = model.subdomain.ownSides(condition.on as Selector);
  model.inequalities.obstacles.push({ item: condition, on, distance, area, follows: response.large });
};

export const rotation: Apply = () =>
  fail(
    'A solid has no rotation at its nodes. Prescribe it at a remote "point", or take "physics: structure" for shells and beams.',
  );
