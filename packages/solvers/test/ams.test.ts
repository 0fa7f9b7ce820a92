// Auxiliary-space multigrid with no mesh: on the edges of a staggered grid, whose curl-curl matrix is Cᵀ C.
import { CsrMatrix, convert } from "@ritzfem/storage";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { ams, conjugateGradient, solve, solveSystem } from "../src/index.ts";

/** `factor` times Cᵀ C + mass I on a cube of n³ vertices, with some edges turned round. The load is that of a known field. */
function grid(n, mass, factor = 1) {
  const steps = [1, n, n * n];
  const place = (vertex, axis) => Math.floor(vertex / steps[axis]) % n;
  const vertices = Array.from({ length: n ** 3 }, (_, vertex) => vertex);
  const edges = new Map();
  const ends = [];
  for (const vertex of vertices)
    for (const axis of [0, 1, 2].filter((each) => place(vertex, each) < n - 1)) {
      const sign = vertex % 3 ? 1 : -1;
      edges.set(3 * vertex + axis, { row: edges.size, sign });
      ends.push([edges.size - 1, vertex, -sign], [edges.size - 1, vertex + steps[axis], sign]);
    }
  const entries = Array.from(edges.values(), ({ row }) => [row, row, factor * mass]);
  for (const vertex of vertices)
    for (const a of [0, 1, 2]) {
      const b = (a + 1) % 3;
      if (place(vertex, a) === n - 1 || place(vertex, b) === n - 1) continue;
      const keys = [3 * vertex + a, 3 * (vertex + steps[a]) + b, 3 * (vertex + steps[b]) + a, 3 * vertex + b];
      const around = keys.map((key, at) => [edges.get(key).row, (at < 2 ? 1 : -1) * edges.get(key).sign]);
      for (const [i, p] of around) for (const [j, q] of around) entries.push([i, j, factor * p * q]);
    }
  const matrixOf = (triplets, columnCount) =>
    CsrMatrix.fromTriplets(edges.size, columnCount, ...[0, 1, 2].map((k) => triplets.map((each) => each[k])));
  const matrix = matrixOf(entries, edges.size);
  const field = Float64Array.from(
    edges,
    ([key, { sign }]) => sign * Math.sin((3 * place(Math.floor(key / 3), (key + 1) % 3)) / n),
  );
  const coordinates = vertices.flatMap((vertex) => [0, 1, 2].map((axis) => place(vertex, axis)));
  return { matrix, field, load: matrix.multiply(field), options: { gradient: matrixOf(ends, n ** 3), coordinates } };
}

test.each([
  [5, 1e-3, 1],
  [12, 1e-3, 1],
  [9, 1, -1e40],
])("it finds a known field in few iterations, on %d³ vertices with the mass %d, times %d", (n, mass, factor) => {
  const { matrix, field, load, options } = grid(n, mass, factor);
  const { x, iterations, method } = solveSystem(matrix, load, { preconditioner: ams(matrix, options) });
  expect(method).toBe("cg");
  expectClose(x, field, 1e-8);
  expect(iterations).toBeLessThan(22);
});

test("it is symmetric, and takes any storage and a result in place", () => {
  const { matrix, field, load, options } = grid(4, 0.1);
  const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
  const cycle = ams(matrix, options);
  expectClose(dot(field, cycle.apply(load)), dot(load, cycle.applyTransposed(field)), 1e-6);
  const own = load.slice();
  ams(convert(matrix, "dense"), { ...options, gradient: convert(options.gradient, "csc") }).apply(own, own);
  expectClose(own, cycle.apply(load));
});

test("on a singular matrix it stops at rounding, where going on would diverge", () => {
  const { matrix, load, options } = grid(8, 0);
  const result = conjugateGradient(matrix, load, { preconditioner: ams(matrix, options), tolerance: 1e-30 });
  expect(result.reason).toBe("rounding");
  expect(result.iterations).toBeLessThan(25);
  expectClose(matrix.multiply(result.x), load, 1e-11);
});

test("what it cannot do is refused by name", () => {
  const { matrix, load, options } = grid(3, 1);
  const { gradient, coordinates } = options;
  expect(() => solve(matrix, load, { preconditioner: "ams" })).toThrow(/edge elements.*gradient, coordinates/);
  expect(() => ams(matrix, { gradient })).toThrow(/both the gradient and the coordinates/);
  expect(() => ams(matrix, { gradient: [1], coordinates })).toThrow(/gradient must be a matrix/);
  expect(() => ams(matrix, { gradient, coordinates: [1, 2] })).toThrow(/2 coordinates are not 2 or 3 for each of/);
  expect(() => ams(matrix, { ...grid(2, 1).options })).toThrow(/54 rows, but the gradient has 12/);
  const doubled = gradient.copy();
  doubled.values[7] *= 2;
  expect(() => ams(matrix, { gradient: doubled, coordinates })).toThrow(/Row 3 of the gradient/);
  expect(() => ams(grid(3, -0.1).matrix, options)).toThrow(/mass term of this one has the wrong sign/);
  expect(() => ams(grid(3, -3).matrix, options)).toThrow(/diagonal is zero or changes sign/);
});
