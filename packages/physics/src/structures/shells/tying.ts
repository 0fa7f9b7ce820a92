// How the strains of a shell are tied. A strain's component along an edge is tied on that edge, so that two cells which meet
// there share the constraint. There are then no more constraints than a thin shell can meet, and it does not lock. The spaces
// are Nédélec's for the transverse shear, as in the MITC elements, and Regge's for the membrane strain (Neunteufel and
// Schöberl, Comput. Methods Appl. Mech. Engrg. 373, 2021). The reference coordinates are r and s, from 0 to 1.
import { type Functional, interpolationOf, type Polynomial, type Sampling, samplingOf } from "@ritzfem/forms/internal";
import { quadrature } from "@ritzfem/mesh";
import { cellTypeOf, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";

export type ShellShape = "triangle" | "quadrilateral";
export type ShellOrder = 1 | 2;

/** The exponents of r and s. */
type Monomial = readonly [number, number];

/** Of the rule that the stiffness is integrated by. */
export function degreeOf(shape: ShellShape, order: ShellOrder): number {
  return shape === "triangle" ? 2 * order : 2 * order + 1;
}

function upTo(inR: number, inS: number, total = inR + inS): Monomial[] {
  const all = Array.from(
    { length: (inR + 1) * (inS + 1) },
    (_, at): Monomial => [at % (inR + 1), Math.floor(at / (inR + 1))],
  );
  return all.filter(([r, s]) => r + s <= total);
}

/** Each monomial of each list, in that list's component. */
function functionsOf(lists: readonly (readonly Monomial[])[]): Polynomial[][] {
  return lists.flatMap((list, own) =>
    list.map((monomial) => lists.map((_, component) => (component === own ? [[1, ...monomial]] : []))),
  );
}

/** The values at Gauss's points on each edge. `weightsOf` takes the edge's direction. */
function onEdges(shape: ShellShape, order: ShellOrder, weightsOf: (direction: number[]) => number[]): Functional[] {
  const { vertices, edges } = referenceCell(shape);
  return edges.flatMap(([from, to]) => {
    const direction = vertices[to].map((end, axis) => end - vertices[from][axis]);
    return Array.from(quadrature("line", 2 * order - 1).points, (along) => [
      { at: vertices[from].map((start, axis) => start + along * direction[axis]), weights: weightsOf(direction) },
    ]);
  });
}

/** The moments over the cell of each component, against the monomials of its list. */
function inside(shape: ShellShape, lists: readonly (readonly Monomial[])[]): Functional[] {
  const { points, weights } = quadrature(shape, degreeOf(shape, 2));
  return lists.flatMap((list, own) =>
    list.map(([inR, inS]) =>
      Array.from(weights, (weight, k) => {
        const at = [points[2 * k], points[2 * k + 1]];
        return {
          at,
          weights: lists.map((_, component) => (component === own ? weight * at[0] ** inR * at[1] ** inS : 0)),
        };
      }),
    ),
  );
}

/** Of the transverse shear strains along r and s. */
export function shearTying(shape: ShellShape, order: ShellOrder): Sampling {
  const low = order - 1;
  const whirls = (
    order === 1
      ? [[0, 0]]
      : [
          [1, 0],
          [0, 1],
        ]
  ).map(([r, s]) => [[[1, r, s + 1]], [[-1, r + 1, s]]]);
  const functions =
    shape === "triangle"
      ? [...functionsOf([upTo(low, low, low), upTo(low, low, low)]), ...whirls]
      : functionsOf([upTo(low, order), upTo(order, low)]);
  const moments = shape === "triangle" ? [upTo(0, 0), upTo(0, 0)] : [upTo(1, 0), upTo(0, 1)];
  const functionals = [
    ...onEdges(shape, order, (direction) => direction),
    ...(order === 2 ? inside(shape, moments) : []),
  ];
  return interpolationOf(`shear ${order}`, shape, functions, functionals);
}

const alongEdge = ([r, s]: number[]): number[] => [r * r, s * s, 2 * r * s];

/** Of the components rr, ss and rs of the membrane strain, at order 2. */
export function membraneTying(shape: ShellShape): Sampling {
  const linear = upTo(1, 1, 1);
  const functions = functionsOf(shape === "triangle" ? [linear, linear, linear] : [upTo(1, 2), upTo(2, 1), upTo(1, 1)]);
  const moments = shape === "triangle" ? [upTo(0, 0), upTo(0, 0), upTo(0, 0)] : [upTo(1, 0), upTo(0, 1), upTo(1, 1)];
  return interpolationOf("membrane", shape, functions, [...onEdges(shape, 2, alongEdge), ...inside(shape, moments)]);
}

/**
 * Five constants from the same components in a quadrilateral of order 1: the means of rr and of ss over their two edges, rs
 * at the centre, and the slopes of rr along s and of ss along r.
 */
export function edgeStrains(): Sampling {
  const across = (input: number, low: number, high: number): Functional =>
    [low, high].map((weight, end) => ({
      at: input === 0 ? [0.5, end] : [end, 0.5],
      weights: [0, 1, 2].map((each) => (each === input ? weight : 0)),
    }));
  const functionals = [
    across(0, 0.5, 0.5),
    across(1, 0.5, 0.5),
    [{ at: [0.5, 0.5], weights: [0, 0, 1] }],
    across(0, -1, 1),
    across(1, -1, 1),
  ];
  return samplingOf("edge strains", "quadrilateral", functionsOf(functionals.map(() => upTo(0, 0))), functionals);
}

/** The interpolation of the values at the nodes. */
export function atNodes(shape: ShellShape, order: ShellOrder): Sampling {
  const functions = functionsOf([upTo(order, order, shape === "triangle" ? order : undefined)]);
  const functionals = nodalBasis(cellTypeOf(shape, order)).nodes.map((at) => [{ at, weights: [1] }]);
  return interpolationOf(`nodes ${order}`, shape, functions, functionals);
}
