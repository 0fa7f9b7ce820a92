// What sibling packages need beyond the public API.

export { elasticity } from "./elasticity.ts";
export { twoNodeTruss } from "./frames/truss.ts";
export { heat } from "./heat.ts";
export { COUPLED, PHYSICS } from "./kinds.ts";
export { ELASTIC_CONDITIONS } from "./solids/conditions/index.ts";
export { ELEMENT_NAMES } from "./solids/elements/index.ts";
export { LAW_KEYS, LAWS } from "./solids/laws/index.ts";
export { UNIT } from "./solids/laws/law.ts";
export { frameOf } from "./solids/materials.ts";
export { PLANE_MODELS } from "./solids/response.ts";
export { SECTION_FORCES } from "./structures/beams/material.ts";
export { STRUCTURE_CONDITIONS } from "./structures/conditions.ts";
