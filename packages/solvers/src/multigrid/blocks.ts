// Sparse matrices of small blocks in an arena, as the kernels in `blocks.ts` read them.
import { type Arena, chunks, shares, threadCount } from "@ritzfem/kernels";
import { accumulateCounts } from "@ritzfem/storage/internal";

/** Each thread gets so many ranges of rows before those are closed up, while they are still in the cache. */
const WAVE = 8;
const LEAST_SHARED_LINKS = 2 ** 17;

export interface Blocks<V extends Float64Array | Float32Array | Int32Array = Float64Array | Float32Array | Int32Array> {
  /** The address of its record, which the kernels take. */
  readonly address: number;
  readonly rowCount: number;
  readonly height: number;
  readonly width: number;
  readonly start: Int32Array;
  readonly columns: Int32Array;
  readonly values: V;
}

export function blockCount({ start, rowCount }: Blocks): number {
  return start[rowCount];
}

/** Describes arrays of an arena as a matrix. */
export function blocksOf<V extends Blocks["values"]>(
  arena: Arena,
  height: number,
  width: number,
  start: Int32Array,
  columns: Int32Array,
  values: V,
): Blocks<V> {
  const record = arena.integers(6);
  const rowCount = start.length - 1;
  record.set([rowCount, height, width, start.byteOffset, columns.byteOffset, values.byteOffset]);
  return { address: record.byteOffset, rowCount, height, width, start, columns, values };
}

/** Rows with room for `room` blocks in all, and none yet. */
export function emptyBlocks<K extends "floats" | "singles">(
  arena: Arena,
  kind: K,
  rowCount: number,
  height: number,
  width: number,
  room: number,
): Blocks<ReturnType<Arena[K]>> {
  const start = arena.integers(rowCount + 1);
  start[0] = 0;
  return blocksOf(
    arena,
    height,
    width,
    start,
    arena.integers(room),
    arena[kind](room * height * width) as ReturnType<Arena[K]>,
  );
}

/** The blocks of a matrix by column; or, with `mirror`, those of an operator's both triangles by row, but for its diagonal. */
export function linksOf(arena: Arena, matrix: Blocks, columnCount: number, mirror: boolean): Blocks<Int32Array> {
  const { kernels } = arena;
  const counts = arena.clear(arena.integers(columnCount + 2));
  const ranges = chunks(matrix.rowCount, blockCount(matrix));
  for (const [from, to] of ranges) kernels.countColumns(from, to, matrix.address, counts.byteOffset + 4, mirror);
  const total = accumulateCounts(counts);
  const links = blocksOf(
    arena,
    matrix.width,
    matrix.height,
    counts.subarray(0, columnCount + 1),
    arena.integers(total),
    arena.integers(total),
  );
  // Each part looks through all the blocks.
  const parts = total < LEAST_SHARED_LINKS ? 1 : Math.min(arena.threads, threadCount());
  const bounds = Array.from({ length: parts + 1 }, (_, part) => Math.floor((part * columnCount) / parts));
  arena.share("linkColumns", bounds, matrix.address, links.address, mirror);
  return links;
}

/**
 * Makes rows whose lengths are not known, with a kernel that is given `room` blocks for each. If that is too little, it
 * starts again with more. Threads write apart from each other, and their rows are then closed up.
 */
export function growRows<V extends Blocks["values"]>(
  arena: Arena,
  kernel: "smoothRows" | "projectRows",
  make: (room: number) => Blocks<V>,
  firstRoom: number,
  work: number,
  rest: readonly number[],
): Blocks<V> {
  for (let room = firstRoom; ; room *= 3) {
    const mark = arena.mark();
    const matrix = make(room);
    const { rowCount, start, columns, values, address } = matrix;
    const size = matrix.height * matrix.width;
    const bounds = shares(rowCount, Math.min(work, rowCount * 500));
    const wave = threadCount() > 1 ? WAVE * threadCount() : 1;
    let end = 0;
    for (let first = 0; first + 1 < bounds.length && end >= 0; first += wave) {
      const ranges = bounds.slice(first, first + wave + 1);
      const rows = ranges[ranges.length - 1] - ranges[0];
      // What the earlier rows left over, and what the later ones have yet to use, is room for these.
      const own = Math.min(4 * room, Math.floor((room * rowCount - end) / Math.max(rows, 1)));
      const origin = end - ranges[0] * own;
      const counts = Array.from(arena.share(kernel, ranges, ...([origin, own, address, ...rest] as never)));
      for (const [range, count] of counts.entries()) {
        const from = origin + ranges[range] * own;
        if (end >= 0 && count > 0 && from > end) {
          columns.copyWithin(end, from, from + count);
          values.copyWithin(size * end, size * from, size * (from + count));
        }
        end = count < 0 || end < 0 ? -1 : end + count;
      }
      // Rows that are far too long on average will not fit in the end either.
      if (end > 1.25 * room * ranges[ranges.length - 1]) end = -1;
    }
    if (end >= 0) {
      accumulateCounts(start);
      return matrix;
    }
    arena.release(mark);
  }
}
