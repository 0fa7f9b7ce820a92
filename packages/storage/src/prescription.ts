// What prescribing some DOFs did to one matrix, kept so that right-hand sides and reactions need the matrix no more.
import { entriesTouching } from "./entries.ts";
import { forEachStored } from "./lines.ts";
import type { StoredMatrix } from "./stored.ts";

/** `penalty` scales the diagonal of a prescribed row. `diagonal` clears the rest of its row and column. */
export type DirichletMethod = "penalty" | "diagonal";

/** A prescription, and the value of each DOF that it was made for. */
export interface AppliedConditions {
  readonly prescription: Prescription;
  readonly values: Float64Array;
}

export class Prescription {
  readonly fixed: Uint8Array;
  private readonly method: DirichletMethod;
  private readonly symmetric: boolean;
  private readonly entries: ReturnType<typeof entriesTouching>;
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  /** The diagonal that each prescribed row is left with. */
  private readonly diagonal: Float64Array;

  /** Changes the matrix. The diagonal of a prescribed row is multiplied by `kept`. */
  constructor(matrix: StoredMatrix, fixed: Uint8Array, method: DirichletMethod, penalty: number, kept = 1) {
    this.fixed = fixed;
    this.method = method;
    this.symmetric = matrix.mirrored;
    this.entries = entriesTouching(matrix, fixed);
    const { rows, columns, positions } = this.entries;
    const { values } = matrix;
    this.before = new Float64Array(positions.length);
    for (let at = 0; at < positions.length; at++) this.before[at] = values[positions[at]];

    // A diagonal that is zero, as in a pressure row, takes its scale from its row, or failing that from the matrix.
    const largest = new Map<number, number>();
    this.diagonal = matrix.diagonal();
    this.forEachEntry((row, _, value) => {
      if (fixed[row] && Math.abs(this.diagonal[row]) <= 1e-8 * Math.abs(value))
        largest.set(row, Math.max(largest.get(row) ?? 0, Math.abs(value)));
    });
    const typical = this.diagonal.find((value) => value !== 0) ?? 1;
    for (let dof = 0; dof < fixed.length; dof++) {
      if (!fixed[dof]) continue;
      this.diagonal[dof] = largest.get(dof) ?? this.diagonal[dof];
      if (this.diagonal[dof] === 0) this.diagonal[dof] = typical;
      this.diagonal[dof] *= method === "penalty" ? kept * penalty : kept;
    }
    this.after = method === "penalty" ? this.before.slice() : new Float64Array(positions.length);
    for (let at = 0; at < rows.length; at++) if (rows[at] === columns[at]) this.after[at] = this.diagonal[rows[at]];
    this.write(matrix, this.after);
  }

  /** Whether the matrix is as this left it, and not assembled anew. */
  holdsIn({ values, rowCount }: StoredMatrix): boolean {
    return (
      rowCount === this.fixed.length &&
      this.entries.positions.every((position, at) => values[position] === this.after[at])
    );
  }

  undoIn(matrix: StoredMatrix): void {
    this.write(matrix, this.before);
  }

  /** Adds `sign` times the prescribed columns' contribution to the free rows of a right-hand side. */
  lift(vector: Float64Array, values: Float64Array, sign: number): void {
    if (this.method === "penalty") return;
    this.forEachEntry((row, column, value) => {
      if (!this.fixed[row]) vector[row] += sign * value * values[column];
    });
  }

  /** The right-hand side that makes a prescribed row give `value`. */
  loadFor(dof: number, value: number): number {
    return this.diagonal[dof] * value;
  }

  /** The prescribed rows of the original matrix times `solution`. */
  internalForces(solution: ArrayLike<number>): Float64Array {
    const forces = new Float64Array(this.fixed.length);
    this.forEachEntry((row, column, value) => {
      if (this.fixed[row]) forces[row] += value * solution[column];
    });
    return forces;
  }

  private write(matrix: StoredMatrix, values: Float64Array): void {
    const { positions } = this.entries;
    for (let at = 0; at < positions.length; at++) matrix.values[positions[at]] = values[at];
  }

  private forEachEntry(visit: (row: number, column: number, original: number) => void): void {
    const { rows, columns } = this.entries;
    for (let at = 0; at < rows.length; at++) {
      visit(rows[at], columns[at], this.before[at]);
      if (this.symmetric && rows[at] !== columns[at]) visit(columns[at], rows[at], this.before[at]);
    }
  }
}

/** Zeroes the marked columns of a general matrix, and takes what they gave with `values` from a right-hand side. */
export function eliminateColumns(
  matrix: StoredMatrix,
  marked: Uint8Array,
  values: Float64Array,
  vector?: Float64Array,
): void {
  const entries = matrix.values;
  forEachStored(matrix.layout, (row, column, position) => {
    if (!marked[column]) return;
    if (vector) vector[row] -= entries[position] * values[column];
    entries[position] = 0;
  });
}
