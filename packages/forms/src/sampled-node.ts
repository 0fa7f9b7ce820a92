// What a node of the graph holds that is sampled at other points of the cell. Its arguments are what is sampled.
import type { CellShape } from "@ritzfem/mesh";

/** Its terms: a coefficient, and the exponents of the reference coordinates. */
export type Polynomial = readonly (readonly number[])[];

/** A linear map from the values at some points of a reference cell to polynomials on it. */
export interface Sampling {
  /** Equal for equal samplings. */
  readonly key: string;
  readonly shape: CellShape;
  readonly points: readonly (readonly number[])[];
  /** By function, then by component of the result. */
  readonly functions: readonly (readonly Polynomial[])[];
  /** What each sample adds to the coefficient of a function: by function, then by component sampled, then by point. */
  readonly weights: readonly (readonly (readonly number[])[])[];
}

export interface Sampled {
  readonly sampling: Sampling;
  readonly component: number;
  /** The reference axis of a derivative, or -1. */
  readonly along: number;
}

/** How many values a sampling is applied to side by side, as to the components of a tensor. */
export function copiesIn({ weights }: Sampling, args: readonly unknown[]): number {
  return args.length / weights[0].length;
}
