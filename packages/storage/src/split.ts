// Cuts a matrix into blocks by sets of rows and columns, which need not be ranges.
import { InputError } from "@ritzfem/base";
import { BlockMatrix } from "./block-matrix.ts";
import { requireIndex } from "./checks.ts";
import { type CsrMatrix, compressedWith } from "./compressed.ts";
import { asRows } from "./convert.ts";
import { accumulateCounts } from "./graph.ts";
import type { Matrix } from "./matrix.ts";
import { type Computed, type EntryType, widthOf } from "./scalar.ts";
import { generalStructure } from "./structure.ts";

/** For each row or column, the set that it is in, or -1, and its place there. */
interface Membership {
  readonly setOf: Int32Array;
  readonly placeOf: Int32Array;
}

function membershipOf(line: string, sets: readonly ArrayLike<number>[], count: number): Membership {
  if (!Array.isArray(sets) || sets.length === 0 || sets.some((set) => typeof set?.length !== "number"))
    throw new InputError(`The sets of ${line}s must be a list of lists, as in [[0, 2], [1]].`);
  const setOf = new Int32Array(count).fill(-1);
  const placeOf = new Int32Array(count);
  for (const [at, set] of sets.entries()) {
    for (let place = 0; place < set.length; place++) {
      const index = set[place];
      requireIndex(line, index, count);
      if (index <= set[place - 1])
        throw new InputError(`The ${line}s of set ${at} must rise, but ${index} follows ${set[place - 1]}.`);
      if (setOf[index] >= 0) throw new InputError(`The ${line} ${index} is in set ${setOf[index]} and in set ${at}.`);
      setOf[index] = at;
      placeOf[index] = place;
    }
  }
  return { setOf, placeOf };
}

/**
 * Visits each stored entry with its block, counted by rows, and its row and column there. Of a mirrored matrix, an entry
 * whose block is above the diagonal is given as its mirror image. Either way, the columns of each row come in rising order.
 */
function forEachPlaced(
  { rowStart, columns: stored, rowCount, mirrored }: CsrMatrix<EntryType>,
  rows: Membership,
  columns: Membership,
  blocksInRow: number,
  visit: (block: number, row: number, column: number, position: number, reflected: boolean) => void,
): void {
  for (let row = 0; row < rowCount; row++) {
    const i = rows.setOf[row];
    for (let p = rowStart[row]; i >= 0 && p < rowStart[row + 1]; p++) {
      const j = columns.setOf[stored[p]];
      if (j < 0) continue;
      if (mirrored && j > i) visit(j * blocksInRow + i, columns.placeOf[stored[p]], rows.placeOf[row], p, true);
      else visit(i * blocksInRow + j, rows.placeOf[row], columns.placeOf[stored[p]], p, false);
    }
  }
}

/**
 * Copies a matrix into CSR blocks: block (i, j) has the rows `rowSets[i]` and the columns `columnSets[j]`. Each set rises,
 * and no two overlap. A block with no nonzero is `null`. If a symmetric or Hermitian matrix is cut by one list of sets, the
 * diagonal blocks keep that shape, and those above them are views of those below.
 */
export function splitMatrix<E extends EntryType>(
  matrix: Matrix<E>,
  rowSets: readonly ArrayLike<number>[],
  columnSets: readonly ArrayLike<number>[] = rowSets,
): BlockMatrix<Computed<E>> {
  const rows = membershipOf("row", rowSets, matrix.rowCount);
  const columns = membershipOf("column", columnSets, matrix.columnCount);
  const source = asRows(matrix, columnSets !== rowSets);
  const { values, mirrored, shape, entryType } = source;
  const width = widthOf(source);
  const across = columnSets.length;

  const starts = rowSets.flatMap((set) => columnSets.map(() => new Int32Array(set.length + 1)));
  const filled = new Uint8Array(starts.length);
  forEachPlaced(source, rows, columns, across, (block, row, _, position) => {
    starts[block][row + 1]++;
    if (values[width * position] !== 0 || values[width * position + width - 1] !== 0) filled[block] = 1;
  });
  const blocks = starts.map((rowStart, block) => {
    if (!filled[block]) return null;
    accumulateCounts(rowStart);
    const general = generalStructure(rowStart.length - 1, columnSets[block % across].length, entryType);
    const onDiagonal = block % (across + 1) === 0;
    const structure = mirrored && onDiagonal ? { ...general, shape, triangle: "lower" as const } : general;
    return compressedWith(structure, false, { rowStart, writeColumns() {} });
  });

  // Each row's start now moves on as the row is written.
  const targets = blocks.map((block) => block && { indices: block.indices, values: block.values });
  forEachPlaced(source, rows, columns, across, (block, row, column, position, reflected) => {
    const target = targets[block];
    if (!target) return;
    const place = starts[block][row]++;
    target.indices[place] = column;
    target.values[width * place] = values[width * position];
    if (width === 2)
      target.values[2 * place + 1] = (reflected && shape === "hermitian" ? -1 : 1) * values[2 * position + 1];
  });

  const blockAt = (i: number, j: number): Matrix<Computed<E>> | null | undefined => {
    if (!mirrored || j <= i) return blocks[i * across + j];
    return shape === "hermitian" ? blockAt(j, i)?.adjoint() : blockAt(j, i)?.transposed();
  };
  return new BlockMatrix(
    rowSets.map((_, i) => columnSets.map((_, j) => blockAt(i, j))),
    { rowCounts: rowSets.map((set) => set.length), columnCounts: columnSets.map((set) => set.length) },
  );
}
