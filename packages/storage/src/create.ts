import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import { BandMatrix } from "./band.ts";
import { CsrMatrix } from "./csr.ts";
import { type Matrix, STORAGE_KINDS, type StorageKind, type SymmetryOptions } from "./matrix.ts";
import type { SparsityPattern } from "./pattern.ts";
import { SkylineMatrix } from "./skyline.ts";

/** The options of `createMatrix`. */
export interface MatrixOptions extends SymmetryOptions {
  /** The default is "csr". */
  readonly storage?: StorageKind;
}

/** A zero matrix that holds a pattern. Nothing is renumbered: for a skyline or band, permute the pattern first. */
export function createMatrix(pattern: SparsityPattern, options: MatrixOptions = {}): Matrix {
  requireKnownKeys(options, ["storage", "symmetric"]);
  const storage = requireChoice("storage", options.storage ?? "csr", STORAGE_KINDS);
  const kinds = { skyline: SkylineMatrix, band: BandMatrix, csr: CsrMatrix };
  return kinds[storage].fromPattern(pattern, { symmetric: options.symmetric });
}
