// What a checkpoint keeps of a phase: all that its next increment depends on, and all that its solution shows.

import type { Value } from "@ritzfem/dof";
import { Field } from "@ritzfem/dof";
import type { Equations } from "../equations/equations.ts";
import type { LinearizationPoint } from "../equations/jacobians.ts";
import type { SolverReport } from "../equations/linear-solves.ts";
import type { Increment, Integrator, Position } from "../procedures/increments.ts";
import type { SystemState } from "../state.ts";

/** How far a phase has got. States are by system. */
export interface PhaseProgress<S = SystemState> {
  readonly frames: (readonly S[])[];
  readonly history: Record<string, Value>[];
  /** The time from which the next frame is kept. */
  due: number;
  /** While it runs. */
  position?: Omit<Position, "past"> & { past: (Omit<Increment, "states"> & { readonly states: readonly S[] })[] };
  /** Once it is finished. */
  end?: readonly S[];
}

interface SavedState extends Omit<SystemState, "forces" | "found"> {
  readonly forces?: Float64Array;
  readonly found?: Record<string, Float64Array>;
}

interface SavedSystem {
  readonly solver: SolverReport;
  readonly notes?: object;
  readonly active?: Int8Array;
  /** Newton's method in time goes on with an old Jacobian, so the same ones are made again. */
  readonly jacobians: readonly LinearizationPoint[];
}

export interface PhaseRecord {
  readonly progress: PhaseProgress<SavedState>;
  readonly systems: readonly SavedSystem[];
}

interface HasEquations {
  readonly equations: Equations;
}

/** `role` tells a state whose reactions will be asked for, one that the driver only looks back on, and a frame. */
type Conversion<A, B> = (state: A, system: number, role: "current" | "past" | "frame") => B;

function converted<A, B>(
  { frames, history, due, position, end }: PhaseProgress<A>,
  convert: Conversion<A, B>,
): PhaseProgress<B> {
  const all = (states: readonly A[], role: Parameters<typeof convert>[2]): B[] =>
    states.map((state, at) => convert(state, at, role));
  const past = position?.past.map((increment, at) => ({
    ...increment,
    states: all(increment.states, at < position.pending ? "current" : "past"),
  }));
  return {
    frames: frames.map((states, at) => all(states, end && at === frames.length - 1 ? "current" : "frame")),
    history: [...history],
    due,
    position: position && past && { ...position, past },
    end: end && all(end, "current"),
  };
}

export function savePhase(
  progress: PhaseProgress,
  systems: readonly HasEquations[],
  integrators: readonly Integrator[],
): PhaseRecord {
  const save: Conversion<SystemState, SavedState> = ({ forces, found, ...state }, _, role) => ({
    ...state,
    // Finding reactions may take solves, which must not change the course of a run. Those of a state that is held back take none.
    forces: role === "current" && (progress.end || "middle" in state) ? forces?.() : undefined,
    found: found && Object.fromEntries(Object.entries(found).map(([name, { values }]) => [name, values])),
  });
  const saved = systems.map(({ equations: { solves, inequalities, jacobians } }, at) => ({
    solver: solves.report,
    notes: integrators[at] && { ...integrators[at].notes },
    active: inequalities?.activeSet(),
    jacobians: progress.end ? [] : jacobians.points,
  }));
  return { systems: saved, progress: converted(progress, save) };
}

export function restorePhase(
  record: PhaseRecord,
  systems: readonly HasEquations[],
  integrators: readonly Integrator[],
): PhaseProgress {
  const templates = systems.map(({ equations }) => equations.inequalities?.found() ?? {});
  for (const [at, { solver, notes, active, jacobians }] of record.systems.entries()) {
    const { equations } = systems[at];
    Object.assign(integrators[at]?.notes ?? {}, notes);
    equations.inequalities?.startFrom(active);
    equations.jacobians.clear();
    for (const point of jacobians) equations.jacobians.linearizeAt(point);
    equations.solves.report = solver;
  }
  return converted(record.progress, ({ forces, found, ...rest }, system, role): SystemState => {
    const fields = Object.entries(found ?? {}).map(([name, values]) => [
      name,
      new Field(templates[system][name].space, values),
    ]);
    const state = { ...rest, found: found && Object.fromEntries(fields) };
    if (role === "frame" || (record.progress.end && !forces)) return state;
    return { ...state, forces: () => forces ?? systems[system].equations.forces(state) };
  });
}
