// What sibling packages need beyond the public API.
export { describeBytes, forecast, MOST_BYTES } from "@ritzfem/kernels";
export { isDense } from "./algebra.ts";
export { finiteVector, requireCount, requireIndex, toResult, toVector } from "./checks.ts";
export { compressEntries, compressedWith, symmetricOver } from "./compressed.ts";
export { asRows, bandCopy, compress, denseCopy } from "./convert.ts";
export { addCoupling, type Coupling, matrixForCouplings } from "./couplings.ts";
export { addElements, rowsInArena } from "./elements.ts";
export { entriesTouching } from "./entries.ts";
export { factorScratchBytes } from "./envelope.ts";
export { accumulateCounts, type Graph } from "./graph.ts";
export {
  describeNode,
  describeUnknown,
  type EdgeGraph,
  type FieldRows,
  type Kinematics,
  type MatrixGeometry,
  type NodeTable,
  type NullCandidate,
  type SolverHints,
} from "./hints.ts";
export { type DenseLines, forEachStored, sameIntegers } from "./lines.ts";
export { addScaled, dot, largestOf } from "./norms.ts";
export { haveOnePattern, onOnePattern } from "./one-pattern.ts";
export { type AppliedConditions, type DirichletMethod, eliminateColumns, Prescription } from "./prescription.ts";
export { multiplyAbsolute, scaleVector, transposition } from "./product.ts";
export { type Computed, computedType, conjugate, moduli, widthOf } from "./scalar.ts";
export { streamLines } from "./stream.ts";
export { spareBytesFor } from "./structure.ts";
export { findAsymmetry, requireSymmetric } from "./symmetry.ts";
export { rightHandSides, substitute, TRIANGLE_MODE } from "./triangular.ts";
