// A sparse triangle with a unit diagonal, I + L, in the form that the sweeps read: compressed rows without zeros, and
// the entries (i, i - 1) in an array of their own.
import { type Allocator, chunks, runKernels } from "@ritzfem/kernels";
import type { CsrMatrix } from "@ritzfem/storage";

export interface Triangle {
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly beside: Float64Array;
}

/** How many entries the compressed rows of a matrix's triangle hold. */
export function countTriangle({ rowCount, rowStart, columns, values }: CsrMatrix): number {
  let count = 0;
  for (let i = 0; i < rowCount; i++) {
    for (let p = rowStart[i], end = rowStart[i + 1]; p < end && columns[p] < i - 1; p++) if (values[p] !== 0) count++;
  }
  return count;
}

export function triangleBytes(size: number, count: number): number {
  return 12 * (size + 1 + count);
}

/** L[i][j] = factor rowScales[i] A[i][j] columnScales[j], for j < i. Without `rowScales` they are 1. */
export function extractTriangle(
  matrix: CsrMatrix,
  count: number,
  allocator: Allocator,
  { factor, rowScales, columnScales }: { factor: number; rowScales?: Float64Array; columnScales: Float64Array },
): Triangle {
  const { rowCount, rowStart: sourceStart, columns: sourceColumns, values: sourceValues } = matrix;
  const [rowStart, columns] = [allocator.integers(rowCount + 1), allocator.integers(count)];
  const [values, beside] = [allocator.floats(count), allocator.floats(rowCount)];
  let next = 0;
  for (let i = 0; i < rowCount; i++) {
    const scale = rowScales ? factor * rowScales[i] : factor;
    rowStart[i] = next;
    beside[i] = 0;
    for (let p = sourceStart[i], end = sourceStart[i + 1]; p < end; p++) {
      const j = sourceColumns[p];
      if (j >= i) break;
      if (sourceValues[p] === 0) continue;
      const value = scale * sourceValues[p] * columnScales[j];
      if (j === i - 1) beside[i] = value;
      else {
        columns[next] = j;
        values[next++] = value;
      }
    }
  }
  rowStart[rowCount] = next;
  return { rowStart, columns, values, beside };
}

/** x = (I + L)⁻¹ x, or the same with the transpose. */
export function solveTriangle(
  { rowStart, columns, values, beside }: Triangle,
  x: Float64Array,
  transpose: boolean,
): void {
  const ranges = chunks(x.length, x.length + values.length);
  runKernels({ reads: [rowStart, columns, values, beside], writes: [x] }, (kernels, at) => {
    const sweep = transpose ? kernels.backwardTriangle : kernels.forwardTriangle;
    for (const [from, to] of transpose ? ranges.reverse() : ranges) {
      sweep(from, to, at(rowStart), at(columns), at(values), at(beside), at(x));
    }
  });
}
