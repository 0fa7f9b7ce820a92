// Whether a matrix that nobody has named a method for is iterated on by blocks.
import { estimatedFlops } from "../costs.ts";
import type { Equations } from "../system.ts";
import { assembledFields } from "./fields.ts";

/** An iteration takes as long as this many operations of a factorisation for each entry of the whole matrix. */
const ITERATION_COST = 200;
/** A solve takes about as long as this many iterations, with its set-up. */
const USUAL_ITERATIONS = 50;
/** Without stabilisation, more pressures than this for each node of the velocity leave some undetermined, as a factor shows. */
const STABLE_PRESSURES = 0.6;
/** Fewer rows than this are factored, whatever the estimate says. */
const LEAST_ROWS = 12_000;
const LEAST_SHARE = 1e-3;

/**
 * How many iterations with the preconditioner `schur` take as long as a factorisation, or 0 if they are not worth trying.
 * A factor also serves the later `solves`, each in a fraction of the time that iterating takes.
 */
export function affordableBySchur(equations: Equations, solves: number): number {
  const matrix = equations.entries("A solve");
  const { hints, mirrored, values } = matrix;
  if (!hints || hints.fields.length < 2 || hints.nodes.axes < 3 || matrix.rowCount < LEAST_ROWS) return 0;
  const affordable =
    (estimatedFlops(matrix) * (mirrored ? 1 : 2)) / (ITERATION_COST * values.length * (mirrored ? 2 : 1));
  if (affordable < USUAL_ITERATIONS * Math.cbrt(solves)) return 0;
  const fields = assembledFields(equations);
  if (!fields || fields.coupling.share < LEAST_SHARE) return 0;
  const { velocity, pressure, coupling } = fields;
  const isStable =
    coupling.share < 1 - 1e-9 || pressure.rows.length * velocity.order < STABLE_PRESSURES * velocity.rows.length;
  return isStable ? affordable : 0;
}
