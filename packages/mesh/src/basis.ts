// Lagrange and serendipity shape functions, found by inverting the Vandermonde matrix of a spanning set.
// The pyramid's are rational: Bergot, Cohen and Duruflé, J. Sci. Comput. 42 (2010).
import { type CellShape, digitLists, meanOf, referenceCell } from "./reference.ts";

const NODE_COUNTS = {
  line: [2, 3],
  triangle: [3, 6],
  quadrilateral: [4, 8, 9],
  tetrahedron: [4, 10],
  hexahedron: [8, 20, 27],
  wedge: [6, 15, 18],
  pyramid: [5, 13, 14],
  point: [1],
} as const;

/** A shape and its number of nodes, as in `tetrahedron10`. Nodes are in Gmsh's order. */
export type CellType = { [S in CellShape]: `${S}${(typeof NODE_COUNTS)[S][number]}` }[CellShape];

export const CELL_TYPES = Object.entries(NODE_COUNTS).flatMap(([shape, counts]) =>
  counts.map((count) => `${shape}${count}` as CellType),
);

export interface NodalBasis {
  readonly type: CellType;
  readonly shape: CellShape;
  readonly dimension: number;
  readonly order: 1 | 2;
  readonly serendipity: boolean;
  readonly nodeCount: number;
  /** Vertices, then the middles of edges, of quadrilateral faces and of a hexahedron. */
  readonly nodes: readonly (readonly number[])[];
  /** The vertices that each node is the mean of. */
  readonly nodeVertices: readonly (readonly number[])[];
  readonly sideNodes: readonly (readonly number[])[];
  readonly edgeNodes: readonly (readonly number[])[];
  /** `gradients[node * dimension + axis]`. */
  evaluate(point: ArrayLike<number>, values: Float64Array, gradients?: Float64Array): void;
}

export function cellTypeOf(shape: CellShape, order: 1 | 2, serendipity = false): CellType {
  if (shape === "point") return "point1";
  const counts = NODE_COUNTS[shape];
  return `${shape}${counts[order === 1 ? 0 : serendipity ? 1 : counts.length - 1]}` as CellType;
}

/** Whether cells of the second order lack nodes in their quadrilateral faces. The highest dimension that has any decides. */
export function isSerendipity(blocks: readonly { readonly type: CellType }[]): boolean {
  const bases = blocks.map(({ type }) => nodalBasis(type));
  const deciding = bases.filter(({ shape, order }) => order === 2 && !referenceCell(shape).simplex);
  const top = Math.max(...deciding.map(({ dimension }) => dimension));
  return deciding.some(({ dimension, serendipity }) => dimension === top && serendipity);
}

/** Exponents of x, y and z. A pyramid's terms are in x/(1 - z), y/(1 - z) and 1 - z. */
function spanningSet(shape: CellShape, order: number, nodeCount: number): number[][] {
  if (shape === "pyramid")
    return digitLists("000 001 101 011 111 002 102 012 112 202 022 212 122 222").slice(0, nodeCount);
  const { dimension, simplex } = referenceCell(shape);
  const size = order + 1;
  const terms = Array.from({ length: size ** dimension }, (_, at) => [
    at % size,
    Math.floor(at / size) % size,
    Math.floor(at / size ** 2),
  ]);
  const full = terms.filter(([a, b, c]) => (simplex ? a + b + c <= order : shape !== "wedge" || a + b <= order));
  if (full.length === nodeCount) return full;
  return full.filter(
    ([a, b, c]) => (shape === "wedge" ? [a + b, c] : [a, b, c]).filter((power) => power === 2).length < 2,
  );
}

/** Gauss–Jordan. The inverses needed here are multiples of 1/64, so rounding makes them exact. */
function exactInverse(matrix: number[][]): number[][] {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((entry) => entry / rows[best][k]);
    rows[best] = rows[k];
    for (let i = 0; i < size; i++) rows[i] = i === k ? pivot : rows[i].map((entry, j) => entry - rows[i][k] * pivot[j]);
  }
  return rows.map((row) => row.slice(size).map((entry) => Math.round(entry * 64) / 64));
}

const power = (base: number, exponent: number): number => (exponent <= 0 ? 1 : exponent === 1 ? base : base * base);

/** Writes a term's value and gradient. At a pyramid's apex, that is the limit along its axis. */
function term(exponents: number[], point: ArrayLike<number>, pyramid: boolean, parts: Float64Array): Float64Array {
  const a = exponents[0];
  const b = exponents[1];
  const c = exponents[2];
  let x = point[0];
  let y = point.length > 1 ? point[1] : 0;
  let z = point.length > 2 ? point[2] : 0;
  if (pyramid) {
    z = 1 - z;
    x = Math.abs(z) < 1e-12 ? 0 : x / z;
    y = Math.abs(z) < 1e-12 ? 0 : y / z;
  }
  const px = power(x, a);
  const py = power(y, b);
  const across = power(z, pyramid ? c - 1 : c);
  parts[0] = px * py * power(z, c);
  parts[1] = a * power(x, a - 1) * py * across;
  parts[2] = b * px * power(y, b - 1) * across;
  parts[3] = (pyramid ? a + b - c : c) * px * py * power(z, c - 1);
  return parts;
}

function build(type: CellType): NodalBasis {
  const shape = type.replace(/\d+$/, "") as CellShape;
  const nodeCount = Number(type.slice(shape.length));
  const { dimension, vertices, edges, sides } = referenceCell(shape);
  const order = nodeCount === vertices.length ? 1 : 2;
  const corners = [...vertices.keys()];
  const nodeVertices = [
    ...corners.map((corner) => [corner]),
    ...edges,
    ...sides.filter((side) => side.length === 4),
    corners,
  ].slice(0, nodeCount);
  const nodes = nodeVertices.map((own) => meanOf(own.map((corner) => vertices[corner])));
  const nodesWithin = (part: readonly number[]): number[] => [
    ...part,
    ...[...nodeVertices.keys()].filter(
      (node) => node >= vertices.length && nodeVertices[node].every((corner) => part.includes(corner)),
    ),
  ];
  const terms = spanningSet(shape, order, nodeCount);
  const parts = new Float64Array(4);
  const pyramid = shape === "pyramid";
  const coefficients = exactInverse(nodes.map((node) => terms.map((each) => term(each, node, pyramid, parts)[0])));
  return {
    type,
    shape,
    dimension,
    order,
    serendipity: order === 2 && type !== cellTypeOf(shape, 2),
    nodeCount,
    nodes,
    nodeVertices,
    sideNodes: sides.map(nodesWithin),
    edgeNodes: edges.map(nodesWithin),
    evaluate(point, values, gradients) {
      values.fill(0, 0, nodeCount);
      gradients?.fill(0, 0, nodeCount * dimension);
      for (let k = 0; k < nodeCount; k++) {
        term(terms[k], point, pyramid, parts);
        for (let node = 0; node < nodeCount; node++) {
          const coefficient = coefficients[k][node];
          if (coefficient === 0) continue;
          values[node] += coefficient * parts[0];
          for (let axis = 0; gradients && axis < dimension; axis++)
            gradients[node * dimension + axis] += coefficient * parts[axis + 1];
        }
      }
    },
  };
}

const bases = new Map<CellType, NodalBasis>();

export function nodalBasis(type: CellType): NodalBasis {
  let basis = bases.get(type);
  if (!basis) {
    basis = build(type);
    bases.set(type, basis);
  }
  return basis;
}
