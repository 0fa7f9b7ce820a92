// Gauss–Seidel on a matrix L + D + U of blocks of order 1, 2 or 3 in single precision, where U has the pattern of Lᵀ. Each
// block of U is stored transposed, in the place of its mirror image, so one pass over the rows gathers with L and scatters
// with U. For a symmetric matrix the two arrays are one. Vectors are doubles.
import { addFloat, float, floatAddress, integer, setFloat, sumLanes } from "./access";
import { single } from "./blocks";

/** Two numbers of a row of a block. */
// @inline
function pairAt(block: usize, first: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(block + usize(4 * first)));
}

/** Writes given - L x, for row i, to `sums`. */
// @inline
function gather(b: i32, head: i32, tail: i32, columns: usize, lower: usize, x: usize, sums: usize): void {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let last0: f64 = 0;
  let last1: f64 = 0;
  let last2: f64 = 0;
  for (let p = head; p < tail; p++) {
    const block = lower + usize(p) * usize(4 * b * b);
    const other = floatAddress(x, integer(columns, p) * b);
    if (b > 1) {
      const pair = v128.load(other);
      first = f64x2.add(first, f64x2.mul(pairAt(block, 0), pair));
      second = f64x2.add(second, f64x2.mul(pairAt(block, b), pair));
      if (b > 2) third = f64x2.add(third, f64x2.mul(pairAt(block, 6), pair));
    }
    if (b === 2) continue;
    const odd = float(other, b - 1);
    last0 += single(block, b - 1) * odd;
    if (b > 2) last1 += single(block, 5) * odd;
    if (b > 2) last2 += single(block, 8) * odd;
  }
  addFloat(sums, 0, -sumLanes(first) - last0);
  if (b > 1) addFloat(sums, 1, -sumLanes(second) - last1);
  if (b > 2) addFloat(sums, 2, -sumLanes(third) - last2);
}

/** Takes a column of U times the values `own` off `rest`. */
// @inline
function scatter(b: i32, head: i32, tail: i32, columns: usize, upper: usize, own: usize, rest: usize): void {
  const x0 = float(own, 0);
  const x1 = b > 1 ? float(own, 1) : 0;
  const x2 = b > 2 ? float(own, 2) : 0;
  const both0 = f64x2.splat(x0);
  const both1 = f64x2.splat(x1);
  const both2 = f64x2.splat(x2);
  for (let p = head; p < tail; p++) {
    const block = upper + usize(p) * usize(4 * b * b);
    const other = floatAddress(rest, integer(columns, p) * b);
    if (b > 1) {
      let sum = f64x2.add(f64x2.mul(pairAt(block, 0), both0), f64x2.mul(pairAt(block, b), both1));
      if (b > 2) sum = f64x2.add(sum, f64x2.mul(pairAt(block, 6), both2));
      v128.store(other, f64x2.sub(v128.load(other), sum));
    }
    if (b === 1) addFloat(other, 0, -single(block, 0) * x0);
    if (b === 3) addFloat(other, 2, -(single(block, 2) * x0 + single(block, 5) * x1 + single(block, 8) * x2));
  }
}

// @inline
function sweepNodes(
  b: i32,
  from: i32,
  to: i32,
  backward: bool,
  start: usize,
  columns: usize,
  lower: usize,
  upper: usize,
  inverses: usize,
  damping: usize,
  x: usize,
  rest: usize,
): void {
  for (let step = from; step < to; step++) {
    const i = backward ? from + to - 1 - step : step;
    const head = integer(start, i);
    const tail = integer(start, i + 1);
    const sums = floatAddress(rest, i * b);
    const own = floatAddress(x, i * b);
    gather(b, head, tail, columns, lower, x, sums);
    const omega = damping ? float(damping, i) : 1;
    for (let r = 0; r < b; r++) {
      const row = floatAddress(inverses, (i * b + r) * b);
      let value = float(row, 0) * float(sums, 0);
      if (b > 1) value += float(row, 1) * float(sums, 1);
      if (b > 2) value += float(row, 2) * float(sums, 2);
      setFloat(own, r, backward ? omega * value + (1 - omega) * float(own, r) : omega * value);
    }
    for (let r = 0; r < b; r++) setFloat(sums, r, (1 - omega) * float(sums, r));
    scatter(b, head, tail, columns, upper, own, rest);
  }
}

/**
 * Sweeps the nodes [from, to): forward from zero, or backward from x. `rest` comes with the loads, and a forward sweep leaves
 * the residual in it. `damping` has a relaxation factor for each node, or is null.
 */
export function sweepPaired(
  from: i32,
  to: i32,
  order: i32,
  backward: bool,
  start: usize,
  columns: usize,
  lower: usize,
  upper: usize,
  inverses: usize,
  damping: usize,
  x: usize,
  rest: usize,
): void {
  if (order === 1) sweepNodes(1, from, to, backward, start, columns, lower, upper, inverses, damping, x, rest);
  else if (order === 2) sweepNodes(2, from, to, backward, start, columns, lower, upper, inverses, damping, x, rest);
  else sweepNodes(3, from, to, backward, start, columns, lower, upper, inverses, damping, x, rest);
}
