// Newton's method for kinds of physics that are solved together. Their fields have units of their own, so a correction that is
// nothing beside a temperature may be all of a displacement.

import { SolveError } from "@ritzfem/base";
import type { NewtonOptions, NewtonResult } from "@ritzfem/solvers";
import type { Linearization } from "@ritzfem/solvers/internal";
import { iterateNewton } from "@ritzfem/solvers/internal";
import type { Equations } from "./equations.ts";

/** A kind that is below this fraction of the largest, and does not converge, is taken to be the rounding of the others. */
const ROUNDING = 1e-8;
/** The sizes of the kinds change as they converge, so they are taken anew at most this often. */
const MOST_RESCALINGS = 4;

/** It goes on until the last correction of each kind is small relative to that kind. */
export function iterateByKind(
  equations: Equations,
  problem: Linearization,
  start: Float64Array,
  options: NewtonOptions,
): NewtonResult {
  const { kinds } = equations;
  const { tolerance = 1e-10 } = options;
  let latest = start;
  const correction = (x: Float64Array, progress: number): Float64Array => {
    latest = problem.correction(x, progress);
    return latest;
  };
  let result = iterateNewton({ ...problem, correction }, start, options);
  for (let round = 0; round < MOST_RESCALINGS; round++) {
    const { x, corrections } = result;
    const sizes = kinds.map((dofs) => Math.max(equations.largest(x, dofs), equations.largest(start, dofs)));
    const relative = (step: Float64Array): number[] =>
      kinds.map((dofs, at) => equations.largest(step, dofs) / (sizes[at] || 1));
    const lagging = sizes.filter((_, at) => relative(latest)[at] > 10 * tolerance);
    if (lagging.length === 0) break;
    const norm = (step: Float64Array): number => Math.hypot(...relative(step));
    try {
      const more = iterateNewton({ ...problem, correction, norm, ready: true }, x, options);
      result = { x: more.x, corrections: [...corrections, ...more.corrections] };
    } catch (error) {
      if (error instanceof SolveError && Math.max(...lagging) < ROUNDING * Math.max(...sizes)) break;
      throw error;
    }
  }
  return result;
}
