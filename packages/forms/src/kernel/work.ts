// What a kernel is asked to compute.
import type { Leaf, Scalar } from "../graph.ts";
import type { Sampling } from "../sampled-node.ts";

export interface VectorTerm {
  readonly test: Leaf;
  readonly coefficient: Scalar;
}

export interface MatrixTerm extends VectorTerm {
  readonly trial: Leaf;
}

/** A test or trial function that is sampled from others. */
export interface SampledFunction {
  readonly sampling: Sampling;
  /** How deeply others are nested in it. */
  readonly depth: number;
  /** For each component that is sampled: the functions that it is the sum of, and the derivatives of that by the unknowns. */
  readonly inputs: readonly { readonly vector: readonly VectorTerm[]; readonly matrix: readonly MatrixTerm[] }[];
}

/** What to compute on each cell. `values` are integrated, or else given at each point. */
export interface Work {
  readonly matrix?: readonly MatrixTerm[];
  readonly lowerOnly?: boolean;
  readonly vector?: readonly VectorTerm[];
  readonly values?: readonly Scalar[];
  readonly pointwise?: boolean;
  /** Once the work is made for one shape of cell, a leaf's `through` is a place in this list. */
  readonly sampled?: readonly SampledFunction[];
}

/** All the terms of some work, with those of its sampled functions. */
export function termsOf({ matrix = [], vector = [], sampled = [] }: Work): (VectorTerm | MatrixTerm)[] {
  const inner = sampled.flatMap(({ inputs }) => inputs.flatMap((input) => [...input.matrix, ...input.vector]));
  return [...matrix, ...vector, ...inner];
}

export function coefficientsOf(work: Work): Scalar[] {
  return termsOf(work)
    .map((term) => term.coefficient)
    .concat(work.values ?? []);
}
