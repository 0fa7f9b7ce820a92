// Turns a problem file into calls of the typed functions, and computes its report.

import { type Adapted, adapt, type Problem, type Solution, type SolverSettings } from "@ritzfem/analysis";
import { fail, placed, requireWhole, tell, within } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { ParseOptions } from "@ritzfem/formats";
import type { Quantities } from "@ritzfem/forms";
import type { Mesh, Results } from "@ritzfem/mesh";
import { resultsOf } from "@ritzfem/mesh/internal";
import { PHYSICS } from "@ritzfem/physics/internal";
import { type ProblemDocument, readDocument } from "./document.ts";
import { type Divider, Mesher, type MeshReader } from "./meshing.ts";
import { FileParameters, resultsIn } from "./parameters.ts";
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
}

/** A solved problem file. */
export interface ProblemResult {
  readonly solution: Solution<Value>;
  readonly report: Record<string, Value>;
  /** Of an adaptive analysis. */
  readonly passes?: Adapted<Solution<Value>>["passes"];
  /** `setup` includes reading or making the mesh. */
  readonly seconds: Solution["seconds"];
  /** What was repaired in the mesh, and the solution's warnings. */
  readonly warnings: readonly string[];
  /** The fields of every step and mode. */
  nodalResults(): Results;
  /** The same, with nodes of its own for each material. */
  detailedResults(): Results;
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
    const { mesh, whole } = await new Mesher(translator, readOwn, content).make(content.mesh, ["mesh"], divider);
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
  const {
    physics: _physics,
    mesh: _mesh,
    parameters: _parameters,
    view: _view,
    solver: _solver,
    ...rest
  } = document.content;
  const { adapt: _adapt, ...analysis } = rest.analysis ?? {};
  const given = Object.entries({ ...rest, analysis }).map(([key, value]) => [
    key,
    translator.part(mesh, value, [key], key === "analysis" || key === "constraints"),
  ]);
  const problem = { ...Object.fromEntries(given), mesh, parameters: translator.parameters };
  return placed(problem, document.placeOf(["physics"]));
}

function solvePrepared(prepared: Prepared, { content }: ProblemDocument, options: ProblemOptions): ProblemResult {
  const { physics, solver: own, analysis: { adapt: adapting, time } = {} } = content;
  const { mesh } = prepared.problem;
  const solver: SolverSettings = { ...own, ...options.solver };
  const problem = {
    ...prepared.problem,
    // A method or preconditioner that is asked for wins over the other half of the file's choice.
    solver: {
      ...solver,
      preconditioner: options.solver?.method === "direct" ? options.solver.preconditioner : solver.preconditioner,
      method: options.solver?.preconditioner && solver.method === "direct" ? options.solver.method : solver.method,
    },
    onProgress: options.onProgress,
    onFrame: options.onFrame,
  };
  // Of the passes of an adaptive analysis, only the last one's warnings count. They are told even if it fails.
  let raised: string[] = [];
  const repairs = mesh.warnings.map((warning) => `${mesh.name}: ${warning}`);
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
    return PHYSICS[physics]({ ...problem, mesh: each, parameters, onWarning } as never);
  };
  const { solution, passes } = within(problem, () => {
    if (adapting) requireWhole(mesh, "adaptive meshes");
    if (adapting && time) fail("A mesh cannot adapt in time.");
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
    view: content.view ?? {},
    seconds: { ...solution.seconds, setup: solution.seconds.setup + prepared.seconds },
  };
}
