// What a matrix is apart from its layout: its size, its kind of entry and its shape.
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { type Allocator, reserve } from "@ritzfem/kernels";
import { requireCount } from "./checks.ts";
import { ENTRY_TYPES, type EntryType, type Values, widthOf } from "./scalar.ts";

export const STORAGE_KINDS = [
  "dense",
  "packed",
  "band",
  "tridiagonal",
  "diagonal",
  "skyline",
  "csr",
  "csc",
  "rows",
] as const;

/** A way in which a matrix can be stored. */
export type StorageKind = (typeof STORAGE_KINDS)[number];

export const SHAPES = ["general", "symmetric", "hermitian", "lower", "upper"] as const;

/** Which entries are free. A symmetric or Hermitian matrix stores one triangle; `lower` and `upper` are zero beyond it. */
export type MatrixShape = (typeof SHAPES)[number];

/** One side of the diagonal. */
export type Triangle = "lower" | "upper";

/** Whether the entries of a row, or those of a column, follow each other. */
export type Orientation = "row" | "column";

/** The options that go with each shape. */
export type ShapeOptions<E extends EntryType, S extends MatrixShape = MatrixShape> =
  | ("general" extends S
      ? { readonly shape?: "general"; readonly triangle?: never; readonly unitDiagonal?: never }
      : never)
  | {
      readonly shape: Extract<S, "symmetric" | (E extends "complex" ? "hermitian" : never)>;
      /** The one that is stored. */
      readonly triangle?: Triangle;
      readonly unitDiagonal?: never;
    }
  | {
      readonly shape: Extract<S, Triangle>;
      /** The diagonal is 1, and is neither read nor written. */
      readonly unitDiagonal?: boolean;
      readonly triangle?: never;
    };

/** The options of every storage. */
export interface EntryOptions<E extends EntryType> {
  /** The default is `float64`. */
  readonly entryType?: E;
  /** An array of the caller's, which the matrix then reads and writes. The default is a new one of zeros. */
  readonly values?: NoInfer<Values<E>>;
}

/** The size of a square matrix, or the two of any. */
export type SizeOptions =
  | { readonly size: number; readonly rowCount?: never; readonly columnCount?: never }
  | { readonly size?: never; readonly rowCount: number; readonly columnCount: number };

export interface Structure<E extends EntryType = EntryType> {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly entryType: E;
  readonly shape: MatrixShape;
  /** The one that is stored, unless the shape is general. */
  readonly triangle: Triangle | undefined;
  readonly unitDiagonal: boolean;
}

export function generalStructure<E extends EntryType>(
  rowCount: number,
  columnCount: number,
  entryType: E,
): Structure<E> {
  return { rowCount, columnCount, entryType, shape: "general", triangle: undefined, unitDiagonal: false };
}

/** The least and the greatest of column − row. */
export type Diagonals = readonly [number, number];

export const ALL: Diagonals = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

export function isMirrored(shape: MatrixShape): boolean {
  return shape === "symmetric" || shape === "hermitian";
}

export function diagonalsOf(triangle: Triangle | undefined, strict = false): Diagonals {
  if (!triangle) return ALL;
  return triangle === "lower" ? [ALL[0], strict ? -1 : 0] : [strict ? 1 : 0, ALL[1]];
}

export function opposite(triangle: Triangle): Triangle {
  return triangle === "lower" ? "upper" : "lower";
}

/** The options that make the same shape again. */
export function shapeOptionsOf({ entryType, shape, triangle, unitDiagonal }: Structure): object {
  return { entryType, shape, ...(isMirrored(shape) ? { triangle } : shape !== "general" && { unitDiagonal }) };
}

type Loose = Partial<Structure> & { readonly size?: number };

/** Checks the options that all storages share. `keys` are the storage's own, and `stored` its usual triangle. */
export function structureOf<E extends EntryType>(
  given: object,
  keys: readonly string[],
  stored: Triangle,
  size?: number,
): Structure<E> {
  if (typeof given !== "object" || given === null)
    throw new InputError("A matrix is made from an object of options, as in { size: 3 }.");
  requireKnownKeys(given, [
    "size",
    "rowCount",
    "columnCount",
    "entryType",
    "values",
    "shape",
    "triangle",
    "unitDiagonal",
    ...keys,
  ]);
  const options: Loose = given;
  const {
    rowCount = options.size ?? size,
    columnCount = options.size ?? size,
    entryType = "float64",
    shape = "general",
    unitDiagonal = false,
  } = options;
  requireCount("The number of rows", rowCount);
  requireCount("The number of columns", columnCount);
  if (size !== undefined && (rowCount !== size || columnCount !== size))
    throw new InputError(`The structure given is ${size} × ${size}, not ${rowCount} × ${columnCount}.`);
  requireChoice("entry type", entryType, ENTRY_TYPES);
  const mirrored = isMirrored(requireChoice("shape", shape, SHAPES));
  if (shape !== "general" && rowCount !== columnCount)
    throw new InputError(`A ${shape} matrix is square, not ${rowCount} × ${columnCount}.`);
  if (shape === "hermitian" && entryType !== "complex")
    throw new InputError('A Hermitian matrix is complex. A real one is "symmetric".');
  if (options.triangle !== undefined && !mirrored)
    throw new InputError("Only a symmetric or Hermitian matrix has a choice of triangle.");
  if (unitDiagonal && (mirrored || shape === "general"))
    throw new InputError("Only a triangular matrix can have a unit diagonal.");
  const triangle = mirrored
    ? requireChoice("triangle", options.triangle ?? stored, ["lower", "upper"])
    : shape === "general"
      ? undefined
      : (shape as Triangle);
  return { rowCount, columnCount, entryType: entryType as E, shape, triangle, unitDiagonal };
}

export function isByColumn(orientation: Orientation = "column"): boolean {
  return requireChoice("orientation", orientation, ["row", "column"]) === "column";
}

/** Room beside a matrix for a chunk of elements and the vectors of an iteration. It costs nothing until it is used. */
export function spareBytesFor(size: number): number {
  return 2 ** 21 + 320 * size;
}

/** The caller's array, if there is one and it fits, or else zeros; and a source of `integers` indices beside them. */
export function valuesFor<E extends EntryType>(
  structure: Structure<E>,
  count: number,
  given: Values<E> | undefined,
  integers: number,
  spareBytes = 0,
): { values: Values<E>; allocator: Allocator } {
  const length = count * widthOf(structure);
  const kind = structure.entryType === "float32" ? Float32Array : Float64Array;
  if (given !== undefined) {
    if (!(given instanceof kind))
      throw new InputError(`The values of a ${structure.entryType} matrix must be a ${kind.name}.`);
    if (given.length < length)
      throw new InputError(`The array has ${given.length} numbers, where this matrix needs ${length}.`);
    return { values: given, allocator: reserve(0, 0) };
  }
  if (length >= 2 ** 31)
    throw new SolveError(
      "too-large",
      `${count} entries are more than one matrix can hold. Use sparse storage ("csr").`,
    );
  if (kind === Float32Array) return { values: new Float32Array(length) as Values<E>, allocator: reserve(0, 0) };
  const spare = spareBytes + widthOf(structure) * spareBytesFor(Math.max(structure.rowCount, structure.columnCount));
  const allocator = reserve(8 * length + 4 * integers, spare);
  return { values: allocator.floats(length) as Values<E>, allocator };
}
