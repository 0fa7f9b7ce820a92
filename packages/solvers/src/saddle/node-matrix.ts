// Sparse matrices with a small block for each pair of nodes, in single precision, and the products that are needed of them.
import { accumulateCounts } from "@ritzfem/storage/internal";

/** Row i has the places [start[i], start[i + 1]), whose columns come in any order. */
export interface Pattern {
  readonly start: Int32Array;
  readonly columns: Int32Array;
  readonly columnCount: number;
}

/** Its blocks are row-major. The matrix is `unit` times its values, which keeps those within their range. */
export interface NodeMatrix extends Pattern {
  readonly height: number;
  readonly width: number;
  readonly values: Float32Array;
  readonly unit: number;
}

/** A pattern by column: `columns` holds the rows, and `places` tells where each entry is in the original. */
export interface Transposed extends Pattern {
  readonly places: Int32Array;
}

export function rowCountOf({ start }: Pattern): number {
  return start.length - 1;
}

/** With `above`, only the entries above the diagonal. */
export function transposedOf({ start, columns, columnCount }: Pattern, above = false): Transposed {
  const rowCount = start.length - 1;
  const counts = new Int32Array(columnCount + 1);
  for (let i = 0; i < rowCount; i++)
    for (let p = start[i]; p < start[i + 1]; p++) if (!above || columns[p] > i) counts[columns[p] + 1]++;
  const rows = new Int32Array(accumulateCounts(counts));
  const places = new Int32Array(rows.length);
  const next = counts.slice();
  for (let i = 0; i < rowCount; i++) {
    for (let p = start[i]; p < start[i + 1]; p++) {
      if (above && columns[p] <= i) continue;
      rows[next[columns[p]]] = i;
      places[next[columns[p]]++] = p;
    }
  }
  return { start: counts, columns: rows, places, columnCount: rowCount };
}

/** y += factor M x, or with the transpose of M, for a matrix whose columns are scalars. */
export function addProduct(
  { start, columns, values, height, unit }: NodeMatrix,
  factor: number,
  x: Float64Array,
  y: Float64Array,
  transpose = false,
): void {
  const scale = factor * unit;
  for (let i = 0; i + 1 < start.length; i++) {
    const tail = start[i + 1];
    if (height === 3 && !transpose) {
      let first = 0;
      let second = 0;
      let third = 0;
      for (let p = start[i]; p < tail; p++) {
        const known = x[columns[p]];
        first += values[3 * p] * known;
        second += values[3 * p + 1] * known;
        third += values[3 * p + 2] * known;
      }
      y[3 * i] += scale * first;
      y[3 * i + 1] += scale * second;
      y[3 * i + 2] += scale * third;
      continue;
    }
    for (let r = 0; r < height; r++) {
      const given = transpose ? scale * x[i * height + r] : 0;
      let sum = 0;
      if (transpose) for (let p = start[i]; p < tail; p++) y[columns[p]] += values[p * height + r] * given;
      else for (let p = start[i]; p < tail; p++) sum += values[p * height + r] * x[columns[p]];
      if (!transpose) y[i * height + r] += scale * sum;
    }
  }
}

/** A copy of an array with room for twice as much. */
export function doubled<T extends Int32Array | Float32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}
