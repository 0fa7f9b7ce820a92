// Solves with a factor that is stored in single precision. The vectors and the sums stay in double precision, so that
// the solve is a linear map to rounding, and loads of any size are in range.
import { addFloat, float, floatAddress, setFloat, sumLanes } from "./access";
import { TRANSPOSE, UNIT, UPPER } from "./dense-triangle";
import { at, entry, get } from "./scalar";

const SMALLEST = 4;

// @inline
function pairAt(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

/** y -= A w, for a column-major A of `count` rows and `depth` columns. */
export function subtractSingleColumns(count: i32, depth: i32, a: usize, ld: i32, w: usize, y: usize): void {
  const stride = usize(ld) << 2;
  const even = count & ~1;
  const end = floatAddress(y, even);
  const grouped = depth & ~3;
  for (let p = 0; p < grouped; p += 4) {
    const w0 = v128.load64_splat(floatAddress(w, p));
    const w1 = v128.load64_splat(floatAddress(w, p), 8);
    const w2 = v128.load64_splat(floatAddress(w, p), 16);
    const w3 = v128.load64_splat(floatAddress(w, p), 24);
    for (let target = y, here = entry<f32>(a, ld, 0, p); target < end; target += 16, here += 8) {
      const left = f64x2.add(f64x2.mul(w0, pairAt(here)), f64x2.mul(w1, pairAt(here + stride)));
      const right = f64x2.add(f64x2.mul(w2, pairAt(here + 2 * stride)), f64x2.mul(w3, pairAt(here + 3 * stride)));
      v128.store(target, f64x2.sub(v128.load(target), f64x2.add(left, right)));
    }
  }
  for (let p = 0; p < depth; p++) {
    const column = entry<f32>(a, ld, 0, p);
    for (let i = p < grouped ? even : 0; i < count; i++) addFloat(y, i, -float(w, p) * get<f32>(column, i));
  }
}

/** w -= Aᵀ x, for a column-major A of `length` rows and `count` columns. */
export function subtractSingleRows(count: i32, length: i32, a: usize, ld: i32, x: usize, w: usize): void {
  const stride = usize(ld) << 2;
  const even = length & ~1;
  const end = floatAddress(x, even);
  const grouped = count & ~3;
  for (let j = 0; j < grouped; j += 4) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let source = x, here = entry<f32>(a, ld, 0, j); source < end; source += 16, here += 8) {
      const pair = v128.load(source);
      sum0 = f64x2.add(sum0, f64x2.mul(pair, pairAt(here)));
      sum1 = f64x2.add(sum1, f64x2.mul(pair, pairAt(here + stride)));
      sum2 = f64x2.add(sum2, f64x2.mul(pair, pairAt(here + 2 * stride)));
      sum3 = f64x2.add(sum3, f64x2.mul(pair, pairAt(here + 3 * stride)));
    }
    addFloat(w, j, -sumLanes(sum0));
    addFloat(w, j + 1, -sumLanes(sum1));
    addFloat(w, j + 2, -sumLanes(sum2));
    addFloat(w, j + 3, -sumLanes(sum3));
  }
  for (let j = 0; j < count; j++) {
    const column = entry<f32>(a, ld, 0, j);
    let sum: f64 = 0;
    for (let i = j < grouped ? even : 0; i < length; i++) sum += float(x, i) * get<f32>(column, i);
    addFloat(w, j, -sum);
  }
}

/** x = op(A)⁻¹ x, with the modes of `solveTriangle`. */
export function solveSingleTriangle(n: i32, a: usize, ld: i32, x: usize, mode: i32): void {
  const transpose = (mode & TRANSPOSE) !== 0;
  const downwards = ((mode & UPPER) !== 0) === transpose;
  if (n <= SMALLEST) {
    for (let step = 0; step < n; step++) {
      const j = downwards ? step : n - 1 - step;
      let value = float(x, j);
      for (let i = downwards ? 0 : j + 1, end = i + step; i < end; i++)
        value -= float(x, i) * load<f32>(transpose ? entry<f32>(a, ld, i, j) : entry<f32>(a, ld, j, i));
      setFloat(x, j, mode & UNIT ? value : value / load<f32>(entry<f32>(a, ld, j, j)));
    }
    return;
  }
  const half = ((n >> 1) + 3) & ~3;
  const first = downwards ? 0 : half;
  const second = downwards ? half : 0;
  const solved = downwards ? half : n - half;
  const corner = mode & UPPER ? entry<f32>(a, ld, 0, half) : at<f32>(a, half);
  solveSingleTriangle(solved, entry<f32>(a, ld, first, first), ld, floatAddress(x, first), mode);
  if (transpose) subtractSingleRows(n - solved, solved, corner, ld, floatAddress(x, first), floatAddress(x, second));
  else subtractSingleColumns(n - solved, solved, corner, ld, floatAddress(x, first), floatAddress(x, second));
  solveSingleTriangle(n - solved, entry<f32>(a, ld, second, second), ld, floatAddress(x, second), mode);
}
