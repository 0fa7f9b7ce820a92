export { describePoint } from "@ritzfem/base";
export { type Basis, basisOf, basisOfCell, FAMILIES } from "./basis.ts";
export { nest } from "./field.ts";
export { mapPoint, outsideError, probe, pushForward, shapesAt } from "./mapping.ts";
export { dofsOfData } from "./mesh-data.ts";
export { hasData, type NamedData, namedData } from "./named-data.ts";
export { meshOfNodes } from "./node-mesh.ts";
export { requireRoom } from "./size.ts";
export { elementOn, requireRoomFor } from "./space.ts";
