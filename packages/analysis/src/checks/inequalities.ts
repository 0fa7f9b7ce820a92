// Checks the bounds and contacts that an analysis could not impose, as at a node whose value is prescribed.

import type { Space } from "@ritzfem/dof";
import { describePoint, elementOn } from "@ritzfem/dof/internal";
import { cellOfSide, localSide } from "@ritzfem/mesh/internal";
import type { Breach } from "../inequalities/inequalities.ts";
import { fail, within } from "../places.ts";
import type { Check } from "../solution/solution.ts";

function coversSide(space: Space, { field, nodes: passing }: Breach): boolean {
  return space.mesh.sides().some((side) => {
    const { nodes, basis } = elementOn(space, space.field(field), cellOfSide(side));
    const own = basis.sideNodes[localSide(side)];
    return own.length > 0 && own.every((local) => passing.has(nodes[local]));
  });
}

/** The check refuses a whole side that passes a bound or a contact. It warns, once, of single nodes that do, as at a corner. */
export function breachCheck(warned: Record<number, boolean>): Check {
  return ({ context: { equations, warnings }, state, field: { space } }) => {
    for (const breach of equations.inequalities?.breaches(equations.constraints, state.values, state.time ?? 0) ?? []) {
      const { item, index, what, field, nodes, cause } = breach;
      const [first] = nodes;
      const text = `${field} passes this ${what} at ${describePoint(space.position(first))}, as ${cause}`;
      if (coversSide(space, breach))
        within(item, () => fail(`${text}. Make them agree, or leave one of them out there.`));
      if (!warned[index]) warnings.add(`${text}. The ${what} does not hold there.`, item);
      warned[index] = true;
    }
  };
}
