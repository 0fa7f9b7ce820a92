// The parts of the benchmark that solve everyday problems, with no solver named. `compute` is all but making the mesh and the DOFs.
import { join } from "node:path";
import { output, printTable } from "./report.ts";
import { best, folder, ours, type Run, timed } from "./runs.ts";

/** The length of each case's box, and the size of the cells that gives Gmsh's mesh of it about as many unknowns. */
const WORKLOADS = {
  convection: { length: 1, size: 0.018 },
  transient: { length: 1, size: 0.024 },
  modes: { length: 4, size: 0.092 },
  stokes3d: { length: 1, size: 0.058 },
  magnet: { length: 1, size: 0.038 },
  rubber: { length: 4, size: 0.115 },
};
type Workload = keyof typeof WORKLOADS;
const NAMES = Object.keys(WORKLOADS) as Workload[];
/** By how much the cells along each axis are multiplied, for a solve of five seconds or more. */
const LONG = { poisson3d: 1.6, elasticity: 1.6, rubber: 1.4 };

function peer(name: Workload, size: number | string): Run {
  return best(() => timed("/usr/bin/python3", "dolfinx_workloads.py", name, `${size}`));
}

function beside(name: Workload, size: number | string): (string | number)[][] {
  const own = ours(name, size, 1);
  const theirs = peer(name, size);
  if (!(Math.abs(own.work / theirs.work - 1) <= 1e-6))
    throw new Error(`${name}: the work is ${own.work} against ${theirs.work}.`);
  return [
    [
      `${name}, ${own.unknowns} unknowns`,
      `compute (${own.iterations} and ${theirs.iterations} iterations)`,
      own.compute,
      theirs.compute,
    ],
    [name, "megabytes", own.megabytes, theirs.megabytes],
  ];
}

function unstructured(name: Workload): string {
  const { length, size } = WORKLOADS[name];
  const file = join(folder, `${name}.msh`);
  output(
    "gmsh",
    "-3",
    "box.geo",
    "-setnumber",
    "length",
    `${length}`,
    "-clmin",
    `${size}`,
    "-clmax",
    `${size}`,
    "-o",
    file,
  );
  return file;
}

const AGAINST = ["Case", "Seconds or MB", "ritzfem", "DOLFINx"];

export const EVERYDAY_PARTS: Record<string, () => void> = {
  everyday: () =>
    printTable(
      AGAINST,
      NAMES.flatMap((name) => beside(name, 1)),
    ),
  unstructured: () =>
    printTable(
      AGAINST,
      NAMES.flatMap((name) => beside(name, unstructured(name))),
    ),
  growth: () =>
    printTable(
      ["Case", "For each unknown", "Full size", "A tenth"],
      NAMES.flatMap((name) => {
        const runs = [1, 0.1 ** (1 / 3)].map((size) => ours(name, size, 1));
        return [
          [name, "µs of compute", ...runs.map((run) => (1e6 * run.compute) / run.unknowns)],
          [name, "kB", ...runs.map((run) => (1024 * run.megabytes) / run.unknowns)],
        ];
      }),
    ),
  speedup: () =>
    printTable(
      ["Case", "Seconds of compute on one thread", "On two"],
      Object.entries(LONG).map(([name, size]) => [name, ...[1, 2].map((threads) => ours(name, size, threads).compute)]),
    ),
};
