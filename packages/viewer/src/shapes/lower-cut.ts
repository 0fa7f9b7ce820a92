// Where a plane crosses the lower cells of a solid: a segment in each surface and a dot on each line. They show on the cut
// what lies hidden inside.
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import type { Body } from "./body.ts";
import { type Shape, ShapeBuilder } from "./samples.ts";

/** `heights` has the distance of each node along the plane's normal, and `level` that of the plane. */
export function lowerCutOf({ mesh, shown }: Body, heights: Float64Array, level: number): Shape {
  const shape = new ShapeBuilder(mesh);
  for (const { type, nodes, count, firstCell } of mesh.blocks.slice(mesh.plain.blocks.length)) {
    const { nodeCount, shape: kind } = nodalBasis(type);
    const { edges, vertices } = referenceCell(kind);
    for (let at = 0; at < count; at++) {
      if (!shown[firstCell + at]) continue;
      const points = edges.flatMap(([a, b]) => {
        const from = heights[nodes[at * nodeCount + a]] - level;
        const to = heights[nodes[at * nodeCount + b]] - level;
        if (from >= 0 === to >= 0) return [];
        const reference = vertices[a].map((start, axis) => start + ((vertices[b][axis] - start) * from) / (from - to));
        return shape.samples.addAt({ cell: firstCell + at, reference });
      });
      for (const point of points.length === 1 ? [points[0], points[0]] : points) shape.curves.push(point);
    }
  }
  return shape.finish();
}
