// Measures the rows of a matrix, so that a residual can be judged without knowing how constraints were imposed.
//
// A penalty makes a row's diagonal and right-hand side so large that every other row vanishes from ‖b − Ax‖ / ‖b‖. A
// row's own scale is the sum of its off-diagonal sizes, or the smallest diagonal of the matrix if that is larger. A row
// whose diagonal is far above its scale is weighed down to that scale. Every other row has the weight 1.
import { InputError } from "@ritzfem/base";
import { CsrMatrix, Matrix, type MatrixOrigin } from "@ritzfem/storage";
import { compress, toVector } from "@ritzfem/storage/internal";

const DOMINANCE = 1e3;
/** Sums of squares between this and its inverse have lost nothing to underflow or overflow. */
const SMALLEST_SAFE_SUM = 1e-250;

/** A row and its unknown, for a message. */
export function describeRow(row: number, origin: MatrixOrigin | undefined): string {
  return origin ? `row ${row}, which is ${origin.describe(row)}` : `row ${row}`;
}

/** A caller's vector, once it is known to have a finite entry for each row. */
export function toFiniteVector(
  what: string,
  given: ArrayLike<number>,
  size: number,
  origin: MatrixOrigin | undefined,
): Float64Array {
  const vector = toVector(what, given, size);
  for (let i = 0; i < size; i++) {
    if (!Number.isFinite(vector[i])) throw new InputError(`${what} is ${vector[i]} in ${describeRow(i, origin)}.`);
  }
  return vector;
}

/** A square matrix with finite entries, and the sizes of its rows. */
export class MeasuredRows {
  readonly size: number;
  /** The matrix itself if it is CSR, and else a copy of its nonzero entries. */
  readonly entries: CsrMatrix;
  readonly diagonal: Float64Array;
  /** The sum of the sizes of each row's off-diagonal entries. */
  readonly offDiagonal: Float64Array;
  readonly #smallestDiagonal: number;

  constructor(matrix: Matrix) {
    if (!(matrix instanceof Matrix)) {
      throw new InputError("The matrix must be a SkylineMatrix, a BandMatrix or a CsrMatrix.");
    }
    if (matrix.rowCount !== matrix.columnCount) {
      throw new InputError(`The matrix must be square, and is ${matrix.rowCount} × ${matrix.columnCount}.`);
    }
    this.size = matrix.rowCount;
    this.entries = matrix instanceof CsrMatrix ? matrix : compress(matrix);
    this.diagonal = new Float64Array(this.size);
    this.offDiagonal = new Float64Array(this.size);
    this.#smallestDiagonal = measure(this.entries, this.diagonal, this.offDiagonal);
  }

  /** Whether the diagonal alone nearly decides the row's unknown. */
  isDominated(row: number): boolean {
    return Math.abs(this.diagonal[row]) > DOMINANCE * this.offDiagonal[row];
  }

  weight(row: number): number {
    const diagonal = Math.abs(this.diagonal[row]);
    const scale = Math.max(this.offDiagonal[row], this.#smallestDiagonal);
    return diagonal > DOMINANCE * scale ? scale / diagonal : 1;
  }

  /** The Euclidean norm of a weighted right-hand side or residual. */
  norm(vector: Float64Array): number {
    const sum = this.#sumOfSquares(vector, 1);
    if (sum > SMALLEST_SAFE_SUM && sum < 1 / SMALLEST_SAFE_SUM) return Math.sqrt(sum);
    const largest = vector.reduce((most, value, i) => Math.max(most, Math.abs(value * this.weight(i))), 0);
    return largest > 0 ? largest * Math.sqrt(this.#sumOfSquares(vector, largest)) : largest;
  }

  /** b − A x, in `result`. */
  residual(b: Float64Array, x: Float64Array, result: Float64Array = new Float64Array(this.size)): Float64Array {
    result.set(b);
    return this.entries.multiply(x, result, { alpha: -1, beta: 1 });
  }

  #sumOfSquares(vector: Float64Array, unit: number): number {
    let sum = 0;
    for (let i = 0; i < vector.length; i++) {
      const entry = (vector[i] * this.weight(i)) / unit;
      sum += entry * entry;
    }
    return sum;
  }
}

/** Returns the size of the smallest diagonal that is not zero. */
function measure(entries: CsrMatrix, diagonal: Float64Array, offDiagonal: Float64Array): number {
  const { rowStart, columns, values, symmetric, origin } = entries;
  let smallest = Number.POSITIVE_INFINITY;
  for (let i = 0; i < diagonal.length; i++) {
    let sum = 0;
    for (let p = rowStart[i], end = rowStart[i + 1]; p < end; p++) {
      const j = columns[p];
      const size = Math.abs(values[p]);
      if (!(size <= Number.MAX_VALUE)) {
        throw new InputError(`The matrix has ${values[p]} in column ${j} of ${describeRow(i, origin)}.`);
      }
      if (j === i) {
        diagonal[i] = values[p];
        if (size > 0 && size < smallest) smallest = size;
      } else {
        sum += size;
        if (symmetric) offDiagonal[j] += size;
      }
    }
    offDiagonal[i] = sum;
  }
  return smallest;
}
