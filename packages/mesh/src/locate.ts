// Finds the cells at a point. A point that no cell touches may still lie on the true boundary, which the mesh only
// approximates; it is then moved to the nearest point of the mesh.
import { nodalBasis } from "./basis.ts";
import { BoxTree, type Extent } from "./box-tree.ts";
import { blockOf, dot, type Geometry, outwardNormal } from "./geometry.ts";
import { cellOfSide } from "./members.ts";
import type { Mesh } from "./mesh.ts";
import { CellSearch, TOUCHING } from "./nearest.ts";
import { referenceCell } from "./reference.ts";

/** Distances are shares of the cell's size. */
const ROUNDED_INPUT = 1e-4;
const OFF_A_SURFACE = 0.05;
const FURTHEST = 0.1;
/** Sides that meet at a larger angle, in radians, make a corner and not a curve. */
const CORNER = 0.9;

export interface Hit {
  readonly cell: number;
  readonly reference: number[];
}

type Acceptance = (cell: number) => boolean;

/** How far the further nodes of a cell lie, along an axis, from where they would be if it were straight. */
function bulge(mesh: Geometry, cell: number, axis: number): number {
  const { coordinates, coordinateDimension: axes } = mesh;
  const { type, nodes, firstCell } = blockOf(mesh, cell);
  const { nodeVertices, nodeCount, shape } = nodalBasis(type);
  const first = (cell - firstCell) * nodeCount;
  let most = 0;
  for (let k = referenceCell(shape).vertices.length; k < nodeCount; k++) {
    let sum = 0;
    for (const corner of nodeVertices[k]) sum += coordinates[nodes[first + corner] * axes + axis];
    most = Math.max(most, Math.abs(coordinates[nodes[first + k] * axes + axis] - sum / nodeVertices[k].length));
  }
  return most;
}

/** A box that holds the whole of a cell. The shape functions of the further nodes add up to 3 at most. */
function cellExtent(mesh: Mesh): Extent {
  const { coordinates, coordinateDimension: axes, blocks, order } = mesh;
  const widths = Int32Array.from(blocks, ({ type }) => nodalBasis(type).nodeCount);
  return (cell, axis, range) => {
    let block = blocks.length - 1;
    while (cell < blocks[block].firstCell) block--;
    const { nodes, firstCell } = blocks[block];
    const first = (cell - firstCell) * widths[block];
    let low = coordinates[nodes[first] * axes + axis];
    let high = low;
    for (let k = first + widths[block] - 1; k > first; k--) {
      const value = coordinates[nodes[k] * axes + axis];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    let margin = TOUCHING * (high - low) + 8 * Number.EPSILON * Math.abs(high);
    if (order === 2) margin += 3 * bulge(mesh, cell, axis);
    range[0] = low - margin;
    range[1] = high + margin;
  };
}

/** The outside of a mesh: the cells of its boundary sides if they fill space, and every cell that does not. */
class Skin {
  private readonly mesh: Mesh;
  private readonly sides: Int32Array;
  /** The first cell of a curve or a surface. All those after it are such too, or points. */
  private readonly firstThin: number;
  private readonly tree: BoxTree;

  constructor(mesh: Mesh) {
    const axes = mesh.coordinateDimension;
    const extent = cellExtent(mesh);
    this.mesh = mesh;
    this.sides = mesh.dimension < axes ? new Int32Array() : mesh.sides();
    this.firstThin = mesh.dimension < axes ? 0 : mesh.plain.cellCount;
    this.tree = new BoxTree(this.sides.length + mesh.cellCount - this.firstThin, axes, (item, axis, range) => {
      let size = 0;
      for (let turn = 1; turn <= axes; turn++) {
        extent(this.cellOf(item), (axis + turn) % axes, range);
        size = Math.max(size, range[1] - range[0]);
      }
      range[0] -= FURTHEST * size;
      range[1] += FURTHEST * size;
    });
  }

  cellsNear(point: ArrayLike<number>): number[] {
    return this.tree.near(point).map((item) => this.cellOf(item));
  }

  private cellOf(item: number): number {
    const { sides, firstThin } = this;
    return item < sides.length ? cellOfSide(sides[item]) : firstThin + item - sides.length;
  }

  /** How far the true boundary may lie outside a cell, judged by how much the mesh's boundary bends around it. */
  allowance(cell: number, size: number): number {
    const { mesh, sides } = this;
    if (cell >= this.firstThin) return OFF_A_SURFACE * size;
    const axes = mesh.coordinateDimension;
    const around = new Set<number>();
    for (const node of mesh.cellNodes(cell)) {
      for (const item of this.tree.near(mesh.coordinates.subarray(node * axes, (node + 1) * axes)))
        if (item < sides.length && mesh.sideNodes(sides[item]).includes(node)) around.add(sides[item]);
    }
    const normals = Array.from(around, (side) => outwardNormal(mesh, side));
    let bend = 0;
    for (const a of normals) {
      for (const b of normals) {
        const angle = Math.acos(Math.min(1, dot(a, b)));
        if (angle < CORNER && angle > bend) bend = angle;
      }
    }
    const curved = [0, 1, 2].some((axis) => axis < axes && bulge(mesh, cell, axis) > ROUNDED_INPUT * size);
    return size * Math.min(FURTHEST, ROUNDED_INPUT + bend / (curved ? 30 : 4));
  }
}

const indices = new WeakMap<Mesh, { readonly tree: BoxTree; skin?: Skin }>();

function search(mesh: Mesh, point: ArrayLike<number>, accept: Acceptance, most: number, exact = false): Hit[] {
  const index = indices.get(mesh) ?? { tree: new BoxTree(mesh.cellCount, mesh.coordinateDimension, cellExtent(mesh)) };
  indices.set(mesh, index);
  const near = index.tree.near(point).filter(accept);
  if (mesh.origin) near.sort((a, b) => mesh.cellDimension(b) - mesh.cellDimension(a));
  const hits: Hit[] = [];
  for (const cell of near) {
    const reference = new CellSearch(mesh, cell, point).touching();
    if (reference && hits.push({ cell, reference }) === most) break;
  }
  if (hits.length > 0 || exact) return hits;

  index.skin ??= new Skin(mesh);
  const misses = Array.from(new Set([...near, ...index.skin.cellsNear(point).filter(accept)]), (cell) => {
    const within = new CellSearch(mesh, cell, point);
    return { cell, size: within.size, ...within.nearest() };
  });
  if (misses.length === 0) return [];
  const { cell, size, reference, distance } = misses.reduce((a, b) => (b.distance < a.distance ? b : a));
  return distance <= ROUNDED_INPUT * size || distance <= index.skin.allowance(cell, size) ? [{ cell, reference }] : [];
}

/** Every cell that touches a point, by falling dimension, or the nearest one if the point is just outside. */
export function cellsAtPoint(mesh: Mesh, point: ArrayLike<number>, accept: Acceptance = () => true): Hit[] {
  return search(mesh, point, accept, mesh.cellCount);
}

/** Every cell that touches a point. */
export function cellsTouching(mesh: Mesh, point: ArrayLike<number>): Hit[] {
  return search(mesh, point, () => true, mesh.cellCount, true);
}

/** The first of `cellsAtPoint`. */
export function locatePoint(mesh: Mesh, point: ArrayLike<number>, accept: Acceptance = () => true): Hit | undefined {
  return search(mesh, point, accept, 1)[0];
}

/** A cell that holds the next point of a path, for which the cell of the last point is tried first. */
export function followPath(
  mesh: Mesh,
  point: ArrayLike<number>,
  last: Hit | undefined,
  accept: Acceptance,
): Hit | undefined {
  const reference = last && new CellSearch(mesh, last.cell, point).touching();
  if (reference) return { cell: last.cell, reference };
  return search(mesh, point, accept, 1, mesh.dimension === mesh.coordinateDimension)[0];
}
