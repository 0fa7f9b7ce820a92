// What a checkpoint keeps of a phase: all that its next increment depends on, and all that its solution shows. A record is plain
// data, and taking one computes nothing that would change the course of the run. Its keys are those of the file.

import type { Value } from "@ritzfem/dof";
import { Field } from "@ritzfem/dof";
import type { Equations } from "../equations/equations.ts";
import type { JacobiansRecord } from "../equations/jacobians.ts";
import type { SolverReport } from "../equations/linear-solves.ts";
import type { Increment, Position } from "../procedures/increments.ts";
import type { SystemState } from "../state.ts";
import type { ForcesRecipe } from "../time/stages.ts";
import { deferredForces, recipeOf } from "../time/stages.ts";
import type { WarningRecord } from "./warning-records.ts";

/** The latest states of a system as those that read it see them, the newest first. */
export interface Shown<S = SystemState> {
  readonly states: readonly S[];
  readonly times: readonly number[];
}

/** How far a phase has got. States are by system. */
export interface PhaseProgress<S = SystemState> {
  readonly frames: (readonly S[])[];
  /** For each frame in time or load, how many warnings the phase had raised by then. */
  readonly warned: number[];
  readonly history: Record<string, Value>[];
  /** The load steps before the last, where they are neither frames nor in the history. */
  passed?: (readonly S[])[];
  /** The time from which the next frame is kept. */
  due: number;
  readonly shown: (Shown<S> | undefined)[];
  /** While it runs. */
  position?: Omit<Position, "past"> & { past: (Omit<Increment, "states"> & { readonly states: readonly S[] })[] };
  /** Once it is finished. */
  end?: readonly S[];
}

/** What a scheme or a check remembers from one increment to the next, by name. The values in a note are replaced, never changed. */
export type Notes = Readonly<Record<string, object>>;

/** A system as it runs. */
export interface Running {
  readonly equations: Equations;
  readonly notes: Notes;
}

interface StateRecord extends Omit<SystemState, "forces" | "found"> {
  readonly forces?: Float64Array | ForcesRecipe;
  readonly found?: Readonly<Record<string, Float64Array>>;
}

interface SystemRecord {
  readonly layout: string;
  readonly solver: SolverReport;
  readonly notes: Notes;
  readonly active?: Int8Array;
  readonly jacobians: JacobiansRecord;
}

export interface PhaseRecord extends PhaseProgress<StateRecord> {
  readonly systems: readonly SystemRecord[];
  readonly warnings: readonly WarningRecord[];
}

function mapValues<A, B>(record: Readonly<Record<string, A>>, map: (value: A, key: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

function converted<A, B>(progress: PhaseProgress<A>, convert: (state: A, system: number) => B): PhaseProgress<B> {
  const { frames, warned, history, passed, due, shown, position, end } = progress;
  const past = position?.past.map((increment) => ({ ...increment, states: increment.states.map(convert) }));
  return {
    frames: frames.map((states) => states.map(convert)),
    warned,
    history,
    passed: passed?.map((states) => states.map(convert)),
    due,
    shown: shown.map((each, system) => each && { ...each, states: each.states.map((state) => convert(state, system)) }),
    position: position && past && { ...position, past },
    end: end?.map(convert),
  };
}

/** The fields of a system, its history variables, and how many values those have. */
export function layoutOf({ equations: { residual } }: Running): string {
  const names = [...residual.space.fields.map(({ name }) => name), ...(residual.history?.names ?? [])];
  return [...names, residual.initialHistory?.length ?? 0].join(" ");
}

function saveState({ forces, found, ...state }: SystemState): StateRecord {
  return {
    ...state,
    forces: forces && (recipeOf(forces) ?? forces()),
    found: found && mapValues(found, ({ values }) => values),
  };
}

export function savePhase(
  progress: PhaseProgress,
  systems: readonly Running[],
  warnings: readonly WarningRecord[],
): PhaseRecord {
  const records = systems.map((system) => ({
    layout: layoutOf(system),
    solver: system.equations.solves.report,
    notes: mapValues(system.notes, (note) => ({ ...note })),
    active: system.equations.inequalities?.activeSet(),
    jacobians: system.equations.jacobians.record(!progress.end),
  }));
  return { ...converted(progress, saveState), systems: records, warnings };
}

/**
 * The fields of other systems are known only over their latest increments. An older Jacobian that depends on them is never
 * solved with again, and is taken at a time that they cover.
 */
function withinReach({ kept, spares }: JacobiansRecord, shown: PhaseRecord["shown"]): JacobiansRecord {
  const times = shown.find(Boolean)?.times;
  if (!times) return { kept, spares };
  const moved = kept.map((each) => {
    const { time = 0 } = each.state;
    const isCovered = time >= times[times.length - 1] && time <= times[0] * (1 + 1e-9);
    return isCovered ? each : { ...each, state: { ...each.state, time: times[0] } };
  });
  return { kept: moved, spares };
}

/** Puts the systems back as they were, and gives how far they had got. */
export function restorePhase(record: PhaseRecord, systems: readonly Running[]): PhaseProgress {
  for (const [at, { solver, notes, active, jacobians }] of record.systems.entries()) {
    const { equations } = systems[at];
    for (const [name, note] of Object.entries(systems[at].notes)) Object.assign(note, notes[name]);
    equations.inequalities?.startFrom(active);
    equations.jacobians.restore(equations.follows ? withinReach(jacobians, record.shown) : jacobians);
    equations.solves.report = solver;
  }
  const templates = systems.map(({ equations }) => equations.inequalities?.found() ?? {});
  return converted(record, ({ forces, found, ...state }, system) => ({
    ...state,
    forces: forces instanceof Float64Array ? () => forces : forces && deferredForces(systems[system].equations, forces),
    found: found && mapValues(found, (values, name) => new Field(templates[system][name].space, values)),
  }));
}
