// The scheme of Hilber, Hughes and Taylor. With G all the forces but inertia, a step meets M a + (1 + α) G - α G_last = 0, and
// Newmark's formulas with β = (1 - α)² / 4 and γ = 1/2 - α. That a is the acceleration at α steps from the end of the step.

import type { Equations } from "../equations/equations.ts";
import { atRestIn } from "../state.ts";
import { combination } from "../vectors.ts";
import { implicit, prescribedRates, residualForces, type TimeState, withAccelerations, withRates } from "./stages.ts";

export const DEFAULT_ALPHA = -0.05;

/** G at the end of the last step, as that step found it. It has the forces of nonlinear constraints, which have turned since. */
function forcesWithoutInertia(equations: Equations, last: TimeState): Float64Array {
  const { values, rates, previous, history, time, timeStep } = last;
  const { constraints, supports, size } = equations;
  const state =
    timeStep === undefined ? { ...atRestIn(last, time), rates } : { values, rates, previous, history, time, timeStep };
  const forces = equations.forces(state);
  if (!constraints.nonlinear) return forces;
  const whole = equations.forces({ ...state, accelerations: last.accelerations });
  const gathered = supports.constraintsIn(state).elimination.gather(whole.slice());
  return combination(size, [1, forces], [1, gathered], [-1, whole]);
}

export function hht(equations: Equations, past: readonly TimeState[], h: number): TimeState {
  const { size, supports, problem } = equations;
  const alpha = problem.analysis?.time?.alpha ?? DEFAULT_ALPHA;
  const beta = (1 - alpha) ** 2 / 4;
  const gamma = 0.5 - alpha;
  const [last] = past;
  const { values, rates, time, lagging = last.accelerations } = last;
  const byValues = { rates: gamma / (beta * h), accelerations: 1 / (beta * h * h) };
  let accelerations = combination(
    size,
    [-byValues.accelerations, values],
    [-1 / (beta * h), rates],
    [1 - 1 / (2 * beta), lagging],
  );
  let velocities = combination(size, [1, rates], [(1 - gamma) * h, lagging], [gamma * h, accelerations]);
  const targets = supports.valuesAt(time + h);
  const given = prescribedRates(equations, time + h, h);
  // After a kink in a prescribed value, the recurrence would give it rates that swing.
  const meeting = (known: Float64Array, weight: number, wanted: Float64Array): Float64Array => {
    const excess = combination(size, [1, known], [weight, targets], [-1, wanted]);
    return combination(
      size,
      [1, known],
      [-1, withRates(equations, new Float64Array(size), excess, { values, history: last.advanced })],
    );
  };
  if (supports.moving) {
    velocities = meeting(velocities, byValues.rates, given[0]);
    const wanted = combination(size, [1 + alpha, given[1]], [-alpha, last.accelerations]);
    accelerations = meeting(accelerations, byValues.accelerations, wanted);
  }
  // The equation is divided by 1 + α, so that the residual is that of a state with a larger acceleration.
  const next = implicit(equations, past, h, {
    known: [undefined, velocities, combination(size, [1 / (1 + alpha), accelerations])],
    weights: [1, byValues.rates, byValues.accelerations / (1 + alpha)],
    targets,
    remainder:
      alpha === 0 ? undefined : combination(size, [alpha / (1 + alpha), forcesWithoutInertia(equations, last)]),
  });
  const found = combination(size, [1 + alpha, next.accelerations]);
  const reach = (-alpha * h) / ((1 + alpha) * h - alpha * (last.timeStep ?? 0));
  const atEnd = combination(size, [1 + reach, found], [-reach, lagging]);
  const state = {
    ...next,
    accelerations: supports.moving ? withAccelerations(equations, atEnd, given[1], next) : atEnd,
    lagging: found,
  };
  return { ...state, forces: residualForces(equations, state) };
}
