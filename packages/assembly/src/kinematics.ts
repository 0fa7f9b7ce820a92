// Tells the solvers how a space of displacements can move without strain: its nodes, the free ones too, and its stiff bodies.
import type { Space } from "@ritzfem/dof";
import type { KinematicsOptions } from "@ritzfem/dof/internal";
import type { Kinematics } from "@ritzfem/storage/internal";
import { stiffBodies } from "./parts.ts";

/** Solids dominate a model if they have more than this fraction of its nodes. */
const MOSTLY_SOLID = 0.8;

function isSlender({ mesh }: Space, { solid }: KinematicsOptions, firstDof: Int32Array): boolean {
  const isSolid = new Uint8Array(mesh.cellCount);
  for (const cell of solid) isSolid[cell] = 1;
  const inSolid = new Uint8Array(mesh.nodeCount);
  for (const { nodes, count, firstCell } of mesh.blocks) {
    const stride = nodes.length / count;
    for (let at = 0; at < nodes.length; at++) if (isSolid[firstCell + Math.floor(at / stride)]) inSolid[nodes[at]] = 1;
  }
  const moving = inSolid.filter((_, node) => firstDof[node] >= 0);
  return moving.reduce((count, marked) => count + marked, 0) <= MOSTLY_SOLID * moving.length;
}

/** The unknowns of bolts, and of the other fields in hinged cells. */
function looseRowsOf(space: Space, { hinged = new Int32Array() }: KinematicsOptions): Int32Array {
  const rows = new Set(space.freeNodes.flatMap(({ position, first }) => (position ? [] : [first])));
  for (const { name } of space.fields.filter(({ family }) => family !== "lagrange"))
    for (const cell of hinged) for (const dof of space.cellDofs(cell, name)) if (dof >= 0) rows.add(dof);
  return Int32Array.from(rows);
}

export function kinematicsOf(space: Space, options: KinematicsOptions): Kinematics {
  const { mesh, nodes, freeNodes } = space;
  const { components, firstDof: ofField } = space.field("u");
  const count = nodes.count + freeNodes.length;
  const axes = mesh.coordinateDimension;
  const coordinates = new Float64Array(count * components);
  for (let node = 0; node < nodes.count; node++)
    for (let axis = 0; axis < components; axis++)
      coordinates[node * components + axis] =
        axis < axes ? nodes.coordinates[node * axes + axis] : axis === 2 ? mesh.planeOffset : 0;
  const firstDof = new Int32Array(count).fill(-1);
  const firstRotation = firstDof.slice();
  firstDof.set(ofField);
  firstRotation.set(space.fields.find(({ name }) => name === "rotation")?.firstDof ?? []);
  for (const [at, { position, first }] of freeNodes.entries()) {
    const node = nodes.count + at;
    coordinates.set(position?.slice(0, components) ?? coordinates.subarray(0, components), node * components);
    if (!position) continue;
    firstDof[node] = first;
    firstRotation[node] = first + components;
  }
  let bodies: Kinematics["bodies"] | undefined;
  let slender: boolean | undefined;
  return {
    components,
    axes: components,
    coordinates,
    firstDof,
    firstRotation,
    looseRows: looseRowsOf(space, options),
    get bodies(): Kinematics["bodies"] {
      bodies ??= stiffBodies(space, options);
      return bodies;
    },
    get slender(): boolean {
      slender ??= isSlender(space, options, ofField);
      return slender;
    },
  };
}
