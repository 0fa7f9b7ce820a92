// The equations A x = b, and the norm in which their residuals are judged.
//
// A row that is all but diagonal, as a prescribed value leaves it, is weighed down to the size of its other entries,
// or of the least diagonal if that is larger. A penalty of 1e20 then cannot hide the free rows, and an ordinary matrix
// gets the plain norm.
import { InputError, SolveError, type SolveFailure } from "@ritzfem/base";
import { type AnyMatrix, BlockMatrix, type EntryType, Matrix } from "@ritzfem/storage";
import {
  describeUnknown,
  finiteVector,
  moduli,
  multiplyAbsolute,
  requireCount,
  toVector,
  widthOf,
} from "@ritzfem/storage/internal";

const DOMINATED = 1e-2;
/** A residual above this is no answer, however small the backward error: the matrix is singular, or all but. */
export const MEANINGLESS = 1e-3;

/** A square matrix that is known only by its product. */
export interface Operator {
  readonly size: number;
  /** The default is `float64`. */
  readonly entryType?: EntryType;
  /** Writes A x to y, or returns it. Neither array may be kept. */
  multiply(x: Float64Array, y: Float64Array): ArrayLike<number> | undefined;
}

/** What a solver takes as the left side of its equations. A block matrix is copied into one CSR matrix. */
export type LeftSide = AnyMatrix | BlockMatrix<EntryType> | Operator;

export function requireSquare({ rowCount, columnCount }: AnyMatrix): void {
  if (rowCount !== columnCount) throw new InputError(`This needs a square matrix, not ${rowCount} × ${columnCount}.`);
}

/** The 1-norm, which is finite only if every entry is. */
export function finiteNorm(matrix: AnyMatrix): number {
  const norm = matrix.norm("one");
  if (Number.isFinite(norm)) return norm;
  matrix.visit((i, j, re, im) => {
    if (!Number.isFinite(re + 0 * im)) throw new InputError(`The entry (${i}, ${j}) of the matrix is not finite.`);
  });
  throw new InputError("The entries of the matrix are so large that their sum overflows.");
}

export function failureAt(matrix: AnyMatrix, reason: SolveFailure, cause: string, index: number): SolveError {
  return new SolveError(
    reason,
    `${cause} at row ${index}${matrix.hints ? `, ${describeUnknown(matrix.hints, index)}` : ""}.`,
    index,
  );
}

/** The 2-norm of a vector, with each entry weighed if there are weights. */
export function euclidean(vector: Float64Array, weights?: Float64Array): number {
  const squares = (factor: number): number => {
    let sum = 0;
    for (let i = 0; i < vector.length; i++) {
      const term = (weights ? weights[i] : 1) * vector[i] * factor;
      sum += term * term;
    }
    return sum;
  };
  const plain = squares(1);
  if (plain > 1e-200 && plain < 1e200) return Math.sqrt(plain);
  const factor = plain < 1 ? 2 ** 600 : 2 ** -600; // the squares have left the range of a double
  return Math.sqrt(squares(factor)) / factor;
}

/** Each real factor once for every number of an entry. */
export function widened(factors: Float64Array, width: number): Float64Array {
  return width === 1 ? factors : new Float64Array(2 * factors.length).map((_, at) => factors[at >> 1]);
}

/** The left side of a system, with what is worked out from it once. */
export class Equations {
  /** Undefined for an operator. */
  readonly matrix: AnyMatrix | undefined;
  readonly size: number;
  readonly width: 1 | 2;
  /** Empty for an operator. */
  readonly diagonal: Float64Array;
  /** For each number of a vector. Only the rows that are all but diagonal have less than 1. */
  readonly weights: Float64Array;
  /** Whether any weight is between 0 and 1. The residual of a row of weight 0 is itself zero. */
  readonly penalised: boolean = false;
  readonly #operator: AnyMatrix | Operator;

  constructor(given: LeftSide) {
    const operator = given instanceof BlockMatrix ? given.toCsr() : given;
    this.#operator = operator;
    this.width = widthOf(operator ?? {});
    if (!(operator instanceof Matrix)) {
      if (typeof operator?.multiply !== "function")
        throw new InputError("Expected a matrix, or an operator { size, multiply }.");
      requireCount("The size of an operator", operator.size);
      this.size = operator.size;
      this.diagonal = new Float64Array();
      this.weights = new Float64Array(this.width * this.size).fill(1);
      return;
    }
    requireSquare(operator);
    this.matrix = operator;
    this.size = operator.rowCount;
    this.diagonal = operator.diagonal();
    const sizes = this.width === 1 ? this.diagonal : moduli(this.diagonal, 2);
    const weights = multiplyAbsolute(operator, undefined, { offDiagonal: true });
    let least = Number.POSITIVE_INFINITY;
    for (let i = 0; i < sizes.length; i++) least = Math.min(least, Math.abs(sizes[i]));
    for (let i = 0; i < weights.length; i++) {
      if (!Number.isFinite(weights[i] + sizes[i])) finiteNorm(operator);
      const ratio = (weights[i] && Math.max(weights[i], least)) / Math.abs(sizes[i]);
      weights[i] = ratio < DOMINATED ? ratio : 1;
      if (ratio > 0 && ratio < DOMINATED) this.penalised = true;
    }
    this.weights = widened(weights, this.width);
  }

  /** The matrix, for work that cannot do with a product alone. */
  entries(who: string): AnyMatrix {
    if (this.matrix) return this.matrix;
    throw new InputError(`${who} needs the entries of a matrix, and an operator has only a product.`);
  }

  /** y = A x */
  multiply(x: Float64Array, y: Float64Array): Float64Array {
    const product = this.#operator.multiply(x, this.matrix ? y : y.fill(0));
    if (this.matrix) return y;
    if (product && product !== y) y.set(toVector("The operator's product", product, this.size, this.width));
    if (x.every(Number.isFinite)) finiteVector("The operator's product", y, this.size, this.width);
    return y;
  }

  norm(vector: Float64Array): number {
    return euclidean(vector, this.weights);
  }
}

/** Equations with one right-hand side. */
export class System {
  readonly equations: Equations;
  readonly load: Float64Array;
  readonly loadNorm: number;

  constructor(equations: Equations, load: ArrayLike<number>) {
    this.equations = equations;
    this.load = finiteVector("The right-hand side", load, equations.size, equations.width);
    // Where only decoupled rows are loaded, the others get their load through the columns of those.
    this.loadNorm =
      equations.norm(this.load) || equations.norm(this.residualOf(this.prescribed(new Float64Array(this.load.length))));
  }

  /** Gives the rows that are all but diagonal the value that their diagonal says. */
  prescribed(x: Float64Array): Float64Array {
    const { weights, diagonal: d, width } = this.equations;
    const { load } = this;
    for (let i = 0; i < x.length; i += width) {
      if (weights[i] === 1) continue;
      if (width === 1) x[i] = load[i] / d[i];
      else {
        const size = Math.hypot(d[i], d[i + 1]);
        const re = d[i] / size;
        const im = d[i + 1] / size;
        x[i] = (load[i] * re + load[i + 1] * im) / size;
        x[i + 1] = (load[i + 1] * re - load[i] * im) / size;
      }
    }
    return x;
  }

  residualOf(x: Float64Array, residual: Float64Array = new Float64Array(x.length)): Float64Array {
    const { load } = this;
    this.equations.multiply(x, residual);
    for (let i = 0; i < load.length; i++) residual[i] = load[i] - residual[i];
    return residual;
  }

  /** ‖r‖ / ‖b‖, where 0 / 0 counts as 0. */
  relative(residual: Float64Array): number {
    const norm = this.equations.norm(residual);
    return norm === 0 ? 0 : norm / this.loadNorm;
  }

  /** ‖r‖ / (‖ |A| |x| ‖ + ‖b‖), which rounding alone makes about 1e-16. For an operator, ‖r‖ / ‖b‖. */
  backwardError(x: Float64Array, residual: Float64Array): number {
    const { equations } = this;
    const { matrix, width } = equations;
    const norm = equations.norm(residual);
    const terms = matrix && norm > 0 ? equations.norm(widened(multiplyAbsolute(matrix, moduli(x, width)), width)) : 0;
    return norm === 0 ? 0 : norm / (terms + this.loadNorm);
  }
}
