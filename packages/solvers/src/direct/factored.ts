// What every factorisation gives, and the bookkeeping that they share.
import type { SolveError } from "@ritzfem/base";
import type { Backend } from "@ritzfem/kernels";
import type { AnyMatrix } from "@ritzfem/storage";
import { failureAt } from "../system.ts";

/** A pivot counts as zero if it is this small relative to the terms that were summed to make it. */
export const LOST_PIVOT = 1e-14;

export const FACTOR_KINDS = ["lu", "ldlt", "cholesky", "qr"] as const;

/** A way to factor. */
export type FactorKind = (typeof FACTOR_KINDS)[number];

/** The type in which a factor is worked out and stored. */
export type Precision = "float32" | "float64";

/** How many eigenvalues of a symmetric matrix have each sign. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

export interface Factored {
  readonly kind: FactorKind | "triangular";
  /** Real additions and multiplications, by the leading terms of the usual count. */
  readonly flops: number;
  /** What did the dense arithmetic. The default is WebAssembly. */
  readonly backend?: Backend;
  /** That of the factor's entries. The default is `float64`. */
  readonly precision?: Precision;
  /** Whether the pivots have the signs of the eigenvalues. */
  readonly hasInertia?: boolean;
  /** Overwrites `count` columns with the solutions for A, or for its plain transpose. */
  solve(x: Float64Array, count: number, transpose: boolean): void;
  pivots(): Pivots;
  /** Hands its memory to the next factor of the same pattern. It must not be used afterwards. */
  release?(): void;
}

export function singularAt(matrix: AnyMatrix, index: number): SolveError {
  return failureAt(matrix, "singular", "The matrix is singular: it has no pivot", index);
}

export function notDefiniteAt(matrix: AnyMatrix, index: number): SolveError {
  return failureAt(
    matrix,
    "not-positive-definite",
    "The matrix is not positive definite: its pivot is not positive",
    index,
  );
}

/** The product of the pivots, as (re + i im) 2^exponent so that it cannot overflow, and the count of negative ones. */
export class Pivots {
  re = 1;
  im = 0;
  exponent = 0;
  negative = 0;

  times(re: number, im = 0): this {
    const size = Math.abs(re) + Math.abs(im);
    const shift = size > 1e-100 && size < 1e100 ? 0 : Math.max(-1000, Math.min(1000, Math.round(Math.log2(size))));
    const [a, b] = shift === 0 ? [re, im] : [re * 2 ** -shift, im * 2 ** -shift];
    const { re: oldRe, im: oldIm } = this;
    this.re = oldRe * a - oldIm * b;
    this.im = oldRe * b + oldIm * a;
    this.exponent += shift;
    const own = Math.abs(this.re) + Math.abs(this.im);
    if (own === 0 || (own > 1e-100 && own < 1e100)) return this;
    const power = Math.round(Math.log2(own));
    this.re *= 2 ** -power;
    this.im *= 2 ** -power;
    this.exponent += power;
    return this;
  }

  /** Takes in `count` pivots that lie `stride` entries apart. */
  along(values: ArrayLike<number>, first: number, count: number, stride: number, width: number): this {
    for (let k = 0, at = first * width; k < count; k++, at += stride * width) {
      this.times(values[at], width === 2 ? values[at + 1] : 0);
      if (values[at] < 0) this.negative++;
    }
    return this;
  }

  /** Takes in a D of blocks of order 1 and 2, as the kernels leave it. */
  blocks(d: Float32Array | Float64Array, width: number, hermitian: boolean): this {
    for (let at = 0; at < d.length; at += 2 * width) {
      const re = d[at + width];
      const im = width === 2 ? d[at + 3] : 0;
      const link = Math.hypot(re, im);
      if (link === 0) {
        this.along(d, at / width, 1, 1, width);
        continue;
      }
      const scaled = (place: number): number[] => [d[place] / link, width === 2 ? d[place + 1] / link : 0];
      const [a, b] = scaled(at);
      const [c, e] = scaled(at + 2 * width);
      const [x, y] = scaled(at + width);
      const determinant = a * c - b * e - (hermitian ? 1 : x * x - y * y);
      this.times(link)
        .times(link)
        .times(determinant, a * e + b * c - (hermitian ? 0 : 2 * x * y));
      this.negative += determinant < 0 ? 1 : a < 0 ? 2 : 0;
      at += 2 * width;
    }
    return this;
  }

  /** Undoes a scaling of rows or columns. */
  over(factors: Float64Array): this {
    for (const factor of factors) this.times(1 / factor);
    return this;
  }

  /** Takes in the sign of a permutation. */
  permuted(order: Int32Array): this {
    const seen = new Uint8Array(order.length);
    let odd = false;
    for (let start = 0; start < order.length; start++) {
      if (seen[start]) continue;
      for (let at = order[start]; at !== start; at = order[at]) {
        seen[at] = 1;
        odd = !odd;
      }
    }
    return this.times(odd ? -1 : 1);
  }

  /** Takes in the sign of row exchanges, of which step i made that of i and swaps[i]. */
  swapped(swaps: Int32Array): this {
    return this.times(swaps.reduce((sign, other, at) => (other === at ? sign : -sign), 1));
  }
}

/** Moves the entries of each of `count` columns: entry i comes from order[i], or with `back`, goes there. */
export function reorder(x: Float64Array, count: number, order: Int32Array, back: boolean): void {
  const length = x.length / count;
  const width = length / order.length;
  const copy = new Float64Array(count > 0 ? length : 0);
  for (let first = 0; first < x.length; first += length) {
    copy.set(x.subarray(first, first + length));
    for (let i = 0; i < order.length; i++) {
      const to = back ? order[i] : i;
      const from = back ? i : order[i];
      x[first + width * to] = copy[width * from];
      if (width === 2) x[first + 2 * to + 1] = copy[2 * from + 1];
    }
  }
}

/** A way to factor, and a steadier one to turn to. */
export interface Plan {
  first(): Factored;
  readonly second?: () => Factored;
}
