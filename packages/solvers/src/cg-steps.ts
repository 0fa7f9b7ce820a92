// The two ways to run conjugate gradients on A d = r: with any preconditioner, and with SSOR by Eisenstat's trick
// (SIAM J. Sci. Stat. Comput. 2, 1981), which gets the product with A out of the two sweeps.
import { type Arena, chunks, withWorkspace } from "@ritzfem/kernels";
import type { Preconditioner } from "./preconditioners.ts";
import type { System } from "./system.ts";
import { rowsOf, scaledTriangle, triangleBytes } from "./triangle.ts";

/** One run from a residual. `step` fails if the matrix is not definite, and `norm` is that of the running residual. */
export interface Recurrence {
  step(): boolean;
  norm(target: number): number;
  addTo(x: Float64Array): void;
}

export type Starter = (residual: Float64Array) => Recurrence;

/** The running residual is measured at least this often; in between it is estimated. */
const MEASURE_EVERY = 10;

const zeros = (arena: Arena, size: number, count: number): Float64Array[] =>
  Array.from({ length: count }, () => arena.floats(size).fill(0));

/** `sign` is -1 for a negative definite matrix. */
export function withPreconditioner<T>(
  system: System,
  sign: number,
  preconditioner: Preconditioner,
  use: (start: Starter) => T,
): T {
  const size = system.load.length;
  return withWorkspace(40 * size + 1024, (arena) => {
    const { kernels } = arena;
    const [r, z, p, q, d] = zeros(arena, size, 5);
    const dot = (a: Float64Array, b: Float64Array): number => kernels.dot(0, size, a.byteOffset, b.byteOffset);
    return use((residual) => {
      r.set(residual);
      d.fill(0);
      let previous = Number.POSITIVE_INFINITY;
      return {
        step() {
          const applied = preconditioner.apply(r, z);
          if (applied !== z) z.set(applied);
          const product = dot(r, z);
          kernels.combine(0, size, 1, z.byteOffset, product / previous, p.byteOffset);
          previous = product;
          const curvature = dot(p, system.matrix.multiply(p, q));
          if (!(sign * curvature > 0)) return false;
          kernels.advance(0, size, product / curvature, p.byteOffset, q.byteOffset, 0, d.byteOffset, r.byteOffset);
          return true;
        },
        norm: () => system.norm(r),
        addTo(x) {
          for (let i = 0; i < size; i++) x[i] += d[i];
        },
      };
    });
  });
}

/** The matrix is scaled to the diagonal ω, so that SSOR's factors are I + L and its transpose. */
export function withEisenstat<T>(system: System, sign: number, omega: number, use: (start: Starter) => T): T {
  const size = system.load.length;
  const rows = rowsOf(system.matrix);
  return withWorkspace(triangleBytes(rows) + 56 * size + 1024, (arena) => {
    const { kernels } = arena;
    const scale = system.diagonal.map((entry) => Math.sqrt(omega / Math.abs(entry)));
    const { arrays, work } = scaledTriangle(rows, arena, sign, scale, scale);
    const [starts, columns, values, beside] = arrays.map((array) => array.byteOffset);
    const vectors = zeros(arena, size, 6);
    const [r, p, t, u, d, weights] = vectors.map((vector) => vector.byteOffset);
    const [running, , , , correction, unscaling] = vectors;
    for (let i = 0; i < size; i++) unscaling[i] = system.weights[i] / scale[i];
    const sums = arena.floats(2);
    const ranges = chunks(size, work);
    const reversed = ranges.toReversed();
    return use((residual) => {
      for (let i = 0; i < size; i++) running[i] = sign * scale[i] * residual[i];
      correction.fill(0);
      for (const [from, to] of ranges) kernels.forwardTriangle(from, to, starts, columns, values, beside, r);
      let [squares, previous] = [kernels.dot(0, size, r, r), Number.POSITIVE_INFINITY];
      let [ratio, steps] = [0, 0];
      return {
        step() {
          sums.fill(0);
          for (const [from, to] of reversed)
            kernels.sweepBackward(
              from,
              to,
              starts,
              columns,
              values,
              beside,
              omega - 2,
              squares / previous,
              r,
              p,
              t,
              sums.byteOffset,
            );
          if (!(sums[0] > 0)) return false;
          const alpha = squares / sums[0];
          [previous, squares] = [squares, 0];
          for (const [from, to] of ranges)
            squares += kernels.sweepForward(from, to, starts, columns, values, beside, omega - 2, alpha, r, p, t, u, d);
          steps++;
          return true;
        },
        norm(target) {
          const estimate = ratio * Math.sqrt(squares);
          if (estimate > 2 * target && steps % MEASURE_EVERY !== 0) return estimate;
          const measured = Math.sqrt(
            ranges.reduce(
              (sum, [from, to]) =>
                sum + kernels.weighTriangleProduct(from, to, starts, columns, values, beside, weights, r),
              0,
            ),
          );
          ratio = measured / Math.sqrt(squares);
          return measured;
        },
        addTo(x) {
          for (let i = 0; i < size; i++) x[i] += scale[i] * correction[i];
        },
      };
    });
  });
}
