// Adds row-major element matrices to a stored matrix. Negative DOFs are skipped. For a symmetric storage only the
// lower triangle of each element is read. Each kernel returns -1, or the first element that it must refuse: one with a
// DOF out of range, an entry that is not finite, or a nonzero entry outside the structure.
import { addFloat, float, floatAddress, integer, integerAddress, matchEight, setInteger } from "./access";

/** Up to this many entries of a row are scanned; a longer row is first narrowed down by bisection. */
const LONGEST_SCAN = 96;
/** Elements with more DOFs than this are sorted before they are added to compressed rows. */
const MOST_UNSORTED = 8;

// @inline
function isFiniteEntry(value: f64): bool {
  return abs(value) <= f64.MAX_VALUE;
}

/** The place of `column` in the sorted columns[from .. to), or a place at or past `to` if it is not there. */
// @inline
function findColumn(columns: usize, from: i32, to: i32, column: i32): i32 {
  const wanted = i32x4.splat(column);
  let low = from;
  let matches = matchEight(integerAddress(columns, low), wanted);
  if (!matches) {
    let high = to;
    while (high - low > LONGEST_SCAN) {
      const middle = (low + high) >>> 1;
      if (integer(columns, middle) < column) low = middle - 7;
      else high = middle + 1;
    }
    do {
      low += 8;
      if (low >= high) return to;
      matches = matchEight(integerAddress(columns, low), wanted);
    } while (!matches);
  }
  return low + ctz(matches);
}

/** For elements with few DOFs, whose rows are short: every entry is looked up on its own, mostly without a branch. */
function addSmallElementsToCsr(
  count: i32,
  perElement: i32,
  dofs: usize,
  elements: usize,
  size: i32,
  symmetric: bool,
  values: usize,
  rowStart: usize,
  columns: usize,
): i32 {
  for (let element = 0; element < count; element++) {
    const own = integerAddress(dofs, element * perElement);
    for (let a = 0; a < perElement; a++) {
      const one = integer(own, a);
      if (one < 0) continue;
      if (one >= size) return element;
      const entries = floatAddress(elements, (element * perElement + a) * perElement);
      let width = perElement;
      if (symmetric) {
        // The diagonal, where it is stored, ends its row.
        const last = integer(rowStart, one + 1) - 1;
        const diagonal = float(entries, a);
        const found = last >= integer(rowStart, one) && integer(columns, last) === one && isFiniteEntry(diagonal);
        if (found) addFloat(values, last, diagonal);
        width = found ? a : a + 1;
      }
      for (let b = 0; b < width; b++) {
        const other = integer(own, b);
        let value = float(entries, b);
        if (other < 0 || value === 0) continue;
        if (!isFiniteEntry(value)) return element;
        let row = one;
        let column = other;
        if (symmetric) {
          row = max(one, other);
          column = min(one, other);
          if (a !== b && one === other) value += value;
        }
        const bounds = integerAddress(rowStart, row);
        const end = load<i32>(bounds, 4);
        const position = findColumn(columns, load<i32>(bounds), end, column);
        if (position >= end) return element;
        addFloat(values, position, value);
      }
    }
  }
  return -1;
}

/** Lists the DOFs that are not negative in rising order, with their places in the element. Returns their number. */
function sortDofs(perElement: i32, dofs: usize, sorted: usize, places: usize): i32 {
  let count = 0;
  for (let place = 0; place < perElement; place++) {
    const dof = integer(dofs, place);
    if (dof < 0) continue;
    let k = count++;
    for (; k > 0 && integer(sorted, k - 1) > dof; k--) {
      setInteger(sorted, k, integer(sorted, k - 1));
      setInteger(places, k, integer(places, k - 1));
    }
    setInteger(sorted, k, dof);
    setInteger(places, k, place);
  }
  return count;
}

/**
 * For elements with many DOFs. They are sorted, so that each row is walked once from left to right. The rows of one
 * node have the same columns, so an entry is first looked for at the offset that it had in the row before.
 * `work` holds 3 perElement integers.
 */
function addLargeElementsToCsr(
  count: i32,
  perElement: i32,
  dofs: usize,
  elements: usize,
  size: i32,
  symmetric: bool,
  values: usize,
  rowStart: usize,
  columns: usize,
  work: usize,
): i32 {
  const sorted = work;
  const places = integerAddress(work, perElement);
  const offsets = integerAddress(work, 2 * perElement);
  memory.fill(offsets, 0, usize(perElement) << 2);
  for (let element = 0; element < count; element++) {
    const used = sortDofs(perElement, integerAddress(dofs, element * perElement), sorted, places);
    if (used > 0 && integer(sorted, used - 1) >= size) return element;
    const entries = floatAddress(elements, element * perElement * perElement);
    for (let a = 0; a < used; a++) {
      const row = integer(sorted, a);
      const place = integer(places, a);
      const start = integer(rowStart, row);
      const length = integer(rowStart, row + 1) - start;
      const rowColumns = integerAddress(columns, start);
      const rowValues = floatAddress(values, start);
      const width = symmetric ? a + 1 : used;
      let reached = 0;
      for (let b = 0; b < width; b++) {
        const column = integer(sorted, b);
        const other = integer(places, b);
        let value = float(
          entries,
          symmetric ? max(place, other) * perElement + min(place, other) : place * perElement + other,
        );
        if (!isFiniteEntry(value)) return element;
        if (column === row && symmetric && a !== b) value += value;
        let offset = integer(offsets, b);
        if (offset >= length || integer(rowColumns, offset) !== column) {
          offset = findColumn(rowColumns, reached, length, column);
          if (offset >= length) {
            if (value !== 0) return element;
            continue;
          }
          setInteger(offsets, b, offset);
        }
        addFloat(rowValues, offset, value);
        reached = offset;
      }
    }
  }
  return -1;
}

/** Adds the elements [from, to) in the better of the two ways. A refused one is counted from `from`. */
export function addElementsToCsr(
  from: i32,
  to: i32,
  perElement: i32,
  dofs: usize,
  elements: usize,
  size: i32,
  symmetric: bool,
  values: usize,
  rowStart: usize,
  columns: usize,
  work: usize,
): i32 {
  const own = integerAddress(dofs, from * perElement);
  const entries = floatAddress(elements, from * perElement * perElement);
  return perElement <= MOST_UNSORTED
    ? addSmallElementsToCsr(to - from, perElement, own, entries, size, symmetric, values, rowStart, columns)
    : addLargeElementsToCsr(to - from, perElement, own, entries, size, symmetric, values, rowStart, columns, work);
}

/** Adds the entries of one pair of nodes in one row, which lie `step` apart. Returns false if the row lacks a place. */
// @inline
function addRun(
  width: i32,
  columns: usize,
  values: usize,
  length: i32,
  offset: i32,
  column: i32,
  entries: usize,
  step: i32,
): bool {
  const last = offset + width - 1;
  const found = last < length && integer(columns, offset) === column && integer(columns, last) === column + width - 1;
  if (!found) return addRunBySearch(width, columns, values, length, column, entries, step);
  addFloat(values, offset, float(entries, 0));
  if (width > 1) addFloat(values, offset + 1, float(entries, step));
  if (width > 2) addFloat(values, offset + 2, float(entries, 2 * step));
  return true;
}

function addRunBySearch(
  width: i32,
  columns: usize,
  values: usize,
  length: i32,
  column: i32,
  entries: usize,
  step: i32,
): bool {
  for (let c = 0; c < width; c++) {
    const offset = findColumn(columns, 0, length, column + c);
    if (offset < length) addFloat(values, offset, float(entries, c * step));
    else if (float(entries, c * step) !== 0) return false;
  }
  return true;
}

/** Lists the first DOFs of an element's nodes in rising order, with their places. Returns whether all are there, and differ. */
function sortNodes(b: i32, perElement: i32, dofs: usize, size: i32, sorted: usize, places: usize): bool {
  for (let place = 0, count = 0; place < perElement; place += b, count++) {
    const dof = integer(dofs, place);
    if (dof < 0 || dof + b > size) return false;
    let k = count;
    for (; k > 0 && integer(sorted, k - 1) > dof; k--) {
      setInteger(sorted, k, integer(sorted, k - 1));
      setInteger(places, k, integer(places, k - 1));
    }
    if (k > 0 && integer(sorted, k - 1) === dof) return false;
    setInteger(sorted, k, dof);
    setInteger(places, k, place);
  }
  return true;
}

/**
 * As `addElementsToCsr`, for finite elements whose DOFs come in runs of `b`, one for each node. With 2 or 3, a pair of nodes is
 * looked up once for all its entries.
 */
export function addElementsByNodes(
  count: i32,
  b: i32,
  perElement: i32,
  dofs: usize,
  elements: usize,
  size: i32,
  symmetric: bool,
  values: usize,
  rowStart: usize,
  columns: usize,
  work: usize,
): i32 {
  if (b !== 2 && b !== 3)
    return addElementsToCsr(0, count, perElement, dofs, elements, size, symmetric, values, rowStart, columns, work);
  const nodes = perElement / b;
  const sorted = work;
  const places = integerAddress(work, nodes);
  for (let element = 0; element < count; element++) {
    if (!sortNodes(b, perElement, integerAddress(dofs, element * perElement), size, sorted, places)) {
      if (
        addElementsToCsr(
          element,
          element + 1,
          perElement,
          dofs,
          elements,
          size,
          symmetric,
          values,
          rowStart,
          columns,
          work,
        ) >= 0
      )
        return element;
      continue;
    }
    const entries = floatAddress(elements, element * perElement * perElement);
    for (let i = 0; i < nodes; i++) {
      const bounds = integerAddress(rowStart, integer(sorted, i));
      const place = integer(places, i);
      const firstColumns = integerAddress(columns, integer(bounds, 0));
      const firstLength = integer(bounds, 1) - integer(bounds, 0);
      let reached = 0;
      for (let j = 0, met = symmetric ? i + 1 : nodes; j < met; j++) {
        const column = integer(sorted, j);
        const other = integer(places, j);
        const offset = findColumn(firstColumns, reached, firstLength, column);
        if (offset < firstLength) reached = offset;
        const transposed = symmetric && other > place;
        const down = transposed ? 1 : perElement;
        const across = transposed ? perElement : 1;
        for (let r = 0; r < b; r++) {
          const start = integer(bounds, r);
          const width = symmetric && j === i ? r + 1 : b;
          const run = floatAddress(entries, (place + r) * down + other * across);
          const length = integer(bounds, r + 1) - start;
          if (
            !addRun(
              width,
              integerAddress(columns, start),
              floatAddress(values, start),
              length,
              offset,
              column,
              run,
              across,
            )
          )
            return element;
        }
      }
    }
  }
  return -1;
}

/**
 * For skylines and bands, whose line l holds the indices from first[l] on in values[start[l] .. end[l]). An entry whose
 * index is more than `reach` past its line is left to another set of lines.
 */
export function addElementsToLines(
  count: i32,
  perElement: i32,
  dofs: usize,
  elements: usize,
  size: i32,
  symmetric: bool,
  values: usize,
  start: usize,
  end: usize,
  first: usize,
  byColumn: bool,
  reach: i32,
): i32 {
  for (let element = 0; element < count; element++) {
    const own = integerAddress(dofs, element * perElement);
    for (let a = 0; a < perElement; a++) {
      const one = integer(own, a);
      if (one < 0) continue;
      if (one >= size) return element;
      const entries = floatAddress(elements, (element * perElement + a) * perElement);
      const width = symmetric ? a + 1 : perElement;
      for (let b = 0; b < width; b++) {
        const other = integer(own, b);
        if (other < 0) continue;
        let value = float(entries, b);
        if (other >= size || !isFiniteEntry(value)) return element;
        let line = byColumn ? other : one;
        let index = byColumn ? one : other;
        if (symmetric) {
          line = max(one, other);
          index = min(one, other);
          if (a !== b && one === other) value += value;
        } else if (index - line > reach) continue;
        const head = integer(start, line);
        const offset = index - integer(first, line);
        if (u32(offset) < u32(integer(end, line) - head)) addFloat(values, head + offset, value);
        else if (value !== 0) return element;
      }
    }
  }
  return -1;
}
