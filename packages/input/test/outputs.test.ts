// Outputs in problem files: in reports and results, and the mistakes that are found before the solve.
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveProblem } from "../src/index.ts";
import { describeValue } from "../src/wording.ts";

const BAR = `physics: elasticity
model: plane-stress
mesh:
  rectangle: { size: [2, 1], cells: [2, 1] }
  steps: [{ group: { name: left, where: x < 1 } }, { group: { name: right, where: x > 1 } }]
parameters: { strength: 240 }
materials: [{ young: 1e5, poisson: 0 }]
conditions: [{ on: xmin, displacement: [0, 0] }, { on: xmax, totalForce: [60, 0] }]
`;
const solve = (text, options) => solveProblem(text, { name: "a.yaml", onWarning() {}, ...options });

test("outputs use each other, and are in reports, values and results", async () => {
  const result = await solve(`${BAR}outputs: { margin: safety - 1, safety: strength / vonMises, on: [x, 2 * x] }
report: { least: { min: margin }, sum: { integral: safety }, slope: { derivative: least, by: strength } }`);
  expectClose([Object.values(result.report), result.solution.value("on", [1, 1])], [3, 8, 1 / 60, 1, 2]);
  for (const { pointData } of [result.nodalResults(), result.detailedResults(), result.shownResults()]) {
    expectClose(pointData.margin.values, Array(6).fill(3));
    expect(pointData.on.components).toBe(2);
  }
});

test("the viewer always has the principal stresses of a real solution", async () => {
  expectClose((await solve(BAR)).shownResults().pointData.principalStress.values.slice(0, 3), [60, 0, 0]);
  expect((await solve(BAR.replace("60, 0", "i, 0"))).shownResults().pointData).not.toHaveProperty("principalStress");
});

test("an error is tabled from t = 0 at each point of a sweep, in the unit of its report", async () => {
  const { table } = await solve(`physics: heat
mesh: { interval: { size: 1, cells: 2 } }
parameters: { k: 1 }
materials: [{ conductivity: 1, density: 1, specificHeat: 1 }]
conditions: [{ temperature: k * (1 + t) * x^2 }]
initial: { T: k * x^2 }
analysis: { time: { end: 1, step: 1 } }
sweep: { k: [24, 48] }
units: { T: K }
report: { mean: { mean: T }, doubt: { error: mean } }`);
  const { columns, rows } = table();
  expect(columns.at(-1)).toEqual({ name: "doubt", unit: "K" });
  expectClose(
    rows.map((row) => row.at(-1)),
    [1, 2, 2, 4],
  );
});

test("an output by group keeps its jump", async () => {
  const result = await solve(`${BAR}outputs: { safety: { left: 120 / vonMises, right: 300 / vonMises } }`);
  expectClose(result.detailedResults().pointData.safety.values.sort(), [2, 2, 2, 2, 5, 5, 5, 5]);
});

test("results keep an infinite output, and warn once of one that is NaN", async () => {
  const result = await solve(`${BAR.replace("60, 0", "0, 0")}outputs: { safety: 1 / vonMises, root: sqrt(x - 0.5) }`);
  const { safety, root } = result.nodalResults().pointData;
  result.detailedResults();
  expect([...new Set(safety.values), root.values.filter(Number.isNaN).length]).toEqual([Infinity, 2]);
  expect(result.warnings).toEqual([expect.stringMatching(/^a.yaml:9:.*"root" has no value.*NaN at \(0, /)]);
});

test("outputs of coupled kinds are shared, follow time, and have values on their own cells", async () => {
  const result =
    await solve(`mesh: { interval: { size: 2, cells: 2 }, steps: [{ group: { name: left, where: x < 1 } }] }
physics:
  heat:
    on: left
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }]
    conditions: [{ temperature: 5 * t }]
    outputs: { kelvin: T + 273 }
  electrostatics: { materials: [{ permittivity: 1 }], conditions: [{ potential: 2 }] }
outputs: { product: kelvin * V * t }
analysis: { time: { end: 1, step: 0.5 } }
report: { least: { min: product } }`);
  expectClose(
    result.solution.history.map(({ least }) => least),
    [275.5, 556],
  );
  expect([...result.nodalResults().steps.at(-1).pointData.product.values]).toEqual([556, 556, NaN]);
});

test.each([
  ["truss", "", "[0, 0]", 2],
  ["frame", ", inertia: 1", "[0, 0], rotation: 0", 2],
])("outputs of a %s are in its cells if they use its forces", async (kind, section, held, safety) => {
  const own = `materials: [{ young: 1e3, area: 1${section} }], outputs: { safety: 8 / axialForce, moved: norm(u) },
    conditions: [{ on: xmin, displacement: ${held} }, { on: xmax, displacement: { y: 0 }, totalForce: [4, 0] }]`;
  const mesh = "mesh: { interval: { size: 1, cells: 1 } }";
  for (const text of [`{ ${mesh}, physics: ${kind}, ${own} }`, `{ ${mesh}, physics: { ${kind}: { ${own} } } }`]) {
    const result = await solve(text);
    const { pointData, cellData } = result.nodalResults();
    const shown = result.detailedResults();
    expectClose([cellData.safety.values, pointData.moved.values.slice(0, 2)], [safety, 0, 0.004]);
    expectClose((shown.pointData.safety ?? shown.cellData.safety).values[0], safety);
  }
});

test("a complex output is written in parts", async () => {
  const result = await solve(`${BAR.replace("60, 0", "60 * i, 0")}outputs: { pull: "stress[0, 0]" }
report: { peak: { max: abs(pull) }, mean: { mean: pull } }`);
  expectClose([Object.values(result.report), result.nodalResults().pointData["pull.imag"].values[0]], [60, 0, 60, 60]);
});

describe("is refused with its line, before the solve:", () => {
  test.each([
    ["outputs: { a: b + 1, b: 2 * a }", /:9:.*"a" is defined in terms of itself: a → b → a/],
    ["outputs:\n  a: 1\n  x: a", /:11:.*cannot be called "x"/],
    ["outputs: { vonMises: 1 }", /:9:.*cannot be called "vonMises"/],
    ["outputs: { strength: 1 }", /:9:.*cannot be called "strength"/],
    ["outputs: { t: 1 }", /:9:.*cannot be called "t"/],
    ["outputs: { a b: 1 }", /:9:.*cannot name an output/],
    ["outputs: { a: 1 / vonMisses }", /:9:.*"vonMisses" is not known.*vonMises/s],
    ["outputs: { a: u + 1 }", /:9:/],
    ["outputs: { a: stress * normal }", /:9:.*only on sides/],
    ["outputs: { a: { left: 1 } }", /:9:.*by group, but cell 1/],
    ["outputs: { a: 1 }\nwarming: a", /:9:.*only after the solve/],
    ["report: { a: { max: u } }", /:9:.*norm/s],
    ["steps: [{}, { report: { a: { mean: vonMisses } } }]", /:9:.*"vonMisses" is not known/],
  ])("%s", async (line, message) => {
    const onProgress = ({ phase }) => expect(phase).not.toBe("solve");
    await expect(solve(BAR + line, { onProgress })).rejects.toThrow(message);
  });
});

test("a derivative by the size of the mesh passes through a total force, an output and an extreme", async () => {
  const sized = BAR.replace("size: [2, 1]", "size: [2, height]").replace("strength: 240", "strength: 240, height: 1");
  const { report } = await solve(`${sized}outputs: { safety: strength / vonMises }
report: { least: { min: safety }, slope: { derivative: least, by: height } }`);
  expectClose(report.slope, 4, 1e-6);
});

test("a printed vector shows its rounding as 0", () => {
  expect(describeValue([-3e-10, 1e-4, 4000])).toBe("[0, 0.0001, 4000]");
  expect([1e-20, [1e-20, 0], [Infinity, 1], [[1], [1e-16]]].map((each) => describeValue(each))).toEqual([
    "1e-20",
    "[1e-20, 0]",
    "[Infinity, 1]",
    "[[1], [0]]",
  ]);
});
