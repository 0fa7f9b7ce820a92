// The solver that is chosen for a large matrix, and what it keeps from one solve to the next.
import { assembleSystem, box, Dirichlet, form, rectangle, Space } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { estimatedFlops } from "../src/costs.ts";
import { analyzeSparse, ilu, linearSolver, solveSystem } from "../src/index.ts";
import { watcher } from "../src/progress.ts";
import { Series } from "../src/series.ts";

/** The matrix of a form on a cube whose boundary is held. */
function held(cells, residual, options = {}) {
  const space = new Space(box({ size: [1, 1, 1], cells: [cells, cells, cells], shape: "tetrahedron" }), options);
  const { matrix, vector } = assembleSystem(space, residual);
  const fixed = new Dirichlet(space);
  for (const { name } of space.fields) fixed.fix("boundary", 0, { field: name });
  fixed.apply(matrix, vector);
  return { matrix, vector, space };
}
const noise = (size, seed = 1) => new Float64Array(size).map((_, at) => Math.sin(seed + at * at));
const convection = (diffusion) => form`(${diffusion} * dot(grad(u), grad(v)) + dot([1, 0.5, 0.2], grad(u)) * v) * dx`;

describe("a large unsymmetric matrix", () => {
  test.each([
    [0.02, "ilu"],
    [1e-7, "none"],
  ])("with the diffusion %f is solved with the preconditioner %s", (diffusion, preconditioner) => {
    const { matrix } = held(22, convection(diffusion));
    const exact = noise(matrix.rowCount);
    const result = solveSystem(matrix, matrix.multiply(exact));
    expect(result.preconditioner).toBe(preconditioner);
    expect(Math.max(...result.x.map((value, at) => Math.abs(value - exact[at])))).toBeLessThan(1e-7);
  });

  test("has the same ILU(0) as its factors say", () => {
    const { matrix } = held(20, convection(0.02));
    const factors = ilu(matrix);
    const x = noise(matrix.rowCount);
    expect(Math.max(...factors.apply(factors.multiply(x)).map((value, at) => Math.abs(value - x[at])))).toBeLessThan(
      1e-12,
    );
  });

  test("takes fewer iterations by default than with plain ILU, where diffusion counts", () => {
    const { matrix } = held(32, convection(0.05));
    const iterationsOf = (options) => solveSystem(matrix, noise(matrix.rowCount).fill(1), options).iterations;
    expect(iterationsOf({})).toBeLessThan(0.75 * iterationsOf({ method: "bicgstab" }));
  });

  test("is solved in every field, although the rows of one are tiny", () => {
    const fields = { a: { test: "p" }, b: { test: "q" } };
    const stiff = form`dot(grad(a), grad(p)) + 1e3 * a * p + 1e-9 * (0.02 * dot(grad(b), grad(q)) + (grad(b)[0] - a) * q)`;
    const { matrix, space } = held(16, form`(${stiff}) * dx`, { fields });
    const exact = noise(matrix.rowCount);
    const { x } = solveSystem(matrix, matrix.multiply(exact), { tolerance: 1e-8 });
    const errors = Array.from(space.dofs(undefined, { field: "b" }), (dof) => Math.abs(x[dof] - exact[dof]));
    expect(Math.max(...errors)).toBeLessThan(1e-5);
  });

  test("is solved in every field, although the values of one are tiny", () => {
    const fields = { a: { test: "p" }, b: { test: "q" } };
    const alike = form`(1e3 * a * p + 0.2 * dot(grad(b), grad(q)) + grad(b)[0] * q) * dx`;
    const { matrix, space } = held(16, alike, { fields });
    const exact = noise(matrix.rowCount);
    const tiny = Array.from(space.dofs(undefined, { field: "b" }));
    for (const dof of tiny) exact[dof] *= 1e-9;
    const { x } = solveSystem(matrix, matrix.multiply(exact), { tolerance: 1e-8 });
    expect(Math.max(...tiny.map((dof) => Math.abs(x[dof] - exact[dof])))).toBeLessThan(1e-14);
  });
});

describe("many solves", () => {
  const heat = (mass) => held(26, form`(dot(grad(u), grad(v)) + ${mass} * u * v) * dx`).matrix;
  const massive = heat(1e3);

  test("take SSOR where the mass rules, and not where it does not", () => {
    const methodFor = (matrix) => linearSolver(matrix, { solves: 100 }).solve(noise(matrix.rowCount)).preconditioner;
    expect(methodFor(massive)).toBe("ssor");
    expect(methodFor(heat(0))).not.toBe("ssor");
  });

  test("of a series need few iterations once its span is known, and go on to the same bits from a record", () => {
    const solver = linearSolver(massive, { solves: 100, tolerance: 1e-8 });
    const shapes = [1, 2, 3].map((seed) => noise(massive.rowCount, seed));
    const exactAt = (t) => shapes[0].map((_, at) => shapes[0][at] * Math.sin(t * shapes[1][at]) + t * shapes[2][at]);
    const solveAt = (t, series) => solver.solve(massive.multiply(exactAt(t)), { series });
    const series = new Series();
    const counts = Array.from({ length: 40 }, (_, step) => solveAt(0.02 * (step + 1), series).iterations);
    expect(Math.max(...counts.slice(10))).toBeLessThan(counts[0] / 2);
    const copy = new Series(structuredClone(series.record()));
    for (const t of [0.9, 1]) expect(solveAt(t, copy).x).toEqual(solveAt(t, series).x);
    expectClose(Math.hypot(...solveAt(1.1, series).x), Math.hypot(...exactAt(1.1)), 1e-7);
  });
});

test("a preconditioner is kept for a matrix that has changed slightly, and made anew when it no longer serves", () => {
  const { matrix } = held(20, form`dot(grad(u), grad(v)) * dx`);
  const exact = noise(matrix.rowCount);
  const solver = linearSolver(matrix, { preconditioner: "amg" });
  const solve = (request) => {
    const { x, iterations } = solver.solve(matrix.multiply(exact), request);
    return { iterations, error: Math.max(...x.map((value, at) => Math.abs(value - exact[at]))) };
  };
  const become = (conductivity, change) => {
    matrix.values.set(held(20, form`${conductivity} * dot(grad(u), grad(v)) * dx`).matrix.values);
    solver.update(change);
    return solve();
  };
  const first = solve();
  expect(solve({ tolerance: 1e-3 }).iterations).toBeLessThan(first.iterations / 2);
  const kept = become(form`1 + x`, { slightly: true });
  expect(kept.iterations).toBeGreaterThan(become(form`1 + x`).iterations);
  const remade = become(form`exp(8 * x)`, { slightly: true });
  expect(remade.iterations).toBeLessThan(3 * first.iterations + 20);
  expect(Math.max(kept.error, remade.error)).toBeLessThan(1e-7);
});

test("the iterations that are left are foreseen from the rate so far", () => {
  const foreseen = [];
  const told = watcher(1e-10, (taken, remaining) => foreseen.push(taken + remaining) < 0);
  for (let taken = 1; taken <= 20; taken++) told(10 ** (-taken / 10));
  expectClose(foreseen, [100, 100, 100, 100]);
});

test.each([
  ["a thin plate", [1, 1, 0.002], [34, 34, 1], 0.3],
  ["a nearly incompressible solid", [4, 1, 1], [32, 7, 7], 0.4999],
])("multigrid on %s gives way to a factor early, and for good", (_, size, cells, poisson) => {
  const space = new Space(box({ size, cells, shape: "tetrahedron" }), { order: 2, components: 3 });
  const lambda = (2 * poisson) / (1 - 2 * poisson);
  const stiffness = form`2 * inner(sym(grad(u)), grad(v)) + ${lambda} * div(u) * div(v)`;
  const { matrix, vector } = assembleSystem(space, form`(${stiffness} + v[2]) * dx`);
  new Dirichlet(space).fix("xmin", [0, 0, 0]).apply(matrix, vector);
  let iterations = 0;
  const solver = linearSolver(matrix, { onIteration: () => iterations++ });
  expect(solver.solve(vector).method).toBe("direct");
  expect(iterations).toBeGreaterThan(0);
  expect(iterations).toBeLessThan(60);
  expect(solver.fallbacks().slow).toBe(true);
});

test.each([
  ["a cube", [20, 20, 20], {}],
  ["a bar of order 2", [60, 3, 3], { order: 2, components: 3 }],
  ["a block of order 2", [12, 5, 5], { order: 2, components: 3 }],
  ["a square", [150, 150], {}],
  ["a square of order 2", [50, 50], { order: 2, components: 2 }],
])("the cost of a factor is foreseen for %s, whatever its numbering", (_, cells, options) => {
  const mesh =
    cells.length === 2
      ? rectangle({ size: cells, cells, shape: "triangle" })
      : box({ size: cells, cells, shape: "tetrahedron" });
  const { matrix } = assembleSystem(new Space(mesh, { ...options, ordering: "natural" }), form`inner(u, v) * dx`);
  expect(Math.abs(Math.log(estimatedFlops(matrix) / analyzeSparse(matrix).flops))).toBeLessThan(Math.log(3));
});
