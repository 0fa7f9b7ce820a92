// Watches the residuals of an iteration, to tell early whether it is worth going on with.

/** Whether to give up, after some iterations, when about `remaining` more are needed. */
export type Impatience = (taken: number, remaining: number) => boolean;

/** A residual is judged by the least of so many in a row, as those of CG go up and down. */
const SMOOTHED = 3;
const JUDGED_EVERY = 5;

/** Gives a function that is told each residual, and says whether to give up. */
export function watcher(tolerance: number, impatience: Impatience): (residual: number) => boolean {
  const residuals: number[] = [];
  const levelAt = (count: number): number => Math.min(...residuals.slice(Math.max(0, count - SMOOTHED), count));
  return (residual) => {
    const taken = residuals.push(residual);
    if (taken % JUDGED_EVERY !== 0 || residual <= tolerance) return false;
    const half = taken >> 1;
    const rate = Math.log(levelAt(half) / levelAt(taken)) / (taken - half);
    return impatience(taken, rate > 0 ? Math.log(levelAt(taken) / tolerance) / rate : Number.POSITIVE_INFINITY);
  };
}
