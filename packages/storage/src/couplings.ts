// Element matrices whose rows and columns are numbered apart, as between two spaces, and the CSR matrix that holds them.
import { type CsrMatrix, compressedWith } from "./compressed.ts";
import { accumulateCounts } from "./graph.ts";
import { seek } from "./lines.ts";
import { generalStructure } from "./structure.ts";

/** Elements that each have `stride` indices. Negative indices are skipped. */
export interface Coupling {
  readonly indices: Int32Array;
  readonly stride: number;
  /** The places among an element's indices that are rows of the matrix, and those that are columns. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** For each row, the elements that it is in: the coupling of each, and where its indices start. */
function elementsByRow(
  rowCount: number,
  couplings: readonly Coupling[],
): { start: Int32Array; owners: Int32Array; firsts: Int32Array } {
  const start = new Int32Array(rowCount + 1);
  for (const { indices, stride, rows } of couplings)
    for (let first = 0; first < indices.length; first += stride)
      for (let k = 0; k < rows.length; k++) if (indices[first + rows[k]] >= 0) start[indices[first + rows[k]] + 1]++;
  const owners = new Int32Array(accumulateCounts(start));
  const firsts = new Int32Array(owners.length);
  const next = start.slice();
  for (const [owner, { indices, stride, rows }] of couplings.entries()) {
    for (let first = 0; first < indices.length; first += stride) {
      for (let k = 0; k < rows.length; k++) {
        const row = indices[first + rows[k]];
        if (row < 0) continue;
        owners[next[row]] = owner;
        firsts[next[row]++] = first;
      }
    }
  }
  return { start, owners, firsts };
}

/** A matrix of zeros with an entry wherever a row and a column of one element meet. */
export function matrixForCouplings(rowCount: number, columnCount: number, couplings: readonly Coupling[]): CsrMatrix {
  const { start, owners, firsts } = elementsByRow(rowCount, couplings);
  const lastRowOf = new Int32Array(columnCount).fill(-1);
  /** Counts the distinct columns of a row from `from` on, and writes them there if there is a list. */
  const listRow = (row: number, from: number, list?: Int32Array): number => {
    let end = from;
    for (let p = start[row]; p < start[row + 1]; p++) {
      const { indices, columns } = couplings[owners[p]];
      for (let k = 0; k < columns.length; k++) {
        const column = indices[firsts[p] + columns[k]];
        if (column < 0 || lastRowOf[column] === row) continue;
        lastRowOf[column] = row;
        if (list) list[end] = column;
        end++;
      }
    }
    return end;
  };
  const rowStart = new Int32Array(rowCount + 1);
  for (let row = 0; row < rowCount; row++) rowStart[row + 1] = listRow(row, 0);
  accumulateCounts(rowStart);
  const writeColumns = (list: Int32Array): void => {
    lastRowOf.fill(-1);
    for (let row = 0; row < rowCount; row++) list.subarray(rowStart[row], listRow(row, rowStart[row], list)).sort();
  };
  return compressedWith(generalStructure(rowCount, columnCount, "float64"), false, {
    rowStart,
    writeColumns,
  }) as CsrMatrix;
}

/** Adds the coupled rows and columns of row-major element matrices, each `stride` × `stride`, to a general matrix. */
export function addCoupling(
  matrix: CsrMatrix,
  { indices, stride, rows, columns }: Coupling,
  elements: Float64Array,
): void {
  const { values, rowStart, columns: stored } = matrix;
  const [lines] = matrix.layout;
  for (let first = 0; first < indices.length; first += stride) {
    for (let a = 0; a < rows.length; a++) {
      const row = indices[first + rows[a]];
      if (row < 0) continue;
      const end = rowStart[row + 1];
      const source = (first + rows[a]) * stride;
      for (let b = 0, place = end; b < columns.length; b++) {
        const column = indices[first + columns[b]];
        const value = elements[source + columns[b]];
        if (column < 0) continue;
        // The components of a node follow each other, so the next place is often the right one.
        place = place + 1 < end && stored[place + 1] === column ? place + 1 : seek(lines, row, column);
        if (place < end && stored[place] === column) values[place] += value;
        else if (value !== 0) matrix.add(row, column, value); // throws, and names the entry that has no room
      }
    }
  }
}
