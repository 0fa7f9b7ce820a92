// Chooses a direct method, and sees that its answers can be trusted.
//
// Elimination without pivoting comes first, since it stays inside the envelope. If the matrix proves symmetric and
// definite, that is stable. Otherwise every solution is refined against the matrix, and a pivoting band LU takes over
// when a pivot is missing or refinement fails. A general band goes to that LU at once.
import { requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { BandMatrix, type Matrix, type MatrixOrigin, SkylineMatrix } from "@ritzfem/storage";
import { findAsymmetry, requireSymmetric, toResult } from "@ritzfem/storage/internal";
import { BandFactors, copyToBand } from "./band-factors.ts";
import { type Factors, findWeakness, SINGULAR_MAGNIFICATION } from "./factors.ts";
import { copyEntries, type Envelope, identityOrder, narrowOrder, planEnvelope, requireFactorFits } from "./ordering.ts";
import { applyFactors, solveRefined } from "./refinement.ts";
import { describeRow, MeasuredRows, toFiniteVector } from "./rows.ts";
import { SkylineFactors } from "./skyline-factors.ts";

const KINDS = ["lu", "ldlt", "cholesky"] as const;
/** Indefinite factors without pivoting are too inexact to tell this magnification from a singular matrix's. */
const DOUBTFUL_MAGNIFICATION = 1e13;
/** A solution with a larger backward error is computed again with pivoting. */
const ACCEPTABLE_ERROR = 1e-13;
/** A solution with a larger backward error is not returned. */
const LARGEST_ERROR = 1e-8;

/** "cholesky" is "ldlt" that refuses a matrix which is not positive definite. */
export type FactorizationKind = (typeof KINDS)[number];

/** The options of `factorize`. */
export interface FactorizeOptions {
  /** The default is "ldlt" for a symmetric matrix, and else "lu". Where "ldlt" would be unstable, "lu" takes over. */
  readonly kind?: FactorizationKind;
  /**
   * Let the factors overwrite the matrix, which then refuses to be used. They do in a skyline, a symmetric band and a
   * general band with room for fill. Any other matrix is left as it is.
   */
  readonly inPlace?: boolean;
}

/** A factored matrix, for any number of right-hand sides. Later changes to the matrix do not reach it. */
export interface Factorization {
  /** The factorisation in use. */
  readonly kind: FactorizationKind;
  readonly size: number;
  /** Solves A x = b. Returns x, which is a new array if none is given, and may be b. */
  solve(b: ArrayLike<number>, x?: Float64Array): Float64Array;
}

/** The error for a singular matrix, unless its origin throws a better one. */
export function singularError({ entries }: MeasuredRows, index?: number): SolveError {
  const { origin } = entries;
  origin?.requireHeld(entries, true);
  const where = index === undefined ? "" : `: nothing determines the unknown of ${describeRow(index, origin)}`;
  return new SolveError(
    "singular",
    `The matrix is singular to working precision${where}. Look for a missing boundary condition or a zero coefficient.`,
    index,
  );
}

function requireRegular(rows: MeasuredRows, factors: Factors): Factors {
  const { magnification, index } = findWeakness(factors);
  if (magnification > SINGULAR_MAGNIFICATION) throw singularError(rows, index);
  return factors;
}

function factorWithPivoting(rows: MeasuredRows, newIndex: Int32Array, band = copyToBand(rows, newIndex)): Factors {
  return requireRegular(rows, new BandFactors(band, rows, newIndex));
}

/** The pivoting factors, or nothing if they do not fit. */
function tryPivoting(rows: MeasuredRows): Factors | undefined {
  try {
    return factorWithPivoting(rows, narrowOrder(rows.entries));
  } catch (error) {
    if (error instanceof SolveError && error.reason === "too-large") return undefined;
    throw error;
  }
}

function factorCopy({ size, entries }: MeasuredRows, envelope: Envelope, symmetric: boolean): SkylineFactors {
  const { newIndex, heights, area, tallest } = envelope;
  requireFactorFits(size, size + (symmetric ? 1 : 2) * area, tallest);
  const skyline = SkylineMatrix.fromHeights(heights, { symmetric });
  copyEntries(entries, newIndex, skyline);
  return new SkylineFactors(skyline, newIndex);
}

/** The stable factors of a definite matrix, which need the matrix no more. */
class DefiniteFactorization implements Factorization {
  readonly kind: FactorizationKind;
  readonly size: number;
  readonly #factors: Factors;
  readonly #origin: MatrixOrigin | undefined;

  constructor(kind: FactorizationKind, factors: Factors, origin: MatrixOrigin | undefined) {
    this.kind = kind;
    this.size = factors.newIndex.length;
    this.#factors = factors;
    this.#origin = origin;
  }

  solve(b: ArrayLike<number>, x?: Float64Array): Float64Array {
    return deliver(applyFactors(this.#factors, toFiniteVector("The right-hand side", b, this.size, this.#origin)), x);
  }
}

/** Factors whose solutions are checked against the matrix. */
class RefinedFactorization implements Factorization {
  readonly size: number;
  readonly #rows: MeasuredRows;
  #factors: Factors;

  constructor(rows: MeasuredRows, factors: Factors) {
    this.size = rows.size;
    this.#rows = rows;
    this.#factors = factors;
  }

  get kind(): FactorizationKind {
    return this.#factors.kind;
  }

  solve(b: ArrayLike<number>, x?: Float64Array): Float64Array {
    const rows = this.#rows;
    const rightSide = toFiniteVector("The right-hand side", b, this.size, rows.entries.origin);
    let best = solveRefined(rows, this.#factors, rightSide);
    const pivoted = best.error > ACCEPTABLE_ERROR && this.#factors instanceof SkylineFactors && tryPivoting(rows);
    if (pivoted) {
      this.#factors = pivoted;
      const again = solveRefined(rows, pivoted, rightSide);
      if (again.error < best.error) best = again;
    }
    if (best.error > LARGEST_ERROR) throw singularError(rows);
    return deliver(best.x, x);
  }
}

function deliver(solution: Float64Array, x: Float64Array | undefined): Float64Array {
  for (let i = 0; i < solution.length; i++) {
    if (!Number.isFinite(solution[i])) throw new SolveError("singular", `The solution overflows in row ${i}.`, i);
  }
  if (!x) return solution;
  toResult("The solution", x, solution.length).set(solution);
  return x;
}

function requirePositivePivots({ entries }: MeasuredRows, factors: SkylineFactors): void {
  const step = factors.findPivotAgainst(1);
  if (step < 0) return;
  entries.origin?.requireHeld(entries, true);
  const index = factors.newIndex.indexOf(step);
  throw new SolveError(
    "not-positive-definite",
    `The matrix is not positive definite: the pivot is ${step === factors.failedAt ? "zero" : "negative"} in ` +
      `${describeRow(index, entries.origin)}. The kinds "ldlt" and "lu" take an indefinite matrix.`,
    index,
  );
}

/**
 * Factors a matrix whose rows are measured. `envelope` is a plan that was already made for it. `keep` gives the rows in
 * a form that lasts as long as the factorisation is used.
 */
export function factorRows(
  matrix: Matrix,
  rows: MeasuredRows,
  { kind, inPlace = false }: FactorizeOptions,
  { envelope, keep = () => rows }: { envelope?: Envelope; keep?: () => MeasuredRows } = {},
): Factorization {
  const { size, entries } = rows;
  if (kind && kind !== "lu") requireSymmetric(entries, `The factorisation "${kind}"`, 'Use "lu".');
  if (matrix instanceof BandMatrix && (kind ? kind === "lu" : !matrix.symmetric)) {
    const own = inPlace && matrix.roomForFill ? matrix : undefined;
    return new RefinedFactorization(rows, factorWithPivoting(rows, identityOrder(size), own));
  }
  const mayOverwrite =
    inPlace && (matrix instanceof SkylineMatrix || (matrix instanceof BandMatrix && matrix.symmetric));
  const symmetric = kind ? kind !== "lu" : matrix.symmetric || (!mayOverwrite && !findAsymmetry(entries));
  const plan = (): Envelope => planEnvelope(rows, matrix === entries ? narrowOrder(entries) : identityOrder(size));
  const factors =
    mayOverwrite && symmetric === matrix.symmetric
      ? new SkylineFactors(matrix, identityOrder(size))
      : factorCopy(rows, envelope ?? plan(), symmetric);
  if (kind === "cholesky") requirePositivePivots(rows, factors);
  if (symmetric && (factors.findPivotAgainst(1) < 0 || factors.findPivotAgainst(-1) < 0)) {
    return new DefiniteFactorization(kind ?? "ldlt", requireRegular(rows, factors), matrix.origin);
  }
  if (findWeakness(factors).magnification < DOUBTFUL_MAGNIFICATION) return new RefinedFactorization(keep(), factors);
  return new RefinedFactorization(keep(), tryPivoting(rows) ?? requireRegular(rows, factors));
}

/** Factors a square matrix of any storage. Throws a SolveError if it is singular, or if its factors are too large. */
export function factorize(matrix: Matrix, options: FactorizeOptions = {}): Factorization {
  requireKnownKeys(options, ["kind", "inPlace"]);
  if (options.kind !== undefined) requireChoice("kind of factorisation", options.kind, KINDS);
  const rows = new MeasuredRows(matrix);
  matrix.origin?.requireHeld(matrix, false);
  const keep = (): MeasuredRows => (rows.entries === matrix ? new MeasuredRows(matrix.copy()) : rows);
  return factorRows(matrix, rows, options, { keep });
}
