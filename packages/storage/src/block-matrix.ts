// A grid of matrices that acts as one. A block may be absent, or a view such as the transpose of another.
//
//     A   Bᵀ      blocks       [[A, B.transposed()], [B, null]]
//     B   .       rowOffsets   0, the rows of A, and those of A and B together
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { requireCount, requireLength, toResult, toVector } from "./checks.ts";
import { type CsrMatrix, compressEntries } from "./compressed.ts";
import { Matrix } from "./matrix.ts";
import { type MultiplyOptions, overlap, scaleVector, transposition } from "./product.ts";
import { type Computed, computedType, type EntryType, partsOf, widthOf } from "./scalar.ts";
import { generalStructure } from "./structure.ts";

/** The sizes of the block rows and block columns. They are needed only where one has no block to tell it. */
export interface BlockSizes {
  readonly rowCounts?: readonly number[];
  readonly columnCounts?: readonly number[];
}

type Grid<E extends EntryType> = readonly (readonly (Matrix<E> | null)[])[];

/** Where each block row starts, and then where the last one ends; or the same for the columns of a transposed grid. */
function offsetsOf(line: "row" | "column", grid: Grid<EntryType>, given?: readonly number[]): number[] {
  if (given) requireLength(`${line}Counts`, given, grid.length);
  const offsets = [0];
  for (const [at, blocks] of grid.entries()) {
    const counts = blocks.map((block) => block?.[`${line}Count`]);
    const count = given?.[at] ?? counts.find((each) => each !== undefined);
    if (count === undefined)
      throw new InputError(`Block ${line} ${at} has no block, so its size is not known. Give ${line}Counts.`);
    requireCount(`The size of block ${line} ${at}`, count);
    const odd = counts.findIndex((each) => each !== undefined && each !== count);
    if (odd >= 0) {
      const place = line === "row" ? `(${at}, ${odd})` : `(${odd}, ${at})`;
      throw new InputError(
        `The block ${place} has ${counts[odd]} ${line}s, but block ${line} ${at} has ${count}. Should it be transposed?`,
      );
    }
    offsets.push(offsets[at] + count);
  }
  return offsets;
}

function transposeGrid<E extends EntryType>(grid: Grid<E>): Grid<E> {
  return grid[0].map((_, j) => grid.map((row) => row[j]));
}

function countsOf(offsets: readonly number[]): number[] {
  return offsets.slice(1).map((end, at) => end - offsets[at]);
}

function piecesOf(vector: Float64Array, offsets: readonly number[], width: number): Float64Array[] {
  return offsets.slice(1).map((end, at) => vector.subarray(width * offsets[at], width * end));
}

/**
 * A matrix made of blocks in any storages. It copies nothing, so it follows changes to their values. The solvers take it
 * in place of a matrix.
 *
 * ```ts
 * const stokes = new BlockMatrix([[A, B.transposed()], [B, null]]);
 * const [velocity, pressure] = stokes.split(solve(stokes, stokes.join([f, g])));
 * ```
 */
export class BlockMatrix<E extends EntryType = "float64"> {
  /** By block row and then block column. `null` is a block of zeros. */
  readonly blocks: readonly (readonly (Matrix<E> | null)[])[];
  /** Block row i has the rows [rowOffsets[i], rowOffsets[i + 1]). */
  readonly rowOffsets: readonly number[];
  /** Block column j has the columns [columnOffsets[j], columnOffsets[j + 1]). */
  readonly columnOffsets: readonly number[];
  readonly rowCount: number;
  readonly columnCount: number;
  readonly entryType: Computed<E>;

  constructor(blocks: readonly (readonly (Matrix<E> | null | undefined)[])[], sizes: BlockSizes = {}) {
    requireKnownKeys(sizes, ["rowCounts", "columnCounts"]);
    if (!Array.isArray(blocks) || !blocks.every(Array.isArray) || !blocks[0]?.length)
      throw new InputError("A block matrix is made from a list of rows of blocks, as in [[A, B], [C, null]].");
    this.blocks = blocks.map((row, i) => {
      requireLength(`Block row ${i}`, row, blocks[0].length);
      return Array.from(row, (block, j) => {
        if (block instanceof Matrix || block === null || block === undefined) return block ?? null;
        throw new InputError(`The block (${i}, ${j}) must be a matrix, or null for zeros.`);
      });
    });
    const present = this.blocks.flat().filter((block) => block !== null);
    this.entryType = computedType(...present) as Computed<E>;
    if (present.some((block) => widthOf(block) !== widthOf(this)))
      throw new InputError('Some blocks are complex and some are real. Convert those with { entryType: "complex" }.');
    this.rowOffsets = offsetsOf("row", this.blocks, sizes.rowCounts);
    this.columnOffsets = offsetsOf("column", transposeGrid(this.blocks), sizes.columnCounts);
    this.rowCount = this.rowOffsets[blocks.length];
    this.columnCount = this.columnOffsets[blocks[0].length];
  }

  /** y = alpha A x + beta y. Returns y, which is a new array if none is given. */
  multiply(x: ArrayLike<number>, y?: Float64Array, options: MultiplyOptions = {}): Float64Array {
    requireKnownKeys(options, ["alpha", "beta", "transpose"]);
    const { transpose } = transposition(options);
    const width = widthOf(this);
    partsOf("alpha", options.alpha ?? 1, width);
    const [re, im] = partsOf("beta", options.beta ?? 0, width);
    const source = toVector("The vector", x, transpose ? this.rowCount : this.columnCount, width);
    const result = toResult("The result", y, transpose ? this.columnCount : this.rowCount, width);
    const unshared = overlap(source, result) ? source.slice() : source;
    const sources = piecesOf(unshared, transpose ? this.rowOffsets : this.columnOffsets, width);
    const results = piecesOf(result, transpose ? this.columnOffsets : this.rowOffsets, width);
    if (re === 0 && im === 0) result.fill(0);
    else scaleVector(result, re, im);
    this.#forEachBlock((block, i, j) =>
      block.multiply(sources[transpose ? i : j], results[transpose ? j : i], { ...options, beta: 1 }),
    );
    return result;
  }

  /** The transpose, as views of the same blocks. */
  transposed(): BlockMatrix<E> {
    const blocks = transposeGrid(this.blocks).map((row) => row.map((block) => block?.transposed()));
    return new BlockMatrix(blocks, {
      rowCounts: countsOf(this.columnOffsets),
      columnCounts: countsOf(this.rowOffsets),
    });
  }

  /** Views of the pieces of a vector x, one for each block column. For those of A x, ask the transpose. */
  split(vector: ArrayLike<number>): Float64Array[] {
    const width = widthOf(this);
    return piecesOf(toVector("The vector", vector, this.columnCount, width), this.columnOffsets, width);
  }

  /** A right-hand side from one piece for each block row. `null` is a piece of zeros. */
  join(pieces: readonly (ArrayLike<number> | null)[]): Float64Array {
    requireLength("The list of pieces", pieces, this.blocks.length);
    const vector = new Float64Array(widthOf(this) * this.rowCount);
    for (const [at, target] of piecesOf(vector, this.rowOffsets, widthOf(this)).entries()) {
      const piece = pieces[at];
      if (piece) target.set(toVector(`Piece ${at}`, piece, target.length));
    }
    return vector;
  }

  /** A copy as one general CSR matrix. A sparse block keeps its stored zeros. */
  toCsr(): CsrMatrix<Computed<E>> {
    return compressEntries(generalStructure(this.rowCount, this.columnCount, this.entryType), false, (visit) =>
      this.#forEachBlock((block, i, j) => {
        const top = this.rowOffsets[i];
        const left = this.columnOffsets[j];
        const sparse = block.layout.every(({ indices }) => indices);
        block.visit((row, column, re, im) => {
          if (sparse || re !== 0 || im !== 0) visit(top + row, left + column, re, im);
        });
      }),
    ) as CsrMatrix<Computed<E>>;
  }

  #forEachBlock(visit: (block: Matrix<E>, i: number, j: number) => void): void {
    for (const [i, row] of this.blocks.entries()) for (const [j, block] of row.entries()) if (block) visit(block, i, j);
  }
}
