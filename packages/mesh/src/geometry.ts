// The tangents of cells, and the measures and normals that follow from them.
import { type CellType, nodalBasis } from "./basis.ts";
import { cellOfSide, localSide, MEMBERS } from "./members.ts";
import { cross, quadrature, sideQuadrature } from "./quadrature.ts";
import { type Frame, frameOf, pointInFrame, referenceCell } from "./reference.ts";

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

const MOST_NODES = 27;
/** The degree of quadrature for a measure whose integrand is a square root, and so not a polynomial. */
const CURVED_DEGREE = 10;

export function blockOf({ blocks }: Geometry, cell: number): CellBlock {
  let at = blocks.length - 1;
  while (at > 0 && cell < blocks[at].firstCell) at--;
  return blocks[at];
}

export function cellCountOf(blocks: readonly CellBlock[]): number {
  return blocks.reduce((total, block) => total + block.count, 0);
}

export function dimensionOfCell(mesh: Geometry, cell: number): number {
  return nodalBasis(blockOf(mesh, cell).type).dimension;
}

/** The blocks of some ascending cells, which are counted anew from 0. A block may be left empty. */
export function blocksOfCells({ blocks }: Geometry, cells: Int32Array): CellBlock[] {
  let end = 0;
  return blocks.map((block) => {
    const firstCell = end;
    while (end < cells.length && cells[end] < block.firstCell + block.count) end++;
    const width = block.nodes.length / block.count;
    const nodes = new Int32Array((end - firstCell) * width);
    for (let at = firstCell, to = 0; at < end; at++)
      for (let k = 0; k < width; k++) nodes[to++] = block.nodes[(cells[at] - block.firstCell) * width + k];
    return { type: block.type, firstCell, count: end - firstCell, nodes };
  });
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

/** Reference gradients as derivatives along the directions of a side or an edge. */
export function gradientsAlong({ origin, directions }: Frame, gradients: Float64Array): Float64Array {
  const along = new Float64Array((gradients.length / origin.length) * directions.length);
  for (let from = 0, to = 0; from < gradients.length; from += origin.length) {
    for (const direction of directions) {
      for (let axis = 0; axis < origin.length; axis++) along[to] += direction[axis] * gradients[from + axis];
      to++;
    }
  }
  return along;
}

/** The Jacobian of a cell at a point, as tangents in 3D. */
export class Tangents {
  readonly entries = new Float64Array(9);
  /** What the tangents span: a signed volume, or the vector along a curve or across a surface. */
  readonly span = new Float64Array(3);
  /** The cell's first node. */
  readonly origin = new Float64Array(3);
  /** The cell's nodes less its first, which keeps the digits of a small cell that is far away. */
  readonly offsets = new Float64Array(3 * MOST_NODES);
  private nodeCount = 0;

  /** Chooses the cell. */
  load(
    { coordinates, coordinateDimension: axes }: Geometry,
    { nodes, count, firstCell }: CellBlock,
    cell: number,
  ): void {
    const { origin, offsets } = this;
    const nodeCount = (nodes.length / count) | 0;
    const first = (cell - firstCell) * nodeCount;
    for (let axis = 0; axis < axes; axis++) origin[axis] = coordinates[nodes[first] * axes + axis];
    for (let k = 1; k < nodeCount; k++) {
      const from = nodes[first + k] * axes;
      offsets[3 * k] = coordinates[from] - origin[0];
      if (axes > 1) offsets[3 * k + 1] = coordinates[from + 1] - origin[1];
      if (axes > 2) offsets[3 * k + 2] = coordinates[from + 2] - origin[2];
    }
    this.nodeCount = nodeCount;
  }

  /** Chooses the point, by the gradients there. Returns the ratio of true to reference measure. */
  compute(gradients: Float64Array): number {
    const { entries: t, span, offsets, nodeCount } = this;
    const dimension = (gradients.length / nodeCount) | 0;
    for (let along = 0; along < dimension; along++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let k = 1; k < nodeCount; k++) {
        const slope = gradients[k * dimension + along];
        x += slope * offsets[3 * k];
        y += slope * offsets[3 * k + 1];
        z += slope * offsets[3 * k + 2];
      }
      t[3 * along] = x;
      t[3 * along + 1] = y;
      t[3 * along + 2] = z;
    }
    span[0] = dimension === 1 ? t[0] : t[1] * t[5] - t[2] * t[4];
    span[1] = dimension === 1 ? t[1] : t[2] * t[3] - t[0] * t[5];
    span[2] = dimension === 1 ? t[2] : t[0] * t[4] - t[1] * t[3];
    if (dimension < 3) return Math.sqrt(span[0] * span[0] + span[1] * span[1] + span[2] * span[2]);
    span[2] = span[0] * t[6] + span[1] * t[7] + span[2] * t[8];
    span[0] = span[1] = 0;
    return Math.abs(span[2]);
  }

  /** The gradients in space of the reference coordinates. */
  duals(dimension: number): number[][] {
    const t = this.entries;
    const [a, b, third] = [0, 3, 6].map((at) => [t[at], t[at + 1], t[at + 2]]);
    if (dimension === 0) return [];
    if (dimension === 1) return [a.map((value) => value / dot(a, a))];
    const c = dimension === 2 ? cross(a, b) : third;
    const volume = dot(a, cross(b, c));
    return [cross(b, c), cross(c, a), cross(a, b)].slice(0, dimension).map((row) => row.map((value) => value / volume));
  }
}

export function dot(a: readonly number[], b: ArrayLike<number>): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += a[axis] * b[axis];
  return sum;
}

interface MeasuringRule {
  readonly weights: Float64Array;
  readonly tables: Float64Array[];
}

function cellRule(type: CellType, axes: number): MeasuringRule {
  const { shape, order, dimension, nodeCount } = nodalBasis(type);
  const degree = nodeCount === dimension + 1 ? 0 : dimension < axes ? CURVED_DEGREE : dimension * order - 1;
  const { points, weights } = quadrature(shape, degree);
  return { weights, tables: gradientTables(type, points) };
}

function partRule(type: CellType, corners: readonly number[]): MeasuringRule {
  const { shape, dimension, nodeCount } = nodalBasis(type);
  const frame = frameOf(shape, corners);
  const { points, weights } = quadrature(frame.shape, nodeCount === dimension + 1 ? 0 : CURVED_DEGREE);
  const width = frame.directions.length;
  const inCell = Array.from(weights).flatMap((_, at) => pointInFrame(frame, points.subarray(at * width)));
  return { weights, tables: gradientTables(type, inCell).map((gradients) => gradientsAlong(frame, gradients)) };
}

/** The total length, area or volume of some ascending cells, sides or edges. A point, or the end of a line, counts as 1. */
export function measureOf(mesh: Geometry, part: "cells" | "sides" | "edges", indices: Int32Array): number {
  const members = MEMBERS[part];
  const tangents = new Tangents();
  let total = 0;
  let end = 0;
  for (const block of mesh.blocks) {
    const start = end;
    while (end < indices.length && members.cell(indices[end]) < block.firstCell + block.count) end++;
    const reference = referenceCell(nodalBasis(block.type).shape);
    if (start === end || reference.dimension === (part === "sides" ? 1 : 0)) {
      total += end - start;
      continue;
    }
    const rules =
      part === "cells"
        ? [cellRule(block.type, mesh.coordinateDimension)]
        : reference[part].map((corners) => partRule(block.type, corners));
    for (const index of indices.subarray(start, end)) {
      const { weights, tables } = rules[members.local(index)];
      tangents.load(mesh, block, members.cell(index));
      for (let at = 0; at < tables.length; at++) total += weights[at] * tangents.compute(tables[at]);
    }
  }
  return total;
}

/** The outward unit normal at the middle of a side, in 3D. */
export function outwardNormal(mesh: Geometry, side: number): number[] {
  const block = blockOf(mesh, cellOfSide(side));
  const { shape, dimension } = nodalBasis(block.type);
  const { points, normal } = sideQuadrature(shape, localSide(side), 0);
  const tangents = new Tangents();
  tangents.load(mesh, block, cellOfSide(side));
  tangents.compute(gradientTables(block.type, points)[0]);
  const duals = tangents.duals(dimension);
  const direction = [0, 1, 2].map((axis) => duals.reduce((sum, row, along) => sum + normal[along] * row[axis], 0));
  return direction.map((value) => value / Math.hypot(...direction));
}
