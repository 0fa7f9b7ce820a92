// VTK's cell types, and the order of their nodes.
import type { CellType } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import { COLLAPSED, nodeOrder, RING_ORDER } from "../node-order.ts";

/** The mirror image of our wedge. VTK 9.1 has its wedges of 6 and 15 nodes this way round, and VTK 9.7 has none. */
const MIRRORED_WEDGE = "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14 0253 2145 1034";
const LAGRANGE_WEDGE = 73;
const CODES: Partial<Record<CellType, number>> = {
  point1: 1,
  line2: 3,
  line3: 21,
  triangle3: 5,
  triangle6: 22,
  quadrilateral4: 9,
  quadrilateral8: 23,
  quadrilateral9: 28,
  tetrahedron4: 10,
  tetrahedron10: 24,
  hexahedron8: 12,
  hexahedron20: 25,
  hexahedron27: 29,
  wedge6: 13,
  wedge15: 26,
  wedge18: 32,
  pyramid5: 14,
  pyramid13: 27,
};
/** Types of any number of nodes: polygons and Lagrange cells. */
const FAMILIES: Record<number, readonly CellType[]> = {
  7: ["triangle3", "quadrilateral4"],
  68: ["line2", "line3"],
  69: ["triangle3", "triangle6"],
  70: ["quadrilateral4", "quadrilateral9"],
  71: ["tetrahedron4", "tetrahedron10"],
  72: ["hexahedron8", "hexahedron27"],
  73: ["wedge6", "wedge18"],
};
const FAMILY_NAMES: Record<number, string> = {
  0: "an empty cell",
  7: "a polygon",
  15: "a pentagonal prism",
  16: "a hexagonal prism",
  30: "a quadratic-linear quadrilateral",
  31: "a quadratic-linear wedge",
  33: "a biquadratic-quadratic hexahedron",
  34: "a biquadratic triangle",
  35: "a cubic line",
  36: "a quadratic polygon",
  37: "a triquadratic pyramid",
  41: "a convex point set",
  42: "a polyhedron",
};
export const HEXAHEDRON20 = 25;

/** A type of ours, its code in VTK, and which of our nodes each of VTK's is. */
export interface VtkCell {
  readonly type: CellType;
  readonly code: number;
  readonly order: readonly number[];
}

function describe(type: CellType, code: number, nodes?: string): VtkCell {
  return { type, code, order: nodeOrder(type, nodes, nodes ? 27 : undefined) };
}

/** The same kind of wedge, with its triangles going round the other way. */
export function mirroredWedge({ type, code }: VtkCell): VtkCell {
  return { type, code, order: nodeOrder(type, MIRRORED_WEDGE) };
}

/**
 * How a cell is written. meshio cannot read VTK's own types for 15-node wedges and second-order pyramids. Of the other
 * wedges, only the Lagrange type has the right volume in both old and new versions of VTK.
 */
export function toVtk(type: CellType): VtkCell {
  if (type === "wedge6" || type === "wedge18") return describe(type, LAGRANGE_WEDGE);
  if (type === "wedge15") return describe(type, HEXAHEDRON20, COLLAPSED.wedge);
  if (type === "pyramid13" || type === "pyramid14") return describe(type, HEXAHEDRON20, COLLAPSED.pyramid);
  return describe(type, CODES[type] as number);
}

/** How a cell is read, if it can be. Files from before VTK 9 have two edges of a Lagrange hexahedron swapped. */
export function fromVtk(code: number, nodeCount: number, beforeVtk9: boolean): VtkCell | undefined {
  if (code === 8 && nodeCount === 4) return describe("quadrilateral4", code, "0 1 3 2");
  if (code === 11 && nodeCount === 8) return describe("hexahedron8", code, "0 1 3 2 4 5 7 6");
  if (code === 72 && nodeCount === 27 && beforeVtk9)
    return describe("hexahedron27", code, RING_ORDER.hexahedron.replace(" 26 37 ", " 37 26 "));
  const types = FAMILIES[code] ?? (Object.keys(CODES) as CellType[]).filter((type) => CODES[type] === code);
  const type = types.find((each) => nodalBasis(each).nodeCount === nodeCount);
  return type && describe(type, code);
}

/** Why a cell cannot be read. */
export function refusalOf(code: number, nodeCount: number): string {
  const known = (Object.keys(CODES) as CellType[]).find((type) => CODES[type] === code);
  if (known) return `has ${nodeCount} nodes, but VTK's type ${code} is a ${known}`;
  const family = code >= 75 && code <= 81 ? "a Bézier cell" : code >= 68 && code <= 74 ? "a Lagrange cell" : undefined;
  const name = FAMILY_NAMES[code] ?? family;
  return `is of VTK's type ${code}${name ? `, ${name}` : ""} with ${nodeCount} nodes, which cannot be read`;
}
