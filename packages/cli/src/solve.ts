// `ritzfem solve`, on this machine.

import { InputError } from "@ritzfem/base";
import { seriesWriter, writeWhole } from "@ritzfem/formats/node";
import { type DeckResult, type ProblemOptions, type ProblemResult, solveDeck, solveProblem } from "@ritzfem/input";
import { DECK_FILE } from "@ritzfem/input/wording";
import type { Results } from "@ritzfem/mesh";
import { setThreadCount } from "@ritzfem/solvers";
import { checkpointsOf } from "./checkpoints.ts";
import { Destinations } from "./destinations.ts";
import { checkOutputName, EXTENSIONS, writeOutput } from "./output.ts";
import { progressLine } from "./progress.ts";
import { parametersOf, printSummary, type SolveFlags, summaryOf, wasStreamed } from "./summary.ts";
import { tuned } from "./tuning.ts";

export async function solveCommand(file: string, flags: SolveFlags): Promise<void> {
  const { out = [], json, detailed, set = [], engine: _engine, petsc, checkpoint, resume, ...solver } = flags;
  const isDeck = DECK_FILE.test(file);
  if (petsc) throw new InputError("--petsc needs --engine petsc.");
  if (isDeck && set.length > 0) throw new InputError("A deck has no parameters for --set.");
  if (solver.threads !== undefined) setThreadCount(solver.threads);
  for (const path of out) checkOutputName(path, isDeck ? [".dat", ...EXTENSIONS] : EXTENSIONS);
  const destinations = new Destinations(out);
  const progress = progressLine();
  const onWarning = (warning: string): void => {
    progress.clear();
    console.error(warning);
  };
  const checkpoints = await checkpointsOf({ checkpoint, resume }, destinations, onWarning);
  const source = await destinations.inputs.bytes(file);
  const { readMesh, ...readers } = destinations.inputs.readersFor(file);
  const options = { ...readers, solver, ...checkpoints, onWarning };
  const addFrame = destinations.series(seriesWriter);
  const onFrame: ProblemOptions["onFrame"] = (frame) =>
    addFrame({
      time: frame.totalTime,
      nodalResults: () => (detailed ? frame.detailedResults() : frame.nodalResults()),
    });
  const result = await tuned<DeckResult | ProblemResult>((tick) => {
    const onProgress: ProblemOptions["onProgress"] = (now) => {
      tick();
      progress.show?.(now);
    };
    return isDeck
      ? solveDeck(source, { ...options, onProgress })
      : solveProblem(source, { ...options, onProgress, readMesh, parameters: parametersOf(set), onFrame });
  }).finally(progress.clear);
  const { solution, report, seconds, warnings } = result;

  // The report is printed even if a file cannot be written, so that the solve is not lost.
  try {
    const results: { nodalResults?: Results; detailedResults?: Results; shownResults?: Results } = {};
    const write = async (path: string): Promise<void> => {
      if ("dat" in result && /\.dat$/i.test(path)) return writeWhole(path, result.dat());
      const kind = /\.html$/i.test(path) ? "shownResults" : detailed ? "detailedResults" : "nodalResults";
      results[kind] ??= result[kind]();
      await writeOutput(path, results[kind], "view" in result ? result.view : {}, file);
    };
    await destinations.writeAll(write, { inTime: wasStreamed(solution) && !("passes" in result && result.passes) });
  } finally {
    const modal =
      ("steps" in result && result.steps.findLast((step) => step.solution.frequencies)?.solution) || solution;
    const passes = "passes" in result ? result.passes : undefined;
    const { frequencies, eigenvalues } = modal;
    const modes = { frequencies, eigenvalues, solver: { ...solution.solver, inertia: modal.solver.inertia } };
    printSummary({ ...summaryOf(solution), report, ...modes, passes, seconds, warnings }, json);
  }
  for (const path of json ? [] : out) console.log(`The result is in ${path}`);
}
