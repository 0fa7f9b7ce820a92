export { BandMatrix, type BandOptions } from "./band.ts";
export { createMatrix, type MatrixOptions } from "./create.ts";
export { CsrMatrix } from "./csr.ts";
export type { ElementBlock } from "./graph.ts";
export {
  Matrix,
  type MatrixOrigin,
  type MultiplyOptions,
  STORAGE_KINDS,
  type StorageKind,
  type SymmetryOptions,
} from "./matrix.ts";
export { SparsityPattern } from "./pattern.ts";
export { reverseCuthillMcKee } from "./reverse-cuthill-mckee.ts";
export { SkylineMatrix } from "./skyline.ts";
