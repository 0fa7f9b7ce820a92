// The KKT system of a working set. That of the first set is factored; each row added or dropped since borders it, and is
// dealt with in a dense Schur complement.
import { SolveError } from "@ritzfem/base";
import type { Inertia } from "@ritzfem/solvers";
import type { CsrMatrix } from "@ritzfem/storage";
import { compressEntries, largestOf } from "@ritzfem/storage/internal";
import type { Rows } from "./problem.ts";
import { UpdatedQr } from "./schur.ts";

/** A factor of a symmetric, indefinite matrix. Without an inertia, convexity is judged by our own factorisation. */
export interface KktFactor {
  solve(b: Float64Array): ArrayLike<number>;
  readonly inertia?: Inertia | undefined;
}

/** A value for each variable, and one for each row, which counts only in the working set. */
export type Pair = readonly [x: Float64Array, y: Float64Array];

const ACCURATE = 1e-14;

export class Kkt {
  /** -1 or 1 for a row that is held at its lower or its upper limit, and else 0. */
  readonly sides: Int8Array;
  private readonly problem: Rows;
  private readonly factor: KktFactor;
  private readonly first: number[];
  /** The place of each row of the first set in the factored system, or -1. */
  private readonly places: Int32Array;
  private readonly changed: number[] = [];
  private readonly schur = new UpdatedQr();

  /** Throws a `SolveError` if the rows are dependent, or the Hessian is not positive definite in what they leave free. */
  constructor(problem: Rows, sides: Int8Array, factorize: (matrix: CsrMatrix) => KktFactor) {
    const { hessian, rows } = problem;
    const size = hessian.rowCount;
    this.problem = problem;
    this.sides = sides;
    this.first = [...sides.keys()].filter((row) => sides[row] !== 0);
    this.places = new Int32Array(sides.length).fill(-1);
    for (const [at, row] of this.first.entries()) this.places[row] = size + at;
    const total = size + this.first.length;
    if (total > 2 * size) throw new SolveError("singular", "More rows are held than there are variables.");
    const matrix = compressEntries(
      {
        rowCount: total,
        columnCount: total,
        entryType: "float64",
        shape: "symmetric",
        triangle: "lower",
        unitDiagonal: false,
      },
      false,
      (visit) => {
        hessian.visit((i, j, value) => i >= j && visit(i, j, value, 0));
        for (const row of this.first)
          for (let p = rows.rowStart[row]; p < rows.rowStart[row + 1]; p++)
            visit(this.places[row], rows.columns[p], rows.values[p], 0);
      },
    );
    this.factor = factorize(matrix as CsrMatrix);
    const { positive = size, zero = 0 } = this.factor.inertia ?? {};
    if (positive !== size || zero > 0)
      throw new SolveError("not-positive-definite", "The KKT system has the wrong inertia.");
  }

  /** How many rows differ from the first set. */
  get changes(): number {
    return this.changed.length;
  }

  /** Adds a row at a side, or with 0 drops it. */
  set(row: number, side: number): void {
    const { changed, schur } = this;
    this.sides[row] = side;
    if (changed.includes(row)) {
      schur.remove(changed.indexOf(row));
      changed.splice(changed.indexOf(row), 1);
      return;
    }
    const solved = this.factor.solve(
      this.addBorder(new Float64Array(this.problem.gradient.length + this.first.length), row, 1),
    );
    changed.push(row);
    schur.append(changed.map((other) => this.timesBorder(other, solved)));
  }

  /** Solves H x + Aᵀ y = loads and A x = targets, for the rows of the working set. `error` is what refinement has left. */
  solve([loads, targets]: Pair, refinements: number): { x: Float64Array; y: Float64Array; error: number } {
    const { hessian, rows } = this.problem;
    const [x, y] = this.once([loads, targets]);
    for (let step = 0, before = Number.POSITIVE_INFINITY; ; step++) {
      const curved = hessian.multiply(x);
      const rest = rows.multiply(y, undefined, { transpose: true }).map((force, at) => loads[at] - curved[at] - force);
      const gaps = rows.multiply(x).map((value, row) => (this.sides[row] ? targets[row] - value : 0));
      // Where the solution all but vanishes, its own size is no measure.
      const reach = largestOf(x) + largestOf(targets) + (1e-3 * largestOf(loads)) / (largestOf(hessian.values) || 1);
      const error = Math.max(
        largestOf(rest) / (largestOf(loads) + largestOf(curved) + largestOf(y)) || 0,
        largestOf(gaps) / reach || 0,
      );
      if (!(error > ACCURATE && error < before / 2) || step === refinements)
        return { x, y, error: Number.isFinite(largestOf(x) + largestOf(y)) ? error : 1 };
      before = error;
      for (const [at, change] of this.once([rest, gaps]).entries())
        for (let k = 0; k < change.length; k++) [x, y][at][k] += change[k];
    }
  }

  private once([loads, targets]: Pair): Pair {
    const { first, changed, places, sides, factor } = this;
    const whole = new Float64Array(loads.length + first.length);
    whole.set(loads);
    for (const row of first) whole[places[row]] = sides[row] ? targets[row] : 0;
    let solved = factor.solve(whole);
    const y = new Float64Array(sides.length);
    if (changed.length > 0) {
      const borderValues = this.schur.solve(
        changed.map((row) => this.timesBorder(row, solved) - (places[row] < 0 ? targets[row] : 0)),
      );
      for (const [at, row] of changed.entries()) this.addBorder(whole, row, -borderValues[at]);
      for (const [at, row] of changed.entries()) y[row] = borderValues[at];
      solved = factor.solve(whole);
    }
    for (const row of first) y[row] = sides[row] ? solved[places[row]] : 0;
    return [Float64Array.from(solved).subarray(0, loads.length), y];
  }

  /** The border of an added row is the row itself. That of a dropped one frees it, and zeroes its multiplier. */
  private addBorder(vector: Float64Array, row: number, factor: number): Float64Array {
    const { rowStart, columns, values } = this.problem.rows;
    if (this.places[row] >= 0) vector[this.places[row]] += factor;
    else for (let p = rowStart[row]; p < rowStart[row + 1]; p++) vector[columns[p]] += factor * values[p];
    return vector;
  }

  private timesBorder(row: number, vector: ArrayLike<number>): number {
    if (this.places[row] >= 0) return vector[this.places[row]];
    const { rowStart, columns, values } = this.problem.rows;
    let sum = 0;
    for (let p = rowStart[row]; p < rowStart[row + 1]; p++) sum += values[p] * vector[columns[p]];
    return sum;
  }
}
