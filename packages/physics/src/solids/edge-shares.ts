// Shares a load out among the nodes of some edges, as their shape functions do with one that is even along them.
import { Field, Space } from "@ritzfem/dof";
import { elementOn, mapPoint } from "@ritzfem/dof/internal";
import { quadrature } from "@ritzfem/mesh";
import { blockOf, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";

/** A scalar field on the nodes of the space's first field, whose values add up to 1. */
export function sharesAlongEdges({ mesh, fields }: Space, edges: Int32Array): Field {
  const space = new Space(mesh, { order: fields[0].order, ordering: "natural" });
  const [field] = space.fields;
  const shares = new Field(space);
  const rule = quadrature("line", 2 * field.order + 2);
  const seen = new Set<string>();
  let length = 0;
  for (const edge of edges) {
    const key = mesh.edgeNodes(edge).sort().join();
    if (seen.has(key)) continue;
    seen.add(key);
    const cell = edge >> 4;
    const reference = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape);
    const [from, to] = reference.edges[edge & 15].map((vertex) => reference.vertices[vertex]);
    const { basis, nodes } = elementOn(space, field, cell);
    const values = new Float64Array(basis.nodeCount);
    for (const [at, weight] of Array.from(rule.weights).entries()) {
      const point = from.map((start, along) => start + rule.points[at] * (to[along] - start));
      const { tangents, position } = mapPoint(mesh, cell, point);
      const direction = position.map((_, axis) =>
        tangents.reduce((sum, tangent, along) => sum + tangent[axis] * (to[along] - from[along]), 0),
      );
      const piece = weight * Math.hypot(...direction);
      basis.evaluate(point, values);
      for (const local of basis.edgeNodes[edge & 15])
        shares.values[field.firstDof[nodes[local]]] += piece * values[local];
      length += piece;
    }
  }
  for (let dof = 0; dof < space.dofCount; dof++) shares.values[dof] /= length;
  return shares;
}
