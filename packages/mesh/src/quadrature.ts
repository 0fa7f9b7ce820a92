// Quadrature of any degree, with positive weights and points inside the cell: products of Gauss–Jacobi rules, collapsed
// onto simplices and pyramids, and shorter symmetric rules for simplices at low degree.
import { InputError, requireChoice } from "@ritzfem/base";
import { type CellShape, frameOf, pointInFrame, referenceCell } from "./reference.ts";

const DEGREE_LIMIT = 60;
export const SHAPES = [
  "point",
  "line",
  "triangle",
  "quadrilateral",
  "tetrahedron",
  "hexahedron",
  "wedge",
  "pyramid",
] as const;

/** Points in the reference cell, one after another, and their weights. */
export interface Quadrature {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

type Point = readonly [point: number[], weight: number];

/** The Gauss rule on (0, 1) for the weight (1 - x)^alpha, by Newton's method on the Jacobi polynomial. */
function gauss(degree: number, alpha = 0): Point[] {
  const n = (degree >> 1) + 1;
  const roots: number[] = [];
  return Array.from({ length: n }, (_, k): Point => {
    const guess = -Math.cos(((2 * k + 1) * Math.PI) / (2 * n));
    let x = k === 0 ? guess : (guess + roots[k - 1]) / 2;
    let slope = 0;
    for (let step = 0; step < 30; step++) {
      let before = 1;
      let value = (alpha + (alpha + 2) * x) / 2;
      for (let j = 2; j <= n; j++) {
        const s = 2 * j + alpha;
        const next = (s - 1) * (s * (s - 2) * x + alpha * alpha) * value - 2 * (j + alpha - 1) * (j - 1) * s * before;
        before = value;
        value = next / (2 * j * (j + alpha) * (s - 2));
      }
      slope =
        (n * ((alpha - (2 * n + alpha) * x) * value + 2 * (n + alpha) * before)) / ((2 * n + alpha) * (1 - x * x));
      x -= value / (slope - value * roots.reduce((sum, root) => sum + 1 / (x - root), 0));
    }
    roots.push(x);
    return [[(x + 1) / 2], 1 / ((1 - x * x) * slope * slope)];
  });
}

/** A rule for `base` times a line. A cone shrinks the base towards its apex. */
function extend(base: Point[], degree: number, cone: boolean): Point[] {
  return gauss(degree, cone ? base[0][0].length : 0).flatMap(([[height], share]) =>
    base.map(
      ([point, weight]): Point => [
        [...point.map((value) => (cone ? value * (1 - height) : value)), height],
        weight * share,
      ],
    ),
  );
}

/** The points of a simplex whose barycentric coordinates are all `a` but one. */
function orbit(dimension: number, a: number, weight: number): Point[] {
  return Array.from(
    { length: dimension + 1 },
    (_, odd): Point => [Array.from({ length: dimension }, (_, axis) => (axis === odd ? 1 - dimension * a : a)), weight],
  );
}

function triangle(degree: number): Point[] {
  if (degree === 2) return orbit(2, 1 / 6, 1 / 6);
  if (degree < 3 || degree > 5) return extend(gauss(degree), degree, true);
  if (degree < 5) {
    const spread = Math.sqrt(38 - 44 * Math.sqrt(0.4));
    const excess = Math.sqrt(213125 - 53320 * Math.sqrt(10));
    return [1, -1].flatMap((sign) => orbit(2, (8 - Math.sqrt(10) + sign * spread) / 18, (620 + sign * excess) / 7440));
  }
  const root = Math.sqrt(15); // Radon's seven points
  return [[[1 / 3, 1 / 3], 9 / 80], ...[-root, root].flatMap((r) => orbit(2, (6 + r) / 21, (155 + r) / 2400))];
}

function tetrahedron(degree: number): Point[] {
  if (degree === 2) return orbit(3, (5 - Math.sqrt(5)) / 20, 1 / 24);
  if (degree < 4 || degree > 5) return extend(extend(gauss(degree), degree, true), degree, true);
  const a = 0.04550370412564965;
  const b = 0.45449629587435036; // the fourteen points of degree 5
  const nearEdges = [1, 2, 3, 4, 5, 6].map(
    (bits): Point => [[1, 2, 4].map((bit) => (bits & bit ? a : b)), 0.007091003462846911],
  );
  return [
    ...orbit(3, 0.3108859192633006, 0.018781320953002643),
    ...orbit(3, 0.09273525031089122, 0.012248840519393659),
    ...nearEdges,
  ];
}

/** For a wedge it may be a pair: the degree in its triangles, and that along its axis. */
export type Degree = number | readonly [number, number];

function rule(shape: CellShape, degree: Degree): Point[] {
  if (typeof degree === "object") {
    if (shape !== "wedge") throw new InputError(`Only a wedge takes a pair of quadrature degrees, not a ${shape}.`);
    return rule("line", degree[1]).flatMap(([[height], share]) =>
      rule("triangle", degree[0]).map(([point, weight]): Point => [[...point, height], weight * share]),
    );
  }
  if (!Number.isInteger(degree) || degree < 0 || degree > DEGREE_LIMIT) {
    throw new InputError(`A quadrature degree must be a whole number from 0 to ${DEGREE_LIMIT}, not ${degree}.`);
  }
  if (shape === "point") return [[[], 1]];
  if (shape === "line") return gauss(degree);
  if (shape === "triangle") return triangle(degree);
  if (shape === "tetrahedron") return tetrahedron(degree);
  if (shape === "wedge") return rule(shape, [degree, degree]);
  const square = extend(gauss(degree), degree, false);
  if (shape === "pyramid")
    return extend(
      square.map(([point, weight]) => [point.map((value) => 2 * value - 1), 4 * weight]),
      degree,
      true,
    );
  return shape === "hexahedron" ? extend(square, degree, false) : square;
}

function flatten(points: Point[]): Quadrature {
  return {
    points: Float64Array.from(points.flatMap(([point]) => point)),
    weights: Float64Array.from(points, ([, weight]) => weight),
  };
}

const rules = new Map<string, Quadrature>();

/** A rule that is exact up to `degree`, which on quadrilaterals and hexahedra holds for each axis. */
export function quadrature(shape: CellShape, degree: Degree): Quadrature {
  const key = `${shape} ${degree}`;
  const known = rules.get(key) ?? flatten(rule(requireChoice("cell shape", shape, SHAPES), degree));
  rules.set(key, known);
  return { points: known.points.slice(), weights: known.weights.slice() };
}

export function cross(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** A rule for one side, in the cell's reference coordinates, with the side's outward unit normal. */
export function sideQuadrature(shape: CellShape, side: number, degree: Degree): Quadrature & { normal: number[] } {
  const { vertices, sides, dimension } = referenceCell(shape);
  if (dimension === 1) return { ...flatten([[[...vertices[side]], 1]]), normal: [2 * side - 1] };
  const frame = frameOf(shape, sides[side]);
  const [a, b] = frame.directions;
  const direction = dimension === 2 ? [a[1], -a[0]] : cross(a, b);
  const scale = Math.hypot(...direction);
  const { points, weights } = quadrature(frame.shape, degree);
  const inCell = Array.from(
    weights,
    (weight, at): Point => [pointInFrame(frame, points.subarray(at * (dimension - 1))), weight * scale],
  );
  return { ...flatten(inCell), normal: direction.map((value) => value / scale) };
}
