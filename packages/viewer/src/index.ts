export { encodeHtml, type PageOptions } from "./html.ts";
export type { Reading } from "./probe.ts";
export type { ViewSettings } from "./settings.ts";
export { type PickListener, Viewer } from "./viewer.ts";
