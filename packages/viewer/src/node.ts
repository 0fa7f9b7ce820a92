import { InputError } from "@ritzfem/base";
import { pathOf, writeWhole } from "@ritzfem/formats/node";
import type { ResultSource } from "@ritzfem/mesh";
import type { PngOptions } from "./browser/png.ts";
import type { PageOptions } from "./html.ts";

export type { PngOptions };

/** Writes one page that shows the results and works offline. It appears whole or not at all. */
export async function writeHtml(path: string | URL, source: ResultSource, options?: PageOptions): Promise<void> {
  const { encodeHtml } = await import("./html.ts");
  writeWhole(path, encodeHtml(source, options));
}

/**
 * Writes the viewer's picture with its legend, as an installed Chrome, Chromium or Edge draws it. The variable
 * `RITZFEM_BROWSER` names another. If it cannot be drawn, nothing is written. A solved problem file is shown under its `view`.
 *
 * ```ts
 * await writePng("stress.png", solution, { view: { field: "vonMises" }, width: 1200, height: 800 });
 * ```
 */
export async function writePng(path: string | URL, source: ResultSource, options: PngOptions = {}): Promise<void> {
  const file = pathOf(path);
  const browser = (await import("./browser/node.ts")).requireBrowser(file);
  const { drawPng } = await import("./browser/png.ts");
  const view = { ...(source as Pick<PngOptions, "view"> | undefined)?.view, ...options.view };
  const bytes = await drawPng(browser, source, { ...options, view }).catch((error) => {
    throw error instanceof InputError ? new InputError(`This cannot be drawn. ${error.message}`, { file }) : error;
  });
  writeWhole(file, bytes);
}
