// Iterative refinement in working precision, steered by the componentwise backward error (Arioli, Demmel and Duff,
// 1989). It repairs the error that a factorisation makes when its entries grow, and shows when that is beyond repair.
import { multiplyAbsolute } from "@ritzfem/storage/internal";
import type { Factors } from "./factors.ts";
import type { MeasuredRows } from "./rows.ts";

const MOST_STEPS = 10;
const GOOD_ENOUGH = 8 * Number.EPSILON;
/** Unknowns this far below the largest may be pure rounding, so a row is never judged beside them alone. */
const NOISE = 1e3 * Number.EPSILON;

/** A⁻¹ b, by the factors alone. */
export function applyFactors(factors: Factors, b: Float64Array): Float64Array {
  const { newIndex } = factors;
  const renumbered = new Float64Array(b.length);
  for (let i = 0; i < b.length; i++) renumbered[newIndex[i]] = b[i];
  factors.substitute(renumbered);
  const x = new Float64Array(b.length);
  for (let i = 0; i < b.length; i++) x[i] = renumbered[newIndex[i]];
  return x;
}

function backwardError(rows: MeasuredRows, b: Float64Array, x: Float64Array, residual: Float64Array): number {
  const sizes = new Float64Array(x.length);
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  for (let i = 0; i < x.length; i++) sizes[i] = Math.abs(x[i]) + NOISE * largest;
  const terms = multiplyAbsolute(rows.entries, sizes);
  let error = 0;
  for (let i = 0; i < x.length; i++) {
    if (residual[i] !== 0) error = Math.max(error, Math.abs(residual[i]) / (terms[i] + Math.abs(b[i])));
  }
  return Number.isNaN(error) ? Number.POSITIVE_INFINITY : error;
}

/** A⁻¹ b, refined for as long as each step halves the backward error. */
export function solveRefined(
  rows: MeasuredRows,
  factors: Factors,
  b: Float64Array,
): { x: Float64Array; error: number } {
  let x = applyFactors(factors, b);
  const residual = rows.residual(b, x);
  let error = backwardError(rows, b, x, residual);
  for (let step = 0; step < MOST_STEPS && error > GOOD_ENOUGH; step++) {
    const refined = applyFactors(factors, residual);
    for (let i = 0; i < x.length; i++) refined[i] += x[i];
    const refinedError = backwardError(rows, b, refined, rows.residual(b, refined, residual));
    const halved = refinedError < error / 2;
    if (refinedError < error) [x, error] = [refined, refinedError];
    if (!halved) break;
  }
  return { x, error };
}
