export { conjugateGradient, type IterationResult, type StopReason } from "./conjugate-gradient.ts";
export { type Factorization, type FactorizationKind, type FactorizeOptions, factorize } from "./factorize.ts";
export {
  type IterationOptions,
  METHODS,
  type Method,
  PRECONDITIONER_KINDS,
  type PreconditionerKind,
  type SolveOptions,
} from "./options.ts";
export { jacobi, type Preconditioner, type SsorOptions, ssor } from "./preconditioners.ts";
export { type Solution, solve, solveSystem } from "./solve.ts";
