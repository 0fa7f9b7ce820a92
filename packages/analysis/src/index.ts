export type { Activity, Progress } from "@ritzfem/base";
export { type Adapted, type AdaptOptions, adapt } from "./adapt.ts";
export type {
  ElementMatrix,
  ElementState,
  ElementTangents,
  LinearElement,
  NonlinearElement,
  Term,
} from "./equations/elements.ts";
export type { SolverReport } from "./equations/linear-solves.ts";
export { Model, type ModelState } from "./model/model.ts";
export type { CoupledStep, Problem, Step, Stepped } from "./model/problem.ts";
export type { WeakCondition, WeakProblem } from "./model/weak.ts";
export { type ProjectionOptions, project } from "./project.ts";
export type {
  Analysis,
  ArcLengthSettings,
  HarmonicSettings,
  IncrementSettings,
  Located,
  ModeSettings,
  ProblemConstraint,
  ReportRequest,
  SolverSettings,
  TimeSettings,
} from "./settings.ts";
export { PartialSolveError } from "./solution/partial.ts";
export type { Solution, SolvedStep } from "./solution/solution.ts";
export type { Units } from "./solution/units.ts";
export type { Sweep, SweptRange, SweptValue } from "./sweep/points.ts";
export { solveSweep } from "./sweep/solve-sweep.ts";
export type { SolvedPoint, SweepPoint, SweepSettings, Swept } from "./sweep/sweep-run.ts";
