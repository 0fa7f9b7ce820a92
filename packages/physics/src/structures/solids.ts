// The solid cells of a structure. They are those of `elasticity`.

import { builtInForm as form } from "@ritzfem/forms/internal";
import { applyToSolid } from "../solids/conditions/index.ts";
import { INELASTIC_RESULTS } from "../solids/inelastic/inelasticity.ts";
import { MATERIAL_KEYS } from "../solids/materials.ts";
import { addSolid } from "../solids/solid.ts";
import { cellsIn } from "./assignment.ts";
import type { Body, Family } from "./body.ts";

export const solids: Family = {
  dimension: 3,
  keys: ["young", "stiffness", ...MATERIAL_KEYS],
  derived: ["strain", "stress", "vonMises", "principalStress", ...INELASTIC_RESULTS],
  onDemand: ["principalStress"],
  rotates: () => false,
  formulate(whole, problem, assigned) {
    const cells = cellsIn(assigned);
    const model = whole.restrictedTo(cells);
    const { solid, internalForce, derived } = addSolid(
      model,
      { ...problem, materials: assigned.map(({ material }) => material) },
      "solid",
    );
    const body: Body = {
      dimension: 3,
      cells,
      internalForce: model.own(internalForce),
      motion: form`v`,
      takes: { cells: ["bodyForce", "gravity", "centrifugal"], sides: ["pressure", "traction", "contact"] },
      addLoad: (key, value, { on }, frame) => applyToSolid(value, { ...solid, model, condition: { on }, frame, key }),
      derived,
    };
    return [body];
  },
};
