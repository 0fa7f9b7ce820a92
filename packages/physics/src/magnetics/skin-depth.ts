// Warns of cells that are too thick for the layer in which eddy currents flow.

import { type Formulation, rounded, within } from "@ritzfem/analysis/internal";
import { interpolate } from "@ritzfem/assembly";
import { Field } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { offsetInCell, phasePerCell } from "../frequency.ts";

/** With cells of this many skin depths for each order of the element, the loss is wrong by a tenth or more. */
const MOST_SKIN_DEPTHS = 1.5;

function warnOfDepths({ space, warnings }: Formulation, depths: number): void {
  const { order } = space.field("A");
  if (depths > MOST_SKIN_DEPTHS * order)
    warnings.add(
      `The cells that carry the eddy currents are about ${rounded(depths)} skin depths thick, too thick for order ${order}. Refine the mesh at the conductor's surface.`,
    );
}

export function checkSkinDepth(model: Formulation, omega: Form, conductivity: Form, permeability: Form): void {
  const perSkinDepth = form`sqrt(abs(${omega} * ${conductivity} * ${permeability}) / 2)`;
  model.finalChecks.push((solution) =>
    warnOfDepths(model, phasePerCell(solution, "A", perSkinDepth, form`abs(${conductivity})`)),
  );
}

/**
 * In time, the angular frequency is taken as π/2 ∫ |B| |dB| / ∫ B² dt over the run, which is exact for a sine. After a
 * sudden change it gives the depth that the field has reached by the end, so the first steps raise no alarm.
 */
export function checkSkinDepthInTime(model: Formulation, conductivity: Form, permeability: Form): void {
  const { space } = model;
  const offset = offsetInCell(space.mesh);
  // The run starts from the given values, so that a potential which is switched on at t = 0 counts as a change.
  const { initial = {} } = model.problem;
  const { earlier } = model.role;
  const first =
    earlier ?? within(initial, () => interpolate(space, model.quantity(initial.A ?? 0), { field: "A" })).values;
  const note = model.remember("skin depth", { values: first, reached: 0, changes: 0, gradients: 0 });
  model.stepChecks.push((solution) => {
    const { values, time = 0 } = solution.state;
    const before = new Field(space, note.values, "A");
    const mean = form`(grad(A) + grad(${before})) / 2`;
    const change = form`abs(dot(${mean}, ${offset}) * dot(grad(A) - grad(${before}), ${offset}))`;
    const integrals = solution.integral<number[]>(
      form`${conductivity} * [${conductivity} * ${permeability} * ${change}, dot(${mean}, ${mean})]`,
    );
    note.changes += integrals[0];
    note.gradients += integrals[1] * (time - note.reached);
    note.values = values;
    note.reached = time;
  });
  model.finalChecks.push(() => {
    const { changes, gradients } = note;
    // The skin depth squared is 2 / (ω σ μ), and the variance of a coordinate over a length h is h² / 12.
    if (gradients > 0) warnOfDepths(model, Math.sqrt((12 * (Math.PI / 4) * changes) / gradients));
  });
}
