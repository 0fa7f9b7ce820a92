import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import { requireCount } from "@ritzfem/storage/internal";
import { type Preconditioner, requireOmega, type SsorOptions } from "./preconditioners.ts";

/** The methods of solving a linear system. */
export const METHODS = ["direct", "cg"] as const;

/** A method of solving a linear system. */
export type Method = (typeof METHODS)[number];

/** The preconditioners that can be asked for by name. */
export const PRECONDITIONER_KINDS = ["none", "jacobi", "ssor"] as const;

/** A preconditioner that can be asked for by name. */
export type PreconditionerKind = (typeof PRECONDITIONER_KINDS)[number];

/** The options of an iterative method. Without `omega`, SSOR estimates the best one from the matrix. */
export interface IterationOptions extends SsorOptions {
  /** The default is "ssor". */
  readonly preconditioner?: PreconditionerKind | Preconditioner;
  /** Stop at ‖b − Ax‖ ≤ tolerance ‖b‖, with penalised rows weighed down. The default is 1e-10. */
  readonly tolerance?: number;
  /** The default is 1000 more than twice the number of unknowns. */
  readonly maxIterations?: number;
  /** The default is zero. It is not changed. */
  readonly initialGuess?: ArrayLike<number>;
  /** Called after each iteration, counted from 1, with an estimate of the relative residual. */
  readonly onIteration?: (iteration: number, residual: number) => void;
}

/** The options of `solve` and `solveSystem`. A direct solve ignores those of the iteration. */
export interface SolveOptions extends IterationOptions {
  /** The default is chosen from the storage and the matrix. */
  readonly method?: Method;
  /** Let a direct solve overwrite the matrix, as in `factorize`. */
  readonly inPlace?: boolean;
}

const ITERATION_KEYS = [
  "preconditioner",
  "tolerance",
  "maxIterations",
  "initialGuess",
  "omega",
  "backwardOmega",
  "onIteration",
];

export function checkIterationOptions(options: IterationOptions, otherKeys: readonly string[] = []): void {
  requireKnownKeys(options, [...ITERATION_KEYS, ...otherKeys]);
  const { preconditioner, tolerance, maxIterations, omega, backwardOmega } = options;
  if (preconditioner !== undefined && typeof (preconditioner as Preconditioner)?.apply !== "function") {
    requireChoice("preconditioner", preconditioner, PRECONDITIONER_KINDS);
  }
  if (tolerance !== undefined && !(typeof tolerance === "number" && tolerance > 0 && tolerance < 1)) {
    throw new InputError(`The tolerance must lie strictly between 0 and 1, and is ${tolerance}.`);
  }
  if (maxIterations !== undefined) requireCount("maxIterations", maxIterations);
  if (omega !== undefined) requireOmega("omega", omega);
  const unequalSweeps = backwardOmega !== undefined && backwardOmega !== omega;
  if (unequalSweeps || (typeof preconditioner === "object" && preconditioner.symmetric === false)) {
    throw new InputError(
      "The conjugate gradient method needs a symmetric preconditioner. SOR is not, nor is SSOR unless omega and " +
        "backwardOmega are the same.",
    );
  }
}

export function checkSolveOptions(options: SolveOptions): void {
  checkIterationOptions(options, ["method", "inPlace"]);
  if (options.method !== undefined) requireChoice("method", options.method, METHODS);
}
