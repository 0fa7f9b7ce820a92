// The recurrences of the conjugate gradient method (Hestenes and Stiefel, 1952), on a compact copy S A S of the matrix
// with S diagonal. The copy and all the vectors share one arena, so a step copies nothing.
import { type Arena, chunks, type Kernels } from "@ritzfem/kernels";
import { toVector } from "@ritzfem/storage/internal";
import type { Preconditioner } from "./preconditioners.ts";
import type { MeasuredRows } from "./rows.ts";
import { extractTriangle, triangleBytes } from "./triangle.ts";

/** A direction whose curvature is this small beside its length is a null vector, as far as rounding can tell. */
const FLAT = 8 * Number.EPSILON;
/** Rounding can make the curvature of a null vector negative, but not by this much. */
const CLEARLY_NEGATIVE = -1e-10;
const MOST_VECTORS = 7;

/** Why a step could not be taken. */
export type Breakdown = "indefinite" | "singular";

/** A symmetric matrix whose diagonal has one sign, outside its dominated rows. */
export interface DefiniteMatrix {
  readonly rows: MeasuredRows;
  readonly sign: number;
  /** The result of `countTriangle`. */
  readonly triangleCount: number;
}

export function recurrenceBytes({ rows, triangleCount }: DefiniteMatrix): number {
  return triangleBytes(rows.size, triangleCount) + 8 * MOST_VECTORS * rows.size + 64;
}

function findBreakdown(curvature: number, length: number): Breakdown | undefined {
  if (curvature > FLAT * length) return undefined;
  return curvature > CLEARLY_NEGATIVE * length ? "singular" : "indefinite";
}

/** Solves A d = r for a correction d, one step at a time. */
export abstract class Recurrence {
  /** The square of a norm of the residual that costs nothing to know. */
  squares = 0;
  protected readonly kernels: Kernels;
  protected readonly ranges: [number, number][];
  protected readonly triangle: readonly [number, number, number, number];
  protected readonly scales: Float64Array;
  /** What turns an entry of the scaled residual into one of the weighted relative residual. */
  protected readonly weights: Float64Array;
  protected readonly x: Float64Array;
  protected readonly r: Float64Array;
  protected readonly p: Float64Array;
  protected readonly sums: Float64Array;
  readonly #rows: MeasuredRows;
  /** The scaled residual is divided by this, so that its squares neither overflow nor underflow. */
  #unit = 1;

  /** `scaledDiagonal` gives each row's diagonal in the copy. */
  constructor({ rows, sign, triangleCount }: DefiniteMatrix, arena: Arena, scaledDiagonal: (row: number) => number) {
    const { size, diagonal, entries } = rows;
    this.#rows = rows;
    this.kernels = arena.kernels;
    this.ranges = chunks(size, (size + triangleCount) * 2);
    const scales = arena.floats(size);
    for (let i = 0; i < size; i++) scales[i] = Math.sqrt(scaledDiagonal(i) / Math.abs(diagonal[i]));
    const scaling = { factor: sign, rowScales: scales, columnScales: scales };
    const { rowStart, columns, values, beside } = extractTriangle(entries, triangleCount, arena, scaling);
    this.triangle = [rowStart.byteOffset, columns.byteOffset, values.byteOffset, beside.byteOffset];
    this.scales = scales;
    this.weights = arena.floats(size);
    this.x = arena.floats(size);
    this.r = arena.floats(size);
    this.p = arena.floats(size);
    this.sums = arena.floats(2);
  }

  /** Starts from d = 0. Residuals will be measured beside `reference`, the norm of the right-hand side. */
  start(residual: Float64Array, reference: number): void {
    const { r, scales, weights } = this;
    const rows = this.#rows;
    let unit = Number.MIN_VALUE;
    for (let i = 0; i < r.length; i++) {
      r[i] = (rows.diagonal[i] < 0 ? -residual[i] : residual[i]) * scales[i];
      if (Math.abs(r[i]) > unit) unit = Math.abs(r[i]);
    }
    for (let i = 0; i < r.length; i++) {
      r[i] /= unit;
      weights[i] = (rows.weight(i) / scales[i]) * (unit / reference);
    }
    this.#unit = unit;
    this.x.fill(0);
    this.p.fill(0);
    this.prepare();
    this.squares = this.dot(r, r);
  }

  /** Adds the correction found so far to a solution. */
  correct(solution: Float64Array): void {
    const { x, scales } = this;
    const unit = this.#unit;
    for (let i = 0; i < x.length; i++) solution[i] += unit * scales[i] * x[i];
  }

  abstract step(): Breakdown | undefined;

  /** The weighted relative residual, as the recurrence has it. */
  abstract measure(): number;

  protected abstract prepare(): void;

  protected dot(x: Float64Array, y: Float64Array): number {
    return this.sum((from, to) => this.kernels.dot(from, to, x.byteOffset, y.byteOffset));
  }

  protected sum(pass: (from: number, to: number) => number): number {
    let sum = 0;
    for (const [from, to] of this.ranges) sum += pass(from, to);
    return sum;
  }
}

/**
 * SSOR by Eisenstat's trick (1981). The copy is ω I + L + Lᵀ = K + Kᵀ + (ω − 2) I with K = I + L, so that the
 * preconditioned matrix K⁻¹ A K⁻ᵀ is applied by two sweeps and no product.
 */
export class EisenstatRecurrence extends Recurrence {
  readonly #shift: number;
  readonly #t: Float64Array;
  readonly #u: Float64Array;
  #beta = 0;

  constructor(matrix: DefiniteMatrix, arena: Arena, omega: number) {
    super(matrix, arena, () => omega);
    this.#shift = omega - 2;
    this.#t = arena.floats(matrix.rows.size);
    this.#u = arena.floats(matrix.rows.size);
  }

  step(): Breakdown | undefined {
    const { kernels, triangle, sums } = this;
    const [r, p, t, u, x] = [this.r, this.p, this.#t, this.#u, this.x].map((vector) => vector.byteOffset);
    sums.fill(0);
    for (const [from, to] of this.ranges.toReversed()) {
      kernels.sweepBackward(from, to, ...triangle, this.#shift, this.#beta, r, p, t, sums.byteOffset);
    }
    const breakdown = findBreakdown(sums[0], (2 + this.#shift) * sums[1]);
    if (breakdown) return breakdown;
    const alpha = this.squares / sums[0];
    const squares = this.sum((from, to) =>
      kernels.sweepForward(from, to, ...triangle, this.#shift, alpha, r, p, t, u, x),
    );
    this.#beta = squares / this.squares;
    this.squares = squares;
    return undefined;
  }

  measure(): number {
    const { kernels, triangle, weights, r } = this;
    return Math.sqrt(
      this.sum((from, to) => kernels.weighTriangleProduct(from, to, ...triangle, weights.byteOffset, r.byteOffset)),
    );
  }

  protected prepare(): void {
    this.#beta = 0;
    this.#t.fill(0);
    for (const [from, to] of this.ranges) this.kernels.forwardTriangle(from, to, ...this.triangle, this.r.byteOffset);
  }
}

/** The usual recurrence, with a product in every step. The scaling alone does the work of "jacobi" and "none". */
export class ProductRecurrence extends Recurrence {
  readonly #preconditioner: Preconditioner | undefined;
  readonly #diagonal: Float64Array;
  readonly #q: Float64Array;
  /** Plain arrays for the caller's preconditioner, which may keep them. */
  readonly #argument: Float64Array;
  readonly #result: Float64Array;
  #product = 0;

  constructor(matrix: DefiniteMatrix, arena: Arena, preconditioner: "none" | "jacobi" | Preconditioner) {
    const { rows } = matrix;
    // Without a preconditioner, only penalised rows are scaled: CG cannot cope with a condition number of 1e20.
    const unit = Math.abs(rows.diagonal[0]) * rows.weight(0);
    const scaledDiagonal = (i: number): number =>
      preconditioner === "none" ? (Math.abs(rows.diagonal[i]) * rows.weight(i)) / unit : 1;
    super(matrix, arena, scaledDiagonal);
    this.#diagonal = arena.floats(rows.size);
    for (let i = 0; i < rows.size; i++) this.#diagonal[i] = scaledDiagonal(i);
    this.#q = arena.floats(rows.size);
    this.#preconditioner = typeof preconditioner === "string" ? undefined : preconditioner;
    this.#argument = new Float64Array(this.#preconditioner ? rows.size : 0);
    this.#result = new Float64Array(this.#argument.length);
  }

  step(): Breakdown | undefined {
    const { kernels, triangle, sums } = this;
    const z = this.#precondition();
    const product = z === this.r ? this.squares : this.dot(z, this.r);
    const beta = this.#product === 0 ? 0 : product / this.#product;
    // The preconditioner may have either sign, but only one.
    if (!(beta >= 0 && Math.abs(product) > 0)) return "indefinite";
    this.#product = product;
    const [r, p, q, x, diagonal] = [this.r, this.p, this.#q, this.x, this.#diagonal].map((vector) => vector.byteOffset);
    sums.fill(0);
    for (const [from, to] of this.ranges) {
      kernels.multiplyDirection(from, to, ...triangle, diagonal, beta, z.byteOffset, p, q, sums.byteOffset);
    }
    const breakdown = findBreakdown(sums[0], sums[1]);
    if (breakdown) return breakdown;
    this.squares = this.sum((from, to) => kernels.advance(from, to, product / sums[0], p, q, 0, x, r));
    return undefined;
  }

  measure(): number {
    const { kernels, weights, r } = this;
    const q = this.#q;
    for (const [from, to] of this.ranges)
      kernels.multiplyEntries(from, to, 1, weights.byteOffset, r.byteOffset, q.byteOffset);
    return Math.sqrt(this.dot(q, q));
  }

  protected prepare(): void {
    this.#product = 0;
  }

  /** The result may share q, since a row's product is written only after its direction has been read. */
  #precondition(): Float64Array {
    const { r, scales } = this;
    if (!this.#preconditioner) return r;
    const argument = this.#argument;
    for (let i = 0; i < r.length; i++) argument[i] = r[i] / scales[i];
    const result = this.#preconditioner.apply(argument, this.#result);
    const z = toVector("The preconditioner's result", result, r.length);
    const q = this.#q;
    for (let i = 0; i < r.length; i++) q[i] = z[i] / scales[i];
    return q;
  }
}
