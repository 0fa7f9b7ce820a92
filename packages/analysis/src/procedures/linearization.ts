// The matrices of a system about a state, with or without the stiffness that its preload adds.

import type { Matrix } from "@ritzfem/storage";
import { findAsymmetry } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import { steadyTime } from "../settings.ts";
import type { SystemState } from "../state.ts";
import type { Start } from "./ramp.ts";
import { allTerms, StressStiffness, termsByStep } from "./stress-stiffness.ts";

/** The weights that pick the derivative by the values (0), the rates (1) or the accelerations (2). */
export function weightsOf(order: number): number[] {
  return [0, 1, 2].map((each) => Number(each === order));
}

/** Whether the first step starts from an equilibrium that has stresses and no loads, as that of tightened bolts. */
export function isPrestressed({ before, state }: Start): boolean {
  return !before && state.forces !== undefined;
}

/** The state that a step's own loads are added to. Before any step, that of linear equations is zero. */
export function restingState({ residual, size, problem }: Equations, start: Start): SystemState {
  if (start.before) return start.state;
  if (isPrestressed(start) && !residual.linear)
    fail("The equations are nonlinear, so the bolts must be tightened in a step before this analysis.");
  const { values, advanced } = start.state;
  return { values: residual.linear ? new Float64Array(size) : values, advanced, time: steadyTime(problem) };
}

/** Whether the stiffness is to be that of the preloaded body. */
export function takesPreload({ traits }: Equations, { loading }: Start, asked: boolean | undefined): boolean {
  if (asked !== undefined && typeof asked !== "boolean") fail(`"preload" must be true or false, not ${asked}.`);
  if (asked && loading.stressStiffness.length === 0)
    fail(
      '"preload" is for solids, structures, frames and trusses. Other equations are linearised as they are written.',
    );
  return asked ?? Boolean(traits.preloaded || traits.largeDisplacement);
}

/** Adds to a tangent what it lacks of the stiffness of a state's stresses, and of the loads that those are in equilibrium with. */
export function addPreload(equations: Equations, start: Start, base: SystemState, tangent: Matrix): void {
  const { lasting } = termsByStep(start);
  const lacking = equations.traits.largeDisplacement
    ? lasting.filter((term) => "elementsIn" in term && !term.inTangent)
    : lasting;
  new StressStiffness(equations, lacking, base).addTo(tangent, 1);
}

/** Adds the stress stiffness of a prestress to that of linear equations, without that of the loads and the warming. */
export function addPrestress(equations: Equations, start: Start, resting: SystemState, stiffness: Matrix): void {
  const whole = new StressStiffness(equations, allTerms(start), resting);
  whole.addTo(stiffness, 1, { turning: false }, start.state);
  whole.addTo(stiffness, -1, { turning: false });
}

/** The tangent as it would be in the body's first shape, with no stress and no loads. */
export function unloadedTangent(equations: Equations, start: Start, time: number): Matrix {
  const state = { values: new Float64Array(equations.size), time };
  const stiffness = equations.solves.timed("assemble", () => equations.residual.jacobian(state));
  if (equations.traits.largeDisplacement)
    new StressStiffness(equations, allTerms(start), state).addTo(stiffness, -1, { inTangent: true });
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
