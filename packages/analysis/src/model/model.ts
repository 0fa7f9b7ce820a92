// A model lasts from step to step, with its spaces, its factors and its state.

import { mapInLoop, requireChoice, requireKnownKeys, SolveError, tellProgress, tracked } from "@ritzfem/base";
import type { Field, Space, Value } from "@ritzfem/dof";
import { withThreads } from "@ritzfem/kernels";
import type { Given, Trail } from "../checkpoints/journal.ts";
import { Journal } from "../checkpoints/journal.ts";
import type { Term } from "../equations/elements.ts";
import { once } from "../once.ts";
import { fail, within } from "../places.ts";
import type { Enriched } from "../solution/errors.ts";
import { PartialSolveError } from "../solution/partial.ts";
import { Solution, type SolvedStep } from "../solution/solution.ts";
import { checkUnits } from "../solution/units.ts";
import { Warnings } from "../warnings.ts";
import type { Coupled } from "./coupling.ts";
import { groupsOf, membersOf, stepsOf } from "./coupling.ts";
import { isPerturbation } from "./duties.ts";
import { asEnriched, enrichedProblem, requireRaised } from "./enrichment.ts";
import { inheritanceOf } from "./inheritance.ts";
import type { Standing } from "./loading.ts";
import { withLowerCells } from "./lower-cells.ts";
import { checkOutputs } from "./outputs.ts";
import { fullyLoaded } from "./outset.ts";
import { PhaseRun } from "./phase.ts";
import type { Phase, Plan, StepLoads } from "./plan.ts";
import { planOf, stepLoadsOf } from "./plan.ts";
import type { AnyProblem, CoupledStep, Member, Physics, Problem } from "./problem.ts";
import { derivedOf, PROBLEM_KEYS, remembers, unknownsOf } from "./problem.ts";
import { nameOf, proofread, proofreadTerms } from "./proofread.ts";
import { requireFreeNames } from "./spaces.ts";
import type { Formulated } from "./system.ts";
import { System } from "./system.ts";
import type { WeakProblem } from "./weak.ts";
import { weak } from "./weak.ts";

/** All that a model's next step depends on. It never changes, so one that is kept can be rolled back to. */
export interface ModelState {
  /** How many steps have led here, and the time that they took. A static step lasts 1. */
  readonly steps: number;
  readonly time: number;
  /** The unknowns, by name. There are none before the first step. */
  readonly fields: Readonly<Record<string, Field<Value>>>;
  /** @internal */
  readonly standings: ReadonlyMap<System, Standing>;
  /** @internal */
  readonly added: readonly { readonly term: Term; readonly kind: string }[];
  /** @internal */
  readonly last?: Plan["own"];
  /** @internal Undefined once it has been forgotten. */
  readonly trail: Trail | undefined;
}

/** The kinds of physics that a model is made of: one, or several by name. */
export type Makeup = {
  readonly given?: Given;
  readonly warnings?: Warnings;
  /** Whether this is the model against which another's errors are estimated. It estimates none itself. */
  readonly isEnriched?: boolean;
} & ({ readonly single: Physics } | { readonly registry: Readonly<Record<string, Physics>> });

/** What a model is to do next. */
interface Order {
  readonly step?: CoupledStep;
  readonly restated?: { readonly kind: string; readonly options: Partial<AnyProblem> };
  /** About how many static increments the model takes in all. */
  readonly increments: number;
  /** Whether another step may follow. */
  readonly continues: boolean;
  readonly enriched?: Enriched;
}

/** A model that is run by hand is taken to be run about this often. */
const LIKELY_INCREMENTS = 4;

/**
 * A mesh, fields on it, and the terms of their residual.
 *
 * ```ts
 * const model = new Model({ mesh, residual: "dot(grad(u), grad(v)) * dx", conditions: [{ on: "xmin", u: 0 }] });
 * const loaded = model.run({ terms: ["-v * dx"] });
 * ```
 */
export class Model<T extends Value = number> {
  private readonly problem: AnyProblem;
  /** The problem as the user gave it, before its members were cut. */
  private readonly original: object;
  private readonly makeup: Makeup;
  private readonly coupled: boolean;
  private readonly members: readonly Member[];
  private readonly steps: readonly CoupledStep[] | undefined;
  private readonly systems: readonly System[];
  private readonly warnings: Warnings;
  private readonly journal: Journal;
  private current: ModelState = {
    steps: 0,
    time: 0,
    fields: {},
    standings: new Map(),
    added: [],
    trail: { steps: [], size: 0 },
  };

  constructor(problem: WeakProblem);
  /** @internal */
  constructor(problem: Problem, makeup: Makeup);
  constructor(problem: AnyProblem, makeup: Makeup = { single: weak }) {
    this.problem = problem;
    this.original = makeup.given?.options ?? problem;
    this.makeup = makeup;
    this.coupled = "registry" in makeup;
    let given: readonly Member[];
    if ("registry" in makeup) {
      given = membersOf(problem as Coupled, makeup.registry);
      this.steps = stepsOf(problem as Coupled);
    } else {
      requireKnownKeys(problem, [...PROBLEM_KEYS, ...makeup.single.keys]);
      given = [{ kind: "", physics: makeup.single, problem }];
      this.steps = problem.steps;
    }
    const { steps = [] } = this;
    const inSteps = (member: Member, all = this.members): StepLoads[] =>
      steps.map((step) => stepLoadsOf(member, all, step));
    const members = withLowerCells(given, (member) => inSteps(member, given));
    this.members = members;
    if (this.steps?.length === 0) fail('"steps" is empty.');
    for (const member of members) {
      const { fields } = member.physics.space(member.problem);
      const tests = member.physics === weak ? Object.values(fields).flatMap(({ test }) => test ?? []) : [];
      requireFreeNames(member.problem, [
        ...unknownsOf(member),
        ...tests,
        ...member.physics.derived,
        ...(this.steps ? ["t"] : []),
      ]);
    }
    checkOutputs(
      members,
      members.map((member) => inSteps(member)),
    );
    tracked(problem.onProgress, () => tellProgress({ phase: "setup" }));
    const sections: (Pick<Problem, "report" | "analysis"> | undefined)[] = [
      problem,
      ...members.map((member) => member.problem),
      ...steps,
      ...steps.flatMap((step) => Object.values(step.physics ?? {})),
    ];
    const reports = sections.flatMap(({ report = {} } = {}) => Object.values(report));
    if (problem.units) checkUnits(problem.units, labelledNames(members, sections));
    const vibrates =
      sections.some((section) => section?.analysis?.harmonic) &&
      members.every(({ physics }) => physics.inertial || physics === weak);
    // The adjoint is that of one system, and so is a harmonic response.
    const together = vibrates || reports.some((request) => "derivative" in request);
    this.systems = tracked(problem.onProgress, () =>
      groupsOf(members, inSteps, together).map((group) => new System(group, inheritanceOf(problem))),
    );
    this.warnings = makeup.warnings ?? new Warnings(problem);
    // Each kind counts by its name, even if it has no options of its own.
    const physics =
      "single" in makeup ? { physics: makeup.single.variant } : { kinds: members.map(({ kind }) => kind) };
    const spaces = this.systems.map(({ space }) => space);
    this.journal = new Journal(problem, spaces, makeup.given ?? { options: { ...problem, ...physics } });
  }

  /** The state that the last step committed. */
  get state(): ModelState {
    return this.current;
  }

  /** The space that a field is in, by default the first. */
  space(field?: string): Space {
    const names = this.systems.flatMap(({ space }) => space.fields.map(({ name }) => name));
    const name = requireChoice("field", field ?? names[0], names);
    return (this.systems.find(({ space }) => space.fields.some((each) => each.name === name)) as System).space;
  }

  /** Adds a term for all the steps to come. Among several kinds of physics, name the one that it belongs to. */
  add(term: Term, kind?: string): this {
    const kinds = this.members.map((member) => member.kind);
    const owner = kind === undefined && kinds.length === 1 ? kinds[0] : requireChoice("physics", kind ?? "", kinds);
    proofreadTerms([term], this.members);
    this.current = { ...this.current, added: [...this.current.added, { term, kind: owner }] };
    return this;
  }

  /** Solves a step from the present state, and commits the state that it ends in. If it fails, the state stays. */
  run(step: CoupledStep<object> = {}): Solution<T> {
    return this.take({ step: step as CoupledStep, increments: this.increments, continues: true });
  }

  /** Solves the problem's `steps`, or else its one analysis. */
  solve(): Solution<T> {
    const { steps: first } = this.current;
    const given = (this.steps ?? [undefined]).map((step, at) => ({
      number: first + at + 1,
      options: this.optionsOf(step),
    }));
    this.journal.expect(first, given);
    const enriched = first === 0 && this.current.added.length === 0 ? this.enrichment() : undefined;
    if (!this.steps) return this.take({ increments: 1, continues: false, enriched: enriched?.(0) });
    proofread(this.steps, this.members);
    const all = this.steps;
    const solved: SolvedStep<Value>[] = [];
    const solveStep = (step: CoupledStep, at: number): SolvedStep<T> => {
      const name = nameOf(step, at);
      const order = { step, increments: this.increments, continues: at < all.length - 1, enriched: enriched?.(at) };
      const solution = inStep(name, solved, () => this.take(order));
      solved.push({ name, solution });
      return { name, solution: solution as Solution<T> };
    };
    const steps = tracked(this.problem.onProgress, () => mapInLoop("Step", all, solveStep));
    return new Solution<T>({ ...steps[steps.length - 1].solution.findings, steps });
  }

  /** Goes back to a state that this model was in. Terms that were added since are dropped. */
  rollback(state: ModelState): void {
    if (![...(state?.standings?.keys() ?? [undefined])].every((system) => this.systems.includes(system as System)))
      fail("This is no state of this model.");
    this.current = state;
  }

  /** The state as a checkpoint. A model that is given it as `resume` passes through the same steps without solving them. */
  save(): Uint8Array {
    return this.journal.save(this.current.trail);
  }

  /** @internal Solves one kind alone, with options that are all given anew, as a deck does. `solves` is how often it will. */
  restate(kind: string, options: Partial<AnyProblem>, solves: number): Solution<T> {
    return this.take({ restated: { kind, options }, increments: solves, continues: solves > 1 });
  }

  private get increments(): number {
    const counts = (this.steps ?? []).map(({ analysis }) =>
      analysis?.time || isPerturbation(analysis) ? 0 : (analysis?.loadSteps ?? 1),
    );
    return this.steps
      ? Math.max(
          1,
          counts.reduce((sum, count) => sum + count, 0),
        )
      : LIKELY_INCREMENTS;
  }

  /** For each step, the same one order higher. Nothing is made until an error is asked for. */
  private enrichment(): (step: number) => Enriched {
    const { problem, coupled, systems, makeup } = this;
    const model = once(() => {
      const own = { ...makeup, given: undefined, warnings: undefined, isEnriched: true };
      const made = new Model<Value>(enrichedProblem(problem, coupled, systems), own);
      requireRaised(systems, made.systems);
      return made;
    });
    const solved = once(() => asEnriched(() => model().solve()));
    return (step) => ({
      check: () => void asEnriched(model),
      solution: () => solved().steps?.[step].solution ?? solved(),
    });
  }

  /** What a checkpoint knows a step by. */
  private optionsOf(step: CoupledStep | undefined): object {
    return { ...step, "being one of the steps": step && true, "the terms that were added": this.current.added };
  }

  private take(order: Order): Solution<T> {
    return tracked(this.problem.onProgress, () => this.carryOut(order));
  }

  private carryOut({ step, restated, increments, continues, enriched }: Order): Solution<T> {
    const { problem, current, warnings, journal, members } = this;
    const systems = this.systems.filter(({ group }) => !restated || group.members[0].kind === restated.kind);
    const { coupled } = this;
    const problemOf = ({ kind, problem: own }: Member): AnyProblem => {
      const added = current.added.flatMap((each) => (each.kind === kind ? [each.term] : []));
      return { ...own, ...restated?.options, ...(added.length > 0 && { terms: [...(own.terms ?? []), ...added] }) };
    };
    const plan = within(step ?? {}, () =>
      planOf({ systems, shared: problem, coupled, step, last: current.last, problemOf }),
    );
    const choosesIncrements = ({ analysis }: Phase): boolean =>
      (analysis.increments ?? analysis.arcLength) !== undefined ||
      members.some((member) => member.physics.isIncremental?.(problemOf(member)));
    const isTracked =
      !restated &&
      (step !== undefined ||
        coupled ||
        plan.phases.some(choosesIncrements) ||
        members.some((member) => remembers(member, problemOf(member))));
    const handsOver = continues || inheritanceOf(problem) !== undefined;
    const standings = new Map(current.standings);
    const listed = this.steps?.indexOf(step as CoupledStep) ?? -1;
    const setting = {
      standings: current.standings,
      tracked: isTracked,
      increments,
      enriched,
      startTime: current.time,
      warnings,
      journal,
      options: { problem, step: restated?.options ?? step },
      units: problem.units,
      given: { problem: restated?.options ?? this.original, step: listed < 0 ? step : listed },
      onFrame: problem.onFrame,
    };
    const requests = plan.requests.filter(({ request }) => !(this.makeup.isEnriched && "error" in request));
    journal.beginStep(current.steps, current.trail, this.optionsOf(step));
    return withThreads(problem.solver?.threads, () => {
      let done = plan.resting.flatMap((system) => standings.get(system)?.parts ?? []);
      let duration = 0;
      const formulated: Formulated[] = [];
      const solutions = plan.phases.map((phase, at) => {
        const run = new PhaseRun(phase, {
          ...setting,
          done: done.map(fullyLoaded),
          endsRun: !continues && at === plan.phases.length - 1,
          requests: at === plan.phases.length - 1 ? requests : undefined,
        });
        const solution = run.run();
        done = [...solution.parts];
        duration = Math.max(duration, phase.analysis.time?.end ?? solution.state.elapsed ?? 1);
        formulated.push(...run.systems);
        return solution;
      });
      const solution = solutions[solutions.length - 1] as Solution<T>;
      // A report that fails is an error of the solve.
      void solution.report;
      for (const { system, equations, start } of formulated) {
        const parts = done.filter(({ context }) => context.equations === equations);
        // The reactions are found now, while the factor is still this step's.
        if (handsOver && !plan.perturbs) parts[0].state.forces?.();
        if (handsOver) system.keep(equations);
        if (!plan.perturbs) standings.set(system, { parts, loading: start.loading });
        equations.shared?.release();
        equations.residual.expect(0);
      }
      const trail = journal.finishStep();
      const moved = !plan.perturbs && {
        time: current.time + duration,
        fields: { ...current.fields, ...solution.fields },
        standings,
        last: plan.own,
      };
      this.current = { ...current, ...moved, steps: current.steps + 1, trail };
      return solution;
    });
  }
}

/** The names that can have a unit. `sections` are the problem, its kinds and its steps. */
function labelledNames(members: readonly Member[], sections: readonly (object | undefined)[]): string[] {
  const own = members.flatMap((member) => [...unknownsOf(member), ...derivedOf(member)]);
  const given = (sections as readonly (Record<string, object | undefined> | undefined)[]).flatMap((section) =>
    ["outputs", "report", "parameters"].flatMap((key) => Object.keys(section?.[key] ?? {})),
  );
  return [...own, ...given];
}

/** Names the step in the message of a solve that fails, and gives that the steps which were solved before. */
function inStep<R>(name: string, before: readonly SolvedStep<Value>[], work: () => R): R {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    const named = new SolveError(error.reason, `In step "${name}": ${error.message}`, error.index);
    const steps = error instanceof PartialSolveError ? [...before, { name, solution: error.solution }] : before;
    if (steps.length === 0) throw named;
    throw new PartialSolveError(
      named,
      new Solution({ ...steps[steps.length - 1].solution.findings, steps, failure: named.message }),
    );
  }
}

/** Solves a problem of one kind of physics. `original` is the user's own, if this one was derived from it. */
export function solveWith<T extends Value, P extends Problem>(
  physics: Physics<P>,
  problem: P,
  warnings?: Warnings,
  original?: Problem,
): Solution<T> {
  return new Model<T>(problem, { single: physics, warnings, given: original && { options: original } }).solve();
}
