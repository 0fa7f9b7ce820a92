// What sibling packages need beyond the public API.

export type { StoredHistory } from "./bindings.ts";
export { isComplex, partsOf } from "./complex.ts";
export { partials } from "./derivative.ts";
export { EvolvingField } from "./evolving-field.ts";
export { FieldInTime, type Past } from "./field-in-time.ts";
export { Lowering } from "./field-lowering.ts";
export {
  asForm,
  builtInForm,
  type Domain,
  defaultsOf,
  Form,
  onCells,
  onDomain,
  Piecewise,
  seeded,
  withDefaults,
} from "./form.ts";
export { FUNCTIONS } from "./functions.ts";
export { fold, isSampled, type Leaf, PREVIOUS, reachable, type Scalar } from "./graph.ts";
export { type HistoryLaw, lowerForVariable, lowerHistory } from "./history.ts";
export { historyIn, splitByHistory } from "./history-terms.ts";
export { interpreter, kinksOf } from "./interpret.ts";
export type { Layout } from "./kernel/generate.ts";
export type { Element } from "./kernel/geometry.ts";
export { compile, type Kernel, withKernel } from "./kernel/runtime.ts";
export { writeTable } from "./kernel/table.ts";
export { coefficientsOf, termsOf, type Work } from "./kernel/work.ts";
export { placeholder } from "./law-functions.ts";
export { residualsAtStart } from "./local-system.ts";
export { type Measure, PlainLowering, RESERVED_NAMES } from "./lower.ts";
export { freeNames, measuredGroups, measuresIn, soleName } from "./names.ts";
export type { Polynomial, Sampling } from "./sampled-node.ts";
export { byShape, type Functional, interpolationOf, referenceMean, sampled, samplingOf, valueAt } from "./sampling.ts";
export { separateTime } from "./separation.ts";
export { errorIn, type Site } from "./site.ts";
export { nodeThrough, slopesBy } from "./slopes.ts";
export { isSymmetric } from "./symmetry.ts";
export { HOLE } from "./syntax.ts";
export { describeShape, Mistake, sizeOf, type Tensor } from "./tensor.ts";
export {
  degreeFor,
  type FormPart,
  integrands,
  lowerResidual,
  partOf,
  requireReal,
  splitForm,
  splitResidual,
  wholeOf,
} from "./terms.ts";
export { mayReadTime } from "./time-function.ts";
export { workOnShape } from "./work-on-shape.ts";
