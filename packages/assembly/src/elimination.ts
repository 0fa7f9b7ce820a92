// Linear equations between DOFs, solved for one DOF each: x = T y + g, where y is zero on the dependent DOFs.
// A row of T may name DOFs that become dependent later. It is brought up to date only when it is next read, so a chain of
// equations takes a time in proportion to its length.
import { GrowingArray } from "@ritzfem/mesh/internal";
import type { EquationList } from "./equation-list.ts";
import { placesIn, type Replacement, RowList, RowSum, type Rows } from "./rows.ts";

/** A coefficient below this fraction of the largest in its equation is what rounding has left of zero. */
const CANCELLED = 1e-10;
/** The same in an equation that gives its first DOF, where a small coefficient can never become the pivot. */
const NEGLIGIBLE = 1e-14;
/** A pivot gives way to one that fewer equations have, if a row would grow this long, or T by this many entries. */
const LONGEST_CHAIN = 32;
const MOST_FILL = 1e5;

/** The rows of T and the entries of g, by the dependent DOF. */
export class Dependents implements Replacement {
  readonly dofs: Int32Array;
  readonly start: Int32Array;
  readonly indices: Int32Array;
  readonly weights: Float64Array;
  readonly offsets: Float64Array;
  /** The row of each DOF, or -1. It is empty if there are none. */
  readonly rowOf: Int32Array;

  constructor(dofs: Int32Array, { start, indices, weights }: Rows, offsets: Float64Array, size: number) {
    this.dofs = dofs;
    this.start = start;
    this.indices = indices;
    this.weights = weights;
    this.offsets = offsets;
    this.rowOf = placesIn(dofs, size);
  }

  get size(): number {
    return this.dofs.length;
  }

  has(dof: number): boolean {
    return this.size > 0 && this.rowOf[dof] >= 0;
  }

  keys(): Iterable<number> {
    return this.dofs;
  }

  /** The independent DOFs that a dependent one is a sum of, each with its weight. */
  get(dof: number): { readonly independents: Map<number, number> } | undefined {
    if (!this.has(dof)) return undefined;
    const row = this.rowOf[dof];
    const independents = new Map<number, number>();
    for (let at = this.start[row]; at < this.start[row + 1]; at++) independents.set(this.indices[at], this.weights[at]);
    return { independents };
  }

  *[Symbol.iterator](): Iterator<[number, { readonly independents: Map<number, number> }]> {
    for (const dof of this.dofs) yield [dof, this.get(dof) as { independents: Map<number, number> }];
  }
}

/** The rows while they are being found. Row r has the entries from from[r] to to[r] of the pool. */
class Substitutions {
  readonly dofs: number[] = [];
  readonly rowOf: Int32Array;
  /** The terms of the last equation that was substituted in. */
  readonly sum: RowSum;
  /** The largest coefficient that went into those, and the largest value. */
  largest = 0;
  largestValue = 0;
  private readonly from: number[] = [];
  private readonly to: number[] = [];
  private readonly offsets: number[] = [];
  private readonly indices = new GrowingArray(Int32Array);
  private readonly weights = new GrowingArray(Float64Array);

  constructor(size: number) {
    this.rowOf = new Int32Array(size).fill(-1);
    this.sum = new RowSum(size);
  }

  /** Leaves in `sum` some terms in the DOFs that are still independent, and returns their constant part. */
  substitute(indices: Int32Array, weights: Float64Array, first: number, end: number): number {
    for (let at = first; at < end; at++) if (this.rowOf[indices[at]] >= 0) this.refresh(this.rowOf[indices[at]]);
    return this.addUp(indices, weights, first, end);
  }

  /** Solves `sum` = value for one DOF. Terms up to `floor` are left out. */
  solveFor(dof: number, value: number, floor: number): void {
    const pivot = this.sum.values[dof];
    this.sum.values[dof] = 0;
    this.rowOf[dof] = this.dofs.length;
    this.offsets.push(value / pivot);
    this.store(this.dofs.push(dof) - 1, -pivot, floor);
  }

  finish(): Dependents {
    const rows = new RowList();
    for (let row = this.dofs.length - 1; row >= 0; row--) this.refresh(row);
    for (let row = 0; row < this.dofs.length; row++) {
      for (let at = this.from[row]; at < this.to[row]; at++) rows.add(this.indices.items[at], this.weights.items[at]);
      rows.endRow();
    }
    return new Dependents(Int32Array.from(this.dofs), rows.view(), Float64Array.from(this.offsets), this.rowOf.length);
  }

  private addUp(indices: Int32Array, weights: Float64Array, first: number, end: number): number {
    const { sum, rowOf, from, to } = this;
    const others = this.indices.items;
    const factors = this.weights.items;
    let constant = 0;
    let largest = 0;
    this.largestValue = 0;
    sum.clear();
    for (let at = first; at < end; at++) {
      const row = rowOf[indices[at]];
      const weight = weights[at];
      largest = Math.max(largest, Math.abs(weight));
      if (row < 0) {
        sum.add(indices[at], weight);
        continue;
      }
      constant += weight * this.offsets[row];
      this.largestValue = Math.max(this.largestValue, Math.abs(weight * this.offsets[row]));
      for (let place = from[row]; place < to[row]; place++) sum.add(others[place], weight * factors[place]);
    }
    this.largest = largest;
    return constant;
  }

  private store(row: number, divisor: number, floor: number): void {
    const { indices, values, count } = this.sum;
    this.from[row] = this.indices.length;
    for (let at = 0; at < count; at++) {
      if (Math.abs(values[indices[at]]) <= floor) continue;
      this.indices.push(indices[at]);
      this.weights.push(values[indices[at]] / divisor);
    }
    this.to[row] = this.indices.length;
  }

  private isStale(row: number): boolean {
    const { items } = this.indices;
    for (let at = this.from[row]; at < this.to[row]; at++) if (this.rowOf[items[at]] >= 0) return true;
    return false;
  }

  /** Rewrites a row in the DOFs that are still independent, after the rows that it names. */
  private refresh(first: number): void {
    if (!this.isStale(first)) return;
    for (const open = [first]; open.length > 0; ) {
      const row = open[open.length - 1];
      const waiting = open.length;
      for (let at = this.from[row]; at < this.to[row]; at++) {
        const named = this.rowOf[this.indices.items[at]];
        if (named >= 0 && this.isStale(named)) open.push(named);
      }
      if (open.length > waiting) continue;
      open.pop();
      if (!this.isStale(row)) continue;
      this.offsets[row] += this.addUp(this.indices.items, this.weights.items, this.from[row], this.to[row]);
      this.store(row, 1, NEGLIGIBLE * this.largest);
    }
  }
}

/** Chooses the DOF that each equation is solved for. */
class Pivots {
  private readonly fixed: Float64Array;
  /** For each DOF, how many equations have it, and about how long the longest row is that names it. */
  private readonly uses: Int32Array;
  private readonly reach: Int32Array;

  constructor(equations: EquationList, fixed: Float64Array) {
    this.fixed = fixed;
    this.uses = new Int32Array(fixed.length);
    this.reach = new Int32Array(fixed.length);
    const dofs = equations.dofsOf();
    for (let at = 0; at < dofs.length; at++) this.uses[dofs[at]]++;
  }

  /** The first free DOF is taken unless another would be a much larger pivot. It is -1 if none is above `floor`. */
  largest({ indices, values, count }: RowSum, floor: number): number {
    let best = -1;
    for (let at = 0, least = floor; at < count; at++) {
      const dof = indices[at];
      if (!(Math.abs(values[dof]) > least && Number.isNaN(this.fixed[dof]))) continue;
      best = dof;
      least = 2 * Math.abs(values[dof]);
    }
    return best;
  }

  /** The pivot itself, or another that keeps T sparse. */
  sparing(pivot: number, isMeant: boolean, { indices, values, count }: RowSum, floor: number): number {
    const { uses, reach } = this;
    const fills = (uses[pivot] - 1) * count > MOST_FILL;
    const lengthens = !isMeant && uses[pivot] > 1 && count > 2 && reach[pivot] + count > LONGEST_CHAIN;
    const mostUses = fills ? uses[pivot] / 8 : 1;
    let best = pivot;
    let least = fills ? floor : 0.1 * Math.abs(values[pivot]);
    for (let at = 0; (fills || lengthens) && at < count; at++) {
      const dof = indices[at];
      if (uses[dof] > mostUses || Math.abs(values[dof]) <= least || !Number.isNaN(this.fixed[dof])) continue;
      best = dof;
      least = Math.abs(values[dof]);
    }
    const length = Math.max(reach[best], 1) + count - 2;
    for (let at = 0; at < count; at++) reach[indices[at]] = Math.max(reach[indices[at]], length);
    return best;
  }
}

export class Elimination {
  readonly dependents: Dependents;
  /** The equation that each dependent DOF was found from. */
  readonly sources: number[] = [];
  /** The equations that have only prescribed DOFs left. They hold only if the prescribed values agree with them. */
  readonly dropped: number[] = [];
  /** The first equation whose value the others rule out. It is left out. */
  readonly contradiction: number | undefined;

  /** `fixed` has NaN for each free DOF. A prescribed DOF stays independent, and an equation that says nothing new is left out. */
  constructor(equations: EquationList, fixed: Float64Array) {
    const size = equations.length > 0 ? fixed.length : 0;
    const found = new Substitutions(size);
    const pivots = new Pivots(equations, fixed.subarray(0, size));
    const { start, indices, weights } = equations.rows;
    const { sum } = found;
    for (let equation = 0; equation < equations.length; equation++) {
      const given = equations.values[equation];
      const value = given - found.substitute(indices, weights, start[equation], start[equation + 1]);
      const floor = CANCELLED * found.largest;
      const first = indices[start[equation]];
      const isMeant =
        equations.solvedForFirst[equation] &&
        Number.isNaN(fixed[first]) &&
        Math.abs(sum.values[first]) > 0.1 * Math.abs(weights[start[equation]]) + floor;
      const pivot = isMeant ? first : pivots.largest(sum, floor);
      if (pivot >= 0) {
        found.solveFor(pivots.sparing(pivot, isMeant, sum, floor), value, isMeant ? NEGLIGIBLE * found.largest : floor);
        this.sources.push(equation);
        continue;
      }
      const left = sum.indices.subarray(0, sum.count).filter((dof) => Math.abs(sum.values[dof]) > floor);
      let gap = value;
      let scale = Math.abs(given) + found.largestValue;
      for (const dof of left) {
        gap -= sum.values[dof] * fixed[dof];
        scale += Math.abs(sum.values[dof] * fixed[dof]);
      }
      if ((given !== 0 || left.length === 0) && Math.abs(gap) > 1e-8 * scale) this.contradiction ??= equation;
      if (left.length > 0) this.dropped.push(equation);
    }
    this.dependents = found.finish();
  }

  /** Gives the dependent DOFs their values. Without `offsets`, that is for an increment. */
  expand(x: Float64Array, offsets: boolean): Float64Array {
    const { dofs, start, indices, weights, offsets: constants } = this.dependents;
    for (let row = 0; row < dofs.length; row++) {
      let sum = offsets ? constants[row] : 0;
      for (let at = start[row]; at < start[row + 1]; at++) sum += weights[at] * x[indices[at]];
      x[dofs[row]] = sum;
    }
    return x;
  }

  /** Overwrites b with Tᵀ b. */
  gather(b: Float64Array): Float64Array {
    const { dofs, start, indices, weights } = this.dependents;
    for (let row = 0; row < dofs.length; row++) {
      const load = b[dofs[row]];
      for (let at = start[row]; at < start[row + 1]; at++) b[indices[at]] += weights[at] * load;
      b[dofs[row]] = 0;
    }
    return b;
  }
}
