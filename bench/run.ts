// Runs each case beside DOLFINx with PETSc, on one thread, and prints our time over the peer's for each phase.
//
//   npm run bench [-- CASE...]       needs: apt-get install python3-dolfinx libopenblas0-pthread g++
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

type Phases = Record<"setup" | "assemble" | "solve", number>;

interface Run {
  readonly work: number;
  readonly iterations: number;
  readonly seconds: Phases;
}

/** The peer's preconditioner in each case, and how closely the two answers must agree. */
const CASES: Record<string, { peer: string; tolerance: number }> = {
  poisson2d: { peer: "ssor", tolerance: 1e-6 },
  poisson3d: { peer: "ssor", tolerance: 1e-6 },
  elasticity: { peer: "ssor", tolerance: 1e-3 },
};
const REPEATS = Number(process.env.REPEATS ?? 3);
const PHASES = ["setup", "assemble", "solve"] as const;

function output(command: string, args: string[]): string {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return execFileSync(command, args, { cwd: fileURLToPath(new URL(".", import.meta.url)), env, encoding: "utf8" });
}

function ours(name: string): Run {
  const flags = ["--json", "--threads", "1", "--method", "cg", "--preconditioner", "ssor"];
  const { report, solver, seconds } = JSON.parse(
    output(process.execPath, ["../dist/cli.js", "solve", `${name}.yaml`, ...flags]),
  );
  return { work: report.work, iterations: solver.iterations, seconds };
}

function peer(name: string): Run {
  return JSON.parse(output("sh", ["-c", 'command -p python3 dolfinx_peer.py "$@"', "sh", name, CASES[name].peer]));
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES);
console.log("| Case | Phase | ritzfem (s) | DOLFINx (s) | Ratio |\n|---|---|---|---|---|");
for (const name of chosen) {
  if (!(name in CASES)) throw new Error(`There is no case "${name}". Choose from ${Object.keys(CASES).join(", ")}.`);
  const pairs = Array.from({ length: REPEATS }, () => [ours(name), peer(name)]);
  for (const [a, b] of pairs) {
    if (!(Math.abs(a.work / b.work - 1) <= CASES[name].tolerance))
      throw new Error(`${name}: our work is ${a.work}, the peer's ${b.work}.`);
  }
  for (const phase of PHASES) {
    const [a, b] = [0, 1].map((side) => Math.min(...pairs.map((pair) => pair[side].seconds[phase])));
    const label =
      phase === "solve" ? `solve (${pairs[0].map((run) => run.iterations).join(" and ")} iterations)` : phase;
    console.log(`| ${name} | ${label} | ${a.toFixed(2)} | ${b.toFixed(2)} | ${(a / b).toFixed(2)} |`);
  }
}
