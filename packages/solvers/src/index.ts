export {
  conjugateGradient,
  type IterationOptions,
  type IterationResult,
  type PreconditionerKind,
} from "./conjugate-gradient.ts";
export { type Factorization, type FactorOptions, factorize } from "./factorize.ts";
export { jacobi, type Preconditioner, type SsorOptions, ssor } from "./preconditioners.ts";
export { type Method, type SolveOptions, type SolveResult, solve, solveSystem } from "./solve.ts";
