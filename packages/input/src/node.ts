import { parseTable, type TableOptions } from "@ritzfem/formats";
import { beside, pathOf, readBytes, readMeshWithData } from "@ritzfem/formats/node";
import { type DeckOptions, type DeckResult, solveDeck } from "./deck/run.ts";
import { type ProblemOptions, type ProblemResult, solveProblem } from "./file/run.ts";

/** The rows [x, y] of a CSV file, as the function `table` takes them. */
export async function readTable(path: string | URL, options: TableOptions = {}): Promise<number[][]> {
  return parseTable(await readBytes(path), { name: pathOf(path), ...options });
}

/** Solves a problem file. The paths in it are relative to it. */
export async function solveProblemFile(path: string | URL, options: ProblemOptions = {}): Promise<ProblemResult> {
  const name = pathOf(path);
  return solveProblem(await readBytes(name), {
    name,
    readFile: (named) => readBytes(beside(name, named)),
    readMesh: (mesh, given) => readMeshWithData(beside(name, mesh), given),
    ...options,
  });
}

/** Solves an Abaqus or CalculiX deck. The files that it includes are relative to it. */
export async function solveDeckFile(path: string | URL, options: DeckOptions = {}): Promise<DeckResult> {
  const name = pathOf(path);
  return solveDeck(await readBytes(name), { name, readFile: (named) => readBytes(beside(name, named)), ...options });
}
