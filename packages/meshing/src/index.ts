export { extract } from "./extract.ts";
export { box, type Grid, interval, rectangle } from "./generators.ts";
export { merge } from "./merge.ts";
export type { Outline, OutlinePiece } from "./mesher/outline.ts";
export { type PlaneRegion, type TriangulateOptions, triangulate } from "./mesher/triangulate.ts";
export { mirror, rotate, scale, translate } from "./move.ts";
export { toQuadrilaterals } from "./quadrilaterals.ts";
export { type RefineOptions, refine } from "./refine.ts";
export { extrude, revolve, type SweepOptions } from "./sweep.ts";
