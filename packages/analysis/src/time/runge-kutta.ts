// Explicit schemes for equations of first order in time.

import type { Equations } from "../equations/equations.ts";
import { solveStage } from "../equations/solve-stage.ts";
import type { Stage } from "../equations/stage.ts";
import { combination } from "../vectors.ts";
import { deferredForces, explicitStage, type TimeState, withPrescribed } from "./stages.ts";

/** For each stage: how far into the step it is, and its weight. Each starts from the slope of the one before. */
type Tableau = readonly (readonly [at: number, weight: number])[];

export const EULER: Tableau = [[0, 1]];
export const CLASSICAL: Tableau = [
  [0, 1 / 6],
  [0.5, 1 / 3],
  [0.5, 1 / 3],
  [1, 1 / 6],
];

export function rungeKutta(
  equations: Equations,
  { values, time }: TimeState,
  h: number,
  stages: Tableau,
  lumped: boolean,
): TimeState {
  const { size } = equations;
  const stageAt = (when: number, point: Float64Array): Stage => explicitStage(equations, when, h, [point], lumped);
  let slope: Float64Array | undefined;
  let mean: Float64Array | undefined;
  for (const [at, weight] of stages) {
    slope = solveStage(equations, stageAt(time + at * h, combination(size, [1, values], [at * h, slope])));
    mean = combination(size, [1, mean], [weight, slope]);
  }
  const next = withPrescribed(equations, combination(size, [1, values], [h, mean]), time + h);
  return {
    values: next,
    rates: slope,
    time: time + h,
    forces: deferredForces(equations, { by: "explicit", time: time + h, timeStep: h, known: [next], lumped }),
  };
}

/** The same for what is stored, from which each stage's values are found by Newton's method. */
export function storingRungeKutta(equations: Equations, last: TimeState, h: number, stages: Tableau): TimeState {
  const { size, supports } = equations;
  let values = last.values;
  let mean: Float64Array | undefined;
  for (const [k, [at, weight]] of stages.entries()) {
    const time = last.time + at * h;
    const outflow = equations.forces({ values, time });
    const isLast = k === stages.length - 1;
    const span = isLast ? h : stages[k + 1][0] * h;
    mean = combination(size, [1, mean], [weight, outflow]);
    const stage = {
      time,
      timeStep: span,
      previous: last.values,
      history: undefined,
      known: [values, combination(size, [-1 / span, last.values])],
      weights: [0, 1 / span],
      guess: values,
      targets: supports.valuesAt(last.time + span),
      remainder: isLast ? combination(size, [1, outflow], [-1, mean]) : undefined,
    };
    values = solveStage(equations, stage);
  }
  const time = last.time + h;
  const rates = combination(size, [1 / h, values], [-1 / h, last.values]);
  const forces = deferredForces(equations, { by: "explicit", time, timeStep: h, known: [values] });
  return { values, rates, time, forces };
}
