// The vectors of an iteration. They lie beside the matrix if there is room, so that a product copies nothing.
import { Arena, shares, withWorkspace } from "@ritzfem/kernels";
import type { Equations } from "../system.ts";

/** A number's real and imaginary parts. */
export type Pair = readonly [number, number];

export const times = ([a, b]: Pair, [c, d]: Pair): Pair => [a * c - b * d, a * d + b * c];
export const negated = ([a, b]: Pair): Pair => [-a, -b];
export const modulus = ([a, b]: Pair): number => Math.hypot(a, b);

export function divided(top: Pair, bottom: Pair): Pair {
  const size = modulus(bottom);
  return times([top[0] / size, top[1] / size], [bottom[0] / size, -bottom[1] / size]);
}

/** One run from a residual. `step` says why if it cannot go on, and `norm` is that of the running residual. */
export interface Recurrence {
  step(): undefined | "not-definite" | "breakdown" | "restart";
  norm(target: number): number;
  /** Adds `factor` times the correction so far. */
  addTo(x: Float64Array, factor: number): void;
  /** Two vectors beside the matrix that are free once the run is over. A product with them needs no more memory. */
  readonly spares?: readonly [Float64Array, Float64Array];
}

export type Starter = (residual: Float64Array) => Recurrence;

export function total(terms: Iterable<number>): number {
  let sum = 0;
  for (const term of terms) sum += term;
  return sum;
}

export class Vectors {
  readonly arena: Arena;
  readonly length: number;
  /** The ranges that threads take. They depend on the length alone, and so do sums over them. */
  readonly bounds: readonly number[];
  readonly complex: boolean;
  readonly #pair: Float64Array;

  constructor(arena: Arena, { size, width }: Equations) {
    this.arena = arena;
    this.length = size * width;
    this.bounds = shares(this.length);
    this.complex = width === 2;
    this.#pair = arena.floats(2);
  }

  /** Vectors that hold anything, or zeros if asked. */
  make(count: number, zeros = false): Float64Array[] {
    return Array.from({ length: count }, () =>
      zeros ? this.arena.floats(this.length).fill(0) : this.arena.floats(this.length),
    );
  }

  /** The real part of xᴴ y. */
  dot(x: Float64Array, y: Float64Array): number {
    return total(this.arena.share("dot", this.bounds, x.byteOffset, y.byteOffset));
  }

  /** xᴴ y */
  inner(x: Float64Array, y: Float64Array): Pair {
    if (!this.complex) return [this.dot(x, y), 0];
    this.arena.kernels.dotComplex(this.length / 2, x.byteOffset, y.byteOffset, this.#pair.byteOffset);
    return [this.#pair[0], this.#pair[1]];
  }

  /** y = alpha x + beta y. With a beta of 0, y may hold anything. */
  combine(alpha: number, x: Float64Array, beta: number, y: Float64Array): void {
    if (beta === 0 && x !== y) y.fill(0);
    this.arena.share("combine", this.bounds, alpha, x.byteOffset, beta, y.byteOffset);
  }

  /** y = x + beta y. It may overwrite `spare`. */
  scaleAndAdd(x: Float64Array, beta: Pair, y: Float64Array, spare: Float64Array): void {
    if (beta[1] === 0) this.combine(1, x, beta[0], y);
    else {
      spare.set(x);
      this.add(beta, y, spare);
      y.set(spare);
    }
  }

  /** y += alpha x */
  add([re, im]: Pair, x: Float64Array, y: Float64Array): void {
    if (im === 0) this.combine(re, x, 1, y);
    else this.arena.kernels.addComplexMultiple(this.length / 2, re, im, x.byteOffset, y.byteOffset);
  }
}

export function withVectors<T>(equations: Equations, count: number, use: (vectors: Vectors) => T): T {
  const bytes = count * (8 * equations.size * equations.width + 64) + 1024;
  const home = equations.matrix && Arena.of(equations.matrix.values);
  const run = (arena: Arena): T => use(new Vectors(arena, equations));
  return home?.hasRoom(bytes) ? home.temporarily(run) : withWorkspace(bytes, run);
}
