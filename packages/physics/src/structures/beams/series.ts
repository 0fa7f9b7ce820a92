// Vectors that are polynomials along a cell, in the coordinate η that runs from -1 to 1. They are multiplied, integrated and
// differentiated exactly, before any form is compiled.

import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";

/** The coefficients of 1, η, η² and so on. */
export type Shape = readonly number[];

/** A sum of shapes, each times a vector that is constant in the cell. */
export type Series = readonly { readonly vector: Form; readonly shape: Shape }[];

/** Rounding leaves less than this of a coefficient that is zero. */
const NEGLIGIBLE = 1e-14;

export const ZERO_VECTOR = form`[0, 0, 0]`;
const ETA = form`2 * reference[0] - 1`;

export function seriesOf(vectors: readonly Form[], shapes: readonly Shape[]): Series {
  return vectors.map((vector, at) => ({ vector, shape: shapes[at] }));
}

export function productOf(a: Shape, b: Shape): Shape {
  const product = new Array<number>(a.length + b.length - 1).fill(0);
  for (const [i, left] of a.entries()) for (const [j, right] of b.entries()) product[i + j] += left * right;
  return product;
}

const numberAt = (shape: Shape, eta: number): number => shape.reduceRight((sum, each) => sum * eta + each, 0);

export function derivativeOf(series: Series): Series {
  return series
    .filter(({ shape }) => shape.length > 1)
    .map(({ vector, shape }) => ({ vector, shape: shape.slice(1).map((each, k) => each * (k + 1)) }));
}

/** The integral from a value of η. */
export function integralOf(series: Series, from: number): Series {
  return series.map(({ vector, shape }) => {
    const raised = [0, ...shape.map((each, k) => each / (k + 1))];
    return { vector, shape: raised.with(0, -numberAt(raised, from)) };
  });
}

/** The series times a shape. */
export function scaled(series: Series, factor: Shape): Series {
  return series.map(({ vector, shape }) => ({ vector, shape: productOf(shape, factor) }));
}

/** A product of two series, term by term. */
export function combined(a: Series, b: Series, multiply: (left: Form, right: Form) => Form): Series {
  return a.flatMap((left) =>
    b.map((right) => ({ vector: multiply(left.vector, right.vector), shape: productOf(left.shape, right.shape) })),
  );
}

export const cross = (a: Form, b: Form): Form => form`cross(${a}, ${b})`;

const times = (factor: number, value: Form): Form => (factor === 1 ? value : form`${factor} * ${value}`);

function sumOfVectors(terms: readonly Form[]): Form {
  return terms.length === 0 ? ZERO_VECTOR : sumOf(terms);
}

/** The value at a given η. */
export function vectorAt(series: Series, eta: number): Form {
  const terms = series.flatMap(({ vector, shape }) => {
    const factor = numberAt(shape, eta);
    return Math.abs(factor) < NEGLIGIBLE ? [] : [times(factor, vector)];
  });
  return sumOfVectors(terms);
}

/** The value at the point where a form is evaluated. */
export function vectorOf(series: Series): Form {
  const powers = [form`1`];
  const power = (k: number): Form => {
    powers[k] ??= form`${power(k - 1)} * ${ETA}`;
    return powers[k];
  };
  const terms = series.map(({ vector, shape }) => {
    const parts = shape.flatMap((each, k) => (Math.abs(each) < NEGLIGIBLE ? [] : [times(each, power(k))]));
    return form`${sumOf(parts)} * ${vector}`;
  });
  return sumOfVectors(terms);
}

/** The series that takes some values at two or three evenly spaced nodes. It holds differences, which keep their digits. */
export function throughNodes(values: readonly Form[]): Series {
  const [first] = values;
  const last = values[values.length - 1];
  const straight = seriesOf([first, form`${last} - ${first}`], [[1], [0.5, 0.5]]);
  if (values.length === 2) return straight;
  return [...straight, { vector: form`(${values[1]} - ${first}) + (${values[1]} - ${last})`, shape: [0.5, 0, -0.5] }];
}
