// How many cells a mesh has or will have, which is enough to estimate the size of a problem before it is built.
import { InputError } from "@ritzfem/base";
import { nodalBasis } from "./basis.ts";
import type { Mesh } from "./mesh.ts";
import { type CellShape, referenceCell } from "./reference.ts";

const MOST_CELLS = 2e7;

/** The number of cells of each shape. */
export type Census = ReadonlyMap<CellShape, number>;

/** How many cells of each shape meet at a vertex inside a mesh. Tetrahedra have 24 in a grid, and more in others. */
const CELLS_AT_VERTEX: Record<CellShape, number> = {
  point: 1,
  line: 2,
  triangle: 6,
  quadrilateral: 4,
  tetrahedron: 27,
  hexahedron: 8,
  wedge: 12,
  pyramid: 15,
};

/** Of the main cells. */
export function censusOf({ plain: { blocks } }: Mesh): Census {
  const census = new Map<CellShape, number>();
  for (const { type, count } of blocks) {
    const { shape } = nodalBasis(type);
    census.set(shape, (census.get(shape) ?? 0) + count);
  }
  return census;
}

/** The sum over all cells of a number that depends on the shape. */
export function sumOver(census: Census, ofShape: (shape: CellShape) => number): number {
  return [...census].reduce((sum, [shape, count]) => sum + count * ofShape(shape), 0);
}

export function dimensionOf(census: Census): number {
  return referenceCell([...census.keys()][0]).dimension;
}

/**
 * By dimension, the reciprocal of the mean number of cells that share a vertex, an edge, a face and a cell. The boundary
 * is neglected, so counts that follow from these are a little low.
 */
export function sharingIn(census: Census): number[] {
  const dimension = dimensionOf(census);
  const local = (part: "vertices" | "edges" | "sides"): number =>
    sumOver(census, (shape) => referenceCell(shape)[part].length);
  const vertices = sumOver(census, (shape) => referenceCell(shape).vertices.length / CELLS_AT_VERTEX[shape]);
  // Euler's formula gives the edges of a solid.
  const edges = vertices + local("sides") / 2 - sumOver(census, () => 1);
  return [...[vertices / local("vertices"), edges / local("edges")].slice(0, dimension - 1), 1 / 2, 1];
}

/** Refuses a mesh that is made from others, or by `triangulate`, if it would have too many cells. */
export function requireCellCount(count: number): void {
  if (!(count <= MOST_CELLS))
    throw new InputError(`This would make about ${count.toPrecision(2)} cells, and the limit is ${MOST_CELLS}.`);
}
