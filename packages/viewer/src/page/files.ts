// Files that are dropped on a page.
import { InputError, RitzfemError } from "@ritzfem/base";
import { parseResults } from "@ritzfem/formats";
import type { Results } from "@ritzfem/mesh";

/** Bytes by file name. */
export type Files = ReadonlyMap<string, Uint8Array>;

export async function bytesOf(files: Iterable<File>): Promise<Files> {
  const read = async (file: File): Promise<[string, Uint8Array]> => {
    const bytes = await file
      .arrayBuffer()
      .catch(() => Promise.reject(new InputError("This cannot be read. Is it a folder?", { file: file.name })));
    return [file.name, new Uint8Array(bytes)];
  };
  return new Map(await Promise.all(Array.from(files, read)));
}

export function onDrop(open: (files: File[]) => void): void {
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open([...event.dataTransfer.files]);
  });
}

/** A browser tells no folders, so a path is matched by its last part. */
export function findFile<T>(files: ReadonlyMap<string, T>, path: string): T {
  const name = path.replace(/^.*[\\/]/, "");
  const bytes = files.get(name) ?? [...files].find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1];
  if (!bytes) throw new InputError(`The file ${name} is needed. Drop it on the page too.`);
  return bytes;
}

/** The results in some files: in the one that names the others, if there is one. */
export function resultsIn(files: Files): Promise<Results> {
  const names = [...files.keys()];
  const name = names.find((each) => /\.pvd$/i.test(each)) ?? names.find((each) => /\.pvtu$/i.test(each)) ?? names[0];
  return parseResults(findFile(files, name), { name, readFile: (path) => findFile(files, path) });
}

export function describeError(error: unknown): string {
  if (error instanceof RitzfemError) return error.message;
  return error instanceof RangeError ? `This is too large for the browser's memory (${error.message}).` : String(error);
}
