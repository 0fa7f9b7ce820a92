// Modes by LOBPCG, against those of Lanczos's method.
import { box, rectangle, solveElasticity, solveProblem, solveWeak } from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const steel = { young: 2e11, poisson: 0.3, density: 7800 };
const clamped = [{ on: "xmin", displacement: [0, 0, 0] }];
const bar = (cells, shape = "tetrahedron") => box({ size: [3, 1, 0.7], cells, shape });

/** Where a frequency is repeated, each solver may give other shapes for it, and so another estimate of their error. */
function both(solve, problem, { repeated = false } = {}) {
  const [iterated, direct] = ["cg", "direct"].map((method) => solve({ ...problem, solver: { method } }));
  expect(iterated.solver).toMatchObject({ method: "lobpcg", preconditioner: "amg", inertia: false });
  expect(direct.solver).toMatchObject({ method: "direct", inertia: true });
  const said = ({ warnings }) => warnings.map((text) => (repeated ? text.replace(/about \d+%/, "") : text));
  expect(said(iterated)).toEqual(said(direct));
  expectClose(iterated.eigenvalues, direct.eigenvalues, 1e-10);
  return [iterated, direct];
}

test("the shapes, stresses and reactions of a cantilever are those of a direct solve", () => {
  const problem = { mesh: bar([12, 3, 3]), order: 2, materials: [steel], conditions: clamped, analysis: { modes: 5 } };
  const [iterated, direct] = both(solveElasticity, problem);
  expect(iterated.solver.iterations).toBeLessThan(22);
  for (const [at, mode] of iterated.frames.entries()) {
    expectClose(mode.field.values, direct.frames[at].field.values, 1e-7);
    expectClose(mode.value("vonMises", [0.4, 0.1, 0.1]), direct.frames[at].value("vonMises", [0.4, 0.1, 0.1]), 1e-6);
    // The support bears the inertia of the whole body.
    const momentum = mode.integral("u").map((sum) => -steel.density * iterated.eigenvalues[at] * sum);
    expectClose(mode.reaction("xmin"), momentum, 1e-5);
  }
});

test("a large solid is iterated on unasked, in few iterations and with no warning", () => {
  const problem = { mesh: bar([18, 7, 7]), order: 2, materials: [steel], conditions: clamped, analysis: { modes: 4 } };
  const { solver, warnings } = solveElasticity(problem);
  expect(solver).toMatchObject({ method: "lobpcg", inertia: false });
  expect(solver.iterations).toBeLessThan(24);
  expect(warnings).toEqual([]);
});

test.each([
  ["free", {}],
  ["periodic", { constraints: [{ periodic: ["xmin", "xmax"] }] }],
  ["sliding", { constraints: [{ slide: "ymin" }] }],
])("a %s solid has its rigid motions and its modes", (name, more) => {
  const problem = { mesh: bar([14, 6, 5], "hexahedron"), materials: [steel], analysis: { modes: 9 }, ...more };
  const [iterated] = both(solveElasticity, { ...problem, onWarning() {} }, { repeated: name === "periodic" });
  expect(iterated.solver.iterations).toBeLessThan(40);
});

test("a plane body, with blocks of two and of three unknowns", () => {
  const mesh = rectangle({ size: [3, 1], cells: [48, 16], shape: "triangle" });
  const problem = { mesh, order: 2, model: "plane-stress", materials: [steel], analysis: { modes: 6 } };
  expect(both(solveElasticity, problem)[0].solver.iterations).toBeLessThan(22);
});

const drum = {
  mesh: rectangle({ size: [1, 1], cells: [6, 6] }),
  fields: { u: { test: "v" } },
  residual: "dot(grad(u), grad(v)) * dx",
  onWarning() {},
};

test("the solver's settings are obeyed, or named in a warning", () => {
  const solved = (solver, modes = 3) => solveWeak({ ...drum, analysis: { modes }, solver });
  expect(solved({}).solver).toMatchObject({ method: "direct", inertia: true });
  const rough = solved({ preconditioner: "jacobi", tolerance: 1e-2 });
  expect(rough.solver).toMatchObject({ method: "lobpcg", preconditioner: "jacobi" });
  expect(rough.solver.residual).toBeGreaterThan(1e-4);
  expect(rough.warnings).toEqual([]);
  expect(solved({ method: "cg" }, { count: 3, inertia: true }).solver).toMatchObject({
    method: "lobpcg",
    inertia: true,
  });
  expect(solved({ method: "cg" }, { count: 3, above: 5 }).warnings[0]).toMatch(/not with cg.*only the lowest/);
  expect(solved({ method: "gmres" }).warnings[0]).toMatch(/not with gmres/);
  expect(solved({ method: "cg", maxIterations: 1 }).warnings[0]).toMatch(/not with cg.*after 1 iterations/);
});

test("a problem file asks for the count, in a step too", async () => {
  const { solution } = await solveProblem(`
physics: elasticity
mesh: { box: { size: [3, 1, 1], cells: [3, 1, 1] } }
order: 2
materials: [{ young: 1, poisson: 0.3, density: 1 }]
conditions: [{ on: xmin, displacement: [0, 0, 0] }]
solver: { method: cg }
steps:
  - { name: counted, analysis: { modes: { count: 2, inertia: true } } }
  - { name: uncounted, analysis: { modes: 2 } }
  - { name: loaded, conditions: [{ on: xmax, traction: [1e-6, 0, 0] }] }
`);
  expect(solution.steps.map((step) => step.solution.solver.inertia)).toEqual([true, false, undefined]);
});
