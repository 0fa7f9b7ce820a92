// Numbers that carry their first and second derivatives by a few inputs, and vectors of three of them.
import type { Expansion } from "@ritzfem/assembly/internal";

export class Jet implements Expansion {
  readonly value: number;
  readonly gradient: readonly number[];
  readonly hessian: readonly number[];

  constructor(value: number, gradient: readonly number[], hessian: readonly number[]) {
    this.value = value;
    this.gradient = gradient;
    this.hessian = hessian;
  }

  static inputs(values: readonly number[]): Jet[] {
    const flat = new Array<number>(values.length ** 2).fill(0);
    const unitAt = (input: number): number[] => values.map((_, k) => Number(k === input));
    return values.map((value, input) => new Jet(value, unitAt(input), flat));
  }

  plus(other: Jet | number, factor = 1): Jet {
    if (typeof other === "number") return new Jet(this.value + factor * other, this.gradient, this.hessian);
    return new Jet(
      this.value + factor * other.value,
      this.gradient.map((slope, k) => slope + factor * other.gradient[k]),
      this.hessian.map((entry, k) => entry + factor * other.hessian[k]),
    );
  }

  times(other: Jet | number): Jet {
    if (typeof other === "number") return this.through(this.value * other, other, 0);
    const { value, gradient } = this;
    const size = gradient.length;
    const hessian = this.hessian.map((entry, k) => entry * other.value + value * other.hessian[k]);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        hessian[i * size + j] += gradient[i] * other.gradient[j] + other.gradient[i] * gradient[j];
    return new Jet(
      value * other.value,
      gradient.map((slope, k) => slope * other.value + value * other.gradient[k]),
      hessian,
    );
  }

  /** A function of it, from the value and the two derivatives of that. */
  through(value: number, first: number, second: number): Jet {
    const { gradient } = this;
    const size = gradient.length;
    const hessian = this.hessian.map((entry) => first * entry);
    for (let i = 0; i < size && second !== 0; i++)
      for (let j = 0; j < size; j++) hessian[i * size + j] += second * gradient[i] * gradient[j];
    return new Jet(
      value,
      gradient.map((slope) => first * slope),
      hessian,
    );
  }

  power(exponent: number): Jet {
    const { value } = this;
    const raised = value ** exponent;
    return this.through(raised, (exponent * raised) / value, (exponent * (exponent - 1) * raised) / value ** 2);
  }

  /** The coefficients are those of 1, x, x² and so on. */
  polynomial(coefficients: readonly number[]): Jet {
    let value = 0;
    let first = 0;
    let second = 0;
    for (const coefficient of coefficients.toReversed()) {
      second = second * this.value + 2 * first;
      first = first * this.value + value;
      value = value * this.value + coefficient;
    }
    return this.through(value, first, second);
  }

  /** The angle of the point that has this as its y. */
  atan2(x: Jet): Jet {
    const angle = Math.atan2(this.value, x.value);
    const across = this.times(Math.cos(angle)).plus(x, -Math.sin(angle));
    const along = x.times(Math.cos(angle)).plus(this, Math.sin(angle));
    // To second order, a small angle is its tangent.
    return across.times(along.power(-1)).plus(angle);
  }
}

export type JetVector = readonly Jet[];
type Operand = readonly (Jet | number)[];

export const added = (a: JetVector, b: Operand, factor = 1): Jet[] => a.map((each, k) => each.plus(b[k], factor));

export const scaledBy = (a: JetVector, factor: Jet | number): Jet[] => a.map((each) => each.times(factor));

export const dotOf = (a: JetVector, b: Operand): Jet =>
  a.map((each, k) => each.times(b[k])).reduce((sum, each) => sum.plus(each));

export const crossOf = (a: JetVector, b: Operand): Jet[] =>
  [0, 1, 2].map((k) => a[(k + 1) % 3].times(b[(k + 2) % 3]).plus(a[(k + 2) % 3].times(b[(k + 1) % 3]), -1));

export const unitOf = (a: JetVector): Jet[] => scaledBy(a, dotOf(a, a).power(-0.5));
