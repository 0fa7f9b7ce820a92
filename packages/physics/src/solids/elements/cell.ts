// The geometry of a cell, and means and interpolations over it.
import type { Form } from "@ritzfem/forms";
import {
  type Functional,
  builtInForm as form,
  interpolationOf,
  referenceMean,
  type Sampling,
  sampled,
  samplingOf,
  valueAt,
} from "@ritzfem/forms/internal";
import { quadrature } from "@ritzfem/mesh";
import { referenceCell } from "@ritzfem/mesh/internal";
import { rangeOf, stressTensor, stressVector } from "../tensors.ts";
import type { Patch } from "./element.ts";

export function dimensionOf({ shape }: Patch): number {
  return referenceCell(shape).dimension;
}

/** The rows are the derivatives of the position along the reference axes. The third of a 2D cell is the unit normal. */
export function tangentsOf({ kind }: Patch): Form {
  return kind === "solid"
    ? form`[slope([x, y, z], 0), slope([x, y, z], 1), slope([x, y, z], 2)]`
    : form`[slope([x, y, 0], 0), slope([x, y, 0], 1), [0, 0, 1]]`;
}

/** The volume per volume of the reference cell. */
export function jacobianOf(patch: Patch): Form {
  return form`det(${tangentsOf(patch)}) * ${patch.depth}`;
}

/** The degree of quadrature with which an element passes the patch test, also if its cell is curved. */
export function fullDegreeOf({ shape, order, kind }: Patch): number {
  return referenceCell(shape).simplex && kind !== "axisymmetric" ? 2 * order - 1 : 2 * order;
}

/** The mean over the reference cell. */
export function plainMean(patch: Patch, value: Form): Form {
  return sampled(referenceMean(patch.shape, fullDegreeOf(patch)), value);
}

/** The mean over the volume of the cell. */
export function meanOf(patch: Patch, value: Form): Form {
  const jacobian = jacobianOf(patch);
  return form`${plainMean(patch, form`${jacobian} * ${value}`)} / ${plainMean(patch, jacobian)}`;
}

export function atCentre({ shape }: Patch, value: Form): Form {
  return sampled(valueAt(shape, referenceCell(shape).centre), value);
}

/** Every list of `length` whole numbers below `count`. */
export function tuplesOf(length: number, count: number): number[][] {
  if (length === 0) return [[]];
  return tuplesOf(length - 1, count).flatMap((start) => rangeOf(count).map((last) => [...start, last]));
}

/** The polynomial through the values at the Gauss points of a brick, which has `count` along each axis. */
export function gaussInterpolation(patch: Patch, count: number): Sampling {
  const name = `through ${count} Gauss points`;
  const { points } = quadrature("line", 2 * count - 1);
  const { weights } = interpolationOf(
    name,
    "line",
    rangeOf(count).map((exponent) => [[[1, exponent]]]),
    Array.from(points, (at) => [{ at: [at], weights: [1] }]),
  );
  const tuples = tuplesOf(dimensionOf(patch), count);
  const functionalOf = (exponents: readonly number[]): Functional =>
    tuples.map((steps) => ({
      at: steps.map((step) => points[step]),
      weights: [steps.reduce((product, step, axis) => product * weights[exponents[axis]][0][step], 1)],
    }));
  const monomials = tuples.map((exponents) => [[[1, ...exponents]]]);
  return samplingOf(name, patch.shape, monomials, tuples.map(functionalOf));
}

/** That of a symmetric tensor. */
export function throughGaussPoints(patch: Patch, count: number, tensor: Form): Form {
  return stressTensor(sampled(gaussInterpolation(patch, count), stressVector(tensor)));
}
