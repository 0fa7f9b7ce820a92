// Darcy flow and electrostatics, which are both -div(conductance grad potential) = source.

import type { Located, Problem, Solution, Stepped } from "@ritzfem/analysis";
import type { Formulation, Outputs, Physics } from "@ritzfem/analysis/internal";
import { solveWith } from "@ritzfem/analysis/internal";
import type { Value } from "@ritzfem/dof";
import { Field } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { ConductorSection } from "./conductors.ts";
import { Conductors, SECTION_KEYS } from "./conductors.ts";
import { DARCY_DEPICTIONS, ELECTROSTATIC_DEPICTIONS } from "./depictions.ts";
import { PLANE_MODEL_KEYS, type PlaneModel } from "./depth.ts";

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
  readonly materials: readonly (ConductorSection & {
    readonly permeability: Quantity;
    readonly viscosity?: Quantity;
    readonly storativity?: Quantity;
  })[];
  /** The fluid's weight per volume, as a vector. */
  readonly weight?: Quantity;
}

/** Charges and conductors in a dielectric. */
export interface ElectrostaticProblem extends Problem, PlaneModel, Stepped<ElectrostaticCondition> {
  /** A permittivity is absolute: a number, one for each axis, or a matrix. */
  readonly materials: readonly (ConductorSection & { readonly permittivity: Quantity })[];
}

/** The three keys are those of a prescribed value, a supply per area and one per volume. */
function addConditions<K extends string>(
  model: Formulation,
  conditions: readonly (Located & Partial<Record<K, Quantity>>)[] | undefined,
  [fixed, perArea, perVolume]: readonly K[],
  conductors: Pick<Conductors<ConductorSection>, "addOutflow" | "volume">,
): void {
  model.each(conditions, [fixed, perArea, perVolume], ["on", "at"], (condition) => {
    const outflow = (key: K): Form => form`-${model.shaped(condition[key] as Quantity, key)}`;
    if (condition[fixed] !== undefined) model.fix(condition, condition[fixed]);
    if (condition[perArea] !== undefined) conductors.addOutflow(condition, perArea, false, outflow(perArea));
    if (condition[perVolume] !== undefined)
      model.add(form`${outflow(perVolume)} * v * ${conductors.volume(condition, perVolume, false)}`);
  });
}

/** The part of a vector that lies along the cells, which for a fracture is not all of it. */
function alongCells({ space: { mesh }, subdomain }: Formulation, vector: Form): Form {
  if (!subdomain.spanned) return vector;
  const position = Field.fromNodes<Value>(mesh, mesh.coordinates, { components: [mesh.coordinateDimension] });
  return form`dot(${vector}, grad(${position}))`;
}

const DARCY_CONDITIONS = ["pressure", "flux", "source"] as const;
const ELECTROSTATIC_CONDITIONS = ["potential", "surfaceCharge", "charge"] as const;

function formulateDarcy(model: Formulation, problem: DarcyProblem): Outputs {
  const { mesh, weight } = problem;
  const keys = ["on", "viscosity", "storativity", ...SECTION_KEYS];
  model.each(problem.materials, ["permeability"], keys, ({ on, viscosity = 1, storativity }) =>
    model.requirePositive({ viscosity, storativity }, on, model.dynamic),
  );
  const conductors = new Conductors(model, problem);
  const { materials, depth, dx } = conductors;
  const pull = weight === undefined ? undefined : model.shaped(weight, "weight", mesh.coordinateDimension);
  const drive = pull ? form`grad(p) - ${alongCells(model, pull)}` : form`grad(p)`;
  const velocity = form`-${model.conductance(materials, "permeability")} * ${drive} / ${model.property(materials, ({ viscosity = 1 }) => viscosity)}`;
  const internalForce = form`-dot(${velocity}, grad(v)) * ${depth} * ${dx}`;
  model.add(internalForce);
  if (model.dynamic) model.add(form`${model.property(materials, "storativity")} * dt(p) * v * ${depth} * ${dx}`);
  addConditions(model, problem.conditions, DARCY_CONDITIONS, conductors);
  return { derived: { velocity }, flux: "velocity", internalForce, supplies: conductors.supplies };
}

function formulateElectrostatics(model: Formulation, problem: ElectrostaticProblem): Outputs {
  model.each(problem.materials, ["permittivity"], ["on", ...SECTION_KEYS], () => {});
  const conductors = new Conductors(model, problem);
  const { materials, depth, dx } = conductors;
  const D = form`-${model.conductance(materials, "permittivity")} * grad(V)`;
  model.add(form`-dot(${D}, grad(v)) * ${depth} * ${dx}`);
  addConditions(model, problem.conditions, ELECTROSTATIC_CONDITIONS, conductors);
  return { derived: { E: form`-grad(V)`, D }, flux: "D", supplies: conductors.supplies };
}

export const darcy: Physics<DarcyProblem> = {
  keys: [...PLANE_MODEL_KEYS, "materials", "weight"],
  derived: ["velocity"],
  sectionKeys: SECTION_KEYS,
  supplyKeys: DARCY_CONDITIONS.slice(1),
  conditionKeys: () => DARCY_CONDITIONS,
  depictions: DARCY_DEPICTIONS,
  space: () => ({ fields: { p: {} } }),
  hasRates: ({ materials }) => materials.some(({ storativity }) => storativity !== undefined),
  formulate: formulateDarcy,
};

export const electrostatics: Physics<ElectrostaticProblem> = {
  keys: [...PLANE_MODEL_KEYS, "materials"],
  derived: ["E", "D"],
  sectionKeys: SECTION_KEYS,
  supplyKeys: ELECTROSTATIC_CONDITIONS.slice(1),
  conditionKeys: () => ELECTROSTATIC_CONDITIONS,
  depictions: ELECTROSTATIC_DEPICTIONS,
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
