// Problem files whose increments choose themselves: with checkpoints, sweeps and other physics, and when they cannot go on.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { PartialProblemError, solveProblem } from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { root, scratchFolder } from "../../../test/references.ts";
import { expectSameBits, outcomeOf } from "../../../test/resuming.ts";

const BODY = `model: plane-stress
materials: [{ young: 1000, poisson: 0.3, expansion: 1e-5, MATERIAL }]
conditions: [{ on: xmin, displacement: { x: 0 } }, { on: ymin, displacement: { y: 0 } }, LOAD]`;
const MESH = "mesh: { rectangle: { size: [1, 1], cells: [1, 1] } }";
const PLASTIC = "plastic: { yield: 1 }";
const CREEP = "creep: { coefficient: 1e-3, exponent: 1 }";
const body = (material, load) => BODY.replace("MATERIAL", material).replace("LOAD", load);
const bar = (material, load, more = "") => `physics: elasticity
${MESH}
${body(material, load)}
report: { end: { value: "u[0]", at: [1, 0] }, force: { reaction: xmin } }
${more}`;
const pull = (size) => `{ on: xmax, traction: [${size}, 0] }`;
const quiet = { onWarning: (warning) => expect.fail(warning) };

test.each([
  [
    "chosen increments",
    bar(PLASTIC, "{ on: xmax, displacement: { x: 0.002 } }", "analysis: { increments: { longest: 0.25 } }"),
  ],
  ["an arc", bar(PLASTIC, pull(2), 'analysis: { arcLength: { until: { "force[0]": -0.7 }, first: 0.1 } }')],
  ["creep", bar(CREEP, pull(1), "analysis: { time: { end: 1, step: 1 } }")],
])("a run by %s is resumed bit for bit", async (_, text) => {
  await expectSameBits(async (options) => outcomeOf((await solveProblem(text, { ...quiet, ...options })).solution));
});

const heated = (material, more) => `${MESH}
physics:
  heat:
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }]
    conditions: [{ source: 100 }, ${more.includes("time") ? "" : "{ on: boundary, temperature: 300 }"}]
  elasticity:
    warming: T
    ${body(material, "{ on: xmax, displacement: { x: 0 } }").replaceAll("\n", "\n    ")}
report: { stress: { mean: "stress[0, 0]" } }
${more}`;

test("a temperature rises side by side with the body that yields under it", async () => {
  const { history } = (await solveProblem(heated(PLASTIC, ""), quiet)).solution;
  expect(history.length).toBeGreaterThan(7);
  for (const { time, stress } of history) expectClose(stress, -Math.min(1, 3 * time), 1e-8);
});

test("a body creeps without inertia while it is heated in time", async () => {
  const { report } = await solveProblem(
    heated(CREEP, "analysis: { time: { end: 2, step: 1, tolerance: 5e-6 } }"),
    quiet,
  );
  expectClose(report.stress, Math.exp(-2) - 1, 0.005);
});

test("a sweep goes on past a point that collapses", async () => {
  const text = bar(PLASTIC, pull("p"), "parameters: { p: 1 }\nsweep: { p: [2, 0.5] }");
  const { sweep } = await solveProblem(text, { onWarning() {} });
  expect(sweep[0].error).toMatch(/as far as 50\.00% of the load/);
  expectClose(sweep[1].report.end, 5e-4, 1e-8);
});

test("a collapse gives what converged, and the command writes that as partial and exits with 1", async () => {
  const text = bar(PLASTIC, pull(1.5));
  const error = await solveProblem(text, quiet).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PartialProblemError);
  expectClose(error.result.report.force[0], -1, 1e-4);
  expect(error.result.shownResults().warnings[0]).toMatch(/^These results are partial/);

  const cwd = scratchFolder();
  writeFileSync(`${cwd}/p.yaml`, text);
  const outputs = ["r.pvd", "r.msh", "r.csv", "r.html"].flatMap((name) => ["--out", name]);
  const words = [`${root}dist/cli.js`, "solve", "p.yaml", "--json", "--table", "t.csv", ...outputs];
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { cwd, encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr.trim().split("\n").at(-1)).toBe(error.message);
  expect(JSON.parse(stdout)).toMatchObject({ partial: true, error: error.message, history: error.solution.history });
  const frames = readdirSync(cwd).filter((name) => name.endsWith(".vtu"));
  expect(frames).toHaveLength(error.solution.frames.length);
  for (const name of [...frames, "r.msh", "r.csv", "t.csv"])
    expect(readFileSync(`${cwd}/${name}`, "latin1")).toMatch(/partial/);
});
