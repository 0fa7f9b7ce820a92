// Chooses the strategies for a matrix, from what it is and what is asked for.

import type { AnyMatrix } from "@ritzfem/storage";
import { findAsymmetry, moduli } from "@ritzfem/storage/internal";
import { type IterationOptions, type KrylovMethod, requireFit, signOfDiagonal } from "./iterative/iterate.ts";
import { analysisOf } from "./sparse/plan.ts";
import type { SolveOptions, Strategy } from "./strategies.ts";
import { directly, isSparse, iteratively } from "./strategies.ts";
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
/** The limits on analysing and factoring rise with the number of solves, up to this many. */
const MOST_SOLVES = 16;
/** Multigrid that has not converged by now is doing badly, and a factorisation that fits is tried in its place. */
const PATIENCE = 200;

function seemsDefinite(equations: Equations): boolean {
  return equations.matrix !== undefined && signOfDiagonal(equations) !== 0 && !findAsymmetry(equations.matrix);
}

/** The strategies for a sparse system, the quickest first and the surest last. */
function sparseStrategies(
  equations: Equations,
  matrix: AnyMatrix,
  options: SolveOptions,
  { solves, constant }: Required<Use>,
): Strategy[] {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const by = (method: KrylovMethod, more: IterationOptions): Strategy => iteratively(method, { ...more, ...given });
  if (!seemsDefinite(equations)) {
    // An assembled matrix that stores both triangles is of an unsymmetric form, and its next values may show that.
    if ((matrix.mirrored || !matrix.hints || constant) && !findAsymmetry(matrix))
      return [directly(equations, true), by("minres", {})];
    const complete = moduli(equations.diagonal, equations.width).every((entry) => entry > 0);
    return [directly(equations, false), by("gmres", { preconditioner: complete ? "ilut" : "jacobi", restart: 60 })];
  }
  const direct = directly(equations, true);
  const entries = matrix.values.length;
  const patience = Math.min(solves, MOST_SOLVES);
  const small = entries <= ANALYSED_ENTRIES * Math.sqrt(patience) && matrix.rowCount <= ANALYSED_ROWS * patience;
  if (small && analysisOf(matrix).flops <= Math.max(DIRECT_FLOPS, MULTIGRID_COST * entries * Math.sqrt(patience)))
    return [direct];
  if (matrix.entryType === "complex") return [by("cg", { maxIterations: 10 * PATIENCE }), direct, by("cg", {})];
  return [
    by("cg", { preconditioner: "amg", maxIterations: PATIENCE }),
    direct,
    by("cg", { preconditioner: "amg", maxIterations: 25 * PATIENCE }),
    by("cg", { preconditioner: "ssor" }),
  ];
}

export function strategiesFor(equations: Equations, options: SolveOptions, use: Required<Use>): Strategy[] {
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
  return isSparse(matrix) ? sparseStrategies(equations, matrix, options, use) : [directly(equations)];
}
