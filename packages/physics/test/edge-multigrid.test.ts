// Auxiliary-space multigrid on assembled edge elements: when it is chosen, and that its iterations stay few.
import {
  assembleComplexSystem,
  assembleMatrix,
  assembleVector,
  Constraints,
  Dirichlet,
  FieldSplit,
} from "@ritzfem/assembly";
import { Space } from "@ritzfem/dof";
import { form } from "@ritzfem/forms";
import { box, rectangle, rotate } from "@ritzfem/meshing";
import { solveSystem } from "@ritzfem/solvers";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveMagnetics } from "../src/index.ts";

const cube = (n, shape = "tetrahedron") => box({ size: [1, 1, 1], cells: [n, n, n], shape });
const core = form`(max(max(abs(x - 0.5), abs(y - 0.5)), abs(z - 0.5)) < 0.25)`;
const stiffness = form`inner(curl(u), curl(v))`;
const mass = form`dot(u, v)`;
const MU0 = 4e-7 * Math.PI;

/** A system whose load has no divergence, so that it has a solution even without a mass. */
function systemOf(mesh, integrand, { on = "boundary", method } = {}) {
  const space = new Space(mesh, { family: "nedelec" });
  const matrix = assembleMatrix(space, form`${integrand} * dx`);
  const magnetisation = mesh.dimension === 3 ? form`[x * y, z * z, sin(3 * x)]` : form`x * y`;
  const load = assembleVector(space, form`inner(${magnetisation}, curl(v)) * dx`);
  if (on) new Dirichlet(space).fix(on, 0).apply(matrix, load, { method });
  return [matrix, load];
}

const slight = form`(${stiffness} + 1e-4 * ${mass})`;
const slab = rotate(box({ size: [1, 1, 0.08], cells: [24, 24, 2], shape: "tetrahedron" }), {
  angle: 50,
  axis: [1, 2, 0.5],
});

test.each([
  ["tetrahedra", 16, cube(8), slight],
  ["hexahedra", 16, cube(8, "hexahedron"), slight],
  ["triangles", 20, rectangle({ size: [1, 1], cells: [30, 30], shape: "triangle" }), slight],
  ["a thin slab that is turned", 16, slab, slight],
  ["penalties", 16, cube(8), slight, { method: "penalty" }],
  ["no conditions", 22, cube(8), slight, { on: null }],
  ["two plates apart", 22, cube(8), slight, { on: ["xmin", "xmax"] }],
  ["iron", 24, cube(8), form`((1 - 0.9999 * ${core}) * ${stiffness} + 1e-4 * ${mass}) / ${MU0}`],
])("on %s it agrees with a factor, in at most %d iterations", (_, most, mesh, integrand, options) => {
  const [matrix, load] = systemOf(mesh, integrand, options);
  const { x, iterations } = solveSystem(matrix, load, { preconditioner: "ams" });
  expectClose(x, solveSystem(matrix, load, { method: "direct" }).x, 1e-6);
  expect(iterations).toBeLessThanOrEqual(most);
});

test("a conductor in air that has no mass gives the limit of a vanishing one", () => {
  const withAir = (air) => systemOf(cube(8), form`(${stiffness} / ${MU0} + (1e8 * ${core} + ${air}) * ${mass})`);
  const work = ([matrix, load], options) => {
    const { x, iterations } = solveSystem(matrix, load, options);
    expect(iterations).toBeLessThan(30);
    return x.reduce((sum, value, row) => sum + value * load[row], 0);
  };
  expectClose(work(withAir(0), { preconditioner: "ams" }), work(withAir(1), { method: "direct" }), 1e-6);
});

test.each([1, -1])("eddy currents at the frequency %d are iterated on, and waves are refused", (sign) => {
  const systemWith = (mesh, beta) => {
    const space = new Space(mesh, { family: "nedelec" });
    const residual = form`(${stiffness} + ${beta} * ${mass} - dot([x * y, z, 1], curl(v))) * dx`;
    const { matrix, vector } = assembleComplexSystem(space, residual, {
      constraints: new Constraints(space).fix("boundary", 0),
    });
    return [matrix, vector];
  };
  const conductor = form`(1e-2 + 300 * ${core}) * ${sign} * i`;
  const small = systemWith(cube(6), conductor);
  const { x, iterations } = solveSystem(...small, { preconditioner: "ams" });
  expectClose(x, solveSystem(...small).x, 1e-7);
  expect(iterations).toBeLessThan(45);
  expect(() => solveSystem(...systemWith(cube(4), form`(${sign} * i - 9)`), { preconditioner: "ams" })).toThrow(
    /wrong sign/,
  );
  if (sign > 0) expect(solveSystem(...systemWith(cube(14), conductor)).preconditioner).toBe("ams");
});

test("the block of an edge field brings its edges", () => {
  const space = new Space(cube(5), { fields: { p: {}, u: { family: "nedelec", test: "v" } } });
  const matrix = assembleMatrix(space, form`(${slight} + p * p_test) * dx`);
  const block = new FieldSplit(space).blocksOf(matrix).blocks[1][1];
  const ones = new Float64Array(block.rowCount).fill(1);
  expect(solveSystem(block, block.multiply(ones), { preconditioner: "ams" }).iterations).toBeLessThan(22);
  expect(() => solveSystem(matrix, new Float64Array(space.dofCount), { preconditioner: "ams" })).toThrow(/one field/);
});

test("it is chosen for a large matrix, unless the mass rules", () => {
  const mesh = cube(22, "hexahedron");
  const choice = (beta) => solveSystem(...systemOf(mesh, form`(${stiffness} + ${beta} * ${mass})`)).preconditioner;
  expect([0, 1e5].map(choice)).toEqual(["ams", "amg"]);
});

test("a large magnetic field is iterated to the default tolerance, and is in Coulomb's gauge", () => {
  const A = "sin(pi * x) * sin(pi * y)";
  const field = solveMagnetics({
    mesh: cube(22, "hexahedron"),
    materials: [{ permeability: MU0 }],
    conditions: [{ on: "boundary", potential: [0, 0, 0] }, { currentDensity: `[0, 0, 2 * pi^2 * ${A} / ${MU0}]` }],
  });
  expect(field.solver).toMatchObject({ preconditioner: "ams" });
  expect(field.solver.iterations).toBeLessThan(18);
  expect(Math.sqrt(field.integral(`norm(A - [0, 0, ${A}])^2`))).toBeLessThan(2e-3);
});
