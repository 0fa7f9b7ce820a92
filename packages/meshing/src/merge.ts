import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { Mesh } from "@ritzfem/mesh";
import {
  blockOf,
  holds,
  matchSides,
  nodesOfCell,
  orientGroups,
  positionOf,
  replaceSides,
  VertexSets,
  verticesOf,
  writtenNodes,
} from "@ritzfem/mesh/internal";
import { Draft, takingPartAs } from "./draft.ts";

/** Whether a group has one of the names that grids and sweeps give to their walls. */
export function isWallName(key: unknown): boolean {
  return /^([xyz](min|max)|start|end)$/.test(`${key}`);
}

/**
 * One mesh of several. A node within `tolerance` of one of an earlier mesh becomes that node; the default is 1e-8 of the
 * largest extent. Groups of one name become one group. The walls `xmin` … `zmax`, `start` and `end` lose the sides that
 * are joined. Meshes below the highest dimension become lower cells.
 */
export function merge(given: readonly Mesh[], options: { readonly tolerance?: number } = {}): Mesh {
  requireKnownKeys(options, ["tolerance"]);
  if (given.length === 0) throw new InputError("There is no mesh to merge.");
  const meshes = given.map((mesh) => mesh.including());
  const dimension = Math.max(...meshes.map((mesh) => mesh.dimension));
  const extents = meshes
    .map((mesh) => mesh.bounds())
    .flatMap(({ min, max }) => max.map((high, axis) => high - min[axis]));
  const { tolerance = 1e-8 * Math.max(...extents) } = options;
  if (!(tolerance > 0)) throw new InputError(`The tolerance must be positive, not ${tolerance}.`);
  const draft = new Draft();
  /** A lower cell that an earlier mesh has too, such as a rib on a plane of symmetry, is kept once. */
  const lowerHandles = new VertexSets();
  const wallsInside = new Set<string | number>();
  // Boxes are far larger than the tolerance, so that most points need to look in only one.
  const boxes = new Map<string, number[]>();
  const boxOf = (value: number): number => Math.round(value / (64 * tolerance));
  const near = (point: number[]): number | undefined => {
    const [xs, ys, zs] = point.map((value) => [...new Set([boxOf(value - tolerance), boxOf(value + tolerance)])]);
    const candidates = xs.flatMap((x) => ys.flatMap((y) => zs.flatMap((z) => boxes.get(`${x},${y},${z}`) ?? [])));
    return candidates.find(
      (node) => Math.hypot(...point.map((value, axis) => value - draft.points.items[3 * node + axis])) <= tolerance,
    );
  };
  for (const [at, mesh] of meshes.entries()) {
    const nodeOf = new Int32Array(mesh.nodeCount).fill(-1);
    const first = draft.nodeCount;
    for (const node of writtenNodes(mesh))
      nodeOf[node] = (first > 0 ? near(positionOf(mesh, node)) : undefined) ?? draft.addNode(positionOf(mesh, node));
    const firstLower = mesh.dimension < dimension ? 0 : mesh.plain.cellCount;
    const verticesIn = (cell: number): number[] => verticesOf(mesh, "cells", cell).map((node) => nodeOf[node]);
    const handles = mesh.cells().map((cell) => {
      const earlier = cell < firstLower ? -1 : lowerHandles.find(verticesIn(cell));
      if (earlier >= 0) return earlier;
      const nodes = nodesOfCell(mesh, cell).map((node) => nodeOf[node]);
      return draft.addCell(blockOf(mesh, cell).type, nodes);
    });
    for (let cell = firstLower; cell < mesh.cellCount; cell++) lowerHandles.give(verticesIn(cell), handles[cell]);
    draft.carry(mesh, mesh.groups, nodeOf, handles);
    for (const [key, { sides }] of mesh.plain.groups)
      if (mesh.dimension === dimension && isWallName(key) && sides.some((side) => !holds(mesh.sides(), side)))
        wallsInside.add(key);
    for (let node = first; node < draft.nodeCount && at + 1 < meshes.length; node++) {
      const key = Array.from(draft.points.items.subarray(3 * node, 3 * node + 3), boxOf).join();
      boxes.get(key)?.push(node) ?? boxes.set(key, [node]);
    }
  }
  const merged = draft.finish(meshes[0].name, {
    sources: meshes,
    regrouped: meshes.some((mesh) => mesh.dimension < dimension),
  });
  const { folded } = merged.dimension === merged.coordinateDimension ? matchSides(merged) : { folded: undefined };
  if (folded)
    throw new InputError(`The meshes overlap at (${positionOf(merged, merged.cellNodes(folded[0])[0]).join(", ")}).`);
  for (const key of merged.groups.keys()) if (isWallName(key) && !wallsInside.has(key)) keepToBoundary(merged, key);
  orientGroups(merged, [...merged.groups.keys()]);
  return given.reduce((made, source) => takingPartAs(source, made), merged);
}

/** Takes the interior sides out of a group, and the lower cells that lie on those. */
function keepToBoundary(mesh: Mesh, key: string | number): void {
  const sides = mesh.sides(key);
  const isOuter = (side: number): boolean => holds(mesh.sides(), side);
  replaceSides(mesh, key, sides.filter(isOuter));
  const group = mesh.lower.groups.get(key);
  if (!group) return;
  const joined = new VertexSets();
  for (const side of sides) if (!isOuter(side)) joined.give(mesh.sideVertices(side), 0);
  const lower = { ...mesh, blocks: mesh.lower.blocks };
  const cells = group.cells.filter((cell) => joined.find(verticesOf(lower, "cells", cell)) < 0);
  mesh.lower.groups.set(key, { ...group, cells });
}
