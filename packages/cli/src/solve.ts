import { extname } from "node:path";
import { InputError } from "@ritzfem/base";
import { encodeVtu } from "@ritzfem/mesh";
import { writeWhole } from "@ritzfem/mesh/node";
import type { NodalResults, ProblemResult, SolverSettings } from "@ritzfem/physics";
import { solveProblemFile } from "@ritzfem/physics/node";
import { encodeCsv } from "./csv.ts";
import { progressLine } from "./progress.ts";

interface Flags extends SolverSettings {
  readonly out?: string[];
  readonly json?: boolean;
  readonly set?: string[];
  readonly threads?: string;
  readonly engine?: string;
}

type Encoder = (results: NodalResults) => Uint8Array | string;

const ENCODERS = new Map<string, Encoder>([
  [".vtu", ({ mesh, pointData }) => encodeVtu(mesh, { pointData })],
  [".csv", encodeCsv],
]);

function encoderFor(file: string): Encoder {
  const encode = ENCODERS.get(extname(file).toLowerCase());
  if (!encode) throw new InputError(`--out ${file}: the name must end in ${[...ENCODERS.keys()].join(" or ")}.`);
  return encode;
}

function assignment(text: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new InputError(`--set ${text}: expected NAME=VALUE.`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

function show(value: ProblemResult["report"][string]): string {
  return typeof value === "number" ? `${Number(value.toPrecision(7))}` : `[${value.map(show).join(", ")}]`;
}

export async function solveCommand(file: string, flags: Flags): Promise<void> {
  const { out = [], json, set = [], threads: _threads, engine: _engine, ...asked } = flags;
  const encoders = out.map(encoderFor);
  const parameters = Object.fromEntries(set.map(assignment));
  const progress = progressLine();
  const result = await solveProblemFile(file, { parameters, solver: asked, onProgress: progress.show }).finally(
    progress.clear,
  );
  const { solution, report, seconds } = result;
  const { mesh, dofCount: unknowns } = solution.field.space;
  for (const warning of mesh.warnings) console.error(`${mesh.name}: ${warning}`);

  // The report is printed even if a file cannot be written, so that the solve is not lost.
  try {
    const results = out.length > 0 ? solution.nodalResults() : undefined;
    for (const [at, path] of out.entries()) await writeWhole(path, encoders[at](results as NodalResults));
  } finally {
    const { solver } = solution;
    const total = performance.now() / 1000;
    if (json) console.log(JSON.stringify({ unknowns, report, solver, seconds: { ...seconds, total } }));
    else {
      const how =
        solver.method === "direct"
          ? "directly"
          : `by ${solver.iterations} iterations of ${solver.method} (${solver.preconditioner})`;
      console.log(`Solved ${unknowns} unknowns ${how} in ${total.toFixed(2)} s.`);
      for (const [name, value] of Object.entries(report)) console.log(`${name} = ${show(value)}`);
    }
  }
  for (const path of json ? [] : out) console.log(`The result is in ${path}`);
}
