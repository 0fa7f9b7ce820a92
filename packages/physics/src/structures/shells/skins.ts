// A quadrilateral of second order has a node at its centre, which the face of a serendipity solid lacks. Where it lies on
// such a face, that node follows the face, or the skin would be loose there.
import type { Formulation } from "@ritzfem/analysis/internal";
import { elementOn } from "@ritzfem/dof/internal";

/** The serendipity shapes at the centre: of the corners, and of the middles of the edges. */
const SHARES = [-0.25, -0.25, -0.25, -0.25, 0.5, 0.5, 0.5, 0.5];

/** A motion that a support or an interaction already decides is left as it is. */
export function bondSkins(model: Formulation, cells: Int32Array): void {
  const { space, supports } = model;
  if (space.serendipity !== "solids") return;
  const field = space.field("u");
  const nodesOf = (cell: number): Int32Array => elementOn(space, field, cell).nodes;
  const solidsAt = new Map<number, number[]>();
  for (const solid of space.mesh.plain.cells().filter((cell) => field.support?.[cell] !== 0))
    for (const node of nodesOf(solid)) solidsAt.set(node, [...(solidsAt.get(node) ?? []), solid]);
  for (const cell of cells) {
    const nodes = nodesOf(cell);
    const centre = nodes[SHARES.length];
    if (centre === undefined || solidsAt.has(centre)) continue;
    const [first, ...others] = SHARES.map((_, k) => solidsAt.get(nodes[k]) ?? []);
    if (!first.some((solid) => others.every((solids) => solids.includes(solid)))) continue;
    for (let axis = 0; axis < 3; axis++) {
      const dof = field.firstDof[centre] + axis;
      if (!Number.isNaN(supports.constraints.values[dof]) || supports.links.followsInteraction(dof)) continue;
      model.equate([
        [dof, 1],
        ...SHARES.map((share, k): [number, number] => [field.firstDof[nodes[k]] + axis, -share]),
      ]);
    }
  }
}
