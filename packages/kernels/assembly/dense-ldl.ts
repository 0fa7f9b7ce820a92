// P A Pᵀ = L D Lᵀ, or L D Lᴴ, of the first k columns of an m × m matrix, of which only the m × k lower panel is given.
// d[2p] is entry (p, p) of D, and d[2p + 1] is entry (p + 1, p), which is not zero only in a 2 × 2 pivot.
import { integerAddress } from "./access";
import { CONJUGATE_B, LOWER, multiply } from "./dense-product";
import {
  addMultiple,
  addTo,
  at,
  compose,
  conjugated,
  entry,
  exchange,
  get,
  inverse,
  largestIndex,
  largestSize,
  minus,
  negated,
  put,
  real,
  scaled,
  setMultiple,
  size,
  subtractColumns,
  times,
} from "./scalar";

const SMALLEST = 8;
const BLOCK = 48;
/** (1 + √17) / 8, which bounds the growth best: Bunch and Kaufman, Math. Comp. 31 (1977). */
const ALPHA: f64 = 0.6403882032022076;

/** C -= A D Aᵀ on and below the diagonal, for the n columns of C. A has m rows and k columns. */
// @inline
export function subtractSquare<T>(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  lda: i32,
  d: usize,
  c: usize,
  ldc: i32,
  hermitian: bool,
): void {
  multiply<T>(m, n, k, -1, a, 1, lda, a, lda, 1, c, ldc, hermitian ? LOWER | CONJUGATE_B : LOWER, d);
}

/** Without pivoting, for a definite matrix. Returns k, or the first column whose pivot is not above `tiny`. */
export function factorDefinite<T>(m: i32, k: i32, a: usize, ld: i32, d: usize, tiny: f64, work: usize): i32 {
  if (k > SMALLEST) {
    const half = ((k >> 1) + 3) & ~3;
    const done = factorDefinite<T>(m, half, a, ld, d, tiny, work);
    if (done < half) return done;
    const rest = entry<T>(a, ld, half, half);
    subtractSquare<T>(m - half, k - half, half, at<T>(a, half), ld, d, rest, ld, true);
    return half + factorDefinite<T>(m - half, k - half, rest, ld, at<T>(d, 2 * half), tiny, work);
  }
  for (let j = 0; j < k; j++) {
    const column = entry<T>(a, ld, j, j);
    for (let p = 0; p < j; p++)
      put<T>(work, p, times<T>(get<T>(d, 2 * p), conjugated<T>(load<T>(entry<T>(a, ld, j, p)), true)));
    subtractColumns<T>(m - j, j, at<T>(a, j), ld, work, column);
    const pivot = real<T>(load<T>(column));
    put<T>(d, 2 * j, compose<T>(pivot, 0));
    put<T>(d, 2 * j + 1, compose<T>(0, 0));
    if (!(pivot > tiny)) return j;
    setMultiple<T>(m - j, compose<T>(1 / pivot, 0), column, column);
  }
  return k;
}

/** Exchanges rows and columns i < j of the panel. */
function swapBoth<T>(m: i32, a: usize, ld: i32, i: i32, j: i32, indices: usize, hermitian: bool): void {
  if (i === j) return;
  exchange<i32>(integerAddress(indices, i), integerAddress(indices, j));
  for (let p = 0; p < i; p++) exchange<T>(entry<T>(a, ld, i, p), entry<T>(a, ld, j, p));
  exchange<T>(entry<T>(a, ld, i, i), entry<T>(a, ld, j, j));
  for (let p = i + 1; p <= j; p++) {
    const below = entry<T>(a, ld, p, i);
    const beside = p < j ? entry<T>(a, ld, j, p) : below;
    const kept = conjugated<T>(load<T>(below), hermitian);
    store<T>(below, conjugated<T>(load<T>(beside), hermitian));
    store<T>(beside, kept);
  }
  for (let p = j + 1; p < m; p++) exchange<T>(entry<T>(a, ld, p, i), entry<T>(a, ld, p, j));
}

/** Rows [done, m) of column j, with the steps [first, done) applied. */
function currentColumn<T>(
  m: i32,
  a: usize,
  ld: i32,
  d: usize,
  first: i32,
  done: i32,
  j: i32,
  w: usize,
  factors: usize,
  hermitian: bool,
): void {
  for (let i = done; i < j; i++) put<T>(w, i, conjugated<T>(load<T>(entry<T>(a, ld, j, i)), hermitian));
  memory.copy(at<T>(w, j), entry<T>(a, ld, j, j), usize(m - j) * sizeof<T>());
  for (let p = first; p < done; p++) {
    const own = conjugated<T>(load<T>(entry<T>(a, ld, j, p)), hermitian);
    put<T>(factors, p - first, times<T>(get<T>(d, 2 * p), own));
    if (p === first) continue;
    const link = get<T>(d, 2 * p - 1);
    addTo<T>(factors, p - first, times<T>(link, conjugated<T>(load<T>(entry<T>(a, ld, j, p - 1)), hermitian)));
    addTo<T>(factors, p - first - 1, times<T>(conjugated<T>(link, hermitian), own));
  }
  subtractColumns<T>(m - done, done - first, entry<T>(a, ld, done, first), ld, factors, at<T>(w, done));
  if (hermitian) put<T>(w, j, compose<T>(real<T>(get<T>(w, j)), 0));
}

/** The largest size in w[from .. to), leaving out the indices one <= other. */
function largestBesides<T>(w: usize, from: i32, to: i32, one: i32, other: i32): f64 {
  return max(max(largestSize<T>(w, from, one), largestSize<T>(w, one + 1, other)), largestSize<T>(w, other + 1, to));
}

/** 1 to pivot on j, 2 on r, 3 on both, or 0 for none. u and v are the columns j and r, from row j on. */
function choosePivot<T>(
  m: i32,
  k: i32,
  j: i32,
  r: i32,
  u: usize,
  v: usize,
  threshold: f64,
  tiny: f64,
  hermitian: bool,
): i32 {
  const own = size<T>(get<T>(u, j));
  const link = size<T>(get<T>(u, r));
  const other = size<T>(get<T>(v, r));
  const rival = largestBesides<T>(v, j, m, r, r);
  if (m === k) {
    if (own > tiny && own * (rival / link) >= ALPHA * link) return 1;
    if (other > tiny && other >= ALPHA * rival) return 2;
    return link > tiny ? 3 : 0;
  }
  if (other > tiny && other >= threshold * rival) return 2;
  // Duff and Reid's test, ACM TOMS 9 (1983): the inverse of the block must not magnify its columns too much.
  const product = times<T>(get<T>(u, j), get<T>(v, r));
  const determinant = size<T>(minus<T>(product, times<T>(get<T>(u, r), conjugated<T>(get<T>(u, r), hermitian))));
  const left = largestBesides<T>(u, j, m, j, r);
  const right = largestBesides<T>(v, j, m, j, r);
  const growth = max(other * left + link * right, link * left + own * right);
  const sound = link > tiny && determinant > tiny * link && determinant >= 0.25 * max(size<T>(product), link * link);
  return sound && threshold * growth <= determinant ? 3 : 0;
}

function pivotOnTwo<T>(m: i32, a: usize, ld: i32, d: usize, j: i32, u: usize, v: usize, hermitian: bool): void {
  const unit = 1 / size<T>(get<T>(u, j + 1));
  const first = scaled<T>(get<T>(u, j), unit);
  const link = scaled<T>(get<T>(u, j + 1), unit);
  const second = scaled<T>(get<T>(v, j + 1), unit);
  const mirror = conjugated<T>(link, hermitian);
  const factor = scaled<T>(inverse<T>(minus<T>(times<T>(first, second), times<T>(link, mirror))), unit);
  const count = m - j - 2;
  const left = entry<T>(a, ld, j + 2, j);
  const right = entry<T>(a, ld, j + 2, j + 1);
  setMultiple<T>(count, times<T>(factor, second), at<T>(u, j + 2), left);
  addMultiple<T>(count, negated<T>(times<T>(factor, link)), at<T>(v, j + 2), left);
  setMultiple<T>(count, times<T>(factor, first), at<T>(v, j + 2), right);
  addMultiple<T>(count, negated<T>(times<T>(factor, mirror)), at<T>(u, j + 2), right);
  store<T>(entry<T>(a, ld, j + 1, j), compose<T>(0, 0));
  put<T>(d, 2 * j, get<T>(u, j));
  put<T>(d, 2 * j + 1, get<T>(u, j + 1));
  put<T>(d, 2 * j + 2, get<T>(v, j + 1));
  put<T>(d, 2 * j + 3, compose<T>(0, 0));
}

/**
 * With pivots of order 1 and 2 from the first k rows: by Bunch and Kaufman's rule if those are all the rows, and else
 * by `threshold`. Columns that give no pivot above `tiny` are left at the end, up to date. `indices` is permuted with
 * the rows. `work` holds 2 m + 64 entries. Returns the number of columns eliminated.
 */
export function factorIndefinite<T>(
  m: i32,
  k: i32,
  a: usize,
  ld: i32,
  d: usize,
  indices: usize,
  threshold: f64,
  tiny: f64,
  hermitian: bool,
  work: usize,
): i32 {
  const u = work;
  const v = at<T>(u, m);
  const factors = at<T>(v, m);
  let done = 0;
  let candidates = k;
  for (let before = 0; done < candidates; ) {
    const first = done;
    while (done < min(candidates, first + BLOCK)) {
      const j = done;
      currentColumn<T>(m, a, ld, d, first, done, j, u, factors, hermitian);
      const own = size<T>(get<T>(u, j));
      let choice = own > tiny && own >= (m === k ? ALPHA : threshold) * largestSize<T>(u, j + 1, m) ? 1 : 0;
      let r = j;
      if (choice === 0 && j + 1 < k) {
        r = largestIndex<T>(u, j + 1, k);
        currentColumn<T>(m, a, ld, d, first, done, r, v, factors, hermitian);
        choice = choosePivot<T>(m, k, j, r, u, v, threshold, tiny, hermitian);
      }
      if (choice === 0) {
        swapBoth<T>(m, a, ld, j, --candidates, indices, hermitian);
        continue;
      }
      if (choice > 1) {
        const place = j + choice - 2;
        swapBoth<T>(m, a, ld, place, r, indices, hermitian);
        exchange<T>(at<T>(u, place), at<T>(u, r));
        exchange<T>(at<T>(v, place), at<T>(v, r));
      }
      if (choice === 3) pivotOnTwo<T>(m, a, ld, d, j, u, v, hermitian);
      else {
        const w = at<T>(choice === 1 ? u : v, j);
        put<T>(d, 2 * j, load<T>(w));
        put<T>(d, 2 * j + 1, compose<T>(0, 0));
        setMultiple<T>(m - j, inverse<T>(load<T>(w)), w, entry<T>(a, ld, j, j));
      }
      done += choice === 3 ? 2 : 1;
    }
    subtractSquare<T>(
      m - done,
      k - done,
      done - first,
      entry<T>(a, ld, done, first),
      ld,
      at<T>(d, 2 * first),
      entry<T>(a, ld, done, done),
      ld,
      hermitian,
    );
    if (done >= candidates && done > before) {
      before = done;
      candidates = k;
    }
  }
  return done;
}

/** x = D⁻¹ x, for a D that is stored as S. */
export function divideByPivots<T, S>(count: i32, d: usize, x: usize, hermitian: bool): void {
  for (let p = 0; p < count; p++) {
    const unit = 1 / size<T>(get<S>(d, 2 * p + 1) as T);
    if (unit === Infinity) {
      put<T>(x, p, times<T>(get<T>(x, p), inverse<T>(get<S>(d, 2 * p) as T)));
      continue;
    }
    const first = scaled<T>(get<S>(d, 2 * p) as T, unit);
    const link = scaled<T>(get<S>(d, 2 * p + 1) as T, unit);
    const second = scaled<T>(get<S>(d, 2 * p + 2) as T, unit);
    const mirror = conjugated<T>(link, hermitian);
    const factor = scaled<T>(inverse<T>(minus<T>(times<T>(first, second), times<T>(link, mirror))), unit);
    const top = get<T>(x, p);
    const bottom = get<T>(x, p + 1);
    put<T>(x, p, times<T>(factor, minus<T>(times<T>(second, top), times<T>(mirror, bottom))));
    put<T>(x, ++p, times<T>(factor, minus<T>(times<T>(first, bottom), times<T>(link, top))));
  }
}

/** With `indices` null, the matrix is taken to be definite. `work` holds 2 n + 64 entries. */
export function factorDenseLdl(
  complex: bool,
  n: i32,
  a: usize,
  ld: i32,
  d: usize,
  indices: usize,
  hermitian: bool,
  work: usize,
): i32 {
  if (!indices)
    return complex ? factorDefinite<v128>(n, n, a, ld, d, 0, work) : factorDefinite<f64>(n, n, a, ld, d, 0, work);
  if (complex) return factorIndefinite<v128>(n, n, a, ld, d, indices, 0, 0, hermitian, work);
  return factorIndefinite<f64>(n, n, a, ld, d, indices, 0, 0, hermitian, work);
}

export function solveDensePivots(complex: bool, n: i32, d: usize, x: usize, hermitian: bool): void {
  if (complex) divideByPivots<v128, v128>(n, d, x, hermitian);
  else divideByPivots<f64, f64>(n, d, x, hermitian);
}
