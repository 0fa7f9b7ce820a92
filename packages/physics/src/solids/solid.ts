// The terms and the results of solid cells, which `elasticity` and `structure` share.
import type { Formulation } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { axisTolerance, depthOf } from "../depth.ts";
import { checkSolid } from "./checks.ts";
import type { Solid } from "./conditions/condition.ts";
import { UNIT } from "./laws/law.ts";
import { checkMaterial, type ElasticMaterial, isIsotropic, MATERIAL_KEYS } from "./materials.ts";
import { principalValues } from "./principal.ts";
import { responseOf, type SolidModel, vonMisesOf, withThird } from "./response.ts";

/** What a solid is made of, and what acts all through it. */
export interface SolidOptions {
  /** Of a plane model. The default is 1. */
  readonly thickness?: Quantity;
  readonly materials: readonly ElasticMaterial[];
  /** The temperature above that at which the body is free of stress. */
  readonly warming?: Quantity;
  /** Rayleigh's factors on the mass and on the stiffness. */
  readonly damping?: { readonly mass?: Quantity; readonly stiffness?: Quantity };
}

export interface AddedSolid {
  readonly solid: Solid;
  readonly internalForce: Form;
  /** `changeOf` gives the part of a result that counts, which in a mode is what is proportional to the shape. */
  derived(changeOf: (result: Form) => Form): Record<string, Form>;
}

export function checkDamping(model: Formulation, { damping = {} }: Pick<SolidOptions, "damping">): void {
  requireKnownKeys(damping, ["mass", "stiffness"]);
  for (const [name, factor] of Object.entries(damping))
    if (factor !== undefined)
      model.require(model.shaped(factor, name), undefined, `The ${name} damping`, "0 or more", ([value]) => value >= 0);
}

/** Adds the stiffness, the inertia and the damping. */
export function addSolid(model: Formulation, options: SolidOptions, kind: SolidModel): AddedSolid {
  const { materials, thickness, warming, damping = {} } = options;
  model.each(materials, ["young", "stiffness"], MATERIAL_KEYS, (material) =>
    checkMaterial(model, material, kind === "plane-stress"),
  );
  const depth = depthOf(model, { model: kind === "axisymmetric" ? kind : "plane", thickness });
  const axis = kind === "axisymmetric" ? axisTolerance(model.space.mesh) : 0;
  const gradientOf = (u: Form): Form =>
    kind === "solid"
      ? form`grad(${u})`
      : withThird(
          form`grad(${u})`,
          kind === "axisymmetric" ? form`if(x > ${axis}, ${u}[0] / x, grad(${u})[0, 0])` : form`0`,
        );
  const gradient = gradientOf(form`u`);
  const rise = warming === undefined ? form`0` : model.shaped(warming, "warming");
  const response = responseOf(model, materials, kind, gradient, rise);
  const { strain, stress, firstPiola, firstPiolaRate, large } = response;
  const work = (of: Form): Form => form`inner(${of}, ${gradientOf(form`v`)}) * ${depth} * dx`;
  const internalForce = work(firstPiola);
  model.add(internalForce);
  const secondPiola = large ? form`inv(${UNIT} + ${gradient}) * ${firstPiola}` : stress;
  model.addStressStiffness(work(form`${gradient} * previous(${secondPiola})`));
  if (model.dynamic) {
    const drag = damping.mass === undefined ? form`0` : model.quantity(damping.mass);
    model.add(form`${model.property(materials, "density")} * dot(dt(dt(u)) + ${drag} * dt(u), v) * ${depth} * dx`);
    if (damping.stiffness !== undefined)
      model.add(work(form`${model.quantity(damping.stiffness)} * ${firstPiolaRate}`));
  }
  if (!model.isRestricted)
    model.finalChecks.push((solution) => checkSolid(solution, { model, materials, kind, gradient, large }));
  model.traits.stability = large ? "sought" : undefined;
  model.traits.largeDisplacement = large;
  const isPlane = kind === "plane-stress" || (kind !== "solid" && materials.every((each) => isIsotropic(model, each)));
  // A parameter may be called principalStress, and then keeps the name.
  const isFree = !("principalStress" in (model.problem.parameters ?? {}));
  const derived: AddedSolid["derived"] = (changeOf) => {
    const stressed = changeOf(stress);
    return {
      strain: changeOf(strain),
      stress: stressed,
      vonMises: vonMisesOf(stressed),
      ...(isFree && { principalStress: principalValues(stressed, isPlane) }),
    };
  };
  return { solid: { kind, depth, materials, response }, internalForce, derived };
}
