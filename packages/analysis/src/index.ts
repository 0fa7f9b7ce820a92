export { type Adapted, type AdaptOptions, adapt } from "./adapt.ts";
export type {
  Analysis,
  Located,
  Problem,
  ProblemConstraint,
  Progress,
  SolverSettings,
  TimeSettings,
} from "./problem.ts";
export { type ProjectionOptions, project } from "./project.ts";
export type { ReportRequest } from "./report.ts";
export type { Solution, SolverReport } from "./solution.ts";
