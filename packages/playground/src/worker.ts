// Solves problem files away from the page, so that it stays alive and can cancel.

import type { Progress } from "@ritzfem/analysis";
import { InputError } from "@ritzfem/base";
import { solveDeck, solveProblem } from "@ritzfem/input";
import { DECK_FILE, describeSolve, throttled } from "@ritzfem/input/wording";
import { describeError, findFile, pack } from "@ritzfem/viewer/internal";
import type { Job, Reply } from "./messages.ts";

function reply(message: Reply): void {
  postMessage(message, { transfer: message.kind === "solved" ? [message.packed.buffer] : [] });
}

addEventListener("message", async ({ data: { name, text, files } }: MessageEvent<Job>) => {
  const started = performance.now();
  try {
    const result = await (DECK_FILE.test(name) ? solveDeck : solveProblem)(text, {
      name,
      readFile: (path) => findFile(files, path),
      onProgress: throttled((progress: Progress) => reply({ kind: "progress", progress })),
    });
    const { solution, report } = result;
    const packed = pack({ results: result.shownResults(), view: "view" in result ? result.view : {} });
    reply({
      kind: "solved",
      summary: describeSolve(solution.unknowns, solution.solver, (performance.now() - started) / 1000),
      report: { ...(solution.frequencies && { frequencies: solution.frequencies }), ...report },
      packed,
      dat: "dat" in result ? result.dat() : undefined,
    });
  } catch (error) {
    const line = error instanceof InputError && error.place?.file === name ? error.place.line : undefined;
    reply({ kind: "failed", message: describeError(error), line });
  }
});
