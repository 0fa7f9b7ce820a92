// A cell misses a curved surface a little. On an irregular mesh those misses act as dents, and a shell that is thinner than
// its dents is too stiff in bending, and wrinkles under a load that it should carry as a membrane. No element can cure that.
import { type Formulation, rounded } from "@ritzfem/analysis/internal";
import { inspect, valuesInCells } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";

/** Dents of this depth, in thicknesses, make a quarter of a cylinder some 3% too stiff. */
const DEEP = 0.3;
/** What the depth of a second-order cell's dent is of its sagitta, per angle that it spans. */
const OF_SECOND_ORDER = { triangle: 0.15, quadrilateral: 0.6 };
/** A vertex whose neighbours lie this far off its tangent plane, relative to their distance, is on a fold. */
const FOLD = 0.15;

interface Shell {
  readonly materials: readonly object[];
  readonly cells: Int32Array;
  readonly director: Form;
  readonly thickness: Form;
}

/** For each vertex, sums over the edges that leave it and over those that arrive: two vectors, and the length of the first. */
const WIDTH = 7;

function edgeSums(mesh: Mesh, cells: Int32Array): Float64Array {
  const { coordinates } = mesh;
  const sums = new Float64Array(WIDTH * mesh.nodeCount);
  for (const { type, nodes, firstCell, count } of mesh.blocks) {
    const { shape, nodeCount } = nodalBasis(type);
    const corners = referenceCell(shape).vertices.length;
    for (const cell of cells.filter((each) => each >= firstCell && each < firstCell + count))
      for (let k = 0, first = (cell - firstCell) * nodeCount; k < corners; k++) {
        const from = nodes[first + k];
        const to = nodes[first + ((k + 1) % corners)];
        let square = 0;
        for (let axis = 0; axis < 3; axis++) {
          const step = coordinates[3 * to + axis] - coordinates[3 * from + axis];
          sums[WIDTH * from + axis] += step;
          sums[WIDTH * to + 3 + axis] -= step;
          square += step * step;
        }
        sums[WIDTH * from + 6] += Math.sqrt(square);
      }
  }
  return sums;
}

/** The square of how far a vertex lies from the middle of its neighbours, relative to their distance. It is 0 on a rim or a fold. */
function squaredShift(sums: Float64Array, node: number, normal: Float64Array): number {
  const length = sums[WIDTH * node + 6];
  let whole = 0;
  let across = 0;
  for (let axis = 0; axis < 3; axis++) {
    const shift = sums[WIDTH * node + axis] / length;
    if (Math.abs(shift - sums[WIDTH * node + 3 + axis] / length) > 1e-9) return 0;
    whole += shift * shift;
    across += shift * normal[axis];
  }
  return Math.abs(across) > FOLD ? 0 : whole - across * across;
}

export function warnOfRoughness(model: Formulation, { materials, cells, director, thickness }: Shell): void {
  const { mesh } = model.space;
  if (mesh.coordinateDimension < 3 || inspect(mesh, thickness, model.space).unknown) return;
  const sums = edgeSums(mesh, cells);
  const angle = form`norm(grad(${director})) * cellSize`;
  const gauges = form`[${director}[0], ${director}[1], ${director}[2], ${angle}, cellSize / ${thickness}]`;
  let squares = 0;
  for (const { type, nodes, firstCell, count } of mesh.blocks) {
    const { shape, order, nodeCount } = nodalBasis(type);
    if (shape !== "triangle" && shape !== "quadrilateral") continue;
    const own = cells.filter((cell) => cell >= firstCell && cell < firstCell + count);
    const { centre, vertices } = referenceCell(shape);
    const values = valuesInCells(mesh, gauges, own, { points: centre, weights: [1] }, true);
    for (const [at, cell] of own.entries()) {
      const normal = values.subarray(5 * at, 5 * at + 3);
      const spanned = values[5 * at + 3];
      const depth = (values[5 * at + 4] / 8) * (order === 1 ? spanned : OF_SECOND_ORDER[shape] * spanned ** 2);
      for (let k = 0; k < vertices.length; k++)
        squares +=
          (depth ** 2 * squaredShift(sums, nodes[(cell - firstCell) * nodeCount + k], normal)) / vertices.length;
    }
  }
  const depth = Math.sqrt(squares / cells.length);
  if (depth > DEEP)
    model.warnings.add(
      `The mesh is too coarse and irregular for so thin a curved shell: it has dents of about ${rounded(depth, 2)} times the thickness, which stiffen it in bending and wrinkle it under pressure. ` +
        "Refine it, make it regular, or mesh the surface with triangles of second order.",
      materials[0],
    );
}
