// Work on many vectors at once. A panel holds 4 vectors in double precision, or 8 in single, side by side, so that each
// of its rows has 32 bytes. A list is an array of the addresses of panels.
import { float, floatAddress, integer, setFloat, setInteger } from "./access";
import { invertBlock, setSingle } from "./blocks";

const ROW: usize = 32;
/** Dense work takes so many rows at a time, which stay in the cache. */
const CHUNK = 64;

// @inline
function panelAt(list: usize, index: i32): usize {
  return usize(load<u32>(list + (usize(index) << 2)));
}

// @inline
function plusTimes<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

/**
 * For each row of blocks of order b, s = given + A x, and then y = D s + keep y, where D is the row's block of
 * `inverses`. Both `given` and `inverses` may be null. If y is x, this is a sweep of Gauss–Seidel.
 */
// @inline
function panelRows<T>(
  b: i32,
  from: i32,
  to: i32,
  backward: bool,
  start: usize,
  columns: usize,
  values: usize,
  x: usize,
  given: usize,
  inverses: usize,
  keep: i32,
  y: usize,
): void {
  const entry = sizeof<T>();
  const area = usize(b * b) * entry;
  const way = backward ? -1 : 1;
  for (let step = from; step < to; step++) {
    const i = backward ? from + to - 1 - step : step;
    const place = usize(i * b) * ROW;
    let s0 = i32x4.splat(0);
    let t0 = s0;
    let s1 = s0;
    let t1 = s0;
    let s2 = s0;
    let t2 = s0;
    // A backward sweep reads each row backward too, so that the processor can foresee what it will read.
    const first = backward ? integer(start, i + 1) - 1 : integer(start, i);
    const end = columns + (usize(backward ? integer(start, i) - 1 : integer(start, i + 1)) << 2);
    let block = values + usize(first) * area;
    for (let p = columns + (usize(first) << 2); p !== end; p += usize(4 * way), block += usize(way) * area) {
      let other = x + usize(load<i32>(p)) * (usize(b) * ROW);
      let column = block;
      do {
        const u = v128.load(other);
        const v = v128.load(other, 16);
        let a = v128.load_splat<T>(column);
        s0 = plusTimes<T>(s0, a, u);
        t0 = plusTimes<T>(t0, a, v);
        if (b === 1) break;
        a = b === 2 ? v128.load_splat<T>(column, 2 * sizeof<T>()) : v128.load_splat<T>(column, 3 * sizeof<T>());
        s1 = plusTimes<T>(s1, a, u);
        t1 = plusTimes<T>(t1, a, v);
        if (b === 3) {
          a = v128.load_splat<T>(column, 6 * sizeof<T>());
          s2 = plusTimes<T>(s2, a, u);
          t2 = plusTimes<T>(t2, a, v);
        }
        other += ROW;
        column += entry;
      } while (column < block + usize(b) * entry);
    }
    const inverse = inverses ? inverses + usize(i) * area : 0;
    finishHalf<T>(b, s0, s1, s2, given ? given + place : 0, inverse, keep, y + place);
    finishHalf<T>(b, t0, t1, t2, given ? given + place + 16 : 0, inverse, keep, y + place + 16);
  }
}

// @inline
function rowOfBlock<T>(b: i32, row: usize, s0: v128, s1: v128, s2: v128): v128 {
  let sum = v128.mul<T>(v128.load_splat<T>(row), s0);
  if (b > 1) sum = plusTimes<T>(sum, v128.load_splat<T>(row, sizeof<T>()), s1);
  if (b > 2) sum = plusTimes<T>(sum, v128.load_splat<T>(row, 2 * sizeof<T>()), s2);
  return sum;
}

// @inline
function put<T>(target: usize, value: v128, keep: i32): void {
  if (keep === 0) v128.store(target, value);
  else v128.store(target, keep > 0 ? v128.add<T>(value, v128.load(target)) : v128.sub<T>(value, v128.load(target)));
}

/** Ends a row of `panelRows` for half of the panel's vectors, from their sums. */
// @inline
function finishHalf<T>(b: i32, a0: v128, a1: v128, a2: v128, given: usize, inverse: usize, keep: i32, y: usize): void {
  const s0 = given ? v128.add<T>(v128.load(given), a0) : a0;
  const s1 = b > 1 && given ? v128.add<T>(v128.load(given, 32), a1) : a1;
  const s2 = b > 2 && given ? v128.add<T>(v128.load(given, 64), a2) : a2;
  const down = usize(b) * sizeof<T>();
  put<T>(y, inverse ? rowOfBlock<T>(b, inverse, s0, s1, s2) : s0, keep);
  if (b > 1) put<T>(y + ROW, inverse ? rowOfBlock<T>(b, inverse + down, s0, s1, s2) : s1, keep);
  if (b > 2) put<T>(y + 2 * ROW, inverse ? rowOfBlock<T>(b, inverse + 2 * down, s0, s1, s2) : s2, keep);
}

/** Y = A X over the block rows [from, to), for two lists of `count` panels of doubles. */
export function multiplyPanels(
  from: i32,
  to: i32,
  order: i32,
  start: usize,
  columns: usize,
  values: usize,
  count: i32,
  xs: usize,
  ys: usize,
): void {
  for (let k = 0; k < count; k++) {
    const x = panelAt(xs, k);
    const y = panelAt(ys, k);
    if (order === 1) panelRows<f64>(1, from, to, false, start, columns, values, x, 0, 0, 0, y);
    else if (order === 2) panelRows<f64>(2, from, to, false, start, columns, values, x, 0, 0, 0, y);
    else panelRows<f64>(3, from, to, false, start, columns, values, x, 0, 0, 0, y);
  }
}

/** The same for blocks of order 3 that are diagonal, as those of a mass are, and of which only the diagonals are stored. */
export function multiplyPanelsByDiagonals(
  from: i32,
  to: i32,
  start: usize,
  columns: usize,
  values: usize,
  count: i32,
  xs: usize,
  ys: usize,
): void {
  for (let k = 0; k < count; k++) {
    const x = panelAt(xs, k);
    for (let i = from; i < to; i++) {
      let s0 = f64x2.splat(0);
      let t0 = s0;
      let s1 = s0;
      let t1 = s0;
      let s2 = s0;
      let t2 = s0;
      for (let p = integer(start, i), tail = integer(start, i + 1); p < tail; p++) {
        const other = x + usize(integer(columns, p)) * 3 * ROW;
        const block = floatAddress(values, 3 * p);
        let a = v128.load64_splat(block);
        s0 = plusTimes<f64>(s0, a, v128.load(other));
        t0 = plusTimes<f64>(t0, a, v128.load(other, 16));
        a = v128.load64_splat(block, 8);
        s1 = plusTimes<f64>(s1, a, v128.load(other, 32));
        t1 = plusTimes<f64>(t1, a, v128.load(other, 48));
        a = v128.load64_splat(block, 16);
        s2 = plusTimes<f64>(s2, a, v128.load(other, 64));
        t2 = plusTimes<f64>(t2, a, v128.load(other, 80));
      }
      const y = panelAt(ys, k) + usize(i) * 3 * ROW;
      finishHalf<f64>(3, s0, s1, s2, 0, 0, 0, y);
      finishHalf<f64>(3, t0, t1, t2, 0, 0, 0, y + 16);
    }
  }
}

export function passPanelRows(
  from: i32,
  to: i32,
  order: i32,
  back: bool,
  start: usize,
  columns: usize,
  values: usize,
  x: usize,
  given: usize,
  inverses: usize,
  keep: i32,
  y: usize,
): void {
  if (order === 1) panelRows<f32>(1, from, to, back, start, columns, values, x, given, inverses, keep, y);
  else if (order === 2) panelRows<f32>(2, from, to, back, start, columns, values, x, given, inverses, keep, y);
  else panelRows<f32>(3, from, to, back, start, columns, values, x, given, inverses, keep, y);
}

/** One pass of a multigrid cycle, as `panelRows` describes it, on the panels [from, to) of lists in single precision. */
export function passPanels(
  from: i32,
  to: i32,
  rowCount: i32,
  order: i32,
  backward: bool,
  start: usize,
  columns: usize,
  values: usize,
  xs: usize,
  givens: usize,
  inverses: usize,
  keep: i32,
  ys: usize,
): void {
  for (let k = from; k < to; k++) {
    const x = panelAt(xs, k);
    const given = givens ? panelAt(givens, k) : 0;
    const y = panelAt(ys, k);
    for (let done = 0; done < rowCount; done += 1024) {
      const count = min(1024, rowCount - done);
      const head = backward ? rowCount - done - count : done;
      passPanelRows(head, head + count, order, backward, start, columns, values, x, given, inverses, keep, y);
    }
  }
}

/** Copies the blocks from heads[i] on of a matrix of doubles, negated, to the rows of one in single precision. */
export function copyNegatedRows(
  from: i32,
  to: i32,
  area: i32,
  heads: usize,
  columns: usize,
  values: usize,
  start: usize,
  newColumns: usize,
  newValues: usize,
): void {
  for (let i = from; i < to; i++) {
    const head = integer(heads, i);
    const first = integer(start, i);
    const count = integer(start, i + 1) - first;
    for (let k = 0; k < count; k++) setInteger(newColumns, first + k, integer(columns, head + k));
    for (let k = 0; k < count * area; k++) setSingle(newValues, first * area + k, -float(values, head * area + k));
  }
}

/** Inverts the blocks at `places` of a matrix of doubles, into single precision. `work` holds two blocks. */
export function invertDiagonalBlocks(
  from: i32,
  to: i32,
  order: i32,
  places: usize,
  values: usize,
  inverses: usize,
  work: usize,
): void {
  const area = order * order;
  for (let i = from; i < to; i++) {
    for (let k = 0; k < area; k++) setFloat(work, k, float(values, integer(places, i) * area + k));
    invertBlock(order, work, floatAddress(work, area));
    for (let k = 0; k < area; k++) setSingle(inverses, i * area + k, float(work, k));
  }
}

/** Writes a panel of doubles, times a factor for each vector, to the half of a panel of singles that starts at `half`. */
export function narrowPanel(from: i32, to: i32, panel: usize, factors: usize, half: usize): void {
  for (let at = usize(from) * ROW; at < usize(to) * ROW; at += ROW) {
    const low = f32x4.demote_f64x2_zero(f64x2.mul(v128.load(panel + at), v128.load(factors)));
    const high = f32x4.demote_f64x2_zero(f64x2.mul(v128.load(panel + at, 16), v128.load(factors, 16)));
    v128.store64_lane(half + at, low, 0);
    v128.store64_lane(half + at + 8, high, 0);
  }
}

export function widenPanel(from: i32, to: i32, half: usize, panel: usize): void {
  for (let at = usize(from) * ROW; at < usize(to) * ROW; at += ROW) {
    v128.store(panel + at, f64x2.promote_low_f32x4(v128.load64_zero(half + at)));
    v128.store(panel + at, f64x2.promote_low_f32x4(v128.load64_zero(half + at, 8)), 16);
  }
}

/** Adds Aᵀ B, over `rows` rows of two panels, to a row-major tile of 4 × 4. */
export function addPanelGram(rows: i32, a: usize, b: usize, tile: usize): void {
  let s0 = v128.load(tile);
  let t0 = v128.load(tile, 16);
  let s1 = v128.load(tile, 32);
  let t1 = v128.load(tile, 48);
  let s2 = v128.load(tile, 64);
  let t2 = v128.load(tile, 80);
  let s3 = v128.load(tile, 96);
  let t3 = v128.load(tile, 112);
  for (let p = a, q = b, end = a + usize(rows) * ROW; p < end; p += ROW, q += ROW) {
    const u = v128.load(q);
    const v = v128.load(q, 16);
    let c = v128.load64_splat(p);
    s0 = plusTimes<f64>(s0, c, u);
    t0 = plusTimes<f64>(t0, c, v);
    c = v128.load64_splat(p, 8);
    s1 = plusTimes<f64>(s1, c, u);
    t1 = plusTimes<f64>(t1, c, v);
    c = v128.load64_splat(p, 16);
    s2 = plusTimes<f64>(s2, c, u);
    t2 = plusTimes<f64>(t2, c, v);
    c = v128.load64_splat(p, 24);
    s3 = plusTimes<f64>(s3, c, u);
    t3 = plusTimes<f64>(t3, c, v);
  }
  storeTile(tile, s0, t0, s1, t1, s2, t2, s3, t3);
}

// @inline
function storeTile(tile: usize, s0: v128, t0: v128, s1: v128, t1: v128, s2: v128, t2: v128, s3: v128, t3: v128): void {
  v128.store(tile, s0);
  v128.store(tile, t0, 16);
  v128.store(tile, s1, 32);
  v128.store(tile, t1, 48);
  v128.store(tile, s2, 64);
  v128.store(tile, t2, 80);
  v128.store(tile, s3, 96);
  v128.store(tile, t3, 112);
}

/**
 * Adds Aᵀ B for each of `count` pairs of panels, which follow each other in a list, to a tile for each. The rows are cut
 * into parts of `length`, and each of the parts [from, to) has tiles of its own.
 */
export function gramPanels(
  from: i32,
  to: i32,
  length: i32,
  rowCount: i32,
  count: i32,
  pairs: usize,
  tiles: usize,
): void {
  for (let part = from; part < to; part++) {
    const end = min(rowCount, (part + 1) * length);
    for (let row = part * length; row < end; row += CHUNK) {
      const offset = usize(row) * ROW;
      for (let k = 0; k < count; k++) {
        const tile = floatAddress(tiles, 16 * (part * count + k));
        addPanelGram(min(CHUNK, end - row), panelAt(pairs, 2 * k) + offset, panelAt(pairs, 2 * k + 1) + offset, tile);
      }
    }
  }
}

/** The sum of `count` panels, each times a row-major tile of 4 × 4, over the groups [from, to) of four rows. */
export function combinePanelRows(from: i32, to: i32, count: i32, panels: usize, tiles: usize, target: usize): void {
  for (let at = usize(from) * 4 * ROW; at < usize(to) * 4 * ROW; at += 4 * ROW) {
    let s0 = f64x2.splat(0);
    let t0 = s0;
    let s1 = s0;
    let t1 = s0;
    let s2 = s0;
    let t2 = s0;
    let s3 = s0;
    let t3 = s0;
    let q = tiles;
    for (let k = 0; k < count; k++) {
      for (let p = panelAt(panels, k) + at, end = p + ROW; p < end; p += 8, q += ROW) {
        const u = v128.load(q);
        const v = v128.load(q, 16);
        let c = v128.load64_splat(p);
        s0 = plusTimes<f64>(s0, c, u);
        t0 = plusTimes<f64>(t0, c, v);
        c = v128.load64_splat(p, 32);
        s1 = plusTimes<f64>(s1, c, u);
        t1 = plusTimes<f64>(t1, c, v);
        c = v128.load64_splat(p, 64);
        s2 = plusTimes<f64>(s2, c, u);
        t2 = plusTimes<f64>(t2, c, v);
        c = v128.load64_splat(p, 96);
        s3 = plusTimes<f64>(s3, c, u);
        t3 = plusTimes<f64>(t3, c, v);
      }
    }
    storeTile(target + at, s0, t0, s1, t1, s2, t2, s3, t3);
  }
}

/** Makes each of a list of targets as `combinePanelRows` does, with tiles of its own. */
export function combinePanels(
  from: i32,
  to: i32,
  count: i32,
  panels: usize,
  tiles: usize,
  targetCount: i32,
  targets: usize,
): void {
  for (let group = from; group < to; group += CHUNK / 4) {
    const end = min(to, group + CHUNK / 4);
    for (let k = 0; k < targetCount; k++)
      combinePanelRows(group, end, count, panels, floatAddress(tiles, 16 * count * k), panelAt(targets, k));
  }
}

/** Takes a panel, times a factor for each of its vectors, off another. */
export function subtractPanel(from: i32, to: i32, panel: usize, factors: usize, target: usize): void {
  for (let at = usize(from) * ROW; at < usize(to) * ROW; at += 16) {
    const term = f64x2.mul(v128.load(panel + at), v128.load(factors + (at & 16)));
    v128.store(target + at, f64x2.sub(v128.load(target + at), term));
  }
}
