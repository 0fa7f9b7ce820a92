// Ruiz's equilibration (RAL-TR-2001-034), by powers of two so that it rounds nothing. Once every row and column has a
// largest entry near 1, neither units nor penalties steer the pivots.
import type { AnyMatrix } from "@ritzfem/storage";
import { widthOf } from "@ritzfem/storage/internal";

const MOST_PASSES = 10;

const bits = new DataView(new ArrayBuffer(8));

/** The power of two that is nearest to a positive number. */
export function powerOfTwoNear(value: number): number {
  bits.setFloat64(0, value * Math.SQRT2);
  bits.setUint32(0, bits.getUint32(0) & 0x7ff00000);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** Raises the largest scaled entry of each line, and of each index along the lines. */
function raiseLargest(
  { start, end, first, indices }: AnyMatrix["layout"][number],
  sizes: ArrayLike<number>,
  lineFactors: Float64Array,
  indexFactors: Float64Array,
  lineLargest: Float64Array,
  indexLargest: Float64Array,
): void {
  for (let line = 0; line < end.length; line++) {
    const factor = lineFactors[line];
    const shift = indices ? 0 : first[line] - start[line];
    let most = 0;
    for (let p = start[line], last = end[line]; p < last; p++) {
      const index = indices ? indices[p] : p + shift;
      const entry = Math.abs(sizes[p]) * factor * indexFactors[index];
      if (entry > most) most = entry;
      if (entry > indexLargest[index]) indexLargest[index] = entry;
    }
    if (most > lineLargest[line]) lineLargest[line] = most;
  }
}

/** The factors for the rows and for the columns, which may start from `initial`. With `mirrored`, they are the same. */
export function equilibration(
  matrix: AnyMatrix,
  initial?: Float64Array,
  mirrored = matrix.mirrored,
): [rows: Float64Array, columns: Float64Array] {
  const { values, layout } = matrix;
  const sizes =
    widthOf(matrix) === 1
      ? values
      : new Float64Array(values.length / 2).map((_, p) => Math.abs(values[2 * p]) + Math.abs(values[2 * p + 1]));
  const pair = (fill: number): [Float64Array, Float64Array] => {
    const rows = new Float64Array(matrix.rowCount).fill(fill);
    return [rows, mirrored ? rows : new Float64Array(matrix.columnCount).fill(fill)];
  };
  const factors = pair(1);
  const largest = pair(0);
  if (initial) for (const side of factors) side.set(initial);
  for (let pass = 0, settled = false; pass < MOST_PASSES && !settled; pass++) {
    for (const lines of layout) {
      const [own, other] = lines.byColumn ? [1, 0] : [0, 1];
      raiseLargest(lines, sizes, factors[own], factors[other], largest[own], largest[other]);
    }
    settled = true;
    for (const side of mirrored ? [0] : [0, 1]) {
      for (let i = 0; i < factors[side].length; i++) {
        const entry = largest[side][i];
        largest[side][i] = 0;
        if (entry === 0 || (entry >= 0.25 && entry <= 4)) continue;
        factors[side][i] *= powerOfTwoNear(1 / Math.sqrt(entry));
        settled = false;
      }
    }
  }
  return factors;
}

/** Scales the rows and the columns of a stored matrix. */
export function rescale({ values, layout, entryType }: AnyMatrix, [rows, columns]: readonly Float64Array[]): void {
  const width = widthOf({ entryType });
  for (const { byColumn, start, end, first, indices } of layout) {
    const [own, other] = byColumn ? [columns, rows] : [rows, columns];
    for (let line = 0; line < end.length; line++) {
      for (let p = start[line]; p < end[line]; p++) {
        const factor = own[line] * other[indices ? indices[p] : first[line] + p - start[line]];
        values[width * p] *= factor;
        if (width === 2) values[2 * p + 1] *= factor;
      }
    }
  }
}

/** Multiplies the entries of each column of x by real factors. */
export function scaleColumns(x: Float64Array, factors: Float64Array, width: number): void {
  for (let first = 0; first < x.length; first += width * factors.length)
    for (let at = 0; at < width * factors.length; at++) x[first + at] *= factors[width === 1 ? at : at >> 1];
}
