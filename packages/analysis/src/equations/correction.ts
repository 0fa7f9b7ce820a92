// One linear solve of a stage: the change of x that would make its residual zero.

import type { Elimination } from "@ritzfem/assembly/internal";
import type { SolveRequest } from "@ritzfem/solvers";
import { addScaled } from "@ritzfem/storage/internal";
import { together } from "../communicator.ts";
import { combination } from "../vectors.ts";
import { onCurvedPaths } from "./curved-paths.ts";
import type { Equations } from "./equations.ts";
import type { Linearized } from "./jacobians.ts";
import type { Stage } from "./stage.ts";
import { stateAt } from "./stage.ts";

/** What is out of balance at x, as the Jacobian takes it. */
export function loadsIn(equations: Equations, stage: Stage, x: Float64Array): Float64Array {
  const state = stage.curved ? onCurvedPaths(equations, stateAt(stage, x)) : stateAt(stage, x);
  const loads = equations.forces(state);
  for (let dof = 0; dof < loads.length; dof++) loads[dof] = 0 - loads[dof];
  if (stage.remainder) addScaled(loads, 1, stage.remainder);
  equations.residual.rotations?.toConjugates(loads, state.values);
  // The Jacobian may be that of an earlier x, but the loads must pass through nonlinear equations as they are now.
  return closingAt(equations, stage, x)?.elimination.gather(loads) ?? loads;
}

/** If the equations between DOFs are not linear: their elimination at x, and the change of x that meets them to first order. */
export function closingAt(
  { constraints, size }: Equations,
  stage: Stage,
  x: Float64Array,
): { elimination: Elimination; change: Float64Array } | undefined {
  if (!constraints.nonlinear) return undefined;
  const { weights } = stage;
  const state = stateAt(stage, x);
  const linearized = constraints.linearizedAt(state);
  const elimination = weights[0]
    ? linearized.closing
    : linearized.closingOf(linearized.derivativeOf(x, weights[2] ? state.rates : undefined));
  const change = elimination.expand(new Float64Array(size), true);
  return { elimination, change: combination(size, [1 / (weights[0] || 1), change]) };
}

/** Makes some loads the right-hand side for a change from x that also meets the stage's prescribed values. */
export function constrainLoads(
  equations: Equations,
  { system, assembled }: Linearized,
  stage: Stage,
  x: Float64Array,
  loads: Float64Array,
): Float64Array {
  const { prescribed, changes } = equations;
  const { targets } = stage;
  const closing = closingAt(equations, stage, x);
  if (closing) addScaled(loads, -1, assembled.multiply(closing.change));
  for (const dof of prescribed) changes[dof] = targets[dof] - x[dof];
  return system.vector(loads, changes);
}

export function correctionFor(
  equations: Equations,
  { system, solver }: Linearized,
  stage: Stage,
  x: Float64Array,
  loads: Float64Array,
  request: SolveRequest,
): Float64Array {
  const { inequalities, solves, size } = equations;
  const closing = closingAt(equations, stage, x)?.change;
  const closed = closing ? combination(size, [1, x], [1, closing]) : x;
  // The first acceleration of a run in time is found without the inequalities.
  const bounded = stage.weights[0] ? inequalities : undefined;
  const result = bounded
    ? solves.noted(() => bounded.correction(system, system.constraints, loads, closed, stage.time, solves.options))
    : solver.solve(loads, request);
  const change = system.expand(result.x);
  if (closing) addScaled(change, 1, closing);
  return change;
}

/** Whether one correction solves a stage. */
export function isLinear({ residual }: Equations, { weights, lumped }: Stage): boolean {
  return residual.linear || lumped || (!weights[0] && residual.mass !== "nonlinear");
}

export function solveLinearStage(equations: Equations, stage: Stage): Float64Array {
  const { residual, constraints, jacobians, solves } = equations;
  const { guess, weights } = stage;
  const explicit = !weights[0];
  const changes = explicit ? residual.mass !== "constant" || constraints.nonlinear : residual.unsteadyJacobian;
  const linearized = changes ? jacobians.linearize(stage, guess) : jacobians.lastOrNew(stage, guess);
  const unbalanced = together(residual.space.mesh, () => loadsIn(equations, stage, guess));
  const loads = constrainLoads(equations, linearized, stage, guess, unbalanced);
  // Explicit stages are also solved for reactions, at any time, which must not change the course of a run.
  const series = !explicit && !changes && solves.expected > 2 ? linearized.series : undefined;
  const x = correctionFor(equations, linearized, stage, guess, loads, { series });
  addScaled(x, 1, guess);
  return x;
}

/**
 * Whether, in every field, the loads that are left are only the rounding of those that the supports take. A correction
 * cannot be measured against a solution of zero, as that of a heated body which is held all round.
 */
export function isRounding(equations: Equations, left: Float64Array, whole: Float64Array, level = 1e-14): boolean {
  const { space } = equations.residual;
  return space.fields.every(({ firstDof, components }) => {
    const largestIn = (loads: Float64Array): number => {
      if (space.fields.length === 1) return equations.largest(loads);
      const own = new Float64Array(loads.length);
      for (let node = 0; node < firstDof.length; node++)
        for (let k = 0, first = firstDof[node]; k < components && first >= 0; k++) own[first + k] = loads[first + k];
      return equations.largest(own);
    };
    return largestIn(left) <= level * largestIn(whole);
  });
}

const FORCING = { one: [1e-3, 3e-2], several: [1e-6, 1e-3] };

/**
 * The tolerance of a linear solve within Newton's method, after a correction of some relative size, unless the user gives
 * one. The residual of several fields is mostly that of one, so more is asked of it; and of several kinds, all.
 */
export function forcingOf({ problem, residual, kinds }: Equations, last: number): number | undefined {
  if (last === 0 || problem.solver?.tolerance !== undefined || kinds.length > 0) return undefined;
  const [tightest, loosest] = residual.space.fields.length > 1 ? FORCING.several : FORCING.one;
  return Math.min(loosest, Math.max(tightest, last));
}
