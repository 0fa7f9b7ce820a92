// What can be done with a factored matrix, whatever its storage and its kind of factors.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { type Backend, withThreads } from "@ritzfem/kernels";
import {
  type AnyMatrix,
  DenseMatrix,
  type EntryType,
  Matrix,
  type Scalar,
  type TransposeOptions,
} from "@ritzfem/storage";
import {
  type Computed,
  compress,
  conjugate,
  finiteVector,
  isDense,
  largestOf,
  moduli,
  multiplyAbsolute,
  rightHandSides,
  toResult,
  transposition,
  widthOf,
} from "@ritzfem/storage/internal";
import { requireHeld } from "../null-space.ts";
import { Equations, finiteNorm, requireSquare, System } from "../system.ts";
import { CheckedSolver } from "./checked.ts";
import { type FactorOptions, planFor } from "./choose.ts";
import { estimateNorm } from "./estimate.ts";
import type { Factored, Inertia } from "./factored.ts";
import { scaleColumns } from "./scaling.ts";

const MOST_REFINEMENTS = 10;

/** A refined solution, and how far it can be trusted. */
export interface RefinedSolution {
  readonly x: Float64Array;
  /** The least relative change, entry by entry, of A and b that makes x exact. */
  readonly backwardError: number;
  /** A bound on ‖x − the exact solution‖∞ / ‖x‖∞. */
  readonly forwardError: number;
  readonly steps: number;
}

/** A factored matrix, for any number of right-hand sides. */
export class Factorization<E extends EntryType = "float64"> {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly entryType: Computed<E>;
  readonly #norm: number;
  readonly #solver: CheckedSolver;
  /** The matrix, or a copy of its nonzeros. Each solve is checked against a copy. */
  readonly #entries: AnyMatrix;
  readonly #checked: boolean;
  readonly #equations: Equations[] = [];

  /** @internal */
  constructor(matrix: Matrix<E>, factor: (entries: AnyMatrix) => CheckedSolver, checked = false) {
    this.rowCount = matrix.rowCount;
    this.columnCount = matrix.columnCount;
    this.entryType = (widthOf(matrix) === 2 ? "complex" : "float64") as Computed<E>;
    this.#norm = finiteNorm(matrix);
    this.#checked = checked;
    this.#entries = !checked ? matrix : matrix.storage === "csr" ? matrix.copy() : compress(matrix);
    this.#solver = factor(this.#entries);
  }

  /** The factors that it has. A kind without pivoting gives way to a steadier one where it must. */
  get kind(): Factored["kind"] {
    return this.factored.kind;
  }

  /** The real additions and multiplications of factoring, by the leading terms of the usual count. */
  get flops(): number {
    return this.factored.flops;
  }

  /** What did the dense arithmetic of factoring: our own kernels, or for large work the system's BLAS. */
  get backend(): Backend {
    return this.factored.backend ?? "WebAssembly";
  }

  /** The signs of the eigenvalues. Only LDLᵀ and Cholesky of a real or Hermitian matrix have them. */
  get inertia(): Inertia | undefined {
    if (!this.factored.hasInertia) return undefined;
    const { negative } = this.factored.pivots();
    const zero = this.lostCount;
    return { positive: this.rowCount - negative - zero, negative, zero };
  }

  /** Solves for a vector, into `x` or a new array, or for each column of a matrix. */
  solve(b: ArrayLike<number>, options?: TransposeOptions & { readonly x?: Float64Array }): Float64Array;
  solve(b: AnyMatrix, options?: TransposeOptions): DenseMatrix<Computed<E>>;
  solve(
    b: ArrayLike<number> | AnyMatrix,
    options: TransposeOptions & { x?: Float64Array } = {},
  ): Float64Array | AnyMatrix {
    requireKnownKeys(options, ["transpose", "x"]);
    this.requireRegular();
    const width = widthOf(this);
    if (b instanceof Matrix) {
      const x = rightHandSides(this, b);
      this.#solve(x.values, x.columnCount, options);
      return x;
    }
    const result = options.x && toResult("The solution", options.x, this.rowCount, width);
    const x = finiteVector("The right-hand side", b, this.rowCount, width).slice();
    this.#solve(x, 1, options);
    result?.set(x);
    return result ?? x;
  }

  /** It overflows for all but small matrices: see `logDeterminant`. */
  determinant(): Scalar<E> {
    const { re, im, exponent } = this.#pivots();
    const scaled = (part: number): number =>
      part === 0 ? 0 : part * 2 ** Math.floor(exponent / 2) * 2 ** Math.ceil(exponent / 2);
    return (widthOf(this) === 2 ? { re: scaled(re), im: scaled(im) } : scaled(re)) as Scalar<E>;
  }

  /** The determinant as sign × exp(log). The sign of a complex one has modulus 1. */
  logDeterminant(): { sign: Scalar<E>; log: number } {
    const { re, im, exponent } = this.#pivots();
    const size = Math.hypot(re, im);
    const sign = widthOf(this) === 2 ? { re: re / size || 0, im: im / size || 0 } : Math.sign(re);
    return { sign: sign as Scalar<E>, log: Math.log(size) + exponent * Math.LN2 };
  }

  /** An estimate of ‖A‖₁ ‖A⁻¹‖₁, which is never too high and seldom low by more than a factor of 3. */
  condition(): number {
    requireSquare(this.#entries);
    if (this.lostCount > 0) return Number.POSITIVE_INFINITY;
    return this.rowCount === 0
      ? 1
      : this.#norm *
          estimateNorm(this.rowCount, widthOf(this), (x, adjoint) => this.#substitute(x, 1, adjoint, adjoint));
  }

  /** The inverse, as a dense matrix. */
  inverse(): DenseMatrix<Computed<E>> {
    this.requireRegular();
    const identity = new DenseMatrix({ size: this.rowCount, entryType: this.entryType as "float64" });
    for (let i = 0; i < this.rowCount; i++) identity.set(i, i, 1);
    this.#solve(identity.values, this.rowCount, {});
    return identity as never;
  }

  /**
   * Solves with iterative refinement, and bounds the errors as Arioli, Demmel and Duff do, SIAM J. Matrix Anal. Appl.
   * 10 (1989). A dense matrix is read again for this, so it must not have changed.
   */
  refine(b: ArrayLike<number>, options: TransposeOptions = {}): RefinedSolution {
    requireKnownKeys(options, ["transpose"]);
    const { transpose, conjugate: conjugated } = transposition(options);
    const matrix = this.#entries;
    const width = widthOf(this);
    const load = finiteVector("The right-hand side", b, this.rowCount, width);
    const x = this.solve(load, options);
    const loads = moduli(load, width);
    for (let steps = 0, before = Number.POSITIVE_INFINITY; ; steps++) {
      const r = matrix.multiply(x, load.slice(), { ...options, alpha: -1, beta: 1 });
      const misses = moduli(r, width);
      const terms = multiplyAbsolute(matrix, moduli(x, width), { transpose }).map((sum, i) => sum + loads[i]);
      const backwardError = largestOf(misses.map((miss, i) => miss && miss / terms[i]));
      if (backwardError > Number.EPSILON && backwardError < before / 2 && steps < MOST_REFINEMENTS) {
        before = backwardError;
        this.#substitute(r, 1, transpose, conjugated);
        for (let i = 0; i < x.length; i++) x[i] += r[i];
        continue;
      }
      const counts = new Float64Array(this.rowCount).fill(2 * width);
      matrix.visit((i, j, re, im) => {
        if (re !== 0 || im !== 0) counts[transpose ? j : i]++;
      });
      const doubt = misses.map((miss, i) => miss + counts[i] * Number.EPSILON * terms[i]);
      // ‖ |A⁻¹| doubt ‖∞ is the 1-norm of diag(doubt) A⁻ᴴ.
      const bound = estimateNorm(this.rowCount, width, (y, adjoint) => {
        if (adjoint) scaleColumns(y, doubt, width);
        this.#substitute(y, 1, transpose === adjoint, conjugated === adjoint);
        if (!adjoint) scaleColumns(y, doubt, width);
      });
      return { x, backwardError, forwardError: bound && bound / largestOf(moduli(x, width)), steps };
    }
  }

  protected get factored(): Factored {
    return this.#solver.factored;
  }

  /** How many pivots count as zero. */
  protected get lostCount(): number {
    return 0;
  }

  protected requireRegular(): void {
    requireSquare(this.#entries);
  }

  #pivots(): { re: number; im: number; exponent: number } {
    requireSquare(this.#entries);
    return this.lostCount > 0 ? { re: 0, im: 0, exponent: 0 } : this.factored.pivots();
  }

  #substitute(x: Float64Array, count: number, transpose: boolean, conjugated: boolean): void {
    if (x.length === 0) return;
    if (conjugated && widthOf(this) === 2) conjugate(x);
    this.factored.solve(x, count, transpose);
    if (conjugated && widthOf(this) === 2) conjugate(x);
  }

  #solve(x: Float64Array, count: number, options: TransposeOptions): void {
    const { transpose, conjugate: conjugated } = transposition(options);
    if (!this.#checked || x.length === 0) {
      this.#substitute(x, count, transpose, conjugated);
      return;
    }
    this.#equations[Number(transpose)] ??= new Equations(transpose ? this.#entries.transposed() : this.#entries);
    if (conjugated && widthOf(this) === 2) conjugate(x);
    for (let first = 0, length = x.length / count; first < x.length; first += length) {
      const column = x.subarray(first, first + length);
      column.set(this.#solver.solve(new System(this.#equations[Number(transpose)], column), transpose).x);
    }
    if (conjugated && widthOf(this) === 2) conjugate(x);
  }
}

/**
 * Factors a square matrix in the way that suits its storage. It throws a `SolveError` with the pivot's index if the
 * matrix is singular, or for Cholesky not positive definite.
 */
export function factorize<E extends EntryType>(matrix: Matrix<E>, options: FactorOptions = {}): Factorization<E> {
  if (!(matrix instanceof Matrix))
    throw new InputError("Only a matrix can be factored. A block matrix gives one by toCsr().");
  requireKnownKeys(options, ["kind", "inPlace", "analysis", "threads"]);
  requireSquare(matrix);
  const factor = (entries: AnyMatrix): CheckedSolver => {
    requireHeld(matrix);
    return new CheckedSolver(planFor(matrix, entries, options));
  };
  return withThreads(options.threads, () => new Factorization(matrix, factor, !isDense(matrix)));
}

/** The inverse of a square matrix, as a dense one. To solve, factor the matrix instead. */
export function inverse<E extends EntryType>(matrix: Matrix<E>): DenseMatrix<Computed<E>> {
  return factorize(matrix).inverse();
}
