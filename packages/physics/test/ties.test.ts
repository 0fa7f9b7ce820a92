// Ties between solids whose meshes do not match, against states of uniform stress and closed forms.
import { describe, expect, test } from "vitest";
import { solveCoupled, solveElasticity, solveHeat } from "../src/index.ts";
import { between, partsMesh } from "./tied-parts.ts";

const steel = [{ young: 1000, poisson: 0.3, density: 1 }];
const onWarning = (warning) => expect.fail(warning);
const solve = (problem) => solveElasticity({ materials: steel, order: problem.mesh.order, onWarning, ...problem });
const near = (values, digits = 10) => values.map((value) => expect.closeTo(value, digits));
const TIE = [{ tie: ["a.z1", "b.z0"] }];

/** One block on another. */
const stack = (
  lower,
  upper,
  {
    gap = 0,
    distortion = 0,
    cells = [
      [2, 3, 1],
      [4, 3, 1],
    ],
    top = [1, 1],
  } = {},
) =>
  partsMesh({
    a: { type: lower, cells: cells[0], distortion },
    b: { type: upper, cells: cells[1], distortion, map: between([0, 0, 1 + gap], [...top, 2]) },
  });
const rollers = (...parts) =>
  parts.flatMap((part) => [
    { on: `${part}.x0`, displacement: { x: 0 } },
    { on: `${part}.y0`, displacement: { y: 0 } },
  ]);
const PULLED = [...rollers("a", "b"), { on: "a.z0", displacement: { z: 0 } }, { on: "b.z1", traction: [0, 0, 1] }];
const ERROR = { max: "norm(stress - [[0, 0, 0], [0, 0, 0], [0, 0, 1]])" };
const errorOf = (problem) =>
  solve({ conditions: PULLED, interactions: TIE, report: { error: ERROR }, ...problem }).report.error;

describe("the patch test", () => {
  test.each([
    ["hexahedron8", "hexahedron8"],
    ["hexahedron8", "wedge6"],
    ["tetrahedron10", "tetrahedron10"],
    ["hexahedron20", "hexahedron20"],
    ["tetrahedron10", "hexahedron27"],
  ])("%s under %s, on distorted meshes and with supports on the tie", (lower, upper) => {
    const mesh = stack(lower, upper, { distortion: 0.25 });
    expect(errorOf({ mesh })).toBeLessThan(1e-11);
    expect(errorOf({ mesh, interactions: [{ tie: ["b.z0", "a.z1"] }] })).toBeLessThan(1e-11);
  });

  test("of third order, by the names of the parts, repeated, and across a gap", () => {
    const mesh = stack("hexahedron8", "tetrahedron4");
    expect(errorOf({ mesh, order: 3 })).toBeLessThan(1e-10);
    expect(errorOf({ mesh, interactions: [{ tie: ["a", "b"] }] })).toBeLessThan(1e-11);
    expect(errorOf({ mesh, interactions: [...TIE, { tie: ["b.z0", "a.z1"] }, { tie: ["a", "b"] }] })).toBeLessThan(
      1e-11,
    );
    const apart = stack("hexahedron8", "tetrahedron4", { gap: 0.1 });
    expect(errorOf({ mesh: apart, interactions: [{ ...TIE[0], tolerance: 0.11 }] })).toBeLessThan(1e-11);
  });

  test.each(["hexahedron8", "tetrahedron10"])("two blocks of %s on one, whose faces straddle their joint", (type) => {
    const mesh = partsMesh({
      a: { type, cells: [7, 4, 1] },
      b: { type, cells: [1, 2, 1], map: between([0, 0, 1], [0.45, 1, 2]) },
      c: { type, cells: [2, 1, 2], map: between([0.45, 0, 1], [1, 1, 2]) },
    });
    const conditions = [...PULLED, rollers("c")[1], { on: "c.z1", traction: [0, 0, 1] }];
    const interactions = [...TIE, { tie: ["a.z1", "c.z0"] }, { tie: ["b.x1", "c.x0"] }];
    expect(errorOf({ mesh, conditions, interactions })).toBeLessThan(1e-10);
  });

  test.each([
    ["plane-stress", "quadrilateral4"],
    ["axisymmetric", "quadrilateral4"],
    ["axisymmetric", "triangle6"],
  ])("%s with four parts of %s that meet in a point", (model, type) => {
    const quarter = (x, y, cells) => ({ type, cells, map: between([x, y], [x + 1, y + 1]) });
    const mesh = partsMesh({
      a: quarter(0, 0, [2, 3]),
      b: quarter(1, 0, [3, 4]),
      c: quarter(1, 1, [4, 2]),
      d: quarter(0, 1, [3, 3]),
    });
    const { report } = solve({
      mesh,
      model,
      conditions: [
        { on: ["a.x0", "d.x0"], displacement: { x: 0 } },
        { on: ["a.y0", "b.y0"], displacement: { y: 0 } },
        { on: ["c.y1", "d.y1"], traction: [0, 2] },
        { on: ["b.x1", "c.x1"], traction: [1, 0] },
      ],
      interactions: ["a.x1 b.x0", "b.y1 c.y0", "c.x0 d.x1", "d.y0 a.y1"].map((pair) => ({ tie: pair.split(" ") })),
      report: {
        error: { max: "norm([stress[0, 0] - 1, stress[1, 1] - 2, stress[0, 1]])" },
        left: { tieForce: ["a.y1", "d.y0"] },
        right: { tieForce: ["b.y1", "c.y0"] },
      },
    });
    expect(report.error).toBeLessThan(1e-11);
    expect(report.left[1] + report.right[1]).toBeCloseTo(model === "axisymmetric" ? 8 * Math.PI : 4, 10);
  });
});

describe("curved faces and gaps", () => {
  const ring =
    (inner, outer) =>
    ([r, angle, z]) => {
      const radius = inner + r * (outer - inner);
      return [radius * Math.cos((angle * Math.PI) / 2), radius * Math.sin((angle * Math.PI) / 2), z / 2];
    };
  const rings = (type, gap = 0) =>
    partsMesh({
      a: { type, cells: [2, 5, 1], map: ring(1, 1.5) },
      b: { type, cells: [2, 7, 2], map: ring(1.5 + gap, 2) },
    });

  test.each(["hexahedron8", "tetrahedron10"])("a rigid motion of %s gives no stress", (type) => {
    const { report } = solve({
      mesh: rings(type, 0.05),
      conditions: [{ on: "a.x0", displacement: "1e-3 * cross([1, 2, 3], [x, y, z] + [1, 1, 0])" }],
      interactions: [{ tie: ["a.x1", "b.x0"], tolerance: 0.1 }],
      report: { stress: { max: "vonMises" } },
    });
    expect(report.stress).toBeLessThan(1e-10);
  });

  test("a tube of two rings has Lamé's stresses", () => {
    const solution = solve({
      mesh: rings("hexahedron20"),
      conditions: [
        { on: ["a.y0", "b.y0"], displacement: { y: 0 } },
        { on: ["a.y1", "b.y1"], displacement: { x: 0 } },
        { displacement: { z: 0 } },
        { on: "a.x0", pressure: 1 },
      ],
      interactions: [{ tie: ["a.x1", "b.x0"] }],
    });
    const radial = (r) => (1.3 / 3000) * (0.4 * r + 4 / r);
    expect(solution.value("u[0]", [1, 0, 0]) / radial(1)).toBeCloseTo(1, 3);
    expect(solution.value("u[0]", [2, 0, 0]) / radial(2)).toBeCloseTo(1, 3);
  });
});

describe("what passes through a tie", () => {
  const clamped = [{ on: "a.z0", displacement: [0, 0, 0] }];

  test("is the load beyond it, on a small block that gives no warning", () => {
    const { report } = solve({
      mesh: stack("hexahedron8", "tetrahedron4", {
        cells: [
          [9, 9, 1],
          [2, 2, 1],
        ],
        top: [0.6, 0.5],
      }),
      conditions: [...clamped, { on: "b.z1", totalForce: [0.1, 0.2, 0.3] }],
      interactions: TIE,
      report: {
        force: { tieForce: ["a.z1", "b.z0"] },
        back: { tieForce: ["b.z0", "a.z1"] },
        moment: { tieMoment: ["a.z1", "b.z0"], about: [0.3, 0.25, 1] },
        reaction: { reaction: true },
      },
    });
    expect(report).toEqual({
      force: near([0.1, 0.2, 0.3]),
      back: near([-0.1, -0.2, -0.3]),
      moment: near([-0.2, 0.1, 0]),
      reaction: near([-0.1, -0.2, -0.3]),
    });
  });

  test("is no part of the reaction of a support that the tie ends on", () => {
    const { report } = solve({
      mesh: stack("hexahedron8", "hexahedron8"),
      conditions: [
        { on: "a.x0", displacement: [0, 0, 0] },
        { on: "b.z1", totalForce: [0.1, 0.2, 0.3] },
      ],
      interactions: TIE,
      report: { reaction: { reaction: "a.x0" } },
    });
    expect(report.reaction).toEqual(near([-0.1, -0.2, -0.3]));
  });

  test("counts the nodes that both parts have", () => {
    const parts = {
      a: { type: "hexahedron8", cells: [2, 2, 1] },
      b: { type: "tetrahedron4", cells: [3, 4, 1], map: between([0, 0, 1], [1, 1, 2]) },
    };
    const { report } = solve({
      mesh: partsMesh(parts, { shared: true }),
      conditions: PULLED,
      interactions: TIE,
      report: { error: ERROR, force: { tieForce: TIE[0].tie } },
    });
    expect([report.error, report.force[2]]).toEqual(near([0, 1]));
  });

  test("is heat too, so that a warmed stack is free of stress", () => {
    const mesh = stack("hexahedron8", "tetrahedron4", { distortion: 0.2 });
    const materials = [{ conductivity: 3 }];
    const conditions = [
      { on: "a.z0", temperature: 10 },
      { on: "b.z1", temperature: 20 },
    ];
    const report = { flow: { tieFlow: ["a.z1", "b.z0"] }, error: { max: "abs(T - 10 - 5 * z)" } };
    const heated = solveHeat({ mesh, materials, conditions, interactions: TIE, report, onWarning });
    expect(heated.report).toEqual({ flow: expect.closeTo(15, 10), error: expect.closeTo(0, 11) });
    const coupled = solveCoupled({
      mesh,
      interactions: TIE,
      physics: {
        heat: { materials, conditions: conditions.slice(0, 1) },
        elasticity: { materials: [{ ...steel[0], expansion: 1e-4 }], warming: "T", conditions: PULLED.slice(0, -1) },
      },
      report: { stress: { max: "vonMises" }, rise: { value: "u[2]", at: [0.5, 0.5, 2] } },
      onWarning,
    });
    expect(coupled.report).toEqual({ stress: expect.closeTo(0, 10), rise: expect.closeTo(2e-3, 12) });
  });
});

describe("a tie works with", () => {
  const cells = [
    [2, 2, 3],
    [3, 3, 3],
  ];
  const mesh = stack("hexahedron8", "hexahedron8", { cells });
  const materials = [{ young: 1000, poisson: 0, density: 1 }];

  test("large strain, in steps", () => {
    const { steps } = solve({
      mesh,
      materials: [{ ...materials[0], law: "neo-hookean" }],
      conditions: PULLED.slice(0, -1),
      interactions: TIE,
      steps: [1.5, 0.8].map((stretch) => ({ conditions: [{ on: "b.z1", displacement: { z: 2 * (stretch - 1) } }] })),
      report: { force: { tieForce: TIE[0].tie } },
    });
    expect(steps.map(({ solution }) => solution.report.force[2])).toEqual(
      near(
        [1.5, 0.8].map((s) => 500 * (s - 1 / s)),
        6,
      ),
    );
  });

  test("modes, of which a free model has six rigid ones", () => {
    const { frequencies } = solve({ mesh, materials, interactions: TIE, analysis: { modes: 7 } });
    expect(frequencies[5]).toBeLessThan(1e-5 * frequencies[6]);
  });

  test.each(["newmark", "central-difference"])("%s in time", (scheme) => {
    const time = { end: 0.02, step: 1e-3, scheme };
    const conditions = [{ on: "a", bodyForce: [0, 0, 2] }];
    const report = { centre: { mean: "u[2]" } };
    const solution = solve({ mesh, materials, conditions, interactions: TIE, analysis: { time }, report });
    expect(solution.report.centre).toBeCloseTo(0.02 ** 2 / 2, 12);
  });

  test("contact, and a rigid body that ends on it", () => {
    const pressed = [...rollers("a", "b"), { on: "a.z0", contact: "z" }, { on: "b.z1", pressure: 1 }];
    const report = { error: { max: "abs(stress[2, 2] + 1)" } };
    expect(solve({ mesh, conditions: pressed, interactions: TIE, report }).report.error).toBeLessThan(1e-10);
    const handled = solve({
      mesh,
      conditions: [
        { on: "a.z0", displacement: [0, 0, 0] },
        { point: "handle", force: [1, 0, 0] },
      ],
      interactions: [...TIE, { name: "handle", rigid: "b.x1", at: [1, 0.5, 1.5] }],
      report: { force: { tieForce: TIE[0].tie } },
    });
    expect(handled.report.force).toEqual(near([1, 0, 0]));
  });

  test("checkpoints, in steps whose supports differ on it", () => {
    const checkpoints = [];
    const problem = {
      mesh,
      conditions: PULLED,
      interactions: TIE,
      steps: [{}, { conditions: [{ on: "b.x1", displacement: { x: -0.001 } }] }, {}],
      report: { top: { value: "u", at: [1, 1, 2] } },
    };
    const { report } = solve({ ...problem, onCheckpoint: (pieces) => checkpoints.push(pieces) });
    expect(report.top).toEqual(near([-3e-4, -3e-4, 2e-3], 13));
    expect(solve({ ...problem, resume: checkpoints[0] }).report).toEqual(report);
  });

  test("gradients, and other storages", () => {
    const { report } = solve({
      mesh,
      parameters: { E: 1000 },
      materials: [{ young: "E", poisson: 0.3 }],
      conditions: PULLED,
      interactions: TIE,
      solver: { storage: "skyline" },
      report: { rise: { value: "u[2]", at: [0.5, 0.5, 2] }, slope: { derivative: "rise", by: "E" } },
    });
    expect(report.slope / 2e-6).toBeCloseTo(-1, 9);
  });
});

test("a mass that is spread over a face of many nodes vibrates as on a spring", () => {
  const problem = {
    mesh: partsMesh({ a: { type: "hexahedron8", cells: [14, 14, 1] } }),
    materials: [{ young: 1000, poisson: 0, density: 1e-9 }],
    conditions: [
      { on: "a.z0", displacement: [0, 0, 0] },
      { on: "a.z1", traction: [0, 0, 1] },
    ],
    interactions: [
      { name: "top", distributed: "a.z1", at: [0.5, 0.5, 1.5] },
      { point: "top", mass: 10 },
    ],
    report: { swing: { value: "real(u[2])", at: [0.3, 0.6, 1] } },
  };
  for (const modes of [undefined, 3]) {
    const { report } = solve({ ...problem, analysis: { harmonic: { frequencies: [1], modes } } });
    expect(report.swing * (1000 - 10 * (2 * Math.PI) ** 2)).toBeCloseTo(1, 6);
  }
});

describe("bad input", () => {
  test("nodes without a partner are counted, with their distance", () => {
    const mesh = partsMesh({
      a: { type: "hexahedron8", cells: [2, 2, 1] },
      b: { type: "hexahedron8", cells: [4, 3, 1], map: between([0.5, 0, 1], [1.5, 1, 2]) },
    });
    const conditions = [{ on: "a.z0", displacement: [0, 0, 0] }];
    const { warnings } = solve({ mesh, conditions, interactions: TIE, onWarning() {} });
    expect(warnings).toEqual([
      expect.stringMatching(/3 of the 9 nodes of "a.z1" have no partner in "b.z0": they are 0.5 away/),
    ]);
    expect(solve({ mesh, conditions, interactions: [{ ...TIE[0], partial: true }] }).warnings).toEqual([]);
  });

  test("a part that the tie leaves loose is told of before the refusal", () => {
    const mesh = partsMesh({
      a: { type: "hexahedron8", cells: [2, 2, 1] },
      b: { type: "hexahedron8", cells: [3, 3, 1], map: between([0, 0, 1], [1, 1, 2]) },
      c: { type: "hexahedron8", cells: [1, 1, 1], map: between([2, 0, 1], [3, 1, 2]) },
    });
    const warnings = [];
    const problem = {
      mesh,
      conditions: [{ on: "a.z0", displacement: [0, 0, 0] }],
      interactions: [{ tie: ["a.z1", ["b.z0", "c.z0"]] }],
    };
    expect(() => solve({ ...problem, onWarning: (warning) => warnings.push(warning) })).toThrow(/not held/);
    expect(warnings).toEqual([expect.stringMatching(/4 of the 20 nodes .* 1 to 2 away/)]);
  });

  test("a tie that joins nothing is refused", () => {
    const mesh = stack("hexahedron8", "hexahedron8", { gap: 0.1 });
    expect(() => errorOf({ mesh })).toThrow(
      /joins nothing. 20 of the 20 nodes .* 0.1 away, and the tolerance is 0.0144/,
    );
    expect(() => errorOf({ mesh, interactions: [{ tie: ["a.z1"] }] })).toThrow(/two selections/);
    expect(() => errorOf({ mesh, interactions: [{ ...TIE[0], tolerance: -1 }] })).toThrow(/0 or more/);
    expect(() => errorOf({ mesh, interactions: [{ ...TIE[0], tolerence: 1 }] })).toThrow(/tolerance/);
  });

  test("prescribed values that disagree through a tie are named", () => {
    const mesh = stack("hexahedron8", "hexahedron8");
    const conditions = (x) => [...PULLED, { on: "b.x0", displacement: { x } }];
    expect(() => errorOf({ mesh, conditions: conditions(1e-4) })).toThrow(
      /contradict "tie" on "a.z1" and "b.z0" at node \d+ .* from "displacement" on "b.x0" and "displacement" on "a.x0"/,
    );
    const bent = ["a.x0", "b.x0"].map((on) => ({ on, displacement: { x: "1e-3 * y * (1 - y)" } }));
    const uneven = stack("hexahedron8", "hexahedron8", {
      cells: [
        [2, 3, 1],
        [4, 4, 1],
      ],
    });
    expect(solve({ mesh: uneven, conditions: [...PULLED, ...bent], interactions: TIE }).warnings).toEqual([]);
  });
});
