import { findFile } from "@ritzfem/viewer/internal";
import type { Job } from "../messages.ts";

/** Reads the files of a job, and nothing else. */
export function readerOf({ files }: Job): (path: string) => Promise<Uint8Array> {
  return async (path) => new Uint8Array(await findFile(files, path).arrayBuffer());
}
