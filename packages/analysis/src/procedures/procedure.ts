import type { Equations } from "../equations/equations.ts";
import type { Analysis } from "../settings.ts";
import type { SystemState } from "../state.ts";
import type { Integrator, Schedule } from "./increments.ts";
import type { Start } from "./ramp.ts";

/** A procedure that takes a state to the next, in increments. */
export interface Incremental {
  /** Whether its equations have inertia or capacity. */
  readonly dynamic: boolean;
  schedule(analysis: Analysis, equations: Equations, tracked: boolean): Schedule;
  integrator(equations: Equations, start: Start, schedule: Schedule): Integrator;
}

/** A procedure that looks at a state, and leaves it as it is. */
export interface Perturbation {
  readonly dynamic: boolean;
  /** What it finds, such as modes. Each is a frame of the solution. */
  perturb(equations: Equations, start: Start): SystemState[];
}

export type Procedure = Incremental | Perturbation;

export const NEEDS_REAL = "An analysis is in time or of modes, not both, and needs real coefficients.";
