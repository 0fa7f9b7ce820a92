// Meshes and results on disk.

import { appendFileSync, closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, extname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, mapInLoop, requireKnownKeys } from "@ritzfem/base";
import type { Mesh, ResultSource, ResultStep, Results } from "@ritzfem/mesh";
import type { Snapshot } from "@ritzfem/mesh/internal";
import { resultsOf, snapshotOf, wholeResultsOf } from "@ritzfem/mesh/internal";
import { encodeResults, type ResultFormat } from "./encode.ts";
import { type GeometryOptions, meshGeometry } from "./gmsh/node.ts";
import { parseResults } from "./parse.ts";
import { encodePvd, encodePvtu, encodeSnapshot } from "./vtk/write.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOTDIR: "part of its path is a file, not a folder",
  EEXIST: "part of its path is a file, not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

export function pathOf(path: string | URL): string {
  if (!(path instanceof URL)) return path;
  if (path.protocol !== "file:") throw new InputError(`${path} is not a file on this computer.`);
  return fileURLToPath(path);
}

export function fileError(verb: string, file: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`This cannot be ${verb}: ${CAUSES[code] ?? message}.`, { file });
}

export async function readBytes(location: string | URL): Promise<Uint8Array> {
  const path = pathOf(location);
  return readFile(path).catch((error) => Promise.reject(fileError("read", path, error)));
}

/** Writes a file that appears whole or not at all. If it is `durable`, that holds through a loss of power too. */
export function writeWhole(
  location: string | URL,
  content: Uint8Array | string | readonly Uint8Array[],
  { durable = false } = {},
): void {
  const path = pathOf(location);
  const partial = `${path}.${crypto.randomUUID()}.part`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    const descriptor = openSync(partial, "w");
    try {
      for (const piece of [content].flat()) appendFileSync(descriptor, piece);
      if (durable) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(partial, path);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw fileError("written", path, error);
  }
}

/** The path of a file that the file at `path` names. */
export function beside(path: string, named: string): string {
  return isAbsolute(named) ? named : join(dirname(path), named.replaceAll("\\", "/"));
}

export type { GeometryOptions };

/** Reads the mesh in a file, whose format is found from the content. A `.geo` file is meshed by Gmsh. */
export async function readMesh(location: string | URL, options: GeometryOptions = {}): Promise<Mesh> {
  requireKnownKeys(options, ["order", "parameters", "ambiguous"]);
  return (await readMeshWithData(pathOf(location), options)).mesh;
}

/** The same, with the values that the file has. */
export async function readMeshWithData(path: string, options: GeometryOptions): Promise<Results> {
  const bytes = await readBytes(path);
  if (extname(path).toLowerCase() === ".geo") return { mesh: await meshGeometry(path, bytes, options) };
  return parseResults(bytes, { name: path, readFile: (named) => readBytes(beside(path, named)) });
}

/** Reads a mesh with its values and steps. */
export async function readResults(location: string | URL): Promise<Results> {
  return readMeshWithData(pathOf(location), {});
}

/** Gives a function that adds a file to a `.pvd` file, at a place in its series. */
function collection(path: string): (snapshot: Snapshot, place?: number) => void {
  const entries: { time: number; file: string }[] = [];
  return (snapshot, place = snapshot.time ?? entries.length) => {
    const file = `${basename(path, extname(path))}_${String(entries.length).padStart(4, "0")}.vtu`;
    writeWhole(beside(path, file), encodeSnapshot(snapshot));
    entries.push({ time: place, file });
    writeWhole(path, encodePvd(entries));
  };
}

/** Where the steps of a series stand. Those that have no time, as modes have none, are spread between their neighbours. */
function placesOf(times: readonly (number | undefined)[]): number[] {
  if (times.every((time) => time === undefined)) return times.map((_, at) => at);
  return times.map((time, at) => {
    if (time !== undefined) return time;
    const before = times.findLastIndex((each, other) => other < at && each !== undefined);
    const after = times.findIndex((each, other) => other > at && each !== undefined);
    if (before < 0) return (times[after] as number) - (after - at);
    const from = times[before] as number;
    return from + (at - before) * (after < 0 ? 1 : ((times[after] as number) - from) / (after - before));
  });
}

/** Gives a function that adds a step to a `.pvd` file, which is whole after every call. It suits a problem's `onFrame`. */
export function seriesWriter(
  location: string | URL,
): (step: ResultSource & Pick<ResultStep, "time" | "frequency"> & { readonly totalTime?: number }) => void {
  const add = collection(pathOf(location));
  return (step) =>
    add({ ...snapshotOf(wholeResultsOf(step)), time: step.totalTime ?? step.time, frequency: step.frequency });
}

const FORMATS: Readonly<Record<string, ResultFormat>> = {
  ".vtu": "vtu",
  ".csv": "csv",
  ".msh": "gmsh",
  ".inp": "abaqus",
  ".m": "ofeli",
  ".xml": "ofeli",
};
export const RESULT_EXTENSIONS: readonly string[] = [".pvd", ".pvtu", ...Object.keys(FORMATS)];

/** Writes the format that the name ends in, whole or not at all. Returns a warning for each thing that it cannot hold. */
export async function writeResults(location: string | URL, source: ResultSource): Promise<string[]> {
  const path = pathOf(location);
  const extension = extname(path).toLowerCase();
  if (!RESULT_EXTENSIONS.includes(extension))
    throw new InputError(`The name must end in ${RESULT_EXTENSIONS.join(", ")}.`, { file: path });
  if (extension === ".pvd") {
    const results = wholeResultsOf(source);
    const add = collection(path);
    const times = results.steps?.length ? results.steps.map(({ time }) => time) : [snapshotOf(results).time];
    mapInLoop("Step", placesOf(times), (place, step) => add(snapshotOf(results, step), place));
    return [];
  }
  const { bytes, warnings } = encodeResults(source, FORMATS[extension] ?? "vtu");
  const piece = extension === ".pvtu" && `${basename(path, extname(path))}_0.vtu`;
  if (piece) writeWhole(beside(path, piece), bytes);
  writeWhole(path, piece ? encodePvtu(snapshotOf(resultsOf(source)), [piece]) : bytes);
  return warnings;
}
