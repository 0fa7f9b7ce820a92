// `ritzfem solve`, on this machine.

import type { Solution } from "@ritzfem/analysis";
import { InputError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import { encodeTable } from "@ritzfem/formats";
import { seriesWriter, writeWhole } from "@ritzfem/formats/node";
import {
  type DeckResult,
  PartialProblemError,
  type ProblemOptions,
  type ProblemResult,
  solveDeck,
  solveProblem,
} from "@ritzfem/input";
import { DECK_FILE } from "@ritzfem/input/wording";
import type { Results } from "@ritzfem/mesh";
import { setThreadCount } from "@ritzfem/solvers";
import { parametersOf, sweepOf } from "./assignments.ts";
import { checkpointsOf } from "./checkpoints.ts";
import { Destinations } from "./destinations.ts";
import { checkOutputName, checkPictures, EXTENSIONS, isShown, writeOutput } from "./output.ts";
import { warn, withProgress } from "./progress.ts";
import { modesOf, printSummary, type SolveFlags, solverOf, summaryOf, wasStreamed } from "./summary.ts";
import { tuned } from "./tuning.ts";

type Result = DeckResult | ProblemResult;
type OnProgress = ProblemOptions["onProgress"];

async function solve(
  file: string,
  flags: SolveFlags,
  destinations: Destinations,
  onProgress: OnProgress,
): Promise<Result> {
  const { out = [], detailed, set = [], sweep = [] } = flags;
  const overrides = { parameters: parametersOf(set), sweep: sweepOf(sweep) };
  const checkpoints = await checkpointsOf(flags, destinations, warn);
  const source = await destinations.inputs.bytes(file);
  const { readMesh, ...readers } = destinations.inputs.readersFor(file);
  const options = { ...readers, solver: solverOf(flags), ...checkpoints, onWarning: warn, onProgress };
  if (DECK_FILE.test(file)) return solveDeck(source, options);
  const addStep = destinations.series(seriesWriter);
  const add = (frame: Solution<Value>, time: number | undefined): void =>
    addStep({ time, nodalResults: () => (detailed ? frame.detailedResults() : frame.nodalResults()) });
  return solveProblem(source, {
    ...options,
    ...overrides,
    readMesh,
    keepFields: out.some(isShown),
    onFrame: (frame) => add(frame, frame.totalTime),
    onPoint: (frame, { place }) => add(frame, place),
  });
}

function writeFiles(file: string, flags: SolveFlags, destinations: Destinations, result: Result): Promise<void> {
  const { sweep, passes, view = {} } = result as Partial<ProblemResult>;
  const results: { nodalResults?: Results; detailedResults?: Results; shownResults?: Results } = {};
  const write = async (path: string): Promise<void> => {
    if (path === flags.table) return writeWhole(path, encodeTable(result.table()));
    if ("dat" in result && /\.dat$/i.test(path)) return writeWhole(path, result.dat());
    const kind = isShown(path) ? "shownResults" : flags.detailed ? "detailedResults" : "nodalResults";
    const all = results[kind] ?? result[kind]();
    const steps = sweep && sweep.length > 1 && !isShown(path) ? all.steps?.slice(-1) : undefined;
    results[kind] = all;
    if (steps) warn(`${path}: Only the point ${steps[0].label} is written. A page or a .pvd file holds them all.`);
    await writeOutput(path, steps ? { ...all, steps } : all, { view, source: file, size: flags.size });
  };
  return destinations.writeAll(write, {
    inTime: sweep !== undefined || (wasStreamed(result.solution) && !passes && !result.solution.partial),
  });
}

function print(result: Result, json: boolean | undefined, solvedAt: number): void {
  const { solution, report, seconds, warnings } = result;
  const { sweep, passes } = result as Partial<ProblemResult>;
  const modal = ("steps" in result && result.steps.findLast((step) => step.solution.frequencies)?.solution) || solution;
  const modes = { ...modesOf(modal), solver: { ...solution.solver, inertia: modal.solver.inertia } };
  printSummary({ ...summaryOf(solution), report, ...modes, passes, sweep, seconds, warnings }, json, solvedAt);
  if (sweep?.some(({ error }) => error !== undefined)) process.exitCode = 1;
}

export async function solveCommand(file: string, flags: SolveFlags): Promise<void> {
  const { out = [], table, json, threads } = flags;
  const isDeck = DECK_FILE.test(file);
  if (flags.petsc) throw new InputError("--petsc needs --engine petsc.");
  for (const flag of ["set", "sweep"] as const)
    if (isDeck && flags[flag]) throw new InputError(`A deck has no parameters for --${flag}.`);
  if (threads !== undefined) setThreadCount(threads);
  for (const path of out) checkOutputName(path, isDeck ? [".dat", ...EXTENSIONS] : EXTENSIONS);
  await checkPictures(out, flags.size);
  const destinations = new Destinations(out, table);
  let result: Result | undefined;
  let failure: PartialProblemError | undefined;
  let solvedAt = 0;
  let tick: (() => void) | undefined;
  const work = async (onProgress: OnProgress): Promise<void> => {
    result = await tuned((own) => {
      tick = own;
      return solve(file, flags, destinations, onProgress).catch((error) => {
        if (!(error instanceof PartialProblemError)) throw error;
        failure = error;
        return error.result;
      });
    });
    solvedAt = performance.now();
    await writeFiles(file, flags, destinations, result);
  };
  // The report is printed even if a file cannot be written, so that the solve is not lost.
  try {
    await withProgress(work, () => tick?.());
  } finally {
    if (result) print(result, json, solvedAt);
    if (failure) console.error(failure.message);
    if (failure) process.exitCode = 1;
  }
  for (const line of json ? [] : destinations.describeWritten()) console.log(line);
}
