export {
  conjugateGradient,
  type IterationOptions,
  type IterationResult,
  type PreconditionerKind,
} from "./conjugate-gradient.ts";
export { factorize } from "./direct.ts";
export type { Factorization, FactorOptions } from "./factorize.ts";
export { jacobi, type Preconditioner, type SsorOptions, ssor } from "./preconditioners.ts";
export { type Method, type SolveOptions, type SolveResult, solve, solveSystem } from "./solve.ts";
