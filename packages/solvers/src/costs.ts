// What the ways to solve cost, in the operations that a factorisation does in the same time.
import type { AnyMatrix } from "@ritzfem/storage";
import { analysisOf } from "./sparse/plan.ts";

/** Of one iteration, for each entry that the matrix stores. */
export const ITERATION_COST = { multigrid: 150, ilu: 80 };

/**
 * The operations of a Cholesky factor, within a factor of three or so, at next to no cost. The numbering of an assembled
 * matrix keeps its envelope narrow, so the mean width of that is about the size of a cut through the mesh. Nested dissection
 * takes about 30 n w operations in a plane, and 18 n w^1.5 in space. Any other matrix has to be analysed.
 */
export function estimatedFlops(matrix: AnyMatrix): number {
  const { hints, rowCount } = matrix;
  const [{ start, end, indices }] = matrix.layout;
  if (!hints || !indices) return analysisOf(matrix).flops;
  let envelope = 0;
  for (let line = 0; line < rowCount; line++)
    if (end[line] > start[line]) envelope += Math.max(line - indices[start[line]], indices[end[line] - 1] - line);
  const width = envelope / rowCount;
  const dissected = hints.nodes.axes < 3 ? 30 * width : 18 * width ** 1.5;
  return rowCount * Math.min(width ** 2, dissected);
}
