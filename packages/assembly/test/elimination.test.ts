// Equations between DOFs: that they give the constrained minimum, and that chains and wide rows stay sparse.
import { Space } from "@ritzfem/dof";
import { parseForm } from "@ritzfem/forms";
import { box } from "@ritzfem/meshing";
import { linearSolver } from "@ritzfem/solvers";
import { expect, test } from "vitest";
import { Elimination } from "../src/elimination.ts";
import { EquationList } from "../src/equation-list.ts";
import { assembleMatrix, assembleVector, Constraints } from "../src/index.ts";

const COUNT = 5000;
const shuffled = (at) => (at * 1919) % COUNT;

test.each([
  [
    "forwards",
    (i) => [
      [i, 1],
      [i + 1, -1],
    ],
  ],
  [
    "in any order",
    (i) => [
      [shuffled(i), 1],
      [shuffled(i) + 1, -1],
    ],
  ],
  [
    "from one DOF",
    (i) => [
      [0, 1],
      [i + 1, -1],
    ],
  ],
  [
    "of sums",
    (i) => [
      [i + 1, 1],
      [i, -1],
      [COUNT + 1 + i, -1],
    ],
  ],
  [
    "of differences",
    (i) => [
      [i, 1],
      [i + 1, -1],
      [COUNT + 1 + i, -1],
    ],
  ],
])("a chain %s is met, with short rows", (_, termsOf) => {
  const equations = new EquationList();
  for (let at = 0; at < COUNT; at++) equations.push({ terms: termsOf(at), value: 1 });
  const size = 2 * COUNT + 1;
  const elimination = new Elimination(equations, new Float64Array(size).fill(Number.NaN));
  const x = elimination.expand(
    Float64Array.from({ length: size }, (_, dof) => Math.sin(dof)),
    true,
  );
  const gaps = Array.from(equations, ({ terms }) => terms.reduce((sum, [dof, factor]) => sum + factor * x[dof], -1));
  expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(1e-9);
  expect(elimination.dependents.indices.length).toBeLessThan(20 * COUNT);
});

const space = new Space(box({ size: [1, 1, 0.1], cells: [40, 40, 4] }));
const laplacian = () => assembleMatrix(space, parseForm("dot(grad(u), grad(v)) * dx"));

test("an equation whose value is zero can contradict an earlier one too", () => {
  const terms = [
    [0, 1],
    [1, -1],
  ];
  const constraints = new Constraints(space).equation(terms, 2).equation(terms, 0);
  expect(() => constraints.reduce(laplacian())).toThrow(/contradicts/);
});

test.each([
  [{ method: "direct" }, 0],
  [{ method: "cg", preconditioner: "amg", tolerance: 1e-11 }, 40],
])("the mean of a whole face is prescribed with no dense block, by %o", (options, iterations) => {
  const weights = assembleVector(space, parseForm('v * ds("zmax")'));
  const terms = [...weights.entries()].filter(([, weight]) => weight > 1e-12);
  const matrix = laplacian();
  const system = new Constraints(space).equation(terms, 3).reduce(matrix);
  const result = linearSolver(system.matrix, options).solve(
    system.vector(assembleVector(space, parseForm('v * ds("zmin")'))),
  );
  const values = system.expand(result.x);
  const errors = Array.from(space.dofs(), (_, node) => values[space.dof(node)] - 3.1 + space.position(node)[2]);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-8);
  expect(system.matrix.storedCount).toBeLessThan(2 * matrix.storedCount);
  expect(result.iterations).toBeLessThanOrEqual(iterations);
});

test("the reduced matrix keeps its room when the values change", () => {
  const constraints = new Constraints(space).periodic("xmin", "xmax").fix("zmin", 0);
  const matrix = laplacian();
  const earlier = constraints.incremental(matrix);
  const doubled = Array.from(earlier.matrix.values, (value) => 2 * value);
  for (const [at, value] of matrix.values.entries()) matrix.values[at] = 2 * value;
  const later = constraints.incremental(matrix, {}, 1, { earlier });
  expect(later.matrix === earlier.matrix).toBe(true);
  expect(doubled.every((value, at) => value === later.matrix.values[at])).toBe(true);
});
