// A = Q R by Householder reflections, which stay as they are and are never multiplied out.
import { backendFor, runKernels, withBlas } from "@ritzfem/kernels";
import { conjugate, TRIANGLE_MODE } from "@ritzfem/storage/internal";
import { euclidean } from "../system.ts";
import { type Columns, type DenseFactored, roundingIn, sizeAt, solveWith } from "./dense.ts";
import { Pivots } from "./factored.ts";

/** Overwrites `count` columns with Q or Qᴴ times them. `reflections` has as many rows as they have, from `skip` on. */
export function reflect(
  { values, rowCount, leadingDimension, width }: Columns,
  taus: Float64Array,
  x: Float64Array,
  count: number,
  adjoint: boolean,
  skip = 0,
): void {
  const scratchBytes = 512 * (rowCount + count + 32);
  const offset = 8 * width * skip;
  runKernels({ reads: [values, taus], writes: [x], scratchBytes }, (kernels, at, arena) =>
    kernels.applyReflections(
      width === 2,
      rowCount - skip,
      taus.length / width,
      at(values) + offset,
      leadingDimension,
      at(taus),
      count,
      at(x) + offset,
      rowCount,
      adjoint,
      arena.take(scratchBytes),
    ),
  );
}

export function factorQr(columns: Columns): DenseFactored & { readonly taus: Float64Array } {
  const { values, rowCount: m, columnCount: n, leadingDimension, width } = columns;
  const steps = Math.min(m, n);
  const taus = new Float64Array(width * steps);
  const scratchBytes = 512 * (m + n + 32);
  const flops = Math.round(width * width * (4 * m * n * steps - 2 * (m + n) * steps ** 2 + (4 * steps ** 3) / 3));
  runKernels({ writes: [values, taus], scratchBytes }, (kernels, at, arena) =>
    withBlas(arena, flops, () =>
      kernels.factorDenseQr(width === 2, m, n, at(values), leadingDimension, at(taus), arena.take(scratchBytes)),
    ),
  );
  const lengthOf = (j: number): number =>
    euclidean(values.subarray(width * j * leadingDimension, width * (j * leadingDimension + j + 1)));
  const { upper, transpose: turned, conjugate: conjugated } = TRIANGLE_MODE;
  return {
    kind: "qr",
    columns,
    taus,
    lost: [...Array(steps).keys()].filter((j) => !(sizeAt(columns, j, j) > roundingIn(columns) * lengthOf(j))),
    flops,
    backend: backendFor(flops),
    // Each column has m entries, of which the first n are the solution, or with `transpose` the right-hand side.
    solve(x, count, transpose) {
      if (transpose && width === 2) conjugate(x);
      if (transpose) solveWith(columns, x, count, upper | turned | conjugated);
      reflect(columns, taus, x, count, !transpose);
      if (!transpose) solveWith(columns, x, count, upper);
      if (transpose && width === 2) conjugate(x);
    },
    pivots() {
      const pivots = new Pivots().along(values, 0, steps, leadingDimension + 1, width);
      // The determinant of a reflection is -tau / conj(tau).
      for (let at = 0; at < taus.length; at += width) {
        const re = taus[at];
        const im = width === 2 ? taus[at + 1] : 0;
        const square = re * re + im * im;
        if (square > 0) pivots.times((im * im - re * re) / square, (-2 * re * im) / square);
      }
      return pivots;
    },
  };
}
