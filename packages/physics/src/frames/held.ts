// Refuses a frame that can move without straining. With rigid joints, such a motion is a rigid one of each connected part,
// so it can be found from the supports and ties alone. A factorisation may miss it if the loads happen to balance.

import type { Formulation } from "@ritzfem/analysis/internal";
import { connectedParts } from "@ritzfem/assembly/internal";
import { SolveError } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { describePoint } from "@ritzfem/dof/internal";
import { RigidMotions } from "@ritzfem/solvers/internal";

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
  const { coordinates } = space.nodes;
  const body = { ...u, isMotion: true, axes: space.mesh.coordinateDimension, coordinates, nodes: part };
  const motions = new RigidMotions(body, { centre: space.position(part[0]), radius: extent });
  return Array.from({ length: motions.count }, (_, motion) => {
    const values: Values = new Map();
    motions.forEach(motion, (dof, value) => values.set(dof, value));
    const turns = motion >= u.components;
    for (const node of turns ? part : []) values.set(rotation.firstDof[node] + motion - u.components, 1 / extent);
    return { part, turns, axis: motions.axisOf(motion), values };
  });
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
  const { dependents } = constraints.elimination;
  if (dependents.size > 0 && parts.length > MOST_TIED_PARTS) return;
  const fixed = constraints.fixed();
  const isRotation = new Set(space.dofs(undefined, { field: "rotation" }));
  /** How far a motion is from meeting each support and tie, as a length. */
  const violationOf = ({ values }: Motion): Values => {
    const gaps: Values = new Map([...values].filter(([dof]) => fixed[dof]));
    for (const [dof, { independents }] of dependents)
      gaps.set(dof, (values.get(dof) ?? 0) - product(independents, values));
    for (const [dof, gap] of gaps) if (isRotation.has(dof)) gaps.set(dof, gap * extent);
    return gaps;
  };
  for (const group of dependents.size > 0 ? [parts] : parts.map((part) => [part])) {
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
