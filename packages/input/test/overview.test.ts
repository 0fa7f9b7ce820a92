// What the result page is told of a model, from problem files, decks and programs.
import { readFileSync } from "node:fs";
import { Model } from "@ritzfem/analysis";
import { form } from "@ritzfem/forms";
import { rectangle } from "@ritzfem/meshing";
import { solveHeat } from "@ritzfem/physics";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { root } from "../../../test/root.ts";
import { solveDeck, solveProblem } from "../src/index.ts";

const example = (name) => readFileSync(`${root}examples/${name}`, "utf8");
const shownOf = async (text, options = {}) => (await solveProblem(text, { onWarning() {}, ...options })).shownResults();
const lines = (entries) =>
  entries.map(({ title, settings }) => `${title} | ${settings.map((pair) => pair.join(" ")).join("; ")}`);
const column = ({ table, frames }, name) =>
  frames.map(({ row }) => table.rows[row][table.columns.findIndex((each) => each.name === name)]);

const BAR = `
physics: elasticity
model: plane-stress
mesh: { rectangle: { size: [10, 1], cells: [10, 1], shape: quadrilateral } }
order: 2
parameters: { load: 2, twice: 2 * load }
materials: [{ young: 200e3, poisson: 0, density: 7.85e-9 }]
conditions: [{ on: xmin, displacement: [0, 0] }]
report: { tip: { value: "u[0]", at: [10, 0] } }
`;

test("steps have their own loads, and each frame has its row and its reports", async () => {
  const { overview, steps } = await shownOf(
    `${BAR}
steps:
  - { name: pull, conditions: [{ on: xmax, traction: [twice, 0] }], analysis: { loadSteps: 2 }, report: { held: { reaction: xmin } } }
  - { name: ring, analysis: { modes: 2 } }
  - {}`,
    { parameters: { load: "5" } },
  );
  expect(overview.parameters.map(({ name, text }) => `${name} = ${text}`)).toEqual(["load = 5", "twice = 2 * load"]);
  const [whole, pull] = overview.sections;
  expect(overview.sections.map(({ step }) => step)).toEqual([undefined, "pull", "ring", "3"]);
  expect(Object.fromEntries(whole.settings)).toEqual({ physics: "elasticity", model: "plane-stress", order: "2" });
  expect(lines(whole.materials)).toEqual(["everywhere | young 2e5; poisson 0; density 7.85e-9"]);
  expect(lines([...whole.conditions, ...pull.conditions])).toEqual([
    "xmin | displacement [0, 0]",
    "xmax | traction [twice, 0]",
  ]);
  expect(pull.conditions[0].groups).toEqual(["xmax"]);
  expect(overview.frames.map(({ step }) => step)).toEqual(["pull", "pull", "ring", "ring", "3"]);
  expect(overview.frames.map(({ reports = overview.reports }) => reports.length)).toEqual([2, 2, 1, 1, 1]);
  expect(column(overview, "frequency").slice(2, 4)).toEqual(steps.slice(2, 4).map(({ frequency }) => frequency));
  // The tip moves by the stress times the length over Young's modulus.
  expectClose(
    column(overview, "tip").toSpliced(2, 2),
    [0.5, 1, 0].map((share) => (share * 10 * 10) / 200e3),
    1e-9,
  );
  expect(overview.mesh).toEqual({ cells: [["quadrilateral4", 10]], nodes: 22, size: [10, 1] });
});

test("a run in time that keeps few frames has all its rows, from t = 0", async () => {
  const { overview, steps } = await shownOf(example("nafems-t3.yaml").replace("step: 0.1", "step: 1, frames: 4"));
  expect(overview.table.rows.length).toBe(33);
  expect(column(overview, "time")).toEqual(steps.map(({ time }) => time));
  expect(steps.length).toBeLessThan(8);
});

test("coupled physics is told by kind, and a frame as it was written, not as it was cut", async () => {
  const pipe = (await shownOf(example("hot-pipe.yaml").replace("size: 0.6", "size: 4"))).overview;
  expect(pipe.sections.map(({ physics, conditions }) => [physics, conditions.length])).toEqual([
    [undefined, 0],
    ["heat", 2],
    ["elasticity", 2],
  ]);
  expect(lines(pipe.sections[2].conditions)[0]).toBe("cutX | displacement x: 0");
  const frame = (await shownOf(`${example("portal-frame.yaml").replace("at: [0, 4]", "at: [0, 3]")}`)).overview;
  expect(lines(frame.sections[0].conditions)[1]).toBe("at [0, 3] | force [10000, 0]");
  expect(frame.sections[0].conditions[1].point).toEqual([0, 3]);
  expect(frame.mesh.cells).toEqual([["line2", 3]]);
});

test("a mesh that adapts has a row for each pass, and shows the last", async () => {
  const result = await solveProblem(`
physics: heat
mesh: { rectangle: { size: [1, 1], cells: [2, 2], shape: triangle } }
materials: [{ conductivity: 1 }]
conditions: [{ on: boundary, temperature: 0 }, { source: 1 }]
analysis: { adapt: { unknowns: 40 } }
report: { heat: { integral: T } }`);
  const { overview } = result.shownResults();
  expect([overview.swept, overview.table.rows.length]).toEqual([1, result.passes.length]);
  expect(column(overview, "heat")).toEqual([result.report.heat]);
});

test("a deck is quoted, and each line knows its place", async () => {
  const second = "*Step\n*Frequency\n2\n*End step\n*Step\n*Static\n*Cload, OP=NEW\n121, 3, -1.5\n*End step\n";
  const result = await solveDeck(example("cantilever.inp") + second, { onWarning() {} });
  const { overview, steps } = result.shownResults();
  const [whole, first, , third] = overview.sections;
  expect(lines(whole.materials)).toEqual(["steel | *Elastic 210000, 0; *Density 7.85e-9"]);
  expect(lines([...whole.conditions, ...first.conditions, ...third.conditions])).toEqual([
    "*Boundary |  wall, 1, 3",
    "*Dsload |  top, P, 0.01",
    "*Cload, OP=NEW |  121, 3, -1.5",
  ]);
  expect([whole.conditions[0].members.nodes.length, first.conditions[0].members.sides.length]).toEqual([8, 10]);
  expect(column(overview, "frequency")).toEqual(steps.map(({ frequency }) => frequency ?? null));
  expect(column(overview, "largestDisplacement").at(-1)).toBe(result.report.largestDisplacement);
});

test("a program's forms, functions and selections are told as text, and all of it can be posted", () => {
  const mesh = rectangle({ size: [1, 1], cells: [2, 2], shape: "quadrilateral" });
  const { overview } = solveHeat({
    mesh,
    parameters: { k: form`${2} * (1 + ${form`x + y`})`, rows: Array.from({ length: 500 }, (_, at) => [at, 1]) },
    materials: [{ conductivity: "k" }, { on: (x) => x > 0.5, conductivity: 12e-6 }],
    conditions: [{ on: ["xmin", "ymin"], temperature: 0 }],
  }).shownResults();
  expect(overview.parameters).toEqual([
    { name: "k", text: "2 * (1 + (x + y))", expression: "2 * (1 + (x + y))" },
    { name: "rows", text: "a table of 500 rows" },
  ]);
  const [, right] = overview.sections[0].materials;
  expect(lines([right])[0]).toMatch(/x > 0?\.5 \| conductivity 12e-6$/);
  expect(right.members.cells).toEqual(mesh.cells((x) => x > 0.5));
  expect(structuredClone(overview)).toEqual(overview);

  const model = new Model({ mesh, residual: "dot(grad(u), grad(v)) * dx", conditions: [{ on: "xmin", u: 0 }] });
  const { sections } = model.run({ name: "push", terms: ["-v * dx"] }).shownResults().overview;
  expect([sections[1].step, sections[1].settings]).toEqual(["push", [["term", "-v * dx"]]]);
});

test("each point of a sweep has its own row, parameters and mesh, and one that fails has no frame", async () => {
  const text = BAR.replace("size: [10, 1]", "size: [10, height]").replace("load: 2,", "load: 2, height: 1,");
  const { overview, steps } = await shownOf(`${text}
sweep: { height: [1, -1, 2], load: [1, 3] }
steps: [{ conditions: [{ on: xmax, traction: [twice, 0] }], analysis: { loadSteps: 2 } }]`);
  expect([overview.swept, steps.length]).toEqual([2, 4]);
  expectClose(
    column(overview, "tip"),
    [1, 3, 1, 3].map((load) => (2 * load * 10) / 200e3),
    1e-9,
  );
  const { parameters, mesh, sections } = overview.frames[2];
  expect([parameters.map(({ text }) => text), mesh.size]).toEqual([
    ["1", "2", "2 * load"],
    [10, 2],
  ]);
  expect([sections[0].settings[0], sections[1].step]).toEqual([["physics", "elasticity"], "1"]);
  const modal = await shownOf(`${text}sweep: { height: [1, 2] }\nanalysis: { modes: 2 }`);
  expect(column(modal.overview, "frequency")).toEqual(modal.steps.map(({ frequency }) => frequency));
});

test("a face that has no group is given by its sides, as a page cannot find it by its name", async () => {
  const { overview, mesh } = await shownOf(`
physics: heat
mesh: { arrays: { coordinates: [[0, 0], [1, 0], [1, 1], [0, 1]], cells: { quadrilateral4: [[0, 1, 2, 3]] } } }
materials: [{ conductivity: 1 }]
conditions: [{ on: "patch:2", temperature: 1 }]`);
  const [{ title, groups, members }] = overview.sections[0].conditions;
  expect([title, groups, members.sides]).toEqual(["patch:2", undefined, mesh.sides("patch:2")]);
});
