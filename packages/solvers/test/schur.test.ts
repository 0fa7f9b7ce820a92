// The block preconditioner on a matrix that no mesh describes: a cavity on a staggered grid, by finite differences.
import { CsrMatrix } from "@ritzfem/storage";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { gmres, minres, schur, solve, solveSystem } from "../src/index.ts";

/** Each of the n × n cells has its u, v and p in turn. The velocities on the left and lower walls are prescribed. */
function cavity(n, { viscosity = 1, wind = 0, mass = 0, continuity = 1, pinned = true, stabilised = 0 } = {}) {
  const triplets = [];
  const at = (i, j, k) => (i < 0 || j < 0 || i >= n || j >= n ? -1 : 3 * (i + n * j) + k);
  const free = (i, j, k) => ([i, j, pinned ? i + j : 1][k] === 0 ? -1 : at(i, j, k));
  const add = (row, column, value) => row >= 0 && column >= 0 && triplets.push([row, column, value]);
  for (let cell = 0; cell < n * n; cell++) {
    const i = cell % n;
    const j = Math.floor(cell / n);
    for (const k of [0, 1]) {
      const row = free(i, j, k);
      add(at(i, j, k), at(i, j, k), 4 * viscosity + mass);
      for (const side of [-1, 1]) {
        add(
          row,
          free(i + side, j, k),
          -viscosity + (side * wind * Math.sin((Math.PI * (i + side / 2 + 0.5)) / n)) / n / 2,
        );
        add(row, free(i, j + side, k), -viscosity);
      }
      for (const back of [0, 1]) {
        const pressure = free(i - back * (1 - k), j - back * k, 2);
        add(row, pressure, (1 - 2 * back) / n);
        add(pressure, row, (continuity * (1 - 2 * back)) / n);
      }
    }
    add(at(i, j, 2), at(i, j, 2), free(i, j, 2) < 0 ? -viscosity : (-continuity * stabilised) / n ** 2);
  }
  const size = 3 * n * n;
  const [rows, columns, values] = [0, 1, 2].map((k) => triplets.map((triplet) => triplet[k]));
  const matrix = CsrMatrix.fromTriplets(size, size, rows, columns, values);
  const load = Float64Array.from({ length: size }, (_, row) => (row % 3 === 0 ? viscosity * (row / size) : 0));
  return { matrix, load, pressure: Array.from({ length: n * n }, (_, cell) => 3 * cell + 2) };
}

const part = (x, k) => x.filter((_, row) => row % 3 === k);
function expectSameFields(x, exact) {
  for (const k of [0, 1, 2]) {
    const largest = Math.max(...part(exact, k).map(Math.abs));
    const error = Math.max(...part(x, k).map((value, at) => Math.abs(value - exact[3 * at + k])));
    expect(error / largest).toBeLessThan(1e-6);
  }
}

describe("the preconditioner schur", () => {
  test.each([
    ["creeping flow", {}],
    ["a viscosity that hides the rows of mass", { viscosity: 1e18 }],
    ["a viscosity that hides the rows of momentum", { viscosity: 1e-9 }],
    ["a short time step", { mass: 100 }],
    ["convection", { wind: 30 }],
    ["a compressible solid", { stabilised: 0.1 }],
  ])("takes few iterations, whatever the grid, for %s", (_, options) => {
    for (const n of [12, 36]) {
      const { matrix, load } = cavity(n, options);
      const result = solveSystem(matrix, load, { preconditioner: "schur", blockSize: 2, tolerance: 1e-10 });
      expect(result).toMatchObject({ method: "gmres", preconditioner: "schur" });
      expect(result.iterations).toBeLessThan(70);
      expectSameFields(result.x, solve(matrix, load, { method: "direct" }));
    }
  });

  test("does not mind how the equation of mass is scaled, nor a pressure with no level", () => {
    const { matrix, load } = cavity(24);
    const exact = solve(matrix, load);
    const { iterations } = gmres(matrix, load, { preconditioner: "schur", tolerance: 1e-10 });
    const scaled = cavity(24, { continuity: -1e-7 });
    const result = gmres(scaled.matrix, load, { preconditioner: schur(scaled.matrix), tolerance: 1e-10 });
    expect(result.iterations).toBeLessThanOrEqual(iterations + 1);
    expectSameFields(result.x, exact);
    const { x, converged } = gmres(cavity(24, { pinned: false }).matrix, load, { preconditioner: "schur" });
    expect(converged).toBe(true);
    expectSameFields(
      x.map((value, row) => (row % 3 === 2 ? value - x[2] : value)),
      exact,
    );
  });

  test("is told of a pressure whose diagonal has the velocity's sign", () => {
    const { matrix, load, pressure } = cavity(16, { continuity: -1, stabilised: 0.1, pinned: false });
    expect(() => schur(matrix)).toThrow(/needs a saddle-point matrix, and this one has no pressure/);
    const { x, iterations } = gmres(matrix, load, { preconditioner: schur(matrix, { pressure, blockSize: 2 }) });
    expect(iterations).toBeLessThan(50);
    expectSameFields(x, solve(matrix, load));
  });

  test("is symmetric under MINRES", () => {
    const { matrix, load } = cavity(24, { viscosity: 1e9 });
    const { x, converged } = minres(matrix, load, { preconditioner: "schur", tolerance: 1e-10, maxIterations: 200 });
    expect(converged).toBe(true);
    expectSameFields(x, solve(matrix, load));
    expect(() => minres(matrix, load, { preconditioner: schur(matrix) })).toThrow(/needs a symmetric preconditioner/);
  });

  test("has its exact transpose", () => {
    const { matrix, load } = cavity(32, { wind: 200 });
    const preconditioner = schur(matrix, { blockSize: 2 });
    const x = load.map((_, row) => Math.sin(row * row));
    const y = load.map((_, row) => Math.cos(3 * row));
    const dot = (a, b) => a.reduce((sum, value, row) => sum + value * b[row], 0);
    expectClose(dot(y, preconditioner.apply(x)) / dot(x, preconditioner.applyTransposed(y)), 1, 1e-9);
  });

  test("refuses what does not fit", () => {
    const { matrix, load } = cavity(4);
    expect(() => schur(matrix, { blockSize: 3 })).toThrow(/divide the 32 rows of the velocity/);
    expect(() => schur(matrix, { pressure: [48] })).toThrow(/48/);
    expect(() => schur(matrix, { pressure: [2] })).toThrow(/diagonal of one sign.*row 5/);
    expect(() => schur(matrix, { blockSize: 2, coordinates: [0, 0, 0] })).toThrow(/3 coordinates/);
    expect(() => solve(matrix, load, { preconditioner: "schur", nearNullSpace: [load] })).toThrow(/only for/);
  });
});
