// The cycle of multigrid on eight vectors at a time, in single precision. Threads take different vectors, so the
// smoother is plain Gauss–Seidel however many there are.
import { type Arena, chunks, shares, threadCount } from "@ritzfem/kernels";
import { type AmgOptions, hierarchyFor, type Stages } from "../multigrid/amg.ts";
import type { Level } from "../multigrid/coarsening.ts";
import { factorCoarsest } from "../multigrid/cycle.ts";
import type { Equations } from "../system.ts";
import { listOf, PANEL_WIDTH, type Panel, type Panels } from "./panels.ts";
import { commonOrder, type WholeRows, wholeRows } from "./whole-rows.ts";

const WIDTH = 2 * PANEL_WIDTH;
/** The coarsest diagonal is raised by this fraction, or the rounding in a free body's rigid motions would swamp the rest. */
const REGULARISATION = 1e-7;

/** Panels of singles, one for each thread, and the address of their list. */
interface Batch {
  readonly panels: readonly Float32Array[];
  readonly list: number;
}

/** Overwrites the first `count` panels of `x` with an approximate solution for `load`. */
interface Stage {
  readonly load: Batch;
  readonly x: Batch;
  run(count: number): void;
}

/** y = D (given + A x) + keep y, where D is the `inverses`. */
interface Pass {
  readonly x: Batch;
  readonly y: Batch;
  readonly given?: Batch;
  readonly inverses?: Float32Array;
  readonly backward?: boolean;
  readonly keep?: 1 | -1;
}

type Rows = Omit<WholeRows<Float32Array>, "diagonal">;

/** The negated blocks on one side of the diagonal. A pass over half of each whole row would wait for memory. */
function triangleOf(arena: Arena, rows: WholeRows<Float64Array>, side: "lower" | "upper"): Rows {
  const { rowCount, order, diagonal } = rows;
  const heads = side === "lower" ? rows.start : arena.stage(diagonal.map((place) => place + 1));
  const tails = side === "lower" ? diagonal : rows.start.subarray(1);
  const start = arena.integers(rowCount + 1).fill(0, 0, 1);
  for (let i = 0; i < rowCount; i++) start[i + 1] = start[i] + tails[i] - heads[i];
  const columns = arena.integers(start[rowCount]);
  const values = arena.singles(columns.length * order * order);
  const source = [heads.byteOffset, rows.columns.byteOffset, rows.values.byteOffset] as const;
  const target = [start.byteOffset, columns.byteOffset, values.byteOffset] as const;
  arena.share("copyNegatedRows", shares(rowCount, values.length), order * order, ...source, ...target);
  return { rowCount, order, start, columns, values };
}

function inversesOf(arena: Arena, { rowCount, order, diagonal, values }: WholeRows<Float64Array>): Float32Array {
  const inverses = arena.singles(rowCount * order * order);
  const arrays = [diagonal.byteOffset, values.byteOffset, inverses.byteOffset, arena.take(256)] as const;
  for (const [from, to] of chunks(rowCount, inverses.length))
    arena.kernels.invertDiagonalBlocks(from, to, order, ...arrays);
  return inverses;
}

class PanelStages implements Stages<Stage> {
  private readonly arena: Arena;
  private readonly depth: number;
  /** The first level is the scaled matrix, which is at hand in whole rows. */
  private finest: WholeRows<Float64Array> | undefined;

  constructor(arena: Arena, depth: number, finest: WholeRows<Float64Array>) {
    this.arena = arena;
    this.depth = depth;
    this.finest = finest;
  }

  private batch(size: number): Batch {
    const panels = Array.from({ length: this.depth }, () => this.arena.singles(WIDTH * size).fill(0));
    return { panels, list: listOf(this.arena, panels) };
  }

  private pass({ rowCount, order, start, columns, values }: Rows, pass: Pass): Stage["run"] {
    const { x, y, given, inverses, backward = false, keep = 0 } = pass;
    const matrix = [start.byteOffset, columns.byteOffset, values.byteOffset] as const;
    const operands = [x.list, given?.list ?? 0, inverses?.byteOffset ?? 0, keep, y.list] as const;
    return (count) => {
      const bounds = Array.from({ length: count + 1 }, (_, at) => at);
      this.arena.share("passPanels", bounds, rowCount, order, backward, ...matrix, ...operands);
    };
  }

  direct(_arena: Arena, { matrix }: Level): Stage {
    const { rowCount, height, start, values } = matrix;
    const size = rowCount * height;
    for (let node = 0; node < rowCount; node++)
      for (let k = 0; k < height; k++) values[((start[node + 1] - 1) * height + k) * height + k] *= 1 + REGULARISATION;
    const factored = factorCoarsest(matrix);
    const x = this.batch(size);
    const columns = new Float64Array(WIDTH * size);
    const run = (count: number): void => {
      for (const panel of x.panels.slice(0, count)) {
        for (let at = 0; at < panel.length; at++) columns[(at & 7) * size + (at >> 3)] = panel[at];
        factored.solve(columns, WIDTH, false);
        for (let at = 0; at < panel.length; at++) panel[at] = columns[(at & 7) * size + (at >> 3)];
      }
    };
    return { load: x, x, run };
  }

  smoothed(_arena: Arena, { matrix }: Level, twice: boolean, down?: Parameters<Stages<Stage>["smoothed"]>[3]): Stage {
    const { arena } = this;
    const size = matrix.rowCount * matrix.height;
    const order = commonOrder(matrix.height);
    const rows = this.finest ?? wholeRows(arena, "floats", matrix, { shape: "symmetric", order, columnCount: size });
    this.finest = undefined;
    const lower = triangleOf(arena, rows, "lower");
    const upper = triangleOf(arena, rows, "upper");
    const inverses = inversesOf(arena, rows);
    const load = this.batch(size);
    const x = this.batch(size);
    const rest = this.batch(size);
    const backward = [
      this.pass(lower, { x, y: rest, given: load }),
      this.pass(upper, { x, y: x, given: rest, inverses, backward: true }),
    ];
    const steps = [this.pass(lower, { x, y: x, given: load, inverses })];
    if (down) {
      const { prolongation, coarse } = down.by;
      const columnCount = coarse.matrix.rowCount * prolongation.width;
      const layout = { order: commonOrder(prolongation.height, prolongation.width), columnCount };
      const up = wholeRows(arena, "singles", prolongation, { ...layout, shape: "plain" });
      const restriction = wholeRows(arena, "singles", prolongation, { ...layout, shape: "transposed" });
      const next = down.next();
      const correction = [
        this.pass(restriction, { x: rest, y: next.load }),
        next.run,
        this.pass(up, { x: next.x, y: x, keep: 1 }),
      ];
      // After a forward sweep, the residual is minus the upper triangle times what the sweep added to x.
      steps.push(this.pass(upper, { x, y: rest }), ...correction);
      if (twice)
        steps.push(
          ...backward,
          this.pass(upper, { x, y: rest, given: load }),
          this.pass(lower, { x, y: x, given: rest, inverses }),
          this.pass(upper, { x, y: rest, given: load, keep: -1 }),
          ...correction,
        );
    }
    steps.push(...backward);
    const run = (count: number): void => {
      for (const step of steps) step(count);
    };
    return { load, x, run };
  }
}

/**
 * Returns what overwrites up to `most` panels with one cycle on them. `scaled` is the matrix with a unit diagonal.
 * The `norms` of the vectors keep them in the range of single precision.
 */
export function panelCycle(
  { arena, size }: Panels,
  most: number,
  equations: Equations,
  scaled: WholeRows<Float64Array>,
  options: AmgOptions,
): (panels: readonly Panel[], norms: readonly number[]) => void {
  const depth = Math.min(threadCount(), Math.ceil(most / 2));
  const { load, x, run } = hierarchyFor(equations, options, new PanelStages(arena, depth, scaled)).first;
  const factors = arena.floats(PANEL_WIDTH);
  const bounds = shares(size, PANEL_WIDTH * size);
  const halfOf = ({ panels }: Batch, at: number): number => panels[at >> 1].byteOffset + 4 * PANEL_WIDTH * (at & 1);
  return (panels, norms) => {
    for (let first = 0; first < panels.length; first += 2 * depth) {
      const batch = panels.slice(first, first + 2 * depth);
      for (const [at, panel] of batch.entries()) {
        for (let k = 0; k < PANEL_WIDTH; k++) factors[k] = 1 / (norms[PANEL_WIDTH * (first + at) + k] || 1);
        arena.share("narrowPanel", bounds, panel.byteOffset, factors.byteOffset, halfOf(load, at));
      }
      run(Math.ceil(batch.length / 2));
      for (const [at, panel] of batch.entries()) arena.share("widenPanel", bounds, halfOf(x, at), panel.byteOffset);
    }
  };
}
