// Picks entries out of any storage.
import { Arena, shares } from "@ritzfem/kernels";
import { requireLength } from "./checks.ts";
import type { StoredMatrix } from "./stored.ts";

/** Stored entries, each with its place in the matrix's `values`. */
interface StoredEntries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly positions: Int32Array;
}

/** The lines of a large, square matrix of doubles in compressed rows or columns, which kernels can reach in place. */
function residentLines({ values, layout, storage, entryType, rowCount, columnCount }: StoredMatrix) {
  const arena = Arena.of(values);
  if (!arena || !["csr", "csc"].includes(storage) || entryType !== "float64" || rowCount !== columnCount)
    return undefined;
  const { start, end, indices } = layout[0];
  if (!indices || !arena.holds(start) || !arena.holds(indices) || !arena.hasRoom(8 * rowCount + 256)) return undefined;
  return {
    arena,
    bounds: shares(rowCount, values.length),
    lines: [start.byteOffset, end.byteOffset, indices.byteOffset] as const,
  };
}

/** The stored diagonal, if kernels can find it. */
export function diagonalByKernels(matrix: StoredMatrix): Float64Array | undefined {
  const resident = residentLines(matrix);
  return resident?.arena.temporarily((arena) => {
    const diagonal = arena.floats(matrix.rowCount);
    arena.share("copyDiagonal", resident.bounds, matrix.values.byteOffset, ...resident.lines, diagonal.byteOffset);
    return diagonal.slice();
  });
}

/** Not 0 for each line that is marked or has a marked index, if kernels can find those. */
function linesTouching(matrix: StoredMatrix, marked: Uint8Array): Uint8Array | undefined {
  const resident = residentLines(matrix);
  return resident?.arena.temporarily((arena) => {
    const touched = arena.bytes(marked.length);
    arena.share("markLines", resident.bounds, ...resident.lines, arena.stage(marked).byteOffset, touched.byteOffset);
    return touched.slice();
  });
}

/** Every stored entry, nonzero or on the diagonal, whose row or column is marked. The matrix must be square. */
export function entriesTouching(matrix: StoredMatrix, marked: Uint8Array): StoredEntries {
  const { values, layout, rowCount } = matrix;
  requireLength("The array of marks", marked, rowCount);
  const touched = linesTouching(matrix, marked);
  let found = new Int32Array(3 * 256);
  let count = 0;
  for (const { byColumn, start, end, first, indices } of layout) {
    for (let line = 0; line < end.length; line++) {
      if (touched?.[line] === 0) continue;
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
