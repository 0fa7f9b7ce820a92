// What sibling packages need beyond the public API.

export { previewProblem } from "./file/preview.ts";
export { solveProblemOn } from "./file/run.ts";
