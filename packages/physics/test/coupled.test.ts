// Steady coupled physics: the ways to solve one problem agree, and what is given is used or refused.
import { interval, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { createModel, solveCoupled, solveElasticity, solveHeat, solveMagnetics } from "../src/index.ts";

const { PI, sqrt } = Math;
const mesh = rectangle({ size: [1, 1], cells: [4, 4] });
const rod = interval({ size: 1, cells: 8 });
const sound = {
  onWarning(warning) {
    throw new Error(warning);
  },
};
const heat = {
  materials: [{ conductivity: "k" }],
  conditions: [{ on: "xmin", temperature: 1 }, { on: "xmax", temperature: "hot * (1 + y)" }, { source: 1 }],
};
const steel = { young: 1e3, poisson: 0.3, expansion: 1e-3, density: 1 };
const clamped = { on: "xmin", displacement: [0, 0] };
const elasticity = { model: "plane-strain", order: 2, warming: "T", materials: [steel], conditions: [clamped] };
const parameters = { k: 2, hot: 3 };
const walls = { on: "boundary", velocity: [0, 0] };

const joule = {
  electrostatics: {
    materials: [{ permittivity: "sigma" }],
    conditions: [
      { on: "xmin", potential: 0 },
      { on: "xmax", potential: "U" },
    ],
  },
  heat: {
    materials: [{ conductivity: "k" }],
    conditions: [{ on: ["xmin", "xmax"], temperature: 1 }, { source: "power" }],
  },
};
const jouleParameters = { U: 2, k: 1, sigma: "1 / T", power: "dot(D, E)" };

describe("in turn and together give the same", () => {
  const darcy = {
    materials: [{ permeability: "1 + x" }],
    conditions: [
      { on: "ymin", pressure: "hot" },
      { on: "ymax", pressure: 0 },
    ],
  };
  const carried = (velocity) => ({
    ...heat,
    materials: [{ conductivity: "k", density: 1, specificHeat: 1, velocity }],
  });
  const magnetics = {
    materials: [{ permeability: "1 + 0.1 * T" }],
    conditions: [{ on: "boundary", potential: 0 }, { currentDensity: 1 }],
  };
  test.each([
    ["heat, then stress of another order", { elasticity, heat }, "vonMises + u[1]"],
    [
      "a solid on some cells, with a stiffness that depends on T",
      { heat, elasticity: { ...elasticity, on: (x) => x < 0.5, materials: [{ ...steel, young: "1e3 / T" }] } },
      "stress[1, 1]",
    ],
    ["seepage that carries heat", { darcy, heat: carried("velocity") }, "T + heatFlux[1]"],
    [
      "heat that lifts a fluid",
      { heat, stokes: { materials: [{ viscosity: 1 }], conditions: [walls, { bodyForce: [0, "T"] }] } },
      "u[1]^2 + p^2",
    ],
    [
      "a chain of three, with a term that is given",
      {
        elasticity: {
          ...elasticity,
          conditions: [clamped, { bodyForce: ["B[0]^2", 0] }],
          terms: ["T * u[1] * v[1] * dx"],
        },
        magnetics,
        heat,
      },
      "u[0] + u[1]",
    ],
    [
      "a weak problem with its own test function",
      {
        heat,
        weak: {
          fields: { c: { test: "w", order: 2 } },
          residual: "(dot(grad(c), grad(w)) + (c - heatFlux[0]) * w) * dx",
        },
      },
      "c^2",
    ],
  ])("%s", (_, physics, value) => {
    const report = { total: { integral: value }, heatIn: { reaction: "xmax", field: "T" } };
    const solve = (hot, more = {}) =>
      solveCoupled({ mesh, physics, parameters: { ...parameters, hot }, report: { ...report, ...more }, ...sound })
        .report;
    const inTurn = solve(3);
    const together = solve(3, { slope: { derivative: "total", by: "hot" } });
    expectClose(together.total, inTurn.total, 1e-7);
    expectClose(together.heatIn, inTurn.heatIn, 1e-7);
    expectClose(together.slope, (solve(3.001).total - solve(2.999).total) / 0.002, 1e-5);
  });
});

test("a field that is passed on by hand gives the same, and each kind has its own order, quadrature and solver", () => {
  const own = { order: 3, quadrature: [{ degree: 5 }], solver: { method: "cg", tolerance: 1e-13 } };
  const T = solveHeat({ mesh, ...heat, ...own, parameters }).field;
  const solid = {
    ...elasticity,
    order: undefined,
    conditions: [clamped, { on: "xmax", displacement: { x: "1e-4 * T" } }],
  };
  const defaults = { order: 2, quadrature: [{ degree: 3 }] };
  const byHand = solveElasticity({ mesh, ...solid, ...defaults, parameters: { T } });
  const coupled = solveCoupled({
    mesh,
    ...defaults,
    parameters,
    physics: { elasticity: solid, heat: { ...heat, ...own } },
  });
  expectClose(coupled.fields.T.values, T.values, 1e-11);
  expectClose(coupled.fields.u.values, byHand.field.values, 1e-9);
  expectClose(coupled.reaction("xmin", "u"), byHand.reaction("xmin"), 1e-9);
  expectClose(coupled.nodalForces().values, byHand.nodalForces().values, 1e-9);
  expect(coupled.parts.map(({ context }) => context.equations.solves.report.method)).toEqual(["cg", "direct"]);
  expect(Object.keys(coupled.nodalResults().pointData).sort()).toEqual([
    "T",
    "heatFlux",
    "strain",
    "stress",
    "u",
    "vonMises",
  ]);
});

describe("a current and its heat, which depend on each other through parameters", () => {
  const solve = (more, changes) =>
    solveCoupled({
      mesh: rod,
      order: 3,
      physics: joule,
      parameters: { ...jouleParameters, ...changes },
      ...sound,
      ...more,
    });

  test("Newton's method converges quadratically to Kohlrausch's temperature", () => {
    const solution = solve({ analysis: { newton: { reuse: 0, tolerance: 1e-13 } } });
    expectClose(solution.value("T", 0.5), sqrt(2), 1e-6);
    const sizes = solution.solver.corrections.filter((size) => size < 0.1 && size > 1e-13);
    expect(sizes.length).toBeGreaterThan(1);
    for (const [at, size] of sizes.slice(1).entries()) expect(size).toBeLessThan(3 * sizes[at] ** 2);
  });

  test("the gradient is that of the closed form", () => {
    // The hottest T² is 1 + U² / (4 k).
    const { U, k } = solve().gradient({ value: "T^2", at: [0.5] }, ["U", "k"]);
    expectClose([U, k], [1, -1], 1e-5);
  });

  test("they share a solver and a quadrature", () => {
    const own = (kind, method) => ({ [kind]: { ...joule[kind], solver: { method } } });
    const solution = solve({ physics: { ...joule, ...own("heat", "gmres") } });
    expect(solution.solver.method).toBe("gmres");
    expectClose(solution.value("T", 0.5), sqrt(2), 1e-6);
    const physics = { ...own("heat", "gmres"), ...own("electrostatics", "direct") };
    expect(() => solve({ physics })).toThrow(/share their solver/);
    const quadrature = [{ degree: 5 }];
    expect(solve({ quadrature }).value("T", 0.5)).not.toBe(solve().value("T", 0.5));
    expect(() => solve({ physics: { ...joule, heat: { ...joule.heat, quadrature } } })).toThrow(
      /share their "quadrature"/,
    );
  });

  test("parameters may have the names of test functions", () => {
    expectClose(solve({}, { v: 2, q: 1, U: "v", k: "q", sigma: "v / (2 * T)" }).value("T", 0.5), sqrt(2), 1e-6);
  });

  test("a bound at the top level holds the kind that has the field", () => {
    expectClose(solve({ bounds: { T: { upper: 1.2 } } }).value("T", 0.5), 1.2);
  });

  test("load steps under one kind are those of both", () => {
    const physics = { ...joule, heat: { ...joule.heat, analysis: { loadSteps: 2 } } };
    const { history } = solve({ physics, report: { peak: { value: "T^2", at: [0.5] } } }, { U: "2 * t" });
    expectClose(
      history.map(({ peak }) => peak),
      [1.25, 2],
      1e-5,
    );
  });

  test("a field that is tiny beside the other converges as well", () => {
    const physics = {
      heat: { materials: [{ conductivity: 1 }], conditions: [{ on: "xmin", temperature: 1e6 }, { source: "c" }] },
      weak: { fields: { c: {} }, residual: "((1e8 * c)^3 + 1e8 * c - 1e-5 * T) * v * dx" },
    };
    expectClose(solveCoupled({ mesh: rod, physics }).value("c", 0.5), 2e-8, 1e-8);
  });
});

test.each([
  ["in turn", 1],
  ["together", "1 + 1e-9 * u[0]"],
])("a bar that warms presses on a wall, %s", (_, conductivity) => {
  const { report } = solveCoupled({
    mesh,
    order: 2,
    physics: {
      heat: { materials: [{ conductivity }] },
      elasticity: { model: "plane-stress", warming: "T", materials: [{ ...steel, poisson: 0 }] },
    },
    conditions: [
      clamped,
      { on: "xmax", contact: "1.004 - x" },
      { on: "xmin", temperature: 10 },
      { on: ["ymin", "ymax"], displacement: { y: 0 } },
    ],
    report: { thrust: { force: "xmin" }, pressure: { value: "contactPressure", at: [1, 0.5] } },
    ...sound,
  });
  expectClose([report.thrust[0], report.pressure], [-6, 6], 1e-6);
});

describe("induction heating", () => {
  const magnetics = {
    frequency: 1,
    materials: [{ permeability: 1, conductivity: 3 }],
    conditions: [{ on: "xmin", potential: 1 }],
  };
  const loss = solveMagnetics({ mesh, order: 2, ...magnetics }).integral("abs(J)^2 / 6");
  const warmed = {
    materials: [{ conductivity: "1 + 0.01 * T", density: 1, specificHeat: 1 }],
    conditions: [{ source: "abs(J)^2 / 6" }],
  };
  const solve = (more, own) =>
    solveCoupled({ mesh, order: 2, physics: { heat: warmed, magnetics: { ...magnetics, ...own } }, ...sound, ...more });

  test("the losses leave as heat, in load steps too", () => {
    const solution = solve({ conditions: [{ on: "xmax", temperature: 0 }], analysis: { loadSteps: 2 } });
    expectClose(solution.reaction("xmax"), -loss, 1e-5);
    expect(solution.history).toHaveLength(2);
    expect(Object.keys(solution.nodalResults().steps[0].pointData)).toEqual(
      expect.arrayContaining(["T", "J.abs", "A.real"]),
    );
  });

  test("in time, the field is solved once and its losses are stored", () => {
    expectClose(solve({ analysis: { time: { end: 0.5, step: 0.25 } } }).integral("T"), loss / 2, 1e-5);
  });

  test("what cannot be done at a frequency is refused", () => {
    const analysis = { time: { end: 0.5, step: 0.25 } };
    expect(() => solve({ analysis }, { conditions: [{ on: "xmin", potential: "t" }] })).toThrow(
      /magnetics cannot change in time/,
    );
    expect(() => solve({}, { materials: [{ permeability: 1, conductivity: "3 + T" }] })).toThrow(
      /magnetics .* heat .*each other/,
    );
  });
});

test("heat that stretches a strip between walls raises its frequency, as its tension does", () => {
  const strip = rectangle({ size: [1, 0.01], cells: [20, 1] });
  const solid = {
    model: "plane-strain",
    order: 2,
    materials: [{ young: 1, poisson: 0, density: 1, expansion: 1e-5, law: "neo-hookean" }],
    conditions: [
      { at: [0, 0.005], displacement: [0, 0] },
      { at: [1, 0.005], displacement: [0, 0] },
    ],
  };
  const cooled = { materials: [{ conductivity: 1 }], conditions: [{ on: "xmin", temperature: -10 }] };
  const physics = { elasticity: { ...solid, warming: "T" }, heat: cooled };
  const { eigenvalues } = solveCoupled({ mesh: strip, physics, analysis: { modes: 1 }, ...sound });
  expectClose(eigenvalues, [(PI ** 4 * 1e-4) / 12 + PI ** 2 * 1e-4], 5e-3);
  const { steps } = solveCoupled({ mesh: strip, physics, steps: [{}, { analysis: { modes: 1 } }], ...sound });
  expectClose(steps[1].solution.eigenvalues, eigenvalues, 1e-6);
});

describe("history variables", () => {
  const hottest = {
    fields: { c: {} },

    history: { most: { update: "max(previous(most), T)" } },
    residual: "c * v * dx - most * v * dx",
  };
  const plain = { materials: [{ conductivity: 1 }] };
  const at = (temperature) => ({ conditions: [{ on: "xmin", temperature }] });

  test("remember another kind's field from step to step, and feed a third", () => {
    const darcy = { materials: [{ permeability: 1 }], conditions: [{ on: "xmin", pressure: 0 }, { source: "most" }] };
    const { steps } = solveCoupled({
      mesh: rod,
      physics: { darcy, weak: hottest, heat: plain },
      steps: [at(2), { ...at(5), analysis: { loadSteps: 2 } }, { physics: { heat: at(1) } }],
      report: { all: { value: ["T", "c", "2 * p"], at: [1] } },
      ...sound,
    });
    expectClose(
      steps.map(({ solution }) => solution.report.all),
      [
        [2, 2, 2],
        [5, 5, 5],
        [1, 5, 5],
      ],
    );
    expectClose(steps[1].solution.history[0].all, [3.5, 3.5, 3.5]);
  });

  test("see the other kind go through their own load steps", () => {
    // A bar that expands freely never yields, unless all of its warming comes at once.
    const weak = {
      fields: { w: {} },
      history: { most: { update: "max(previous(most), abs(grad(w)[0] - T))" } },
      residual: "(grad(w)[0] - T) * grad(v)[0] * dx",
      conditions: [{ on: "xmin", w: 0 }],
      analysis: { loadSteps: 4 },
    };
    const solution = solveCoupled({ mesh: rod, physics: { weak, heat: { ...plain, ...at(2) } }, ...sound });
    expectClose([solution.value("w", 1), solution.integral("most")], [2, 0], 1e-5);
  });

  test("may change the kind that they follow", () => {
    const heat = { materials: [{ conductivity: "1 + most" }], conditions: [{ on: "xmin", temperature: 0 }] };
    const flux = (value) => ({ conditions: [{ on: "xmax", flux: value }] });
    const { steps } = solveCoupled({
      mesh: rod,
      order: 3,
      physics: { heat, weak: hottest },
      steps: [flux(4), flux(1)],
    });
    // T + T² / 2 = 4 x while it warms, and then the conductivity stays √(1 + 8 x).
    expectClose(
      steps.map(({ solution }) => solution.value("T", 1)),
      [2, 0.5],
      1e-4,
    );
  });
});

test("a step that is run by hand may read another kind, but not both ways", () => {
  const electrostatics = { ...joule.electrostatics, materials: [{ permittivity: 1 }] };
  const cooled = { materials: [{ conductivity: 1 }], conditions: [{ on: "boundary", temperature: 0 }] };
  const model = createModel({ mesh: rod, parameters: { U: 2 }, physics: { heat: cooled, electrostatics } });
  expectClose(model.run({ conditions: [{ source: "dot(D, E)" }] }).value("T", 0.5), 0.5);
  expect(() => model.run({ conditions: [{ source: "V" }, { charge: "T" }] })).toThrow(/depend on each other/);
});

test("constraints go to the kinds that have their fields", () => {
  const solution = solveCoupled({
    mesh: rod,
    order: 3,
    physics: {
      heat: { materials: [{ conductivity: 1 }], conditions: [{ source: "sin(2 * pi * x)" }] },
      darcy: { materials: [{ permeability: 1 }], conditions: [{ source: "T" }] },
    },
    constraints: [{ periodic: ["xmin", "xmax"] }, { zeroMean: "T" }, { equation: [{ at: [0], field: "p" }], value: 1 }],
  });
  expectClose(solution.value(["T * (2 * pi)^2", "(p - 1) * (2 * pi)^4"], 0.25), [1, 1], 1e-4);
});

test("a report under a kind has that kind's cells, thickness and field", () => {
  const own = (name) => ({ [name]: { integral: 1 }, [`${name}Support`]: { reaction: "xmin" } });
  const { report } = solveCoupled({
    mesh,
    parameters,
    physics: {
      heat: { ...heat, thickness: 2, report: own("heat") },
      elasticity: { ...elasticity, on: (x) => x < 0.5, thickness: 3, report: own("solid") },
    },
  });
  expectClose([report.heat, report.solid], [2, 1.5]);
  expectClose([report.heatSupport, report.solidSupport], [-15, 0, 0]);
});

describe("a slip between kinds is warned of", () => {
  const warningsOf = (physics, more) => solveCoupled({ mesh, parameters, physics, onWarning() {}, ...more }).warnings;
  const left = (x) => x < 0.51;
  const halfHeated = { on: left, materials: heat.materials, conditions: [{ on: "xmin", temperature: 1 }] };

  test.each([
    ["takes it as 0", { heat: halfHeated, elasticity }],
    ['has no "warming"', { heat, elasticity: { ...elasticity, warming: undefined } }],
    [
      "The thickness is 2 in heat, but 3",
      { heat: { ...heat, thickness: 2 }, elasticity: { ...elasticity, thickness: 3 } },
    ],
  ])("%s", (message, physics) => {
    expect(warningsOf(physics)).toEqual([expect.stringContaining(message)]);
  });

  test("but not a temperature that is read only where there is one", () => {
    const materials = [
      { young: 1e3, poisson: 0.3 },
      { ...steel, on: left },
    ];
    expect(warningsOf({ heat: halfHeated, elasticity: { ...elasticity, materials } })).toEqual([]);
  });

  test("a source that is an amplitude", () => {
    const physics = (source) => ({
      weak: { fields: { a: { test: "b" } }, residual: "(a - 1 - i) * b * dx" },
      heat: { ...heat, conditions: [{ on: "xmin", temperature: 0 }, { source }] },
    });
    expect(warningsOf(physics("a"))).toEqual([expect.stringContaining("reads a complex amplitude")]);
    expect(warningsOf(physics("abs(a)^2"))).toEqual([]);
  });
});

test("a kind with t in it takes the times of the one that reads it", () => {
  const electrostatics = {
    materials: [{ permittivity: 1 }],
    conditions: [
      { on: "xmin", potential: 0 },
      { on: "xmax", potential: "t" },
    ],
  };
  const warmed = {
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
    conditions: [{ source: "dot(D, E)" }],
    analysis: { time: { end: 1, step: 0.005 } },
  };
  const solution = solveCoupled({ mesh: rod, physics: { electrostatics, heat: warmed }, ...sound });
  expectClose(solution.value("T", 0.5), 1 / 3, 1e-4);
});

test("soil consolidates as Terzaghi found, in SI units and with steps that adapt", () => {
  const solid = {
    model: "plane-strain",
    order: 2,
    materials: [{ young: 1e7, poisson: 0 }],
    conditions: [
      { on: ["xmin", "xmax"], displacement: { x: 0 } },
      { on: "ymin", displacement: { y: 0 } },
      { on: "ymax", pressure: 1e5 },
    ],
    terms: ["-p * div(v) * dx"],
  };
  const darcy = {
    materials: [{ permeability: 1e-15, viscosity: 1e-3, storativity: 2e-10 }],
    conditions: [{ on: "ymax", pressure: 0 }, { source: "-div(dt(u))" }],
  };
  const solution = solveCoupled({
    mesh: rectangle({ size: [0.1, 1], cells: [1, 10] }),
    physics: { elasticity: solid, darcy },
    analysis: { time: { end: 2e4, step: 2000, tolerance: 1e-3 } },
  });
  const storage = 2e-10 + 1e-7;
  const age = (1e-12 / storage) * 2e4;
  const series = [1, -3, 5].map((n) => (4 / (PI * n)) * Math.exp((-age * (n * PI) ** 2) / 4));
  expectClose(solution.value("p", [0, 0]), (1e-2 / storage) * series.reduce((a, b) => a + b), 0.01);
});
