// Operations on whole vectors.
import { float, floatAddress, setFloat } from "./access";
import { denseDot } from "./inner-loops";
import { addMultiple, get, put, sumProducts, times } from "./scalar";

/** Zeroes the parts [from, to) of `count` that some bytes are cut into. */
export function clearParts(from: i32, to: i32, count: i32, address: usize, bytes: usize): void {
  const head = usize((u64(bytes) * u64(from)) / u64(count));
  memory.fill(address + head, 0, usize((u64(bytes) * u64(to)) / u64(count)) - head);
}

/** y = x over [from, to). */
export function copyEntries(from: i32, to: i32, x: usize, y: usize): void {
  for (let k = from; k + 1 < to; k += 2) v128.store(floatAddress(y, k), v128.load(floatAddress(x, k)));
  if (from < to) setFloat(y, to - 1, float(x, to - 1));
}

/** x · y over [from, to). */
export function dot(from: i32, to: i32, x: usize, y: usize): f64 {
  return denseDot(to - from, floatAddress(x, from), floatAddress(y, from));
}

/** Writes xᴴ y, for `count` complex numbers. */
export function dotComplex(count: i32, x: usize, y: usize, result: usize): void {
  v128.store(result, sumProducts<v128>(count, x, y, true));
}

/** y += alpha x, for `count` complex numbers. */
export function addComplexMultiple(count: i32, alpha: f64, alphaImaginary: f64, x: usize, y: usize): void {
  addMultiple<v128>(count, f64x2(alpha, alphaImaginary), x, y);
}

/** x[k] = factors[k] x[k], for `count` complex numbers. */
export function multiplyComplexEntries(count: i32, factors: usize, x: usize): void {
  for (let k = 0; k < count; k++) put<v128>(x, k, times<v128>(get<v128>(factors, k), get<v128>(x, k)));
}

/** y = alpha x + beta y over [from, to). */
export function combine(from: i32, to: i32, alpha: f64, x: usize, beta: f64, y: usize): void {
  const alphas = f64x2.splat(alpha);
  const betas = f64x2.splat(beta);
  let k = from;
  for (; k + 2 <= to; k += 2) {
    const target = floatAddress(y, k);
    const added = f64x2.mul(alphas, v128.load(floatAddress(x, k)));
    v128.store(target, f64x2.add(added, f64x2.mul(betas, v128.load(target))));
  }
  if (k < to) setFloat(y, k, alpha * float(x, k) + beta * float(y, k));
}

/** y[k] = alpha factors[k] x[k] over [from, to). */
export function multiplyEntries(from: i32, to: i32, alpha: f64, factors: usize, x: usize, y: usize): void {
  const alphas = f64x2.splat(alpha);
  let k = from;
  for (; k + 2 <= to; k += 2) {
    const product = f64x2.mul(v128.load(floatAddress(factors, k)), v128.load(floatAddress(x, k)));
    v128.store(floatAddress(y, k), f64x2.mul(alphas, product));
  }
  if (k < to) setFloat(y, k, alpha * (float(factors, k) * float(x, k)));
}
