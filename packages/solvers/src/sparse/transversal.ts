// Moves rows so that no zero is left on the diagonal, by augmenting paths: Duff, ACM TOMS 7 (1981). Each row first
// takes its largest entry that is still free.
import type { CsrMatrix } from "@ritzfem/storage";
import { moduli, widthOf } from "@ritzfem/storage/internal";

/** The column that each row is matched with. Rows that find none, in a singular matrix, get those that are left. */
export function transversalOf(rows: CsrMatrix<"float64" | "complex">, [, scales]: readonly Float64Array[]): Int32Array {
  const { rowStart, columns, rowCount: size } = rows;
  const sizes = moduli(rows.values, widthOf(rows));
  const [columnOf, rowOf, visited] = Array.from({ length: 3 }, () => new Int32Array(size).fill(-1));
  const path = new Int32Array(size);
  const next = new Int32Array(size);
  const freeColumn = (row: number): number => {
    let best = -1;
    let largest = 0;
    for (let p = rowStart[row]; p < rowStart[row + 1]; p++)
      if (rowOf[columns[p]] < 0 && sizes[p] * scales[columns[p]] > largest) {
        best = columns[p];
        largest = sizes[p] * scales[columns[p]];
      }
    return best;
  };
  for (let root = 0; root < size; root++) {
    let depth = 0;
    let found = freeColumn(root);
    path[0] = root;
    next[0] = rowStart[root];
    while (found < 0 && depth >= 0) {
      const p = next[depth]++;
      if (p === rowStart[path[depth] + 1]) depth--;
      else if (sizes[p] > 0 && visited[columns[p]] !== root) {
        visited[columns[p]] = root;
        path[++depth] = rowOf[columns[p]];
        next[depth] = rowStart[path[depth]];
        found = freeColumn(path[depth]);
      }
    }
    for (; depth >= 0; depth--) {
      const row = path[depth];
      const released = columnOf[row];
      rowOf[found] = row;
      columnOf[row] = found;
      found = released;
    }
  }
  let free = -1;
  return columnOf.map((column) => {
    if (column < 0) free = rowOf.indexOf(-1, free + 1);
    return column < 0 ? free : column;
  });
}
