// The multifrontal method: Duff and Reid, ACM TOMS 9 (1983). Each front is a dense matrix whose first k rows and
// columns are fully summed. Those are eliminated as far as they give good pivots; the rest, with the Schur complement,
// is added into the parent's front.
//
//     | L  U |      L is m × k. For LU, U is k × (m - k); for LDLᵀ, its place holds D.
//     | L  C |      C, the contribution, is (m - k) × (m - k), and lives only until the parent is assembled.
//
// Everything lies in one block of memory, and is found by offsets from its start.
import { integer, integerAddress, setInteger } from "./access";
import { divideByPivots, factorDefinite, factorIndefinite, subtractSquare } from "./dense-ldl";
import { factorLu, swapRows } from "./dense-lu";
import { multiply } from "./dense-product";
import { CONJUGATE, solveTriangle, TRANSPOSE, UNIT, UPPER } from "./dense-triangle";
import { blas, thread, useBlas } from "./host";
import { addTo, at, conjugated, entry, exchange, get, negated, put, subtractColumns, sumProducts } from "./scalar";
import { solveSingleTriangle, subtractSingleColumns, subtractSingleRows } from "./single-factor";

const DEFINITE = 0;
const UNSYMMETRIC = 2;
const THRESHOLD: f64 = 0.01;
/** The matrix is equilibrated, so a pivot below this is rounding. */
const TINY: f64 = 4e-15;
/** In single precision, a pivot below this shows a matrix that is too ill-conditioned for it. */
const TINY_SINGLE: f64 = 1e-5;
/** The same for a definite matrix, whose least eigenvalue lies far below its least pivot. */
const TINY_SINGLE_DEFINITE: f64 = 1e-3;
/** The factor of a matrix of up to this many rows is taken to stay in the cache from one solve to the next. */
const CACHED_ROWS = 20_000;
const PREFETCHED_BYTES: usize = 1 << 19;
const FINE = -1;
const FULL = -2;

/** The start of the block. `mode` is 0 for definite, 1 for indefinite and 2 for unsymmetric. */
@unmanaged
class Plan {
  mode: i32;
  /** 4 for single precision, 8 for double, and 16 for complex numbers. */
  entryBytes: i32;
  hermitian: i32;
  size: i32;
  /** The matrix, by the earlier of each entry's row and column. `others` has the later, inverted above the diagonal. */
  starts: usize;
  others: usize;
  values: usize;
  fronts: usize;
  /** Each thread has `roomBytes` from `rooms` on: how much spare it has used, a map, work, stacks, then the spare. */
  rooms: usize;
  roomBytes: usize;
  work: usize;
  spare: usize;
}

@unmanaged
class Front {
  firstPivot: i32;
  /** Its own pivots. The columns that its children put off are not counted here, but are in k and m. */
  pivots: i32;
  k: i32;
  m: i32;
  eliminated: i32;
  child: i32;
  sibling: i32;
  rows: usize;
  columns: usize;
  lower: usize;
  upper: usize;
  contribution: usize;
  /** Whether `contribution` is an offset in the thread's room. */
  local: i32;
}

// @inline
function planAt(base: usize): Plan {
  return changetype<Plan>(base);
}

// @inline
function frontAt(base: usize, index: i32): Front {
  return changetype<Front>(base + planAt(base).fronts + usize(index) * offsetof<Front>());
}

// @inline
function roomOf(base: usize, owner: i32): usize {
  return base + planAt(base).rooms + usize(owner) * planAt(base).roomBytes;
}

// @inline
function contributionOf(base: usize, front: Front): usize {
  return (front.local ? roomOf(base, thread) : base) + front.contribution;
}

/** Moves a front into the thread's spare room, with the columns that its children put off before its own. */
function enlarge(base: usize, front: Front, delayed: i32): bool {
  const plan = planAt(base);
  const room = roomOf(base, thread);
  const k = front.k + delayed;
  const m = front.m + delayed;
  const list = usize((m + 3) & ~3) * 4;
  const entries = u64(k) * u64(m + (plan.mode === UNSYMMETRIC ? m - k : 2));
  const bytes = u64(2 * list) + ((entries * u64(plan.entryBytes) + 15) & ~15);
  if (u64(plan.spare + load<usize>(room)) + bytes > u64(plan.roomBytes)) return false;
  const rows = room + plan.spare + load<usize>(room);
  const columns = plan.mode === UNSYMMETRIC ? rows + list : rows;
  store<usize>(room, load<usize>(room) + usize(bytes));
  let next = 0;
  for (let index = front.child; index >= 0; index = frontAt(base, index).sibling) {
    const child = frontAt(base, index);
    for (let i = child.eliminated; i < child.k; i++, next++) {
      setInteger(rows, next, integer(base + child.rows, i));
      setInteger(columns, next, integer(base + child.columns, i));
    }
  }
  memory.copy(integerAddress(rows, next), base + front.rows, usize(front.m) << 2);
  memory.copy(integerAddress(columns, next), base + front.rows, usize(front.m) << 2);
  front.rows = rows - base;
  front.columns = columns - base;
  front.lower = front.rows + 2 * list;
  front.upper = front.lower + usize(m) * usize(k) * usize(plan.entryBytes);
  front.k = k;
  front.m = m;
  return true;
}

function enter<T>(base: usize, front: Front): void {
  const plan = planAt(base);
  const delayed = front.k - front.pivots;
  const map = roomOf(base, thread) + 64;
  const k = front.k;
  const m = front.m;
  for (let i = delayed; i < m; i++) setInteger(map, integer(base + front.rows, i), i);
  const lower = base + front.lower;
  for (let j = delayed; j < k; j++) {
    const pivot = front.firstPivot + j - delayed;
    for (let p = integer(base + plan.starts, pivot); p < integer(base + plan.starts, pivot + 1); p++) {
      const other = integer(base + plan.others, p);
      const value = get<T>(base + plan.values, p);
      const i = integer(map, other < 0 ? ~other : other);
      if (other >= 0 || plan.mode !== UNSYMMETRIC)
        addTo<T>(entry<T>(lower, m, 0, j), i, conjugated<T>(value, other < 0 && plan.hermitian !== 0));
      else addTo<T>(i < k ? entry<T>(lower, m, 0, i) : entry<T>(base + front.upper, k, 0, i - k), j, value);
    }
  }
}

/** Clears the columns [from, to) of a front. */
export function clearFront(from: i32, to: i32, base: usize, index: i32): void {
  const front = frontAt(base, index);
  const k = usize(front.k);
  const m = usize(front.m);
  const shift = usize(ctz(planAt(base).entryBytes));
  const whole = planAt(base).mode === UNSYMMETRIC;
  for (let j = usize(from); j < usize(to); j++) {
    const head = whole ? (j < k ? 0 : k) : j;
    const column =
      j < k
        ? base + front.lower + ((j * m) << shift)
        : contributionOf(base, front) + (((j - k) * (m - k) - k) << shift);
    memory.fill(column + (head << shift), 0, (m - head) << shift);
    if (whole && j >= k) memory.fill(base + front.upper + (((j - k) * k) << shift), 0, k << shift);
  }
}

/** Adds the matrix's own entries to a front. */
export function enterFront(base: usize, index: i32): void {
  const entryBytes = planAt(base).entryBytes;
  if (entryBytes === 16) enter<v128>(base, frontAt(base, index));
  else if (entryBytes === 8) enter<f64>(base, frontAt(base, index));
  else enter<f32>(base, frontAt(base, index));
}

/** Writes where each row that a child has left lies in its parent, whose first `offset` rows came from other children. */
export function relateChild(base: usize, index: i32, offset: i32): void {
  const child = frontAt(base, index);
  const room = roomOf(base, thread);
  for (let i = child.eliminated; i < child.m; i++)
    setInteger(
      room + planAt(base).work,
      i,
      i < child.k ? offset + i - child.eliminated : integer(room + 64, integer(base + child.rows, i)),
    );
}

// @inline
function scatter<T>(from: i32, to: i32, source: usize, places: usize, target: usize): void {
  let i = from;
  if (!isVector<T>()) {
    // Places rise, so four of them follow each other if the last is three past the first.
    for (; i + 4 <= to; i += 4) {
      const first = integer(places, i);
      const last = integer(places, i + 3);
      const here = at<T>(target, first);
      const given = at<T>(source, i);
      if (last - first === 3) {
        v128.store(here, v128.add<T>(v128.load(here), v128.load(given)));
        if (sizeof<T>() === 8) v128.store(here, v128.add<T>(v128.load(here, 16), v128.load(given, 16)), 16);
      } else {
        addTo<T>(here, 0, get<T>(given, 0));
        addTo<T>(target, integer(places, i + 1), get<T>(given, 1));
        addTo<T>(target, integer(places, i + 2), get<T>(given, 2));
        addTo<T>(target, last, get<T>(given, 3));
      }
    }
  }
  for (; i < to; i++) addTo<T>(target, integer(places, i), get<T>(source, i));
}

function addColumns<T>(from: i32, to: i32, base: usize, front: Front, child: Front, places: usize): void {
  const rest = child.m - child.k;
  const given = contributionOf(base, child);
  const own = contributionOf(base, front);
  const unsymmetric = planAt(base).mode === UNSYMMETRIC;
  let split = child.k;
  while (unsymmetric && split < child.m && integer(places, split) < front.k) split++;
  for (let j = from; j < to; j++) {
    const column = integer(places, j);
    const source =
      j < child.k ? entry<T>(base + child.lower, child.m, 0, j) : entry<T>(given, rest, -child.k, j - child.k);
    const below =
      column < front.k
        ? entry<T>(base + front.lower, front.m, 0, column)
        : entry<T>(own, front.m - front.k, -front.k, column - front.k);
    if (!unsymmetric) {
      scatter<T>(j, child.m, source, places, below);
      continue;
    }
    const above = column < front.k ? below : entry<T>(base + front.upper, front.k, 0, column - front.k);
    scatter<T>(
      child.eliminated,
      child.k,
      j < child.k ? source : entry<T>(base + child.upper, child.k, 0, j - child.k),
      places,
      above,
    );
    scatter<T>(child.k, split, source, places, above);
    scatter<T>(split, child.m, source, places, below);
  }
}

/** Adds the columns [from, to) of a child to its parent. The thread `owner` has related them. */
export function addChild(from: i32, to: i32, base: usize, parent: i32, child: i32, owner: i32): void {
  const places = roomOf(base, owner) + planAt(base).work;
  const entryBytes = planAt(base).entryBytes;
  if (entryBytes === 16) addColumns<v128>(from, to, base, frontAt(base, parent), frontAt(base, child), places);
  else if (entryBytes === 8) addColumns<f64>(from, to, base, frontAt(base, parent), frontAt(base, child), places);
  else addColumns<f32>(from, to, base, frontAt(base, parent), frontAt(base, child), places);
}

function eliminate<T>(base: usize, front: Front): i32 {
  const plan = planAt(base);
  const work = roomOf(base, thread) + plan.work;
  const k = front.k;
  const m = front.m;
  const lower = base + front.lower;
  const upper = base + front.upper;
  const contribution = contributionOf(base, front);
  const tiny = sizeof<T>() > 4 ? TINY : plan.mode === DEFINITE ? TINY_SINGLE_DEFINITE : TINY_SINGLE;
  let done: i32;
  if (plan.mode === UNSYMMETRIC) {
    const swaps = at<T>(work, m);
    done = factorLu<T>(m, k, k, lower, m, swaps, base + front.columns, THRESHOLD, tiny, work);
    for (let i = 0; i < done; i++)
      exchange<i32>(integerAddress(base + front.rows, i), integerAddress(base + front.rows, integer(swaps, i)));
    swapRows<T>(upper, k, 0, m - k, 0, done, swaps);
    solveTriangle<T>(done, m - k, lower, m, upper, k, UNIT);
    multiply<T>(k - done, m - k, done, -1, at<T>(lower, done), 1, m, upper, 1, k, at<T>(upper, done), k, 0);
    multiply<T>(m - k, m - k, done, -1, at<T>(lower, k), 1, m, upper, 1, k, contribution, m - k, 0);
  } else {
    const hermitian = plan.hermitian !== 0;
    if (plan.mode === DEFINITE) done = factorDefinite<T>(m, k, lower, m, upper, tiny, work);
    else done = factorIndefinite<T>(m, k, lower, m, upper, base + front.rows, THRESHOLD, tiny, hermitian, work);
    subtractSquare<T>(m - k, m - k, done, at<T>(lower, k), m, upper, contribution, m - k, hermitian);
  }
  front.eliminated = done;
  return done < k && (m === k || plan.mode === DEFINITE) ? integer(base + front.columns, done) : FINE;
}

/** Gives a front its room. Returns false if the spare room is used up. */
export function openFront(base: usize, index: i32): bool {
  const front = frontAt(base, index);
  let delayed = 0;
  for (let child = front.child; child >= 0; child = frontAt(base, child).sibling)
    delayed += frontAt(base, child).k - frontAt(base, child).eliminated;
  return delayed === 0 || enlarge(base, front, delayed);
}

/** Returns -1, or the index of a column that has no pivot. */
export function eliminateFront(base: usize, index: i32): i32 {
  const entryBytes = planAt(base).entryBytes;
  if (entryBytes === 16) return eliminate<v128>(base, frontAt(base, index));
  return entryBytes === 8 ? eliminate<f64>(base, frontAt(base, index)) : eliminate<f32>(base, frontAt(base, index));
}

/** Factors the fronts [from, to). Returns -1, or -2 if the spare room is used up, or a column that has no pivot. */
export function factorFronts(from: i32, to: i32, base: usize): i32 {
  for (let index = from; index < to; index++) {
    const front = frontAt(base, index);
    if (!openFront(base, index)) return FULL;
    clearFront(0, front.m, base, index);
    enterFront(base, index);
    for (let child = front.child, offset = 0; child >= 0; child = frontAt(base, child).sibling) {
      const given = frontAt(base, child);
      relateChild(base, child, offset);
      addChild(given.eliminated, given.m, base, index, child, thread);
      offset += given.k - given.eliminated;
    }
    const failed = eliminateFront(base, index);
    if (failed !== FINE) return failed;
  }
  return FINE;
}

/** Factors whole subtrees, each of which is a first front and an end in `subtrees`. */
export function factorSubtrees(from: i32, to: i32, base: usize, subtrees: usize): i32 {
  // Workers have no BLAS, and a subtree must give the same bits on whichever thread takes it.
  const before = blas;
  useBlas(false);
  let failed = FINE;
  for (let tree = from; tree < to && failed === FINE; tree++)
    failed = factorFronts(integer(subtrees, 2 * tree), integer(subtrees, 2 * tree + 1), base);
  useBlas(before);
  return failed;
}

/** w[j] -= the product of x and column j of A, for `count` columns of `length`. */
function subtractRows<T, S>(count: i32, length: i32, a: usize, ld: i32, x: usize, w: usize, conjugate: bool): void {
  if (sizeof<S>() === 4) subtractSingleRows(count, length, a, ld, x, w);
  else
    for (let j = 0; j < count; j++)
      addTo<T>(w, j, negated<T>(sumProducts<T>(length, entry<T>(a, ld, 0, j), x, conjugate)));
}

// @inline
function subtractPanel<T, S>(count: i32, depth: i32, a: usize, ld: i32, w: usize, y: usize): void {
  if (sizeof<S>() === 4) subtractSingleColumns(count, depth, a, ld, w, y);
  else subtractColumns<T>(count, depth, a, ld, w, y);
}

// @inline
function solvePivotBlock<T, S>(n: i32, a: usize, ld: i32, x: usize, mode: i32): void {
  if (sizeof<S>() === 4) solveSingleTriangle(n, a, ld, x, mode);
  else solveTriangle<T>(n, 1, a, ld, x, ld, mode);
}

/**
 * Reads a word of each cache line, so that all are fetched at once, and not each when a short column reaches it.
 * WebAssembly has no prefetch, and the sum is stored in `sink` so that the reads are kept.
 */
function prefetch(from: usize, bytes: usize, sink: usize): void {
  if (bytes > PREFETCHED_BYTES) return;
  let sum = 0;
  for (let line = from; line < from + bytes; line += 64) sum += load<i32>(line);
  store<i32>(sink, sum);
}

/** The vectors hold numbers T, and the factor numbers S. */
function substitute<T, S>(
  base: usize,
  front: Front,
  backward: bool,
  transpose: bool,
  x: usize,
  y: usize,
  w: usize,
): void {
  const plan = planAt(base);
  const done = front.eliminated;
  const k = front.k;
  const m = front.m;
  const lower = base + front.lower;
  const upper = base + front.upper;
  const unsymmetric = plan.mode === UNSYMMETRIC;
  const equations = base + (transpose ? front.columns : front.rows);
  const unknowns = base + (transpose ? front.rows : front.columns);
  const rest = at<T>(w, done);
  if (plan.size > CACHED_ROWS) {
    const columnBytes = usize(k) * sizeof<S>();
    if (unsymmetric && backward !== transpose) {
      prefetch(upper, columnBytes * usize(m - k), w);
      if (columnBytes * usize(k) <= PREFETCHED_BYTES)
        for (let j = 0; j < k; j++) prefetch(entry<S>(lower, m, 0, j), usize(j + 1) * sizeof<S>(), w);
    } else prefetch(lower, columnBytes * usize(m), w);
  }
  for (let i = 0; i < m; i++)
    put<T>(w, i, backward && i >= done ? get<T>(y, integer(unknowns, i)) : get<T>(x, integer(equations, i)));
  if (!backward && transpose) {
    solvePivotBlock<T, S>(done, lower, m, w, UPPER | TRANSPOSE);
    subtractRows<T, S>(k - done, done, entry<S>(lower, m, 0, done), m, w, rest, false);
    subtractRows<T, S>(m - k, done, upper, k, w, at<T>(w, k), false);
  } else if (!backward) {
    solvePivotBlock<T, S>(done, lower, m, w, UNIT);
    subtractPanel<T, S>(m - done, done, at<S>(lower, done), m, w, rest);
    if (!unsymmetric) divideByPivots<T, S>(done, upper, w, plan.hermitian !== 0);
  } else if (unsymmetric && !transpose) {
    subtractPanel<T, S>(done, k - done, entry<S>(lower, m, 0, done), m, rest, w);
    subtractPanel<T, S>(done, m - k, upper, k, at<T>(w, k), w);
    solvePivotBlock<T, S>(done, lower, m, w, UPPER);
  } else {
    subtractRows<T, S>(done, m - done, at<S>(lower, done), m, rest, w, plan.hermitian !== 0);
    solvePivotBlock<T, S>(done, lower, m, w, UNIT | TRANSPOSE | (plan.hermitian ? CONJUGATE : 0));
  }
  const changed = backward ? done : m;
  for (let i = 0; i < changed; i++) put<T>(backward ? y : x, integer(backward ? unknowns : equations, i), get<T>(w, i));
}

/** The forward half of a solve works on x, and the backward half from that into y. Only LU takes `transpose`. */
export function solveFronts(
  from: i32,
  to: i32,
  base: usize,
  backward: bool,
  transpose: bool,
  x: usize,
  y: usize,
  work: usize,
): void {
  for (let step = from; step < to; step++) {
    const front = frontAt(base, backward ? from + to - 1 - step : step);
    const entryBytes = planAt(base).entryBytes;
    if (entryBytes === 16) substitute<v128, v128>(base, front, backward, transpose, x, y, work);
    else if (entryBytes === 8) substitute<f64, f64>(base, front, backward, transpose, x, y, work);
    else substitute<f64, f32>(base, front, backward, transpose, x, y, work);
  }
}
