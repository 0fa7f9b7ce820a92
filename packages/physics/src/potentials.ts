// Darcy flow and electrostatics, which are both -div(conductance grad potential) = source.
import type { Located, Problem, Solution, Stepped } from "@ritzfem/analysis";
import type { Formulation, Outputs, Physics } from "@ritzfem/analysis/internal";
import { solveWith } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { depthOf, PLANE_MODEL_KEYS, type PlaneModel } from "./depth.ts";

/** `flux` is the volume that flows in per area, and `source` per volume. */
export interface DarcyCondition extends Located {
  readonly pressure?: Quantity;
  readonly flux?: Quantity;
  readonly source?: Quantity;
}

/** `charge` is per volume. The reaction on a conductor is its charge. */
export interface ElectrostaticCondition extends Located {
  readonly potential?: Quantity;
  readonly surfaceCharge?: Quantity;
  readonly charge?: Quantity;
}

/** Flow through a porous body. */
export interface DarcyProblem extends Problem, PlaneModel, Stepped<DarcyCondition> {
  /** A permeability is a number, one for each axis, or a matrix. `storativity` is the volume taken up per volume and pressure. */
  readonly materials: readonly {
    readonly on?: Selector;
    readonly permeability: Quantity;
    readonly viscosity?: Quantity;
    readonly storativity?: Quantity;
  }[];
  /** The fluid's weight per volume, as a vector. */
  readonly weight?: Quantity;
}

/** Charges and conductors in a dielectric. */
export interface ElectrostaticProblem extends Problem, PlaneModel, Stepped<ElectrostaticCondition> {
  /** A permittivity is absolute: a number, one for each axis, or a matrix. */
  readonly materials: readonly { readonly on?: Selector; readonly permittivity: Quantity }[];
}

/** The three keys are those of a prescribed value, a supply per area and one per volume. */
function addConditions<K extends string>(
  model: Formulation,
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

const DARCY_CONDITIONS = ["pressure", "flux", "source"] as const;
const ELECTROSTATIC_CONDITIONS = ["potential", "surfaceCharge", "charge"] as const;

function formulateDarcy(model: Formulation, problem: DarcyProblem): Outputs {
  const { materials, mesh, weight } = problem;
  model.each(materials, ["permeability"], ["on", "viscosity", "storativity"], ({ on, viscosity = 1, storativity }) =>
    model.requirePositive({ viscosity, storativity }, on, model.dynamic),
  );
  const depth = depthOf(model, problem);
  const drive =
    weight === undefined ? form`grad(p)` : form`grad(p) - ${model.shaped(weight, "weight", mesh.coordinateDimension)}`;
  const velocity = form`-${model.conductance(materials, "permeability")} * ${drive} / ${model.property(materials, ({ viscosity = 1 }) => viscosity)}`;
  const internalForce = form`-dot(${velocity}, grad(v)) * ${depth} * dx`;
  model.add(internalForce);
  if (model.dynamic) model.add(form`${model.property(materials, "storativity")} * dt(p) * v * ${depth} * dx`);
  addConditions(model, problem.conditions, DARCY_CONDITIONS, depth);
  return { derived: { velocity }, flux: "velocity", internalForce };
}

function formulateElectrostatics(model: Formulation, problem: ElectrostaticProblem): Outputs {
  model.each(problem.materials, ["permittivity"], ["on"], () => {});
  const depth = depthOf(model, problem);
  const D = form`-${model.conductance(problem.materials, "permittivity")} * grad(V)`;
  model.add(form`-dot(${D}, grad(v)) * ${depth} * dx`);
  addConditions(model, problem.conditions, ELECTROSTATIC_CONDITIONS, depth);
  return { derived: { E: form`-grad(V)`, D }, flux: "D" };
}

export const darcy: Physics<DarcyProblem> = {
  keys: [...PLANE_MODEL_KEYS, "materials", "weight"],
  derived: ["velocity"],
  conditionKeys: () => DARCY_CONDITIONS,
  space: () => ({ fields: { p: {} } }),
  hasRates: ({ materials }) => materials.some(({ storativity }) => storativity !== undefined),
  formulate: formulateDarcy,
};

export const electrostatics: Physics<ElectrostaticProblem> = {
  keys: [...PLANE_MODEL_KEYS, "materials"],
  derived: ["E", "D"],
  conditionKeys: () => ELECTROSTATIC_CONDITIONS,
  space: () => ({ fields: { V: {} } }),
  hasRates: () => false,
  formulate: formulateElectrostatics,
};

/** Solves for the pressure `p`, and derives the Darcy `velocity`. */
export function solveDarcy(problem: DarcyProblem): Solution {
  return solveWith(darcy, problem);
}

/** Solves for the potential `V`, and derives the field `E` and the displacement `D`. */
export function solveElectrostatics(problem: ElectrostaticProblem): Solution {
  return solveWith(electrostatics, problem);
}
