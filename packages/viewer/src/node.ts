import { writeWhole } from "@ritzfem/formats/node";
import type { ResultSource } from "@ritzfem/mesh";
import type { PageOptions } from "./html.ts";

/** Writes one page that shows the results and works offline. It appears whole or not at all. */
export async function writeHtml(path: string | URL, source: ResultSource, options?: PageOptions): Promise<void> {
  const { encodeHtml } = await import("./html.ts");
  writeWhole(path, encodeHtml(source, options));
}
