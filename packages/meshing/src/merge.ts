// Joins meshes into one, and takes a part out of one.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { CellType, Mesh, Selector } from "@ritzfem/mesh";
import {
  blockOf,
  holds,
  lowerElement,
  matchSides,
  nodesOfCell,
  orientGroups,
  positionOf,
  replaceSides,
} from "@ritzfem/mesh/internal";
import { Draft } from "./draft.ts";

/** Whether a group has one of the names that grids and sweeps give to their walls. */
export function isWallName(key: unknown): boolean {
  return /^([xyz](min|max)|start|end)$/.test(`${key}`);
}

/**
 * One mesh of several. A node within `tolerance` of one of an earlier mesh becomes that node; the default is 1e-8 of the
 * largest extent. Groups of one name become one group. The walls `xmin` … `zmax`, `start` and `end` lose the sides that
 * are joined.
 */
export function merge(meshes: readonly Mesh[], options: { readonly tolerance?: number } = {}): Mesh {
  requireKnownKeys(options, ["tolerance"]);
  if (meshes.length === 0) throw new InputError("There is no mesh to merge.");
  const extents = meshes
    .map((mesh) => mesh.bounds())
    .flatMap(({ min, max }) => max.map((high, axis) => high - min[axis]));
  const { tolerance = 1e-8 * Math.max(...extents) } = options;
  if (!(tolerance > 0)) throw new InputError(`The tolerance must be positive, not ${tolerance}.`);
  const draft = new Draft();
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
    const [nodeOf, first] = [new Int32Array(mesh.nodeCount).fill(-1), draft.nodeCount];
    for (const node of mesh.nodes())
      nodeOf[node] = (first > 0 ? near(positionOf(mesh, node)) : undefined) ?? draft.addNode(positionOf(mesh, node));
    const handles = mesh.cells().map((cell) => {
      const nodes = nodesOfCell(mesh, cell).map((node) => nodeOf[node]);
      return draft.addCell(blockOf(mesh, cell).type, nodes);
    });
    draft.carry(mesh, mesh.groups, nodeOf, handles);
    for (const [key, { sides }] of mesh.groups)
      if (isWallName(key) && sides.some((side) => !holds(mesh.sides(), side))) wallsInside.add(key);
    for (let node = first; node < draft.nodeCount && at + 1 < meshes.length; node++) {
      const key = Array.from(draft.points.items.subarray(3 * node, 3 * node + 3), boxOf).join();
      boxes.get(key)?.push(node) ?? boxes.set(key, [node]);
    }
  }
  const merged = draft.finish(meshes[0].name);
  const { folded } = merged.dimension === merged.coordinateDimension ? matchSides(merged) : { folded: undefined };
  if (folded)
    throw new InputError(`The meshes overlap at (${positionOf(merged, merged.cellNodes(folded[0])[0]).join(", ")}).`);
  for (const [key, { sides }] of merged.groups)
    if (isWallName(key) && !wallsInside.has(key))
      replaceSides(
        merged,
        key,
        sides.filter((side) => holds(merged.sides(), side)),
      );
  orientGroups(merged, [...merged.groups.keys()]);
  return merged;
}

/** The cells of a selection as a mesh, or else its sides, or else its edges. Groups keep what lies in it. */
export function extract(mesh: Mesh, selector: Selector): Mesh {
  const part = (["cells", "sides", "edges"] as const).find((each) => mesh[each](selector).length > 0);
  if (!part || (part === "sides" && mesh.dimension === 1))
    throw new InputError(`The selection has no cells, sides or edges in ${mesh.name}.`);
  const draft = new Draft();
  const nodeOf = new Int32Array(mesh.nodeCount).fill(-1);
  const handles = new Map<number, number>();
  for (const member of mesh[part](selector)) {
    const { type, nodes } = lowerElement(mesh, part, member);
    for (const node of nodes) if (nodeOf[node] < 0) nodeOf[node] = draft.addNode(positionOf(mesh, node));
    handles.set(
      member,
      draft.addCell(
        type as CellType,
        nodes.map((node) => nodeOf[node]),
      ),
    );
  }
  const cellsAt = new Map<number, number[]>();
  const wanted = new Set(
    [...mesh.groups.values()].flatMap(({ sides, edges }) => [
      ...Array.from(sides, (side) => mesh.sideVertices(side)[0]),
      ...Array.from(edges, (edge) => mesh.edgeNodes(edge)[0]),
    ]),
  );
  for (const [member, handle] of wanted.size > 0 ? handles : [])
    for (const node of lowerElement(mesh, part, member).nodes)
      if (wanted.has(node)) cellsAt.set(node, [...(cellsAt.get(node) ?? []), member, handle]);
  const dimension = { cells: mesh.dimension, sides: mesh.dimension - 1, edges: 1 };
  for (const [key, region] of mesh.groups) {
    for (const node of region.nodes) if (nodeOf[node] >= 0) draft.join(key, "nodes", nodeOf[node]);
    for (const cell of part === "cells" ? region.cells : [])
      if (handles.has(cell)) draft.join(key, "cells", handles.get(cell));
    for (const lower of ["sides", "edges"] as const) {
      const becomes = (["cells", "sides", "edges"] as const)[dimension[part] - dimension[lower]];
      for (const member of becomes ? region[lower] : []) {
        // The member may have been known from a cell that is not taken.
        const vertices = lower === "sides" ? mesh.sideVertices(member) : mesh.edgeNodes(member).slice(0, 2);
        const around = cellsAt.get(vertices[0]) ?? [];
        const own = part === "cells" && lower === "sides" && handles.has(member >> 3) ? member >> 3 : undefined;
        const at = around.findIndex(
          (owner, k) =>
            k % 2 === 0 &&
            owner === (own ?? owner) &&
            vertices.every((node) => lowerElement(mesh, part, owner).nodes.includes(node)),
        );
        if (at >= 0)
          draft.join(
            key,
            becomes,
            around[at + 1],
            vertices.map((node) => nodeOf[node]),
          );
      }
    }
  }
  const extracted = draft.finish(mesh.name);
  if (part === "sides") orientGroups(extracted, [...extracted.groups.keys()]);
  return extracted;
}
