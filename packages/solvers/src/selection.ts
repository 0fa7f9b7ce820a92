// Chooses the strategies for a matrix, from what it is and what is asked for.

import type { AnyMatrix } from "@ritzfem/storage";
import { findAsymmetry, moduli } from "@ritzfem/storage/internal";
import { needsAms } from "./auxiliary/need.ts";
import { estimatedFlops, ITERATION_COST } from "./costs.ts";
import type { Tuned } from "./iterative/iterate.ts";
import { DEFAULT_TOLERANCE, type KrylovMethod, requireFit, signOfDiagonal } from "./iterative/iterate.ts";
import type { Impatience } from "./progress.ts";
import { affordableBySchur } from "./saddle/choice.ts";
import { analysisOf } from "./sparse/plan.ts";
import type { Patience, SolveOptions, Strategy } from "./strategies.ts";
import { directly, isSparse, iteratively, tentatively } from "./strategies.ts";
import type { Equations } from "./system.ts";

/** What a solver will be asked for. */
export type Use = {
  readonly solves?: number;
  /** @internal Whether the matrix will stay as it is. */
  readonly constant?: boolean;
};

/** Multigrid solves in about the time of this many operations of a factorisation for each entry of the matrix. */
const MULTIGRID_COST = 2500;
/** A matrix of up to this many entries is analysed, and factored if that takes under `DIRECT_FLOPS` or beats multigrid. */
const ANALYSED_ENTRIES = 1.5e6;
const ANALYSED_ROWS = 50_000;
const DIRECT_FLOPS = 3e9;
/** With more edges than this, a factor that seems costly is not worth analysing. */
const ANALYSED_EDGES = 20_000;
/** The limits on analysing and factoring rise with the number of solves, up to this many. */
const MOST_SOLVES = 16;
const PATIENCE = 200;
/** Multigrid is left alone until it has taken so many iterations, and seems to need so many in all. */
const DOUBTED = { taken: 30, total: 120 };
/** SSOR beats multigrid while it gains a digit in fewer iterations than this, as it does where the mass rules. */
const SSOR_ITERATIONS_A_DIGIT = 4.5;
/** From so many solves, a trial of SSOR that fails costs little. */
const MANY_SOLVES = 8;
/** Multigrid on the symmetric part of a matrix, with its set-up, takes about as long as this many iterations with ILU. */
const MULTIGRID_AS_ILU = 250;
/** An unsymmetric matrix that is not assembled is factored unless it has this many rows. */
const LARGE_ROWS = 50_000;
/** The cost of a factor of fewer rows than this is not worth an estimate. */
const SMALL_ROWS = 3000;
const RELAXATION = 0.9;

/** What is known of a solver besides its matrix. `slow` tells that an earlier matrix was quicker to factor than to iterate on. */
export type Situation = Required<Use> & { readonly slow: boolean };

/** Makes an iteration with some options, over which the caller's own hold. */
type By = (method: KrylovMethod, options: Tuned, patience?: Patience) => Strategy;

function seemsDefinite(equations: Equations): boolean {
  return equations.matrix !== undefined && signOfDiagonal(equations) !== 0 && !findAsymmetry(equations.matrix);
}

/** What it costs to go on. An iteration that has stalled may yet pick up, so it is never charged with more than eight times what it has taken. */
function costOfRest(taken: number, remaining: number, iteration: number, solves: number): number {
  const rest = Math.min(remaining, 8 * taken);
  return iteration * (rest + (Math.min(solves, MOST_SOLVES) - 1) * (taken + rest));
}

/** For a complex matrix of edge elements that is costly to factor. */
function* eddyCurrentStrategies(equations: Equations, by: By, solves: number): Generator<Strategy> {
  const matrix = equations.entries("A solve");
  if (!matrix.hints?.edges) return;
  // A complex product takes four real ones, and an iteration of BiCGStab takes four cycles.
  const factoring = 4 * estimatedFlops(matrix);
  const iteration = 2 * ITERATION_COST.multigrid * matrix.values.length;
  if (factoring < Math.max(2 * DIRECT_FLOPS, 30 * solves * iteration) || !needsAms(equations)) return;
  const impatience: Impatience = (taken, remaining) =>
    taken >= 2 * DOUBTED.taken && costOfRest(taken, remaining, iteration, solves) > factoring;
  yield by("bicgstab", { preconditioner: "ams", maxIterations: 5 * PATIENCE }, { impatience });
}

/** Relaxing ILU saves up to half the iterations on one scalar field of first order, and costs some on others. */
function relaxationFor({ hints }: AnyMatrix): number {
  const isScalar = hints?.fields.length === 1 && hints.fields[0].components === 1 && !hints.edges;
  return isScalar && !hints.geometry.lowerOrder ? RELAXATION : 0;
}

/** For a matrix that is not definite. A large real one with a full diagonal is iterated on first. */
function* generalStrategies(
  equations: Equations,
  by: By,
  tolerance: number,
  situation: Situation,
): Generator<Strategy> {
  const matrix = equations.entries("A solve");
  const { solves, constant, slow } = situation;
  // An assembled matrix that stores both triangles is of an unsymmetric form, and its next values may show that.
  if ((matrix.mirrored || !matrix.hints || constant) && !findAsymmetry(matrix))
    return yield* [directly(equations, true), by("minres", {})];
  const complete = !moduli(equations.diagonal, equations.width).includes(0);
  const mayIterate =
    complete &&
    !slow &&
    !matrix.hints?.kinematics?.slender &&
    equations.width === 1 &&
    matrix.rowCount >= (matrix.hints ? SMALL_ROWS : LARGE_ROWS);
  const factoring = mayIterate ? 2 * (matrix.hints ? estimatedFlops(matrix) : analysisOf(matrix).flops) : 0;
  const entries = matrix.values.length;
  if (factoring > Math.max(DIRECT_FLOPS / 3, MULTIGRID_COST * entries * Math.sqrt(Math.min(solves, MOST_SOLVES)))) {
    const affordable = factoring / (ITERATION_COST.ilu * entries);
    const upTo = (most: number, forFactor: boolean): Patience => ({
      // With convection, the residual hardly falls until the flow has carried the correction through the domain.
      impatience: (taken, remaining) => taken >= Math.min(most / 3, 100) && costOfRest(taken, remaining, 1, 1) > most,
      forFactor,
    });
    const trial = (method: KrylovMethod, options: Tuned, patience: Patience): Strategy =>
      tentatively(by(method, options, patience), tolerance);
    if (affordable > MULTIGRID_AS_ILU && signOfDiagonal(equations) !== 0) {
      // An iteration of either takes two of GMRES with ILU. BiCGStab keeps few vectors, and GMRES is the surer.
      yield trial(
        "bicgstab",
        { preconditioner: "ilu", relaxation: relaxationFor(matrix) },
        upTo(MULTIGRID_AS_ILU / 2, false),
      );
      yield trial("gmres", { preconditioner: "amg" }, upTo(MULTIGRID_AS_ILU / 2, false));
    }
    yield trial("gmres", { preconditioner: "ilu" }, upTo(affordable, true));
  }
  if (equations.width === 2 && !slow) yield* eddyCurrentStrategies(equations, by, solves);
  yield directly(equations, false);
  yield by("gmres", { preconditioner: complete ? "ilut" : "jacobi", restart: 60 });
}

/** For a large saddle-point matrix, on which `affordable` iterations take as long as a factor. */
function* saddleStrategies(
  equations: Equations,
  by: By,
  affordable: number,
  situation: Situation,
): Generator<Strategy> {
  // With convection the residual falls slowly at first, and a factor takes several times the memory.
  const least = Math.min(affordable, PATIENCE);
  const impatience: Impatience = (taken, remaining) =>
    taken >= least && costOfRest(taken, remaining, 1, 1) > affordable;
  if (!situation.slow) yield by("gmres", { preconditioner: "schur" }, { impatience, forFactor: true });
  const [direct] = generalStrategies(equations, by, DEFAULT_TOLERANCE, { ...situation, slow: true });
  yield* [direct, by("gmres", { preconditioner: "schur", maxIterations: 25 * PATIENCE })];
}

function* definiteStrategies(
  equations: Equations,
  by: By,
  tolerance: number,
  situation: Situation,
): Generator<Strategy> {
  const matrix = equations.entries("A solve");
  const { solves, slow } = situation;
  const direct = directly(equations, true);
  if (matrix.hints?.kinematics?.slender)
    return yield* [direct, by("cg", { preconditioner: "amg", maxIterations: 25 * PATIENCE })];
  const entries = matrix.values.length;
  const patience = Math.min(solves, MOST_SOLVES);
  const worthFactoring = Math.max(DIRECT_FLOPS, MULTIGRID_COST * entries * Math.sqrt(patience));
  const isReal = equations.width === 1;
  const isCostly = (): boolean =>
    matrix.hints !== undefined &&
    matrix.rowCount > SMALL_ROWS &&
    estimatedFlops(matrix) > Math.max(DIRECT_FLOPS / 3, MULTIGRID_COST * entries);
  const onEdges = isReal && needsAms(equations);
  if (solves >= MANY_SOLVES && isReal && !slow && !onEdges && isCostly()) {
    const most = -SSOR_ITERATIONS_A_DIGIT * Math.log10(tolerance);
    const impatience: Impatience = (taken, remaining) => taken >= 10 && taken + remaining > most;
    yield by("cg", { preconditioner: "ssor" }, { impatience });
  }
  const small = entries <= ANALYSED_ENTRIES * Math.sqrt(patience) && matrix.rowCount <= ANALYSED_ROWS * patience;
  const isHopeless = onEdges && matrix.rowCount > ANALYSED_EDGES && estimatedFlops(matrix) > 2 * worthFactoring;
  if (small && !isHopeless && analysisOf(matrix).flops <= worthFactoring) return yield direct;
  if (!isReal) return yield* [by("cg", { maxIterations: 10 * PATIENCE }), direct, by("cg", {})];
  const impatience: Impatience = (taken, remaining) => {
    if (taken < DOUBTED.taken || taken + remaining < DOUBTED.total) return false;
    const rest = costOfRest(taken, remaining, ITERATION_COST.multigrid * entries, solves);
    // The estimate is far too high for thin walls, and the analysis takes time.
    return estimatedFlops(matrix) < 10 * rest && analysisOf(matrix).flops < rest;
  };
  const multigrid = { preconditioner: onEdges ? "ams" : "amg", maxIterations: 25 * PATIENCE } as const;
  if (!slow) yield by("cg", { ...multigrid, maxIterations: 5 * PATIENCE }, { impatience, forFactor: true });
  yield* [direct, by("cg", multigrid), by("cg", { preconditioner: "ssor" })];
}

/** The strategies for a sparse system, the quickest first and the surest last. Each is chosen only when those before have failed. */
function sparseStrategies(equations: Equations, options: SolveOptions, situation: Situation): Iterable<Strategy> {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const by: By = (method, more, patience) => iteratively(method, { ...more, ...given }, patience);
  const { tolerance = DEFAULT_TOLERANCE } = options;
  if (seemsDefinite(equations)) return definiteStrategies(equations, by, tolerance, situation);
  const affordable = affordableBySchur(equations, Math.min(situation.solves, MOST_SOLVES));
  if (affordable > 0) return saddleStrategies(equations, by, affordable, situation);
  return generalStrategies(equations, by, tolerance, situation);
}

export function strategiesFor(equations: Equations, options: SolveOptions, situation: Situation): Iterable<Strategy> {
  const { preconditioner, method } = options;
  const { matrix } = equations;
  if (method === "direct") return [directly(equations)];
  if (method) {
    requireFit(equations, method);
    return [iteratively(method, options)];
  }
  if (preconditioner || !matrix) {
    const symmetric = (typeof preconditioner !== "object" || preconditioner.symmetric) && seemsDefinite(equations);
    return [iteratively(symmetric ? "cg" : "gmres", options)];
  }
  return isSparse(matrix) ? sparseStrategies(equations, options, situation) : [directly(equations)];
}
