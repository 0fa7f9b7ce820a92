// What the user is told: warnings and where they go, errors and what they point at, and numbers that are checked before they are given.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { readResults } from "@ritzfem/formats/node";
import { interval, rectangle } from "@ritzfem/meshing";
import {
  solveDarcy,
  solveElasticity,
  solveFrame,
  solveHeat,
  solveMagnetics,
  solveStokes,
  solveWeak,
} from "@ritzfem/physics";
import { describe, expect, test, vi } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { root, scratchFolder } from "../../../test/references.ts";
import { solveProblem } from "../src/index.ts";

const quiet = { onWarning() {} };
const run = (text, options) => solveProblem(text, { name: "p.yaml", ...quiet, ...options });
const square = (cells) => rectangle({ size: [1, 1], cells: [cells, cells] });
const PLATE = `physics: heat
mesh: { rectangle: { size: [1, 1], cells: [2, 2] }, steps: [{ group: { name: far, where: x > 0.5 } }] }
materials: [{ conductivity: 1 }, { on: far, conductivity: 3 }]
conditions:
  - { on: xmin, temperature: 0 }
  - { on: xmax, power: 2 }
`;

describe("a warning", () => {
  test("goes to standard error with its line, into --json, and once only", () => {
    const cwd = scratchFolder();
    writeFileSync(`${cwd}/p.yaml`, PLATE);
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [`${root}dist/cli.js`, "solve", "p.yaml", "--json"],
      { cwd, encoding: "utf8" },
    );
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^p\.yaml:6: "power" acts at each[^\n]*\n$/)]);
    expect(JSON.parse(stdout).warnings).toEqual([stderr.trim()]);
  });
  test("is printed by a program that does not ask for it, but not again and again", () => {
    const printed = vi.spyOn(console, "warn").mockImplementation(() => {});
    const problem = {
      mesh: square(3),
      materials: [{ conductivity: 1 }],
      conditions: [
        { on: "xmin", temperature: 0 },
        { on: "xmax", power: 7 },
      ],
    };
    const [{ warnings }] = [solveHeat(problem), solveHeat(problem)];
    expect(printed.mock.calls).toEqual([warnings]);
    printed.mockRestore();
  });
  test("is told even if the solve then fails", async () => {
    const told = [];
    await expect(
      run(PLATE.replace("temperature", "flux"), { onWarning: (warning) => told.push(warning) }),
    ).rejects.toThrow(/not held/);
    expect(told).toEqual([expect.stringMatching(/"power"/)]);
  });
  test.each([
    ["initialRate: { T: 1 }", /p\.yaml:7: "initialRate" has no effect/],
    ["  - { source: 100 * t }", /has t in it, which is 0/],
    ["  - { on: ymin, temperature: 100 * t }", /has t in it, which is 0/],
  ])("tells that %s is of no use in a steady state", async (line, message) => {
    expect((await run(`${PLATE.replace("power", "flux")}${line}`)).warnings).toEqual([expect.stringMatching(message)]);
  });
  test("tells of a solver's tolerance that leaves the loads unbalanced", () => {
    const conditions = [{ on: "xmin", temperature: 0 }, { source: 1 }];
    const at = (tolerance) =>
      solveHeat({
        mesh: square(40),
        materials: [{ conductivity: 1 }],
        conditions,
        solver: { method: "gmres", preconditioner: "ilu", tolerance },
        ...quiet,
      });
    const loose = at(0.5);
    const [, percent] = /differ by ([\d.]+)%/.exec(loose.warnings[0]);
    const reaction = -loose.reaction("xmin");
    expectClose(Number(percent), (200 * (1 - reaction)) / (1 + reaction), 0.01);
    expect(at(1e-6).warnings).toEqual([]);
  });
  test("tells of a stationary energy that is no minimum", () => {
    const well = (initial) =>
      solveWeak({
        mesh: interval({ size: 1, cells: 2 }),
        energy: "(dot(grad(u), grad(u)) + (u^2 - 1)^2) * dx",
        initial,
        ...quiet,
      }).warnings;
    expect(well({ u: 0 })).toEqual([expect.stringMatching(/no minimum/)]);
    expect(well({ u: 0.9 })).toEqual([]);
  });
});

test("--detailed gives each material its own nodes, and without it a file keeps the mesh", async () => {
  const cwd = scratchFolder();
  writeFileSync(`${cwd}/p.yaml`, PLATE.replace("xmin", "ymin").replace("xmax, power: 2", "ymax, temperature: 1"));
  const fluxes = async (...flags) => {
    spawnSync(process.execPath, [`${root}dist/cli.js`, "solve", "p.yaml", "--out", "r.vtu", ...flags], { cwd });
    const { values, components } = (await readResults(`${cwd}/r.vtu`)).pointData.heatFlux;
    return Array.from(
      values.filter((_, at) => at % components === 1),
      (flux) => Math.round(-flux),
    )
      .sort()
      .join("");
  };
  expect([await fluxes(), await fluxes("--detailed")]).toEqual(["111333333", "111111333333"]);
});

describe("an error in ready physics", () => {
  const messageOf = (text) =>
    run(text).then(
      () => "",
      ({ message }) => message,
    );
  test.each([
    [
      "conductivity: 3",
      "conductivity: 1 + log(T - 5)",
      /^p\.yaml:3: This gives NaN.*\n {2}1 \+ log\(T - 5\)\n {6}\^{10}$/,
    ],
    ["power: 2", "flux: 1 / (x - 1)", /^p\.yaml:6: This gives Infinity/],
    ["power: 2", 'radiation: { emissivity: "[1, 2]", ambient: 3 }', /^p\.yaml:6: emissivity must be a number/],
    ["conductivity: 3", 'conductivity: 3, density: 1, specificHeat: 1, velocity: "normal"', /p\.yaml:3/],
  ])("points at the user's own expression, where %s is %s", async (from, to, expected) => {
    const message = await messageOf(
      PLATE.replace("conductivity: 1", "conductivity: 1, density: 1, specificHeat: 1").replace(from, to),
    );
    expect(message).toMatch(expected);
    expect(message).not.toContain("…}");
  });
  test("points at the expression that the equations divide by", async () => {
    const text = `physics: darcy\nmesh: { interval: { size: 1, cells: 2 } }\nmaterials:\n  - { permeability: 1, viscosity: p - p }\nconditions: [{ on: xmin, pressure: 1 }]`;
    expect(await messageOf(text)).toMatch(/^p\.yaml:4: This is 0, so the equations give .*\n {2}p - p\n/);
  });
});

test.each([
  ["a drag", "(dot(u, v) + norm(u) * dot(u, v) - 2 * v[0]) * dx", [1, 0]],
  ["a drag alone", "(norm(u) * dot(u, v) - 4 * v[0]) * dx", [2, 0]],
  ["a power below 1", "(dot(u, u)^0.1 * dot(u, v) - 2^1.2 * v[1]) * dx", [0, 2]],
  ["a negative power", "(norm(u)^(-0.5) * dot(u, v) - 3 * v[1]) * dx", [0, 9]],
  ["a root", "((u[0] + sqrt(abs(u[0])) - 6) * v[0] + u[1] * v[1]) * dx", [4, 0]],
  ["an energy", "variation(norm(u)^2 / 2 + norm(u)^3 / 3 - 6 * u[0]) * dx", [2, 0]],
  ["a power of the unknown", "((u[0]^u[1] + u[0] - 6) * v[0] + (u[1] - 2) * v[1]) * dx", [2, 2]],
])("Newton's method starts from zero with %s", (_, residual, expected) => {
  const solution = solveWeak({ mesh: square(1), fields: { u: { components: 2, test: "v" } }, residual });
  expectClose(solution.value("u", [0.3, 0.6]), expected, 1e-8);
});

test("a body that nothing holds is still refused when it is nonlinear", () => {
  const materials = [{ law: "neo-hookean", young: 1, poisson: 0.2 }];
  const conditions = [
    { on: "xmin", displacement: { x: 0 } },
    { on: "xmax", pressure: 0.1 },
  ];
  expect(() => solveElasticity({ mesh: square(2), model: "plane-strain", materials, conditions })).toThrow(
    /can translate along y/,
  );
});

describe("flows are right at a contrast of 1e10, beside a large offset", () => {
  const layers = (open, more) =>
    solveDarcy({
      mesh: rectangle({ size: [3, 1], cells: [30, 7] }),
      materials: [
        { permeability: 1e-10, storativity: 1e-18 },
        { on: open, permeability: 1, storativity: 1e-18 },
      ],
      conditions: [
        { on: "xmin", pressure: 1e5 + 1 },
        { on: "xmax", pressure: 1e5 },
      ],
      ...more,
    });
  const flow = 1 / (2e10 + 1);
  test.each([
    ["directly", {}],
    ["by multigrid", { solver: { method: "cg", preconditioner: "amg" } }],
    ["by penalty", { solver: { dirichlet: "penalty", storage: "skyline" } }],
    ["with ties", { constraints: [{ periodic: ["ymin", "ymax"] }] }],
  ])("solved %s", (_, more) => {
    for (const [open, inside] of [
      [(x) => x < 1, 0.5],
      [(x) => x > 1 && x < 2, 1.5],
    ]) {
      const solution = layers(open, more);
      const flows = [
        solution.reaction("xmin"),
        -solution.reaction("xmax"),
        solution.value("velocity[0]", [inside + 0.03, 0.4]),
      ];
      expectClose(flows, [flow, flow, flow], 1e-3);
      expect(solution.warnings).toEqual([]);
    }
  });
  test("in time", () => {
    const solution = layers((x) => x < 1, { initial: { p: 1e5 }, analysis: { time: { end: 1, step: 0.25 } } });
    expectClose(solution.reaction("xmin"), flow, 1e-3);
  });
});

describe("prescribed values that contradict a tie", () => {
  const tied = (conditions, constraints = [{ periodic: ["xmin", "xmax"] }], more = {}) =>
    solveHeat({
      mesh: square(4),
      materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
      conditions,
      constraints,
      ...quiet,
      ...more,
    });
  const sides = (left, right) => [
    { on: "xmin", temperature: left },
    { on: "xmax", temperature: right },
  ];
  test("are refused on whole sides, at any time, and in an equation", () => {
    expect(() => tied(sides(300, 301))).toThrow(/values of T contradict the periodic sides/);
    expect(() => tied(sides(0, "t"), undefined, { analysis: { time: { end: 1, step: 1 } } })).toThrow(/contradict/);
    const equation = [{ at: [0, 0] }, { at: [1, 0], coefficient: -1 }];
    expect(() => tied(sides(0, 1), [{ equation }])).toThrow(/contradict the equation/);
  });
  test("are warned of at a corner, and accepted where they agree", () => {
    expect(tied([{ on: "ymin", temperature: "x" }]).warnings).toEqual([
      expect.stringMatching(/contradict the periodic sides at \(1, 0\)/),
    ]);
    expect(tied([...sides("y", "y"), { on: "ymin", temperature: "sin(pi * x)" }]).warnings).toEqual([]);
  });
});

describe("a derivative by a parameter that acts outside the forms", () => {
  const bar = (mesh, report, parameters = "{ L: 2, k: 4 }") =>
    `physics: heat\nparameters: ${parameters}\nmesh: ${mesh}\nmaterials: [{ conductivity: k }]\n` +
    `conditions: [{ on: xmin, flux: L }, { on: xmax, temperature: 0 }]\nreport: { d: { derivative: T0, by: L }, ${report}, e: { derivative: T0, by: k } }`;
  const grid = (size) => `{ rectangle: { size: [${size}, 1], cells: [4, 2] } }`;
  // T = L (length - x) / k.
  test.each([
    ["sizes the mesh", bar(grid("L"), "T0: { value: T, at: [0, 0] }"), 1, 1],
    ["does so through another", bar(grid("w"), "T0: { value: T, at: [0, 0] }", "{ L: 2, k: 4, w: 3 * L }"), 3, 3],
    [
      "scales it",
      bar("{ rectangle: { size: [1, 1], cells: [4, 2] }, steps: [{ scale: L }] }", "T0: { integral: T }"),
      2,
      4,
    ],
    ["places a point", bar(grid(3), "T0: { value: T, at: [L, 0] }"), 0.5, -0.25],
    ["would move the mesh off a point", bar(grid("L"), "T0: { value: T, at: [2, 0] }"), 0, 0.5],
  ])("is right where it %s", async (_, text, value, slope) => {
    const { report, solution } = await run(text);
    expect(Object.keys(report)).toEqual(["d", "T0", "e"]);
    expectClose(Object.values(report), [slope, value, -value / 4], 2e-4);
    expect(() => solution.gradient("T0", ["L"])).toThrow(/"L" shapes the mesh or places a point/);
  });
  test("keeps its digits beside a large offset", async () => {
    const wall = `physics: heat\nparameters: { L: 0.001 }\nmesh: { interval: { size: L, cells: 100 } }\nmaterials: [{ conductivity: 400 }]
conditions: [{ on: xmin, convection: { coefficient: 5, ambient: 300 } }, { on: xmax, flux: 400 }]
report: { T: { value: T, at: L }, d: { derivative: T, by: L } }`;
    expectClose((await run(wall)).report.d, 1, 1e-5);
  });
  test("is refused where it picks a group", async () => {
    const mesh = "{ rectangle: { size: [3, 1], cells: [4, 2] }, steps: [{ group: { name: near, where: x < L } }] }";
    await expect(run(bar(mesh, "T0: { value: T, at: [0, 0] }"))).rejects.toThrow(/picks the members of a group/);
  });
  test("is refused where it changes the cells", async () => {
    const text = bar("{ rectangle: { size: [1, 1], cells: [L, 2] } }", "T0: { value: T, at: [0, 0] }");
    await expect(run(text)).rejects.toThrow(/derivative of "T0" needs solves with "L" changed/);
  });
  test("is warned of where it moves a jump", async () => {
    const text = bar(grid(3), "T0: { value: T, at: [0, 0] }").replace("flux: L }", "flux: 1 }, { source: x < L }");
    expect((await run(text)).warnings).toEqual([expect.stringMatching(/"L" is in a comparison/)]);
  });
});

test.each([
  "  - { at: [t, 0], power: 1 }",
  "constraints: [{ equation: [{ at: [1, 1] }], value: t }]",
  "report: { T: { value: T, at: [t, 0] } }",
])("what is worked out once cannot depend on t: %s", async (line) => {
  await expect(run(`${PLATE}${line}\nanalysis: { loadSteps: 2 }`)).rejects.toThrow(/^p\.yaml:7: .*cannot depend on t/);
});

test("a fluid's weight does not hide an inflow that has no way out", () => {
  const aquifer = (conditions) =>
    solveDarcy({
      mesh: rectangle({ size: [100, 20], cells: [5, 2] }),
      weight: [0, -9810],
      materials: [{ permeability: 1e-11, viscosity: 1e-3 }],
      constraints: [{ zeroMean: "p" }],
      conditions,
    });
  expect(() => aquifer([{ on: "xmin", flux: 5e-6 }])).toThrow(/add up to 0.0001 /);
  const still = aquifer([]);
  expectClose(still.value("p", [0, 0]), 98100);
  expect(still.warnings).toEqual([]);
});

test("a point of a line may be the number 0", () => {
  const mesh = interval({ size: 1, cells: 2 });
  const rod = (conditions) => solveHeat({ mesh, materials: [{ conductivity: 1 }], conditions });
  expectClose(
    rod([
      { at: 0, temperature: 0 },
      { at: 1, power: 2 },
    ]).value("T", 1),
    2,
  );
  expectClose(
    rod([
      { at: 1, temperature: 0 },
      { at: 0, power: 2 },
    ]).value("T", 0),
    2,
  );
  const conditions = [
    { at: 0, displacement: [0, 0], rotation: 0 },
    { at: 1, force: [0, 3] },
  ];
  expectClose(solveFrame({ mesh, materials: [{ young: 1, area: 1, inertia: 1 }], conditions }).value("u[1]", 1), 1);
});

test("where materials meet, both parts of a complex value are those of one of them", () => {
  const solution = solveMagnetics({
    mesh: square(4),
    frequency: 0.3,
    materials: [
      { permeability: 1, conductivity: 1 },
      { on: (x) => x > 0.5, permeability: 1, conductivity: 3 },
    ],
    conditions: [
      { on: "xmin", potential: 1 },
      { on: (x) => x < 0.5, currentDensity: -1 },
    ],
    ...quiet,
  });
  const { mesh, pointData } = solution.nodalResults();
  const [node] = mesh.nodes((x, y) => x === 0.5 && y === 0);
  const parts = ["real", "imag"].map((part) => pointData[`totalCurrentDensity.${part}`].values[node]);
  expectClose(parts, solution.value("totalCurrentDensity", [0.5, 0]));
  expectClose(Math.hypot(...parts), pointData["totalCurrentDensity.abs"].values[node]);
});

describe("two fluids in layers", () => {
  const sheared = (more) =>
    solveStokes({
      mesh: square(4),
      materials: [
        { viscosity: 1, density: 1 },
        { on: (_, y) => y > 0.5, viscosity: 3, density: 1 },
      ],
      conditions: [
        { on: "ymin", velocity: [0, 0] },
        { on: "ymax", velocity: [1, 0] },
      ],
      ...quiet,
      ...more,
    });
  test("keep each its own vorticity", () => {
    const flow = sheared();
    const distinct = new Set(flow.detailedResults().pointData.vorticity.values.map((value) => Math.round(10 * value)));
    expect([...distinct].sort()).toEqual([-15, -5]);
    expectClose(flow.value("vorticity", [0.3, 0.5]), -1.5, 1e-8);
  });
  test("are solved by minres between open sides, with a warning", () => {
    const flow = sheared({ solver: { method: "minres" } });
    expectClose(flow.value("u", [0.3, 0.5]), [0.75, 0], 1e-7);
    expect(flow.warnings).toEqual([expect.stringMatching(/viscosity varies along an open side/)]);
  });
});
