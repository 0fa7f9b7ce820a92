// Products and triangular solves for any storage that is made of lines (rows or columns). Line l holds
// values[start[l] .. end[l]). Its indices run on from first[l] or, where `first` is null, are listed in `indices`.
import { addFloat, float, integer } from "./access";
import { sparseAxpy, sparseDot } from "./inner-loops";
import {
  addMultiple,
  addTo,
  at,
  compose,
  conjugated,
  get,
  inverse,
  minus,
  negated,
  plus,
  put,
  squared,
  sumProducts,
  times,
} from "./scalar";

/** The sum over values[head .. tail) times x. Without a list, the index of a value is its place + `shift`. */
// @inline
function lineDot<T>(
  head: i32,
  tail: i32,
  values: usize,
  listed: bool,
  indices: usize,
  shift: i32,
  x: usize,
  conjugate: bool,
): T {
  if (!listed) return sumProducts<T>(tail - head, at<T>(values, head), at<T>(x, head + shift), conjugate);
  if (isVector<T>()) {
    let sum = compose<T>(0, 0);
    for (let p = head; p < tail; p++)
      sum = plus<T>(sum, times<T>(conjugated<T>(get<T>(values, p), conjugate), get<T>(x, integer(indices, p))));
    return sum;
  } else return sparseDot(head, tail, values, indices, x) as T;
}

// @inline
function lineAxpy<T>(
  head: i32,
  tail: i32,
  alpha: T,
  values: usize,
  listed: bool,
  indices: usize,
  shift: i32,
  y: usize,
  conjugate: bool,
): void {
  if (!listed) addMultiple<T>(tail - head, alpha, at<T>(values, head), at<T>(y, head + shift), conjugate);
  else if (isVector<T>()) {
    for (let p = head; p < tail; p++)
      addTo<T>(y, integer(indices, p), times<T>(alpha, conjugated<T>(get<T>(values, p), conjugate)));
  } else sparseAxpy(head, tail, alpha as f64, values, indices, y);
}

function multiplyAll<T>(
  from: i32,
  to: i32,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  indices: usize,
  gather: bool,
  scatter: bool,
  conjugate: bool,
  alpha: T,
  x: usize,
  y: usize,
): void {
  const listed = first === 0;
  for (let line = from; line < to; line++) {
    let head = integer(start, line);
    let tail = integer(end, line);
    if (head === tail) continue;
    const shift = listed ? 0 : integer(first, line) - head;
    if (gather)
      addTo<T>(y, line, times<T>(alpha, lineDot<T>(head, tail, values, listed, indices, shift, x, conjugate)));
    if (!scatter) continue;
    if (gather) {
      if ((listed ? integer(indices, tail - 1) : tail - 1 + shift) === line) tail--;
      else if ((listed ? integer(indices, head) : head + shift) === line) head++;
    }
    lineAxpy<T>(head, tail, times<T>(alpha, get<T>(x, line)), values, listed, indices, shift, y, conjugate);
  }
}

/**
 * With `gather`, y[l] += alpha (line l · x). With `scatter`, y += alpha x[l] (line l). With both, the lines are one
 * triangle of a symmetric matrix, and the diagonal counts once.
 */
export function multiplyLines(
  from: i32,
  to: i32,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  indices: usize,
  gather: bool,
  scatter: bool,
  complex: bool,
  conjugate: bool,
  alpha: f64,
  alphaImaginary: f64,
  x: usize,
  y: usize,
): void {
  if (complex)
    multiplyAll<v128>(
      from,
      to,
      values,
      start,
      end,
      first,
      indices,
      gather,
      scatter,
      conjugate,
      f64x2(alpha, alphaImaginary),
      x,
      y,
    );
  else multiplyAll<f64>(from, to, values, start, end, first, indices, gather, scatter, false, alpha, x, y);
}

/** As multiplyLines, with the moduli of the entries and real vectors. A null x is ones. `offDiagonal` leaves the diagonal out. */
export function multiplyLinesAbsolute(
  from: i32,
  to: i32,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  indices: usize,
  gather: bool,
  scatter: bool,
  complex: bool,
  offDiagonal: bool,
  x: usize,
  y: usize,
): void {
  for (let line = from; line < to; line++) {
    const head = integer(start, line);
    const tail = integer(end, line);
    const shift = first ? integer(first, line) - head : 0;
    const factor = scatter && x ? float(x, line) : 1;
    let sum: f64 = 0;
    for (let p = head; p < tail; p++) {
      const index = first ? p + shift : integer(indices, p);
      if (offDiagonal && index === line) continue;
      const size = complex ? sqrt(squared<v128>(get<v128>(values, p))) : abs(float(values, p));
      if (gather) sum += x ? size * float(x, index) : size;
      if (scatter && !(gather && index === line)) addFloat(y, index, size * factor);
    }
    if (gather) addFloat(y, line, sum);
  }
}

function solveAll<T>(
  from: i32,
  to: i32,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  indices: usize,
  gather: bool,
  backward: bool,
  conjugate: bool,
  unit: bool,
  x: usize,
): void {
  const listed = first === 0;
  for (let step = from; step < to; step++) {
    const line = backward ? from + to - 1 - step : step;
    let head = integer(start, line);
    let tail = integer(end, line);
    const shift = listed ? 0 : integer(first, line) - head;
    let diagonal = 0;
    if (!unit) diagonal = gather === backward ? head++ : --tail;
    let value = get<T>(x, line);
    if (gather) value = minus<T>(value, lineDot<T>(head, tail, values, listed, indices, shift, x, conjugate));
    if (!unit) value = times<T>(value, inverse<T>(conjugated<T>(get<T>(values, diagonal), conjugate)));
    put<T>(x, line, value);
    if (!gather) lineAxpy<T>(head, tail, negated<T>(value), values, listed, indices, shift, x, conjugate);
  }
}

/** Substitutes through a triangle whose lines are its rows if `gather`. Unless it is `unit`, each holds its diagonal. */
export function solveLines(
  from: i32,
  to: i32,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  indices: usize,
  gather: bool,
  backward: bool,
  complex: bool,
  conjugate: bool,
  unit: bool,
  x: usize,
): void {
  if (complex) solveAll<v128>(from, to, values, start, end, first, indices, gather, backward, conjugate, unit, x);
  else solveAll<f64>(from, to, values, start, end, first, indices, gather, backward, false, unit, x);
}

/**
 * A scattering `multiplyLines` of real lines, for the parts [from, to). Each is five integers of `parts`: its first
 * line and its end, the first index that it touches and their end, and a vector of its own to add to, or null for y.
 * With `absolute`, it is `multiplyLinesAbsolute`.
 */
export function multiplyParts(
  from: i32,
  to: i32,
  parts: usize,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  indices: usize,
  gather: bool,
  absolute: bool,
  offDiagonal: bool,
  alpha: f64,
  x: usize,
  y: usize,
): void {
  for (let part = 5 * from; part < 5 * to; part += 5) {
    const own = usize(integer(parts, part + 4));
    const low = integer(parts, part + 2);
    if (own) memory.fill(own, 0, usize(integer(parts, part + 3) - low) << 3);
    const last = integer(parts, part + 1);
    const target = own ? at<f64>(own, -low) : y;
    for (let line = integer(parts, part); line < last; line += 4096) {
      const stop = min(last, line + 4096);
      if (absolute)
        multiplyLinesAbsolute(
          line,
          stop,
          values,
          start,
          end,
          first,
          indices,
          gather,
          true,
          false,
          offDiagonal,
          x,
          target,
        );
      else
        multiplyLines(line, stop, values, start, end, first, indices, gather, true, false, false, alpha, 0, x, target);
    }
  }
}
