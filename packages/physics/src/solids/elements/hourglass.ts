// The control of hourglassing in a brick with reduced integration. It has no factor to tune.
//
// The strain along the cell's axes is expanded in Legendre's polynomials. Gauss's reduced rule misses every term whose degree
// along some axis is the element's order. Of such a term, the components across those axes are real strain, as of bending or
// twisting, and get the energy that the material has when the other stresses vanish. The remaining components are those
// that lock, and get none. So a first-order cell that is a parallelepiped is exact in pure bending, at any Poisson's ratio.
import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { type Functional, builtInForm as form, type Sampling, sampled, samplingOf } from "@ritzfem/forms/internal";
import { quadrature } from "@ritzfem/mesh";
import { UNIT } from "../laws/law.ts";
import { entriesOf, rangeOf, solverOf, strainVector, stressTensor, stressVector, VOIGT_PAIRS } from "../tensors.ts";
import { dimensionOf, meanOf, tangentsOf, throughGaussPoints, tuplesOf } from "./cell.ts";
import { type Conjugates, freeStrainOf, type Patch, strainOf } from "./element.ts";

/** A term of the expansion: its degree along each axis, and those of Voigt's components that have energy. */
interface Term {
  readonly degrees: readonly number[];
  readonly components: readonly number[];
}

export interface Control {
  readonly conjugates: Conjugates;
  /** For each term: its polynomial, and the 3×3 stress that this multiplies. At large strain that is Piola's second. */
  readonly stresses: readonly { readonly polynomial: Form; readonly stress: Form }[];
}

/** Legendre's polynomial on [0, 1] is the sum of these coefficients times the powers. Its mean square is 1. */
function legendre(degree: number): number[] {
  const coefficients = [(-1) ** degree * Math.sqrt(2 * degree + 1)];
  for (let k = 1; k <= degree; k++)
    coefficients.push((-coefficients[k - 1] * (degree + k) * (degree - k + 1)) / k ** 2);
  return coefficients;
}

/** What the value at each of some even steps adds to the coefficient of Legendre's polynomial in their interpolant. */
function nodeWeights(order: number, degree: number): number[] {
  const { points, weights } = quadrature("line", 2 * order);
  const nodes = rangeOf(order + 1);
  const polynomial = (at: number): number => legendre(degree).reduceRight((sum, each) => sum * at + each, 0);
  const shape = (node: number, at: number): number =>
    nodes.reduce((product, other) => (other === node ? product : (product * (order * at - other)) / (node - other)), 1);
  return nodes.map((node) => points.reduce((sum, at, k) => sum + weights[k] * polynomial(at) * shape(node, at), 0));
}

function termsOf(patch: Patch): Term[] {
  const { order, kind } = patch;
  // Across the plane, a plate is free of stress, and other models of shear.
  const possible = { solid: rangeOf(6), "plane-stress": [0, 1, 3] }[kind as string] ?? [0, 1, 2, 3];
  return tuplesOf(dimensionOf(patch), order + 1)
    .filter((degrees) => degrees.includes(order))
    .map((degrees) => ({
      degrees,
      components: possible.filter((component) => VOIGT_PAIRS[component].every((axis) => degrees[axis] !== order)),
    }))
    .filter(({ components }) => components.length > 0);
}

/** From a strain at the nodes, the coefficient of each component of each term. A curved cell has no false strain there. */
function coefficientSampling(patch: Patch, terms: readonly Term[]): Sampling {
  const { shape, order, kind } = patch;
  const byDegree = rangeOf(order + 1).map((degree) => nodeWeights(order, degree));
  const nodes = tuplesOf(dimensionOf(patch), order + 1);
  const functionalOf = ({ degrees }: Term, component: number): Functional =>
    nodes.map((node) => {
      const weight = node.reduce((product, step, axis) => product * byDegree[degrees[axis]][step], 1);
      return { at: node.map((step) => step / order), weights: rangeOf(6).map((at) => (at === component ? weight : 0)) };
    });
  const functionals = terms.flatMap((term) => term.components.map((component) => functionalOf(term, component)));
  const units = functionals.map((_, own) => functionals.map((_, at) => (at === own ? [[1]] : [])));
  return samplingOf(`hourglass ${kind} ${order}`, shape, units, functionals);
}

/** The elastic strain less its mean, along the cell's tangents. It needs no inverse, so a cell may have collapsed edges. */
function unevenStrainOf(patch: Patch): Form {
  const { kind, gradient, large, order } = patch;
  const tangents = tangentsOf(patch);
  const slopes =
    kind === "solid"
      ? form`[slope(u, 0), slope(u, 1), slope(u, 2)]`
      : form`[slope([u[0], u[1], 0], 0), slope([u[0], u[1], 0], 1), [0, 0, ${gradient}[2, 2]]]`;
  const linear = form`${tangents} * transpose(${slopes})`;
  const whole = large ? form`${linear} + ${slopes} * transpose(${slopes}) / 2` : linear;
  // The warming is read inside the cell, since it may jump at the sides.
  const free = freeStrainOf(patch);
  const unevenFree = form`${throughGaussPoints(patch, order + 1, free)} - ${meanOf(patch, free)}`;
  const unstressed = form`${strainOf(patch, meanGradientOf(patch))} + ${unevenFree}`;
  return form`${whole} - ${tangents} * ${unstressed} * transpose(${tangents})`;
}

/** At small strain, only its symmetric part. */
export function meanGradientOf(patch: Patch): Form {
  const { gradient, large } = patch;
  return large ? meanOf(patch, gradient) : stressTensor(meanOf(patch, stressVector(form`sym(${gradient})`)));
}

/** Green's strain grows with the stretch. A first-order cell bends by its control alone, so there that is divided out. */
function scalesOf(patch: Patch, gradient: Form): Form[] {
  if (!patch.large || patch.order > 1) return VOIGT_PAIRS.map(() => form`1`);
  const stretches = entriesOf(tangentsOf(patch), 3).map(
    (tangent) => form`norm((${UNIT} + ${gradient}) * ${tangent}) / norm(${tangent})`,
  );
  return VOIGT_PAIRS.map(([i, j]) => form`1 / sqrt(${stretches[i]} * ${stretches[j]})`);
}

/** `gradient` is the one that the element assumes. */
export function controlOf(patch: Patch, gradient: Form): Control {
  const terms = termsOf(patch);
  const tangents = tangentsOf(patch);
  const coefficients = sampled(coefficientSampling(patch, terms), strainVector(unevenStrainOf(patch)));
  const dyads = VOIGT_PAIRS.map(([i, j]) => stressVector(form`sym(outer(${tangents}[${i}], ${tangents}[${j}]))`));
  const scales = scalesOf(patch, gradient);
  // A stress of 1 in a shear component is twice its dyad, and works on the angle.
  const units = dyads.map((dyad, component) => (component < 3 ? dyad : form`2 * ${dyad}`));
  const flexibility = units.map((a) => units.map((b) => form`dot(${a}, ${patch.moduli.compliance} * ${b})`));
  const strains: Form[] = [];
  const forces: Form[] = [];
  const stresses = terms.map(({ degrees, components }) => {
    const own = components.map((component, at) => form`${scales[component]} * ${coefficients}[${strains.length + at}]`);
    const solved = solverOf(components.length, (row, column) => flexibility[components[row]][components[column]])(own);
    strains.push(...own);
    forces.push(...solved);
    const parts = components.map((component, at) => form`${scales[component]} * ${solved[at]} * ${units[component]}`);
    return { polynomial: polynomialOf(degrees), stress: stressTensor(sumOf(parts)) };
  });
  const stress = form`${forces}`;
  return { conjugates: { stress, rate: form`dt(${stress})`, strain: form`${strains}` }, stresses };
}

function polynomialOf(degrees: readonly number[]): Form {
  const factors = degrees.map((degree, axis) =>
    legendre(degree).reduceRight((sum, each) => form`${sum} * reference[${axis}] + ${each}`, form`0`),
  );
  return factors.reduce((a, b) => form`${a} * ${b}`);
}
