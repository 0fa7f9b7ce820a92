// Linear equations between DOFs, solved for one DOF each: x = T y + g, where y is zero on the DOFs that follow others.
import { InputError } from "@ritzfem/base";
import { convert, type Matrix, type StorageKind } from "@ritzfem/storage";
import { compressEntries } from "@ritzfem/storage/internal";

/** The sum of each coefficient times its DOF equals `value`. */
export interface Equation {
  readonly terms: readonly (readonly [dof: number, coefficient: number])[];
  readonly value: number;
}

interface Follower {
  readonly leaders: Map<number, number>;
  offset: number;
}

/** A coefficient below this fraction of the largest in its equation is what rounding has left of zero. */
const CANCELLED = 1e-10;

export class Elimination {
  readonly followers = new Map<number, Follower>();
  /** The equations that have no free DOF left. They hold only if the prescribed values agree with them. */
  readonly dropped = new Set<Equation>();

  /** `fixed` has NaN for each free DOF. A DOF with a value never follows, and an equation that says nothing new is dropped. */
  constructor(equations: readonly Equation[], fixed: Float64Array, describe: (dof: number) => string) {
    const { followers } = this;
    const led = new Map<number, Set<number>>();
    const addTo = (sum: Map<number, number>, dof: number, coefficient: number): unknown =>
      sum.set(dof, (sum.get(dof) ?? 0) + coefficient);
    for (const equation of equations) {
      const { terms, value } = equation;
      const sum = new Map<number, number>();
      let rest = value;
      let largest = 0;
      for (const [dof, coefficient] of terms) {
        largest = Math.max(largest, Math.abs(coefficient));
        rest -= coefficient * (followers.get(dof)?.offset ?? 0);
        for (const [leader, weight] of followers.get(dof)?.leaders ?? [[dof, 1]])
          addTo(sum, leader, coefficient * weight);
      }
      const kept = [...sum].filter(([, coefficient]) => Math.abs(coefficient) > CANCELLED * largest);
      const free = kept.filter(([dof]) => Number.isNaN(fixed[dof]));
      if (free.length === 0) {
        const shares = [rest, ...kept.map(([dof, coefficient]) => -coefficient * fixed[dof])];
        const size = shares.reduce((total, share) => total + Math.abs(share), Math.abs(value));
        if (value !== 0 && Math.abs(shares.reduce((a, b) => a + b)) > 1e-8 * size)
          throw new InputError(`An equation for ${describe(terms[0][0])} contradicts the other constraints.`);
        if (kept.length > 0) this.dropped.add(equation);
        continue;
      }
      // The first DOF is taken unless another would be much steadier.
      const [dof, pivot] = free.reduce((best, term) => (Math.abs(term[1]) > 2 * Math.abs(best[1]) ? term : best));
      const own = {
        leaders: new Map(
          kept.filter(([other]) => other !== dof).map(([other, coefficient]) => [other, -coefficient / pivot]),
        ),
        offset: rest / pivot,
      };
      const touched = [...(led.get(dof) ?? [])];
      for (const earlier of touched.map((each) => followers.get(each) as Follower)) {
        const weight = earlier.leaders.get(dof) as number;
        earlier.leaders.delete(dof);
        earlier.offset += weight * own.offset;
        for (const [leader, coefficient] of own.leaders) addTo(earlier.leaders, leader, weight * coefficient);
      }
      followers.set(dof, own);
      for (const leader of own.leaders.keys())
        for (const each of [dof, ...touched]) led.set(leader, (led.get(leader) ?? new Set()).add(each));
    }
  }

  /** Gives the followers their values. Without `offsets`, that is for an increment. */
  expand(x: Float64Array, offsets: boolean): Float64Array {
    for (const [dof, { leaders, offset }] of this.followers) {
      x[dof] = offsets ? offset : 0;
      for (const [leader, weight] of leaders) x[dof] += weight * x[leader];
    }
    return x;
  }

  /** Overwrites b with Tᵀ b. */
  gather(b: Float64Array): Float64Array {
    for (const [dof, { leaders }] of this.followers) {
      for (const [leader, weight] of leaders) b[leader] += weight * b[dof];
      b[dof] = 0;
    }
    return b;
  }

  /** Tᵀ A T. A follower keeps its diagonal, times `kept`, and nothing else. With no followers, this is A itself. */
  reduce(matrix: Matrix, kept: number): Matrix {
    if (this.followers.size === 0) return matrix;
    const diagonal = matrix.diagonal();
    const typical = diagonal.find((value) => value !== 0) ?? 1;
    const entries = [...this.followers];
    const reduced = congruence(
      matrix,
      new Map(entries.map(([dof, { leaders }]) => [dof, [...leaders]])),
      entries.map(([dof]) => [dof, kept * (diagonal[dof] || typical)]),
    );
    reduced.dependentRows = Int32Array.from(this.followers.keys());
    return reduced;
  }
}

/** Tᵀ A T plus some diagonal entries, where T is the identity but for the given rows. */
export function congruence(
  matrix: Matrix,
  rows: ReadonlyMap<number, Equation["terms"]>,
  diagonal: Equation["terms"] = [],
): Matrix {
  const { rowCount, mirrored, origin } = matrix;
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
    { origin },
  );
}
