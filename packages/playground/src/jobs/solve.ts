// Solves a problem file or a deck, and sends some of its frames on the way.
import type { Progress, Solution } from "@ritzfem/analysis";
import { solveDeck, solveProblem } from "@ritzfem/input";
import { DECK_FILE, describeSolve, describeSweep, throttled } from "@ritzfem/input/wording";
import type { ResultStep, Results } from "@ritzfem/mesh";
import { pack } from "@ritzfem/viewer/internal";
import type { Job, Send } from "../messages.ts";
import { readerOf } from "./files.ts";

const FRAME_INTERVAL_MS = 400;
/** After a frame, the solver works at least so many times as long as the frame took to make. */
const WORK_PER_FRAME = 8;

/** Gives a function that is offered every frame, and sends those that are due. */
function frameSender(send: Send): (make: () => Results) => void {
  let due = performance.now() + FRAME_INTERVAL_MS;
  return (make) => {
    const started = performance.now();
    if (started < due) return;
    send({ kind: "frame", packed: pack({ results: make(), view: {} }) });
    const now = performance.now();
    due = now + Math.max(FRAME_INTERVAL_MS, WORK_PER_FRAME * (now - started));
  };
}

/** In load steps the time is only a factor, and has no unit. */
function stepOf({ totalTime: time = 0, units, parts }: Pick<Solution, "totalTime" | "units" | "parts">): ResultStep {
  const unit = parts.some(({ context }) => context.problem.analysis?.time) ? units.time : undefined;
  return { time, label: unit && `t = ${Number(time.toPrecision(7))} ${unit}` };
}

export async function solve(job: Job, send: Send): Promise<void> {
  const started = performance.now();
  const offer = frameSender(send);
  const options = {
    name: job.name,
    readFile: readerOf(job),
    onProgress: throttled((progress: Progress) => send({ kind: "progress", progress })),
  };
  const result = DECK_FILE.test(job.name)
    ? await solveDeck(job.text, options)
    : await solveProblem(job.text, {
        ...options,
        onFrame: (frame) => offer(() => ({ ...frame.shownResults(), steps: [stepOf(frame)] })),
        onPoint: (frame, { label }) => offer(() => ({ ...frame.shownResults(), steps: [{ label }] })),
      });
  const { unknowns, solver } = result.solution;
  const packed = pack({ results: result.shownResults(), view: {} });
  const seconds = (performance.now() - started) / 1000;
  const points = "sweep" in result ? result.sweep : undefined;
  const summary = points ? describeSweep(points, seconds) : describeSolve(unknowns, solver, seconds);
  send({ kind: "solved", summary, seconds, packed, dat: "dat" in result ? result.dat() : undefined });
}
