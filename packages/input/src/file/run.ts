// Turns a problem file into calls of the typed functions, and computes its report.

import {
  type Adapted,
  adapt,
  PartialSolveError,
  type Problem,
  type Solution,
  type SolverSettings,
  type Sweep,
  type SweepPoint,
  type SweepSettings,
} from "@ritzfem/analysis";
import {
  fail,
  type Inheritance,
  labelOf,
  NO_CHECKPOINTS,
  requireWhole,
  SweepRun,
  tell,
  within,
} from "@ritzfem/analysis/internal";
import { openLoop, requireKnownKeys, tellProgress, tracked, trackedAsync } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { ParseOptions } from "@ritzfem/formats";
import type { Quantities } from "@ritzfem/forms";
import type { Mesh, ReportTable, Results } from "@ritzfem/mesh";
import type { CoupledProblem } from "@ritzfem/physics";
import { solveCoupled } from "@ritzfem/physics";
import { PHYSICS } from "@ritzfem/physics/internal";
import { type ProblemDocument, readDocument, sectionsOf } from "./document.ts";
import { meshInUse } from "./lower-cells.ts";
import type { Divider } from "./meshing.ts";
import { withFileOverview } from "./overview.ts";
import { PatchWatch } from "./patch-watch.ts";
import { Preparer, type Sources } from "./preparer.ts";
import type { Content } from "./schema.ts";
import { type Prepared, solveWithShapeDerivatives } from "./shape-derivatives.ts";
import { sweepOf, unusedIn } from "./sweeping.ts";

/** What overrides or surrounds a problem file. */
export interface ProblemOptions extends ParseOptions, Sources, SweepSettings {
  /** Overrides the file's `sweep`, name by name. A name in `parameters` leaves it. */
  readonly sweep?: Sweep;
  /** Overrides the file's `solver`, key by key. */
  readonly solver?: SolverSettings;
  readonly onProgress?: Problem["onProgress"];
  /** A sweep tells `onPoint` instead. */
  readonly onFrame?: Problem["onFrame"];
  readonly onWarning?: Problem["onWarning"];
  readonly onCheckpoint?: Problem["onCheckpoint"];
  readonly resume?: Problem["resume"];
}

/** A solved problem file. Of a sweep, the solution, the report and the passes are those of the last point that was solved. */
export interface ProblemResult {
  readonly solution: Solution<Value>;
  readonly report: Record<string, Value>;
  /** Of an adaptive analysis. */
  readonly passes?: Adapted<Solution<Value>>["passes"];
  /** Of a sweep: every point. The table and the results then have all of them. */
  readonly sweep?: readonly SweepPoint[];
  /** Over all the steps and points. `setup` includes reading or making the mesh. */
  readonly seconds: Solution["seconds"];
  /** What was repaired in the mesh, and the solution's warnings. */
  readonly warnings: readonly string[];
  /** The reports, with a row for each adaptive pass, step, time, load step or mode. */
  table(): ReportTable;
  /** The fields of every step and mode. */
  nodalResults(): Results;
  /** The same, with nodes of its own for each material. */
  detailedResults(): Results;
  /** All that the viewer shows. */
  shownResults(): Results;
  /** The file's `view`: settings for the viewer, which checks them. */
  readonly view: Readonly<Record<string, unknown>>;
}

/** The run of a problem file could not go on, after some increments or steps had converged. */
export class PartialProblemError extends PartialSolveError {
  /** The run up to the last increment that converged. */
  readonly result: ProblemResult;

  /** @internal */
  constructor(error: PartialSolveError, result: ProblemResult) {
    super(error, error.solution);
    this.result = result;
  }
}

/** Solves the problem in the text or bytes of a problem file. */
export function solveProblem(source: Uint8Array | string, options: ProblemOptions = {}): Promise<ProblemResult> {
  return solveProblemOn(undefined, source, options);
}

export async function solveProblemOn(
  divider: Divider | undefined,
  source: Uint8Array | string,
  options: ProblemOptions,
): Promise<ProblemResult> {
  requireKnownKeys(options, [
    "name",
    "readFile",
    "readMesh",
    "parameters",
    "sweep",
    "keepFields",
    "solver",
    "onPoint",
    "onProgress",
    "onFrame",
    "onWarning",
    "onCheckpoint",
    "resume",
  ]);
  const document = readDocument(source, options.name ?? "problem");
  const sweep = sweepOf(document, options.sweep, options.parameters);
  if (sweep && divider)
    fail("The engine petsc cannot yet do sweeps. Use the local engine, or set each swept parameter to one value.");
  if (sweep && (options.onCheckpoint ?? options.resume)) fail(NO_CHECKPOINTS);
  return trackedAsync(options.onProgress, async () => {
    const preparer = await Preparer.of(document, options, Object.keys(sweep ?? {}), divider);
    tracked(options.onProgress, () => tellProgress({ phase: "setup" }));
    if (sweep) return solvePoints(sweep, preparer, document, options);
    return solveOnce(await preparer.prepare(), (changed) => preparer.prepare(changed), document, options);
  });
}

/** `prepare` gives the problem with some parameters changed, for the derivatives by those. */
function solveOnce(
  base: Prepared,
  prepare: (changed?: Quantities) => Promise<Prepared>,
  document: ProblemDocument,
  options: ProblemOptions,
  inheritance?: Inheritance,
): Promise<ProblemResult> {
  return solveWithShapeDerivatives(base, prepare, (prepared, tolerance) =>
    tracked(options.onProgress, () =>
      tolerance
        ? solvePrepared(prepared, document, { solver: { ...options.solver, tolerance }, onWarning() {} })
        : solvePrepared(prepared, document, options, inheritance),
    ),
  );
}

async function solvePoints(
  sweep: Sweep,
  preparer: Preparer,
  document: ProblemDocument,
  options: ProblemOptions,
): Promise<ProblemResult> {
  const warn = (warning: string): void => tell(warning, options);
  const run = new SweepRun<Value, ProblemResult>(sweep, options, warn);
  let isOver = false;
  const own = { ...options, onFrame: undefined, onWarning: (warning: string): unknown => isOver && warn(warning) };
  const seconds = { setup: 0, assemble: 0, solve: 0 };
  const patches = new PatchWatch(document.content);
  for (const point of run.each(tracked(options.onProgress, openLoop))) {
    const prepare = (changed?: Quantities): Promise<Prepared> => preparer.prepare({ ...point, ...changed });
    const result = await preparer
      .preparePoint(point)
      .then((base) => {
        patches.see(base.problem.mesh, labelOf(point));
        return solveOnce(base, prepare, document, own, run.inheritance);
      })
      .catch((error) => run.failed(error));
    if (!result) continue;
    for (const phase of ["setup", "assemble", "solve"] as const) seconds[phase] += result.seconds[phase];
    run.solved(result);
  }
  isOver = true;
  const unused = unusedIn(sweep, document, options.parameters, await preparer.namesOfMesh());
  const { last, swept } = run.finish([...unused, ...patches.warnings]);
  return { ...last, ...swept, shownResults: () => withFileOverview(swept.shownResults(), document.content), seconds };
}

/** A method or preconditioner that is asked for wins over the other half of the file's choice. */
function overridden(own: SolverSettings | undefined, asked: SolverSettings = {}): SolverSettings {
  const solver = { ...own, ...asked };
  return {
    ...solver,
    preconditioner: asked.method === "direct" ? asked.preconditioner : solver.preconditioner,
    method: asked.preconditioner && solver.method === "direct" ? asked.method : solver.method,
  };
}

function solveKinds(content: Content, problem: Problem, asked: SolverSettings | undefined): Solution<Value> {
  const { physics } = content;
  if (typeof physics === "string")
    return PHYSICS[physics]({ ...problem, solver: overridden(problem.solver, asked) } as never);
  const kinds = Object.entries((problem as CoupledProblem).physics).map(([kind, own]) => [
    kind,
    { ...own, solver: overridden({ ...problem.solver, ...own.solver }, asked) },
  ]);
  const threads = asked?.threads ?? problem.solver?.threads;
  return solveCoupled({ ...problem, solver: { threads }, physics: Object.fromEntries(kinds) });
}

function secondsOf(solution: Solution<Value>, preparing: number): Solution["seconds"] {
  const all = solution.steps?.map((step) => step.solution) ?? [solution];
  const total = (phase: keyof Solution["seconds"]): number => all.reduce((sum, { seconds }) => sum + seconds[phase], 0);
  return { setup: total("setup") + preparing, assemble: total("assemble"), solve: total("solve") };
}

function solvePrepared(
  prepared: Prepared,
  { content }: ProblemDocument,
  options: ProblemOptions,
  inheritance?: Inheritance,
): ProblemResult {
  const { adapt: adapting } = content.analysis ?? {};
  const { mesh } = prepared.problem;
  const { onProgress, onCheckpoint, resume } = options;
  // The frames of the passes that are refined would be on other meshes.
  const problem = {
    ...prepared.problem,
    onProgress,
    onCheckpoint,
    resume,
    onFrame: adapting ? undefined : options.onFrame,
  };
  // Of the passes of an adaptive analysis, only the last one's warnings count. They are told even if it fails.
  let raised: string[] = [];
  const repairs = meshInUse(mesh, content).warnings.map((warning) => `${mesh.name}: ${warning}`);
  const warnings: string[] = [];
  const pass = (warning: string): void => {
    warnings.push(warning);
    tell(warning, { mesh, onWarning: options.onWarning });
  };
  let solved = false;
  const onWarning = (warning: string): unknown => (solved ? pass(warning) : raised.push(warning));
  const solveOn = (each: Mesh): Solution<Value> => {
    raised = [];
    const parameters = each === mesh ? problem.parameters : { ...problem.parameters, ...prepared.fieldsOn(each) };
    const given = { ...problem, mesh: each, parameters, onWarning };
    return solveKinds(content, inheritance && !adapting ? inheritance.bequeathTo(given) : given, options.solver);
  };
  const noted = (results: Results): Results => {
    const notice = results.partial ? (results.warnings?.slice(0, 1) ?? []) : [];
    return warnings.length > 0 ? { ...results, warnings: [...notice, ...warnings] } : results;
  };
  const resultOf = (solution: Solution<Value>, adapted?: Adapted<Solution<Value>>): ProblemResult => ({
    solution,
    passes: adapted?.passes,
    report: solution.report,
    warnings,
    table: () => (adapted ?? solution).table(),
    nodalResults: () => noted(solution.nodalResults()),
    detailedResults: () => noted(solution.detailedResults()),
    shownResults: () => noted(withFileOverview(solution.shownResults(), content, adapted?.table())),
    view: content.view ?? {},
    seconds: secondsOf(solution, prepared.seconds),
  });
  return within(problem, () => {
    if (adapting) requireWhole(mesh, "adaptive meshes");
    if (adapting && sectionsOf(content).some(({ analysis }) => analysis?.time)) fail("A mesh cannot adapt in time.");
    if (adapting && (onCheckpoint ?? resume)) fail("A mesh that adapts has no checkpoints.");
    try {
      const adapted = adapting && adapt(mesh, solveOn, adapting);
      return resultOf(adapted?.solution ?? solveOn(mesh), adapted);
    } catch (error) {
      throw error instanceof PartialSolveError ? new PartialProblemError(error, resultOf(error.solution)) : error;
    } finally {
      solved = true;
      for (const warning of [...repairs, ...raised]) pass(warning);
    }
  });
}
