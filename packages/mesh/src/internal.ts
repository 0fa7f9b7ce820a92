// What sibling packages need beyond the public API.

export { Sets } from "@ritzfem/base";
export { usedNodes } from "./arrays.ts";
export { CELL_TYPES, cellTypeOf, isSerendipity, nodalBasis } from "./basis.ts";
export { type Census, censusOf, dimensionOf, requireCellCount, sharingIn, sumOver } from "./census.ts";
export { ENTITY_KINDS, ENTITY_NAME, PATCH } from "./faces.ts";
export { type Fitted, Fitter, POLYNOMIAL_BUDGET } from "./fitting.ts";
export { blockOf, blocksOfCells, cellCountOf, dot, nodesOfCell } from "./geometry.ts";
export { concatenate, GrowingArray } from "./growing-array.ts";
export { orientGroups, orientSides, replaceSides, type Twins } from "./interior.ts";
export { cellsAtPoint, cellsTouching, followPath, type Hit, locatePoint } from "./locate.ts";
export { joinLowerGroup } from "./lower-cells.ts";
export { cellOfEdge, cellOfSide, edgeOf, localEdge, localSide, MEMBERS, sideOf } from "./members.ts";
export { adoptedMesh, isTag, meshOfBlocks, trustedMesh, type Whole, withNodes } from "./mesh.ts";
export {
  hasLowerCells,
  highestCells,
  includingNamed,
  lowerGroupsIn,
  matchingCells,
  withStandaloneCells,
  writtenGroups,
  writtenNodes,
} from "./mixed.ts";
export { completeGeometry, groupSorter } from "./mixed-groups.ts";
export { cellDataOn, extendedResults, partedCellData, shownResultsOf, wholeResultsOf } from "./mixed-results.ts";
export { CellSearch } from "./nearest.ts";
export { checkLowerCells, type Excuse } from "./orient.ts";
export { overviewOfMesh } from "./overview.ts";
export { direction, type Placement, placed, reflection, rotation, scaling, translation, triple } from "./placement.ts";
export { type LatticeBlock, latticeBasis, latticeLayout } from "./polynomials.ts";
export { cross, SHAPES, sideQuadrature } from "./quadrature.ts";
export { countParts } from "./quality.ts";
export { clampToCell, digitLists, type Frame, frameOf, meanOf, pointInFrame, referenceCell } from "./reference.ts";
export { type GroupKey, holds, markedIndices, namesIn, PARTS, type Part, sortedSet } from "./region.ts";
export { mapArrays, pickRows, resultsOf, type Snapshot, snapshotOf } from "./results.ts";
export { type SplitMesh, splitByRegion } from "./split.ts";
export { boundaryOf, lowerElement, matchSides, partOfCell, partsAmong, runAlike, verticesOf } from "./topology.ts";
export { type Seam, seamsOf, touchesOf } from "./touching/seams.ts";
export type { Bank, Touch } from "./touching/touch.ts";
export { VertexSets } from "./vertex-sets.ts";
export { type Encoded, Lines, labelsOf, lostFields, positionOf } from "./writing.ts";
