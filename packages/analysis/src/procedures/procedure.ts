import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import type { Analysis } from "../settings.ts";
import type { SystemState } from "../state.ts";
import type { Reporter } from "./arc-ends.ts";
import type { Integrator, Position, Schedule, Stepper } from "./increments.ts";
import type { Start } from "./ramp.ts";

/** A procedure that takes a state to the next, in increments. */
export interface Incremental {
  /** Whether its equations have inertia or capacity. */
  readonly dynamic: boolean;
  schedule(analysis: Analysis, equations: Equations, tracked: boolean): Schedule;
  integrator(equations: Equations, start: Start, schedule: Schedule): Integrator;
}

/** The path of one system, which chooses its own increments. */
export interface Path extends Pick<Integrator, "first" | "notes"> {
  stepper(restored: Position | undefined): Stepper;
}

/** A procedure whose end is not known beforehand. */
export interface Continuation {
  readonly dynamic: boolean;
  follow(equations: Equations, start: Start, report: Reporter): Path;
}

/** The response at some frequencies, which are solved one after another. */
export interface FrequencyResponse {
  readonly frequencies: readonly number[];
  /** About how many of them are to be kept as frames. */
  readonly frames: number;
  at(frequency: number): SystemState;
}

/** A procedure that looks at a state, and leaves it as it is. */
export interface Perturbation {
  readonly dynamic: boolean;
  /** What it finds, such as modes. Each is a frame of the solution. */
  perturb(equations: Equations, start: Start): SystemState[] | FrequencyResponse;
}

export type Procedure = Incremental | Continuation | Perturbation;

export const NEEDS_REAL = "An analysis is in time or of modes, not both, and needs real coefficients.";

/** Refuses an analysis that asks for any of some `others` beside a procedure. */
export function requireAlone(analysis: Analysis, key: keyof Analysis, others: readonly (keyof Analysis)[]): void {
  const other = others.find((each) => analysis[each] !== undefined);
  const advice =
    key === "harmonic" && other === "modes" ? ' For a response by modes, put "modes" inside "harmonic".' : "";
  if (other) fail(`An analysis cannot have both "${key}" and "${other}". Give each a step of its own.${advice}`);
}
