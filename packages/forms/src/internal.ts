// What sibling packages need beyond the public API.

export { isComplex, partsOf } from "./complex.ts";
export { partials } from "./derivative.ts";
export { EvolvingField } from "./evolving-field.ts";
export { asForm, builtInForm, Form, Piecewise, seeded } from "./form.ts";
export { fold, type Leaf, PREVIOUS, reachable, type Scalar } from "./graph.ts";
export { interpreter, kinksOf } from "./interpret.ts";
export { coefficientsOf, type Layout, type Work } from "./kernel/generate.ts";
export type { Element } from "./kernel/geometry.ts";
export { compile, type Kernel, withKernel } from "./kernel/runtime.ts";
export { errorIn, Lowering, type Measure, RESERVED_NAMES, ratesOf, type Site } from "./lower.ts";
export { describeShape, Mistake, type Tensor } from "./tensor.ts";
export {
  degreeFor,
  type FormPart,
  integrands,
  isSymmetric,
  requireReal,
  splitForm,
  splitResidual,
  wholeOf,
} from "./terms.ts";
export { mayReadTime } from "./time-function.ts";
