// History variables in weak problems: laws that a user writes, against closed forms.
import { box, interval, rectangle, solveWeak } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const { exp, log, sqrt, PI } = Math;
const quiet = { onWarning: (warning) => expect.fail(warning) };

/** Von Mises plasticity with a yield stress of 1 and the hardening H, for a 3×3 `strain`. */
function plasticity(parameters) {
  return {
    parameters: {
      mu: 400,
      trial: "2 * mu * dev(strain - previous(plastic))",
      q: "sqrt(1.5) * norm(trial)",
      stress: "3 * bulk * (strain - dev(strain)) + 2 * mu * dev(strain - plastic)",
      ...parameters,
    },
    history: {
      p: { update: "previous(p) + max(0, q - 1 - H * previous(p)) / (3 * mu + H)" },
      plastic: { components: [3, 3], update: "previous(plastic) + 1.5 * (p - previous(p)) * trial / q" },
    },
    ...quiet,
  };
}

describe("von Mises plasticity", () => {
  // With these moduli E is 1000.
  const block = (more) => ({
    ...plasticity({ bulk: 2000 / 3, H: 100, strain: "sym(grad(u))" }),
    mesh: box({ size: [1, 1, 1], cells: [1, 1, 2] }),
    fields: { u: { components: 3, test: "v" } },
    residual: "inner(stress, sym(grad(v))) * dx + dot(dt(dt(u)), v) * dx",
    conditions: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, u: { [axis]: 0 } })),
    report: {
      tip: { value: "u[0]", at: [1, 1, 1] },
      p: { integral: "p" },
      stress: { value: "stress[0, 0]", at: [0.2, 0.3, 0.4] },
    },
    ...more,
  });
  const pull = (force, loadSteps = 3) => ({ terms: [`-${force} * v[0] * ds("xmax")`], analysis: { loadSteps } });

  test("leaves a plastic strain, hardens, and yields again the other way", () => {
    const solution = solveWeak(block({ steps: [pull(1.5), pull(0, 1), pull(-1.5, 1), pull(-1.6)] }));
    const reports = solution.steps.map((step) => step.solution.report);
    expectClose(
      reports.map(({ tip }) => tip),
      [0.0065, 0.005, 0.0035, 0.0024],
      1e-9,
    );
    expectClose(
      reports.map(({ p }) => p),
      [0.005, 0.005, 0.005, 0.006],
      1e-9,
    );
    expectClose(
      reports.map(({ stress }) => stress),
      [1.5, 0, -1.5, -1.6],
      1e-9,
    );
    expectClose(
      solution.steps[0].solution.frames.map((frame) => frame.integral("p - previous(p)")),
      [0, 0, 0.005],
      1e-9,
    );
    expectClose(solution.nodalResults().steps.at(-1).pointData.p.values, Array(12).fill(0.006), 1e-9);
  });

  test("vibrates about a yielded state with the elastic stiffness", () => {
    const modes = { analysis: { modes: 3 } };
    const elastic = solveWeak(block({ ...modes, report: {} }));
    const yielded = solveWeak(block({ steps: [pull(1.5), modes], report: {} }));
    expectClose(yielded.eigenvalues, elastic.eigenvalues, 1e-9);
  });

  test("cuts an increment back, and commits only what converged", () => {
    const newton = { maxIterations: 3 };
    const bent = (analysis) =>
      solveWeak(
        block({ mesh: box({ size: [1, 1, 1], cells: [2, 2, 2] }), terms: ['-3 * z * v[0] * ds("xmax")'], analysis }),
      );
    const cut = bent({ loadSteps: 1, newton: { ...newton, tolerance: 1e-4 } });
    expect(cut.history.length).toBeGreaterThan(2);
    expectClose(cut.report.tip, bent({ loadSteps: 40 }).report.tip, 0.01);
  });

  // Hill, The Mathematical Theory of Plasticity: an incompressible tube that has yielded out to c, with k the yield in shear.
  const tube = (pressure, loadSteps) => ({
    ...plasticity({ bulk: 4e5, H: 0, strain: "[[grad(u)[0], 0, 0], [0, u / x, 0], [0, 0, 0]]" }),
    mesh: interval({ size: 1, origin: 1, cells: 40 }),
    order: 2,
    residual: `(stress[0, 0] * grad(v)[0] * x + stress[1, 1] * v) * dx - ${pressure} * v * ds("xmin")`,
    analysis: { loadSteps },
  });
  const k = 1 / sqrt(3);

  test("spreads through a thick tube as in theory", () => {
    const c = 1.6;
    const solution = solveWeak(tube(k * (2 * log(c) + 1 - c ** 2 / 4), 2));
    expectClose(solution.value("u", 2), (k * c ** 2) / (2 * 400 * 2), 2e-3);
    expect(solution.value("p", 1.7)).toBe(0);
  });

  test("converges quadratically in a plate that bends", () => {
    const solution = solveWeak({
      ...plasticity({ bulk: 2000 / 3, H: 20, strain: "sym(grad(u))" }),
      mesh: box({ size: [3, 1, 1], cells: [6, 1, 4] }),
      fields: { u: { components: 3, test: "v" } },
      residual: 'inner(stress, sym(grad(v))) * dx - 0.2 * v[2] * ds("xmax")',
      conditions: [{ on: "xmin", u: 0 }],
      analysis: { loadSteps: 2, newton: { tolerance: 1e-13 } },
    });
    expect(solution.integral("p")).toBeGreaterThan(1e-3);
    const sizes = solution.solver.corrections.filter((size) => size < 0.02 && size > 1e-13);
    const [a, b, c] = sizes.slice(-3);
    expect(log(c / b) / log(b / a), `${solution.solver.corrections}`).toBeGreaterThan(1.8);
  });

  test("stops at the limit pressure, and says how far it got", () => {
    const run = () => solveWeak(tube(1.25 * 2 * k * log(2), 5));
    expect(run).toThrow(/as far as (79\.\d|80\.\d)% of the load/);
  });
});

describe("a Maxwell bar", () => {
  const bar = (more) => ({
    mesh: interval({ size: 1, cells: 2 }),
    parameters: { stress: "10 * (grad(u)[0] - flow)" },
    history: { flow: { residual: "5 * dt(flow) - stress" } },
    residual: "stress * grad(v)[0] * dx",
    conditions: [
      { on: "xmin", u: 0 },
      { on: "xmax", u: 1 },
    ],
    report: { force: { reaction: "xmax" }, rate: { value: "dt(flow)", at: [0.2] } },
    ...quiet,
    ...more,
  });

  test.each([{}, { scheme: "backward-euler" }])("relaxes in time, with %j", (more) => {
    const { report, solver } = solveWeak(bar({ analysis: { time: { end: 1, step: 0.01, ...more } } }));
    const force = 10 / 1.02 ** 100;
    expectClose([report.force, report.rate], [force, force / 5]);
    expect(solver.corrections).toBeUndefined();
  });

  test("takes steps that adapt to its history, although its unknowns stand still", () => {
    const { report } = solveWeak(bar({ analysis: { time: { end: 1, step: 1, tolerance: 1e-5 } } }));
    expectClose(report.force, 10 * exp(-2), 0.02);
  });

  test.each(["newmark", "central-difference"])("damps a mass, under %s", (scheme) => {
    const solution = solveWeak(
      bar({
        mesh: interval({ size: 1, cells: 1 }),
        conditions: [{ on: "xmin", u: 0 }],
        terms: [(space) => [{ dofs: [space.dof(1)], mass: [1] }]],
        initialRate: { u: "x" },
        report: { u: { value: "u", at: [1] } },
        analysis: { time: { end: PI / 3, step: 0.001, scheme } },
      }),
    );
    // The force obeys f'' + 2 f' + 10 f = 0, so the velocity is exp(-t) (cos 3t + sin 3t / 3).
    expectClose(solution.report.u, (1 + exp(-PI / 3)) / 5, 2e-3);
  });

  test.each(["crank-nicolson", "rk4", "forward-euler"])("is refused %s", (scheme) => {
    const problem = bar({ terms: ["dt(u) * v * dx"], analysis: { time: { end: 1, step: 0.01, scheme } } });
    expect(() => solveWeak(problem)).toThrow(`the scheme ${scheme} does not`);
  });
});

test.each([
  [{ energy: "a * u^2 * dx", residual: undefined }, '"energy"'],
  [{ residual: "(i * u + a - 1) * v * dx" }, "complex problem"],
  [{ parameters: { k: 1 }, report: { a: { integral: "u" }, b: { derivative: "a", by: "k" } } }, "no gradient"],
  [{ parameters: { a: 1 } }, 'cannot be called "a"'],
])("history variables with %j are refused", (more, message) => {
  const mesh = rectangle({ size: [1, 1], cells: [1, 1] });
  const problem = { mesh, history: { a: { update: "u" } }, residual: "(u + a - 1) * v * dx" };
  expect(() => solveWeak({ ...problem, ...more })).toThrow(message);
});

describe("a law that is written in increments", () => {
  const rod = (law, more) =>
    solveWeak({
      mesh: interval({ size: 1, cells: 2 }),
      parameters: { strain: "grad(u)[0]" },
      history: { stress: law },
      residual: "stress * grad(v)[0] * dx",
      conditions: [{ on: "xmin", u: 0 }],
      report: { u: { value: "u", at: [1] }, stress: { value: "stress", at: [0.3] } },
      ...quiet,
      ...more,
    }).report;
  const maxwell = { residual: "dt(stress) + stress - dt(strain)" };
  const inTime = { time: { end: 1, step: 0.01 } };

  test("creeps from its elastic strain under a sudden load", () => {
    expectClose(rod(maxwell, { steps: [{ terms: ['-v * ds("xmax")'], analysis: inTime }] }).u, 2);
  });

  test("has rates in a static step", () => {
    const { stress } = rod(maxwell, { steps: [{ conditions: [{ on: "xmax", u: 1 }], analysis: { loadSteps: 50 } }] });
    expectClose(stress, 1 - 1.02 ** -50);
  });

  test.each([[[]], [[{ conditions: [{ on: "xmax", u: 1 }] }]]])(
    "sees a support that jumps at t = 0, after %j",
    (before) => {
      const elastic = { update: "previous(stress) + strain - previous(strain)" };
      const { stress } = rod(elastic, { steps: [...before, { conditions: [{ on: "xmax", u: 3 }], analysis: inTime }] });
      expectClose(stress, 3);
    },
  );
});

test.each([6, 10, 12, 30])(
  "a cube is pulled past its yield point in %i increments, of which one may end on it",
  (loadSteps) => {
    const { report } = solveWeak({
      mesh: box({ size: [1, 1, 1], cells: [1, 1, 1] }),
      fields: { u: { components: 3, test: "v" } },
      ...plasticity({ strain: "sym(grad(u))", bulk: 800 / 3, H: 40 }),
      residual: "inner(stress, grad(v)) * dx",
      conditions: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, u: { [axis]: 0 } })),
      report: { u: { value: "u[0]", at: [1, 1, 1] } },
      steps: [{ terms: ['-1.2 * v[0] * ds("xmax")'], analysis: { loadSteps } }],
    });
    expectClose(report.u, 1.2 / 800 + 0.2 / 40);
  },
);
