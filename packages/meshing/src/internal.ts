// What sibling packages need beyond the public API.
export { censusOfGrid, type GridKind, latticeOf, meshOfBricks } from "./generators.ts";
export { isWallName } from "./merge.ts";
export { triangulateChecked } from "./mesher/triangulate.ts";
export { cutOut, type MeshPart, partOf, visitCellNodes, wholeOf } from "./parts/cut.ts";
export { partOfGrid } from "./parts/grid.ts";
