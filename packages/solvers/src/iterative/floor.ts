// On a singular matrix, rounding leaves a part of the residual that no solution removes. Once CG has come down to a few
// hundred times that part, it diverges, so its best iterate is kept.
import type { System } from "../system.ts";
import type { Recurrence } from "./vectors.ts";

/** A relative residual below this may be near the floor. */
const NEAR = 1e-7;
/** A residual that has risen by this factor from its lowest has turned. */
const RISE = 10;
/** The backward error that the floor may leave. */
const FLOOR = 1e-13;

/**
 * Watches one run, which corrects `start` in steps of `unit`. It is told of the relative residual after each step, and
 * returns the best iterate once that has proved to be all that rounding allows.
 */
export function floorWatcher(
  system: System,
  start: Float64Array,
  recurrence: Recurrence,
  unit: number,
): (residual: number) => Float64Array | undefined {
  let lowest = NEAR;
  let best: Float64Array | undefined;
  return (residual) => {
    if (residual < lowest) {
      lowest = residual;
      best ??= new Float64Array(start.length);
      best.set(start);
      recurrence.addTo(best, unit);
    }
    if (!best || residual <= RISE * lowest) return undefined;
    const candidate = best;
    best = undefined;
    return system.backwardError(candidate, system.residualOf(candidate)) < FLOOR ? candidate : undefined;
  };
}
