// P A = L U with partial pivoting, over the values of an equilibrated band that has room for fill.
import { tellTask } from "@ritzfem/base";
import { chunks, runKernels } from "@ritzfem/kernels";
import { type AnyMatrix, BandMatrix } from "@ritzfem/storage";
import { bandCopy, widthOf } from "@ritzfem/storage/internal";
import { type Factored, LOST_PIVOT, Pivots, singularAt } from "./factored.ts";
import { equilibration, rescale, scaleColumns } from "./scaling.ts";

export function factorBand(matrix: AnyMatrix, inPlace: boolean): Factored {
  const fits =
    matrix instanceof BandMatrix && matrix.roomForFill && matrix.leadingDimension === 2 * matrix.kl + matrix.ku + 1;
  const band = inPlace && fits && matrix.entryType !== "float32" ? matrix : bandCopy(matrix);
  const { rowCount: size, kl, ku, leadingDimension } = band;
  const width = widthOf(band);
  const [rows, columns] = equilibration(band);
  rescale(band, [rows, columns]);
  const values = band.surrenderValues() as Float64Array;
  // The rows for fill may hold anything in a caller's array.
  for (let j = 0; j < size && band === matrix; j++)
    values.fill(0, width * j * leadingDimension, width * (j * leadingDimension + kl));
  const swaps = new Int32Array(size);
  const scales = new Float64Array(size);
  const scratchBytes = 128 * (kl + 32);
  const shape = [width === 2, size, kl, ku] as const;
  let lost = runKernels({ writes: [values, swaps, scales], scratchBytes }, (kernels, at, arena) => {
    const work = arena.bytes(scratchBytes).fill(0).byteOffset;
    for (const [from, to] of chunks(size, (values.length * kl) / 8)) {
      if (from > 0) tellTask("Factoring", from / size);
      const failed = kernels.factorBand(from, to, ...shape, at(values), at(swaps), at(scales), work);
      if (failed >= 0) return failed;
    }
    return -1;
  });
  const pivotSize = (at: number): number =>
    Math.abs(values[width * at]) + (width === 2 ? Math.abs(values[2 * at + 1]) : 0);
  if (lost < 0) lost = scales.findIndex((scale, j) => pivotSize(j * leadingDimension + kl + ku) <= LOST_PIVOT * scale);
  if (lost >= 0) throw singularAt(matrix, lost);

  const ranges = chunks(size, values.length);
  return {
    kind: "lu",
    flops: width * width * size * kl * (2 * (kl + ku) + 1),
    solve(x, count, transpose) {
      scaleColumns(x, transpose ? columns : rows, width);
      runKernels({ reads: [values, swaps], writes: [x] }, (kernels, at) => {
        for (let k = 0; k < count; k++) {
          for (const backward of [false, true]) {
            for (const [from, to] of backward ? ranges.toReversed() : ranges)
              kernels.solveBand(
                from,
                to,
                ...shape,
                at(values),
                at(swaps),
                backward,
                transpose,
                at(x) + 8 * width * size * k,
              );
          }
        }
      });
      scaleColumns(x, transpose ? rows : columns, width);
    },
    pivots: () =>
      new Pivots()
        .along(values, kl + ku, size, leadingDimension, width)
        .swapped(swaps)
        .over(rows)
        .over(columns),
  };
}
