// Steps, their ramps, and what lasts between them. The expected values are those of bars and springs.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  adapt,
  box,
  createModel,
  interval,
  Model,
  rectangle,
  solveElasticity,
  solveHeat,
  solveProblem,
  solveWeak,
} from "ritzfem";
import { writeResults } from "ritzfem/node";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const quiet = { onWarning: (warning) => expect.fail(warning) };
const path = ({ history }, name) => history.map((row) => row[name]);
const paths = ({ steps }, name) => steps.map(({ solution }) => path(solution, name));

/** A bar of length 2 and stiffness EA / L = 500, held at its left end. */
const bar = (more) => ({
  mesh: rectangle({ size: [2, 1], cells: [4, 2] }),
  model: "plane-stress",
  materials: [{ young: 1000, poisson: 0, density: 1 }],
  conditions: [
    { on: "xmin", displacement: { x: 0 } },
    { on: "ymin", displacement: { y: 0 } },
  ],
  report: { tip: { value: "u[0]", at: [2, 0] }, wall: { reaction: "xmin" } },
  ...quiet,
  ...more,
});
const pull = (force) => ({ on: "xmax", traction: [force, 0] });
const inSteps = (...lists) => lists.map((conditions) => ({ conditions, analysis: { loadSteps: 2 } }));

describe("a static step ramps", () => {
  const LOADS = {
    traction: pull,
    totalForce: (force) => ({ on: "xmax", totalForce: [force, 0] }),
    pressure: (force) => ({ on: "xmax", pressure: typeof force === "number" ? -force : `-(${force})` }),
  };
  test.each(Object.keys(LOADS))("a %s up, on to another, and away", (key) => {
    const solution = solveElasticity(bar({ steps: inSteps([LOADS[key](10)], [LOADS[key](30)], []) }));
    expectClose(
      paths(solution, "tip"),
      [5, 10, 20, 30, 15, 0].map((force) => force / 500),
    );
    expectClose(
      paths(solution, "wall")
        .flat()
        .map(([x]) => x),
      [-5, -10, -20, -30, -15, 0],
    );
  });

  test("a point load, with the reactions that loads on a support give", () => {
    const solution = solveHeat({
      mesh: interval({ size: 1, cells: 2 }),
      materials: [{ conductivity: 2 }],
      conditions: [{ on: "xmin", temperature: 0 }],
      report: { end: { value: "T", at: [1] }, wall: { reaction: "xmin" } },
      steps: inSteps([{ at: [1], power: 8 }], [{ source: 4 }], [{ at: [1], power: "6 * t" }]),
      ...quiet,
    });
    expectClose(paths(solution, "end"), [2, 4, 2.5, 1, 2, 3]);
    expectClose(paths(solution, "wall"), [-4, -8, -6, -4, -5, -6]);
  });

  test("a prescribed value from where the body stands, and releases a support by its force", () => {
    const hold = { on: "xmax", displacement: { x: 0.06 } };
    const solution = solveElasticity(bar({ steps: inSteps([pull(10)], [hold], [pull(10)], []) }));
    expectClose(paths(solution, "tip"), [0.01, 0.02, 0.04, 0.06, 0.04, 0.02, 0.01, 0]);
  });

  test("a value along axes, which is an equation between DOFs", () => {
    const axes = [
      [0, 1, 0],
      [1, 0, 0],
    ];
    const hold = (y) => [{ on: "xmax", axes, displacement: { y } }];
    const solution = solveElasticity(bar({ steps: inSteps(hold(0.02), hold(0.06), []) }));
    expectClose(paths(solution, "tip"), [0.01, 0.02, 0.04, 0.06, 0.03, 0]);
  });

  test("nothing that depends on t, which starts anew in each step", () => {
    const steps = inSteps(
      [pull("4 + 6 * t")],
      [pull("10 - 2 * t^2")],
      [],
      [{ on: "xmax", displacement: { x: "0.02 + 0.02 * t" } }],
    );
    expectClose(
      paths(solveElasticity(bar({ steps })), "tip"),
      [7, 10, 9.5, 8, 4, 0, 15, 20].map((force) => force / 500),
    );
    const always = bar({ steps: inSteps([], [pull(4)]) });
    const conditions = [...always.conditions, pull("10 * t")];
    expectClose(
      paths(solveElasticity({ ...always, conditions }), "tip"),
      [5, 10, 7, 14].map((force) => force / 500),
    );
  });

  test.each([
    ["holds in every step", [pull(10)], [[], [pull("2 * t")]]],
    ["is listed again", [], [[pull(10)], [pull(10), pull("2 * t")]]],
    ["had t in it, and is listed again at its last value", [], [[pull("10 * t")], [pull(10), pull("2 * t")]]],
  ])("not away a load that %s, beside one with t in the same place", (_, always, lists) => {
    const conditions = [...bar().conditions, ...always];
    const solution = solveElasticity(bar({ conditions, steps: inSteps(...lists) }));
    expectClose(
      paths(solution, "tip"),
      [5, 10, 11, 12].map((force) => force / 500),
    );
  });

  const atEnd = (load) => `-(${load}) * v * ds("xmax")`;
  const byElement = (load) => (space) => [{ dofs: [space.dof(2)], load }];
  test.each([
    ["a constant form", [atEnd(10)], [atEnd("10 + 2 * t")], [11, 12]],
    ["the same form", [atEnd("10 * t")], [atEnd("10 * t")], [5, 10]],
    ["an element's load", [byElement([10])], [byElement((t) => [10 + 2 * t])], [11, 12]],
    ["no form that is listed again", [atEnd(10)], [atEnd(10), atEnd("2 * t")], [11, 12]],
    ["no form in another place", ["-20 * v * dx"], [atEnd("2 * t")], [6, 2]],
  ])("a term with t, which replaces %s", (_, first, second, expected) => {
    const solution = solveWeak({
      mesh: interval({ size: 1, cells: 2 }),
      residual: "dot(grad(u), grad(v)) * dx",
      conditions: [{ on: "xmin", u: 0 }],
      report: { end: { value: "u", at: [1] } },
      steps: [first, second].map((terms) => ({ terms, analysis: { loadSteps: 2 } })),
    });
    expectClose(paths(solution, "end"), [5, 10, ...expected]);
  });

  test("a reaction down to zero as its support is released, and reports zero for one that is yet to come", () => {
    const hold = { on: "xmax", displacement: { x: 0.02 } };
    const solution = solveElasticity(
      bar({ report: { grip: { reaction: "xmax" } }, steps: inSteps([], [hold], [], []) }),
    );
    expectClose(
      paths(solution, "grip").flatMap((rows) => rows.map(([x]) => x)),
      [0, 0, 5, 10, 5, 0, 0, 0],
    );
  });

  test("a contact away, whose pressure is then zero", () => {
    const solution = solveElasticity(
      bar({
        report: { pressure: { value: "contactPressure", at: [2, 0.5] } },
        steps: [{ conditions: [{ on: "xmax", contact: "1.98 - x" }] }, {}],
      }),
    );
    expectClose(paths(solution, "pressure"), [10, 0], 1e-6);
  });

  test("a constant value beside one that depends on t", () => {
    const solution = solveHeat({
      mesh: interval({ size: 1, cells: 2 }),
      materials: [{ conductivity: 1 }],
      report: { middle: { value: "T", at: [0.5] } },
      steps: inSteps([
        { on: "xmin", temperature: 8 },
        { on: "xmax", temperature: "4 * t^2" },
      ]),
    });
    expectClose(paths(solution, "middle"), [2.5, 6]);
  });

  test("a source of the body's own that has t in it", () => {
    const solution = solveWeak({
      mesh: interval({ size: 1, cells: 2 }),
      residual: "(u - 10 * t) * v * dx",
      report: { u: { value: "u", at: [0.5] } },
      steps: inSteps([], []),
    });
    expectClose(paths(solution, "u"), [5, 10, 5, 10]);
  });

  describe("at large strain, through the states that each load gives by itself", () => {
    const rubber = (more) =>
      bar({
        model: "plane-strain",
        materials: [{ law: "neo-hookean", young: 10, poisson: 0.3, expansion: 0.01 }],
        ...more,
      });
    const alone = (more, added = []) => {
      const problem = rubber(more);
      return solveElasticity({ ...problem, conditions: [...problem.conditions, ...added] }).report.tip;
    };

    test("a pressure that follows the surface", () => {
      const press = (pressure) => [{ on: "xmax", pressure }];
      const solution = solveElasticity(rubber({ steps: inSteps(press(-2), press(-4), []) }));
      expectClose(
        paths(solution, "tip"),
        [1, 2, 3, 4, 2, 0].map((pressure) => alone({}, press(-pressure))),
        1e-8,
      );
    });

    test("a warming", () => {
      const solution = solveElasticity(rubber({ warming: 30, steps: inSteps([], []) }));
      expectClose(
        paths(solution, "tip"),
        [15, 30, 30, 30].map((warming) => alone({ warming })),
        1e-8,
      );
    });
  });

  test("the force of a contact only if the contact is gone", () => {
    const wall = { on: "xmax", contact: "2.02 - x" };
    const steps = inSteps([wall, pull(20)], [wall, pull(40)], [pull(40)]);
    const solution = solveElasticity(bar({ steps }));
    expectClose(paths(solution, "tip"), [0.02, 0.02, 0.02, 0.02, 0.05, 0.08], 1e-8);
    expectClose(solution.steps[1].solution.frames[0].value("contactPressure", [2, 0.5]), 20, 1e-8);
  });
});

describe("a step starts from the state that the last one left", () => {
  /** One mass on a spring, with ω = 2. */
  const oscillator = (more) => ({
    mesh: interval({ size: 1, cells: 1 }),
    residual: "(dt(dt(u)) + 4 * u) * v * dx",
    report: { u: { value: "u", at: [0] } },
    ...quiet,
    ...more,
  });

  test("a load that is gone lets go at once in time, and a second run goes on with the velocity", () => {
    const time = { end: 0.5, step: 0.001 };
    const steps = [
      { terms: ["-4 * v * dx"] },
      { analysis: { time } },
      { analysis: { modes: 1 } },
      { analysis: { time } },
    ];
    const solution = solveWeak(oscillator({ steps, onWarning() {} }));
    const [loaded, first, modes, second] = solution.steps.map((step) => step.solution);
    expectClose([loaded.report.u, first.report.u, second.report.u], [1, Math.cos(1), Math.cos(2)], 1e-6);
    expectClose(modes.eigenvalues, [4]);
    expect([second.time, second.totalTime]).toEqual([0.5, 2]);
    expect(solution.report).toEqual(second.report);
    const times = solution.nodalResults().steps.flatMap((step) => step.time ?? []);
    expect(times).toEqual([...new Set(times)].sort((a, b) => a - b));
    expect(times.at(-1)).toBe(2);
  });

  test("a static step brings a moving body to rest", () => {
    const steps = [
      { analysis: { time: { end: 0.5, step: 0.01 } } },
      { terms: ["-4 * v * dx"] },
      { terms: ["-4 * v * dx"], analysis: { time: { end: 1, step: 0.1 } } },
    ];
    const solution = solveWeak(oscillator({ initialRate: { u: 3 }, steps }));
    expectClose(path(solution, "u"), Array(10).fill(1));
  });

  test("a steady temperature cools", () => {
    const solution = solveHeat({
      mesh: interval({ size: Math.PI, cells: 16 }),
      order: 2,
      materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
      conditions: [{ on: "boundary", temperature: 0 }],
      steps: [
        { conditions: [{ source: "sin(x)" }] },
        { analysis: { time: { end: 1, step: 0.005 } }, report: { T: { value: "T", at: [Math.PI / 2] } } },
      ],
      ...quiet,
    });
    expect(solution.steps[0].solution.report).toEqual({});
    expectClose(solution.report.T, Math.exp(-1), 1e-4);
  });

  test("modes are about it, under the last step's supports and their own, and leave it as it was", () => {
    const solution = solveWeak({
      mesh: interval({ size: Math.PI, cells: 16 }),
      order: 2,
      residual: "(dt(dt(u)) + u^3) * v * dx + dot(grad(u), grad(v)) * dx",
      report: { u: { value: "u", at: [1] } },
      steps: [
        { conditions: [{ on: "xmin", u: 2 }], terms: ["-8 * v * dx"] },
        { analysis: { modes: 1 } },
        { conditions: [{ on: "xmax", u: 2 }], analysis: { modes: 1 } },
        { conditions: [{ on: "xmin", u: 2 }], terms: ["-8 * v * dx"], analysis: { loadSteps: 2 } },
      ],
      ...quiet,
    });
    expectClose(
      [1, 2].map((at) => solution.steps[at].solution.eigenvalues[0]),
      [12.25, 13],
      1e-6,
    );
    expectClose(path(solution, "u"), [2, 2]);
  });

  test("a step with no analysis has the problem's", () => {
    const solution = solveWeak(
      oscillator({ initial: { u: 1 }, analysis: { time: { end: 0.5, step: 0.001 } }, steps: [{}, { name: "on" }] }),
    );
    expect(solution.steps.map(({ name }) => name)).toEqual(["1", "on"]);
    expectClose(solution.report.u, Math.cos(2), 1e-5);
  });
});

describe("what lasts", () => {
  const jacobians = ({ steps }) => steps.map(({ solution }) => solution.solver.jacobians ?? 0);

  test.each([
    {},
    { storage: "skyline" },
    { dirichlet: "penalty" },
    { method: "cg", preconditioner: "amg", tolerance: 1e-13 },
  ])("the space, and the factor while the matrix is the same, with %j", (solver) => {
    const hold = { on: "xmax", displacement: { x: 0.06 } };
    const solution = solveElasticity(
      bar({ solver, steps: inSteps([pull(10)], [pull(20)], [hold], [hold], [pull(5)]) }),
    );
    expect(jacobians(solution)).toEqual([1, 0, 1, 0, 1]);
    expect(new Set(solution.steps.map((step) => step.solution.field.space)).size).toBe(1);
    expectClose(
      solution.steps.map((step) => step.solution.report.tip),
      [0.02, 0.04, 0.06, 0.06, 0.01],
      1e-9,
    );
    expectClose(solution.steps[0].solution.reaction("xmin"), [-10, 0], 1e-8);
  });

  test("the factor under equations between DOFs", () => {
    const constraints = [{ periodic: ["ymin", "ymax"] }];
    const solution = solveElasticity(bar({ constraints, steps: inSteps([pull(10)], [pull(20)]) }));
    expect(jacobians(solution)).toEqual([1, 0]);
    expectClose(solution.report.tip, 0.04);
  });

  test("no factor of a matrix that has changed, by a term or in its symmetry", () => {
    const solution = solveWeak({
      mesh: interval({ size: 1, cells: 32 }),
      order: 2,
      residual: "dot(grad(u), grad(v)) * dx",
      conditions: [
        { on: "xmin", u: 0 },
        { on: "xmax", u: 1 },
      ],
      report: { u: { value: "u", at: [0.5] } },
      steps: [{}, { terms: ["u * v * dx"] }, { terms: ["grad(u)[0] * v * dx"] }, {}],
    });
    const expected = [0.5, Math.sinh(0.5) / Math.sinh(1), Math.expm1(0.5) / Math.expm1(1), 0.5];
    expectClose(
      solution.steps.map((step) => step.solution.report.u),
      expected,
      1e-7,
    );
  });

  test.each(["direct", "cg"])("a body that a later step leaves free is named, by %s", (method) => {
    const conditions = [{ on: "ymin", displacement: { y: 0 } }];
    const steps = [{ conditions: [{ on: "xmin", displacement: { x: 0 } }] }, { name: "loose", conditions: [pull(1)] }];
    const solve = () => solveElasticity(bar({ conditions, steps, report: {}, solver: { method } }));
    expect(solve).toThrow(/In step "loose": The model is not held: it can translate along x/);
  });
});

describe("a model that is run by hand", () => {
  const make = () =>
    new Model({
      mesh: interval({ size: 1, cells: 2 }),
      history: { peak: { update: "max(previous(peak), u)" } },
      residual: "u * v * dx + peak * v * dx",
      report: { u: { value: "u", at: [0.3] } },
    });
  const loaded = (load) => ({ terms: [`-${load} * v * dx`] });

  test("commits each step, and rolls back to any state", () => {
    const model = make();
    const fresh = model.state;
    expectClose(model.run(loaded(4)).report.u, 2);
    const once = model.state;
    expectClose(model.run(loaded(10)).report.u, 5);
    expectClose(model.run().report.u, -5);
    model.rollback(once);
    expectClose([model.state.steps, model.state.time, model.state.fields.u.at(0.3)], [1, 1, 2]);
    expectClose(model.run().report.u, -2);
    model.rollback(fresh);
    expectClose(model.run(loaded(1)).report.u, 0.5);
    expect(() => make().rollback(once)).toThrow("no state of this model");
  });

  test("keeps its state through a step that fails, and takes a term for good", () => {
    const model = make();
    model.run(loaded(4));
    const before = model.state;
    expect(() => model.run({ terms: ["(1000 + u^2) * v * dx"] })).toThrow(/did not converge/);
    expect(model.state).toBe(before);
    model.add("-3 * v * dx");
    expectClose([model.run().report.u, model.run().report.u], [1, 1]);
  });

  test("may have built-in physics", () => {
    const model = createModel({
      mesh: box({ size: [1, 1, 1], cells: [1, 1, 1] }),
      physics: { heat: { materials: [{ conductivity: 2 }], conditions: [{ on: "xmin", temperature: 1 }] } },
    });
    expectClose(model.run({ conditions: [{ on: "xmax", flux: 6 }] }).value("T", [1, 0, 0]), 4);
    expect(model.space("T").dofCount).toBe(8);
  });
});

test.each([
  [{ steps: [] }, '"steps" is empty'],
  [{ steps: [{ condition: [] }] }, /"condition".*conditions/],
  [{ steps: [{ analysis: { loadstep: 2 } }] }, /"loadstep"/],
  [{ steps: [{ conditions: [{ on: "xmax", tractions: [1, 0] }] }] }, /tractions/],
  [{ steps: [{ name: "a" }, { name: "a" }] }, 'two steps called "a"'],
  [{ steps: [{}], parameters: { t: 1 } }, 'cannot be called "t"'],
])("%j is refused", (more, message) => {
  expect(() => solveElasticity(bar(more))).toThrow(message);
});

test.each([
  [{ conditions: [{ on: "nowhere", pressure: 1 }] }, "nowhere"],
  [{ conditions: [{ on: "xmax", pressure: "2 * lode" }] }, '"lode" is not known'],
  [{ conditions: [{ on: "xmax", presure: 1 }] }, "presure"],
  [{ terms: ["k * dot(u, v) * dx"] }, '"k" is not known'],
  [{ report: { a: { integral: "vonMisses" } } }, "vonMises"],
  [{ report: { a: { reaction: "nowhere" } } }, "nowhere"],
  [{ analysis: { mode: 1 } }, "modes"],
])("the mistake in a later step %j is found before any is solved", (step, message) => {
  const frames = [];
  const steps = [{ conditions: [pull(1)] }, step];
  expect(() => solveElasticity(bar({ steps, onFrame: (frame) => frames.push(frame) }))).toThrow(message);
  expect(frames).toEqual([]);
});

test("a load in a step of modes is warned of", () => {
  const steps = [{}, { conditions: [pull(1)], analysis: { modes: 1 } }];
  const materials = [{ law: "neo-hookean", young: 1000, poisson: 0.3, density: 1 }];
  const { warnings } = solveElasticity(bar({ steps, materials, model: "plane-strain", report: {}, onWarning() {} }));
  expect(warnings.join()).toMatch(/step of modes leaves the state as it is/);
});

test("a reaction that every step reports is, in a step of modes, that of the mode", () => {
  const solution = solveWeak({
    mesh: interval({ size: Math.PI / 2, cells: 8 }),
    order: 3,
    residual: "(dt(dt(u)) * v + dot(grad(u), grad(v))) * dx",
    conditions: [{ on: "xmin", u: 0 }],
    report: { wall: { reaction: "xmin" }, end: { value: "u", at: [Math.PI / 2] } },
    steps: [{}, { analysis: { modes: 2 } }],
  });
  // The modes are sin(x) and sin(3 x).
  expectClose(
    solution.frames.map(({ report }) => report.wall / report.end),
    [-1, 3],
    1e-6,
  );
});

test.each([1, 3])("a law sees each change of another kind's field once, in %i increments", (loadSteps) => {
  const analysis = { loadSteps };
  const warm = (temperature) => ({ conditions: [{ temperature }], analysis });
  const solution = createModel({
    mesh: interval({ size: 1, cells: 2 }),
    physics: {
      heat: { materials: [{ conductivity: 1, density: 1, specificHeat: 1 }], initial: { T: 1 } },
      weak: {
        history: { sum: { update: "previous(sum) + abs(T - previous(T))" } },
        residual: "u * v * dx - sum * v * dx",
      },
    },
    report: { sum: { integral: "u" } },
    steps: [warm(5), warm(2), warm(2)],
  }).solve();
  expectClose(
    solution.steps.map((step) => step.solution.report.sum),
    [4, 7, 7],
  );
});

test("a property in which the unknown cancels is a constant", () => {
  const solution = solveHeat({
    mesh: interval({ size: 1, cells: 2 }),
    parameters: { slope: "0" },
    materials: [{ conductivity: "2 + slope * T" }],
    conditions: [
      { on: "xmin", temperature: 0 },
      { on: "xmax", flux: 6 },
    ],
  });
  expectClose(solution.value("T", 1), 3);
});

test("a body that is unloaded is not judged by its rounding", () => {
  const mesh = rectangle({ size: [10, 1], cells: [4, 1] });
  const conditions = [{ on: "xmin", displacement: [0, 0] }];
  const solution = solveElasticity(bar({ mesh, conditions, steps: [{ conditions: [pull(1)] }, {}] }));
  expectClose(paths(solution, "tip"), [0.002, 0]);
});

test("a mesh adapts to every step, and not only to the last", () => {
  const first = rectangle({ size: [1, 1], cells: [2, 2], shape: "triangle" });
  const plate = { materials: [{ conductivity: 1 }], conditions: [{ on: "boundary", temperature: 0 }] };
  const heated = { conditions: [{ source: 1 }] };
  const unknownsFor = (steps) =>
    adapt(first, (mesh) => solveHeat({ mesh, ...plate, steps }), { tolerance: 0.15 }).solution.unknowns;
  expect(unknownsFor([heated])).toBeGreaterThan(25);
  expect(unknownsFor([heated, {}])).toBe(unknownsFor([heated]));
});

test("modes among the steps keep a .pvd file in order", async () => {
  const folder = mkdtempSync(join(tmpdir(), "steps-"));
  const steps = [...inSteps([pull(1)]), { analysis: { modes: 3 } }, ...inSteps([]), { analysis: { modes: 1 } }];
  await writeResults(join(folder, "all.pvd"), solveElasticity(bar({ order: 2, steps, onWarning() {} })));
  const times = [...readFileSync(join(folder, "all.pvd"), "utf8").matchAll(/timestep="(.*?)"/g)].map(([, at]) => +at);
  rmSync(folder, { recursive: true });
  expect(times).toEqual([0.5, 1, 1.125, 1.25, 1.375, 1.5, 2, 3]);
});

test("a problem file may count its load steps by a parameter, and names the step of a term that is none", async () => {
  const file = (term) => `physics: weak
mesh: { interval: { size: 1, cells: 2 } }
parameters: { count: 3 }
residual: u * v * dx
steps:
  - { terms: ["${term}"], analysis: { loadSteps: count } }`;
  expect((await solveProblem(file("-v * dx"))).solution.history).toHaveLength(3);
  await expect(solveProblem(file("-v"), { name: "a.yaml" })).rejects.toThrow("a.yaml:6: A form needs a measure");
  await expect(solveProblem(`${file("-v * dx")}\n  -`)).rejects.toThrow('Item 2 of "steps" is empty');
});

test.each([
  ["rubber", { law: "neo-hookean" }, {}],
  ["a warm solid", { expansion: 1e-3 }, { warming: 50 }],
])("the stress in a mode of %s is that of a small vibration", (_, material, more) => {
  // With a mass of 0.04, the shape is fifty times as large as the bar.
  const mesh = box({ size: [0.1, 0.02, 0.02], cells: [4, 1, 1] });
  const modeOf = (own, rest) =>
    solveElasticity({
      mesh,
      materials: [{ young: 1e6, poisson: 0.3, density: 1000, ...own }],
      conditions: [
        { on: "xmin", displacement: [0, 0, 0] },
        { on: ["ymin", "ymax"], displacement: { y: 0 } },
      ],
      analysis: { modes: 1 },
      onWarning() {},
      ...rest,
    });
  const at = [0.03, 0.01, 0.017];
  const mode = modeOf(material, more);
  const plain = modeOf({}, {});
  const forceOf = (solution) => Math.hypot(...solution.nodalForces().values);
  expect(mode.value("vonMises", at) / plain.value("vonMises", at)).toBeCloseTo(1, 7);
  expect(forceOf(mode) / forceOf(plain)).toBeCloseTo(1, 7);
  expect(mode.nodalResults().steps[0].pointData.stress.values.every(Number.isFinite)).toBe(true);
});
