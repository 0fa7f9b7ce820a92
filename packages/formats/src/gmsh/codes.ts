// Gmsh's numbers for the types of elements.

import type { CellType } from "@ritzfem/mesh";
import { CELL_TYPES } from "@ritzfem/mesh/internal";

const CODES = [1, 8, 2, 9, 3, 16, 10, 4, 11, 5, 17, 12, 6, 18, 13, 7, 19, 14, 15];

export const GMSH_TYPES: ReadonlyMap<number, CellType> = new Map(CELL_TYPES.map((type, at) => [CODES[at], type]));

/** Gmsh's codes for cells of the third to the fifth order. */
const HIGHER_ORDERS: Record<string, readonly number[]> = {
  line: [26, 27, 28],
  triangle: [20, 21, 22, 23, 24, 25],
  quadrilateral: [36, 37, 38, 39, 40, 41],
  tetrahedron: [29, 30, 31, 32, 33, 137],
  hexahedron: [92, 93, 94, 99, 100, 101],
  wedge: [90, 91, 106, 111, 112, 113],
  pyramid: [118, 119, 120, 125, 126, 127],
};

export function describeForeignElement(code: number): string {
  const shape = Object.keys(HIGHER_ORDERS).find((each) => HIGHER_ORDERS[each].includes(code));
  const kind = shape ? `, a ${shape} of third or higher order,` : "";
  return `Gmsh's element type ${code}${kind} cannot be read. Mesh with order 1 or 2.`;
}
