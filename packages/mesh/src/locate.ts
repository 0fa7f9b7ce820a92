// Finds the cells at a point, by Newton's method in each cell that is near.
import { nodalBasis } from "./basis.ts";
import { BoxTree } from "./box-tree.ts";
import { blockOf, dot, nodesOfCell, outwardNormal, Tangents } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";
import { clampToCell, referenceCell } from "./reference.ts";

/** Distances are shares of the cell's size. */
const TOUCHING = 1e-9;
const ROUNDED_INPUT = 1e-4;
const OFF_A_SURFACE = 0.05;
/** Sides that meet at a larger angle, in radians, make a corner and not a curve. */
const CORNER = 0.9;

export interface Hit {
  readonly cell: number;
  readonly reference: number[];
}

const trees = new WeakMap<Mesh, BoxTree>();

function nearestIn(mesh: Mesh, cell: number, point: readonly number[]): Hit & { distance: number } {
  const block = blockOf(mesh, cell);
  const { shape, nodeCount, dimension, evaluate } = nodalBasis(block.type);
  const axes = mesh.coordinateDimension;
  const nodes = nodesOfCell(mesh, cell);
  const offsets = point.map((value, axis) => Array.from(nodes, (node) => value - mesh.coordinates[node * axes + axis]));
  const [values, gradients] = [new Float64Array(nodeCount), new Float64Array(nodeCount * dimension)];
  const missAt = (reference: number[]): number[] => {
    evaluate(reference, values, gradients);
    return offsets.map((offset) => dot(offset, values));
  };
  const tangents = new Tangents();
  let reference = [...referenceCell(shape).centre];
  for (let step = 0; step < 25; step++) {
    const miss = missAt(reference);
    tangents.compute(mesh, block, cell, gradients);
    const change = tangents.duals(dimension).map((row) => dot(miss, row));
    const length = Math.hypot(...change);
    if (!Number.isFinite(length)) break;
    reference = reference.map((value, along) => value + change[along] / Math.max(1, length));
    if (length < 1e-9) break;
  }
  reference = clampToCell(shape, reference);
  const size = Math.max(...offsets.map((offset) => Math.max(...offset) - Math.min(...offset)));
  return { cell, reference, distance: Math.hypot(...missAt(reference)) / size };
}

/** How far the true boundary may lie outside a cell, judged by how much the mesh's boundary bends around it. */
function allowance(mesh: Mesh, cell: number): number {
  if (mesh.dimension < mesh.coordinateDimension) return OFF_A_SURFACE;
  const own = new Set(nodesOfCell(mesh, cell));
  const around = mesh.sides().filter((side) => mesh.sideNodes(side).some((node) => own.has(node)));
  const normals = Array.from(around, (side) => outwardNormal(mesh, side));
  const angles = normals.flatMap((a) => normals.map((b) => Math.acos(Math.min(1, dot(a, b)))));
  return (
    ROUNDED_INPUT +
    angles.reduce((most, angle) => (angle < CORNER ? Math.max(most, angle) : most), 0) / (mesh.order === 1 ? 4 : 30)
  );
}

/** The cells that touch a point. A point on a curve that the boundary approximates is moved to the nearest cell. */
export function cellsAtPoint(mesh: Mesh, point: readonly number[]): Hit[] {
  const tree = trees.get(mesh) ?? new BoxTree(mesh);
  trees.set(mesh, tree);
  const hits = tree.near(point).map((cell) => nearestIn(mesh, cell, point));
  const touching = hits.filter(({ distance }) => distance <= TOUCHING);
  if (touching.length > 0 || hits.length === 0) return touching;
  const nearest = hits.reduce((a, b) => (b.distance < a.distance ? b : a));
  return nearest.distance <= ROUNDED_INPUT || nearest.distance <= allowance(mesh, nearest.cell) ? [nearest] : [];
}
