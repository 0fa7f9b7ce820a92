// The conjugate gradient method for symmetric matrices that are definite, with either sign.
//
// A recurrence runs until its own residual meets the tolerance. The true residual b − Ax then decides, and if rounding
// has made the two drift apart the recurrence starts again from the true one, for as long as that helps.
import { type Arena, withWorkspace } from "@ritzfem/kernels";
import type { Matrix } from "@ritzfem/storage";
import { multiplyAbsolute, requireSymmetric } from "@ritzfem/storage/internal";
import { estimateOmega } from "./omega.ts";
import { checkIterationOptions, type IterationOptions } from "./options.ts";
import {
  type Breakdown,
  type DefiniteMatrix,
  EisenstatRecurrence,
  ProductRecurrence,
  type Recurrence,
  recurrenceBytes,
} from "./recurrences.ts";
import { MeasuredRows, toFiniteVector } from "./rows.ts";
import { countTriangle } from "./triangle.ts";

const DEFAULT_TOLERANCE = 1e-10;
/** The cheap norm of a recurrence is compared with the real one each time it has fallen by this factor. */
const CALIBRATION_STEP = 30;
/** A residual within this factor of ε (|A||x| + |b|) is all rounding. */
const ROUNDING_FACTOR = 4;
/** A residual above this is no answer, even if it is all rounding. */
export const LARGEST_RESIDUAL = 0.1;

/**
 * Why an iteration stopped. With "converged" the tolerance is met. With "rounding" it is not, but the residual is as
 * small as double precision allows. The others are failures.
 */
export type StopReason = "converged" | "rounding" | "max-iterations" | "stagnation" | "indefinite" | "singular";

/** The outcome of an iterative method. */
export interface IterationResult {
  /** The last iterate, which is an answer only if `converged` is true. */
  readonly x: Float64Array;
  readonly converged: boolean;
  readonly iterations: number;
  /** ‖b − Ax‖ / ‖b‖, with penalised rows weighed down. */
  readonly residual: number;
  readonly reason: StopReason;
}

/** The sign that the diagonal has outside the dominated rows, or 0 if it has a zero or both signs. */
export function diagonalSign(rows: MeasuredRows): number {
  let sign = 0;
  for (let i = 0; i < rows.size; i++) {
    if (rows.isDominated(i)) continue;
    sign ||= Math.sign(rows.diagonal[i]);
    if (!(sign * rows.diagonal[i] > 0)) return 0;
  }
  return sign || 1;
}

function createRecurrence(matrix: DefiniteMatrix, arena: Arena, options: IterationOptions): Recurrence {
  const { preconditioner = "ssor", omega } = options;
  if (preconditioner === "ssor") return new EisenstatRecurrence(matrix, arena, omega ?? estimateOmega(matrix));
  return new ProductRecurrence(matrix, arena, preconditioner);
}

/** One solve: the iterate, its true residual, and the count of steps. */
class Iteration {
  readonly #rows: MeasuredRows;
  readonly #b: Float64Array;
  readonly #options: IterationOptions;
  readonly #mayContinue: (iterations: number) => boolean;
  readonly #reference: number;
  readonly #x: Float64Array;
  readonly #r: Float64Array;
  #residual = 0;
  #iterations = 0;

  constructor(
    rows: MeasuredRows,
    b: Float64Array,
    options: IterationOptions,
    giveUp?: (iterations: number) => boolean,
  ) {
    const { initialGuess, maxIterations = 1000 + 2 * rows.size } = options;
    this.#rows = rows;
    this.#b = b;
    this.#options = options;
    this.#mayContinue = (iterations) => iterations < maxIterations && !giveUp?.(iterations);
    this.#reference = rows.norm(b);
    this.#x = new Float64Array(rows.size);
    this.#r = b.slice();
    if (initialGuess === undefined) return;
    const guess = toFiniteVector("The initial guess", initialGuess, rows.size, rows.entries.origin);
    if (this.#reference === 0) return;
    this.#x.set(guess);
    rows.residual(b, guess, this.#r);
  }

  run(): IterationResult {
    const reason = this.#reference === 0 ? "converged" : this.#solve();
    const converged = reason === "converged" || reason === "rounding";
    return { x: this.#x, converged, iterations: this.#iterations, residual: this.#residual, reason };
  }

  #solve(): StopReason {
    const { tolerance = DEFAULT_TOLERANCE } = this.#options;
    const rows = this.#rows;
    this.#relaxDominatedRows();
    this.#updateResidual();
    if (this.#residual <= tolerance) return "converged";
    const sign = diagonalSign(rows);
    if (sign === 0) {
      return rows.diagonal.some((value, i) => value === 0 && rows.offDiagonal[i] === 0) ? "singular" : "indefinite";
    }
    const matrix = { rows, sign, triangleCount: countTriangle(rows.entries) };
    return withWorkspace(recurrenceBytes(matrix), (arena) => {
      const recurrence = createRecurrence(matrix, arena, this.#options);
      for (let target = tolerance; ; ) {
        const before = this.#residual;
        const interruption = this.#reduce(recurrence, Math.max(target, Number.EPSILON * before));
        recurrence.correct(this.#x);
        this.#updateResidual();
        if (this.#residual <= tolerance) return "converged";
        if (interruption) return interruption;
        const rounding = this.#roundingLevel();
        const isRounding = this.#residual <= Math.min(ROUNDING_FACTOR * rounding, LARGEST_RESIDUAL);
        // The first pass aims at the tolerance itself, so it may miss by a hair without having stalled.
        if (target !== tolerance && !(this.#residual < before / 2)) return isRounding ? "rounding" : "stagnation";
        target = Math.max(tolerance / 4, rounding / 32);
      }
    });
  }

  #relaxDominatedRows(): void {
    const [rows, x, r] = [this.#rows, this.#x, this.#r];
    for (let i = 0; i < rows.size; i++) if (rows.isDominated(i)) x[i] += r[i] / rows.diagonal[i];
  }

  #updateResidual(): void {
    const [rows, b, r] = [this.#rows, this.#b, this.#r];
    this.#residual = rows.norm(rows.residual(b, this.#x, r)) / this.#reference;
    // What rounding leaves in a penalised row is huge beside the other rows, and no step can remove it.
    for (let i = 0; i < rows.size; i++) {
      if (Math.abs(r[i]) <= ROUNDING_FACTOR * Number.EPSILON * Math.abs(b[i]) && rows.isDominated(i)) r[i] = 0;
    }
  }

  /** The relative residual that the rounding of x alone would cause. */
  #roundingLevel(): number {
    const terms = multiplyAbsolute(this.#rows.entries, this.#x.map(Math.abs));
    for (let i = 0; i < terms.length; i++) terms[i] += Math.abs(this.#b[i]);
    return (Number.EPSILON * this.#rows.norm(terms)) / this.#reference;
  }

  /** Steps until the recurrence's residual is at the target. Returns what stopped it earlier, if anything did. */
  #reduce(recurrence: Recurrence, target: number): Breakdown | "max-iterations" | undefined {
    recurrence.start(this.#r, this.#reference);
    let measured = recurrence.measure();
    let squares = recurrence.squares;
    for (let estimate = measured; estimate > target; ) {
      if (!this.#mayContinue(this.#iterations)) return "max-iterations";
      const breakdown = recurrence.step();
      if (breakdown) return breakdown;
      estimate = measured * Math.sqrt(recurrence.squares / squares);
      if (estimate <= Math.max(target, measured / CALIBRATION_STEP) || estimate > measured * CALIBRATION_STEP) {
        measured = recurrence.measure();
        squares = recurrence.squares;
        estimate = measured;
      }
      this.#iterations++;
      this.#options.onIteration?.(this.#iterations, estimate);
    }
    return undefined;
  }
}

/** The iteration on a matrix that is known to be symmetric. `giveUp` is asked before each step. */
export function iterate(
  rows: MeasuredRows,
  b: Float64Array,
  options: IterationOptions,
  giveUp?: (iterations: number) => boolean,
): IterationResult {
  return new Iteration(rows, b, options, giveUp).run();
}

export function requireSymmetricForCg(rows: MeasuredRows): void {
  requireSymmetric(rows.entries, "The conjugate gradient method", 'Use the method "direct".');
}

/**
 * Solves A x = b for a symmetric matrix that is positive or negative definite. It does not throw when it fails to
 * converge, so look at `converged`, or call `solve`.
 */
export function conjugateGradient(
  matrix: Matrix,
  b: ArrayLike<number>,
  options: IterationOptions = {},
): IterationResult {
  checkIterationOptions(options);
  const rows = new MeasuredRows(matrix);
  const rightSide = toFiniteVector("The right-hand side", b, rows.size, matrix.origin);
  requireSymmetricForCg(rows);
  matrix.origin?.requireHeld(matrix, false);
  return iterate(rows, rightSide, options);
}
