import type { State } from "@ritzfem/assembly";
import type { Configuration } from "@ritzfem/assembly/internal";
import { balanced, solvedBy } from "../equations/balance.ts";
import { followingAccelerations } from "../equations/curved-paths.ts";
import type { Equations } from "../equations/equations.ts";
import { solveStage } from "../equations/solve-stage.ts";
import type { Stage } from "../equations/stage.ts";
import { stateAt } from "../equations/stage.ts";
import type { SystemState } from "../state.ts";
import { previousAfter } from "../state.ts";
import { combination } from "../vectors.ts";

export interface TimeState extends SystemState {
  readonly time: number;
  /** Of a step by the midpoint rule: the state at its middle. */
  readonly middle?: Pick<SystemState, "values" | "rates">;
  /** By DOF, which bound holds it: -1, 1, or for none 0. */
  readonly active?: Int8Array;
  /** Of a step of Newmark's with contact: the accelerations that there would be without it. */
  readonly unconstrained?: Float64Array;
  /** Of a step of HHT: the accelerations of its formulas, which are those of a moment before its end. */
  readonly lagging?: Float64Array;
}

/** How to find the reactions of a step, as plain data that a checkpoint can keep. */
export type ForcesRecipe =
  | { readonly by: "residual"; readonly state: State }
  | { readonly by: "balance"; readonly stage: Omit<Stage, "guess" | "targets">; readonly values: Float64Array }
  | ({ readonly by: "explicit"; readonly timeStep: number } & Pick<Stage, "time" | "known" | "lumped"> &
      Pick<State, "history" | "previous">);

interface DeferredForces {
  (): Float64Array;
  /** Until they are found. */
  recipe?: ForcesRecipe;
}

function forcesBy(equations: Equations, recipe: ForcesRecipe): Float64Array {
  if (recipe.by === "residual") return equations.forces(recipe.state);
  if (recipe.by === "balance") {
    const { stage, values } = recipe;
    return balanced(equations, solvedBy(equations, { ...stage, guess: values, targets: values }, values)).forces;
  }
  const { time, timeStep, known, lumped = false, history, previous } = recipe;
  return explicitForces(equations, { ...explicitStage(equations, time, timeStep, known, lumped, history), previous });
}

/** The same, with the forces of any contacts that have just been solved for in its history. */
function lasting({ residual: { contacts } }: Equations, recipe: ForcesRecipe): ForcesRecipe {
  if (!contacts) return recipe;
  if (recipe.by === "explicit") return { ...recipe, history: contacts.lasting(recipe.known[0], recipe.history) };
  if (recipe.by === "balance")
    return { ...recipe, stage: { ...recipe.stage, history: contacts.lasting(recipe.values, recipe.stage.history) } };
  return {
    ...recipe,
    state: { ...recipe.state, history: contacts.lasting(recipe.state.values, recipe.state.history) },
  };
}

/** Reactions that are found when they are first asked for, as that may take solves. */
export function deferredForces(equations: Equations, given: ForcesRecipe): () => Float64Array {
  let known: Float64Array;
  const forces: DeferredForces = () => {
    if (forces.recipe) known = forcesBy(equations, forces.recipe);
    forces.recipe = undefined;
    return known;
  };
  forces.recipe = lasting(equations, given);
  return forces;
}

/** Undefined if the reactions are known already. */
export function recipeOf(forces: DeferredForces): ForcesRecipe | undefined {
  return forces.recipe;
}

/** Reactions that are the residual at a state. */
export function residualForces(equations: Equations, state: State): () => Float64Array {
  const { values, rates, accelerations, previous, history, time, timeStep } = state;
  return deferredForces(equations, {
    by: "residual",
    state: { values, rates, accelerations, previous, history, time, timeStep },
  });
}

/** The DOFs of the fields whose highest derivative in time is of some order. */
export function dofsOfOrder({ residual: { space, orders } }: Equations, order: number): number[] {
  return space.fields.flatMap(({ name }, at) =>
    orders[at] === order ? [...space.dofs(undefined, { field: name })] : [],
  );
}

/** The DOFs of the fields that have no rate, such as a pressure. */
export function algebraicDofs(equations: Equations): number[] {
  return dofsOfOrder(equations, 0);
}

/** The stage whose unknown is the values at the end of the step. */
export function implicit(
  equations: Equations,
  [last, before]: readonly TimeState[],
  h: number,
  own: Pick<Stage, "known" | "weights"> & Partial<Stage>,
): TimeState {
  const time = last.time + h;
  const trend = before && !equations.residual.linear ? h / (last.time - before.time) : 0;
  const guess =
    trend === 0 ? last.values : combination(equations.size, [1 + trend, last.values], [-trend, before?.values]);
  const targets = own.targets ?? equations.supports.valuesAt(time);
  const stage = { time, timeStep: h, previous: previousAfter(last), history: last.advanced, guess, targets, ...own };
  const values = solveStage(
    equations,
    trend !== 0 && equations.traits.incremental ? { ...stage, origin: last.values } : stage,
  );
  const { guess: _guess, targets: _targets, ...solved } = stage;
  const forces = deferredForces(equations, { by: "balance", stage: solved, values });
  return { ...stateAt(stage, values), values, time, forces, found: equations.inequalities?.found() };
}

/** The first and second derivatives in time of the prescribed values, by central differences that stay within the run. */
export function prescribedRates(
  { supports, size, problem }: Equations,
  time: number,
  wantedGap: number,
): Float64Array[] {
  if (!supports.moving) return [new Float64Array(size), new Float64Array(size)];
  const end = problem.analysis?.time?.end as number;
  const gap = Math.min(wantedGap, end / 2);
  const middle = Math.min(Math.max(gap, time), end - gap);
  const [before, now, after] = [-gap, 0, gap].map((shift) => supports.valuesAt(Math.max(0, middle + shift)));
  const second = combination(size, [1 / gap ** 2, before], [-2 / gap ** 2, now], [1 / gap ** 2, after]);
  return [combination(size, [-0.5 / gap, before], [0.5 / gap, after], [time - middle, second]), second];
}

/** A rate is that of the instant. An acceleration is spread over the step, so that a kink gives its whole impulse, once. */
export function gapFor(order: number, h: number): number {
  return order === 1 ? h / 64 : h;
}

/** The stage whose unknown is the highest derivative in time. */
export function explicitStage(
  equations: Equations,
  time: number,
  h: number,
  known: Stage["known"],
  lumped: boolean,
  history?: Float64Array,
): Stage {
  const order = known.length;
  return {
    time,
    timeStep: h,
    known,
    history,
    weights: [0, Number(order === 1), Number(order === 2)],
    guess: new Float64Array(equations.size),
    targets: prescribedRates(equations, time, gapFor(order, h))[order - 1],
    lumped,
  };
}

export function withPrescribed(
  { supports, constraints }: Equations,
  values: Float64Array,
  time: number,
  history?: Float64Array,
): Float64Array {
  const given = supports.valuesAt(time);
  for (let dof = 0; dof < values.length; dof++) if (!Number.isNaN(given[dof])) values[dof] = given[dof];
  return constraints.satisfy(values, history);
}

/** Gives the prescribed DOFs their rates, and the DOFs that follow them theirs. Nonlinear constraints need the state. */
export function withRates(
  { constraints, supports, prescribed }: Equations,
  rates: Float64Array,
  given: Float64Array,
  state?: Configuration,
): Float64Array {
  for (const dof of prescribed) rates[dof] = given[dof];
  return (state ? supports.constraintsIn(state) : constraints).elimination.expand(rates, false);
}

/** The same for the accelerations in a state. */
export function withAccelerations(
  equations: Equations,
  accelerations: Float64Array,
  given: Float64Array,
  state: State,
): Float64Array {
  if (!equations.constraints.nonlinear) return withRates(equations, accelerations, given);
  for (const dof of equations.prescribed) accelerations[dof] = given[dof];
  return followingAccelerations(equations, accelerations, state);
}

/** The reactions of an explicit scheme, by the mass that it steps with, at the values that a step has reached. */
function explicitForces(equations: Equations, stage: Stage): Float64Array {
  const state = stateAt(stage, stage.guess);
  const atRest = equations.forces(state);
  // What is stored has the mass of this instant, which one linear solve gives.
  const linear = equations.storage && equations.jacobians.linearize(stage, stage.guess);
  const loads = linear?.system.vector(combination(equations.size, [-1, atRest]), stage.targets);
  const highest = linear
    ? linear.system.expand(linear.solver.solve(loads as Float64Array).x)
    : solveStage(equations, stage);
  const mass = equations.residual.jacobian(state, {
    weights: stage.weights,
    lumping: equations.jacobians.lumpingOf(stage),
  });
  return combination(equations.size, [1, atRest], [1, mass.multiply(highest)]);
}
