// Takes a part out of a mesh.

import { InputError } from "@ritzfem/base";
import type { Mesh, Selector } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfSide,
  lowerElement,
  MEMBERS,
  nodesOfCell,
  orientGroups,
  positionOf,
} from "@ritzfem/mesh/internal";
import { Draft, takingPartAs } from "./draft.ts";

/** Adds the lower cells that are `named`, and those below a dimension that lie among the nodes that are then taken. */
function addLowerCells(draft: Draft, mesh: Mesh, named: Int32Array, nodeOf: Int32Array, dimension: number): void {
  const handles = new Int32Array(mesh.cellCount).fill(-1);
  const add = (cell: number): void => {
    const nodes = nodesOfCell(mesh, cell);
    for (const node of nodes) if (nodeOf[node] < 0) nodeOf[node] = draft.addNode(positionOf(mesh, node));
    handles[cell] = draft.addCell(
      blockOf(mesh, cell).type,
      nodes.map((node) => nodeOf[node]),
    );
  };
  for (const cell of named) add(cell);
  for (let cell = mesh.plain.cellCount; cell < mesh.cellCount; cell++) {
    const isAttached =
      mesh.cellDimension(cell) < dimension && nodesOfCell(mesh, cell).every((node) => nodeOf[node] >= 0);
    if (handles[cell] < 0 && isAttached) add(cell);
  }
  const groups = [...mesh.groups].filter(
    ([, { cells, sides, nodes }]) =>
      cells.some((cell) => handles[cell] >= 0) ||
      sides.some((side) => handles[cellOfSide(side)] >= 0) ||
      nodes.some((node) => nodeOf[node] >= 0),
  );
  draft.carry(mesh, groups, nodeOf, handles);
}

/**
 * The cells of a selection as a mesh, or else its sides, or else its edges. Groups keep what lies in it, and so do the
 * lower cells.
 */
export function extract(given: Mesh, selector: Selector): Mesh {
  const whole = given.including();
  const selected = (given.origin || given.lower.standalone ? whole : given).cells(selector);
  const named = selected.filter((cell) => cell >= given.plain.cellCount);
  if (named.length === 0 || named.length < selected.length) return extractMain(given, selector, named);
  const dimension = named.reduce((most, cell) => Math.max(most, whole.cellDimension(cell)), 0);
  const draft = new Draft();
  if (dimension === 0) throw new InputError(`The selection has only points in ${given.name}, which make no mesh.`);
  addLowerCells(draft, whole, named, new Int32Array(whole.nodeCount).fill(-1), dimension);
  return draft.finish(given.name, { regrouped: true });
}

/** The main cells, sides or edges of a selection. Its lower cells, which are `named`, come with the main ones. */
function extractMain(mesh: Mesh, selector: Selector, named: Int32Array): Mesh {
  const { plain } = mesh;
  const membersOf = (part: "cells" | "sides" | "edges", members: Int32Array): Int32Array =>
    mesh.origin ? members.filter((member) => MEMBERS[part].cell(member) < plain.cellCount) : members;
  const part = (["cells", "sides", "edges"] as const).find((each) => membersOf(each, mesh[each](selector)).length > 0);
  if (!part || (part === "sides" && mesh.dimension === 1))
    throw new InputError(`The selection has no cells, sides or edges in ${mesh.name}.`);
  const draft = new Draft();
  const nodeOf = new Int32Array(mesh.nodeCount).fill(-1);
  const handles = new Map<number, number>();
  for (const member of membersOf(part, mesh[part](selector))) {
    const { type, nodes } = lowerElement(mesh, part, member);
    for (const node of nodes) if (nodeOf[node] < 0) nodeOf[node] = draft.addNode(positionOf(mesh, node));
    handles.set(
      member,
      draft.addCell(
        type,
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
      for (const member of becomes ? membersOf(lower, region[lower]) : []) {
        // The member may have been known from a cell that is not taken.
        const vertices = lower === "sides" ? mesh.sideVertices(member) : mesh.edgeNodes(member).slice(0, 2);
        const around = cellsAt.get(vertices[0]) ?? [];
        const own =
          part === "cells" && lower === "sides" && handles.has(cellOfSide(member)) ? cellOfSide(member) : undefined;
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
  const whole = mesh.including();
  if (part === "cells" && whole.origin) addLowerCells(draft, whole, named, nodeOf, mesh.dimension);
  const extracted = draft.finish(mesh.name, { sources: part === "cells" ? [mesh] : [] });
  if (part === "sides") orientGroups(extracted, [...extracted.groups.keys()]);
  return part === "cells" ? takingPartAs(mesh, extracted) : extracted;
}
