// The pieces that a field's cells fall into.

import type { Space, SpaceField } from "@ritzfem/dof";
import { elementOn, type KinematicsOptions } from "@ritzfem/dof/internal";
import { blockOf, highestCells, matchSides, Sets } from "@ritzfem/mesh/internal";

/** The nodes of each part whose cells are joined by nodes. */
export function connectedParts(
  { mesh, nodes: { count: total } }: Space,
  { support, firstDof, blocks, family }: SpaceField,
): Int32Array[] {
  const sets = new Sets(total);
  for (const [at, { nodes, stride, basis }] of blocks.entries()) {
    const { count, firstCell, nodes: vertices } = mesh.blocks[at];
    if (!support && family !== "discontinuous") {
      sets.joinRuns(nodes, stride, basis.nodeCount);
      continue;
    }
    for (let cell = 0; cell < count; cell++) {
      if (support && !support[firstCell + cell]) continue;
      for (let k = 1; k < basis.nodeCount; k++) sets.join(nodes[cell * stride], nodes[cell * stride + k]);
      for (let k = 0, width = vertices.length / count; family === "discontinuous" && k < width; k++)
        sets.join(nodes[cell * stride], vertices[cell * width + k]);
    }
  }
  return sets.lists((node) => firstDof[node] >= 0);
}

/** The nodes of each body whose cells are joined by sides, if some of the `partCount` parts hold several. */
export function hingedBodies(space: Space, field: SpaceField, partCount: number): Int32Array[] {
  const { firstDof } = field;
  const support = highestCells(space.mesh, field.support);
  const sets = new Sets(space.mesh.cellCount);
  const lives = (cell: number): boolean => !support || support[cell] === 1;
  matchSides(space.mesh, (a, b) => lives(a) && lives(b) && sets.join(a, b));
  const bodies = sets.lists(lives);
  if (bodies.length === partCount) return [];
  return bodies.map((cells) => {
    const nodes = new Set<number>();
    for (const cell of cells)
      for (const node of elementOn(space, field, cell).nodes) if (firstDof[node] >= 0) nodes.add(node);
    return Int32Array.from(nodes).sort();
  });
}

/** For each part of a field, the nodes that any field has in its cells. */
export function nodesAround(space: Space, field: SpaceField, parts: readonly Int32Array[]): ArrayLike<number>[] {
  if (space.fields.length === 1) return [...parts];
  const owners = new Int32Array(space.nodes.count).fill(-1);
  const around = parts.map((nodes) => Array.from(nodes));
  for (const [at, nodes] of parts.entries()) for (const node of nodes) owners[node] = at;
  for (const [block, { count }] of space.mesh.blocks.entries()) {
    for (const { nodes, stride } of space.fields.map(({ blocks }) => blocks[block])) {
      for (let at = 0; at < count * stride; at++) {
        const owner = owners[field.blocks[block].nodes[Math.floor(at / stride) * field.blocks[block].stride]];
        if (owner >= 0 && owners[nodes[at]] < 0) owners[nodes[at]] = around[owner].push(nodes[at]) && owner;
      }
    }
  }
  return around;
}

/** The nodes of each body that cannot deform without strain: solids that share sides, and cells that bend and share a node. */
export function stiffBodies(space: Space, { solid, bending }: KinematicsOptions): Int32Array[] {
  const { mesh } = space;
  const u = space.field("u");
  const sets = new Sets(mesh.cellCount);
  // Cells are joined only to those of their own kind, and those behind a cut count as another.
  const kinds = new Uint8Array(mesh.cellCount);
  for (const cell of solid) kinds[cell] = 1;
  for (const { cells } of space.cuts) for (const cell of cells) kinds[cell] &&= 2;
  if (solid.length > 0) matchSides(mesh, (a, b) => kinds[a] > 0 && kinds[a] === kinds[b] && sets.join(a, b));
  const forEachNode = (cells: Int32Array, visit: (node: number, cell: number) => void): void => {
    for (const cell of cells) {
      const block = blockOf(mesh, cell);
      const { nodes, stride, basis } = u.blocks[mesh.blocks.indexOf(block)];
      for (let k = 0; k < basis.nodeCount; k++) visit(nodes[(cell - block.firstCell) * stride + k], cell);
    }
  };
  const marks = new Int32Array(space.nodes.count).fill(-1);
  forEachNode(bending, (node, cell) => {
    kinds[cell] = 3;
    if (marks[node] < 0) marks[node] = cell;
    else sets.join(marks[node], cell);
  });
  marks.fill(-1);
  return sets
    .lists((cell) => kinds[cell] > 0)
    .map((cells, body) => {
      const nodes: number[] = [];
      forEachNode(cells, (node) => {
        if (marks[node] !== body) nodes.push(node);
        marks[node] = body;
      });
      return Int32Array.from(nodes);
    });
}
