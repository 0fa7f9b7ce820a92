// Band storage, in LAPACK's layout: the columns one after another, each with the diagonal at the same depth. Here
// kl = 2 and ku = 1, and * is unused.
//
//     a b . .            * b e i
//     c d e .     ->     a d h l       entry (i, j) is values[j * leadingDimension + ku + i - j]
//     f g h i            c g k *
//     . j k l            f j * *
//
// By row, entry (i, j) is values[i * leadingDimension + kl + j - i]. Room for fill adds kl rows on top, as a pivoting LU
// needs. A symmetric or triangular matrix keeps only the diagonals of its triangle.
import { InputError } from "@ritzfem/base";
import { requireCount } from "./checks.ts";
import { envelopeValues } from "./envelope.ts";
import { denseLines } from "./lines.ts";
import { Matrix } from "./matrix.ts";
import type { EntryType } from "./scalar.ts";
import {
  diagonalsOf,
  type EntryOptions,
  isByColumn,
  isMirrored,
  type Orientation,
  type ShapeOptions,
  type SizeOptions,
  shapeOptionsOf,
  structureOf,
} from "./structure.ts";

/** The options of a band matrix. By default it is by column, and a symmetric one stores its upper triangle. */
export type BandOptions<E extends EntryType = "float64"> = EntryOptions<E> &
  ShapeOptions<E> &
  SizeOptions & {
    /** The number of diagonals below the main one. The default is 0, or `ku` if the matrix is symmetric. */
    readonly kl?: number;
    /** The number of diagonals above the main one. The default is 0, or `kl` if the matrix is symmetric. */
    readonly ku?: number;
    readonly orientation?: Orientation;
    readonly leadingDimension?: number;
    /** Leave room for kl more superdiagonals, so that a general matrix by column can be factored in place. */
    readonly roomForFill?: boolean;
  };

/** A matrix that stores kl diagonals below the main one and ku above it. Tridiagonal and diagonal ones are such bands. */
export class BandMatrix<E extends EntryType = "float64"> extends Matrix<E> {
  readonly storage: "band" | "tridiagonal" | "diagonal";
  readonly kl: number;
  readonly ku: number;
  readonly orientation: Orientation;
  /** The distance between two columns, or two rows, in entries. */
  readonly leadingDimension: number;
  /** Whether each column starts with kl unused entries. */
  readonly roomForFill: boolean;

  /** `storage` is the name that `createMatrix` made it under. */
  constructor(options: BandOptions<E>, storage: BandMatrix["storage"] = "band") {
    const structure = structureOf<E>(options, ["kl", "ku", "orientation", "leadingDimension", "roomForFill"], "upper");
    const { shape, triangle, unitDiagonal } = structure;
    const mirrored = isMirrored(shape);
    const { kl = (mirrored && options.ku) || 0, ku = (mirrored && options.kl) || 0, roomForFill = false } = options;
    requireCount("kl", kl);
    requireCount("ku", ku);
    if (mirrored && kl !== ku) throw new InputError(`A ${shape} band has kl = ku, not ${kl} and ${ku}.`);
    if ((shape === "lower" && ku > 0) || (shape === "upper" && kl > 0))
      throw new InputError(`A ${shape} band has no ${shape === "lower" ? "ku" : "kl"}.`);
    const byColumn = isByColumn(options.orientation);
    if (roomForFill && (triangle || !byColumn))
      throw new InputError("Only a general band by column has room for fill.");
    const below = triangle === "upper" ? 0 : kl;
    const above = triangle === "lower" ? 0 : ku;
    const [before, after] = byColumn ? [above + (roomForFill ? kl : 0), below] : [below, above];
    const { leadingDimension = before + 1 + after } = options;
    if (!(Number.isInteger(leadingDimension) && leadingDimension > before + after))
      throw new InputError(
        `The leading dimension must be a whole number of at least ${before + 1 + after}, not ${leadingDimension}.`,
      );
    const count = (byColumn ? structure.columnCount : structure.rowCount) * leadingDimension;
    const { values, allocator } = envelopeValues(storage, structure, count, Math.max(kl, ku), options.values);
    const [lowest, highest] = diagonalsOf(triangle, unitDiagonal);
    const diagonals = [Math.max(lowest, -kl), Math.min(highest, ku)] as const;
    super(structure, values, [
      denseLines(structure, byColumn, diagonals, (line) => line * (leadingDimension - 1) + before, allocator),
    ]);
    this.storage = storage;
    this.kl = kl;
    this.ku = ku;
    this.orientation = byColumn ? "column" : "row";
    this.leadingDimension = leadingDimension;
    this.roomForFill = roomForFill;
  }

  protected emptyCopy(): BandMatrix<E> {
    const { rowCount, columnCount, kl, ku, orientation, leadingDimension, roomForFill } = this;
    const options = {
      ...shapeOptionsOf(this),
      rowCount,
      columnCount,
      kl,
      ku,
      orientation,
      leadingDimension,
      roomForFill,
    };
    return new BandMatrix(options as BandOptions<E>, this.storage);
  }
}
