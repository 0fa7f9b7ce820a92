// Linear equations between DOFs, in flat arrays.
import { RowList, type Rows } from "./rows.ts";

/** The sum of each coefficient times its DOF equals `value`. */
export interface Equation {
  readonly terms: readonly (readonly [dof: number, coefficient: number])[];
  readonly value: number;
}

export class EquationList {
  readonly values: number[] = [];
  /** For each, whether it was written to give its first DOF, however large the other coefficients are. */
  readonly solvedForFirst: boolean[] = [];
  private readonly list = new RowList();

  get length(): number {
    return this.values.length;
  }

  /** The DOFs and the coefficients of each. */
  get rows(): Rows {
    return this.list.view();
  }

  push({ terms, value }: Equation, solvedForFirst = false): void {
    for (const term of terms) this.list.add(term[0], term[1]);
    this.list.endRow();
    this.values.push(value);
    this.solvedForFirst.push(solvedForFirst);
  }

  at(equation: number): Equation {
    const { start, indices, weights } = this.rows;
    const terms: [number, number][] = [];
    for (let at = start[equation]; at < start[equation + 1]; at++) terms.push([indices[at], weights[at]]);
    return { terms, value: this.values[equation] };
  }

  *[Symbol.iterator](): Iterator<Equation> {
    for (let equation = 0; equation < this.length; equation++) yield this.at(equation);
  }

  /** The DOFs of the equations from `first` to before `end`, with repeats. */
  dofsOf(first = 0, end = this.length): Int32Array {
    const { start, indices } = this.rows;
    return indices.subarray(start[first], start[end]);
  }

  /** A list of those for which `valueFor` gives a value. */
  restated(valueFor: (equation: number) => number | undefined): EquationList {
    const { start, indices, weights } = this.rows;
    const other = new EquationList();
    for (let equation = 0; equation < this.length; equation++) {
      const value = valueFor(equation);
      if (value === undefined) continue;
      for (let at = start[equation]; at < start[equation + 1]; at++) other.list.add(indices[at], weights[at]);
      other.push({ terms: [], value }, this.solvedForFirst[equation]);
    }
    return other;
  }
}
