// Compressed rows of indices without values, and the operations that patterns are made of.
import { InputError, SolveError } from "@ritzfem/base";
import { chunks, MOST_BYTES, reserve, shares, threadCount, withWorkspace } from "@ritzfem/kernels";

/** Row i lists columns[rowStart[i] .. rowStart[i + 1]), in rising order. */
export interface Graph {
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
}

/** Elements of one kind: `perElement` consecutive indices for each. */
export interface ElementBlock {
  readonly indices: Int32Array;
  readonly perElement: number;
}

const STAGED_INDICES = 2 ** 16;
/** Threads repay waking them from this many pairs of indices. Each looks at every pair, so few of them are of use. */
const SHARED = { pairs: 2 ** 20, threads: 4 };
/** A graph of this many entries gets a memory of its own, which is quicker to fill than a plain array. */
const OWN_MEMORY = 2 ** 22 - 2 ** 20;
const POOL_FULL = -2;

/** Turns the count of row i, held at rowStart[i + 1], into the starts of the rows. Returns the total. */
export function accumulateCounts(rowStart: Int32Array): number {
  let total = 0;
  for (let i = 1; i < rowStart.length; i++) {
    total += rowStart[i];
    rowStart[i] = total;
  }
  if (total >= 2 ** 31) throw new SolveError("too-large", `${total} entries are more than one matrix can hold.`);
  return total;
}

/** The lower triangle, diagonal included, of the graph that links the indices of each element, or their `newIndex`. */
export function linkElements(size: number, blocks: readonly ElementBlock[], newIndex?: Int32Array): Graph {
  const pairs = blocks.reduce((sum, { indices, perElement }) => sum + (indices.length * (perElement - 1)) / 2, 0);
  const links = Math.min(pairs, (size * size) / 2);
  const staging = blocks.reduce((most, { perElement }) => Math.max(most, perElement), STAGED_INDICES);
  const threads = pairs < SHARED.pairs ? 1 : 2 ** Math.floor(Math.log2(Math.min(threadCount(), SHARED.threads)));
  // These are bounds, and only the pages that get used cost anything. The result follows the pools.
  const fixedBytes = (56 + threads) * size + 4 * staging + 1024;
  const linkBytes = Math.max(0, Math.min(36 * links, MOST_BYTES - fixedBytes));
  const poolBytes = 32 * Math.floor(linkBytes / 40);
  return withWorkspace(fixedBytes + linkBytes, (arena) => {
    const { kernels } = arena;
    const lists = arena.take(12 * size);
    const seen = arena.bytes(threads * size).fill(0).byteOffset;
    const staged = arena.integers(staging);
    const renumbering = newIndex && arena.stage(newIndex);
    const next = arena.integers(size + 1).fill(0);
    const pools = arena.integers(16 * threads);
    const firstRoom = arena.take(32 * size);
    const pool = arena.take(poolBytes);
    const tooLarge = () => new SolveError("too-large", `The pattern of ${size} rows does not fit in 4 GiB.`);
    /** Whether each part found room in its share of the pool. */
    const linkIn = (parts: number): boolean => {
      const share = 32 * Math.floor(poolBytes / 32 / parts);
      for (let part = 0; part < parts; part++) pools.set([pool + part * share, pool + (part + 1) * share], 16 * part);
      const bounds = Array.from({ length: parts + 1 }, (_, part) => part);
      arena.share("startNeighbours", shares(size), lists, firstRoom);
      for (const { indices, perElement } of blocks) {
        const step = staging - (staging % perElement);
        for (let from = 0; from < indices.length; from += step) {
          const chunk = indices.subarray(from, from + step);
          staged.set(chunk);
          if (renumbering) kernels.renumberIndices(chunk.length, staged.byteOffset, size, renumbering.byteOffset);
          const elements = [chunk.length, perElement, staged.byteOffset] as const;
          const faults = Array.from(
            arena.share("linkNeighbours", bounds, parts, ...elements, size, lists, pools.byteOffset, seen),
          );
          if (faults.includes(POOL_FULL)) return false;
          const [failed] = faults;
          if (failed < 0) continue;
          const element = Math.floor((from + failed) / perElement);
          throw new InputError(`Element ${element} has the index ${chunk[failed]}, but the pattern's size is ${size}.`);
        }
      }
      return true;
    };
    if (!linkIn(threads) && !(threads > 1 && linkIn(1))) throw tooLarge();
    const ranges = chunks(size, size + links);
    for (const [from, to] of ranges) kernels.countNeighbours(from, to, lists, seen, next.byteOffset + 4);
    const total = accumulateCounts(next);
    const rowStart = next.slice();
    if (!arena.hasRoom(4 * total - 8192)) throw tooLarge();
    const columns = arena.integers(total);
    for (const [from, to] of ranges) kernels.transposeNeighbours(from, to, lists, next.byteOffset, columns.byteOffset);
    const kept = total < OWN_MEMORY ? new Int32Array(total) : reserve(4 * total, 0).integers(total);
    kept.set(columns);
    return { rowStart, columns: kept };
  });
}

/** A lower triangle with rows added up to `size`, in which the indices of each of a few lists are linked too. */
export function linkMore({ rowStart: start, columns: old }: Graph, size: number, lists: readonly number[][]): Graph {
  const count = start.length - 1;
  const changed = new Map<number, Set<number>>();
  for (let row = count; row < size; row++) changed.set(row, new Set([row]));
  for (const list of lists) {
    for (const row of list) {
      const own = changed.get(row) ?? new Set(old.subarray(start[row], start[row + 1]));
      for (const column of list) if (column < row) own.add(column);
      changed.set(row, own);
    }
  }
  const rowStart = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) rowStart[row + 1] = changed.get(row)?.size ?? start[row + 1] - start[row];
  const columns = new Int32Array(accumulateCounts(rowStart));
  for (let row = 0; row < size; row++) {
    const own = changed.get(row);
    columns.set(own ? Int32Array.from(own).sort() : old.subarray(start[row], start[row + 1]), rowStart[row]);
  }
  return { rowStart, columns };
}

/** The starts of the rows of both triangles, from the lower one. */
export function mirrorRowStart({ rowStart: start, columns }: Graph): Int32Array {
  const size = start.length - 1;
  const rowStart = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) {
    const diagonal = start[i + 1] - 1;
    rowStart[i + 1] = diagonal + 1 - start[i];
    for (let p = start[i]; p < diagonal; p++) rowStart[columns[p] + 1]++;
  }
  accumulateCounts(rowStart);
  return rowStart;
}

/** Fills in the columns that go with `mirrorRowStart`. */
export function mirrorColumns({ rowStart: start, columns: lower }: Graph, { rowStart, columns }: Graph): void {
  const next = new Int32Array(start.length - 1);
  for (let i = 0; i < next.length; i++) {
    let to = rowStart[i];
    for (let p = start[i], diagonal = start[i + 1] - 1; p < diagonal; p++) {
      const j = lower[p];
      columns[to++] = j;
      columns[next[j]++] = i;
    }
    columns[to] = i;
    next[i] = to + 1;
  }
}

/** Both triangles, from the lower one. */
export function mirror(lower: Graph): Graph {
  const rowStart = mirrorRowStart(lower);
  const full = { rowStart, columns: new Int32Array(rowStart[rowStart.length - 1]) };
  mirrorColumns(lower, full);
  return full;
}

/** The lower triangle after index i of a full graph has become newIndex[i]. */
export function renumber(full: Graph, newIndex: Int32Array): Graph {
  const size = newIndex.length;
  const oldIndex = new Int32Array(size);
  const rowStart = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) {
    const row = newIndex[i];
    oldIndex[row] = i;
    for (let p = full.rowStart[i]; p < full.rowStart[i + 1]; p++) {
      if (newIndex[full.columns[p]] <= row) rowStart[row + 1]++;
    }
  }
  const columns = new Int32Array(accumulateCounts(rowStart));
  const next = rowStart.slice(0, size);
  for (let column = 0; column < size; column++) {
    const j = oldIndex[column];
    for (let p = full.rowStart[j]; p < full.rowStart[j + 1]; p++) {
      const row = newIndex[full.columns[p]];
      if (row >= column) columns[next[row]++] = column;
    }
  }
  return { rowStart, columns };
}

/** The starts of the rows once node i has become the indices first[i] .. first[i + 1]. */
export function expandRowStart(nodes: Graph, first: Int32Array, lowerOnly: boolean): Int32Array {
  const rowStart = new Int32Array(first[first.length - 1] + 1);
  for (let node = 0; node + 1 < first.length; node++) {
    let length = 0;
    for (let p = nodes.rowStart[node]; p < nodes.rowStart[node + 1]; p++) {
      length += first[nodes.columns[p] + 1] - first[nodes.columns[p]];
    }
    const end = first[node + 1];
    for (let row = first[node]; row < end; row++) rowStart[row + 1] = lowerOnly ? length - (end - 1 - row) : length;
  }
  accumulateCounts(rowStart);
  return rowStart;
}

/** Fills in the columns that go with `expandRowStart`. */
export function expandColumns(nodes: Graph, first: Int32Array, { rowStart, columns }: Graph): void {
  for (let node = 0; node + 1 < first.length; node++) {
    const last = first[node + 1] - 1;
    if (last < first[node]) continue;
    const head = rowStart[last];
    let next = head;
    for (let p = nodes.rowStart[node]; p < nodes.rowStart[node + 1]; p++) {
      const end = first[nodes.columns[p] + 1];
      for (let column = first[nodes.columns[p]]; column < end; column++) columns[next++] = column;
    }
    // The node's other rows are the start of its last one.
    for (let row = first[node]; row < last; row++) {
      columns.copyWithin(rowStart[row], head, head + rowStart[row + 1] - rowStart[row]);
    }
  }
}
