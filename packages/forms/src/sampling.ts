// An expression can be sampled at fixed points of each cell, and replaced by a polynomial that is fitted to the samples.
// That gives assumed strains, projections such as B-bar, and values at the centre or at the nodes.
import { type CellShape, type Degree, quadrature } from "@ritzfem/mesh";
import { SHAPES } from "@ritzfem/mesh/internal";
import { factorize } from "./factor.ts";
import { type Form, builtInForm as form } from "./form.ts";
import { Graph } from "./graph.ts";
import type { Polynomial, Sampling } from "./sampled-node.ts";

/** A sum over points of the reference cell, each with a weight for every component of what is sampled. */
export type Functional = readonly { readonly at: readonly number[]; readonly weights: readonly number[] }[];

function valueOfPolynomial(polynomial: Polynomial, point: readonly number[]): number {
  return polynomial.reduce(
    (sum, [coefficient, ...exponents]) =>
      sum + exponents.reduce((product, exponent, axis) => product * point[axis] ** exponent, coefficient),
    0,
  );
}

/**
 * The sum of some functions, each times what its functional makes of the samples. A function has a polynomial for each
 * component of the result. Samplings with the same `name` and shape must be equal, since kernels are kept by those.
 */
export function samplingOf(
  name: string,
  shape: CellShape,
  functions: Sampling["functions"],
  functionals: readonly Functional[],
): Sampling {
  const places = new Map<string, number>();
  const points: (readonly number[])[] = [];
  for (const { at } of functionals.flat()) if (!places.has(at.join())) places.set(at.join(), points.push(at) - 1);
  const weights = functionals.map((functional) => {
    const own = functional[0].weights.map(() => points.map(() => 0));
    for (const { at, weights: given } of functional) {
      const point = places.get(at.join()) as number;
      for (const [input, weight] of given.entries()) own[input][point] += weight;
    }
    return own;
  });
  return { key: `${name} ${shape}`, shape, points, functions, weights };
}

const interpolations = new Map<string, Sampling>();

/** The same, but the result is that combination of the functions which has the functionals of the samples. */
export function interpolationOf(
  name: string,
  shape: CellShape,
  functions: Sampling["functions"],
  functionals: readonly Functional[],
): Sampling {
  const sampling = samplingOf(name, shape, functions, functionals);
  if (interpolations.has(sampling.key)) return interpolations.get(sampling.key) as Sampling;
  const graph = new Graph();
  const applied = (functional: Functional, polynomials: readonly Polynomial[]): number =>
    functional
      .flatMap(({ at, weights }) => weights.map((weight, input) => weight * valueOfPolynomial(polynomials[input], at)))
      .reduce((a, b) => a + b);
  const factor = factorize(
    graph,
    functions.map((polynomials) => functionals.map((each) => graph.constant(applied(each, polynomials)))),
  );
  const solved = sampling.weights[0].map((_, input) =>
    sampling.points.map((_, point) => factor.solve(sampling.weights.map((own) => graph.constant(own[input][point])))),
  );
  const weights = functions.map((_, k) => solved.map((byPoint) => byPoint.map((own) => own[k].value as number)));
  const interpolation = { ...sampling, weights };
  interpolations.set(sampling.key, interpolation);
  return interpolation;
}

/** The value at one point of the reference cell. */
export function valueAt(shape: CellShape, point: readonly number[]): Sampling {
  return samplingOf(`at ${point}`, shape, [[[[1]]]], [[{ at: point, weights: [1] }]]);
}

/** The mean over the reference cell. For that over the cell itself, divide the mean of a value times the Jacobian by the Jacobian's. */
export function referenceMean(shape: CellShape, degree: Degree): Sampling {
  const { points, weights } = quadrature(shape, degree);
  const dimension = points.length / weights.length;
  const measure = weights.reduce((a, b) => a + b);
  const functional = Array.from(weights, (weight, at) => ({
    at: Array.from(points.subarray(at * dimension, (at + 1) * dimension)),
    weights: [weight / measure],
  }));
  return samplingOf(`mean ${degree}`, shape, [[[[1]]]], [functional]);
}

/**
 * What a sampling makes of an expression. One that takes a number and gives a number treats each component of a tensor
 * alike. The result is zero in cells of another shape. It cannot hold a history variable, and its test functions must come
 * from `variationBy`.
 */
export function sampled(sampling: Sampling, value: Form): Form {
  return Object.assign(form`${value}`, { sampling });
}

/** The form that is given for each cell's shape, or else zero. A kernel has only its own in it. */
export function byShape(forms: Partial<Record<CellShape, Form>>): Form {
  const given = Object.entries(forms).filter(([, value]) => value !== undefined);
  return given.reduce(
    (others, [shape, value]) => form`if(hasShape(${SHAPES.indexOf(shape as CellShape)}), ${value}, ${others})`,
    form`0 * ${given[0][1]}`,
  );
}
