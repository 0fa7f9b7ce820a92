// Classical Gram–Schmidt against a basis whose vectors lie `stride` bytes apart. The ranges count slices of `slice`
// numbers, so that a slice of the new vector stays in the cache while the basis streams past, four vectors at a time.
import { float, floatAddress, setFloat, sumLanes } from "./access";
import { denseDot } from "./inner-loops";
import { combine } from "./vector";

/** Writes the products of `w` with four vectors, all of `length` numbers. */
export function dotFour(length: i32, first: usize, stride: usize, w: usize, sums: usize): void {
  const second = first + stride;
  const third = second + stride;
  const fourth = third + stride;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const end = usize(length & ~1) << 3;
  for (let at: usize = 0; at < end; at += 16) {
    const pair = v128.load(w + at);
    s0 = f64x2.add(s0, f64x2.mul(pair, v128.load(first + at)));
    s1 = f64x2.add(s1, f64x2.mul(pair, v128.load(second + at)));
    s2 = f64x2.add(s2, f64x2.mul(pair, v128.load(third + at)));
    s3 = f64x2.add(s3, f64x2.mul(pair, v128.load(fourth + at)));
  }
  setFloat(sums, 0, sumLanes(s0));
  setFloat(sums, 1, sumLanes(s1));
  setFloat(sums, 2, sumLanes(s2));
  setFloat(sums, 3, sumLanes(s3));
  for (let k = 0; k < 4 && length & 1; k++)
    setFloat(sums, k, float(sums, k) + load<f64>(w + end) * load<f64>(first + usize(k) * stride + end));
}

/** w = factor w + the combination of four vectors with these coefficients. */
export function addFour(length: i32, first: usize, stride: usize, coefficients: usize, factor: f64, w: usize): void {
  const second = first + stride;
  const third = second + stride;
  const fourth = third + stride;
  const own = f64x2.splat(factor);
  const c0 = v128.load64_splat(coefficients);
  const c1 = v128.load64_splat(coefficients, 8);
  const c2 = v128.load64_splat(coefficients, 16);
  const c3 = v128.load64_splat(coefficients, 24);
  const end = usize(length & ~1) << 3;
  for (let at: usize = 0; at < end; at += 16) {
    const low = f64x2.add(f64x2.mul(c0, v128.load(first + at)), f64x2.mul(c1, v128.load(second + at)));
    const high = f64x2.add(f64x2.mul(c2, v128.load(third + at)), f64x2.mul(c3, v128.load(fourth + at)));
    v128.store(w + at, f64x2.add(f64x2.mul(own, v128.load(w + at)), f64x2.add(low, high)));
  }
  if ((length & 1) === 0) return;
  let last = factor * load<f64>(w + end);
  for (let k = 0; k < 4; k++) last += float(coefficients, k) * load<f64>(first + usize(k) * stride + end);
  store<f64>(w + end, last);
}

/** Writes `count` + 1 sums for each slice: the products of `w` with the first `count` vectors, and with itself. */
export function projectOnBasis(
  from: i32,
  to: i32,
  slice: i32,
  length: i32,
  basis: usize,
  stride: usize,
  count: i32,
  w: usize,
  sums: usize,
): void {
  for (let at = from; at < to; at++) {
    const size = min(slice, length - at * slice);
    const own = floatAddress(w, at * slice);
    const first = floatAddress(basis, at * slice);
    const results = floatAddress(sums, at * (count + 1));
    let k = 0;
    for (; k + 4 <= count; k += 4) dotFour(size, first + usize(k) * stride, stride, own, floatAddress(results, k));
    for (; k < count; k++) setFloat(results, k, denseDot(size, first + usize(k) * stride, own));
    setFloat(results, count, denseDot(size, own, own));
  }
}

/** w = factor w + a combination of the first `count` vectors, at least one. It gives the sum of the new squares. */
export function addCombination(
  from: i32,
  to: i32,
  slice: i32,
  length: i32,
  basis: usize,
  stride: usize,
  count: i32,
  coefficients: usize,
  factor: f64,
  w: usize,
): f64 {
  let squares: f64 = 0;
  for (let at = from; at < to; at++) {
    const size = min(slice, length - at * slice);
    const own = floatAddress(w, at * slice);
    const first = floatAddress(basis, at * slice);
    let k = 0;
    for (; k + 4 <= count; k += 4)
      addFour(size, first + usize(k) * stride, stride, floatAddress(coefficients, k), k === 0 ? factor : 1, own);
    for (; k < count; k++)
      combine(0, size, float(coefficients, k), first + usize(k) * stride, k === 0 ? factor : 1, own);
    squares += denseDot(size, own, own);
  }
  return squares;
}
