// Jacobi, and successive over-relaxation with a forward and a backward sweep (Young, 1971).
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { chunks, reserve, runKernels } from "@ritzfem/kernels";
import type { Matrix } from "@ritzfem/storage";
import { toResult, toVector } from "@ritzfem/storage/internal";
import { failureAt, requireSquare } from "./system.ts";
import { rowsOf, scaledTriangle, type Triangle, triangleBytes } from "./triangle.ts";

/** An approximate inverse. Each method writes to `z`, or to a new array. */
export interface Preconditioner {
  /** Whether it is symmetric when the matrix is, as CG needs. */
  readonly symmetric: boolean;
  apply(r: ArrayLike<number>, z?: Float64Array): Float64Array;
  applyTransposed(r: ArrayLike<number>, z?: Float64Array): Float64Array;
}

/** The relaxation factors of SSOR, each between 0 and 2. */
export interface SsorOptions {
  /** The default is 1. */
  readonly forward?: number;
  /** The default is `forward`. With `false` there is no backward sweep, which gives SOR. */
  readonly backward?: number | false;
}

type Step = (z: Float64Array) => void;

export function requireRelaxation(omega: number): number {
  if (omega > 0 && omega < 2) return omega;
  throw new InputError(`A relaxation factor must be between 0 and 2, not ${omega}.`);
}

function nonzeroDiagonal(matrix: Matrix): Float64Array {
  requireSquare(matrix);
  const diagonal = matrix.diagonal();
  if (diagonal.includes(0))
    throw failureAt(matrix, "not-positive-definite", "The preconditioner meets a zero diagonal", diagonal.indexOf(0));
  return diagonal;
}

function scaling(factors: Float64Array): Step {
  return (z) =>
    runKernels({ reads: [factors], writes: [z] }, (kernels, at) =>
      kernels.multiplyEntries(0, z.length, 1, at(factors), at(z), at(z)),
    );
}

/** A solve with I + the triangle, and one with its transpose. */
function sweeps({ arrays, work }: Triangle): [Step, Step] {
  const sweep =
    (kernel: "forwardTriangle" | "backwardTriangle"): Step =>
    (z) =>
      runKernels({ reads: arrays, writes: [z] }, (kernels, at) => {
        const [starts, columns, values, beside] = arrays.map(at);
        const ranges = chunks(z.length, work);
        for (const [from, to] of kernel === "forwardTriangle" ? ranges : ranges.reverse())
          kernels[kernel](from, to, starts, columns, values, beside, at(z));
      });
  return [sweep("forwardTriangle"), sweep("backwardTriangle")];
}

function fromSteps(size: number, symmetric: boolean, plain: Step[], transposed: Step[]): Preconditioner {
  const run =
    (steps: Step[]): Preconditioner["apply"] =>
    (r, z) => {
      const result = toResult("The result", z, size);
      result.set(toVector("The residual", r, size));
      for (const step of steps) step(result);
      return result;
    };
  return { symmetric, apply: run(plain), applyTransposed: run(transposed) };
}

export function diagonalPreconditioner(factors: Float64Array): Preconditioner {
  return fromSteps(factors.length, true, [scaling(factors)], [scaling(factors)]);
}

/** The inverse of the diagonal. */
export function jacobi(matrix: Matrix): Preconditioner {
  return diagonalPreconditioner(nonzeroDiagonal(matrix).map((entry) => 1 / entry));
}

/** One forward sweep of SOR from zero, then one backward. */
export function ssor(matrix: Matrix, options: SsorOptions = {}): Preconditioner {
  requireKnownKeys(options, ["forward", "backward"]);
  const { forward = 1, backward = forward } = options;
  const diagonal = nonzeroDiagonal(matrix);
  const over = (numerator: number): Float64Array => diagonal.map((entry) => numerator / entry);
  const sweepsOf = (omega: number, transpose: boolean): [Step, Step] => {
    const rows = rowsOf(matrix, transpose);
    return sweeps(
      scaledTriangle(rows, reserve(triangleBytes(rows), 8 * diagonal.length + 4096), 1, over(requireRelaxation(omega))),
    );
  };
  const [lower, lowerTransposed] = sweepsOf(forward, false);
  const first = scaling(over(forward));
  if (backward === false) return fromSteps(diagonal.length, false, [first, lower], [lowerTransposed, first]);
  const [upperTransposed, upper] =
    matrix.symmetric && backward === forward ? [lower, lowerTransposed] : sweepsOf(backward, true);
  const middle = scaling(diagonal.map((entry) => entry * (1 / forward + 1 / backward - 1)));
  const last = scaling(over(backward));
  return fromSteps(
    diagonal.length,
    backward === forward,
    [first, lower, middle, upper, last],
    [last, upperTransposed, middle, lowerTransposed, first],
  );
}
