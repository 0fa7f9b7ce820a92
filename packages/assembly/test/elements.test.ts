// One suite over every cell type: patch tests, rates of convergence, and the loop by hand against the form.
import {
  assembleMatrix,
  assembleVector,
  eachCell,
  eachSide,
  emptyMatrix,
  form,
  integrate,
  interpolate,
  Space,
  solveElasticity,
  solveWeak,
} from "ritzfem";
import { readMesh } from "ritzfem/node";
import { describe, expect, test } from "vitest";
import { bentCube, CELL_TYPES } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { denseOf } from "../../../test/matrices.ts";
import { root } from "../../../test/references.ts";

const laplace = "dot(grad(u), grad(v)) * dx";

function patchTest(mesh, order) {
  const exact = "1 + 2 * x - 3 * y + z";
  const solution = solveWeak({ mesh, order, residual: laplace, conditions: [{ on: "boundary", u: exact }] });
  expect(Math.sqrt(solution.integral(`(u - (${exact}))^2`))).toBeLessThan(1e-10);
  if (mesh.dimension === 1) return;
  const solid = solveElasticity({
    mesh,
    order,
    model: mesh.dimension === 2 ? "plane-strain" : "solid",
    materials: [{ young: 2.5, poisson: 0.25 }], // λ = μ = 1
    conditions: [{ on: "boundary", displacement: ["x + 2 * y", "3 * y", 0].slice(0, mesh.dimension) }],
  });
  const { values } = solid.nodalResults().pointData.stress;
  expectClose(
    values,
    values.map((_, at) => [6, 2, 0, 2, 10, 0, 0, 0, 4][at % 9]),
    1e-8,
  );
}

describe.each(CELL_TYPES)("%s", (type) => {
  const small = bentCube(type, 2);
  const { dimension } = small;
  const orders = small.order === 1 ? [1, 2] : [2];

  test.each(orders)("passes the patch test at order %i", (order) => patchTest(bentCube(type, 3), order));

  test.each(small.order === 1 ? orders : [1, 2])("converges at the rate of order %i", (order) => {
    const parameters = { exact: "sin(1 + 2 * x + y) * exp(z)" };
    const source = "-div(grad(exact)) * v * dx";
    const errors = (dimension === 3 ? [4, 8] : [8, 16]).map((n) => {
      const conditions = [{ on: "boundary", u: "exact" }];
      const solution = solveWeak({
        mesh: bentCube(type, n),
        order,
        parameters,
        residual: `${laplace} - (${source})`,
        conditions,
      });
      return [solution.integral("(u - exact)^2"), solution.integral("norm(grad(u - exact))^2")];
    });
    const [l2, h1] = [0, 1].map((norm) => Math.log2(errors[0][norm] / errors[1][norm]) / 2);
    expect(l2).toBeGreaterThan(order + 1 - 0.2);
    expect(h1).toBeGreaterThan(order - 0.2);
  });

  test("obeys the divergence theorem", () => {
    expectClose(integrate(small, form`dot(x * grad(x) + y * grad(y) + z * grad(z), normal) * ds`), dimension);
    expectClose(small.measure(), 1);
  });

  test("a field has the value and gradient of what it interpolates", () => {
    const u = interpolate(new Space(small), (x, y, z) => 1 + x + 2 * y + 3 * z);
    for (const whole of [
      [0.3, 0.6, 0.2],
      [0, 0, 0],
      [1, 0.4, 1],
      [0.25, 0.25, 0.25],
    ]) {
      const point = whole.slice(0, dimension);
      expectClose(
        u.at(point),
        point.reduce((sum, value, axis) => sum + value * (axis + 1), 1),
      );
      expectClose(u.gradientAt(point), [1, 2, 3].slice(0, dimension), 1e-9);
    }
  });

  test("the loop by hand gives the matrix and vector of the form", () => {
    const space = new Space(small);
    const A = emptyMatrix(space);
    const b = new Float64Array(space.dofCount);
    for (const { dofs, points } of eachCell(space, { degree: 4 })) {
      for (const { position, weight, values, gradients } of points) {
        const entry = (i, j) =>
          (1 + position[0]) * gradients[i].reduce((sum, g, axis) => sum + g * gradients[j][axis], 0) +
          values[i] * gradients[j][0];
        A.addElement(
          dofs,
          values.map((_, i) => values.map((_, j) => weight * entry(i, j))),
        );
      }
    }
    for (const { dofs, points } of eachSide(space, { degree: 4 })) {
      for (const { weight, values, normal } of points) {
        A.addElement(
          dofs,
          values.map((vi) => values.map((vj) => 3 * weight * vi * vj)),
        );
        for (const [i, dof] of dofs.entries()) b[dof] += weight * normal[0] * values[i];
      }
    }
    const bilinear = form`((1 + x) * dot(grad(u), grad(v)) + grad(u)[0] * v) * dx + 3 * u * v * ds`;
    for (const storage of ["csr", "skyline", "band"])
      expectClose(denseOf(assembleMatrix(space, bilinear, { degree: 4, storage })), denseOf(A), 1e-12);
    expectClose(assembleVector(space, form`normal[0] * v * ds`, { degree: 4 }), b, 1e-12);
  });

  test("a lumped mass keeps the total", () => {
    const space = new Space(small);
    for (const lumping of ["row-sum", "scaled"]) {
      const diagonal = assembleMatrix(space, form`2 * u * v * dx`, { lumping }).diagonal();
      expectClose(
        diagonal.reduce((sum, mass) => sum + mass),
        2,
      );
      if (lumping === "scaled") expect(Math.min(...diagonal)).toBeGreaterThan(0);
    }
  });
});

test.each([
  ["mixed", 1],
  ["mixed", 2],
  ["mixed-order2", 2],
  ["mixed-serendipity", 2],
])("%s.msh passes the patch test at order %i", async (name, order) => {
  const mesh = await readMesh(`${root}meshes/${name}.msh`);
  expect(mesh.blocks.length).toBe(4);
  patchTest(mesh, order);
});
