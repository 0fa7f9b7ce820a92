// Runs the multifrontal kernels, and solves with what they leave.
import { tellTask } from "@ritzfem/base";
import { type Arena, backendFor, MOST_BYTES, runKernels, shares, threadCount, withBlas } from "@ritzfem/kernels";
import { conjugate, widthOf } from "@ritzfem/storage/internal";
import { type Factored, notDefiniteAt, Pivots, reorder, singularAt } from "../direct/factored.ts";
import { scaleColumns } from "../direct/scaling.ts";
import type { SparseAnalysis } from "./analysis.ts";
import { type Block, entriesAt, entryBytesOf, FRONT, layOut, type Problem, tooLarge } from "./layout.ts";
import { type Schedule, scheduleOf, workOf } from "./schedule.ts";
import type { Fronts } from "./supernodes.ts";

const FINE = -1;
const FULL = -2;
/** Fewer operations than this are done before a worker has started. */
const SHARED_FLOPS = 1e9;
const FRONTS_AT_A_TIME = 256;
const SUBTREES_AT_A_TIME = 4000;

/** The memory of a factor that is done with. Its pages are mapped already, which saves a third of a small factorisation. */
const released = new WeakMap<SparseAnalysis, Block>();

/** Returns `FINE`, `FULL` if the spare room ran out, or a column that has no pivot. */
function eliminate(
  arena: Arena,
  base: number,
  { records, subtrees }: Block,
  fronts: Fronts,
  schedule: Schedule,
): number {
  const wordOf = (front: number, name: keyof typeof FRONT): number => records[FRONT.words * front + FRONT[name]];
  const { kernels } = arena;
  let finished = 0;
  const count = (from: number, to: number): void => {
    for (let front = from; front < to; front++) finished += workOf(fronts, front);
  };
  const tell = (): unknown => schedule.work > SHARED_FLOPS && tellTask("Factoring", finished / schedule.work);
  if (schedule.subtrees.length === 2 && schedule.top.length === 0) {
    let failed = FINE;
    for (let from = 0, to = 0, [, end] = schedule.subtrees; from < end && failed === FINE; from = to) {
      tell();
      const limit = finished + SHARED_FLOPS;
      for (; to < Math.min(end, from + FRONTS_AT_A_TIME) && finished < limit; to++) count(to, to + 1);
      failed = kernels.factorFronts(from, to, base);
    }
    return failed;
  }
  let counted = 0;
  const countSubtrees = (end: number): void => {
    for (; counted < end; counted++) count(schedule.subtrees[2 * counted], schedule.subtrees[2 * counted + 1]);
    tell();
  };
  for (let first = 0, trees = schedule.subtrees.length / 2; first < trees; first += SUBTREES_AT_A_TIME) {
    const bounds = Array.from({ length: Math.min(SUBTREES_AT_A_TIME, trees - first) + 1 }, (_, tree) => first + tree);
    const task = { name: "factorSubtrees", onRange: (range: number) => countSubtrees(first + range) } as const;
    const failures = [...arena.begin(task, bounds, base, base + subtrees)()].filter((failed) => failed !== FINE);
    if (failures.length > 0) return Math.min(...failures);
  }
  countSubtrees(schedule.subtrees.length / 2);
  for (const front of schedule.top) {
    tell();
    count(front, front + 1);
    if (!kernels.openFront(base, front)) return FULL;
    const height = wordOf(front, "m");
    arena.share("clearFront", shares(height, height * height), base, front);
    kernels.enterFront(base, front);
    for (let child = wordOf(front, "child"), offset = 0; child >= 0; child = wordOf(child, "sibling")) {
      const done = wordOf(child, "eliminated");
      const left = wordOf(child, "m") - wordOf(child, "eliminated");
      kernels.relateChild(base, child, offset);
      arena.share(
        "addChild",
        shares(left, left * left).map((column) => done + column),
        base,
        front,
        child,
        0,
      );
      offset += wordOf(child, "k") - done;
    }
    const failed = kernels.eliminateFront(base, front);
    if (failed !== FINE) return failed;
  }
  return FINE;
}

function pivotsOf({ numbers, words, records }: Block, problem: Problem): Pivots {
  const { mode, hermitian, rows, scales } = problem;
  const width = widthOf(rows);
  const pivots = new Pivots().over(scales[0]).over(scales[1]);
  const columnOf = new Int32Array(rows.rowCount);
  for (let at = 0; at < records.length; at += FRONT.words) {
    const offsetOf = (name: keyof typeof FRONT): number => records[at + FRONT[name]] >>> 0;
    const done = offsetOf("eliminated");
    if (mode === "lu") pivots.along(entriesAt(problem, numbers, offsetOf("lower")), 0, done, offsetOf("m") + 1, width);
    else pivots.blocks(entriesAt(problem, numbers, offsetOf("upper")).subarray(0, 2 * width * done), width, hermitian);
    for (let i = 0; i < done; i++) columnOf[words[offsetOf("rows") / 4 + i]] = words[offsetOf("columns") / 4 + i];
  }
  return pivots.permuted(columnOf);
}

export function factorFronts(problem: Problem, analysis: SparseAnalysis): Factored {
  const { rows, mode, hermitian, scales } = problem;
  const size = rows.rowCount;
  const width = widthOf(rows);
  const sides = mode === "lu" ? 2 : 1;
  let used = released.get(analysis);
  released.delete(analysis);
  const least = entryBytesOf(problem) * sides * analysis.factorEntries;
  if (least > MOST_BYTES) throw tooLarge(size, least);
  const { fronts } = analysis;
  const { newIndex } = fronts;
  const flops = width * width * sides * analysis.flops;
  const backend = backendFor(flops);
  const threads = flops > SHARED_FLOPS ? threadCount() : 1;
  const schedule = scheduleOf(fronts, threads, backend !== "WebAssembly");
  if (flops > SHARED_FLOPS) tellTask("Making room for the factor");
  let block: ReturnType<typeof layOut>;
  for (let spare = 2; ; spare *= 8) {
    block = layOut(problem, fronts, schedule, threads, spare, used);
    used = undefined;
    const failed = runKernels({ writes: [block.numbers] }, (_, at, arena) =>
      withBlas(arena, flops, () => eliminate(arena, at(block.numbers), block, fronts, schedule)),
    );
    if (failed === FINE) break;
    // Double precision is tried next, in the same memory.
    if (problem.single && failed !== FULL) released.set(analysis, block);
    if (failed !== FULL) throw (mode === "cholesky" ? notDefiniteAt : singularAt)(rows, newIndex.indexOf(failed));
    if (block.cramped) throw tooLarge(size, block.numbers.byteLength);
  }
  const { numbers } = block;
  const count = fronts.parents.length;
  return {
    kind: mode,
    hasInertia: mode !== "lu" && (hermitian || width === 1),
    flops,
    backend,
    precision: problem.single ? "float32" : "float64",
    solve(x, columns, transpose) {
      if (transpose && hermitian) conjugate(x);
      scaleColumns(x, scales[Number(transpose)], width);
      reorder(x, columns, newIndex, true);
      const length = width * size;
      runKernels({ reads: [numbers], scratchBytes: 24 * length + 256 }, (kernels, at, arena) => {
        const load = arena.floats(length);
        const solution = arena.floats(length);
        const work = arena.take(8 * length);
        for (let first = 0; first < x.length; first += length) {
          load.set(x.subarray(first, first + length));
          for (const backward of [false, true]) {
            for (let done = 0; done < count; done += FRONTS_AT_A_TIME) {
              const step = Math.min(FRONTS_AT_A_TIME, count - done);
              const from = backward ? count - done - step : done;
              kernels.solveFronts(
                from,
                from + step,
                at(numbers),
                backward,
                transpose && mode === "lu",
                load.byteOffset,
                solution.byteOffset,
                work,
              );
            }
          }
          x.set(solution, first);
        }
      });
      reorder(x, columns, newIndex, false);
      scaleColumns(x, scales[Number(!transpose)], width);
      if (transpose && hermitian) conjugate(x);
    },
    pivots: () => pivotsOf(block, problem),
    release: () => released.set(analysis, block),
  };
}
