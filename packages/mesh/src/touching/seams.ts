// Finds where the cells of a mesh touch without being joined, and tells what kind of seam each such place is.

import { Sets } from "@ritzfem/base";
import type { Mesh } from "../mesh.ts";
import { holds } from "../region.ts";
import { matchSides } from "../topology.ts";
import { distance, Facet } from "./facet.ts";
import { touchingRims } from "./rims.ts";
import { touchingSides } from "./sides.ts";
import { CLOSE, type Touch } from "./touch.ts";

/**
 * - `diagonal`: the banks share their nodes, but a quadrilateral is cut differently on the two.
 * - `parts`: the banks are of bodies that share no side.
 * - `hanging`: they are of one body, and their nodes do not match.
 * - `crack`: their nodes match, they are of one region, and they meet at a tip.
 * - `cut`: their nodes match, but it is no such crack.
 */
export type SeamKind = "diagonal" | "parts" | "hanging" | "crack" | "cut";

/** Touches that adjoin each other. */
export interface Seam {
  readonly kind: SeamKind;
  readonly touches: readonly Touch[];
}

/** Where the main cells touch. */
export function touchesOf({ plain: mesh }: Mesh): readonly Touch[] {
  const isFull = mesh.dimension > 1 && mesh.dimension === mesh.coordinateDimension;
  mesh.touches ??= isFull ? touchingSides(mesh) : touchingRims(mesh);
  return mesh.touches;
}

function nodesMatch(mesh: Mesh, { banks }: Touch): boolean {
  const [a, b] = banks.map(({ vertices }) => new Facet(mesh, vertices));
  const tolerance = a.vertices.length === 1 ? Number.POSITIVE_INFINITY : 10 * CLOSE * a.radius;
  return (
    a.corners.length === b.corners.length &&
    a.corners.every((corner) => b.corners.some((other) => distance(corner, other) <= tolerance))
  );
}

function kindOf(mesh: Mesh, touches: readonly Touch[], bodies: Sets): SeamKind {
  const shared = touches.map(({ banks: [a, b] }) => a.vertices.filter((vertex) => b.vertices.includes(vertex)).length);
  if (mesh.dimension === 3 && shared.every((count) => count >= 2) && !touches.some((touch) => nodesMatch(mesh, touch)))
    return "diagonal";
  if (touches.some(({ banks: [a, b] }) => bodies.rootOf(a.cell) !== bodies.rootOf(b.cell))) return "parts";
  if (!touches.every((touch) => nodesMatch(mesh, touch))) return "hanging";
  const hasTip = shared.some((count) => count > 0);
  const divides = [...mesh.groups.values()].some(({ cells }) =>
    touches.some(({ banks: [a, b] }) => holds(cells, a.cell) !== holds(cells, b.cell)),
  );
  return hasTip && !divides ? "crack" : "cut";
}

/** This matches all sides of the mesh, so it is for touches that are left to be explained. */
export function seamsOf(mesh: Mesh, touches: readonly Touch[]): Seam[] {
  if (touches.length === 0) return [];
  const bodies = new Sets(mesh.cellCount);
  matchSides(mesh, (a, b) => bodies.join(a, b));
  const patches = new Sets(mesh.nodeCount);
  for (const { banks } of touches)
    for (const { vertices } of banks) for (const vertex of vertices) patches.join(banks[0].vertices[0], vertex);
  const byPatch = new Map<number, Touch[]>();
  for (const touch of touches) {
    const patch = patches.rootOf(touch.banks[0].vertices[0]);
    byPatch.get(patch)?.push(touch) ?? byPatch.set(patch, [touch]);
  }
  return Array.from(byPatch.values(), (own) => ({ kind: kindOf(mesh, own, bodies), touches: own }));
}
