// Runs the cases beside DOLFINx with PETSc, and prints our figures over the peer's. Each figure is the best of REPEATS.
//
//   npm run bench [-- PART...]       needs: apt-get install python3-dolfinx python3-slepc4py-real python3-meshio libopenblas0-pthread g++ gmsh time
import { rmSync } from "node:fs";
import { join } from "node:path";
import { EVERYDAY_PARTS } from "./everyday.ts";
import { output, printTable, seconds } from "./report.ts";
import { best, caseFile, type Figure, folder, ours, type Run, timed } from "./runs.ts";

/** The peer's best preconditioner in each case, and how closely the two answers must agree. */
const CASES = {
  poisson2d: { best: "hypre", tolerance: 1e-6, dimension: 2 },
  poisson3d: { best: "ssor", tolerance: 1e-6, dimension: 3 },
  elasticity: { best: "gamg", tolerance: 1e-3, dimension: 3 },
};
type Case = keyof typeof CASES;
const NAMES = Object.keys(CASES) as Case[];
const launcher = (ranks: number): string[] => [
  "mpirun",
  "--allow-run-as-root",
  "--oversubscribe",
  "--mca",
  "btl",
  "self,vader",
  "--mca",
  "oob_tcp_if_include",
  "lo",
  "-n",
  `${ranks}`,
];

/** GNU time gives the memory of the largest rank. */
function onRanks(name: Case, size: number, ranks: number): Run {
  return best(() =>
    timed(
      ...launcher(ranks),
      process.execPath,
      "../dist/cli.js",
      "solve",
      caseFile(name, size),
      "--json",
      "--engine",
      "petsc",
    ),
  );
}

function peer(name: Case, size: number | string, ranks: number, preconditioner = CASES[name].best): Run {
  return best(() =>
    timed(
      ...(ranks > 1 ? launcher(ranks) : []),
      "/usr/bin/python3",
      "dolfinx_peer.py",
      name,
      preconditioner,
      `${size}`,
    ),
  );
}

function compare(name: Case, a: Run, b: Run, figures: readonly Figure[], label: string = name): (string | number)[][] {
  if (!(Math.abs(a.work / b.work - 1) <= CASES[name].tolerance))
    throw new Error(`${name}: the work is ${a.work} against ${b.work}.`);
  const steps = a.iterations > 0 ? ` (${a.iterations} and ${b.iterations} iterations)` : "";
  return figures.map((figure) => [label, figure + (figure === "solve" ? steps : ""), a[figure], b[figure]]);
}

function growth(label: string, small: Run, large: Run): (string | number)[][] {
  const sizes = `${label}, ${large.unknowns} and ${small.unknowns} unknowns`;
  return [
    [sizes, "iterations", large.iterations, small.iterations],
    [label, "µs of solve an unknown", ...[large, small].map((run) => (1e6 * run.solve) / run.unknowns)],
    [label, "kB an unknown", ...[large, small].map((run) => (1024 * run.megabytes) / run.unknowns)],
  ];
}

const PHASES = ["setup", "assemble", "solve", "wall", "megabytes"] as const;
const AGAINST = ["Case", "Seconds or MB", "ritzfem", "DOLFINx"];
const GROWTH = ["Case", "Figure", "Full size", "A tenth"];
const AMG = ["--preconditioner", "amg"];
const DIRECT = ["--method", "direct"];

const PARTS: Record<string, () => void> = {
  default: () =>
    printTable(
      AGAINST,
      NAMES.flatMap((name) => compare(name, ours(name, 1, 1), peer(name, 1, 1), PHASES)),
    ),
  ...EVERYDAY_PARTS,
  direct() {
    const runs = (["poisson2d", "elasticity"] as const).map((name) => ({ name, alone: ours(name, 1, 1, ...DIRECT) }));
    printTable(
      AGAINST,
      runs.flatMap(({ name, alone }) => compare(name, alone, peer(name, 1, 1, "cholmod"), ["solve", "megabytes"])),
    );
    printTable(
      ["Case", "Seconds", "One thread", "Two"],
      runs.flatMap(({ name, alone }) => compare(name, alone, ours(name, 1, 2, ...DIRECT), ["assemble", "solve"])),
    );
  },
  threads: () =>
    printTable(
      AGAINST,
      NAMES.flatMap((name) => compare(name, ours(name, 1, 2), peer(name, 1, 2), ["wall"])),
    ),
  ranks() {
    const names = ["poisson3d", "elasticity"] as const;
    printTable(
      AGAINST,
      names.flatMap((name) => compare(name, onRanks(name, 1, 2), peer(name, 1, 2), ["assemble", "solve", "wall"])),
    );
    const grown = (name: Case, ranks: number): number =>
      onRanks(name, 1, ranks).megabytes - onRanks(name, 0.08, ranks).megabytes;
    printTable(
      ["MB above a run of a few cells", "Largest of four ranks", "One rank"],
      names.map((name) => [name, grown(name, 4), grown(name, 1)]),
    );
  },
  scaling: () =>
    printTable(
      GROWTH,
      NAMES.flatMap((name) =>
        growth(name, ours(name, 0.1 ** (1 / CASES[name].dimension), 1, ...AMG), ours(name, 1, 1, ...AMG)),
      ),
    ),
  part() {
    const [coarse, fine] = [0.056, 0.022].map((size) => {
      const file = join(folder, `bracket-${size}.msh`);
      output("gmsh", "-3", "bracket.geo", "-clmax", `${size}`, "-o", file);
      return file;
    });
    const [small, large] = [coarse, fine].map((file) => ours("elasticity", file, 1, ...AMG));
    printTable(GROWTH, growth("bracket", small, large));
    printTable(
      AGAINST,
      compare("elasticity", large, peer("elasticity", fine, 1), ["solve", "wall", "megabytes"], "bracket"),
    );
  },
  start() {
    const milliseconds = (...args: string[]): number => 1e3 * seconds(10, () => output(process.execPath, ...args));
    const bare = milliseconds("-e", "");
    printTable(
      ["Milliseconds", "ritzfem", "Node alone"],
      [
        ["--help", milliseconds("../dist/cli.js", "--help"), bare],
        ["solve nafems-t4.yaml", milliseconds("../dist/cli.js", "solve", "../examples/nafems-t4.yaml"), bare],
      ],
    );
  },
  large() {
    const { unknowns, iterations, solve, wall, megabytes } = ours("poisson3d", 2.125, 1);
    console.log(
      `${unknowns} unknowns: ${iterations} iterations, ${solve.toFixed(1)} s to solve, ${wall} s in all, ${Math.round(megabytes)} MB.\n`,
    );
  },
};

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
    if (!(name in PARTS)) throw new Error(`There is no part "${name}". Choose from ${Object.keys(PARTS).join(", ")}.`);
    PARTS[name]();
  }
} finally {
  rmSync(folder, { recursive: true });
}
