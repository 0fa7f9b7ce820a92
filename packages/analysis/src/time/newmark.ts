import { Field } from "@ritzfem/dof";
import type { Contacts } from "../contact/contacts.ts";
import { onCurvedPaths } from "../equations/curved-paths.ts";
import type { Equations } from "../equations/equations.ts";
import { projectionOf, solveStage } from "../equations/solve-stage.ts";
import { type Stage, stateAt } from "../equations/stage.ts";
import { previousAfter } from "../state.ts";
import { combination } from "../vectors.ts";
import {
  deferredForces,
  explicitStage,
  implicit,
  prescribedRates,
  residualForces,
  type TimeState,
  withPrescribed,
  withRates,
} from "./stages.ts";

function trapezoidal(
  equations: Equations,
  past: readonly TimeState[],
  h: number,
  contact?: Stage["contact"],
): TimeState {
  const { size, supports } = equations;
  const { values, rates, accelerations, time, advanced } = past[0];
  const weights = [1, 2 / h, 4 / h ** 2];
  const known = [
    combination(size, [-2 / h, values], [-1, rates]),
    combination(size, [-4 / h ** 2, values], [-4 / h, rates], [-1, accelerations]),
  ];
  const targets = supports.valuesAt(time + h);
  // After a kink in a prescribed value, the recurrence would give it rates that swing and grow.
  for (const [k, given] of supports.moving ? prescribedRates(equations, time + h, h).entries() : []) {
    const recurring = combination(size, [1, known[k]], [weights[k + 1], targets]);
    const onPrescribed = combination(size, [1, recurring], [-1, given]);
    const excess = withRates(equations, new Float64Array(size), onPrescribed, { values, history: advanced });
    known[k] = combination(size, [1, known[k]], [-1, excess]);
  }
  const own = { known: [undefined, ...known], weights, targets, ...(contact && { contact }) };
  if (!equations.constraints.nonlinear) return implicit(equations, past, h, own);
  // The rule would let the rates of DOFs that follow on a curved path swing across it, and grow.
  const next = onCurvedPaths(equations, implicit(equations, past, h, { ...own, curved: true }));
  return { ...next, forces: residualForces(equations, next) };
}

/**
 * With contact or bounds, the plain rule gains energy at each impact. Here their force acts over the whole step at its final
 * value, and the velocities first lose what would carry a node into the obstacle, so that energy can only be lost.
 * This is known as the contact-stabilised Newmark scheme.
 */
function contactStabilised(equations: Equations, [last, ...earlier]: readonly TimeState[], h: number): TimeState {
  const { size, inequalities } = equations;
  const time = last.time + h;
  const coasting = withPrescribed(equations, combination(size, [1, last.values], [h, last.rates]), time, last.advanced);
  const pushBack = projectionOf(
    equations,
    explicitStage(equations, time, h, [last.values, last.rates], false, last.advanced),
    coasting,
  );
  const start = {
    ...last,
    rates: combination(size, [1, last.rates], [1 / h, pushBack]),
    accelerations: last.unconstrained ?? last.accelerations,
  };
  const next = trapezoidal(equations, [start, ...earlier], h);
  if (!inequalities?.active) return next;
  // The step has taken the whole impulse from its second half, so its forces of contact are twice the true ones.
  const unconstrained = solveStage(equations, {
    ...explicitStage(equations, time, h, [next.values, next.rates], false, last.advanced),
    previous: previousAfter(last),
  });
  const found = Object.entries(next.found ?? {}).map(([name, { space, values }]) => [
    name,
    new Field(space, combination(values.length, [0.5, values])),
  ]);
  const state = { ...next, accelerations: combination(size, [0.5, next.accelerations], [0.5, unconstrained]) };
  return { ...state, unconstrained, found: Object.fromEntries(found), forces: residualForces(equations, state) };
}

/** The same scheme for contact between bodies. */
function betweenBodies(
  equations: Equations,
  contacts: Contacts,
  [last, ...earlier]: readonly TimeState[],
  h: number,
): TimeState {
  const { size } = equations;
  const time = last.time + h;
  const stageAt = ({ values, rates, time: at }: TimeState): Stage => ({
    ...explicitStage(equations, at, h, [values, rates], false, last.advanced),
    previous: previousAfter(last),
  });
  const ofContacts = ({ values }: TimeState): Float64Array => {
    const forces = new Float64Array(size);
    contacts.addResidual(forces, { values, history: last.advanced });
    return forces;
  };
  const withoutContact = (state: TimeState): Float64Array => {
    const remainder = ofContacts(state);
    const isFree = equations.largest(remainder) === 0;
    return isFree ? (state.accelerations as Float64Array) : solveStage(equations, { ...stageAt(state), remainder });
  };
  const accelerations = last.unconstrained ?? withoutContact(last);
  const coasting = withPrescribed(equations, combination(size, [1, last.values], [h, last.rates]), time);
  let pushBack: Float64Array | undefined;
  if (contacts.areCrossed(last, coasting)) {
    const stage = { ...stageAt(last), targets: new Float64Array(size) };
    const remainder = combination(size, [1, equations.forces(stateAt(stage, stage.guess))], [-1, ofContacts(last)]);
    const ahead = { values: coasting, weight: h * h, from: last.values, isTrial: true };
    pushBack = solveStage(equations, { ...stage, remainder, contact: { ahead } });
  }
  const start = { ...last, rates: combination(size, [1, last.rates], [h, pushBack]), accelerations };
  const next = trapezoidal(equations, [start, ...earlier], h, { share: 0.5 });
  const unconstrained = withoutContact(next);
  const state = { ...next, accelerations: combination(size, [0.5, next.accelerations], [0.5, unconstrained]) };
  return { ...state, unconstrained, forces: residualForces(equations, state) };
}

export function newmark(equations: Equations, past: readonly TimeState[], h: number): TimeState {
  const { contacts } = equations.residual;
  if (contacts) return betweenBodies(equations, contacts, past, h);
  return (equations.inequalities ? contactStabilised : trapezoidal)(equations, past, h);
}

export function centralDifference(equations: Equations, last: TimeState, h: number): TimeState {
  const { values, rates, accelerations, time, advanced } = last;
  const { size } = equations;
  const [given] = prescribedRates(equations, time + h, h);
  const moved = combination(size, [1, values], [h, rates], [(h * h) / 2, accelerations]);
  const next = withPrescribed(equations, moved, time + h, advanced);
  const reached = { values: next, history: advanced };
  const predicted = withRates(equations, combination(size, [1, rates], [h, accelerations]), given, reached);
  const stage = {
    ...explicitStage(equations, time + h, h, [next, predicted], true, advanced),
    previous: advanced && previousAfter(last),
  };
  // Contacts exert the forces that keep the bodies apart at the end of the next step (Carpenter, Taylor and Katona, 1991).
  const coasting =
    equations.residual.contacts && combination(size, [1, next], [h, rates], [(h * h) / 2, accelerations]);
  const contact = coasting && { ahead: { values: coasting, weight: h * h, from: next } };
  const found = solveStage(equations, contact ? { ...stage, contact } : stage);
  return {
    values: next,
    rates: withRates(equations, combination(size, [1, rates], [h / 2, accelerations], [h / 2, found]), given, reached),
    accelerations: found,
    time: time + h,
    forces: deferredForces(equations, {
      by: "explicit",
      time: time + h,
      timeStep: h,
      known: stage.known,
      lumped: true,
      history: advanced,
      previous: stage.previous,
    }),
  };
}
