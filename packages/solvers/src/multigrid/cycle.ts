// The V-cycle: a forward sweep, the correction from the next level, and a backward sweep, which makes it symmetric.
import { SolveError } from "@ritzfem/base";
import { type Arena, chunks, shares, threadCount } from "@ritzfem/kernels";
import { accumulateCounts, compressEntries } from "@ritzfem/storage/internal";
import type { Factored } from "../direct/factored.ts";
import { planSparse } from "../sparse/plan.ts";
import { type Blocks, blockCount, blocksOf, emptyBlocks } from "./blocks.ts";
import type { Coarsening, Level } from "./coarsening.ts";

/** A thread gets a part of a level only if that has this many entries. */
const LEAST_PART = 60_000;
/** Shares of the diagonal that are added to the coarsest matrix until it can be factored, as a singular one cannot. */
const SHIFTS = [0, 1e-11, 1e-7, 1e-3];

/** Overwrites `x` with an approximate solution for `load`. */
export interface Stage {
  readonly load: Float64Array;
  readonly x: Float64Array;
  run(): void;
}

const entriesOf = (matrix: Blocks): number => blockCount(matrix) * matrix.height * matrix.width;

function times(
  arena: Arena,
  matrix: Blocks,
  factor: number,
  x: Float64Array,
  given: Float64Array | undefined,
  y: Float64Array,
): () => void {
  const bounds = shares(matrix.rowCount, entriesOf(matrix) + y.length);
  return () =>
    arena.share("multiplyBlocks", bounds, matrix.address, factor, x.byteOffset, given?.byteOffset ?? 0, y.byteOffset);
}

/** Bounds that give each thread about the same number of blocks. */
function partsOf({ start, rowCount }: Blocks, count: number): number[] {
  const bounds = [0];
  for (let row = 0; bounds.length < count; row++)
    if (start[row] >= (bounds.length * start[rowCount]) / count) bounds.push(row);
  return [...bounds, rowCount];
}

function smoother(
  arena: Arena,
  { matrix, links }: Level,
): { lower: Blocks; inverses: number; halo: Blocks; parts: number[] } {
  const order = [3, 2, 1].find((each) => matrix.height % each === 0) as number;
  const cuts = matrix.height / order;
  const rows = cuts * matrix.rowCount;
  const parts = partsOf(matrix, Math.max(1, Math.min(threadCount(), Math.floor(entriesOf(matrix) / LEAST_PART))));
  // Rows that need nothing of the earlier ones can be written over themselves.
  const inPlace = cuts === 1 && parts.length === 2;
  const { buffer, byteOffset } = matrix.values;
  const lower = inPlace
    ? blocksOf(
        arena,
        order,
        order,
        arena.integers(rows + 1).fill(0, 0, 1),
        matrix.columns,
        new Float32Array(buffer, byteOffset, entriesOf(matrix)),
      )
    : emptyBlocks(arena, "singles", rows, order, order, cuts * cuts * blockCount(matrix));
  const halo = emptyBlocks(
    arena,
    "singles",
    rows,
    order,
    order,
    parts.length > 2 ? cuts * cuts * blockCount(links) + rows : 0,
  );
  const inverses = arena.take(4 * order * order * rows);
  const scratch = arena.take(256 * threadCount());
  const targets = [matrix.address, links.address, lower.address, inverses, halo.address, scratch] as const;
  if (parts.length === 2) {
    for (const [from, to] of chunks(matrix.rowCount, entriesOf(matrix)))
      arena.kernels.exportRows(from, to, 0, matrix.rowCount, ...targets);
  } else {
    const spans = parts.slice(1).map((high, part) => {
      const low = parts[part];
      return { low, high, bounds: shares(high - low, entriesOf(matrix)).map((node) => low + node) };
    });
    for (const { low, high, bounds } of spans)
      arena.share(
        "countExported",
        bounds,
        low,
        high,
        links.address,
        cuts,
        lower.start.byteOffset,
        halo.start.byteOffset,
      );
    accumulateCounts(lower.start);
    accumulateCounts(halo.start);
    for (const { low, high, bounds } of spans) arena.share("exportRows", bounds, low, high, ...targets);
  }
  arena.free(
    links.columns,
    links.values,
    matrix.start,
    matrix.values.subarray(inPlace ? Math.ceil(entriesOf(matrix) / 2) : 0, entriesOf(matrix)),
  );
  return { lower, inverses, halo, parts: parts.map((node) => cuts * node) };
}

/** A level that is smoothed, and corrected from the next stage if there is one. `twice` makes a W-cycle of it. */
export function smoothedStage(
  arena: Arena,
  level: Level,
  twice: boolean,
  down?: { readonly by: Coarsening; readonly next: () => Stage },
): Stage {
  const { lower, inverses, halo, parts } = smoother(arena, level);
  const [load, x, rest] = [0, 1, 2].map(() => arena.floats(lower.rowCount * lower.height));
  const sweep = (backward: boolean) => () =>
    arena.share("sweepPart", parts, backward, lower.address, inverses, load.byteOffset, x.byteOffset, rest.byteOffset);
  const steps: (() => unknown)[] = [sweep(false)];
  if (down) {
    const { prolongation, transposed } = down.by;
    const values = arena.singles(entriesOf(prolongation));
    arena.share(
      "exportTransposed",
      shares(transposed.rowCount, values.length),
      prolongation.address,
      transposed.address,
      values.byteOffset,
    );
    const restriction = blocksOf(
      arena,
      transposed.height,
      transposed.width,
      transposed.start,
      transposed.columns,
      values,
    );
    arena.free(transposed.values);
    const next = down.next();
    if (parts.length > 2) steps.push(times(arena, halo, -1, x, rest, rest));
    steps.push(
      times(arena, restriction, 1, rest, undefined, next.load),
      next.run,
      times(arena, prolongation, 1, next.x, x, x),
    );
  }
  steps.push(parts.length > 2 ? times(arena, halo, -1, x, load, rest) : () => rest.set(load));
  const cycle = (): void => {
    for (const step of steps) step();
  };
  const backward = sweep(true);
  if (!twice)
    return {
      load,
      x,
      run() {
        cycle();
        backward();
      },
    };
  // What the backward sweep leaves of the load is L + H times what it took off x.
  const kept = arena.floats(x.length);
  const leftover = [
    times(arena, lower, 1, kept, undefined, load),
    ...(parts.length > 2 ? [times(arena, halo, 1, kept, load, load)] : []),
  ];
  const copy = (from: Float64Array, to: Float64Array): unknown =>
    arena.share("copyEntries", shares(x.length), from.byteOffset, to.byteOffset);
  const add = (factor: number, from: Float64Array, to: Float64Array): unknown =>
    arena.share("combine", shares(x.length), factor, from.byteOffset, 1, to.byteOffset);
  return {
    load,
    x,
    run() {
      cycle();
      copy(x, kept);
      backward();
      add(-1, x, kept);
      for (const step of leftover) step();
      copy(x, kept);
      cycle();
      backward();
      add(1, kept, x);
    },
  };
}

export function factorCoarsest({ start, columns, values, rowCount, height: order }: Blocks): Factored {
  const size = order * rowCount;
  for (const shift of SHIFTS) {
    const structure = {
      rowCount: size,
      columnCount: size,
      entryType: "float64",
      shape: "symmetric",
      triangle: "lower",
      unitDiagonal: false,
    } as const;
    const matrix = compressEntries(structure, false, (visit) => {
      for (let row = 0; row < size; row++) {
        const node = Math.floor(row / order);
        for (let p = start[node]; p < start[node + 1]; p++) {
          for (let k = 0, column = order * columns[p]; k < order && column <= row; k++, column++)
            visit(row, column, values[(p * order + (row % order)) * order + k] * (row === column ? 1 + shift : 1), 0);
        }
      }
    });
    try {
      return planSparse(matrix, matrix, "cholesky", "symmetric").first();
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "not-positive-definite") throw error;
    }
  }
  throw new SolveError(
    "not-positive-definite",
    "Multigrid needs a definite matrix, and this one is indefinite. Solve it directly.",
  );
}

/** The coarsest level, which is solved exactly. */
export function directStage(arena: Arena, { matrix }: Level): Stage {
  const factored = factorCoarsest(matrix);
  const x = arena.floats(matrix.rowCount * matrix.height);
  return { load: x, x, run: () => factored.solve(x, 1, false) };
}
