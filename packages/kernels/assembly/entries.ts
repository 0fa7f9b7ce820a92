// Picks entries out of compressed lines, whose indices rise.
import { float, integer, setFloat } from "./access";

/** Writes the diagonal entry of each of the lines [from, to), or 0 if it has none. */
export function copyDiagonal(
  from: i32,
  to: i32,
  values: usize,
  start: usize,
  end: usize,
  indices: usize,
  diagonal: usize,
): void {
  for (let line = from; line < to; line++) {
    let low = integer(start, line);
    let high = integer(end, line) - 1;
    if (low <= high && integer(indices, high) === line) low = high;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (integer(indices, middle) < line) low = middle + 1;
      else high = middle;
    }
    setFloat(diagonal, line, low === high && integer(indices, low) === line ? float(values, low) : 0);
  }
}

/** Writes a byte for each of the lines [from, to), which is not 0 if the line or any of its indices is marked. */
export function markLines(
  from: i32,
  to: i32,
  start: usize,
  end: usize,
  indices: usize,
  marked: usize,
  touched: usize,
): void {
  for (let line = from; line < to; line++) {
    let any = load<u8>(marked + usize(line));
    for (let p = integer(start, line), tail = integer(end, line); p < tail; p++)
      any |= load<u8>(marked + usize(integer(indices, p)));
    store<u8>(touched + usize(line), any);
  }
}
