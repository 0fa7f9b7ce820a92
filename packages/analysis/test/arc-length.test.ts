// Paths through limit points and snap-backs, against closed forms.
import { interval, PartialSolveError, rectangle, solveCoupled, solveElasticity, solveWeak } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const quiet = { onWarning: (warning) => expect.fail(warning) };
const column = ({ history }, name) => history.map((row) => row[name]);

/** The force that sinks the apex of a two-bar truss of the rise 1 by w, with Green's strain. Its limits are ±2 / 27^½. */
const trussForce = (w) => w * (w - 1) * (w - 2);
const LIMIT = 2 / Math.sqrt(27);

/** The cell is a spring between the apex and the load. Its stiffness of 1/2 is below the truss's fall of 1, so the load's point turns back. */
function truss(more, { length = 1, force = 1 } = {}) {
  return solveWeak({
    mesh: interval({ size: 1, cells: 1 }),
    parameters: { L: length, F: force, w: "u / L" },
    residual: 'F / L / 2 * dot(grad(u), grad(v)) * dx + F * w * (w - 1) * (w - 2) * v * ds("xmin")',
    report: { apex: { value: "w", at: [0] }, top: { value: "w", at: [1] } },
    ...quiet,
    ...more,
  });
}
const load = (size) => [`-${size} * F * v * ds("xmax")`];

function expectSnapBack(solution, forces) {
  const apex = column(solution, "apex");
  const top = column(solution, "top");
  expectClose(forces, apex.map(trussForce), 1e-8);
  expectClose(
    top,
    apex.map((w) => w + 2 * trussForce(w)),
    1e-8,
  );
  expect(apex.every((w, at) => at === 0 || w > apex[at - 1])).toBe(true);
  expect(top.some((w, at) => w < top[at - 1])).toBe(true);
  expectClose([Math.max(...forces.filter((_, at) => apex[at] < 1)), Math.min(...forces)], [LIMIT, -LIMIT], 5e-3);
}

describe("a two-bar truss under a spring", () => {
  test("snaps through and back, and ends at the full load", () => {
    const solution = truss({ terms: load(1), analysis: { arcLength: {} } });
    expectSnapBack(solution, column(solution, "loadFactor"));
    expect(solution.loadFactor).toBe(1);
    expect(solution.history.length).toBeLessThan(80);
    const times = column(solution, "time");
    expect(solution.frames.map(({ time }) => time)).toEqual(times);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    const { columns, rows } = solution.table();
    expect(columns.map(({ name }) => name)).toEqual(["time", "loadFactor", "apex", "top"]);
    expect(rows.map((row) => row[1])).toEqual([0, ...column(solution, "loadFactor")]);

    const scaled = truss({ terms: load(1), analysis: { arcLength: {} } }, { length: 1e-4, force: 1e7 });
    expectClose(column(scaled, "loadFactor"), column(solution, "loadFactor"), 1e-6);
  });

  test.each([1e-5, 1e4])("finds its way with a load of %f, and ends at the value of a report", (size) => {
    const solution = truss({ terms: load(size), analysis: { arcLength: { until: { apex: 2.2 } } } });
    expectSnapBack(
      solution,
      column(solution, "loadFactor").map((factor) => factor * size),
    );
    expectClose(solution.report.apex, 2.2, 1e-8);
    expect(solution.history.length).toBeLessThan(120);
  });

  test("snaps back under a prescribed displacement", () => {
    const solution = truss({
      conditions: [{ on: "xmax", u: 3 }],
      report: { apex: { value: "u", at: [0] }, top: { value: "u", at: [1] }, force: { reaction: "xmax" } },
      analysis: { arcLength: {} },
    });
    const apex = column(solution, "apex");
    expectClose(column(solution, "force"), apex.map(trussForce), 1e-8);
    expect(column(solution, "loadFactor").some((factor, at, all) => factor < all[at - 1])).toBe(true);
    expectClose(solution.report.top, 3, 1e-12);
  });

  test("ends at a displacement or a count, and a later step goes on from there with the loads of the first held", () => {
    const held = load(0.2);
    const { steps } = truss({
      steps: [
        { terms: held },
        { terms: [...held, ...load(1)], analysis: { arcLength: { displacement: 0.6 } } },
        { terms: load(-1), analysis: { arcLength: { increments: 3 } } },
        { terms: load(0.1), analysis: { loadSteps: 2 } },
      ],
    });
    const [first, second, third, last] = steps.map(({ solution }) => solution);
    expectClose(Math.max(second.report.top - first.report.top, second.report.apex - first.report.apex), 0.6, 1e-8);
    expectClose(0.2 + second.loadFactor, trussForce(second.report.apex), 1e-8);
    expect(third.history).toHaveLength(3);
    const left = trussForce(third.report.apex);
    expectClose(left, (1 - third.loadFactor) * (0.2 + second.loadFactor) - third.loadFactor, 1e-8);
    expectClose(column(last, "apex").map(trussForce), [(left + 0.1) / 2, 0.1], 1e-8);
    expectClose(last.totalTime, 2 + second.time + third.time, 1e-12);
  });

  test("goes on from a checkpoint bit for bit", () => {
    const problem = { terms: load(1), analysis: { arcLength: {} } };
    const saved = [];
    const whole = truss({ ...problem, onCheckpoint: (pieces) => saved.push(pieces) });
    expect(truss({ ...problem, resume: saved[0] }).history).toEqual(whole.history);
  });

  test.each([
    [{ arcLength: {}, loadSteps: 3 }, /both "arcLength" and "loadSteps"/],
    [{ arcLength: { until: { apx: 1 } } }, /apex/],
    [{ arcLength: { displacement: -1 } }, /must be positive/],
    [{ arcLength: { first: 2 } }, /"first" is a fraction/],
  ])("refuses %j", (analysis, message) => expect(() => truss({ terms: load(1), analysis })).toThrow(message));

  test("refuses a step with no load, bounds and gradients", () => {
    const analysis = { arcLength: {} };
    expect(() => truss({ analysis })).toThrow(/needs a load/);
    expect(() => truss({ analysis, terms: load(1), bounds: { u: { upper: 1 } } })).toThrow(/cannot have bounds/);
    expect(() => truss({ analysis, terms: load(0.1) }).gradient("apex", ["F"])).toThrow(/no gradients/);
  });
});

describe("a bar that yields at 250 with no hardening", () => {
  const bar = (arcLength) =>
    solveWeak({
      mesh: interval({ size: 1, cells: 4 }),
      parameters: { trial: "200e3 * (grad(u)[0] - previous(plastic))" },
      history: { plastic: { update: "previous(plastic) + (trial - max(-250, min(250, trial))) / 200e3" } },
      residual: '200e3 * (grad(u)[0] - plastic) * grad(v)[0] * dx - 400 * v * ds("xmax")',
      conditions: [{ on: "xmin", u: 0 }],
      report: { plastic: { integral: "plastic" } },
      analysis: { arcLength },
      ...quiet,
    });

  test("is followed along its plateau, where it has no stiffness", () => {
    const solution = bar({ displacement: 0.02 });
    expectClose([solution.loadFactor, solution.report.plastic], [250 / 400, 0.02 - 250 / 200e3], 1e-7);
    expect(solution.history.length).toBeLessThan(60);
  });

  test("never takes the full load, and says so", () => {
    expect(() => bar({})).toThrow(PartialSolveError);
    expect(() => bar({})).toThrow(/collapses at the load factor 0.625\./);
  });
});

describe("a rubber ring under a pressure that follows it", () => {
  // It is thin, with no contraction. Its stress is then μ (s - 1/s) at the stretch s, and the pressure that over s, times h / R.
  const thickness = 1e-3;
  const pressureAt = (stretch) => 0.5 * (1 - stretch ** -2) * thickness;
  const ring = {
    model: "axisymmetric",
    largeDisplacement: true,
    materials: [{ law: "neo-hookean", young: 1, poisson: 0 }],
    conditions: [{ on: ["ymin", "ymax"], displacement: { y: 0 } }],
  };
  const mesh = rectangle({ origin: [1, 0], size: [thickness, thickness], cells: [1, 1] });
  const pressure = (size) => ({ on: "xmin", pressure: size * thickness });
  const report = { stretch: { value: "1 + u[0]", at: [1, 0] } };

  test("has the closed form, also in the steps that raise and release what the first has left", () => {
    const conditions = [pressure(0.4)];
    const { steps } = solveElasticity({
      ...ring,
      mesh,
      report,
      steps: [
        { conditions, analysis: { arcLength: { loadFactor: 0.5 } } },
        { conditions, analysis: { arcLength: { loadFactor: 0.5 } } },
        { analysis: { loadSteps: 2 } },
      ],
      ...quiet,
    });
    const [first, second, third] = steps.map(({ solution }) => solution);
    const pressuresOf = (solution) => column(solution, "stretch").map((stretch) => pressureAt(stretch) / thickness);
    expectClose(
      pressuresOf(first),
      column(first, "loadFactor").map((factor) => 0.4 * factor),
      2e-3,
    );
    expectClose(
      pressuresOf(second),
      column(second, "loadFactor").map((factor) => 0.2 + 0.2 * factor),
      2e-3,
    );
    expectClose(pressuresOf(third), [0.15, 0], 2e-3);
  });

  test("refuses the steps that would not see that it has ended at a part of a load", () => {
    const short = { conditions: [pressure(0.4)], analysis: { arcLength: { increments: 1 } } };
    const materials = [{ ...ring.materials[0], density: 1, expansion: 1e-3 }];
    const after = (step, more) => () => solveElasticity({ ...ring, mesh, materials, steps: [short, step], ...more });
    expect(after({ analysis: { modes: 1 } })).toThrow(/a load that follows the body/);
    expect(after({}, { warming: 1 })).toThrow(/a part of the "warming"/);
  });

  test("comes after a kind of physics that it reads, and is refused before one", () => {
    const heat = {
      model: "axisymmetric",
      materials: [{ conductivity: 1 }],
      conditions: [{ on: "xmin", temperature: 2 }],
    };
    const elasticity = {
      ...ring,
      conditions: [...ring.conditions, { on: "xmin", pressure: `T * ${0.1 * thickness}` }],
    };
    const problem = { mesh, report, analysis: { arcLength: {} }, ...quiet };
    const solution = solveCoupled({ ...problem, physics: { heat, elasticity } });
    expectClose(pressureAt(solution.report.stretch), 0.2 * thickness, 2e-3);
    const heated = { ...heat, materials: [{ conductivity: "1 + u[0]" }] };
    const pressed = { ...ring, conditions: [...ring.conditions, pressure(0.2)] };
    expect(() => solveCoupled({ ...problem, physics: { heat: heated, elasticity: pressed } })).toThrow(
      /must be the last/,
    );
  });
});

describe("a cantilever column", () => {
  const euler = (Math.PI ** 2 * 1000) / (4 * 100 ** 2);
  const strut = (side, more) =>
    solveElasticity({
      mesh: rectangle({ size: [100, 1], cells: [40, 1], shape: "quadrilateral" }),
      order: 2,
      model: "plane-stress",
      largeDisplacement: true,
      materials: [{ young: 12e3, poisson: 0 }],
      conditions: [
        { on: "xmin", displacement: [0, 0] },
        { on: "xmax", totalForce: [-1.5 * euler, side * euler] },
      ],
      report: { tip: { value: "u[1]", at: [100, 0.5] } },
      analysis: { arcLength: {} },
      ...more,
    });

  test("that is perfect goes straight on at Euler's load, with a warning", () => {
    const { warnings } = strut(0, { onWarning() {} });
    expect(warnings).toHaveLength(1);
    expectClose(Number(/bifurcation at the load factor ([\d.]+\d)/.exec(warnings[0])[1]), 1 / 1.5, 0.005);
  });

  test.each([{ arcLength: {} }, { increments: {} }])("bends the way of a slight side load, with %j", (analysis) => {
    // The elastica has P / P_Euler = (2 K / π)², and the deflection 2 k L / K, where K is the elliptic integral of the modulus k.
    const integralOf = (k) => {
      const angles = Array.from({ length: 100 }, (_, at) => ((at + 0.5) * Math.PI) / 200);
      return angles.reduce((sum, angle) => sum + Math.PI / 200 / Math.sqrt(1 - (k * Math.sin(angle)) ** 2), 0);
    };
    const integral = (Math.PI / 2) * Math.sqrt(1.5);
    let k = 0.7;
    for (let count = 0; count < 50; count++) k += (integral - integralOf(k)) / 2;
    expectClose(strut(1e-3, { analysis, ...quiet }).report.tip, (200 * k) / integral, 0.005);
  });
});
