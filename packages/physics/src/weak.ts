import type { Solution, WeakProblem } from "@ritzfem/analysis";
import { solveWith, weak } from "@ritzfem/analysis/internal";
import type { Value } from "@ritzfem/dof";

/** Solves a weak problem, by Newton's method if it is not linear. */
export function solveWeak<T extends Value = number>(problem: WeakProblem): Solution<T> {
  return solveWith(weak, problem);
}
