export type { DirichletMethod } from "@ritzfem/storage/internal";
export {
  type AssemblyOptions,
  assembleMatrix,
  assembleSystem,
  assembleVector,
  emptyMatrix,
  type StorageOptions,
  type VectorOptions,
} from "./assemble.ts";
export { assembleComplexSystem, type ComplexOptions, type ComplexSystem } from "./complex.ts";
export { Constraints, type ReducedSystem } from "./constraints.ts";
export { Dirichlet, type DirichletOptions } from "./dirichlet.ts";
export { type ElementOptions, type ElementPoint, eachCell, eachSide, type FiniteElement } from "./elements.ts";
export { type ErrorEstimate, estimateError, markCells } from "./estimate.ts";
export { evaluate, integrate, integrateByCell } from "./evaluate.ts";
export { FieldSplit } from "./field-split.ts";
export { History, type HistoryOptions, type HistoryVariable } from "./history/history.ts";
export { addPointLoad, type Where } from "./points.ts";
export type { RectangularOptions, SpacePair } from "./rectangular.ts";
export { type JacobianOptions, Residual, type ResidualOptions, type State } from "./residual.ts";
export { interpolate } from "./transfer/interpolation.ts";
export type { TransferOptions } from "./transfer/transfer.ts";
