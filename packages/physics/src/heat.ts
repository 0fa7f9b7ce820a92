// Heat: density * specificHeat * (dt(T) + velocity · grad T) - div(conductivity grad T) = source.

import type { Located, Problem, Solution, Stepped } from "@ritzfem/analysis";
import type { Formulation, Outputs, Physics } from "@ritzfem/analysis/internal";
import { solveWith } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import type { ConductorSection, Exposed } from "./conductors.ts";
import { Conductors, SECTION_KEYS } from "./conductors.ts";
import { HEAT_DEPICTIONS } from "./depictions.ts";
import { PLANE_MODEL_KEYS, type PlaneModel } from "./depth.ts";
import { addCapacity, type Capacity, checkMelting } from "./heat-capacity.ts";
import { connectionsOf } from "./interactions/depictions.ts";
import { addTies, type Tie } from "./interactions/tie.ts";
import { warnOfLoadAtEachNode } from "./point-loads.ts";

/** A conductor. Its properties may depend on `T`. Density and specific heat are needed in time, and with a flow. */
export interface HeatMaterial extends Capacity, ConductorSection {
  /** Of a wire or a rod, for a flux, convection or radiation along it. */
  readonly perimeter?: Quantity;
  /** A number, one for each axis, or a matrix. */
  readonly conductivity: Quantity;
}

/** A prescribed temperature or a supply of heat. */
export interface HeatCondition extends Located {
  readonly temperature?: Quantity;
  /** Into the body, per area. Like convection and radiation, it acts on both faces of a sheet that sticks out. */
  readonly flux?: Quantity;
  /** Per volume. */
  readonly source?: Quantity;
  /** At a point, or at each selected node. */
  readonly power?: Quantity;
  readonly convection?: { readonly coefficient: Quantity; readonly ambient: Quantity };
  readonly radiation?: { readonly emissivity: Quantity; readonly ambient: Quantity };
}

/** A problem of heat transfer. */
export interface HeatProblem extends Problem, PlaneModel, Stepped<HeatCondition> {
  readonly materials: readonly HeatMaterial[];
  /** On the scale of `T`, for radiation. The default is 0; for degrees Celsius it is -273.15. */
  readonly absoluteZero?: Quantity;
  /** The default is its value in W / (m² K⁴). */
  readonly stefanBoltzmann?: Quantity;
  readonly interactions?: readonly Tie[];
}

function meanOver(solution: Solution<Value>, value: Form, { sides, cells }: Exposed): number {
  const parts = [
    ...(sides.length > 0 || cells.length === 0 ? [new Region({ sides })] : []),
    ...(cells.length > 0 ? [new Region({ cells })] : []),
  ];
  const total = (of: Quantity): number => parts.reduce((sum, part) => sum + solution.integral(of, part), 0);
  return total(value) / total(1);
}

/** Warns of a property of a surface that, in the answer, is negative or above its highest value somewhere. */
function warnIfOutside(
  model: Formulation,
  condition: Located,
  faces: Exposed,
  name: string,
  value: Form,
  highest: number,
): void {
  model.finalChecks.push((solution) => {
    if (solution.imag || solution.frequencies) return;
    if (!(meanOver(solution, form`(${value} < 0) + (${value} > ${highest})`, faces) > 0)) return;
    const range = highest === 1 ? "is not between 0 and 1" : "is negative";
    model.warnings.add(`The ${name} ${range}, which no real surface's is.`, condition);
  });
}

const CONDITIONS = ["temperature", "flux", "source", "power", "convection", "radiation"];

/** A scheme of second order overshoots where the temperature leaves the melting range. */
function withScheme(problem: HeatProblem): HeatProblem {
  const { analysis, materials } = problem;
  if (!analysis?.time || !materials.some(({ melting }) => melting)) return problem;
  const time = { ...analysis.time, scheme: analysis.time.scheme ?? "backward-euler" };
  return { ...problem, analysis: { ...analysis, time } };
}

function formulate(model: Formulation, problem: HeatProblem): Outputs {
  const { absoluteZero = 0, stefanBoltzmann = 5.670374419e-8 } = problem;
  const flows = problem.materials.some(({ velocity }) => velocity !== undefined);
  model.each(
    problem.materials,
    ["conductivity"],
    ["on", "density", "specificHeat", "velocity", "melting", "perimeter", ...SECTION_KEYS],
    ({ on, density, specificHeat, melting }) => {
      model.requirePositive({ density, specificHeat }, on, model.dynamic || flows);
      if (melting) checkMelting(model, melting, on);
    },
  );
  const conductors = new Conductors(model, problem);
  const { materials, depth, dx } = conductors;
  const k = model.conductance(materials, "conductivity");
  const internalForce = form`dot(${k} * grad(T), grad(v)) * ${depth} * ${dx}`;
  model.add(internalForce);
  const test = addCapacity(model, materials, k, depth);

  // Newton's method starts from the first temperature that is named. Near absolute zero, radiation would hold nothing.
  let guess: Quantity | undefined;
  const ifEverywhere = (value: Quantity | undefined): Quantity | undefined =>
    value === undefined || inspect(model.space.mesh, model.quantity(value), model.space).gaps ? undefined : value;
  model.each(problem.conditions, CONDITIONS, ["on", "at"], (condition) => {
    const { temperature, flux, source, power, convection, radiation } = condition;
    const outflow = (name: string, value: Form): void => conductors.addOutflow(condition, name, true, value);
    if (temperature !== undefined) model.fix(condition, temperature);
    if (power !== undefined) {
      model.load(condition, power, "power");
      warnOfLoadAtEachNode(model, condition, "power", power, 'To spread it, give a "flux" or a "source".');
    }
    if (flux !== undefined) outflow("flux", form`-${model.shaped(flux, "flux")}`);
    if (source !== undefined)
      model.add(form`-${model.shaped(source, "source")} * ${test} * ${conductors.volume(condition, "source", true)}`);
    if (convection) {
      requireKnownKeys(convection, ["coefficient", "ambient"]);
      const coefficient = model.shaped(convection.coefficient, "coefficient");
      outflow("convection", form`${coefficient} * (T - ${model.shaped(convection.ambient, "ambient")})`);
      warnIfOutside(
        model,
        condition,
        conductors.exposed(condition.on),
        "coefficient of convection",
        coefficient,
        Number.POSITIVE_INFINITY,
      );
    }
    guess ??= ifEverywhere(temperature ?? convection?.ambient);
    if (!radiation) return;
    requireKnownKeys(radiation, ["emissivity", "ambient"]);
    const emissivity = model.shaped(radiation.emissivity, "emissivity");
    const ambient = model.shaped(radiation.ambient, "ambient");
    const zero = model.quantity(absoluteZero);
    const sigma = model.quantity(stefanBoltzmann);
    model.require(
      form`${ambient} - ${zero}`,
      undefined,
      "The ambient temperature above absoluteZero",
      "0 or more",
      ([above]) => above >= 0,
    );
    outflow(
      "radiation",
      form`${emissivity} * ${sigma} * ((T - ${zero})^3 * abs(T - ${zero}) - (${ambient} - ${zero})^4)`,
    );
    const faces = conductors.exposed(condition.on);
    warnIfOutside(model, condition, faces, "emissivity", emissivity, 1);
    model.finalChecks.push((solution) => {
      if (!solution.frequencies && meanOver(solution, form`T < ${zero}`, faces) > 0.5)
        model.warnings.add(
          'A radiating surface is below absolute zero. If T is in degrees Celsius, give "absoluteZero: -273.15".',
          condition,
        );
    });
    guess = form`max(${model.quantity(guess ?? ifEverywhere(ambient) ?? zero)}, ${zero} + 300)`;
  });
  addTies(problem.interactions, { model, depth, axisymmetric: problem.model === "axisymmetric" });
  if (guess !== undefined && !inspect(model.space.mesh, model.quantity(guess), model.space).unknown)
    model.guess = { T: guess };
  return {
    derived: { heatFlux: form`-${k} * grad(T)` },
    flux: "heatFlux",
    internalForce,
    supplies: conductors.supplies,
  };
}

export const heat: Physics<HeatProblem> = {
  keys: [...PLANE_MODEL_KEYS, "materials", "absoluteZero", "stefanBoltzmann", "interactions"],
  derived: ["heatFlux"],
  sectionKeys: SECTION_KEYS,
  supplyKeys: ["flux", "source", "convection", "radiation"],
  conditionKeys: () => CONDITIONS,
  connections: connectionsOf,
  depictions: HEAT_DEPICTIONS,
  space: () => ({ fields: { T: {} } }),
  hasRates: ({ materials }) => materials.some(({ density, specificHeat }) => (density ?? specificHeat) !== undefined),
  hasParts: true,
  prepare: withScheme,
  formulate,
};

/** Solves for the temperature `T`, and derives `heatFlux`. */
export function solveHeat(problem: HeatProblem): Solution {
  return solveWith(heat, problem);
}
