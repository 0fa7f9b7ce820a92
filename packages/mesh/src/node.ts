// Meshes and results on disk.
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@ritzfem/base";
import { parseMesh } from "./gmsh/read.ts";
import type { Mesh } from "./mesh.ts";
import { encodeVtu, type MeshData } from "./vtu.ts";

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

function pathOf(path: string | URL): string {
  if (!(path instanceof URL)) return path;
  if (path.protocol !== "file:") throw new InputError(`${path} is not a file on this computer.`);
  return fileURLToPath(path);
}

function fileError(verb: string, file: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(`This cannot be ${verb}: ${CAUSES[code] ?? message}.`, { file });
}

export async function readBytes(place: string | URL): Promise<Uint8Array> {
  const path = pathOf(place);
  return readFile(path).catch((error) => Promise.reject(fileError("read", path, error)));
}

/** Writes a file that appears whole or not at all. */
export async function writeWhole(place: string | URL, content: Uint8Array | string): Promise<void> {
  const path = pathOf(place);
  const partial = `${path}.${crypto.randomUUID()}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(partial, content);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw fileError("written", path, error);
  }
}

/** Reads a Gmsh file. */
export async function readMesh(path: string | URL): Promise<Mesh> {
  return parseMesh(await readBytes(path), pathOf(path));
}

/** Writes a mesh and its data as a VTU file, which appears whole or not at all. */
export async function writeVtu(path: string | URL, mesh: Mesh, data?: MeshData): Promise<void> {
  await writeWhole(path, encodeVtu(mesh, data));
}
