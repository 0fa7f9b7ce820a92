// The levels of multigrid in double precision: the finest from a matrix, and each further one from the last.
import { type Arena, chunks, shares, threadCount } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import type { MatrixGeometry } from "@ritzfem/storage/internal";
import { type Blocks, blockCount, emptyBlocks, growRows, linksOf } from "./blocks.ts";

/** A link is strong if it has this fraction of the strongest in its row: by entries, or by inverse square distance. */
const STRONG = { entries: 0.45, distance: 0.15 };
/** So many entries of the matrix pass into the arena at a time. */
const IMPORTED = 2 ** 16;
/** And so many for each thread, if there are several. */
const IMPORTED_BY_THREAD = 2 ** 17;

export interface Level {
  readonly matrix: Blocks<Float64Array>;
  readonly links: Blocks<Int32Array>;
  /** For each unknown, its value in each motion that costs no energy. */
  readonly modes: Float64Array;
  readonly modeCount: number;
  /** `axes` for each node. There may be none. */
  readonly coordinates: Float64Array;
  readonly axes: number;
  /** The room that each thread has to sum a row in. */
  readonly scratch: readonly [address: number, bytes: number];
}

/** The way down from a level. */
export interface Coarsening {
  readonly prolongation: Blocks<Float32Array>;
  readonly transposed: Blocks<Int32Array>;
  readonly coarse: Level;
}

export type Motions = Omit<Level, "matrix" | "links" | "scratch">;

function levelOf(arena: Arena, matrix: Blocks<Float64Array>, motions: Motions, scratch: Level["scratch"]): Level {
  return { ...motions, matrix, scratch, links: linksOf(arena, matrix, matrix.rowCount, true) };
}

/** The level of sign S A S, where S is the diagonal `scale`. */
export function finestLevel(
  arena: Arena,
  rows: CsrMatrix,
  sign: number,
  scale: Float64Array,
  order: number,
  blocks: number,
  motions: Motions,
): Level {
  const { rowStart, columns, values, rowCount } = rows;
  const count = rowCount / order;
  const matrix = emptyBlocks(arena, "floats", count, order, order, blocks);
  const threads = Math.min(arena.threads, threadCount());
  const step = threads > 1 ? threads * IMPORTED_BY_THREAD : IMPORTED;
  arena.temporarily(() => {
    const places = arena.integers(order > 1 ? threadCount() * count : 0).fill(0).byteOffset;
    const starts = arena.integers(step + order + 1);
    for (let from = 0, to = 0; from < count; from = to) {
      const head = rowStart[order * from];
      while (to < count && rowStart[order * to] - head < step && order * (to - from) < step) to++;
      const tail = rowStart[order * to];
      starts.set(rowStart.subarray(order * from, order * to + 1));
      arena.temporarily(() => {
        const listed = arena.stage(columns.subarray(head, tail));
        const entries = arena.stage(values.subarray(head, tail));
        const given = [
          matrix.address,
          starts.byteOffset - 4 * order * from,
          listed.byteOffset - 4 * head,
          entries.byteOffset - 8 * head,
        ] as const;
        const bounds = threads > 1 ? shares(to - from, 2 * (tail - head)).map((node) => from + node) : [from, to];
        // Threads must know where their rows start.
        if (bounds.length > 2) {
          arena.share("countImported", bounds, ...given, places);
          for (let node = from; node < to; node++) matrix.start[node + 1] += matrix.start[node];
        }
        arena.share("importRows", bounds, ...given, scale.byteOffset, sign, places);
      });
    }
  });
  // This serves every level. Only what a row reaches is ever touched.
  const bytes = 64 * Math.ceil((8 * count * (1 + Math.max(order, motions.modeCount) ** 2) + 4096) / 64);
  return levelOf(arena, matrix, motions, [arena.take(threadCount() * bytes), bytes]);
}

/** How many blocks the lower triangle has at most. */
export function countBlocks({ rowStart, columns, rowCount }: CsrMatrix, order: number): number {
  if (order === 1) return rowStart[rowCount];
  const seen = new Int32Array(rowCount / order).fill(-1);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    const node = Math.floor(row / order);
    for (let p = rowStart[row], beyond = 0; p < rowStart[row + 1] && columns[p] <= row; p++) {
      if (columns[p] < beyond) continue;
      const other = (columns[p] / order) | 0;
      beyond = order * (other + 1);
      if (seen[other] !== node) count++;
      seen[other] = node;
      if (p + order <= rowStart[row + 1] && columns[p + order - 1] < beyond) p += order - 1;
    }
  }
  return count;
}

function project(
  arena: Arena,
  level: Level,
  prolongation: Blocks<Float32Array>,
  count: number,
  motions: Motions,
): Coarsening {
  const { matrix, links, scratch } = level;
  arena.free(level.modes, level.coordinates);
  const { width } = prolongation;
  const transposed = linksOf(arena, prolongation, count, false);
  const make = (room: number): Blocks<Float64Array> => emptyBlocks(arena, "floats", count, width, width, room * count);
  const rest = [matrix.address, links.address, prolongation.address, transposed.address, ...scratch];
  const coarse = growRows(arena, "projectRows", make, Math.min(count, 24), 4 * width * blockCount(links), rest);
  return { prolongation, transposed, coarse: levelOf(arena, coarse, motions, scratch) };
}

/** By smoothed aggregation. Undefined if no node has a strong link, so that smoothing alone will do. */
export function byAggregation(arena: Arena, level: Level): Coarsening | undefined {
  const { kernels } = arena;
  const { matrix, links, modes, modeCount, coordinates, axes, scratch } = level;
  const { rowCount, height } = matrix;
  const passing = [arena.singles(blockCount(matrix)), arena.singles(rowCount), arena.integers(rowCount).fill(-1)];
  const [strengths, thresholds, aggregates] = passing.map((array) => array.byteOffset);
  const work = blockCount(links) * height;
  arena.share(
    "weighLinks",
    shares(rowCount, work),
    matrix.address,
    modes.byteOffset,
    modeCount,
    coordinates.byteOffset,
    axes,
    strengths,
  );
  arena.share(
    "findThresholds",
    shares(rowCount, work),
    links.address,
    strengths,
    axes > 0 ? STRONG.distance : STRONG.entries,
    thresholds,
  );
  let count = 0;
  for (const pass of [0, 1, 2])
    for (const [from, to] of chunks(rowCount, work))
      count = kernels.aggregateNodes(from, to, pass, links.address, strengths, thresholds, aggregates, count);
  if (count === 0) return undefined;

  const coarseModes = arena.clear(arena.floats(count * modeCount ** 2));
  const centres = arena.floats(count * axes).fill(0);
  const inverses = arena.take(coarseModes.byteLength);
  const sizes = arena.integers(axes > 0 ? count : 0).fill(0);
  for (const [from, to] of chunks(rowCount, work))
    kernels.sumAggregates(
      from,
      to,
      aggregates,
      height,
      modes.byteOffset,
      modeCount,
      coarseModes.byteOffset,
      coordinates.byteOffset,
      axes,
      centres.byteOffset,
      sizes.byteOffset,
    );
  arena.share("orthonormalize", shares(count, coarseModes.length), modeCount, coarseModes.byteOffset, inverses);
  const make = (room: number): Blocks<Float32Array> =>
    emptyBlocks(arena, "singles", rowCount, height, modeCount, room * rowCount);
  const rest = [
    matrix.address,
    links.address,
    strengths,
    thresholds,
    aggregates,
    modes.byteOffset,
    inverses,
    ...scratch,
  ];
  const prolongation = growRows(arena, "smoothRows", make, 7, work * modeCount, rest);
  arena.free(...passing);
  return project(arena, level, prolongation, count, { modes: coarseModes, modeCount, coordinates: centres, axes });
}

/** To the elements of first order. `unscale` undoes the level's scaling, and is 0 for a prescribed unknown. */
export function byOrder(
  arena: Arena,
  level: Level,
  { start, vertices, weights, nodes }: NonNullable<MatrixGeometry["lowerOrder"]>,
  unscale: Float64Array,
): Coarsening {
  const { matrix, modeCount, axes } = level;
  const { rowCount, height: order } = matrix;
  const prolongation = emptyBlocks(arena, "singles", rowCount, order, order, vertices.length);
  prolongation.start.set(start);
  prolongation.columns.set(vertices);
  arena.clear(prolongation.values);
  for (let node = 0; node < rowCount; node++) {
    for (let p = start[node]; p < start[node + 1]; p++) {
      for (let k = 0; k < order; k++) {
        const theirs = unscale[order * nodes[vertices[p]] + k];
        if (theirs > 0)
          prolongation.values[(p * order + k) * order + k] = (weights[p] * unscale[order * node + k]) / theirs;
      }
    }
  }
  const picked = (all: Float64Array, width: number): Float64Array => {
    const own = arena.floats(nodes.length * width);
    for (let at = 0; at < nodes.length; at++)
      for (let k = 0; k < width; k++) own[at * width + k] = all[nodes[at] * width + k];
    return own;
  };
  const motions = {
    modes: picked(level.modes, order * modeCount),
    modeCount,
    coordinates: picked(level.coordinates, axes),
    axes,
  };
  return project(arena, level, prolongation, nodes.length, motions);
}
