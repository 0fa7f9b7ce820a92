// The start of a run of second order in time, where some unknowns have no mass. Those are not free: they follow from the
// others at once. A very short implicit step lets them settle, and shows the accelerations of the rest.

import type { State } from "@ritzfem/assembly";
import type { Equations } from "../equations/equations.ts";
import { solveStage } from "../equations/solve-stage.ts";
import { combination } from "../vectors.ts";

/** The length of that step, as a fraction of the run's. */
const SETTLING = 0.01;

/** `start.accelerations` is read on the prescribed DOFs alone. */
export function settled(
  equations: Equations,
  start: Required<Pick<State, "values" | "rates" | "accelerations">>,
  h: number,
  history: Float64Array | undefined,
): typeof start {
  const { size } = equations;
  const instant = SETTLING * h;
  const inverse = 1 / instant ** 2;
  const step = (from: Float64Array): Float64Array =>
    solveStage(equations, {
      time: 0,
      timeStep: h,
      history,
      known: [undefined, start.rates, combination(size, [-inverse, from])],
      weights: [1, 0, inverse],
      guess: from,
      targets: combination(size, [1, from], [instant ** 2, start.accelerations]),
    });
  const first = step(start.values);
  const second = step(first);
  const moved = step(combination(size, [1, first], [instant, start.rates]));
  return {
    // Each step also moves what has mass a little, and this takes that back.
    values: combination(size, [2, first], [-1, second]),
    rates: combination(size, [1 / instant, moved], [-1 / instant, second]),
    accelerations: combination(size, [inverse, second], [-inverse, first]),
  };
}
