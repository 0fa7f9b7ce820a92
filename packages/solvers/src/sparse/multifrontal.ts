// Runs the multifrontal kernels, and solves with what they leave.
import { MOST_BYTES, runKernels, shares, threadCount } from "@ritzfem/kernels";
import { conjugate, widthOf } from "@ritzfem/storage/internal";
import { type Factored, notDefiniteAt, Pivots, reorder, singularAt } from "../direct/factored.ts";
import { scaleColumns } from "../direct/scaling.ts";
import type { SparseAnalysis } from "./analysis.ts";
import { type Block, FRONT, layOut, type Problem, tooLarge } from "./layout.ts";
import { type Schedule, scheduleOf } from "./schedule.ts";

const FINE = -1;
const FULL = -2;
/** Fewer operations than this are done before a worker has started. */
const SHARED_FLOPS = 1e9;
const FRONTS_AT_A_TIME = 256;

/** The memory of a factor that is done with. Its pages are mapped already, which saves a third of a small factorisation. */
const released = new WeakMap<SparseAnalysis, Block>();

/** Returns `FINE`, `FULL` if the spare room ran out, or a column that has no pivot. */
function eliminate({ numbers, records, subtrees }: Block, schedule: Schedule): number {
  const wordOf = (front: number, name: keyof typeof FRONT): number => records[FRONT.words * front + FRONT[name]];
  return runKernels({ writes: [numbers] }, (kernels, at, arena) => {
    const base = at(numbers);
    if (schedule.subtrees.length === 2 && schedule.top.length === 0) {
      let failed = FINE;
      for (let from = 0, [, end] = schedule.subtrees; from < end && failed === FINE; from += FRONTS_AT_A_TIME)
        failed = kernels.factorFronts(from, Math.min(end, from + FRONTS_AT_A_TIME), base);
      return failed;
    }
    const bounds = Array.from({ length: schedule.subtrees.length / 2 + 1 }, (_, tree) => tree);
    const failures = [...arena.share("factorSubtrees", bounds, base, base + subtrees)].filter(
      (failed) => failed !== FINE,
    );
    if (failures.length > 0) return Math.min(...failures);
    for (const front of schedule.top) {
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
  });
}

function pivotsOf({ numbers, words, records }: Block, { mode, hermitian, rows, scales }: Problem): Pivots {
  const width = widthOf(rows);
  const pivots = new Pivots().over(scales[0]).over(scales[1]);
  const columnOf = new Int32Array(rows.rowCount);
  for (let at = 0; at < records.length; at += FRONT.words) {
    const offsetOf = (name: keyof typeof FRONT): number => records[at + FRONT[name]] >>> 0;
    const done = offsetOf("eliminated");
    if (mode === "lu") pivots.along(numbers.subarray(offsetOf("lower") / 8), 0, done, offsetOf("m") + 1, width);
    else
      pivots.blocks(
        numbers.subarray(offsetOf("upper") / 8, offsetOf("upper") / 8 + 2 * width * done),
        width,
        hermitian,
      );
    for (let i = 0; i < done; i++) columnOf[words[offsetOf("rows") / 4 + i]] = words[offsetOf("columns") / 4 + i];
  }
  return pivots.permuted(columnOf);
}

export function factorFronts(problem: Problem, analysis: SparseAnalysis): Factored {
  const { rows, mode, hermitian, scales } = problem;
  const size = rows.rowCount;
  const width = widthOf(rows);
  const sides = mode === "lu" ? 2 : 1;
  const least = 8 * width * sides * analysis.factorEntries;
  if (least > MOST_BYTES) throw tooLarge(size, least);
  const { fronts } = analysis;
  const { newIndex } = fronts;
  const threads = width * width * sides * analysis.flops > SHARED_FLOPS ? threadCount() : 1;
  const schedule = scheduleOf(fronts, threads);
  let block: ReturnType<typeof layOut>;
  for (let spare = 2; ; spare *= 8) {
    block = layOut(problem, fronts, schedule, threads, spare, released.get(analysis));
    released.delete(analysis);
    const failed = eliminate(block, schedule);
    if (failed === FINE) break;
    if (failed !== FULL) throw (mode === "cholesky" ? notDefiniteAt : singularAt)(rows, newIndex.indexOf(failed));
    if (block.cramped) throw tooLarge(size, block.numbers.byteLength);
  }
  const { numbers } = block;
  const count = fronts.parents.length;
  return {
    kind: mode,
    hasInertia: mode !== "lu" && (hermitian || width === 1),
    flops: width * width * sides * analysis.flops,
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
