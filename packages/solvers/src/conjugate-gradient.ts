// Preconditioned conjugate gradients (Hestenes and Stiefel, 1952), restarted until the true residual is small enough.
import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { Matrix } from "@ritzfem/storage";
import { requireSymmetric } from "@ritzfem/storage/internal";
import { type Starter, withEisenstat, withPreconditioner } from "./cg-steps.ts";
import { diagonalPreconditioner, jacobi, type Preconditioner, requireRelaxation } from "./preconditioners.ts";
import { finiteVector, System } from "./system.ts";

/** A preconditioner by name. */
export type PreconditionerKind = "none" | "jacobi" | "ssor";

/** How to iterate. */
export interface IterationOptions {
  /** The default is `ssor`. */
  readonly preconditioner?: PreconditionerKind | Preconditioner;
  /** The relaxation factor of `ssor`. The default is 1.3. */
  readonly omega?: number;
  /** Stop at ‖b − Ax‖ ≤ tolerance ‖b‖. The default is 1e-12. */
  readonly tolerance?: number;
  /** The default is 1000 plus twice the size. */
  readonly maxIterations?: number;
  readonly initialGuess?: ArrayLike<number>;
  readonly onIteration?: (iteration: number, residual: number) => void;
}

/** Where an iteration ended. */
export interface IterationResult {
  readonly x: Float64Array;
  readonly converged: boolean;
  readonly iterations: number;
  /** ‖b − Ax‖ / ‖b‖, with prescribed rows weighed down to the scale of the others. */
  readonly residual: number;
  /** `rounding` means that the residual is above the tolerance, but as small as double precision allows. */
  readonly reason: "tolerance" | "rounding" | "iteration-limit" | "stagnation" | "not-definite";
}

export const ITERATION_KEYS = ["preconditioner", "omega", "tolerance", "maxIterations", "initialGuess", "onIteration"];
const ROUNDING = 1e-15;
/** On a singular matrix the residual grows without bound. This much growth ends the iteration. */
const DIVERGENCE = 1e10;
/** A residual above this is no answer, however small the backward error: the matrix is singular, or all but. */
export const MEANINGLESS = 1e-3;

export function iterate(system: System, options: IterationOptions): IterationResult {
  const { diagonal, weights, load, loadNorm } = system;
  const size = load.length;
  const {
    preconditioner = "ssor",
    omega = 1.3,
    tolerance = 1e-12,
    maxIterations = 1000 + 2 * size,
    initialGuess,
    onIteration,
  } = options;
  if (!(tolerance > 0 && tolerance < 1))
    throw new InputError(`The tolerance must be between 0 and 1, not ${tolerance}.`);
  if (!(maxIterations >= 0)) throw new InputError(`maxIterations must be 0 or more, not ${maxIterations}.`);
  if (typeof preconditioner === "string") requireChoice("preconditioner", preconditioner, ["none", "jacobi", "ssor"]);
  else if (!preconditioner.symmetric)
    throw new InputError("CG needs a symmetric preconditioner. Give both sweeps of SSOR the same factor.");

  const x =
    initialGuess && loadNorm > 0
      ? finiteVector("The initial guess", initialGuess, size).slice()
      : new Float64Array(size);
  for (let i = 0; i < size; i++) if (weights[i] < 1) x[i] = load[i] / diagonal[i];
  let r = system.residualOf(x);
  let [residual, iterations] = [system.relative(r), 0];
  const end = (reason: IterationResult["reason"]): IterationResult => ({
    x,
    converged: reason === "tolerance" || reason === "rounding",
    iterations,
    residual,
    reason,
  });
  if (residual <= tolerance) return end("tolerance");
  const sign = Math.sign(diagonal[0]);
  if (!diagonal.every((entry) => sign * entry > 0)) return end("not-definite");

  const run = (start: Starter): IterationResult => {
    const target = tolerance * loadNorm;
    for (;;) {
      const recurrence = start(r);
      let definite = true;
      const ceiling = DIVERGENCE * residual * loadNorm;
      for (
        let norm = residual * loadNorm;
        definite && norm > target && norm < ceiling && iterations < maxIterations;
      ) {
        definite = recurrence.step();
        norm = recurrence.norm(target);
        iterations++;
        onIteration?.(iterations, norm / loadNorm);
      }
      recurrence.addTo(x);
      const before = residual;
      r = system.residualOf(x);
      residual = system.relative(r);
      if (residual <= tolerance) return end("tolerance");
      if (!definite) return end("not-definite");
      if (iterations >= maxIterations) return end("iteration-limit");
      if (residual < MEANINGLESS && system.backwardError(x, r) < ROUNDING) return end("rounding");
      if (!(residual < before)) return end("stagnation");
    }
  };
  if (preconditioner === "ssor") return withEisenstat(system, sign, requireRelaxation(omega), run);
  if (preconditioner === "none") return withPreconditioner(system, sign, diagonalPreconditioner(weights), run);
  return withPreconditioner(system, sign, preconditioner === "jacobi" ? jacobi(system.matrix) : preconditioner, run);
}

/** Iterates on a symmetric, definite matrix. Check `converged`, or call `solve`, which throws. */
export function conjugateGradient(
  matrix: Matrix,
  b: ArrayLike<number>,
  options: IterationOptions = {},
): IterationResult {
  requireKnownKeys(options, ITERATION_KEYS);
  const system = new System(matrix, b);
  requireSymmetric(matrix, "CG", "Solve it directly.");
  matrix.origin?.requireHeld(matrix);
  return iterate(system, options);
}
