// What flows into a body through some sides, whatever the conditions there. It is taken from the conditions and the
// reactions, which balance exactly, and not from the gradient, which is least accurate on the boundary.

import type { Value } from "@ritzfem/dof";
import { Region, type Selector } from "@ritzfem/mesh";
import { holds, sortedSet } from "@ritzfem/mesh/internal";
import { anywhere } from "../communicator.ts";
import { fail } from "../places.ts";
import { isShape } from "../state.ts";
import type { Solution } from "./solution.ts";

/** The index of the one kind that the request can be about. */
function conductingPart({ parts, confined, context: inView }: Solution<Value>, field: string | undefined): number {
  const fitting = parts.filter(
    ({ context }) =>
      context.supplies && (field === undefined ? !confined || context === inView : context.fields.includes(field)),
  );
  if (fitting.length === 0) fail('Only the unknown of heat, Darcy flow or electrostatics has an "inflow".');
  if (fitting.length > 1) fail('Several fields have an "inflow". Say which "field" this is of.');
  return parts.indexOf(fitting[0]);
}

export function planInflow(
  blank: Solution<Value>,
  on: Selector,
  field?: string,
): (solution: Solution<Value>) => number {
  const focus = conductingPart(blank, field);
  const { subdomain, supplies = [], equations, fields, problem, inStep } = blank.parts[focus].context;
  const { mesh } = subdomain;
  const selected = sortedSet(subdomain.sides(on));
  const held = equations.constraints.heldNodes(subdomain.resolve(on), fields[0]);
  // In steps, the reaction includes what is left of a value that was prescribed before.
  const hasReaction = inStep || anywhere(mesh, held[0].size > 0);
  if (!hasReaction && !anywhere(mesh, selected.length > 0)) fail(`"inflow" is through sides, but "${on}" has none.`);
  const acting = supplies
    .map(({ sides, perArea }) => ({ perArea, sides: sides().filter((side) => holds(selected, side)) }))
    .filter(({ sides }) => anywhere(mesh, sides.length > 0))
    .map(({ perArea, sides }) => ({ perArea, region: new Region({ sides }) }));
  if (acting.length > 0 && subdomain.spanned)
    fail('With sheets or wires, "inflow" is known only where the value is prescribed. Report an integral.');
  return (solution) => {
    const { state } = solution.parts[focus];
    const isRamping = !problem.analysis?.time && (state.time ?? 1) < 1;
    if (state.complex || isShape(state)) fail('Modes and complex problems have no "inflow".');
    if (isRamping && acting.length > 0)
      fail('During load steps, "inflow" is known only where the value is prescribed. Report an integral.');
    const own = solution.confinedTo(focus);
    const reaction = hasReaction ? own.reaction<number>(on, fields[0]) : 0;
    return acting.reduce((sum, { perArea, region }) => sum + own.integral(perArea, region), reaction);
  };
}
