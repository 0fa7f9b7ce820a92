// Linear isotropic elasticity. Strain and stress are 3×3 in every model; the third direction of a 2D model is the
// thickness, or the hoop if it is axisymmetric (x is then the radius and y the axis).
import { type Form, form, type Quantity } from "@ritzfem/assembly";
import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { fail, type Located, Model, PROBLEM_KEYS, type Problem } from "./problem.ts";
import type { Solution } from "./solution.ts";

export const PLANE_MODELS = ["plane-stress", "plane-strain", "axisymmetric"] as const;
type Kind = (typeof PLANE_MODELS)[number] | "solid";

/** An isotropic solid. Density plays no part in a static problem. */
export interface ElasticMaterial {
  readonly on?: Selector;
  readonly young: Quantity;
  readonly poisson: Quantity;
  readonly density?: Quantity;
}

/** A support or a load. */
export interface ElasticCondition extends Located {
  /** A vector, or some of `{ x, y, z }`. */
  readonly displacement?: Quantity;
  /** Positive pushes on the body. */
  readonly pressure?: Quantity;
  /** Per area. */
  readonly traction?: Quantity;
  /** Per volume. */
  readonly bodyForce?: Quantity;
  /** At a point, or at each selected node. */
  readonly force?: Quantity;
}

/** A static problem of small strain. */
export interface ElasticityProblem extends Problem {
  /** A 2D mesh needs one. */
  readonly model?: Kind;
  /** Of a plane model. The default is 1. */
  readonly thickness?: Quantity;
  readonly materials: readonly ElasticMaterial[];
  readonly conditions?: readonly ElasticCondition[];
}

function kindOf({ mesh, model, thickness }: ElasticityProblem): Kind {
  if (mesh.dimension === 1 || mesh.dimension !== mesh.coordinateDimension) {
    fail(
      `Elasticity needs a solid, or a flat mesh in the x-y plane, but ${mesh.name} has ${mesh.dimension}D cells in ${mesh.coordinateDimension}D.`,
    );
  }
  if (mesh.dimension === 2 && model === undefined) fail(`A 2D mesh needs a model: ${PLANE_MODELS.join(", ")}.`);
  const kind = requireChoice<Kind>(
    `${mesh.dimension}D model`,
    model ?? "solid",
    mesh.dimension === 2 ? PLANE_MODELS : ["solid"],
  );
  if (thickness !== undefined && !kind.startsWith("plane")) fail("Only a plane model has a thickness.");
  return kind;
}

/** The radius below which a point is on the axis. */
function axisTolerance(mesh: Mesh): number {
  const { min, max } = mesh.bounds();
  if (min[0] < -1e-9 * max[0])
    fail(`In an axisymmetric model x is the radius, but ${mesh.name} reaches x = ${min[0]}.`);
  return 1e-9 * max[0];
}

/** Solves for the displacement `u`, and derives `strain`, `stress` and `vonMises`. */
export function solveElasticity(problem: ElasticityProblem): Solution<number[]> {
  requireKnownKeys(problem, [...PROBLEM_KEYS, "materials", "model", "thickness"]);
  const { mesh, materials, thickness = 1 } = problem;
  const kind = kindOf(problem);
  const model = new Model(problem, { components: mesh.dimension }, ["u", "strain", "stress", "vonMises"]);
  const positive = (entries: number[]): boolean => entries.length === 1 && entries[0] > 0;
  model.require(thickness, undefined, "thickness", "a positive number", positive);
  model.each(materials, ["young", "poisson"], ["on", "density"], ({ on, young, poisson, density }) => {
    model.require(young ?? fail('A material needs "young".'), on, "young", "a positive number", positive);
    if (density !== undefined)
      model.require(density, on, "density", "0 or more", (entries) => entries.length === 1 && entries[0] >= 0);
    const possible = ([nu, ...rest]: number[]): boolean =>
      rest.length === 0 && nu > -1 && (nu < 0.5 || (nu === 0.5 && kind === "plane-stress"));
    model.require(poisson ?? fail('A material needs "poisson".'), on, "poisson", "above -1 and below 0.5", possible);
  });

  const [young, nu] = [model.property(materials, "young"), model.property(materials, "poisson")];
  const mu = form`${young} / (2 + 2 * ${nu})`;
  const lambda =
    kind === "plane-stress"
      ? form`${young} * ${nu} / (1 - ${nu}^2)`
      : form`${young} * ${nu} / ((1 + ${nu}) * (1 - 2 * ${nu}))`;
  const axis = kind === "axisymmetric" ? axisTolerance(mesh) : 0;
  const depth = kind === "axisymmetric" ? form`2 * pi * x` : model.quantity(thickness);
  const withThird = (plane: Form, third: Quantity): Form =>
    form`[[${plane}[0, 0], ${plane}[0, 1], 0], [${plane}[1, 0], ${plane}[1, 1], 0], [0, 0, ${third}]]`;
  const strainOf = (u: Quantity): Form => {
    const plane = form`sym(grad(${u}))`;
    if (kind === "solid") return plane;
    return withThird(plane, kind === "axisymmetric" ? form`if(x > ${axis}, ${u}[0] / x, ${plane}[0, 0])` : form`0`);
  };
  const unit = form`[[1, 0, 0], [0, 1, 0], [0, 0, ${kind === "plane-stress" ? form`0` : form`1`}]]`;
  const stressOf = (strain: Form): Form => form`2 * ${mu} * ${strain} + ${lambda} * tr(${strain}) * ${unit}`;
  model.add(form`inner(${stressOf(strainOf(form`u`))}, ${strainOf(form`v`)}) * ${depth} * dx`);

  model.each(
    problem.conditions,
    ["displacement", "pressure", "traction", "bodyForce", "force"],
    ["on", "at"],
    (condition) => {
      const { displacement, pressure, traction, bodyForce, force } = condition;
      const spread = (load: Form, over: "cells" | "sides", name: string): void =>
        model.add(form`-dot(${load}, v) * ${depth} * ${model.measure(over, condition, name)}`);
      if (displacement !== undefined) model.fixComponents(condition, displacement);
      if (force !== undefined) model.load(condition, force, "force");
      if (pressure !== undefined) spread(form`-${model.shaped(pressure, "pressure")} * normal`, "sides", "pressure");
      if (traction !== undefined) spread(model.shaped(traction, "traction", mesh.dimension), "sides", "traction");
      if (bodyForce !== undefined) spread(model.shaped(bodyForce, "bodyForce", mesh.dimension), "cells", "bodyForce");
    },
  );

  return model.solve<number[]>((u) => {
    const strain = strainOf(u);
    const stress = stressOf(strain);
    return {
      strain: kind === "plane-stress" ? withThird(strain, form`-${nu} / (1 - ${nu}) * tr(${strain})`) : strain,
      stress,
      vonMises: form`sqrt(1.5) * norm(${stress} - tr(${stress}) / 3 * [[1, 0, 0], [0, 1, 0], [0, 0, 1]])`,
    };
  }, depth);
}
