// What judges a step in time: its stability, its error, and whether it rings.
import { RitzfemError } from "@ritzfem/base";

import type { Equations } from "../equations/equations.ts";
import { stateAt } from "../equations/stage.ts";
import { atRestIn } from "../state.ts";
import { combination, noise } from "../vectors.ts";
import type { Scheme } from "./schemes.ts";
import { algebraicDofs, dofsOfOrder, explicitStage, type TimeState } from "./stages.ts";

const POWER_STEPS = 60;
/** The power method comes at the largest eigenvalue from below. */
const MARGIN = 1.02;
/** How many steps show ringing. */
export const RINGING_STEPS = 4;

/**
 * What a lumped mass has gained or lost of the heat or the momentum that a run has stored, as a share of that. It is zero
 * where the lumped masses are the shares of a uniform load, which on simplices of order 2 and above they are not.
 */
export function lumpingError(equations: Equations, { order }: Scheme, first: TimeState, last: TimeState): number {
  const { residual, size, jacobians } = equations;
  const lumping = jacobians.lumpingOf({ lumped: true });
  if (!lumping || residual.space.fields.every((field) => field.order < 2)) return 0;
  const state = { ...atRestIn(last, last.time), previous: last.values, timeStep: last.timeStep };
  const weights = [0, Number(order === 1), Number(order === 2)];
  const lumped = residual.jacobian(state, { weights, lumping }).diagonal();
  const shares = residual.jacobian(state, { weights, lumping: "row-sum" }).diagonal();
  const change = combination(size, [1, last.values], [-1, first.values]);
  const gained = change.reduce((sum, each, dof) => sum + (shares[dof] - lumped[dof]) * each, 0);
  return Math.abs(gained) / change.reduce((sum, each, dof) => sum + lumped[dof] * Math.abs(each), 0) || 0;
}

/** The longest stable step of an explicit scheme, from the largest eigenvalues of the stiffness and the damping over the mass. */
export function stableStep(equations: Equations, scheme: Scheme, state: TimeState, h: number): number {
  const { size, residual } = equations;
  const { reach, lumped } = scheme.explicit as NonNullable<Scheme["explicit"]>;
  const stage = explicitStage(
    equations,
    state.time,
    h,
    [state.values, state.rates].slice(0, scheme.order),
    lumped,
    state.advanced,
  );
  const { system, solver } = equations.jacobians.linearize(stage, stage.guess);
  const [stiffness, damping = 0] = [[1], [0, 1]].slice(0, scheme.order).map((weights) => {
    const matrix = residual.jacobian(stateAt(stage, stage.guess), { weights });
    let x: Float64Array = noise(size).map((value) => value - 1);
    let growth = 1;
    for (let step = 0; step < POWER_STEPS && growth > 0; step++) {
      const next = system.expand(solver.solve(system.vector(matrix.multiply(x), stage.guess)).x);
      growth = Math.sqrt(next.reduce((sum, value) => sum + value * value, 0));
      x = combination(size, [1 / growth, next]);
    }
    return MARGIN * growth;
  });
  return scheme.order === 1 ? reach / stiffness : 2 / (damping + Math.sqrt(damping ** 2 + (4 * stiffness) / reach));
}

/** How far a step is from the polynomial through the steps before it, in the fields that have a rate. That bounds its error. */
export function errorOf(
  equations: Equations,
  next: TimeState,
  past: readonly TimeState[],
  dofs?: readonly number[],
): number {
  const shares = past.map((own) =>
    past.reduce(
      (product, other) => (other === own ? product : (product * (next.time - other.time)) / (own.time - other.time)),
      1,
    ),
  );
  const terms = past.map(({ values }, at) => [shares[at], values] as const);
  const gap = combination(equations.size, [-1, next.values], ...terms);
  for (const dof of algebraicDofs(equations)) gap[dof] = 0;
  return equations.largest(gap, dofs) / past.length;
}

/**
 * The error of the history variables in a step, and the size that it is relative to. They have units of their own, so both
 * are taken as forces: those of their distance from the line through the last two steps, and the reactions or all that the
 * history adds to the forces.
 */
export function historyErrorOf(
  equations: Equations,
  next: TimeState,
  [last, before]: readonly TimeState[],
): { error: number; size: number } {
  const { size, residual } = equations;
  const { length } = next.advanced as Float64Array;
  const trend = (next.time - last.time) / (last.time - before.time);
  const shifted = combination(
    length,
    [1, last.advanced],
    [0.5, next.advanced],
    [-0.5 * (1 + trend), last.advanced],
    [0.5 * trend, before.advanced],
  );
  const forces = equations.forces(next);
  const changeBy = (other: Float64Array | undefined): number => {
    const history = other && residual.anchoredAs(other, last.advanced as Float64Array);
    return equations.largest(combination(size, [1, equations.forces({ ...next, history })], [-1, forces]));
  };
  try {
    return { error: changeBy(shifted), size: Math.max(equations.largest(forces), changeBy(residual.initialHistory)) };
  } catch (error) {
    // A law may have no solution for a history that it did not make.
    if (error instanceof RitzfemError) return { error: 0, size: 0 };
    throw error;
  }
}

/** For each DOF, the least of three changes between four vectors if they go up and down in turn, and otherwise 0. */
function swingsOf([a, b, c, d]: readonly Float64Array[]): Float64Array {
  return a.map((_, dof) => {
    const first = a[dof] - b[dof];
    const second = b[dof] - c[dof];
    const third = c[dof] - d[dof];
    return first * second < 0 && second * third < 0 ? Math.min(Math.abs(first), Math.abs(second), Math.abs(third)) : 0;
  });
}

/** By how much the reactions of the latest steps go up and down in turn, as a fraction of their size. */
export function swingOfReactions(equations: Equations, past: readonly TimeState[]): number {
  const fixed = equations.constraints.fixed();
  const reactions = past
    .slice(0, RINGING_STEPS)
    .map(({ forces }) => (forces as () => Float64Array)().map((force, dof) => fixed[dof] * force));
  // Reactions that have died away are measured against the forces inside the body.
  const internal = equations.forces(atRestIn(past[0], past[0].time));
  const size = Math.max(...[internal, ...reactions].map((forces) => equations.largest(forces)));
  return equations.largest(swingsOf(reactions)) / 2 / size || 0;
}

/** Whether some free values bend one way and the other in turn through the latest steps, as nothing that is resolved does. */
export function rings(equations: Equations, past: readonly TimeState[]): boolean {
  const slopes = past.slice(0, RINGING_STEPS).map(({ values, time }, at) => {
    const span = time - past[at + 1].time;
    return combination(equations.size, [1 / span, values], [-1 / span, past[at + 1].values]);
  });
  const swings = swingsOf(slopes);
  for (const dof of equations.constraints.dofs) swings[dof] = 0;
  for (const dof of [...algebraicDofs(equations), ...dofsOfOrder(equations, 2)])
    for (const vector of [swings, ...slopes]) vector[dof] = 0;
  const fastest = Math.max(...slopes.map((slope) => equations.largest(slope)));
  const solverNoise = (1e-7 * equations.largest(past[0].values)) / (past[0].time - past[1].time);
  return equations.largest(swings) > 1e-3 * fastest + solverNoise;
}
