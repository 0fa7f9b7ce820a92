// LU with partial pivoting, Cholesky and Bunch–Kaufman, on a column-major array.
import { backendFor, runKernels, withBlas } from "@ritzfem/kernels";
import { type AnyMatrix, DenseMatrix } from "@ritzfem/storage";
import { conjugate, denseCopy, TRIANGLE_MODE, widthOf } from "@ritzfem/storage/internal";
import { type Factored, notDefiniteAt, Pivots, reorder } from "./factored.ts";

/** A column-major array that a factorisation may overwrite. */
export interface Columns {
  readonly values: Float64Array;
  readonly rowCount: number;
  readonly columnCount: number;
  readonly leadingDimension: number;
  readonly width: 1 | 2;
}

/** A dense factorisation. It has finished even if the matrix is singular; `lost` lists the pivots that count as zero. */
export interface DenseFactored extends Factored {
  readonly columns: Columns;
  readonly lost: readonly number[];
}

/** The matrix's own values if that is allowed and they are laid out so, or else a copy. */
export function columnsOf(matrix: AnyMatrix, inPlace: boolean, lowerSuffices = false): Columns {
  const whole = matrix.shape === "general" || (lowerSuffices && matrix.mirrored && matrix.triangle === "lower");
  const fits =
    matrix instanceof DenseMatrix && whole && matrix.orientation === "column" && matrix.entryType !== "float32";
  const own = inPlace && fits ? matrix : denseCopy(lowerSuffices ? matrix.asTriangular("lower") : matrix);
  const { rowCount, columnCount, leadingDimension } = own;
  return {
    values: own.surrenderValues() as Float64Array,
    rowCount,
    columnCount,
    leadingDimension,
    width: widthOf(own),
  };
}

/** Overwrites `count` columns of `length` entries by solving with the leading triangle. */
export function solveWith(
  { values, rowCount, columnCount, leadingDimension, width }: Columns,
  x: Float64Array,
  count: number,
  mode: number,
): void {
  const size = Math.min(rowCount, columnCount);
  const flops = width * width * size * size * count;
  runKernels({ reads: [values], writes: [x] }, (kernels, at, arena) =>
    withBlas(arena, flops, () =>
      kernels.solveDenseTriangle(
        width === 2,
        size,
        count,
        at(values),
        leadingDimension,
        at(x),
        x.length / width / count,
        mode,
      ),
    ),
  );
}

export function sizeAt({ values, leadingDimension, width }: Columns, i: number, j: number): number {
  const at = width * (j * leadingDimension + i);
  return width === 1 ? Math.abs(values[at]) : Math.hypot(values[at], values[at + 1]);
}

/** Below this fraction of the terms that it was summed from, a pivot is rounding. */
export function roundingIn({ rowCount, columnCount }: Columns): number {
  return (4 + Math.max(rowCount, columnCount)) * Number.EPSILON;
}

/** The steps k at which a pivot is rounding relative to Σ |l[k][j]| weight(j, k) over j < k. */
function lostPivots(columns: Columns, pivots: Float64Array, weight: (j: number, k: number) => number): number[] {
  const terms = new Float64Array(pivots.length);
  // Tiles keep the entries across and along the columns in the cache.
  for (let top = 0; top < terms.length; top += 32)
    for (let j = 0; j < top + 32; j++)
      for (let k = Math.max(top, j + 1); k < Math.min(top + 32, terms.length); k++)
        terms[k] += sizeAt(columns, k, j) * weight(j, k);
  return [...terms.keys()].filter((k) => !(pivots[k] > roundingIn(columns) * terms[k]));
}

export function factorLu(columns: Columns): DenseFactored & { readonly order: Int32Array } {
  const { values, rowCount: m, columnCount: n, leadingDimension, width } = columns;
  const steps = Math.min(m, n);
  const swaps = new Int32Array(steps);
  const flops = Math.round(width * width * (2 * m * n * steps - (m + n) * steps ** 2 + (2 * steps ** 3) / 3));
  runKernels({ writes: [values, swaps] }, (kernels, at, arena) =>
    withBlas(arena, flops, () => kernels.factorDenseLu(width === 2, m, n, at(values), leadingDimension, at(swaps))),
  );
  const order = new Int32Array(m).map((_, i) => i);
  for (const [i, other] of swaps.entries()) [order[i], order[other]] = [order[other], order[i]];
  const { upper, unit, transpose: turned } = TRIANGLE_MODE;
  return {
    kind: "lu",
    columns,
    order,
    lost: lostPivots(
      columns,
      Float64Array.from(swaps, (_, k) => sizeAt(columns, k, k)),
      (j, k) => sizeAt(columns, j, k),
    ),
    flops,
    backend: backendFor(flops),
    solve(x, count, transpose) {
      if (!transpose) reorder(x, count, order, false);
      for (const mode of transpose ? [upper | turned, unit | turned] : [unit, upper])
        solveWith(columns, x, count, mode);
      if (transpose) reorder(x, count, order, true);
    },
    pivots: () => new Pivots().along(values, 0, steps, leadingDimension + 1, width).swapped(swaps),
  };
}

/** P A Pᵀ = L D Lᵀ, or L D Lᴴ. `d` has the entries (p, p) and (p + 1, p) of D for each p. */
export function factorSymmetric(
  matrix: AnyMatrix,
  definite: boolean,
  hermitian: boolean,
  inPlace: boolean,
): DenseFactored & { readonly order: Int32Array; readonly d: Float64Array } {
  const columns = columnsOf(matrix, inPlace, true);
  const { values, rowCount: size, leadingDimension, width } = columns;
  const d = new Float64Array(2 * width * size);
  const order = new Int32Array(size).map((_, i) => i);
  const scratchBytes = 16 * (2 * size + 64);
  const flops = Math.round((width * width * size ** 3) / 3);
  const done = runKernels({ writes: [values, d, order], scratchBytes }, (kernels, at, arena) =>
    withBlas(arena, flops, () =>
      kernels.factorDenseLdl(
        width === 2,
        size,
        at(values),
        leadingDimension,
        at(d),
        definite ? 0 : at(order),
        hermitian,
        arena.take(scratchBytes),
      ),
    ),
  );
  const sizeOf = (at: number): number => Math.hypot(...d.subarray(Math.max(0, at) * width, (at + 1) * width));
  const sizes = Float64Array.from(order, (_, p) =>
    p < done ? Math.max(sizeOf(2 * p - 1), sizeOf(2 * p), sizeOf(2 * p + 1)) : 0,
  );
  const lost = lostPivots(columns, sizes, (j, k) => sizeAt(columns, k, j) * sizes[j]);
  if (definite && lost.length > 0) throw notDefiniteAt(matrix, lost[0]);
  const { unit, transpose: turned, conjugate: conjugated } = TRIANGLE_MODE;
  return {
    kind: definite ? "cholesky" : "ldlt",
    hasInertia: hermitian || width === 1,
    columns,
    order,
    d,
    lost,
    flops,
    backend: backendFor(flops),
    solve(x, count, transpose) {
      if (transpose && hermitian) conjugate(x);
      if (!definite) reorder(x, count, order, false);
      solveWith(columns, x, count, unit);
      runKernels({ reads: [d], writes: [x] }, (kernels, at) => {
        for (let k = 0; k < count; k++)
          kernels.solveDensePivots(width === 2, size, at(d), at(x) + 8 * width * size * k, hermitian);
      });
      solveWith(columns, x, count, unit | turned | (hermitian ? conjugated : 0));
      if (!definite) reorder(x, count, order, true);
      if (transpose && hermitian) conjugate(x);
    },
    pivots() {
      const pivots = new Pivots().blocks(d.subarray(0, 2 * width * done), width, hermitian);
      pivots.negative -= lost.filter((p) => d[2 * width * p] < 0 && sizeOf(2 * p) === sizes[p]).length;
      return pivots;
    },
  };
}
