import { dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readBytes, readMesh } from "@ritzfem/mesh/node";
import { type ProblemOptions, type ProblemResult, solveProblem } from "./file/run.ts";

/** Solves a problem file. The paths in it are relative to it. */
export async function solveProblemFile(path: string | URL, options: ProblemOptions = {}): Promise<ProblemResult> {
  const name = path instanceof URL ? fileURLToPath(path) : path;
  const beside = (mesh: string): string => (isAbsolute(mesh) ? mesh : join(dirname(name), mesh.replaceAll("\\", "/")));
  return solveProblem(await readBytes(name), { name, readMesh: (mesh) => readMesh(beside(mesh)), ...options });
}
