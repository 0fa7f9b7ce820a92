// One way to make every storage.
import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import { BandMatrix, type BandOptions } from "./band.ts";
import { CscMatrix, type CscOptions, CsrMatrix, type CsrOptions, compressedWith } from "./compressed.ts";
import { DenseMatrix, type DenseOptions, PackedMatrix, type PackedOptions } from "./dense.ts";
import type { AnyMatrix } from "./matrix.ts";
import type { SparsityPattern } from "./pattern.ts";
import type { EntryType } from "./scalar.ts";
import { SkylineMatrix, type SkylineOptions } from "./skyline.ts";
import { SparseRowsMatrix, type SparseRowsOptions } from "./sparse-rows.ts";
import {
  type EntryOptions,
  type Orientation,
  type ShapeOptions,
  type SizeOptions,
  STORAGE_KINDS,
  structureOf,
} from "./structure.ts";

/** A square matrix with room for the entries of a pattern. Nothing is renumbered. */
type PatternOptions<E extends EntryType> = Pick<EntryOptions<E>, "entryType"> &
  ShapeOptions<E, "general" | "symmetric" | "hermitian"> & {
    readonly pattern: SparsityPattern;
    readonly triangle?: never;
  };

/** The options of each storage. */
export interface StorageOptionsOf<E extends EntryType> {
  dense: DenseOptions<E>;
  packed: PackedOptions<E>;
  band: BandOptions<E> | PatternOptions<E>;
  tridiagonal: EntryOptions<E> & ShapeOptions<E> & { readonly size: number; readonly orientation?: Orientation };
  diagonal: EntryOptions<E> & SizeOptions;
  skyline: SkylineOptions<E> | PatternOptions<E>;
  csr: CsrOptions<E> | PatternOptions<E>;
  csc: CscOptions<E> | PatternOptions<E>;
  rows: SparseRowsOptions<E>;
}

/** The class of each storage. */
export interface MatrixOf<E extends EntryType> {
  dense: DenseMatrix<E>;
  packed: PackedMatrix<E>;
  band: BandMatrix<E>;
  tridiagonal: BandMatrix<E>;
  diagonal: BandMatrix<E>;
  skyline: SkylineMatrix<E>;
  csr: CsrMatrix<E>;
  csc: CscMatrix<E>;
  rows: SparseRowsMatrix<E>;
}

function withPattern(storage: string, pattern: SparsityPattern, options: object): AnyMatrix {
  requireKnownKeys(options, ["entryType", "shape"]);
  const structure = structureOf(options, [], storage === "csc" ? "upper" : "lower", pattern.size);
  requireChoice("shape for a pattern", structure.shape, ["general", "symmetric", "hermitian"]);
  if (storage === "csr" || storage === "csc")
    return compressedWith(structure, storage === "csc", pattern.rows(structure.shape !== "general"));
  const heights = pattern.heights();
  if (storage === "skyline") return new SkylineMatrix({ ...options, heights });
  if (storage !== "band") throw new InputError(`A pattern makes a band, a skyline, CSR or CSC, but not "${storage}".`);
  const width = heights.reduce((most, height) => Math.max(most, height), 0);
  return new BandMatrix({ ...options, size: pattern.size, kl: width, ku: width });
}

/** A matrix of zeros, or one over the caller's `values`. Options that mean nothing together do not compile. */
export function createMatrix<K extends keyof MatrixOf<E>, E extends EntryType = "float64">(
  storage: K,
  options: { readonly entryType?: E } & NoInfer<StorageOptionsOf<E>[K]>,
): MatrixOf<E>[K];
export function createMatrix(storage: string, options: Record<string, unknown>): AnyMatrix {
  const kind = requireChoice("storage", storage, STORAGE_KINDS);
  if (options?.pattern) {
    const { pattern, ...rest } = options;
    return withPattern(storage, pattern as SparsityPattern, rest);
  }
  if (kind === "tridiagonal" || kind === "diagonal") {
    const own =
      kind === "diagonal" ? ["rowCount", "columnCount"] : ["shape", "triangle", "unitDiagonal", "orientation"];
    requireKnownKeys(options ?? {}, ["size", "entryType", "values", ...own]);
    const reach = (absent: string): number => (kind === "diagonal" || options.shape === absent ? 0 : 1);
    return new BandMatrix({ ...options, kl: reach("upper"), ku: reach("lower") } as BandOptions, kind);
  }
  const classes = {
    dense: DenseMatrix,
    packed: PackedMatrix,
    band: BandMatrix,
    skyline: SkylineMatrix,
    csr: CsrMatrix,
    csc: CscMatrix,
    rows: SparseRowsMatrix,
  };
  return new (classes[kind] as new (options: object) => AnyMatrix)(options);
}
