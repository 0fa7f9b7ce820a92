// What readers, writers, spaces and the steps of meshing need of a mesh that has cells of several dimensions.

import { usedNodes } from "./arrays.ts";
import { dimensionOfCell } from "./geometry.ts";
import { PROMOTED } from "./inclusion.ts";
import { cellOfEdge, cellOfSide } from "./members.ts";
import type { Mesh } from "./mesh.ts";
import { type GroupKey, holds, markedIndices, namesIn, Region, type Selector } from "./region.ts";
import { verticesOf } from "./topology.ts";
import { VertexSets } from "./vertex-sets.ts";

/** The groups of a selection that have no main cells. Only these make lower cells take part by being named. */
export function lowerGroupsIn(mesh: Mesh, selector: Selector | undefined): GroupKey[] {
  const { plain } = mesh;
  const hasMainCells = (name: GroupKey): boolean =>
    plain.whole ? plain.has("cells", name) : mesh.cells(name)[0] < plain.cellCount;
  return namesIn(selector).filter((name) => !hasMainCells(name));
}

/** Whether a group has lower cells of its own, or lone nodes, as opposed to sides and edges that could become cells. */
export function hasLowerCells(mesh: Mesh, name: GroupKey): boolean {
  const { sides, edges, nodes } = mesh.region(name);
  return mesh.lower.groups.has(mesh.keyOf(name)) || (nodes.length > 0 && sides.length + edges.length === 0);
}

/** The mesh in which the lower cells that some selections name take part. */
export function includingNamed(mesh: Mesh, selectors: readonly (Selector | undefined)[]): Mesh {
  const names = selectors.flatMap((selector) => lowerGroupsIn(mesh, selector));
  return names.length === 0 ? mesh : mesh.including(names);
}

/** The mesh with all that it holds. Lower cells that only name sides, edges and nodes are left as those. */
export function withStandaloneCells(mesh: Mesh): Mesh {
  return mesh === mesh.plain && mesh.lower.standalone ? mesh.including() : mesh;
}

/** For each cell of a mesh, the same cell of another that comes from the same plain mesh, or -1. */
export function matchingCells(mesh: Mesh, other: Mesh): Int32Array {
  const first = mesh.plain.cellCount;
  const keyOf = (each: Mesh, cell: number): number | string => {
    const source = each.sources[cell - first];
    return source === PROMOTED
      ? Int32Array.from(verticesOf(each, "cells", cell))
          .sort()
          .join()
      : source;
  };
  const known = new Map(Array.from(other.sources, (_, at) => [keyOf(other, first + at), first + at]));
  return mesh.cells().map((cell) => (cell < first ? cell : (known.get(keyOf(mesh, cell)) ?? -1)));
}

/** A group without the sides, edges and nodes that repeat its own lower cells, or each other on a lower cell. */
function withoutRepeats(mesh: Mesh, region: Region): Region {
  const first = mesh.plain.cellCount;
  if (mesh.cellCount === first) return region;
  const seen = new VertexSets();
  for (const cell of region.cells) if (cell >= first) seen.give(verticesOf(mesh, "cells", cell), 0);
  const isNew = (part: "sides" | "edges" | "nodes", member: number): boolean =>
    seen.find(verticesOf(mesh, part, member)) < 0;
  const edges = region.edges.filter((edge) => isNew("edges", edge));
  const nodes = region.nodes.filter((node) => isNew("nodes", node));
  const main = region.sides.filter((side) => cellOfSide(side) < first && isNew("sides", side));
  for (const side of main) seen.give(mesh.sideVertices(side), 0);
  for (const edge of edges) if (cellOfEdge(edge) < first) seen.give(verticesOf(mesh, "edges", edge), 0);
  for (const node of nodes) seen.give([node], 0);
  const lower = region.sides.filter((side) => cellOfSide(side) >= first && isNew("sides", side));
  return new Region({ cells: region.cells, sides: [...main, ...lower], edges, nodes });
}

/** The nodes that a file holds: those that cells use, and those of groups that have lone nodes alone. */
export function writtenNodes(mesh: Mesh): Int32Array {
  const used = usedNodes(mesh.blocks, mesh.nodeCount);
  const lone = [...mesh.groups.values()].filter(({ nodes }) => nodes.every((node) => !used[node]));
  for (const { nodes } of lone) for (const node of nodes) used[node] = 1;
  return markedIndices(used);
}

/** The groups as a file holds them: with each member once, and with no node that it leaves out. */
export function writtenGroups(mesh: Mesh): [GroupKey, Region][] {
  const written = [...mesh.groups.values()].some(({ nodes }) => nodes.length > 0) ? writtenNodes(mesh) : undefined;
  return Array.from(mesh.groups, ([key, given]) => {
    const region = withoutRepeats(mesh, given);
    const nodes = region.nodes.filter((node) => holds(written as Int32Array, node));
    return [key, nodes.length < region.nodes.length ? new Region({ ...region, nodes }) : region];
  });
}

/** Of the cells that `support` marks, or of all, those of the highest dimension. Undefined stands for every cell. */
export function highestCells(mesh: Mesh, support: Uint8Array | undefined): Uint8Array | undefined {
  if (mesh.cellCount === mesh.plain.cellCount) return support;
  const marks = support?.slice() ?? new Uint8Array(mesh.cellCount).fill(1);
  const blocks = mesh.blocks.map(({ firstCell, count }) => ({
    dimension: dimensionOfCell(mesh, firstCell),
    marks: marks.subarray(firstCell, firstCell + count),
  }));
  const top = Math.max(...blocks.map((block) => (block.marks.includes(1) ? block.dimension : -1)));
  for (const block of blocks) if (block.dimension < top) block.marks.fill(0);
  return marks;
}
