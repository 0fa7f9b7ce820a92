// The map from a reference cell to a cell of the mesh, and shape functions carried along it, at one point.

import { describePoint, InputError } from "@ritzfem/base";
import type { Mesh } from "@ritzfem/mesh";
import type { Hit } from "@ritzfem/mesh/internal";
import { blockOf, cellsAtPoint, dot } from "@ritzfem/mesh/internal";
import { type Basis, basisOfCell } from "./basis.ts";

export interface Mapping {
  readonly position: number[];
  /** The derivative of each reference coordinate by each coordinate of space. */
  readonly inverse: number[][];
  /** The derivative of the position by each reference coordinate. */
  readonly tangents: number[][];
  /** The ratio of true to reference length, area or volume. */
  readonly scale: number;
}

function referenceShapes(basis: Basis, reference: ArrayLike<number>): [Float64Array, Float64Array] {
  const count = basis.nodeCount * basis.width;
  const values = new Float64Array(count);
  const gradients = new Float64Array(count * basis.dimension);
  basis.evaluate(reference, values, gradients);
  return [values, gradients];
}

export function mapPoint(mesh: Mesh, cell: number, reference: ArrayLike<number>): Mapping {
  const { type, nodes, firstCell } = blockOf(mesh, cell);
  const geometry = basisOfCell(type);
  const { dimension } = geometry;
  const [values, gradients] = referenceShapes(geometry, reference);
  const { coordinateDimension: axes, coordinates } = mesh;
  const first = (cell - firstCell) * values.length;
  const origin = Array.from({ length: axes }, (_, axis) => coordinates[nodes[first] * axes + axis]);
  const blend = (weight: (node: number) => number): number[] =>
    origin.map((start, axis) =>
      values.reduce((sum, _, k) => sum + weight(k) * (coordinates[nodes[first + k] * axes + axis] - start), 0),
    );
  // The rows of the inverse are the basis dual to the tangents. Gram–Schmidt extends it by one tangent at a time,
  // which serves curves and surfaces as well as solids.
  const inverse: number[][] = [];
  const tangents: number[][] = [];
  let scale = 1;
  for (let along = 0; along < dimension; along++) {
    const tangent = blend((k) => gradients[k * dimension + along]);
    const shares = inverse.map((row) => dot(row, tangent));
    const rest = tangent.map((value, axis) =>
      shares.reduce((left, share, k) => left - share * tangents[k][axis], value),
    );
    const square = dot(rest, rest);
    const dual = rest.map((value) => value / square);
    for (const [k, share] of shares.entries()) inverse[k] = inverse[k].map((value, axis) => value - share * dual[axis]);
    inverse.push(dual);
    tangents.push(tangent);
    scale *= Math.sqrt(square);
  }
  return { position: blend((k) => values[k]).map((offset, axis) => origin[axis] + offset), inverse, tangents, scale };
}

/** A reference gradient or normal, in the coordinates of space. */
export function pushForward({ inverse, position }: Mapping, covector: ArrayLike<number>): number[] {
  return position.map((_, axis) => inverse.reduce((sum, row, along) => sum + row[axis] * covector[along], 0));
}

/** The shape functions of an element and their gradients in space. A vector element has an entry for each component. */
export function shapesAt(
  basis: Basis,
  reference: ArrayLike<number>,
  mapping: Mapping,
): { values: number[]; gradients: number[][] } {
  const [own, slopes] = referenceShapes(basis, reference);
  const { inverse, tangents, scale, position } = mapping;
  const size = inverse.length;
  const values = Array.from(own);
  const gradients = Array.from(own, (_, k) => pushForward(mapping, slopes.subarray(k * size, (k + 1) * size)));
  if (!basis.mapping) return { values, gradients };
  const rows =
    basis.mapping === "covariant" ? inverse : tangents.map((tangent) => tangent.map((value) => value / scale));
  const mapped = <T>(entry: (blend: (of: (at: number) => number) => number) => T): T[] =>
    basis.nodes.flatMap((_, node) =>
      position.map((_, axis) => entry((of) => rows.reduce((sum, row, k) => sum + row[axis] * of(node * size + k), 0))),
    );
  return {
    values: mapped((blend) => blend((at) => values[at])),
    gradients: mapped((blend) => position.map((_, axis) => blend((at) => gradients[at][axis]))),
  };
}

/** A point in a message. */
export function outsideError(mesh: Mesh, point: ArrayLike<number>): InputError {
  const { min, max } = mesh.bounds();
  const extent = `${describePoint(min)} to ${describePoint(max)}`;
  return new InputError(`The point ${describePoint(point)} is outside ${mesh.name}, which spans ${extent}.`);
}

/** Of the cells at a point, those of the highest dimension. A lower cell sees only the part of a gradient that lies along it. */
export function highestHits(mesh: Mesh, hits: readonly Hit[]): Hit[] {
  return hits.filter(({ cell }) => mesh.cellDimension(cell) === mesh.cellDimension(hits[0].cell));
}

/** The cells that touch a point, by falling dimension, or an error if it lies outside the mesh. */
export function probe(mesh: Mesh, point: number | ArrayLike<number>): ReturnType<typeof cellsAtPoint> {
  const given = typeof point === "number" ? [point] : Array.from(point);
  const axes = mesh.coordinateDimension;
  if (given.length < axes || given.length > 3 || !given.every(Number.isFinite)) {
    throw new InputError(`A point in ${mesh.name} needs ${axes} finite coordinates, not [${given.join(", ")}].`);
  }
  const hits = given.slice(axes).every((extra, k) => extra === (axes + k === 2 ? mesh.planeOffset : 0))
    ? cellsAtPoint(mesh, given.slice(0, axes))
    : [];
  if (hits.length > 0) return hits;
  throw outsideError(mesh, given);
}
