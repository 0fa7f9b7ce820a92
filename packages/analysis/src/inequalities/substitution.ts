// Turns limits on sums of DOFs into bounds on variables. Each sum takes the place of one of its DOFs: x = T z.

/** The sum of each coefficient times its DOF must lie between `lower` and `upper`. Its coefficients are of the size of 1. */
export interface Limit {
  readonly terms: readonly (readonly [dof: number, coefficient: number])[];
  readonly lower: number;
  readonly upper: number;
}

/** A smaller coefficient gives a DOF no hold on a sum. */
export const NEGLIGIBLE = 1e-3;

function addTo(sum: Map<number, number>, variable: number, coefficient: number): void {
  sum.set(variable, (sum.get(variable) ?? 0) + coefficient);
}

export class Substitution {
  /** The rows of T that are not those of the identity. */
  readonly rows = new Map<number, Map<number, number>>();
  /** The bounds on the variables. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** For each DOF that is still a variable, the rows that have it. */
  private readonly users = new Map<number, Set<Map<number, number>>>();

  /** It starts from bounds on the DOFs. Those of a DOF whose place is taken must be imposed anew. */
  constructor(lower: Float64Array, upper: Float64Array) {
    this.lower = lower.slice();
    this.upper = upper.slice();
  }

  /** Gives the limit's sum in terms of the variables. The limit is imposed only if that has exactly one term. */
  impose({ terms, lower, upper }: Limit): Limit["terms"] {
    const sum = new Map<number, number>();
    for (const [dof, coefficient] of terms)
      for (const [variable, weight] of this.rows.get(dof) ?? [[dof, 1]]) addTo(sum, variable, coefficient * weight);
    const notable = [...sum].filter(([, coefficient]) => Math.abs(coefficient) > NEGLIGIBLE);
    const free = notable.filter(([variable]) => !this.rows.has(variable));
    if (free.length > 0) {
      const [dof] = free.reduce((best, term) => (Math.abs(term[1]) > Math.abs(best[1]) ? term : best));
      this.replace(dof, sum);
      this.lower[dof] = lower;
      this.upper[dof] = upper;
      return [[dof, 1]];
    }
    if (notable.length !== 1) return notable;
    // The sum is a multiple of an earlier one, as for a node between parallel walls.
    const [[variable, factor]] = notable;
    const ends = [lower / factor, upper / factor];
    const least = Math.max(this.lower[variable], Math.min(...ends));
    const most = Math.min(this.upper[variable], Math.max(...ends));
    // If the two leave no room, the earlier one holds.
    if (least > most) return [];
    this.lower[variable] = least;
    this.upper[variable] = most;
    return notable;
  }

  /** T z. */
  expand(z: Float64Array): Float64Array {
    const x = z.slice();
    for (const [dof, row] of this.rows) x[dof] = [...row].reduce((sum, [other, weight]) => sum + weight * z[other], 0);
    return x;
  }

  /** Tᵀ b. */
  gather(b: Float64Array): Float64Array {
    const gathered = b.map((value, dof) => (this.rows.has(dof) ? 0 : value));
    for (const [dof, row] of this.rows) for (const [other, weight] of row) gathered[other] += weight * b[dof];
    return gathered;
  }

  /** Lets the variable of a DOF stand for a sum that has the DOF in it. */
  private replace(dof: number, sum: ReadonlyMap<number, number>): void {
    const pivot = sum.get(dof) as number;
    const row = new Map<number, number>();
    for (const [other, coefficient] of sum)
      if (coefficient !== 0) row.set(other, (other === dof ? 1 : -coefficient) / pivot);
    const earlier = [...(this.users.get(dof) ?? [])];
    for (const each of earlier) {
      const weight = each.get(dof) as number;
      each.delete(dof);
      for (const [other, coefficient] of row) addTo(each, other, weight * coefficient);
    }
    this.rows.set(dof, row);
    for (const other of row.keys())
      for (const each of [row, ...earlier]) this.users.set(other, (this.users.get(other) ?? new Set()).add(each));
  }
}
