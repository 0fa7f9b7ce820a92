// Fields that are a polynomial of any order in each cell, and may jump between cells. Each is given by its values at an even
// lattice in the cell. A pyramid counts as a cube whose top is collapsed, which holds its rational functions too.
import { nodalBasis } from "./basis.ts";
import type { Geometry } from "./geometry.ts";
import { type CellShape, referenceCell } from "./reference.ts";

/** The values at the nodes of `latticeBasis`, cell after cell, with the components of each node together. */
export interface CellPolynomials {
  readonly order: number;
  readonly values: Float64Array;
}

export interface LatticeBasis {
  readonly nodes: readonly (readonly number[])[];
  evaluate(point: ArrayLike<number>, weights: Float64Array): void;
}

/** The axes of each simplex that a shape is the product of. */
function factorsOf(shape: CellShape): number[][] {
  const { dimension, simplex } = referenceCell(shape);
  const axes = [0, 1, 2].slice(0, dimension);
  if (shape === "wedge") return [[0, 1], [2]];
  return simplex ? [axes] : axes.map((axis) => [axis]);
}

function collapsed([x, y, z]: readonly number[]): number[] {
  return [(2 * x - 1) * (1 - z), (2 * y - 1) * (1 - z), z];
}

function uncollapsed(point: ArrayLike<number>): number[] {
  const width = Math.max(1e-12, 1 - point[2]);
  const across = (axis: number): number => Math.min(1, Math.max(0, (point[axis] / width + 1) / 2));
  return [across(0), across(1), point[2]];
}

function build(shape: CellShape, order: number): LatticeBasis {
  const { dimension, centre } = referenceCell(shape);
  const factors = factorsOf(shape);
  const size = order + 1;
  const left = (steps: readonly number[], axes: readonly number[]): number =>
    axes.reduce((rest, axis) => rest - steps[axis], order);
  const lattice = Array.from({ length: size ** dimension }, (_, at) =>
    centre.map((_, axis) => Math.floor(at / size ** axis) % size),
  ).filter((steps) => factors.every((axes) => left(steps, axes) >= 0));
  // A node's function is a product with a factor for each barycentric coordinate, taken from that coordinate's row.
  const rows = dimension + factors.length;
  const table = new Float64Array(rows * size);
  const entries = Int32Array.from(
    lattice.flatMap((steps) =>
      [...steps, ...factors.map((axes) => left(steps, axes))].map((count, row) => row * size + count),
    ),
  );
  const place = (steps: readonly number[]): number[] => steps.map((step) => step / order);
  return {
    nodes:
      order === 0 ? [centre] : lattice.map((steps) => (shape === "pyramid" ? collapsed(place(steps)) : place(steps))),
    evaluate(given, weights) {
      const point = shape === "pyramid" ? uncollapsed(given) : given;
      for (let row = 0; row < rows; row++) {
        let coordinate = row < dimension ? point[row] : 1;
        if (row >= dimension) for (const axis of factors[row - dimension]) coordinate -= point[axis];
        table[row * size] = 1;
        for (let count = 1; count < size; count++)
          table[row * size + count] = (table[row * size + count - 1] * (order * coordinate - count + 1)) / count;
      }
      for (let node = 0, at = 0; node < lattice.length; node++) {
        let product = 1;
        for (let row = 0; row < rows; row++) product *= table[entries[at++]];
        weights[node] = product;
      }
    },
  };
}

const bases = new Map<string, LatticeBasis>();

/** Lagrange's polynomials with `order` steps along each edge. */
export function latticeBasis(shape: CellShape, order: number): LatticeBasis {
  const key = `${shape} ${order}`;
  const basis = bases.get(key) ?? build(shape, order);
  bases.set(key, basis);
  return basis;
}

/** The basis of a block of cells, and the row of its first cell's first node. */
export interface LatticeBlock extends LatticeBasis {
  readonly firstRow: number;
}

/** Where the polynomials of an order lie in their array, and how many rows that has. */
export function latticeLayout({ blocks }: Geometry, order: number): { blocks: LatticeBlock[]; rowCount: number } {
  let rowCount = 0;
  const laidOut = blocks.map(({ type, count }) => {
    const basis = latticeBasis(nodalBasis(type).shape, order);
    const firstRow = rowCount;
    rowCount += count * basis.nodes.length;
    return { ...basis, firstRow };
  });
  return { blocks: laidOut, rowCount };
}
