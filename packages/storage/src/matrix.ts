import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import { clear } from "@ritzfem/kernels";
import { requireCount, requireIndex } from "./checks.ts";
import { addElement, addElements } from "./elements.ts";
import { diagonalByKernels } from "./entries.ts";
import type { SolverHints } from "./hints.ts";
import { clip, countEntries, flip, forEachStored, type Lines, positionIn, type Window } from "./lines.ts";
import { type NormKind, normOf } from "./norms.ts";
import type { AppliedConditions } from "./prescription.ts";
import { type MultiplyOptions, multiplyVector } from "./product.ts";
import { type Complex, type EntryType, type Scalar, type Values, widthOf } from "./scalar.ts";
import {
  ALL,
  type Diagonals,
  diagonalsOf,
  isMirrored,
  type MatrixShape,
  opposite,
  type StorageKind,
  type Structure,
  type Triangle,
} from "./structure.ts";
import { addMatrix, addOuterProducts, requireRealDiagonal, scaleEntries, writeEntry } from "./updates.ts";

/** A matrix with any kind of entry. */
export type AnyMatrix = Matrix<EntryType>;

/**
 * A matrix in some storage, or a view of one. Entries outside its structure are zero, and cannot be written. Vectors
 * are arrays of numbers; for a complex matrix, each real part is followed by its imaginary part.
 */
export abstract class Matrix<E extends EntryType = "float64"> implements Structure<E> {
  abstract readonly storage: StorageKind | "view";
  readonly rowCount: number;
  readonly columnCount: number;
  readonly entryType: E;
  readonly shape: MatrixShape;
  /** The triangle that is stored, unless the shape is general. */
  readonly triangle: Triangle | undefined;
  readonly unitDiagonal: boolean;
  /** @internal What the unknowns are, as defaults for the solvers. Assembly sets it, and `copy` keeps it. */
  hints?: SolverHints;
  /** @internal The rows whose unknowns were eliminated in favour of others, and which keep only a diagonal. */
  dependentRows?: Int32Array;
  /** @internal The rows whose unknowns stand for sums of DOFs, and not for their own. */
  summedRows?: Int32Array;
  /** @internal The last conditions that the matrix was given. */
  prescribed?: AppliedConditions;
  /** @internal If some unknowns are sums of DOFs: a like matrix for the DOFs, and what overwrites loads and values with the others'. */
  standIn?: {
    matrix(): Matrix;
    toDofs(loads: Float64Array): Float64Array;
    toUnknowns(values: Float64Array): Float64Array;
  };
  #values: Values<E> | undefined;
  #layout: readonly Lines[];
  #whole: { of: readonly Lines[]; lines: readonly Lines[] } | undefined;

  protected constructor(structure: Structure<E>, values: Values<E> | undefined, layout: readonly Lines[]) {
    ({ rowCount: this.rowCount, columnCount: this.columnCount, entryType: this.entryType } = structure);
    ({ shape: this.shape, triangle: this.triangle, unitDiagonal: this.unitDiagonal } = structure);
    this.#values = values;
    this.#layout = layout;
    if (this.shape === "hermitian" && values) requireRealDiagonal(values, layout, this.rowCount);
  }

  /** The stored entries, in the layout of the storage. They may be written. */
  get values(): Values<E> {
    if (this.#values) return this.#values;
    throw new InputError(
      "This matrix was factored in place, so its entries are gone. Solve with the factorisation, or leave out inPlace.",
    );
  }

  /** @internal Whether one triangle stands for both. */
  get mirrored(): boolean {
    return isMirrored(this.shape);
  }

  /** @internal Which entry each of the values is. */
  get layout(): readonly Lines[] {
    return this.#layout;
  }

  /** @internal The layout with its mirror image, if it has one. */
  get wholeLayout(): readonly Lines[] {
    const { layout } = this;
    if (!this.mirrored) return layout;
    if (this.#whole?.of !== layout) {
      const strict = layout.map((lines) => clip(lines, windowOf(this), diagonalsOf(this.triangle, true)));
      this.#whole = {
        of: layout,
        lines: [...layout, ...strict.map((lines) => flip(lines, this.shape === "hermitian"))],
      };
    }
    return this.#whole.lines;
  }

  /** @internal Column − row on the diagonal whose entries are 1 without being stored, if there is one. */
  get onesAt(): number | undefined {
    return this.unitDiagonal ? 0 : undefined;
  }

  /** @internal Whether an entry must stay real, being on the diagonal of a Hermitian matrix. */
  isReal(row: number, column: number): boolean {
    return this.shape === "hermitian" && row === column;
  }

  /** @internal Whether two of its entries are one value in a way that its shape does not say. */
  get aliased(): boolean {
    return false;
  }

  /** @internal Whether an entry that is not stored could be. With `now`, it is made. */
  grow(_row: number, _column: number, _now: boolean): boolean {
    return false;
  }

  /** @internal Hands the values to a factorisation, after which the matrix refuses to be used. */
  surrenderValues(): Values<E> {
    const { values } = this;
    this.#values = undefined;
    return values;
  }

  /** @internal Twice the place of an entry among the stored ones, plus 1 if it is conjugated; or -1. */
  locate(row: number, column: number): number {
    const across = this.mirrored && (this.triangle === "lower" ? column > row : column < row);
    for (const lines of this.layout) {
      const position = across ? positionIn(lines, column, row) : positionIn(lines, row, column);
      if (position >= 0)
        return 2 * position + ((across && this.shape === "hermitian") !== Boolean(lines.conjugate) ? 1 : 0);
    }
    return -1;
  }

  /** @internal Visits both triangles, with the two parts of each entry. */
  visit(visit: (row: number, column: number, re: number, im: number) => void): void {
    const { values, onesAt, mirrored } = this;
    const complex = widthOf(this) === 2;
    const mirrorSign = this.shape === "hermitian" ? -1 : 1;
    forEachStored(this.layout, (row, column, position, sign) => {
      const re = values[complex ? 2 * position : position];
      const im = complex ? sign * values[2 * position + 1] + 0 : 0;
      visit(row, column, re, im);
      if (mirrored && row !== column) visit(column, row, re, mirrorSign * im + 0);
    });
    if (onesAt === undefined) return;
    for (let row = Math.max(0, -onesAt); row < Math.min(this.rowCount, this.columnCount - onesAt); row++)
      visit(row, row + onesAt, 1, 0);
  }

  /** A matrix of the same structure, with values of its own. */
  protected abstract emptyCopy(): Matrix<E>;

  protected replace(values: Values<E>, layout: readonly Lines[]): void {
    this.#values = values;
    this.#layout = layout;
  }

  /** How many entries are stored. Mirror images and a unit diagonal are not. */
  get storedCount(): number {
    return this.layout.reduce((total, lines) => total + countEntries(lines), 0);
  }

  get(row: number, column: number): Scalar<E> {
    const { values } = this;
    requireIndex("row", row, this.rowCount);
    requireIndex("column", column, this.columnCount);
    const place = this.locate(row, column);
    const implied = column - row === this.onesAt ? 1 : 0;
    if (widthOf(this) === 1) return (place < 0 ? implied : values[Math.floor(place / 2)]) as Scalar<E>;
    const flipped = place % 2;
    return (
      place < 0
        ? { re: implied, im: 0 }
        : { re: values[place - flipped], im: (1 - 2 * flipped) * values[place - flipped + 1] + 0 }
    ) as Scalar<E>;
  }

  set(row: number, column: number, value: Scalar<E> | number): void {
    writeEntry(this, row, column, value, false);
  }

  add(row: number, column: number, value: Scalar<E> | number): void {
    writeEntry(this, row, column, value, true);
  }

  /**
   * Adds a real, square element matrix, given as rows or flat in row-major order, at the rows and columns `dofs`.
   * Negative DOFs are skipped. After an error the matrix is as it was.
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
    return multiplyVector(this, x, y, options);
  }

  /** Adds alpha times another matrix, of any storage, whose nonzero entries lie inside this one's structure. */
  axpy(alpha: Scalar<E> | number, other: AnyMatrix): void {
    addMatrix(this, alpha, other);
  }

  /** A += alpha x yᴴ, with y = x by default. For a complex symmetric matrix, yᵀ stands in place of yᴴ. */
  rank1Update(alpha: Scalar<E> | number, x: ArrayLike<number>, y: ArrayLike<number> = x): void {
    addOuterProducts(this, alpha, x, y, false);
  }

  /** A += M + Mᴴ, where M = alpha x yᴴ. For a complex symmetric matrix, transposes stand in place of adjoints. */
  rank2Update(alpha: Scalar<E> | number, x: ArrayLike<number>, y: ArrayLike<number>): void {
    addOuterProducts(this, alpha, x, y, true);
  }

  /** Multiplies every entry by alpha. */
  scale(alpha: Scalar<E> | number): void {
    scaleEntries(this, alpha);
  }

  /** Sets every stored entry to zero, and keeps the structure. */
  zero(): void {
    const { values } = this;
    const width = widthOf(this);
    if (this.storedCount * width === values.length && !this.aliased) clear(values);
    else
      for (const { start, end } of this.layout)
        for (let line = 0; line < end.length; line++) values.fill(0, width * start[line], width * end[line]);
  }

  /** The diagonal, as a new vector. */
  diagonal(): Float64Array {
    const stored = this.onesAt === undefined && diagonalByKernels(this);
    if (stored) return stored;
    const { values } = this;
    const width = widthOf(this);
    const count = Math.min(this.rowCount, this.columnCount);
    const diagonal = new Float64Array(width * count);
    for (let i = 0; i < count && this.onesAt === 0; i++) diagonal[width * i] = 1;
    for (const lines of this.layout) {
      for (let i = 0; i < count; i++) {
        const position = positionIn(lines, i, i);
        if (position < 0) continue;
        diagonal[width * i] = values[width * position];
        if (width === 2) diagonal[2 * i + 1] = (lines.conjugate ? -1 : 1) * values[2 * position + 1];
      }
    }
    return diagonal;
  }

  /** The largest sum of moduli in a column (`one`) or a row (`infinity`), the Frobenius norm, or the largest modulus. */
  norm(kind: NormKind = "frobenius"): number {
    return normOf(this, kind);
  }

  /** An independent matrix with the same storage, entries and shape. A view is copied with the matrix behind it. */
  copy(): this {
    const { values } = this;
    const copy = this.emptyCopy();
    if (copy.storage !== "view") copy.values.set(values.subarray(0, copy.values.length));
    copy.hints = this.hints;
    return copy as this;
  }

  /** Visits every entry of the structure, zero or not, in both triangles. */
  forEachEntry(visit: (row: number, column: number, value: Scalar<E>) => void): void {
    const call = visit as (row: number, column: number, value: number | Complex) => void;
    this.visit(
      widthOf(this) === 2
        ? (row, column, re, im) => call(row, column, { re, im })
        : (row, column, re) => call(row, column, re),
    );
  }

  /** All the entries, row after row. */
  toRows(): Scalar<E>[][] {
    return Array.from({ length: this.rowCount }, (_, row) =>
      Array.from({ length: this.columnCount }, (_, column) => this.get(row, column)),
    );
  }

  /** A view of the rows [top, bottom) and the columns [left, right). */
  submatrix(top: number, bottom: number, left: number, right: number): Matrix<E> {
    for (const [name, from, to, count] of [
      ["rows", top, bottom, this.rowCount],
      ["columns", left, right, this.columnCount],
    ] as const) {
      if (!(Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from <= to && to <= count))
        throw new InputError(`The ${name} [${from}, ${to}) are not a range within the ${count} of the matrix.`);
    }
    const window = { top, left, rowCount: bottom - top, columnCount: right - left };
    return new View(this, top === left && bottom === right ? { ...window, ...this.#form() } : window);
  }

  /** A view of one row, as a matrix. */
  row(index: number): Matrix<E> {
    requireIndex("row", index, this.rowCount);
    return this.submatrix(index, index + 1, 0, this.columnCount);
  }

  /** A view of one column, as a matrix. */
  column(index: number): Matrix<E> {
    requireIndex("column", index, this.columnCount);
    return this.submatrix(0, this.rowCount, index, index + 1);
  }

  /** Views of a grid of blocks of one size, by block row and then block column. */
  blocks(height: number, width: number = height): Matrix<E>[][] {
    if (
      !(Number.isInteger(height) && Number.isInteger(width) && height > 0 && width > 0) ||
      this.rowCount % height ||
      this.columnCount % width
    )
      throw new InputError(
        `Blocks of ${height} × ${width} do not fill a ${this.rowCount} × ${this.columnCount} matrix.`,
      );
    return Array.from({ length: this.rowCount / height }, (_, i) =>
      Array.from({ length: this.columnCount / width }, (_, j) =>
        this.submatrix(i * height, (i + 1) * height, j * width, (j + 1) * width),
      ),
    );
  }

  /** A view of the transpose. */
  transposed(): Matrix<E> {
    return this.#flipped(false);
  }

  /** A view of the conjugate transpose. */
  adjoint(): Matrix<E> {
    return this.#flipped(true);
  }

  /** A view that is zero beyond one triangle. With `unitDiagonal`, its diagonal is 1. */
  asTriangular(triangle: Triangle, options: { readonly unitDiagonal?: boolean } = {}): Matrix<E> {
    requireKnownKeys(options, ["unitDiagonal"]);
    requireChoice("triangle", triangle, ["lower", "upper"]);
    const { unitDiagonal = this.onesAt === 0 } = options;
    const square = this.rowCount === this.columnCount;
    const form: Partial<Structure> = square ? { shape: triangle, triangle, unitDiagonal } : {};
    return new View(this, {
      ...windowOf(this),
      ...form,
      diagonals: diagonalsOf(triangle, unitDiagonal),
      ones: unitDiagonal,
    });
  }

  /** A view that is zero beyond kl diagonals below the main one and ku above it. */
  asBand(kl: number, ku: number): Matrix<E> {
    requireCount("kl", kl);
    requireCount("ku", ku);
    return new View(this, {
      ...windowOf(this),
      ...((kl === ku || !this.mirrored) && this.#form()),
      diagonals: [-kl, ku],
    });
  }

  /** A view in which one triangle stands for both. */
  asSymmetric(triangle: Triangle = "lower"): Matrix<E> {
    return this.#mirror("symmetric", triangle);
  }

  /** A view in which one triangle and its conjugate stand for both. The diagonal must be real. */
  asHermitian(triangle: Triangle = "lower"): Matrix<E> {
    if (widthOf(this) === 1) return this.asSymmetric(triangle);
    requireRealDiagonal(this.values, this.layout, Math.min(this.rowCount, this.columnCount));
    return this.#mirror("hermitian", triangle);
  }

  #form(): Pick<Structure, "shape" | "triangle" | "unitDiagonal"> {
    return { shape: this.shape, triangle: this.triangle, unitDiagonal: this.unitDiagonal };
  }

  #mirror(shape: MatrixShape, triangle: Triangle): Matrix<E> {
    if (this.rowCount !== this.columnCount)
      throw new InputError(`A ${shape} matrix is square, not ${this.rowCount} × ${this.columnCount}.`);
    return new View(this, {
      ...windowOf(this),
      shape,
      triangle: requireChoice<Triangle>("triangle", triangle, ["lower", "upper"]),
    });
  }

  #flipped(conjugate: boolean): Matrix<E> {
    const triangle = this.triangle === undefined ? undefined : opposite(this.triangle);
    const shape = this.mirrored || !triangle ? this.shape : triangle;
    const window = { top: 0, left: 0, rowCount: this.columnCount, columnCount: this.rowCount };
    return new View(this, { ...window, ...this.#form(), shape, triangle, flipped: { conjugate } });
  }
}

function windowOf({ rowCount, columnCount }: Structure): Window {
  return { top: 0, left: 0, rowCount, columnCount };
}

/** How a view reads its source: flipped or not, then through a window, between some diagonals, and in a shape. */
interface Reading extends Window, Partial<Pick<Structure, "shape" | "triangle" | "unitDiagonal">> {
  readonly flipped?: { readonly conjugate: boolean };
  readonly diagonals?: Diagonals;
  /** The diagonal is 1, whatever the source has there. */
  readonly ones?: boolean;
}

/** Another reading of a matrix's values. It lives here because it and its base class each need the other. */
class View<E extends EntryType> extends Matrix<E> {
  readonly storage = "view";
  readonly #source: Matrix<E>;
  readonly #reading: Reading;
  readonly #diagonals: Diagonals;
  #clipped: { of: readonly Lines[]; lines: readonly Lines[] } | undefined;

  constructor(source: Matrix<E>, reading: Reading) {
    const { shape = "general", triangle, unitDiagonal = false, rowCount, columnCount, diagonals = ALL } = reading;
    super({ rowCount, columnCount, entryType: source.entryType, shape, triangle, unitDiagonal }, undefined, []);
    const own = diagonalsOf(triangle, unitDiagonal);
    this.#source = source;
    this.#reading = reading;
    this.#diagonals = [Math.max(own[0], diagonals[0]), Math.min(own[1], diagonals[1])];
    if (this.mirrored && this.onesAt)
      throw new InputError(
        "A part of a unit triangle that lies off its diagonal cannot be read as symmetric. Convert it first.",
      );
  }

  override get values(): Values<E> {
    return this.#source.values;
  }

  override get layout(): readonly Lines[] {
    const whole = this.#source.wholeLayout;
    if (this.#clipped?.of !== whole) {
      const { flipped } = this.#reading;
      const parts = whole.map((lines) =>
        clip(flipped ? flip(lines, flipped.conjugate) : lines, this.#reading, this.#diagonals),
      );
      this.#clipped = { of: whole, lines: parts.filter((lines) => countEntries(lines) > 0) };
    }
    return this.#clipped.lines;
  }

  override get onesAt(): number | undefined {
    const { top, left, flipped, ones, unitDiagonal } = this.#reading;
    const given = this.#source.onesAt;
    const moved = given === undefined ? undefined : (flipped ? 0 - given : given) + top - left;
    const kept =
      moved !== undefined &&
      moved >= Math.max(this.#diagonals[0], 1 - this.rowCount) &&
      moved <= Math.min(this.#diagonals[1], this.columnCount - 1);
    if ((ones || unitDiagonal) && kept)
      throw new InputError("A part of a unit triangle cannot be given a second unit diagonal. Convert it first.");
    return ones || unitDiagonal ? 0 : kept ? moved : undefined;
  }

  override get aliased(): boolean {
    const { top, left, rowCount, columnCount } = this.#reading;
    const shared = Math.min(top + rowCount, left + columnCount) - Math.max(top, left);
    const straddles = this.#diagonals[0] < top - left && this.#diagonals[1] > top - left;
    return this.#source.aliased || (this.#source.mirrored && shared > 1 && straddles);
  }

  override isReal(row: number, column: number): boolean {
    return super.isReal(row, column) || this.#source.isReal(...this.#inSource(row, column));
  }

  override grow(row: number, column: number, now: boolean): boolean {
    const inside = (offset: number): boolean => offset >= this.#diagonals[0] && offset <= this.#diagonals[1];
    if (inside(column - row)) return this.#source.grow(...this.#inSource(row, column), now);
    return this.mirrored && inside(row - column) && this.#source.grow(...this.#inSource(column, row), now);
  }

  protected emptyCopy(): Matrix<E> {
    return new View(this.#source.copy(), this.#reading);
  }

  #inSource(row: number, column: number): [number, number] {
    const { top, left, flipped } = this.#reading;
    return flipped ? [column, row] : [top + row, left + column];
  }
}
