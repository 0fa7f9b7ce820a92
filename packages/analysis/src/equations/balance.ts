// Checks that the reactions balance the loads, and refines a solution whose do not. That happens where a stiff or highly
// conducting part has large values and tiny differences: the rounding of its matrix then acts as a load.

import type { Matrix } from "@ritzfem/storage";
import { sumOver } from "../communicator.ts";
import { once } from "../once.ts";
import { combination } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import type { Equations } from "./equations.ts";
import type { Stage } from "./stage.ts";
import { stateAt } from "./stage.ts";

/** As fractions of all the loads and reactions: what is worth refining, and what is worth a warning. */
const CLOSE = 1e-7;
const WRONG = 2e-3;
const MOST_REFINEMENTS = 12;

/** A stage that has been solved. */
export interface Solved {
  readonly stage: Stage;
  readonly x: Float64Array;
  /** The Jacobian with its constraints, and what it gives for some loads while the prescribed values stay. */
  readonly matrix: Matrix;
  correct(loads: Float64Array): Float64Array;
  /** The reactions, as they stand. */
  readonly forces: Float64Array;
  /** The sum of the sizes of the loads, where it is known; and of the loads that the solver may have left unbalanced. */
  readonly loads?: number;
  readonly slack?: number;
}

/** The solution is `x` plus `tail`, which holds the digits that x has no room for. */
export interface Balanced {
  readonly x: Float64Array;
  readonly tail?: Float64Array;
  readonly forces: Float64Array;
}

function forcesIn(equations: Equations, stage: Stage, x: Float64Array): Float64Array {
  return combination(equations.size, [1, equations.forces(stateAt(stage, x))], [-1, stage.remainder]);
}

export function solvedBy(equations: Equations, stage: Stage, x: Float64Array): Solved {
  const linearized = once(() => equations.jacobians.lastOrNew(stage, x));
  return {
    stage,
    x,
    get matrix(): Matrix {
      return linearized().system.matrix;
    },
    correct(loads) {
      const { system, solver } = linearized();
      return system.expand(solver.solve(system.vector(loads, new Float64Array(x.length))).x);
    },
    forces: forcesIn(equations, stage, x),
  };
}

/** The sum of a term over the DOFs that this process owns, and over all processes. */
export function total({ residual, shared, size }: Equations, term: (dof: number) => number): number {
  let sum = 0;
  for (let dof = 0; dof < size; dof++) if (shared?.owned[dof] !== 0) sum += term(dof);
  return sumOver(residual.space.mesh, [sum])[0];
}

/** By how much the loads and the reactions differ: the net force on the free DOFs, summed over the components. */
function imbalanceOf(equations: Equations, forces: Float64Array, fixed: Uint8Array): number {
  const { residual, constraints, shared } = equations;
  const gathered = constraints.elimination.gather(forces.slice());
  const nets = residual.space.fields.flatMap(({ components, firstDof }) =>
    Array.from({ length: components }, (_, k) =>
      firstDof.reduce((sum, first) => {
        const counts = first >= 0 && !fixed[first + k] && shared?.owned[first + k] !== 0;
        return counts ? sum + gathered[first + k] : sum;
      }, 0),
    ),
  );
  return sumOver(residual.space.mesh, nets).reduce((sum, net) => sum + Math.abs(net), 0);
}

export function balanced(equations: Equations, solved: Solved): Balanced {
  if (equations.residual.contacts) return solved;
  const { stage, matrix, correct, loads = 0, slack = 0 } = solved;
  const { constraints, problem, residual, size, warnings } = equations;
  if (equations.inequalities || constraints.hasMeans || constraints.nonlinear || equations.traits.wrapSolve)
    return solved;
  const fixed = constraints.fixed();
  const held = constraints.held();
  const flowOf = (forces: Float64Array): number => loads + total(equations, (dof) => held[dof] * Math.abs(forces[dof]));
  const diagonal = matrix.diagonal();
  const rounding =
    Number.EPSILON * total(equations, (dof) => (fixed[dof] ? 0 : Math.abs(diagonal[dof] * solved.x[dof])));
  const flow = flowOf(solved.forces);
  const tolerance = problem.solver?.tolerance;
  const close = Math.min(CLOSE, tolerance ?? CLOSE) * flow;
  if (rounding + slack <= 10 * close) return solved;

  let { x } = solved;
  let forces = forcesIn(equations, stage, x);
  const imbalance = imbalanceOf(equations, forces, fixed);
  if (imbalance <= close) return { x, forces };
  if (tolerance !== undefined && imbalance <= 100 * tolerance * flow && equations.solves.report.method !== "direct") {
    if (imbalance > WRONG * flow)
      warnings.add(
        `The reactions and the loads differ by ${rounded((200 * imbalance) / flow)}%. Lower the solver's tolerance of ${tolerance}.`,
      );
    return { x, forces };
  }
  let tail = correct(combination(size, [-1, forces]));
  for (let pass = 0, before = Number.POSITIVE_INFINITY; pass < MOST_REFINEMENTS; pass++) {
    const change = equations.largest(tail);
    if (change <= 4 * Number.EPSILON * equations.largest(x) || change > 0.7 * before) break;
    before = change;
    x = combination(size, [1, x], [1, tail]);
    forces = forcesIn(equations, stage, x);
    tail = correct(combination(size, [-1, forces]));
  }
  const unsure = equations.largest(tail) / equations.largest(x);
  if (unsure > WRONG)
    warnings.add(
      `Rounding leaves the solution unsure by about ${rounded(100 * unsure)}%, and the reactions do not balance the loads. ` +
        "Lower the contrast between the properties or the sizes of the cells.",
    );
  const jacobian = residual.jacobian(stateAt(stage, x), { weights: stage.weights });
  return { x, tail, forces: combination(size, [1, forces], [1, jacobian.multiply(tail)]) };
}
