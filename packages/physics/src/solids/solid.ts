// The terms and the results of solid cells, which `elasticity` and `structure` share.
import { type Formulation, fail, sumOf, within } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { axisTolerance, depthOf } from "../depth.ts";
import { sinceArrival } from "./arrival.ts";
import { checkOwnConstants, hasOwnConstants } from "./at-rest.ts";
import type { Solid } from "./conditions/condition.ts";
import { normalUnder } from "./constitution.ts";
import { byGroup, groupsOf } from "./groups.ts";
import { INELASTIC_RESULTS, isInelastic } from "./inelastic/inelasticity.ts";
import { checkInelasticity } from "./inelastic/properties.ts";
import { addVariables, variable } from "./inelastic/variables.ts";
import { checkMaterial, checkShared, type ElasticMaterial, isIsotropic, lawOf, MATERIAL_KEYS } from "./materials.ts";
import { principalValues } from "./principal.ts";
import { type SolidModel, vonMisesOf, withThird } from "./response.ts";
import { addSubstance, type Results } from "./substance.ts";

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

/** Gives a result, or in a mode the part of it that is proportional to the shape. There a material is `elastic`. */
export type ChangeOf = (result: Form, elastic?: Form) => Form;

export interface AddedSolid {
  readonly solid: Solid;
  readonly internalForce: Form;
  derived(changeOf: ChangeOf): Record<string, Form>;
}

/** Whether the stress of some materials is in proportion to the displacement. */
export function areProportional(materials: readonly ElasticMaterial[]): boolean {
  return materials.every((each) => !isInelastic(each) && (each.initialStress ?? each.initialStrain) === undefined);
}

/** The variables themselves come with the formulation. */
export function historyOf({ materials }: Pick<SolidOptions, "materials">): Record<string, never> | undefined {
  return Array.isArray(materials) && materials.some((each) => each && isInelastic(each)) ? {} : undefined;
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

/** Whether a body chooses its own increments. Neo-Hookean rubber alone takes its load at once. */
export function isIncremental(
  problem: Pick<SolidOptions, "largeDisplacement" | "materials"> & { readonly interactions?: readonly object[] },
): boolean {
  const { largeDisplacement, materials, interactions } = problem;
  const isNonlinear = (material: ElasticMaterial): boolean =>
    isInelastic(material) || (lawOf(material)?.large === true && material.law !== "neo-hookean");
  return (
    largeDisplacement === true ||
    materials.some(isNonlinear) ||
    (Array.isArray(interactions) && interactions.some((item) => Object(item).contact !== undefined))
  );
}

export function checkAnyMaterial(model: Formulation, material: ElasticMaterial, planeStress: boolean): void {
  if (hasOwnConstants(material)) {
    checkShared(model, material);
    checkOwnConstants(model, material);
  } else checkMaterial(model, material, planeStress);
  checkInelasticity(model, material);
}

/** Adds the stiffness, the inertia and the damping. */
export function addSolid(model: Formulation, options: SolidOptions, kind: SolidModel): AddedSolid {
  const { materials, thickness, warming, damping = {} } = options;
  model.each(materials, ["young", "stiffness", "law"], MATERIAL_KEYS, (material) =>
    checkAnyMaterial(model, material, kind === "plane-stress"),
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
  const large = model.traits.largeDisplacement === true;
  const shared = {
    kind,
    depth,
    large,
    gradient: gradientOf(form`u`),
    testGradient: gradientOf(form`v`),
    warming: warming === undefined ? form`0` : model.rampedWarming(model.shaped(warming, "warming")),
    damping: model.dynamic && damping.stiffness !== undefined ? model.quantity(damping.stiffness) : undefined,
  };
  const present = sinceArrival(model, shared, materials, gradientOf);
  const substances = groupsOf(model, materials).map((group) => addSubstance(group, present));
  const remembering = substances.flatMap((each) => each.remembering ?? []);
  const remembered = remembering.length > 0 ? addVariables(model, remembering) : new Set();
  if (model.dynamic) {
    const drag = damping.mass === undefined ? form`0` : model.quantity(damping.mass);
    model.add(form`${model.property(materials, "density")} * dot(dt(dt(u)) + ${drag} * dt(u), v) * ${depth} * dx`);
  }
  model.regions = materials.flatMap(({ on }) => (on === undefined ? [] : [on]));
  model.traits.stability = large ? "sought" : undefined;
  const overAll = (name: keyof Results): [result: Form, elastic: Form] => [
    byGroup(substances.map((each) => [each.model, each.results[name]])),
    byGroup(substances.map((each) => [each.model, each.elastic[name]])),
  ];
  const strain = overAll("strain");
  const stress = overAll("stress");
  const hasPlaneAxes = (material: ElasticMaterial): boolean =>
    isIsotropic(model, material) && areProportional([material]);
  const isPlane = kind === "plane-stress" || (kind !== "solid" && materials.every(hasPlaneAxes));
  const derived: AddedSolid["derived"] = (changeOf) => {
    const stressed = changeOf(...stress);
    // Between the points, the polynomial through them may dip below zero.
    const inelastic = INELASTIC_RESULTS.filter((name) => remembered.has(name)).map((name) => [
      name,
      changeOf(form`max(0, ${variable(name)})`),
    ]);
    const yielding = [["principalStress", principalValues(stressed, isPlane)], ...inelastic];
    return {
      strain: changeOf(...strain),
      stress: stressed,
      vonMises: vonMisesOf(stressed),
      // A parameter that has one of these names keeps it.
      ...Object.fromEntries(yielding.filter(([name]) => !((name as string) in (model.problem.parameters ?? {})))),
    };
  };
  const internalForce = sumOf(
    substances.map((each) => (each.model === model ? each.internalForce : each.model.own(each.internalForce))),
  );
  // A side has its normal and its area in the mesh, whenever its part came in.
  const own = substances[0].response;
  const response = large && model.role.presence ? { ...own, normal: normalUnder(shared.gradient) } : own;
  return { solid: { kind, depth, materials, response }, internalForce, derived };
}
