// Weighs LOBPCG against Lanczos's method. Costs are rough times in nanoseconds, worked out from sizes alone, so that the
// same problem always takes the same way.
import type { Matrix } from "@ritzfem/storage";
import { estimatedFlops } from "../costs.ts";
import { type Patience, panelCount } from "./lobpcg.ts";

/** Smaller problems are left to Lanczos's method, which also counts the modes. */
const LEAST_ROWS = 15_000;
/**
 * With a good multigrid, LOBPCG takes as long as 25 iterations, its set-up included. It is tried if Lanczos's method would
 * take well over that, which pays for the times that it is given up, or about as long but with a large factor.
 */
const WORTHWHILE = { iterations: 44, withLargeFactor: 22 };
/** A factor is large if it has so many times the entries of the matrix. */
const LARGE_FILL = 12;
/** The first iterations, from random vectors, say nothing of the rate. */
const UNJUDGED = 4;
/** An iteration that has stalled may yet pick up, so it is never charged with more than so many times what it has taken. */
const MOST_CHARGED = 25;

/** Whether multigrid may suit the problem, and it is large beside the number of modes. `moving` rows have a mass. */
export function suitsLobpcg(stiffness: Matrix, count: number, moving: number): boolean {
  const { rowCount, hints } = stiffness;
  if (rowCount < LEAST_ROWS || moving < 100 * count || hints?.scales || hints?.edges) return false;
  if (hints?.kinematics?.slender) return false;
  return stiffness.diagonal().every((entry) => entry > 0);
}

/** About how many more iterations are needed, at the rate of the later half of those so far. */
function remaining(residuals: readonly number[], tolerance: number): number {
  const taken = residuals.length - 1;
  const half = taken >> 1;
  const best = Math.min(...residuals.slice(half));
  const rate = Math.log(residuals[half] / best) / (taken - half);
  return Math.min(rate > 0 ? Math.log(best / tolerance) / rate : Infinity, MOST_CHARGED * taken);
}

/** What tells LOBPCG whether to go on, or undefined if it is not worth a try. A count by `inertia` takes one factor anyway. */
export function patienceFor(stiffness: Matrix, count: number, inertia = false): Patience | undefined {
  const { rowCount } = stiffness;
  const entries = stiffness.values.length / (stiffness.mirrored ? 1 : 2);
  const panels = panelCount(count);
  const iteration = 5 * entries * panels + 30 * rowCount * panels ** 2 + 2e4 * panels ** 3;
  const flops = estimatedFlops(stiffness);
  const factorEntries = 0.7 * Math.sqrt(flops * rowCount);
  const ordering = Math.min(0.1 * flops, 600 * entries);
  const factoring = 0.03 * flops + 100 * entries;
  const steps = 3 * count + 20;
  const solving = 1.5 * steps * (factorEntries + steps * rowCount);
  const affordable = (factoring + solving + (inertia ? 0 : ordering + factoring)) / iteration;
  const least = factorEntries > LARGE_FILL * entries && !inertia ? WORTHWHILE.withLargeFactor : WORTHWHILE.iterations;
  if (affordable < least) return undefined;
  const most = Math.max(affordable, WORTHWHILE.iterations);
  return (residuals, tolerance) =>
    residuals.length <= UNJUDGED || Math.max(remaining(residuals, tolerance), residuals.length / 2) < most;
}
