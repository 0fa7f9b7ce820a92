// Warns of a lower cell that lies on or in the main cells without sharing their nodes, so that nothing passes between them.

import { describePoint } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { cellsTouching, positionOf, usedNodes, verticesOf } from "@ritzfem/mesh/internal";

/** `tied` has the nodes that equations tie to others. A point is left alone, since a reference node may lie anywhere. */
export function unjoinedLowerCell(space: Space, tied: ReadonlySet<number>): string | undefined {
  const { mesh, fields } = space;
  const first = mesh.plain.cellCount;
  const share = (a: number, b: number): boolean => fields.some(({ support }) => !support || (support[a] && support[b]));
  const seen = usedNodes(mesh.plain.blocks, mesh.nodeCount);
  for (let cell = first; cell < mesh.cellCount; cell++) {
    if (mesh.cellDimension(cell) === 0) continue;
    for (const node of verticesOf(mesh, "cells", cell)) {
      if (seen[node] || tied.has(node)) continue;
      seen[node] = 1;
      const point = positionOf(mesh, node).slice(0, mesh.coordinateDimension);
      const [hit] = cellsTouching(mesh, point).filter((each) => each.cell < first && share(cell, each.cell));
      if (hit)
        return `The lower cell ${mesh.cellNumber(cell)} of ${mesh.name} touches cell ${mesh.cellNumber(hit.cell)} at ${describePoint(point)}, but is not joined to it there. Give both the same nodes (in Gmsh, by BooleanFragments), or tie them by "constraints".`;
    }
  }
  return undefined;
}
