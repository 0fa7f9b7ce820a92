// Runs through the steps of a series, or swings a mode.
import type { ViewSettings } from "./settings.ts";

/** Milliseconds for one swing of a mode, for a whole time series, and for one of its steps at most. */
const SWING = 1600;
const SERIES = 6000;
const LONGEST_STEP = 400;

export class Player {
  /** While playing, the time at which the last frame was due. */
  private clock: number | undefined;

  get playing(): boolean {
    return this.clock !== undefined;
  }

  set playing(playing: boolean) {
    this.clock = playing ? performance.now() : undefined;
  }

  /** The change that is due now, if any. */
  advance({ step, phase }: ViewSettings, stepCount: number, isMode: boolean): Partial<ViewSettings> | undefined {
    if (this.clock === undefined) return undefined;
    const elapsed = performance.now() - this.clock;
    if (!isMode && elapsed < Math.min(LONGEST_STEP, SERIES / stepCount)) return undefined;
    this.clock += elapsed;
    return isMode ? { phase: (phase + elapsed / SWING) % 1 } : { step: (step + 1) % stepCount };
  }
}
