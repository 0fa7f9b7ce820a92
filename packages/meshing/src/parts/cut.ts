// The parts of a divided mesh. Each has the cells that it owns, and every other that shares a node with one of those. Cells
// and nodes keep their order, so two parts agree on the order of what they both have.
import { InputError } from "@ritzfem/base";
import { type Mesh, Region } from "@ritzfem/mesh";
import {
  blocksOfCells,
  MEMBERS,
  markedIndices,
  meshOfBlocks,
  nodalBasis,
  PARTS,
  pickRows,
  usedNodes,
  type Whole,
} from "@ritzfem/mesh/internal";

export interface MeshPart {
  readonly mesh: Mesh;
  /** The part that owns each cell. A part that owns nothing has one cell, whose owner is -1. */
  readonly owners: Int32Array;
}

/** Refuses a mesh whose parts would differ in their kinds of cells. Lower cells that take no part stay behind. */
export function wholeOf(mesh: Mesh): Whole {
  if (mesh.cellCount > mesh.plain.cellCount)
    throw new InputError(`${mesh.name} cannot be divided while cells of several dimensions take part in it.`);
  if (mesh.blocks.some(({ type }) => nodalBasis(type).order !== mesh.order))
    throw new InputError(`${mesh.name} cannot be divided, since it has cells of both the first and the second order.`);
  const groups = Array.from(
    mesh.groups,
    ([key, region]) => [key, PARTS.filter((part) => region[part].length > 0)] as const,
  );
  return { groups: new Map(groups), bounds: mesh.bounds() };
}

/** Calls `visit` with each node of each cell. */
export function visitCellNodes({ blocks }: Mesh, visit: (cell: number, node: number) => void): void {
  for (const { nodes, count, firstCell } of blocks) {
    const width = nodes.length / count;
    for (let cell = 0, at = 0; cell < count; cell++)
      for (let k = 0; k < width; k++) visit(firstCell + cell, nodes[at++]);
  }
}

/** Some ascending cells as a mesh, with what they have of its groups and its boundary; and the nodes that it took. */
export function cutOut(mesh: Mesh, cells: Int32Array, groups = mesh.groups): { mesh: Mesh; nodes: Int32Array } {
  const cellOf = new Int32Array(mesh.cellCount).fill(-1);
  const nodeOf = new Int32Array(mesh.nodeCount).fill(-1);
  for (let at = 0; at < cells.length; at++) cellOf[cells[at]] = at;
  const blocks = blocksOfCells(mesh, cells);
  const nodes = markedIndices(usedNodes(blocks, mesh.nodeCount));
  for (let at = 0; at < nodes.length; at++) nodeOf[nodes[at]] = at;
  for (const { nodes: list } of blocks) for (let at = 0; at < list.length; at++) list[at] = nodeOf[list[at]];
  const carried = (members: Int32Array, part: keyof typeof MEMBERS): Int32Array => {
    const { of, cell, local } = MEMBERS[part];
    return members
      .filter((member) => cellOf[cell(member)] >= 0)
      .map((member) => of(cellOf[cell(member)], local(member)));
  };
  const { name, coordinateDimension, planeOffset } = mesh;
  const cut = meshOfBlocks(name, {
    coordinateDimension,
    coordinates: pickRows({ values: mesh.coordinates, components: coordinateDimension }, nodes).values,
    blocks,
    nodeNumbers: new Float64Array(nodes).map((node) => mesh.nodeNumber(node)),
    cellNumbers: new Float64Array(cells).map((cell) => mesh.cellNumber(cell)),
    planeOffset,
    boundary: groups === mesh.groups ? carried(mesh.sides(), "sides") : undefined,
  });
  for (const [key, region] of groups)
    cut.addGroup(
      key,
      new Region({
        cells: carried(region.cells, "cells"),
        sides: carried(region.sides, "sides"),
        edges: carried(region.edges, "edges"),
        nodes: region.nodes.map((node) => nodeOf[node]).filter((node) => node >= 0),
      }),
    );
  return { mesh: cut, nodes };
}

/** One part of a mesh whose cells have `owners`. */
export function partOf(mesh: Mesh, owners: Int32Array, part: number, whole: Whole = wholeOf(mesh)): MeshPart {
  const near = new Uint8Array(mesh.nodeCount);
  const taken = new Uint8Array(mesh.cellCount);
  visitCellNodes(mesh, (cell, node) => {
    if (owners[cell] === part) near[node] = 1;
  });
  visitCellNodes(mesh, (cell, node) => {
    taken[cell] |= near[node];
  });
  const idle = !taken.includes(1);
  const cells = idle ? Int32Array.of(0) : markedIndices(taken);
  return {
    mesh: Object.assign(cutOut(mesh, cells).mesh, { whole }),
    owners: cells.map((cell) => (idle ? -1 : owners[cell])),
  };
}
