import type { Equations } from "../equations/equations.ts";
import { combination } from "../vectors.ts";

import { algebraicDofs, implicit, residualForces, type TimeState } from "./stages.ts";

/** A backward difference: of second order, where `ratio` is this step over the last; with 0, Euler's. */
export function backward(equations: Equations, past: readonly TimeState[], h: number, ratio: number): TimeState {
  const { size, storage } = equations;
  const [last, before] = past;
  const ofNew = (1 + 2 * ratio) / (1 + ratio) / h;
  const ofOld = (ratio * ratio) / (1 + ratio) / h;
  const terms = [
    [-ofNew - ofOld, last.values],
    [ofOld, ratio === 0 ? undefined : before.values],
  ] as const;
  const plain = combination(size, ...terms);
  if (!storage || ratio === 0) {
    const next = implicit(equations, past, h, { known: [undefined, plain], weights: [1, ofNew] });
    return { ...next, rateTerms: [...terms, [ofNew, next.values]] };
  }
  // What was stored in the last step is known, and the rest is a step of Euler's.
  const oldChange = combination(size, [1, last.values], [-1, before.values]);
  const stored = storage.residual.vector({
    values: last.values,
    previous: before.values,
    rates: oldChange,
    time: last.time + h,
  });
  const known = combination(size, [-ofNew, last.values]);
  for (const dof of storage.others) {
    known[dof] = plain[dof];
    oldChange[dof] = 0;
  }
  const next = implicit(equations, past, h, {
    timeStep: 1 / ofNew,
    known: [undefined, known],
    weights: [1, ofNew],
    remainder: combination(size, [ofOld, stored]),
  });
  return { ...next, rates: combination(size, [1, next.rates], [-ofOld, oldChange]) };
}

/** The residual is zero at the middle of the step. Rates, and fields that have none, are extrapolated from there. */
export function crankNicolson(equations: Equations, past: readonly TimeState[], h: number): TimeState {
  const { size, supports } = equations;
  const [last] = past;
  const algebraic = algebraicDofs(equations);
  const atEnd = supports.valuesAt(last.time + h);
  const atMiddle = algebraic.length > 0 ? supports.valuesAt(last.time + h / 2) : atEnd;
  const targets = atEnd.slice();
  for (const dof of algebraic) targets[dof] = 2 * atMiddle[dof] - last.values[dof];
  const next = implicit(equations, past, h, {
    time: last.time + h / 2,
    known: [combination(size, [0.5, last.values]), combination(size, [-1 / h, last.values])],
    weights: [0.5, 1 / h],
    targets,
  });
  const middle = { values: combination(size, [0.5, last.values], [0.5, next.values]), rates: next.rates };
  const earlier = last.middle ?? (last.rates ? last : middle);
  const reach = last.middle ? h / (h + (last.timeStep as number)) : 1;
  const values = next.values.slice();
  for (const dof of algebraic) {
    const extrapolated = middle.values[dof] + reach * (middle.values[dof] - earlier.values[dof]);
    values[dof] = Number.isNaN(atEnd[dof]) ? extrapolated : atEnd[dof];
  }
  const rates = combination(size, [1 + reach, middle.rates], [-reach, earlier.rates]);
  const forces = residualForces(equations, { ...next, values, rates: equations.storage ? next.rates : rates });
  return { ...next, values, rates, middle, forces };
}

/** The backward difference of second order. It would carry on the push of a bound that has let go, so that step is Euler's. */
export function bdf2(equations: Equations, past: readonly TimeState[], h: number): TimeState {
  const { inequalities } = equations;
  const [last, before] = past;
  const next = backward(equations, past, h, before ? h / (last.timeStep as number) : 0);
  const active = inequalities?.activeSet();
  if (!last.active?.some((side, dof) => side !== 0 && side !== active?.[dof])) return { ...next, active };
  return { ...backward(equations, past, h, 0), active: inequalities?.activeSet() };
}
