// The sides of the boundary, found many times faster than by matching all sides. Each cell toggles a hash of each of its
// sides at the vertices of that side. The two copies of an interior side cancel, which leaves the boundary's vertices.

import { nodalBasis } from "../basis.ts";
import { sideOf } from "../members.ts";
import type { Mesh } from "../mesh.ts";
import { type CellShape, referenceCell } from "../reference.ts";
import { VertexSets } from "../vertex-sets.ts";

/** Loops run over this many cells at a time, since short calls let them be optimised early. */
const CHUNK = 4096;

/** Toggles the sides of some cells, each `width` nodes long. The hash of a side is the product of those of its vertices. */
type Toggler = (nodes: Int32Array, width: number, sums: Int32Array, sides: readonly (readonly number[])[]) => void;

/** An odd number that looks random. */
function hashOf(node: number): number {
  const mixed = Math.imul(node + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) * 2 + 1) | 0;
}

const toggleAny: Toggler = (nodes, width, sums, sides) => {
  for (const corners of sides) {
    for (let first = 0; first < nodes.length; first += width) {
      let hash = 1;
      for (let k = 0; k < corners.length; k++) hash = Math.imul(hash, hashOf(nodes[first + corners[k]]));
      for (let k = 0; k < corners.length; k++) sums[nodes[first + corners[k]]] ^= hash;
    }
  }
};

/** The same is written out for the shapes that the largest meshes have. */
const TOGGLERS: Partial<Record<CellShape, Toggler>> = {
  triangle(nodes, width, sums) {
    for (let first = 0; first < nodes.length; first += width) {
      const a = hashOf(nodes[first]);
      const b = hashOf(nodes[first + 1]);
      const c = hashOf(nodes[first + 2]);
      sums[nodes[first]] ^= Math.imul(a, b) ^ Math.imul(a, c);
      sums[nodes[first + 1]] ^= Math.imul(a, b) ^ Math.imul(b, c);
      sums[nodes[first + 2]] ^= Math.imul(a, c) ^ Math.imul(b, c);
    }
  },
  tetrahedron(nodes, width, sums) {
    for (let first = 0; first < nodes.length; first += width) {
      const a = hashOf(nodes[first]);
      const b = hashOf(nodes[first + 1]);
      const c = hashOf(nodes[first + 2]);
      const d = hashOf(nodes[first + 3]);
      const abc = Math.imul(Math.imul(a, b), c);
      const abd = Math.imul(Math.imul(a, b), d);
      const acd = Math.imul(Math.imul(c, d), a);
      const bcd = Math.imul(Math.imul(c, d), b);
      sums[nodes[first]] ^= abc ^ abd ^ acd;
      sums[nodes[first + 1]] ^= abc ^ abd ^ bcd;
      sums[nodes[first + 2]] ^= abc ^ acd ^ bcd;
      sums[nodes[first + 3]] ^= abd ^ acd ^ bcd;
    }
  },
};

function visitChunks(
  mesh: Mesh,
  visit: (nodes: Int32Array, width: number, shape: CellShape, firstCell: number) => void,
): void {
  for (const { type, nodes, count, firstCell } of mesh.blocks) {
    const { shape, nodeCount } = nodalBasis(type);
    for (let cell = 0; cell < count; cell += CHUNK)
      visit(nodes.subarray(cell * nodeCount, (cell + CHUNK) * nodeCount), nodeCount, shape, firstCell + cell);
  }
}

/** One vertex of the boundary in 2³¹ is lost by chance, so this serves a check, and not a condition. */
export function skinOf(mesh: Mesh): Int32Array {
  if (mesh.boundary) return mesh.boundary;
  const sums = new Int32Array(mesh.nodeCount);
  visitChunks(mesh, (nodes, width, shape) =>
    (TOGGLERS[shape] ?? toggleAny)(nodes, width, sums, referenceCell(shape).sides),
  );
  const known = new VertexSets(8 * mesh.nodeCount ** (1 - 1 / mesh.dimension));
  const found: number[] = [];
  visitChunks(mesh, (nodes, width, shape, firstCell) => {
    const { sides, dimension, simplex } = referenceCell(shape);
    for (let first = 0; first < nodes.length; first += width) {
      // Every side of a simplex has one of its first two vertices.
      if (simplex && (sums[nodes[first]] | sums[nodes[first + 1]]) === 0) continue;
      for (let local = 0; local < sides.length; local++) {
        const corners = sides[local];
        let marked = 0;
        while (marked < corners.length && sums[nodes[first + corners[marked]]] !== 0) marked++;
        if (marked < corners.length || known.select(nodes, first, corners) < dimension) continue;
        const twin = known.get();
        if (twin >= 0) found[twin] = -1;
        else known.claim(found.push(sideOf(firstCell + first / width, local)) - 1);
      }
    }
  });
  return new Int32Array(found.filter((side) => side >= 0));
}
