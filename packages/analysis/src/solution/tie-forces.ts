// What passes through a tie, by virtual work: the work of the reactions in a motion that meets every other equation, and opens
// the tie as a rigid motion of one side would.

import { Elimination, pointOfNode } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import type { Selector } from "@ritzfem/mesh";
import { cross, namesIn } from "@ritzfem/mesh/internal";
import { dot } from "@ritzfem/storage/internal";
import type { MeshTie } from "../links.ts";
import { fail } from "../places.ts";
import type { Supports } from "../supports.ts";
import type { Part } from "./context.ts";
import type { Solution } from "./solution.ts";

export const TIE_REPORTS = ["tieForce", "tieMoment", "tieFlow"] as const;

/** The first DOFs of a node, with the value of each: those of the tied field, then those of any rotation. */
type Motion = (position: readonly number[]) => readonly [values: readonly number[], rotation?: readonly number[]];

function areSame(one: Selector, other: Selector): boolean {
  const names = namesIn(one);
  const isNamed = names.length === [one].flat().length && names.length === [other].flat().length;
  return one === other || (isNamed && names.toSorted().join() === namesIn(other).toSorted().join());
}

/** The displacement of every DOF when the group `moved` of a tie parts from the other. */
function openingOf({ constraints }: Supports, tie: MeshTie, moved: number, motion: Motion): Float64Array {
  const { space, equations, values } = constraints;
  const { start, indices, weights } = equations.rows;
  const fields = [tie.field, "rotation"].map((name) => space.fields.find((field) => field.name === name));
  const gaps = new Float64Array(equations.length);
  for (const { group, nodes, ofBoth, first, end } of tie.parts) {
    const shape = new Map<number, number>();
    for (const node of nodes)
      for (const [at, entries = []] of motion(pointOfNode(space, node)).entries()) {
        const firstDof = at === 0 && ofBoth.has(node) ? -1 : (fields[at]?.firstDof[node] ?? -1);
        for (let k = 0; firstDof >= 0 && k < (fields[at]?.components ?? 0); k++)
          shape.set(firstDof + k, entries[k] ?? 0);
      }
    for (let equation = first; equation < end; equation++)
      for (let at = start[equation]; at < start[equation + 1]; at++)
        gaps[equation] += (group === moved ? 1 : -1) * weights[at] * (shape.get(indices[at]) ?? 0);
  }
  const opened = new Elimination(
    equations.restated((equation) => gaps[equation]),
    values,
  );
  return opened.expand(new Float64Array(values.length), true);
}

function motionsFor(key: (typeof TIE_REPORTS)[number], components: number, about: readonly number[]): Motion[] {
  const unit = (axis: number): number[] => [0, 1, 2].map((k) => Number(k === axis));
  if (key !== "tieMoment") return Array.from({ length: components }, (_, axis) => () => [unit(axis)]);
  const armOf = (position: readonly number[]): number[] => [0, 1, 2].map((k) => position[k] - (about[k] ?? 0));
  return (components === 2 ? [2] : [0, 1, 2]).map((axis) => (position) => [
    cross(unit(axis), armOf(position)),
    unit(axis),
  ]);
}

/** What the second group exerts on the first, or lets flow into it. A moment is `about` a point. */
export function planTieReport(
  blank: Solution<Value>,
  key: (typeof TIE_REPORTS)[number],
  groups: readonly Selector[],
  about: readonly number[] = [],
): (solution: Solution<Value>) => Value {
  if (!Array.isArray(groups) || groups.length !== 2) fail(`"${key}" needs the two groups of a tie.`);
  const isScalar = key === "tieFlow";
  const found = blank.parts.flatMap(({ context: { equations } }) =>
    equations.supports.links.meshTies.flatMap((tie) => {
      const moved = tie.groups.findIndex(
        (group, at) => areSame(group, groups[0]) && areSame(tie.groups[1 - at], groups[1]),
      );
      const { components } = equations.constraints.space.field(tie.field);
      return moved < 0 ? [] : [{ supports: equations.supports, tie, moved, components }];
    }),
  );
  if (found.length === 0) fail(`"${key}" needs the two groups of a tie, as "interactions" names them.`);
  const { supports, tie, moved, components } =
    found.find((each) => (each.components === 1) === isScalar) ??
    fail(`This tie joins ${found[0].tie.field}, so ask for its "${isScalar ? "tieForce" : "tieFlow"}".`);
  let openings: Float64Array[] | undefined;
  return (solution) => {
    openings ??= motionsFor(key, components, about).map((motion) => openingOf(supports, tie, moved, motion));
    const forces = solution.constraintForces(
      solution.parts.find(({ context }) => context.fields.includes(tie.field)) as Part,
    );
    const works = openings.map((opening) => dot(opening, forces));
    return works.length === 1 ? works[0] : works;
  };
}
