// What sibling packages need beyond the public API.
export { solveProblemOn } from "./file/run.ts";
