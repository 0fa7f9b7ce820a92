// C += alpha A B, after Goto and van de Geijn, ACM TOMS 34 (2008): blocks of A and B are packed into strips of four,
// and a 4 × 4 tile of C is summed in registers. A complex product runs on the same tiles, with each entry of A packed
// as a real 2 × 2 block: Van Zee, SIAM J. Sci. Comput. 42 (2020). In single precision, a tile has eight rows.
import { floatAddress, setFloat } from "./access";
import { multiplyByBlas, multiplyLowerByBlas } from "./blas-product";
import { blas, packing, shareProduct } from "./host";
import { addTo, at, conjugated, entry, get, imaginary, plus, put, real, times } from "./scalar";

export const CONJUGATE_A = 1;
export const CONJUGATE_B = 2;
/** Only the entries of C on and below its diagonal are wanted. */
export const LOWER = 4;

/** In real numbers: the depth, rows and columns that are packed at a time. They take under 1.5 MiB. */
const DEPTH = 256;
const ROWS = 128;
const COLUMNS = 512;
/** A product of more multiplications than this is shared among the threads, in blocks of C. */
const SHARED: f64 = 2e6;
/** A product of fewer multiplications than this does not repay a call to the BLAS. */
const CALLED: f64 = 6000;
const JOB = 128;
const PACKED_A = 256;
const PACKED_B = PACKED_A + 8 * DEPTH * ROWS;

/**
 * C += alpha A Bᵀ for one tile of real numbers R. A is `depth` groups of 32 bytes and B of four numbers, and C's columns
 * are `stride` bytes apart.
 */
// @inline
function sumTile<R>(c: usize, stride: usize, a: usize, b: usize, depth: i32, alpha: f64): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  let left = a;
  let right = b;
  if (depth <= 0) return;
  const last = a + (usize(depth - 1) << 5);
  // Two steps a turn. The test between them also keeps the compiler from loading for both at once, which would spill.
  do {
    let low = v128.load(left);
    let high = v128.load(left, 16);
    let factor = v128.load_splat<R>(right);
    low0 = v128.add<R>(low0, v128.mul<R>(low, factor));
    high0 = v128.add<R>(high0, v128.mul<R>(high, factor));
    factor = v128.load_splat<R>(right, sizeof<R>());
    low1 = v128.add<R>(low1, v128.mul<R>(low, factor));
    high1 = v128.add<R>(high1, v128.mul<R>(high, factor));
    factor = v128.load_splat<R>(right, 2 * sizeof<R>());
    low2 = v128.add<R>(low2, v128.mul<R>(low, factor));
    high2 = v128.add<R>(high2, v128.mul<R>(high, factor));
    factor = v128.load_splat<R>(right, 3 * sizeof<R>());
    low3 = v128.add<R>(low3, v128.mul<R>(low, factor));
    high3 = v128.add<R>(high3, v128.mul<R>(high, factor));
    if (left === last) break;
    low = v128.load(left, 32);
    high = v128.load(left, 48);
    factor = v128.load_splat<R>(right, 4 * sizeof<R>());
    low0 = v128.add<R>(low0, v128.mul<R>(low, factor));
    high0 = v128.add<R>(high0, v128.mul<R>(high, factor));
    factor = v128.load_splat<R>(right, 5 * sizeof<R>());
    low1 = v128.add<R>(low1, v128.mul<R>(low, factor));
    high1 = v128.add<R>(high1, v128.mul<R>(high, factor));
    factor = v128.load_splat<R>(right, 6 * sizeof<R>());
    low2 = v128.add<R>(low2, v128.mul<R>(low, factor));
    high2 = v128.add<R>(high2, v128.mul<R>(high, factor));
    factor = v128.load_splat<R>(right, 7 * sizeof<R>());
    low3 = v128.add<R>(low3, v128.mul<R>(low, factor));
    high3 = v128.add<R>(high3, v128.mul<R>(high, factor));
    left += 64;
    right += 8 * sizeof<R>();
  } while (left <= last);
  const alphas = v128.splat<R>(alpha as R);
  addColumn<R>(c, alphas, low0, high0);
  addColumn<R>(c + stride, alphas, low1, high1);
  addColumn<R>(c + 2 * stride, alphas, low2, high2);
  addColumn<R>(c + 3 * stride, alphas, low3, high3);
}

// @inline
function addColumn<R>(target: usize, alphas: v128, low: v128, high: v128): void {
  v128.store(target, v128.add<R>(v128.load(target), v128.mul<R>(alphas, low)));
  v128.store(target, v128.add<R>(v128.load(target, 16), v128.mul<R>(alphas, high)), 16);
}

export function multiplyTile(c: usize, stride: usize, a: usize, b: usize, depth: i32, alpha: f64): void {
  sumTile<f64>(c, stride, a, b, depth, alpha);
}

export function multiplySingleTile(c: usize, stride: usize, a: usize, b: usize, depth: i32, alpha: f64): void {
  sumTile<f32>(c, stride, a, b, depth, alpha);
}

/** Packs real lines in strips of four, padded with zeros. Entry p of line i is `i across + p along` from `source`. */
export function packReal(target: usize, count: i32, depth: i32, source: usize, across: i32, along: i32): void {
  const step = usize(along) << 3;
  const gap = usize(across) << 3;
  let to = target;
  for (let i = 0; i < count; i += 4) {
    let from = source + usize(i) * gap;
    const lanes = count - i;
    for (let p = 0; p < depth; p++, from += step, to += 32) {
      if (lanes < 4) for (let k = 0; k < 4; k++) setFloat(to, k, k < lanes ? load<f64>(from + usize(k) * gap) : 0);
      else if (across === 1) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
      } else {
        v128.store(to, v128.load64_lane(from + gap, v128.load64_zero(from), 1));
        v128.store(to, v128.load64_lane(from + 3 * gap, v128.load64_zero(from + 2 * gap), 1), 16);
      }
    }
  }
}

/** As `packReal`, in single precision and in strips of four or eight. */
export function packSingle(
  target: usize,
  count: i32,
  depth: i32,
  source: usize,
  across: i32,
  along: i32,
  strip: i32,
): void {
  const step = usize(along) << 2;
  const stripBytes = usize(strip) << 2;
  let to = target;
  for (let i = 0; i < count; i += strip) {
    let from = at<f32>(source, i * across);
    const lanes = count - i;
    for (let p = 0; p < depth; p++, from += step, to += stripBytes) {
      if (lanes < strip || across !== 1)
        for (let k = 0; k < strip; k++) put<f32>(to, k, k < lanes ? get<f32>(from, k * across) : 0);
      else {
        v128.store(to, v128.load(from));
        if (strip === 8) v128.store(to, v128.load(from, 16), 16);
      }
    }
  }
}

/** Packs complex rows, two to a strip, each entry as [[re, -im], [im, re]]. */
export function packComplexRows(
  target: usize,
  count: i32,
  depth: i32,
  source: usize,
  across: i32,
  along: i32,
  conjugate: bool,
): void {
  for (let i = 0; i < count + (count & 1); i++) {
    const strip = floatAddress(target, (i >> 1) * depth * 8 + (i & 1) * 2);
    for (let p = 0; p < depth; p++) {
      const value =
        i < count ? conjugated<v128>(get<v128>(at<v128>(source, i * across), p * along), conjugate) : f64x2.splat(0);
      v128.store(floatAddress(strip, 8 * p), value);
      v128.store(floatAddress(strip, 8 * p + 4), f64x2(-imaginary<v128>(value), real<v128>(value)));
    }
  }
}

/** Packs the rows [first, first + depth) of D B. Without D, of B. */
function packColumns<T>(
  target: usize,
  count: i32,
  first: i32,
  depth: i32,
  total: i32,
  b: usize,
  along: i32,
  across: i32,
  d: usize,
  conjugate: bool,
): void {
  const width = isVector<T>() ? 2 : 1;
  let plain = !isVector<T>();
  for (let p = max(first - 1, 0); plain && d !== 0 && p < first + depth; p++)
    plain = real<T>(get<T>(d, 2 * p + 1)) === 0;
  if (plain) {
    const single = sizeof<T>() === 4;
    if (single) packSingle(target, count, depth, at<T>(b, first * along), across, along, 4);
    else packReal(target, count, depth, at<T>(b, first * along), across, along);
    for (let j = 0, to = target; d !== 0 && j < count; j += 4) {
      for (let p = first; p < first + depth; p++, to += 4 * sizeof<T>()) {
        if (single) v128.store(to, f32x4.mul(v128.load32_splat(at<T>(d, 2 * p)), v128.load(to)));
        else {
          const factor = v128.load64_splat(at<T>(d, 2 * p));
          v128.store(to, f64x2.mul(factor, v128.load(to)));
          v128.store(to, f64x2.mul(factor, v128.load(to, 16)), 16);
        }
      }
    }
    return;
  }
  for (let j = 0; j < ((count + 3) & ~3); j++) {
    const strip = at<T>(target, (j & ~3) * depth) + (usize(j & 3) * sizeof<T>()) / width;
    const column = at<T>(b, min(j, count - 1) * across);
    for (let p = first; p < first + depth; p++) {
      let value = conjugated<T>(get<T>(column, p * along), conjugate);
      if (d) {
        value = times<T>(get<T>(d, 2 * p), value);
        if (p > 0)
          value = plus<T>(
            value,
            times<T>(get<T>(d, 2 * p - 1), conjugated<T>(get<T>(column, (p - 1) * along), conjugate)),
          );
        if (p + 1 < total)
          value = plus<T>(
            value,
            conjugated<T>(times<T>(get<T>(d, 2 * p + 1), get<T>(column, (p + 1) * along)), conjugate),
          );
      }
      if (isVector<T>()) {
        setFloat(strip, (p - first) * 8, real<T>(value));
        setFloat(strip, (p - first) * 8 + 4, imaginary<T>(value));
      } else put<T>(strip, (p - first) * 4, value);
    }
  }
}

/** Adds the product of the packed blocks to C. Row i of column j is wanted if i >= j + `diagonal`. */
// @inline
function sumTiles<R>(
  rows: i32,
  columns: i32,
  depth: i32,
  c: usize,
  ld: i32,
  alpha: f64,
  width: i32,
  diagonal: i32,
): void {
  const stride = usize(ld * width) * sizeof<R>();
  const height = rows * width;
  const tall = i32(32 / sizeof<R>());
  for (let j = 0; j < columns; j += 4) {
    const b = at<R>(packing + PACKED_B, j * depth);
    for (let i = max(0, (j + diagonal) * width) & -tall; i < height; i += tall) {
      const a = at<R>(packing + PACKED_A, i * depth);
      const tile = at<R>(c + usize(j) * stride, i);
      const whole = i + tall <= height && j + 4 <= columns && i >= (j + 3 + diagonal) * width;
      if (!whole) for (let k: usize = 0; k < 128; k += 16) v128.store(packing + k, f64x2.splat(0));
      if (sizeof<R>() === 4) multiplySingleTile(whole ? tile : packing, whole ? stride : 32, a, b, depth, alpha);
      else multiplyTile(whole ? tile : packing, whole ? stride : 32, a, b, depth, alpha);
      if (whole) continue;
      for (let q = 0; q < min(4, columns - j); q++) {
        for (let p = max(0, (j + q + diagonal) * width - i); p < min(tall, height - i); p++)
          addTo<R>(tile + usize(q) * stride, p, get<R>(packing, tall * q + p));
      }
    }
  }
}

/** `entryBytes` tells the type of C. */
export function multiplyPacked(
  rows: i32,
  columns: i32,
  depth: i32,
  c: usize,
  ld: i32,
  alpha: f64,
  entryBytes: i32,
  diagonal: i32,
): void {
  if (entryBytes === 4) sumTiles<f32>(rows, columns, depth, c, ld, alpha, 1, diagonal);
  else sumTiles<f64>(rows, columns, depth, c, ld, alpha, entryBytes >> 3, diagonal);
}

/** `multiply` for the rows [firstRow, m) and the columns [from, n) of C. */
function multiplyBlock<T>(
  firstRow: i32,
  m: i32,
  from: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aDown: i32,
  aAcross: i32,
  b: usize,
  bDown: i32,
  bAcross: i32,
  c: usize,
  ld: i32,
  flags: i32,
  d: usize,
): void {
  const width = isVector<T>() ? 2 : 1;
  // Equal slices of the depth leave no thin one at the end.
  const slices = (k * width + DEPTH - 1) / DEPTH;
  const slice = (k + slices - 1) / slices;
  for (let left = from; left < n && !(flags & LOWER && left >= m); left += COLUMNS) {
    const columns = min(COLUMNS, n - left);
    for (let first = 0; first < k; first += slice) {
      const depth = min(slice, k - first);
      packColumns<T>(
        packing + PACKED_B,
        columns,
        first,
        depth,
        k,
        at<T>(b, left * bAcross),
        bDown,
        bAcross,
        d,
        (flags & CONJUGATE_B) !== 0,
      );
      for (let top = flags & LOWER ? max(firstRow, left) : firstRow; top < m; top += ROWS / width) {
        const rows = min(ROWS / width, m - top);
        const block = at<T>(at<T>(a, top * aDown), first * aAcross);
        if (isVector<T>())
          packComplexRows(packing + PACKED_A, rows, depth, block, aDown, aAcross, (flags & CONJUGATE_A) !== 0);
        else if (sizeof<T>() === 4) packSingle(packing + PACKED_A, rows, depth, block, aDown, aAcross, 8);
        else packReal(packing + PACKED_A, rows, depth, block, aDown, aAcross);
        multiplyPacked(
          rows,
          columns,
          depth * width,
          entry<T>(c, ld, top, left),
          ld,
          alpha,
          i32(sizeof<T>()),
          flags & LOWER ? left - top : -2 * COLUMNS,
        );
      }
    }
  }
}

@unmanaged
class Job {
  alpha: f64;
  entryBytes: i32;
  m: i32;
  n: i32;
  k: i32;
  a: usize;
  aDown: i32;
  aAcross: i32;
  b: usize;
  bDown: i32;
  bAcross: i32;
  c: usize;
  ld: i32;
  flags: i32;
  d: usize;
  /** The size of a block of C. */
  height: i32;
  width: i32;
}

function multiplyBlockOf<T>(job: Job, block: i32): void {
  const down = (job.m + job.height - 1) / job.height;
  const top = (block % down) * job.height;
  const left = (block / down) * job.width;
  const m = min(job.m, top + job.height);
  const n = min(job.n, left + job.width);
  multiplyBlock<T>(
    top,
    m,
    left,
    n,
    job.k,
    job.alpha,
    job.a,
    job.aDown,
    job.aAcross,
    job.b,
    job.bDown,
    job.bAcross,
    job.c,
    job.ld,
    job.flags,
    job.d,
  );
}

/** The blocks [from, to) of a shared product. */
export function multiplyShare(from: i32, to: i32, address: usize): void {
  const job = changetype<Job>(address);
  for (let block = from; block < to; block++) {
    if (job.entryBytes === 16) multiplyBlockOf<v128>(job, block);
    else if (job.entryBytes === 8) multiplyBlockOf<f64>(job, block);
    else multiplyBlockOf<f32>(job, block);
  }
}

/**
 * C += alpha A D B, where A is m × k and B is k × n. Entry (i, p) of A is `i aDown + p aAcross` entries on, and B is
 * likewise. C is column-major. D may be null; d[2p] is its entry (p, p), and d[2p + 1] its entry (p + 1, p). It is
 * Hermitian if B is conjugated, and else symmetric.
 */
export function multiply<T>(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aDown: i32,
  aAcross: i32,
  b: usize,
  bDown: i32,
  bAcross: i32,
  c: usize,
  ld: i32,
  flags: i32,
  d: usize = 0,
): void {
  if (m <= 0 || k <= 0) return;
  const work = f64(m) * f64(n) * f64(k);
  if (blas && work > CALLED) {
    const conjugateA = (flags & CONJUGATE_A) !== 0;
    const conjugateB = (flags & CONJUGATE_B) !== 0;
    if (flags & LOWER && d && aDown === 1 && bAcross === 1 && !conjugateA) {
      multiplyLowerByBlas<T>(m, n, k, alpha, a, aAcross, b, bDown, conjugateB, c, ld, d);
      return;
    }
    const plain = !(flags & LOWER) && !d;
    if (plain && multiplyByBlas<T>(m, n, k, alpha, a, aDown, aAcross, conjugateA, b, bDown, bAcross, conjugateB, c, ld))
      return;
  }
  if (work > SHARED) {
    const job = changetype<Job>(packing + JOB);
    job.alpha = alpha;
    job.entryBytes = i32(sizeof<T>());
    job.m = m;
    job.n = n;
    job.k = k;
    job.a = a;
    job.aDown = aDown;
    job.aAcross = aAcross;
    job.b = b;
    job.bDown = bDown;
    job.bAcross = bAcross;
    job.c = c;
    job.ld = ld;
    job.flags = flags;
    job.d = d;
    job.width = min(n, n > 2048 ? COLUMNS : COLUMNS / 2);
    const across = (n + job.width - 1) / job.width;
    job.height = max(ROWS, ((m * across) / 32 + 3) & ~3);
    if (shareProduct(across * ((m + job.height - 1) / job.height), packing + JOB)) return;
  }
  multiplyBlock<T>(0, m, 0, n, k, alpha, a, aDown, aAcross, b, bDown, bAcross, c, ld, flags, d);
}

export function multiplyDense(
  complex: bool,
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aDown: i32,
  aAcross: i32,
  b: usize,
  bDown: i32,
  bAcross: i32,
  c: usize,
  ld: i32,
): void {
  if (complex) multiply<v128>(m, n, k, alpha, a, aDown, aAcross, b, bDown, bAcross, c, ld, 0);
  else multiply<f64>(m, n, k, alpha, a, aDown, aAcross, b, bDown, bAcross, c, ld, 0);
}
