// Solves, estimates the error, refines where it is largest, and solves again.
import type { ErrorEstimate } from "@ritzfem/assembly";
import { markCells } from "@ritzfem/assembly";
import { InputError, inLoop, type Loop, requireKnownKeys, SolveError, tellTask } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Mesh, ReportTable } from "@ritzfem/mesh";
import { refine } from "@ritzfem/meshing";
import type { Solution } from "./solution/solution.ts";
import { joinTables, rowOf, withValues } from "./solution/tables.ts";

const MOST_PASSES = 100;
const ROUNDING = 1e-9;

/** When to stop refining. Give either or both. */
export interface AdaptOptions {
  /** The estimated error of the flux, as a share of its norm. It is an error not to reach it. */
  readonly tolerance?: number;
  /** No mesh that has more is refined. With a tolerance, the default is a million. */
  readonly unknowns?: number;
  /** The share of the squared error whose cells each pass refines. The default is 0.5. */
  readonly share?: number;
}

/** The last solution, and how each pass went. */
export interface Adapted<S> {
  readonly solution: S;
  readonly passes: readonly {
    readonly unknowns: number;
    readonly error: number;
    readonly report: Record<string, Value>;
  }[];
  /** The reports of every pass, after its number of unknowns and its estimated error. */
  table(): ReportTable;
}

/** Whether a kind's field is the same everywhere, so that its flux is only rounding. */
function isUniform({ field, context }: Solution<Value>): boolean {
  const { space, values } = field;
  const own = Float64Array.from(space.dofs(undefined, { field: context.fields[0] }), (dof) => values[dof]);
  return own.every((value) => Math.abs(value - own[0]) <= ROUNDING * Math.abs(own[0]));
}

/** One estimate for the end of every step, every frequency and every kind of physics: the worst of their errors, and the cells that any needs. */
function estimateOfAll(solution: Solution<Value>): ErrorEstimate {
  const steps = solution.steps?.map((step) => step.solution) ?? [solution];
  const ends = steps.flatMap((step) => (step.frequency === undefined ? [step] : step.frames));
  const kinds = ends.flatMap((end) => end.parts.map((_, at) => (end.parts.length === 1 ? end : end.confinedTo(at))));
  if (kinds.length === 1) return solution.estimateError();
  const estimates = kinds
    .filter(({ context, state }) => {
      const { equations, startValues } = context;
      return state.about !== undefined || equations.largest(state.values) > ROUNDING * equations.largest(startValues);
    })
    .filter((kind) => kind.imag || !isUniform(kind))
    .map((kind) => kind.estimateError())
    .filter(({ total }) => total > 0);
  const squares = new Float64Array(Math.max(0, ...estimates.map(({ cells }) => cells.length)));
  for (const { cells, total, relative } of estimates)
    for (const [cell, error] of cells.entries()) squares[cell] += ((error * relative) / total) ** 2;
  const relatives = estimates.map(({ relative }) => relative);
  return { cells: squares.map(Math.sqrt), total: Math.hypot(...relatives), relative: Math.max(0, ...relatives) };
}

function requireRefinable({ parts }: Solution<Value>): void {
  for (const { context } of parts) {
    const { perNode, perEdge } = context.equations.traits;
    if (perNode ?? perEdge) throw new InputError(`The mesh cannot adapt: ${perNode ?? perEdge}`);
  }
}

function tableOfPasses(passes: Adapted<unknown>["passes"], tables: readonly ReportTable[]): ReportTable {
  const parts = passes.map(({ unknowns, error }, at) => ({
    keys: [at + 1],
    table: withValues(tables[at], rowOf({ unknowns, error })),
  }));
  return joinTables([{ name: "pass" }], parts);
}

/** Refines a mesh of triangles or tetrahedra where the solution needs it. `solve` must select by names or by position. */
export function adapt<S extends Solution<Value>>(
  first: Mesh,
  solve: (mesh: Mesh) => S,
  options: AdaptOptions,
): Adapted<S> {
  requireKnownKeys(options, ["tolerance", "unknowns", "share"]);
  const { tolerance = 0, unknowns: most = tolerance > 0 ? 1e6 : 0, share } = options;
  if (!(tolerance >= 0 && most > 0))
    throw new InputError('Adapting needs a positive "tolerance", or a number of "unknowns" to stop at.');
  return inLoop((loop) => refineUntil(first, solve, { tolerance, unknowns: most, share }, loop));
}

/** The work of a pass goes with its unknowns, and the error falls as a power of those. */
function fractionDone(passes: Adapted<unknown>["passes"], tolerance: number, most: number): number | undefined {
  const last = passes.at(-1);
  const earlier = passes[(passes.length - 1) >> 1];
  if (!last) return undefined;
  const rate = Math.log(earlier.error / last.error) / Math.log(last.unknowns / earlier.unknowns);
  if (tolerance > 0 && !(rate > 0)) return undefined;
  return Math.max(last.unknowns / most, tolerance > 0 ? (tolerance / last.error) ** (1 / rate) : 0);
}

function refineUntil<S extends Solution<Value>>(
  first: Mesh,
  solve: (mesh: Mesh) => S,
  { tolerance = 0, unknowns: most = 0, share }: AdaptOptions,
  loop: Loop,
): Adapted<S> {
  const passes: Adapted<S>["passes"][number][] = [];
  const tables: ReportTable[] = [];
  for (let mesh = first; ; ) {
    loop.moveTo(`Pass ${passes.length + 1}`, fractionDone(passes, tolerance, most));
    const solution = solve(mesh);
    requireRefinable(solution);
    const estimate = estimateOfAll(solution);
    const unknowns = solution.field.space.dofCount;
    passes.push({ unknowns, error: estimate.relative, report: solution.report });
    const spent = unknowns >= most || passes.length === MOST_PASSES;
    if (estimate.relative <= Math.max(tolerance, 1e-10) || (spent && tolerance === 0))
      return { solution, passes, table: () => tableOfPasses(passes, [...tables, solution.table()]) };
    if (spent) {
      const state = `${estimate.relative.toPrecision(2)} after ${passes.length} passes and ${unknowns} unknowns`;
      throw new SolveError(
        "no-convergence",
        `The estimated error is still ${state}. Allow more unknowns, or raise the tolerance or the order.`,
      );
    }
    tables.push(solution.table());
    tellTask("Refining the mesh");
    mesh = refine(mesh, { on: markCells(estimate, share) });
  }
}
