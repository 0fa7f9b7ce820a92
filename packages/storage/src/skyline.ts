// Skyline (envelope) storage. Row i is kept from its first entry to the diagonal, and `heights[i]` counts those left of
// the diagonal. A general matrix goes on with the columns above the diagonal, which have the same heights.
//
//     a g . .      heights   0 1 0 2
//     b c . h      values    a | b c | d | e 0 f | g | h 0
//     . . d 0                  the rows            the columns, unless symmetric
//     . e 0 f
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { type DenseLines, positionInLine, reserveEnvelope } from "./lines.ts";
import { Matrix, type SymmetryOptions } from "./matrix.ts";
import type { SparsityPattern } from "./pattern.ts";

/** A square matrix that stores everything between the first entry of each row or column and the diagonal. */
export class SkylineMatrix extends Matrix {
  readonly storage = "skyline";
  /** @internal The rows of the lower triangle, then the columns of the upper one unless the matrix is symmetric. */
  readonly layout: readonly DenseLines[];

  private constructor(heights: ArrayLike<number>, symmetric: boolean) {
    const size = heights.length;
    let envelope = 0;
    let tallest = 0;
    for (let i = 0; i < size; i++) {
      if (!(Number.isInteger(heights[i]) && heights[i] >= 0 && heights[i] <= i)) {
        throw new InputError(
          `Column ${i} has the height ${heights[i]}. A height counts the entries above the diagonal, so it must be a ` +
            `whole number from 0 to ${i}.`,
        );
      }
      envelope += heights[i];
      tallest = Math.max(tallest, heights[i]);
    }
    const valueCount = size + (symmetric ? 1 : 2) * envelope;
    const allocator = reserveEnvelope("skyline", size, valueCount, tallest);
    super(size, size, symmetric, allocator.floats(valueCount));
    const first = allocator.integers(size);
    for (let i = 0; i < size; i++) first[i] = i - heights[i];
    const lines = (byColumn: boolean): DenseLines => {
      const start = allocator.integers(size + 1);
      start[0] = byColumn ? size + envelope : 0;
      for (let i = 0; i < size; i++) start[i + 1] = start[i] + heights[i] + (byColumn ? 0 : 1);
      return { byColumn, start, end: start.subarray(1), first, reach: byColumn ? -1 : 0 };
    };
    this.layout = symmetric ? [lines(false)] : [lines(false), lines(true)];
  }

  /** A zero matrix in which column i has heights[i] entries above the diagonal, and row i as many left of it. */
  static fromHeights(heights: ArrayLike<number>, options: SymmetryOptions = {}): SkylineMatrix {
    requireKnownKeys(options, ["symmetric"]);
    return new SkylineMatrix(heights, options.symmetric ?? false);
  }

  /** A zero matrix with the smallest envelope that holds a pattern, in the pattern's own numbering. */
  static fromPattern(pattern: SparsityPattern, options: SymmetryOptions = {}): SkylineMatrix {
    return SkylineMatrix.fromHeights(pattern.heights(), options);
  }

  /** The number of entries above the diagonal in each column, as a new array. */
  heights(): Int32Array {
    return this.layout[0].first.map((first, i) => i - first);
  }

  /** @internal */
  positionOf(row: number, column: number): number {
    if (column <= row) return positionInLine(this.layout[0], row, column);
    return positionInLine(this.layout[this.symmetric ? 0 : 1], column, row);
  }

  protected emptyCopy(): SkylineMatrix {
    return new SkylineMatrix(this.heights(), this.symmetric);
  }
}
