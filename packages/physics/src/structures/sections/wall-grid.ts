// The torsion constant and the shear areas of a box or an I of any thickness, on a grid that is graded towards its corners.

import { Mesh } from "@ritzfem/mesh";
import { solveSection } from "./saint-venant.ts";

export type WallShape = "box" | "i";

const ORDER = 3;
/** The cells from a corner to the middle of a strip, and how much smaller than the thinnest wall the first is. */
const LAYERS = 3;
const FINEST = 1 / 24;
const MOST_REMEMBERED = 1024;

const remembered = new Map<string, readonly number[]>();

/** The lines of the grid across three strips: an edge, the middle, and an edge again. They move smoothly with the sizes. */
function linesAcross(whole: number, edge: number, thinnest: number): number[] {
  const strip = (start: number, length: number): number[] => {
    const first = FINEST / (1 / thinnest + 1 / length);
    const distances = Array.from({ length: LAYERS }, (_, k) => first * (length / 2 / first) ** (k / (LAYERS - 1)));
    const farSide = distances.slice(0, -1).map((distance) => length - distance);
    return [0, ...distances, ...farSide.reverse()].map((distance) => start + distance);
  };
  return [...strip(0, edge), ...strip(edge, whole - 2 * edge), ...strip(whole - edge, edge), whole];
}

function gridOf(shape: WallShape, [width, height, web, flange]: readonly number[]): Mesh {
  const thinnest = 1 / (1 / web + 1 / flange);
  const ys = linesAcross(width, shape === "box" ? web : (width - web) / 2, thinnest);
  const zs = linesAcross(height, flange, thinnest);
  const isMiddle = (at: number): boolean => Math.floor(at / (2 * LAYERS)) === 1;
  const cells: number[] = [];
  for (let row = 0; row < zs.length - 1; row++)
    for (let column = 0; column < ys.length - 1; column++) {
      const node = row * ys.length + column;
      const isWeb = isMiddle(column) === (shape === "i");
      if (isWeb || !isMiddle(row)) cells.push(node, node + 1, node + 1 + ys.length, node + ys.length);
    }
  return new Mesh({ coordinates: zs.flatMap((z) => ys.map((y) => [y, z])), cells: { quadrilateral4: cells } });
}

/** The torsion constant and the two shear areas, for a width, a height, a web and a flange. */
export function solvedWalls(shape: WallShape, sizes: readonly number[]): readonly number[] {
  const key = [shape, ...sizes].join();
  const known = remembered.get(key);
  if (known) return known;
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  const { torsion, shearAreas } = solveSection(gridOf(shape, sizes), ORDER);
  const constants = [torsion, ...shearAreas];
  remembered.set(key, constants);
  return constants;
}
