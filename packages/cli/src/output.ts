// Writes results in the format that a file's name asks for.
import { extname } from "node:path";
import { InputError } from "@ritzfem/base";
import { RESULT_EXTENSIONS, writeResults } from "@ritzfem/formats/node";
import type { Results } from "@ritzfem/mesh";
import type { PageOptions } from "@ritzfem/viewer";
import type { PictureSize } from "@ritzfem/viewer/browser/size";
import { writeHtml, writePng } from "@ritzfem/viewer/node";
import { warn } from "./progress.ts";

const PICTURE_FILE = /\.png$/i;

export const EXTENSIONS = [".html", ".png", ...RESULT_EXTENSIONS];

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
    warn(`${file}: "view" is ignored. ${error.message}`);
    return {};
  }
}

/** Whether a file shows results as the viewer does. */
export function isShown(path: string): boolean {
  return /\.(html|png)$/i.test(path);
}

/** Refuses, before any work, pictures that could not be drawn. */
export async function checkPictures(paths: readonly string[], size: PictureSize | undefined): Promise<void> {
  const picture = paths.find((path) => PICTURE_FILE.test(path));
  if (size && picture === undefined) throw new InputError("--size is for a picture, and no --out ends in .png.");
  if (picture === undefined) return;
  (await import("@ritzfem/viewer/browser/size")).viewportOf(size ?? {});
  (await import("@ritzfem/viewer/browser/node")).requireBrowser(picture);
}

/** How results are shown. */
interface Showing {
  /** The file that they came from. */
  readonly source: string;
  readonly view?: PageOptions["view"];
  readonly size?: PictureSize;
}

export async function writeOutput(path: string, results: Results, { source, view, size }: Showing): Promise<void> {
  if (!isShown(path)) {
    for (const warning of await writeResults(path, results)) warn(`${path}: ${warning}`);
    return;
  }
  const usable = await usableView(results, view, source);
  if (PICTURE_FILE.test(path)) return writePng(path, results, { view: usable, ...size });
  return writeHtml(path, results, { title: source.replace(/^.*[\\/]/, ""), view: usable });
}
