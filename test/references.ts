// What tests need from outside the project. CI has all of it, so there a missing piece fails instead of skipping.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { chromiumPath } from "../docs/chromium.ts";
import { SUITE } from "./calculix.ts";
import { corpus, root } from "./root.ts";

export { corpus, root };

// `command -p` finds the system's Python, which is the one that sees Debian's packages.
const PYTHON = ["-c", 'command -p python3 "$@"', "sh"];

function need(context, present, advice) {
  if (present) return;
  if (process.env.CI) throw new Error(advice);
  console.warn(`Skipped "${context.task.name}": ${advice}`);
  context.skip(advice);
}

export function needCorpus(context) {
  need(context, existsSync(corpus), "the public files are missing; set RITZFEM_CORPUS to their folder");
}

export function needGmsh(context) {
  need(context, spawnSync("gmsh", ["--version"]).status === 0, "Gmsh is missing; apt-get install gmsh");
}

export function needChromium(context) {
  need(context, chromiumPath !== undefined, "Chromium is missing; apt-get install chromium, or set CHROMIUM to it");
}

export function needPython(context, module, debianPackage) {
  const present = spawnSync("sh", [...PYTHON, "-c", `import ${module}`]).status === 0;
  need(context, present, `Python's ${module} is missing; apt-get install ${debianPackage}`);
}

/** Runs the system's Python and returns what it printed. */
export function python(...args) {
  return execFileSync("sh", [...PYTHON, ...args], { encoding: "utf8", maxBuffer: 1 << 28 });
}

/** A new folder that is removed when the running test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "ritzfem-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function needCalculix(context) {
  need(context, !spawnSync("ccx", ["-v"]).error, "CalculiX is missing; apt-get install calculix-ccx");
}

export function needCalculixSuite(context) {
  need(
    context,
    existsSync(SUITE),
    "CalculiX's decks are missing; apt-get install calculix-ccx-test, or set RITZFEM_CCX_TESTS",
  );
}

export function needPetsc(context) {
  const present =
    !spawnSync("mpirun", ["--version"]).error &&
    (process.env.PETSC_DIR || /libpetsc/.test(spawnSync("/sbin/ldconfig", ["-p"], { encoding: "utf8" }).stdout));
  need(context, present, "PETSc is missing; apt-get install openmpi-bin libpetsc-real3.18");
}

const LOCAL =
  "--quiet --oversubscribe --allow-run-as-root --mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1";

/** Runs Node on some ranks, all on this machine. `mpirun` gives each a terminal, which is in colour as it is for a user. */
export const mpirun = (ranks, cwd, ...args) =>
  spawnSync("mpirun", [...LOCAL.split(" "), "-n", `${ranks}`, process.execPath, ...args], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, TERM: "xterm-256color", CI: undefined, NO_COLOR: undefined },
    timeout: 250_000,
  });

/** Asks the system, and not our own search, so that a search that fails is not taken for a missing library. */
export function needBlas(context) {
  const listed = spawnSync("/sbin/ldconfig", ["-p"], { encoding: "utf8" }).stdout ?? "";
  const present = process.platform === "darwin" || /libopenblas\.so|libmkl_rt\.so/.test(listed);
  need(context, present, "the system has no BLAS; apt-get install libopenblas0-pthread");
  vi.stubEnv("RITZFEM_BLAS", "1");
}
