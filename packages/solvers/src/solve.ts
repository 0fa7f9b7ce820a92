// Solves one linear system, choosing the method where the caller has not.
import { SolveError } from "@ritzfem/base";
import type { Matrix } from "@ritzfem/storage";
import { envelopeFits, findAsymmetry } from "@ritzfem/storage/internal";
import {
  diagonalSign,
  type IterationResult,
  iterate,
  LARGEST_RESIDUAL,
  requireSymmetricForCg,
} from "./conjugate-gradient.ts";
import { factorRows, singularError } from "./factorize.ts";
import { checkSolveOptions, type Method, type SolveOptions } from "./options.ts";
import { type Envelope, identityOrder, narrowOrder, planEnvelope } from "./ordering.ts";
import { MeasuredRows, toFiniteVector } from "./rows.ts";

/** A residual above this may come from a mechanism, so the matrix's origin is asked to look for one. */
const SUSPICIOUS_RESIDUAL = 1e-6;
/** A factorisation of so few operations takes some hundredths of a second, and is always preferred. */
const CHEAP_OPERATIONS = 3e8;
/** Up to this many entries, an ordering costs too little to matter. */
const CHEAP_ENTRIES = 2e5;
/** The operations that a factorisation does in the time that an iteration spends on one stored entry. */
const OPERATIONS_PER_ENTRY = 20;
/** Fewer iterations than this are seldom enough. */
const FEWEST_ITERATIONS = 25;
/** After this many iterations, it is worth an ordering to learn what a factorisation would cost. */
const PATIENCE = 200;

/** A solution, and how it was found. */
export interface Solution {
  readonly x: Float64Array;
  readonly method: Method;
  /** The preconditioner's name: "none" for a direct solve, and "custom" for one without a name. */
  readonly preconditioner: string;
  /** 0 for a direct solve. */
  readonly iterations: number;
  /** ‖b − Ax‖ / ‖b‖, with penalised rows weighed down. */
  readonly residual: number;
  /** "rounding" means that double precision cannot meet the tolerance, and that the residual is as small as it can be. */
  readonly reason: "factored" | "converged" | "rounding";
}

/** A system that has passed the checks of its input. */
interface System {
  readonly matrix: Matrix;
  readonly rows: MeasuredRows;
  readonly b: Float64Array;
  readonly options: SolveOptions;
}

function solveDirectly({ matrix, rows, b, options }: System, envelope?: Envelope): Solution {
  const x = factorRows(matrix, rows, { inPlace: options.inPlace }, { envelope }).solve(b);
  const residual = rows.norm(rows.residual(b, x)) / (rows.norm(b) || 1);
  if (!(residual <= LARGEST_RESIDUAL)) throw singularError(rows);
  if (residual > SUSPICIOUS_RESIDUAL) matrix.origin?.requireHeld(rows.entries, true);
  return { x, method: "direct", preconditioner: "none", iterations: 0, residual, reason: "factored" };
}

/** The solution that an iteration found, or else the error that says why there is none. */
function conclude({ matrix, rows, options }: System, { x, iterations, residual, reason }: IterationResult): Solution {
  if (reason === "singular") throw singularError(rows);
  if (reason !== "converged" && (reason !== "rounding" || residual > SUSPICIOUS_RESIDUAL)) {
    matrix.origin?.requireHeld(matrix, true);
  }
  const { preconditioner = "ssor" } = options;
  const isNamed = typeof preconditioner === "string";
  if (reason === "indefinite") {
    throw new SolveError(
      "not-positive-definite",
      `The conjugate gradient method needs a definite matrix${isNamed ? "" : " and preconditioner"}, and has met ` +
        'one that is not. Use the method "direct".',
    );
  }
  if (reason === "max-iterations" || reason === "stagnation") {
    const [outcome, remedy] =
      reason === "stagnation" ? ["has stalled", "Loosen the tolerance"] : ["has not converged", "Raise maxIterations"];
    throw new SolveError(
      "no-convergence",
      `The conjugate gradient method ${outcome} after ${iterations} iterations, at a relative residual of ` +
        `${residual.toExponential(1)}. ${remedy}, or use the method "direct".`,
    );
  }
  const name = isNamed ? preconditioner : (preconditioner.name ?? "custom");
  return { x, method: "cg", preconditioner: name, iterations, residual, reason };
}

/** The operations of a factorisation in the present numbering, for a symmetric matrix with a full diagonal. */
function operationsAsNumbered({ size, entries: { rowStart, columns } }: MeasuredRows): number {
  let operations = 0;
  for (let i = 0; i < size; i++) operations += Math.max(0, i - columns[rowStart[i]]) ** 2;
  return operations;
}

/** Factors if that is cheap. Else iterates until that has cost as much as the factorisation would, and then factors. */
function solveAdaptively(system: System): Solution {
  const { rows, b, options } = system;
  const { size, entries } = rows;
  if (diagonalSign(rows) === 0 || findAsymmetry(entries)) return solveDirectly(system);
  const iterationCost = OPERATIONS_PER_ENTRY * (entries.symmetric ? entries.values.length : entries.values.length / 2);
  const cheap = CHEAP_OPERATIONS + FEWEST_ITERATIONS * iterationCost;
  if (operationsAsNumbered(rows) <= cheap && entries.values.length > CHEAP_ENTRIES) {
    return solveDirectly(system, planEnvelope(rows, identityOrder(size)));
  }
  let envelope: Envelope | undefined;
  const directCost = (): number => {
    envelope ??= planEnvelope(rows, narrowOrder(entries));
    return envelopeFits(size, size + envelope.area, envelope.tallest) ? envelope.operations : Number.POSITIVE_INFINITY;
  };
  if (entries.values.length <= CHEAP_ENTRIES && directCost() <= cheap) return solveDirectly(system, envelope);
  const giveUp = (iterations: number): boolean => iterations >= PATIENCE && iterations * iterationCost > directCost();
  const result = iterate(rows, b, options, giveUp);
  return !result.converged && Number.isFinite(directCost())
    ? solveDirectly(system, envelope)
    : conclude(system, result);
}

/**
 * Solves A x = b and says how. It throws a SolveError unless it has an answer. With no `method`, a skyline or band is
 * factored, a given preconditioner means "cg", and a CSR matrix gets whichever promises to be faster.
 */
export function solveSystem(matrix: Matrix, b: ArrayLike<number>, options: SolveOptions = {}): Solution {
  checkSolveOptions(options);
  const rows = new MeasuredRows(matrix);
  const system = { matrix, rows, b: toFiniteVector("The right-hand side", b, rows.size, matrix.origin), options };
  matrix.origin?.requireHeld(matrix, false);
  if (options.method === "cg" || (!options.method && options.preconditioner)) {
    requireSymmetricForCg(rows);
    return conclude(system, iterate(rows, system.b, options));
  }
  return options.method === "direct" || matrix.storage !== "csr" ? solveDirectly(system) : solveAdaptively(system);
}

/** The solution x of A x = b, as `solveSystem` finds it. */
export function solve(matrix: Matrix, b: ArrayLike<number>, options: SolveOptions = {}): Float64Array {
  return solveSystem(matrix, b, options).x;
}
