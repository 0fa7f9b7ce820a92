// The one matrix of a linear steady problem, and its solver, as they pass from one point of a sweep to the next.

import type { LinearSolver } from "@ritzfem/solvers";
import { Series } from "@ritzfem/solvers/internal";
import type { AnyMatrix } from "@ritzfem/storage";
import { CsrMatrix } from "@ritzfem/storage";
import { areEqual } from "../vectors.ts";

/** The solver, and the earlier solutions to start from while the matrix stays the same. */
interface Ready {
  readonly solver: LinearSolver;
  readonly series?: Series;
  readonly isKept: boolean;
}

function haveSamePattern(a: AnyMatrix, b: AnyMatrix): boolean {
  if (a.storage !== b.storage || a.shape !== b.shape || a.entryType !== b.entryType) return false;
  if (a instanceof CsrMatrix && b instanceof CsrMatrix)
    return areEqual(a.rowStart, b.rowStart) && areEqual(a.columns, b.columns);
  // The envelope of a skyline or a band follows from the space, unless a term has widened it.
  return a.rowCount === b.rowCount && a.storedCount === b.storedCount;
}

export class SoleMatrix {
  private kept:
    | { matrix: AnyMatrix; solver: LinearSolver; use: string; fixed: Uint8Array; series?: Series }
    | undefined;

  /** `use` tells what the solver is made for, and `fixed` marks the prescribed rows. */
  ready(matrix: AnyMatrix, use: string, fixed: Uint8Array, make: () => LinearSolver): Ready {
    const { kept } = this;
    if (kept?.use !== use || !areEqual(kept.fixed, fixed) || !haveSamePattern(kept.matrix, matrix)) {
      this.clear();
      this.kept = { matrix, solver: make(), use, fixed, series: new Series() };
      return { ...this.kept, isKept: false };
    }
    const isKept = areEqual(kept.matrix.values, matrix.values);
    kept.series = isKept ? (kept.series ?? new Series()) : undefined;
    if (!isKept) {
      kept.matrix.values.set(matrix.values);
      kept.solver.update();
    }
    return { ...kept, isKept };
  }

  clear(): void {
    this.kept = undefined;
  }
}
