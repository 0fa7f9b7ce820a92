import { solveElasticity } from "@ritzfem/physics";
import { describe, expect, test } from "vitest";
import { expectNear, hertzMesh, STEEL, stacked } from "./contact-cases.ts";
import { between, partsMesh } from "./tied-parts.ts";

const quads = (...cells) => ({ type: "quadrilateral4", cells });
const touching = { contact: ["lower.y1", "upper.y0"], name: "joint" };
const plane = { model: "plane-strain", order: 1, materials: [{ young: 1e6, poisson: 0 }] };
const base = { on: "lower.y0", displacement: [0, 0] };

describe("the patch test", () => {
  const uniform = (component, on) => ({
    least: { min: component },
    most: { max: component },
    mises: { max: "vonMises" },
    ...Object.fromEntries(
      on.flatMap((group) => ["min", "max"].map((end) => [`${end} ${group}`, { [end]: "contactPressure", on: group }])),
    ),
  });
  const expectUniform = ({ report: { least, most, ...sizes }, warnings }, tolerance) => {
    for (const value of [-least, -most, ...Object.values(sizes)]) expectNear(value, 1e4, tolerance);
    expect(warnings).toEqual([]);
  };

  test.each([
    ["quadrilateral4", [3, 2], [5, 2]],
    ["quadrilateral4", [7, 2], [4, 3]],
    ["triangle6", [3, 2], [5, 2]],
  ])("passes with %s, %j under %j", (type, lower, upper) => {
    const solution = solveElasticity({
      ...plane,
      order: undefined,
      mesh: stacked({ type, cells: lower }, { type, cells: upper }, { distortion: 0.2 }),
      conditions: [base, { on: "upper.y1", displacement: [0, -0.01] }],
      interactions: [touching],
      report: uniform("stress[1, 1]", touching.contact),
    });
    expectUniform(solution, 1e-9);
  });

  test.each([
    ["hexahedron8", "hexahedron8", 1e-7],
    ["tetrahedron10", "tetrahedron10", 1e-9],
    ["hexahedron20", "hexahedron20", 1e-7],
  ])("passes with %s under %s", (one, other, tolerance) => {
    const contact = ["lower.z1", "upper.z0"];
    const solution = solveElasticity({
      mesh: stacked({ type: one, cells: [2, 3, 1] }, { type: other, cells: [3, 4, 1] }, { distortion: 0.15 }),
      materials: plane.materials,
      conditions: [
        { on: "lower.z0", displacement: [0, 0, 0] },
        { on: "upper.z1", displacement: [0, 0, -0.01] },
      ],
      interactions: [{ contact }],
      report: uniform("stress[2, 2]", contact),
    });
    expectUniform(solution, tolerance);
  });

  test("the pressure integrates to the force on either surface, although one ends within a face of the other", () => {
    const { report } = solveElasticity({
      ...plane,
      mesh: stacked(quads(10, 2), quads(2, 2), { from: 0.29, to: 0.75 }),
      conditions: [base, { on: "upper.y1", displacement: { x: 0 }, pressure: 100 }],
      interactions: [touching],
      report: {
        force: { value: "force", of: "joint" },
        below: { integral: "contactPressure", on: "lower.y1" },
        above: { integral: "contactPressure", on: "upper.y0" },
        reaction: { reaction: "lower.y0" },
      },
    });
    for (const value of [-report.force[1], report.reaction[1]]) expectNear(value, 46, 1e-8);
    for (const value of [report.below, report.above]) expectNear(value, 46, 1e-4);
  });
});

describe("Hertz", () => {
  const hertz = (model, mesh, materials, load) =>
    solveElasticity({
      model,
      mesh,
      materials,
      conditions: [
        base,
        { on: ["upper.x0", "lower.x0"], displacement: { x: 0 } },
        { on: "upper.y1", totalForce: [0, -load] },
      ],
      interactions: [touching],
      report: {
        upper: { max: "contactPressure", on: "upper.y0" },
        lower: { max: "contactPressure", on: "lower.y1" },
        area: { value: "area", of: "joint" },
        gap: { min: "gap" },
        reaction: { reaction: "lower.y0" },
      },
    });

  test.each([
    [
      [40, 10],
      [29, 10],
    ],
    [
      [29, 10],
      [40, 10],
    ],
  ])("cylinders of %j and %j cells, of which one is held by contact alone", (upper, lower) => {
    const { report, warnings } = hertz(
      "plane-strain",
      hertzMesh("quadrilateral9", upper, lower, { gap: 0.05 }),
      [STEEL],
      250,
    );
    for (const peak of [report.upper, report.lower]) expectNear(peak, 1749.5, 0.01);
    expect(Math.abs(report.area - 0.18195)).toBeLessThan(0.015);
    expect(report.gap).toBe(0);
    expectNear(report.reaction[1], 250, 1e-9);
    expect(warnings).toEqual([]);
  });

  test("spheres of steel and aluminium", () => {
    const materials = [STEEL, { on: "lower", young: 70e3, poisson: 0.33 }];
    const { report } = hertz("axisymmetric", hertzMesh("quadrilateral9", [40, 10], [29, 10]), materials, 500);
    for (const peak of [report.upper, report.lower]) expectNear(peak, 2097.7, 0.02);
    expect(Math.abs(Math.sqrt(report.area / Math.PI) - 0.33735)).toBeLessThan(0.02);
  });

  test("with friction, a sideways force leaves the sticking zone of Cattaneo and Mindlin", () => {
    const held = { point: "top", rotation: 0 };
    const { report } = solveElasticity({
      model: "plane-strain",
      mesh: hertzMesh("quadrilateral9", [80, 10], [58, 10], { whole: true }),
      materials: [STEEL],
      conditions: [base, held, { point: "top", force: [0, -500] }],
      interactions: [
        { ...touching, friction: 0.3 },
        { rigid: "upper.y1", name: "top" },
      ],
      steps: [
        { analysis: { loadSteps: 2 } },
        { conditions: [{ point: "top", force: [75, 0] }], analysis: { loadSteps: 2 } },
      ],
      report: {
        middle: { value: "contactShear", at: [0, 1e-9] },
        peak: { max: "contactShear" },
        sticking: { value: "area - slipArea", of: "joint" },
        force: { value: "force", of: "joint" },
      },
    });
    expectNear(report.middle, 153.72, 0.03);
    expectNear(report.peak, 371.12, 0.1);
    expect(Math.abs(report.sticking / 2 - 0.12866)).toBeLessThan(0.015);
    expectNear(report.force[0], 75, 1e-8);
  });
});

test.each([
  ["plane-stress", 63],
  ["plane-strain", 69.231],
])("an interference fit in %s is resolved as the step goes on", (model, pressure) => {
  const ring =
    (inner, outer) =>
    ([s, t]) =>
      [Math.cos, Math.sin].map((part) => (inner + s * (outer - inner)) * part((t * Math.PI) / 2));
  const { report, history, warnings } = solveElasticity({
    model,
    mesh: partsMesh({
      shaft: { type: "quadrilateral9", cells: [4, 9], map: ring(10, 20.02) },
      hub: { type: "quadrilateral9", cells: [8, 12], map: ring(20, 40) },
    }),
    materials: [STEEL],
    conditions: [
      { on: ["shaft.y0", "hub.y0"], displacement: { y: 0 } },
      { on: ["shaft.y1", "hub.y1"], displacement: { x: 0 } },
    ],
    interactions: [{ contact: ["shaft", "hub"] }],
    analysis: { loadSteps: 2 },
    report: {
      least: { min: "contactPressure", on: "hub.x0" },
      most: { max: "contactPressure" },
      gap: { min: "gap" },
      hoop: { value: "stress[1, 1]", at: [31, 0] },
    },
  });
  for (const value of [report.least, report.most, 2 * history[0].most, (3 * report.hoop) / (1 + (40 / 31) ** 2)])
    expectNear(value, pressure, 0.01);
  expectNear(history[0].gap, -0.01, 0.01);
  expect(warnings).toEqual([]);
});

describe("a block on a base", () => {
  const mesh = stacked(quads(11, 2), quads(4, 2), { from: 0.05, to: 0.35 });
  const pressed = { on: "upper.y1", pressure: 100 };

  test.each([false, true])(
    "is dragged over many faces and back, and its work is dissipated (large: %s)",
    (largeDisplacement) => {
      const { steps } = solveElasticity({
        ...plane,
        largeDisplacement,
        mesh,
        conditions: [base, pressed],
        interactions: [{ ...touching, friction: 0.1 }],
        steps: [0, 0.5, 0.1].map((x) => ({
          conditions: [{ on: "upper.y1", displacement: { x } }],
          analysis: { loadSteps: x === 0 ? 1 : 4 },
        })),
        report: { pull: { reaction: "upper.y1" }, lost: { value: "dissipation", of: "joint" } },
      });
      expectNear(steps[1].solution.report.pull[0], 3, 0.01);
      expectNear(steps[2].solution.report.pull[0], -3, 0.01);
      expectNear(steps[2].solution.report.lost, 3 * 0.9, 0.002);
    },
  );

  test("is held by friction alone, until that is overcome", () => {
    const solve = (pull) =>
      solveElasticity({
        ...plane,
        mesh: stacked(quads(7, 2), quads(4, 2), { gap: 0.01 }),
        conditions: [base, { on: "upper.y1", traction: [pull, -100] }],
        interactions: [{ ...touching, friction: 0.2 }],
        analysis: { loadSteps: 2 },
        report: { held: { reaction: "lower.y0" } },
      });
    expectNear(solve(15).report.held[0], -15, 1e-9);
    expect(() => solve(25)).toThrow(
      /The part with node \d+ at .* is not held: nothing stops it along .* It slides or tips/,
    );
  });

  test("is named if contact cannot hold it", () => {
    const solve = (condition) => () =>
      solveElasticity({ ...plane, mesh, conditions: [base, condition], interactions: [touching] });
    expect(solve(pressed)).toThrow(/is not held: it can translate along x.*Contact without friction holds nothing/);
    expect(solve({ on: "upper.y1", displacement: { x: 0 }, pressure: -100 })).toThrow(
      /along \(0, 1\). It has lifted off/,
    );
  });

  test("rests while it has no load, closes a gap in one increment, and parts again", () => {
    const { steps } = solveElasticity({
      ...plane,
      mesh: stacked(quads(7, 2), quads(4, 2), { gap: 0.3 }),
      conditions: [base, { on: "upper.y1", displacement: { x: 0 } }],
      interactions: [touching],
      steps: [undefined, -0.31, -0.2].map((y) => ({ conditions: y ? [{ on: "upper.y1", displacement: { y } }] : [] })),
      report: { gap: { mean: "gap", on: "lower.y1" }, pressure: { max: "contactPressure" } },
    });
    for (const [at, gap] of [0.3, 0, 0.1].entries()) expect(steps[at].solution.report.gap).toBeCloseTo(gap, 10);
    expectNear(steps[1].solution.report.pressure, 1e4, 1e-9);
    expect(steps[2].solution.report.pressure).toBe(0);
  });

  test("keeps its stresses when both are turned by a right angle", () => {
    const turned = (squeeze, angle) => {
      const y = `(y * ${1 - squeeze})`;
      const c = `cos(${angle})`;
      const s = `sin(${angle})`;
      return [
        { on: ["lower.y0", "upper.y1"], displacement: [`x * ${c} - ${y} * ${s} - x`, `x * ${s} + ${y} * ${c} - y`] },
      ];
    };
    const { steps } = solveElasticity({
      ...plane,
      mesh,
      largeDisplacement: true,
      interactions: [{ ...touching, friction: 0.3 }],
      steps: [
        { conditions: turned(0.02, 0), analysis: { loadSteps: 1 } },
        { conditions: turned(0.02, "t * pi / 2"), analysis: { loadSteps: 8 } },
      ],
      report: {
        mises: { max: "vonMises" },
        shear: { max: "contactShear" },
        lost: { value: "dissipation", of: "joint" },
      },
    });
    for (const [name, value] of Object.entries(steps[0].solution.report))
      expect(Math.abs(steps[1].solution.report[name] - value), name).toBeLessThan(1e-4 * value + 1e-4);
  });
});

test("Newton's method converges quadratically while rubber slides with friction in 3D", () => {
  const solution = solveElasticity({
    mesh: partsMesh({
      lower: { type: "hexahedron8", cells: [3, 3, 1], map: between([0, 0, 0], [1, 1, 0.5]) },
      upper: { type: "hexahedron8", cells: [2, 2, 1], map: between([0.2, 0.25, 0.5], [0.7, 0.72, 0.8]) },
    }),
    order: 1,
    materials: [{ law: "neo-hookean", young: 1, poisson: 0.3 }],
    conditions: [
      { on: "lower.z0", displacement: [0, 0, 0] },
      { on: "upper.z1", displacement: [0.09, 0.04, -0.1] },
    ],
    interactions: [{ contact: ["lower.z1", "upper.z0"], friction: 0.1 }],
    analysis: { loadSteps: 1 },
  });
  const { corrections } = solution.solver;
  const near = corrections.findIndex((size) => size < 1e-3);
  expect(corrections[near + 1], corrections.join()).toBeLessThan(30 * corrections[near] ** 2);
  expect(corrections.length - near).toBeLessThanOrEqual(3);
});
