// The built command, as a user meets it.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClose } from "./compare.ts";
import { root, scratchFolder } from "./references.ts";

const ROD = `physics: heat
mesh: { rectangle: { size: [2, 1], cells: [4, 2] } }
parameters: { q: 3, k: 2 * half, half: 1 }
materials:
  - { conductivity: k }
conditions:
  - { on: xmin, temperature: 10 }
  - { on: xmax, flux: q }
report:
  end: { value: T, at: [2, 0.5] }
  wall: { reaction: xmin }
`;

function solve(content, ...flags) {
  const folder = scratchFolder();
  writeFileSync(`${folder}/p.yaml`, content);
  return {
    folder,
    ...spawnSync(process.execPath, [`${root}dist/cli.js`, "solve", "p.yaml", ...flags], {
      cwd: folder,
      encoding: "utf8",
    }),
  };
}

test("solve prints JSON, obeys its flags and writes its files", () => {
  const { stdout, folder } = solve(
    ROD,
    "--json",
    "--set",
    "q=5",
    "--storage",
    "band",
    "--method",
    "cg",
    "--out",
    "a/r.vtu",
    "--out",
    "r.csv",
  );
  const { unknowns, report, solver, seconds } = JSON.parse(stdout);
  expect(unknowns).toBe(15);
  expectClose([report.end, report.wall], [15, -5], 1e-8);
  expect(solver).toMatchObject({ storage: "band", dirichlet: "diagonal", method: "cg", preconditioner: "ssor" });
  expect(Object.keys(seconds)).toEqual(["setup", "assemble", "solve", "total"]);
  expect(readdirSync(`${folder}/a`)).toEqual(["r.vtu"]);
  const rows = readFileSync(`${folder}/r.csv`, "utf8").trim().split("\n");
  expect(rows[0]).toBe("node,x,y,T,heatFlux[0],heatFlux[1]");
  expectClose(rows.at(-1).split(",").map(Number), [14, 2, 1, 15, -5, 0], 1e-8);
});

test("a file saved as UTF-16 with CRLF, or in other letter case, gives the same answer", () => {
  const shouted = ROD.replace(/physics|heat|rectangle|size|conductivity|\bon\b|report/g, (word) => word.toUpperCase());
  expect(solve(shouted).stdout).toContain("end = 13\nwall = -3");
  expect(solve(Buffer.from(`\ufeff${ROD.replaceAll("\n", "\r\n\r\n")}`, "utf16le")).stdout).toContain(
    "end = 13\nwall = -3",
  );
});

test.each([
  ["conductivity", "conductivty", 2, 'p.yaml:5: The key "conductivty" is not known here. Did you mean "conductivity"?'],
  ["cells:", "cels:", 2, 'p.yaml:2: The key "cels" is not known here. Did you mean "cells"?'],
  ["on: xmax", "on: xmx", 2, 'p.yaml:8: The group "xmx" is not in the mesh. Did you mean "xmax"?'],
  ["half: 1", "half: -1", 2, "p.yaml:5: conductivity must be a positive number, but is -2"],
  ["flux: q", "flux: sqrt(-y)", 2, "p.yaml:8: This gives NaN"],
  ["flux: q", "flux: qq", 2, 'p.yaml:8: The name "qq" is not known. Did you mean "q"?'],
  ["flux: q", "flux: max(q, 1)", 2, /p.yaml:8: .* needs quotes/],
  ["value: T", "value: grad(T)[0]", 2, /p.yaml:10: .* needs quotes/],
  ["[2, 0.5]", "[2.1, 0.5]", 2, "p.yaml:10: The point (2.1, 0.5) is outside"],
  ["heat", "heet", 2, 'p.yaml:1: There is no physics "heet". Did you mean "heat"?'],
  ["temperature", "flux", 1, "The model is not held: T can change by any constant"],
  ["report:", "solver: { method: cg, maxIterations: 1 }\nreport:", 1, /converge/],
  ["[4, 2] } }", "[1200, 1200] } }\nsolver: { storage: skyline }", 1, /GB|GiB.*CSR/is],
])("%s → %s is refused", (from, to, status, message) => {
  const result = solve(ROD.replace(from, to), "--out", "r.vtu");
  expect(result.stderr).toMatch(message);
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect([result.status, result.stdout, readdirSync(result.folder)]).toEqual([status, "", ["p.yaml"]]);
});

test("bad usage ends with status 2", () => {
  for (const flags of [
    ["--storage", "dense"],
    ["--out", "r.jpg"],
    ["--set", "p=1"],
    ["--tolerance", "x"],
  ])
    expect(solve(ROD, ...flags).status).toBe(2);
});

test("mesh info describes a mesh", () => {
  const info = JSON.parse(
    execFileSync(process.execPath, [`${root}dist/cli.js`, "mesh", "info", `${root}meshes/lame.msh`, "--json"], {
      encoding: "utf8",
    }),
  );
  expect(info).toMatchObject({ dimension: 2, groups: ["inner", "outer", "wall", "xsym", "ysym"] });
  expectClose(info.measure, 75 * Math.PI, 1e-6);
});

test("solve prints load factors, effective masses and the peak of a response, and labels their frames", () => {
  const problem = `physics: frame
mesh: { interval: { size: 1, cells: 1 } }
materials: [{ young: 1, area: 1e6, inertia: 1, density: 1e-6 }]
conditions: [{ on: xmin, displacement: [0, 0], rotation: 0 }]
steps:
  - { conditions: [{ on: xmax, force: [-1, 0] }], analysis: { buckling: 1 } }
  - { analysis: { modes: { count: 1, participation: true } } }
  - conditions: [{ on: xmax, force: [0, 3e-3] }]
    analysis: { harmonic: { frequencies: [0, 100] } }
    report: { tip: { value: "u[1]", at: 1 } }
`;
  const { stdout, folder } = solve(problem, "--out", "r.pvd");
  expect(stdout).toMatch(/loadFactors = \[2.4674/);
  expect(stdout).toMatch(/mode 1 +0.5595\d+ +0.0% +61.3%/);
  expect(stdout).toContain("Of 2 frequencies, tip is largest at 0 Hz: 0.001");
  const frames = [...readFileSync(`${folder}/r.pvd`, "utf8").matchAll(/file="(.*?)"/g)];
  const labels = frames.map(
    ([, file]) => readFileSync(`${folder}/${file}`, "latin1").match(/Name="(loadFactor|frequency)"/)[1],
  );
  expect(labels).toEqual(["loadFactor", "frequency", "frequency", "frequency"]);
  const { steps, history } = JSON.parse(solve(problem, "--json").stdout);
  expectClose([steps[0].loadFactors[0], steps[1].totalMass[1]], [Math.PI ** 2 / 4, 1], 1e-6);
  expect(history.map(({ frequency }) => frequency)).toEqual([0, 100]);
});
