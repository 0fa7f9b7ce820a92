// Incomplete factorisations A ≈ L D U with unit triangles, row by row: Saad, Iterative Methods for Sparse Linear
// Systems (2003), chapter 10. A row of the result holds L, then the pivot, then D U, with rising columns.
import { float, floatAddress, integer, integerAddress, setFloat, setInteger } from "./access";
import { addTo, compose, get, inverse, negated, put, size, times } from "./scalar";

/** A pivot counts as zero if it is this small beside the terms that were summed to make it. */
export const LOST: f64 = 1e-14;

function eliminateInPattern<T>(
  from: i32,
  to: i32,
  start: usize,
  columns: usize,
  values: usize,
  diagonal: usize,
  places: usize,
): i32 {
  for (let i = from; i < to; i++) {
    const own = integer(diagonal, i);
    for (let p = integer(start, i); p < integer(start, i + 1); p++) setInteger(places, integer(columns, p), p + 1);
    const scale = size<T>(get<T>(values, own));
    for (let p = integer(start, i); p < own; p++) {
      const k = integer(columns, p);
      const factor = times<T>(get<T>(values, p), inverse<T>(get<T>(values, integer(diagonal, k))));
      put<T>(values, p, factor);
      for (let q = integer(diagonal, k) + 1; q < integer(start, k + 1); q++) {
        const place = integer(places, integer(columns, q));
        if (place > 0) addTo<T>(values, place - 1, negated<T>(times<T>(factor, get<T>(values, q))));
      }
    }
    for (let p = integer(start, i); p < integer(start, i + 1); p++) setInteger(places, integer(columns, p), 0);
    if (!(size<T>(get<T>(values, own)) > LOST * scale)) return i;
  }
  return -1;
}

/** Within a pattern that holds the diagonal. `places` is n zeros. Returns -1, or the row of a zero pivot. */
export function factorInPattern(
  from: i32,
  to: i32,
  complex: bool,
  start: usize,
  columns: usize,
  values: usize,
  diagonal: usize,
  places: usize,
): i32 {
  if (complex) return eliminateInPattern<v128>(from, to, start, columns, values, diagonal, places);
  return eliminateInPattern<f64>(from, to, start, columns, values, diagonal, places);
}

/** Moves the `kept` heaviest of some indices to the front, in rising order. Returns how many those are. */
function keepHeaviest(list: usize, count: i32, kept: i32, weights: usize): i32 {
  let low = 0;
  let high = count - 1;
  while (kept < count && low < high) {
    const pivot = float(weights, integer(list, (low + high) >> 1));
    let i = low;
    let j = high;
    while (i <= j) {
      while (float(weights, integer(list, i)) > pivot) i++;
      while (float(weights, integer(list, j)) < pivot) j--;
      if (i > j) break;
      const moved = integer(list, i);
      setInteger(list, i++, integer(list, j));
      setInteger(list, j--, moved);
    }
    if (j < kept) low = i;
    if (kept < i) high = j;
  }
  for (let next = 1; next < min(kept, count); next++) {
    const index = integer(list, next);
    let k = next;
    for (; k > 0 && integer(list, k - 1) > index; k--) setInteger(list, k, integer(list, k - 1));
    setInteger(list, k, index);
  }
  return min(kept, count);
}

function eliminateWithDropping<T>(
  from: i32,
  to: i32,
  n: i32,
  given: usize,
  givenColumns: usize,
  givenValues: usize,
  start: usize,
  columns: usize,
  values: usize,
  diagonal: usize,
  tolerance: f64,
  fill: i32,
  work: usize,
): i32 {
  const row = work;
  const weights = floatAddress(work, 2 * n);
  const seen = floatAddress(weights, n);
  const left = integerAddress(seen, n);
  const right = integerAddress(left, n);
  for (let i = from; i < to; i++) {
    let lefts = 0;
    let rights = 0;
    let scale: f64 = 0;
    put<T>(row, i, compose<T>(0, 0));
    setInteger(seen, i, i + 1);
    for (let p = integer(given, i); p < integer(given, i + 1); p++) {
      const j = integer(givenColumns, p);
      put<T>(row, j, get<T>(givenValues, p));
      setInteger(seen, j, i + 1);
      if (j < i) setInteger(left, lefts++, j);
      if (j > i) setInteger(right, rights++, j);
      if (j !== i) scale += size<T>(get<T>(givenValues, p));
    }
    const least = (tolerance * scale) / f64(max(1, lefts + rights));
    const mostLeft = lefts + fill;
    const mostRight = rights + fill;
    let kept = 0;
    for (let next = 0; next < lefts; next++) {
      let lowest = next;
      for (let q = next + 1; q < lefts; q++) if (integer(left, q) < integer(left, lowest)) lowest = q;
      const k = integer(left, lowest);
      setInteger(left, lowest, integer(left, next));
      setFloat(weights, k, size<T>(get<T>(row, k)));
      if (!(float(weights, k) > least)) continue;
      const factor = times<T>(get<T>(row, k), inverse<T>(get<T>(values, integer(diagonal, k))));
      put<T>(row, k, factor);
      setInteger(left, kept++, k);
      for (let q = integer(diagonal, k) + 1; q < integer(start, k + 1); q++) {
        const j = integer(columns, q);
        if (integer(seen, j) !== i + 1) {
          setInteger(seen, j, i + 1);
          put<T>(row, j, compose<T>(0, 0));
          if (j < i) setInteger(left, lefts++, j);
          else setInteger(right, rights++, j);
        }
        addTo<T>(row, j, negated<T>(times<T>(factor, get<T>(values, q))));
      }
    }
    if (!(size<T>(get<T>(row, i)) > LOST * scale)) return i;
    lefts = keepHeaviest(left, kept, mostLeft, weights);
    kept = 0;
    for (let q = 0; q < rights; q++) {
      const j = integer(right, q);
      setFloat(weights, j, size<T>(get<T>(row, j)));
      if (float(weights, j) > least) setInteger(right, kept++, j);
    }
    rights = keepHeaviest(right, kept, mostRight, weights);
    const head = integer(start, i);
    for (let q = 0; q <= lefts + rights; q++) {
      const j = q < lefts ? integer(left, q) : q === lefts ? i : integer(right, q - lefts - 1);
      setInteger(columns, head + q, j);
      put<T>(values, head + q, get<T>(row, j));
    }
    setInteger(diagonal, i, head + lefts);
    setInteger(start, i + 1, head + lefts + rights + 1);
  }
  return -1;
}

/**
 * ILUT. It drops what is below `tolerance` times the mean entry beside the row's diagonal, and keeps at most `fill`
 * more entries on each side than the row had. `work` is 36 n zero bytes. Returns -1, or the row of a zero pivot.
 */
export function factorWithDropping(
  from: i32,
  to: i32,
  complex: bool,
  n: i32,
  given: usize,
  givenColumns: usize,
  givenValues: usize,
  start: usize,
  columns: usize,
  values: usize,
  diagonal: usize,
  tolerance: f64,
  fill: i32,
  work: usize,
): i32 {
  if (complex)
    return eliminateWithDropping<v128>(
      from,
      to,
      n,
      given,
      givenColumns,
      givenValues,
      start,
      columns,
      values,
      diagonal,
      tolerance,
      fill,
      work,
    );
  return eliminateWithDropping<f64>(
    from,
    to,
    n,
    given,
    givenColumns,
    givenValues,
    start,
    columns,
    values,
    diagonal,
    tolerance,
    fill,
    work,
  );
}
