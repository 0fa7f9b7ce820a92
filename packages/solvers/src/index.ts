export { type Backend, setThreadCount, threadCount } from "@ritzfem/kernels";
export { type AmsOptions, ams } from "./auxiliary/ams.ts";
export type { FactorOptions } from "./direct/choose.ts";
export {
  type CholeskyFactorization,
  cholesky,
  type LdltFactorization,
  type LuFactorization,
  ldlt,
  leastSquares,
  lu,
  type QrFactorization,
  qr,
} from "./direct/dense-factors.ts";
export type { FactorKind, Inertia, Precision } from "./direct/factored.ts";
export { type Factorization, factorize, inverse, type RefinedSolution } from "./direct/factorization.ts";
export { type LobpcgOptions, lobpcg } from "./eigen/lobpcg.ts";
export { lowestModes, type ModeOptions } from "./eigen/lowest-modes.ts";
export type { Modes } from "./eigen/modes.ts";
export { type EigenIterationOptions, type Eigenpair, inverseIteration, powerIteration } from "./eigen/power.ts";
export { type EigenDecomposition, symmetricEigen } from "./eigen/symmetric.ts";
export {
  bicgstab,
  conjugateGradient,
  gmres,
  type IterationOptions,
  type IterationResult,
  minres,
} from "./iterative/iterate.ts";
export { type AmgOptions, amg, type Multigrid } from "./multigrid/amg.ts";
export { type NewtonOptions, type NewtonResult, solveNonlinear } from "./newton.ts";
export { partition } from "./ordering/partition.ts";
export {
  type BlockOptions,
  type BlockPreconditioner,
  blockGaussSeidel,
  blockJacobi,
  type PreconditionerBlock,
  type SchwarzOptions,
  schwarz,
} from "./preconditioners/blocks.ts";
export type { PreconditionerKind } from "./preconditioners/by-name.ts";
export { type IlutOptions, type IncompleteFactorization, ic, ilu, ilut } from "./preconditioners/incomplete.ts";
export type { Preconditioner } from "./preconditioners/preconditioner.ts";
export { jacobi, type SsorOptions, ssor } from "./preconditioners/relaxation.ts";
export { type SchurOptions, schur } from "./saddle/schur.ts";
export { type LinearSolver, linearSolver, solve, solveSystem } from "./solve.ts";
export { analyzeSparse, type Ordering, type SparseAnalysis } from "./sparse/analysis.ts";
export type { Method, SolveOptions, SolveRequest, SolveResult } from "./strategies.ts";
export type { LeftSide, Operator } from "./system.ts";
