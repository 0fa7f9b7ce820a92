// Gaussian elimination with partial pivoting on a small matrix of expressions. Rows are exchanged by selection, so the
// code has no branch, and entries that are zero by their form cost nothing.
import type { Graph, Scalar } from "./graph.ts";
import { Mistake } from "./tensor.ts";

/** A change to two rows, which the right-hand side must undergo too. */
type RowOperation = (column: Scalar[]) => void;

export interface Factor {
  readonly pivots: readonly Scalar[];
  solve(right: readonly Scalar[]): Scalar[];
}

/** `columns[j][i]` is the entry in row i and column j. */
export function factorize(g: Graph, columns: readonly (readonly Scalar[])[]): Factor {
  const size = columns.length;
  const upper = columns.map((column) => [...column]);
  const operations: RowOperation[] = [];
  for (const [k, pivotColumn] of upper.entries()) {
    const perform = (operation: RowOperation): void => {
      operations.push(operation);
      for (const column of upper.slice(k)) operation(column);
    };
    for (let row = k + 1; row < size; row++) {
      if (pivotColumn[row] === g.zero) continue;
      const larger =
        pivotColumn[k] === g.zero
          ? g.one
          : g.apply("less", g.apply("abs", pivotColumn[k]), g.apply("abs", pivotColumn[row]));
      perform((column) => {
        const top = column[k];
        column[k] = g.apply("select", larger, column[row], top);
        column[row] = g.apply("select", larger, top, column[row]);
      });
    }
    if (pivotColumn[k] === g.zero) throw new Mistake("The matrix is singular by its form.");
    for (let row = k + 1; row < size; row++) {
      const multiplier = g.divide(pivotColumn[row], pivotColumn[k]);
      perform((column) => {
        column[row] = g.subtract(column[row], g.multiply(multiplier, column[k]));
      });
    }
  }
  const pivots = upper.map((column, k) => column[k]);
  const solve = (right: readonly Scalar[]): Scalar[] => {
    const x = [...right];
    for (const operation of operations) operation(x);
    for (let k = size - 1; k >= 0; k--) {
      x[k] = g.multiply(x[k], g.divide(g.one, pivots[k]));
      for (let row = 0; row < k; row++) x[row] = g.subtract(x[row], g.multiply(upper[k][row], x[k]));
    }
    return x;
  };
  return { pivots, solve };
}
