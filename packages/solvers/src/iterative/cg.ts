// The two ways to run conjugate gradients on A d = r: with any preconditioner, and with SSOR by Eisenstat's trick
// (SIAM J. Sci. Stat. Comput. 2, 1981), which gets the product with A out of the two sweeps.
import { type Arena, chunks, createArena, withWorkspace } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";
import { addScaled, asRows } from "@ritzfem/storage/internal";
import type { Apply } from "../preconditioners/preconditioner.ts";
import type { Equations } from "../system.ts";
import { scaledTriangle, triangleBytes } from "./triangle.ts";
import { type Starter, total, Vectors, withVectors } from "./vectors.ts";

/** The running residual is measured at least this often; in between it is estimated. */
const MEASURE_EVERY = 10;
const KEPT_BYTES = 2 ** 20;

/** A Hermitian matrix needs only real coefficients, so complex vectors run through as they are. */
export function withCg<T>(equations: Equations, precondition: Apply, use: (start: Starter) => T): T {
  return withVectors(equations, 4, (vectors) => {
    const { arena, bounds } = vectors;
    const [r, p, q, d] = vectors.make(4);
    let sign = 0;
    return use((residual) => {
      r.set(residual);
      d.fill(0);
      let previous = Number.POSITIVE_INFINITY;
      let squares = 0;
      return {
        step() {
          precondition(r, q);
          const product = vectors.dot(r, q);
          vectors.combine(1, q, product / previous, p);
          previous = product;
          const curvature = vectors.dot(p, equations.multiply(p, q));
          sign ||= Math.sign(curvature);
          if (!(sign * curvature > 0)) return "not-definite";
          squares = total(
            arena.share(
              "advance",
              bounds,
              product / curvature,
              p.byteOffset,
              q.byteOffset,
              0,
              d.byteOffset,
              r.byteOffset,
            ),
          );
          return undefined;
        },
        norm: () => (equations.penalised ? equations.norm(r) : Math.sqrt(squares)),
        addTo: (x, factor) => addScaled(x, factor, d),
        spares: [p, q],
      };
    });
  });
}

/** Lends a run of CG with SSOR. */
export type Sweeps = <T>(use: (start: Starter) => T) => T;

/** The copy of a large matrix is kept for the next solve. That of a small one is not worth a memory of its own. */
export function sweepsFor(equations: Equations, sign: number, omega: number): Sweeps {
  const rows = asRows(equations.entries("SSOR")) as CsrMatrix;
  const bytes = triangleBytes(rows) + 56 * equations.size + 1024;
  if (bytes < KEPT_BYTES)
    return (use) => withWorkspace(bytes, (arena) => use(eisenstat(arena, equations, rows, sign, omega)));
  const start = eisenstat(createArena(bytes), equations, rows, sign, omega);
  return (use) => use(start);
}

/** The matrix is scaled to the diagonal ω, so that SSOR's factors are I + L and its transpose. */
function eisenstat(arena: Arena, equations: Equations, rows: CsrMatrix, sign: number, omega: number): Starter {
  const { size } = equations;
  const { kernels } = arena;
  const scale = equations.diagonal.map((entry) => Math.sqrt(omega / Math.abs(entry)));
  const { arrays, work } = scaledTriangle(rows, arena, sign, scale);
  const [starts, columns, values, subdiagonal] = arrays.map((array) => array.byteOffset);
  const vectors = new Vectors(arena, equations).make(6, true);
  const [r, p, t, u, d, weights] = vectors.map((vector) => vector.byteOffset);
  const [running, direction, , , correction, unscaling] = vectors;
  for (let i = 0; i < size; i++) unscaling[i] = equations.weights[i] / scale[i];
  const sums = arena.floats(2);
  const ranges = chunks(size, work);
  const reversed = ranges.toReversed();
  return (residual) => {
    for (let i = 0; i < size; i++) running[i] = sign * scale[i] * residual[i];
    correction.fill(0);
    direction.fill(0);
    for (const [from, to] of ranges) kernels.forwardTriangle(from, to, starts, columns, values, subdiagonal, r);
    let squares = kernels.dot(0, size, r, r);
    let previous = Number.POSITIVE_INFINITY;
    let ratio = 0;
    let steps = 0;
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
            subdiagonal,
            omega - 2,
            squares / previous,
            r,
            p,
            t,
            sums.byteOffset,
          );
        if (!(sums[0] > 0)) return "not-definite";
        const alpha = squares / sums[0];
        previous = squares;
        squares = 0;
        for (const [from, to] of ranges)
          squares += kernels.sweepForward(
            from,
            to,
            starts,
            columns,
            values,
            subdiagonal,
            omega - 2,
            alpha,
            r,
            p,
            t,
            u,
            d,
          );
        steps++;
        return undefined;
      },
      norm(target) {
        const estimate = ratio * Math.sqrt(squares);
        if (estimate > 2 * target && steps % MEASURE_EVERY !== 0) return estimate;
        const measured = Math.sqrt(
          ranges.reduce(
            (sum, [from, to]) =>
              sum + kernels.weighTriangleProduct(from, to, starts, columns, values, subdiagonal, weights, r),
            0,
          ),
        );
        ratio = measured / Math.sqrt(squares);
        return measured;
      },
      addTo(x, factor) {
        for (let i = 0; i < size; i++) x[i] += factor * scale[i] * correction[i];
      },
    };
  };
}
