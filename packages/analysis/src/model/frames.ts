// Which increments of a phase are kept as frames, and what is kept of each.

import { freeNames } from "@ritzfem/forms/internal";
import type { Schedule } from "../procedures/increments.ts";
import type { Analysis } from "../settings.ts";
import type { SystemState } from "../state.ts";
import type { Formulated } from "./system.ts";

/** Up to so many values in all the frames of a run, their rates are kept too. */
const KEPT_RATES = 1e7;
const FRAMES = 200;

export class FramePolicy {
  private readonly wanted: number;
  private readonly end: number;
  private readonly keepsRates: boolean;
  /** Whether every increment is a frame, so that the values which a rate comes from are kept anyway. */
  private readonly keepsAll: boolean;

  /** Up to so many frames, every increment is one, however short. */
  private readonly eager: number;
  private readonly isOpen: boolean;

  /** A path has no schedule. */
  constructor({ time }: Analysis, schedule: Schedule | undefined, systems: readonly Formulated[]) {
    const { end = 1, count = 1, adaptive = true } = schedule ?? {};
    const isChosen = systems.some(
      ({ equations: { traits, residual } }) => traits.incremental && !residual.orders.includes(2),
    );
    const size = systems.reduce((sum, { equations }) => sum + equations.size, 0);
    this.wanted = time?.frames ?? FRAMES;
    this.end = end;
    this.eager = isChosen && time?.frames === undefined && count <= FRAMES ? FRAMES : 0;
    this.isOpen = !schedule;
    this.keepsAll = !adaptive && count <= this.wanted;
    this.keepsRates =
      size * Math.min(this.wanted, count) <= KEPT_RATES ||
      systems.some(({ contexts }) => contexts.some(({ derived }) => freeNames(derived).has("dt()")));
  }

  /** Whether an increment is a frame, after so many. */
  keeps(time: number, due: number, frames: number): boolean {
    return frames < this.eager || time >= due * (1 - 1e-9);
  }

  /** The time from which the next frame is kept, after one at `time`. */
  dueAfter(time: number): number {
    const { wanted, end } = this;
    if (this.isOpen) return time * (1 + 1 / wanted);
    return (Math.floor((time / end) * wanted + 1e-6) + 1) * (end / wanted);
  }

  frameOf(state: SystemState): SystemState {
    const { values, tail, time, found, rates, rateTerms, accelerations, history, advanced, previous, timeStep } = state;
    const whole = this.keepsRates ? { rates, accelerations } : { ratesDropped: true };
    const moving = this.keepsAll && rateTerms ? { rateTerms } : whole;
    return {
      values,
      tail,
      time,
      found,
      ...moving,
      ...(state.elapsed !== undefined && { elapsed: state.elapsed }),
      ...(advanced && { history, advanced, previous, timeStep }),
    };
  }
}
