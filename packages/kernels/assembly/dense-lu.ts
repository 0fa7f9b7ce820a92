// P A = L U in blocks of columns. Within a block, each column is brought up to date only when its turn comes, so one
// that has no good pivot can still be put off, as the fronts of a sparse factorisation need.
import { integer, integerAddress, setInteger } from "./access";
import { multiply } from "./dense-product";
import { solveTriangle, UNIT } from "./dense-triangle";
import { blas } from "./host";
import {
  addMultiple,
  at,
  entry,
  exchange,
  get,
  inverse,
  largestIndex,
  largestSize,
  negated,
  put,
  setMultiple,
  size,
  subtractColumns,
  times,
} from "./scalar";

const BLOCK = 64;
/** The work within a block is ours, so with the BLAS narrower blocks pay, for as long as the matrix fits the cache. */
const BLAS_BLOCK = 24;
const CACHED_COLUMNS = 512;

function swapColumns<T>(m: i32, a: usize, ld: i32, one: i32, other: i32): void {
  for (let i = 0; i < m; i++) exchange<T>(entry<T>(a, ld, i, one), entry<T>(a, ld, i, other));
}

/** Makes the row exchanges [from, to) in the columns [left, right). */
export function swapRows<T>(a: usize, ld: i32, left: i32, right: i32, from: i32, to: i32, swaps: usize): void {
  for (let j = left; j < right; j++) {
    const column = entry<T>(a, ld, 0, j);
    for (let i = from; i < to; i++) exchange<T>(at<T>(column, i), at<T>(column, integer(swaps, i)));
  }
}

/**
 * Eliminates in an m × n matrix, with pivots from its first `eligible` rows. Step i exchanged rows i and swaps[i].
 * With `columns` null, a column of zeros is passed over. Otherwise a column whose best pivot is below `threshold`
 * times its largest entry, or below `tiny`, goes to the end, and its index in `columns` with it. `work` holds m
 * entries. Returns the number of steps.
 */
export function factorLu<T>(
  m: i32,
  n: i32,
  eligible: i32,
  a: usize,
  ld: i32,
  swaps: usize,
  columns: usize,
  threshold: f64,
  tiny: f64,
  work: usize,
): i32 {
  const block = blas && n <= CACHED_COLUMNS ? BLAS_BLOCK : BLOCK;
  let done = 0;
  let candidates = n;
  // Columns that were put off are tried again for as long as a round finds any pivot.
  for (let before = 0; done < min(eligible, candidates); ) {
    const first = done;
    while (done < min(min(eligible, candidates), first + block)) {
      const column = entry<T>(a, ld, 0, done);
      const w = columns ? work : column;
      if (columns) memory.copy(at<T>(w, first), at<T>(column, first), usize(m - first) * sizeof<T>());
      swapRows<T>(w, ld, 0, 1, first, done, swaps);
      solveTriangle<T>(done - first, 1, entry<T>(a, ld, first, first), ld, at<T>(w, first), ld, UNIT);
      subtractColumns<T>(m - done, done - first, entry<T>(a, ld, done, first), ld, at<T>(w, first), at<T>(w, done));
      const pivot = largestIndex<T>(w, done, eligible);
      const best = size<T>(get<T>(w, pivot));
      if (columns) {
        if (!(best > tiny && best >= threshold * largestSize<T>(w, eligible, m))) {
          swapColumns<T>(m, a, ld, done, --candidates);
          exchange<i32>(integerAddress(columns, done), integerAddress(columns, candidates));
          continue;
        }
        memory.copy(at<T>(column, first), at<T>(w, first), usize(m - first) * sizeof<T>());
      }
      setInteger(swaps, done, pivot);
      swapRows<T>(a, ld, first, done + 1, done, done + 1, swaps);
      const below = at<T>(column, done + 1);
      if (best > 0) setMultiple<T>(m - done - 1, inverse<T>(get<T>(column, done)), below, below);
      done++;
    }
    swapRows<T>(a, ld, 0, first, first, done, swaps);
    swapRows<T>(a, ld, done, n, first, done, swaps);
    const right = entry<T>(a, ld, first, done);
    solveTriangle<T>(done - first, n - done, entry<T>(a, ld, first, first), ld, right, ld, UNIT);
    multiply<T>(
      m - done,
      n - done,
      done - first,
      -1,
      entry<T>(a, ld, done, first),
      1,
      ld,
      right,
      1,
      ld,
      entry<T>(a, ld, done, done),
      ld,
      0,
    );
    if (done === candidates && done > before) {
      before = done;
      candidates = n;
    }
  }
  return done;
}

export function factorDenseLu(complex: bool, m: i32, n: i32, a: usize, ld: i32, swaps: usize): void {
  if (complex) factorLu<v128>(m, n, m, a, ld, swaps, 0, 0, 0, 0);
  else factorLu<f64>(m, n, m, a, ld, swaps, 0, 0, 0, 0);
}

function rankOf<T>(m: i32, n: i32, a: usize, tolerance: f64): i32 {
  for (let k = 0; k < min(m, n); k++) {
    let column = k;
    let best: f64 = 0;
    for (let j = k; j < n; j++) {
      const largest = largestSize<T>(entry<T>(a, m, 0, j), k, m);
      if (largest > best) column = j;
      best = max(best, largest);
    }
    if (!(best > tolerance)) return k;
    swapColumns<T>(m, a, m, k, column);
    const pivots = entry<T>(a, m, 0, k);
    const row = largestIndex<T>(pivots, k, m);
    const factor = negated<T>(inverse<T>(get<T>(pivots, row)));
    put<T>(pivots, row, get<T>(pivots, k));
    for (let j = k + 1; j < n; j++) {
      const other = entry<T>(a, m, 0, j);
      exchange<T>(at<T>(other, k), at<T>(other, row));
      addMultiple<T>(m - k - 1, times<T>(factor, get<T>(other, k)), at<T>(pivots, k + 1), at<T>(other, k + 1));
    }
  }
  return min(m, n);
}

/** The number of pivots above `tolerance` in an elimination with complete pivoting, which destroys the matrix. */
export function findRank(complex: bool, m: i32, n: i32, a: usize, tolerance: f64): i32 {
  return complex ? rankOf<v128>(m, n, a, tolerance) : rankOf<f64>(m, n, a, tolerance);
}
