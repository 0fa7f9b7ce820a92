// The tangents of cells, and the measures and normals that follow from them.
import { type CellType, nodalBasis } from "./basis.ts";
import { cross, quadrature, sideQuadrature } from "./quadrature.ts";

/** The cells of one type. The cells of a mesh are numbered block after block. */
export interface CellBlock {
  readonly type: CellType;
  readonly firstCell: number;
  readonly count: number;
  /** The nodes of each cell, cell after cell. */
  readonly nodes: Int32Array;
}

export interface Geometry {
  readonly coordinates: Float64Array;
  readonly coordinateDimension: number;
  readonly blocks: readonly CellBlock[];
}

export function blockOf({ blocks }: Geometry, cell: number): CellBlock {
  return blocks.find(({ firstCell, count }) => cell < firstCell + count) as CellBlock;
}

export function nodesOfCell(mesh: Geometry, cell: number): Int32Array {
  const { nodes, count, firstCell } = blockOf(mesh, cell);
  const stride = nodes.length / count;
  return nodes.subarray((cell - firstCell) * stride, (cell - firstCell + 1) * stride);
}

/** The reference gradients of a cell type at each of some points. */
export function gradientTables(type: CellType, points: ArrayLike<number>): Float64Array[] {
  const { nodeCount, dimension, evaluate } = nodalBasis(type);
  const flat = Array.from(points);
  return Array.from({ length: flat.length / dimension }, (_, at) => {
    const gradients = new Float64Array(nodeCount * dimension);
    evaluate(flat.slice(at * dimension, (at + 1) * dimension), new Float64Array(nodeCount), gradients);
    return gradients;
  });
}

/** The Jacobian of a cell at a point, as tangents in 3D. */
export class Tangents {
  readonly entries = new Float64Array(9);
  /** What the tangents span: a signed volume, or the vector along a curve or across a surface. */
  readonly span = new Float64Array(3);

  /** Returns the ratio of true to reference measure. */
  compute(
    { coordinates, coordinateDimension: axes }: Geometry,
    block: CellBlock,
    cell: number,
    gradients: Float64Array,
  ): number {
    const { entries: t, span } = this;
    const { nodes } = block;
    const count = nodes.length / block.count;
    const dimension = gradients.length / count;
    const first = (cell - block.firstCell) * count;
    for (let along = 0; along < dimension; along++) {
      for (let axis = 0; axis < axes; axis++) {
        const origin = coordinates[nodes[first] * axes + axis];
        let sum = 0;
        for (let k = 1; k < count; k++)
          sum += gradients[k * dimension + along] * (coordinates[nodes[first + k] * axes + axis] - origin);
        t[3 * along + axis] = sum;
      }
    }
    for (let i = 0; i < 3; i++) {
      span[i] = dimension === 1 ? t[i] : t[(i + 1) % 3] * t[3 + ((i + 2) % 3)] - t[(i + 2) % 3] * t[3 + ((i + 1) % 3)];
    }
    if (dimension === 3) {
      span[2] = span[0] * t[6] + span[1] * t[7] + span[2] * t[8];
      span[0] = span[1] = 0;
    }
    return Math.sqrt(span[0] * span[0] + span[1] * span[1] + span[2] * span[2]);
  }

  /** The gradients in space of the reference coordinates. */
  duals(dimension: number): number[][] {
    const [a, b, third] = [0, 3, 6].map((start) => Array.from(this.entries.subarray(start, start + 3)));
    if (dimension === 1) return [a.map((value) => value / dot(a, a))];
    const c = dimension === 2 ? cross(a, b) : third;
    const volume = dot(a, cross(b, c));
    return [cross(b, c), cross(c, a), cross(a, b)].slice(0, dimension).map((row) => row.map((value) => value / volume));
  }
}

export function dot(a: readonly number[], b: ArrayLike<number>): number {
  return a.reduce((sum, value, axis) => sum + value * b[axis], 0);
}

export function measureOfCells(mesh: Geometry, cells: Int32Array): number {
  const tangents = new Tangents();
  let total = 0;
  for (const block of mesh.blocks) {
    const { shape, order, dimension, nodeCount } = nodalBasis(block.type);
    const { points, weights } = quadrature(
      shape,
      nodeCount === dimension + 1 ? 0 : dimension < mesh.coordinateDimension ? 10 : dimension * order - 1,
    );
    const tables = gradientTables(block.type, points);
    for (const cell of cells) {
      if (cell < block.firstCell || cell >= block.firstCell + block.count) continue;
      for (let at = 0; at < tables.length; at++) total += weights[at] * tangents.compute(mesh, block, cell, tables[at]);
    }
  }
  return total;
}

/** The outward unit normal at the middle of a side, in 3D. */
export function outwardNormal(mesh: Geometry, side: number): number[] {
  const block = blockOf(mesh, side >> 3);
  const { shape, dimension } = nodalBasis(block.type);
  const { points, normal } = sideQuadrature(shape, side & 7, 0);
  const tangents = new Tangents();
  tangents.compute(mesh, block, side >> 3, gradientTables(block.type, points)[0]);
  const duals = tangents.duals(dimension);
  const direction = [0, 1, 2].map((axis) =>
    dot(
      normal,
      duals.map((row) => row[axis]),
    ),
  );
  return direction.map((value) => value / Math.hypot(...direction));
}
