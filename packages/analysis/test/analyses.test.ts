// Constraints, Newton's method, time schemes and modes.
import { spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import {
  assembleSystem,
  box,
  Constraints,
  CsrMatrix,
  form,
  interval,
  lowestModes,
  parseForm,
  Residual,
  rectangle,
  rotate,
  Space,
  solve,
  solveElasticity,
  solveHeat,
  solveNonlinear,
  solveStokes,
  solveWeak,
  triangulate,
} from "ritzfem";
import { readResults } from "ritzfem/node";
import { expect, test, vi } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { range, seeded } from "../../../test/reference-matrix.ts";
import { root, scratchFolder } from "../../../test/references.ts";

const { PI, sin, cos, exp } = Math;
const square = (cells, shape) => rectangle({ size: [1, 1], cells: [cells, cells], shape });

test.each(["csr", "skyline", "band"])(
  "periodic boundaries and a zero mean, on a mesh whose sides do not match, in %s",
  (storage) => {
    const outline = [
      ["south", 0, 0, 1, 0],
      ["east", 1, 0, 1, 1],
      ["north", 1, 1, 0, 1],
      ["west", 0, 1, 0, 0],
    ].map(([name, a, b, c, d]) => ({
      name,
      line: [
        [a, b],
        [c, d],
      ],
    }));
    const space = new Space(triangulate({ outline, size: (x, y) => 0.05 + 0.02 * x + 0.01 * y }), { order: 2 });
    const wave = form`sin(2 * pi * x + 1) * cos(2 * pi * y)`;
    const { matrix, vector } = assembleSystem(
      space,
      form`(dot(grad(u), grad(v)) - (8 * pi^2 * ${wave} + 5) * v) * dx`,
      { storage },
    );
    const system = new Constraints(space).periodic("west", "east").periodic("south", "north").zeroMean().reduce(matrix);
    const values = system.expand(solve(system.matrix, system.vector(vector)));
    expectClose(
      values,
      range(space.dofCount)
        .map((dof) => space.locate(dof).position)
        .map(([x, y]) => sin(2 * PI * x + 1) * cos(2 * PI * y)),
      5e-3,
    );
  },
);

test("a sector under pressure is a whole cylinder, whether its sides slide or repeat", () => {
  const at = (radius) => [radius * cos(0.6), radius * sin(0.6)];
  const outline = [
    {
      line: [
        [10, 0],
        [20, 0],
      ],
      name: "a",
    },
    { arc: [[20, 0], at(20)], center: [0, 0] },
    { line: [at(20), at(10)], name: "b" },
    { arc: [at(10), [10, 0]], center: [0, 0], name: "bore" },
  ];
  const problem = {
    mesh: triangulate({ outline, size: 0.8, order: 2 }),
    model: "plane-strain",
    materials: [{ young: 210e3, poisson: 0.3 }],
  };
  const load = { on: "bore", pressure: 100 };
  const sliding = solveElasticity({ ...problem, conditions: [load], constraints: [{ slide: ["a", "b"] }] });
  expectClose(sliding.value("u", at(10)), at(9.07937e-3), 1e-4);
  expectClose(sliding.reaction("a")[1], -1000, 1e-6);
  const constraints = [{ periodic: ["a", "b"], rotate: { angle: (0.6 * 180) / PI } }];
  expectClose(
    solveElasticity({ ...problem, conditions: [load, { at: [20, 0], displacement: { y: 0 } }], constraints }).value(
      "u",
      at(10),
    ),
    at(9.07937e-3),
    1e-4,
  );
  expect(() => solveElasticity({ ...problem, conditions: [load], constraints })).toThrow(/can rotate about \(0, 0\)/);
});

test("equations chain, repeat harmlessly, and cannot contradict", () => {
  const tie = (a, b, value) => ({ equation: [{ at: [a] }, { at: [b], coefficient: -1 }], value });
  const run = (...constraints) =>
    solveWeak({
      mesh: interval({ size: 4, cells: 4 }),
      residual: "grad(u) * grad(v) * dx",
      conditions: [{ on: "xmin", u: 1 }],
      constraints,
    });
  expectClose(run(tie(4, 3, 2), tie(3, 1, 5), tie(4, 1, 7)).field.nodeValues(), [1, 1, 3.5, 6, 8]);
  expect(() => run(tie(4, 3, 2), tie(3, 4, 2))).toThrow(/contradicts/);
  expect(() => run({ zeroMean: "u" })).toThrow(/already settle the level/);
});

test("a closed flow's pressure gets the mean 0, is named in a weak problem, and a slanted wall can slip", () => {
  const materials = [{ viscosity: 1 }];
  const still = solveStokes({
    mesh: square(4),
    materials,
    conditions: [{ on: "boundary", velocity: [0, 0] }, { bodyForce: [0, -2] }],
  });
  expectClose(still.value("p", [0.3, 0]), 1);
  const fields = { u: { order: 2, components: 2, test: "v" }, p: { test: "q" } };
  expect(() =>
    solveWeak({
      mesh: square(4),
      fields,
      residual: "(inner(grad(u), grad(v)) - p * div(v) - q * div(u)) * dx",
      conditions: [{ on: "boundary", u: [0, 0] }],
    }),
  ).toThrow(/p can change by any constant.*zero mean/);
  expect(() =>
    solveStokes({ mesh: square(8), materials, conditions: [{ on: "boundary", velocity: ["x", 0] }] }),
  ).toThrow(/no boundary is open/);
  const along = [cos(PI / 6), sin(PI / 6)];
  const plug = solveStokes({
    mesh: rotate(square(4), { angle: 30 }),
    materials,
    conditions: [
      { on: ["ymin", "ymax"], slip: true },
      { on: "xmin", velocity: along },
    ],
  });
  expectClose(plug.value("u", along), along);
});

function randomExpression(random, depth) {
  if (depth === 0) return random.pick(["u", "w[0]", "w[1]", "grad(u)[0]", "div(w)", "dt(u)", "x", "t", "0.7"]);
  const [a, b] = [0, 1].map(() => randomExpression(random, depth - 1));
  return random.pick(
    [
      `(${a} + ${b})`,
      `(${a} * ${b})`,
      `${a} / (2 + ${b}^2)`,
      `sin(${a} - ${b})`,
      `tanh(${a})`,
      `exp(${a} / 9)`,
      `sqrt(1 + ${a}^2)`,
      `log(2 + cos(${a}))`,
      `atan2(${a}, 3 + sin(${b}))`,
      `(2 + sin(${a}))^cos(${b})`,
      `det(9 * I + ${a} * grad(w)) / 80`,
    ].map((text) => `(${text})`),
  );
}

test("symbolic Jacobians match finite differences on random expressions", () => {
  const space = new Space(square(2, "triangle"), {
    fields: { u: { order: 2, test: "v" }, w: { components: 2, test: "r" } },
  });
  for (let seed = 0; seed < 25; seed++) {
    const random = seeded(seed);
    const [a, b, c] = range(3).map(() => randomExpression(random, 3));
    const residual = new Residual(space, parseForm(`(${a} * v + ${b} * div(r)) * dx + variation(u * ${c}) * ds`));
    const [values, rates, direction] = range(3).map(() =>
      Float64Array.from({ length: space.dofCount }, () => 0.3 * random()),
    );
    const moved = (by) =>
      residual.vector({
        values: values.map((x, k) => x + by * direction[k]),
        rates: rates.map((x, k) => x + 2 * by * direction[k]),
        time: 0.4,
      });
    const [ahead, behind] = [moved(1e-6), moved(-1e-6)];
    expectClose(
      residual.jacobian({ values, rates, time: 0.4 }, { weights: [1, 2] }).multiply(direction),
      ahead.map((x, k) => (x - behind[k]) / 2e-6),
      1e-6,
    );
  }
});

test("Newton converges quadratically on a minimal surface given by its energy", () => {
  const scherk = "log(cos(y - 0.5) / cos(x - 0.5))";
  const solution = solveWeak({
    mesh: square(12),
    order: 2,
    energy: "sqrt(1 + dot(grad(u), grad(u))) * dx",
    conditions: [{ on: "boundary", u: scherk }],
    analysis: { newton: { reuse: 0, tolerance: 1e-14 } },
  });
  expectClose(solution.value("u", [0.25, 0.5]), solution.value(scherk, [0.25, 0.5]), 1e-5);
  const sizes = solution.solver.corrections.filter((size) => size < 0.1 && size > 1e-13);
  expect(sizes.length).toBeGreaterThan(1);
  for (const [at, size] of sizes.slice(1).entries()) expect(size).toBeLessThan(10 * sizes[at] ** 2);
});

test("Newton that cannot converge tells its history and how far it got", () => {
  // Bratu's problem has no solution beyond λ = 3.5138.
  const bratu = (lambda) =>
    solveWeak({
      mesh: interval({ size: 1, cells: 40 }),
      order: 2,
      residual: form`(grad(u) * grad(v) - ${lambda} * exp(u) * v) * dx`,
      conditions: [{ on: "boundary", u: 0 }],
    });
  expectClose(bratu(1).field.at(0.5), 0.140539214, 1e-7);
  expect(() => bratu(5)).toThrow(/did not converge.*last corrections.*Try.*got as far as/);
  const arctangent = {
    residual: ([x]) => [Math.atan(x - 1)],
    jacobian: ([x]) => CsrMatrix.fromTriplets(1, 1, [0], [0], [1 / (1 + (x - 1) ** 2)]),
  };
  expectClose(solveNonlinear(arctangent, [30]).x, [1]);
});

// The solution is linear in x, so that all the error is the scheme's. Lumping errs too, unless it is the same everywhere.
function errorOf(scheme, step, more) {
  const second = /newmark|central/.test(scheme);
  const exact = /forward|central/.test(scheme) ? "sin(2 * t + 1)" : "(1 + x) * sin(2 * t + 1)";
  const rate = second ? "dt(dt(e)) + dt(e)" : "dt(e)";
  const solution = solveWeak({
    mesh: interval({ size: 1, cells: 2 }),
    parameters: { exact, e: "u - exact" },
    residual: `((${rate} + u^3 - exact^3) * v + 0.01 * grad(e) * grad(v)) * dx`,
    conditions: /forward|central/.test(scheme) ? [] : [{ on: "xmin", u: "exact" }],
    initial: { u: "exact" },
    initialRate: { u: "dt(exact)" },
    analysis: { time: { end: 1, step, scheme, ...more }, newton: { tolerance: 1e-12 } },
    report: { error: { value: "abs(u - exact)", at: [1] } },
  });
  return [Math.max(...solution.history.map(({ error }) => error)), solution];
}

test.each([
  ["backward-euler", 1],
  ["bdf2", 2],
  ["crank-nicolson", 2],
  ["forward-euler", 1],
  ["rk4", 4],
  ["newmark", 2],
  ["central-difference", 2],
])("%s is of order %i", (scheme, order) => {
  expect(Math.log2(errorOf(scheme, 1 / 100)[0] / errorOf(scheme, 1 / 200)[0])).toBeCloseTo(order, 0.4);
});

test("adaptive steps follow their tolerance, and are short only where they must be", () => {
  expect(errorOf("bdf2", 0.5, { tolerance: 1e-6 })[0]).toBeLessThan(errorOf("bdf2", 0.5, { tolerance: 1e-3 })[0] / 20);
  const { history } = solveWeak({
    mesh: interval({ size: 1, cells: 1 }),
    residual: "(dt(u) + 100 * (u - if(t < 5, 0, 1)) * 1) * v * dx",
    initial: { u: 2 },
    analysis: { time: { end: 10, step: 1, tolerance: 1e-5 } },
    report: { u: { value: "u", at: [0] } },
  });
  expect(history.length).toBeLessThan(500);
  for (const { time, u } of history)
    expect(Math.abs(u - (time < 5 ? 2 * exp(-100 * time) : 1 - exp(-100 * (time - 5))))).toBeLessThan(5e-3);
});

const rod = (time, more) =>
  solveHeat({
    mesh: interval({ size: 1, cells: 50 }),
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
    conditions: [{ on: "boundary", temperature: 0 }],
    initial: { T: "sin(pi * x)" },
    analysis: { time },
    ...more,
  });

test("a linear run is factored once, and an unstable step is refused with the limit", () => {
  const { solver, field, frames } = rod({ end: 0.1, step: 0.001, scheme: "crank-nicolson", frames: 10 });
  expect([solver.jacobians, frames.length]).toEqual([1, 11]);
  expectClose(field.at(0.5), exp(-0.1 * PI ** 2), 1e-3);
  // The limit is h² / 2.
  expect(() => rod({ end: 0.0201, step: 2.01e-4, scheme: "forward-euler" })).toThrow(
    /past the stability limit of 0\.00019[6-9]/,
  );
  expectClose(rod({ end: 0.019, step: 1.9e-4, scheme: "forward-euler" }).field.at(0.5), exp(-0.019 * PI ** 2), 1e-3);
  expect(() => rod({ end: 1, step: 0.1, scheme: "newmark" })).toThrow(/Choose from bdf2/);
});

test("a run that is killed leaves a series that opens", async () => {
  const folder = scratchFolder();
  const problem = {
    physics: "weak",
    mesh: { interval: { size: 1, cells: 9 } },
    residual: "(dt(u) - 1) * v * dx",
    analysis: { time: { end: 1e6, step: 1, frames: 1e6 } },
  };
  writeFileSync(`${folder}/p.json`, JSON.stringify(problem));
  const child = spawn(process.execPath, [`${root}dist/cli.js`, "solve", "p.json", "--out", "run.pvd"], { cwd: folder });
  await vi.waitFor(() => expect(existsSync(`${folder}/run_0005.vtu`)).toBe(true), { timeout: 30_000, interval: 20 });
  await new Promise((resolve) => child.on("exit", resolve).kill("SIGKILL"));
  const { steps } = await readResults(`${folder}/run.pvd`);
  expect(steps.length).toBeGreaterThan(4);
  for (const { time, pointData } of steps) expectClose(pointData.u.values[3], time);
});

test("a free body has six rigid modes, and repeated eigenvalues are all found", () => {
  const bar = solveElasticity({
    mesh: box({ size: [20, 1, 1], cells: [20, 1, 1] }),
    order: 2,
    materials: [{ young: 1e9, poisson: 0, density: 1000 }],
    analysis: { modes: 8 },
  });
  const bending = ((4.730041 / 20) ** 2 * Math.sqrt(1e6 / 12)) / (2 * PI);
  expectClose(bar.frequencies, [0, 0, 0, 0, 0, 0, bending, bending], 0.01);
  for (const dirichlet of ["penalty", "diagonal"]) {
    const cube = solveWeak({
      mesh: box({ size: [PI, PI, PI], cells: [3, 3, 3] }),
      order: 4,
      residual: "dot(grad(u), grad(v)) * dx",
      conditions: [{ on: "boundary", u: 0 }],
      analysis: { modes: 17 },
      solver: { dirichlet },
    });
    expectClose(cube.eigenvalues, [3, 6, 6, 6, 9, 9, 9, 11, 11, 11, 12, 14, 14, 14, 14, 14, 14], 1e-3);
  }
  const diagonal = (values) =>
    CsrMatrix.fromTriplets(values.length, values.length, range(values.length), range(values.length), values);
  const values = [-3, ...Array(12).fill(2), 5, 7];
  expectClose(lowestModes(diagonal(values), diagonal(values.map(() => 1)), { count: 14 }).values, values.slice(0, 14));
  expect(() => lowestModes(diagonal([1, 1]), diagonal([1, 0]), { count: 2 })).toThrow(/from 1 to 1/);
});
