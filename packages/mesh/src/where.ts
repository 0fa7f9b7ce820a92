// The cells, sides, edges and nodes at which a test of position holds.

import { usedNodes } from "./arrays.ts";
import { nodalBasis } from "./basis.ts";
import { blockOf, cellCountOf, type Geometry } from "./geometry.ts";
import { cellOfSide, localSide } from "./members.ts";
import { referenceCell } from "./reference.ts";
import { markedIndices, type Part, type PointPredicate } from "./region.ts";
import { partsAmong } from "./topology.ts";

function markCells({ blocks, coordinates, coordinateDimension: axes }: Geometry, test: PointPredicate): Uint8Array {
  const marked = new Uint8Array(cellCountOf(blocks));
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

function markNodes({ blocks, coordinates, coordinateDimension: axes }: Geometry, test: PointPredicate): Uint8Array {
  const nodeCount = coordinates.length / axes;
  const marked = usedNodes(blocks, nodeCount);
  for (let node = 0, at = 0; node < nodeCount; node++, at += axes) {
    if (marked[node] && !test(coordinates[at], axes > 1 ? coordinates[at + 1] : 0, axes > 2 ? coordinates[at + 2] : 0))
      marked[node] = 0;
  }
  return marked;
}

interface Searchable extends Geometry {
  readonly plain: Geometry;
  sides(): Int32Array;
}

/** Main cells are tried at the mean of their nodes; boundary sides and edges, at each of their vertices. */
export function where(mesh: Searchable, part: Part, test: PointPredicate): Int32Array {
  if (part === "cells") return markedIndices(markCells({ ...mesh, blocks: mesh.plain.blocks }, test));
  const marked = markNodes(mesh, test);
  if (part === "nodes") return markedIndices(marked);
  if (part === "edges") return partsAmong(mesh, part, marked).values();
  return mesh.sides().filter((side) => {
    const { type, nodes, firstCell } = blockOf(mesh, cellOfSide(side));
    const { shape, nodeCount } = nodalBasis(type);
    const first = (cellOfSide(side) - firstCell) * nodeCount;
    return referenceCell(shape).sides[localSide(side)].every((corner) => marked[nodes[first + corner]]);
  });
}
