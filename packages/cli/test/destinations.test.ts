// The command never overwrites what it reads, and loses no result to a file that cannot be written.
import { spawnSync } from "node:child_process";
import { linkSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { readResults, writeResults } from "@ritzfem/formats/node";
import { rectangle } from "@ritzfem/meshing";
import { expect, test } from "vitest";
import { mpirun, needPetsc, root, scratchFolder } from "../../../test/references.ts";

const CLI = `${root}dist/cli.js`;
const IN_TIME = "analysis: { time: { end: 3, step: 1 } }\n";
const problemOn = (mesh) => `physics: heat
mesh: ${mesh}
parameters: { k: { file: k.csv } }
materials: [{ conductivity: "table(0, k)", density: 1, specificHeat: 1 }]
conditions: [{ on: boundary, temperature: 0 }, { source: 1 }]
report: { heat: { integral: T } }
`;

async function project() {
  const cwd = scratchFolder();
  const mesh = rectangle({ size: [1, 1], cells: [3, 3] });
  for (const name of ["m.msh", "pieces.pvtu", "steps.pvd"]) await writeResults(`${cwd}/${name}`, mesh);
  const deck = readFileSync(`${root}examples/cantilever.inp`, "utf8");
  const files = {
    "k.csv": "0,1\n1,2\n",
    "p.yaml": problemOn("m.msh"),
    "time.yaml": problemOn("m.msh") + IN_TIME,
    "pieces.yaml": problemOn("pieces.pvtu"),
    "restart.yaml": problemOn("steps_0000.vtu") + IN_TIME,
    "geo.yaml": problemOn("outer.geo"),
    "outer.geo": '// Merge "k.csv";\nInclude "inner.geo";\n',
    "inner.geo": 'Merge "m.msh";\n',
    "body.inp": deck,
    "deck.inp": "*INCLUDE, INPUT=body.inp\n",
    "A.mtx": "%%MatrixMarket matrix array real general\n1 1\n2\n",
    "B.mtx": "%%MatrixMarket matrix array real general\n1 1\n4\n",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(`${cwd}/${name}`, text);
  symlinkSync(".", `${cwd}/here`);
  symlinkSync("p.yaml", `${cwd}/soft.html`);
  linkSync(`${cwd}/k.csv`, `${cwd}/hard.csv`);
  linkSync(`${cwd}/m.msh`, `${cwd}/m.parts`);
  return cwd;
}

const run = (cwd, line) => spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" });
const contentsOf = (cwd) =>
  readdirSync(cwd).map((name) => [name, statSync(`${cwd}/${name}`).isFile() && readFileSync(`${cwd}/${name}`, "utf8")]);

test.each([
  ["solve p.yaml --out k.csv", "would overwrite k.csv"],
  ["solve p.yaml --out good.vtu --out m.msh", "would overwrite m.msh"],
  ["solve p.yaml --out hard.csv", "would overwrite k.csv"],
  ["solve p.yaml --out new/../k.csv", "would overwrite k.csv"],
  ["solve p.yaml --out soft.html", "would overwrite p.yaml"],
  ["solve pieces.yaml --out pieces_0.vtu", "would overwrite pieces_0.vtu"],
  ["solve restart.yaml --out here/steps.pvd", "would overwrite steps_0000.vtu"],
  ["solve geo.yaml --out m.msh", "would overwrite m.msh"],
  ["solve deck.inp --out body.inp", "would overwrite body.inp"],
  ["solve deck.inp --out here/deck.inp", "would overwrite deck.inp"],
  ["mesh convert body.inp body.inp", "would overwrite body.inp"],
  ["mesh convert pieces_0.vtu pieces.pvtu", "would overwrite pieces_0.vtu"],
  ["mesh convert steps.pvd steps_0000.vtu", "would overwrite steps_0000.vtu"],
  ["mesh partition m.msh m.parts --parts 2", "would overwrite m.msh"],
  ["linsolve A.mtx B.mtx --out B.mtx", "would overwrite B.mtx"],
  ["view p.yaml --out soft.html", "would overwrite p.yaml"],
  ["solve time.yaml --out r.pvd --out r_0001.vtu", "r_0001.vtu: r.pvd needs this name"],
  [
    "solve time.yaml --out r.pvd --out k.csv/a/r.vtu",
    "k.csv/a/r.vtu: This cannot be written: part of its path is a file",
  ],
  [`solve time.yaml --out r.pvd --out ${"long".repeat(70)}.vtu`, "This cannot be written"],
])("%s is refused before any work", async (line, message) => {
  const cwd = await project();
  const before = contentsOf(cwd);
  expect(run(cwd, line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(contentsOf(cwd)).toEqual(before);
});

test("earlier results are replaced, and a folder is not", async () => {
  const cwd = await project();
  expect(run(cwd, "solve time.yaml --out steps.pvd --out pieces.pvtu --out m_0.vtu").status).toBe(0);
  expect((await readResults(`${cwd}/steps.pvd`)).steps).toHaveLength(4);
  mkdirSync(`${cwd}/r.vtu`);
  expect(run(cwd, "solve p.yaml --out r.vtu")).toMatchObject({ stdout: "", stderr: expect.stringMatching(/a folder/) });
});

test("files that fail late cost neither the other files nor the report", async () => {
  const cwd = await project();
  for (const name of ["r_0002.vtu", "s_0.vtu"]) mkdirSync(`${cwd}/${name}`);
  const { status, stdout, stderr } = run(cwd, "solve time.yaml --out r.pvd --out s.pvtu --out good.vtu");
  expect(status).toBe(2);
  expect(stdout).toContain("heat = ");
  expect(stderr).toMatch(/\nr_0002.vtu: This cannot be written.*\ns_0.vtu: .*\nThe result is in good.vtu\n$/);
  expect((await readResults(`${cwd}/good.vtu`)).pointData).toHaveProperty("T");
  expect((await readResults(`${cwd}/r.pvd`)).steps).toHaveLength(2);
  expect(run(cwd, "solve time.yaml --out r.pvd")).toMatchObject({ status: 2, stdout: "" });
});

test("the engine petsc guards its files in the same way", async (context) => {
  needPetsc(context);
  const cwd = await project();
  const solve = (line) => mpirun(2, cwd, CLI, "solve", "--engine", "petsc", ...line.split(" "));
  expect(solve("pieces.yaml --out pieces.pvtu").stderr).toContain("would overwrite pieces.pvtu");
  mkdirSync(`${cwd}/r_0001_1.vtu`);
  expect(solve("time.yaml --out r.pvd --out good.pvtu").status).toBe(2);
  expect((await readResults(`${cwd}/good.pvtu`)).pointData).toHaveProperty("T");
});
