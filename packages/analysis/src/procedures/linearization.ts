// The matrices of a system about a state, with or without the stiffness that its preload adds.

import type { State } from "@ritzfem/assembly";
import type { Matrix } from "@ritzfem/storage";
import { findAsymmetry } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import { atRestIn, type SystemState, slightlyUnloaded } from "../state.ts";
import { addedTo } from "./own-loads.ts";
import type { Start } from "./ramp.ts";
import { StressStiffness, stiffeningTerms } from "./stress-stiffness.ts";

/** A state at rest, in which a material that has yielded is elastic. */
export function linearizationPoint(base: SystemState): State {
  return { ...atRestIn(base, base.time ?? 0), values: slightlyUnloaded(base), previous: base.advanced && base.values };
}

/** The weights that pick the derivative by the values (0), the rates (1) or the accelerations (2). */
export function weightsOf(order: number): number[] {
  return [0, 1, 2].map((each) => Number(each === order));
}

/** Whether the stress stiffness is to be added to the tangent. At large displacement, the tangent has it already. */
export function addsPreload({ traits }: Equations, { loading }: Start, asked: boolean | undefined): boolean {
  if (asked !== undefined && typeof asked !== "boolean") fail(`"preload" must be true or false, not ${asked}.`);
  if (asked && loading.stressStiffness.length === 0)
    fail(
      '"preload" is for solids, structures, frames and trusses. Other equations are linearised as they are written.',
    );
  return (asked ?? traits.preloaded ?? false) && !traits.largeDisplacement;
}

/** Adds the stiffness of the stresses in a state, and of the loads that it is in equilibrium with. */
export function addPreload(equations: Equations, start: Start, state: State, stiffness: Matrix): void {
  const unapplied = new Set(start.before ? addedTo(start, stiffeningTerms) : []);
  const terms = stiffeningTerms(start.loading).filter((term) => !unapplied.has(term));
  new StressStiffness(equations, terms, state).addTo(stiffness, 1);
}

/** The tangent at large displacement, as it would be in the body's first shape with no stress and no loads. */
export function unloadedTangent(equations: Equations, { loading }: Start, time: number): Matrix {
  const state = { values: new Float64Array(equations.size), time };
  const stiffness = equations.solves.timed("assemble", () => equations.residual.jacobian(state));
  if (equations.traits.largeDisplacement)
    new StressStiffness(equations, stiffeningTerms(loading), state).addTo(stiffness, -1);
  return stiffness;
}

/** `subject` starts the message, as in "Modes need". */
export function requireSymmetric(matrices: readonly Matrix[], subject: string): void {
  if (matrices.some((matrix) => findAsymmetry(matrix)))
    fail(
      `${subject} equations that are symmetric, and these are not. A flow, a pressure that follows the surface, or a property that depends on the unknowns makes them so.`,
    );
}

/** Refuses what makes a state one that cannot be linearised. `subject` is the procedure, as in "Buckling". */
export function requireLinearizable({ inequalities, constraints, traits }: Equations, subject: string): void {
  if (inequalities)
    fail(`${subject} is linear, so it cannot have contact or bounds. Prescribe the displacement where they hold.`);
  if (constraints.hasMeans || traits.wrapSolve) fail(`${subject} cannot have a field with a zero mean or a gauge.`);
}
