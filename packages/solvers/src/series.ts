// First guesses for a series of right-hand sides with one matrix, as a run in time has: the combination of the latest solutions
// that leaves the least residual. Fischer, Comput. Methods Appl. Mech. Engrg. 163 (1998). A basis that is full shrinks to the
// span of the latest solutions, where Fischer's starts again from one.
import { type Arena, createArena, shares } from "@ritzfem/kernels";
import { total } from "./iterative/vectors.ts";
import type { Equations } from "./system.ts";

const MOST_VECTORS = 16;
const KEPT_SOLUTIONS = 8;
const MOST_BYTES = 2 ** 30;
const SLICE = 2048;
/** What is left of a vector is rounding, if orthogonalising shrinks it by this much. */
const DEPENDENT = 1e-13;

/** All that a series remembers, as plain data. */
export interface SeriesRecord {
  readonly solutions: readonly Float64Array[];
  readonly images: readonly Float64Array[];
  readonly latest: readonly (readonly number[])[];
}

/** Vectors that lie evenly spaced in an arena. */
type Basis = readonly Float64Array[];

/** An orthonormal basis of the span of some short vectors, by Gram–Schmidt done twice. */
function orthonormal(vectors: readonly (readonly number[])[]): number[][] {
  const basis: number[][] = [];
  for (const vector of vectors) {
    let rest = [...vector];
    for (const earlier of [...basis, ...basis]) {
      const share = inner(earlier, rest);
      rest = rest.map((entry, at) => entry - share * earlier[at]);
    }
    const length = Math.hypot(...rest);
    if (length > DEPENDENT * Math.hypot(...vector)) basis.push(rest.map((entry) => entry / length));
  }
  return basis;
}

function inner(a: readonly number[], b: readonly number[]): number {
  return total(a.map((entry, at) => entry * b[at]));
}

class Span {
  readonly solutions: Basis;
  /** The weighed products of the matrix with `solutions`. They are orthonormal. */
  readonly images: Basis;
  readonly spares: Basis;
  private readonly arena: Arena;
  private readonly size: number;
  private readonly stride: number;
  private readonly slices: number;
  private readonly bounds: readonly number[];
  private readonly sums: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.slices = Math.ceil(size / SLICE);
    this.bounds = shares(this.slices, 4 * size);
    this.arena = createArena(Span.bytesFor(size));
    const make = (count: number): Basis => Array.from({ length: count }, () => this.arena.floats(size));
    this.solutions = make(MOST_VECTORS);
    this.images = make(MOST_VECTORS);
    this.spares = make(KEPT_SOLUTIONS);
    this.stride = this.images[1].byteOffset - this.images[0].byteOffset;
    this.sums = this.arena.floats(this.slices * (MOST_VECTORS + 1));
  }

  static bytesFor(size: number): number {
    return (2 * MOST_VECTORS + KEPT_SOLUTIONS + 1) * (8 * size + 256);
  }

  /** The products of a vector with the first `count` images, and then with itself. */
  project(count: number, vector: Float64Array): number[] {
    const { arena, bounds, size, stride, images, sums, slices } = this;
    const basis = [images[0].byteOffset, stride, count] as const;
    arena.share("projectOnBasis", bounds, SLICE, size, ...basis, vector.byteOffset, sums.byteOffset);
    const products = new Array(count + 1).fill(0);
    for (let at = 0; at < slices * (count + 1); at++) products[at % (count + 1)] += sums[at];
    return products;
  }

  /** Makes a vector `factor` times itself plus a combination of a basis, and gives its length. */
  combine(basis: Basis, coefficients: readonly number[], factor: number, vector: Float64Array): number {
    const { arena, bounds, size, stride, sums } = this;
    sums.set(coefficients);
    const terms = [basis[0].byteOffset, stride, coefficients.length, sums.byteOffset] as const;
    return Math.sqrt(total(arena.share("addCombination", bounds, SLICE, size, ...terms, factor, vector.byteOffset)));
  }

  scale(factor: number, vector: Float64Array): void {
    this.arena.share("combine", shares(this.size), 0, vector.byteOffset, factor, vector.byteOffset);
  }

  weigh(weights: Float64Array, from: Float64Array, to: Float64Array): Float64Array {
    for (let at = 0; at < to.length; at++) to[at] = weights[at] * from[at];
    return to;
  }
}

/** It belongs to one matrix, and takes no memory until that is iterated on. */
export class Series {
  private span: Span | undefined;
  private count = 0;
  /** The latest solutions in the basis, the newest first. */
  private latest: readonly (readonly number[])[] = [];
  /** Those of the last guess. */
  private guessed: number[] = [];

  constructor(record?: SeriesRecord) {
    if (!record) return;
    const span = new Span(record.images[0].length);
    for (const [at, image] of record.images.entries()) {
      span.images[at].set(image);
      span.solutions[at].set(record.solutions[at]);
    }
    this.span = span;
    this.count = record.images.length;
    this.latest = record.latest;
  }

  /** Undefined while it knows nothing. */
  record(): SeriesRecord | undefined {
    const { span, count, latest } = this;
    const copied = (basis: Basis): Float64Array[] => basis.slice(0, count).map((vector) => vector.slice());
    return span && count > 0 ? { solutions: copied(span.solutions), images: copied(span.images), latest } : undefined;
  }

  /** It holds until the next call of `learn`. */
  guess({ weights }: Equations, load: Float64Array): Float64Array | undefined {
    const { span, count } = this;
    this.guessed = [];
    if (!span || count === 0) return undefined;
    const [vector] = span.spares;
    this.guessed = span.project(count, span.weigh(weights, load, vector)).slice(0, count);
    span.combine(span.solutions, this.guessed, 0, vector.fill(0));
    return vector;
  }

  /** Takes in the solution that the last guess led to. `improved` tells whether that differs from the guess. */
  learn(equations: Equations, x: Float64Array, improved: boolean): void {
    if (equations.width === 2 || Span.bytesFor(equations.size) > MOST_BYTES) return;
    this.span ??= new Span(equations.size);
    const added = improved ? this.extend(this.span, equations, x) : [];
    const coordinates = Array.from({ length: this.count }, (_, at) => (this.guessed[at] ?? 0) + (added[at] ?? 0));
    this.latest = [coordinates, ...this.latest].slice(0, KEPT_SOLUTIONS);
    if (this.count === MOST_VECTORS) this.shrink(this.span);
  }

  /** Adds what is new in a solution to the basis, and gives the coordinates of its difference from the guess. */
  private extend(span: Span, equations: Equations, x: Float64Array): number[] {
    const { count } = this;
    const solution = span.solutions[count];
    const image = span.images[count];
    const [guess] = span.spares;
    for (let at = 0; at < x.length; at++) solution[at] = count > 0 ? x[at] - guess[at] : x[at];
    span.weigh(equations.weights, equations.multiply(solution, image), image);
    const coordinates: number[] = new Array(count).fill(0);
    let products = span.project(count, image);
    const first = Math.sqrt(products[count]);
    let length = first;
    for (let pass = 0; count > 0 && pass < 2; pass++) {
      const removed = products.slice(0, count).map((product) => -product);
      length = span.combine(span.images, removed, 1, image);
      span.combine(span.solutions, removed, 1, solution);
      for (const [at, each] of removed.entries()) coordinates[at] -= each;
      if (length > first / 4) break;
      products = span.project(count, image);
    }
    if (!(length > DEPENDENT * first && Number.isFinite(length + 1 / length)))
      return Number.isFinite(first) ? coordinates : [];
    span.scale(1 / length, image);
    span.scale(1 / length, solution);
    this.count++;
    return [...coordinates, length];
  }

  private shrink(span: Span): void {
    const padded = this.latest.map((own) => Array.from({ length: this.count }, (_, at) => own[at] ?? 0));
    const directions = orthonormal(padded);
    for (const basis of [span.images, span.solutions]) {
      for (const [at, direction] of directions.entries()) span.combine(basis, direction, 0, span.spares[at].fill(0));
      for (const at of directions.keys()) basis[at].set(span.spares[at]);
    }
    this.count = directions.length;
    this.latest = padded.map((own) => directions.map((direction) => inner(direction, own)));
  }
}
