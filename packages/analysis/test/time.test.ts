// What is given in time is followed, and what is reported in time is right, by every scheme.
import { interval, rectangle, solveElasticity, solveElectrostatics, solveHeat, solveTruss, solveWeak } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { range } from "../../../test/reference-matrix.ts";

const { PI, sqrt, exp, sin, cos } = Math;
const rod = (cells, conditions, time, more) =>
  solveHeat({
    mesh: interval({ size: 1, cells }),
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
    conditions,
    analysis: { time },
    onWarning() {},
    ...more,
  });

describe("a pulse of 1 between the ends of a step", () => {
  const parameters = { rows: range(101).map((t) => [t, Number(t === 43)]) };
  const pulses = [
    ["a table", { on: "xmin", flux: "table(t, [[0, 0], [42, 0], [43, 1], [44, 0], [100, 0]])" }],
    ["a long table", { on: "xmin", flux: "table(t, rows)" }],
    ["a thousandth of a unit", { source: "if(abs(t / 60 - 0.7123) < 1e-3 / 120, 1000, 0)" }],
    ["a bell", { source: "exp(-((t - 43 - x) / 0.3)^2) / (0.3 * sqrt(pi))" }],
    ["a function", { source: (_x, _y, _z, t) => (t > 42.5 && t < 43.5 ? 1 : 0) }],
    ["a point load", { at: [0.5], power: "table(t, rows)" }],
  ];
  const run = (condition, time) =>
    rod(4, [condition], { end: 100, step: 10, ...time }, { parameters, initial: { T: 20 } });
  test.each(pulses)("is found by steps that adapt, as %s", (_, condition) => {
    const solution = run(condition, { tolerance: 1e-6 });
    expectClose(solution.integral("T - 20"), 1, 2e-3);
    expect(solution.history.length).toBeLessThan(1000);
    expect(solution.warnings).toEqual([]);
  });
  test.each(pulses)("is warned of by steps that do not, as %s", (_, condition) => {
    expect(run(condition).warnings).toEqual([expect.stringMatching(/step from t = 40 to 50 passes over a peak/)]);
  });
  test("is found in a prescribed value", () => {
    const conditions = [{ on: "boundary", u: "table(t, rows)" }];
    const solution = solveWeak({
      mesh: interval({ size: 1, cells: 1 }),
      fields: { u: { test: "v" }, sum: { test: "w" } },
      parameters,
      residual: "(dt(u) * v + (dt(sum) - u) * w) * dx",
      conditions,
      initial: { sum: 1 },
      analysis: { time: { end: 100, step: 10, tolerance: 1e-6 } },
    });
    expectClose(solution.value("sum", 0.5), 2, 1e-3);
  });
});

test("a function follows the time, however its parameters are written", () => {
  const withTime = (_x, _y, _z, t) => t;
  const functions = [
    withTime,
    (_x, _y, _z, t = 0) => t,
    (...given) => given[3],
    (_x, ...rest) => rest[2],
    ((_first, _x, _y, _z, t = 0) => t).bind(undefined, 0),
    new Function("return arguments[3]"),
  ];
  for (const temperature of functions)
    expectClose(rod(1, [{ on: "boundary", temperature }], { end: 1, step: 0.5 }).value("T", 0.5), 1);
});

test("a function has a rate and a previous value", () => {
  const ramp = (x, _y, _z, t) => (1 + x) * t ** 2;
  const run = (rate) =>
    solveWeak({
      mesh: interval({ size: 1, cells: 1 }),
      parameters: { ramp },
      residual: `(dt(u) - ${rate}) * v * dx`,
      analysis: { time: { end: 1, step: 0.25, scheme: rate === "dt(ramp)" ? "crank-nicolson" : "backward-euler" } },
    }).field.values;
  expectClose(run("dt(ramp)"), [1, 2], 1e-8);
  expectClose(run("(ramp - previous(ramp)) / timeStep"), [1, 2]);
});

describe("Crank–Nicolson", () => {
  const time = { end: 0.01, step: 2.5e-4, scheme: "crank-nicolson" };
  const report = { flow: { reaction: "xmin" } };
  test.each([
    ["at the start", 100, 0],
    ["later", "if(t > 0.004, 100, 0)", 0.004 + 2.5e-4 / 2],
  ])("does not ring after a wall is suddenly heated %s", (_, temperature, from) => {
    const { history } = rod(400, [{ on: "xmin", temperature }], time, { report });
    expect(history.map((row) => row.time)).toEqual(range(40).map((k) => expect.closeTo((k + 1) * 2.5e-4, 12)));
    // The flow into a half-space is k ΔT / sqrt(π a t).
    for (const { time: t, flow } of history.filter((row) => row.time > from + 0.002))
      expectClose(flow, 100 / sqrt(PI * (t - from)), 0.04);
    if (from === 0) expectClose(history.at(-1).flow, 564.19, 3e-3);
  });
  test("is not damped where it does not ring, and gives the rate at the end of a step", () => {
    const solution = solveWeak({
      mesh: interval({ size: 1, cells: 1 }),
      residual: "(dt(u) + u) * v * dx",
      initial: { u: 1 },
      analysis: { time: { end: 1, step: 0.05, scheme: "crank-nicolson" } },
    });
    expectClose(solution.value("u", 0), (0.975 / 1.025) ** 20);
    expectClose(solution.value("dt(u)", 0), -exp(-1), 2e-3);
  });
  test("gives a field with no rate at the end of a step", () => {
    const analysis = { time: { end: 1, step: 0.25, scheme: "crank-nicolson" } };
    const mesh = interval({ size: 1, cells: 2 });
    const fields = { u: { test: "v" }, p: { test: "q" } };
    const residual = "((dt(u) - p) * v + (p - 2 * t) * q) * dx";
    const mixed = solveWeak({ mesh, fields, residual, conditions: [{ on: "xmin", p: "2 * t" }], analysis });
    expectClose([mixed.field.get("u").nodeValues(), mixed.field.get("p").nodeValues()], [1, 1, 1, 2, 2, 2]);
    const conditions = [{ on: "xmin", potential: 0 }, { charge: "2 * t^2" }];
    expectClose(solveElectrostatics({ mesh, materials: [{ permittivity: 1 }], conditions, analysis }).value("V", 1), 1);
  });
});

describe("a support that is moved along a ramp and then held", () => {
  const bar = (x, time) =>
    solveTruss({
      mesh: interval({ size: 1, cells: 2 }),
      materials: [{ young: 2e11, area: 1e-3, density: 7800 }],
      conditions: [
        { displacement: { y: 0 } },
        { on: "xmin", displacement: { x: 0 } },
        { on: "xmax", displacement: { x } },
      ],
      analysis: { time },
      report: { force: { reaction: "xmax" } },
    });
  test.each([
    ["newmark", 2.5e-4],
    ["newmark", 3e-4],
    ["central-difference", 8e-5],
  ])("has the static reaction within that of the waves, by %s in steps of %d", (scheme, step) => {
    const solution = bar("1e-4 * min(t / 0.01, 1)", { end: 0.03, step, scheme });
    // Each of the two kinks starts a wave of rho c A v = 395.
    for (const { force } of solution.history.filter(({ time }) => time > 0.011))
      expect(Math.abs(force[0] - 2e4)).toBeLessThan(1000);
    expect([solution.value("dt(u)[0]", 1), solution.value("dt(dt(u))[0]", 1)]).toEqual(
      [0, 0].map((zero) => expect.closeTo(zero, 6)),
    );
  });
  test("still has its speed where a table ends with the run", () => {
    const solution = bar("table(t, [[0, 0], [0.01, 1e-4]])", { end: 0.01, step: 2.5e-4 });
    expectClose(solution.value("dt(u)[0]", 1), 0.01, 1e-8);
  });
});

test.each(["newmark", "central-difference"])(
  "a shaken stiff block's reaction is its mass times the acceleration, by %s",
  (scheme) => {
    const block = solveElasticity({
      mesh: rectangle({ size: [1, 1], cells: [1, 1] }),
      order: 2,
      model: "plane-stress",
      materials: [{ young: 3e3, poisson: 0, density: 3 }],
      conditions: [{ on: "xmin", displacement: ["1e-3 * (t - sin(t))", 0] }],
      damping: { stiffness: 1e-3 },
      analysis: { time: { end: 2, step: 2e-3, scheme } },
    });
    expectClose(block.reaction("xmin"), [3e-3 * sin(2), 0], 5e-3);
    expectClose(block.value("dt(u)[0]", [0, 0]), 1e-3 * (1 - cos(2)), 1e-5);
  },
);

test("a frame has its rates, and a rate that there is not is refused", () => {
  const { frames } = rod(1, [{ source: "2 * t" }], { end: 1, step: 0.1, scheme: "crank-nicolson" });
  expectClose(frames[5].value("dt(T)", 0), 1);
  expect(() => frames[5].value("dt(dt(T))", 0)).toThrow(/first order in time/);
});

test("an explicit run is refused if it has become unstable by its end", () => {
  const materials = [{ conductivity: "1 + 40 * t", density: 1, specificHeat: 1 }];
  const time = { end: 0.08, step: 0.004, scheme: "forward-euler" };
  expect(() => rod(8, [{ on: "xmin", temperature: 1 }], time, { materials })).toThrow(/stability limit/);
});

describe("a bar that strikes a wall at the speed v", () => {
  const struck = (order, step, more) =>
    solveElasticity({
      mesh: rectangle({ size: [0.1, 1], cells: [1, 40] }),
      order,
      model: "plane-stress",
      materials: [{ young: 1, poisson: 0, density: 1 }],
      conditions: [{ displacement: { x: 0 } }, { on: "ymin", contact: "y + 0.001" }],
      initialRate: { u: [0, -0.01] },
      analysis: { time: { end: 2.6, step } },
      report: {
        energy: { integral: "(dot(dt(u), dt(u)) + inner(stress, strain)) / 1e-5" },
        speed: { integral: "10 * dt(u)[1]" },
        ...(!more && { pressure: { value: "contactPressure", at: [0, 0] } }),
      },
      ...more,
    }).history;
  test.each([
    [1, 0.02, undefined],
    [2, 0.01, undefined],
    [1, 0.01, { conditions: [{ displacement: { x: 0 } }], bounds: { u: { lower: -0.001, on: "ymin", component: 1 } } }],
  ])(
    "presses on it with rho c v, rebounds, and never gains energy, at order %i in steps of %d",
    (order, step, more) => {
      const history = struck(order, step, more);
      for (const [at, { energy }] of history.entries())
        expect(energy).toBeLessThan((history[at - 1]?.energy ?? 1) + 1e-9);
      expectClose(history.at(-1).speed, 0.01, 0.03);
      for (const { pressure = 0.01 } of history.filter(({ time }) => time > 0.9 && time < 1.7))
        expectClose(pressure, 0.01, 0.1);
    },
  );
});

test.each([{ step: 0.01 }, { step: 0.2, tolerance: 1e-4 }])(
  "a bell whose tail underflows heats a body from zero, with %o",
  (time) => {
    const flux = "exp(-((t - 1) / 0.03)^2) / (0.03 * sqrt(pi))";
    for (const conductivity of [1, "1 + T"]) {
      const materials = [{ conductivity, density: 1, specificHeat: 1 }];
      const solution = rod(2, [{ on: "xmin", flux }], { end: 1.4, ...time }, { materials });
      expectClose(solution.integral("T"), 1, 1e-3);
      expect(solution.history.length).toBeLessThan(1000);
    }
  },
);

test("a small pulse beside a large load is warned of, and a wave that is resolved is not", () => {
  const warningsOf = (source) => rod(1, [{ source }], { end: 100, step: 5 }).warnings;
  expect(warningsOf("if(t > 99, 100, 0) + if(abs(t - 37) < 1, 10, 0)")).toEqual([expect.stringMatching(/35 to 40/)]);
  expect(warningsOf("sin(t / 5)")).toEqual([]);
});

test.each(["t > 0.5", 1, "if(t > 0.5, 1, 0.3)"])("a bound of %s lifts a body no further than itself", (lower) => {
  expectClose(rod(2, [], { end: 1, step: 0.05 }, { bounds: { T: { lower } } }).field.values, [1, 1, 1], 1e-9);
});

test("a conductivity that undershoots for a while is only warned of", () => {
  const more = { materials: [{ conductivity: "T", density: 1, specificHeat: 1 }], initial: { T: 0.02 } };
  const { warnings } = rod(10, [{ on: "xmin", temperature: 1 }], { end: 0.6, step: 0.002 }, more);
  expect(warnings).toEqual([expect.stringMatching(/conductivity must be a positive number, but at t = .*undershoots/)]);
});

test("reactions that swing after a support has jumped are warned of", () => {
  const warningsOf = (x) =>
    solveElasticity({
      mesh: rectangle({ size: [1, 0.1], cells: [5, 1] }),
      model: "plane-stress",
      materials: [{ young: 1e6, poisson: 0, density: 1 }],
      damping: { stiffness: 1e-3 },
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", displacement: [x, 0] },
      ],
      analysis: { time: { end: 0.3, step: 0.01 } },
      onWarning() {},
    }).warnings;
  expect(warningsOf(0.01)).toEqual([expect.stringMatching(/reactions swing from step to step/)]);
  expect(warningsOf("0.01 * t^3")).toEqual([]);
});

test("an explicit scheme names the place that has no mass", () => {
  const solve = () =>
    solveWeak({
      mesh: interval({ size: 1, cells: 4 }),
      residual: "(if(x < 0.7, 1, 0) * dt(u) * v + dot(grad(u), grad(v))) * dx",
      analysis: { time: { end: 1, step: 0.01, scheme: "rk4" } },
    });
  expect(solve).toThrow(/rk4 needs a rate in every equation, and that of "u" at \(1\) has none/);
});

test.each(["nedelec", "raviart-thomas"])("forward Euler gives a uniform %s field its whole mass", (family) => {
  const solution = solveWeak({
    mesh: rectangle({ size: [1, 1], cells: [2, 2], shape: "triangle" }),
    fields: { u: { family, test: "v" } },
    residual: "dot(dt(u) - [1, 2], v) * dx",
    analysis: { time: { end: 1, step: 0.5, scheme: "forward-euler" } },
  });
  expectClose(solution.value("u", [0.3, 0.1]), [1, 2]);
});

test.each(["newmark", "central-difference"])(
  "a support that starts with a jerk gives a free bar its momentum, by %s",
  (scheme) => {
    const step = 0.02;
    const { history } = solveElasticity({
      mesh: rectangle({ size: [1, 1], cells: [4, 1] }),
      order: 1,
      model: "plane-stress",
      materials: [{ young: 1, poisson: 0, density: 2 }],
      conditions: [{ on: "xmin", displacement: ["1e-3 * max(0, t - 0.1)", 0] }],
      analysis: { time: { end: 0.6, step, scheme } },
      report: { force: { reaction: "xmin" }, momentum: { integral: "2 * dt(u)[0]" } },
    });
    const impulse = step * (history.reduce((sum, { force }) => sum + force[0], 0) - history.at(-1).force[0] / 2);
    expectClose(impulse, history.at(-1).momentum, 1e-8);
  },
);
