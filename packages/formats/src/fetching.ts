// Readers of files that name other files are generators, so that one reader serves callers that can wait and those that cannot.
import { InputError, type Place } from "@ritzfem/base";

/** Fetches a file that another one names. The path is relative to the first file that was opened. */
export type FileReader = (path: string) => Uint8Array | Promise<Uint8Array>;

/** Yields each file that it needs, and is given its bytes. */
export type Fetching<T> = Generator<{ readonly path: string; readonly place: Place }, T, Uint8Array>;

/** The path of a file that the one at `from` names, both from the folder of the first. */
export function pathFrom(from: string, named: string): string {
  const path = named.replaceAll("\\", "/");
  return /^(\/|\w:)/.test(path) ? path : from.replace(/[^/]*$/, "") + path;
}

export function withoutFiles<T>(reader: Fetching<T>): T {
  const step = reader.next();
  if (step.done) return step.value;
  throw new InputError(
    `Reading ${step.value.path} needs the option readFile, which parseResults takes.`,
    step.value.place,
  );
}

export async function withFiles<T>(reader: Fetching<T>, read: FileReader | undefined): Promise<T> {
  if (!read) return withoutFiles(reader);
  for (let step = reader.next(); ; ) {
    if (step.done) return step.value;
    const { path, place } = step.value;
    let bytes: Uint8Array;
    try {
      bytes = await read(path);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, place) : error;
    }
    step = reader.next(bytes);
  }
}
