// One page that holds the viewer and some results.
import { requireKnownKeys, tellTask } from "@ritzfem/base";
import type { ResultSource, Results } from "@ritzfem/mesh";
import { shownResultsOf } from "@ritzfem/mesh/internal";
import { shownStep } from "./expression.ts";
import { pageAround } from "./page/document.ts";
import { pack } from "./page/pack.ts";
import { PAGE_SCRIPT } from "./page.generated.ts";
import { applyChanges, defaultSettings, opening, type ViewSettings } from "./settings.ts";

export { pageAround };

/** How a page opens. */
export interface PageOptions {
  readonly title?: string;
  readonly view?: Partial<ViewSettings>;
}

/** Refuses settings that the viewer would refuse for these results. */
export function checkView(results: Results, view: Partial<ViewSettings>): void {
  const stepCount = results.steps?.length || 1;
  applyChanges(defaultSettings(shownStep(results), stepCount), opening(view, shownStep(results, 0)), {
    stepCount,
    snapshot: (step) => shownStep(results, step),
  });
}

/** The bytes of an HTML page that shows the results, and needs no network and no other file. */
export function encodeHtml(source: ResultSource, options: PageOptions = {}): Uint8Array {
  requireKnownKeys(options, ["title", "view"]);
  const results = shownResultsOf(source);
  const { title = results.mesh.name.replace(/^.*[\\/]/, ""), view = {} } = options;
  checkView(results, view);
  tellTask("Packing");
  return pageAround(PAGE_SCRIPT, title, pack({ results, view }, true));
}

/** A page with no results of its own, which asks its server for them. */
export function emptyPage(title: string): Uint8Array {
  return pageAround(PAGE_SCRIPT, title);
}
