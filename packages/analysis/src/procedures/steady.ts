// Steady states: linear ones by one solve, complex ones too, and others by Newton's method in load steps.
import { assembleComplexSystem, assembleSystem } from "@ritzfem/assembly";
import { SolveError } from "@ritzfem/base";
import type { SolveOptions } from "@ritzfem/solvers";
import { type Balanced, balanced, solvedBy, total } from "../balance.ts";
import { combination, type Equations, type Stage } from "../equations.ts";
import { fail } from "../problem.ts";
import type { Context, Moment } from "../solution.ts";
import { partAt } from "../supports.ts";
import type { Warnings } from "../warnings.ts";

const LEAST_LOAD_STEP = 2 ** -7;
const CAREFUL_LOAD_STEPS = 20;

function watching({ problem: { onProgress } }: Equations): SolveOptions {
  onProgress?.({ phase: "solve" });
  return {
    onIteration: onProgress && ((iteration, residual): void => onProgress({ phase: "solve", iteration, residual })),
  };
}

/** The matrix and the loads come from one pass. */
function solveLinear(equations: Equations, warnings: Warnings): Moment {
  const { constraints, problem, residual, supports } = equations;
  const { storage, dirichlet: method, penalty } = problem.solver ?? {};
  let loads = 0;
  const { matrix, vector } = equations.timed("assemble", () => {
    const system = assembleSystem(residual.space, equations.form, { storage });
    const atPoints = supports.loadsAt(0);
    for (let dof = 0; atPoints && dof < atPoints.length; dof++) system.vector[dof] += atPoints[dof];
    loads = total(equations, (dof) => Math.abs(system.vector[dof]));
    constraints.apply(system.matrix, system.vector, { method, penalty });
    return system;
  });
  const solver = equations.solverFor(matrix, watching(equations));
  const { x, residual: left } = solver.solve(vector);
  const isFree = (dof: number): boolean => Number.isNaN(constraints.values[dof]);
  const solved = {
    stage: { time: 0, known: [], weights: [1], guess: x, targets: constraints.values },
    x,
    matrix,
    correct: (given: Float64Array) => solver.solve(given.map((load, dof) => (isFree(dof) ? load : 0))).x,
    forces: constraints.reactions(x),
    loads,
    slack: left * total(equations, (dof) => (isFree(dof) ? Math.abs(vector[dof]) : 0)),
  };
  return momentOf(balanced(equations, solved, warnings));
}

function momentOf({ x, tail, forces }: Balanced): Moment {
  return { values: x, tail, forces: () => forces };
}

export function solveComplex(equations: Equations): Moment {
  const { constraints, problem, residual, supports } = equations;
  const loads = (["real", "imag"] as const).flatMap((part) => supports.loadsAt(0, part) ?? []);
  const options = {
    storage: problem.solver?.storage,
    constraints,
    imaginary: supports.replay(partAt(0, "imag")),
    loads,
  };
  const { matrix, vector, expand } = equations.timed("assemble", () =>
    assembleComplexSystem(residual.space, equations.form, options),
  );
  return { values: expand(equations.solverFor(matrix, watching(equations)).solve(vector).x), complex: true };
}

/**
 * A fraction of the load is that fraction of the way from the start's residual to zero, and from its values to those
 * prescribed. If the problem gives `loadSteps`, t is that fraction too, and prescribed values that depend on t follow it.
 * With `stably`, a step that ends in an unstable state fails.
 */
function loadInSteps(
  equations: Equations,
  first: Float64Array,
  loadSteps: number,
  stably: boolean,
): { stage: Stage; x: Float64Array } {
  const { constraints, residual, problem, size, supports } = equations;
  const timed = problem.analysis?.loadSteps !== undefined;
  let x = first;
  let step = residual.linear ? 1 : 1 / loadSteps;
  let unloaded: Float64Array | undefined;
  for (let reached = 0; ; ) {
    const fraction = reached + step > 1 - 1e-9 ? 1 : reached + step;
    if (fraction < 1) unloaded ??= equations.forces({ values: first });
    const targets =
      timed && supports.moving
        ? supports.valuesAt(fraction)
        : combination(size, [fraction, constraints.values], [1 - fraction, first]);
    const remainder = combination(size, [1 - fraction, unloaded]);
    const stage = { time: timed ? fraction : 0, known: [], weights: [1], guess: x, targets, remainder };
    try {
      const next = equations.solve(stage);
      if (stably && equations.isUnstable(stage, next)) throw new SolveError("no-convergence", "It is unstable.");
      if (fraction === 1) return { stage, x: next };
      x = next;
      reached = fraction;
      step = Math.min(2 * step, 1 / loadSteps);
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "no-convergence" || residual.linear) throw error;
      step = (fraction - reached) / 2;
      if (step * loadSteps < LEAST_LOAD_STEP)
        throw new SolveError(
          error.reason,
          `${error.message} It got as far as ${(100 * reached).toPrecision(3)}% of the load.`,
        );
    }
  }
}

/** The state that the loads lead to through stable ones, if there is such a path. */
function stablePath(
  equations: Equations,
  first: Float64Array,
  loadSteps: number,
): ReturnType<typeof loadInSteps> | undefined {
  try {
    return loadInSteps(equations, first, Math.max(CAREFUL_LOAD_STEPS, 2 * loadSteps), true);
  } catch (error) {
    if (error instanceof SolveError) return undefined;
    throw error;
  }
}

export function solveSteady({ equations, warnings, stability }: Context, start: () => Float64Array): Moment {
  const { constraints, residual, problem, inequalities } = equations;
  const timed = problem.analysis?.loadSteps !== undefined;
  if (residual.linear && !constraints.coupled && !timed && !inequalities) return solveLinear(equations, warnings);
  const { loadSteps = 1 } = problem.analysis ?? {};
  if (!(Number.isInteger(loadSteps) && loadSteps > 0))
    fail(`loadSteps must be a whole number from 1, not ${loadSteps}.`);
  const first = constraints.satisfy(start());
  let end = loadInSteps(equations, first, loadSteps, false);
  if (stability && !residual.linear && !inequalities && !equations.shared && equations.isUnstable(end.stage, end.x)) {
    const stable = stability === "sought" ? stablePath(equations, first, loadSteps) : undefined;
    if (!stable)
      warnings.add(
        "This equilibrium is unstable: its tangent is not positive definite, so the least disturbance would lead to another. " +
          (stability === "sought"
            ? "The body has passed a buckling load. Add a small imperfection or side load, and more loadSteps."
            : 'It is no minimum of the energy. Start from other "initial" values.'),
        problem.analysis,
      );
    end = stable ?? end;
  }
  const moment = momentOf(balanced(equations, solvedBy(equations, end.stage, end.x), warnings));
  return { ...moment, time: timed ? 1 : undefined, found: inequalities?.found() };
}
