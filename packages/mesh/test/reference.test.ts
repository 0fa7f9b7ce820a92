import { expect, test } from "vitest";
import { CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { quadrature } from "../src/index.ts";
import { nodalBasis, referenceCell, sideQuadrature } from "../src/internal.ts";

const SHAPES = [...new Set(CELL_TYPES.map((type) => nodalBasis(type).shape))];
const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each(CELL_TYPES)("%s gives every polynomial of its order, and its gradient", (type) => {
  const { shape, nodes, nodeCount, dimension, order, evaluate } = nodalBasis(type);
  const slopes = [0.7, -1.3, 2.1].slice(0, dimension);
  const linear = (point) => 0.4 + sum(slopes.map((slope, axis) => slope * point[axis]));
  const [values, gradients] = [new Float64Array(nodeCount), new Float64Array(nodeCount * dimension)];
  const { points } = quadrature(shape, 3);
  for (const point of [...nodes, points.subarray(0, dimension), points.subarray(-dimension)]) {
    evaluate(point, values, gradients);
    const blend = (weight) => sum(nodes.map((node, k) => weight(k) * linear(node) ** order));
    expectClose(
      blend((k) => values[k]),
      linear(point) ** order,
      1e-12,
    );
    expectClose(
      slopes.map((_, axis) => blend((k) => gradients[k * dimension + axis])),
      slopes.map((slope) => order * slope * linear(point) ** (order - 1)),
      1e-12,
    );
  }
});

test.each(CELL_TYPES)("on a side of a %s, only that side's functions are not zero", (type) => {
  const { shape, nodeCount, dimension, sideNodes, evaluate } = nodalBasis(type);
  const values = new Float64Array(nodeCount);
  for (const [side, own] of sideNodes.entries()) {
    evaluate(sideQuadrature(shape, side, 5).points.subarray(-dimension), values);
    for (const [node, value] of values.entries()) expect(Math.abs(value) > 1e-13).toBe(own.includes(node));
  }
});

test.each(SHAPES)("the sides of a %s obey the divergence theorem", (shape) => {
  const { sides, dimension, measure } = referenceCell(shape);
  const flux = sides.map((_, side) => {
    const { points, weights, normal } = sideQuadrature(shape, side, 1);
    return sum(
      Array.from(points, (value, at) => (value + 3) * normal[at % dimension] * weights[Math.floor(at / dimension)]),
    );
  });
  expectClose(sum(flux), dimension * measure, 1e-14);
  expectClose(sum(quadrature(shape, 0).weights), measure, 1e-14);
});

test("rules of low degree are short, and a caller cannot spoil them", () => {
  const counts = (shape) => [1, 2, 3, 4, 5].map((degree) => quadrature(shape, degree).weights.length);
  expect(counts("triangle")).toEqual([1, 3, 6, 6, 7]);
  expect(counts("tetrahedron")).toEqual([1, 4, 8, 14, 14]);
  quadrature("line", 1).weights.fill(0);
  expectClose(quadrature("line", 1).weights, [1]);
  expect(() => quadrature("triangel", 1)).toThrow('Did you mean "triangle"?');
  expect(() => quadrature("line", 61)).toThrow("from 0 to 60");
});
