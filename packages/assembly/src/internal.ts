export { emptyMatrixOn, STORAGES } from "./assemble.ts";
export { congruence } from "./congruence.ts";
export { type Configuration, type IncrementalSystem, makePositive } from "./constraints.ts";
export { Elimination } from "./elimination.ts";
export type { Equation } from "./equation-list.ts";
export {
  asFunction,
  type CellSampler,
  cellSampler,
  evaluateByRegion,
  evaluateConstant,
  insetOf,
  inspect,
  sampleCells,
  shapeOf,
  type ValueShape,
  valueShapesOf,
  valuesInCells,
} from "./evaluate.ts";
export { cellPatches, lowerPatches, narrowed, type Patch, ruleOn, touchingPatches } from "./extremes/patches.ts";
export { type Extreme, findExtreme, lowerOrdered } from "./extremes/search.ts";
export { SurfaceField } from "./gaps.ts";
export { hintsOf } from "./hints.ts";
export type { CellRule } from "./history/points.ts";
export { meansAtNodes, visitNodalValues } from "./interpolate.ts";
export type { DofFunction, Expansion } from "./nonlinear-terms.ts";
export { connectedParts } from "./parts.ts";
export { isPoint, loadableNodeCount, nodeAt, weightsAt } from "./points.ts";
export { nodesOfDofs } from "./reduction.ts";
export { type CellRegions, movedInwards, regionsOf } from "./regions.ts";
export { differentiate, type Functional, type Variable } from "./sensitivity.ts";
export { type Signals, signalsOf } from "./signals.ts";
export { Facet, lengthOf, minus, type Point, plus, sharesOf, times, unit } from "./surfaces/facet.ts";
export { FacetMaker, pointOfNode } from "./surfaces/facets.ts";
export { addSum, addTo, type Follower, Mortar, type Sum } from "./surfaces/mortar.ts";
export type { Placement } from "./surfaces/moving/chart.ts";
export { type Face, type FaceOptions, Faces, ownNormalOf } from "./surfaces/moving/faces.ts";
export { type Measured, MovingMortar, WeightedGaps } from "./surfaces/moving/weighted-gaps.ts";
export { type Segment, Segmenter } from "./surfaces/segments.ts";
export { type Foot, Surface } from "./surfaces/surface.ts";
export { interpolatedValues } from "./transfer/interpolation.ts";
export { remainderVector } from "./transfer/remainder.ts";
export { foreignSource } from "./transfer/source.ts";
export { isSurfaceData, type SurfaceOptions, surfaceField } from "./transfer/surface.ts";
export { ownCellsOf, Transfer } from "./transfer/transfer.ts";
