// Points and directions of line cells, as numbers of three components whatever the mesh has.

import type { Mesh } from "@ritzfem/mesh";
import { cross } from "@ritzfem/mesh/internal";

/** A point that is nearer to a node than this fraction of its cell means that node. */
export const NODE_REACH = 1e-3;
/** A middle node that is nearer to the chord than this fraction of it lies on it. */
const STRAIGHT = 1e-6;

export function pointOf({ coordinates, coordinateDimension: axes }: Mesh, node: number): number[] {
  return [0, 1, 2].map((axis) => (axis < axes ? coordinates[node * axes + axis] : 0));
}

export const difference = (a: readonly number[], b: readonly number[]): number[] => a.map((each, k) => each - b[k]);

export const dotOf = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, each, k) => sum + each * b[k], 0);

/** From a cell's start to its end. */
export function chordOf(mesh: Mesh, cell: number): number[] {
  const [start, end] = mesh.cellNodes(cell);
  return difference(pointOf(mesh, end), pointOf(mesh, start));
}

export function isStraight(mesh: Mesh, cell: number): boolean {
  const [start, , middle] = mesh.cellNodes(cell);
  if (middle === undefined) return true;
  const chord = chordOf(mesh, cell);
  const toMiddle = difference(pointOf(mesh, middle), pointOf(mesh, start));
  return Math.hypot(...cross(chord, toMiddle)) <= STRAIGHT * dotOf(chord, chord);
}

/** Unit vectors at right angles to each other and to all of some directions, as near to x, y and z as they can be. */
export function complementOf(directions: readonly (readonly number[])[]): number[][] {
  const basis: number[][] = [];
  const extend = (candidates: readonly (readonly number[])[]): number[][] => {
    const added: number[][] = [];
    while (basis.length < 3 && candidates.length > 0) {
      const rests = candidates.map((vector) =>
        basis.reduce(
          (rest, unit) => rest.map((each, k) => each - dotOf(rest, unit) * unit[k]),
          vector.map((each) => each / (Math.hypot(...vector) || 1)),
        ),
      );
      const longest = rests.reduce((a, b) => (dotOf(b, b) > dotOf(a, a) ? b : a));
      const size = Math.hypot(...longest);
      if (size < STRAIGHT) break;
      basis.push(longest.map((each) => each / size));
      added.push(basis[basis.length - 1]);
    }
    return added;
  };
  extend(directions);
  return extend([0, 1, 2].map((axis) => [0, 1, 2].map((k) => Number(k === axis))));
}
