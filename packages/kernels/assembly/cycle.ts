// The passes of a multigrid cycle, on blocks of order 1, 2 or 3 in single precision. Vectors are doubles.
//
// A level is L + D + Lᵀ + H. The rows are split into a part for each thread; L links rows of one part, and the halo H
// holds the other links in both directions. Gauss–Seidel runs inside a part, and one pass over L gives both a sweep and
// what the next step needs of Lᵀ. D is raised by half the halo's row sums, which H takes off again, so that the sweep
// converges whatever the parts: Baker, Falgout, Kolev and Yang, SIAM J. Sci. Comput. 33 (2011).
import { addFloat, float, floatAddress, integer, setFloat, setInteger, sumLanes } from "./access";
import { type Blocks, blocksAt, invertBlock, setSingle, single } from "./blocks";
import { thread } from "./host";

/** For blocks of order 1 or 2. Forward from zero, x = (D + L)⁻¹ loads and rest = -Lᵀ x. Backward, x = (D + Lᵀ)⁻¹ (rest - L x), which uses up rest. */
// @inline
function sweepRows(
  b: i32,
  backward: bool,
  from: i32,
  to: i32,
  lower: Blocks,
  inverses: usize,
  loads: usize,
  x: usize,
  rest: usize,
): void {
  const start = lower.start;
  const columns = lower.columns;
  const values = lower.values;
  for (let step = from; step < to; step++) {
    const i = backward ? from + to - 1 - step : step;
    const head = integer(start, i);
    const tail = integer(start, i + 1);
    const given = floatAddress(backward ? rest : loads, i * b);
    let s0 = float(given, 0);
    let s1 = b > 1 ? float(given, 1) : 0;
    // The blocks are taken in the direction of the rows, or the processor would not fetch them ahead.
    for (let k = head; k < tail; k++) {
      const p = backward ? head + tail - 1 - k : k;
      const block = values + usize(p * b * b * 4);
      const other = floatAddress(x, integer(columns, p) * b);
      s0 -= rowTimes(b, block, 0, 1, float(other, 0), b > 1 ? float(other, 1) : 0, 0);
      if (b > 1) s1 -= rowTimes(b, block, b, 1, float(other, 0), float(other, 1), 0);
    }
    const inverse = inverses + usize(i * b * b * 4);
    const x0 = rowTimes(b, inverse, 0, 1, s0, s1, 0);
    const x1 = b > 1 ? rowTimes(b, inverse, b, 1, s0, s1, 0) : 0;
    setThree(b, floatAddress(x, i * b), x0, x1, 0);
    if (!backward) setThree(b, floatAddress(rest, i * b), 0, 0, 0);
    for (let p = head; p < tail; p++) {
      const block = values + usize(p * b * b * 4);
      const other = floatAddress(rest, integer(columns, p) * b);
      setFloat(other, 0, float(other, 0) - rowTimes(b, block, 0, b, x0, x1, 0));
      if (b > 1) setFloat(other, 1, float(other, 1) - rowTimes(b, block, 1, b, x0, x1, 0));
    }
  }
}

/** Two singles in a row, as doubles. */
// @inline
function pairAt(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

/**
 * Writes given + factor times the sum of `count` blocks of order 3 times x, from block `first` on in steps of `step`. The nine
 * entries of a block are taken two at a time, across the ends of its rows.
 */
// @inline
function sumTriples(
  first: i32,
  count: i32,
  step: i32,
  columns: usize,
  values: usize,
  x: usize,
  factor: f64,
  given: usize,
  y: usize,
): void {
  let sum01 = f64x2.splat(0);
  let sum23 = sum01;
  let sum45 = sum01;
  let sum67 = sum01;
  let sum8: f64 = 0;
  for (let p = first, left = count; left > 0; left--, p += step) {
    const block = values + usize(p) * 36;
    const other = x + usize(integer(columns, p)) * 24;
    const x01 = v128.load(other);
    const x12 = v128.load(other, 8);
    sum01 = f64x2.add(sum01, f64x2.mul(pairAt(block), x01));
    sum23 = f64x2.add(sum23, f64x2.mul(pairAt(block + 8), v128.shuffle<f64>(x12, x01, 1, 2)));
    sum45 = f64x2.add(sum45, f64x2.mul(pairAt(block + 16), x12));
    sum67 = f64x2.add(sum67, f64x2.mul(pairAt(block + 24), x01));
    sum8 += f64(load<f32>(block, 32)) * load<f64>(other, 16);
  }
  const y0 = factor * (sumLanes(sum01) + f64x2.extract_lane(sum23, 0));
  const y1 = factor * (f64x2.extract_lane(sum23, 1) + sumLanes(sum45));
  const y2 = factor * (sumLanes(sum67) + sum8);
  if (given) setThree(3, y, float(given, 0) + y0, float(given, 1) + y1, float(given, 2) + y2);
  else setThree(3, y, y0, y1, y2);
}

/** As `sweepRows`, for blocks of order 3. */
function sweepTriples(
  backward: bool,
  from: i32,
  to: i32,
  lower: Blocks,
  inverses: usize,
  loads: usize,
  x: usize,
  rest: usize,
): void {
  const start = lower.start;
  const columns = lower.columns;
  const values = lower.values;
  for (let step = from; step < to; step++) {
    const i = backward ? from + to - 1 - step : step;
    const head = integer(start, i);
    const tail = integer(start, i + 1);
    const own = floatAddress(x, 3 * i);
    const given = floatAddress(backward ? rest : loads, 3 * i);
    sumTriples(backward ? tail - 1 : head, tail - head, backward ? -1 : 1, columns, values, x, -1, given, own);
    const inverse = inverses + usize(i) * 36;
    const x0 = rowTimes(3, inverse, 0, 1, float(own, 0), float(own, 1), float(own, 2));
    const x1 = rowTimes(3, inverse, 3, 1, float(own, 0), float(own, 1), float(own, 2));
    const x2 = rowTimes(3, inverse, 6, 1, float(own, 0), float(own, 1), float(own, 2));
    setThree(3, own, x0, x1, x2);
    if (!backward) setThree(3, floatAddress(rest, 3 * i), 0, 0, 0);
    const both0 = f64x2.splat(x0);
    const both1 = f64x2.splat(x1);
    const both2 = f64x2.splat(x2);
    for (let p = head; p < tail; p++) {
      const block = values + usize(p) * 36;
      const other = rest + usize(integer(columns, p)) * 24;
      const upper = f64x2.add(f64x2.mul(pairAt(block), both0), f64x2.mul(pairAt(block + 12), both1));
      v128.store(other, f64x2.sub(v128.load(other), f64x2.add(upper, f64x2.mul(pairAt(block + 24), both2))));
      setFloat(other, 2, float(other, 2) - rowTimes(3, block, 2, 3, x0, x1, x2));
    }
  }
}

// @inline
function rowTimes(b: i32, block: usize, first: i32, step: i32, x0: f64, x1: f64, x2: f64): f64 {
  let sum = f64(load<f32>(block + usize(4 * first))) * x0;
  if (b > 1) sum += f64(load<f32>(block + usize(4 * (first + step)))) * x1;
  if (b > 2) sum += f64(load<f32>(block + usize(4 * (first + 2 * step)))) * x2;
  return sum;
}

// @inline
function setThree(b: i32, target: usize, x0: f64, x1: f64, x2: f64): void {
  store<f64>(target, x0);
  if (b > 1) store<f64>(target, x1, 8);
  if (b > 2) store<f64>(target, x2, 16);
}

export function sweepSome(
  from: i32,
  to: i32,
  backward: bool,
  matrix: usize,
  inverses: usize,
  given: usize,
  x: usize,
  rest: usize,
): void {
  const lower = blocksAt(matrix);
  if (lower.height === 1 && backward) sweepRows(1, true, from, to, lower, inverses, given, x, rest);
  else if (lower.height === 1) sweepRows(1, false, from, to, lower, inverses, given, x, rest);
  else if (lower.height === 2) sweepRows(2, backward, from, to, lower, inverses, given, x, rest);
  else sweepTriples(backward, from, to, lower, inverses, given, x, rest);
}

/** Sweeps one whole part. */
export function sweepPart(
  from: i32,
  to: i32,
  backward: bool,
  matrix: usize,
  inverses: usize,
  given: usize,
  x: usize,
  rest: usize,
): void {
  for (let done = 0; done < to - from; done += 4096) {
    const count = min(4096, to - from - done);
    const head = backward ? to - done - count : from + done;
    sweepSome(head, head + count, backward, matrix, inverses, given, x, rest);
  }
}

/** y = given + factor M x over the block rows [from, to). `given` may be null, or y. */
export function multiplyBlocks(from: i32, to: i32, matrix: usize, factor: f64, x: usize, given: usize, y: usize): void {
  const a = blocksAt(matrix);
  const height = a.height;
  const width = a.width;
  const start = a.start;
  const columns = a.columns;
  const values = a.values;
  if (height === 1 && width === 1) {
    for (let i = from, p = integer(start, from); i < to; i++) {
      let sum: f64 = 0;
      for (const tail = integer(start, i + 1); p < tail; p++) sum += single(values, p) * float(x, integer(columns, p));
      setFloat(y, i, given ? float(given, i) + factor * sum : factor * sum);
    }
    return;
  }
  if (height === 3 && width === 3) {
    for (let i = from; i < to; i++) {
      const head = integer(start, i);
      const own = given ? floatAddress(given, 3 * i) : 0;
      sumTriples(head, integer(start, i + 1) - head, 1, columns, values, x, factor, own, floatAddress(y, 3 * i));
    }
    return;
  }
  for (let i = from; i < to; i++) {
    for (let r = 0; r < height; r++) {
      let sum: f64 = 0;
      for (let p = integer(start, i); p < integer(start, i + 1); p++) {
        const row = values + usize((p * height + r) * width * 4);
        const other = floatAddress(x, integer(columns, p) * width);
        let c = 0;
        for (; c + 3 <= width; c += 3)
          sum += rowTimes(3, row + usize(4 * c), 0, 1, float(other, c), float(other, c + 1), float(other, c + 2));
        for (; c < width; c++) sum += single(row, c) * float(other, c);
      }
      setFloat(y, i * height + r, given ? float(given, i * height + r) + factor * sum : factor * sum);
    }
  }
}

/** Copies the part at (top, left) of a block of order b, or of its transpose, to the end of a row in single precision. */
// @inline
function appendPart(
  target: Blocks,
  place: i32,
  column: i32,
  block: usize,
  b: i32,
  top: i32,
  left: i32,
  transposed: bool,
): void {
  const c = target.height;
  setInteger(target.columns, place, column);
  if (b === 1) setSingle(target.values, place, float(block, 0));
  for (let r = 0; r < c && b > 1; r++) {
    for (let s = 0; s < c; s++)
      setSingle(
        target.values,
        (place * c + r) * c + s,
        float(block, transposed ? (left + s) * b + top + r : (top + r) * b + left + s),
      );
  }
}

/** Writes the lengths that `exportRows` will give the rows of L and H, each in place of the start of the next row. */
export function countExported(
  from: i32,
  to: i32,
  low: i32,
  high: i32,
  graph: usize,
  cuts: i32,
  lowerStart: usize,
  haloStart: usize,
): void {
  const links = blocksAt(graph);
  for (let i = from; i < to; i++) {
    let inside = 0;
    let outside = 0;
    for (let q = integer(links.start, i); q < integer(links.start, i + 1); q++) {
      const j = integer(links.columns, q);
      inside += i32(j >= low) & i32(j < i);
      outside += i32(j < low) | i32(j >= high);
    }
    for (let cut = 0; cut < cuts; cut++) {
      setInteger(lowerStart, i * cuts + cut + 1, inside * cuts + cut);
      setInteger(haloStart, i * cuts + cut + 1, outside * cuts + i32(outside > 0));
    }
  }
}

/**
 * Appends the nodes [from, to), which lie in the part [low, high), to L, the inverse of D, and H. Their blocks are cut
 * into those of the cycle's order. `scratch` holds 256 bytes for each thread.
 */
export function exportRows(
  from: i32,
  to: i32,
  low: i32,
  high: i32,
  matrix: usize,
  graph: usize,
  target: usize,
  inverses: usize,
  haloTarget: usize,
  scratch: usize,
): void {
  const work = scratch + 256 * usize(thread);
  const a = blocksAt(matrix);
  const links = blocksAt(graph);
  const lower = blocksAt(target);
  const halo = blocksAt(haloTarget);
  const b = a.height;
  const c = lower.height;
  const cuts = b / c;
  for (let row = from * cuts; row < to * cuts; row++) {
    const i = cuts === 1 ? row : row / cuts;
    const top = (row - i * cuts) * c;
    const diagonal = floatAddress(a.values, (integer(a.start, i + 1) - 1) * b * b);
    let inside = integer(lower.start, row);
    let outside = integer(halo.start, row);
    for (let q = integer(links.start, i); q < integer(links.start, i + 1); q++) {
      const j = integer(links.columns, q);
      const code = integer(links.values, q);
      const block = floatAddress(a.values, (code >> 1) * b * b);
      for (let cut = 0; cut < cuts; cut++) {
        if (j < low || j >= high) appendPart(halo, outside++, j * cuts + cut, block, b, top, cut * c, (code & 1) !== 0);
        else if (j < i) appendPart(lower, inside++, j * cuts + cut, block, b, top, cut * c, false);
      }
    }
    for (let left = 0; left < top; left += c)
      appendPart(lower, inside++, i * cuts + left / c, diagonal, b, top, left, false);
    const first = integer(halo.start, row);
    for (let r = 0; r < c; r++) {
      for (let s = 0; s < c; s++) setFloat(work, r * c + s, float(diagonal, (top + r) * b + top + s));
      if (outside === first) continue;
      let sum: f64 = 0;
      for (let p = first; p < outside; p++) {
        const other = integer(halo.columns, p);
        const theirs = floatAddress(a.values, (integer(a.start, other / cuts + 1) - 1) * b * b);
        for (let s = 0; s < c; s++)
          sum +=
            abs(single(halo.values, (p * c + r) * c + s)) *
            sqrt(float(work, r * c + r) / float(theirs, ((other % cuts) * c + s) * (b + 1)));
      }
      for (let s = 0; s < c; s++) setSingle(halo.values, (outside * c + r) * c + s, r === s ? -0.5 * sum : 0);
      addFloat(work, r * c + r, 0.5 * sum);
    }
    if (outside > first) setInteger(halo.columns, outside++, row);
    if (c === 1) setFloat(work, 0, 1 / float(work, 0));
    else invertBlock(c, work, floatAddress(work, c * c));
    for (let k = 0; k < c * c; k++) setSingle(inverses, row * c * c + k, float(work, k));
    setInteger(lower.start, row + 1, inside);
    setInteger(halo.start, row + 1, outside);
  }
}

/** Replaces the codes of the rows [from, to) of a transposed list by the blocks that they stand for, in `values`. */
export function exportTransposed(from: i32, to: i32, matrix: usize, transposed: usize, values: usize): void {
  const a = blocksAt(matrix);
  const links = blocksAt(transposed);
  for (let q = integer(links.start, from); q < integer(links.start, to); q++) {
    const p = integer(links.values, q) >> 1;
    for (let r = 0; r < a.height; r++)
      for (let c = 0; c < a.width; c++)
        setSingle(values, (q * a.width + c) * a.height + r, single(a.values, (p * a.height + r) * a.width + c));
  }
}
