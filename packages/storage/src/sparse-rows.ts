// Sparse rows that grow as entries are written. Each row has a stretch of one pool; when that is full, the row moves to
// a stretch of twice the length at the pool's end.
//
//     a . b        start 0 4, end 2 5      indices   0 2 * * | 1 * * *
//     . c .                                values    a b * * | c * * *
import { type ListedLines, seek } from "./lines.ts";
import { Matrix } from "./matrix.ts";
import { type EntryType, type Values, widthOf } from "./scalar.ts";
import {
  diagonalsOf,
  type EntryOptions,
  type ShapeOptions,
  type SizeOptions,
  shapeOptionsOf,
  structureOf,
} from "./structure.ts";

/** The options of growable sparse rows. By default a symmetric matrix stores its lower triangle. */
export type SparseRowsOptions<E extends EntryType = "float64"> = Pick<EntryOptions<E>, "entryType"> &
  ShapeOptions<E> &
  SizeOptions;

const SHORTEST = 4;

/** A sparse matrix whose pattern need not be known: writing an entry makes room for it, and may replace `values`. */
export class SparseRowsMatrix<E extends EntryType = "float64"> extends Matrix<E> {
  readonly storage = "rows";
  #room: Int32Array;
  #used = 0;

  constructor(options: SparseRowsOptions<E>) {
    const structure = structureOf<E>(options, [], "lower");
    const { rowCount, entryType } = structure;
    const lines = {
      byColumn: false,
      start: new Int32Array(rowCount),
      end: new Int32Array(rowCount),
      indices: new Int32Array(),
    };
    super(structure, (entryType === "float32" ? new Float32Array() : new Float64Array()) as Values<E>, [lines]);
    this.#room = new Int32Array(rowCount);
  }

  /** @internal */
  override grow(row: number, column: number, now: boolean): boolean {
    const [lowest, highest] = diagonalsOf(this.triangle, this.unitDiagonal);
    if (column - row < lowest || column - row > highest) return this.mirrored && this.grow(column, row, now);
    if (!now) return true;
    if (this.#lines.end[row] - this.#lines.start[row] === this.#room[row]) this.#move(row);
    const { values } = this;
    const { end, indices } = this.#lines;
    const place = seek(this.#lines, row, column);
    const width = widthOf(this);
    indices.copyWithin(place + 1, place, end[row]);
    values.copyWithin(width * (place + 1), width * place, width * end[row]++);
    indices[place] = column;
    values.fill(0, width * place, width * (place + 1));
    // A new list tells views that the lines have changed.
    this.replace(values, [this.#lines]);
    return true;
  }

  protected emptyCopy(): SparseRowsMatrix<E> {
    const { rowCount, columnCount } = this;
    const copy = new SparseRowsMatrix({ ...shapeOptionsOf(this), rowCount, columnCount } as SparseRowsOptions<E>);
    copy.replace(this.values.slice() as Values<E>, [structuredClone(this.#lines)]);
    copy.#room = this.#room.slice();
    copy.#used = this.#used;
    return copy;
  }

  get #lines(): ListedLines {
    return this.layout[0] as ListedLines;
  }

  #move(row: number): void {
    const room = Math.max(SHORTEST, 2 * this.#room[row]);
    const width = widthOf(this);
    if (this.#used + room > this.#lines.indices.length) {
      const indices = new Int32Array(2 * (this.#used + room));
      const values = new (this.entryType === "float32" ? Float32Array : Float64Array)(width * indices.length);
      indices.set(this.#lines.indices);
      values.set(this.values);
      this.replace(values as Values<E>, [{ ...this.#lines, indices }]);
    }
    const { start, end, indices } = this.#lines;
    indices.copyWithin(this.#used, start[row], end[row]);
    this.values.copyWithin(width * this.#used, width * start[row], width * end[row]);
    end[row] += this.#used - start[row];
    start[row] = this.#used;
    this.#room[row] = room;
    this.#used += room;
  }
}
