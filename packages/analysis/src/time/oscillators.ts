// The exact step of z̈ + D ż + Λ z = p(t), where Λ is diagonal and p is linear over the step. It is the exponential of one matrix,
// whatever the damping: none, critical, heavy, or coupling the oscillators, and for a rigid motion too.

import { DenseMatrix, type Matrix, multiplyMatrices } from "@ritzfem/storage";

/** The Taylor series is taken to this power, of a matrix that is scaled to this norm. */
const TAYLOR = { degree: 12, norm: 0.25 };

export interface Motion {
  readonly values: Float64Array;
  readonly rates: Float64Array;
}

/** By scaling and squaring. It overwrites the matrix. */
function exponential(matrix: Matrix): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(matrix.norm("one") / TAYLOR.norm)));
  const addIdentity = (sum: Matrix): Matrix => {
    for (let at = 0; at < sum.rowCount; at++) sum.add(at, at, 1);
    return sum;
  };
  matrix.scale(2 ** -squarings);
  let sum = addIdentity(new DenseMatrix({ size: matrix.rowCount }));
  for (let power = TAYLOR.degree; power > 0; power--) {
    sum = multiplyMatrices(matrix, sum);
    sum.scale(1 / power);
    addIdentity(sum);
  }
  for (let count = 0; count < squarings; count++) sum = multiplyMatrices(sum, sum);
  return sum;
}

/** Some oscillators that are stepped together. Their state is [w z, h ż, h² p, h² Δp], where the scale w balances the matrix. */
interface Group {
  readonly members: readonly number[];
  readonly scales: readonly number[];
  readonly propagator: Matrix;
}

export class OscillatorStep {
  readonly length: number;
  private readonly groups: readonly Group[];

  /** `damping` has the columns of D, which couples only the oscillators in `coupled`. */
  constructor(eigenvalues: Float64Array, damping: readonly Float64Array[], coupled: readonly number[], h: number) {
    const groupOf = (members: readonly number[]): Group => {
      const count = members.length;
      const scales = members.map((member) => Math.max(1, h * Math.sqrt(eigenvalues[member])));
      const matrix = new DenseMatrix({ size: 4 * count });
      for (const [i, member] of members.entries()) {
        matrix.set(i, count + i, scales[i]);
        matrix.set(count + i, i, (-h * h * eigenvalues[member]) / scales[i]);
        for (const [j, other] of members.entries()) matrix.set(count + i, count + j, -h * damping[other][member]);
        matrix.set(count + i, 2 * count + i, 1);
        matrix.set(2 * count + i, 3 * count + i, 1);
      }
      return { members, scales, propagator: exponential(matrix) };
    };
    const alone = [...eigenvalues.keys()].filter((at) => !coupled.includes(at)).map((at) => [at]);
    this.length = h;
    this.groups = [...alone, ...(coupled.length > 0 ? [coupled] : [])].map(groupOf);
  }

  /** `first` and `last` are p at the two ends of the step. */
  advance(start: Motion, first: Float64Array, last: Float64Array): Motion {
    const h = this.length;
    const end = { values: new Float64Array(first.length), rates: new Float64Array(first.length) };
    for (const { members, scales, propagator } of this.groups) {
      const state = propagator.multiply([
        ...members.map((member, i) => scales[i] * start.values[member]),
        ...members.map((member) => h * start.rates[member]),
        ...members.map((member) => h * h * first[member]),
        ...members.map((member) => h * h * (last[member] - first[member])),
      ]);
      for (const [i, member] of members.entries()) {
        end.values[member] = state[i] / scales[i];
        end.rates[member] = state[members.length + i] / h;
      }
    }
    return end;
  }
}
