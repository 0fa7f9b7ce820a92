import { assembleComplexSystem, assembleSystem } from "@ritzfem/assembly";
import { requireKnownKeys, SolveError, tellProgress } from "@ritzfem/base";
import type { SolveOptions } from "@ritzfem/solvers";
import { requireWhole } from "../communicator.ts";
import { type Balanced, balanced, solvedBy, total } from "../equations/balance.ts";
import type { Equations } from "../equations/equations.ts";
import { isUnstable, solveStage } from "../equations/solve-stage.ts";
import type { Stage } from "../equations/stage.ts";
import { NEEDS_IMPLICIT } from "../inequalities/inequalities.ts";
import { fail, within } from "../places.ts";
import type { IncrementSettings } from "../settings.ts";
import type { SystemState } from "../state.ts";
import { partAt } from "../supports.ts";
import { LoadHistory } from "../time/load-history.ts";
import type { Attempt, Integrator, Schedule, Verdict } from "./increments.ts";
import { Driver, requireFractions } from "./increments.ts";
import { type ForceScales, PathError } from "./path-error.ts";
import { predicted } from "./predictor.ts";
import type { Incremental } from "./procedure.ts";
import type { Start } from "./ramp.ts";
import { Ramp } from "./ramp.ts";

const LEAST_LOAD_STEP = 2 ** -7;
const CAREFUL_LOAD_STEPS = 20;
/** Fractions of a step: the shortest increment of a nonlinear body, the longest with a history, and the shortest that its error asks for. */
const SHORTEST = 3e-5;
const LONGEST_WITH_HISTORY = 1 / 8;
const SHORTEST_BY_ERROR = 1 / 1024;
/** An increment that takes no more Jacobians than this may be doubled. */
const EASY_JACOBIANS = 6;
/** How far what is written with t may be from linear within an increment, as a fraction of its range. */
const BEND = 0.002;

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

function scheduleOf(count: number, isIncremental = false, mayFollowArc = isIncremental): Schedule {
  const advice = mayFollowArc ? ' If the body collapses or snaps there, "arcLength" can follow it.' : "";
  const failure = (cause: string, reached: number): string =>
    `${cause} It got as far as ${(100 * reached).toPrecision(isIncremental ? 4 : 3)}% of the load.${advice}`;
  const shortest = isIncremental ? Math.min(LEAST_LOAD_STEP, SHORTEST * count) : LEAST_LOAD_STEP;
  return { end: 1, count, adaptive: false, shortest, failure };
}

function automaticSchedule(settings: IncrementSettings, mayFollowArc: boolean): Schedule {
  if (typeof settings !== "object" || settings === null)
    fail('"increments" takes a map of options, which may be empty: {}.');
  requireKnownKeys(settings, ["first", "longest", "shortest", "tolerance"]);
  requireFractions(settings);
  const { longest = 1, first = longest, shortest = SHORTEST } = settings;
  const count = Math.ceil(1 / longest - 1e-9);
  return { ...scheduleOf(count, true, mayFollowArc), first: Math.min(1, first * count), shortest: shortest * count };
}

/** A nonlinear body that is given no load steps, as before its modes or at t = 0, chooses its own. */
function incrementsOf({ problem: { analysis = {} }, traits }: Equations): IncrementSettings | undefined {
  return analysis.increments ?? (traits.incremental && analysis.loadSteps === undefined ? {} : undefined);
}

/** If the problem gives `loadSteps`, t is the load factor. */
class Static implements Integrator {
  readonly first: SystemState;
  readonly memory: number;
  /** `stably`: an increment that ends in an unstable state fails. `rerouted`: the end was reached by a second try. */
  readonly notes: { stably: boolean; rerouted?: true } & ForceScales;
  readonly cutsBack: boolean;
  private readonly equations: Equations;
  private readonly start: Start;
  private readonly count: number;
  /** Whether this is a second try, after the first ended in an unstable state. */
  private readonly careful: boolean;
  private readonly ramp: Ramp | undefined;
  /** Only if it chooses its increments. */
  private readonly settings: IncrementSettings | undefined;
  /** Only if it has a history too. */
  private readonly path: { readonly error: PathError; readonly loads: LoadHistory | undefined } | undefined;
  /** How many Jacobians the last try took. */
  private effort = 0;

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
    this.notes = {
      stably: careful || (start.tracked && traits.stability === "sought" && this.mayBeUnstable),
      force: 0,
      work: 0,
    };
    this.memory = traits.incremental ? 2 : 1;
    this.settings = incrementsOf(equations);
    this.ramp = direct ? undefined : new Ramp(equations, start);
    if (residual.linear && !residual.unsteadyJacobian) equations.solves.expected = Math.max(count, start.increments);
    if (count > 1) residual.expect(count);
    if (this.settings && residual.remembers) {
      const loads = problem.analysis?.increments && new LoadHistory(equations, 1, count);
      this.path = { error: new PathError(equations, this.notes, this.settings.tolerance), loads };
    }
  }

  private get mayBeUnstable(): boolean {
    const { traits, residual, inequalities, shared } = this.equations;
    return traits.stability !== undefined && !residual.linear && !inequalities && !residual.contacts && !shared;
  }

  admits(_: readonly SystemState[], { from, to, length }: Attempt): boolean {
    const { path, settings } = this;
    if (!path || length <= SHORTEST_BY_ERROR) return true;
    return length <= (settings?.longest ? 1 : LONGEST_WITH_HISTORY) && (path.loads?.bend(from, to) ?? 0) <= BEND;
  }

  judge(next: SystemState, [last, before]: readonly SystemState[], { length, failures }: Attempt): Verdict | undefined {
    if (!this.equations.traits.incremental) return undefined;
    const easy = failures === 0 && this.effort <= EASY_JACOBIANS;
    if (!this.path) return { excess: 0, easy };
    const { error } = this.path;
    const size = error.of(next, last, before);
    const excess = length > SHORTEST_BY_ERROR ? size / error.allowedIn(length) : 0;
    return { excess, easy: easy && 4 * size < error.allowedIn(2 * length) };
  }

  accept(): void {
    this.path?.error.accept();
  }

  /** The last factor of an increment tells without another. An iterative solver must be asked, which is left to the end. */
  private isUnstableAt(stage: Stage, x: Float64Array, { isLast }: Attempt): boolean {
    const { equations } = this;
    const { traits, solves, jacobians } = equations;
    const isDirect = solves.report.method === "direct";
    const isSuspect = !traits.incremental || (isDirect ? jacobians.last(stage)?.solver.indefinite?.() : isLast);
    return Boolean(isSuspect) && isUnstable(equations, stage, x);
  }

  advance(past: readonly SystemState[], attempt: Attempt): SystemState {
    const [last] = past;
    const { equations, ramp, notes, start, careful } = this;
    if (!ramp) return equations.complex ? solveComplex(equations) : solveLinear(equations);
    const stage = ramp.stage(last, attempt);
    const { jacobians: before = 0 } = equations.solves.report;
    const x = solveStage(equations, equations.traits.incremental ? predicted(equations, stage, past, attempt) : stage);
    this.effort = (equations.solves.report.jacobians ?? 0) - before;
    const unstable = (notes.stably || (attempt.isLast && this.mayBeUnstable)) && this.isUnstableAt(stage, x, attempt);
    if (unstable && notes.stably) {
      const isShortest = attempt.isShortest || attempt.length * this.count <= LEAST_LOAD_STEP;
      if (careful || !isShortest) throw new SolveError("no-convergence", "It is unstable.");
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
  schedule({ loadSteps = 1 }, equations, tracked) {
    const { complex, residual, traits } = equations;
    if (complex && !tracked) return scheduleOf(1);
    const increments = incrementsOf(equations);
    if (increments) return within(increments, () => automaticSchedule(increments, !residual.contacts));
    if (!(Number.isInteger(loadSteps) && loadSteps > 0))
      fail(`loadSteps must be a whole number from 1, not ${loadSteps}.`);
    return scheduleOf(
      !tracked && residual.linear ? 1 : loadSteps,
      traits.incremental,
      traits.incremental && !residual.contacts,
    );
  },
  integrator: (equations, start, schedule) => new Static(equations, start, schedule),
};

/** The steady state of one system, for a procedure that starts from it. */
export function solveSteady(equations: Equations, start: Start): SystemState {
  const schedule = steady.schedule(equations.problem.analysis ?? {}, equations, start.tracked);
  return new Driver(schedule, [new Static(equations, start, schedule)]).run()[0];
}
