// Large batches are swept by kernels, on threads. A JavaScript function in a form keeps a sweep out of them, and is the reference.
import { Piecewise } from "@ritzfem/forms/internal";
import { SparsityPattern } from "@ritzfem/storage";
import {
  assembleMatrix,
  assembleSystem,
  box,
  createMatrix,
  form,
  integrate,
  interpolate,
  Region,
  rectangle,
  Space,
  setThreadCount,
} from "ritzfem";
import { afterEach, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { range } from "../../../test/reference-matrix.ts";

const cube = box({ size: [1, 2, 1], cells: [7, 7, 7], shape: "tetrahedron" });
const square = rectangle({ size: [1, 2], cells: [33, 31], shape: "triangle" });
const scattered = new Region({ cells: Int32Array.from(range(cube.cellCount).filter((cell) => cell % 7 !== 3)) });
const same = (a, b) => expect(a.every((value, at) => value === b[at])).toBe(true);
afterEach(() => setThreadCount(1));

const CASES = {
  "a symmetric vector field": [
    new Space(cube, { order: 2, components: 3 }),
    (one) => form`${one} * (inner(sym(grad(u)), grad(v)) + exp(x) * div(u) * div(v) - v[1]) * dx`,
  ],
  "an unsymmetric plane field": [
    new Space(square, { order: 2, components: 2 }),
    (one) => form`${one} * (dot(dot(grad(u), [1, y]), v) + u[0] * v[1] - x * v[0]) * dx`,
  ],
  "edge elements with a field of them": [
    new Space(cube, { family: "nedelec" }),
    (one, { mesh }) => {
      const given = interpolate(new Space(mesh, { family: "nedelec" }), ["y", "z * x", 1]);
      return form`${one} * (dot(curl(u), curl(v)) + dot(u - ${given}, v)) * dx`;
    },
  ],
  "fields of two kinds, one on some cells": [
    new Space(cube, { fields: { a: { components: 3 }, p: { on: scattered } } }),
    (one, { mesh }) => {
      const given = interpolate(new Space(mesh, { on: scattered }), "1 + x");
      return form`${one} * (dot(a, a_test) + p * div(a_test) - ${given} * a_test[2]) * dx + ${one} * (p - z) * p_test * dx(${scattered})`;
    },
  ],
};

test.each(Object.keys(CASES))("kernels assemble %s as JavaScript does, in the same bits on any threads", (name) => {
  const [space, residual] = CASES[name];
  const [one, three] = [1, 3].map((threads) => assembleSystem(space, residual(1, space), { threads, degree: 8 }));
  const byFunction = assembleSystem(
    space,
    residual(() => 1, space),
    { degree: 8 },
  );
  expectClose(one.matrix.values, byFunction.matrix.values, 1e-14);
  expectClose(one.vector, byFunction.vector, 1e-14);
  same(three.matrix.values, one.matrix.values);
  same(three.vector, one.vector);
});

test("threads integrate in the same bits, and name the cell that has no value", () => {
  const mesh = box({ size: [1, 1, 1], cells: [20, 20, 20], shape: "tetrahedron" });
  const integrals = [1, 2].map((threads) => {
    setThreadCount(threads);
    expect(() => integrate(mesh, form`sqrt(2.9 - x - y - z) * dx`, { degree: 8 })).toThrow(
      /gives NaN at .* in cell \d{5}/,
    );
    return integrate(mesh, form`exp(x + y + z) * dx`, { degree: 8 });
  });
  expectClose(integrals[0], (Math.E - 1) ** 3, 1e-12);
  expect(integrals[1]).toBe(integrals[0]);
});

test("a large matrix that lacks an entry refuses it", () => {
  const space = new Space(cube, { order: 2, components: 3 });
  const indices = range(cube.cellCount - 1).flatMap((cell) => [...space.cellDofs(cell)]);
  const pattern = SparsityPattern.fromElements(space.dofCount, [{ indices: Int32Array.from(indices), perElement: 30 }]);
  const into = createMatrix("csr", { pattern, shape: "symmetric" });
  expect(() => assembleMatrix(space, form`inner(grad(u), grad(v)) * dx`, { into })).toThrow(/\(\d+, \d+\)/);
});

test("threads find the same pattern", () => {
  const mesh = box({ size: [1, 1, 1], cells: [17, 17, 17], shape: "tetrahedron" });
  const [one, four] = [1, 4].map((threads) => {
    setThreadCount(threads);
    return new Space(mesh, { order: 2, ordering: "natural" }).pattern();
  });
  same(four.rowStart, one.rowStart);
  same(four.columns, one.columns);
});

test("values by cell reach the kernels on threads", () => {
  const space = new Space(cube, { order: 2, components: 3 });
  const stiffness = new Piecewise([
    [undefined, 2],
    [scattered, 5],
  ]);
  const energy = form`inner(grad(u), grad(v))`;
  const options = { threads: 2, degree: 8 };
  const byCell = assembleMatrix(space, form`${stiffness} * ${energy} * dx`, options);
  const byMeasure = assembleMatrix(space, form`2 * ${energy} * dx + 3 * ${energy} * dx(${scattered})`, options);
  expectClose(byCell.values, byMeasure.values, 1e-13);
});
