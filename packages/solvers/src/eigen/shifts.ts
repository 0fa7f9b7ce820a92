// The factors of K - σ M, which share one analysis.
import { SolveError } from "@ritzfem/base";
import { addMatrices, convert, type Matrix } from "@ritzfem/storage";
import { haveOnePattern } from "@ritzfem/storage/internal";
import { CheckedSolver } from "../direct/checked.ts";
import type { Factored } from "../direct/factored.ts";
import { analyzeSparse, type SparseAnalysis } from "../sparse/analysis.ts";
import { planSparse } from "../sparse/plan.ts";

/** A factor, and how many negative pivots it has. */
export interface Shifted {
  readonly factored: Factored;
  readonly below: number;
  readonly shift: number;
}

/** Eigenvalues nearer than this fraction of their distance from the shift count as one cluster. */
const CLUSTER = 1e-6;

export function bySymmetricRows(matrix: Matrix): Matrix {
  return matrix.storage === "csr" && matrix.mirrored ? matrix : convert(matrix, "csr", { shape: "symmetric" });
}

export class Shifts {
  readonly stiffness: Matrix;
  readonly mass: Matrix;
  /** The median ratio of the diagonals. */
  readonly typical: number;
  private readonly hints: Matrix["hints"];
  /** Assembled matrices have one pattern, and are added far more quickly for it. */
  private readonly samePattern: boolean;
  private analysis: SparseAnalysis | undefined;

  /** `analysis` is that of the stiffness, if one has been made. */
  constructor(stiffness: Matrix, mass: Matrix, analysis?: SparseAnalysis) {
    this.stiffness = bySymmetricRows(stiffness);
    this.mass = bySymmetricRows(mass);
    this.hints = stiffness.hints;
    this.samePattern = haveOnePattern(this.stiffness, this.mass);
    if (this.samePattern) this.analysis = analysis;
    const springs = stiffness.hints?.scales?.map((scale) => scale ** -2) ?? this.stiffness.diagonal();
    const masses = this.mass.diagonal();
    const moving = [...masses.keys()].filter((row) => masses[row] !== 0);
    this.typical =
      Float64Array.from(moving, (row) => Math.abs(springs[row]) / masses[row]).sort()[moving.length >> 1] || 1;
  }

  private matrixAt(shift: number): Matrix {
    const { stiffness, mass } = this;
    const shifted = this.samePattern ? stiffness.copy() : addMatrices(stiffness, mass, { beta: -shift });
    const { values } = shifted;
    if (this.samePattern) for (let at = 0; at < values.length; at++) values[at] -= shift * mass.values[at];
    shifted.hints = this.hints;
    return shifted;
  }

  /** The factor at a shift, or a little below it if that is an eigenvalue. One that is known to be `indefinite` is not tried by Cholesky's method. */
  factorAt(shift: number, nudge: number, indefinite = false, tries = 3): Shifted {
    const shifted = this.matrixAt(shift);
    this.analysis ??= analyzeSparse(shifted);
    try {
      const plan = planSparse(shifted, shifted, "ldlt", "symmetric", this.analysis);
      const { factored } = new CheckedSolver(indefinite && plan.second ? { first: plan.second } : plan);
      return { factored, below: factored.pivots().negative, shift };
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "singular" || tries === 0) throw error;
      return this.factorAt(shift - nudge, 30 * nudge, indefinite, tries - 1);
    }
  }

  /** How many eigenvalues between a start and the `last` that is wanted are not among those found. */
  missing(found: readonly number[], last: number, start: Omit<Shifted, "factored">): number {
    // Copies of the last eigenvalue need not all be found, so the count is taken just below it.
    const bound = last - Math.max(CLUSTER * (last - start.shift), 1e-13 * this.typical);
    const indefinite = start.below > 0 || found.some((value) => value < bound);
    const own = bound > start.shift ? this.factorAt(bound, CLUSTER * (last - start.shift), indefinite) : undefined;
    const check = own ?? start;
    own?.factored.release?.();
    return check.below - start.below - found.filter((value) => value < check.shift).length;
  }
}
