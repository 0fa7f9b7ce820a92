// Factors in single precision where that repays the refinement of each solve, and turns to double precision where the
// matrix is too ill-conditioned for it, or the solves prove too many. Only double precision ever refuses a matrix.
import { SolveError } from "@ritzfem/base";
import { backendFor, MOST_BYTES } from "@ritzfem/kernels";
import { widthOf } from "@ritzfem/storage/internal";
import type { Factored } from "../direct/factored.ts";
import type { SparseAnalysis } from "./analysis.ts";
import type { Problem } from "./layout.ts";
import { factorFronts } from "./multifrontal.ts";
import { refinementConverges, solveRefined } from "./refinement.ts";

/** Single precision saves the time of one refined solve for each so many operations for an entry of the factor. */
const FLOPS_PER_SOLVE = { kernels: 500, blas: 900 };
/** Fewer operations than this take too little time to save any. */
const LEAST_FLOPS = 3e9;
/** A factor is given up after this many times the solves that repay it. */
const PATIENCE = 4;
const NEWTON_SOLVES = 3;
/** With its contributions, a factor takes up to about this multiple of the bytes of its entries. */
const OVERHEAD = 1.5;

/** How many solves a factor is to serve, and how many it has. A checkpoint keeps the second. */
export interface Demand {
  solves: number;
  /** Only the solves in single precision count. */
  served: number;
}

/** The solves to expect of one factor. A Jacobian serves several corrections, and a caller who names no number may have any. */
export function solvesExpected({ solves, constant = true }: { solves?: number; constant?: boolean }): number {
  return Math.max(solves ?? Number.POSITIVE_INFINITY, constant ? 1 : NEWTON_SOLVES);
}

/** The factor in single precision, if refinement converges with it. */
function factorSingle(problem: Problem, analysis: SparseAnalysis): Factored | undefined {
  try {
    const factored = factorFronts({ ...problem, single: true }, analysis);
    if (refinementConverges(problem, factored)) return factored;
    factored.release?.();
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
  }
  return undefined;
}

/** A factor that solves to double precision, and stays in single precision for at most `allowance` solves. */
export function factorMixed(problem: Problem, analysis: SparseAnalysis, demand: Demand, allowance: number): Factored {
  let single = demand.served < allowance ? factorSingle(problem, analysis) : undefined;
  if (!single) return factorFronts(problem, analysis);
  let double: Factored | undefined;
  const current = (): Factored => {
    if (single) return single;
    double ??= factorFronts(problem, analysis);
    return double;
  };
  return {
    kind: single.kind,
    flops: single.flops,
    hasInertia: single.hasInertia,
    backend: single.backend,
    get precision() {
      return single ? "float32" : "float64";
    },
    solve(x, count, transpose) {
      for (let first = 0, length = x.length / count; first < x.length; first += length) {
        const column = x.subarray(first, first + length);
        const solution = single && demand.served < allowance && solveRefined(problem, single, column, transpose);
        if (solution) {
          demand.served++;
          column.set(solution);
          continue;
        }
        demand.served = allowance;
        single?.release?.();
        single = undefined;
        current().solve(column, 1, transpose);
      }
    },
    // Where refinement converges, no eigenvalue has changed its sign. The pivots' product is good for its sign alone.
    pivots: () => current().pivots(),
    release: () => (single ?? double)?.release?.(),
  };
}

/** The factor, in whichever precision meets the demand sooner, or alone fits. */
export function factorOnDemand(problem: Problem, analysis: SparseAnalysis, demand: Demand): Factored {
  if (widthOf(problem.rows) === 2 || analysis.flops < LEAST_FLOPS) return factorFronts(problem, analysis);
  const sides = problem.mode === "lu" ? 2 : 1;
  const bytes = 8 * sides * analysis.factorEntries;
  const blas = backendFor(sides * analysis.flops) !== "WebAssembly";
  const repaid = analysis.flops / analysis.factorEntries / FLOPS_PER_SOLVE[blas ? "blas" : "kernels"];
  if (!(repaid >= demand.solves) && bytes <= MOST_BYTES) return factorFronts(problem, analysis);
  const allowance = OVERHEAD * bytes > MOST_BYTES ? Number.MAX_SAFE_INTEGER : Math.ceil(PATIENCE * repaid);
  return factorMixed(problem, analysis, demand, allowance);
}
