// Which factorisation suits a storage.
import { InputError, requireChoice } from "@ritzfem/base";
import type { AnyMatrix } from "@ritzfem/storage";
import { findAsymmetry, isDense, moduli, requireSymmetric, substitute, widthOf } from "@ritzfem/storage/internal";
import type { SparseAnalysis } from "../sparse/analysis.ts";
import type { Demand } from "../sparse/mixed-precision.ts";
import { planSparse } from "../sparse/plan.ts";
import { factorBand } from "./band.ts";
import { CheckedSolver } from "./checked.ts";
import { columnsOf, type DenseFactored, factorLu, factorSymmetric } from "./dense.ts";
import { factorEnvelope } from "./envelope.ts";
import { FACTOR_KINDS, type Factored, type FactorKind, Pivots, type Plan, singularAt } from "./factored.ts";
import { factorQr } from "./householder.ts";

/** How to factor. */
export interface FactorOptions {
  /** The default is `ldlt` for a symmetric or Hermitian shape, and else `lu`. Cholesky insists on positive pivots. */
  readonly kind?: FactorKind;
  /** Allow the matrix to be overwritten, where its layout suits. It then refuses further use. */
  readonly inPlace?: boolean;
  /** From `analyzeSparse`, for a sparse matrix of the same pattern. A CSR matrix keeps its own from the last time. */
  readonly analysis?: SparseAnalysis;
  /** The default is that of `setThreadCount`. */
  readonly threads?: number;
}

export type SymmetricShape = "symmetric" | "hermitian";

/** The symmetry that a kind of factorisation will use. It is an error if the values lack it. */
export function symmetryFor(matrix: AnyMatrix, kind: FactorKind): SymmetricShape {
  const complex = widthOf(matrix) === 2;
  const hermitian =
    kind === "cholesky" || matrix.shape === "hermitian" || (!matrix.mirrored && (!complex || !findAsymmetry(matrix)));
  requireSymmetric(matrix, `"${kind}"`, hermitian);
  return complex && hermitian ? "hermitian" : "symmetric";
}

function triangular(given: AnyMatrix): Factored {
  const matrix = given.copy();
  const width = widthOf(matrix);
  const diagonal = matrix.diagonal();
  const zero = moduli(diagonal, width).indexOf(0);
  if (zero >= 0) throw singularAt(matrix, zero);
  return {
    kind: "triangular",
    flops: 0,
    solve: (x, count, transpose) => substitute(matrix, x, count, { transpose }),
    pivots: () => new Pivots().along(diagonal, 0, matrix.rowCount, 1, width),
  };
}

function dense(matrix: AnyMatrix, kind: FactorKind, inPlace: boolean): Factored {
  const factored: DenseFactored & { order?: Int32Array } =
    kind === "lu" || kind === "qr"
      ? (kind === "lu" ? factorLu : factorQr)(columnsOf(matrix, inPlace))
      : factorSymmetric(matrix, kind === "cholesky", symmetryFor(matrix, kind) === "hermitian", inPlace);
  const [lost] = factored.lost;
  if (lost !== undefined) throw singularAt(matrix, kind === "ldlt" ? (factored.order?.[lost] ?? lost) : lost);
  return factored;
}

/** `entries` holds the same values, and outlives a factorisation in place. A `demand` allows a sparse factor in single precision. */
export function planFor(matrix: AnyMatrix, entries: AnyMatrix, options: FactorOptions, demand?: Demand): Plan {
  const { inPlace = false, kind: asked } = options;
  const kind = requireChoice("factorisation", asked ?? (matrix.mirrored ? "ldlt" : "lu"), FACTOR_KINDS);
  if (!asked && (matrix.shape === "lower" || matrix.shape === "upper")) return { first: () => triangular(matrix) };
  if (isDense(matrix)) return { first: () => dense(matrix, kind, inPlace) };
  if (kind === "qr") throw new InputError('QR needs a dense matrix. convert(matrix, "dense") gives one.');
  const shape = kind === "lu" ? "general" : symmetryFor(matrix, kind);
  if (matrix.layout.some(({ indices }) => indices) || matrix.storage === "view")
    return planSparse(matrix, entries, asked, shape, options.analysis, demand);
  const second =
    kind === "cholesky" ? undefined : () => new CheckedSolver(planSparse(entries, entries, kind, shape)).factored;
  const banded = kind === "lu" && matrix.storage !== "skyline";
  return { first: () => (banded ? factorBand(matrix, inPlace) : factorEnvelope(matrix, kind, shape, inPlace)), second };
}
