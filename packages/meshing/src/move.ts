// Copies of a mesh in another place. They keep its lower cells, its groups, its entities and its numbers.

import { requireKnownKeys } from "@ritzfem/base";
import type { Mesh, Turn } from "@ritzfem/mesh";
import {
  blockOf,
  nodesOfCell,
  type Placement,
  placed,
  positionOf,
  reflection,
  rotation,
  scaling,
  translation,
} from "@ritzfem/mesh/internal";
import { Draft, keyed, takingPartAs } from "./draft.ts";

function moved(given: Mesh, placement: Placement): Mesh {
  const mesh = given.including();
  const draft = new Draft();
  const nodes = new Int32Array(mesh.nodeCount).map((_, node) =>
    draft.addNode(placed(positionOf(mesh, node), placement)),
  );
  const handles = mesh.cells().map((cell) => draft.addCell(blockOf(mesh, cell).type, nodesOfCell(mesh, cell)));
  draft.carry(mesh, [...mesh.groups, ...keyed(mesh.plain.entities)], nodes, handles);
  return takingPartAs(given, draft.finish(mesh.name, { sources: [mesh], numbered: { mesh, handles } }));
}

/** The mesh, shifted by a vector. */
export function translate(mesh: Mesh, by: readonly number[]): Mesh {
  return moved(mesh, translation(by));
}

/** The mesh, turned about a line. */
export function rotate(mesh: Mesh, turn: Turn): Mesh {
  return moved(mesh, rotation(turn));
}

/** The mesh, stretched from `center` by one factor, or by one for each axis. */
export function scale(
  mesh: Mesh,
  by: number | readonly number[],
  options: { readonly center?: readonly number[] } = {},
): Mesh {
  requireKnownKeys(options, ["center"]);
  return moved(mesh, scaling(by, options.center));
}

/** The mirror image of the mesh in the plane through `center`, by default the origin. */
export function mirror(
  mesh: Mesh,
  plane: { readonly normal: readonly number[]; readonly center?: readonly number[] },
): Mesh {
  requireKnownKeys(plane, ["normal", "center"]);
  return moved(mesh, reflection(plane.normal, plane.center));
}
