// The small dense problems of LOBPCG. Vectors are coefficients of a basis, of which the products in K and M are known.
// Lengths are measured in K + σ M, which is definite although either may be singular.
import { DenseMatrix } from "@ritzfem/storage";
import type { Columns } from "./panels.ts";
import { symmetricEigen } from "./symmetric.ts";

/** Vᵀ K V and Vᵀ M V */
export interface Projection {
  readonly stiffness: Columns;
  readonly mass: Columns;
}

/** A direction whose square keeps less than this fraction, once the earlier ones are taken off, is rounding. */
const LOST = 1e-12;
/** A Ritz vector has no mass if its 1 / (θ + σ) is below this fraction of the largest. */
const MASSLESS = 1e-13;

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

export function addTo(target: Float64Array, factor: number, x: Float64Array): void {
  for (let at = 0; at < x.length; at++) target[at] += factor * x[at];
}

function times(matrix: Columns, x: Float64Array): Float64Array {
  const product = new Float64Array(matrix[0].length);
  for (let j = 0; j < matrix.length; j++) if (x[j] !== 0) addTo(product, x[j], matrix[j]);
  return product;
}

/** Cᵀ A C, for a symmetric A. */
function congruent(matrix: Columns, by: Columns): Columns {
  const result = by.map(() => new Float64Array(by.length));
  for (const [j, column] of by.entries()) {
    const product = times(matrix, column);
    for (let i = 0; i <= j; i++) {
      result[j][i] = inner(by[i], product);
      result[i][j] = result[j][i];
    }
  }
  return result;
}

/** The projection on some combinations of the basis. */
export function projectOn({ stiffness, mass }: Projection, by: Columns): Projection {
  return { stiffness: congruent(stiffness, by), mass: congruent(mass, by) };
}

/** An orthonormal basis. */
export interface Orthonormal {
  readonly vectors: Columns;
  /** The direction that each vector was made from. */
  readonly origins: readonly number[];
  /** The least fraction that any direction kept of its square. Well below zero, it shows that K + σ M is indefinite. */
  readonly weakest: number;
}

/** Gram–Schmidt, in the order of the basis. Directions that keep less than `least` of their squares are left out. */
export function orthonormalize({ stiffness, mass }: Projection, shift: number, least = LOST): Orthonormal {
  const vectors: Columns = [];
  const images: Columns = [];
  const origins: number[] = [];
  let weakest = 1;
  for (const [j, column] of stiffness.entries()) {
    const image = column.map((entry, i) => entry + shift * mass[j][i]);
    const whole = Math.abs(image[j]);
    if (whole === 0) continue;
    const vector = new Float64Array(image.length).fill(1, j, j + 1);
    for (const [k, earlier] of images.entries()) {
      addTo(vector, -earlier[j], vectors[k]);
      addTo(image, -earlier[j], earlier);
    }
    const square = image[j];
    weakest = Math.min(weakest, square / whole);
    if (!(square > least * whole)) continue;
    const length = Math.sqrt(square);
    vectors.push(vector.map((entry) => entry / length));
    images.push(image.map((entry) => entry / length));
    origins.push(j);
  }
  return { vectors, origins, weakest };
}

/**
 * Up to `count` of the lowest Ritz vectors, and for those that are `moving`, their steps from the first `count` directions
 * of the basis. All are orthonormal: Duersch, Shao, Yang and Gu, SIAM J. Sci. Comput. 40 (2018).
 */
export function ritzVectors(
  { mass }: Projection,
  { vectors: basis, origins }: Orthonormal,
  count: number,
  moving: readonly number[],
): { modes: Columns; steps: Columns } {
  const size = basis.length;
  const reduced = new DenseMatrix({ size });
  for (const [j, column] of congruent(mass, basis).entries()) reduced.values.set(column, j * size);
  const { values, vectors } = symmetricEigen(reduced);
  const modes = [...values.keys()]
    .filter((k) => values[k] > MASSLESS * values[size - 1])
    .reverse()
    .slice(0, count)
    .map((k) => vectors.values.slice(k * size, (k + 1) * size) as Float64Array);
  const steps: Columns = [];
  for (const mode of moving.flatMap((k) => modes.slice(k, k + 1))) {
    const step = mode.map((entry, at) => (origins[at] < count ? 0 : entry));
    const whole = inner(step, step);
    for (const other of [...modes, ...steps, ...modes, ...steps]) addTo(step, -inner(step, other), other);
    const square = inner(step, step);
    if (square > LOST * whole) steps.push(step.map((entry) => entry / Math.sqrt(square)));
  }
  return { modes: modes.map((mode) => times(basis, mode)), steps: steps.map((step) => times(basis, step)) };
}
