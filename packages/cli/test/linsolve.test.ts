import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseMatrixMarket } from "@ritzfem/storage";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { corpus, needCorpus, needPython, python, root, scratchFolder } from "../../../test/references.ts";

const linsolve = (cwd, ...args) =>
  spawnSync(process.execPath, [`${root}dist/cli.js`, "linsolve", ...args], { cwd, encoding: "utf8" });

test("every public matrix is solved to a backward error under 1e-14, as SciPy measures it", (context) => {
  needCorpus(context);
  needPython(context, "scipy", "python3-scipy");
  const folder = scratchFolder();
  const expected = JSON.parse(readFileSync(`${corpus}/matrices/expected.json`, "utf8"));
  const names = readdirSync(`${corpus}/matrices`).filter((name) => name.endsWith(".mtx"));
  for (const name of names) {
    const { stdout, stderr } = linsolve(
      folder,
      `${corpus}/matrices/${name}`,
      "--method",
      "direct",
      "--json",
      "--out",
      name,
    );
    expect(stderr, name).toBe("");
    expect(JSON.parse(stdout).unknowns).toBe(expected[name].n);
  }
  const script = `
import sys, numpy, scipy.io
for name in sys.argv[3:]:
    a, x = scipy.io.mmread(f"{sys.argv[1]}/{name}"), scipy.io.mmread(f"{sys.argv[2]}/{name}")[:, 0]
    b = a @ numpy.ones(len(x))
    print(abs(b - a @ x).max() / (abs(a).sum(axis=1).max() * abs(x).max() + abs(b).max()))`;
  const errors = python("-c", script, `${corpus}/matrices`, folder, ...names)
    .trim()
    .split("\n")
    .map(Number);
  expect(errors.length).toBe(Object.keys(expected).length);
  for (const [at, error] of errors.entries()) expect(error, names[at]).toBeLessThan(1e-14);
});

test("right-hand sides, storages and methods are obeyed, and failures have their status", () => {
  const folder = scratchFolder();
  const write = (name, text) => writeFileSync(`${folder}/${name}`, `%%MatrixMarket matrix ${text}`);
  write("a.mtx", "coordinate integer symmetric\n3 3 5\n1 1 4\n2 2 2\n3 3 5\n3 1 1\n3 2 1");
  write("b.mtx", "array complex general\n3 2\n7 0\n7 0\n18 0\n0 4\n0 0\n0 1");
  for (const flags of [
    [],
    ["--storage", "band"],
    ["--storage", "skyline", "--method", "gmres"],
    ["--storage", "packed"],
    ["--method", "bicgstab", "--preconditioner", "ilut"],
  ]) {
    expect(linsolve(folder, "a.mtx", "b.mtx", "--out", "x.mtx", ...flags).stdout).toContain("Solved 3 unknowns");
    expectClose(parseMatrixMarket(readFileSync(`${folder}/x.mtx`)).values, [1, 0, 2, 0, 3, 0, 0, 1, 0, 0, 0, 0]);
  }
  write("singular.mtx", "array real general\n2 2\n1\n2\n2\n4");
  expect(linsolve(folder, "singular.mtx")).toMatchObject({ status: 1, stderr: expect.stringContaining("singular") });
  expect(linsolve(folder, "singular.mtx", "b.mtx")).toMatchObject({
    status: 2,
    stderr: "b.mtx: This has 3 rows, but the matrix has 2.\n",
  });
});
