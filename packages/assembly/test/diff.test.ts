import { Space } from "@ritzfem/dof";
import { form, parseForm } from "@ritzfem/forms";
import { box } from "@ritzfem/meshing";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { evaluate } from "../src/evaluate.ts";
import { History } from "../src/history/history.ts";
import { Residual } from "../src/residual.ts";
import { interpolate } from "../src/transfer/interpolation.ts";

const mesh = box({ size: [1, 1, 1], cells: [1, 1, 1] });
const point = [0.5, 0.25, 0.75];
const at = (text, parameters) => evaluate(mesh, parseForm(text, parameters), point);
const vectors = new Space(mesh, { components: 3 });
const values = interpolate(vectors, "0.2 * [x * y, z - x, x * z]").values;

test.each([
  ["diff(a^3, a)", 3 * 1.5 ** 2],
  ["diff(diff(a^3, a), a)", 9],
  ["diff(diff(a^2 * k^2, a), k)", 4 * 1.5 * 2],
  ["diff(b, a)", 2 * 1.5 * 2],
  ["diff(b, b) + diff(a, b)", 1],
  ["diff(b, k)", 1.5 ** 2],
  ["diff(x^k, k)", 0.25 * Math.log(0.5)],
  ["diff(k * other, k)", 2],
  ["diff(slope, a)", 4],
  ["diff(b, x)", 2 * 1.5 * 2],
  ["diff(x * y^2, y) + diff(x, z)", 0.25],
  ["diff(sin(t + x), t)", Math.cos(0.5)],
  ["diff(table(a, rows), a)", 3],
  ["diff(w, a)", [1, 2]],
  ["diff(dot(w, w), w)", [3, 6]],
  ["diff([w[1], 0, w[0] * w[1]], w)", [0, 1, 0, 0, 3, 1.5]],
  ["diff(det(M), M)", [4, -3, -0.5, 1.5]],
  ["diff(k, w)", [0, 0]],
  ["diff(norm(nothing), nothing)", [0, 0]],
  ["dev(M)", [-1.25, 0.5, 3, 1.25]],
  ["dev([[1, 0, 0], [0, 2, 0], [0, 1, 6]])[2] * dev", [0, 7, 21]],
])("%s", (text, expected) => {
  const rows = Array.from({ length: 30 }, (_, k) => [k, k * k]);
  const parameters = { a: "x + 1", k: 2, other: 2, b: "k * a^2", slope: "diff(b, a)", w: "[a, 2 * a]", rows, dev: 7 };
  expectClose(at(text, { ...parameters, M: "[[a, x], [3, 4]]", nothing: [0, 0] }), expected, 1e-14);
});

test("the shape is that of the expression, then that of the quantity", () => {
  expect(at("diff([w[1], 0, w[0]], w)", { w: [1, 2] })).toEqual([
    [0, 1],
    [0, 0],
    [1, 0],
  ]);
});

test("a neo-Hookean energy gives its stress and tangent, by name and as a bound form", () => {
  const parameters = { F: "I + grad(u)", J: "det(F)", psi: "1.5 * (inner(F, F) - 3) - 3 * log(J) + 2 * log(J)^2" };
  const F = form`I + grad(u)`;
  const psi = form`1.5 * (inner(${F}, ${F}) - 3) - 3 * log(det(${F})) + 2 * log(det(${F}))^2`;
  const [closed, ...derived] = [
    parseForm("inner(3 * F + (4 * log(J) - 3) * transpose(inv(F)), grad(v)) * dx(degree = 2)", parameters),
    parseForm("inner(diff(psi, F), grad(v)) * dx(degree = 2)", parameters),
    form`inner(diff(${psi}, ${F}), grad(v)) * dx(degree = 2)`,
  ].map((each) => new Residual(vectors, each));
  for (const residual of derived) {
    expectClose(residual.vector({ values }), closed.vector({ values }), 1e-13);
    expectClose(residual.jacobian({ values }).toRows(), closed.jacobian({ values }).toRows(), 1e-13);
    expect(residual.jacobian({ values }).mirrored).toBe(true);
  }
});

test.each([
  ["diff(dot(u, u)^2 + inner(grad(u), grad(u)) + dot(dt(u), dt(u)), u)", "4 * dot(u, u) * u"],
  ["diff(dot(w, previous(w)), w)", "previous(w)"],
  ["diff(t * u, t)", "u + t * dt(u)"],
  ["diff(u, y)", "grad(u) * [0, 1, 0]"],
  ["diff(h^2 * previous(h) * u, h)", "2 * h * previous(h) * u"],
  ["diff(h * dot(u, u), u)", "2 * h * u"],
])("%s is %s", (text, closed) => {
  const history = new History(vectors, { h: { initial: 2, update: "previous(h) + u[0]" } });
  const state = { values, rates: values.toReversed(), previous: values.map((value) => value + 1), time: 3 };
  const [actual, expected] = [text, closed].map((each) =>
    new Residual(vectors, parseForm(`dot(${each}, v) * dx(degree = 2)`, { w: "2 * u" }), { history }).vector(state),
  );
  expectClose(actual, expected, 1e-13);
});

test("a bound field, and a bound form that is only a name, can be differentiated by", () => {
  const field = interpolate(new Space(mesh), "4 * x");
  expectClose(evaluate(mesh, form`diff(${field}^3, ${field})`, point), 12);
  expectClose(evaluate(mesh, form`diff(x^3, ${form`x`})`, point), 0.75);
});

test.each([
  ["diff(x, 2 * x)", /must be a name/],
  ["diff(x, w[0])", /must be a name/],
  ["diff(x, ww)", /"ww" is not known/],
  ["diff(x, dx)", /no derivative by a measure/],
  ["diff(x)", /takes 2 arguments/],
  ["diff(loop, w)", /"loop" is defined in terms of itself/],
])("%s is refused", (text, message) => {
  expect(() => at(text, { w: [1, 2], loop: "diff(loop, w)" })).toThrow(message);
});
