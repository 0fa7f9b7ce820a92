import { Field, Space } from "@ritzfem/dof";
import {
  asForm,
  byShape,
  builtInForm as form,
  interpolationOf,
  referenceMean,
  sampled,
  valueAt,
} from "@ritzfem/forms/internal";
import { Mesh } from "@ritzfem/mesh";
import { describe, expect, test } from "vitest";
import { assembleMatrix, evaluate, integrate, interpolate, Residual } from "../src/index.ts";

const mesh = new Mesh({
  coordinates: [0, 0, 1, 0, 2.2, 0.1, 0, 1, 1.3, 1.2, 2, 0.9, 3, 0.4],
  cells: { quadrilateral4: [0, 1, 4, 3, 1, 2, 5, 4], triangle3: [2, 6, 5] },
});
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const bilinear = interpolationOf(
  "test corners",
  "quadrilateral",
  CORNERS.map((exponents) => [[[1, ...exponents]]]),
  CORNERS.map((at) => [{ at, weights: [1] }]),
);
const wobble = (length, phase) => Float64Array.from({ length }, (_, at) => 0.3 * Math.sin(phase + 2.7 * at));

describe("sampled values", () => {
  test("a value at the centre is that in each cell, and zero in cells of another shape", () => {
    const centre = sampled(valueAt("quadrilateral", [0.5, 0.5]), form`[x, y^2]`);
    expect(evaluate(mesh, centre, [0.1, 0.2])[0]).toBeCloseTo(2.3 / 4, 14);
    expect(evaluate(mesh, centre, [0.1, 0.2])[1]).toBeCloseTo(0.55 ** 2, 14);
    expect(evaluate(mesh, centre, [2.5, 0.4])).toEqual([0, 0]);
  });

  test("the values at the nodes give the interpolant, with its gradient", () => {
    const field = interpolate(new Space(mesh), "sin(x) * exp(y)");
    const own = sampled(bilinear, form`sin(x) * exp(y)`);
    for (const error of evaluate(mesh, form`[${own} - ${field}, norm(grad(${own}) - grad(${field}))]`, [1.6, 0.3]))
      expect(error).toBeCloseTo(0, 13);
  });

  test("a form is chosen by the shape", () => {
    const chosen = byShape({
      triangle: form`reference[0] + reference[1]`,
      quadrilateral: form`norm(slope([x, y], 0))`,
    });
    expect(evaluate(mesh, chosen, [2.5, 0.65])).toBeCloseTo(1, 12);
    expect(evaluate(mesh, chosen, [0.5, 0])).toBeCloseTo(1, 12);
  });
});

describe("sampled unknowns", () => {
  const space = new Space(mesh, { fields: { u: { components: 2, test: "v" }, p: { test: "q" } } });
  const mean = (value) =>
    byShape({
      quadrilateral: sampled(referenceMean("quadrilateral", 3), value),
      triangle: sampled(referenceMean("triangle", 2), value),
    });

  test("the value at the centre gives the matrix of one-point quadrature", () => {
    const quadrilaterals = new Mesh({
      coordinates: [0, 0, 2, 0, 2.5, 1, 0.5, 1],
      cells: { quadrilateral4: [0, 1, 2, 3] },
    });
    const own = new Space(quadrilaterals, { components: 2 });
    const change = sampled(valueAt("quadrilateral", [0.5, 0.5]), form`div(u)`);
    const matrix = assembleMatrix(own, form`${change} * variationBy(${change}, u) * dx`);
    const x = wobble(own.dofCount, 1);
    const wanted = assembleMatrix(own, form`div(u) * div(v) * dx(degree = 1)`).multiply(x);
    expect(matrix.mirrored).toBe(true);
    for (const [at, value] of matrix.multiply(x).entries()) expect(value).toBeCloseTo(wanted[at], 13);
  });

  const turned = sampled(bilinear, form`[cos(p), sin(p)] + u`);
  const stretch = mean(form`det(I + grad(u)) + dot(slope(${turned}, 0), ${turned})`);
  const energy = form`${stretch}^3 + ${stretch} * u[0] * p + dot(${turned}, grad(p))^2`;
  const forces = form`variationBy(${energy}, u, p) * dx(degree = 3)`;

  test.each([
    ["an energy", forces, [1], true],
    [
      "a rate",
      form`${forces} + dt(${stretch}) * (q + variationBy(${stretch}, u, p)) * dx(degree = 3)`,
      [1, 0.7],
      false,
    ],
  ])("nested and nonlinear ones have the exact tangent of %s", (_, residualForm, weights, symmetric) => {
    const residual = new Residual(space, residualForm);
    const direction = wobble(space.dofCount, 2);
    const stateAt = (step) => ({
      values: wobble(space.dofCount, 0).map((value, dof) => value + step * direction[dof]),
      rates: wobble(space.dofCount, 5).map((value, dof) => value + step * (weights[1] ?? 0) * direction[dof]),
    });
    const tangent = residual.jacobian(stateAt(0), { weights });
    const ahead = residual.vector(stateAt(1e-6));
    const behind = residual.vector(stateAt(-1e-6));
    expect(residual.linear).toBe(false);
    expect(tangent.mirrored).toBe(symmetric);
    for (const [dof, value] of tangent.multiply(direction).entries())
      expect(value).toBeCloseTo((ahead[dof] - behind[dof]) / 2e-6, 7);
  });

  test("the residual is the derivative of the energy", () => {
    const values = wobble(space.dofCount, 0);
    const direction = wobble(space.dofCount, 2);
    const energyAt = (step) => {
      const moved = values.map((value, dof) => value + step * direction[dof]);
      return integrate(
        mesh,
        asForm(form`${energy} * dx(degree = 3)`, { u: new Field(space, moved, "u"), p: new Field(space, moved, "p") }),
      );
    };
    const work = new Residual(space, forces)
      .vector({ values })
      .reduce((sum, force, dof) => sum + force * direction[dof], 0);
    expect(work).toBeCloseTo((energyAt(1e-6) - energyAt(-1e-6)) / 2e-6, 7);
  });
});
