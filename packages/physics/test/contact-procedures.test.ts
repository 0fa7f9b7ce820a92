import { solveCoupled, solveElasticity, solveStructure } from "@ritzfem/physics";
import { describe, expect, test } from "vitest";
import { expectNear, stacked } from "./contact-cases.ts";
import { between, partsMesh } from "./tied-parts.ts";

const quads = (...cells) => ({ type: "quadrilateral4", cells });
const touching = { contact: ["lower.y1", "upper.y0"], name: "joint" };
const material = { young: 1e6, poisson: 0, density: 1 };
const plane = { model: "plane-strain", order: 1, materials: [material] };
const base = { on: "lower.y0", displacement: [0, 0] };
const guided = { on: "upper.y1", displacement: { x: 0 } };
const blocks = stacked(quads(3, 2), quads(5, 2));

describe("shells", () => {
  const sheet = (cells, z) => ({ type: "quadrilateral4", cells, map: ([s, t]) => [10 * s, t, z] });
  const leaves = (z, offset, friction = 0, squeeze = 0) =>
    solveStructure({
      mesh: partsMesh({ lower: sheet([20, 1], 0), upper: sheet([30, 1], z) }),
      materials: [
        { young: 1e6, poisson: 0, thickness: 0.1 },
        { on: "upper", young: 1e6, poisson: 0, thickness: 0.1, offset },
      ],
      conditions: [
        { on: ["lower.x0", "upper.x0"], displacement: [0, 0, 0], rotation: [0, 0, 0] },
        { on: "upper.x1", totalForce: [0, 0, -Math.sign(z + offset) * 0.02] },
        { on: "upper", traction: [0, 0, -squeeze] },
        { on: "lower", traction: [0, 0, squeeze] },
      ],
      interactions: [{ contact: ["lower", "upper"], friction }],
      analysis: { loadSteps: 1 },
      report: { lower: { mean: "abs(u[2])", on: "lower.x1" }, upper: { mean: "abs(u[2])", on: "upper.x1" } },
    }).report;
  // Alone, the upper leaf would bend by F L³ / 3 E I.
  const alone = (0.02 * 1000) / (3 * 1e6 * (0.001 / 12));

  test.each([
    [0.12, 0],
    [-0.12, 0],
    [0, 0.12],
  ])("a leaf at %f with the offset %f bears on another once it has closed the gap", (z, offset) => {
    const { lower, upper } = leaves(z, offset);
    expectNear(upper - lower, 0.02, 0.03);
    expectNear(upper + lower, alone, 0.02);
  });

  test("friction acts at their faces, so that leaves which stick bend as one beam of twice the depth", () => {
    expectNear(leaves(0.1, 0, 1, 1).upper, alone / 8, 0.02);
  });

  test("two in one surface are refused", () => {
    expect(() => leaves(0, 0)).toThrow(/two shells have the same middle surface/);
  });
});

test("a body touches itself: the jaws of a clip close on each other", () => {
  const parts = {
    lower: { ...quads(10, 2), map: between([0, 0], [5, 0.5]) },
    back: { ...quads(1, 1), map: between([0, 0.5], [0.5, 0.52]) },
    upper: { ...quads(10, 2), map: between([0, 0.52], [5, 1.02]) },
  };
  const solve = (contact) =>
    solveElasticity({
      ...plane,
      mesh: partsMesh(parts, { shared: true }),
      conditions: [base, { on: "upper.y1", pressure: 1e3 }],
      interactions: [{ contact, friction: 0.1 }],
      analysis: { loadSteps: 2 },
      report: { tip: { value: "u[1]", at: [5, 0.52] }, force: { integral: "contactPressure", on: "lower.y1" } },
    }).report;
  const two = solve(["lower", "upper"]);
  const one = solve([["lower", "back", "upper"]]);
  expect(one.tip).toBeLessThan(-0.02);
  expect(one.tip).toBeGreaterThan(-0.025);
  for (const name of ["tip", "force"]) expectNear(one[name], two[name], 0.02);
});

describe("heat", () => {
  const solve = (conductance, lift, warming) =>
    solveCoupled({
      mesh: blocks,
      order: 1,
      physics: {
        heat: {
          materials: [{ conductivity: 2 }],
          conditions: [
            { on: "lower.y0", temperature: 0 },
            { on: "upper.y1", temperature: 100 },
          ],
        },
        elasticity: {
          model: "plane-stress",
          warming,
          materials: [{ young: 1e6, poisson: 0, ...(warming && { expansion: 1e-5 }) }],
          conditions: [
            { on: "lower.y0", displacement: { y: 0 } },
            { on: "upper.y1", displacement: { y: lift } },
            { on: ["lower", "upper"], displacement: { x: 0 } },
          ],
        },
      },
      interactions: [{ ...touching, conductance }],
      report: {
        flow: { value: "heatFlow", of: "joint" },
        pressure: { max: "contactPressure" },
        cold: { reaction: "lower.y0", field: "T" },
      },
    }).report;
  const flowFor = (conductance) => 100 / (0.5 + 1 / conductance);

  test("crosses by a conductance that grows with the pressure", () => {
    const { flow, cold } = solve("1e-3 * contactPressure", -0.003);
    expectNear(flow, flowFor(3), 1e-8);
    expectNear(Math.abs(cold), flow, 1e-8);
  });

  test("crosses a gap only if the conductance has it", () => {
    expect(solve(5, 0.01).flow).toBe(0);
    expectNear(solve("0.1 / (gap + 0.01)", 0.01).flow, flowFor(5), 1e-8);
  });

  test("closes the gap by the expansion that it causes", () => {
    const { flow, pressure } = solve("0.01 * contactPressure", 2e-4, "T");
    expectNear(pressure, 1e6 * (50e-5 - 2e-4), 1e-8);
    expectNear(flow, flowFor(0.01 * pressure), 1e-8);
  });
});

describe("two bars that collide", () => {
  // The wave's speed is 1000, so they touch for 2 ms, and exchange their velocities.
  const solve = (time) =>
    solveElasticity({
      ...plane,
      mesh: partsMesh({
        lower: { ...quads(1, 30), map: between([0, 0], [0.1, 1]) },
        upper: { ...quads(2, 30), map: between([0, 1.0002], [0.1, 2.0002]) },
      }),
      conditions: [{ on: ["lower", "upper"], displacement: { x: 0 } }],
      initialRate: { u: [0, "-(y > 1.0001)"] },
      interactions: [touching],
      analysis: { time: { end: 3e-3, ...time } },
      report: {
        lower: { mean: "dt(u)[1]", on: "lower" },
        upper: { mean: "dt(u)[1]", on: "upper" },
        force: { value: "normalForce", of: "joint" },
        energy: { integral: "(dot(dt(u), dt(u)) + inner(stress, strain)) / 2" },
      },
    });

  test.each([
    ["newmark", 3e-5],
    ["central-difference", 2e-5],
  ])("exchange their momentum under %s", (scheme, step) => {
    const { report, history } = solve({ scheme, step });
    const during = history.filter(({ time }) => time > 6e-4 && time < 1.8e-3);
    expectNear(during.reduce((sum, { force }) => sum + force, 0) / during.length, 50, 0.02);
    expectNear(report.lower + report.upper, -1, 1e-7);
    expectNear(report.lower, -1, 0.04);
    expect(report.force).toBe(0);
    expect(report.energy).toBeLessThan(0.05 * (1 + 1e-6));
    expect(report.energy).toBeGreaterThan(0.047);
  });
});

describe("small motions about a contact", () => {
  const fine = stacked(quads(3, 10), quads(4, 10));
  const frequencyAfter = (conditions) =>
    solveElasticity({
      ...plane,
      mesh: fine,
      conditions: [base, { on: ["lower", "upper"], displacement: { x: 0 } }],
      interactions: [touching],
      steps: [{ conditions }, { analysis: { modes: 1 } }],
    }).frequencies[0];

  test("have the modes of one body if it is closed, and of two if it is open", () => {
    expectNear(frequencyAfter([{ on: "upper.y1", pressure: 10 }]), 1000 / 4, 1e-3);
    expectNear(frequencyAfter([{ on: "upper.y1", displacement: { y: 0.1 } }]), 1000 / 2, 2e-3);
  });

  test("buckle and respond as the same bodies would if they were tied", () => {
    const solve = (interaction) =>
      solveElasticity({
        ...plane,
        mesh: partsMesh({
          lower: { ...quads(2, 10), map: between([0, 0], [0.1, 1]) },
          upper: { ...quads(2, 10), map: between([0, 1], [0.1, 2]) },
        }),
        conditions: [base, { on: "upper.y1", traction: [0, -10] }],
        interactions: [interaction],
        steps: [
          { analysis: { loadSteps: 1 } },
          { analysis: { buckling: 1 } },
          { conditions: [{ on: "upper.y1", traction: [1, 0] }], analysis: { harmonic: { frequencies: [2] } } },
        ],
        report: { sway: { value: "abs(u[0])", at: [0, 2] } },
      });
    const tied = solve({ tie: touching.contact });
    const found = solve({ ...touching, friction: 0.3 });
    expectNear(found.steps[1].solution.loadFactors[0], tied.steps[1].solution.loadFactors[0], 1e-4);
    expectNear(found.report.sway, tied.report.sway, 1e-4);
  });
});

test("a bolt's preload clamps a contact, whose friction then carries a shear", () => {
  const { report } = solveElasticity({
    ...plane,
    mesh: partsMesh({
      lower: { ...quads(4, 2), map: between([0, 0], [1, 0.5]) },
      upper: { ...quads(3, 2), map: between([0.2, 0.5], [1, 1]) },
      shank: { ...quads(1, 4), map: between([0.5, 0], [0.6, 1]) },
    }),
    conditions: [
      { on: ["lower.y0", "shank.y0"], displacement: [0, 0] },
      { on: "upper.x1", totalForce: [1, 0] },
    ],
    interactions: [
      { ...touching, friction: 0.3 },
      { rigid: ["upper.y1", "shank.y1"], name: "head" },
      { bolt: "shank", axis: [0, 1], preload: 100, name: "bolt" },
    ],
    analysis: { loadSteps: 2 },
    report: { clamp: { value: "force", of: "joint" }, bolt: { value: "force", of: "bolt" } },
  });
  expectNear(-report.clamp[1], 100, 0.01);
  expectNear(report.bolt, -report.clamp[1], 1e-6);
  expect(report.clamp[0]).toBeGreaterThan(0.8);
});

test("a run goes on from a checkpoint with its slip and its forces", () => {
  const checkpoints = [];
  const problem = {
    ...plane,
    mesh: stacked(quads(7, 2), quads(2, 2), { from: 0.1, to: 0.5 }),
    conditions: [base, { on: "upper.y1", pressure: 100 }],
    interactions: [{ ...touching, friction: 0.2 }],
    steps: [0, 0.2, 0.1].map((x) => ({
      conditions: [{ on: "upper.y1", displacement: { x } }],
      analysis: { loadSteps: 2 },
    })),
    report: { lost: { value: "dissipation", of: "joint" }, shear: { max: "contactShear" } },
  };
  const whole = solveElasticity({
    ...problem,
    onCheckpoint: (pieces) => checkpoints.push(pieces.map((piece) => piece.slice())),
  });
  expect(checkpoints.length).toBeGreaterThan(1);
  for (const resume of [checkpoints[0], checkpoints.at(-1)])
    for (const [name, value] of Object.entries(solveElasticity({ ...problem, resume }).report))
      expectNear(value, whole.report[name], 1e-9);
});

test("a contact that comes in resolves its overlap, and one that goes lets go of its force gradually", () => {
  const { steps } = solveElasticity({
    ...plane,
    mesh: blocks,
    conditions: [base, { on: "upper.y1", displacement: [0, -0.01] }],
    interactions: [touching],
    analysis: { loadSteps: 2 },
    steps: [{ without: ["joint"] }, {}, { without: ["joint"] }],
    report: { gap: { min: "gap" }, force: { value: "normalForce", of: "joint" }, held: { reaction: "lower.y0" } },
  });
  const rows = steps.flatMap(({ solution }) => solution.history);
  for (const [at, force] of [0, 0, 5e3, 1e4, 5e3, 0].entries()) expect(rows[at].held[1]).toBeCloseTo(force, 5);
  for (const [at, gap] of [-5e-3, -1e-2, -5e-3, 0, -5e-3, -1e-2].entries()) expect(rows[at].gap).toBeCloseTo(gap, 10);
  expect(rows.map(({ force }) => Math.round(force))).toEqual([0, 0, 5e3, 1e4, 0, 0]);
});

test("results have the fields, and a parameter keeps the name gap", () => {
  const problem = { ...plane, mesh: blocks, conditions: [base, { ...guided, pressure: 7 }], interactions: [touching] };
  const { steps } = solveElasticity(problem).nodalResults();
  expect(Object.keys(steps.at(-1).pointData)).toEqual(
    expect.arrayContaining(["contactPressure", "contactShear", "gap"]),
  );
  expect(solveElasticity({ ...problem, parameters: { gap: 3 }, report: { it: { max: "gap" } } }).report.it).toBe(3);
});

test.each([[{ method: "cg", preconditioner: "amg" }], [{ storage: "skyline", dirichlet: "penalty" }]])(
  "the solver %j gives the same pressure",
  (solver) => {
    const { report } = solveElasticity({
      ...plane,
      mesh: blocks,
      solver,
      conditions: [base, { ...guided, pressure: 7 }],
      interactions: [{ ...touching, friction: 0.2 }],
      analysis: { loadSteps: 1 },
      report: { least: { min: "contactPressure", on: "upper.y0" } },
    });
    expectNear(report.least, 7, 1e-7);
  },
);

test.each([
  [{ interactions: [{ contact: ["lower.y1", "upper.y0", "upper.y1"] }] }, /needs two selections, or one/],
  [{ interactions: [{ ...touching, friction: -1 }] }, /"friction" must be a constant, of 0 or more/],
  [{ interactions: [{ ...touching, friction: "x" }] }, /"friction" must be a constant/],
  [{ interactions: [{ ...touching, conductance: 1 }] }, /"conductance" needs heat/],
  [{ interactions: [{ contact: ["lower", "lower.y1"] }] }, /have sides in common/],
  [{ interactions: [{ contact: ["lower", (x, y) => x + y > 1.99] }] }, /has beams, edges or single nodes/],
  [{ bounds: { u: { lower: -1, component: 1 } } }, /cannot stand beside bounds/],
  [{ analysis: { modes: 1 } }, /need a static step before them/],
  [{ analysis: { arcLength: {} } }, /"arcLength" cannot have contact/],
  [{ analysis: { time: { end: 1, step: 1, scheme: "hht" } } }, /hht cannot have contact/],
  [{ analysis: { time: { end: 1, step: 1, modes: 2 } } }, /cannot have contact between bodies/],
  [
    { parameters: { a: 1 }, report: { top: { integral: "u[1]" }, slope: { derivative: "top", by: "a" } } },
    /no gradient/,
  ],
])("refuses %j", (options, message) => {
  const problem = { ...plane, mesh: blocks, conditions: [base, { ...guided, pressure: 7 }], interactions: [touching] };
  expect(() => solveElasticity({ ...problem, ...options })).toThrow(message);
});
