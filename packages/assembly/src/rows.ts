// Sparse rows in flat arrays, and the sum of some of them.
import { GrowingArray } from "@ritzfem/mesh/internal";

/** Row r has the entries from start[r] to start[r + 1] of `indices` and `weights`. */
export interface Rows {
  readonly start: Int32Array;
  readonly indices: Int32Array;
  readonly weights: Float64Array;
}

/** A matrix that is the identity but for some rows: row r stands in the place of row dofs[r]. */
export interface Replacement extends Rows {
  readonly dofs: Int32Array;
}

/** Rows that are written one after another. */
export class RowList {
  private readonly ends = new GrowingArray(Int32Array);
  private readonly indices = new GrowingArray(Int32Array);
  private readonly weights = new GrowingArray(Float64Array);

  constructor() {
    this.ends.push(0);
  }

  get count(): number {
    return this.ends.length - 1;
  }

  add(index: number, weight: number): void {
    this.indices.push(index);
    this.weights.push(weight);
  }

  endRow(): void {
    this.ends.push(this.indices.length);
  }

  /** The rows so far. They are not copied. */
  view(): Rows {
    return { start: this.ends.view(), indices: this.indices.view(), weights: this.weights.view() };
  }
}

/** For each of `size` columns, the rows that have it, ascending. */
export function transposedRows({ start, indices, weights }: Rows, size: number): Rows {
  const first = new Int32Array(size + 2);
  for (let at = 0; at < indices.length; at++) first[indices[at] + 2]++;
  for (let column = 2; column < first.length; column++) first[column] += first[column - 1];
  const rows = new Int32Array(indices.length);
  const entries = new Float64Array(indices.length);
  for (let row = 0; row + 1 < start.length; row++)
    for (let at = start[row]; at < start[row + 1]; at++) {
      const place = first[indices[at] + 1]++;
      rows[place] = row;
      entries[place] = weights[at];
    }
  return { start: first.subarray(0, size + 1), indices: rows, weights: entries };
}

/** For each of `size` DOFs, its place in a list, or -1. */
export function placesIn(dofs: Int32Array, size: number): Int32Array {
  const places = new Int32Array(size).fill(-1);
  for (let at = 0; at < dofs.length; at++) places[dofs[at]] = at;
  return places;
}

/** A sparse vector that is added to. Clearing it takes as long as it has entries. */
export class RowSum {
  /** The first `count` are the indices that have been added to, in the order in which they came. */
  readonly indices: Int32Array;
  count = 0;
  /** By index. */
  readonly values: Float64Array;
  private readonly present: Uint8Array;

  constructor(size: number) {
    this.indices = new Int32Array(size);
    this.values = new Float64Array(size);
    this.present = new Uint8Array(size);
  }

  add(index: number, value: number): void {
    if (this.present[index] === 0) {
      this.present[index] = 1;
      this.indices[this.count++] = index;
    }
    this.values[index] += value;
  }

  clear(): void {
    for (let at = 0; at < this.count; at++) {
      this.values[this.indices[at]] = 0;
      this.present[this.indices[at]] = 0;
    }
    this.count = 0;
  }
}
