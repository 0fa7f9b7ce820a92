// Incomplete factorisations, kept as L D U with unit triangles. Where a definite matrix gives a pivot of the wrong
// sign, its diagonal is raised until none does: Manteuffel, Math. Comp. 34 (1980).

import { InputError, requireKnownKeys } from "@ritzfem/base";
import { chunks, runKernels } from "@ritzfem/kernels";
import type { AnyMatrix, CsrMatrix, EntryType, Matrix, TransposeOptions } from "@ritzfem/storage";
import {
  type Computed,
  compressEntries,
  computedType,
  conjugate,
  findAsymmetry,
  type Graph,
  requireCount,
  requireSymmetric,
  scaleVector,
  substitute,
  transposition,
  widthOf,
} from "@ritzfem/storage/internal";
import { estimateNorm } from "../direct/estimate.ts";
import { failureAt, finiteNorm, requireSquare } from "../system.ts";
import { filledPattern } from "./fill.ts";
import { chain, fromSteps, type Preconditioner, reciprocals, type Step, scaling } from "./preconditioner.ts";
import { realIlu, suitsRealIlu } from "./real-ilu.ts";

const SHIFTS = [0, 1e-3, 1e-2, 0.03, 0.1, 0.3, 1, 4, 16, 256];

/** An approximation M = L D U. `apply` solves with it. */
export interface IncompleteFactorization<E extends EntryType = "float64"> extends Preconditioner {
  readonly lower: Matrix<Computed<E>>;
  readonly diagonal: Float64Array;
  readonly upper: Matrix<Computed<E>>;
  /** The fraction by which the matrix's diagonal had to be raised. */
  readonly shift: number;
  /** M x, or its transpose times x. */
  multiply(x: ArrayLike<number>, y?: Float64Array, options?: TransposeOptions): Float64Array;
  /** An estimate of ‖M‖₁ ‖M⁻¹‖₁. A huge one warns of a useless preconditioner. */
  condition(): number;
}

/** Rows that hold L, the pivot and D U; or the row at which a pivot was lost. */
type Eliminated = (Graph & { readonly values: Float64Array; readonly diagonal: Int32Array }) | number;
type Rows = CsrMatrix<"float64" | "complex">;

function rowsOf(matrix: AnyMatrix, shift: number): Rows {
  const { rowCount, columnCount } = matrix;
  const structure = {
    rowCount,
    columnCount,
    entryType: computedType(matrix),
    shape: "general",
    triangle: undefined,
    unitDiagonal: false,
  } as const;
  return compressEntries(structure, false, (visit) => {
    matrix.visit((i, j, re, im) => {
      if (i === j) visit(i, j, (1 + shift) * re, (1 + shift) * im);
      else if (re !== 0 || im !== 0 || matrix.layout[0].indices) visit(i, j, re, im);
    });
    for (let i = 0; i < rowCount && matrix.storage !== "diagonal"; i++) if (matrix.locate(i, i) < 0) visit(i, i, 0, 0);
  }) as Rows;
}

function byLevel(rows: Rows, level: number): Eliminated {
  const { rowStart, columns } = filledPattern(rows, level);
  const { rowCount: size } = rows;
  const width = widthOf(rows);
  const values = new Float64Array(width * columns.length);
  const diagonal = new Int32Array(size);
  const places = new Int32Array(size);
  for (let i = 0, p = 0; i < size; i++) {
    for (let q = rowStart[i]; q < rowStart[i + 1]; q++) {
      if (columns[q] === i) diagonal[i] = q;
      if (p === rows.rowStart[i + 1] || rows.columns[p] !== columns[q]) continue;
      for (let part = 0; part < width; part++) values[width * q + part] = rows.values[width * p + part];
      p++;
    }
  }
  return runKernels({ reads: [rowStart, columns, diagonal, places], writes: [values] }, (kernels, at) => {
    for (const [from, to] of chunks(size, 8 * values.length)) {
      const lost = kernels.factorInPattern(
        from,
        to,
        width === 2,
        at(rowStart),
        at(columns),
        at(values),
        at(diagonal),
        at(places),
      );
      if (lost >= 0) return lost;
    }
    return { rowStart, columns, values, diagonal };
  });
}

function byDropping(rows: Rows, tolerance: number, fill: number): Eliminated {
  const { rowCount: size } = rows;
  const width = widthOf(rows);
  const room = Math.min(size * size, rows.columns.length + 2 * fill * size);
  const scratchBytes = (8 * width + 4) * room + 44 * size + 1024;
  return runKernels({ reads: [rows.rowStart, rows.columns, rows.values], scratchBytes }, (kernels, at, arena) => {
    const rowStart = arena.integers(size + 1).fill(0);
    const diagonal = arena.integers(size);
    const columns = arena.integers(room);
    const values = arena.floats(width * room);
    const work = arena.bytes(36 * size).fill(0).byteOffset;
    const arrays = [
      at(rows.rowStart),
      at(rows.columns),
      at(rows.values),
      rowStart.byteOffset,
      columns.byteOffset,
      values.byteOffset,
      diagonal.byteOffset,
    ] as const;
    for (const [from, to] of chunks(size, 32 * room)) {
      const lost = kernels.factorWithDropping(
        from,
        to,
        width === 2,
        size,
        ...arrays,
        tolerance,
        Math.min(fill, size),
        work,
      );
      if (lost >= 0) return lost;
    }
    return {
      rowStart: rowStart.slice(),
      diagonal: diagonal.slice(),
      columns: columns.slice(0, rowStart[size]),
      values: values.slice(0, width * rowStart[size]),
    };
  });
}

function assemble<E extends EntryType>(
  matrix: Matrix<E>,
  rows: Exclude<Eliminated, number>,
  hermitian: boolean,
  shift: number,
): IncompleteFactorization<E> {
  const { rowCount: size } = matrix;
  const width = widthOf(matrix);
  const { rowStart, columns, values } = rows;
  const diagonal = new Float64Array(width * size).map((_, at) =>
    hermitian && at % width ? 0 : values[width * rows.diagonal[Math.floor(at / width)] + (at % width)],
  );
  const inverses = reciprocals(diagonal, width);
  for (let i = 0; i < size; i++)
    scaleVector(
      values,
      inverses[width * i],
      width === 2 ? inverses[2 * i + 1] : 0,
      width * (rows.diagonal[i] + 1),
      width * rowStart[i + 1],
    );
  const part = (triangle: "lower" | "upper"): AnyMatrix =>
    compressEntries(
      {
        rowCount: size,
        columnCount: size,
        entryType: computedType(matrix),
        shape: triangle,
        triangle,
        unitDiagonal: true,
      },
      false,
      (visit) => {
        for (let i = 0; i < size; i++) {
          const [from, to] =
            triangle === "lower" ? [rowStart[i], rows.diagonal[i]] : [rows.diagonal[i] + 1, rowStart[i + 1]];
          for (let p = from; p < to; p++) visit(i, columns[p], values[width * p], values[width * p + width - 1]);
        }
      },
    );
  const upper = part("upper");
  const lower = hermitian ? upper.adjoint() : part("lower");
  const solving =
    (triangle: AnyMatrix): Step =>
    (z, transpose) =>
      substitute(triangle, z, 1, { transpose });
  const multiplying =
    (triangle: AnyMatrix): Step =>
    (z, transpose) =>
      triangle.multiply(z, z, { transpose });
  const inverse = [solving(lower), scaling(inverses, width), solving(upper)];
  const product = [multiplying(upper), scaling(diagonal, width), multiplying(lower)];
  const through = (
    steps: Step[],
    x: ArrayLike<number>,
    y: Float64Array | undefined,
    transpose: boolean,
    conjugated: boolean,
  ): Float64Array =>
    chain(matrix, conjugated && width === 2 ? [conjugate, ...steps, conjugate] : steps, transpose)(x, y);
  return {
    ...fromSteps(matrix, hermitian, inverse),
    lower: lower as never,
    diagonal,
    upper: upper as never,
    shift,
    multiply: (x, y, options = {}) =>
      through(product, x, y, transposition(options).transpose, transposition(options).conjugate),
    condition: () =>
      [product, inverse].reduce(
        (total, steps) => total * estimateNorm(size, width, (x, adjoint) => through(steps, x, x, adjoint, adjoint)),
        1,
      ),
  };
}

function incomplete<E extends EntryType>(
  matrix: Matrix<E>,
  name: string,
  eliminate: (rows: Rows) => Eliminated,
): IncompleteFactorization<E> {
  requireSquare(matrix);
  finiteNorm(matrix);
  const width = widthOf(matrix);
  const hermitian = !findAsymmetry(matrix);
  const own = matrix.diagonal().filter((_, at) => at % width === 0);
  const sign = Math.sign(own[0]);
  const definite = hermitian && own.every((entry) => sign * entry > 0);
  if (name === "IC" && !definite)
    throw failureAt(
      matrix,
      "not-positive-definite",
      "IC needs a definite matrix, but the diagonal is zero or changes sign",
      own.findIndex((entry) => !(sign * entry > 0)),
    );
  let lost = 0;
  for (const shift of definite ? SHIFTS : [0]) {
    const rows = eliminate(rowsOf(matrix, shift));
    lost =
      typeof rows === "number"
        ? rows
        : definite
          ? rows.diagonal.findIndex((at) => !(sign * rows.values[width * at] > 0))
          : -1;
    if (lost < 0 && typeof rows !== "number") return assemble(matrix, rows, hermitian, shift);
  }
  throw failureAt(
    matrix,
    definite ? "not-positive-definite" : "singular",
    `${name} does not pivot, and breaks down`,
    lost,
  );
}

/** The factors of a large matrix take longer to write down than to solve with, so they are made only if they are asked for. */
function withLazyFactors<E extends EntryType>(
  apply: Preconditioner["apply"],
  make: () => IncompleteFactorization<E>,
): IncompleteFactorization<E> {
  let made: IncompleteFactorization<E> | undefined;
  const whole = (): IncompleteFactorization<E> => {
    made ??= make();
    return made;
  };
  return {
    symmetric: false,
    shift: 0,
    apply,
    applyTransposed: (r, z) => whole().applyTransposed(r, z),
    multiply: (x, y, options) => whole().multiply(x, y, options),
    condition: () => whole().condition(),
    get lower() {
      return whole().lower;
    },
    get diagonal() {
      return whole().diagonal;
    },
    get upper() {
      return whole().upper;
    },
  };
}

/** IC(0): incomplete Cholesky within the matrix's own pattern. */
export function ic<E extends EntryType>(matrix: Matrix<E>): IncompleteFactorization<E> {
  requireSquare(matrix);
  requireSymmetric(matrix, "IC", true, "Use ILU.");
  return incomplete(matrix, "IC", (rows) => byLevel(rows, 0));
}

/** ILU(k): incomplete LU with fill up to `level`. The default, 0, keeps the matrix's own pattern. */
export function ilu<E extends EntryType>(
  matrix: Matrix<E>,
  options: { readonly level?: number } = {},
): IncompleteFactorization<E> {
  requireKnownKeys(options, ["level"]);
  const { level = 0 } = options;
  requireCount("The level of fill", level);
  const whole = (): IncompleteFactorization<E> => incomplete(matrix, "ILU", (rows) => byLevel(rows, level));
  if (level > 0 || !suitsRealIlu(matrix) || !findAsymmetry(matrix)) return whole();
  finiteNorm(matrix);
  return withLazyFactors(realIlu(matrix), whole);
}

/** What ILUT drops. */
export interface IlutOptions {
  /** Entries below this fraction of their row's mean off-diagonal entry are dropped. The default is 1e-3. */
  readonly dropTolerance?: number;
  /** All but the largest, if a row has more than this many new entries on one side. The default is 20. */
  readonly fill?: number;
}

/** ILUT: incomplete LU that keeps the largest entries. */
export function ilut<E extends EntryType>(matrix: Matrix<E>, options: IlutOptions = {}): IncompleteFactorization<E> {
  requireKnownKeys(options, ["dropTolerance", "fill"]);
  const { dropTolerance = 1e-3, fill = 20 } = options;
  requireCount("fill", fill);
  if (!(dropTolerance >= 0 && Number.isFinite(dropTolerance)))
    throw new InputError(`dropTolerance must be 0 or more, not ${dropTolerance}.`);
  return incomplete(matrix, "ILUT", (rows) => byDropping(rows, dropTolerance, fill));
}
