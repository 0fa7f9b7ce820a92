// Solves to double precision with a factor in single precision. The factor preconditions the generalised conjugate
// residual method, which removes the few smooth modes on which plain refinement is slow.
import { multiplyAbsolute } from "@ritzfem/storage/internal";
import type { Factored } from "../direct/factored.ts";
import { randomBelow } from "../ordering/coarsen.ts";
import { euclidean } from "../system.ts";
import type { Problem } from "./layout.ts";

/** The backward error that is aimed at. It lies below the rounding of the residual itself. */
const TARGET = Number.EPSILON / 8;
const MOST_STEPS = 20;
/** A factor serves if a step of plain refinement leaves at most this fraction of any error. */
const WORST_CONTRACTION = 0.5;
/** A first step that leaves only this fraction needs no second to confirm it. */
const CLEAR_CONTRACTION = 1e-3;

/**
 * Whether refinement converges for every load, by the power method on its error. It starts from the solution for a
 * random load, in which the softest modes rule. No step shrinks a null vector, so a singular matrix fails here even if
 * its loads happen to be balanced.
 */
export function refinementConverges({ rows, scales: [left, right] }: Problem, factored: Factored): boolean {
  const random = randomBelow(1);
  const weights = right.map((scale) => 1 / scale);
  const error = left.map((scale) => (random(2 ** 20) / 2 ** 19 - 1) / scale);
  factored.solve(error, 1, false);
  return [CLEAR_CONTRACTION, WORST_CONTRACTION].some((limit) => {
    const before = euclidean(error, weights);
    const change = rows.multiply(error);
    factored.solve(change, 1, false);
    addMultiple(error, -1, change);
    return euclidean(error, weights) < limit * before;
  });
}

function addMultiple(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

function dot(x: Float64Array, y: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += weights[i] * x[i] * (weights[i] * y[i]);
  return sum;
}

/**
 * The weights of the rows, and the weighted norm of |A| |x| + |b|. A row counts relative to its own terms, or to the
 * typical coupling of the equilibrated rows if that is larger. So neither penalties nor units hide any row.
 */
function weigh(
  { rows, scales }: Problem,
  load: Float64Array,
  x: Float64Array,
  transpose: boolean,
): { weights: Float64Array; norm: number } {
  const rowScales = scales[Number(transpose)];
  const terms = multiplyAbsolute(rows, x.map(Math.abs), { transpose, offDiagonal: true });
  const typical = euclidean(terms, rowScales) / Math.sqrt(x.length);
  const diagonal = rows.diagonal();
  const weights = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    terms[i] += Math.abs(diagonal[i] * x[i]) + Math.abs(load[i]);
    const size = Math.max(terms[i], typical / rowScales[i]);
    weights[i] = size > 0 ? 1 / size : 0;
  }
  return { weights, norm: euclidean(terms, weights) };
}

/** The solution to rounding, or undefined if the refinement does not reach it. */
export function solveRefined(
  problem: Problem,
  factored: Factored,
  load: Float64Array,
  transpose: boolean,
): Float64Array | undefined {
  const { rows } = problem;
  const x = load.slice();
  factored.solve(x, 1, transpose);
  const { weights, norm } = weigh(problem, load, x, transpose);
  const residual = rows.multiply(x, load.slice(), { transpose, alpha: -1, beta: 1 });
  // The corrections are summed apart, so that x is rounded only once.
  const correction = new Float64Array(x.length);
  const earlier: { direction: Float64Array; image: Float64Array; square: number }[] = [];
  while (!(euclidean(residual, weights) <= TARGET * norm)) {
    if (earlier.length === MOST_STEPS) return undefined;
    const direction = residual.slice();
    factored.solve(direction, 1, transpose);
    const image = rows.multiply(direction, undefined, { transpose });
    for (const other of earlier) {
      const overlap = dot(image, other.image, weights) / other.square;
      addMultiple(image, -overlap, other.image);
      addMultiple(direction, -overlap, other.direction);
    }
    const square = dot(image, image, weights);
    const step = dot(residual, image, weights) / square;
    if (!Number.isFinite(step)) return undefined;
    addMultiple(correction, step, direction);
    addMultiple(residual, -step, image);
    earlier.push({ direction, image, square });
  }
  addMultiple(x, 1, correction);
  return x;
}
