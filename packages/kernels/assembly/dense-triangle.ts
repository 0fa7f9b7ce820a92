// Solves with a dense triangle for many right-hand sides. Halving the triangle leaves nearly all the work to products.
import { CONJUGATE_A, multiply } from "./dense-product";
import {
  addMultiple,
  at,
  conjugated,
  entry,
  flushed,
  get,
  inverse,
  minus,
  negated,
  put,
  size,
  sumProducts,
  times,
} from "./scalar";

export const UPPER = 1;
export const TRANSPOSE = 2;
export const CONJUGATE = 4;
export const UNIT = 8;
const SMALLEST = 16;

function solveOne<T>(n: i32, a: usize, lda: i32, x: usize, mode: i32): void {
  const upper = (mode & UPPER) !== 0;
  const transpose = (mode & TRANSPOSE) !== 0;
  const conjugate = (mode & CONJUGATE) !== 0;
  for (let step = 0; step < n; step++) {
    const j = upper === transpose ? step : n - 1 - step;
    const head = upper ? 0 : j + 1;
    const count = upper ? j : n - j - 1;
    const column = entry<T>(a, lda, head, j);
    let value = get<T>(x, j);
    if (transpose) value = minus<T>(value, sumProducts<T>(count, column, at<T>(x, head), conjugate));
    if (!(mode & UNIT)) value = times<T>(value, inverse<T>(conjugated<T>(load<T>(entry<T>(a, lda, j, j)), conjugate)));
    value = flushed<T>(value);
    put<T>(x, j, value);
    if (!transpose && size<T>(value) !== 0) addMultiple<T>(count, negated<T>(value), column, at<T>(x, head), conjugate);
  }
}

/** Four real columns at once, by rows. In a small triangle the columns are too short for `solveOne`'s loops to pay. */
function solveFour<T>(n: i32, a: usize, lda: i32, x: usize, ldx: i32, mode: i32): void {
  const transpose = (mode & TRANSPOSE) !== 0;
  const downwards = ((mode & UPPER) !== 0) === transpose;
  const along = usize(transpose ? 1 : lda) * sizeof<T>();
  const next = usize(ldx) * sizeof<T>();
  for (let step = 0; step < n; step++) {
    const j = downwards ? step : n - 1 - step;
    const head = downwards ? 0 : j + 1;
    const own = at<T>(x, j);
    let s0 = load<T>(own);
    let s1 = load<T>(own + next);
    let s2 = load<T>(own + 2 * next);
    let s3 = load<T>(own + 3 * next);
    let row = transpose ? entry<T>(a, lda, head, j) : entry<T>(a, lda, j, head);
    for (let known = at<T>(x, head), end = at<T>(known, step); known < end; known += sizeof<T>(), row += along) {
      const factor = load<T>(row);
      s0 -= factor * load<T>(known);
      s1 -= factor * load<T>(known + next);
      s2 -= factor * load<T>(known + 2 * next);
      s3 -= factor * load<T>(known + 3 * next);
    }
    const scale: T = mode & UNIT ? 1 : 1 / load<T>(entry<T>(a, lda, j, j));
    store<T>(own, flushed<T>(s0 * scale));
    store<T>(own + next, flushed<T>(s1 * scale));
    store<T>(own + 2 * next, flushed<T>(s2 * scale));
    store<T>(own + 3 * next, flushed<T>(s3 * scale));
  }
}

/** X = op(A)⁻¹ X, for `count` columns. Both are column-major. */
export function solveTriangle<T>(n: i32, count: i32, a: usize, lda: i32, x: usize, ldx: i32, mode: i32): void {
  if (n <= SMALLEST || count < 3) {
    let k = 0;
    if (!isVector<T>()) for (; k + 4 <= count; k += 4) solveFour<T>(n, a, lda, entry<T>(x, ldx, 0, k), ldx, mode);
    for (; k < count; k++) solveOne<T>(n, a, lda, entry<T>(x, ldx, 0, k), mode);
    return;
  }
  const half = ((n >> 1) + 3) & ~3;
  const transpose = (mode & TRANSPOSE) !== 0;
  const downwards = ((mode & UPPER) !== 0) === transpose;
  const first = downwards ? 0 : half;
  const second = downwards ? half : 0;
  const solved = downwards ? half : n - half;
  const corner = mode & UPPER ? entry<T>(a, lda, 0, half) : entry<T>(a, lda, half, 0);
  solveTriangle<T>(solved, count, entry<T>(a, lda, first, first), lda, at<T>(x, first), ldx, mode);
  multiply<T>(
    n - solved,
    count,
    solved,
    -1,
    corner,
    transpose ? lda : 1,
    transpose ? 1 : lda,
    at<T>(x, first),
    1,
    ldx,
    at<T>(x, second),
    ldx,
    mode & CONJUGATE ? CONJUGATE_A : 0,
  );
  solveTriangle<T>(n - solved, count, entry<T>(a, lda, second, second), lda, at<T>(x, second), ldx, mode);
}

export function solveDenseTriangle(
  complex: bool,
  n: i32,
  count: i32,
  a: usize,
  lda: i32,
  x: usize,
  ldx: i32,
  mode: i32,
): void {
  if (complex) solveTriangle<v128>(n, count, a, lda, x, ldx, mode);
  else solveTriangle<f64>(n, count, a, lda, x, ldx, mode);
}
