import type { Mesh } from "@ritzfem/mesh";
import { withNodes } from "@ritzfem/mesh/internal";
import type { Space } from "./space.ts";

/** The mesh of a space's nodes: its own mesh, or a copy whose cells have the nodes of second order. */
export function meshOfNodes({ mesh, nodes }: Space): Mesh {
  return nodes.count === mesh.nodeCount ? mesh : withNodes(mesh, nodes.coordinates, nodes.blocks);
}
