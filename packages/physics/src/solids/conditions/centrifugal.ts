import type { Formulation } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { SolidModel } from "../response.ts";
import type { Apply, ElasticCondition } from "./condition.ts";
import { addFollowing, workOf } from "./condition.ts";

export type Spin = NonNullable<ElasticCondition["centrifugal"]>;

const isNegligible = (value: number): boolean => Math.abs(value) < 1e-9;

/** A point of the axis, and the force per mass at an arm from it. */
export function centrifugalField(
  given: Spin,
  model: Formulation,
  kind: SolidModel,
): { center: Form; pullAt(arm: Form): Form } {
  requireKnownKeys(given, ["speed", "axis", "center"]);
  const axis = model.shaped(given.axis ?? (kind === "axisymmetric" ? [0, 1, 0] : [0, 0, 1]), "axis", 3);
  const center = model.shaped(given.center ?? [0, 0, 0], "center", 3);
  model.require(axis, undefined, "The axis", "a direction", (entries) => Math.hypot(...entries) > 0);
  const along = form`${axis} / norm(${axis})`;
  if (kind === "axisymmetric") {
    const isY = ([x, , z]: number[]): boolean => isNegligible(x) && isNegligible(z);
    model.require(along, undefined, "In an axisymmetric model, the axis", "y", isY);
    model.require(center, undefined, "In an axisymmetric model, the center", "on the y axis", isY);
  } else if (kind !== "solid") {
    const fits = ([x, y, z]: number[]): boolean => isNegligible(z) || isNegligible(Math.hypot(x, y));
    model.require(along, undefined, "In a plane model, the axis", "z or in the plane", fits);
  }
  const pullAt = (arm: Form): Form => {
    const pull = form`${model.shaped(given.speed, "speed")}^2 * (${arm} - dot(${arm}, ${along}) * ${along})`;
    return kind === "solid" ? pull : form`[${pull}[0], ${pull}[1]]`;
  };
  return { center, pullAt };
}

/** At large strain, the radius is that of the deformed body. At small strain, its change is the spin softening. */
export const centrifugal: Apply<Spin> = (value, setting) => {
  const { model, materials, response, kind } = setting;
  const { center, pullAt } = centrifugalField(value, model, kind);
  const unmoved = pullAt(form`[x, y, z] - ${center}`);
  const added = pullAt(kind === "solid" ? form`u` : form`[u[0], u[1], 0]`);
  const termOf = (acceleration: Form): Form =>
    workOf(form`${model.property(materials, "density")} * ${acceleration}`, "cells", setting);
  addFollowing(termOf(response.large ? form`${unmoved} + ${added}` : unmoved), setting);
  if (!response.large) model.addStressStiffness(termOf(added));
};
