// The products of `dense-product.ts`, restated as calls of the BLAS's gemm on this memory.
import { gemm, packing } from "./host";
import { addMultiple, at, compose, conjugated, entry, get, setMultiple, size } from "./scalar";

/** The letters N, T and C. */
const PLAIN = 78;
const TRANSPOSED = 84;
const ADJOINT = 67;
const NONE = 0;
/** D B is formed a block at a time, of this many columns and this many bytes in each: 1 MiB of the packing room. */
const COLUMNS = 512;
const DEPTH_BYTES = 2048;
/** A triangle of up to this order is worked out as a square, in the packing room after that block. */
const SQUARE = 48;

/** How gemm can read a matrix whose entries lie `down` and `across` apart, if it can. */
function operationFor(rows: i32, columns: i32, down: i32, across: i32, conjugate: bool): i32 {
  if (down === 1 && across >= rows && !conjugate) return PLAIN;
  if (across === 1 && down >= columns) return conjugate ? ADJOINT : TRANSPOSED;
  return NONE;
}

/** C += alpha A B. Returns false, with nothing done, if gemm cannot read A or B. */
export function multiplyByBlas<T>(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aDown: i32,
  aAcross: i32,
  conjugateA: bool,
  b: usize,
  bDown: i32,
  bAcross: i32,
  conjugateB: bool,
  c: usize,
  ld: i32,
): bool {
  const opA = operationFor(m, k, aDown, aAcross, isVector<T>() && conjugateA);
  const opB = operationFor(k, n, bDown, bAcross, isVector<T>() && conjugateB);
  if (opA === NONE || opB === NONE || ld < m) return false;
  const lda = opA === PLAIN ? aAcross : aDown;
  const ldb = opB === PLAIN ? bAcross : bDown;
  gemm(i32(sizeof<T>()), opA, opB, m, n, k, alpha, a, lda, b, ldb, 1, c, ld);
  return true;
}

/** C += alpha A Wᵀ on and below the diagonal of the m × n matrix C, where m >= n. */
function addTrapezoid<T>(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  lda: i32,
  w: usize,
  ldw: i32,
  c: usize,
  ld: i32,
): void {
  const entryBytes = i32(sizeof<T>());
  if (m > n) gemm(entryBytes, PLAIN, TRANSPOSED, m - n, n, k, alpha, at<T>(a, n), lda, w, ldw, 1, at<T>(c, n), ld);
  if (n > SQUARE) {
    const half = ((n >> 1) + 15) & ~15;
    addTrapezoid<T>(n, half, k, alpha, a, lda, w, ldw, c, ld);
    addTrapezoid<T>(
      n - half,
      n - half,
      k,
      alpha,
      at<T>(a, half),
      lda,
      at<T>(w, half),
      ldw,
      entry<T>(c, ld, half, half),
      ld,
    );
    return;
  }
  const square = packing + COLUMNS * DEPTH_BYTES;
  gemm(entryBytes, PLAIN, TRANSPOSED, n, n, k, alpha, a, lda, w, ldw, 0, square, n);
  for (let j = 0; j < n; j++) addMultiple<T>(n - j, compose<T>(1, 0), entry<T>(square, n, j, j), entry<T>(c, ld, j, j));
}

/** Writes row p of D B, for a B of k rows that are `ldb` apart. */
function formRow<T>(count: i32, p: i32, k: i32, b: usize, ldb: i32, conjugate: bool, d: usize, row: usize): void {
  if (isVector<T>()) {
    memory.fill(row, 0, usize(count) * sizeof<T>());
    addMultiple<T>(count, get<T>(d, 2 * p), entry<T>(b, ldb, 0, p), row, conjugate);
  } else setMultiple<T>(count, get<T>(d, 2 * p), entry<T>(b, ldb, 0, p), row);
  if (p > 0 && size<T>(get<T>(d, 2 * p - 1)) !== 0)
    addMultiple<T>(count, get<T>(d, 2 * p - 1), entry<T>(b, ldb, 0, p - 1), row, conjugate);
  if (p + 1 < k && size<T>(get<T>(d, 2 * p + 1)) !== 0)
    addMultiple<T>(count, conjugated<T>(get<T>(d, 2 * p + 1), conjugate), entry<T>(b, ldb, 0, p + 1), row, conjugate);
}

/** C += alpha A D B on and below the diagonal, for a column-major A and a row-major B. D is as `multiply` takes it. */
export function multiplyLowerByBlas<T>(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  lda: i32,
  b: usize,
  ldb: i32,
  conjugateB: bool,
  c: usize,
  ld: i32,
  d: usize,
): void {
  const most = DEPTH_BYTES / i32(sizeof<T>());
  const slices = (k + most - 1) / most;
  const slice = (k + slices - 1) / slices;
  for (let left = 0; left < min(m, n); left += COLUMNS) {
    const columns = min(COLUMNS, min(m, n) - left);
    for (let first = 0; first < k; first += slice) {
      const depth = min(slice, k - first);
      for (let p = 0; p < depth; p++)
        formRow<T>(columns, first + p, k, at<T>(b, left), ldb, conjugateB, d, entry<T>(packing, columns, 0, p));
      addTrapezoid<T>(
        m - left,
        columns,
        depth,
        alpha,
        entry<T>(a, lda, left, first),
        lda,
        packing,
        columns,
        entry<T>(c, ld, left, left),
        ld,
      );
    }
  }
}
