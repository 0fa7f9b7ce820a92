import { InputError } from "@ritzfem/base";
import { requireCount, requireLength, toPermutation } from "./checks.ts";
import {
  type ElementBlock,
  expandColumns,
  expandRowStart,
  type Graph,
  linkElements,
  linkMore,
  mirror,
  mirrorColumns,
  mirrorRowStart,
  renumber,
} from "./graph.ts";

/** Rows whose columns are written only once there is a place for them. */
export interface PendingRows {
  readonly rowStart: Int32Array;
  writeColumns(columns: Int32Array): void;
}

/**
 * Where a square matrix may have entries. A pattern is symmetric and holds the whole diagonal. It keeps one triangle of
 * a graph of nodes, so `rowStart` and `columns` are made only if they are read.
 */
export class SparsityPattern {
  /** The number of rows, and of columns. */
  readonly size: number;
  readonly #lower: Graph;
  /** Node i stands for the rows first[i] .. first[i + 1]. Without it, each node is a row. */
  readonly #first: Int32Array | undefined;
  #full: Graph | undefined;

  private constructor(lower: Graph, first?: Int32Array) {
    this.size = first ? first[first.length - 1] : lower.rowStart.length - 1;
    this.#lower = lower;
    this.#first = first;
  }

  /** The pattern in which any two indices of one element meet. Negative indices are skipped. */
  static fromElements(size: number, blocks: readonly ElementBlock[]): SparsityPattern {
    return SparsityPattern.fromRenumberedElements(size, blocks, undefined);
  }

  /** @internal As `fromElements` and then any `permute`, in one pass. */
  static fromRenumberedElements(
    size: number,
    blocks: readonly ElementBlock[],
    newIndex: Int32Array | undefined,
  ): SparsityPattern {
    requireCount("The size of a pattern", size);
    for (const { indices, perElement } of blocks) {
      requireCount("The number of indices per element", perElement);
      if (indices.length > 0 && indices.length % perElement !== 0) {
        throw new InputError(`${indices.length} indices do not make whole elements of ${perElement}.`);
      }
    }
    const filled = blocks.filter(({ indices }) => indices.length > 0);
    return new SparsityPattern(linkElements(size, filled, newIndex));
  }

  /** Row i has the entries columns[rowStart[i] .. rowStart[i + 1]). */
  get rowStart(): Int32Array {
    return this.#graph().rowStart;
  }

  /** The columns of each row in rising order, for both triangles. */
  get columns(): Int32Array {
    return this.#graph().columns;
  }

  /** The pattern in which index i has become the indices first[i] .. first[i + 1], which may be none. */
  expand(first: Int32Array): SparsityPattern {
    requireLength("The array of first indices", first, this.size + 1);
    let unchanged = true;
    for (let i = 0; i <= this.size; i++) {
      if (i === 0 ? first[0] !== 0 : !(first[i] >= first[i - 1])) {
        throw new InputError(`The first indices must start at 0 and never fall, but entry ${i} is ${first[i]}.`);
      }
      unchanged &&= first[i] === i;
    }
    if (unchanged) return this;
    return new SparsityPattern(this.#lower, this.#first?.map((index) => first[index]) ?? Int32Array.from(first));
  }

  /** @internal The pattern with diagonal rows added up to `size`, and in which the indices of each list meet too. */
  widened(size: number, lists: readonly (readonly number[])[]): SparsityPattern {
    if (size === this.size && lists.length === 0) return this;
    const old = this.#lower.rowStart.length - 1;
    const count = old + size - this.size;
    const first = new Int32Array(count + 1).map((_, node) =>
      node < old ? (this.#first?.[node] ?? node) : this.size + node - old,
    );
    const nodeOf = new Int32Array(size);
    for (let node = 0; node < count; node++) nodeOf.fill(node, first[node], first[node + 1]);
    const linked = lists.map((list) => [...new Set(list.map((index) => nodeOf[index]))]);
    return new SparsityPattern(linkMore(this.#lower, count, linked), this.#first && first);
  }

  /** The pattern in which index i has become newIndex[i]. */
  permute(newIndex: Int32Array): SparsityPattern {
    return new SparsityPattern(renumber(this.#graph(), toPermutation(newIndex, this.size)));
  }

  /** How far each row reaches to the left of the diagonal, which is also how far each column reaches above it. */
  heights(): Int32Array {
    const { rowStart, columns } = this.#lower;
    const first = this.#first;
    const heights = new Int32Array(this.size);
    for (let node = 0; node + 1 < rowStart.length; node++) {
      let p = rowStart[node];
      if (!first) heights[node] = node - columns[p];
      else if (first[node] < first[node + 1]) {
        while (first[columns[p]] === first[columns[p] + 1]) p++;
        for (let row = first[node]; row < first[node + 1]; row++) heights[row] = row - first[columns[p]];
      }
    }
    return heights;
  }

  /** @internal The rows of the lower triangle, or of both. */
  rows(lowerOnly: boolean): PendingRows {
    const first = this.#first;
    if (!first) {
      const ready = lowerOnly ? this.#lower : this.#full;
      if (ready) return { rowStart: ready.rowStart, writeColumns: (target) => target.set(ready.columns) };
      const rowStart = mirrorRowStart(this.#lower);
      return { rowStart, writeColumns: (columns) => mirrorColumns(this.#lower, { rowStart, columns }) };
    }
    const nodes = lowerOnly ? this.#lower : mirror(this.#lower);
    const rowStart = expandRowStart(nodes, first, lowerOnly);
    return { rowStart, writeColumns: (columns) => expandColumns(nodes, first, { rowStart, columns }) };
  }

  #graph(): Graph {
    if (!this.#first) this.#full ??= mirror(this.#lower);
    if (!this.#full) {
      const { rowStart, writeColumns } = this.rows(false);
      this.#full = { rowStart, columns: new Int32Array(rowStart[this.size]) };
      writeColumns(this.#full.columns);
    }
    return this.#full;
  }
}
