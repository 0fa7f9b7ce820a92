// What sibling packages need beyond the public API.
export { cellTypeOf, nodalBasis } from "./basis.ts";
export { blockOf } from "./geometry.ts";
export { cellsAtPoint, locatePoint } from "./locate.ts";
export { trustedMesh, withNodes } from "./mesh.ts";
export { sideQuadrature } from "./quadrature.ts";
export { referenceCell } from "./reference.ts";
export { markedIndices } from "./region.ts";
export { matchSides } from "./topology.ts";
