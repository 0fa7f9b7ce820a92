import { assembleComplexSystem, assembleSystem } from "@ritzfem/assembly";
import { SolveError, tellProgress } from "@ritzfem/base";
import type { SolveOptions } from "@ritzfem/solvers";
import { requireWhole } from "../communicator.ts";
import { type Balanced, balanced, solvedBy, total } from "../equations/balance.ts";
import type { Equations } from "../equations/equations.ts";
import { isUnstable, solveStage } from "../equations/solve-stage.ts";
import { NEEDS_IMPLICIT } from "../inequalities/inequalities.ts";
import { fail } from "../places.ts";
import type { SystemState } from "../state.ts";
import { partAt } from "../supports.ts";
import type { Attempt, Integrator, Schedule } from "./increments.ts";
import { Driver } from "./increments.ts";
import type { Incremental } from "./procedure.ts";
import type { Start } from "./ramp.ts";
import { Ramp } from "./ramp.ts";

const LEAST_LOAD_STEP = 2 ** -7;
const CAREFUL_LOAD_STEPS = 20;

function watching({ problem: { onProgress } }: Equations): SolveOptions {
  tellProgress({ phase: "solve" });
  return {
    onIteration: onProgress && ((iteration, residual): void => tellProgress({ phase: "solve", iteration, residual })),
  };
}

/** The matrix and the loads come from one pass. */
function solveLinear(equations: Equations): SystemState {
  const { constraints, problem, residual, supports } = equations;
  const { storage, dirichlet: method, penalty } = problem.solver ?? {};
  let loads = 0;
  const { matrix, vector } = equations.solves.timed("assemble", () => {
    const system = assembleSystem(residual.space, residual.form, { storage });
    const atPoints = supports.loadsAt(0);
    for (let dof = 0; atPoints && dof < atPoints.length; dof++) system.vector[dof] += atPoints[dof];
    loads = total(equations, (dof) => Math.abs(system.vector[dof]));
    constraints.apply(system.matrix, system.vector, { method, penalty });
    return system;
  });
  const { x, residual: left, solver } = equations.solves.solveSole(matrix, vector, watching(equations));
  const isFree = (dof: number): boolean => Number.isNaN(constraints.values[dof]);
  const solved = {
    stage: { time: 0, known: [], weights: [1], history: undefined, guess: x, targets: constraints.values },
    x,
    matrix,
    correct: (given: Float64Array) => solver.solve(given.map((load, dof) => (isFree(dof) ? load : 0))).x,
    forces: constraints.reactions(x),
    loads,
    slack: left * total(equations, (dof) => (isFree(dof) ? Math.abs(vector[dof]) : 0)),
  };
  return stateOf(balanced(equations, solved));
}

function stateOf({ x, tail, forces }: Balanced): SystemState {
  return { values: x, tail, forces: () => forces };
}

function solveComplex(equations: Equations): SystemState {
  const { constraints, problem, residual, supports } = equations;
  requireWhole(residual.space.mesh, "complex problems");
  if (equations.inequalities) fail(NEEDS_IMPLICIT);
  if (residual.elements || residual.history)
    fail("A complex problem cannot have history variables, or terms that are given by elements.");
  const loads = (["real", "imag"] as const).flatMap((part) => supports.loadsAt(0, part) ?? []);
  const options = {
    storage: problem.solver?.storage,
    constraints,
    imaginary: supports.replay(partAt(0, "imag")),
    loads,
  };
  const { matrix, vector, expand } = equations.solves.timed("assemble", () =>
    assembleComplexSystem(residual.space, residual.form, options),
  );
  return { values: expand(equations.solves.solveSole(matrix, vector, watching(equations)).x), complex: true };
}

function scheduleOf(count: number): Schedule {
  const failure = (cause: string, reached: number): string =>
    `${cause} It got as far as ${(100 * reached).toPrecision(3)}% of the load.`;
  return { end: 1, count, adaptive: false, shortest: LEAST_LOAD_STEP, failure };
}

/** If the problem gives `loadSteps`, t is the load factor. */
class Static implements Integrator {
  readonly first: SystemState;
  readonly memory = 1;
  /** `stably`: an increment that ends in an unstable state fails. `rerouted`: the end was reached by a second try. */
  readonly notes: { stably: boolean; rerouted?: true };
  readonly cutsBack: boolean;
  private readonly equations: Equations;
  private readonly start: Start;
  private readonly count: number;
  /** Whether this is a second try, after the first ended in an unstable state. */
  private readonly careful: boolean;
  private readonly ramp: Ramp | undefined;

  constructor(equations: Equations, start: Start, { count }: Schedule, careful = false) {
    const { residual, constraints, inequalities, problem, traits } = equations;
    const plain = residual.linear && !residual.elements && !residual.history && !constraints.coupled && !inequalities;
    const direct = equations.complex || (plain && problem.analysis?.loadSteps === undefined && start.increments === 1);
    const { values, previous, advanced } = start.state;
    this.equations = equations;
    this.start = start;
    this.count = count;
    this.careful = careful;
    this.first = { values, previous, advanced };
    this.cutsBack = !residual.linear && !direct;
    this.notes = { stably: careful || (start.tracked && traits.stability === "sought" && this.mayBeUnstable) };
    this.ramp = direct ? undefined : new Ramp(equations, start);
    if (residual.linear && !residual.unsteadyJacobian) equations.solves.expected = Math.max(count, start.increments);
    if (count > 1) residual.expect(count);
  }

  private get mayBeUnstable(): boolean {
    const { traits, residual, inequalities, shared } = this.equations;
    return traits.stability !== undefined && !residual.linear && !inequalities && !shared;
  }

  advance([last]: readonly SystemState[], attempt: Attempt): SystemState {
    const { equations, ramp, notes, start, careful } = this;
    if (!ramp) return equations.complex ? solveComplex(equations) : solveLinear(equations);
    const stage = ramp.stage(last, attempt);
    const x = solveStage(equations, stage);
    const unstable = (notes.stably || (attempt.isLast && this.mayBeUnstable)) && isUnstable(equations, stage, x);
    if (unstable && notes.stably) {
      if (careful || !attempt.isShortest) throw new SolveError("no-convergence", "It is unstable.");
      notes.stably = false;
    }
    if (unstable && attempt.isLast) {
      const stable = equations.traits.stability === "sought" && !start.tracked ? this.stablePath() : undefined;
      if (stable) {
        notes.rerouted = true;
        return stable;
      }
      this.warnOfInstability();
    }
    if (!attempt.isLast && !start.tracked)
      return { values: x, advanced: equations.residual.advance({ values: x, history: stage.history }) };
    const { history, previous, timeStep } = stage;
    const state = {
      ...stateOf(balanced(equations, solvedBy(equations, stage, x))),
      ...(history && { history, previous, timeStep }),
      time: equations.problem.analysis?.loadSteps === undefined ? undefined : attempt.to,
      found: equations.inequalities?.found(),
    };
    return { ...state, advanced: equations.residual.advance(state) };
  }

  recall(passed: SystemState): SystemState | undefined {
    const { ramp, notes } = this;
    return ramp && !notes.rerouted ? { ...passed, forces: () => ramp.forcesAt(passed) } : undefined;
  }

  /** The state that the loads lead to through stable ones, if there is such a path. */
  private stablePath(): SystemState | undefined {
    const schedule = scheduleOf(Math.max(CAREFUL_LOAD_STEPS, 2 * this.count));
    try {
      return new Driver(schedule, [new Static(this.equations, this.start, schedule, true)]).run()[0];
    } catch (error) {
      if (error instanceof SolveError) return undefined;
      throw error;
    }
  }

  private warnOfInstability(): void {
    const { warnings, traits, problem } = this.equations;
    warnings.add(
      "This equilibrium is unstable: its tangent is not positive definite, so the least disturbance would lead to another. " +
        (traits.stability === "sought"
          ? "The body has passed a buckling load. Add a small imperfection or side load, and more loadSteps."
          : 'It is no minimum of the energy. Start from other "initial" values.'),
      problem.analysis,
    );
  }
}

export const steady: Incremental = {
  dynamic: false,
  schedule({ loadSteps = 1 }, { complex, residual }, tracked) {
    if (complex && !tracked) return scheduleOf(1);
    if (!(Number.isInteger(loadSteps) && loadSteps > 0))
      fail(`loadSteps must be a whole number from 1, not ${loadSteps}.`);
    return scheduleOf(!tracked && residual.linear ? 1 : loadSteps);
  },
  integrator: (equations, start, schedule) => new Static(equations, start, schedule),
};

/** The steady state of one system, for a procedure that starts from it. */
export function solveSteady(equations: Equations, start: Start): SystemState {
  const schedule = steady.schedule(equations.problem.analysis ?? {}, equations, start.tracked);
  return new Driver(schedule, [new Static(equations, start, schedule)]).run()[0];
}
