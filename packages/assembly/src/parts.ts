// The pieces that a field's cells fall into.

import type { Space, SpaceField } from "@ritzfem/dof";
import { elementOn } from "@ritzfem/dof/internal";
import { highestCells, matchSides, Sets } from "@ritzfem/mesh/internal";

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
