// The shape functions of each family on a reference cell. Beyond those that cells themselves have, each is a sum of
// products of affine functions, which stays exact to rounding at any order.
import { InputError } from "@ritzfem/base";
import type { CellShape, CellType } from "@ritzfem/mesh";
import { cellTypeOf, meanOf, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";

export const FAMILIES = ["lagrange", "discontinuous", "mini", "crouzeix-raviart", "raviart-thomas", "nedelec"] as const;

/** A kind of finite element. */
export type Family = (typeof FAMILIES)[number];

export interface Basis {
  /** Equal for equal bases. */
  readonly key: string;
  readonly dimension: number;
  /** Of its polynomials; on quadrilaterals and hexahedra, along each axis. */
  readonly degree: number;
  readonly nodeCount: number;
  /** Where each function's DOF lies. Any at vertices come first. */
  readonly nodes: readonly (readonly number[])[];
  /** The share that each vertex has in each node's position, in whole numbers. */
  readonly shares: readonly (readonly number[])[];
  readonly sideNodes: readonly (readonly number[])[];
  readonly edgeNodes: readonly (readonly number[])[];
  /** Vector functions keep their tangential or their normal parts when mapped to a cell. */
  readonly mapping?: "covariant" | "contravariant";
  /** How many numbers a function's value is. */
  readonly width: number;
  readonly constantGradients: boolean;
  /** `values[node * width + k]` and `gradients[(node * width + k) * dimension + axis]`. */
  evaluate(point: ArrayLike<number>, values: Float64Array, gradients?: Float64Array): void;
}

/** The slopes along each axis, then the constant. */
type Affine = readonly number[];
/** A product of affine functions, times a constant vector. */
type Term = readonly [direction: readonly number[], factors: readonly Affine[]];
type Shape = { readonly node: readonly number[]; readonly terms: readonly Term[] };

const WHOLE_SHARES = 12 ** 3;

/** The barycentric coordinates of each simplex that a shape is the product of. */
function barycentrics(shape: CellShape): Affine[][] {
  const { dimension, simplex } = referenceCell(shape);
  const axes = [0, 1, 2].slice(0, dimension);
  const groups = simplex ? [axes] : shape === "wedge" ? [[0, 1], [2]] : axes.map((axis) => [axis]);
  return groups.map((own) => [
    [...axes.map((axis) => -Number(own.includes(axis))), 1],
    ...own.map((along) => [...axes.map((axis) => Number(axis === along)), 0]),
  ]);
}

function affineAt(affine: Affine, point: ArrayLike<number>): number {
  let sum = 0;
  for (let axis = 0; axis < affine.length - 1; axis++) sum += affine[axis] * point[axis];
  return sum + affine[affine.length - 1];
}

const scaled = (affine: Affine, factor: number, shift = 0): Affine =>
  affine.map((value, at) => factor * value + (at === affine.length - 1 ? shift : 0));

function lagrange(shape: CellShape, order: number): Shape[] {
  const { dimension, vertices, centre } = referenceCell(shape);
  if (order === 0) return [{ node: centre, terms: [[[1], []]] }];
  const lambdas = barycentrics(shape).flat();
  const lattice = Array.from({ length: (order + 1) ** dimension }, (_, at) =>
    centre.map((_, axis) => (Math.floor(at / (order + 1) ** axis) % (order + 1)) / order),
  );
  const others = lattice.filter(
    (node) => lambdas.every((lambda) => affineAt(lambda, node) > -1e-9) && !node.every(Number.isInteger),
  );
  return [...vertices, ...others].map((node) => {
    const factors = lambdas.flatMap((lambda) =>
      Array.from({ length: Math.round(order * affineAt(lambda, node)) }, (_, m) =>
        scaled(lambda, order / (m + 1), -m / (m + 1)),
      ),
    );
    return { node, terms: [[[1], factors]] };
  });
}

function shapesOf(family: Family, shape: CellShape, order: number): Shape[] {
  const { dimension, vertices, centre, sides, edges, simplex, measure } = referenceCell(shape);
  const groups = barycentrics(shape);
  const [lambdas] = groups;
  const middleOf = (corners: readonly number[]): number[] => meanOf(corners.map((corner) => vertices[corner]));
  const opposite = (side: readonly number[]): number => vertices.findIndex((_, vertex) => !side.includes(vertex));
  const unit = (axis: number, length = 1): number[] => centre.map((_, k) => (k === axis ? length : 0));
  const peak = (dimension + 1) ** (dimension + 1);
  switch (family) {
    case "mini":
      return [
        ...vertices.map(
          (node, at): Shape => ({
            node,
            terms: [
              [[1], [lambdas[at]]],
              [[-peak / (dimension + 1)], lambdas],
            ],
          }),
        ),
        { node: centre, terms: [[[peak], lambdas]] },
      ];
    case "crouzeix-raviart":
      return sides.map((side) => ({
        node: middleOf(side),
        terms: [[[1], [scaled(lambdas[opposite(side)], -dimension, 1)]]],
      }));
    case "raviart-thomas":
      return sides.map((side) => {
        const node = middleOf(side);
        const axes = [...centre.keys()].filter((axis) => simplex || node[axis] !== 0.5);
        const from = simplex ? vertices[opposite(side)] : node.map((value) => 1 - value);
        return {
          node,
          terms: axes.map((axis) => [
            unit(axis, simplex ? 1 / (dimension * measure) : 1),
            [[...unit(axis), -from[axis]]],
          ]),
        };
      });
    case "nedelec":
      return edges.map(([a, b]) => {
        const node = middleOf([a, b]);
        if (simplex)
          return {
            node,
            terms: [
              [lambdas[b].slice(0, -1), [lambdas[a]]],
              [scaled(lambdas[a], -1).slice(0, -1), [lambdas[b]]],
            ],
          };
        return {
          node,
          terms: [
            [
              vertices[b].map((value, axis) => value - vertices[a][axis]),
              groups.flatMap((pair, axis) => (node[axis] === 0.5 ? [] : [pair[node[axis]]])),
            ],
          ],
        };
      });
    default:
      return lagrange(shape, order);
  }
}

function evaluator(shapes: readonly Shape[], width: number, dimension: number): Basis["evaluate"] {
  const slopes = new Float64Array(dimension);
  return (point, values, gradients) => {
    values.fill(0, 0, shapes.length * width);
    gradients?.fill(0, 0, shapes.length * width * dimension);
    for (const [node, { terms }] of shapes.entries()) {
      for (const [direction, factors] of terms) {
        let product = 1;
        slopes.fill(0);
        for (const factor of factors) {
          const value = affineAt(factor, point);
          for (let axis = 0; axis < dimension; axis++) slopes[axis] = slopes[axis] * value + product * factor[axis];
          product *= value;
        }
        for (let k = 0, at = node * width; k < width; k++, at++) {
          values[at] += direction[k] * product;
          for (let axis = 0; gradients && axis < dimension; axis++)
            gradients[at * dimension + axis] += direction[k] * slopes[axis];
        }
      }
    }
  };
}

const bases = new Map<string, Basis>();

function completed(
  shape: CellShape,
  core: Pick<Basis, "key" | "degree" | "nodes" | "mapping" | "width" | "evaluate">,
): Basis {
  const { dimension, sides, edges, simplex } = referenceCell(shape);
  const linear = nodalBasis(cellTypeOf(shape, 1));
  const shares = core.nodes.map((node) => {
    const weights = new Float64Array(linear.nodeCount);
    linear.evaluate(node, weights);
    return Array.from(weights, (weight) => Math.round(WHOLE_SHARES * weight));
  });
  const within = (part: readonly number[]): number[] =>
    [...shares.keys()].filter((node) => shares[node].every((share, vertex) => share === 0 || part.includes(vertex)));
  const basis = {
    ...core,
    dimension,
    shares,
    nodeCount: shares.length,
    sideNodes: sides.map(within),
    edgeNodes: edges.map(within),
    constantGradients: core.degree === 0 || (simplex && core.degree === 1),
  };
  bases.set(core.key, basis);
  return basis;
}

/** The Lagrange basis that a type of cell has. */
export function basisOfCell(type: CellType): Basis {
  const { shape, order, nodes, evaluate } = nodalBasis(type);
  const degree = shape === "point" ? 0 : order;
  return bases.get(type) ?? completed(shape, { key: type, degree, nodes, width: 1, evaluate });
}

export function basisOf(family: Family, shape: CellShape, order: number, serendipity: boolean): Basis {
  const { dimension, simplex } = referenceCell(shape);
  const isLagrange = family === "lagrange" || family === "discontinuous";
  if (shape === "point" || (isLagrange && (order === 1 || order === 2)))
    return basisOfCell(cellTypeOf(shape, order === 2 ? 2 : 1, serendipity));
  const mapping = family === "nedelec" ? "covariant" : family === "raviart-thomas" ? "contravariant" : undefined;
  const exists = isLagrange
    ? shape !== "pyramid" || order === 0
    : mapping
      ? dimension > 1 && shape !== "wedge" && shape !== "pyramid"
      : simplex;
  if (!exists) throw new InputError(`There is no ${family} element of order ${order} on a ${shape}.`);
  const key = `${isLagrange ? order : family} ${shape}`;
  const known = bases.get(key);
  if (known) return known;
  const shapes = shapesOf(family, shape, order);
  const width = mapping ? dimension : 1;
  return completed(shape, {
    key,
    degree: family === "mini" ? dimension + 1 : order,
    nodes: shapes.map(({ node }) => node),
    mapping,
    width,
    evaluate: evaluator(shapes, width, dimension),
  });
}
