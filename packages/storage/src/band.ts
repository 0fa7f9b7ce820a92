// Band storage, in LAPACK's layout: the columns one after another, each with the diagonal at the same depth. Here
// kl = 2 and ku = 1, and * is unused.
//
//     a b . .            * b e i
//     c d e .     ->     a d h l       entry (i, j) is values[j * leadingDimension + ku + i - j]
//     f g h i            c g k *
//     . j k l            f j * *
//
// Room for fill adds kl rows on top, as a pivoting LU needs. A symmetric matrix keeps the upper triangle alone.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { requireCount } from "./checks.ts";
import { type DenseLines, positionInLine, reserveEnvelope } from "./lines.ts";
import { Matrix, type SymmetryOptions } from "./matrix.ts";
import type { SparsityPattern } from "./pattern.ts";

/** The options of a new band matrix. */
export interface BandOptions extends SymmetryOptions {
  /** Leave room for kl more superdiagonals, so that a general matrix can be factored in place. */
  readonly roomForFill?: boolean;
}

/** A square matrix that stores kl diagonals below the main one and ku above it. */
export class BandMatrix extends Matrix {
  readonly storage = "band";
  /** The number of diagonals below the main one. */
  readonly kl: number;
  /** The number of diagonals above the main one. */
  readonly ku: number;
  /** The distance between two columns in `values`. */
  readonly leadingDimension: number;
  /** Whether each column starts with kl unused entries. */
  readonly roomForFill: boolean;
  /** @internal The columns. Those of a symmetric matrix are read as the rows of its lower triangle. */
  readonly layout: readonly DenseLines[];

  /** A zero matrix. */
  constructor(size: number, kl: number, ku: number, options: BandOptions = {}) {
    requireKnownKeys(options, ["symmetric", "roomForFill"]);
    requireCount("The size of a matrix", size);
    requireCount("kl", kl);
    requireCount("ku", ku);
    const { symmetric = false } = options;
    if (symmetric && kl !== ku) throw new InputError(`A symmetric band has kl = ku, not ${kl} and ${ku}.`);
    const roomForFill = !symmetric && (options.roomForFill ?? false);
    const above = roomForFill ? kl + ku : ku;
    const below = symmetric ? 0 : kl;
    const leadingDimension = above + 1 + below;
    const allocator = reserveEnvelope("band", size, size * leadingDimension, Math.max(kl, ku));
    super(size, size, symmetric, allocator.floats(size * leadingDimension));
    this.kl = kl;
    this.ku = ku;
    this.leadingDimension = leadingDimension;
    this.roomForFill = roomForFill;
    const [start, end, first] = [allocator.integers(size), allocator.integers(size), allocator.integers(size)];
    for (let j = 0; j < size; j++) {
      const diagonal = j * leadingDimension + above;
      first[j] = Math.max(0, j - ku);
      start[j] = diagonal - (j - first[j]);
      end[j] = diagonal + 1 + Math.min(below, size - 1 - j);
    }
    this.layout = [{ byColumn: !symmetric, start, end, first, reach: size }];
  }

  /** A zero matrix with the narrowest band that holds a pattern, in the pattern's own numbering. */
  static fromPattern(pattern: SparsityPattern, options: BandOptions = {}): BandMatrix {
    const width = pattern.heights().reduce((most, height) => Math.max(most, height), 0);
    return new BandMatrix(pattern.size, width, width, options);
  }

  /** @internal */
  positionOf(row: number, column: number): number {
    if (this.symmetric && row > column) return positionInLine(this.layout[0], row, column);
    return positionInLine(this.layout[0], column, row);
  }

  protected emptyCopy(): BandMatrix {
    return new BandMatrix(this.rowCount, this.kl, this.ku, {
      symmetric: this.symmetric,
      roomForFill: this.roomForFill,
    });
  }
}
