// Turns a problem file into calls of the typed functions, and computes its report.

import { type Adapted, adapt, type Problem, type Solution, type SolverSettings } from "@ritzfem/analysis";
import { fail, placed, requireWhole, tell, within } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { ParseOptions } from "@ritzfem/formats";
import type { Quantities } from "@ritzfem/forms";
import type { Mesh, Results } from "@ritzfem/mesh";
import { resultsOf } from "@ritzfem/mesh/internal";
import type { CoupledProblem } from "@ritzfem/physics";
import { solveCoupled } from "@ritzfem/physics";
import { PHYSICS } from "@ritzfem/physics/internal";
import { orderIn, type ProblemDocument, readDocument, sectionsOf } from "./document.ts";
import { meshInUse } from "./lower-cells.ts";
import { type Divider, Mesher, type MeshReader } from "./meshing.ts";
import { FileParameters, resultsIn } from "./parameters.ts";
import type { Content } from "./schema.ts";
import { type Prepared, solveWithShapeDerivatives } from "./shape-derivatives.ts";
import { Translator } from "./translator.ts";

/** What overrides or surrounds a problem file. */
export interface ProblemOptions extends ParseOptions {
  /** Gives the mesh of a file, with its data if the problem uses any, in place of parsing what `readFile` gives. */
  readonly readMesh?: MeshReader;
  /** New values for the file's parameters. */
  readonly parameters?: Quantities;
  /** Overrides the file's `solver`, key by key. */
  readonly solver?: SolverSettings;
  readonly onProgress?: Problem["onProgress"];
  readonly onFrame?: Problem["onFrame"];
  readonly onWarning?: Problem["onWarning"];
  readonly onCheckpoint?: Problem["onCheckpoint"];
  readonly resume?: Problem["resume"];
}

/** A solved problem file. */
export interface ProblemResult {
  readonly solution: Solution<Value>;
  readonly report: Record<string, Value>;
  /** Of an adaptive analysis. */
  readonly passes?: Adapted<Solution<Value>>["passes"];
  /** Over all the steps. `setup` includes reading or making the mesh. */
  readonly seconds: Solution["seconds"];
  /** What was repaired in the mesh, and the solution's warnings. */
  readonly warnings: readonly string[];
  /** The fields of every step and mode. */
  nodalResults(): Results;
  /** The same, with nodes of its own for each material. */
  detailedResults(): Results;
  /** All that the viewer shows. */
  shownResults(): Results;
  /** The file's `view`: settings for the viewer, which checks them. */
  readonly view: Readonly<Record<string, unknown>>;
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
    "solver",
    "onProgress",
    "onFrame",
    "onWarning",
    "onCheckpoint",
    "resume",
  ]);
  const document = readDocument(source, options.name ?? "problem");
  const { content } = document;
  const { readFile = (path: string): never => fail(`Reading ${path} needs the option readFile.`) } = options;
  const { readMesh = (name: string): Promise<Results> => resultsIn(name, readFile) } = options;
  const files = await FileParameters.read(document, readFile, options.parameters);
  const readOwn = async (...given: Parameters<MeshReader>): Promise<Results> =>
    files.select(resultsOf(await readMesh(...given)), given[0]);
  const prepare = async (parameters: Quantities = {}): Promise<Prepared> => {
    const translator = new Translator(document, { ...options.parameters, ...parameters });
    const started = performance.now();
    const { mesh, whole } = await new Mesher(translator, readOwn, { ...content, order: orderIn(content) }).make(
      content.mesh,
      ["mesh"],
      divider,
    );
    const fieldsOn = files.fieldsOn(whole);
    Object.assign(translator.parameters, fieldsOn(mesh));
    return {
      problem: problemOn(mesh, document, translator),
      fieldsOn,
      translator,
      seconds: (performance.now() - started) / 1000,
    };
  };
  options.onProgress?.({ phase: "setup" });
  return solveWithShapeDerivatives(prepare, (prepared, tolerance) =>
    solvePrepared(
      prepared,
      document,
      tolerance ? { solver: { ...options.solver, tolerance }, onWarning() {} } : options,
    ),
  );
}

function problemOn(mesh: Mesh, document: ProblemDocument, translator: Translator): Problem {
  const { physics, mesh: _mesh, parameters: _parameters, view: _view, ...rest } = document.content;
  const { adapt: _adapt, ...analysis } = rest.analysis ?? {};
  const given = Object.entries({ ...rest, analysis, ...(typeof physics === "object" && { physics }) });
  const inUse = meshInUse(mesh, document.content);
  const translated = given.map(([key, value]) => [key, translator.part(inUse, value, [key])]);
  const problem = { ...Object.fromEntries(translated), mesh, parameters: translator.parameters };
  return placed(problem, document.placeOf(["physics"]));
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

function solvePrepared(prepared: Prepared, { content }: ProblemDocument, options: ProblemOptions): ProblemResult {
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
    return solveKinds(content, { ...problem, mesh: each, parameters, onWarning }, options.solver);
  };
  const { solution, passes } = within(problem, () => {
    if (adapting) requireWhole(mesh, "adaptive meshes");
    if (adapting && sectionsOf(content).some(({ analysis }) => analysis?.time)) fail("A mesh cannot adapt in time.");
    if (adapting && (onCheckpoint ?? resume)) fail("A mesh that adapts has no checkpoints.");
    try {
      return adapting ? adapt(mesh, solveOn, adapting) : { solution: solveOn(mesh), passes: undefined };
    } finally {
      solved = true;
      for (const warning of [...repairs, ...raised]) pass(warning);
    }
  });
  const noted = (results: Results): Results => (warnings.length > 0 ? { ...results, warnings } : results);
  return {
    solution,
    passes,
    report: solution.report,
    warnings,
    nodalResults: () => noted(solution.nodalResults()),
    detailedResults: () => noted(solution.detailedResults()),
    shownResults: () => noted(solution.shownResults()),
    view: content.view ?? {},
    seconds: secondsOf(solution, prepared.seconds),
  };
}
