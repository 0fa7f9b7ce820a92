// One linear solve of a stage: the change of x that would make its residual zero.

import type { SolveRequest } from "@ritzfem/solvers";
import { addScaled } from "@ritzfem/storage/internal";
import { together } from "../communicator.ts";
import type { Equations } from "./equations.ts";
import type { Linearized } from "./jacobians.ts";
import type { Stage } from "./stage.ts";
import { stateAt } from "./stage.ts";

/** What is out of balance at x, as the Jacobian takes it. */
export function loadsIn(equations: Equations, stage: Stage, x: Float64Array): Float64Array {
  const state = stateAt(stage, x);
  const loads = equations.forces(state);
  for (let dof = 0; dof < loads.length; dof++) loads[dof] = 0 - loads[dof];
  if (stage.remainder) addScaled(loads, 1, stage.remainder);
  equations.residual.rotations?.toConjugates(loads, state.values);
  return loads;
}

/** Makes some loads the right-hand side for a change from x that also meets the stage's prescribed values. */
export function constrainLoads(
  { prescribed, changes }: Equations,
  { system }: Linearized,
  { targets }: Stage,
  x: Float64Array,
  loads: Float64Array,
): Float64Array {
  for (const dof of prescribed) changes[dof] = targets[dof] - x[dof];
  return system.vector(loads, changes);
}

export function correctionFor(
  { inequalities, constraints, solves }: Equations,
  { system, solver }: Linearized,
  stage: Stage,
  x: Float64Array,
  loads: Float64Array,
  request: SolveRequest,
): Float64Array {
  // The first acceleration of a run in time is found without the inequalities.
  const bounded = stage.weights[0] ? inequalities : undefined;
  const result = bounded
    ? solves.noted(() => bounded.correction(system, constraints, loads, x, stage.time, solves.options))
    : solver.solve(loads, request);
  return system.expand(result.x);
}

/** Whether one correction solves a stage. */
export function isLinear({ residual }: Equations, { weights, lumped }: Stage): boolean {
  return residual.linear || lumped || (!weights[0] && residual.mass !== "nonlinear");
}

export function solveLinearStage(equations: Equations, stage: Stage): Float64Array {
  const { residual, jacobians, solves } = equations;
  const { guess, weights } = stage;
  const explicit = !weights[0];
  const changes = explicit ? residual.mass !== "constant" : residual.unsteadyJacobian;
  const linearized = changes ? jacobians.linearize(stage, guess) : jacobians.lastOrNew(stage, guess);
  const unbalanced = together(residual.space.mesh, () => loadsIn(equations, stage, guess));
  const loads = constrainLoads(equations, linearized, stage, guess, unbalanced);
  // Explicit stages are also solved for reactions, at any time, which must not change the course of a run.
  const series = !explicit && !changes && solves.expected > 2 ? linearized.series : undefined;
  const x = correctionFor(equations, linearized, stage, guess, loads, { series });
  addScaled(x, 1, guess);
  return x;
}
