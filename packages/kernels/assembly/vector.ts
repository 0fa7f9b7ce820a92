// Operations on whole vectors.
import { float, floatAddress, setFloat } from "./access";
import { denseAxpy, denseDot } from "./inner-loops";

/** x · y over [from, to). */
export function dot(from: i32, to: i32, x: usize, y: usize): f64 {
  return denseDot(to - from, floatAddress(x, from), floatAddress(y, from));
}

/** y += alpha x over [from, to). */
export function axpy(from: i32, to: i32, alpha: f64, x: usize, y: usize): void {
  denseAxpy(to - from, alpha, floatAddress(x, from), floatAddress(y, from));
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
