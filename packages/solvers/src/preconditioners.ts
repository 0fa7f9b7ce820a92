// Jacobi and SSOR (Young, 1971). With A = L + D + U, one forward sweep with ω and one backward sweep with ω', starting
// from zero, give
//
//     z = (I + ω' D⁻¹ U)⁻¹ (ω + ω' − ω ω') D⁻¹ (I + ω L D⁻¹)⁻¹ r,
//
// which is SOR where ω' = 0.
import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import { chunks, reserve, runKernels } from "@ritzfem/kernels";
import type { CsrMatrix, Matrix } from "@ritzfem/storage";
import { compress, spareBytesFor, toResult, toVector } from "@ritzfem/storage/internal";
import { describeRow, MeasuredRows } from "./rows.ts";
import { countTriangle, extractTriangle, solveTriangle, type Triangle, triangleBytes } from "./triangle.ts";

/** An approximate inverse M⁻¹ of a matrix. */
export interface Preconditioner {
  /** z = M⁻¹ r. Returns z, which is a new array if none is given. */
  apply(r: ArrayLike<number>, z?: Float64Array): Float64Array;
  /** z = M⁻ᵀ r. */
  applyTransposed(r: ArrayLike<number>, z?: Float64Array): Float64Array;
  /** What a solver's result calls it. */
  readonly name?: string;
  /** False if M is unsymmetric even for a symmetric matrix. The conjugate gradient method then refuses it. */
  readonly symmetric?: boolean;
}

/** The relaxation factors of SSOR. */
export interface SsorOptions {
  /** For the forward sweep, in (0, 2). */
  readonly omega?: number;
  /** For the backward sweep, in (0, 2). The default is `omega`. With "off" there is none, which gives SOR. */
  readonly backwardOmega?: number | "off";
}

export function requireOmega(what: string, omega: number): void {
  if (!(typeof omega === "number" && omega > 0 && omega < 2)) {
    throw new InputError(`${what} must lie strictly between 0 and 2, and is ${omega}.`);
  }
}

function invertDiagonal(rows: MeasuredRows, who: string): Float64Array {
  const zero = rows.diagonal.indexOf(0);
  if (zero >= 0) {
    throw new SolveError(
      "singular",
      `${who} divides by the diagonal, which is zero in ${describeRow(zero, rows.entries.origin)}.`,
      zero,
    );
  }
  return rows.diagonal.map((value) => 1 / value);
}

/** x[i] *= alpha factors[i] */
function scaleEntries(x: Float64Array, alpha: number, factors: Float64Array): void {
  runKernels({ reads: [factors], writes: [x] }, (kernels, at) => {
    for (const [from, to] of chunks(x.length)) kernels.multiplyEntries(from, to, alpha, at(factors), at(x), at(x));
  });
}

/** An application that works in place on a copy of r. */
function application(size: number, transform: (z: Float64Array) => void): Preconditioner["apply"] {
  return (r, z) => {
    const result = toResult("The result", z, size);
    result.set(toVector("The vector", r, size));
    transform(result);
    return result;
  };
}

/** The preconditioner that divides by the diagonal. Later changes to the matrix do not reach it. */
export function jacobi(matrix: Matrix): Preconditioner {
  const inverses = invertDiagonal(new MeasuredRows(matrix), "Jacobi");
  const apply = application(inverses.length, (z) => scaleEntries(z, 1, inverses));
  return { name: "jacobi", symmetric: true, apply, applyTransposed: apply };
}

/**
 * The preconditioner that makes one forward and one backward sweep of successive over-relaxation. ω is 1 unless given.
 * Later changes to the matrix do not reach it.
 */
export function ssor(matrix: Matrix, options: SsorOptions = {}): Preconditioner {
  requireKnownKeys(options, ["omega", "backwardOmega"]);
  const { omega = 1, backwardOmega = omega } = options;
  requireOmega("omega", omega);
  if (backwardOmega !== "off") requireOmega("backwardOmega", backwardOmega);
  const rows = new MeasuredRows(matrix);
  const { size, entries } = rows;
  const inverses = invertDiagonal(rows, "SSOR");
  const extract = (source: CsrMatrix, factor: number): Triangle => {
    const count = countTriangle(source);
    const allocator = reserve(triangleBytes(size, count), spareBytesFor(size));
    return extractTriangle(source, count, allocator, { factor, columnScales: inverses });
  };
  const symmetric = backwardOmega === omega;
  const lower = extract(entries, omega);
  let upper: Triangle | undefined;
  if (entries.symmetric && symmetric) upper = lower;
  else if (backwardOmega !== "off")
    upper = extract(entries.symmetric ? entries : compress(entries, true), backwardOmega);
  const factor = backwardOmega === "off" ? omega : omega + backwardOmega - omega * backwardOmega;
  const sweeps = (before: Triangle | undefined, after: Triangle | undefined): Preconditioner["apply"] =>
    application(size, (z) => {
      if (before) solveTriangle(before, z, false);
      scaleEntries(z, factor, inverses);
      if (after) solveTriangle(after, z, true);
    });
  return {
    name: upper ? "ssor" : "sor",
    symmetric,
    apply: sweeps(lower, upper),
    applyTransposed: sweeps(upper, lower),
  };
}
