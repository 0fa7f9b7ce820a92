// A condition on sides is worked out in the cells behind them. A kind of physics that lies only in front is zero there.

import { cellOfSide, holds, VertexSets, verticesOf } from "@ritzfem/mesh/internal";
import { fail, within } from "../places.ts";
import type { Located } from "../settings.ts";
import type { Subdomain } from "../subdomain.ts";
import type { Member } from "./problem.ts";
import { derivedOf, namesUsedBy, unknownsOf } from "./problem.ts";
import type { System } from "./system.ts";

/** Whether a kind has a sheet on one of some sides, and lacks the cell behind that. */
function hasOnlySheetOn(subdomain: Subdomain, sides: Int32Array): boolean {
  const { mesh } = subdomain;
  const cells = subdomain.cells();
  const sheets = new VertexSets();
  for (const cell of cells) if (cell >= mesh.plain.cellCount) sheets.give(verticesOf(mesh, "cells", cell), 0);
  return sides.some((side) => !holds(cells, cellOfSide(side)) && sheets.find(mesh.sideVertices(side)) >= 0);
}

/** Refuses a condition that would read zero for a field which lies across its sides, or only in a sheet on them. */
export function checkInterfaces(
  systems: readonly System[],
  conditionsOf: (member: Member) => readonly Located[],
): void {
  const kinds = systems.flatMap(({ group, seats }) =>
    group.members.map((member, at) => ({ member, subdomain: seats[at].subdomain })),
  );
  for (const { member, subdomain } of kinds) {
    const others = kinds.filter((other) => other.member !== member && other.subdomain.region);
    for (const condition of others.length > 0 ? conditionsOf(member) : []) {
      const { on } = condition;
      const uses = namesUsedBy(condition, member.problem);
      if (on === undefined || uses.has("across()")) continue;
      const behind = Object.entries(condition).filter(([key]) => !member.physics.supplyKeys?.includes(key));
      const usedBehind = namesUsedBy(Object.fromEntries(behind), member.problem);
      for (const other of others) {
        const names = [...unknownsOf(other.member), ...derivedOf(other.member)];
        const name = names.find((each) => uses.has(each));
        const inSheet = other.subdomain.spanned && names.find((each) => usedBehind.has(each));
        within(condition, () => {
          if (inSheet && subdomain.cells(on).length === 0 && hasOnlySheetOn(other.subdomain, subdomain.sides(on)))
            fail(
              `"${inSheet}" is zero here, since ${other.member.kind} is only in a sheet on these sides, and this is worked out in the cells behind. Let ${other.member.kind} have those cells too.`,
            );
          if (
            name &&
            subdomain.cells(on).length === 0 &&
            subdomain.sides(on).some((side) => other.subdomain.liesAcross(side))
          )
            fail(
              `"${name}" is zero here, since ${other.member.kind} is only in the cells across these sides. In a load, write across(${name}).`,
            );
        });
      }
    }
  }
}
