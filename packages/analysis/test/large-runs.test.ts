// What only larger problems use: kept matrices, loads that are taken apart, series of solves, and inexact Newton.
import { box, Field, interval, Space, solveElasticity, solveHeat, solveWeak } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { checkpointsOf } from "../../../test/resuming.ts";

const { exp, sin, cos, PI } = Math;
const rod = interval({ size: 1, cells: 1200 });
const inTime = (more) => ({ time: { end: 1, step: 0.02, ...more } });

describe("a linear problem in time gives what its form gives, with", () => {
  const solve = (load, more, nonlinear = "") =>
    solveWeak({
      mesh: rod,
      parameters: { q: (x, _y, _z, t) => x * t, k: 3 },
      residual: `(dot(grad(u), grad(v)) + (dt(u) - (${load})${nonlinear}) * v) * dx - sin(t) * v * ds("xmax")`,
      conditions: [{ on: "xmin", u: "t^2" }],
      report: {
        end: { value: "u", at: [1] },
        mean: { integral: "[x * u + 2, grad(u)[0]]" },
        wall: { reaction: "xmin" },
      },
      analysis: inTime(more),
    }).history.flatMap(({ end, mean, wall }) => [end, ...mean, wall]);

  test.each([
    "(1 + sin(k * t)) * (x + exp(-t) * x^2) / (2 + cos(t)) - 4",
    "if(x < 0.5, t, table(t, [[0, 1], [0.5, 3], [1, 0]]) * x)",
    "exp(-40 * (x - t)^2) + t",
    "q + t * previous(u) + timeStep",
    "if(x > 2, 1 / (t - 0.5), 1)",
  ])("the load %s", (load) => {
    // A term that is nonlinear, however small, makes it assemble the form at every step.
    expectClose(solve(load), solve(load, {}, " + 1e-30 * u^3"), 1e-7);
  });

  test.each([{ scheme: "crank-nicolson" }, { tolerance: 1e-3 }])("%j", (more) => {
    expectClose(solve("x * sin(3 * t)", more), solve("x * sin(3 * t)", more, " + 1e-30 * u^3"), 1e-7);
  });
});

test("a damped string has its closed form, by its three matrices", () => {
  const solution = solveWeak({
    mesh: rod,
    residual: "(dot(grad(u), grad(v)) + (dt(dt(u)) + 2 * dt(u)) * v) * dx",
    conditions: [{ on: "boundary", u: 0 }],
    initial: { u: "sin(pi * x)" },
    report: { area: { integral: "u" }, square: { integral: "u^2" } },
    analysis: inTime({ step: 0.002 }),
  });
  const omega = Math.sqrt(PI ** 2 - 1);
  const amplitude = exp(-1) * (cos(omega) + sin(omega) / omega);
  expectClose([solution.report.area, solution.report.square], [(2 * amplitude) / PI, amplitude ** 2 / 2], 1e-4);
});

test("a field that is changed between two steps is read anew", () => {
  const source = new Field(new Space(rod));
  const solution = solveWeak({
    mesh: rod,
    parameters: { source },
    residual: "(dt(u) - source) * v * dx",
    report: { mean: { integral: "source * u" } },
    analysis: inTime({ scheme: "backward-euler" }),
    onFrame: ({ time }) => source.values.fill(time > 0.49 ? 2 : 0),
  });
  expectClose([solution.value("u", 0.5), solution.history.at(-1).mean], [1, 2]);
});

test("a very conductive body at a high temperature keeps its heat", () => {
  const solution = solveHeat({
    mesh: rod,
    materials: [{ conductivity: "1e6 * (1 + x)", density: 1, specificHeat: 1 }],
    conditions: [{ source: 1 }],
    initial: { T: 1000 },
    analysis: inTime(),
  });
  expectClose(solution.value("T", 0.5) - 1000, 1, 1e-4);
});

test.each(["backward-euler", "bdf2"])("frames have the rates that the report saw, under %s", (scheme) => {
  const solution = solveWeak({
    mesh: interval({ size: 1, cells: 2 }),
    residual: "(dt(u) + u - 1) * v * dx",
    report: { rate: { value: "dt(u)", at: [0.5] } },
    analysis: inTime({ scheme, step: 0.1 }),
  });
  expect(solution.frames.slice(1).map((frame) => frame.value("dt(u)", 0.5))).toEqual(
    solution.history.map(({ rate }) => rate),
  );
});

test("a run that iterates from its earlier solutions is resumed to the same bits", async () => {
  const problem = {
    mesh: box({ size: [1, 1, 1], cells: [10, 10, 10], shape: "tetrahedron" }),
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
    conditions: [{ on: "boundary", temperature: 0 }, { source: "1 + sin(20 * t)" }],
    analysis: { time: { end: 0.04, step: 0.001 } },
    report: { heat: { integral: "T" } },
    solver: { method: "cg", tolerance: 1e-8 },
  };
  const { outcome: whole, checkpoints } = await checkpointsOf(solveHeat, problem);
  const resumed = solveHeat({ ...problem, resume: checkpoints[25] });
  expect([resumed.field.values, resumed.history, resumed.solver]).toEqual([
    whole.field.values,
    whole.history,
    whole.solver,
  ]);
  const direct = solveHeat({ ...problem, solver: { method: "direct" } });
  expectClose(whole.report.heat, direct.report.heat, 1e-8);
});

test("Newton's method does not take a loose solve for a step that fails", () => {
  const { solver } = solveHeat({
    mesh: box({ size: [1, 1, 1], cells: [40, 4, 4] }),
    materials: [{ conductivity: "1 + 1e-9 * T", density: 1, specificHeat: 1, velocity: [1, 0, 0] }],
    conditions: [{ on: "xmin", convection: { coefficient: 1e12, ambient: 300 } }, { source: 1 }],
    initial: { T: 200 },
    solver: { method: "bicgstab" },
  });
  expect(solver.jacobians).toBeLessThan(4);
});

test("Newton's method on loose solves ends where it does on exact ones, in fewer iterations", () => {
  const solve = (solver) =>
    solveElasticity({
      mesh: box({ size: [4, 1, 1], cells: [12, 3, 3], shape: "tetrahedron" }),
      order: 2,
      materials: [{ young: 1, poisson: 0.3, law: "neo-hookean" }],
      conditions: [{ on: "xmin", displacement: [0, 0, 0] }, { bodyForce: [0, 0, -0.005] }],
      report: { work: { integral: "-u[2]" }, wall: { reaction: "xmin" } },
      solver,
    });
  const loose = solve({ preconditioner: "amg" });
  const tight = solve({ preconditioner: "amg", tolerance: 1e-10 });
  expectClose([loose.report.work, loose.report.wall[2]], [tight.report.work, 0.02], 1e-9);
  expect(loose.solver.iterations).toBeLessThan(tight.solver.iterations / 2);
  expect(loose.solver.residual).toBeLessThan(1e-8);
});

describe("a wall that a huge convection holds does not hide the other rows", () => {
  const solve = (material, solver, more) =>
    solveHeat({
      mesh: box({ size: [1, 1, 1], cells: [6, 6, 6], shape: "tetrahedron" }),
      order: 2,
      materials: [{ conductivity: 1, density: 1, specificHeat: 1, ...material }],
      conditions: [{ on: "xmin", convection: { coefficient: 1e14, ambient: 300 } }, { source: 1 }],
      solver,
      ...more,
    }).value("T - 300", [0.5, 0.5, 0.5]);

  test.each(["amg", "ssor"])("from CG with %s", (preconditioner) => {
    expectClose(solve({}, { preconditioner }), 3 / 8, 1e-7);
  });

  test.each(["bicgstab", "gmres"])("from %s, alone or under Newton's method", (method) => {
    const carried = { velocity: [1, 0, 0] };
    const exact = solve(carried, { method: "direct" });
    expectClose(solve(carried, { method }), exact, 1e-7);
    expectClose(solve({ ...carried, conductivity: "1 + 1e-12 * T" }, { method }, { initial: { T: 200 } }), exact, 1e-7);
  });
});
