// What passes through a tie, by virtual work: the work of the reactions in a motion that meets every other equation, and opens
// the tie as a rigid motion of one side would.

import type { Constraints } from "@ritzfem/assembly";
import { Elimination, pointOfNode } from "@ritzfem/assembly/internal";
import type { Space, Value } from "@ritzfem/dof";
import { elementOn } from "@ritzfem/dof/internal";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { cross, namesIn, Sets } from "@ritzfem/mesh/internal";
import { dot } from "@ritzfem/storage/internal";
import type { MeshTie, TiePart } from "../links.ts";
import { once } from "../once.ts";
import { fail } from "../places.ts";
import { isShape } from "../state.ts";
import type { Supports } from "../supports.ts";
import type { Part } from "./context.ts";
import { balancesMoved } from "./reactions.ts";
import type { Solution } from "./solution.ts";

export const TIE_REPORTS = ["tieForce", "tieMoment", "tieFlow"] as const;

/** The first DOFs of a node, with the value of each: those of the tied field, then those of any rotation. */
type Motion = (node: number) => readonly [values: readonly number[], rotation?: readonly number[]];

function areSame(one: Selector, other: Selector): boolean {
  const names = namesIn(one);
  const isNamed = names.length === [one].flat().length && names.length === [other].flat().length;
  return one === other || (isNamed && names.toSorted().join() === namesIn(other).toSorted().join());
}

/** A motion of some nodes, by DOF. */
function shapeOf(space: Space, tie: MeshTie, nodes: Iterable<number>, motion: Motion): Map<number, number> {
  const fields = [tie.field, "rotation"].map((name) => space.fields.find((field) => field.name === name));
  const shape = new Map<number, number>();
  for (const node of nodes)
    for (const [at, entries = []] of motion(node).entries()) {
      const { firstDof, components = 0 } = fields[at] ?? {};
      for (let k = 0; firstDof && firstDof[node] >= 0 && k < components; k++) shape.set(firstDof[node] + k, entries[k]);
    }
  return shape;
}

/** The displacement of every DOF when the group `moved` of a tie parts from the other, but for the nodes that both have. */
function openingOf(constraints: Constraints, tie: MeshTie, moved: number, motion: Motion): Float64Array {
  const { space, equations, values } = constraints;
  const { start, indices, weights } = equations.rows;
  const gaps = new Float64Array(equations.length);
  for (const { group, nodes, ofBoth, first, end } of tie.parts) {
    const apart = nodes.filter((node) => !ofBoth.has(node));
    const shape = new Float64Array(values.length);
    for (const [dof, value] of shapeOf(space, tie, apart, motion)) shape[dof] = group === moved ? value : -value;
    for (let equation = first; equation < end; equation++)
      for (let at = start[equation]; at < start[equation + 1]; at++) gaps[equation] += weights[at] * shape[indices[at]];
  }
  const opened = new Elimination(
    equations.restated((equation) => gaps[equation]),
    values,
  );
  return opened.expand(new Float64Array(values.length), true);
}

/** The cells at the nodes that both groups have which are on the side that follows: other nodes join them to its own cells. */
function cellsBehind(space: Space, tie: MeshTie, { ofBoth, cells }: TiePart): Region {
  const field = space.field(tie.field);
  const nodesOf = (cell: number): Int32Array => elementOn(space, field, cell).nodes;
  const around = space.mesh.cells().filter((cell) => nodesOf(cell).some((node) => ofBoth.has(node)));
  const parts = new Sets(space.nodes.count);
  const apartIn = (cell: number): Int32Array => nodesOf(cell).filter((node) => !ofBoth.has(node));
  for (const cell of [...around, ...cells]) apartIn(cell).forEach((node, _, [first]) => void parts.join(node, first));
  const rootsOf = (cell: number): number[] => Array.from(apartIn(cell).subarray(0, 1), (node) => parts.rootOf(node));
  const own = new Set(cells.flatMap(rootsOf));
  return new Region({ cells: [...cells, ...around.filter((cell) => rootsOf(cell).some((root) => own.has(root)))] });
}

/** The work in each motion of what one side's cells take from the nodes that both have, where those are not prescribed. */
function sharedWorkOf(
  { constraints: { space, values } }: Supports,
  tie: MeshTie,
  part: TiePart,
  motions: readonly Motion[],
): (solved: Part) => number[] {
  const mask = new Piecewise([
    [undefined, 0],
    [cellsBehind(space, tie, part), 1],
  ]);
  const shapes = motions.map((motion) =>
    [...shapeOf(space, tie, part.ofBoth, motion)].filter(([dof]) => Number.isNaN(values[dof])),
  );
  return ({ context, state }) => {
    if (isShape(state) || state.complex)
      fail("In a mode or a harmonic response, what passes through a tie is known only if its groups share no node.");
    const { residual } = context.equations;
    const forces = residual.vectorOf(form`${mask} * ${residual.form}`, state);
    return shapes.map((shape) => shape.reduce((sum, [dof, value]) => sum + value * forces[dof], 0));
  };
}

function motionsFor(
  key: (typeof TIE_REPORTS)[number],
  components: number,
  armOf: (node: number) => number[],
): Motion[] {
  const unit = (axis: number): number[] => [0, 1, 2].map((k) => Number(k === axis));
  if (key !== "tieMoment") return Array.from({ length: components }, (_, axis) => () => [unit(axis)]);
  return (components === 2 ? [2] : [0, 1, 2]).map((axis) => (node) => [cross(unit(axis), armOf(node)), unit(axis)]);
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
  const { space } = supports.constraints;
  const { firstDof } = space.field(tie.field);
  const planAt = (
    constraints: Constraints,
    displaced?: Float64Array,
  ): ((solved: Part, forces: Float64Array) => Value) => {
    const armOf = (node: number): number[] =>
      pointOfNode(space, node).map(
        (x, k) => x + (displaced && k < components ? displaced[firstDof[node] + k] : 0) - (about[k] ?? 0),
      );
    const motions = motionsFor(key, components, armOf);
    const openings = once(() => motions.map((motion) => openingOf(constraints, tie, moved, motion)));
    const shared = tie.parts
      .filter(({ ofBoth }) => ofBoth.size > 0)
      .map((part) => ({ sign: part.group === moved ? 1 : -1, workIn: sharedWorkOf(supports, tie, part, motions) }));
    return (solved, forces) => {
      const works = openings().map((opening) => dot(opening, forces));
      for (const { sign, workIn } of shared)
        for (const [at, work] of workIn(solved).entries()) works[at] += sign * work;
      return works.length === 1 ? works[0] : works;
    };
  };
  const undeformed = planAt(supports.constraints);
  return (solution) => {
    const solved = solution.parts.find(({ context }) => context.fields.includes(tie.field)) as Part;
    const { values, advanced } = solved.state;
    const constraints = supports.constraintsIn({ values, history: advanced });
    const displaced = balancesMoved(solved) ? values : undefined;
    const isMoved = constraints !== supports.constraints || (key === "tieMoment" && displaced);
    const worksOf = isMoved ? planAt(constraints, displaced) : undeformed;
    return solution.ofConstraintForces(solved, (forces) => worksOf(solved, forces));
  };
}
