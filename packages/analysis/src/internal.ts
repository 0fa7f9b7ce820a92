// What sibling packages need beyond the public API.

export { isDefinite } from "./checks/properties.ts";
export {
  anywhere,
  findPoint,
  largestOver,
  requireWhole,
  type SharedDofs,
  sumOver,
  type Team,
  teams,
  together,
} from "./communicator.ts";
export { noise } from "./equations.ts";
export { Model, sumOf } from "./model.ts";
export { placed, within } from "./places.ts";
export { fail, PROBLEM_KEYS, SCHEMES, steadyTime } from "./problem.ts";
export { type Detail, type Materials, resultsOf } from "./results.ts";
export { type Outputs, Solution } from "./solution.ts";
export { partAt } from "./supports.ts";
export { isExplicit } from "./time/schemes.ts";
export { rounded, tell } from "./warnings.ts";
