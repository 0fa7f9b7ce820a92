// Rigid bodies and remote points pass on what statics says, and move as closed forms do.
import { box, rectangle } from "ritzfem";
import { describe, expect, test } from "vitest";
import {
  BEAM,
  bar,
  CLAMPED,
  E,
  elasticity,
  expectNear,
  lines,
  nodesOf,
  row,
  STEEL,
  structure,
} from "./connector-cases.ts";

const COUPLINGS = ["rigid", "distributed"];
/** Of the bar about y. */
const BENDING = (E * 2) / 12;
const of = (name, ...values) => Object.fromEntries(values.map((value) => [value, { value, of: name }]));
const solid = (more) => ({ mesh: bar(), order: 2, materials: [{ ...STEEL, density: 0 }], ...more });

describe.each(COUPLINGS)("a %s coupling", (coupling) => {
  const ends = [
    { [coupling]: "xmin", name: "root", at: [-3, 1, 0.5] },
    { [coupling]: "xmax", name: "tip", at: [25, 1, 0.5] },
  ];
  const root = { point: "root", ...CLAMPED };
  const bent = { point: "tip", moment: [0, 4, 0], force: [6, 0, 0] };
  const turn = (4 * 20) / BENDING;

  test.each([
    ["elasticity", elasticity, {}],
    ["structure", structure, {}],
    [
      "multigrid",
      elasticity,
      { mesh: bar([20, 3, 2]), solver: { method: "cg", preconditioner: "amg", tolerance: 1e-12 } },
    ],
    ["a skyline", elasticity, { solver: { storage: "skyline" } }],
  ])("bends and stretches a solid exactly: %s", (_, solve, more) => {
    const { report } = solve({
      ...solid({ interactions: ends, conditions: [root, bent] }),
      report: { ...of("tip", "u", "rotation"), ...of("root", "reaction", "reactionMoment"), all: { reaction: true } },
      ...more,
    });
    expectNear(report.u, [60 / E, 0, -turn * 15], 1e-7);
    expectNear(report.rotation, [0, turn, 0], 1e-7);
    expectNear(
      [report.reaction, report.all, report.reactionMoment],
      [
        [-6, 0, 0],
        [-6, 0, 0],
        [0, -4, 0],
      ],
      1e-6,
    );
  });

  test("does the same in a plane, on a shell and on a beam", () => {
    const report = of("tip", "u", "rotation");
    const at = (...point) => [
      { [coupling]: "xmin", name: "root" },
      { [coupling]: "xmax", name: "tip", at: point },
    ];
    const plane = elasticity({
      mesh: rectangle({ size: [20, 1], cells: [4, 1] }),
      order: 2,
      model: "plane-stress",
      thickness: 2,
      materials: [STEEL],
      interactions: at(25, 0.5),
      conditions: [
        { point: "root", displacement: 0, rotation: 0 },
        { point: "tip", moment: 4 },
      ],
      report,
    });
    expectNear([plane.report.u, plane.report.rotation], [[0, 15 * turn], turn], 1e-7);
    const shell = structure({
      mesh: rectangle({ size: [20, 2], cells: [4, 2] }),
      materials: [{ ...STEEL, thickness: 1 }],
      interactions: at(25, 1, 2),
      conditions: [root, { point: "tip", moment: [0, 4, 0] }],
      report,
    });
    expectNear(
      [shell.report.u, shell.report.rotation],
      [
        [2 * turn, 0, -15 * turn],
        [0, turn, 0],
      ],
      1e-7,
    );
    const beam = structure({
      mesh: lines(row(20, 2), undefined, { xmin: nodesOf(0), xmax: nodesOf(2) }),
      materials: [{ ...BEAM, inertia: [1 / 6, 1 / 6] }],
      interactions: at(25, 0, 2),
      conditions: [root, { point: "tip", moment: [0, 4, 0] }],
      report,
    });
    expectNear([beam.report.u, beam.report.rotation], [shell.report.u, shell.report.rotation], 1e-7);
  });

  test("takes prescribed motions in time and along axes, and gives their reactions", () => {
    const { steps } = elasticity(
      solid({
        interactions: ends,
        conditions: [root],
        report: of("tip", "u", "reaction", "reactionMoment"),
        steps: [
          { conditions: [{ point: "tip", rotation: { y: `${turn} * t^2` } }], analysis: { loadSteps: 2 } },
          {
            conditions: [
              {
                point: "tip",
                axes: [
                  [1, 1, 0],
                  [0, 1, 0],
                ],
                displacement: { x: 0.01 },
              },
            ],
          },
          { conditions: [{ point: "tip", force: [6, 0, 0] }], analysis: { loadSteps: 2 } },
        ],
      }),
    );
    const [turned, pushed, pulled] = steps.map(({ solution }) => solution);
    expectNear(
      turned.history.map((each) => each.reactionMoment[1]),
      [1, 4],
      1e-7,
    );
    const { u, reaction } = pushed.report;
    expectNear((u[0] + u[1]) / Math.SQRT2, 0.01);
    expectNear(reaction, [(u[0] * E) / 10, (u[0] * E) / 10, 0], 1e-7);
    expectNear(
      pulled.history.map((each) => each.u[0]),
      [u[0] / 2 + 30 / E, 60 / E],
      1e-7,
    );
  });

  test("carries a spring and a mass", () => {
    const interactions = [...ends, { point: "tip", mass: 3 }, { between: ["root", "tip"], spring: 5e3, name: "s" }];
    const conditions = [root, { point: "tip", displacement: { y: 0, z: 0 } }];
    const stiffness = E / 10 + 5e3;
    expectNear(
      elasticity(solid({ interactions, conditions, analysis: { modes: 1 } })).eigenvalues[0],
      stiffness / 3,
      1e-7,
    );
    const weighed = elasticity(
      solid({ interactions, conditions: [...conditions, { gravity: [2, 0, 0] }], report: of("s", "force") }),
    );
    expectNear(weighed.report.force, (6 * 5e3) / stiffness, 1e-7);
  });

  test("has gradients by its loads", () => {
    const solution = elasticity(
      solid({
        parameters: { M: 4, modulus: E },
        materials: [{ young: "modulus", poisson: 0 }],
        interactions: ends,
        conditions: [root, { point: "tip", moment: [0, "M", 0] }],
      }),
    );
    const { M, modulus } = solution.gradient({ value: "rotation[1]", of: "tip" }, ["M", "modulus"]);
    expectNear([M * 4, modulus * E], [turn, -turn], 1e-7);
  });

  test("pulls a body of revolution along its axis, and no other way", () => {
    const pulled = (force) =>
      elasticity({
        mesh: rectangle({ size: [2, 5], cells: [2, 2] }),
        model: "axisymmetric",
        materials: [STEEL],
        interactions: [{ [coupling]: "ymax", at: [0, 9] }],
        conditions: [
          { on: "ymin", displacement: { y: 0 } },
          { on: "xmin", displacement: { x: 0 } },
          { point: "ymax", force },
        ],
        report: of("ymax", "u"),
      });
    expectNear(pulled([0, 7]).report.u, [0, 35 / (4 * Math.PI * E)]);
    expect(() => pulled([1, 7])).toThrow(/moves only along y/);
  });
});

test("a distributed coupling lets a face contract, and a rigid one does not", () => {
  const [rigid, distributed] = COUPLINGS.map((coupling) =>
    elasticity({
      mesh: box({ size: [2, 2, 1], cells: [2, 2, 1] }),
      order: 2,
      materials: [{ young: E, poisson: 0.3 }],
      interactions: [{ distributed: "xmin" }, { [coupling]: "xmax" }],
      conditions: [
        { point: "xmin", ...CLAMPED },
        { point: "xmax", force: [6, 0, 0] },
      ],
    }).value("u[1]", [2, 0, 0.5]),
  );
  expectNear(rigid, 0, 1e-15);
  expectNear(distributed, (0.3 * 3) / E);
});

test("a rigid body swings on a spring with its own inertia, from the velocities that it is given", () => {
  const problem = {
    mesh: bar([2, 1, 1]).addGroup("all", () => true),
    materials: [{ ...STEEL, density: 3 }],
    interactions: [
      { rigid: "all", name: "pivot", at: [0, 0, 0] },
      { point: "pivot", rotationalSpring: 500 },
    ],
    conditions: [{ point: "pivot", displacement: 0, rotation: { x: 0, y: 0 } }],
    report: of("pivot", "rotation"),
  };
  const omega = Math.sqrt(500 / ((120 * (400 + 4)) / 3));
  expectNear(elasticity({ ...problem, analysis: { modes: 1 } }).eigenvalues[0], omega ** 2, 1e-7);
  const time = { end: 1 / omega, step: 0.02 / omega };
  const swung = elasticity({ ...problem, initialRate: { u: ["-y / 1000", "x / 1000", 0] }, analysis: { time } });
  expectNear(swung.report.rotation, [0, 0, Math.sin(1) / omega / 1000], 1e-4);
});

test.each([
  ["elasticity", elasticity, "moment"],
  ["structure", structure, "moment"],
  ["structure", structure, "totalMoment"],
])("a moment on the face of a solid bends it exactly: %s (%#)", (_, solve, key) => {
  const solution = solve(
    solid({
      conditions: [
        { on: "xmin", displacement: 0 },
        { on: "xmax", [key]: [0, 4, 0] },
      ],
    }),
  );
  expectNear(solution.value("stress[0, 0]", [20, 0, 1]), 12, 1e-7);
});

test.each([
  [{ conditions: [{ point: "hub", force: [1, 0, 0] }] }, /no remote point "hub"/],
  [{ interactions: [{ rigid: "xmax" }], conditions: [{ point: "xmax", pressure: 1 }] }, /pressure/],
  [{ interactions: [{ rigid: "xmax" }, { distributed: "xmax" }] }, /Two interactions are called "xmax"/],
  [{ interactions: [{ distributed: nodesOf(0, 1), name: "edge" }] }, /lies in a line/],
  [{ conditions: [{ on: "xmax", rotation: [0, 0, 0] }] }, /remote "point", or take "physics: structure"/],
  [{ conditions: [{ at: [0, 0, 0], moment: [1, 0, 0] }] }, /needs "on"/],
])("refuses a misuse of remote points (%#)", (more, message) => {
  expect(() => elasticity(solid(more))).toThrow(message);
});

test("the reactions of a group have a moment about any point", () => {
  const about = [1, 2, 3];
  const report = { root: { reaction: "xmin", about }, all: { reaction: true, about } };
  // The load is (1, 2, 3) at (20, 1, 0.5), so its arm is (19, -1, -2.5).
  const expected = [-2, 59.5, -39];
  const load = { on: "xmax", totalForce: [1, 2, 3] };
  const held = elasticity(solid({ conditions: [{ on: "xmin", displacement: 0 }, load], report }));
  expectNear([held.report.root, held.report.all], [expected, expected], 1e-7);
  const conditions = [{ point: "xmin", ...CLAMPED }, load];
  const remote = elasticity(
    solid({ interactions: [{ rigid: "xmin", at: [-5, 7, 1] }], conditions, report: { all: report.all } }),
  );
  expectNear(remote.report.all, expected, 1e-7);
  const beam = structure({
    mesh: lines(
      [
        [0, 1, 0.5],
        [20, 1, 0.5],
      ],
      undefined,
      { xmin: nodesOf(0) },
    ),
    materials: [BEAM],
    conditions: [
      { on: "xmin", ...CLAMPED },
      { at: [20, 1, 0.5], force: [1, 2, 3] },
    ],
    report: { ...report, own: { reaction: "xmin", field: "rotation" } },
  });
  expectNear([beam.report.root, beam.report.all, beam.report.own], [expected, expected, [0, 60, -40]], 1e-7);
  const plane = elasticity({
    mesh: rectangle({ size: [20, 1], cells: [4, 1] }),
    order: 2,
    model: "plane-stress",
    materials: [STEEL],
    conditions: [
      { on: "xmin", displacement: 0 },
      { on: "xmax", totalForce: [1, 2] },
    ],
  });
  expectNear(plane.reactionMoment("xmin", [1, 2]), -39.5, 1e-7);
});
