// ILU(0) of a real matrix as L D U, with the unit triangles in rows of their own, so that a sweep reads only what it needs.
import { addFloat, float, integer, setFloat, setInteger } from "./access";
import { LOST } from "./incomplete";
import { sparseDot } from "./inner-loops";

/** A row is relaxed only if its other entries of the diagonal's sign sum to less than this share of that. */
const MOST_ALIKE: f64 = 0.3;
/** A pivot is not relaxed to less than this share of itself. */
const LEAST_PIVOT: f64 = 0.25;

/**
 * Appends the rows [from, to) of a matrix to the triangles. `row` holds one number for each column, and may hold anything:
 * fill lands in places that are never read. The share `relaxation` of it is added to the pivot, and `sums` holds those of
 * the rows of U. Returns -1, or the row of a zero pivot.
 */
export function factorRealRows(
  from: i32,
  to: i32,
  start: usize,
  columns: usize,
  values: usize,
  lowerStart: usize,
  lowerColumns: usize,
  lowerValues: usize,
  upperStart: usize,
  upperColumns: usize,
  upperValues: usize,
  inverses: usize,
  relaxation: f64,
  sums: usize,
  row: usize,
): i32 {
  for (let i = from; i < to; i++) {
    const head = integer(start, i);
    const tail = integer(start, i + 1);
    setFloat(row, i, 0);
    // The sum of the row with all its fill, less that of the entries which are kept.
    let dropped: f64 = 0;
    let sizes: f64 = 0;
    for (let p = head; p < tail; p++) {
      setFloat(row, integer(columns, p), float(values, p));
      dropped += float(values, p);
      sizes += abs<f64>(float(values, p));
    }
    // Entries of the diagonal's own sign, as convection gives on cells that are too large for it, make relaxing unstable.
    const own = float(row, i);
    const alike = (sizes + (own < 0 ? -dropped : dropped)) / 2 / abs<f64>(own) - 1;
    const share = alike < MOST_ALIKE ? relaxation : 0;
    const scale = abs<f64>(float(row, i));
    let next = integer(lowerStart, i);
    let p = head;
    for (; p < tail && integer(columns, p) < i; p++) {
      const k = integer(columns, p);
      const entry = float(row, k);
      if (entry === 0) continue;
      dropped -= entry * (1 + float(sums, k));
      setInteger(lowerColumns, next, k);
      setFloat(lowerValues, next++, entry * float(inverses, k));
      const end = integer(upperStart, k + 1);
      for (let q = integer(upperStart, k); q < end; q++)
        addFloat(row, integer(upperColumns, q), -entry * float(upperValues, q));
    }
    setInteger(lowerStart, i + 1, next);
    let beyond: f64 = 0;
    for (let q = p; q < tail; q++) if (integer(columns, q) !== i) beyond += float(row, integer(columns, q));
    const plain = float(row, i);
    const relaxed = plain + share * (dropped - plain - beyond);
    const pivot = relaxed / plain > LEAST_PIVOT ? relaxed : plain;
    if (!(abs<f64>(pivot) > LOST * scale)) return i;
    const inverse = 1 / pivot;
    setFloat(inverses, i, inverse);
    setFloat(sums, i, beyond * inverse);
    next = integer(upperStart, i);
    for (; p < tail; p++) {
      const j = integer(columns, p);
      if (j === i || float(row, j) === 0) continue;
      setInteger(upperColumns, next, j);
      setFloat(upperValues, next++, float(row, j) * inverse);
    }
    setInteger(upperStart, i + 1, next);
  }
  return -1;
}

/** x = (I + L)⁻¹ x, for the rows [from, to). */
export function solveLowerRows(from: i32, to: i32, start: usize, columns: usize, values: usize, x: usize): void {
  for (let i = from; i < to; i++)
    setFloat(x, i, float(x, i) - sparseDot(integer(start, i), integer(start, i + 1), values, columns, x));
}

/** x = (I + U)⁻¹ D⁻¹ x, for the rows [from, to), from the last. */
export function solveUpperRows(
  from: i32,
  to: i32,
  start: usize,
  columns: usize,
  values: usize,
  inverses: usize,
  x: usize,
): void {
  for (let i = to - 1; i >= from; i--) {
    const head = integer(start, i);
    // The nearest unknown has only just been found, so its term comes last.
    let sum = float(x, i) * float(inverses, i);
    for (let p = integer(start, i + 1) - 1; p >= head; p--) sum -= float(values, p) * float(x, integer(columns, p));
    setFloat(x, i, sum);
  }
}
