import { InputError } from "@ritzfem/base";
import { Space } from "@ritzfem/dof";
import { form, parseForm } from "@ritzfem/forms";
import { box, rectangle } from "@ritzfem/meshing";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { assembleMatrix, assembleSystem } from "../src/assemble.ts";
import { evaluate, integrate } from "../src/evaluate.ts";
import { interpolate } from "../src/transfer/interpolation.ts";

const cube = box({ size: [1, 1, 1], cells: [1, 1, 1] });
const square = rectangle({ size: [1, 1], cells: [2, 2] });
const point = [0.5, 0.25, 0.75];

test.each([
  ["-x^2", -0.25],
  ["2^3^2 * x", 256],
  ["x^-1 - 1 - 1", 0],
  ["if(x > y, 1, 2) + (x <= y) + (x != y) + (x == 0.5)", 3],
  ["min(x, y, z) + max(x, y) + abs(y - x)", 1],
  ["cross([x, 0, 0], [0, y, 0])", [0, 0, 0.125]],
  ["curl([-y, x, 0])", [0, 0, 2]],
  ["grad([x * y, z, 1])[0, 1]", 0.5],
  ["div([x^2, y, z])", 3],
  ["det([[x, 1], [y, 2]]) + tr(I)", 3.75],
  [
    "inv([[x, 1], [0, y]])",
    [
      [2, -8],
      [0, 4],
    ],
  ],
  [
    "sym(outer([x, 0], [0, 1])) + I",
    [
      [1, 0.25],
      [0.25, 1],
    ],
  ],
  ["norm([3 * x, 4 * x]) + cellSize^2", 5.5],
])("%s", (text, expected) => expectClose(evaluate(cube, text, point), expected, 1e-14));

// Each is [text, the same in JavaScript], smooth and bounded near the point.
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(["x", (p) => p[0]], ["y", (p) => p[1]], ["z", (p) => p[2]], ["0.7", () => 0.7]),
    fc
      .tuple(
        fc.constantFrom("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log", "sqrt"),
        tie("expression"),
      )
      .map(([name, [text, f]]) => [`${name}(0.5 + sin(${text}) / 4)`, (p) => Math[name](0.5 + Math.sin(f(p)) / 4)]),
    fc.tuple(fc.nat(4), tie("expression"), tie("expression")).map(
      ([k, [a, f], [b, g]]) =>
        [
          [`(${a} - ${b})`, (p) => f(p) - g(p)],
          [`(${a} * -${b})`, (p) => f(p) * -g(p)],
          [`(${a} / (1 + ${b}^2))`, (p) => f(p) / (1 + g(p) ** 2)],
          [`((2 + sin(${a}))^cos(${b}))`, (p) => (2 + Math.sin(f(p))) ** Math.cos(g(p))],
          [`atan2(${a}, 2 + cos(${b}))`, (p) => Math.atan2(f(p), 2 + Math.cos(g(p)))],
        ][k],
    ),
  ),
}));

test("compiled expressions match JavaScript, and their gradients match differences", () => {
  fc.assert(
    fc.property(expression, ([text, f]) => {
      expect(evaluate(cube, text, point)).toBeCloseTo(f(point), 11);
      for (const [axis, slope] of evaluate(cube, `grad(${text})`, point).entries()) {
        const moved = (step) => f(point.with(axis, point[axis] + step));
        expect(slope).toBeCloseTo((moved(1e-6) - moved(-1e-6)) / 2e-6, 6);
      }
    }),
    { seed: 2, numRuns: 150 },
  );
});

test("any text assembles or is refused with an input error", () => {
  const space = new Space(square);
  const token = fc.constantFrom(
    ..."u v x 0 2 dx ds normal I ( ) [ ] , * * * + - / ^ < = ' grad( dot( if( inv( dx( *v*dx".split(" "),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 8 }), (tokens) => {
      try {
        expect(assembleSystem(space, parseForm(`${tokens.join(" ")} * v * dx`)).vector.length).toBe(9);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 3, numRuns: 2000 },
  );
});

test.each([
  ["gard(u)[0] * v * dx", 'There is no function "gard". Did you mean "grad"?\n  gard(u)[0] * v * dx\n  ^^^^'],
  ["u * v * dx + u * v", "Some terms have dx or ds and some do not"],
  ["u * v", "needs a measure"],
  ["u^2 * v * dx", "not linear in the unknown"],
  ["u * sin(v) * dx", "linear in its test function"],
  ["grad(u) * grad(v) * dx", "Use dot, inner or outer"],
  ['u * v * ds("xmn")', 'Did you mean "xmin"?'],
  ['u * v * dx("xmin")', 'The group "xmin" has no cells'],
  ["normal[0] * u * v * dx", "only on sides"],
  ["(1 + sqrt(0.7 - x)) * u * v * dx", /NaN at \(0\.\d+, 0\.\d+\), in cell 1 .*\n.*\n {7}\^{13}$/],
  [`${"(".repeat(5000)}u${")".repeat(5000)} * v * dx`, "limit of 100"],
])("a mistake is named (%#)", (text, message) => {
  expect(() => assembleMatrix(new Space(square), parseForm(text))).toThrow(message);
});

test("parameters may use each other, but not in a circle or past the limit", () => {
  expect(evaluate(cube, parseForm("a", { a: "2 * b", b: "x + 1" }), point)).toBe(3);
  expect(() => evaluate(cube, parseForm("a", { a: "b", b: "a" }), point)).toThrow("in terms of itself");
  const chain = Object.fromEntries(Array.from({ length: 500 }, (_, k) => [`a${k}`, `${"-".repeat(90)}a${k + 1}`]));
  expect(() => evaluate(cube, parseForm("a0", chain), point)).toThrow("limit of 100");
  expect(evaluate(cube, Array(5000).fill("x").join("+"), point)).toBe(2500);
});

test("numbers, arrays, fields, functions and values per group are bound, and a new number compiles nothing", () => {
  const mesh = rectangle({ size: [1, 1], cells: [2, 2] });
  mesh.addGroup("left", (x) => x < 0.5).addGroup("right", (x) => x > 0.5);
  const u = interpolate(new Space(mesh), "x * y");
  expectClose(integrate(mesh, form`${u} * ${[1, 2]} * dx`), [0.25, 0.5]);
  expectClose(integrate(mesh, form`${(x, y) => [x, u.at([x, y])]} * dx`), [0.5, 0.25]);
  expectClose(integrate(mesh, form`${(x, y) => evaluate(mesh, "x * y", [x, y])} * dx`), 0.25);
  expectClose(integrate(mesh, form`${{ left: 2, right: 4 }} * dx + ds(${"xmin"})`), 4);
  expectClose(integrate(mesh, form`${{ left: [2, 0], right: form`[y, 1]` }} * dx`), [1.25, 0.5]);
  expect(() => integrate(mesh, form`${{ left: 2 }} * dx`)).toThrow("Cell 1 of the mesh has no value");
  expect(() => integrate(mesh, form`${"1 + 1"} * dx`)).toThrow("can only name a group");

  integrate(mesh, form`${1} * x * dx`);
  const compiled = vi.spyOn(WebAssembly, "Module");
  for (const k of [0, 2, 7.5]) expectClose(integrate(mesh, form`${k} * x * dx`), k / 2);
  expect(compiled).not.toHaveBeenCalled();
  compiled.mockRestore();
});
