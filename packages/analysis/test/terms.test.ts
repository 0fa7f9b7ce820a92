// Terms that a user adds: forms, and elements by hand.
import { interval, Model, rectangle, solveElasticity, solveHeat, solveWeak } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const { PI, cos, exp, sqrt } = Math;
const spring = (k) => [
  [k, -k],
  [-k, k],
];

/** A rod of unit conductance whose left end is held. Its nodes are 0 to 4. */
const rod = (more) => ({
  mesh: interval({ size: 1, cells: 4 }),
  residual: "dot(grad(u), grad(v)) * dx",
  conditions: [{ on: "xmin", u: 0 }],
  report: { end: { value: "u", at: [1] } },
  ...more,
});

/** One DOF that moves, and no form. */
const single = (element, more) => ({
  mesh: interval({ size: 1, cells: 1 }),
  terms: [(space) => [{ dofs: [space.dof(1)], ...element }]],
  conditions: [{ on: "xmin", u: 0 }],
  report: { u: { value: "u", at: [1] } },
  ...more,
});

test("a form is added to built-in physics, with its parameters", () => {
  const solution = solveElasticity({
    mesh: rectangle({ size: [2, 1], cells: [2, 2] }),
    model: "plane-stress",
    parameters: { k: 50 },
    materials: [{ young: 1000, poisson: 0 }],
    conditions: [{ on: "xmax", traction: [1, 0] }],
    terms: ['k * dot(u, v) * ds("xmin")'],
    report: { tip: { value: "u[0]", at: [2, 0] }, slope: { derivative: "tip", by: "k" } },
  });
  expectClose([solution.report.tip, solution.report.slope], [1 / 50 + 1 / 500, -1 / 50 ** 2]);
});

describe("linear elements", () => {
  const across = (space) => [{ dofs: [space.dof(0), space.dof(4)], stiffness: spring(3), load: [0, 8] }];

  test.each([{}, { storage: "skyline" }, { storage: "band", dirichlet: "penalty" }, { method: "cg" }])(
    "join DOFs that share no cell, and count in the reactions, with %j",
    (solver) => {
      const solution = solveWeak(rod({ terms: [across], solver }));
      expectClose([solution.report.end, solution.reaction("xmin")], [2, -8], 1e-8);
    },
  );

  test("may be unsymmetric, beside equations between DOFs and bounds", () => {
    const skew = (space) => [{ dofs: [space.dof(4), space.dof(2)], stiffness: [0, 2, 0, 0], load: [6, 0] }];
    expectClose(solveWeak(rod({ terms: [skew] })).report.end, 3);
    const constraints = [{ equation: [{ at: [0.5] }, { at: [1], coefficient: -1 }] }];
    expectClose(solveWeak(rod({ terms: [across], constraints })).report.end, 8 / 5);
    expectClose(solveWeak(rod({ terms: [across], bounds: { u: { upper: 1 } } })).report.end, 1);
  });

  test("count in gradients and in built-in physics", () => {
    const solution = solveHeat({
      mesh: interval({ size: 1, cells: 4 }),
      parameters: { k: 1 },
      materials: [{ conductivity: "k" }],
      conditions: [{ on: "xmin", temperature: 0 }],
      terms: [across],
    });
    expectClose(solution.gradient({ value: "T", at: [1] }, ["k"]).k, -8 / 16);
  });

  test.each(["newmark", "central-difference"])("have a mass, under %s", (scheme) => {
    const analysis = { time: { end: 1, step: 0.001, scheme } };
    const solution = solveWeak(single({ stiffness: [8], mass: [2], load: [8] }, { analysis }));
    expectClose(solution.report.u, 1 - cos(2), 1e-5);
  });

  test.each(["bdf2", "crank-nicolson", "rk4"])("have damping and loads in time, under %s", (scheme) => {
    const analysis = { time: { end: 1, step: 0.002, scheme } };
    const solution = solveWeak(single({ stiffness: [1], damping: [1], load: (t) => [t] }, { analysis }));
    expectClose(solution.report.u, exp(-1), 1e-4);
  });

  test("have modes", () => {
    const tip = (space) => [{ dofs: [space.dof(4)], mass: [4] }];
    expectClose(solveWeak(rod({ terms: [tip], analysis: { modes: 1 } })).frequencies, [sqrt(1 / 4) / (2 * PI)]);
  });

  test("come and go with steps", () => {
    const load = (space) => [{ dofs: [space.dof(4)], load: (t) => [4 + 4 * t] }];
    const steps = [{ terms: [across] }, { terms: [load], analysis: { loadSteps: 2 } }, { analysis: { loadSteps: 2 } }];
    const solution = solveWeak(rod({ steps }));
    const rows = solution.steps.flatMap((step) => step.solution.history.map(({ end }) => end));
    expectClose(rows, [2, 7, 8, 4, 0]);
  });
});

describe("a nonlinear element", () => {
  test("converges quadratically", () => {
    const evaluate = ({ values: [u] }) => ({ residual: [u + u ** 3 - 10], stiffness: [1 + 3 * u ** 2] });
    const solution = solveWeak(single({ evaluate }, { analysis: { newton: { reuse: 0 } }, initial: { u: "3 * x" } }));
    expectClose(solution.report.u, 2);
    const [a, b] = solution.solver.corrections.filter((size) => size > 1e-9).slice(-2);
    expect(b).toBeLessThan(3 * a ** 2);
  });

  /** A spring of stiffness 3 that slips at a force of 1.5. */
  const slider = (space) => [
    {
      dofs: [space.dof(4)],
      history: [0],
      symmetric: true,
      evaluate({ values: [u], history: [slip] }) {
        const force = Math.max(-1.5, Math.min(1.5, 3 * (u - slip)));
        return { residual: [force], stiffness: [Math.abs(force) < 1.5 ? 3 : 0], history: [u - force / 3] };
      },
    },
  ];
  const push = (load) => ({ terms: [`-${load} * v * ds("xmax")`], analysis: { loadSteps: 4 } });

  test("remembers, beside the history variables of forms", () => {
    const history = { peak: { update: "max(previous(peak), u)" } };
    const solution = solveWeak(rod({ terms: [slider], history, steps: [push(2.5), push(0)] }));
    expectClose([solution.steps[0].solution.report.end, solution.report.end], [1, 1.5 / 4]);
    expectClose(solution.integral("peak"), 0.5);
  });

  test("may be added to a model that has a history, but not for one step", () => {
    const model = new Model(rod({ terms: [slider] }));
    model.run(push(2.5));
    model.add((space) => [{ ...slider(space)[0], history: [1] }]);
    expectClose(model.run().report.end, (3 * 0.5 + 3 * 1) / 7);
    expect(() => model.run({ terms: [slider] })).toThrow(/history.*one step/);
  });
});

test.each([
  [{ dofs: [9], stiffness: [1] }, "but element 0 of the terms has 9"],
  [{ dofs: [0, 1], stiffness: [1] }, "must have 4 entries, but has 1"],
  [{ dofs: [0], stiffness: [Number.NaN] }, "no finite number"],
  [{ dofs: [0], stifness: [1] }, "stifness"],
  [{ stiffness: [1] }, 'no "dofs"'],
  [{ dofs: [1], evaluate: () => ({ stiffness: [1] }) }, "residual of element 0"],
])("the element %j is refused", (element, message) => {
  expect(() => solveWeak(rod({ terms: [() => [element]] }))).toThrow(message);
});

test.each([
  [{ terms: [{ dofs: [0], stiffness: [1] }] }, "a form, or a function"],
  [{ terms: [() => [{ dofs: [1], stiffness: [1] }], "i * u * v * dx"] }, "complex problem"],
])("%j is refused", (more, message) => {
  expect(() => solveWeak(rod(more))).toThrow(message);
});

test.each([1, 2, 3, 4, 5, 6, 8, 10, 20])(
  "a friction slider is followed through its kink in %i increments",
  (loadSteps) => {
    const slider = (space) => [
      {
        dofs: [space.dof(4)],
        history: [0],
        evaluate({ values: [u], history: [slip] }) {
          const force = 10 * (u - slip);
          if (Math.abs(force) <= 1) return { residual: [force], stiffness: [10], history: [slip] };
          return { residual: [Math.sign(force)], stiffness: [0], history: [u - Math.sign(force) / 10] };
        },
      },
    ];
    const model = new Model(rod({ terms: [slider] }));
    expectClose(model.run({ terms: ['-3 * v * ds("xmax")'], analysis: { loadSteps } }).report.end, 2);
  },
);

test.each([
  ["a form", '4 * dt(dt(u)) * v * ds("xmax")'],
  ["an element", (space) => [{ dofs: [space.dof(4)], mass: [4] }]],
])("a point mass, given as %s, swings on a spring that has none", (_, mass) => {
  const report = { end: { value: "u", at: [1] }, middle: { value: "dt(u)", at: [0.5] } };
  const analysis = { time: { end: 1, step: 0.01 } };
  const solution = solveWeak(rod({ terms: [mass, '-3 * v * ds("xmax")'], initial: { u: "x^2" }, report, analysis }));
  expectClose([solution.report.end, solution.report.middle], [3 - 2 * cos(0.5), Math.sin(0.5) / 2], 1e-4);
});

test("a term that is no term leaves the model as it was, and a rollback drops those that were added", () => {
  const model = new Model(rod());
  const step = { terms: ['-3 * v * ds("xmax")'] };
  const before = model.state;
  expect(() => model.add("k * u * v * dx")).toThrow('The name "k" is not known');
  expect(() => model.add([{ dofs: [1], stiffness: [2] }])).toThrow("A term is a form, or a function");
  model.add(() => [{ dofs: [1], stiffness: 2 }]);
  expect(() => model.run(step)).toThrow("must be a list");
  model.rollback(before);
  expectClose(model.add('2 * u * v * ds("xmax")').run(step).report.end, 1);
  model.rollback(before);
  expectClose(model.run(step).report.end, 3);
});
