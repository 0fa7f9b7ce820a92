// The elements that a deck may have, and where CalculiX integrates each.
import { type CellShape, type Degree, quadrature } from "@ritzfem/mesh";

export interface ElementKind {
  readonly model: "solid" | "plane-stress" | "plane-strain" | "axisymmetric" | "truss";
  readonly shape: CellShape;
  readonly degree: Degree;
  readonly sideDegree: number;
  /** CalculiX expands what is not a solid into one, and prints each point this many times. */
  readonly layers: number;
  /** The order to which its temperature is smoothed, so that the thermal strain is one that it can follow. */
  readonly temperatureOrder?: 0 | 1;
}

type Rules = Omit<ElementKind, "model">;

const SOLIDS: Readonly<Record<string, Rules>> = {
  4: { shape: "tetrahedron", degree: 1, sideDegree: 1, layers: 1 },
  10: { shape: "tetrahedron", degree: 2, sideDegree: 2, layers: 1 },
  6: { shape: "wedge", degree: [1, 3], sideDegree: 1, layers: 1 },
  15: { shape: "wedge", degree: [2, 5], sideDegree: 2, layers: 1 },
  8: { shape: "hexahedron", degree: 3, sideDegree: 3, layers: 1, temperatureOrder: 0 },
  20: { shape: "hexahedron", degree: 5, sideDegree: 5, layers: 1, temperatureOrder: 1 },
  "20R": { shape: "hexahedron", degree: 3, sideDegree: 3, layers: 1 },
};
const PLANES: Readonly<Record<string, Rules>> = {
  3: { shape: "triangle", degree: 1, sideDegree: 1, layers: 2 },
  6: { shape: "triangle", degree: 2, sideDegree: 3, layers: 3 },
  4: { shape: "quadrilateral", degree: 3, sideDegree: 3, layers: 2, temperatureOrder: 0 },
  8: { shape: "quadrilateral", degree: 5, sideDegree: 5, layers: 3, temperatureOrder: 1 },
  "8R": { shape: "quadrilateral", degree: 3, sideDegree: 3, layers: 2 },
};

const family = (prefix: string, model: ElementKind["model"], all: typeof SOLIDS): [string, ElementKind][] =>
  Object.entries(all).map(([suffix, rules]) => [prefix + suffix, { model, ...rules }]);

export const ELEMENT_KINDS: ReadonlyMap<string, ElementKind> = new Map([
  ...family("C3D", "solid", SOLIDS),
  ...family("DC3D", "solid", SOLIDS),
  ...family("CPS", "plane-stress", PLANES),
  ...family("DC2D", "plane-stress", PLANES),
  ...family("CPE", "plane-strain", PLANES),
  ...family("CAX", "axisymmetric", PLANES),
  ...family("DCAX", "axisymmetric", PLANES),
  ["T3D2", { model: "truss", shape: "line", degree: 3, sideDegree: 1, layers: 4 }],
]);

/** The points in CalculiX's order, in which the first coordinate runs fastest. `flipped` is for a cell that was turned round. */
export function integrationPoints(
  { shape, degree }: ElementKind,
  flipped: boolean,
): { points: number[]; weights: number[] } {
  const { points, weights } = quadrature(shape, degree);
  const dimension = points.length / weights.length;
  const listed = Array.from(weights, (weight, at) => ({
    weight,
    point: Array.from(points.subarray(at * dimension, (at + 1) * dimension)),
  }));
  listed.sort((a, b) => a.point.reduce((order, value, axis) => value - b.point[axis] || order, 0));
  const mirrored = ([x, y, ...z]: number[]): number[] => (dimension === 1 ? [1 - x] : [y, x, ...z]);
  return {
    points: listed.flatMap(({ point }) => (flipped ? mirrored(point) : point)),
    weights: listed.map(({ weight }) => weight),
  };
}
