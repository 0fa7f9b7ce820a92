// Where a cell of the second order meets one of the first, the edge or face between them must be straight for both.
import { nodalBasis } from "./basis.ts";
import type { Geometry } from "./geometry.ts";
import { referenceCell } from "./reference.ts";
import { VertexSets } from "./vertex-sets.ts";

/** A node that is off by less than this fraction of its distance from a vertex was only rounded. */
const ROUNDING = 1e-6;

/** Moves the middle nodes of such edges and faces to the mean of their vertices. Returns how many were truly off it. */
export function straightenOrderJoints({ blocks, coordinates, coordinateDimension: axes }: Geometry): number {
  const linear = blocks.filter(({ type }) => nodalBasis(type).order === 1);
  if (linear.length === 0 || linear.length === blocks.length) return 0;
  const straight = new VertexSets();
  for (const { type, nodes } of linear) {
    const { shape, nodeCount } = nodalBasis(type);
    const { edges, sides } = referenceCell(shape);
    for (const corners of [...edges, ...sides.filter((side) => side.length === 4)]) {
      for (let first = 0; first < nodes.length; first += nodeCount) {
        straight.select(nodes, first, corners);
        straight.claim(0);
      }
    }
  }
  let moved = 0;
  for (const { type, nodes } of blocks) {
    const { nodeVertices, nodeCount } = nodalBasis(type);
    for (const [local, corners] of nodeVertices.entries()) {
      if (corners.length !== 2 && corners.length !== 4) continue;
      for (let first = 0; first < nodes.length; first += nodeCount) {
        if (straight.select(nodes, first, corners) < corners.length || straight.get() < 0) continue;
        const position = (k: number): Float64Array =>
          coordinates.subarray(nodes[first + k] * axes, (nodes[first + k] + 1) * axes);
        const middle = position(local);
        const mean = middle.map((_, axis) => corners.reduce((sum, k) => sum + position(k)[axis], 0) / corners.length);
        const distanceTo = (point: Float64Array): number => Math.hypot(...mean.map((x, axis) => x - point[axis]));
        if (distanceTo(middle) > ROUNDING * distanceTo(position(corners[0]))) moved++;
        middle.set(mean);
      }
    }
  }
  return moved;
}
