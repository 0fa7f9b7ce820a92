// Which edge of the mesh each DOF of an edge element lies on.
import type { Space, SpaceField } from "@ritzfem/dof";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import type { EdgeGraph } from "@ritzfem/storage/internal";

/** The edges of the `size` rows that a Nédélec field's `firstDof` numbers. An edge runs from its lower node to its higher. */
export function edgeGraphOf({ mesh }: Space, { firstDof, blocks, support }: SpaceField, size: number): EdgeGraph {
  const tails = new Int32Array(size);
  const heads = new Int32Array(size);
  for (const [block, { nodes, stride, basis }] of blocks.entries()) {
    if (!basis.mapping) continue;
    const { type, nodes: vertices, count, firstCell } = mesh.blocks[block];
    const { shape, nodeCount } = nodalBasis(type);
    const ends = Int32Array.from(referenceCell(shape).edges.flat());
    for (let cell = 0; cell < count; cell++) {
      if (support && !support[firstCell + cell]) continue;
      for (let local = 0; local < stride; local++) {
        const row = firstDof[nodes[cell * stride + local]];
        const first = vertices[cell * nodeCount + ends[2 * local]];
        const second = vertices[cell * nodeCount + ends[2 * local + 1]];
        tails[row] = Math.min(first, second);
        heads[row] = Math.max(first, second);
      }
    }
  }
  return { tails, heads, axes: mesh.coordinateDimension, coordinates: mesh.coordinates };
}
