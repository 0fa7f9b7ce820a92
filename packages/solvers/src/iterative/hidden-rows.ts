// Rows with huge entries, as a wall has that a stiff spring or a large convection holds, make up all of ‖b‖. A residual that is
// small beside that says nothing of the other rows. So it is also taken over the diagonal, which makes it a change of x,
// and the answer is refined until that is small beside x.
import { addScaled, moduli, multiplyAbsolute } from "@ritzfem/storage/internal";
import { type Equations, euclidean, System, widened } from "../system.ts";
import type { IterationResult } from "./iterate.ts";

/** Rows can hide behind others only if their diagonals differ by more than this. */
const LEAST_SPREAD = 100;
const MOST_REFINEMENTS = 4;
/** A refinement asks for at least a digit, and for no more than an iteration can be sure of. */
const GAIN = { least: 0.1, most: 1e-10 };
/** An answer that cannot be refined stands if it is within this factor of the tolerance. */
const NEAR_ENOUGH = 1e3;
const LOOSE = 1e-6;
const ROUNDING = 1e-14;

interface RowScales {
  readonly inverses: Float64Array;
  readonly least: number;
}

const known = new WeakMap<Equations, RowScales | undefined>();

/** Undefined if the rows are all of about one size, or some have no diagonal. */
function scalesOf({ diagonal, matrix, weights, width }: Equations): RowScales | undefined {
  const onDiagonal = width === 1 ? diagonal : moduli(diagonal, width);
  const scales = spreadOf(onDiagonal, weights, width);
  if (!scales || !matrix) return scales;
  // A diagonal that is next to nothing in its row, as a nearly incompressible solid's pressure has, is no measure of that row.
  const sums = multiplyAbsolute(matrix);
  const sizes = onDiagonal.map((size, row) => (LEAST_SPREAD * Math.abs(size) < sums[row] ? sums[row] : size));
  return spreadOf(sizes, weights, width);
}

function spreadOf(sizes: Float64Array, weights: Float64Array, width: number): RowScales | undefined {
  let least = Number.POSITIVE_INFINITY;
  let most = 0;
  for (let row = 0; row < sizes.length; row++) {
    if (weights[width * row] < 1) continue;
    least = Math.min(least, Math.abs(sizes[row]));
    most = Math.max(most, Math.abs(sizes[row]));
  }
  if (!(most > LEAST_SPREAD * least) || least === 0) return undefined;
  const inverses = sizes.map((size) => 1 / Math.abs(size));
  return { inverses: widened(inverses, width), least };
}

/** Refines an answer that has converged, by `solve`. It has no longer converged if a refinement that it needs does not. */
export function withHiddenRows(
  system: System,
  answer: IterationResult,
  tolerance: number,
  solve: (defect: System, tolerance: number) => IterationResult,
): IterationResult {
  const { equations } = system;
  if (!known.has(equations)) known.set(equations, scalesOf(equations));
  const scales = known.get(equations);
  if (!scales || !answer.converged) return answer;
  const { x } = answer;
  let { iterations, residual } = answer;
  // Such a change is far less than the error, so under a loose tolerance it must also be small beside that of the load.
  const ofLoad = Math.max(3 * tolerance, LOOSE) * euclidean(system.load, scales.inverses);
  let before = Number.POSITIVE_INFINITY;
  for (let pass = 0; ; pass++) {
    const left = system.residualOf(x);
    const change = euclidean(left, scales.inverses);
    const size = euclidean(x);
    const allowed = Math.max(Math.min(tolerance * size, ofLoad), ROUNDING * size);
    if (pass > 0) residual = system.relative(left);
    if (change <= allowed) return { ...answer, iterations, residual };
    const defect = new System(equations, left);
    const gain = Math.min(GAIN.least, Math.max(GAIN.most, (GAIN.least * allowed * scales.least) / defect.loadNorm));
    const isStuck = pass === MOST_REFINEMENTS || (change > before / 2 && change <= NEAR_ENOUGH * allowed);
    const result = isStuck ? undefined : solve(defect, gain);
    iterations += result?.iterations ?? 0;
    if (!result?.converged) {
      if (change <= NEAR_ENOUGH * allowed && result?.reason !== "stopped") return { ...answer, iterations, residual };
      return { x, iterations, residual: change / size, converged: false, reason: result?.reason ?? "stagnation" };
    }
    addScaled(x, 1, result.x);
    before = change;
  }
}
