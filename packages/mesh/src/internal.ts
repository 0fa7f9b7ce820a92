export { cellTypeOf, nodalBasis } from "./basis.ts";
export { blockOf } from "./geometry.ts";
export { cellsAtPoint } from "./locate.ts";
export { withNodes } from "./mesh.ts";
export { sideQuadrature } from "./quadrature.ts";
export { referenceCell } from "./reference.ts";
export { markedIndices } from "./region.ts";
export { matchSides } from "./topology.ts";
