// A compact, scaled copy of a matrix's strict lower triangle, for the sweeps of SOR. Zeros are left out.
import type { Allocator } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";

interface Triangle {
  /** The starts of the rows, their columns and values, and the subdiagonal, as the kernels take them. */
  readonly arrays: [Int32Array, Int32Array, Float64Array, Float64Array];
  readonly work: number;
}

export function triangleBytes({ values, rowCount }: CsrMatrix): number {
  return 12 * values.length + 16 * rowCount + 512;
}

/** Entry (i, j) becomes sign × scale[i] × a[i][j] × scale[j]. */
export function scaledTriangle(rows: CsrMatrix, allocator: Allocator, sign: number, scale: Float64Array): Triangle {
  const { rowStart, columns, values, rowCount: size } = rows;
  const arrays: Triangle["arrays"] = [
    allocator.integers(size + 1),
    allocator.integers(values.length),
    allocator.floats(values.length),
    allocator.floats(size).fill(0),
  ];
  const [starts, kept, scaled, subdiagonal] = arrays;
  let end = 0;
  for (let i = 0; i < size; i++) {
    starts[i] = end;
    for (let p = rowStart[i]; p < rowStart[i + 1] && columns[p] < i; p++) {
      if (values[p] === 0) continue;
      const entry = sign * scale[i] * values[p] * scale[columns[p]];
      if (columns[p] === i - 1) subdiagonal[i] = entry;
      else {
        kept[end] = columns[p];
        scaled[end++] = entry;
      }
    }
  }
  starts[size] = end;
  return { arrays, work: end + size };
}
