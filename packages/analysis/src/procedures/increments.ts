// The driver of every step that goes in increments, in time or in load. It advances some systems side by side, each after
// those that it reads, and shortens an increment that any of them cannot take. States never change, so one that is given up
// needs no undoing.

import { SolveError } from "@ritzfem/base";
import { fail } from "../places.ts";
import type { SystemState } from "../state.ts";

/** The time is counted in whole ticks, so that it does not drift. An increment is the longest over a power of two. */
const TICKS = 2 ** 24;

/** How a step is cut into increments. */
export interface Schedule {
  /** The time, or the load factor, at the end. */
  readonly end: number;
  /** How many increments there are if none is shortened. */
  readonly count: number;
  /** Whether errors decide their lengths. */
  readonly adaptive: boolean;
  /** The first increment, as a fraction of the longest. */
  readonly first?: number;
  /** The shortest increment that is tried, as a fraction of the longest. */
  readonly shortest: number;
  /** What to say when even that does not converge. */
  failure(cause: string, reached: number): string;
}

/** An increment that is about to be tried. */
export interface Attempt {
  readonly from: number;
  readonly to: number;
  /** `to - from`, free of rounding. */
  readonly length: number;
  /** That of the increment before it, or 0. */
  readonly lengthBefore: number;
  /** How many tries at this increment have not converged. */
  readonly failures: number;
  readonly isLast: boolean;
  readonly isShortest: boolean;
  /** Whether it is taken again because it rang. */
  readonly damped: boolean;
}

/** The error of an increment over what is allowed, and whether twice the length would do. */
export interface Verdict {
  readonly excess: number;
  readonly easy: boolean;
}

/** What a procedure does for one system. `past` holds its latest states, the newest first. */
export interface Integrator<S extends SystemState = SystemState> {
  readonly first: S;
  /** How many states `past` must hold. */
  readonly memory: number;
  /** What it remembers besides those, as plain data that a checkpoint can keep. */
  readonly notes: object;
  /** Whether a shorter increment may converge where this one did not. */
  readonly cutsBack: boolean;
  /** Whether its errors decide the lengths, even if the schedule is not adaptive. */
  readonly adapts?: boolean;
  /** Whether the increment is short enough to be worth trying. */
  admits?(past: readonly S[], attempt: Attempt): boolean;
  advance(past: readonly S[], attempt: Attempt): S;
  /** Undefined while too few states are known. */
  judge?(next: S, past: readonly S[], attempt: Attempt): Verdict | undefined;
  /** If the scheme can ring: how many increments show it, and whether the latest do. Those are then taken again, damped. */
  readonly ringing?: { readonly increments: number; isIn(past: readonly S[]): boolean };
  accept?(next: S, attempt: Attempt): void;
  finish?(past: readonly S[]): void;
  /** A state that was passed without its reactions, with them. Undefined if the end was reached by another path. */
  recall?(passed: SystemState): SystemState | undefined;
}

/** The states of all the systems at the end of an increment. */
export interface Increment {
  readonly tick: number;
  /** In ticks. */
  readonly length: number;
  readonly time: number;
  readonly states: readonly SystemState[];
}

/** All that the driver knows. */
export interface Position {
  /** The latest increments, the newest first. */
  past: Increment[];
  /** How many of those have not been passed on, and may yet be taken back. */
  pending: number;
  /** Of the next increment, in ticks. */
  length: number;
  /** Whether any error has been estimated. The first increments stand or fall with the first that has an estimate. */
  verified: boolean;
  /** Increments up to this tick are damped. */
  dampedUntil: number;
}

/** Told of a system's latest states and their times, the newest first, before the systems that read it advance. */
export type Observer = (system: number, states: readonly SystemState[], times: readonly number[]) => void;

/** What takes the systems of a phase from one increment to the next. */
export interface Stepper {
  readonly position: Position;
  readonly finished: boolean;
  /** Goes on until an increment is accepted, and gives those that now stand for good, the oldest first. */
  next(): Increment[];
}

/** Refuses lengths of increments, and a tolerance, that are no fractions. */
export function requireFractions(settings: {
  first?: number;
  longest?: number;
  shortest?: number;
  tolerance?: number;
}): void {
  for (const key of ["first", "longest", "shortest", "tolerance"] as const) {
    const value = settings[key] ?? 1;
    if (!(value > 0 && value <= 1)) fail(`"${key}" is a fraction, so it must be above 0 and at most 1, not ${value}.`);
  }
}

export class Driver implements Stepper {
  readonly position: Position;
  private readonly schedule: Schedule;
  private readonly integrators: readonly Integrator[];
  private readonly observe: Observer | undefined;
  private readonly lastTick: number;
  /** How many increments show ringing, or 0. */
  private readonly ringing: number;
  private failures = 0;

  constructor(schedule: Schedule, integrators: readonly Integrator[], observe?: Observer, position?: Position) {
    this.schedule = schedule;
    this.integrators = integrators;
    this.observe = observe;
    this.lastTick = schedule.count * TICKS;
    this.ringing = Math.max(...integrators.map(({ ringing }) => ringing?.increments ?? 0));
    const adaptive = schedule.adaptive || integrators.some(({ adapts }) => adapts);
    const { first = adaptive ? 1 / 64 : 1 } = schedule;
    this.position = position ?? {
      past: [{ tick: 0, length: 0, time: 0, states: integrators.map(({ first }) => first) }],
      pending: 0,
      length: Math.max(1, TICKS * 2 ** Math.floor(Math.log2(first) + 1e-9)),
      verified: !adaptive,
      dampedUntil: 0,
    };
  }

  get finished(): boolean {
    return this.position.past[0].tick === this.lastTick;
  }

  next(): Increment[] {
    const { position } = this;
    this.failures = 0;
    while (!this.attempt());
    const heldBack = this.finished ? 0 : position.verified ? Math.max(0, this.ringing - 1) : position.pending;
    const committed = position.past.slice(heldBack, position.pending).reverse();
    position.pending -= committed.length;
    for (const [system, integrator] of this.finished ? this.integrators.entries() : [])
      integrator.finish?.(this.pastOf(system));
    return committed;
  }

  /** The states at the end. */
  run(): readonly SystemState[] {
    while (!this.finished) this.next();
    return this.position.past[0].states;
  }

  private pastOf(system: number): SystemState[] {
    return this.position.past.map(({ states }) => states[system]);
  }

  /** Takes an increment, or else makes ready to try again. */
  private attempt(): boolean {
    const { position, schedule, integrators, lastTick, ringing } = this;
    const { past, length } = position;
    const tick = past[0].tick + length;
    const attempt = {
      from: past[0].time,
      to: (tick / lastTick) * schedule.end,
      length: (length / TICKS) * (schedule.end / schedule.count),
      lengthBefore: (past[0].length / TICKS) * (schedule.end / schedule.count),
      failures: this.failures,
      isLast: tick === lastTick,
      isShortest: length <= Math.max(1, schedule.shortest * TICKS),
      damped: tick <= position.dampedUntil,
    };
    if (!integrators.every((each, system) => each.admits?.(this.pastOf(system), attempt) ?? true)) {
      position.length /= 2;
      return false;
    }
    const states = this.advance(attempt);
    const verdicts = states?.map((next, system) => integrators[system].judge?.(next, this.pastOf(system), attempt));
    if (!states || (length > 1 && verdicts?.some((verdict) => verdict && verdict.excess > 1))) {
      const restarts = !position.verified && position.pending > 0;
      if (restarts) this.takeBack(position.pending);
      position.length = restarts ? Math.max(1, length / 8) : length / 2;
      return false;
    }
    const memory = Math.max(...integrators.map((each) => each.memory + Math.max(0, ringing - 1)));
    position.past = [{ tick, length, time: attempt.to, states }, ...past].slice(0, memory);
    position.pending++;
    const mayRing = ringing > 0 && position.past[ringing]?.tick >= position.dampedUntil;
    if (mayRing && integrators.some((each, system) => each.ringing?.isIn(this.pastOf(system)))) {
      position.dampedUntil = tick;
      this.takeBack(ringing);
      return false;
    }
    for (const [system, each] of integrators.entries()) each.accept?.(states[system], attempt);
    position.verified ||=
      verdicts?.every((verdict, at) => verdict ?? !(schedule.adaptive || integrators[at].adapts)) ?? false;
    const easy = position.verified && verdicts?.every((verdict) => verdict?.easy ?? true);
    if (easy && length < TICKS && tick % (2 * length) === 0) position.length *= 2;
    return true;
  }

  /** Undefined if a system does not converge, and a shorter increment may be tried. */
  private advance(attempt: Attempt): SystemState[] | undefined {
    const states: SystemState[] = [];
    const times = [attempt.to, ...this.position.past.map(({ time }) => time)];
    for (const [system, integrator] of this.integrators.entries()) {
      const past = this.pastOf(system);
      try {
        states.push(integrator.advance(past, attempt));
      } catch (error) {
        if (!(error instanceof SolveError) || error.reason !== "no-convergence" || !integrator.cutsBack) throw error;
        this.failures++;
        if (!attempt.isShortest) return undefined;
        throw new SolveError(error.reason, this.schedule.failure(error.message, attempt.from));
      }
      this.observe?.(system, [states[system], ...past], times);
    }
    return states;
  }

  private takeBack(count: number): void {
    const { position } = this;
    position.length = position.past[count - 1].length;
    position.past = position.past.slice(count);
    position.pending -= count;
  }
}
