// GMRES with a preconditioner that may differ from one call to the next, as a loose iterative solve does (Saad, 1993).
import { addScaled, dot } from "@ritzfem/storage/internal";
import { combination } from "../vectors.ts";

export interface Operator {
  multiply(x: Float64Array): Float64Array;
  precondition(residual: Float64Array): Float64Array;
}

/** The solution for some loads, once the norm of what is left is at most `target`, or after `most` iterations. */
export function flexibleGmres(
  operator: Operator,
  loads: Float64Array,
  target: number,
  most: number,
): { x: Float64Array; iterations: number; converged: boolean } {
  const { length } = loads;
  const sizes = [Math.sqrt(dot(loads, loads))];
  const basis = [combination(length, [1 / sizes[0], loads])];
  const directions: Float64Array[] = [];
  const columns: number[][] = [];
  const rotations: { cosine: number; sine: number }[] = [];
  for (let k = 0; k < most && Math.abs(sizes[k]) > target; k++) {
    const direction = operator.precondition(basis[k]);
    const next = operator.multiply(direction);
    const column = basis.map((earlier) => {
      const share = dot(earlier, next);
      addScaled(next, -share, earlier);
      return share;
    });
    const rest = Math.sqrt(dot(next, next));
    for (const [at, { cosine, sine }] of rotations.entries()) {
      const upper = cosine * column[at] + sine * column[at + 1];
      column[at + 1] = cosine * column[at + 1] - sine * column[at];
      column[at] = upper;
    }
    const pivot = Math.hypot(column[k], rest);
    if (!(pivot > 0)) break;
    const rotation = { cosine: column[k] / pivot, sine: rest / pivot };
    column[k] = pivot;
    sizes.push(-rotation.sine * sizes[k]);
    sizes[k] *= rotation.cosine;
    rotations.push(rotation);
    columns.push(column);
    directions.push(direction);
    basis.push(combination(length, [1 / (rest || 1), next]));
  }
  const iterations = columns.length;
  const x = new Float64Array(length);
  for (let k = iterations - 1; k >= 0; k--) {
    const share = sizes[k] / columns[k][k];
    for (let at = 0; at < k; at++) sizes[at] -= share * columns[k][at];
    addScaled(x, share, directions[k]);
  }
  return { x, iterations, converged: Math.abs(sizes[iterations]) <= target };
}
