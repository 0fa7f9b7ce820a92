import type { AnyMatrix } from "@ritzfem/storage";
import { moduli, toResult, toVector, widthOf } from "@ritzfem/storage/internal";
import { failureAt, requireSquare, type System } from "../system.ts";

/** An approximate inverse. Each method writes to `z`, or to a new array. */
export interface Preconditioner {
  /** Whether it is Hermitian when the matrix is, as CG and MINRES need. */
  readonly symmetric: boolean;
  /** @internal Whether it is meant for matrices that may be singular, too. */
  readonly semidefinite?: boolean;
  apply(r: ArrayLike<number>, z?: Float64Array): Float64Array;
  /** With the plain transpose. */
  applyTransposed(r: ArrayLike<number>, z?: Float64Array): Float64Array;
  /** @internal Factors that bring the rows of all fields to one unit. They are 0 for rows that are only a diagonal. */
  rowScales?(system: System): Float64Array;
}

/** z = M⁻¹ r */
export type Apply = ((r: Float64Array, z: Float64Array) => void) & Pick<Preconditioner, "rowScales">;

/** Overwrites a vector with the product of a factor, or of its transpose, and that vector. */
export type Step = (z: Float64Array, transpose: boolean) => void;

type Sized = Pick<AnyMatrix, "rowCount" | "entryType">;

/** The function that takes a vector through some steps, or through their transposes from the last to the first. */
export function chain(matrix: Sized, steps: readonly Step[], transpose: boolean): Preconditioner["apply"] {
  const size = matrix.rowCount;
  const width = widthOf(matrix);
  const ordered = transpose ? steps.toReversed() : steps;
  return (r, z) => {
    const result = toResult("The result", z, size, width);
    result.set(toVector("The vector", r, size, width));
    for (const step of ordered) step(result, transpose);
    return result;
  };
}

export function fromSteps(matrix: Sized, symmetric: boolean, steps: readonly Step[]): Preconditioner {
  return { symmetric, apply: chain(matrix, steps, false), applyTransposed: chain(matrix, steps, true) };
}

/** The step that multiplies by a diagonal of entries with `width` numbers. */
export function scaling(factors: Float64Array, width = 1): Step {
  return (z) => {
    if (width === 1) for (let i = 0; i < z.length; i++) z[i] *= factors[i];
    for (let i = 0; i < z.length && width === 2; i += 2) {
      const re = z[i];
      z[i] = re * factors[i] - z[i + 1] * factors[i + 1];
      z[i + 1] = re * factors[i + 1] + z[i + 1] * factors[i];
    }
  };
}

export function reciprocals(diagonal: Float64Array, width: number): Float64Array {
  const sizes = moduli(diagonal, width);
  return diagonal.map((part, at) =>
    width === 1 ? 1 / part : (at % 2 ? -part : part) / sizes[at >> 1] / sizes[at >> 1],
  );
}

export function nonzeroDiagonal(matrix: AnyMatrix): Float64Array {
  requireSquare(matrix);
  const diagonal = matrix.diagonal();
  const zero = moduli(diagonal, widthOf(matrix)).indexOf(0);
  if (zero >= 0) throw failureAt(matrix, "singular", "The preconditioner meets a zero diagonal", zero);
  return diagonal;
}
