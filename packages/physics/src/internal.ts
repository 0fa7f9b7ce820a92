// What sibling packages need beyond the public API.

export { solveTwoNodeTruss } from "./frames/truss.ts";
export { PHYSICS } from "./kinds.ts";
export { frameOf, UNIT } from "./solids/materials.ts";
export { PLANE_MODELS } from "./solids/response.ts";
