// Where a line ends on another line, or a surface in space on another surface, without being joined to it.

import { nodalBasis } from "../basis.ts";
import { blockOf, dot, nodesOfCell } from "../geometry.ts";
import { cellOfSide, sideOf } from "../members.ts";
import type { Mesh } from "../mesh.ts";
import { referenceCell } from "../reference.ts";
import { Boxes } from "./boxes.ts";
import { distance, Facet } from "./facet.ts";
import { skinOf } from "./skin.ts";
import { type Bank, CLOSE, type Touch } from "./touch.ts";

/** A line goes straight on through a node if the unit vectors along its two cells there add up to less than this. */
const STRAIGHT = 0.4;

/** A side at each node where lines end, bend or branch. Lines that both go straight on may cross, as braces do. */
function endsOfLines({ blocks, coordinates, coordinateDimension: axes, nodeCount }: Mesh): Int32Array {
  const [{ nodes, count }] = blocks;
  const width = nodes.length / count;
  const sides = new Int32Array(nodeCount).fill(-1);
  const degrees = new Int32Array(nodeCount);
  const sums = new Float64Array(nodeCount * axes);
  const along = Array<number>(axes).fill(0);
  for (let end = 0; end < 2 * count; end++) {
    const node = nodes[(end >> 1) * width + (end & 1)];
    const other = nodes[(end >> 1) * width + 1 - (end & 1)];
    for (let axis = 0; axis < axes; axis++)
      along[axis] = coordinates[other * axes + axis] - coordinates[node * axes + axis];
    const length = Math.sqrt(dot(along, along));
    for (let axis = 0; axis < axes; axis++) sums[node * axes + axis] += along[axis] / length;
    sides[node] = 8 * (end >> 1) + (end & 1);
    degrees[node]++;
  }
  return sides.filter((side, node) => {
    let squared = 0;
    for (let axis = 0; axis < axes; axis++) squared += sums[node * axes + axis] ** 2;
    return side >= 0 && (degrees[node] !== 2 || squared > STRAIGHT ** 2);
  });
}

/** The cell, if a point lies on it; with the side of it that the point lies on, if any. */
function bankAt(mesh: Mesh, cell: number, point: readonly number[], ownSize: number): Bank | undefined {
  const nodes = mesh.cellNodes(cell);
  const { vertices, sides } = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape);
  const whole = new Facet(mesh, nodes.slice(0, vertices.length));
  const tolerance = 2 * CLOSE * Math.min(ownSize, whole.radius);
  const pieces =
    nodes.length === 3 && mesh.dimension === 1 ? [0, 1].map((k) => new Facet(mesh, [nodes[k], nodes[2]])) : [whole];
  if (pieces.every((piece) => piece.distanceTo(point) > tolerance)) return undefined;
  const side = sides
    .map((_, local) => sideOf(cell, local))
    .find((each) => new Facet(mesh, mesh.sideVertices(each)).distanceTo(point) <= tolerance);
  return { cell, side, vertices: side === undefined ? whole.vertices : mesh.sideVertices(side) };
}

export function touchingRims(mesh: Mesh): Touch[] {
  const rims = mesh.dimension === 1 ? endsOfLines(mesh) : skinOf(mesh);
  const boxes = new Boxes(mesh.cellCount + rims.length);
  for (const { type, nodes, firstCell, count } of rims.length > 0 ? mesh.blocks : []) {
    const locals = [...nodalBasis(type).nodes.keys()];
    for (let cell = 0; cell < count; cell++)
      boxes.enclose(firstCell + cell, mesh, nodes, cell * locals.length, locals, CLOSE);
  }
  const rimVertices = Array.from(rims, (side) => mesh.sideVertices(side));
  const items = rims.map((_, at) => {
    boxes.enclose(mesh.cellCount + at, mesh, rimVertices[at], 0, [...rimVertices[at].keys()], 0);
    return mesh.cellCount + at;
  });
  const touches: Touch[] = [];
  boxes.visitPairs(items, mesh.cells(), (item, cell) => {
    const side = rims[item - mesh.cellCount];
    const vertices = rimVertices[item - mesh.cellCount];
    const nodes = nodesOfCell(mesh, cell);
    if (vertices.every((vertex) => nodes.includes(vertex))) return;
    const { centre } = new Facet(mesh, vertices);
    const own = new Facet(mesh, mesh.cellNodes(cellOfSide(side)));
    // In a thin cell, the far side is near too.
    const depth = distance(own.centre, centre);
    const other = bankAt(mesh, cell, centre, depth);
    if (other) touches.push({ point: centre, banks: [{ cell: cellOfSide(side), side, vertices }, other] });
  });
  return touches;
}
