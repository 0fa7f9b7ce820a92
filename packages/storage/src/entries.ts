// Picks entries out of any storage.
import { requireLength } from "./checks.ts";
import type { StoredMatrix } from "./stored.ts";

/** Stored entries, each with its place in the matrix's `values`. */
interface StoredEntries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly positions: Int32Array;
}

/** Every stored entry, nonzero or on the diagonal, whose row or column is marked. The matrix must be square. */
export function entriesTouching({ values, layout, rowCount }: StoredMatrix, marked: Uint8Array): StoredEntries {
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
