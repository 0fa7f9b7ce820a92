import { SolveError } from "@ritzfem/base";
import { anywhere } from "../communicator.ts";
import type { Equations } from "../equations/equations.ts";
import { solveStage } from "../equations/solve-stage.ts";
import type { SCHEMES, TimeSettings } from "../settings.ts";
import type { SystemState } from "../state.ts";
import { combination } from "../vectors.ts";
import { hht } from "./hht.ts";
import { backward, bdf2, crankNicolson } from "./implicit-schemes.ts";
import { dampedStart, hasMixedOrders, masslessStart, mixedStart, withSteadyKinds } from "./mixed-orders.ts";
import { centralDifference, newmark } from "./newmark.ts";
import { CLASSICAL, EULER, rungeKutta, storingRungeKutta } from "./runge-kutta.ts";
import { settled } from "./settle.ts";
import { explicitStage, gapFor, prescribedRates, type TimeState, withPrescribed, withRates } from "./stages.ts";

export interface Scheme {
  /** Of the equations that it is for, and of its accuracy. */
  readonly order: 1 | 2;
  readonly accuracy: number;
  /** For an explicit scheme: the largest h λ, or h² λ, that is stable; and whether it lumps the mass. */
  readonly explicit?: { readonly reach: number; readonly lumped: boolean };
  /** Whether it takes the residual at the end of a step alone, as history variables need. */
  readonly atEnd?: boolean;
  /** `past` holds the latest steps, the newest first. */
  advance(equations: Equations, past: readonly TimeState[], h: number): TimeState;
  /** For a scheme that does not damp what is too fast for its step: a step that does. */
  readonly damped?: Scheme["advance"];
}

/** Forward Euler with the consistent mass, which conserves what is stored. */
export const STORING_EULER: Scheme = {
  order: 1,
  accuracy: 1,
  explicit: { reach: 2, lumped: false },
  advance: (equations, [last], h) => storingRungeKutta(equations, last, h, EULER),
};

/** An implicit scheme of second order, where some fields are of lower order. */
export function forMixedOrders(scheme: Scheme): Scheme {
  return { ...scheme, damped: (equations, past, h) => scheme.advance(equations, dampedStart(equations, past, h), h) };
}

export const SCHEME_TABLE: Record<(typeof SCHEMES)[number], Scheme> = {
  "backward-euler": {
    atEnd: true,
    order: 1,
    accuracy: 1,
    advance: (equations, past, h) => backward(equations, past, h, 0),
  },
  bdf2: { atEnd: true, order: 1, accuracy: 2, advance: bdf2 },
  "crank-nicolson": {
    order: 1,
    accuracy: 2,
    advance: crankNicolson,
    // Rannacher's smoothing: two half steps of backward Euler.
    damped: (equations, past, h) => backward(equations, [backward(equations, past, h / 2, 0), ...past], h / 2, 0),
  },
  "forward-euler": {
    order: 1,
    accuracy: 1,
    explicit: { reach: 2, lumped: true },
    advance: (equations, [last], h) => rungeKutta(equations, last, h, EULER, true),
  },
  rk4: {
    order: 1,
    accuracy: 4,
    explicit: { reach: 2.785, lumped: false },
    advance: (equations, [last], h) =>
      equations.storage
        ? storingRungeKutta(equations, last, h, CLASSICAL)
        : rungeKutta(equations, last, h, CLASSICAL, false),
  },
  newmark: { atEnd: true, order: 2, accuracy: 2, advance: newmark },
  "central-difference": {
    atEnd: true,
    order: 2,
    accuracy: 2,
    explicit: { reach: 4, lumped: true },
    advance: (equations, [last], h) => centralDifference(equations, last, h),
  },
  hht: { atEnd: true, order: 2, accuracy: 2, advance: hht },
};

/** The first free DOF whose equation lacks the highest derivative in time, or -1. */
export function masslessDof(
  { residual, constraints }: Equations,
  order: Scheme["order"],
  values: Float64Array,
  timeStep: number,
): number {
  const state = { values, previous: values, time: 0, timeStep };
  const masses = residual.jacobian(state, { weights: [0, Number(order === 1), Number(order === 2)] }).diagonal();
  const held = constraints.held();
  return masses.findIndex((mass, dof) => mass === 0 && !held[dof]);
}

/** The state at t = 0, with the prescribed values put in, and for second order the accelerations that follow. */
export function firstState(equations: Equations, scheme: Scheme, start: SystemState, h: number): TimeState {
  const { advanced } = start;
  const values = withPrescribed(equations, start.values.slice(), 0, advanced);
  const first = { values, time: 0, advanced, found: equations.inequalities?.found() };
  if (scheme.order === 1) return withSteadyKinds(equations, first, h);
  const startRates = start.rates?.slice() ?? new Float64Array(equations.size);
  const rates = withRates(equations, startRates, prescribedRates(equations, 0, gapFor(1, h))[0], {
    values,
    history: advanced,
  });
  if (hasMixedOrders(equations)) return mixedStart(equations, { ...first, rates }, h);
  const stage = explicitStage(equations, 0, h, [values, rates], scheme.explicit?.lumped ?? false, advanced);
  if (equations.multipliers)
    return { ...settled(equations, { values, rates, accelerations: stage.targets }, h, advanced), time: 0, advanced };
  try {
    const looksAhead = scheme.explicit && equations.residual.contacts;
    const ahead = looksAhead && {
      values: combination(equations.size, [1, values], [h, rates]),
      weight: (h * h) / 2,
      from: values,
    };
    return { ...first, rates, accelerations: solveStage(equations, ahead ? { ...stage, contact: { ahead } } : stage) };
  } catch (error) {
    if (!(error instanceof SolveError) || scheme.explicit) throw error;
    // Equations between DOFs may hide a motion that has no mass, as the turning of a rigid body about a point mass.
    const { constraints, residual } = equations;
    if (!constraints.coupled && !anywhere(residual.space.mesh, masslessDof(equations, 2, values, h) >= 0)) throw error;
    equations.jacobians.clear();
    return masslessStart(equations, { ...first, rates }, h);
  }
}

export function isExplicit(time: TimeSettings | undefined): boolean {
  return time?.scheme !== undefined && SCHEME_TABLE[time.scheme]?.explicit !== undefined;
}
