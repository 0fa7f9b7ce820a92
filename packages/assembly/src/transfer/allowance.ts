// How far a mesh may be from the true shape, which it only approximates where that is curved.

import type { Mesh } from "@ritzfem/mesh";
import { cross, dot, nodesOfCell, positionOf, verticesOf } from "@ritzfem/mesh/internal";

/** Sides that meet at a larger angle, in radians, make a corner and not a curve. */
export const CORNER = 0.9;
/** A chord of length h that turns by θ is h θ / 8 from its arc. This allows for twice that. */
const SAGITTA = 1 / 4;
/** For the cells of a curve or a surface in space, as a fraction of their size. */
const OFF_A_SURFACE = 0.1;
/** Coordinates in a file may have as few as six digits. */
const ROUNDED = 1e-5;
/** Flat facets that are apart by this fraction of their size still lie on each other. */
const FLUSH = 1e-4;

/** The longest distance from the first of some nodes to another. */
function spanOf({ coordinates, coordinateDimension: axes }: Mesh, nodes: ArrayLike<number>): number {
  let longest = 0;
  for (let k = 1; k < nodes.length; k++) {
    let square = 0;
    for (let axis = 0; axis < axes; axis++)
      square += (coordinates[nodes[k] * axes + axis] - coordinates[nodes[0] * axes + axis]) ** 2;
    longest = Math.max(longest, square);
  }
  return Math.sqrt(longest);
}

/** The unit tangent of a line or the unit normal of a surface, from its vertices. */
export function orientationOf(mesh: Mesh, vertices: readonly number[]): number[] {
  const points = vertices.map((node) => positionOf(mesh, node));
  const chord = (from: number, to: number): number[] => points[to].map((value, axis) => value - points[from][axis]);
  const vector = points.length === 2 ? chord(0, 1) : cross(chord(0, 2), chord(1, points.length - 1));
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}

/**
 * For each node, how far the facets around it may be from the true shape, judged by how much they bend there. Only the
 * sides of a boundary are `oriented` alike.
 */
function sagittas(mesh: Mesh, facets: readonly (readonly number[])[], oriented: boolean): Float64Array {
  const atNodes = new Float64Array(mesh.nodeCount);
  const around = new Map<number, { normal: number[]; span: number }[]>();
  for (const vertices of facets) {
    const own = { normal: orientationOf(mesh, vertices), span: spanOf(mesh, vertices) };
    for (const node of vertices) {
      const others = around.get(node) ?? [];
      for (const { normal, span } of others) {
        const cosine = dot(normal, own.normal);
        const angle = Math.acos(Math.min(1, oriented ? cosine : Math.abs(cosine)));
        if (angle < CORNER) atNodes[node] = Math.max(atNodes[node], SAGITTA * angle * Math.max(span, own.span));
      }
      others.push(own);
      around.set(node, others);
    }
  }
  return atNodes;
}

function sagittasOfBoundary(mesh: Mesh): Float64Array {
  const sides = mesh.dimension > 1 ? [...mesh.sides()] : [];
  const facets = sides.map((side) => mesh.sideVertices(side));
  return sagittas(mesh, facets, true);
}

function sagittasOfCells(mesh: Mesh, dimension: number): Float64Array {
  const cells = mesh.cells().filter((cell) => dimension > 0 && mesh.cellDimension(cell) === dimension);
  const facets = Array.from(cells, (cell) => verticesOf(mesh, "cells", cell));
  return sagittas(mesh, facets, false);
}

function roundingAt(mesh: Mesh, nodes: ArrayLike<number>, span: number): number {
  return ROUNDED * (span + Math.hypot(...positionOf(mesh, nodes[0])));
}

/** How far a facet may be from a surface: from any one of its cells, and at `most`, if the size of that cell is left out. */
interface FacetAllowance {
  readonly most: number;
  at(cell: number): number;
}

/** Gives the allowance between a facet of a target, by its vertices, and the source's cells of a dimension. Flat ones have next to none. */
export function facetAllowanceOf(
  source: Mesh,
  dimension: number,
  target: Mesh,
): (mesh: Mesh, vertices: readonly number[]) => FacetAllowance {
  let ofSource: Float64Array | undefined;
  let ofTarget: Float64Array | undefined;
  return (mesh, vertices) => {
    const largest = (atNodes: Float64Array, nodes: readonly number[]): number =>
      Math.max(...nodes.map((node) => atNodes[node]));
    ofTarget ??= sagittasOfBoundary(target);
    const span = spanOf(mesh, vertices);
    const own = largest(ofTarget, vertices);
    const rounding = FLUSH * span + roundingAt(mesh, vertices, span);
    const at = (cell: number): number => {
      ofSource ??= sagittasOfCells(source, dimension);
      const corners = verticesOf(source, "cells", cell);
      const theirs = largest(ofSource, corners);
      // A facet that is no part of the boundary is taken to bend as the source does.
      const alike = theirs > 0 ? theirs * (span / spanOf(source, corners)) ** 2 : 0;
      return theirs + Math.max(own, Math.min(OFF_A_SURFACE * span, alike)) + rounding;
    };
    return { most: own + OFF_A_SURFACE * span + rounding, at };
  };
}

/** Gives the allowance at each cell. The boundary is looked at only once that is asked for. */
export function allowanceOf(mesh: Mesh): (cell: number) => number {
  let atNodes: Float64Array | undefined;
  return (cell) => {
    atNodes ??= sagittasOfBoundary(mesh);
    const nodes = nodesOfCell(mesh, cell);
    const span = spanOf(mesh, nodes);
    const rounding = roundingAt(mesh, nodes, span);
    if (span === 0) return rounding;
    let sagitta = mesh.cellDimension(cell) < mesh.coordinateDimension ? OFF_A_SURFACE * span : 0;
    for (const node of nodes) sagitta = Math.max(sagitta, atNodes[node]);
    return sagitta + Math.min(OFF_A_SURFACE * span, rounding);
  };
}
