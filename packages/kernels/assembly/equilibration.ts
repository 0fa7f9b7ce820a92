import { float, integer, setFloat } from "./access";
import { get, size } from "./scalar";

/** The larger of two numbers, without a branch. A second one that is NaN is passed over. */
// @inline
function larger(kept: f64, other: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(kept), f64x2.splat(other)), 0);
}

/** Raises the largest scaled entry of each line, and of each index along the lines. */
export function raiseLargest(
  from: i32,
  to: i32,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  indices: usize,
  complex: bool,
  lineFactors: usize,
  indexFactors: usize,
  lineLargest: usize,
  indexLargest: usize,
): void {
  for (let line = from; line < to; line++) {
    const head = integer(start, line);
    const tail = integer(end, line);
    const shift = first ? integer(first, line) - head : 0;
    const factor = float(lineFactors, line);
    let most: f64 = 0;
    for (let p = head; p < tail; p++) {
      const index = first ? p + shift : integer(indices, p);
      const entry =
        (complex ? size<v128>(get<v128>(values, p)) : abs(float(values, p))) * factor * float(indexFactors, index);
      most = larger(most, entry);
      setFloat(indexLargest, index, larger(float(indexLargest, index), entry));
    }
    setFloat(lineLargest, line, larger(float(lineLargest, line), most));
  }
}
