// What the ways to solve cost, in the operations that a factorisation does in the same time.
import type { AnyMatrix } from "@ritzfem/storage";
import { meanCut } from "./ordering/cuts.ts";

/** Of one iteration, for each entry that the matrix stores. */
export const ITERATION_COST = { multigrid: 150, ilu: 80 };

/** A matrix keeps its pattern for life. */
const estimates = new WeakMap<AnyMatrix, number>();

/**
 * The operations of a Cholesky factor, within a factor of three or so, at next to no cost. With cuts of w rows through the
 * mesh, nested dissection takes about 20 n w operations in a plane, and 10 n w^1.5 in space. Plates take fewer.
 */
export function estimatedFlops(matrix: AnyMatrix): number {
  const known = estimates.get(matrix);
  if (known !== undefined) return known;
  const width = meanCut(matrix);
  const dissected = (matrix.hints?.nodes.axes ?? 3) < 3 ? 20 * width : 10 * width ** 1.5;
  const flops = matrix.rowCount * Math.min(width ** 2, dissected);
  estimates.set(matrix, flops);
  return flops;
}
