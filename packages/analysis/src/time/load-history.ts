// What is given as a function of time, sampled finely over the whole run. A step sees it only at its ends, and would pass
// over a pulse that lies between them.
import { type Signals, signalsOf } from "@ritzfem/assembly/internal";
import { largestOver } from "../communicator.ts";
import type { Equations } from "../equations/equations.ts";
import { rounded } from "../warnings.ts";

const LEAST_SAMPLES = 2048;
const MOST_SAMPLES = 16_384;
const SAMPLES_IN_STEP = 16;

export function describePassing(from: number, to: number): string {
  return `The step from t = ${rounded(from)} to ${rounded(to)} passes over a peak of something that is given in time, and misses it.`;
}

export class LoadHistory {
  private readonly equations: Equations;
  private readonly end: number;
  private readonly signals: Signals;
  /** Evenly spread times, the kinks, and a time between each two kinks. */
  private readonly times: number[] = [];
  private readonly samples: number[][];
  /** For each signal, its highest value less its lowest. */
  private readonly ranges: number[];

  constructor(equations: Equations, end: number, steps: number) {
    const { residual, supports, inequalities } = equations;
    this.equations = equations;
    this.end = end;
    this.signals = signalsOf(
      residual.space,
      [residual.form, ...supports.forms, ...(inequalities?.forms ?? [])],
      residual.history,
    );
    const { sources, at } = this.signals;
    if (sources.length > 0) {
      const count = Math.min(MOST_SAMPLES, Math.max(LEAST_SAMPLES, SAMPLES_IN_STEP * steps));
      const kinks = this.signals.kinks.filter((time) => time >= 0 && time <= end);
      const even = Array.from({ length: count }, (_, k) => ((k + 0.5) / count) * end);
      const between = kinks.slice(1).map((time, k) => (time + kinks[k]) / 2);
      this.times = [...even, ...kinks, ...between].sort((a, b) => a - b);
    }
    this.samples = this.times.map(at);
    const lows: number[] = [];
    const highs: number[] = [];
    for (const sample of this.samples) {
      for (const [k, source] of sources.entries()) {
        if (!Number.isFinite(sample[k])) continue;
        lows[source] = Math.min(lows[source] ?? sample[k], sample[k]);
        highs[source] = Math.max(highs[source] ?? sample[k], sample[k]);
      }
    }
    // A signal that changes only by rounding does not change.
    this.ranges = sources.map((source) => Math.max(highs[source] - lows[source], 1e-9 * Math.abs(highs[source])));
  }

  /** How far any signal is from linear within a step, as a fraction of its range. */
  bend(from: number, to: number): number {
    return this.largest(from, to, (value, first, last, along) => Math.abs(value - first - along * (last - first)));
  }

  /**
   * Whether a step passes over a peak: a signal goes beyond its values at the ends by a quarter of its range, or by a
   * hundredth and by more than it changes in this step and the two beside it.
   */
  passesOver(from: number, to: number): boolean {
    const { signals, end, ranges } = this;
    let around: number[][] | undefined;
    const excess = this.largest(from, to, (value, first, last, _, k) => {
      const beyond = Math.max(value - Math.max(first, last), Math.min(first, last) - value);
      if (!(beyond > 0.01 * ranges[k])) return 0;
      around ??= [Math.max(0, 2 * from - to), Math.min(end, 2 * to - from)].map(signals.at);
      const seen = [first, last, around[0][k], around[1][k]];
      return beyond > Math.min(0.25 * ranges[k], Math.max(...seen) - Math.min(...seen)) ? beyond : 0;
    });
    return excess > 0;
  }

  /** How far any signal is from its value at the start, as a fraction of its range. */
  departure(time: number): number {
    const [start, now] = [0, time].map(this.signals.at);
    const most = now.reduce((far, value, k) => Math.max(far, Math.abs(value - start[k]) / this.ranges[k] || 0), 0);
    return largestOver(this.equations.residual.space.mesh, most);
  }

  private largest(
    from: number,
    to: number,
    gap: (value: number, first: number, last: number, along: number, signal: number) => number,
  ): number {
    const { times, samples, ranges, signals } = this;
    const margin = 1e-9 * (to - from);
    let at = 0;
    for (let high = times.length; at < high; ) {
      const middle = (at + high) >> 1;
      if (times[middle] > from + margin) high = middle;
      else at = middle + 1;
    }
    let most = 0;
    const [firsts, lasts] = times[at] < to - margin ? [from, to].map(signals.at) : [];
    for (; times[at] < to - margin; at++) {
      const along = (times[at] - from) / (to - from);
      for (const [k, value] of samples[at].entries()) {
        const fraction = gap(value, firsts[k], lasts[k], along, k) / ranges[k];
        if (Number.isFinite(fraction)) most = Math.max(most, fraction);
      }
    }
    return largestOver(this.equations.residual.space.mesh, most);
  }
}
