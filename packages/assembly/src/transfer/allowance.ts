// How far a mesh may be from the true shape, which it only approximates where that is curved.
import type { Mesh } from "@ritzfem/mesh";
import { dot, nodesOfCell, positionOf } from "@ritzfem/mesh/internal";

/** Sides that meet at a larger angle, in radians, make a corner and not a curve. */
const CORNER = 0.9;
/** A chord of length h that turns by θ is h θ / 8 from its arc. This allows for twice that. */
const SAGITTA = 1 / 4;
/** For the cells of a curve or a surface in space, as a fraction of their size. */
const OFF_A_SURFACE = 0.1;
/** Coordinates in a file may have as few as six digits. */
const ROUNDED = 1e-5;

/** The longest distance from the first of some nodes to another. */
function spanOf({ coordinates, coordinateDimension: axes }: Mesh, nodes: ArrayLike<number>): number {
  let longest = 0;
  for (let k = 1; k < nodes.length; k++) {
    let square = 0;
    for (let axis = 0; axis < axes; axis++)
      square += (coordinates[nodes[k] * axes + axis] - coordinates[nodes[0] * axes + axis]) ** 2;
    longest = Math.max(longest, square);
  }
  return Math.sqrt(longest);
}

/** For each node, how far the boundary around it may be from the true one, judged by how much it bends there. */
function sagittas(mesh: Mesh): Float64Array {
  const atNodes = new Float64Array(mesh.nodeCount);
  const around = new Map<number, { normal: number[]; span: number }[]>();
  for (const side of mesh.dimension > 1 ? mesh.sides() : []) {
    const vertices = mesh.sideVertices(side);
    const own = { normal: mesh.normal(side), span: spanOf(mesh, vertices) };
    for (const node of vertices) {
      const others = around.get(node) ?? [];
      for (const { normal, span } of others) {
        const angle = Math.acos(Math.min(1, dot(normal, own.normal)));
        if (angle < CORNER) atNodes[node] = Math.max(atNodes[node], SAGITTA * angle * Math.max(span, own.span));
      }
      others.push(own);
      around.set(node, others);
    }
  }
  return atNodes;
}

/** Gives the allowance at each cell. The boundary is looked at only once that is asked for. */
export function allowanceOf(mesh: Mesh): (cell: number) => number {
  let atNodes: Float64Array | undefined;
  return (cell) => {
    atNodes ??= sagittas(mesh);
    const nodes = nodesOfCell(mesh, cell);
    const span = spanOf(mesh, nodes);
    const rounding = ROUNDED * (span + Math.hypot(...positionOf(mesh, nodes[0])));
    if (span === 0) return rounding;
    let sagitta = mesh.cellDimension(cell) < mesh.coordinateDimension ? OFF_A_SURFACE * span : 0;
    for (const node of nodes) sagitta = Math.max(sagitta, atNodes[node]);
    return sagitta + Math.min(OFF_A_SURFACE * span, rounding);
  };
}
