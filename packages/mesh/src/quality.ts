// How well shaped the cells of a mesh are, and how many pieces it falls into.

import { Sets } from "@ritzfem/base";
import { nodalBasis } from "./basis.ts";
import { dot } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";
import { cross } from "./quadrature.ts";
import { type CellShape, referenceCell } from "./reference.ts";
import { positionOf } from "./writing.ts";

/** What the unit edges at a corner span in the regular cell. */
const IDEAL: Record<CellShape, number> = {
  point: 1,
  line: 1,
  triangle: Math.sqrt(0.75),
  quadrilateral: 1,
  tetrahedron: Math.SQRT1_2,
  hexahedron: 1,
  wedge: Math.sqrt(0.75),
  pyramid: Math.SQRT1_2,
};

/** The scaled Jacobian of each cell at its worst corner: 1 for a regular cell, and 0 for a flat or collapsed one. */
export function cellQuality(mesh: Mesh): Float64Array {
  const qualities = new Float64Array(mesh.cellCount).fill(1);
  for (const { type, nodes, count, firstCell } of mesh.blocks) {
    const { shape, nodeCount, dimension } = nodalBasis(type);
    if (dimension < 2) continue;
    const { edges, vertices } = referenceCell(shape);
    const neighbours = vertices.map((_, vertex) =>
      edges.filter((edge) => edge.includes(vertex)).map(([a, b]) => a + b - vertex),
    );
    for (let cell = 0; cell < count; cell++) {
      const points = vertices.map((_, vertex) => positionOf(mesh, nodes[cell * nodeCount + vertex]));
      for (const [vertex, others] of neighbours.entries()) {
        if (others.length > 3) continue;
        const [x, y, z] = points[vertex];
        const [a, b, c] = others.map((other) => [points[other][0] - x, points[other][1] - y, points[other][2] - z]);
        const normal = cross(a, b);
        const squared = (c ? dot(normal, c) ** 2 / dot(c, c) : dot(normal, normal)) / (dot(a, a) * dot(b, b));
        qualities[firstCell + cell] = Math.min(qualities[firstCell + cell], Math.sqrt(squared || 0) / IDEAL[shape]);
      }
    }
  }
  return qualities;
}

/** How many parts share no node with each other. */
export function countParts(mesh: Mesh): number {
  const sets = new Sets(mesh.nodeCount);
  for (const { nodes, count } of mesh.blocks)
    for (let at = 0, width = nodes.length / count; at < nodes.length; at++)
      sets.join(nodes[at - (at % width)], nodes[at]);
  return mesh.nodes().filter((node) => sets.rootOf(node) === node).length;
}
