// Vectors that are polynomials along a cell, in the coordinate η that runs from -1 to 1. They are multiplied, integrated and
// differentiated exactly, before any form is compiled.

import { Form, type Functional, builtInForm as form, sampled, samplingOf } from "@ritzfem/forms/internal";
import { quadrature } from "@ritzfem/mesh";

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

/** Numbers that are part of a form's structure, so that its zeros and ones cost nothing. */
function literal(numbers: readonly number[] | readonly Shape[]): Form {
  const text = JSON.stringify(numbers, (_, each) =>
    typeof each === "number" && Math.abs(each) < NEGLIGIBLE ? 0 : each,
  );
  return new Form({ text, holes: [], builtIn: true }, []);
}

function weighted(series: Series, weights: () => Form): Form {
  return series.length === 0 ? ZERO_VECTOR : form`dot(${weights()}, ${series.map(({ vector }) => vector)})`;
}

/** The value at a given η. */
export function vectorAt(series: Series, eta: number): Form {
  return weighted(series, () => literal(series.map(({ shape }) => numberAt(shape, eta))));
}

/** The value at the point where a form is evaluated. */
export function vectorOf(series: Series): Form {
  const powers = [form`1`];
  while (series.some(({ shape }) => shape.length > powers.length))
    powers.push(form`${powers[powers.length - 1]} * ${ETA}`);
  return weighted(
    series,
    () => form`dot(${literal(series.map(({ shape }) => powers.map((_, k) => shape[k] ?? 0)))}, ${powers})`,
  );
}

/** Legendre's polynomial of a degree on the reference cell, in powers of its coordinate. */
function legendre(degree: number): number[] {
  const coefficients = [(-1) ** degree];
  for (let k = 0; k < degree; k++)
    coefficients.push((-coefficients[k] * (degree - k) * (degree + k + 1)) / (k + 1) ** 2);
  return coefficients;
}

/** The coefficients of Legendre's polynomials up to a degree, as Gauss's rule of the degree `rule` gives them. */
function legendreFit(rule: number, degree: number): { polynomials: number[][]; functionals: Functional[] } {
  const { points, weights } = quadrature("line", rule);
  const polynomials = Array.from({ length: degree + 1 }, (_, k) => legendre(k));
  const functionals = polynomials.map((polynomial, k) =>
    Array.from(points, (point, at) => ({
      at: [point],
      weights: [(2 * k + 1) * weights[at] * numberAt(polynomial, point)],
    })),
  );
  return { polynomials, functionals };
}

const functionOf = (polynomial: Shape): number[][][] => [polynomial.map((coefficient, power) => [coefficient, power])];

/**
 * The polynomial of a `degree` that is nearest to an expression, as Gauss's rule of the degree `rule` has it. By default it
 * passes through the values at the points of that. It can be differentiated whatever the expression holds, and a kernel takes
 * each of its components as one function of the unknowns, and so stays small.
 */
export function fitted(value: Form, rule: number, degree = rule >> 1): Form {
  const { polynomials, functionals } = legendreFit(rule, degree);
  return sampled(samplingOf(`fit ${degree} by ${rule}`, "line", polynomials.map(functionOf), functionals), value);
}

/** The integral of that polynomial from one value of η to another, or to the point where a form is evaluated. */
export function integrated(value: Form, rule: number, from: number, to?: number): Form {
  const { polynomials, functionals } = legendreFit(rule, rule >> 1);
  const integrals = polynomials.map((polynomial) => {
    const raised = [0, ...polynomial.map((each, k) => (2 * each) / (k + 1))];
    return raised.with(0, -numberAt(raised, (from + 1) / 2));
  });
  const name = `integral from ${from} to ${to} by ${rule}`;
  if (to === undefined) return sampled(samplingOf(name, "line", integrals.map(functionOf), functionals), value);
  const whole = functionals.flatMap((functional, k) =>
    functional.map(({ at, weights }) => ({ at, weights: [weights[0] * numberAt(integrals[k], (to + 1) / 2)] })),
  );
  return sampled(samplingOf(name, "line", [functionOf([1])], [whole]), value);
}

/** The series that takes some values at two or three evenly spaced nodes. It holds differences, which keep their digits. */
export function throughNodes(values: readonly Form[]): Series {
  const [first] = values;
  const last = values[values.length - 1];
  const straight = seriesOf([first, form`${last} - ${first}`], [[1], [0.5, 0.5]]);
  if (values.length === 2) return straight;
  return [...straight, { vector: form`(${values[1]} - ${first}) + (${values[1]} - ${last})`, shape: [0.5, 0, -0.5] }];
}
