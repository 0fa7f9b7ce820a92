import { SolveError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Solution } from "./solution.ts";

/** A run could not go on, after some increments or steps had converged. */
export class PartialSolveError extends SolveError {
  /** The run up to the last increment that converged. */
  readonly solution: Solution<Value>;

  /** @internal */
  constructor({ reason, message, index }: SolveError, solution: Solution<Value>) {
    super(reason, message, index);
    this.solution = solution;
  }
}
