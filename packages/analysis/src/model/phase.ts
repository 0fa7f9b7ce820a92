// Runs one phase of a step: it builds the systems' equations, drives them, checks and reports each increment, and keeps frames.

import type { Value } from "@ritzfem/dof";
import type { Quantities } from "@ritzfem/forms";
import { freeNames } from "@ritzfem/forms/internal";
import type { Journal } from "../checkpoints/journal.ts";
import type { PhaseProgress } from "../checkpoints/records.ts";
import { restorePhase, savePhase } from "../checkpoints/records.ts";
import { checkTiedBounds, checkTies, checkZeroMeans } from "../checks/constraints.ts";
import { breachCheck } from "../checks/inequalities.ts";
import { within } from "../places.ts";
import type { Increment, Integrator, Observer, Schedule } from "../procedures/increments.ts";
import { Driver } from "../procedures/increments.ts";
import { procedureOf } from "../procedures/index.ts";
import type { Procedure } from "../procedures/procedure.ts";
import type { Start } from "../procedures/ramp.ts";
import type { Part } from "../solution/context.ts";
import { namesOf, parametersOf } from "../solution/context.ts";
import type { NamedRequest } from "../solution/report.ts";
import { planReport } from "../solution/report.ts";
import type { Check, Findings } from "../solution/solution.ts";
import { Solution } from "../solution/solution.ts";
import type { SystemState } from "../state.ts";
import type { Warnings } from "../warnings.ts";
import type { Formulation } from "./formulation.ts";
import type { Assignment, Phase } from "./plan.ts";
import type { Problem } from "./problem.ts";
import type { Formulated, Standing, System } from "./system.ts";
import { Timeline } from "./timeline.ts";

/** Up to so many values in all the frames of a run, their rates are kept too. */
const KEPT_RATES = 1e7;
const FRAMES = 200;

export interface PhaseSetting extends Pick<Start, "tracked" | "increments">, Pick<Problem, "onFrame" | "onProgress"> {
  /** What the step has solved so far, and what rests. */
  readonly done: readonly Part[];
  readonly standings: ReadonlyMap<System, Standing>;
  /** Only the last phase of a step has them. */
  readonly requests: readonly NamedRequest[] | undefined;
  readonly startTime: number;
  readonly warnings: Warnings;
  readonly journal: Journal;
}

/** The checks of every system, besides those of its kinds. */
function commonChecks(): Check[] {
  return [checkTies, checkTiedBounds, breachCheck()];
}

export class PhaseRun {
  readonly systems: Formulated[] = [];
  private readonly phase: Phase;
  private readonly setting: PhaseSetting;
  private readonly procedure: Procedure;
  private readonly timelines: (Timeline | undefined)[] = [];
  private readonly integrators: Integrator[] = [];
  private readonly checks: Check[][] = [];
  private readonly cache: Findings["cache"] = {};
  private schedule: Schedule | undefined;
  private keepsRates: boolean | undefined;
  private report: Findings["report"];
  private progress: PhaseProgress = { frames: [], history: [], due: 0 };

  constructor(phase: Phase, setting: PhaseSetting) {
    this.phase = phase;
    this.setting = setting;
    this.procedure = procedureOf(phase.analysis);
  }

  run(): Solution<Value> {
    const { phase, setting, procedure } = this;
    const { journal } = setting;
    for (const assignment of phase.assignments) this.prepare(assignment);
    const saved = journal.savedPhase();
    if (saved) this.progress = restorePhase(saved, this.systems, this.integrators);
    if (saved) this.retell();
    if (!this.progress.end && "perturb" in procedure) {
      const frames = procedure.perturb(this.systems[0].equations, this.systems[0].start).map((state) => [state]);
      this.progress = { ...this.progress, frames, end: frames[0] };
    } else if (!this.progress.end) this.drive();

    const { frames, history, end } = this.progress as Required<PhaseProgress>;
    const solution = new Solution<Value>({
      ...this.findingsAt(end),
      frames: frames.map((states) => this.findingsAt(states).parts),
      history: this.records ? history : undefined,
    });
    if (!saved?.progress.end) this.check(solution, (formulation) => [checkZeroMeans, ...formulation.finalChecks]);
    journal.finishPhase(() => savePhase(this.progress, this.systems, this.integrators));
    return solution;
  }

  /** Whether increments are reported. */
  private get records(): boolean {
    const { analysis } = this.phase;
    const stepping =
      this.setting.tracked &&
      analysis.loadSteps !== undefined &&
      !this.systems.some(({ equations }) => equations.complex);
    return (
      this.setting.requests !== undefined && !("perturb" in this.procedure) && (analysis.time !== undefined || stepping)
    );
  }

  /** Builds a system's equations and its first state, from which those after it start. */
  private prepare({ system, tasks, quasiStatic }: Assignment): void {
    const { setting, phase, procedure, systems } = this;
    const { done, standings, warnings, tracked, increments, requests } = setting;
    const beside = systems.filter((each) => system.group.reads.includes(each.system.group));
    const upstream: Quantities = Object.assign(
      {},
      namesOf(done, done.length > 0 ? parametersOf(done) : {}),
      ...beside.flatMap((each) => [
        ...each.contexts.map(({ derived }) => derived),
        this.timelines[systems.indexOf(each)]?.names,
      ]),
    );
    const standing = standings.get(system);
    const formulated = system.formulate({
      tasks,
      upstream,
      follows: beside.length > 0,
      standing,
      warnings,
      tracked,
      quasiStatic,
      increments,
    });
    const { equations, start } = formulated;
    systems.push(formulated);
    this.checks.push(commonChecks());
    if (requests && systems.length === phase.assignments.length) {
      const zeros = systems.map((each) => ({
        values: new Float64Array(each.equations.size),
        found: each.equations.inequalities?.found(),
      }));
      this.report = planReport(requests, new Solution(this.findingsAt(zeros)));
    }
    setting.onProgress?.({ phase: "assemble" });
    if ("perturb" in procedure) return;
    this.schedule ??= procedure.schedule(phase.analysis, equations, tracked);
    const integrator = procedure.integrator(equations, start, this.schedule);
    const isRead = phase.assignments.some((other) => other.system.group.reads.includes(system.group));
    const timeline = isRead ? new Timeline(equations.residual) : undefined;
    timeline?.show([integrator.first], [0]);
    this.integrators.push(integrator);
    this.timelines.push(timeline);
  }

  private findingsAt(states: readonly SystemState[]): Findings {
    const { done, startTime } = this.setting;
    const own = this.systems.flatMap(({ contexts }, at) => contexts.map((context) => ({ context, state: states[at] })));
    return { parts: [...done, ...own], cache: this.cache, report: this.report, startTime };
  }

  private check(
    solution: Solution<Value>,
    pick: (formulation: Formulation, system: number, isFirst: boolean) => readonly Check[],
  ): void {
    let focus = this.setting.done.length;
    for (const [system, { formulations }] of this.systems.entries())
      for (const [at, formulation] of formulations.entries()) {
        const own = solution.confinedTo(focus++);
        for (const check of pick(formulation, system, at === 0)) within(formulation.problem, () => check(own));
      }
  }

  private checked(states: readonly SystemState[]): Solution<Value> {
    const solution = new Solution<Value>(this.findingsAt(states));
    this.check(solution, (formulation, system, isFirst) => [
      ...(isFirst ? this.checks[system] : []),
      ...formulation.stepChecks,
    ]);
    return solution;
  }

  /** Goes over the frames that a checkpoint kept, for the listener and for the checks that add up over a run. */
  private retell(): void {
    const { frames, end } = this.progress;
    for (const states of "perturb" in this.procedure ? [] : frames) {
      const frame = end
        ? new Solution<Value>(this.findingsAt(states))
        : this.setting.warnings.muted(() => this.checked(states));
      this.setting.onFrame?.(frame);
    }
  }

  private drive(): void {
    const { progress, timelines, setting } = this;
    const observe: Observer = (system, states, times) => timelines[system]?.show(states, times);
    const driver = new Driver(this.schedule as Schedule, this.integrators, observe, progress.position);
    const { past } = driver.position;
    for (const [system, timeline] of timelines.entries())
      timeline?.show(
        past.map(({ states }) => states[system]),
        past.map(({ time }) => time),
      );
    // A later step starts where the last one has its final frame.
    if (!progress.position && this.phase.analysis.time && setting.startTime === 0) this.commit(past[0], false);
    progress.position = driver.position;
    while (!driver.finished) {
      for (const increment of driver.next())
        this.commit(increment, driver.finished && increment === driver.position.past[0]);
      if (!driver.finished) setting.journal.offer(() => savePhase(progress, this.systems, this.integrators));
    }
    progress.position = undefined;
  }

  private commit({ time, states: found }: Increment, isLast: boolean): void {
    const { progress, setting, systems, phase, records } = this;
    const inTime = phase.analysis.time !== undefined;
    if (!isLast && !inTime && !setting.tracked) return;
    const states = found.map((state, at) => {
      if (!inTime) return state;
      let forces: Float64Array | undefined;
      const forcesOnce = (): Float64Array => {
        forces ??= state.forces?.() ?? systems[at].equations.forces(state);
        return forces;
      };
      return { ...state, forces: forcesOnce };
    });
    const now = this.checked(states);
    if (isLast) progress.end = states;
    if (inTime) setting.onProgress?.({ phase: "solve", time });
    if (!records) return;
    if (time > 0) progress.history.push({ time, ...now.report });
    const { end } = this.schedule as Schedule;
    const wanted = phase.analysis.time?.frames ?? FRAMES;
    if (time < progress.due * (1 - 1e-9) && !isLast) return;
    progress.due = (Math.floor((time / end) * wanted + 1e-6) + 1) * (end / wanted);
    progress.frames.push(isLast ? states : states.map((state) => this.frameOf(state, wanted)));
    setting.onFrame?.(now);
  }

  private frameOf(state: SystemState, wanted: number): SystemState {
    const { values, time, found, rates, accelerations, history, advanced, previous, timeStep } = state;
    const { systems } = this;
    const size = systems.reduce((sum, { equations }) => sum + equations.size, 0);
    this.keepsRates ??=
      size * Math.min(wanted, (this.schedule as Schedule).count) <= KEPT_RATES ||
      systems.some(({ contexts }) => contexts.some(({ derived }) => freeNames(derived).has("dt()")));
    const moving = this.keepsRates ? { rates, accelerations } : { ratesDropped: true };
    return { values, time, found, ...moving, ...(advanced && { history, advanced, previous, timeStep }) };
  }
}
