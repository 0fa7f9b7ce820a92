// Finds which indices share an element, in one pass over the elements and without a table from indices to elements.
//
// Each index keeps a list of its larger neighbours: { address, count, capacity } in `lists`, and the entries in a pool.
// A neighbour is looked for among the last WINDOW entries only, so a long list may hold repeats. They are dropped
// when it is full, which keeps the cost of an insertion constant even for an index that touches all the others.
// Transposing the lists then gives the rows of the lower triangle, sorted without any sort.
import { integer, integerAddress, matchEight, setInteger } from "./access";

const WINDOW = 32;
const FIRST_CAPACITY = 8;
/** Threads take turns at runs of 2 to this power of lists. */
const RUN_BITS = 7;

// @inline
function listOf(lists: usize, index: i32): usize {
  return lists + usize(index) * 12;
}

/** Makes the lists [from, to) empty. Each starts with a little of the `room`. */
export function startNeighbours(from: i32, to: i32, lists: usize, room: usize): void {
  let free = room + usize(from) * FIRST_CAPACITY * 4;
  memory.fill(free, 0xff, usize(to - from) * FIRST_CAPACITY * 4);
  for (let index = from; index < to; index++, free += FIRST_CAPACITY * 4) {
    const list = listOf(lists, index);
    store<usize>(list, free);
    store<i32>(list, 0, 4);
    store<i32>(list, FIRST_CAPACITY, 8);
  }
}

/** Replaces each index below `size` that is not negative by its `newIndex`. */
export function renumberIndices(count: i32, indices: usize, size: i32, newIndex: usize): void {
  for (let at = 0; at < count; at++)
    if (u32(integer(indices, at)) < u32(size)) setInteger(indices, at, integer(newIndex, integer(indices, at)));
}

/** `seen` holds a zero byte for each index, before and after. */
function dropRepeats(list: usize, seen: usize): void {
  const entries = load<usize>(list);
  const count = load<i32>(list, 4);
  if (count <= WINDOW) return;
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const neighbour = integer(entries, k);
    setInteger(entries, kept, neighbour);
    kept += 1 - load<u8>(seen + usize(neighbour));
    store<u8>(seen + usize(neighbour), 1);
  }
  for (let k = 0; k < kept; k++) store<u8>(seen + usize(integer(entries, k)), 0);
  store<i32>(list, kept, 4);
}

function makeRoom(list: usize, pool: usize, seen: usize): bool {
  dropRepeats(list, seen);
  const count = usize(load<i32>(list, 4));
  const capacity = usize(load<i32>(list, 8));
  if (<usize>(2 * count) <= <usize>capacity) return true;
  const free = load<usize>(pool);
  if (load<usize>(pool, 4) - free < capacity * 8) return false;
  memory.fill(free, 0xff, capacity * 8);
  memory.copy(free, load<usize>(list), count * 4);
  store<usize>(pool, free + capacity * 8);
  store<usize>(list, free);
  store<i32>(list, i32(capacity * 2), 8);
  return true;
}

// @inline
function isListed(list: usize, neighbour: i32): bool {
  const entries = load<usize>(list);
  const count = load<i32>(list, 4);
  const wanted = i32x4.splat(neighbour);
  if (matchEight(entries, wanted)) return true;
  for (let k = max(count - WINDOW, 8); k < count; k += 8) {
    if (matchEight(integerAddress(entries, k), wanted)) return true;
  }
  return false;
}

/**
 * Links the indices of each element, in the lists of one of `parts`, a power of two. Each part has a cache line of `pools`,
 * with the addresses of its free space and of its end, and `size` bytes of `marks`. Returns -1, or the place of an index
 * past `size`, or -2 if the pool is full.
 */
export function linkNeighbours(
  part: i32,
  _end: i32,
  parts: i32,
  indexCount: i32,
  perElement: i32,
  indices: usize,
  size: i32,
  lists: usize,
  pools: usize,
  marks: usize,
): i32 {
  const pool = pools + 64 * usize(part);
  const seen = marks + usize(part) * usize(size);
  for (let head = 0; head < indexCount; head += perElement) {
    for (let a = head; a < head + perElement; a++) {
      const one = integer(indices, a);
      if (one >= size) return a;
      for (let b = head; b < a; b++) {
        const other = integer(indices, b);
        const smaller = min(one, other);
        const larger = max(one, other);
        if (((smaller >> RUN_BITS) & (parts - 1)) !== part || smaller < 0 || one === other) continue;
        const list = listOf(lists, smaller);
        if (isListed(list, larger)) continue;
        if (load<i32>(list, 4) === load<i32>(list, 8) && !makeRoom(list, pool, seen)) return -2;
        const count = load<i32>(list, 4);
        setInteger(load<usize>(list), count, larger);
        store<i32>(list, count + 1, 4);
      }
    }
  }
  return -1;
}

/** Adds to counts[i] the entries that the lists [from, to) give to row i of the lower triangle, diagonal included. */
export function countNeighbours(from: i32, to: i32, lists: usize, seen: usize, counts: usize): void {
  for (let index = from; index < to; index++) {
    const list = listOf(lists, index);
    dropRepeats(list, seen);
    const entries = load<usize>(list);
    setInteger(counts, index, integer(counts, index) + 1);
    for (let k = load<i32>(list, 4) - 1; k >= 0; k--) {
      const row = integer(entries, k);
      setInteger(counts, row, integer(counts, row) + 1);
    }
  }
}

// @inline
function append(next: usize, columns: usize, row: i32, column: i32): void {
  const position = integer(next, row);
  setInteger(columns, position, column);
  setInteger(next, row, position + 1);
}

/** Writes the lists [from, to) as columns of the lower triangle. next[i] is where row i goes on. */
export function transposeNeighbours(from: i32, to: i32, lists: usize, next: usize, columns: usize): void {
  for (let index = from; index < to; index++) {
    const list = listOf(lists, index);
    const entries = load<usize>(list);
    append(next, columns, index, index);
    for (let k = load<i32>(list, 4) - 1; k >= 0; k--) append(next, columns, integer(entries, k), index);
  }
}
