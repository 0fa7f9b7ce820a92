// Sparse matrices of small dense blocks, as multigrid keeps them. Row i has the blocks [start[i], start[i + 1]), each
// row-major. An operator keeps its lower triangle in doubles, with the diagonal block last in each row.
import { addFloat, float, floatAddress, integer, setFloat, setInteger } from "./access";
import { thread } from "./host";

@unmanaged
export class Blocks {
  rowCount: i32;
  height: i32;
  width: i32;
  start: usize;
  columns: usize;
  values: usize;
}

// @inline
export function blocksAt(address: usize): Blocks {
  return changetype<Blocks>(address);
}

// @inline
export function single(array: usize, index: i32): f64 {
  return f64(load<f32>(array + (usize(index) << 2)));
}

// @inline
export function setSingle(array: usize, index: i32, value: f64): void {
  store<f32>(array + (usize(index) << 2), f32(value));
}

/** C += A B, where C is m × n and B is k × n. Entry (i, p) of A is `i down + p across` numbers on. */
// @inline
export function addBlockProduct(m: i32, k: i32, n: i32, a: usize, down: i32, across: i32, b: usize, c: usize): void {
  for (let i = 0; i < m; i++) {
    const row = floatAddress(a, i * down);
    let j = 0;
    for (; j + 2 <= n; j += 2) {
      const target = floatAddress(c, i * n + j);
      let sum = v128.load(target);
      for (let p = 0; p < k; p++)
        sum = f64x2.add(
          sum,
          f64x2.mul(v128.load64_splat(floatAddress(row, p * across)), v128.load(floatAddress(b, p * n + j))),
        );
      v128.store(target, sum);
    }
    if (j === n) continue;
    let last: f64 = 0;
    for (let p = 0; p < k; p++) last += float(row, p * across) * float(b, p * n + j);
    addFloat(c, i * n + j, last);
  }
}

// @inline
export function clearFloats(array: usize, count: i32): void {
  for (let k = 0; k < count; k++) setFloat(array, k, 0);
}

/**
 * Overwrites a symmetric block with R, where Rᵀ R is the block, and writes the inverse of R. A column that depends on
 * earlier ones gets a zero row in R and a zero column in the inverse.
 */
export function factorBlock(n: i32, block: usize, inverse: usize, lost: f64): void {
  clearFloats(inverse, n * n);
  for (let j = 0; j < n; j++) {
    const whole = float(block, j * n + j);
    for (let i = 0; i <= j; i++) {
      let sum = float(block, i * n + j);
      for (let p = 0; p < i; p++) sum -= float(block, p * n + i) * float(block, p * n + j);
      setFloat(block, j * n + i, 0);
      setFloat(block, i * n + j, i < j ? sum * float(inverse, i * n + i) : sum > lost * whole ? sqrt(sum) : 0);
    }
    if (float(block, j * n + j) === 0) continue;
    setFloat(inverse, j * n + j, 1 / float(block, j * n + j));
    for (let i = 0; i < j; i++) {
      let sum: f64 = 0;
      for (let p = i; p < j; p++) sum += float(inverse, i * n + p) * float(block, p * n + j);
      setFloat(inverse, i * n + j, -sum * float(inverse, j * n + j));
    }
  }
}

/** Overwrites a positive definite block with its inverse. `work` holds one block. */
export function invertBlock(n: i32, block: usize, work: usize): void {
  factorBlock(n, block, work, 1e-14);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let sum: f64 = 0;
      for (let p = max(i, j); p < n; p++) sum += float(work, i * n + p) * float(work, j * n + p);
      setFloat(block, i * n + j, sum);
    }
  }
}

/** Writes the lengths that `importRows` will give the rows [from, to), each in place of the start of the next row. */
export function countImported(
  from: i32,
  to: i32,
  matrix: usize,
  rowStart: usize,
  columns: usize,
  values: usize,
  scratch: usize,
): void {
  const a = blocksAt(matrix);
  const b = a.height;
  const seen = scratch + 4 * usize(thread) * usize(a.rowCount);
  for (let node = from; node < to; node++) {
    let count = 0;
    for (let row = node * b; row < node * b + b; row++) {
      for (let p = integer(rowStart, row), tail = integer(rowStart, row + 1), beyond = 0; p < tail; p++) {
        const column = integer(columns, p);
        if (column < beyond || column > row || float(values, p) === 0) continue;
        const other = b === 3 ? column / 3 : b === 1 ? column : column / b;
        beyond = b * (other + 1);
        if (b > 1 && integer(seen, other) === ~node) continue;
        if (b > 1) setInteger(seen, other, ~node);
        count++;
      }
    }
    setInteger(a.start, node + 1, count);
  }
}

/**
 * Appends the block rows [from, to) of sign S A S, from the lower triangle of compressed rows. Zeros are left out.
 * `scratch` holds an integer for each block row and thread, none of which may be negative to start with.
 */
export function importRows(
  from: i32,
  to: i32,
  matrix: usize,
  rowStart: usize,
  columns: usize,
  values: usize,
  scale: usize,
  sign: f64,
  scratch: usize,
): void {
  const a = blocksAt(matrix);
  const places = scratch + 4 * usize(thread) * usize(a.rowCount);
  const b = a.height;
  const listed = a.columns;
  for (let node = from; node < to; node++) {
    const head = integer(a.start, node);
    let end = head;
    // The diagonal block is met last only in the node's first row, so it waits at the far end until all are known.
    for (let pass = 0; pass < min(b, 2); pass++) {
      for (let r = 0; r < b; r++) {
        const row = node * b + r;
        const factor = sign * float(scale, row);
        for (let p = integer(rowStart, row); p < integer(rowStart, row + 1); p++) {
          const column = integer(columns, p);
          const value = float(values, p);
          if (value === 0 || column > row) continue;
          if (b === 1) {
            setInteger(listed, end, column);
            setFloat(a.values, end++, factor * value * float(scale, column));
            continue;
          }
          const other = b === 3 ? column / 3 : column / b;
          if ((other === node) !== (pass === 1)) continue;
          let place = integer(places, other);
          if (place < head || place >= end || integer(listed, place) !== other) {
            place = end++;
            setInteger(places, other, place);
            setInteger(listed, place, other);
            clearFloats(floatAddress(a.values, place * b * b), b * b);
          }
          const entry = factor * value * float(scale, column);
          setFloat(a.values, (place * b + r) * b + column - other * b, entry);
          if (pass === 1) setFloat(a.values, (place * b + column - other * b) * b + r, entry);
        }
      }
    }
    setInteger(a.start, node + 1, end);
  }
}

/** Adds to counts[j + 1] the blocks of the rows [from, to) in column j. With `mirror`, an operator's own row gets those too. */
export function countColumns(from: i32, to: i32, matrix: usize, counts: usize, mirror: bool): void {
  const a = blocksAt(matrix);
  for (let i = from; i < to; i++) {
    const end = integer(a.start, i + 1) - i32(mirror);
    if (mirror) setInteger(counts, i + 1, integer(counts, i + 1) + end - integer(a.start, i));
    for (let p = integer(a.start, i); p < end; p++)
      setInteger(counts, integer(a.columns, p) + 1, integer(counts, integer(a.columns, p) + 1) + 1);
  }
}

// @inline
function link(links: Blocks, row: i32, column: i32, code: i32): void {
  const place = integer(links.start, row + 1);
  setInteger(links.start, row + 1, place + 1);
  setInteger(links.columns, place, column);
  setInteger(links.values, place, code);
}

/** Lists what the rows [from, to) give to the rows [low, high) of the target. */
export function linkSome(from: i32, to: i32, low: i32, high: i32, matrix: usize, target: usize, mirror: bool): void {
  const start = blocksAt(matrix).start;
  const columns = blocksAt(matrix).columns;
  for (let i = from; i < to; i++) {
    const own = mirror && i < high;
    for (let p = integer(start, i), tail = integer(start, i + 1) - i32(mirror); p < tail; p++) {
      const j = integer(columns, p);
      if (own) link(blocksAt(target), i, j, 2 * p);
      if (u32(j - low) < u32(high - low)) link(blocksAt(target), j, i, 2 * p + 1);
    }
  }
}

/**
 * Lists the rows [low, high) of what `countColumns` counted. Each link's value is twice the place of its block, plus 1 if
 * that is transposed. Entry j + 1 of the starts must be where row j begins, and ends up where it ends.
 */
export function linkColumns(low: i32, high: i32, matrix: usize, target: usize, mirror: bool): void {
  const count = blocksAt(matrix).rowCount;
  for (let from = mirror ? low : 0; from < count; from += 1024)
    linkSome(from, min(count, from + 1024), low, high, matrix, target, mirror);
}
