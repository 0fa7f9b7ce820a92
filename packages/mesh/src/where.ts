// The cells, sides, edges and nodes at which a test of position holds.
import { usedNodes } from "./arrays.ts";
import { nodalBasis } from "./basis.ts";
import { blockOf } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";
import { referenceCell } from "./reference.ts";
import { markedIndices, type Part, type PointPredicate } from "./region.ts";
import { partsAmong } from "./topology.ts";

function markCells(
  { blocks, cellCount, coordinates, coordinateDimension: axes }: Mesh,
  test: PointPredicate,
): Uint8Array {
  const marked = new Uint8Array(cellCount);
  const centre = new Float64Array(3);
  for (const { type, nodes, count, firstCell } of blocks) {
    const { nodeCount } = nodalBasis(type);
    for (let cell = 0; cell < count; cell++) {
      for (let axis = 0; axis < axes; axis++) {
        let sum = 0;
        for (let k = cell * nodeCount; k < (cell + 1) * nodeCount; k++) sum += coordinates[nodes[k] * axes + axis];
        centre[axis] = sum / nodeCount;
      }
      if (test(centre[0], centre[1], centre[2])) marked[firstCell + cell] = 1;
    }
  }
  return marked;
}

function markNodes(
  { blocks, nodeCount, coordinates, coordinateDimension: axes }: Mesh,
  test: PointPredicate,
): Uint8Array {
  const marked = usedNodes(blocks, nodeCount);
  for (let node = 0, at = 0; node < nodeCount; node++, at += axes) {
    if (marked[node] && !test(coordinates[at], axes > 1 ? coordinates[at + 1] : 0, axes > 2 ? coordinates[at + 2] : 0))
      marked[node] = 0;
  }
  return marked;
}

/** Cells are tried at the mean of their nodes; boundary sides and edges, at each of their vertices. */
export function where(mesh: Mesh, part: Part, test: PointPredicate): Int32Array {
  if (part === "cells") return markedIndices(markCells(mesh, test));
  const marked = markNodes(mesh, test);
  if (part === "nodes") return markedIndices(marked);
  if (part === "edges") return partsAmong(mesh, part, marked).values();
  return mesh.sides().filter((side) => {
    const { type, nodes, firstCell } = blockOf(mesh, side >> 3);
    const { shape, nodeCount } = nodalBasis(type);
    const first = ((side >> 3) - firstCell) * nodeCount;
    return referenceCell(shape).sides[side & 7].every((corner) => marked[nodes[first + corner]]);
  });
}
