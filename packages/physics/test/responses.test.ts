// Harmonic responses, responses in time by modes, and the scheme HHT-α, against closed forms and each other.
import {
  adapt,
  interval,
  rectangle,
  solveAcoustics,
  solveCoupled,
  solveElasticity,
  solveFrame,
  solveHeat,
  solveStructure,
  solveTruss,
  solveWeak,
} from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose, expectRatios } from "../../../test/compare.ts";
import { checkpointsOf, expectSameBits, outcomeOf } from "../../../test/resuming.ts";

const { PI, sqrt, sin, cos, tan, exp, abs, hypot } = Math;
const quiet = { onWarning() {} };
const sound = { onWarning: (warning) => expect.fail(warning) };
const column = ({ history }, name) => history.map((row) => row[name]);
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (top, [c, d]) => times(top, [c / (c * c + d * d), -d / (c * c + d * d)]);

/** A mass of 2 at x = 1, on a spring of 50 and a dashpot from x = 0. */
function oscillator({ dashpot = 0, ground = 0, load, ...more }) {
  const pair = (value) => [value, -value, -value, value];
  const parts = (space) => {
    const dofs = [space.dofs("xmin")[0], space.dofs("xmax")[0]];
    return [{ dofs, stiffness: pair(50), mass: [0, 0, 0, 2], ...(dashpot > 0 && { damping: pair(dashpot) }) }];
  };
  return solveWeak({
    ...sound,
    mesh: interval({ size: [1], cells: [1] }),
    terms: [parts, ...(load === undefined ? [] : [`-(${load}) * v * ds("xmax")`])],
    conditions: [{ on: "xmin", u: ground }],
    report: { u: { value: "u", at: [1] }, base: { reaction: "xmin" }, acceleration: { value: "dt(dt(u))", at: [1] } },
    ...more,
  });
}

// A rod of length 1 with the speed of sound 1, held at x = 0. Its first frequency is 0.25.
const ROD = {
  ...sound,
  mesh: rectangle({ size: [1, 0.1], cells: [12, 1] }),
  order: 3,
  model: "plane-stress",
  materials: [{ young: 1, poisson: 0, density: 1, expansion: 1 }],
  report: { tip: { value: "u[0]", at: [1, 0] }, wall: { reaction: "xmin" } },
};
const AXIAL = { displacement: { y: 0 } };
const HELD = [AXIAL, { on: "xmin", displacement: { x: 0 } }];
const pull = (stress) => ({ on: "xmax", traction: [stress, 0] });
const rod = (more) => solveElasticity({ ...ROD, conditions: [...HELD, pull(1)], ...more });

describe("a harmonic response", () => {
  const frequencies = [0, 0.3, 5 / (2 * PI), 2];
  const omegas = frequencies.map((each) => 2 * PI * each);

  test.each([[{}], [{ modes: 1 }]])("of an oscillator meets its closed form, with %j", (method) => {
    const analysis = { harmonic: { frequencies, ...method } };
    const spring = (omega) => [50, 3 * omega];
    const whole = (omega) => [50 - 2 * omega ** 2, 3 * omega];
    const forced = oscillator({ dashpot: 3, load: "1 + 2 * i", analysis });
    const expected = omegas.map((omega) => over([1, 2], whole(omega)));
    expect(column(forced, "frequency")).toEqual(frequencies);
    expectClose(column(forced, "u"), expected);
    expectClose(
      column(forced, "base"),
      expected.map((u, at) => times([-1, 0], times(spring(omegas[at]), u))),
    );
    expectClose(
      column(forced, "acceleration"),
      expected.map((u, at) => times([-(omegas[at] ** 2), 0], u)),
    );
    const shaken = oscillator({ dashpot: 3, ground: "exp(i)", analysis });
    const passed = omegas.map((omega) => times([cos(1), sin(1)], over(spring(omega), whole(omega))));
    expectClose(column(shaken, "u"), passed);
    expectClose(
      column(shaken, "base"),
      passed.map((u, at) => times([-2 * omegas[at] ** 2, 0], u)),
    );
    const unbalanced = oscillator({
      load: "frequency^2",
      analysis: { harmonic: { ...analysis.harmonic, lossFactor: 0.1 } },
    });
    expectClose(
      column(unbalanced, "u"),
      omegas.map((omega, at) => over([frequencies[at] ** 2, 0], [50 - 2 * omega ** 2, 5])),
    );
  });

  test("by modes takes damping ratios, and resolves each peak", () => {
    const solution = oscillator({
      load: 1,
      analysis: { harmonic: { frequencies: { from: 0, to: 2, count: 3 }, modes: 1, damping: [0.02] } },
    });
    expect(solution.history).toHaveLength(12);
    expectClose(
      column(solution, "u"),
      column(solution, "frequency").map((f) => over([1, 0], [50 - 2 * (2 * PI * f) ** 2, 0.4 * 2 * PI * f])),
    );
    expectRatios(Math.max(...column(solution, "u").map((u) => hypot(...u))), 25 / 50, 1e-8);
  });

  test("of a rod needs few modes, for a load and for a motion of its support", () => {
    const low = [0.05, 0.2, 0.4];
    const waves = low.map((f) => 2 * PI * f);
    for (const [method, tolerance] of [
      [{}, 1e-8],
      [{ modes: 5 }, 1e-4],
    ]) {
      const analysis = { harmonic: { frequencies: low, ...method } };
      const pulled = rod({ analysis });
      expectRatios(
        column(pulled, "tip").map(([real]) => real),
        waves.map((k) => tan(k) / k),
        tolerance,
      );
      expectRatios(
        column(pulled, "wall").map(([[real]]) => real),
        waves.map((k) => -0.1 / cos(k)),
        20 * tolerance,
      );
      const shaken = rod({ analysis, conditions: [AXIAL, { on: "xmin", displacement: { x: 1 } }] });
      expectRatios(
        column(shaken, "tip").map(([real]) => real),
        waves.map((k) => 1 / cos(k)),
        tolerance,
      );
      expectRatios(
        column(shaken, "wall").map(([[real]]) => real),
        waves.map((k) => -0.1 * k * tan(k)),
        20 * tolerance,
      );
      const free = rod({ analysis, conditions: [AXIAL, pull(1)], report: { tip: ROD.report.tip } });
      expectRatios(
        column(free, "tip").map(([real]) => real),
        waves.map((k) => -1 / tan(k) / k),
        5 * tolerance,
      );
    }
    const short = rod({ ...quiet, analysis: { harmonic: { frequencies: [0.9], modes: 2 } } });
    expect(short.warnings).toEqual([expect.stringMatching(/modes reach 0.75 Hz.* 0.9 Hz/)]);
  });

  test("of a rod that ends in its own impedance is a running wave, by modes too", () => {
    const problem = {
      conditions: [AXIAL, { on: "xmin", displacement: { x: 1 } }],
      terms: ['dt(u[0]) * v[0] * ds("xmax")'],
    };
    for (const [method, tolerance] of [
      [{}, 1e-8],
      [{ modes: 3 }, 1e-4],
    ])
      expectClose(
        rod({ ...problem, analysis: { harmonic: { frequencies: [0.25], ...method } } }).report.tip,
        [0, -1],
        tolerance,
      );
  });

  test("takes Rayleigh's damping, a loss factor and a complex modulus alike, with any solver", () => {
    const harmonic = { frequencies: [0.1, 0.25] };
    const lossy = rod({ analysis: { harmonic: { ...harmonic, lossFactor: 0.05 } } });
    const material = (young) => ({ materials: [{ young, poisson: 0, density: 1 }] });
    const same = [
      { ...material("1 + 0.05 * i"), analysis: { harmonic } },
      { ...material("1 + 0.05 * i"), analysis: { harmonic: { ...harmonic, modes: 30 } } },
      { damping: { stiffness: "0.05 / (2 * pi * frequency)" }, analysis: { harmonic } },
      { analysis: { harmonic: { ...harmonic, lossFactor: 0.05 } }, solver: { storage: "skyline" } },
      { analysis: { harmonic: { ...harmonic, lossFactor: 0.05 } }, solver: { method: "gmres", preconditioner: "ilu" } },
      { analysis: { harmonic: { ...harmonic, lossFactor: 0.05 } }, constraints: [{ periodic: ["ymin", "ymax"] }] },
    ];
    for (const more of same) {
      const solution = rod(more);
      for (const name of ["tip", "wall"]) expectClose(column(solution, name), column(lossy, name), 1e-6);
    }
    expect(lossy.solver.jacobians).toBe(2);
    const report = { tip: ROD.report.tip, unsure: { error: "tip" } };
    const coarse = rod({ order: 1, report, analysis: { harmonic: { ...harmonic, lossFactor: 0.05 } } });
    expectRatios(coarse.history[0].unsure[0], abs(coarse.history[0].tip[0] - lossy.history[0].tip[0]), 1e-2);
  });

  test("gives the peak of von Mises' stress over a cycle, and a frame for each frequency", () => {
    const solution = rod({
      conditions: [
        { on: "xmin", displacement: { x: 0 } },
        { on: "ymin", displacement: { y: 0 } },
        pull(1),
        { on: "ymax", traction: [0, "i"] },
      ],
      analysis: { harmonic: { frequencies: [0.01, 0] } },
      report: { worst: { max: "vonMises" }, reach: { max: "abs(u[0])" }, lag: { max: "imag(u[1])" } },
      units: { frequency: "Hz" },
    });
    // The square of the stress is cos² + sin² + cos sin, whose greatest value is 1.5.
    expectClose(Object.values(solution.report), [sqrt(1.5), 1, 0.1], 1e-9);
    const shown = solution.shownResults();
    expect(shown.steps.map(({ frequency }) => frequency)).toEqual([0.01, 0]);
    expect(Object.keys(shown.steps[0].pointData)).toEqual(
      expect.arrayContaining(["u.real", "u.imag", "u.abs", "vonMises"]),
    );
    expect(shown.overview.frames.map(({ row }) => row)).toEqual([0, 1]);
    expect(solution.table().columns[0]).toEqual({ name: "frequency", unit: "Hz" });
    const thinned = rod({
      analysis: { harmonic: { frequencies: { from: 0.05, to: 0.45, count: 9 }, lossFactor: 0.1, frames: 1 } },
    });
    expect(thinned.frames.map(({ frequency }) => frequency)).toEqual([0.25, 0.45]);
  });

  test("after a step has only its own loads, and leaves out the stress of the preload", () => {
    const harmonic = { frequencies: [0.1] };
    const report = { ...ROD.report, stress: { value: "stress[0, 0]", at: [0.5, 0] } };
    const alone = rod({ report, conditions: [...HELD, pull("1e-3 * i")], analysis: { harmonic } });
    const after = rod({
      report,
      warming: 1e-3,
      conditions: [...HELD, pull(1e-3)],
      steps: [{}, { conditions: [pull("1e-3 * i")], analysis: { harmonic } }],
    });
    expectClose(Object.values(after.report), Object.values(alone.report), 1e-8);
    const moved = { on: "xmax", displacement: { x: 1e-3 } };
    const again = rod({
      conditions: HELD,
      steps: [{ conditions: [moved] }, { conditions: [moved], analysis: { harmonic } }],
    });
    expectClose(again.report.tip, [1e-3, 0]);
    expect(() => rod({ conditions: [...HELD, pull(1e-3)], steps: [{}, { analysis: { harmonic } }] })).toThrow(
      /no loads of its own/,
    );
  });

  test("of a taut string has the stiffness of its tension", () => {
    const wire = (more) => ({
      ...sound,
      mesh: interval({ size: [1], cells: [60] }),
      materials: [{ young: 1e9, area: 1, density: 1 }],
      conditions: [
        { displacement: { z: 0 } },
        { on: "xmin", displacement: [0, 0, 0] },
        { on: "xmax", displacement: { y: 0 } },
      ],
      steps: [
        { conditions: [{ displacement: { y: 0 } }, { on: "xmax", force: [4, 0, 0] }] },
        { analysis: { time: { end: 1, step: 1 } }, conditions: [{ on: "xmax", force: [4, 0, 0] }] },
        { conditions: [{ lineLoad: [0, 1e-3, 0] }], analysis: { harmonic: { frequencies: [0.5], ...more } } },
      ],
      report: { sag: { value: "u[1]", at: [0.5] } },
    });
    const expected = [(1e-3 * (1 / cos(PI / 4) - 1)) / PI ** 2, 0];
    expectClose(solveStructure(wire({})).report.sag, expected, 1e-3);
    expectClose(solveTruss({ ...wire({ preload: true, modes: 3 }), dimension: 3 }).report.sag, expected, 1e-3);
  });

  test("takes masses, dashpots and remote points, and reports their forces", () => {
    const omega = 2 * PI * 0.1;
    for (const method of [{}, { modes: 6 }]) {
      const { report } = rod({
        interactions: [
          { rigid: "xmin", name: "base" },
          { rigid: "xmax", name: "head" },
          { point: "head", mass: 0.3 },
          { point: "head", dashpot: [0.2, 0], name: "damper" },
        ],
        conditions: [AXIAL, { point: "base", displacement: ["i", 0], rotation: 0 }],
        analysis: { harmonic: { frequencies: [0.1], ...method } },
        report: { u: { value: "u[0]", of: "head" }, drag: { value: "force[0]", of: "damper" } },
      });
      const end = [cos(omega) - 3 * omega * sin(omega), 2 * sin(omega)];
      expectClose(report.u, over([0, 1], end), 1e-6);
      expectRatios(hypot(...report.drag), (0.2 * omega) / hypot(...end), 1e-6);
    }
  });

  test("of sound, of a frame and of coupled kinds agrees with theirs at one frequency", () => {
    const duct = {
      ...sound,
      mesh: interval({ size: [1], cells: [12] }),
      order: 2,
      materials: [{ speed: 1 }],
      conditions: [
        { on: "xmin", absorbing: true, incident: 1 },
        { on: "xmax", impedance: "2 + i" },
      ],
      report: { p: { value: "p", at: [1] } },
    };
    const analysis = { harmonic: { frequencies: [0.7] } };
    expectClose(solveAcoustics({ ...duct, analysis }).report.p, solveAcoustics({ ...duct, frequency: 0.7 }).report.p);
    // The middle of a pinned beam under a uniform load, above its first frequency.
    const k = sqrt(2 * PI * 5);
    const beam = solveFrame({
      ...sound,
      mesh: interval({ size: [1], cells: [1] }),
      materials: [{ young: 1, area: 1, inertia: 1, density: 1 }],
      conditions: [{ on: "boundary", displacement: [0, 0] }, { lineLoad: [0, 1] }],
      analysis: { harmonic: { frequencies: [5] } },
      report: { sag: { value: "u[1]", at: [0.5] } },
    });
    expectClose(beam.report.sag, [((1 / cos(k / 2) + 1 / Math.cosh(k / 2)) / 2 - 1) / k ** 4, 0], 1e-6);
    const { mesh, order, model, materials, report } = ROD;
    const driven = solveCoupled({
      ...sound,
      mesh,
      order,
      analysis,
      report: { echo: { value: "w", at: [1, 0] }, tip: report.tip },
      physics: {
        elasticity: { model, materials, conditions: [...HELD, pull(1)] },
        weak: { fields: { w: { test: "q" } }, residual: "(w - dt(u[0])) * q * dx" },
      },
    }).report;
    expectClose(driven.echo, [0, tan(1.4 * PI)], 1e-5);
  });

  test("adapts a mesh for all its frequencies, and goes on from a checkpoint", async () => {
    const first = rectangle({ size: [1, 0.1], cells: [4, 1], shape: "triangle" });
    const analysis = { harmonic: { frequencies: [0.6, 0] } };
    expect(
      adapt(first, (mesh) => rod({ mesh, order: 2, analysis }), { tolerance: 5e-3 }).passes.length,
    ).toBeGreaterThan(1);
    const harmonic = { frequencies: [0.1, 0.2, 0.3], lossFactor: 0.1 };
    await expectSameBits((options) => ({ ...outcomeOf(rod({ ...options, analysis: { harmonic } })), solver: 0 }), 3);
  });

  test("refuses what it cannot do", () => {
    const attempt = (harmonic, more) => () =>
      rod({ analysis: { harmonic: { frequencies: [1], ...harmonic } }, ...more });
    expect(attempt({ frequencies: [] })).toThrow(/empty/);
    expect(attempt({ frequencies: [1, -1] })).toThrow(/0 or more, not -1/);
    expect(attempt({ frequencies: { from: 2, to: 1, count: 3 } })).toThrow(/must rise/);
    expect(attempt({ damping: 0.02 })).toThrow(/needs "modes"/);
    expect(attempt({ modes: 3, damping: [0.1] })).toThrow(/1 ratios for 3 modes/);
    expect(attempt({ preload: true })).toThrow(/static step before/);
    expect(attempt({}, { conditions: [...HELD, pull("sin(t)")] })).toThrow(/cannot depend on t/);
    expect(attempt({}, { report: { most: { max: "u[0]" } } })).toThrow(/omplex/);
    expect(attempt({ frequencies: [0] }, { conditions: [pull(1)], report: {} })).toThrow(/At 0 Hz.*not held/);
    expect(attempt({ modes: 2 }, { damping: { stiffness: "1 / frequency" } })).toThrow(/has no modes/);
    expect(() => oscillator({ load: 1, analysis: { harmonic: { frequencies, modes: 1 } } })).toThrow(/needs damping/);
    expect(() =>
      solveHeat({ mesh: ROD.mesh, materials: [{ conductivity: 1 }], analysis: { harmonic: { frequencies } } }),
    ).toThrow(/is for solids/);
  });
});

describe("a response in time by modes", () => {
  /** The oscillator's motion from rest under a unit step of force, for any damping ratio below 1. */
  const stepResponse = (ratio, t) => {
    const root = sqrt(1 - ratio ** 2);
    return (1 - exp(-5 * ratio * t) * (cos(5 * root * t) + (ratio / root) * sin(5 * root * t))) / 50;
  };
  const time = { end: 3, step: 0.75, modes: 1 };
  const moments = [0.75, 1.5, 2.25, 3];

  test("is exact in steps of any length", () => {
    const expected = moments.map((t) => stepResponse(0.15, t));
    expectClose(column(oscillator({ load: 1, analysis: { time: { ...time, damping: 0.15 } } }), "u"), expected, 1e-12);
    const mixed = oscillator({ load: 1, dashpot: 1, analysis: { time: { ...time, damping: [0.1] } } });
    expectClose(column(mixed, "u"), expected, 1e-12);
    const critical = oscillator({
      initial: { u: "x" },
      initialRate: { u: "2 * x" },
      analysis: { time: { ...time, damping: 1 } },
    });
    expectClose(
      column(critical, "u"),
      moments.map((t) => (1 + 7 * t) * exp(-5 * t)),
      1e-12,
    );
    const ramped = oscillator({ load: "t", analysis: { time } });
    expectClose(
      column(ramped, "u"),
      moments.map((t) => (t - sin(5 * t) / 5) / 50),
      1e-12,
    );
    expectClose(
      column(ramped, "acceleration"),
      moments.map((t) => sin(5 * t) / 10),
      1e-12,
    );
    // Relative to ground that starts at the speed 1, the mass starts at the speed -1.
    const root = 5 * sqrt(1 - 0.15 ** 2);
    const shaken = oscillator({ ground: "t", dashpot: 3, analysis: { time } });
    expectClose(
      column(shaken, "u"),
      moments.map((t) => t - (exp(-0.75 * t) * sin(root * t)) / root),
      1e-10,
    );
    expectClose(
      column(shaken, "base"),
      column(shaken, "acceleration").map((each) => 2 * each),
      1e-10,
    );
  });

  test("agrees with Newmark's scheme, for a damper and a support that moves", () => {
    const problem = {
      conditions: [AXIAL, { on: "xmin", displacement: { x: "0.1 * (1 - cos(t))^2" } }, pull("sin(t)^3")],
      terms: ['0.05 * dt(u[0]) * v[0] * ds("xmax")'],
      damping: { mass: 0.1 },
      order: 2,
    };
    const direct = rod({ ...problem, analysis: { time: { end: 4, step: 0.02 } } });
    const modal = rod({ ...problem, analysis: { time: { end: 4, step: 0.02, modes: 4 } } });
    expectClose(column(modal, "tip"), column(direct, "tip"), 5e-3);
    expectClose(column(modal, "wall"), column(direct, "wall"), 1e-2);
  });

  test("keeps a static state, carries on through steps, and moves a free body", async () => {
    const modal = { time: { end: 1, step: 0.25, modes: 2 } };
    const held = rod({ conditions: [...HELD, pull(0.01)], steps: [{}, { analysis: modal }] });
    expectClose(column(held, "tip"), [0.01, 0.01, 0.01, 0.01], 1e-9);
    const whole = rod({ analysis: { time: { ...modal.time, end: 2 } } });
    expectClose(rod({ steps: [{ analysis: modal }, { analysis: modal }] }).report.tip, whole.report.tip, 1e-9);
    const free = rod({ conditions: [AXIAL, pull(1)], analysis: modal, report: { mean: { mean: "u[0]" } } });
    expectClose(free.report.mean, 0.5, 1e-9);
    const { checkpoints } = await checkpointsOf((options) =>
      rod({ ...options, analysis: { time: { ...modal.time, end: 2 } } }),
    );
    expectClose(
      column(rod({ resume: checkpoints[3], analysis: { time: { ...modal.time, end: 2 } } }), "tip"),
      column(whole, "tip"),
      1e-9,
    );
    const rough = rod({ ...quiet, initialRate: { u: ["sin(20 * x)", 0] }, analysis: modal });
    expect(rough.warnings).toEqual([expect.stringMatching(/miss .*% of the initial velocity/)]);
  });

  test("starts from a state that a mass is coupled to by a wide equation", () => {
    const solve = (method) =>
      rod({
        mesh: rectangle({ size: [1, 0.1], cells: [40, 1] }),
        interactions: [
          { distributed: (x) => x > -1, name: "all" },
          { point: "all", mass: 0.1 },
        ],
        conditions: HELD,
        steps: [{ conditions: [{ bodyForce: [0.01, 0] }] }, { analysis: { time: { end: 1, step: 0.02, ...method } } }],
      });
    expectClose(column(solve({ modes: 8 }), "tip"), column(solve({}), "tip"), 2e-3);
  });

  test("follows a temperature that is solved beside it", () => {
    const { mesh, model, materials, report } = ROD;
    const heat = { materials: [{ conductivity: 1, density: 1, specificHeat: 1 }], conditions: [{ source: 1 }] };
    const solve = (method) =>
      solveCoupled({
        ...sound,
        mesh,
        order: 2,
        report: { tip: report.tip },
        analysis: { time: { end: 2, step: 0.05, ...method } },
        physics: { heat, elasticity: { model, materials, warming: "T", conditions: HELD } },
      });
    const expected = column(solve({}), "tip");
    for (const method of [{ modes: 6 }, { scheme: "hht", alpha: -0.1 }])
      expectClose(column(solve(method), "tip"), expected, 5e-3);
  });

  test("refuses what it cannot do", () => {
    const attempt = (more, problem) => () => oscillator({ analysis: { time: { ...time, ...more } }, ...problem });
    expect(attempt({ scheme: "newmark" })).toThrow(/takes no "scheme"/);
    expect(attempt({ tolerance: 0.1 })).toThrow(/takes no "tolerance"/);
    expect(attempt({ modes: undefined, damping: 0.1 })).toThrow(/needs "modes"/);
    expect(attempt({ damping: -1 })).toThrow(/0 or more/);
    expect(attempt({}, { load: "u^3" })).toThrow(/linear equations/);
  });
});

describe("the scheme hht", () => {
  const hht = (end, step, alpha) => ({ time: { end, step, scheme: "hht", alpha } });

  test("is of second order in values, accelerations and reactions, linear or not", () => {
    // The loads are those of u = sin(2 t) on ground that moves by 1 - cos(t).
    const load = (cubic) =>
      `-8 * sin(2 * t) + 3 * (2 * cos(2 * t) - sin(t)) + 50 * (sin(2 * t) - 1 + cos(t)) + ${cubic} * (sin(2 * t)^3 - u^3)`;
    const base = -3 * (2 * cos(4) - sin(2)) - 50 * (sin(4) - 1 + cos(2));
    for (const cubic of [0, 40]) {
      const errors = (step) => {
        const { report } = oscillator({
          dashpot: 3,
          ground: "1 - cos(t)",
          load: load(cubic),
          initialRate: { u: "2 * x" },
          analysis: hht(2, step, -0.3),
        });
        return [report.u - sin(4), report.acceleration + 4 * sin(4), report.base - base];
      };
      const fine = errors(0.01);
      expectRatios(
        errors(0.02),
        fine.map((error) => 4 * error),
        0.06,
      );
    }
  });

  test("damps what is too fast for its step by (1 + α) / (1 - α), and is Newmark's at α = 0", () => {
    const swings = column(oscillator({ initial: { u: "x" }, analysis: hht(2e6, 1e4, -0.2) }), "u");
    // The root is double, so the swing after n steps is in proportion to n times its nth power.
    expectRatios(abs(swings[199] / swings[99] / 2) ** 0.01, 0.8 / 1.2, 1e-2);
    const plain = rod({ analysis: { time: { end: 1, step: 0.1 } } });
    expectClose(column(rod({ analysis: hht(1, 0.1, 0) }), "wall"), column(plain, "wall"), 1e-9);
  });

  test("goes on from a checkpoint, and adapts its steps", async () => {
    await expectSameBits(
      (options) => outcomeOf(oscillator({ ...options, dashpot: 1, load: "1 - u^3", analysis: hht(1, 0.25) })),
      4,
    );
    const adapted = oscillator({ load: 1, analysis: { time: { ...hht(1, 0.5).time, tolerance: 1e-5 } } });
    expectClose(adapted.report.u, (1 - cos(5)) / 50, 5e-3);
  });

  test("refuses what it cannot do", () => {
    expect(() => rod({ analysis: hht(1, 1, 0.1) })).toThrow(/from -1\/3/);
    expect(() => rod({ analysis: { time: { end: 1, step: 1, alpha: -0.1 } } })).toThrow(/belongs to/);
    expect(() => rod({ analysis: hht(1, 1), bounds: { u: { upper: 1, component: 0 } } })).toThrow(/contact or bounds/);
  });
});
