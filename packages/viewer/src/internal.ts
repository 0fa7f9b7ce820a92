// What the playground needs beyond the public API.
export { DARK, LIGHT } from "./colors.ts";
export { download, html } from "./dom.ts";
export { embeddedData } from "./page/embedded.ts";
export { bytesOf, describeError, type Files, findFile, onDrop, resultsIn } from "./page/files.ts";
export { pack, unpack } from "./page/pack.ts";
export { Report } from "./report/report.ts";
export { CONTROL_STYLE } from "./style.ts";
