// A system A x = b, and the norm in which its residuals are judged.
//
// A row that is all but diagonal, as a prescribed value leaves it, is weighed down to the size of its other entries.
// A penalty of 1e20 then cannot hide the free rows, and an ordinary matrix gets the plain norm.
import { InputError, SolveError, type SolveFailure } from "@ritzfem/base";
import type { Matrix } from "@ritzfem/storage";
import { multiplyAbsolute, toVector } from "@ritzfem/storage/internal";

const DOMINATED = 1e-2;

export function requireSquare({ rowCount, columnCount }: Matrix): void {
  if (rowCount !== columnCount)
    throw new InputError(`A solver needs a square matrix, not ${rowCount} × ${columnCount}.`);
}

export function finiteVector(what: string, given: ArrayLike<number>, size: number): Float64Array {
  const vector = toVector(what, given, size);
  for (let i = 0; i < size; i++)
    if (!Number.isFinite(vector[i])) throw new InputError(`${what} has ${vector[i]} in row ${i}.`);
  return vector;
}

export function failureAt(matrix: Matrix, reason: SolveFailure, cause: string, index: number): SolveError {
  return new SolveError(
    reason,
    `${cause} at row ${index}${matrix.origin ? `, ${matrix.origin.describe(index)}` : ""}.`,
    index,
  );
}

export class System {
  readonly matrix: Matrix;
  readonly load: Float64Array;
  readonly diagonal: Float64Array;
  readonly weights: Float64Array;
  readonly loadNorm: number;

  constructor(matrix: Matrix, load: ArrayLike<number>) {
    requireSquare(matrix);
    const size = matrix.rowCount;
    const { values } = matrix;
    this.matrix = matrix;
    this.load = finiteVector("The right-hand side", load, size);
    this.diagonal = matrix.diagonal();
    // The other entries of a row would vanish in a sum with a penalised diagonal, so that is set aside meanwhile.
    const positions = new Int32Array(size).map((_, i) => matrix.positionOf(i, i));
    for (let i = 0; i < size; i++) if (positions[i] >= 0) values[positions[i]] = 0;
    try {
      this.weights = multiplyAbsolute(matrix, new Float64Array(size).fill(1));
    } finally {
      for (let i = 0; i < size; i++) if (positions[i] >= 0) values[positions[i]] = this.diagonal[i];
    }
    for (let i = 0; i < size; i++) {
      if (!Number.isFinite(this.weights[i] + this.diagonal[i]))
        throw new InputError(`Row ${i} of the matrix has an entry that is not finite.`);
      const share = this.weights[i] / Math.abs(this.diagonal[i]);
      this.weights[i] = share < DOMINATED ? share : 1;
    }
    this.loadNorm = this.norm(this.load);
  }

  norm(vector: Float64Array): number {
    const squares = (factor: number): number => {
      let sum = 0;
      for (let i = 0; i < vector.length; i++) sum += (this.weights[i] * vector[i] * factor) ** 2;
      return sum;
    };
    const plain = squares(1);
    if (plain > 1e-200 && plain < 1e200) return Math.sqrt(plain);
    const factor = plain < 1 ? 2 ** 600 : 2 ** -600; // the squares have left the range of a double
    return Math.sqrt(squares(factor)) / factor;
  }

  residualOf(x: Float64Array): Float64Array {
    return this.matrix.multiply(x, this.load.slice(), { alpha: -1, beta: 1 });
  }

  /** ‖r‖ / ‖b‖. Where only decoupled rows are loaded, that is 0 / 0, which counts as 0. */
  relative(residual: Float64Array): number {
    const norm = this.norm(residual);
    return norm === 0 ? 0 : norm / this.loadNorm;
  }

  /** ‖r‖ / (‖ |A| |x| ‖ + ‖b‖), which rounding alone makes about 1e-16. */
  backwardError(x: Float64Array, residual: Float64Array): number {
    const norm = this.norm(residual);
    return norm === 0 ? 0 : norm / (this.norm(multiplyAbsolute(this.matrix, x.map(Math.abs))) + this.loadNorm);
  }
}
