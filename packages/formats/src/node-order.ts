// The order of a cell's nodes in other programs. A node is written as the vertices of ours that it is the mean of.
import type { CellShape, CellType } from "@ritzfem/mesh";
import { digitLists, nodalBasis } from "@ritzfem/mesh/internal";

/** Vertices, then edges ring by ring, then faces. VTK, Abaqus and Medit each depart from this a little. */
export const RING_ORDER: Readonly<Record<CellShape, string>> = {
  point: "0",
  line: "0 1 01",
  triangle: "0 1 2 01 12 20",
  quadrilateral: "0 1 2 3 01 12 23 30 0123",
  tetrahedron: "0 1 2 3 01 12 20 03 13 23",
  hexahedron: "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567",
  wedge: "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035",
  pyramid: "0 1 2 3 4 01 12 23 30 04 14 24 34 0123",
};

/** Second-order wedges and pyramids as 20-node hexahedra with collapsed edges. */
export const COLLAPSED = {
  wedge: "0 1 2 2 3 4 5 5 01 12 2 20 34 45 5 53 03 14 25 25",
  pyramid: "0 1 2 3 4 4 4 4 01 12 23 30 4 4 4 4 04 14 24 34",
} as const;

/** Which of our nodes each of the first `count` listed ones is. */
export function nodeOrder(type: CellType, listed?: string, count: number = nodalBasis(type).nodeCount): number[] {
  const { shape, nodeVertices } = nodalBasis(type);
  const keyOf = (corners: readonly number[]): string => corners.toSorted().join();
  const ours = nodeVertices.map(keyOf);
  return digitLists(listed ?? RING_ORDER[shape])
    .slice(0, count)
    .map((corners) => ours.indexOf(keyOf(corners)));
}
