// What the command gives besides a report: tables, sweeps and pictures.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { readResults } from "@ritzfem/formats/node";
import { expect, test } from "vitest";
import { mpirun, needPetsc, root, scratchFolder } from "../../../test/references.ts";
import { sweepOf } from "../src/assignments.ts";

const CLI = `${root}dist/cli.js`;
const WALL = `physics: heat
mesh: { rectangle: { size: [1, 1], cells: [4, 4] } }
parameters: { h: 1, q: 1 }
units: { T: K, h: W/m²K, time: s }
materials: [{ conductivity: 2, density: 1, specificHeat: 1 }]
conditions:
  - { on: xmin, flux: q }
  - { on: xmax, convection: { coefficient: h, ambient: 0 } }
report:
  hot: { value: T, at: [0, 0] }
`;

function project() {
  const cwd = scratchFolder();
  writeFileSync(`${cwd}/p.yaml`, WALL);
  writeFileSync(`${cwd}/swept.yaml`, `${WALL}sweep: { h: [1, 2], q: [7] }\n`);
  writeFileSync(`${cwd}/time.yaml`, `${WALL}analysis: { time: { end: 1, step: 0.5 } }\ninitial: { T: 3 }\n`);
  writeFileSync(`${cwd}/deck.inp`, readFileSync(`${root}examples/cantilever.inp`));
  return cwd;
}

const run = (cwd, line, env = {}) =>
  spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8", env: { ...process.env, ...env } });

function tableIn(path) {
  const [head, ...rows] = readFileSync(path, "utf8").trimEnd().split("\n");
  return [
    head,
    ...rows.map((row) => row.split(",").map((cell) => (cell === "" ? null : Number(Number(cell).toFixed(9))))),
  ];
}

test("the table has t = 0, and --json has the history that it always had", () => {
  const cwd = project();
  const { history, units } = JSON.parse(run(cwd, "solve time.yaml --json --table t.csv").stdout);
  expect([history.map(({ time }) => time), units.hot]).toEqual([[0.5, 1], "K"]);
  const rows = history.map(({ time, hot }) => [time, expect.closeTo(hot, 8)]);
  expect(tableIn(`${cwd}/t.csv`)).toEqual(["time [s],hot [K]", [0, 3], ...rows]);
  expect(run(cwd, "solve p.yaml").stdout).toContain("\nhot = 1.5 K\n");
  const { report } = JSON.parse(run(cwd, "solve deck.inp --json --table d.csv").stdout);
  expect(tableIn(`${cwd}/d.csv`)).toEqual([
    "step,time,largestDisplacement",
    [1, 1, expect.closeTo(report.largestDisplacement, 8)],
  ]);
});

test("a sweep outlives a point that fails, in its table and its files", async () => {
  const cwd = project();
  const { status, stdout, stderr } = run(
    cwd,
    "solve swept.yaml --sweep h=0,1,4 --set q=2 --table t.csv --out r.pvd --out r.vtu",
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/^Solved 2 of 3 points in .*\nh \[W\/m²K\] +hot \[K\]\n0 +failed\n1 +3\n4 +1.5\n/);
  expect(stderr).toMatch(/^The point h = 0 failed: .*\nr.vtu: Only the point h = 4 is written/);
  expect(tableIn(`${cwd}/t.csv`)).toEqual(["h [W/m²K],hot [K]", [0, null], [1, 3], [4, 1.5]]);
  const { steps } = await readResults(`${cwd}/r.pvd`);
  expect(steps.map(({ time, pointData }) => [time, Math.max(...pointData.T.values)])).toEqual([
    [1, expect.closeTo(3)],
    [4, expect.closeTo(1.5)],
  ]);
});

test("--json lists the points, and its top level is the last", () => {
  const cwd = project();
  const { sweep, report } = JSON.parse(run(cwd, "solve swept.yaml --json").stdout);
  expect(sweep).toEqual(
    [1, 2].map((h) => ({ parameters: { h, q: 7 }, report: { hot: expect.closeTo(7 / h + 3.5, 9) } })),
  );
  expect(report).toEqual(sweep[1].report);
  expect(run(cwd, "view swept.yaml --out v.html")).toMatchObject({ status: 0, stderr: "" });
});

test("--sweep takes numbers, expressions, vectors and ranges", () => {
  expect(sweepOf(["h=1e3, -.5,max(1, k)", "F=[0,1],[k,0]", "f=10:20:3"])).toEqual({
    h: [1000, -0.5, "max(1, k)"],
    F: [[0, 1], "[k,0]"],
    f: { from: 10, to: 20, count: 3 },
  });
  for (const text of ["h", "h=", "h=1,,2", "h=1:2"]) expect(() => sweepOf([text])).toThrow("expected NAME=VALUE,VALUE");
  expect(() => sweepOf(["h=1", "h=2"])).toThrow('names "h" twice');
});

test.each([
  ["solve p.yaml --table t.txt", "must end in .csv"],
  ["solve p.yaml --table r.csv --out ./r.csv", "A result is written to this file too"],
  ["solve p.yaml --table p.yaml/t.csv", "cannot be written"],
  ["solve deck.inp --sweep h=1,2", "A deck has no parameters for --sweep"],
  ["solve swept.yaml --checkpoint c.ckpt", "A sweep has no checkpoints"],
  ["solve p.yaml --size 800x600", "no --out ends in .png"],
  ["solve p.yaml --out p.png --size 9x9", "from 200 to 5000 pixels"],
  ["solve p.yaml --out p.png", "apt-get install chromium"],
  ["view p.yaml --out p.png", "RITZFEM_BROWSER"],
])("%s is refused before the solve, with no browser at hand", (line, message) => {
  const { status, stdout, stderr } = run(project(), line, { PATH: "", RITZFEM_BROWSER: "" });
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a table overwrites no input", () => {
  const cwd = project();
  writeFileSync(`${cwd}/k.csv`, "0,1\n1,2\n");
  writeFileSync(`${cwd}/p.yaml`, WALL.replace("q: 1", "q: 1, k: { file: k.csv }"));
  expect(run(cwd, "solve p.yaml --table k.csv").stderr).toContain("would overwrite k.csv");
});

test("a browser that ends at once costs neither the report nor the table, and leaves no picture and no profile", () => {
  const cwd = project();
  mkdirSync(`${cwd}/tmp`);
  writeFileSync(`${cwd}/broken`, "#!/bin/sh\necho no display >&2\nexit 3\n", { mode: 0o755 });
  const { status, stdout, stderr } = run(cwd, "solve p.yaml --out p.png --table t.csv", {
    RITZFEM_BROWSER: `${cwd}/broken`,
    TMPDIR: `${cwd}/tmp`,
  });
  expect([status, existsSync(`${cwd}/p.png`), existsSync(`${cwd}/t.csv`), readdirSync(`${cwd}/tmp`)]).toEqual([
    2,
    false,
    true,
    [],
  ]);
  expect(stdout).toContain("hot = 1.5 K");
  expect(stderr).toMatch(/^p.png: This cannot be drawn\. .* status 3\. It said: no display/);
});

test("PETSc writes the table, and refuses a sweep", (context) => {
  needPetsc(context);
  const cwd = project();
  const onTwo = (line) => mpirun(2, cwd, CLI, ...line.split(" "), "--engine", "petsc");
  expect(onTwo("solve time.yaml --table two.csv").status).toBe(0);
  run(cwd, "solve time.yaml --table one.csv");
  const [head, ...rows] = tableIn(`${cwd}/one.csv`);
  expect(tableIn(`${cwd}/two.csv`)).toEqual([head, ...rows.map((row) => row.map((cell) => expect.closeTo(cell, 7)))]);
  expect(onTwo("solve swept.yaml").stderr).toContain("cannot yet do sweeps");
});

test("an infinite extreme is printed, and is still a number in --json", () => {
  const cwd = project();
  writeFileSync(`${cwd}/p.yaml`, `${WALL}  most: { max: 1 / y }\n  least: { min: log(y) }\n`);
  expect(JSON.parse(run(cwd, "solve p.yaml --json").stdout).report).toMatchObject({ most: Infinity, least: -Infinity });
  expect(run(cwd, "solve p.yaml").stdout).toContain("\nmost = Infinity\n");
});
