// Picks entries out of any storage.
import { requireLength } from "./checks.ts";
import { CsrMatrix } from "./csr.ts";
import { accumulateCounts } from "./graph.ts";
import type { Lines } from "./lines.ts";
import type { Matrix } from "./matrix.ts";

/** Stored entries, each with its place in the matrix's `values`. */
export interface StoredEntries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly positions: Int32Array;
}

/** Every stored entry, nonzero or on the diagonal, whose row or column is marked. The matrix must be square. */
export function entriesTouching({ values, layout, rowCount }: Matrix, marked: Uint8Array): StoredEntries {
  requireLength("The array of marks", marked, rowCount);
  let found = new Int32Array(3 * 256);
  let count = 0;
  for (const { byColumn, start, end, first, indices } of layout) {
    for (let line = 0; line < end.length; line++) {
      const shift = first ? first[line] - start[line] : 0;
      const wholeLine = marked[line] !== 0;
      for (let p = start[line], stop = end[line]; p < stop; p++) {
        const index = indices ? indices[p] : p + shift;
        if ((!wholeLine && marked[index] === 0) || (values[p] === 0 && index !== line)) continue;
        if (count === found.length) {
          const full = found;
          found = new Int32Array(4 * count);
          found.set(full);
        }
        found[count++] = byColumn ? index : line;
        found[count++] = byColumn ? line : index;
        found[count++] = p;
      }
    }
  }
  const field = (offset: number): Int32Array => {
    const result = new Int32Array(count / 3);
    for (let k = 0; k < result.length; k++) result[k] = found[3 * k + offset];
    return result;
  };
  return { rows: field(0), columns: field(1), positions: field(2) };
}

/** Moves next[row] on for each nonzero of the row, and copies the entry there if there is a target. */
function placeNonzeros(values: Float64Array, lines: Lines, flip: boolean, next: Int32Array, target?: CsrMatrix): void {
  const { start, end, first, indices } = lines;
  const targetValues = target?.values;
  for (let line = 0; line < end.length; line++) {
    const shift = first ? first[line] - start[line] : 0;
    for (let p = start[line], stop = end[line]; p < stop; p++) {
      if (values[p] === 0) continue;
      const index = indices ? indices[p] : p + shift;
      const place = next[flip ? index : line]++;
      if (!target || !targetValues) continue;
      target.columns[place] = flip ? line : index;
      targetValues[place] = values[p];
    }
  }
}

/** The nonzero entries of a square matrix, or of its transpose, as a new CSR matrix with the same symmetry. */
export function compress(matrix: Matrix, transpose = false): CsrMatrix {
  const { values, symmetric, rowCount } = matrix;
  const flips = (lines: Lines): boolean => !symmetric && lines.byColumn !== transpose;
  // Lines that stay rows hold the left part of each row, so they go first.
  const layout = matrix.layout.toSorted((a, b) => Number(flips(a)) - Number(flips(b)));
  const rowStart = new Int32Array(rowCount + 1);
  for (const lines of layout) placeNonzeros(values, lines, flips(lines), rowStart.subarray(1));
  accumulateCounts(rowStart);
  const result = new CsrMatrix(rowCount, symmetric, { rowStart, writeColumns: () => undefined });
  for (const lines of layout) placeNonzeros(values, lines, flips(lines), rowStart, result);
  result.origin = matrix.origin;
  return result;
}
