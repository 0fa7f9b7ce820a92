// `--checkpoint` and `--resume`, with a command that is really killed.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, watch, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { needPetsc, root, scratchFolder } from "../../../test/references.ts";
import { checkpointsOf } from "../src/checkpoints.ts";
import { Destinations } from "../src/destinations.ts";

const CLI = `${root}dist/cli.js`;
const PROBLEM = `physics: heat
parameters: { k: 1 }
mesh: { rectangle: { size: [1, 1], cells: [6, 6] } }
materials: [{ conductivity: k + T^2, density: 1, specificHeat: 1 }]
conditions: [{ on: xmin, temperature: sin(9 * t) }]
report: { heat: { integral: T }, inflow: { reaction: xmin } }
analysis: { time: { end: 3, step: 0.02, frames: 10 } }
`;

function project() {
  const cwd = scratchFolder();
  writeFileSync(`${cwd}/p.yaml`, PROBLEM);
  const solve = (...words) =>
    spawnSync(process.execPath, [CLI, "solve", "p.yaml", ...words], { cwd, encoding: "utf8" });
  return { cwd, solve };
}

const filesIn = (folder) => readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "latin1")]);

/** Kills the command as soon as it has put a checkpoint in place. */
async function killed(cwd, words) {
  const watcher = watch(cwd, (_, name) => name === "run.ckpt" && child.kill("SIGKILL"));
  const child = spawn(process.execPath, [CLI, "solve", "p.yaml", ...words], { cwd, stdio: "ignore" });
  const [, signal] = await once(child, "exit");
  watcher.close();
  expect(signal).toBe("SIGKILL");
  return readFileSync(`${cwd}/run.ckpt`);
}

test("a run that is killed twice ends on the same bits, and leaves no partial files", async () => {
  const { cwd, solve } = project();
  const outputs = (folder) => ["--json", "--out", `${folder}/r.pvd`, "--out", `${folder}/last.vtu`];
  const whole = solve(...outputs("whole"));
  const words = [...outputs("resumed"), "--checkpoint", "run.ckpt"];
  const first = await killed(cwd, words);
  const second = await killed(cwd, [...words, "--resume", "run.ckpt"]);
  expect(second.length).toBeGreaterThan(first.length);

  for (const name of ["run.ckpt", "resumed/r_0003.vtu"])
    writeFileSync(`${cwd}/${name}.${crypto.randomUUID()}.part`, "");
  writeFileSync(`${cwd}/run.ckpt.mine.part`, "");
  const resumed = solve(...words, "--resume", "run.ckpt");
  expect(resumed.stderr.replace("resumed/", "whole/")).toBe(whole.stderr);
  expect({ ...JSON.parse(resumed.stdout), seconds: 0 }).toEqual({ ...JSON.parse(whole.stdout), seconds: 0 });
  expect(filesIn(`${cwd}/resumed`)).toEqual(filesIn(`${cwd}/whole`));
  expect(readdirSync(cwd)).toEqual(["p.yaml", "resumed", "run.ckpt", "run.ckpt.mine.part", "whole"]);

  const last = readFileSync(`${cwd}/run.ckpt`);
  expect(solve("--set", "k=2", "--resume", "run.ckpt", "--checkpoint", "run.ckpt")).toMatchObject({
    status: 2,
    stderr: "run.ckpt: This checkpoint belongs to another model: it differs in parameters.k.\n",
  });
  expect(readFileSync(`${cwd}/run.ckpt`).equals(last)).toBe(true);
});

test("the engine petsc refuses checkpoints", (context) => {
  needPetsc(context);
  const { status, stderr } = project().solve("--engine", "petsc", "--checkpoint", "run.ckpt");
  expect(status).toBe(2);
  expect(stderr).toContain("The engine petsc cannot yet do checkpoints.");
});

test.each([
  [{ resume: "missing" }, "missing: This cannot be read: there is no such file."],
  [{ resume: "folder" }, "folder: This cannot be read: it is a folder."],
  [{ resume: "old.vtu" }, "which is an input", "old.vtu"],
  [{ checkpoint: "p.yaml" }, "p.yaml: This is no checkpoint, and writing one would overwrite"],
  [{ checkpoint: "old.vtu" }, "old.vtu: This is no checkpoint"],
  [{ checkpoint: "folder" }, "folder: This cannot be written: it is a folder."],
  [{ checkpoint: "p.yaml/run.ckpt" }, "run.ckpt: This cannot be written: part of its path is a file"],
  [{ checkpoint: "link/r.vtu" }, "r.vtu: A result is written to this file too.", "folder/r.vtu"],
  [{ checkpoint: "link/r_0001.vtu" }, "needs this name for a file of its own", "folder/r.pvd"],
])("%o is refused before the solve", async (flags, cause, out = "r.vtu") => {
  const { cwd } = project();
  mkdirSync(`${cwd}/folder`);
  symlinkSync(`${cwd}/folder`, `${cwd}/link`);
  writeFileSync(`${cwd}/old.vtu`, "<VTKFile/>");
  const paths = Object.fromEntries(Object.entries(flags).map(([flag, name]) => [flag, `${cwd}/${name}`]));
  await expect(checkpointsOf(paths, new Destinations([`${cwd}/${out}`]), () => {})).rejects.toThrow(cause);
  expect(readdirSync(cwd)).toEqual(["folder", "link", "old.vtu", "p.yaml"]);
});

test("a checkpoint that cannot be written is warned of once, and tried again", async () => {
  const folder = `${scratchFolder()}/saves`;
  const warn = vi.fn();
  const { onCheckpoint } = await checkpointsOf({ checkpoint: `${folder}/run.ckpt` }, new Destinations([]), warn);
  writeFileSync(folder, "");
  onCheckpoint([Uint8Array.of(1)]);
  onCheckpoint([Uint8Array.of(2)]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/run.ckpt: This cannot be written: .* The run goes on/)]]);
  rmSync(folder);
  onCheckpoint([Uint8Array.of(3), Uint8Array.of(4)]);
  expect([...readFileSync(`${folder}/run.ckpt`)]).toEqual([3, 4]);
});
