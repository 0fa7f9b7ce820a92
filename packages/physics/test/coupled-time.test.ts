// Coupled physics in time, against closed forms.
import { interval, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveCoupled, solveHeat } from "../src/index.ts";

const { PI, exp, sin, cos, sqrt } = Math;
const rod = interval({ size: 1, cells: 2 });
const strip = rectangle({ size: [1, 0.1], cells: [4, 1] });
const sound = {
  onWarning(warning) {
    throw new Error(warning);
  },
};
const stores = { conductivity: 1, density: 1, specificHeat: 1 };
/** T = exp(-t) everywhere. */
const cooling = { materials: [stores], conditions: [{ source: "-T" }], initial: { T: 1 } };
const until = (end, step, more) => ({ time: { end, step, ...more } });

/** A bar along x that is held at its start, and cannot move sideways. */
const bar = (material, more) => ({
  model: "plane-stress",
  order: 3,
  warming: "T",
  materials: [{ young: 1, poisson: 0, expansion: [1e-3, 0, 0], ...material }],
  conditions: [{ displacement: { y: 0 } }, { on: "xmin", displacement: { x: 0 } }],
  ...more,
});

describe("heat, then a solid", () => {
  const report = { tip: { value: "1e3 * u[0]", at: [1, 0] }, T: { value: "T", at: [1, 0] } };

  test.each([
    ["with no density", { physics: { heat: cooling, elasticity: bar() }, analysis: until(1, 0.125) }],
    [
      "with no analysis",
      { physics: { heat: { ...cooling, analysis: until(1, 0.125) }, elasticity: bar({ density: 1 }) } },
    ],
    [
      "with no analysis, that the heat reads too",
      {
        physics: {
          heat: { ...cooling, conditions: [{ source: "-T + 1e-12 * u[0]" }], analysis: until(1, 0.125) },
          elasticity: bar({ density: 1 }),
        },
      },
    ],
    [
      "beside an explicit scheme",
      { physics: { heat: cooling, elasticity: bar() }, analysis: until(1 / 32, 1 / 256, { scheme: "forward-euler" }) },
    ],
  ])("a solid %s is in equilibrium at each time", (_, problem) => {
    const { history, frames } = solveCoupled({ mesh: strip, ...problem, report, ...sound });
    expect(history).toHaveLength(8);
    for (const { tip, T, time } of history) {
      expectClose(tip, T, 1e-7);
      expectClose(T, exp(-time), 0.02);
    }
    for (const frame of frames) expectClose(1e3 * frame.value("u[0]", [1, 0]), frame.value("T", [1, 0]), 1e-6);
  });

  test.each(["newmark", "crank-nicolson", "bdf2"])(
    "a solid with a density swings, and %s goes to the kind that it suits",
    (scheme) => {
      // A free body under the force T has u = exp(-t) - 1 + t.
      const free = bar(
        { density: 1, expansion: undefined },
        { order: 1, warming: undefined, conditions: [{ bodyForce: ["T", 0] }] },
      );
      const solve = (step) =>
        solveCoupled({
          mesh: strip,
          physics: { elasticity: free, heat: cooling },
          analysis: until(1, step, { scheme }),
          ...sound,
        });
      const [coarse, fine] = [1 / 20, 1 / 40].map(solve);
      const errors = [coarse, fine].map((solution) => solution.value("u[0]", [1, 0]) - exp(-1));
      expectClose(errors[0] / errors[1], 4, 0.1);
      const own = scheme === "newmark" ? undefined : scheme;
      expectClose(
        fine.fields.T.values,
        solveHeat({ mesh: strip, ...cooling, analysis: until(1, 1 / 40, { scheme: own }) }).field.values,
      );
    },
  );

  test("a solid with load steps of its own is solved at the end", () => {
    const physics = { heat: cooling, elasticity: bar({}, { analysis: { loadSteps: 1 } }) };
    expectClose(solveCoupled({ mesh: strip, physics, analysis: until(1, 0.02), report }).report.tip, exp(-1), 1e-3);
  });

  test("each step goes on from the last", () => {
    const { steps } = solveCoupled({
      mesh: strip,
      physics: { heat: { materials: [stores] }, elasticity: bar() },
      steps: [
        { conditions: [{ on: "xmin", temperature: 2 }] },
        { conditions: [{ source: "-T" }], analysis: until(1, 0.02) },
        { physics: { heat: { conditions: [{ source: 1 }], analysis: until(1, 0.5) } } },
      ],
      report,
      ...sound,
    });
    expectClose(
      steps.map(({ solution }) => solution.report.tip),
      [2, 2 * exp(-1), 2 * exp(-1) + 1],
      1e-3,
    );
  });
});

describe("one kind in time feeds another", () => {
  // With dt(p) = T - 2 p from rest, p = exp(-t) - exp(-2 t).
  const darcy = { materials: [{ permeability: 1, storativity: 1 }], conditions: [{ source: "T - 2 * p" }] };
  const slow = { ...cooling, materials: [{ ...stores, conductivity: 1e-3 }] };
  const still = { ...darcy, materials: [{ permeability: 1e-3, storativity: 1 }] };
  const errorOf = (analysis, physics = { darcy: still, heat: slow }) =>
    solveCoupled({ mesh: rod, physics, analysis, ...sound }).value("p", 0) - exp(-1) + exp(-2);

  test.each([
    ["backward-euler", 2],
    ["forward-euler", 2],
    ["bdf2", 4],
    ["crank-nicolson", 4],
    // Between its steps, the first is read on a straight line.
    ["rk4", 4],
  ])("by %s, halving the step divides the error by %d", (scheme, ratio) => {
    const [coarse, fine] = [1 / 40, 1 / 80].map((step) => errorOf(until(1, step, { scheme })));
    expectClose(coarse / fine, ratio, 0.15);
  });

  test("each by a scheme of its own", () => {
    const physics = { darcy: { ...still, analysis: until(1, 0.1, { scheme: "backward-euler" }) }, heat: slow };
    let p = 0;
    for (let step = 1; step <= 10; step++) p = (p + 0.1 * exp(-step / 10)) / 1.2;
    expectClose(errorOf(until(1, 0.1, { scheme: "rk4" }), physics) + exp(-1) - exp(-2), p, 1e-5);
  });

  test.each([
    ["in turn", "-T"],
    ["together", "-T + 1e-12 * p"],
  ])("adaptive steps follow a fast kind that is small beside the other, %s", (_, source) => {
    const fast = { ...still, conditions: [{ source: "1e-6 * T - 50 * p" }], initial: { p: 1e-6 } };
    const { history } = solveCoupled({
      mesh: rod,
      physics: { darcy: fast, heat: { ...slow, conditions: [{ source }] } },
      analysis: until(1, 0.5, { tolerance: 1e-4 }),
      report: { p: { value: "1e6 * p", at: [0] } },
      ...sound,
    });
    expect(history.length).toBeLessThan(200);
    expectClose(
      history.map(({ p }) => p),
      history.map(({ time }) => (exp(-time) + 48 * exp(-50 * time)) / 49),
      1e-3,
    );
  });

  test("a kind may read the rate of another", () => {
    const reading = { ...still, conditions: [{ source: "-dt(T) - 2 * p" }] };
    for (const scheme of ["bdf2", "crank-nicolson", "rk4"])
      expect(Math.abs(errorOf(until(1, 0.02, { scheme }), { darcy: reading, heat: slow })), scheme).toBeLessThan(2e-4);
  });

  test("a history variable adds up another kind's field", () => {
    const weak = {
      fields: { c: {} },

      history: { dose: { update: "previous(dose) + timeStep * T" } },
      residual: "c * v * dx - dose * v * dx",
    };
    const { history } = solveCoupled({
      mesh: rod,
      physics: { weak, heat: { ...cooling, analysis: until(1, 0.1, { scheme: "backward-euler" }) } },
      report: { sum: { value: "c + T", at: [0] } },
      ...sound,
    });
    expectClose(
      history.map(({ sum }) => sum),
      Array(10).fill(1),
    );
  });
});

test("a steady flow is solved once, and carries heat in time", () => {
  const flow = {
    materials: [{ viscosity: 1, density: 1 }],
    conditions: [{ on: ["xmin", "ymin", "ymax"], velocity: [2, 0] }],
  };
  const heat = {
    materials: [{ ...stores, velocity: "u" }],
    conditions: [{ on: "boundary", temperature: "x - 2 * t" }],
    initial: { T: "x" },
  };
  for (const physics of [
    { heat, stokes: { ...flow, materials: [{ viscosity: 1 }] } },
    { heat, "navier-stokes": { ...flow, analysis: { loadSteps: 1 } } },
  ]) {
    const solution = solveCoupled({
      mesh: rectangle({ size: [1, 1], cells: [3, 3] }),
      physics,
      analysis: until(1, 0.25),
      ...sound,
    });
    expectClose(solution.value("T", [0.5, 0.5]), -1.5, 1e-8);
    expect(new Set(solution.frames.map(({ parts }) => parts[0].state)).size).toBe(1);
  }
});

test.each(["bdf2", "crank-nicolson"])("a wave of buoyancy decays as it should, by %s", (scheme) => {
  // Between walls, in a stable gradient of 4, v + 2 i T is sin(π x) exp(-(π² - 2 i) t).
  const solution = solveCoupled({
    mesh: rectangle({ size: [1, 0.2], cells: [8, 2] }),
    order: 2,
    physics: {
      "navier-stokes": { materials: [{ viscosity: 1, density: 1 }], conditions: [{ bodyForce: [0, "4 * T"] }] },
      heat: { materials: [{ ...stores, velocity: "u" }], conditions: [{ source: "-u[1]" }] },
    },
    conditions: [
      { on: ["xmin", "xmax"], velocity: [0, 0] },
      { on: ["xmin", "xmax"], temperature: 0 },
    ],
    constraints: [{ periodic: ["ymin", "ymax"] }],
    initial: { u: [0, "sin(pi * x)"] },
    analysis: until(0.25, 0.0025, { scheme }),
    ...sound,
  });
  const size = exp(-(PI ** 2) / 4);
  expectClose(solution.value(["u[1]", "2 * T"], [0.5, 0.1]), [size * cos(0.5), -size * sin(0.5)], 2e-3);
});

test("a fluid at its reference temperature stays at rest, in long steps and with no warning", () => {
  const { history, fields } = solveCoupled({
    mesh: rectangle({ size: [1, 1], cells: [6, 6] }),
    order: 2,
    physics: {
      "navier-stokes": {
        materials: [{ viscosity: 0.71, density: 1 }],
        conditions: [{ bodyForce: [0, "1e3 * (T - 300)"] }],
      },
      heat: { materials: [{ ...stores, velocity: "u" }] },
    },
    conditions: [
      { on: "boundary", velocity: [0, 0] },
      { on: "xmin", temperature: 300 },
    ],
    initial: { T: 300 },
    analysis: until(0.1, 0.05, { tolerance: 1e-3 }),
    ...sound,
  });
  expect(history.length).toBeLessThan(20);
  expectClose(fields.u.at([0.3, 0.5]), [0, 0]);
});

test("latent heat is conserved under bdf2 when it is solved together with another kind", () => {
  const heat = {
    materials: [{ ...stores, melting: { latentHeat: 100, solidus: 19, liquidus: 21 } }],
    conditions: [{ source: "dt(p)" }],
  };
  const darcy = { materials: [{ permeability: "1 + T^2", storativity: 1 }], conditions: [{ source: 1 }] };
  for (const scheme of ["bdf2", undefined]) {
    const solution = solveCoupled({
      mesh: rod,
      physics: { darcy, heat },
      analysis: until(150, 3, { scheme }),
      ...sound,
    });
    expectClose(solution.value(["T", "p"], 0), [50, 150], 1e-7);
  }
});

test("a soil consolidates as Terzaghi found", () => {
  const { report } = solveCoupled({
    mesh: rectangle({ size: [1, 0.1], cells: [12, 1] }),
    order: 2,
    physics: {
      darcy: {
        order: 1,
        materials: [{ permeability: 1e-3, storativity: 1e-12 }],
        conditions: [{ source: "-div(dt(u))" }],
      },
      elasticity: bar({ young: 1e3 }, { order: 2, warming: undefined, terms: ["-p * div(v) * dx"] }),
    },
    conditions: [{ on: "xmax", traction: [-1, 0] }],
    steps: [{ analysis: until(0.5, 0.01), physics: { darcy: { conditions: [{ on: "xmax", pressure: 0 }] } } }],
    report: { settlement: { value: "-1e3 * u[0]", at: [1, 0] } },
    ...sound,
  });
  expectClose(report.settlement, 1 - (8 / PI ** 2) * exp(-(PI ** 2) / 8), 2e-3);
});

describe("a solid with inertia, and the heat of its strain", () => {
  const k = PI / 2;
  const [coupling, diffusivity] = [0.5, 0.4];
  const heat = (material, ...conditions) => ({
    order: 3,
    materials: [{ ...stores, conductivity: diffusivity, ...material }],
    conditions: [{ source: `-${1e3 * coupling} * dt(strain[0, 0])` }, { on: "xmax", temperature: 0 }, ...conditions],
  });
  const solve = (step, own = heat(), more = {}) =>
    solveCoupled({
      mesh: strip,
      physics: { heat: own, elasticity: bar({ density: 1 }) },
      initial: { u: [`1e-3 * sin(${k} * x)`, 0] },
      initialRate: { u: [`1e-3 * sin(${k} * x)`, 0] },
      analysis: until(2, step),
      report: { tip: { value: "1e3 * u[0]", at: [1, 0] }, T: { value: "T", at: [0, 0] } },
      ...sound,
      ...more,
    });

  /** With u = a sin(k x) and T = b cos(k x): a″ = -k² a + k b, and b′ = -diffusivity k² b - coupling k a′. By its series. */
  function exact(time) {
    let term = [1, 1, 0];
    const sum = [1, 1, 0];
    for (let n = 1; n < 60; n++) {
      const [a, rate, b] = term;
      term = [rate, -k * k * a + k * b, -diffusivity * k * k * b - coupling * k * rate].map(
        (each) => (each * time) / n,
      );
      for (const at of sum.keys()) sum[at] += term[at];
    }
    return [sum[0], sum[2]];
  }

  test("the vibration is damped, to second order in the step", () => {
    const errors = [0.1, 0.05].map((step) => {
      const { tip, T } = solve(step).report;
      return Math.hypot(tip - exact(2)[0], T - exact(2)[1]);
    });
    expect(errors[1]).toBeLessThan(2e-3);
    expectClose(errors[0] / errors[1], 4, 0.1);
    const { tip, T } = solve(1, heat(), { analysis: until(2, 1, { tolerance: 1e-5 }) }).report;
    expectClose([tip, T], exact(2), 2e-3);
  });

  test("heat without a capacity damps it as a dashpot does", () => {
    const decay = coupling / diffusivity / 2;
    const omega = sqrt(k * k - decay * decay);
    const { report, frames } = solve(0.02, heat({ density: undefined, specificHeat: undefined }));
    expectClose(frames[0].report.T, -coupling / (diffusivity * k), 1e-3);
    expectClose(report.tip, exp(-2 * decay) * (cos(2 * omega) + ((1 + decay) / omega) * sin(2 * omega)), 2e-3);
  });

  test("a temperature that jumps does not ring", () => {
    const sudden = heat({ conductivity: 100 }, { on: "xmax", temperature: "t > 0.95" });
    const { history } = solve(0.1, sudden, { onWarning() {} });
    expectClose(
      history.slice(-8).map(({ T }) => T),
      Array(8).fill(1),
      0.02,
    );
  });

  test("what the scheme cannot do is refused", () => {
    const melting = { latentHeat: 1, solidus: 0, liquidus: 1 };
    expect(() => solve(0.1, heat({ melting }))).toThrow(/latent heat.*Leave out the density/s);
    expect(() => solve(0.1, heat(), { bounds: { T: { lower: 0 } } })).toThrow(
      /bounds or contact.*Leave out the density/s,
    );
    expect(() => solve(0.1, heat(), { initialRate: { T: 1 } })).toThrow(/"initialRate" has no effect/);
  });
});

test("what is given in time is used, or refused", () => {
  const solve = (physics, more) => solveCoupled({ mesh: strip, physics, ...sound, ...more });
  const analysis = until(1, 0.1);
  expect(
    solve({ heat: { ...cooling, analysis: until(1, 0.1, { frames: 2 }) }, elasticity: bar() }).frames,
  ).toHaveLength(3);
  const moving = bar(
    { density: 1, expansion: undefined },
    { warming: undefined, conditions: [], initialRate: { u: [2, 0] } },
  );
  expectClose(solve({ heat: cooling, elasticity: moving }, { analysis }).value("u[0]", [0, 0]), 2);
  expect(() => solve({ heat: cooling, elasticity: bar({}, { initialRate: { u: [2, 0] } }) }, { analysis })).toThrow(
    /"initialRate" has no effect/,
  );
  expect(() =>
    solve({ heat: cooling, elasticity: bar({}, { analysis: until(1, 0.1, { scheme: "newmark" }) }) }, { analysis }),
  ).toThrow(/scheme newmark has no effect/);
  expect(() => solve({ heat: cooling, elasticity: bar({}, { analysis: until(2, 0.1) }) }, { analysis })).toThrow(
    /same "end"/,
  );
  expect(() => solve({ heat: cooling, elasticity: bar() }, { analysis: until(1, 0.1, { scheme: "newmark" }) })).toThrow(
    /cannot be newmark/,
  );
  const forgetful = { materials: [{ conductivity: 1 }], conditions: [{ on: "xmin", temperature: 1 }] };
  expect(() => solve({ heat: forgetful, elasticity: bar() }, { analysis })).toThrow(/needs "density"/);
});
