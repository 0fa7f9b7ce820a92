// The terms and the results of solid cells, which `elasticity` and `structure` share.
import { type Formulation, fail, sumOf, within } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { axisTolerance, depthOf } from "../depth.ts";
import { checkSolid } from "./checks.ts";
import type { Solid } from "./conditions/condition.ts";
import { choicesOf } from "./elements/choice.ts";
import { byGroup, groupsOf } from "./groups.ts";
import { checkMaterial, type ElasticMaterial, isIsotropic, lawOf, MATERIAL_KEYS } from "./materials.ts";
import { type Moduli, moduliOf } from "./moduli.ts";
import type { Part } from "./parts.ts";
import { type Continuum, joined, partOf } from "./parts.ts";
import { principalValues } from "./principal.ts";
import type { Response } from "./response.ts";
import { responseOf, type SolidModel, vonMisesOf, withThird } from "./response.ts";

/** What a solid is made of, and what acts all through it. */
export interface SolidOptions {
  /** Of a plane model. The default is 1. */
  readonly thickness?: Quantity;
  readonly materials: readonly ElasticMaterial[];
  /** Whether equilibrium is that of the deformed body, which may turn by any angle. A law for large strain implies it. */
  readonly largeDisplacement?: boolean;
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

/** Whether a problem's displacements are large. */
export function isLarge({
  largeDisplacement,
  materials,
}: Pick<SolidOptions, "largeDisplacement" | "materials">): boolean {
  if (largeDisplacement !== undefined && typeof largeDisplacement !== "boolean")
    fail('"largeDisplacement" must be true or false.');
  const implying = materials.find((material) => lawOf(material)?.large);
  if (implying && largeDisplacement === false)
    within(implying, () => fail(`The law ${implying.law} is for large strain, but "largeDisplacement" is false.`));
  return largeDisplacement ?? implying !== undefined;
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
  const testGradient = gradientOf(form`v`);
  const rise = warming === undefined ? form`0` : model.rampedWarming(model.shaped(warming, "warming"));
  const large = model.traits.largeDisplacement === true;
  const setting = { kind, large, warming: rise };
  const groups = groupsOf(model, materials).map(({ model: own, materials: alike }) => {
    let moduli: Moduli | undefined;
    const responseTo = (assumed: Form): Response => responseOf(own, alike, setting, assumed);
    const continuum: Continuum = {
      ...{ model: own, kind, depth, gradient, testGradient, large, responseTo },
      response: responseTo(gradient),
      moduli: () => (moduli ??= moduliOf(own, alike, kind, rise)),
    };
    const parts = choicesOf(own, alike, kind)?.map((choice) => partOf(continuum, choice)) ?? [partOf(continuum)];
    const sumOver = (pick: (part: Part) => Form): Form => sumOf(parts.map(pick));
    const internalForce = sumOver((part) => part.internalForce);
    own.add(internalForce);
    own.addStressStiffness(sumOver((part) => part.stressStiffness));
    const { stiffness } = damping;
    if (model.dynamic && stiffness !== undefined)
      own.add(sumOver((part) => part.dampingForce(model.quantity(stiffness))));
    model.finalChecks.push((solution) =>
      checkSolid(solution, { ...continuum, materials: alike, parts, internalForce }),
    );
    return { ...continuum, parts, internalForce: own === model ? internalForce : own.own(internalForce) };
  });
  if (model.dynamic) {
    const drag = damping.mass === undefined ? form`0` : model.quantity(damping.mass);
    model.add(form`${model.property(materials, "density")} * dot(dt(dt(u)) + ${drag} * dt(u), v) * ${depth} * dx`);
  }
  model.regions = materials.flatMap(({ on }) => (on === undefined ? [] : [on]));
  model.traits.stability = large ? "sought" : undefined;
  const overAll = (name: "strain" | "stress"): Form =>
    byGroup(groups.map(({ model: own, parts }) => [own, joined(parts, name)]));
  const strain = overAll("strain");
  const stress = overAll("stress");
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
  const internalForce = sumOf(groups.map((group) => group.internalForce));
  return { solid: { kind, depth, materials, response: groups[0].response }, internalForce, derived };
}
