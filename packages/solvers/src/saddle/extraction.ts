// Copies the block between two fields out of a matrix's rows.
import type { CsrMatrix } from "@ritzfem/storage";
import { accumulateCounts } from "@ritzfem/storage/internal";
import { type Field, placesIn } from "./fields.ts";
import { doubled, type NodeMatrix } from "./node-matrix.ts";

type Rows = Pick<CsrMatrix, "rowStart" | "columns" | "values">;

/** A block in the making. */
interface Target {
  /** For each of the matrix's columns, its node or -1, and its place in the field. */
  readonly nodes: Int32Array;
  readonly places: Int32Array;
  /** For each node, its place in the latest row that has it. */
  readonly slots: Int32Array;
  readonly height: number;
  readonly width: number;
  readonly factor: number;
  readonly ownFactor: number;
  columns: Int32Array;
  values: Float32Array;
}

const SAMPLED_ROWS = 64;

/** Adds a matrix's row as row `r` of the blocks [head, end), and gives their new end. */
function addRow(source: Rows, row: number, target: Target, r: number, head: number, given: number): number {
  const { rowStart, columns: listed, values: entries } = source;
  const { nodes, places, slots, height, width, factor, ownFactor, columns, values } = target;
  let end = given;
  for (let p = rowStart[row], tail = rowStart[row + 1]; p < tail; p++) {
    const column = listed[p];
    const node = nodes[column];
    if (node < 0 || entries[p] === 0) continue;
    if (slots[node] < head) {
      columns[end] = node;
      slots[node] = end++;
    }
    values[(slots[node] * height + r - node) * width + places[column]] =
      (column === row ? ownFactor : factor) * entries[p];
  }
  return end;
}

/** The rows of a block that a symmetric matrix stores as their mirror images. */
function rowsAbove({ rowStart, columns, values, rowCount }: CsrMatrix, down: Field, across: Field): Rows {
  const places = placesIn(down, rowCount);
  const counts = new Int32Array(rowCount + 1);
  const rows = across.rows.filter((row) => row >= 0);
  for (const row of rows)
    for (let p = rowStart[row]; p < rowStart[row + 1]; p++) if (places[columns[p]] >= 0) counts[columns[p] + 1]++;
  const listed = new Int32Array(accumulateCounts(counts));
  const entries = new Float64Array(listed.length);
  const next = counts.slice();
  for (const row of rows) {
    for (let p = rowStart[row]; p < rowStart[row + 1]; p++) {
      if (places[columns[p]] < 0) continue;
      listed[next[columns[p]]] = row;
      entries[next[columns[p]]++] = values[p];
    }
  }
  return { rowStart: counts, columns: listed, values: entries };
}

/** The largest entry and the mean number of entries in a sample of a block's rows. */
function sampleOf(sources: readonly Rows[], rows: Int32Array, places: Int32Array): { largest: number; length: number } {
  const step = Math.ceil(rows.length / SAMPLED_ROWS);
  let largest = 0;
  let count = 0;
  for (let at = 0; at < rows.length; at += step) {
    for (const { rowStart, columns, values } of rows[at] < 0 ? [] : sources) {
      for (let p = rowStart[rows[at]]; p < rowStart[rows[at] + 1]; p++) {
        if (places[columns[p]] < 0) continue;
        largest = Math.max(largest, Math.abs(values[p]));
        count++;
      }
    }
  }
  return { largest, length: (count * step) / (rows.length || 1) };
}

/**
 * The block of a matrix between two fields, without zeros and prescribed unknowns. Of a symmetric matrix, a field's own block
 * comes as the lower triangle with half the diagonal, which gives the whole when its transpose is added.
 */
export function blockBetween(matrix: CsrMatrix, down: Field, across: Field): NodeMatrix {
  const { order: height, rows } = down;
  const width = across.order;
  const rowCount = rows.length / height;
  const columnCount = across.rows.length / width;
  const places = placesIn(across, matrix.rowCount);
  const { rowStart, columns, values, mirrored } = matrix;
  const sources = [
    { rowStart, columns, values },
    ...(mirrored && down !== across ? [rowsAbove(matrix, down, across)] : []),
  ];
  const { largest, length } = sampleOf(sources, rows, places);
  const unit = largest > 0 ? 2 ** Math.round(Math.log2(largest)) : 1;
  const room = Math.ceil((1.5 * length * rowCount) / width) + columnCount;
  const target: Target = {
    nodes: width === 1 ? places : places.map((place) => Math.floor(place / width)),
    places,
    slots: new Int32Array(columnCount).fill(-1),
    height,
    width,
    factor: 1 / unit,
    ownFactor: (mirrored ? 0.5 : 1) / unit,
    columns: new Int32Array(room),
    values: new Float32Array(room * height * width),
  };
  const start = new Int32Array(rowCount + 1);
  for (let node = 0, end = 0; node < rowCount; node++) {
    if (end + columnCount > target.columns.length) {
      target.columns = doubled(target.columns);
      target.values = doubled(target.values);
    }
    for (let r = 0; r < height; r++) {
      const row = rows[height * node + r];
      if (row >= 0) for (const source of sources) end = addRow(source, row, target, r, start[node], end);
    }
    start[node + 1] = end;
  }
  const used = {
    columns: target.columns.subarray(0, start[rowCount]),
    values: target.values.subarray(0, start[rowCount] * height * width),
  };
  return { start, ...used, columnCount, height, width, unit };
}
