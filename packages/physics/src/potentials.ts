// Darcy flow and electrostatics, which are both -div(conductance grad potential) = source.

import type { Located, Problem, Solution } from "@ritzfem/analysis";
import { Model, PROBLEM_KEYS } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { depthOf, PLANE_MODEL_KEYS, type PlaneModel } from "./depth.ts";

/** Flow through a porous body. */
export interface DarcyProblem extends Problem, PlaneModel {
  /** A permeability is a number, one for each axis, or a matrix. `storativity` is the volume taken up per volume and pressure. */
  readonly materials: readonly {
    readonly on?: Selector;
    readonly permeability: Quantity;
    readonly viscosity?: Quantity;
    readonly storativity?: Quantity;
  }[];
  /** `flux` is the volume that flows in per area, and `source` per volume. */
  readonly conditions?: readonly (Located & {
    readonly pressure?: Quantity;
    readonly flux?: Quantity;
    readonly source?: Quantity;
  })[];
  /** The fluid's weight per volume, as a vector. */
  readonly weight?: Quantity;
}

/** Charges and conductors in a dielectric. */
export interface ElectrostaticProblem extends Problem, PlaneModel {
  /** A permittivity is absolute: a number, one for each axis, or a matrix. */
  readonly materials: readonly { readonly on?: Selector; readonly permittivity: Quantity }[];
  /** `charge` is per volume. The reaction on a conductor is its charge. */
  readonly conditions?: readonly (Located & {
    readonly potential?: Quantity;
    readonly surfaceCharge?: Quantity;
    readonly charge?: Quantity;
  })[];
}

/** The three keys are those of a prescribed value, a supply per area and one per volume. */
function addConditions<K extends string>(
  model: Model,
  conditions: readonly (Located & Partial<Record<K, Quantity>>)[] | undefined,
  [fixed, ...supplies]: readonly K[],
  depth: Form,
): void {
  model.each(conditions, [fixed, ...supplies], ["on", "at"], (condition) => {
    if (condition[fixed] !== undefined) model.fix(condition, condition[fixed]);
    for (const [at, key] of supplies.entries())
      if (condition[key] !== undefined)
        model.add(
          form`-${model.shaped(condition[key], key)} * v * ${depth} * ${model.measure(at === 0 ? "sides" : "cells", condition, key)}`,
        );
  });
}

/** Solves for the pressure `p`, and derives the Darcy `velocity`. */
export function solveDarcy(problem: DarcyProblem): Solution {
  requireKnownKeys(problem, [...PROBLEM_KEYS, ...PLANE_MODEL_KEYS, "materials", "weight"]);
  const { materials, mesh, weight } = problem;
  const model = new Model(problem, { fields: { p: {} } }, ["p", "velocity"]);
  model.each(materials, ["permeability"], ["on", "viscosity", "storativity"], ({ on, viscosity = 1, storativity }) =>
    model.requirePositive({ viscosity, storativity }, on, model.dynamic),
  );
  const depth = depthOf(model, problem);
  const drive =
    weight === undefined ? form`grad(p)` : form`grad(p) - ${model.shaped(weight, "weight", mesh.coordinateDimension)}`;
  const velocity = form`-${model.conductance(materials, "permeability")} * ${drive} / ${model.property(materials, ({ viscosity = 1 }) => viscosity)}`;
  const resistance = form`-dot(${velocity}, grad(v)) * ${depth} * dx`;
  model.add(resistance);
  if (model.dynamic) model.add(form`${model.property(materials, "storativity")} * dt(p) * v * ${depth} * dx`);
  addConditions(model, problem.conditions, ["pressure", "flux", "source"], depth);
  return model.solve({ derived: { velocity }, flux: "velocity", weight: depth, resistance });
}

/** Solves for the potential `V`, and derives the field `E` and the displacement `D`. */
export function solveElectrostatics(problem: ElectrostaticProblem): Solution {
  requireKnownKeys(problem, [...PROBLEM_KEYS, ...PLANE_MODEL_KEYS, "materials"]);
  const model = new Model(problem, { fields: { V: {} } }, ["V", "E", "D"]);
  model.each(problem.materials, ["permittivity"], ["on"], () => {});
  const [depth, D] = [
    depthOf(model, problem),
    form`-${model.conductance(problem.materials, "permittivity")} * grad(V)`,
  ];
  model.add(form`-dot(${D}, grad(v)) * ${depth} * dx`);
  addConditions(model, problem.conditions, ["potential", "surfaceCharge", "charge"], depth);
  return model.solve({ derived: { E: form`-grad(V)`, D }, flux: "D", weight: depth });
}
