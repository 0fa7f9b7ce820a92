// Steady heat conduction: -div(k grad T) = source.
import { form, type Quantity } from "@ritzfem/assembly";
import { requireKnownKeys } from "@ritzfem/base";
import type { Selector } from "@ritzfem/mesh";
import { type Located, Model, PROBLEM_KEYS, type Problem } from "./problem.ts";
import type { Solution } from "./solution.ts";

/** A conductor. Density and specific heat play no part in a steady state. */
export interface HeatMaterial {
  readonly on?: Selector;
  readonly conductivity: Quantity;
  readonly density?: Quantity;
  readonly specificHeat?: Quantity;
}

/** A prescribed temperature or a supply of heat. */
export interface HeatCondition extends Located {
  readonly temperature?: Quantity;
  /** Into the body, per area. */
  readonly flux?: Quantity;
  /** Per volume. */
  readonly source?: Quantity;
  /** At a point, or at each selected node. */
  readonly power?: Quantity;
  readonly convection?: { readonly coefficient: Quantity; readonly ambient: Quantity };
}

/** A steady heat problem. */
export interface HeatProblem extends Problem {
  readonly materials: readonly HeatMaterial[];
  readonly conditions?: readonly HeatCondition[];
}

/** Solves for the temperature `T`, and derives `heatFlux`. */
export function solveHeat(problem: HeatProblem): Solution {
  requireKnownKeys(problem, [...PROBLEM_KEYS, "materials"]);
  const model = new Model(problem, { fields: { T: {} } }, ["T", "heatFlux"]);
  model.each(problem.materials, ["conductivity"], ["on", "density", "specificHeat"], ({ on, ...properties }) => {
    for (const [name, value] of Object.entries(properties)) {
      if (value !== undefined)
        model.require(value, on, name, "a positive number", (entries) => entries.length === 1 && entries[0] > 0);
    }
  });
  const k = model.property(problem.materials, "conductivity");
  model.add(form`${k} * dot(grad(T), grad(v)) * dx`);

  model.each(
    problem.conditions,
    ["temperature", "flux", "source", "power", "convection"],
    ["on", "at"],
    (condition) => {
      const { temperature, flux, source, power, convection } = condition;
      if (temperature !== undefined) model.fix(condition, temperature);
      if (power !== undefined) model.load(condition, power, "power");
      if (flux !== undefined)
        model.add(form`-${model.shaped(flux, "flux")} * v * ${model.measure("sides", condition, "flux")}`);
      if (source !== undefined)
        model.add(form`-${model.shaped(source, "source")} * v * ${model.measure("cells", condition, "source")}`);
      if (convection) {
        requireKnownKeys(convection, ["coefficient", "ambient"]);
        const [h, ambient] = [
          model.shaped(convection.coefficient, "coefficient"),
          model.shaped(convection.ambient, "ambient"),
        ];
        model.add(form`${h} * (T - ${ambient}) * v * ${model.measure("sides", condition, "convection")}`);
      }
    },
  );
  return model.solve<number>((T) => ({ heatFlux: form`-${k} * grad(${T})` }));
}
