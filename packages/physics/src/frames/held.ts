// Refuses a frame that can move without straining. With rigid joints, such a motion is a rigid one of each connected part,
// so it can be found from the supports and ties alone. A factorisation may miss it if the loads happen to balance.

import type { Formulation } from "@ritzfem/analysis/internal";
import { connectedParts } from "@ritzfem/assembly/internal";
import { SolveError } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { describePoint } from "@ritzfem/dof/internal";
import { cross } from "@ritzfem/mesh/internal";

/** Ties can join parts, which are then tried together. More than this many are left to the solver. */
const MOST_TIED_PARTS = 64;
const NEGLIGIBLE = 1e-10;

/** A sparse vector, by DOF. */
type Values = Map<number, number>;

interface Motion {
  readonly part: Int32Array;
  readonly turns: boolean;
  readonly axis: number;
  /** No displacement is above 1. */
  readonly values: Values;
}

function rigidMotionsOf(space: Space, part: Int32Array, extent: number): Motion[] {
  const [u, rotation] = space.fields;
  const centre = space.position(part[0]);
  const axes = [0, 1, 2].slice(0, u.components);
  const translations = axes.map((axis) => {
    const values: Values = new Map(Array.from(part, (node) => [u.firstDof[node] + axis, 1]));
    return { part, turns: false, axis, values };
  });
  const rotations = (u.components === 2 ? [2] : axes).map((axis, component) => {
    const spin = [0, 1, 2].map((k) => Number(k === axis) / extent);
    const values: Values = new Map();
    for (const node of part) {
      const position = space.position(node);
      const moved = cross(
        spin,
        [0, 1, 2].map((k) => position[k] - centre[k] || 0),
      );
      for (const k of axes) values.set(u.firstDof[node] + k, moved[k]);
      values.set(rotation.firstDof[node] + component, 1 / extent);
    }
    return { part, turns: true, axis, values };
  });
  return [...translations, ...rotations];
}

function product(a: Values, b: Values): number {
  let sum = 0;
  for (const [dof, value] of a) sum += value * (b.get(dof) ?? 0);
  return sum;
}

/** The index of the first vector that is a combination of those before it, by Gram–Schmidt done twice; or -1. */
function firstDependent(vectors: readonly Values[]): number {
  return vectors.findIndex((vector, at) => {
    const earlier = vectors.slice(0, at);
    for (const other of [...earlier, ...earlier]) {
      const share = product(other, vector) / product(other, other);
      if (share !== 0) for (const [dof, value] of other) vector.set(dof, (vector.get(dof) ?? 0) - share * value);
    }
    return product(vector, vector) <= NEGLIGIBLE ** 2;
  });
}

export function requireHeld({ space, supports: { constraints }, extent }: Formulation): void {
  const parts = connectedParts(space, space.field("u"));
  const { followers } = constraints.elimination;
  if (followers.size > 0 && parts.length > MOST_TIED_PARTS) return;
  const fixed = constraints.fixed();
  const isRotation = new Set(space.dofs(undefined, { field: "rotation" }));
  /** How far a motion is from meeting each support and tie, as a length. */
  const violationOf = ({ values }: Motion): Values => {
    const gaps: Values = new Map([...values].filter(([dof]) => fixed[dof]));
    for (const [dof, { leaders }] of followers) gaps.set(dof, (values.get(dof) ?? 0) - product(leaders, values));
    for (const [dof, gap] of gaps) if (isRotation.has(dof)) gaps.set(dof, gap * extent);
    return gaps;
  };
  for (const group of followers.size > 0 ? [parts] : parts.map((part) => [part])) {
    const motions = group.flatMap((part) => rigidMotionsOf(space, part, extent));
    const free = motions[firstDependent(motions.map(violationOf))];
    if (!free) continue;
    const [node] = free.part;
    const place = `node ${space.mesh.nodeNumber(node)} at ${describePoint(space.position(node))}`;
    const subject = parts.length === 1 ? "The model" : `The part of ${space.mesh.name} with ${place}`;
    const motion = free.turns ? "rotate as a rigid body" : `translate along ${"xyz"[free.axis]}`;
    throw new SolveError("singular", `${subject} is not held: it can ${motion}. Fix more of its components.`);
  }
}
