// What sibling packages need beyond the public API.

export { readDocument } from "./file/document.ts";
export { previewProblem } from "./file/preview.ts";
export { solveProblemOn } from "./file/run.ts";
export { jsonSchema } from "./file/schema.ts";
