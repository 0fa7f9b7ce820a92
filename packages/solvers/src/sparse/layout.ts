// Lays a matrix and its fronts out in one block of memory, as the kernels in `fronts.ts` read it.
import { SolveError } from "@ritzfem/base";
import { describeBytes, MOST_BYTES, reserve } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import { accumulateCounts, widthOf } from "@ritzfem/storage/internal";
import { type Schedule, sizesOf } from "./schedule.ts";
import type { Fronts } from "./supernodes.ts";

export const MODES = ["cholesky", "ldlt", "lu"] as const;

/** A fraction of the size of the factor. */
const SOME_SPARE = 0.25;
const LARGE_BYTES = 2 ** 26;

/** The words of a front's record. */
export const FRONT = {
  firstPivot: 0,
  pivots: 1,
  k: 2,
  m: 3,
  eliminated: 4,
  child: 5,
  sibling: 6,
  rows: 7,
  columns: 8,
  lower: 9,
  upper: 10,
  contribution: 11,
  local: 12,
  words: 13,
} as const;

export interface Problem {
  readonly rows: CsrMatrix<"float64" | "complex">;
  readonly mode: (typeof MODES)[number];
  readonly hermitian: boolean;
  /** The factors on the rows and on the columns. */
  readonly scales: readonly Float64Array[];
  /** Whether a real matrix is to be factored in single precision. */
  readonly single?: boolean;
}

export function entryBytesOf({ rows, single }: Problem): number {
  return single ? 4 : 8 * widthOf(rows);
}

/** The block's memory from a byte on, in the precision of the factor. */
export function entriesAt({ single }: Problem, numbers: Float64Array, offset: number): Float32Array | Float64Array {
  if (!single) return numbers.subarray(offset / 8);
  return new Float32Array(numbers.buffer, numbers.byteOffset + offset, (numbers.byteLength - offset) / 4);
}

export interface Block {
  readonly numbers: Float64Array;
  readonly words: Int32Array;
  /** The records of the fronts. */
  readonly records: Int32Array;
  /** The offset of the list of subtrees. */
  readonly subtrees: number;
}

export function tooLarge(size: number, bytes: number): SolveError {
  return new SolveError(
    "too-large",
    `The factor of this matrix of ${size} rows needs ${describeBytes(bytes)}, and must fit in 4 GiB. ` +
      'Iterate instead: method "cg" with the preconditioner "amg", or "gmres" with "ilut".',
  );
}

/** Sorts the scaled entries by the earlier of their new row and column. The `starts` may be `known` from the last time. */
function writeEntries(
  { rows, mode, scales: [left, right] }: Problem,
  newIndex: Int32Array,
  starts: Int32Array,
  others: Int32Array,
  values: Float32Array | Float64Array,
  known: boolean,
): void {
  const { rowStart, columns, values: given, rowCount } = rows;
  const complex = widthOf(rows) === 2;
  const endOf = (i: number): number => {
    let end = rowStart[i + 1];
    while (mode !== "lu" && end > rowStart[i] && columns[end - 1] > i) end--;
    return end;
  };
  if (!known) {
    starts.fill(0);
    for (let i = 0; i < rowCount; i++)
      for (let p = rowStart[i], end = endOf(i); p < end; p++) starts[Math.min(newIndex[i], newIndex[columns[p]]) + 1]++;
    accumulateCounts(starts);
  }
  const next = starts.slice();
  for (let i = 0; i < rowCount; i++) {
    const row = newIndex[i];
    const scale = left[i];
    for (let p = rowStart[i], end = endOf(i); p < end; p++) {
      const column = newIndex[columns[p]];
      const place = next[Math.min(row, column)]++;
      const factor = scale * right[columns[p]];
      others[place] = row < column ? ~column : row;
      if (!complex) values[place] = factor * given[p];
      else {
        values[2 * place] = factor * given[2 * p];
        values[2 * place + 1] = factor * given[2 * p + 1];
      }
    }
  }
}

/** `spare` is the room for fronts that pivoting enlarges, as a multiple of the factor's. Less is given if less is left. A `used` block serves again if it fits. */
export function layOut(
  problem: Problem,
  fronts: Fronts,
  schedule: Schedule,
  threads: number,
  spare: number,
  used?: Block,
): Block & { readonly cramped: boolean } {
  const { rows, mode, hermitian } = problem;
  const { parents, indices, firstIndex, firstPivot } = fronts;
  const size = rows.rowCount;
  const count = rows.rowStart[rows.rowCount];
  const entryBytes = entryBytesOf(problem);
  const unsymmetric = mode === "lu";
  let end = 64;
  const take = (bytes: number): number => {
    const offset = end;
    end += 16 * Math.ceil(bytes / 16);
    return offset;
  };
  const starts = take(4 * size + 4);
  const others = take(4 * count);
  const values = take(entryBytes * count);
  const recordsAt = take(4 * FRONT.words * parents.length);
  const subtrees = take(schedule.subtrees.byteLength);
  const rowLists = take(indices.byteLength);
  const columnLists = unsymmetric ? take(indices.byteLength) : rowLists;
  // The factor's panels lie in the order in which they are written. The pool of contributions grows down from beyond
  // them, into panels that are not needed yet.
  const panels = new Float64Array(parents.length);
  const panelEnds = new Float64Array(parents.length);
  let factorBytes = 0;
  for (const front of schedule.order) {
    const [k, m] = sizesOf(fronts, front);
    panels[front] = end + factorBytes;
    factorBytes += entryBytes * k * (m + (unsymmetric ? m - k : 2));
    panelEnds[front] = end + factorBytes;
  }
  let poolEnd = end + factorBytes;
  for (let front = 0; front < parents.length; front++)
    if (!schedule.local[front] && parents[front] >= 0)
      poolEnd = Math.max(poolEnd, panelEnds[parents[front]] + entryBytes * schedule.places[front]);
  take(poolEnd - end);
  const rooms = end;
  end = 64;
  take(4 * size);
  const work = take(entryBytes * (2 * size + 64));
  const stacks = take(entryBytes * schedule.localEntries);
  const needed = rooms + threads * end;
  const solving = 8 * widthOf(rows) * 3 * size + 4096;
  if (needed + solving > MOST_BYTES) throw tooLarge(size, needed);
  const wanted = mode === "cholesky" ? 0 : spare * (factorBytes + 4096);
  const spareWithin = (limit: number): number => 16 * Math.floor(Math.min(wanted, (limit - needed) / threads) / 16);
  const most = spareWithin(MOST_BYTES - solving);
  // Few matrices need all their spare room, so a block that has some is tried first.
  const inUsed = used ? spareWithin(used.numbers.byteLength) : -1;
  const spareBytes = inUsed >= Math.min(most, (SOME_SPARE * factorBytes) / 2 / threads) ? Math.min(most, inUsed) : most;
  const bytes = needed + threads * spareBytes;

  const reused = used && used.numbers.byteLength >= bytes ? used : undefined;
  // Pages cost nothing until they are touched, so single precision leaves room for double precision to take its place.
  // Cholesky's factor likewise leaves some for one with pivoting.
  const roomy = problem.single
    ? 2 * bytes
    : bytes + (mode === "cholesky" && bytes > LARGE_BYTES ? SOME_SPARE * factorBytes : 0);
  const capacity = Math.max(bytes, 16 * Math.floor(Math.min(roomy, MOST_BYTES - solving) / 16));
  const known = reused?.words[0] === MODES.indexOf(mode);
  const numbers = reused?.numbers ?? reserve(capacity, solving).floats(capacity / 8);
  for (let thread = 0; thread < threads; thread++) numbers[(rooms + thread * (end + spareBytes)) / 8] = 0;
  const words = new Int32Array(numbers.buffer, numbers.byteOffset, bytes / 4);
  const wordsAt = (offset: number, length: number): Int32Array => words.subarray(offset / 4, offset / 4 + length);
  words.set([
    MODES.indexOf(mode),
    entryBytes,
    Number(hermitian),
    size,
    starts,
    others,
    values,
    recordsAt,
    rooms,
    end + spareBytes,
    work,
    end,
  ]);
  writeEntries(
    problem,
    fronts.newIndex,
    wordsAt(starts, size + 1),
    wordsAt(others, count),
    entriesAt(problem, numbers, values),
    known,
  );
  words.set(schedule.subtrees, subtrees / 4);
  words.set(indices, rowLists / 4);
  if (unsymmetric) words.set(indices, columnLists / 4);
  const records = wordsAt(recordsAt, FRONT.words * parents.length);
  for (let front = parents.length - 1, at = FRONT.words * front; front >= 0; front--, at -= FRONT.words) {
    const [k, m] = sizesOf(fronts, front);
    records[at + FRONT.firstPivot] = firstPivot[front];
    records[at + FRONT.pivots] = records[at + FRONT.k] = k;
    records[at + FRONT.m] = m;
    records[at + FRONT.child] = records[at + FRONT.sibling] = -1;
    records[at + FRONT.rows] = rowLists + 4 * firstIndex[front];
    records[at + FRONT.columns] = columnLists + 4 * firstIndex[front];
    records[at + FRONT.lower] = panels[front];
    records[at + FRONT.upper] = panels[front] + entryBytes * k * m;
    records[at + FRONT.local] = schedule.local[front];
    records[at + FRONT.contribution] = schedule.local[front]
      ? stacks + entryBytes * schedule.places[front]
      : poolEnd - entryBytes * schedule.places[front];
    if (parents[front] < 0) continue;
    records[at + FRONT.sibling] = records[FRONT.words * parents[front] + FRONT.child];
    records[FRONT.words * parents[front] + FRONT.child] = front;
  }
  return { numbers, words, records, subtrees, cramped: spareBytes === most && most + 16 < wanted };
}
