// How much of the mass each mode moves. The rigid motions are the translations along x, y and z, and the rotations about those axes
// through the origin. They move the supported DOFs too, as a motion of the ground does.

import type { Space } from "@ritzfem/dof";
import type { Matrix } from "@ritzfem/storage";
import { dot } from "@ritzfem/storage/internal";
import type { Equations, Traits } from "../equations/equations.ts";
import type { SystemState } from "../state.ts";

type Kinematics = NonNullable<Traits["rigidMotions"]>;

/** Undefined for a motion that the model does not have, as one out of its plane. */
function rigidMotion(
  space: Space,
  { displacement, rotation, axisymmetric }: Kinematics,
  index: number,
): Float64Array | undefined {
  const { mesh, nodes, freeNodes } = space;
  const { components, firstDof } = space.field(displacement);
  const axis = index % 3;
  const turns = index >= 3;
  const isPossible = axisymmetric ? index === 1 : components === 3 || (turns ? axis === 2 : axis < components);
  if (!isPossible) return undefined;
  const motion = new Float64Array(space.dofCount);
  const next = (axis + 1) % 3;
  const last = (axis + 2) % 3;
  const move = (first: number, coordinate: (axis: number) => number): void => {
    if (turns) {
      motion[first + next] = -coordinate(last);
      motion[first + last] = coordinate(next);
    } else motion[first + axis] = 1;
  };
  const axes = mesh.coordinateDimension;
  const offsets = [0, 0, mesh.planeOffset];
  const aboutAxis = components === 3 ? axis : 0;
  for (let node = 0; node < firstDof.length; node++)
    if (firstDof[node] >= 0) move(firstDof[node], (k) => (k < axes ? nodes.coordinates[axes * node + k] : offsets[k]));
  const turning = turns ? space.fields.find(({ name }) => name === rotation) : undefined;
  for (const first of turning?.firstDof ?? []) if (first >= 0) motion[first + aboutAxis] = 1;
  for (const { first, position } of freeNodes) {
    if (position) move(first, (k) => position[k]);
    if (position && turns) motion[first + components + aboutAxis] = 1;
  }
  return motion;
}

/** It needs the mass before its constraints, and gives the participation of any shape of unit mass. */
export function participationIn(
  { residual, traits }: Equations,
  mass: Matrix,
): (shape: Float64Array) => SystemState["participation"] {
  const { rigidMotions } = traits;
  if (!rigidMotions) return () => undefined;
  const momenta: (Float64Array | undefined)[] = [];
  const totalMass = [0, 1, 2, 3, 4, 5].map((index) => {
    const motion = rigidMotion(residual.space, rigidMotions, index);
    const momentum = motion && mass.multiply(motion);
    momenta.push(momentum);
    return motion && momentum ? dot(motion, momentum) : 0;
  });
  return (shape) => ({ factors: momenta.map((momentum) => (momentum ? dot(shape, momentum) : 0)), totalMass });
}
