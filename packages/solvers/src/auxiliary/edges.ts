// The edges that the rows of a matrix stand for: read from a discrete gradient, and put in the order that the cycle wants.
import { InputError } from "@ritzfem/base";
import type { Arena } from "@ritzfem/kernels";
import { type AnyMatrix, Matrix } from "@ritzfem/storage";
import { type EdgeGraph, finiteVector } from "@ritzfem/storage/internal";
import type { Equations } from "../system.ts";

/** A row that is weighed down below this is prescribed. */
export const PRESCRIBED = 1e-3;

/** The edges of a matrix's rows. The vertices are numbered as the rows meet them, which keeps neighbours close in memory. */
export interface Edges {
  readonly axes: number;
  /** The tail and the head of each edge. */
  readonly ends: Int32Array;
  readonly vertexCount: number;
  /** 1 for each edge whose value is prescribed. */
  readonly prescribed: Uint8Array;
  /** Three numbers for each edge: half the vector from its tail to its head, or zeros if it is prescribed. */
  readonly tangents: Float64Array;
}

/** The edges that a discrete gradient describes, for a matrix of `size` rows. */
export function graphOfGradient(size: number, gradient: AnyMatrix, coordinates: ArrayLike<number>): EdgeGraph {
  if (!(gradient instanceof Matrix))
    throw new InputError("The gradient must be a matrix, with a row for each edge and a column for each vertex.");
  const { rowCount, columnCount } = gradient;
  if (rowCount !== size) throw new InputError(`The matrix has ${size} rows, but the gradient has ${rowCount}.`);
  const count = coordinates?.length ?? 0;
  const axes = count / columnCount;
  if (axes !== 2 && axes !== 3)
    throw new InputError(`${count} coordinates are not 2 or 3 for each of the gradient's ${columnCount} columns.`);
  const tails = new Int32Array(size).fill(-1);
  const heads = new Int32Array(size).fill(-1);
  const noEdge = (row: number): InputError =>
    new InputError(`Row ${row} of the gradient must have -1 at its edge's tail, 1 at its head, and nothing else.`);
  gradient.visit((row, column, re, im) => {
    if (re === 0 && im === 0) return;
    const ends = re > 0 ? heads : tails;
    if (Math.abs(re) !== 1 || im !== 0 || ends[row] >= 0) throw noEdge(row);
    ends[row] = column;
  });
  for (let row = 0; row < size; row++) if (tails[row] < 0 || heads[row] < 0) throw noEdge(row);
  return { tails, heads, axes, coordinates: finiteVector("The array of coordinates", coordinates, count) };
}

export function edgesOf(arena: Arena, { size, weights }: Equations, graph: EdgeGraph): Edges {
  const { tails, heads, axes, coordinates } = graph;
  const numbers = new Int32Array(coordinates.length / axes).fill(-1);
  const ends = arena.integers(2 * size);
  const prescribed = arena.bytes(size);
  const tangents = arena.floats(3 * size).fill(0);
  let vertexCount = 0;
  for (let edge = 0; edge < size; edge++) {
    const tail = tails[edge];
    const head = heads[edge];
    if (numbers[tail] < 0) numbers[tail] = vertexCount++;
    if (numbers[head] < 0) numbers[head] = vertexCount++;
    ends[2 * edge] = numbers[tail];
    ends[2 * edge + 1] = numbers[head];
    prescribed[edge] = weights[edge] < PRESCRIBED ? 1 : 0;
    for (let axis = 0; axis < axes && !prescribed[edge]; axis++)
      tangents[3 * edge + axis] = (coordinates[head * axes + axis] - coordinates[tail * axes + axis]) / 2;
  }
  return { axes, ends, vertexCount, prescribed, tangents };
}
