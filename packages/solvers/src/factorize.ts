// Chooses a factorisation for a storage, and moves the matrix into the skyline or band that it needs.
import { InputError } from "@ritzfem/base";
import { BandMatrix, type Matrix, reverseCuthillMcKee, SkylineMatrix, SparsityPattern } from "@ritzfem/storage";
import { toResult } from "@ritzfem/storage/internal";
import { factorBand } from "./band-factor.ts";
import { type Factored, factorEnvelope } from "./envelope-factor.ts";
import { failureAt, finiteVector } from "./system.ts";

/** How to factor. */
export interface FactorOptions {
  /** The default is `ldlt` for a symmetric storage, else `lu`. Cholesky is LDLᵀ that insists on positive pivots. */
  readonly kind?: "lu" | "ldlt" | "cholesky";
  /** Overwrite a skyline, a symmetric band or a band with room for fill. The matrix then refuses further use. */
  readonly inPlace?: boolean;
}

/** A factored matrix, for any number of right-hand sides. */
export interface Factorization {
  /** Solves into `x`, or into a new array. */
  solve(b: ArrayLike<number>, x?: Float64Array): Float64Array;
}

/** The new index of each row, and the heights of the envelope in that order. */
export interface Envelope {
  readonly newIndex: Int32Array;
  readonly heights: Int32Array;
}

/** CSR is put in reverse Cuthill–McKee order; the other storages have their order already. */
export function envelopeOf(matrix: Matrix): Envelope {
  const size = matrix.rowCount;
  let newIndex: Int32Array = new Int32Array(size).map((_, i) => i);
  if (matrix.storage === "csr") {
    const indices = new Int32Array(2 * matrix.values.length);
    let end = 0;
    matrix.forEachEntry((i, j) => {
      if (matrix.symmetric && j > i) return;
      indices[end++] = i;
      indices[end++] = j;
    });
    newIndex = reverseCuthillMcKee(SparsityPattern.fromElements(size, [{ indices, perElement: 2 }]));
  }
  const heights = new Int32Array(size);
  matrix.forEachEntry((i, j, value) => {
    const row = Math.max(newIndex[i], newIndex[j]);
    if (value !== 0) heights[row] = Math.max(heights[row], Math.abs(newIndex[i] - newIndex[j]));
  });
  return { newIndex, heights };
}

function moved<T extends Matrix>(source: Matrix, target: T, newIndex?: Int32Array): T {
  const { values } = target;
  source.forEachEntry((i, j, value) => {
    if (value !== 0) values[newIndex ? target.positionOf(newIndex[i], newIndex[j]) : target.positionOf(i, j)] = value;
  });
  return target;
}

/** `pivoting` takes the band LU, whatever the storage. */
export function factorWith(
  matrix: Matrix,
  pivoting: boolean,
  { kind, inPlace }: FactorOptions,
  known?: Envelope,
): Factorization {
  const size = matrix.rowCount;
  const symmetric = kind ? kind !== "lu" : matrix.symmetric;
  const isBand = matrix instanceof BandMatrix;
  let newIndex: Int32Array | undefined;
  let factored: Factored;
  if (pivoting && isBand && !matrix.symmetric) {
    if (inPlace && !matrix.roomForFill)
      throw new InputError("To factor a general band in place, make it with roomForFill: true.");
    factored = factorBand(
      inPlace ? matrix : moved(matrix, new BandMatrix(size, matrix.kl, matrix.ku, { roomForFill: true })),
    );
  } else if (!pivoting && (matrix.storage === "skyline" || (isBand && matrix.symmetric))) {
    factored = factorEnvelope(inPlace ? matrix : matrix.copy());
  } else {
    const envelope = known ?? envelopeOf(matrix);
    const width = envelope.heights.reduce((most, height) => Math.max(most, height), 0);
    newIndex = envelope.newIndex;
    factored = pivoting
      ? factorBand(moved(matrix, new BandMatrix(size, width, width, { roomForFill: true }), newIndex))
      : factorEnvelope(moved(matrix, SkylineMatrix.fromHeights(envelope.heights, { symmetric }), newIndex));
  }
  const original = (row: number): number => newIndex?.indexOf(row) ?? row;
  if ("zeroPivot" in factored) {
    const cause = pivoting
      ? "The matrix is singular: it has no pivot"
      : "The matrix is singular, or needs pivoting: it has a zero pivot";
    throw failureAt(matrix, "singular", cause, original(factored.zeroPivot));
  }
  const { solve, firstNegative = -1 } = factored;
  if (kind === "cholesky" && firstNegative >= 0) {
    throw failureAt(
      matrix,
      "not-positive-definite",
      "The matrix is not positive definite: it has a negative pivot",
      original(firstNegative),
    );
  }
  return {
    solve(b, x) {
      const load = finiteVector("The right-hand side", b, size);
      const result = toResult("The solution", x, size);
      const work = newIndex ? new Float64Array(size) : result;
      for (let i = 0; i < size; i++) work[newIndex ? newIndex[i] : i] = load[i];
      solve(work);
      for (let i = 0; newIndex && i < size; i++) result[i] = work[newIndex[i]];
      return result;
    },
  };
}

/** Whether the factorisation has to pivot from the start: LU in a band, or a diagonal with zeros, as in a saddle point. */
export function needsPivoting(matrix: Matrix, { kind, inPlace }: FactorOptions): boolean {
  if (matrix.storage === "band" && (kind ?? (matrix.symmetric ? "ldlt" : "lu")) === "lu") return true;
  return kind === undefined && !inPlace && matrix.diagonal().includes(0);
}
