// Trusses and frames in steps, with terms, and among other kinds of physics.
import { Mesh } from "@ritzfem/mesh";
import { interval } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { createModel, solveCoupled, solveFrame, solveTruss } from "../src/index.ts";

const { PI, exp } = Math;
const sound = {
  onWarning(warning) {
    throw new Error(warning);
  },
};
const span = interval({ size: 1, cells: 1 });
const bar = { young: 1e4, area: 1, expansion: 1e-3 };
const beam = { ...bar, inertia: 1e-2 };
const pinned = [{ on: "boundary", displacement: [0, 0] }];
const until = (end, step) => ({ time: { end, step } });
const KINDS = {
  frame: { materials: [beam], conditions: pinned },
  truss: { materials: [bar], conditions: pinned },
};

describe("in steps", () => {
  const middle = { value: "u[1]", at: [0.5] };
  const frame = {
    mesh: span,
    materials: [{ ...beam, density: 100 }],
    conditions: pinned,
    report: { middle },
    ...sound,
  };

  test("a beam is let go from its true deflected shape, and has modes between", () => {
    const { steps } = solveFrame({
      ...frame,
      steps: [
        { conditions: [{ lineLoad: [0, "-sin(pi * x)"] }] },
        { analysis: { modes: 2 } },
        { analysis: until(1 / PI, 1 / PI / 100) },
      ],
      onWarning() {},
    });
    const deflection = -1 / (100 * PI ** 4);
    expectClose(steps[0].solution.report.middle, deflection, 1e-8);
    expectClose(steps[1].solution.eigenvalues, [PI ** 4, 100 * PI ** 2], 1e-5);
    const { history } = steps[2].solution;
    expectClose(
      history.map((each) => each.middle),
      history.map(({ time }) => deflection * Math.cos(PI ** 2 * time)),
      1e-3,
    );
  });

  test("point loads between the nodes differ from step to step", () => {
    const places = [0.2, 0.45];
    const { steps } = solveFrame({
      ...frame,
      steps: places.map((x) => ({ conditions: [{ at: [x], force: [0, -1] }] })),
    });
    expectClose(
      steps.map(({ solution }) => solution.report.middle),
      places.map((a) => (-a * (3 - 4 * a * a)) / 4800),
      1e-9,
    );
    const pulls = places.map((x) => ({ conditions: [{ at: [x], force: [1, 0] }] }));
    const truss = solveTruss({ mesh: span, ...KINDS.truss, steps: pulls, ...sound });
    expectClose(
      truss.steps.map(({ solution }) => solution.value("axialForce", 0.3)),
      [-0.2, 0.55],
      1e-9,
    );
    expect(truss.nodalResults().steps).toHaveLength(2);
    expect(truss.detailedResults().steps).toHaveLength(2);
  });

  test("a truss is let go in time", () => {
    const { steps } = solveTruss({
      mesh: span,
      materials: [{ ...bar, density: 3e4 }],
      conditions: [{ displacement: { y: 0 } }, { on: "xmin", displacement: { x: 0 } }],
      steps: [{ conditions: [{ on: "xmax", force: [1, 0] }] }, { analysis: until(PI, PI / 100) }],
      ...sound,
    });
    expectClose(
      steps.map(({ solution }) => solution.value("u[0]", 1)),
      [1e-4, -1e-4],
      1e-6,
    );
  });
});

describe("with terms", () => {
  test("a beam on a foundation", () => {
    const conditions = [...pinned, { lineLoad: [0, -1] }];
    const solve = (more) =>
      solveFrame({ mesh: span, materials: [beam], conditions, ...sound, ...more }).value("u[1]", 0.5);
    const odd = Array.from({ length: 200 }, (_, k) => 2 * k + 1);
    const series = odd.reduce(
      (sum, n) => sum - (4 * Math.sin((n * PI) / 2)) / (n * PI * (100 * (n * PI) ** 4 + 1e6)),
      0,
    );
    const terms = ["1e6 * u[1] * v[1] * dx"];
    expectClose(solve({ terms }), series, 1e-6);
    expectClose(solve({ steps: [{ terms }] }), series, 1e-6);
  });

  test("a bar on a foundation", () => {
    const conditions = [{ displacement: { y: 0 } }, { on: "xmax", force: [1, 0] }];
    const solution = solveTruss({
      mesh: span,
      materials: [bar],
      conditions,
      terms: ["9e4 * u[0] * v[0] * dx"],
      ...sound,
    });
    expectClose(solution.value("u[0]", 1), 1 / (3e4 * Math.tanh(3)), 1e-6);
  });
});

describe.each(Object.keys(KINDS))("a %s that heat warms", (kind) => {
  const members = (more) => ({ [kind]: { ...KINDS[kind], warming: "T", ...more } });
  // T = 6 x (1 - x), whose mean is 1.
  const heat = {
    materials: [{ conductivity: 1 }],
    conditions: [{ on: "boundary", temperature: 0 }, { source: "load" }],
  };
  const report = { force: { value: "axialForce", at: [0.3] }, thrust: { reaction: "xmin", field: "u" } };
  const solve = (physics, more) =>
    solveCoupled({ mesh: span, order: 2, parameters: { load: 12 }, physics, report, ...sound, ...more });

  test("has the force of the mean temperature, in turn and together", () => {
    const solution = solve({ ...members(), heat });
    expectClose([solution.report.force, solution.report.thrust], [-10, 10, 0], 1e-8);
    expect(Object.keys(solution.fields).sort()).toEqual(kind === "frame" ? ["T", "rotation", "u"] : ["T", "u"]);
    expect(solution.fields.T.space.mesh).toBe(span);
    expectClose(solution.fields.T.at([0.5]), 1.5, 1e-8);
    for (const { pointData, cellData } of [solution.nodalResults(), solution.detailedResults()])
      expect(Object.keys({ ...pointData, ...cellData })).toEqual(
        expect.arrayContaining(["u", "T", "heatFlux", "axialForce"]),
      );
    const together = solve(
      { heat, ...members() },
      { report: { ...report, slope: { derivative: "force", by: "load" } } },
    );
    expectClose([together.report.force, together.report.slope], [-10, -10 / 12], 1e-7);
  });

  test("may read what heat derives, and be read by it", () => {
    expectClose(solve({ heat, ...members({ warming: "heatFlux[0]^2" }) }).report.force, -120, 1e-8);
    const fed = { ...heat, conditions: [heat.conditions[0], { source: "load + 1.2 * axialForce" }] };
    expectClose(solve({ heat: fed, ...members() }).report.force, -5, 1e-7);
  });

  test("follows it in time and through steps", () => {
    const cooling = { materials: [{ conductivity: 1, density: 1, specificHeat: 1 }] };
    const told = [];
    const { steps } = solve(
      { heat: cooling, ...members() },
      {
        steps: [
          {
            conditions: [
              { on: "xmin", temperature: 1 },
              { at: [0.2], force: [5, 0] },
            ],
          },
          { physics: { heat: { conditions: [{ source: "-T" }], analysis: until(0.5, 0.025) } } },
        ],
        onFrame: (frame) => told.push(frame.fields.T.space.mesh),
      },
    );
    expectClose(
      steps.map(({ solution }) => solution.report.force),
      [-11, -10 * exp(-0.5)],
      1e-3,
    );
    expect(new Set(told)).toEqual(new Set([span]));
  });

  test("may lie on some of the cells", () => {
    const mesh = interval({ size: 2, cells: 2 }).addGroup("first", (x) => x < 1);
    const held = [
      { at: [0], displacement: [0, 0] },
      { at: [1], displacement: [0, 0] },
    ];
    const own = members({ on: "first", conditions: held, materials: [{ ...KINDS[kind].materials[0], on: "first" }] });
    const solution = solve({ heat, ...own }, { mesh });
    expectClose(solution.report.force, -40, 1e-8);
    const { pointData, cellData } = solution.nodalResults();
    expectClose(cellData.axialForce.values[0], -40, 1e-8);
    expect(cellData.axialForce.values[1]).toBeNaN();
    expect(pointData.u.values.filter(Number.isNaN)).toHaveLength(4);
    expect(pointData.T.values.filter(Number.isNaN)).toHaveLength(0);
  });
});

test("a frame has the modes of the stiffness that its temperature gives it", () => {
  const heat = { materials: [{ conductivity: 1 }], conditions: [{ on: "xmin", temperature: 4 }] };
  const frame = { materials: [{ ...beam, young: "1e4 / T", density: 100, expansion: undefined }], conditions: pinned };
  const { eigenvalues } = solveCoupled({ mesh: span, physics: { heat, frame }, analysis: { modes: 1 }, ...sound });
  expectClose(eigenvalues, [PI ** 4 / 4], 1e-6);
});

test("a frame with a mass swings under a load that heat gives it", () => {
  const heat = { materials: [{ conductivity: 1, density: 1, specificHeat: 1 }], conditions: [{ source: 1 }] };
  const frame = {
    materials: [{ ...beam, density: 100, expansion: undefined }],
    conditions: [...pinned, { lineLoad: [0, "T * sin(pi * x)"] }],
  };
  for (const source of [1, "1 + 1e-9 * u[1]"]) {
    const physics = { frame, heat: { ...heat, conditions: [{ source }] } };
    const solution = solveCoupled({ mesh: span, physics, analysis: until(0.2, 0.004), ...sound });
    expectClose(solution.value("u[1]", 0.5), (0.2 - Math.sin(0.2 * PI ** 2) / PI ** 2) / (100 * PI ** 4), 1e-3);
  }
});

test("heat flows round the corner of a frame, which is refused if it is not held or is run by hand", () => {
  const mesh = new Mesh({ coordinates: [0, 0, 0, 3, 4, 3], coordinateDimension: 2, cells: { line2: [0, 1, 1, 2] } });
  const heat = {
    materials: [{ conductivity: 1 }],
    conditions: [
      { at: [0, 0], temperature: 0 },
      { at: [4, 3], temperature: 7 },
    ],
  };
  const frame = { materials: [beam], warming: "T", conditions: [{ at: [0, 0], displacement: [0, 0], rotation: 0 }] };
  expectClose(solveCoupled({ mesh, physics: { heat, frame }, ...sound }).value("u", [4, 3]), [20e-3, 4.5e-3], 1e-8);
  const loose = { ...frame, conditions: [{ at: [0, 0], displacement: [0, 0] }] };
  expect(() => solveCoupled({ mesh, physics: { heat, frame: loose } })).toThrow(/is not held/);
  expect(() => createModel({ mesh, physics: { heat, frame } }).run()).toThrow(/cannot be run by hand/);
});
