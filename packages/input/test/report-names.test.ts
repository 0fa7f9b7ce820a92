// Reports whose names are taken, and what a sweep tells of each point.
import { encodeTable } from "@ritzfem/formats";
import { expect, test } from "vitest";
import { solveProblem } from "../src/file/run.ts";

const solved = (text) => solveProblem(text, { onWarning() {} });
const headOf = (result) => new TextDecoder().decode(encodeTable(result.table())).split("\n")[0];

test("a report that is called time leaves the times as they are", async () => {
  const result = await solved(`physics: heat
mesh: { interval: { size: 1, cells: 2 } }
materials: [{ conductivity: 1, density: 1, specificHeat: 1 }]
conditions: [{ source: 40 }]
analysis: { time: { end: 1, step: 0.5 } }
report: { time: { mean: T } }
`);
  expect(result.solution.history).toEqual([{ time: 0.5 }, { time: 1 }]);
  expect(result.table().rows.map(([time]) => time)).toEqual([0, 0.5, 1]);
  expect(result.report.time).toBeCloseTo(40, 9);
  expect(result.warnings).toEqual([expect.stringContaining("Give it another name")]);
  expect(headOf(result)).toBe("time,time (2)");
});

test("a point of a sweep has the reports of all its steps, and as many modes as it asks for", async () => {
  const { sweep } = await solved(`physics: heat
mesh: { interval: { size: 2, cells: 4 } }
parameters: { n: 1 }
sweep: { n: [1, 2] }
materials: [{ conductivity: 100, specificHeat: 1, density: 1 }]
conditions: [{ on: xmin, temperature: 0 }]
steps:
  - { name: load, conditions: [{ on: xmax, flux: n }], report: { tip: { max: T } } }
  - { name: ring, analysis: { modes: n } }
`);
  expect(sweep.map(({ steps: [load, ring] }) => [load.report.tip, ring.frequencies.length])).toEqual([
    [expect.closeTo(0.02, 12), 1],
    [expect.closeTo(0.04, 12), 2],
  ]);
});

test("a point that is not held is told so, as a solve alone is", async () => {
  const { sweep } = await solved(`physics: heat
mesh: { rectangle: { size: [4, 1], cells: [8, 2] } }
parameters: { h: 1 }
sweep: { h: [1, 0] }
materials: [{ conductivity: 1 }]
conditions: [{ on: xmin, flux: 1 }, { on: xmax, convection: { coefficient: h, ambient: 20 } }]
`);
  expect(sweep[1].error).toContain("not held");
});

test("a number of modes that works out as no whole number is refused", async () => {
  const text = (modes) => `physics: heat
mesh: { interval: { size: 2, cells: 4 } }
materials: [{ conductivity: 100, specificHeat: 1, density: 1 }]
conditions: [{ on: xmin, temperature: 0 }]
analysis: { modes: "${modes}" }
`;
  for (const modes of ["3 / 2", "1 - 1", "0 - 2"])
    await expect(solved(text(modes))).rejects.toThrow(/problem:5: .*modes/);
});
