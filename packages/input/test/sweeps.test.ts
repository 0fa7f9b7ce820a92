// A sweep gives at each point what a solve alone gives, and keeps what does not change.
import { solveSweep } from "@ritzfem/analysis";
import { solveProblem } from "@ritzfem/input";
import { interval, rectangle } from "@ritzfem/meshing";
import { solveCoupled, solveHeat } from "@ritzfem/physics";
import { expect, test, vi } from "vitest";

const WALL = `physics: heat
mesh: { interval: { size: [L], cells: [4] } }
parameters: { h: 1, q: 1, half: 0.5, L: 2 * half, idle: 0 }
materials: [{ conductivity: 2 }]
conditions:
  - { on: xmin, flux: q }
  - { on: xmax, convection: { coefficient: h, ambient: 0 } }
report:
  hot: { value: T, at: [0] }
units: { h: W/m²K, T: K }
`;
const hot = ({ h = 1, q = 1, half = 0.5 }) => q / h + q * half;
const solve = (text, options = {}) => solveProblem(text, { name: "p.yaml", onWarning() {}, ...options });

test("every combination is solved, with the last name fastest", async () => {
  const { sweep, report, table, shownResults, warnings } = await solve(
    `${WALL}sweep: { h: [10, 100], q: { from: 0.1, to: 0.3, count: 3 } }`,
  );
  const points = [10, 100].flatMap((h) => [0.1, 0.2, 0.3].map((q) => ({ h, q })));
  expect(sweep).toEqual(
    points.map((parameters) => ({ parameters, report: { hot: expect.closeTo(hot(parameters), 12) } })),
  );
  expect([report, warnings]).toEqual([sweep[5].report, []]);
  expect(table()).toEqual({
    columns: [{ name: "h", unit: "W/m²K" }, { name: "q" }, { name: "hot", unit: "K" }],
    keys: 2,
    rows: sweep.map(({ parameters, report }) => [parameters.h, parameters.q, report.hot]),
  });
  const { steps, units } = shownResults();
  expect(steps.map(({ label, mesh, pointData }) => [label, mesh, pointData.T.values[0]])).toEqual(
    points.map((point) => [`h = ${point.h}, q = ${point.q}`, undefined, expect.closeTo(hot(point), 12)]),
  );
  expect(units.T).toBe("K");
});

test("options override the file's sweep name by name", async () => {
  const text = `${WALL}sweep: { h: [10, 100], q: [1, 2] }`;
  const parametersOf = async (options) => (await solve(text, options)).sweep?.map(({ parameters }) => parameters);
  expect(await parametersOf({ sweep: { h: ["2 * 2"] } })).toEqual([
    { h: "2 * 2", q: 1 },
    { h: "2 * 2", q: 2 },
  ]);
  expect(await parametersOf({ parameters: { q: 5 } })).toEqual([{ h: 10 }, { h: 100 }]);
  expect(await parametersOf({ parameters: { q: 5, h: 1 } })).toBeUndefined();
});

test("the mesh and the space are kept unless the mesh uses the parameter, here through another", async () => {
  const spaces = [];
  const onPoint = (frame) => spaces.push(frame.field.space);
  const { sweep, shownResults } = await solve(WALL, { sweep: { half: [1, 2], h: [1, 2] }, onPoint });
  expect(spaces.map((space) => spaces.indexOf(space))).toEqual([0, 0, 2, 2]);
  for (const { parameters, report } of sweep) expect(report.hot).toBeCloseTo(hot(parameters), 12);
  const results = shownResults();
  expect(results.steps.map(({ mesh = results.mesh }) => mesh.measure())).toEqual([2, 2, 4, 4]);
});

test("a geometry is meshed again only for a parameter that it names", async () => {
  const readMesh = vi.fn((_, { parameters }) => interval({ size: [parameters.L], cells: [2] }));
  const text = WALL.replace(/mesh: .*/, "mesh: wall.geo");
  const { sweep } = await solve(text, {
    sweep: { half: [1, 2], h: [1, 2] },
    readMesh,
    readFile: () => "Point(2) = {L, 0, 0};",
  });
  expect(readMesh).toHaveBeenCalledTimes(2);
  for (const { parameters, report } of sweep) expect(report.hot).toBeCloseTo(hot(parameters), 12);
});

const plate = (more) => `physics: heat
mesh: { rectangle: { size: [1, 1], cells: [12, 12] } }
parameters: { k: 1, q: 1 }
materials: [{ conductivity: k + x, density: 1, specificHeat: 1 }]
conditions: [{ on: xmin, temperature: q }, { source: 1 + q * y }]
report: { mean: { integral: T }, flow: { reaction: xmin } }
${more}`;

test.each([
  ["directly", "solver: { method: direct }"],
  ["by multigrid", "solver: { method: cg, preconditioner: amg }"],
  ["in time", "analysis: { time: { end: 1, step: 0.25, scheme: backward-euler } }"],
  ["with ties", "constraints: [{ periodic: [ymin, ymax] }]"],
])("a matrix is made ready again only when it changes, solved %s", async (_, more) => {
  const counts = [];
  await solve(plate(more), {
    sweep: { k: [1, 2], q: [1, 2, 3] },
    onPoint: ({ solver }) => counts.push(solver.jacobians ?? 0),
  });
  expect(counts).toEqual([1, 0, 0, 1, 0, 0]);
});

test("an iteration has nothing left to do once the loads are a combination of earlier ones", async () => {
  const iterations = [];
  const onPoint = ({ solver }) => iterations.push(solver.iterations);
  await solve(plate("solver: { method: cg, tolerance: 1e-9 }"), { sweep: { q: [1, 3, 2] }, onPoint });
  expect(iterations.map(Boolean)).toEqual([true, true, false]);
});

const BEAM = `mesh: { interval: { size: [2], cells: [2] } }
parameters: { k: 1, q: 1 }
physics: frame
dimension: 2
materials: [{ young: 1000 * k, area: 1, inertia: 1 }]
conditions: [{ on: xmin, displacement: [0, 0], rotation: 0 }, { at: [q / 2], force: [0, 1] }]
report: { tip: { value: u, at: [2] } }`;
const DUCT = `mesh: { rectangle: { size: [1, 0.2], cells: [40, 2] } }
order: 2
parameters: { k: 1, q: 1 }
physics: acoustics
frequency: k / 4
materials: [{ speed: 1, density: 1 }]
conditions: [{ on: xmin, pressure: q }, { on: xmax, absorbing: true }]
report: { end: { value: p, at: [1, 0] } }`;
const COUPLED = `mesh: { rectangle: { size: [1, 1], cells: [3, 3] } }
physics:
  heat: { parameters: { q: 1 }, materials: [{ conductivity: 1 }], conditions: [{ on: xmin, temperature: 0 }, { source: q }] }
  elasticity:
    model: plane-stress
    warming: T
    parameters: { k: 1 }
    materials: [{ young: k, poisson: 0.3, expansion: 1e-4 }]
    conditions: [{ on: xmin, displacement: [0, 0] }]
report: { stress: { integral: vonMises } }`;

test.each([
  ...["skyline", "band", "csr"].map((storage) => [
    storage,
    plate(`solver: { storage: ${storage}, dirichlet: penalty }`),
  ]),
  ["an iteration", plate("solver: { method: cg, preconditioner: ic }")],
  ["ties", plate("constraints: [{ periodic: [ymin, ymax] }]")],
  ["a support that moves", plate("").replace("{ source", "{ at: [1, q / 4], temperature: 0 }, { source")],
  ["time", plate("analysis: { time: { end: k, step: 0.25 } }")],
  ["Newton's method", plate("analysis: { loadSteps: 2 }").replace("k + x", "k + T^2")],
  ["modes", plate("analysis: { modes: 2 }").replace(/report.*/, "report: { size: { integral: T^2 * x } }")],
  ["steps", plate("steps: [{ conditions: [{ on: xmax, flux: k }] }, { analysis: { time: { end: 1, step: 0.5 } } }]")],
  ["adapt", plate("analysis: { adapt: { unknowns: 30 } }").replace("[12, 12]", "[3, 3], shape: triangle")],
  [
    "derivatives",
    WALL.replace("h: 1,", "h: 1, k: 1,")
      .replace("conductivity: 2", "conductivity: k")
      .replace("report:", "report:\n  byHalf: { derivative: hot, by: half }\n  byK: { derivative: hot, by: k }"),
  ],
  [
    "extremes, outputs and errors",
    plate("outputs: { excess: T - q }").replace(
      "report: {",
      "report: { peak: { max: excess }, doubt: { error: peak },",
    ),
  ],
  ["a frame", BEAM],
  ["a complex problem", DUCT],
  ["coupled physics", COUPLED],
])("each point has the table of a solve alone, with %s", async (_, text) => {
  const { sweep, table, shownResults } = await solve(text, { sweep: { k: [1, 2], q: [1, 3] } });
  const rows = [];
  for (const { parameters } of sweep)
    for (const row of (await solve(text, { parameters })).table().rows) rows.push([parameters.k, parameters.q, ...row]);
  expect(table().rows).toEqual(
    rows.map((row) => row.map((cell) => (typeof cell === "number" ? expect.closeTo(cell, 8) : cell))),
  );
  expect(shownResults().steps).toHaveLength(4);
});

test("a point that fails is reported with its cause, and the others are kept", async () => {
  const { sweep, report, warnings, table, nodalResults } = await solve(WALL, { sweep: { h: [1, 0, 2, "nothing"] } });
  expect(sweep).toEqual([
    { parameters: { h: 1 }, report: { hot: expect.closeTo(1.5, 12) } },
    { parameters: { h: 0 }, error: expect.stringMatching(/singular|held|level/) },
    { parameters: { h: 2 }, report: { hot: expect.closeTo(1, 12) } },
    { parameters: { h: "nothing" }, error: expect.stringContaining("nothing") },
  ]);
  expect(report).toEqual(sweep[2].report);
  expect(warnings).toEqual([1, 3].map((at) => `The point h = ${sweep[at].parameters.h} failed: ${sweep[at].error}`));
  expect(table().rows[1]).toEqual([0, null]);
  expect(nodalResults().steps.map(({ label }) => label)).toEqual(["h = 1", "h = 2"]);
});

test("a warning is told once, with its points unless it is of all", async () => {
  const onWarning = vi.fn();
  const text = plate("analysis: { modes: 1 }");
  const second = text
    .replace("physics: heat", "physics: weak")
    .replace(
      /materials.*\nconditions.*/,
      "residual: (dt(dt(u)) * v + dot(grad(u), grad(v)) - q * v) * dx\nconditions: [{ on: xmin, u: 0 }]",
    )
    .replace(/report.*/, "");
  const { sweep, warnings } = await solve(second, { sweep: { q: [0, 1, 2], k: [1] }, onWarning });
  expect(warnings).toEqual([
    expect.stringContaining('p.yaml:3: Nothing uses "k"'),
    expect.stringMatching(/no effect on the modes.* This is so at q = 1, k = 1; q = 2, k = 1\.$/),
  ]);
  expect(onWarning.mock.calls.flat()).toEqual(warnings);
  expect(sweep.map((point) => [point.warnings?.length, point.frequencies.length])).toEqual([
    [undefined, 1],
    [1, 1],
    [1, 1],
  ]);
});

test("fields are kept only if they are wanted, or while the sweep is small", async () => {
  const stepsOf = async (count, keepFields) =>
    (await solve(WALL, { sweep: { q: { from: 1, to: 2, count } }, keepFields })).nodalResults();
  expect((await stepsOf(3, false)).steps.map(({ label }) => label)).toEqual(["q = 2"]);
  const large = await stepsOf(201);
  expect([large.steps.length, large.warnings]).toEqual([1, [expect.stringContaining('"keepFields"')]]);
});

const many = { from: 0, to: 1, count: 1e9 };
test.each([
  ["sweep: { hh: [1] }", {}, 'p.yaml:11: There is no parameter "hh" to sweep. Did you mean "h"?'],
  ["sweep: { h: [] }", {}, "p.yaml:11"],
  ["sweep: { h: 5 }", {}, "Expected a list of values, or { from, to, count }"],
  ["sweep: { h: [.nan] }", {}, "p.yaml:11"],
  ["", { sweep: { h: many, q: many } }, "at most 10000 points, and this has 1000000000 × 1000000000"],
  ["", { sweep: { h: [1] }, parameters: { h: 2 } }, '"h" cannot be both set and swept'],
  ["sweep: { h: [1] }", { onCheckpoint() {} }, "A sweep has no checkpoints"],
  ["sweep: { h: [a, b] }", {}, "None of the 2 points of the sweep could be solved.\nAt h = a: "],
  ["sweep: { h: [1, 2] }\ninitial: { U: 0 }", {}, /^p\.yaml:12: /],
])("%s %j is refused", async (more, options, message) => {
  await expect(solve(WALL + more, options)).rejects.toThrow(message);
});

test("a program sweeps any kind of physics, by parameters or by a function", () => {
  const wall = {
    materials: [{ conductivity: 2 }],
    conditions: [
      { on: "xmin", flux: 1 },
      { on: "xmax", convection: { coefficient: "h", ambient: 0 } },
    ],
    report: { hot: { value: "T", at: [0, 0] } },
    parameters: { h: 1 },
  };
  const meshOf = (half) => rectangle({ size: [2 * half, 1], cells: [2, 2] });
  const mesh = meshOf(0.5);
  const spaces = new Set();
  const options = { sweep: { h: [2, 4] }, onPoint: ({ field }) => spaces.add(field.space) };
  const all = [
    solveSweep(solveHeat, { ...wall, mesh }, options),
    solveSweep(solveCoupled, { mesh, physics: { heat: wall } }, options),
    solveSweep(solveHeat, ({ half }) => ({ ...wall, mesh: meshOf(half) }), { sweep: { half: [1, 3] } }),
  ];
  for (const { parameters, report } of all.flatMap(({ sweep }) => sweep))
    expect(report.hot).toBeCloseTo(hot(parameters), 12);
  expect(spaces.size).toBe(2);
  expect(() => solveSweep(solveHeat, { ...wall, mesh }, { sweep: { H: [1] } })).toThrow('Did you mean "h"?');
});
