// A condition on sides is worked out in the cells behind them. A kind of physics that lies only in front is zero there.

import { fail, within } from "../places.ts";
import type { Located } from "../settings.ts";
import type { Member } from "./problem.ts";
import { derivedOf, namesUsedBy, unknownsOf } from "./problem.ts";
import type { System } from "./system.ts";

/** Refuses a condition that would read zero for a field which lies across its sides. */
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
      for (const other of others) {
        const name = [...unknownsOf(other.member), ...derivedOf(other.member)].find((each) => uses.has(each));
        within(condition, () => {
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
