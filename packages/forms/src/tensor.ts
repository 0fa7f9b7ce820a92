// Tensor algebra on scalar expressions. Entries are in row-major order.
import type { Graph, Scalar } from "./graph.ts";

const ENTRY_LIMIT = 4096;

export interface Tensor {
  readonly shape: readonly number[];
  readonly entries: readonly Scalar[];
  /** A multiple of `I`, which takes the size of the matrix that it meets. */
  readonly isotropic?: boolean;
}

/** A mistake found away from the text. The caller adds the expression and the caret. */
export class Mistake extends Error {}

export function describeShape(shape: readonly number[]): string {
  if (shape.length < 2) return shape.length === 0 ? "a number" : `a vector of ${shape[0]}`;
  return `a ${shape.join("×")} ${shape.length === 2 ? "matrix" : "tensor"}`;
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function tensor(shape: readonly number[], entry: (index: number) => Scalar): Tensor {
  if (sizeOf(shape) > ENTRY_LIMIT) throw new Mistake(`A tensor may have at most ${ENTRY_LIMIT} entries.`);
  return { shape, entries: Array.from({ length: sizeOf(shape) }, (_, index) => entry(index)) };
}

export function matrix(rows: number, columns: number, entry: (i: number, j: number) => Scalar): Tensor {
  return tensor([rows, columns], (index) => entry(Math.floor(index / columns), index % columns));
}

export function scalar(entry: Scalar): Tensor {
  return { shape: [], entries: [entry] };
}

/** The number in `value`. A vector of one counts, so that gradients in 1D need no index. */
export function asScalar(value: Tensor): Scalar {
  if (value.entries.length !== 1) throw new Mistake(`Expected a number, but got ${describeShape(value.shape)}.`);
  return value.entries[0];
}

export function identity(g: Graph, size: number, factor: Scalar = g.one): Tensor {
  return { ...matrix(size, size, (i, j) => (i === j ? factor : g.zero)), isotropic: true };
}

export function map(value: Tensor, change: (entry: Scalar) => Scalar): Tensor {
  return { ...value, entries: value.entries.map(change) };
}

/** `a` and `b` with one shape. */
function alike(g: Graph, verb: string, a: Tensor, b: Tensor): [Tensor, Tensor] {
  if (a.isotropic && b.shape.length === 2) a = identity(g, b.shape[0], a.entries[0]);
  else if (b.isotropic && a.shape.length === 2) b = identity(g, a.shape[0], b.entries[0]);
  if (a.shape.join() === b.shape.join() || (a.entries.length === 1 && b.entries.length === 1)) return [a, b];
  throw new Mistake(`Cannot ${verb} ${describeShape(a.shape)} and ${describeShape(b.shape)}.`);
}

export function zip(g: Graph, verb: string, a: Tensor, b: Tensor, join: (a: Scalar, b: Scalar) => Scalar): Tensor {
  const [left, right] = alike(g, verb, a, b);
  const joined = tensor(left.shape, (index) => join(left.entries[index], right.entries[index]));
  return { ...joined, isotropic: a.isotropic && b.isotropic };
}

export function stack(items: readonly Tensor[]): Tensor {
  const { shape } = items[0];
  const odd = items.find((item) => item.shape.join() !== shape.join());
  if (odd) throw new Mistake(`A list cannot mix ${describeShape(shape)} and ${describeShape(odd.shape)}.`);
  const size = sizeOf(shape);
  return tensor([items.length, ...shape], (index) => items[Math.floor(index / size)].entries[index % size]);
}

export function slice(value: Tensor, index: number): Tensor {
  const [length, ...shape] = value.shape;
  if (length === undefined) throw new Mistake("A number has no components to index.");
  if (!Number.isInteger(index) || index < 0 || index >= length) {
    throw new Mistake(`The index ${index} is outside ${describeShape(value.shape)}. Indices start at 0.`);
  }
  return tensor(shape, (entry) => value.entries[index * sizeOf(shape) + entry]);
}

/** The part in the plane of a 3×3 matrix that meets a vector of 2, as the stress of a 2D model meets the normal. */
function inPlane(value: Tensor, other: Tensor): Tensor {
  const applies = value.shape.join() === "3,3" && other.shape.join() === "2";
  return applies ? matrix(2, 2, (i, j) => value.entries[3 * i + j]) : value;
}

export function dot(g: Graph, left: Tensor, right: Tensor): Tensor {
  if (left.isotropic && right.shape.length > 0) return map(right, (entry) => g.multiply(left.entries[0], entry));
  if (right.isotropic && left.shape.length > 0) return dot(g, right, left);
  const a = inPlane(left, right);
  const b = inPlane(right, left);
  const length = a.shape.at(-1) ?? 1;
  if (length !== (b.shape[0] ?? 1))
    throw new Mistake(`Cannot take dot of ${describeShape(a.shape)} and ${describeShape(b.shape)}.`);
  const columns = b.entries.length / length;
  return tensor([...a.shape.slice(0, -1), ...b.shape.slice(1)], (index) => {
    const row = Math.floor(index / columns);
    const column = index % columns;
    return g.sum(length, (k) => g.multiply(a.entries[row * length + k], b.entries[k * columns + column]));
  });
}

export function product(g: Graph, a: Tensor, b: Tensor): Tensor {
  if (a.shape.length === 0) return map(b, (entry) => g.multiply(a.entries[0], entry));
  if (b.shape.length === 0) return product(g, b, a);
  if (a.shape.length > 1 || a.entries.length * b.entries.length === 1) return dot(g, a, b);
  throw new Mistake(`* cannot join ${describeShape(a.shape)} and ${describeShape(b.shape)}. Use dot, inner or outer.`);
}

export function inner(g: Graph, a: Tensor, b: Tensor): Scalar {
  const { entries } = zip(g, "take inner of", a, b, (left, right) => g.multiply(left, right));
  return g.sum(entries.length, (index) => entries[index]);
}

export function outer(g: Graph, a: Tensor, b: Tensor): Tensor {
  const size = b.entries.length;
  return tensor([...a.shape, ...b.shape], (at) => g.multiply(a.entries[Math.floor(at / size)], b.entries[at % size]));
}

export function cross(g: Graph, a: Tensor, b: Tensor): Tensor {
  const minor = (i: number, j: number): Scalar =>
    g.subtract(g.multiply(a.entries[i], b.entries[j]), g.multiply(a.entries[j], b.entries[i]));
  const shapes = `${a.shape} ${b.shape}`;
  if (shapes === "2 2") return scalar(minor(0, 1));
  if (shapes === "3 3") return tensor([3], (i) => minor((i + 1) % 3, (i + 2) % 3));
  throw new Mistake(`cross needs two vectors of 2 or 3, not ${describeShape(a.shape)} and ${describeShape(b.shape)}.`);
}

export function transpose(value: Tensor): Tensor {
  if (value.shape.length !== 2) throw new Mistake(`Expected a matrix, but got ${describeShape(value.shape)}.`);
  const [rows, columns] = value.shape;
  return matrix(columns, rows, (i, j) => value.entries[j * columns + i]);
}

export function squareSize({ shape }: Tensor): number {
  if (shape.length === 2 && shape[0] === shape[1]) return shape[0];
  throw new Mistake(`Expected a square matrix, but got ${describeShape(shape)}.`);
}

function cofactor(g: Graph, value: Tensor, i: number, j: number): Scalar {
  const size = squareSize(value);
  if (size > 3) throw new Mistake("det and inv take matrices up to 3×3.");
  const at = (di: number, dj: number): Scalar => value.entries[((i + di) % size) * size + ((j + dj) % size)];
  if (size === 3) return g.subtract(g.multiply(at(1, 1), at(2, 2)), g.multiply(at(1, 2), at(2, 1)));
  if (size === 2) return i === j ? at(1, 1) : g.negate(at(1, 1));
  return g.one;
}

export function determinant(g: Graph, value: Tensor): Scalar {
  return g.sum(squareSize(value), (j) => g.multiply(value.entries[j], cofactor(g, value, 0, j)));
}

export function inverse(g: Graph, value: Tensor): Tensor {
  const size = squareSize(value);
  const reciprocal = g.divide(g.one, determinant(g, value));
  return matrix(size, size, (i, j) => g.multiply(cofactor(g, value, j, i), reciprocal));
}
