// Linear equations between DOFs, solved for one DOF each: x = T y + g, where y is zero on the dependent DOFs.
import { InputError } from "@ritzfem/base";
import { convert, type Matrix, type StorageKind } from "@ritzfem/storage";
import { compressEntries } from "@ritzfem/storage/internal";

/** The sum of each coefficient times its DOF equals `value`. */
export interface Equation {
  readonly terms: readonly (readonly [dof: number, coefficient: number])[];
  readonly value: number;
}

/** A DOF that is `offset` plus the sum of some independent DOFs, each times its weight. */
interface Dependent {
  readonly independents: Map<number, number>;
  offset: number;
}

/** A coefficient below this fraction of the largest in its equation is what rounding has left of zero. */
const CANCELLED = 1e-10;

function addTo(sum: Map<number, number>, dof: number, coefficient: number): void {
  sum.set(dof, (sum.get(dof) ?? 0) + coefficient);
}

export class Elimination {
  readonly dependents = new Map<number, Dependent>();
  /** The equations that have no free DOF left. They hold only if the prescribed values agree with them. */
  readonly dropped = new Set<Equation>();

  /** `fixed` has NaN for each free DOF. A prescribed DOF stays independent, and an equation that says nothing new is dropped. */
  constructor(equations: readonly Equation[], fixed: Float64Array, describe: (dof: number) => string) {
    const dependentsOf = new Map<number, Set<number>>();
    for (const equation of equations) {
      const { terms, value } = this.substituted(equation);
      const free = terms.filter(([dof]) => Number.isNaN(fixed[dof]));
      if (free.length === 0) {
        const summands = [value, ...terms.map(([dof, coefficient]) => -coefficient * fixed[dof])];
        const size = summands.reduce((total, summand) => total + Math.abs(summand), Math.abs(equation.value));
        if (equation.value !== 0 && Math.abs(summands.reduce((a, b) => a + b)) > 1e-8 * size)
          throw new InputError(`An equation for ${describe(equation.terms[0][0])} contradicts the other constraints.`);
        if (terms.length > 0) this.dropped.add(equation);
        continue;
      }
      // The first DOF is taken unless another would be a much larger pivot.
      const [dof, pivot] = free.reduce((best, term) => (Math.abs(term[1]) > 2 * Math.abs(best[1]) ? term : best));
      const others = terms.filter(([other]) => other !== dof);
      const independents = new Map(others.map(([other, coefficient]) => [other, -coefficient / pivot]));
      this.addDependent(dof, { independents, offset: value / pivot }, dependentsOf);
    }
  }

  /** An equation in the DOFs that are still independent, without the terms that cancel. */
  private substituted({ terms, value }: Equation): Equation {
    const sum = new Map<number, number>();
    let rest = value;
    let largest = 0;
    for (const [dof, coefficient] of terms) {
      const dependent = this.dependents.get(dof);
      largest = Math.max(largest, Math.abs(coefficient));
      rest -= coefficient * (dependent?.offset ?? 0);
      for (const [other, weight] of dependent?.independents ?? [[dof, 1]]) addTo(sum, other, coefficient * weight);
    }
    return { terms: [...sum].filter(([, coefficient]) => Math.abs(coefficient) > CANCELLED * largest), value: rest };
  }

  /** Makes a DOF dependent, and substitutes it in those that depended on it. `dependentsOf` lists them for each DOF. */
  private addDependent(dof: number, own: Dependent, dependentsOf: Map<number, Set<number>>): void {
    const touched = [...(dependentsOf.get(dof) ?? [])];
    for (const earlier of touched.map((each) => this.dependents.get(each) as Dependent)) {
      const weight = earlier.independents.get(dof) as number;
      earlier.independents.delete(dof);
      earlier.offset += weight * own.offset;
      for (const [other, coefficient] of own.independents) addTo(earlier.independents, other, weight * coefficient);
    }
    this.dependents.set(dof, own);
    for (const other of own.independents.keys())
      for (const each of [dof, ...touched]) dependentsOf.set(other, (dependentsOf.get(other) ?? new Set()).add(each));
  }

  /** Gives the dependent DOFs their values. Without `offsets`, that is for an increment. */
  expand(x: Float64Array, offsets: boolean): Float64Array {
    for (const [dof, { independents, offset }] of this.dependents) {
      x[dof] = offsets ? offset : 0;
      for (const [other, weight] of independents) x[dof] += weight * x[other];
    }
    return x;
  }

  /** Overwrites b with Tᵀ b. */
  gather(b: Float64Array): Float64Array {
    for (const [dof, { independents }] of this.dependents) {
      for (const [other, weight] of independents) b[other] += weight * b[dof];
      b[dof] = 0;
    }
    return b;
  }

  /** Tᵀ A T. A dependent DOF keeps its diagonal, times `kept`, and nothing else. With none, this is A itself. */
  reduce(matrix: Matrix, kept: number): Matrix {
    if (this.dependents.size === 0) return matrix;
    const diagonal = matrix.diagonal();
    const typical = diagonal.find((value) => value !== 0) ?? 1;
    const entries = [...this.dependents];
    const reduced = congruence(
      matrix,
      new Map(entries.map(([dof, { independents }]) => [dof, [...independents]])),
      entries.map(([dof]) => [dof, kept * (diagonal[dof] || typical)]),
    );
    reduced.dependentRows = Int32Array.from(this.dependents.keys());
    return reduced;
  }
}

/** Tᵀ A T plus some diagonal entries, where T is the identity but for the given rows. */
export function congruence(
  matrix: Matrix,
  rows: ReadonlyMap<number, Equation["terms"]>,
  diagonal: Equation["terms"] = [],
): Matrix {
  const { rowCount, mirrored, hints } = matrix;
  const lists: (Equation["terms"] | undefined)[] = Array(rowCount);
  for (const [dof, row] of rows) lists[dof] = row;
  const structure = {
    rowCount,
    columnCount: rowCount,
    entryType: "float64",
    shape: mirrored ? "symmetric" : "general",
    triangle: "lower",
    unitDiagonal: false,
  } as const;
  const product = compressEntries(structure, false, (visit) => {
    matrix.visit((i, j, value) => {
      if (!lists[i] && !lists[j]) {
        if (!mirrored || i >= j) visit(i, j, value, 0);
      } else
        for (const [row, a] of lists[i] ?? [[i, 1]])
          for (const [column, b] of lists[j] ?? [[j, 1]])
            if (!mirrored || row >= column) visit(row, column, a * b * value, 0);
    });
    for (const [dof, value] of diagonal) visit(dof, dof, value, 0);
  });
  return Object.assign(
    (matrix.storage === "csr" ? product : convert(product, matrix.storage as StorageKind)) as Matrix,
    { hints },
  );
}
