// What sibling packages need beyond the public API.

export { elasticity } from "./elasticity.ts";
export { twoNodeTruss } from "./frames/truss.ts";
export { heat } from "./heat.ts";
export { PHYSICS } from "./kinds.ts";
export { frameOf, UNIT } from "./solids/materials.ts";
export { PLANE_MODELS } from "./solids/response.ts";
