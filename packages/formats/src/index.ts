export { encodeTable } from "./csv.ts";
export { encodeResults, type ResultFormat } from "./encode.ts";
export { type ParseOptions, parseMesh, parseResults } from "./parse.ts";
export { parseTable, type TableOptions } from "./table.ts";
