// Systems whose fields are of different orders in time, as a temperature and a displacement are. Under Newmark's scheme, a field
// of first order follows the trapezoidal rule, and one with no rate meets its equation at the end of each step.

import { SolveError } from "@ritzfem/base";
import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import { combination } from "../vectors.ts";
import { backward } from "./implicit-schemes.ts";
import { dofsOfOrder, implicit, prescribedRates, type TimeState, withAccelerations } from "./stages.ts";

/** The length of the steps that find the state at t = 0, as a fraction of the run's. */
const INSTANT = 0.01;

/** Whether fields of second order stand beside others, other than the multipliers of a mixed element. */
export function hasMixedOrders({ residual: { orders }, kinds, multipliers }: Equations): boolean {
  return orders.includes(2) && (orders.includes(1) || (orders.includes(0) && kinds.length > 0 && !multipliers));
}

export function requireSmooth({ storage, inequalities, residual }: Equations): void {
  if (storage || inequalities || residual.contacts)
    fail(
      `Fields with and without inertia cannot be solved together in time with ${storage ? "a latent heat, or a capacity that is no polynomial" : "bounds or contact"}. ` +
        "Leave out the density of what vibrates, or make the coupling one way.",
    );
}

/** A step of backward Euler for all the fields. */
function euler(equations: Equations, last: TimeState, h: number): TimeState {
  const { size } = equations;
  const rates = combination(size, [-1 / h, last.values]);
  const accelerations = combination(size, [1 / h, rates], [-1 / h, last.rates]);
  return implicit(equations, [last], h, { known: [undefined, rates, accelerations], weights: [1, 1 / h, 1 / h ** 2] });
}

/** Completes the state at t = 0: the accelerations, the rates of the fields of first order, and the fields with no rate. */
export function mixedStart(equations: Equations, start: TimeState, h: number): TimeState {
  const first = euler(equations, start, INSTANT * h);
  const second = euler(equations, { ...first, advanced: start.advanced }, INSTANT * h);
  const values = start.values.slice();
  const rates = combination(equations.size, [1, start.rates]);
  const accelerations = new Float64Array(equations.size);
  for (const dof of dofsOfOrder(equations, 0)) {
    values[dof] = 2 * first.values[dof] - second.values[dof];
    rates[dof] = (second.rates as Float64Array)[dof];
  }
  for (const dof of dofsOfOrder(equations, 1)) rates[dof] = (first.rates as Float64Array)[dof];
  for (const dof of dofsOfOrder(equations, 2)) accelerations[dof] = (first.accelerations as Float64Array)[dof];
  return {
    ...start,
    values,
    rates,
    accelerations: withAccelerations(equations, accelerations, prescribedRates(equations, 0, h)[1], {
      values,
      rates,
      history: start.advanced,
    }),
  };
}

/**
 * The state at t = 0 where some DOFs of a field have no mass, as those of a spring beside a point mass. In the first of three
 * short steps they jump to their place, and the rest is extrapolated back from the others.
 */
export function masslessStart(equations: Equations, start: TimeState, h: number): TimeState {
  const { size } = equations;
  const { advanced } = start;
  const first = euler(equations, start, INSTANT * h);
  const second = euler(equations, { ...first, advanced }, INSTANT * h);
  const third = euler(equations, { ...second, advanced }, INSTANT * h);
  return {
    ...start,
    values: combination(size, [3, first.values], [-3, second.values], [1, third.values]),
    rates: combination(size, [3, second.rates], [-2, third.rates]),
    accelerations: third.accelerations,
  };
}

/** At t = 0 in a run of first order, puts the kinds of physics that have no rate in equilibrium with the others. */
export function withSteadyKinds(equations: Equations, start: TimeState, h: number): TimeState {
  const algebraic = new Set(equations.kinds.length > 0 ? dofsOfOrder(equations, 0) : []);
  const steady = equations.kinds.filter((dofs) => dofs.every((dof) => algebraic.has(dof))).flat();
  if (steady.length === 0) return start;
  try {
    const { values: settled, found } = backward(equations, [start], INSTANT ** 3 * h, 0);
    const values = start.values.slice();
    for (const dof of steady) values[dof] = settled[dof];
    return { ...start, values, found };
  } catch (error) {
    // The first step does not depend on these values, and it can be shortened where this cannot.
    if (error instanceof SolveError) return start;
    throw error;
  }
}

/** The past of a step in which the fields of first order take two half steps of backward Euler, which ends their ringing. The others lose no energy. */
export function dampedStart(equations: Equations, [last, ...earlier]: readonly TimeState[], h: number): TimeState[] {
  const half = euler(equations, last, h / 2).rates as Float64Array;
  const rates = combination(equations.size, [1, last.rates]);
  for (const dof of dofsOfOrder(equations, 1)) rates[dof] = half[dof];
  return [{ ...last, rates }, ...earlier];
}
