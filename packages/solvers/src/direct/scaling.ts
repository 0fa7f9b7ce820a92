// Ruiz's equilibration (RAL-TR-2001-034), by powers of two so that it rounds nothing. Once every row and column has a
// largest entry near 1, neither units nor penalties steer the pivots.
import type { AnyMatrix } from "@ritzfem/storage";
import { streamLines, widthOf } from "@ritzfem/storage/internal";

const MOST_PASSES = 10;

const bits = new DataView(new ArrayBuffer(8));

/** The power of two that is nearest to a positive number. */
export function powerOfTwoNear(value: number): number {
  bits.setFloat64(0, value * Math.SQRT2);
  bits.setUint32(0, bits.getUint32(0) & 0x7ff00000);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** Brings each largest entry nearer to 1, and clears it for the next pass. Returns whether all were near enough. */
function adjust(factors: Float64Array, largest: Float64Array): boolean {
  let settled = true;
  for (let i = 0; i < factors.length; i++) {
    const entry = largest[i];
    if (entry === 0 || (entry >= 0.25 && entry <= 4)) continue;
    factors[i] *= powerOfTwoNear(1 / Math.sqrt(entry));
    settled = false;
  }
  largest.fill(0);
  return settled;
}

/** The factors for the rows and for the columns, which may start from `initial`. With `mirrored`, they are the same. */
export function equilibration(
  matrix: AnyMatrix,
  initial?: Float64Array,
  mirrored = matrix.mirrored,
): [rows: Float64Array, columns: Float64Array] {
  const pair = (fill: number): [Float64Array, Float64Array] => {
    const rows = new Float64Array(matrix.rowCount).fill(fill);
    return [rows, mirrored ? rows : new Float64Array(matrix.columnCount).fill(fill)];
  };
  const factors = pair(1);
  const largest = pair(0);
  if (initial) for (const side of factors) side.set(initial);
  const operands = { reads: [...new Set(factors)], writes: [...new Set(largest)] };
  const complex = widthOf(matrix) === 2;
  for (let pass = 0, settled = false; pass < MOST_PASSES && !settled; pass++) {
    for (const lines of matrix.layout) {
      const [own, other] = lines.byColumn ? [1, 0] : [0, 1];
      streamLines(matrix, lines, operands, false, (kernels, at, range) =>
        kernels.raiseLargest(
          ...range,
          complex,
          at(factors[own]),
          at(factors[other]),
          at(largest[own]),
          at(largest[other]),
        ),
      );
    }
    settled = adjust(factors[0], largest[0]);
    if (!mirrored) settled = adjust(factors[1], largest[1]) && settled;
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
