// Arithmetic on a type T that is f64 or f32 for real numbers, or v128 for a complex number's two parts. Each algorithm
// is written once over T, and compiled for each.
import { sumLanes } from "./access";
import { denseAxpy, denseDot } from "./inner-loops";

/**
 * A factor in single precision is of an equilibrated matrix, and drops entries below this. Their products would be
 * subnormal, which many processors work on a hundred times more slowly.
 */
const NEGLIGIBLE: f32 = 1e-15;

// @inline
export function at<T>(array: usize, index: i32): usize {
  return array + usize(index) * sizeof<T>();
}

/** The address of entry (i, j) of a column-major matrix whose columns are `ld` entries apart. */
// @inline
export function entry<T>(matrix: usize, ld: i32, i: i32, j: i32): usize {
  return matrix + (usize(j) * usize(ld) + usize(i)) * sizeof<T>();
}

// @inline
export function get<T>(array: usize, index: i32): T {
  return load<T>(at<T>(array, index));
}

// @inline
export function put<T>(array: usize, index: i32, value: T): void {
  store<T>(at<T>(array, index), value);
}

// @inline
export function compose<T>(re: f64, im: f64): T {
  if (isVector<T>()) return f64x2(re, im) as T;
  else return re as T;
}

// @inline
export function real<T>(a: T): f64 {
  if (isVector<T>()) return f64x2.extract_lane(a as v128, 0);
  else return a as f64;
}

// @inline
export function imaginary<T>(a: T): f64 {
  if (isVector<T>()) return f64x2.extract_lane(a as v128, 1);
  else return 0;
}

// @inline
export function plus<T>(a: T, b: T): T {
  if (isVector<T>()) return f64x2.add(a as v128, b as v128) as T;
  else return a + b;
}

// @inline
export function minus<T>(a: T, b: T): T {
  if (isVector<T>()) return f64x2.sub(a as v128, b as v128) as T;
  else return a - b;
}

// @inline
export function scaled<T>(a: T, factor: f64): T {
  if (isVector<T>()) return f64x2.mul(a as v128, f64x2.splat(factor)) as T;
  else return ((a as f64) * factor) as T;
}

// @inline
export function negated<T>(a: T): T {
  return scaled<T>(a, -1);
}

// @inline
export function times<T>(a: T, b: T): T {
  if (isVector<T>()) {
    const turned = f64x2.mul(v128.shuffle<f64>(b as v128, b as v128, 1, 0), f64x2(-1, 1));
    return plus<T>(scaled<T>(b, real<T>(a)), scaled<T>(turned as T, imaginary<T>(a)));
  } else return a * b;
}

/** The conjugate if `wanted`, and else the number itself. */
// @inline
export function conjugated<T>(a: T, wanted: bool): T {
  if (isVector<T>()) return wanted ? (f64x2.mul(a as v128, f64x2(1, -1)) as T) : a;
  else return a;
}

/** |re| + |im|, which serves to compare pivots. */
// @inline
export function size<T>(a: T): f64 {
  if (isVector<T>()) return sumLanes(f64x2.abs(a as v128));
  else return abs<f64>(a as f64);
}

// @inline
export function squared<T>(a: T): f64 {
  if (isVector<T>()) return sumLanes(f64x2.mul(a as v128, a as v128));
  else return (a as f64) * (a as f64);
}

// @inline
export function inverse<T>(a: T): T {
  if (isVector<T>()) {
    const unit = 1 / size<T>(a);
    const near = scaled<T>(a, unit);
    return scaled<T>(conjugated<T>(near, true), unit / squared<T>(near));
  } else return (1 / (a as f64)) as T;
}

/** Zero for a negligible number in single precision, and else the number itself. */
// @inline
export function flushed<T>(a: T): T {
  if (sizeof<T>() === 4) return (abs<f32>(a as f32) < NEGLIGIBLE ? 0 : a) as T;
  else return a;
}

// @inline
export function addTo<T>(array: usize, index: i32, value: T): void {
  put<T>(array, index, plus<T>(get<T>(array, index), value));
}

// @inline
export function exchange<T>(one: usize, other: usize): void {
  const kept = load<T>(one);
  store<T>(one, load<T>(other));
  store<T>(other, kept);
}

/** y += alpha x, with x conjugated if asked. */
// @inline
export function addMultiple<T>(count: i32, alpha: T, x: usize, y: usize, conjugate: bool = false): void {
  if (isVector<T>()) {
    for (let k = 0; k < count; k++) addTo<T>(y, k, times<T>(alpha, conjugated<T>(get<T>(x, k), conjugate)));
  } else if (sizeof<T>() === 4) {
    const factor = v128.splat<T>(alpha);
    let k = 0;
    for (; k + 4 <= count; k += 4)
      v128.store(at<T>(y, k), f32x4.add(v128.load(at<T>(y, k)), f32x4.mul(factor, v128.load(at<T>(x, k)))));
    for (; k < count; k++) addTo<T>(y, k, alpha * get<T>(x, k));
  } else denseAxpy(count, alpha as f64, x, y);
}

/** The sum of x[k] y[k], with x conjugated if asked. */
// @inline
export function sumProducts<T>(count: i32, x: usize, y: usize, conjugate: bool = false): T {
  if (sizeof<T>() !== 8) {
    let sum = compose<T>(0, 0);
    for (let k = 0; k < count; k++) sum = plus<T>(sum, times<T>(conjugated<T>(get<T>(x, k), conjugate), get<T>(y, k)));
    return sum;
  } else return denseDot(count, x, y) as T;
}

/** y = alpha x, flushed. */
// @inline
export function setMultiple<T>(count: i32, alpha: T, x: usize, y: usize): void {
  let k = 0;
  if (!isVector<T>()) {
    const lanes = i32(16 / sizeof<T>());
    const factor = v128.splat<T>(alpha);
    for (; k + lanes <= count; k += lanes) {
      let product = v128.mul<T>(factor, v128.load(at<T>(x, k)));
      if (sizeof<T>() === 4) product = v128.andnot(product, f32x4.lt(f32x4.abs(product), f32x4.splat(NEGLIGIBLE)));
      v128.store(at<T>(y, k), product);
    }
  }
  for (; k < count; k++) put<T>(y, k, flushed<T>(times<T>(alpha, get<T>(x, k))));
}

/** The largest size among x[from .. to), or 0. */
export function largestSize<T>(x: usize, from: i32, to: i32): f64 {
  let k = from;
  let largest: f64 = 0;
  if (sizeof<T>() === 4) {
    let four = f32x4.splat(0);
    for (; k + 4 <= to; k += 4) four = f32x4.pmax(four, f32x4.abs(v128.load(at<T>(x, k))));
    four = f32x4.pmax(four, v128.shuffle<f64>(four, four, 1, 0));
    largest = max(f32x4.extract_lane(four, 0), f32x4.extract_lane(four, 1));
  } else if (!isVector<T>()) {
    let pair = f64x2.splat(0);
    for (; k + 2 <= to; k += 2) pair = f64x2.pmax(pair, f64x2.abs(v128.load(at<T>(x, k))));
    largest = max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  }
  for (; k < to; k++) if (size<T>(get<T>(x, k)) > largest) largest = size<T>(get<T>(x, k));
  return largest;
}

/** The index of the first entry of the largest size among x[from .. to). */
export function largestIndex<T>(x: usize, from: i32, to: i32): i32 {
  const largest = largestSize<T>(x, from, to);
  let k = from;
  while (k < to - 1 && size<T>(get<T>(x, k)) < largest) k++;
  return k;
}

/** y -= A w, for a column-major A of `count` rows and `depth` columns. */
export function subtractColumns<T>(count: i32, depth: i32, a: usize, ld: i32, w: usize, y: usize): void {
  let p = 0;
  if (!isVector<T>()) {
    const stride = usize(ld) * sizeof<T>();
    const whole = count & -i32(16 / sizeof<T>());
    const end = usize(whole) * sizeof<T>();
    for (; p + 4 <= depth; p += 4) {
      const column = entry<T>(a, ld, 0, p);
      const w0 = v128.load_splat<T>(at<T>(w, p));
      const w1 = v128.load_splat<T>(at<T>(w, p + 1));
      const w2 = v128.load_splat<T>(at<T>(w, p + 2));
      const w3 = v128.load_splat<T>(at<T>(w, p + 3));
      for (let offset: usize = 0; offset < end; offset += 16) {
        const here = column + offset;
        const left = v128.add<T>(v128.mul<T>(w0, v128.load(here)), v128.mul<T>(w1, v128.load(here + stride)));
        const right = v128.add<T>(
          v128.mul<T>(w2, v128.load(here + 2 * stride)),
          v128.mul<T>(w3, v128.load(here + 3 * stride)),
        );
        v128.store(y + offset, v128.sub<T>(v128.load(y + offset), v128.add<T>(left, right)));
      }
      for (let i = whole; i < count; i++) {
        let sum = get<T>(y, i);
        for (let q = p; q < p + 4; q++) sum -= load<T>(entry<T>(a, ld, i, q)) * get<T>(w, q);
        put<T>(y, i, sum);
      }
    }
  }
  for (; p < depth; p++) addMultiple<T>(count, negated<T>(get<T>(w, p)), entry<T>(a, ld, 0, p), y);
}
