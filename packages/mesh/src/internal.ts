// What sibling packages need beyond the public API.

export { usedNodes } from "./arrays.ts";
export { CELL_TYPES, cellTypeOf, nodalBasis } from "./basis.ts";
export { type Census, censusOf, dimensionOf, requireCellCount, sharingIn, sumOver } from "./census.ts";
export { blockOf, dot, nodesOfCell } from "./geometry.ts";
export { concatenate, GrowingArray } from "./growing-array.ts";
export { orientGroups, orientSides, replaceSides, runAlike, type Twins } from "./interior.ts";
export { cellsAtPoint, cellsTouching, followPath, type Hit, locatePoint } from "./locate.ts";
export { adoptedMesh, isTag, trustedMesh, type Whole, withNodes } from "./mesh.ts";
export { CellSearch } from "./nearest.ts";
export type { Excuse } from "./orient.ts";
export { direction, type Placement, placed, reflection, rotation, scaling, translation, triple } from "./placement.ts";
export { cross, sideQuadrature } from "./quadrature.ts";
export { countParts } from "./quality.ts";
export { digitLists, meanOf, referenceCell } from "./reference.ts";
export { holds, markedIndices, PARTS, type Part, sortedSet } from "./region.ts";
export { mapArrays, pickRows, resultsOf, type Snapshot, shownResultsOf, snapshotOf } from "./results.ts";
export { Sets } from "./sets.ts";
export { type SplitMesh, splitByRegion } from "./split.ts";
export { lowerElement, matchSides, partOfCell, partsAmong } from "./topology.ts";
export { type Seam, seamsOf, touchesOf } from "./touching/seams.ts";
export type { Bank, Touch } from "./touching/touch.ts";
export { VertexSets } from "./vertex-sets.ts";
export { type Encoded, Lines, labelsOf, lostFields, positionOf } from "./writing.ts";
