// Coupled physics from problem files: what is written, and the line that each mistake is found at.
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveProblem } from "../src/index.ts";

const TEXT = `mesh: { rectangle: { size: [1, 1], cells: [2, 2] }, steps: [{ group: { name: left, where: x < 0.6 } }] }
parameters: { hot: 2 }
physics:
  heat:
    materials: [{ conductivity: 1 }]
    conditions: [{ on: xmin, temperature: hot }]
  elasticity:
    on: left
    model: plane-stress
    warming: T
    materials: [{ young: 1, poisson: 0, expansion: 1e-3 }]
    conditions: [{ on: xmin, displacement: { x: 0 } }, { on: ymin, displacement: { y: 0 } }]
report:
  tip: { value: "u[0]", at: [0.5, 0.5] }
`;
const solve = (text, options) => solveProblem(text, { name: "a.yaml", onWarning() {}, ...options });
const under = (kind, line) => TEXT.replace(`  ${kind}:\n`, `  ${kind}:\n    ${line}\n`);
const withKind = (line, rest = "") => TEXT.replace("report:", `  ${line}\nreport:`) + rest;
const darcy = "darcy: { materials: [{ permeability: 1 }], conditions: [{ on: xmin, pressure: 0 }] }";

test("results have the fields of every kind, and a derivative passes through both", async () => {
  const result = await solve(`${TEXT}  slope: { derivative: tip, by: hot }\n`);
  expectClose([result.report.tip, result.report.slope], [1e-3, 5e-4]);
  expect(result.warnings).toEqual([]);
  for (const { pointData } of [result.nodalResults(), result.detailedResults()])
    expect(Object.keys(pointData).sort()).toEqual(["T", "heatFlux", "strain", "stress", "u", "vonMises"]);
});

test("a derivative by the size of the mesh passes through both, and is refused under a kind or a step", async () => {
  const sized = (text) =>
    solve(text.replace("size: [1, 1]", "size: [1, height]").replace("hot: 2", "hot: 2, height: 1"));
  const requests = 'mean: { integral: "u[0]" }, slope: { derivative: mean, by: height }';
  const { report } = await sized(TEXT.replace(/report:.*/s, `report: { ${requests} }`));
  expectClose([report.mean, report.slope], [2.5e-4, 2.5e-4], 1e-6);
  await expect(sized(under("elasticity", `report: { ${requests} }`))).rejects.toThrow(/:8:.*shapes the mesh/);
  await expect(sized(`${TEXT}steps: [{ report: { ${requests} } }]`)).rejects.toThrow(/:15:.*shapes the mesh/);
});

test("a mesh adapts to the last kind", async () => {
  const { passes, report } = await solve(
    `${TEXT.replace("cells: [2, 2]", "cells: [2, 2], shape: triangle").replace("warming: T", "warming: T * x^2")}analysis: { adapt: { unknowns: 300 } }\n`,
  );
  expect(passes.length).toBeGreaterThan(1);
  expectClose(report.tip, 2e-3 / 24, 0.2);
});

describe("a mistake is named, with its line", () => {
  test.each([
    ["a misspelt kind", TEXT.replace("  heat:", "  haet:"), /:4:.*haet.*heat/s],
    ["a misspelt field", TEXT.replace("warming: T", "warming: Temp"), /:10:.*"Temp" is not known.*"T"/s],
    ["a misspelt group", TEXT.replace("on: left", "on: lfet"), /:8:.*lfet.*left/s],
    ["a kind on sides", TEXT.replace("on: left", "on: xmin"), /:[78]:.*no cells/s],
    [
      "a load outside the kind",
      TEXT.replace("{ y: 0 } }", "{ y: 0 } }, { on: xmax, pressure: 1 }"),
      /:12:.*none in the cells/s,
    ],
    ["a support outside the kind", TEXT.replace("on: ymin", "on: xmax"), /:12:.*"u"/s],
    [
      "a material outside the kind",
      TEXT.replace("1e-3 }]", "1e-3 }, { on: right, young: 2, poisson: 0 }]").replace(
        "0.6 } }",
        "0.6 } }, { group: { name: right, where: x > 0.4 } }",
      ),
      /:11:.*no cells/s,
    ],
    [
      "clashing names",
      withKind("stokes: { materials: [{ viscosity: 1 }] }"),
      /:13:.*Both elasticity and stokes have a field "u"/s,
    ],
    ["a parameter that hides a field", TEXT.replace("hot: 2", "hot: 2, T: 1"), /:2:.*cannot be called "T"/s],
    ["a parameter that is given twice", under("heat", "parameters: { hot: 3 }"), /:5:.*twice/s],
    ["a condition of two kinds", withKind(darcy, "conditions: [{ on: xmax, flux: 1 }]"), /:16:.*both heat and darcy/s],
    ["a condition of no kind", `${TEXT}conditions: [{ on: xmax, potential: 1 }]`, /:15:.*potential/s],
    ["an initial value of no field", `${TEXT}initial: { t: 1 }`, /:15:.*"t".*"T"/s],
    ["an initial value under the wrong kind", under("elasticity", "initial: { T: 1 }"), /:8:.*"T"/s],
    ["bounds under the wrong kind", under("elasticity", "bounds: { T: { upper: 1 } }"), /:8:.*"T"/s],
    ["a reaction of two fields", `${TEXT}  held: { reaction: xmin }`, /:15:.*T and u are prescribed/s],
    ["two reports of one name", under("heat", "report: { tip: { integral: T } }"), /:15:.*two reports/s],
    ["modes of a kind that is read", under("heat", "analysis: { modes: 1 }"), /:5:.*reads heat/s],
    ["modes of either kind", withKind(darcy, "analysis: { modes: 1 }"), /:16:.*Several kinds/s],
    [
      "two clocks",
      `${under("heat", "analysis: { time: { end: 1, step: 1 } }").replace("warming: T", "warming: T * t")}analysis: { time: { end: 2, step: 1 } }`,
      /:16:.*same "end"/s,
    ],
    ["two bodies", TEXT.replace("plane-stress", "axisymmetric"), /:[45]:.*axisymmetric/s],
    [
      "a prescribed value that is solved for",
      TEXT.replace("temperature: hot", "temperature: hot + vonMises"),
      /:6:.*solved together/s,
    ],
    [
      "kinds that derive from each other",
      TEXT.replace("conductivity: 1", "conductivity: 1 + vonMises").replace("warming: T", "warming: norm(heatFlux)"),
      /:\d+:.*each use what the other derives/s,
    ],
    ["a step for a kind that is not there", `${TEXT}steps: [{ physics: { darcy: {} } }]`, /:15:.*darcy/s],
  ])("%s", async (_, text, message) => {
    await expect(solve(text)).rejects.toThrow(message);
  });
});
