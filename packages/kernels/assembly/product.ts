// Products of a matrix and a vector, for any storage that is made of lines (rows or columns). Line l holds
// values[start[l] .. end[l]). Its indices are listed in `indices` or, where that is null, run on from first[l].
import { addFloat, float, floatAddress, integer } from "./access";
import { denseAxpy, denseDot, sparseAxpy, sparseDot } from "./inner-loops";

/**
 * With `gather`, y[l] += alpha (line l · x). With `scatter`, y += alpha x[l] (line l). With both, the lines are the
 * lower triangle of a symmetric matrix, and the diagonal counts once.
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
  alpha: f64,
  x: usize,
  y: usize,
): void {
  for (let line = from; line < to; line++) {
    const head = integer(start, line);
    let tail = integer(end, line);
    if (head === tail) continue;
    if (indices) {
      if (gather) addFloat(y, line, alpha * sparseDot(head, tail, values, indices, x));
      if (!scatter) continue;
      if (gather && integer(indices, tail - 1) === line) tail--;
      sparseAxpy(head, tail, alpha * float(x, line), values, indices, y);
    } else {
      const entries = floatAddress(values, head);
      const index = integer(first, line);
      if (gather) addFloat(y, line, alpha * denseDot(tail - head, entries, floatAddress(x, index)));
      if (scatter) denseAxpy(tail - head - i32(gather), alpha * float(x, line), entries, floatAddress(y, index));
    }
  }
}

/** As multiplyLines, with the absolute values of the matrix's entries. */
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
  alpha: f64,
  x: usize,
  y: usize,
): void {
  for (let line = from; line < to; line++) {
    const head = integer(start, line);
    const tail = integer(end, line);
    const shift = indices ? 0 : integer(first, line) - head;
    const factor = scatter ? alpha * float(x, line) : 0;
    let sum: f64 = 0;
    for (let p = head; p < tail; p++) {
      const index = indices ? integer(indices, p) : p + shift;
      const size = abs(float(values, p));
      if (gather) sum += size * float(x, index);
      if (scatter && !(gather && index === line)) addFloat(y, index, size * factor);
    }
    if (gather) addFloat(y, line, alpha * sum);
  }
}
