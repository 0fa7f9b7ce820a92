import type { Mesh } from "@ritzfem/mesh";
import { withNodes } from "@ritzfem/mesh/internal";
import type { Space } from "./space.ts";
import type { SpaceField } from "./space-fields.ts";

const meshes = new WeakMap<Space, Mesh>();

/** The mesh that shows a space: its own, or a copy whose cells have the nodes of second order. */
export function meshOfNodes(space: Space): Mesh {
  const { mesh, nodes } = space;
  if (nodes.shown === mesh.nodeCount) return mesh;
  const shown =
    meshes.get(space) ??
    withNodes(mesh, nodes.coordinates.subarray(0, nodes.shown * mesh.coordinateDimension), nodes.blocks);
  meshes.set(space, shown);
  return shown;
}

/** The degree of a field that the nodes of that mesh cannot hold, since it is of a higher order or jumps. Undefined if they can. */
export function degreeBeyondNodes({ family, order, blocks }: SpaceField): number | undefined {
  if (family === "lagrange" || family === "discontinuous")
    return family === "lagrange" && order <= 2 ? undefined : order;
  return Math.max(...blocks.map(({ basis }) => basis.degree));
}
