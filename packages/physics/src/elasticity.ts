// Elastic solids. The third direction of a 2D model is the thickness, or the hoop if it is axisymmetric (x is then the
// radius and y the axis).

import type { Problem, Solution, Stepped } from "@ritzfem/analysis";
import type { Outputs, Physics } from "@ritzfem/analysis/internal";
import { type Formulation, fail, solveWith } from "@ritzfem/analysis/internal";
import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { SOLID_DEPICTIONS } from "./depictions.ts";
import { axisTolerance, depthOf } from "./depth.ts";
import { addInteractions, type Interaction } from "./interactions/index.ts";
import { checkSolid } from "./solids/checks.ts";
import type { ElasticCondition } from "./solids/conditions/condition.ts";
import { addElasticConditions, ELASTIC_CONDITIONS } from "./solids/conditions/index.ts";
import { UNIT } from "./solids/laws/law.ts";
import { checkMaterial, type ElasticMaterial, isIsotropic, MATERIAL_KEYS } from "./solids/materials.ts";
import { principalValues } from "./solids/principal.ts";
import { PLANE_MODELS, responseOf, type SolidModel, withThird } from "./solids/response.ts";

/** A solid at rest, in motion, or vibrating. */
export interface ElasticityProblem extends Problem, Stepped<ElasticCondition> {
  /** A 2D mesh needs one. */
  readonly model?: SolidModel;
  /** Of a plane model. The default is 1. */
  readonly thickness?: Quantity;
  readonly materials: readonly ElasticMaterial[];
  /** The temperature above that at which the body is free of stress. */
  readonly warming?: Quantity;
  /** Rayleigh's factors on the mass and on the stiffness. */
  readonly damping?: { readonly mass?: Quantity; readonly stiffness?: Quantity };
  readonly interactions?: readonly Interaction[];
}

function kindOf({ mesh, model }: ElasticityProblem): SolidModel {
  if (mesh.dimension === 1 || mesh.dimension !== mesh.coordinateDimension)
    fail(
      `Elasticity needs a solid, or a flat mesh in the x-y plane, but ${mesh.name} has ${mesh.dimension}D cells in ${mesh.coordinateDimension}D.`,
    );
  if (mesh.dimension === 2 && model === undefined) fail(`A 2D mesh needs a model: ${PLANE_MODELS.join(", ")}.`);
  return requireChoice<SolidModel>(
    `${mesh.dimension}D model`,
    model ?? "solid",
    mesh.dimension === 2 ? PLANE_MODELS : ["solid"],
  );
}

function formulate(model: Formulation, problem: ElasticityProblem): Outputs {
  const { mesh, materials, thickness, warming, damping = {} } = problem;
  const kind = kindOf(problem);
  model.each(materials, ["young", "stiffness"], MATERIAL_KEYS, (material) =>
    checkMaterial(model, material, kind === "plane-stress"),
  );
  const depth = depthOf(model, { model: kind === "axisymmetric" ? kind : "plane", thickness });
  const axis = kind === "axisymmetric" ? axisTolerance(mesh) : 0;
  const gradientOf = (u: Form): Form =>
    kind === "solid"
      ? form`grad(${u})`
      : withThird(
          form`grad(${u})`,
          kind === "axisymmetric" ? form`if(x > ${axis}, ${u}[0] / x, grad(${u})[0, 0])` : form`0`,
        );
  const gradient = gradientOf(form`u`);
  const rise = warming === undefined ? form`0` : model.shaped(warming, "warming");
  if (warming !== undefined && materials.every(({ expansion }) => expansion === undefined))
    model.warnings.add('"warming" has no effect, as no material has an "expansion".', materials);
  const response = responseOf(model, materials, kind, gradient, rise);
  const { strain, stress, firstPiola, firstPiolaRate, large } = response;
  const work = (of: Form): Form => form`inner(${of}, ${gradientOf(form`v`)}) * ${depth} * dx`;
  const internalForce = work(firstPiola);
  model.add(internalForce);
  const secondPiola = large ? form`inv(${UNIT} + ${gradient}) * ${firstPiola}` : stress;
  model.addStressStiffness(work(form`${gradient} * previous(${secondPiola})`));
  requireKnownKeys(damping, ["mass", "stiffness"]);
  for (const [name, factor] of Object.entries(damping))
    if (factor !== undefined)
      model.require(model.shaped(factor, name), undefined, `The ${name} damping`, "0 or more", ([value]) => value >= 0);
  if (model.dynamic) {
    const drag = damping.mass === undefined ? form`0` : model.quantity(damping.mass);
    model.add(form`${model.property(materials, "density")} * dot(dt(dt(u)) + ${drag} * dt(u), v) * ${depth} * dx`);
    if (damping.stiffness !== undefined)
      model.add(work(form`${model.quantity(damping.stiffness)} * ${firstPiolaRate}`));
  }
  addElasticConditions(model, problem.conditions, { kind, depth, materials, response });
  addInteractions(problem.interactions, { model, depth, axisymmetric: kind === "axisymmetric" });
  model.finalChecks.push((solution) => checkSolid(solution, { model, materials, kind, gradient, large }));
  model.traits.stability = large ? "sought" : undefined;
  model.traits.largeDisplacement = large;
  model.traits.rigidMotions = { displacement: "u", axisymmetric: kind === "axisymmetric" };
  model.traits.preloadAdvice = 'For a preload to stiffen or soften the body, give the materials "law: neo-hookean".';
  // A report holds in every step, although a contact may not.
  const completed: Outputs["completed"] = ({ contactPressure = 0 }) => ({ contactPressure });
  const isPlane = kind === "plane-stress" || (kind !== "solid" && materials.every((each) => isIsotropic(model, each)));
  // A parameter may be called principalStress, and then keeps the name.
  const isFree = !("principalStress" in (problem.parameters ?? {}));
  const resultsOf = (strained: Form, stressed: Form): Record<string, Form> => ({
    strain: strained,
    stress: stressed,
    vonMises: form`sqrt(1.5) * norm(${stressed} - tr(${stressed}) / 3 * ${UNIT})`,
    ...(isFree && { principalStress: principalValues(stressed, isPlane) }),
  });
  const inMode: Outputs["inMode"] = (changeOf) => resultsOf(changeOf(strain), changeOf(stress));
  return {
    derived: resultsOf(strain, stress),
    ...((large || warming !== undefined) && { inMode }),
    onDemand: ["principalStress"],
    flux: "stress",
    internalForce,
    ...(model.role.inStep && { completed }),
  };
}

export const elasticity: Physics<ElasticityProblem> = {
  keys: ["materials", "model", "thickness", "warming", "damping", "interactions"],
  derived: ["strain", "stress", "vonMises", "contactPressure"],
  yielding: ["principalStress"],
  conditionKeys: () => ELASTIC_CONDITIONS,
  depictions: SOLID_DEPICTIONS,
  space(problem) {
    kindOf(problem);
    return { fields: { u: { components: problem.mesh.dimension } } };
  },
  hasRates: ({ materials }) => materials.some(({ density }) => density !== undefined),
  inertial: true,
  formulate,
};

/**
 * Solves for the displacement `u`, and derives `strain`, `stress`, `vonMises` and `principalStress`. At large strain, the
 * strain is Green's and the stress Cauchy's.
 */
export function solveElasticity(problem: ElasticityProblem): Solution<number[]> {
  return solveWith(elasticity, problem);
}
