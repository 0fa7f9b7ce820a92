// Writes results in the format that a file's name asks for.
import { extname } from "node:path";
import { InputError } from "@ritzfem/base";
import { RESULT_EXTENSIONS, writeResults } from "@ritzfem/formats/node";
import type { Results } from "@ritzfem/mesh";
import type { PageOptions } from "@ritzfem/viewer";
import { writeHtml } from "@ritzfem/viewer/node";

export const EXTENSIONS = [".html", ...RESULT_EXTENSIONS];

export function checkOutputName(file: string, extensions: readonly string[] = EXTENSIONS): void {
  if (!extensions.includes(extname(file).toLowerCase()))
    throw new InputError(`${file}: the name must end in ${extensions.join(", ")}.`);
}

/** A problem file's `view`, or none if it is wrong: that is worth a warning, but not the loss of a solve. */
export async function usableView(
  results: Results,
  view: PageOptions["view"],
  file: string,
): Promise<NonNullable<PageOptions["view"]>> {
  try {
    (await import("@ritzfem/viewer/html")).checkView(results, view ?? {});
    return view ?? {};
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`${file}: "view" is ignored. ${error.message}`);
    return {};
  }
}

/** `source` is the file that the results came from. */
export async function writeOutput(
  path: string,
  results: Results,
  view: PageOptions["view"],
  source: string,
): Promise<void> {
  if (extname(path).toLowerCase() !== ".html") {
    for (const warning of await writeResults(path, results)) console.error(`${path}: ${warning}`);
    return;
  }
  return writeHtml(path, results, {
    title: source.replace(/^.*[\\/]/, ""),
    view: await usableView(results, view, source),
  });
}
