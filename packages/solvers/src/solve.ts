// Solves A x = b by the method asked for or a fitting one, and returns nothing that it has not checked.
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import type { Matrix } from "@ritzfem/storage";
import { envelopeFits, findAsymmetry, requireSymmetric } from "@ritzfem/storage/internal";
import { ITERATION_KEYS, type IterationOptions, type IterationResult, iterate } from "./conjugate-gradient.ts";
import { checkedSolver } from "./direct.ts";
import { type Envelope, envelopeOf } from "./factorize.ts";
import { System } from "./system.ts";

/** A way to solve. */
export type Method = "direct" | "cg";

/** How to solve. With no `method`, one is chosen. */
export interface SolveOptions extends IterationOptions {
  readonly method?: Method;
}

/** An answer, and how it was reached. */
export interface SolveResult extends Pick<IterationResult, "x" | "iterations" | "residual"> {
  readonly method: Method;
  readonly preconditioner: string;
  readonly reason: "direct" | IterationResult["reason"];
}

/** Unasked, CSR is factored if it has at most this many entries and that takes at most this many operations. */
const DIRECT_ENTRIES = 2e6;
const DIRECT_OPERATIONS = 4e9;

function solveDirectly(system: System, envelope?: Envelope): SolveResult {
  const answer = checkedSolver(system.matrix, system.matrix, {}, envelope)(system);
  return { ...answer, method: "direct", preconditioner: "none", iterations: 0, reason: "direct" };
}

function notConverged({ reason, iterations, residual }: IterationResult): SolveError {
  if (reason === "not-definite")
    return new SolveError(
      "not-positive-definite",
      "CG needs a definite matrix, and this one is indefinite or singular. Solve it directly.",
    );
  const why = reason === "stagnation" ? "no longer falls" : "is still too large";
  return new SolveError(
    "no-convergence",
    `CG did not converge: after ${iterations} iterations the residual of ${residual.toExponential(1)} ${why}. Allow more iterations, or solve directly.`,
  );
}

/** Solves, and says how. It throws a `SolveError` unless it has an answer. */
export function solveSystem(matrix: Matrix, b: ArrayLike<number>, options: SolveOptions = {}): SolveResult {
  requireKnownKeys(options, ["method", ...ITERATION_KEYS]);
  const { preconditioner, method = preconditioner && "cg" } = options;
  if (method) requireChoice("method", method, ["direct", "cg"]);
  if (method === "direct" && preconditioner && preconditioner !== "none")
    throw new InputError("A direct solve takes no preconditioner.");
  const system = new System(matrix, b);
  matrix.origin?.requireHeld(matrix);

  if (method === "cg") requireSymmetric(matrix, "CG", "Solve it directly.");
  else if (method === "direct" || matrix.storage !== "csr" || findAsymmetry(matrix)) return solveDirectly(system);
  else if (matrix.values.length <= DIRECT_ENTRIES) {
    const envelope = envelopeOf(matrix);
    if (envelope.heights.reduce((sum, height) => sum + height * height, 0) <= DIRECT_OPERATIONS)
      return solveDirectly(system, envelope);
  }

  const result = iterate(system, options);
  const { converged, ...answer } = result;
  if (converged)
    return {
      ...answer,
      method: "cg",
      preconditioner: typeof preconditioner === "object" ? "custom" : (preconditioner ?? "ssor"),
    };
  if (method === "cg") throw notConverged(result);
  const envelope = envelopeOf(matrix);
  const [count, height] = envelope.heights.reduce(
    ([sum, most], each) => [sum + each + 1, Math.max(most, each)],
    [0, 0],
  );
  if (!envelopeFits(matrix.rowCount, count, height) && result.reason !== "not-definite") throw notConverged(result);
  return solveDirectly(system, envelope);
}

/** The solution of A x = b. It throws a `SolveError` unless it has one. */
export function solve(matrix: Matrix, b: ArrayLike<number>, options?: SolveOptions): Float64Array {
  return solveSystem(matrix, b, options).x;
}
