// Elastic solids. The third direction of a 2D model is the thickness, or the hoop if it is axisymmetric (x is then the
// radius and y the axis).

import type { Problem, Solution, Stepped } from "@ritzfem/analysis";
import type { Outputs, Physics } from "@ritzfem/analysis/internal";
import { type Formulation, fail, solveWith } from "@ritzfem/analysis/internal";
import { requireChoice } from "@ritzfem/base";
import { SOLID_DEPICTIONS } from "./depictions.ts";
import { bodyConditions, CONNECTOR_CONDITIONS, connectorSpaceOf } from "./interactions/connectors/index.ts";
import { connectionsOf, placeOfCondition } from "./interactions/depictions.ts";
import { addInteractions, type Interaction } from "./interactions/index.ts";
import type { ElasticCondition } from "./solids/conditions/condition.ts";
import { addElasticConditions, ELASTIC_CONDITIONS } from "./solids/conditions/index.ts";
import { INELASTIC_RESULTS } from "./solids/inelastic/inelasticity.ts";
import { PLANE_MODELS, type SolidModel } from "./solids/response.ts";
import {
  addSolid,
  areProportional,
  checkDamping,
  historyOf,
  isIncremental,
  isLarge,
  type SolidOptions,
} from "./solids/solid.ts";

/** A solid at rest, in motion, or vibrating. */
export interface ElasticityProblem extends Problem, Stepped<ElasticCondition>, SolidOptions {
  /** A 2D mesh needs one. */
  readonly model?: SolidModel;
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
  const { materials, warming } = problem;
  const kind = kindOf(problem);
  if (warming !== undefined && materials.every(({ expansion }) => expansion === undefined))
    model.warnings.add('"warming" has no effect, as no material has an "expansion".', materials);
  checkDamping(model, problem);
  model.traits.largeDisplacement = isLarge(problem);
  const { solid, internalForce, derived } = addSolid(model, problem, kind);
  addElasticConditions(model, bodyConditions(problem.conditions), solid);
  const { gauges } = addInteractions(problem.interactions, {
    model,
    depth: solid.depth,
    axisymmetric: kind === "axisymmetric",
    physics: elasticity,
  });
  model.traits.rigidMotions = { displacement: "u", axisymmetric: kind === "axisymmetric" };
  model.traits.preloadAdvice =
    'For a preload to stiffen or soften the body, give the modes "preload: true", or the problem "largeDisplacement: true".';
  // A report holds in every step, although a contact may not.
  const completed: Outputs["completed"] = ({ contactPressure = 0 }) => ({ contactPressure });
  return {
    derived: derived((result) => result),
    ...((solid.response.large || warming !== undefined || !areProportional(materials)) && {
      inMode: (changeOf) => derived((result, elastic = result) => changeOf(elastic)),
    }),
    onDemand: ["principalStress"],
    flux: "stress",
    strain: "strain",
    internalForce,
    gauges,
    ...(model.role.inStep && { completed }),
  };
}

export const elasticity: Physics<ElasticityProblem> = {
  keys: ["materials", "model", "thickness", "largeDisplacement", "warming", "damping", "interactions"],
  derived: ["strain", "stress", "vonMises", "contactPressure"],
  yielding: ["principalStress", ...INELASTIC_RESULTS],
  history: historyOf,
  conditionKeys: () => [...ELASTIC_CONDITIONS, ...CONNECTOR_CONDITIONS],
  placeOf: placeOfCondition,
  connections: connectionsOf,
  depictions: SOLID_DEPICTIONS,
  space(problem) {
    kindOf(problem);
    return { fields: { u: { components: problem.mesh.dimension } } };
  },
  kinematics: (problem, cells) =>
    problem.interactions?.length
      ? { solid: cells, bending: new Int32Array(), ...connectorSpaceOf(problem) }
      : undefined,
  hasRates: ({ materials }) => materials.some(({ density }) => density !== undefined),
  isIncremental,
  hasParts: true,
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
