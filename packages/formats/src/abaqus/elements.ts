// Abaqus's names for elements, the order of their nodes, and the vertices of their faces.

import type { CellShape, CellType } from "@ritzfem/mesh";
import { CELL_TYPES, digitLists } from "@ritzfem/mesh/internal";
import { nodeOrder, RING_ORDER } from "../node-order.ts";

/** The prefixes of each family, and its shapes. The count of nodes follows the prefix. */
const FAMILIES: readonly (readonly [RegExp, readonly CellShape[]])[] = [
  [
    /^(?:C3D|DC3D|DCC3D|AC3D|EC3D|F3D|Q3D|EMC3D|COH3D|GK3D|CSS|SC)(\d+)/,
    ["tetrahedron", "hexahedron", "wedge", "pyramid"],
  ],
  [
    /^(?:CPS|CPEG?|CG?AX|DCC?2D|DCC?AX|AC2D|ACAX|EMC2D|COH2D|COHAX|GKP[SE]|M3D|R3D|SFM3D|STRI|DS|S)(\d)/,
    ["triangle", "quadrilateral"],
  ],
  [/^(?:T[23]D|DCC?1D|AC1D|R2D|RAX|RB[23]D)(\d)/, ["line"]],
];

/** The vertices of the faces S1, S2 … */
const FACES: Readonly<Record<CellShape, string>> = {
  point: "",
  line: "0 1",
  triangle: "01 12 20",
  quadrilateral: "01 12 23 30",
  tetrahedron: "012 031 132 230",
  hexahedron: "0123 4765 0451 1562 2673 3740",
  wedge: "012 354 0341 1452 2530",
  pyramid: "0123 041 142 243 340",
};

export function cellTypeOfElement(name: string): CellType | undefined {
  if (/^(MASS|ROTARYI|HEATCAP|SPRING1|DASHPOT1|DCOUP[23]D)$/.test(name)) return "point1";
  if (/^(SPRING[A2]|DASHPOT[A2]|CONN[23]D2|GAPUNI|(B|PIPE)[23][13][A-Z]*|SAX1)$/.test(name)) return "line2";
  if (/^((B|PIPE)[23]2[A-Z]*|SAX2)$/.test(name)) return "line3";
  for (const [pattern, shapes] of FAMILIES) {
    const count = pattern.exec(name)?.[1];
    const type = CELL_TYPES.find((each) => shapes.some((shape) => each === `${shape}${count}`));
    if (type) return type;
  }
  return undefined;
}

/** Which of our nodes each of an element's is. */
export function elementOrder(type: CellType): number[] {
  if (type === "line3") return [0, 2, 1];
  return nodeOrder(
    type,
    type === "hexahedron27"
      ? RING_ORDER.hexahedron.replace(/0374.*/, "01234567 0123 4567 0154 1265 2376 3047")
      : undefined,
  );
}

export function facesOf(shape: CellShape): number[][] {
  return shape === "point" ? [] : digitLists(FACES[shape]);
}
