import { InputError, requireKnownKeys } from "@ritzfem/base";
import { requireFinite, requireIndex, toResult, toVector } from "./checks.ts";
import { addElement, addElements, outsideStructure } from "./elements.ts";
import { forEachStored, type Lines, sameLayout } from "./lines.ts";
import { accumulateProduct, combine } from "./product.ts";
import { requireSymmetric } from "./symmetry.ts";

/** The ways in which a matrix can be stored. */
export const STORAGE_KINDS = ["skyline", "band", "csr"] as const;

/** A way in which a matrix can be stored. */
export type StorageKind = (typeof STORAGE_KINDS)[number];

/** What the maker of a matrix knows about it, for the solvers' messages. */
export interface MatrixOrigin {
  /** The unknown of a row, as in "u[1] at node 17 (0.5, 1)". */
  describe(index: number): string;
  /** Throws a SolveError "singular" that names what is free to move. */
  requireHeld(matrix: Matrix): void;
}

/** The options of a new matrix. */
export interface SymmetryOptions {
  /** Store one triangle, so that (i, j) and (j, i) are one entry. The default is false. */
  readonly symmetric?: boolean;
}

/** The options of y = alpha A x + beta y. */
export interface MultiplyOptions {
  /** The default is 1. */
  readonly alpha?: number;
  /** The default is 0, with which y is not read. */
  readonly beta?: number;
  /** Multiply by the transpose. */
  readonly transpose?: boolean;
}

/** A real matrix with a fixed structure. Entries outside the structure are zero, and cannot be written. */
export abstract class Matrix {
  abstract readonly storage: StorageKind;
  readonly rowCount: number;
  readonly columnCount: number;
  /** Whether one triangle is stored, so that (i, j) and (j, i) are one entry. */
  readonly symmetric: boolean;
  /** Where the matrix came from. Assembly sets it, and `copy` keeps it. */
  origin?: MatrixOrigin;
  /** @internal Which entry each of the values is. */
  abstract readonly layout: readonly Lines[];
  #values: Float64Array | undefined;

  protected constructor(rowCount: number, columnCount: number, symmetric: boolean, values: Float64Array) {
    this.rowCount = rowCount;
    this.columnCount = columnCount;
    this.symmetric = symmetric;
    this.#values = values;
  }

  /** The stored entries, in the layout of the storage. They may be written. */
  get values(): Float64Array {
    if (this.#values) return this.#values;
    throw new InputError(
      "This matrix was factored in place, so its entries are gone. Solve with the factorisation, or leave out inPlace.",
    );
  }

  /** @internal Hands the values to a factorisation, after which the matrix refuses to be used. */
  surrenderValues(): Float64Array {
    const { values } = this;
    this.#values = undefined;
    return values;
  }

  /** @internal The place in `values` of an entry whose indices are in range, or -1 if it is not stored. */
  abstract positionOf(row: number, column: number): number;

  /** A zero matrix with the same structure. */
  protected abstract emptyCopy(): Matrix;

  get(row: number, column: number): number {
    const { values } = this;
    const position = this.#find(row, column);
    return position < 0 ? 0 : values[position];
  }

  set(row: number, column: number, value: number): void {
    this.values[this.#findWritable(row, column, value)] = value;
  }

  add(row: number, column: number, value: number): void {
    this.values[this.#findWritable(row, column, value)] += value;
  }

  /**
   * Adds a square element matrix, given as rows or flat in row-major order, at the rows and columns `dofs`. Negative
   * DOFs are skipped. After an error the matrix is as it was.
   */
  addElement(dofs: ArrayLike<number>, element: ArrayLike<number> | ArrayLike<ArrayLike<number>>): void {
    addElement(this, dofs, element);
  }

  /**
   * Adds many row-major element matrices with `perElement` DOFs each. A symmetric matrix reads only their lower
   * triangles. After an error some of them have been added.
   */
  addElements(dofs: Int32Array, elements: Float64Array, perElement: number): void {
    addElements(this, dofs, elements, perElement);
  }

  /** y = alpha A x + beta y. Returns y, which is a new array if none is given. */
  multiply(x: ArrayLike<number>, y?: Float64Array, options: MultiplyOptions = {}): Float64Array {
    requireKnownKeys(options, ["alpha", "beta", "transpose"]);
    const { alpha = 1, beta = 0, transpose = false } = options;
    requireFinite("alpha", alpha);
    requireFinite("beta", beta);
    let source = toVector("The vector", x, transpose ? this.rowCount : this.columnCount);
    const result = toResult("The result", y, transpose ? this.columnCount : this.rowCount);
    if (source.buffer === result.buffer) source = source.slice();
    if (y && beta === 0) result.fill(0);
    else if (y && beta !== 1) combine(0, result, beta, result);
    accumulateProduct("multiplyLines", this, transpose, alpha, source, result);
    return result;
  }

  /** Adds alpha times another matrix, of any storage, whose nonzero entries lie inside this one's structure. */
  axpy(alpha: number, other: Matrix): void {
    requireFinite("alpha", alpha);
    if (other.rowCount !== this.rowCount || other.columnCount !== this.columnCount) {
      throw new InputError(
        `A ${other.rowCount} × ${other.columnCount} matrix cannot be added to a ${this.rowCount} × ${this.columnCount} one.`,
      );
    }
    const { values, symmetric } = this;
    if (symmetric === other.symmetric && sameLayout(this.layout, other.layout)) {
      combine(alpha, other.values, 1, values);
      return;
    }
    if (symmetric) requireSymmetric(other, "A symmetric storage");
    other.forEachEntry((i, j, value) => {
      if (value !== 0) this.#findWritable(i, j, value);
    });
    other.forEachEntry((i, j, value) => {
      if (value !== 0 && !(symmetric && j > i)) values[this.positionOf(i, j)] += alpha * value;
    });
  }

  /** Multiplies every entry by alpha. */
  scale(alpha: number): void {
    requireFinite("alpha", alpha);
    combine(0, this.values, alpha, this.values);
  }

  /** Sets every entry to zero, and keeps the structure. */
  zero(): void {
    this.values.fill(0);
  }

  /** The diagonal, as a new array. */
  diagonal(): Float64Array {
    const { values } = this;
    const diagonal = new Float64Array(Math.min(this.rowCount, this.columnCount));
    for (let i = 0; i < diagonal.length; i++) {
      const position = this.positionOf(i, i);
      if (position >= 0) diagonal[i] = values[position];
    }
    return diagonal;
  }

  /** An independent matrix with the same storage, entries and origin. */
  copy(): this {
    const { values } = this;
    const copy = this.emptyCopy();
    copy.values.set(values);
    copy.origin = this.origin;
    return copy as this;
  }

  /** Visits every entry of the structure, zero or not, in both triangles. */
  forEachEntry(visit: (row: number, column: number, value: number) => void): void {
    const { values, symmetric } = this;
    forEachStored(this.layout, (row, column, position) => {
      const value = values[position];
      visit(row, column, value);
      if (symmetric && row !== column) visit(column, row, value);
    });
  }

  #find(row: number, column: number): number {
    requireIndex("row", row, this.rowCount);
    requireIndex("column", column, this.columnCount);
    return this.positionOf(row, column);
  }

  #findWritable(row: number, column: number, value: number): number {
    const position = this.#find(row, column);
    if (!Number.isFinite(value)) requireFinite(`The value for the entry (${row}, ${column})`, value);
    if (position < 0) throw outsideStructure(this, row, column);
    return position;
  }
}
