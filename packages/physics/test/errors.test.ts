// Estimates of the discretisation error against exact solutions, and the warning of an extreme that the mesh decides.

import { Model } from "@ritzfem/analysis";
import { box, interval, rectangle, triangulate } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveCoupled, solveElasticity, solveFrame, solveHeat, solveStokes, solveWeak } from "../src/index.ts";

const { PI, sin, cos, exp, abs, hypot } = Math;
const quiet = { onWarning() {} };
const square = rectangle({ size: [1, 1], cells: [8, 8], shape: "triangle" });
const CONDUCTOR = [{ conductivity: 1, density: 1, specificHeat: 1 }];
const STEEL = [{ young: 210e3, poisson: 0.3, expansion: 1e-5 }];
const L_SHAPE = triangulate({
  outline: [
    [0, 0],
    [1, 0],
    [1, 1],
    [-1, 1],
    [-1, -1],
    [0, -1],
  ],
  size: 0.2,
});

/** The estimate over the true error. */
const effectivity = (solution, name, exact) => solution.error(name) / abs(solution.report[name] - exact);

describe("the estimated error", () => {
  test.each([1, 2, 3])("of a smooth solution is near the true one, at order %i", (order) => {
    const solution = solveHeat({
      mesh: square,
      order,
      materials: CONDUCTOR,
      conditions: [{ on: "boundary", temperature: 0 }, { source: "2 * pi^2 * sin(pi * x) * sin(pi * y)" }],
      report: {
        doubt: { error: "value" },
        value: { value: "T", at: [0.3, 0.45] },
        mean: { mean: "T" },
        flux: { max: "norm(heatFlux)" },
      },
    });
    const exact = { value: sin(0.3 * PI) * sin(0.45 * PI), mean: 4 / PI ** 2, flux: PI };
    const ratios = Object.entries(exact).map(([name, value]) => effectivity(solution, name, value));
    // On this mesh, the flux of first order happens to have a peak that is nearly as good as that of the second.
    const typical = order === 1 ? ratios.slice(0, 2) : ratios;
    expectClose(typical, Array(typical.length).fill(1), 0.11);
    expect(ratios[2]).toBeGreaterThan(0.9);
    expect(Object.entries(solution.report)[0]).toEqual(["doubt", solution.error("value")]);
  });
  test.each([
    [1, 0.8],
    [2, 0.5],
  ])("is too low where a corner is singular, at order %i", (order, least) => {
    const exact = "(x^2 + y^2)^(1 / 3) * sin(2 / 3 * (pi - atan2(y, -x)))";
    const solution = solveHeat({
      mesh: L_SHAPE,
      order,
      materials: CONDUCTOR,
      conditions: [{ on: "boundary", temperature: exact }],
      report: { value: { value: "T", at: [-0.3, 0.3] } },
    });
    const ratio = effectivity(solution, "value", hypot(0.3, 0.3) ** (2 / 3));
    expect(ratio).toBeGreaterThan(least);
    expect(ratio).toBeLessThan(1);
  });
  test("is that of the mesh at each time, and in each step of coupled physics", () => {
    const mesh = interval({ size: 1, cells: 6 });
    const cold = { on: "boundary", temperature: 0 };
    const { history } = solveHeat({
      mesh,
      materials: CONDUCTOR,
      conditions: [cold],
      initial: { T: "sin(pi * x)" },
      analysis: { time: { end: 0.1, step: 0.0025, tolerance: 1e-5 } },
      report: { mean: { mean: "T" }, doubt: { error: "mean" } },
    });
    for (const { time, mean, doubt } of history) expectClose(doubt, (2 / PI) * exp(-PI * PI * time) - mean, 0.05);
    const { steps } = solveCoupled({
      mesh,
      physics: {
        heat: { materials: CONDUCTOR, conditions: [cold] },
        weak: { fields: { w: { family: "discontinuous", order: 0 } }, residual: "(w - T) * v * dx" },
      },
      steps: [12, 24].map((source) => ({ conditions: [{ source }] })),
      report: { mean: { mean: "w" }, doubt: { error: "mean" } },
    });
    expectClose(
      steps.map(({ solution: { report } }) => report.mean + report.doubt),
      [1, 2],
    );
  });
  test("is found for frequencies, and for a flow on the MINI element", () => {
    const string = solveWeak({
      mesh: interval({ size: 1, cells: 8 }),
      residual: "dot(grad(u), grad(v)) * dx",
      conditions: [{ on: "boundary", u: 0 }],
      analysis: { modes: 2 },
      report: { doubt: { error: "frequencies" }, peak: { max: "u" } },
    });
    const errors = string.frequencies.map((frequency, at) => frequency - (at + 1) / 2);
    expectClose([string.report.doubt, string.error("frequencies")], [errors, errors], 0.02);
    expect(() => string.error("peak")).toThrow(/A mode has no sign/);
    const { report } = solveStokes({
      mesh: square,
      order: 1,
      materials: [{ viscosity: 1 }],
      conditions: [
        { on: ["ymin", "ymax"], velocity: [0, 0] },
        { on: "xmin", pressure: 12 },
      ],
      report: { flow: { mean: "u[0]" }, doubt: { error: "flow" } },
    });
    expectClose(report.doubt, abs(report.flow - 1), 1e-8);
  });
  test("is refused by name where there is no higher order, or nothing to solve again", () => {
    const report = { sum: { integral: 1 }, doubt: { error: "sum" } };
    const heat = { mesh: square, materials: CONDUCTOR, conditions: [{ temperature: 0 }], report };
    expect(() => solveHeat({ ...heat, order: 4 })).toThrow(/one order higher, which fails/);
    expect(() => solveHeat({ ...heat, report: { doubt: { error: "doubt" } } })).toThrow(/itself an estimate/);
    expect(() => solveHeat({ ...heat, report: { ...report, doubt: { error: "sun" } } })).toThrow(/"sun".*"sum"/);
    const beam = { mesh: interval({ size: 1, cells: 1 }), materials: [{ young: 1, area: 1, inertia: 1 }], report };
    expect(() => solveFrame({ ...beam, conditions: [{ displacement: [0, 0], rotation: 0 }] })).toThrow(
      /"u" has no element/,
    );
    expect(() => new Model({ mesh: square, residual: "u * v * dx", report }).run()).toThrow(/run by hand/);
  });
});

describe("a peak of stress", () => {
  const PEAKS = { peak: { max: "vonMises" }, place: { maxAt: "vonMises" }, safety: { min: "235 / vonMises" } };
  const OTHERS = { least: { min: "vonMises" }, moved: { max: "norm(u)" } };
  const warningsOf = (problem) =>
    solveElasticity({ order: 2, model: "plane-stress", materials: STEEL, report: PEAKS, ...quiet, ...problem })
      .warnings;
  const clamp = { on: "xmin", displacement: [0, 0] };
  const cantilever = {
    mesh: rectangle({ size: [5, 1], cells: [20, 4] }),
    conditions: [clamp, { on: "xmax", totalForce: [0, -1] }],
  };
  const cornered = [
    { on: (x) => x === -1, displacement: [0, 0] },
    { on: (x) => x === 1, totalForce: [0, 1] },
  ];
  test.each([
    ["a clamped edge", cantilever, /"peak" is at \(0, [01]\), on or beside the edge of a support.*Model what holds/],
    ["a corner", { mesh: L_SHAPE, conditions: cornered }, /at \(0, 0\), on or beside a re-entrant corner.*Round/],
    ["a corner of first order", { mesh: L_SHAPE, conditions: cornered, order: 1 }, /a re-entrant corner/],
    [
      "a point load",
      { mesh: square, conditions: [clamp, { at: [1, 0.5], force: [1, 0] }] },
      /at \(1, 0.5\), on or beside a load on a point.*Spread/,
    ],
    [
      "a pin",
      {
        mesh: square,
        conditions: [
          { on: "xmin", displacement: { x: 0 } },
          { at: [1, 0.5], displacement: [0.001, 0] },
        ],
      },
      /at \(1, 0.5\), on or beside a support on a point or a line/,
    ],
    [
      "a load that is narrower than a cell",
      { mesh: square, conditions: [clamp, { bodyForce: ["exp(-900 * ((x - 0.5)^2 + (y - 0.5)^2))", 0] }], order: 1 },
      /where the mesh does not resolve it.*Refine/,
    ],
    [
      "the clamped edge of a solid",
      {
        mesh: box({ size: [4, 1, 1], cells: [8, 2, 2] }),
        model: "solid",
        conditions: [
          { on: "xmin", displacement: [0, 0, 0] },
          { on: "xmax", totalForce: [1, 0, 0] },
        ],
      },
      /the edge of a support/,
    ],
    [
      "a clamp, under a load that is gone in the end",
      {
        ...cantilever,
        conditions: [clamp, { on: "xmax", totalForce: [0, "t * (1 - t)"] }],
        steps: [{ analysis: { loadSteps: 2 } }],
      },
      /the edge of a support/,
    ],
  ])("at %s is warned of once", (_, problem, message) => {
    expect(warningsOf(problem)).toEqual([expect.stringMatching(message)]);
  });
  test("is warned of from a program, and not away from the singular point", () => {
    const solution = solveElasticity({
      ...cantilever,
      order: 2,
      model: "plane-stress",
      materials: STEEL,
      report: OTHERS,
      ...quiet,
    });
    expectClose(
      solution.max("stress[0, 0]", (x) => x > 1),
      24,
      0.02,
    );
    expect(solution.warnings).toEqual([]);
    solution.min("stress[0, 0]");
    expect(solution.warnings).toEqual([expect.stringMatching(/^The minimum of stress\[0, 0\] is at \(0, 0\)/)]);
  });
  test.each([
    [1, 0.1],
    [2, 0.3],
  ])("at a hole is not, at order %i", (order, size) => {
    const outline = [
      {
        line: [
          [1, 0],
          [10, 0],
        ],
        name: "ysym",
      },
      {
        line: [
          [10, 0],
          [10, 10],
        ],
        name: "end",
      },
      {
        line: [
          [10, 10],
          [0, 10],
        ],
      },
      {
        line: [
          [0, 10],
          [0, 1],
        ],
        name: "xsym",
      },
      { curve: (t) => [sin(t), cos(t)], range: [0, PI / 2] },
    ];
    const conditions = [
      { on: "xsym", displacement: { x: 0 } },
      { on: "ysym", displacement: { y: 0 } },
      { on: "end", pressure: -1 },
    ];
    const mesh = triangulate({ outline, order, size: (x, y) => size * hypot(x, y) });
    expect(warningsOf({ mesh, order, conditions, report: { ...PEAKS, ...OTHERS } })).toEqual([]);
  });
  test("that is only rounding is not, where warming bends a free bar", () => {
    const { report } = solveElasticity({
      mesh: box({ size: [100, 2, 4], cells: [16, 1, 1] }),
      order: 1,
      materials: [{ ...STEEL[0], element: "enhanced" }],
      warming: "10 * (z - 2)",
      conditions: [
        { at: [0, 0, 0], displacement: [0, 0, 0] },
        { at: [0, 2, 0], displacement: { x: 0, z: 0 } },
        { at: [0, 0, 4], displacement: { x: 0 } },
      ],
      report: { peak: { max: "vonMises" }, trace: { max: "tr(stress)" } },
      onWarning: (warning) => expect.fail(warning),
    });
    expect(report.peak).toBeLessThan(1e-6);
  });

  test("that is only rounding is not", () => {
    const conditions = [{ on: (_, y) => y === -1, displacement: ["1e-3 * x", "1e-3 * y"] }];
    expect(warningsOf({ mesh: L_SHAPE, warming: 100, conditions })).toEqual([]);
  });
});

test("the flux at a corner is warned of, and the temperature is not", () => {
  const conditions = [{ on: "boundary", temperature: 0 }, { source: 1 }];
  const report = { hottest: { max: "T" }, flux: { max: "norm(heatFlux)" } };
  const { warnings } = solveHeat({ mesh: L_SHAPE, order: 2, materials: CONDUCTOR, conditions, report, ...quiet });
  expect(warnings).toEqual([expect.stringMatching(/"flux" is at \(0, 0\).*corner.*heatFlux/)]);
});
