// Fields that are typed as expressions, without a browser.
import { rectangle } from "@ritzfem/meshing";
import { solveHeat } from "@ritzfem/physics";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { compileExpression, shownStep, withTypedField } from "../src/expression.ts";
import { checkView } from "../src/html.ts";
import { locate, readingAt } from "../src/probe.ts";
import { Scene } from "../src/scene.ts";
import { defaultSettings } from "../src/settings.ts";

const mesh = rectangle({ size: [2, 1], cells: [2, 1], shape: "quadrilateral" });
const points = Array.from({ length: mesh.nodeCount }, (_, node) => [
  ...mesh.coordinates.subarray(2 * node, 2 * node + 2),
]);
const atNodes = (compute) => {
  const rows = points.map(([x, y]) => [compute(x, y)].flat());
  return { values: Float64Array.from(rows.flat()), components: rows[0].length };
};
const results = {
  mesh,
  pointData: {
    u: atNodes((x, y) => [x + 1, 2 * y]),
    stress: atNodes((x) => [1, 2, 3, 4, 5, x, 7, 8, 9]),
    S: atNodes((x) => [1, 2, 3, 4, x, 6]),
    "Von Mises": atNodes((x) => x + 1),
    "p.real": atNodes(() => 3),
    "p.imag": atNodes((x) => x),
  },
  cellData: { density: { values: Float64Array.of(10, 20), components: 1 } },
};
const valuesOf = (text, step = shownStep(results)) => [...compileExpression(step, text).evaluate()];

test.for([
  ["235 / Von_Mises", (x) => 235 / (x + 1)],
  ["u[1] - x * y + z", (x, y) => 2 * y - x * y],
  ["norm(u)", (x, y) => Math.hypot(x + 1, 2 * y)],
  ["stress[1, 2] + tr(stress)", (x) => x + 15],
  ["S[2, 1] * S[0, 2]", (x) => 6 * x],
  ["abs(p) + imag(p * p)", (x) => Math.hypot(3, x) + 6 * x],
  ["if(x > 1, u, -u)", (x, y) => [x + 1, 2 * y].map((value) => (x > 1 ? value : -value))],
])("%s is worked out at the nodes", ([text, compute]) => {
  expectClose(valuesOf(text), [...atNodes(compute).values], 1e-14);
});

test("with a field in cells, the rest is taken at their centres", () => {
  expectClose(valuesOf("density * x + u[1]"), [10 * 0.5 + 1, 20 * 1.5 + 1], 1e-14);
});

test("a field of high order keeps its order, beside one at the nodes", () => {
  const shown = solveHeat({
    mesh,
    order: 3,
    materials: [{ conductivity: 1 }],
    conditions: [{ on: "boundary", temperature: "x^3" }, { source: "-6 * x" }],
  }).shownResults();
  const scene = new Scene(shown);
  const field = "2 * T - x * y";
  const picture = scene.compose({ ...defaultSettings(scene.snapshot(0), 1), field });
  const hit = locate(picture, [1.3, 0.4]);
  const exact = 2 * 1.3 ** 3 - 1.3 * 0.4;
  expectClose(readingAt(picture, hit).values[field], exact, 1e-9);
  const inOneCell = withTypedField(scene.snapshot(0), field, hit.cell);
  expectClose(readingAt({ snapshot: inOneCell }, hit).values[field], exact, 1e-9);
});

test.for([
  ["2 * stres", 'Did you mean "stress"?'],
  ["u[2]", /index/i],
  ["(u[0]", /bracket|\)/],
  ["grad(u)", "grad needs the solution itself"],
  ["2 * p", "This is complex"],
  ["normal[0]", "only fields, parameters"],
  ["constructor.constructor('alert(1)')()", "has no meaning here"],
  ["1 + __proto__", 'The name "__proto__" is not known'],
  ["stres", 'There is no field "stres". Did you mean "stress"?'],
])("%s is refused as a view's field", ([field, cause]) => {
  expect(() => checkView(results, { field })).toThrow(cause);
});

test("an expression has the time of its own step and the parameters, and one range over all steps", () => {
  const shown = solveHeat({
    mesh,
    parameters: { rate: "2 * base", base: 1.5, shape: (x) => x },
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
    conditions: [{ source: "rate" }],
    steps: [1, 2].map((end) => ({ analysis: { time: { end, step: 1 } } })),
  }).shownResults();
  // The body warms evenly, by 3 in each unit of time.
  const field = "T - rate * t";
  expectClose(
    shown.steps.map((_, step) => valuesOf(field, shownStep(shown, step))[0]),
    [0, 0, 3, 3],
    1e-9,
  );
  const scene = new Scene(shown);
  const { coloring } = scene.compose({ ...defaultSettings(scene.snapshot(0), 4), field: `1 + ${field}`, step: 0 });
  expectClose(coloring.range, [1, 4], 1e-9);
  expect(() => checkView(shown, { field: "T * shape" })).toThrow('does not have the values of "shape"');
  expect(() => checkView(shown, { field: "[T, x]", component: 2 })).toThrow("an index below 2");
});

test("modes among the steps leave the range of the others alone, and count from the start of their own step", () => {
  const steps = [{ time: 1 }, { frequency: 5 }, { time: 2 }].map((step, at) => ({
    ...step,
    pointData: { T: atNodes((x) => (at === 1 ? 100 : at + 1) * x) },
  }));
  const frames = ["load", "ring", "more"].map((step) => ({ step, row: -1 }));
  const scene = new Scene({ mesh, steps, overview: { frames, table: { columns: [] } } });
  expect(scene.compose({ ...defaultSettings(scene.snapshot(0), 3), step: 0 }).coloring.range).toEqual([0, 6]);
  expect(scene.snapshot(1).label).toBe("ring: mode 1, 5 Hz");
});
