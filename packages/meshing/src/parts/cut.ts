// The parts of a divided mesh. Each has the cells that it owns, and every other that shares a node with one of those. Cells
// and nodes keep their order, so two parts agree on the order of what they both have.

import { type Mesh, Region } from "@ritzfem/mesh";
import { blockOf, markedIndices, PARTS, pickRows, trustedMesh, type Whole } from "@ritzfem/mesh/internal";

export interface MeshPart {
  readonly mesh: Mesh;
  /** The part that owns each cell. A part that owns nothing has one cell, whose owner is -1. */
  readonly owners: Int32Array;
}

export function wholeOf(mesh: Mesh): Whole {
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
  const [cellOf, nodeOf] = [mesh.cellCount, mesh.nodeCount].map((count) => new Int32Array(count).fill(-1));
  for (let at = 0; at < cells.length; at++) cellOf[cells[at]] = at;
  const lists = mesh.blocks.map((block) => {
    const [own, width] = [cells.filter((cell) => blockOf(mesh, cell) === block), block.nodes.length / block.count];
    const list = new Int32Array(own.length * width);
    for (let at = 0; at < own.length; at++)
      for (let k = 0; k < width; k++) list[at * width + k] = block.nodes[(own[at] - block.firstCell) * width + k];
    return list;
  });
  const used = new Uint8Array(mesh.nodeCount);
  for (const list of lists) for (let at = 0; at < list.length; at++) used[list[at]] = 1;
  const nodes = markedIndices(used);
  for (let at = 0; at < nodes.length; at++) nodeOf[nodes[at]] = at;
  for (const list of lists) for (let at = 0; at < list.length; at++) list[at] = nodeOf[list[at]];
  const carried = (members: Int32Array, places: Int32Array, shift = 0): Int32Array =>
    members
      .filter((member) => places[member >> shift] >= 0)
      .map((member) => (places[member >> shift] << shift) + (member % (1 << shift)));
  const { name, coordinateDimension, planeOffset } = mesh;
  const cut = trustedMesh(
    {
      name,
      coordinateDimension,
      coordinates: pickRows({ values: mesh.coordinates, components: coordinateDimension }, nodes).values,
      cells: Object.fromEntries(mesh.blocks.map(({ type }, at) => [type, lists[at]])),
      nodeNumbers: new Float64Array(nodes).map((node) => mesh.nodeNumber(node)),
      cellNumbers: new Float64Array(cells).map((cell) => mesh.cellNumber(cell)),
    },
    { planeOffset, boundary: groups === mesh.groups ? carried(mesh.sides(), cellOf, 3) : undefined },
  );
  for (const [key, region] of groups)
    cut.addGroup(
      key,
      new Region({
        cells: carried(region.cells, cellOf),
        sides: carried(region.sides, cellOf, 3),
        edges: carried(region.edges, cellOf, 4),
        nodes: carried(region.nodes, nodeOf),
      }),
    );
  return { mesh: cut, nodes };
}

/** One part of a mesh whose cells have `owners`. */
export function partOf(mesh: Mesh, owners: Int32Array, part: number, whole: Whole = wholeOf(mesh)): MeshPart {
  const [near, taken] = [new Uint8Array(mesh.nodeCount), new Uint8Array(mesh.cellCount)];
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
