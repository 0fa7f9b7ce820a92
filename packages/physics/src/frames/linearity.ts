// Warns when members turn or stretch too far for the linear theory.

import type { Solution } from "@ritzfem/analysis";
import { type Formulation, largestOver, rounded } from "@ritzfem/analysis/internal";
import { valuesInCells } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import { typicalOf } from "./members.ts";
import type { MemberProblem } from "./problem.ts";

const LARGEST_STRAIN = 0.05;
const LARGEST_ROTATION = 0.3;

/** The largest value of an expression at the ends and the middles of the cells, over all the time steps that were kept. */
export function peakOf(solution: Solution<Value>, size: Form, cells = solution.field.space.mesh.cells()): number {
  const { mesh } = solution.field.space;
  const rule = { points: [0, 0.5, 1], weights: [1, 1, 1] };
  let peak = 0;
  for (const { names } of [solution, ...solution.frames])
    for (const value of valuesInCells(mesh, asForm(size, names), cells, rule, true)) if (value > peak) peak = value;
  return largestOver(mesh, peak);
}

/** `strain` and `rotation` are sizes. A mode has no size, and a model whose modulus is 1 is taken to have no units. */
export function checkLinearity(
  model: Formulation,
  { materials, analysis }: MemberProblem,
  strain: Form,
  rotation: Form,
): void {
  if (analysis?.modes || analysis?.buckling || typicalOf(model, asForm(model.property(materials, "young"))) === 1)
    return;
  model.finalChecks.push((solution) => {
    const warn = (excess: string): void =>
      model.warnings.add(`${excess}, which is too much for the linear theory. Check the loads and the units.`);
    const turned = peakOf(solution, rotation);
    const stretched = peakOf(solution, strain);
    if (turned > LARGEST_ROTATION) warn(`A member turns by ${rounded(turned)} rad`);
    else if (stretched > LARGEST_STRAIN) warn(`A member has an axial strain of ${rounded(100 * stretched)}%`);
  });
}
