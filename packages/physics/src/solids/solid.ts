// The terms and the results of solid cells, which `elasticity` and `structure` share.
import { type Formulation, sumOf } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { axisTolerance, depthOf } from "../depth.ts";
import { checkSolid } from "./checks.ts";
import type { Solid } from "./conditions/condition.ts";
import { choicesOf } from "./elements/choice.ts";
import { checkMaterial, type ElasticMaterial, isIsotropic, MATERIAL_KEYS } from "./materials.ts";
import { type Moduli, moduliOf } from "./moduli.ts";
import { type Continuum, joined, partOf } from "./parts.ts";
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
  const rise = warming === undefined ? form`0` : model.rampedWarming(model.shaped(warming, "warming"));
  const response = responseOf(model, materials, kind, gradient, rise);
  const { large } = response;
  let moduli: Moduli | undefined;
  const continuum: Continuum = {
    model,
    kind,
    depth,
    gradient,
    testGradient: gradientOf(form`v`),
    large,
    response,
    responseTo: (assumed) => responseOf(model, materials, kind, assumed, rise),
    moduli: () => (moduli ??= moduliOf(model, materials, kind, rise)),
  };
  const parts = choicesOf(model, materials, kind)?.map((choice) => partOf(continuum, choice)) ?? [partOf(continuum)];
  const internalForce = sumOf(parts.map((part) => part.internalForce));
  model.add(internalForce);
  model.addStressStiffness(sumOf(parts.map((part) => part.stressStiffness)));
  if (model.dynamic) {
    const drag = damping.mass === undefined ? form`0` : model.quantity(damping.mass);
    model.add(form`${model.property(materials, "density")} * dot(dt(dt(u)) + ${drag} * dt(u), v) * ${depth} * dx`);
    const { stiffness } = damping;
    if (stiffness !== undefined) model.add(sumOf(parts.map((part) => part.dampingForce(model.quantity(stiffness)))));
  }
  const strain = joined(parts, "strain");
  const stress = joined(parts, "stress");
  model.finalChecks.push((solution) => checkSolid(solution, { ...continuum, materials, parts, internalForce }));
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
