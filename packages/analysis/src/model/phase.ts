// Runs one phase of a step: it builds the systems' equations, drives them, and checks and reports each increment.

import { inLoop, type Loop, SolveError, tellProgress } from "@ritzfem/base";
import { Field, type Value } from "@ritzfem/dof";
import type { Quantities } from "@ritzfem/forms";
import type { Journal } from "../checkpoints/journal.ts";
import type { PhaseProgress, PhaseRecord, Running } from "../checkpoints/records.ts";
import { layoutOf, restorePhase, savePhase } from "../checkpoints/records.ts";
import { restoreWarnings, saveWarnings } from "../checkpoints/warning-records.ts";
import { checkTiedBounds, checkTies, checkZeroMeans } from "../checks/constraints.ts";
import { breachCheck } from "../checks/inequalities.ts";
import { within } from "../places.ts";
import type { Increment, Integrator, Observer, Schedule, Stepper } from "../procedures/increments.ts";
import { Driver } from "../procedures/increments.ts";
import { procedureOf } from "../procedures/index.ts";
import type { FrequencyResponse, Path, Procedure } from "../procedures/procedure.ts";
import type { Start } from "../procedures/ramp.ts";
import { highestFrequency, type NamedRequest } from "../settings.ts";
import type { Part } from "../solution/context.ts";
import { namesOf, parametersOf } from "../solution/context.ts";
import type { Enriched } from "../solution/errors.ts";
import { proveOutputs } from "../solution/outputs.ts";
import { PartialSolveError } from "../solution/partial.ts";
import { partialReport } from "../solution/partial-report.ts";
import type { PlannedReport } from "../solution/report.ts";
import { planReport } from "../solution/report.ts";
import type { Check, Findings } from "../solution/solution.ts";
import { Solution } from "../solution/solution.ts";
import { type SystemState, timeOf } from "../state.ts";
import { residualForces } from "../time/stages.ts";
import { rounded, type Warnings } from "../warnings.ts";
import type { Formulation } from "./formulation.ts";
import { FramePolicy } from "./frames.ts";
import type { Standing } from "./loading.ts";
import type { Assignment, Phase } from "./plan.ts";
import type { Problem } from "./problem.ts";
import type { Formulated, System } from "./system.ts";
import { Timeline } from "./timeline.ts";
import { weak } from "./weak.ts";

export interface PhaseSetting extends Pick<Start, "tracked" | "increments">, Pick<Problem, "units" | "onFrame"> {
  /** What the step has solved so far, and what rests. */
  readonly done: readonly Part[];
  readonly standings: ReadonlyMap<System, Standing>;
  /** Only the last phase of a step has them. */
  readonly requests: readonly NamedRequest[] | undefined;
  readonly enriched: Enriched | undefined;
  readonly startTime: number;
  readonly warnings: Warnings;
  readonly journal: Journal;
  /** The options that a warning may be about. */
  readonly options: object;
  readonly given: Findings["given"];
  /** Whether it is known that nothing follows. */
  readonly endsRun: boolean;
}

/** A temperature or a flow that reads the amplitudes of another kind becomes complex itself, which is seldom meant. */
function warnOfAmplitudes({ group }: System, tasks: Assignment["tasks"], warnings: Warnings): void {
  for (const [at, { kind, physics }] of group.members.entries()) {
    const { problem } = tasks[at];
    if (!physics.inertial && physics !== weak && !("frequency" in problem))
      warnings.add(
        `${kind} reads a complex amplitude, so its own unknowns are complex. For a mean loss, write the like of abs(J)^2 / 2.`,
        problem,
      );
  }
}

/** Where the loads of a first static step start from. */
function unloadedState({ equations, start }: Formulated): SystemState {
  const { values, advanced, forces = (): Float64Array => new Float64Array(values.length) } = start.state;
  const found = Object.entries(equations.inequalities?.found() ?? {}).map(([name, { space }]) => [
    name,
    new Field(space),
  ]);
  return { values, advanced, time: 0, forces, found: Object.fromEntries(found) };
}

export class PhaseRun {
  readonly systems: Formulated[] = [];
  private readonly phase: Phase;
  private readonly setting: PhaseSetting;
  private readonly procedure: Procedure;
  private readonly timelines: (Timeline | undefined)[] = [];
  private readonly integrators: Integrator[] = [];
  private readonly running: Running[] = [];
  private readonly checks: Check[][] = [];
  private readonly cache: Findings["cache"] = {};
  private schedule: Schedule | undefined;
  private path: Path | undefined;
  /** How many warnings there were once the systems were built. A run that is resumed raises those again by itself. */
  private warnedBefore = 0;
  private report: PlannedReport | undefined;
  private progress: PhaseProgress = { frames: [], warned: [], history: [], due: 0, shown: [] };

  constructor(phase: Phase, setting: PhaseSetting) {
    this.phase = phase;
    this.setting = setting;
    this.procedure = procedureOf(phase.analysis);
  }

  run(): Solution<Value> {
    const { phase, setting, procedure } = this;
    const { journal } = setting;
    for (const assignment of phase.assignments) this.prepare(assignment);
    this.warnedBefore = setting.warnings.raised.length;
    const saved = journal.takePhase(this.running.map(layoutOf));
    if (saved) this.resume(saved);
    if (!this.progress.end && "perturb" in procedure) {
      const found = procedure.perturb(this.systems[0].equations, this.systems[0].start);
      if (Array.isArray(found))
        this.progress = { ...this.progress, frames: found.map((state) => [state]), end: [found[0]] };
      else inLoop((loop) => this.respond(found, loop));
    } else if (!this.progress.end) inLoop((loop) => this.drive(loop));
    // What follows may find reactions and raise warnings, and a run that is resumed does all of it again.
    journal.finishPhase(journal.records ? (saved?.end ? saved : this.record()) : undefined, setting.endsRun);

    const { end } = this.progress as Required<PhaseProgress>;
    const solution = new Solution<Value>(this.findingsUpTo(end));
    this.check(solution, (formulation, system) =>
      this.isUnloaded(system, end[system]) ? [] : [checkZeroMeans, ...formulation.finalChecks],
    );
    this.report?.checkExtremes(solution);
    return solution;
  }

  private findingsUpTo(end: readonly SystemState[]): Findings {
    const { frames, history } = this.progress;
    return {
      ...this.findingsAt(end),
      frames: frames.map((states) => this.findingsAt(this.withStartForces(states)).parts),
      history: this.records || this.phase.analysis.harmonic ? history : undefined,
      partialReport: partialReport.bind(undefined, this.setting.requests ?? []),
      unreported: this.unreported().map((states) => this.findingsAt(states).parts),
    };
  }

  /** The error of a run that cannot go on, with the increments that stand, if there are any. */
  private stopped(error: SolveError, { position }: Stepper): SolveError {
    const { progress, setting, integrators } = this;
    const { time, states } = position.past[position.pending];
    if (time === 0) return error;
    const isPassed = !setting.tracked && !this.phase.analysis.time;
    const recalled =
      isPassed && integrators[0].recall?.({ ...states[0], time, found: progress.passed?.at(-1)?.[0].found });
    const end = recalled ? [recalled] : states;
    progress.passed = progress.passed?.filter(([state]) => state.time !== time);
    if (this.records && timeOf(progress.frames.at(-1)?.[0] ?? {}) !== time) progress.frames.push(end);
    return new PartialSolveError(error, new Solution<Value>({ ...this.findingsUpTo(end), failure: error.message }));
  }

  /** The states that have a row in the table of reports but none in the history: the first of a run, and load steps that were passed. */
  private unreported(): (readonly SystemState[])[] {
    const { systems, integrators, records } = this;
    const { frames, passed = [] } = this.progress;
    const recalled = passed.flatMap(([state]) => integrators[0].recall?.(state) ?? []).map((state) => [state]);
    if (this.setting.startTime > 0 || !(records || passed.length > 0)) return recalled;
    if (!this.phase.analysis.time) return [systems.map(unloadedState), ...recalled];
    return [this.withStartForces(frames[0])];
  }

  /** The fields that a system follows move on, so they are turned back while its reactions at t = 0 are found. */
  private withStartForces(states: readonly SystemState[]): readonly SystemState[] {
    const { systems, timelines } = this;
    return states.map((state, at) => {
      const { forces, time } = state;
      if (!forces || time !== 0 || !this.phase.analysis.time || !systems[at].equations.follows) return state;
      const forcesAtStart = (): Float64Array => {
        const undoings = timelines.map((timeline, system) => timeline?.rewind(states[system]));
        try {
          return forces();
        } finally {
          for (const undo of undoings) undo?.();
        }
      };
      return { ...state, forces: forcesAtStart };
    });
  }

  /** Whether a static step has left of a system's values only their rounding, which no check can judge. */
  private isUnloaded(system: number, { values }: SystemState): boolean {
    const { equations, start } = this.systems[system];
    const isStatic = start.before !== undefined && !this.procedure.dynamic && !("perturb" in this.procedure);
    return isStatic && equations.largest(values) < 1e-9 * equations.largest(start.state.values);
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
  private prepare({ system, tasks, quasiStatic, reads }: Assignment): void {
    const { setting, phase, procedure, systems } = this;
    const { done, standings, warnings, tracked, increments, requests } = setting;
    const beside = systems.filter((each) => reads.includes(each.system));
    const upstream: Quantities = Object.assign(
      {},
      namesOf(
        done.map((part) => this.asUpstream(part)),
        parametersOf(done),
      ),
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
    if (equations.complex && done.some(({ state }) => state.complex)) warnOfAmplitudes(system, tasks, warnings);
    const ofKinds = formulated.formulations.flatMap((formulation) => Object.entries(formulation.notes));
    const notes = { ...Object.fromEntries(ofKinds), breaches: {}, scheme: {} };
    this.running.push({ equations, notes });
    this.checks.push([checkTies, checkTiedBounds, breachCheck(notes.breaches)]);
    if (requests && systems.length === phase.assignments.length) {
      const { harmonic } = phase.analysis;
      const zeros = systems.map((each) => ({
        values: new Float64Array(each.equations.size * (harmonic ? 2 : 1)),
        ...(harmonic && { complex: true, frequency: highestFrequency(harmonic) }),
        found: each.equations.inequalities?.found(),
      }));
      const blank = new Solution<Value>(this.findingsAt(zeros));
      proveOutputs(blank);
      this.report = planReport(requests, blank);
    }
    tellProgress({ phase: "assemble" });
    if ("perturb" in procedure) return;
    if ("follow" in procedure) {
      this.path = procedure.follow(equations, start, (state) => new Solution<Value>(this.findingsAt([state])).report);
      notes.scheme = this.path.notes;
      return;
    }
    this.schedule ??= procedure.schedule(phase.analysis, equations, tracked);
    const integrator = procedure.integrator(equations, start, this.schedule);
    const isRead = phase.assignments.some((other) => other.reads.includes(system));
    const timeline = isRead ? new Timeline(equations.residual) : undefined;
    timeline?.show([integrator.first], [0]);
    notes.scheme = integrator.notes;
    this.integrators.push(integrator);
    this.timelines.push(timeline);
  }

  /** What is solved already has changed from its start within a single static increment, and stands still through any others. */
  private asUpstream({ context, state }: Part): Part {
    const { time, loadSteps = 1, increments, arcLength } = this.phase.analysis;
    const isSingle = !(time ?? increments ?? arcLength) && !("perturb" in this.procedure) && loadSteps === 1;
    return { context, state: { ...state, previous: isSingle ? context.startValues : undefined } };
  }

  private findingsAt(states: readonly SystemState[]): Findings {
    const { done, startTime, requests, units, given, enriched } = this.setting;
    const own = this.systems.flatMap(({ contexts }, at) => contexts.map((context) => ({ context, state: states[at] })));
    return {
      parts: [...done, ...own],
      cache: this.cache,
      report: this.report?.compute,
      enriched,
      requests,
      units,
      given,
      startTime,
    };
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

  private record(): PhaseRecord {
    const { warnings, options } = this.setting;
    return savePhase(this.progress, this.running, saveWarnings(warnings.raised.slice(this.warnedBefore), options));
  }

  /** Goes back to where a checkpoint left off, and tells the listener of the frames up to there. */
  private resume(record: PhaseRecord): void {
    const { warnings, options, onFrame } = this.setting;
    this.progress = restorePhase(record, this.running);
    const { frames, warned, history, shown, end } = this.progress;
    for (const [system, each] of shown.entries()) if (each) this.timelines[system]?.show(each.states, each.times);
    // The fields of the other systems are about to move on.
    for (const { equations } of end ? [] : this.systems) equations.jacobians.assembleRestored();
    const reports = new Map(onFrame && history.map(({ time, ...report }) => [time, report]));
    // The results of a frame hold the warnings up to its time.
    for (const [at, count] of warned.entries()) {
      restoreWarnings(record.warnings.slice(warned[at - 1], count), options, warnings);
      const findings = this.findingsAt(frames[at]);
      const known = reports.get(timeOf(frames[at][0]) as number);
      onFrame?.(new Solution<Value>(known ? { ...findings, report: () => known } : findings));
    }
    restoreWarnings(record.warnings.slice(warned.at(-1)), options, warnings);
  }

  private drive(loop: Loop): void {
    const { progress, timelines, setting, schedule, path } = this;
    const observe: Observer = (system, states, times) => {
      timelines[system]?.show(states, times);
      progress.shown[system] = timelines[system] && { states, times };
    };
    const driver =
      path?.stepper(progress.position) ??
      new Driver(schedule as Schedule, this.integrators, observe, progress.position);
    const policy = new FramePolicy(this.phase.analysis, schedule, this.systems);
    const { past } = driver.position;
    // A later step starts where the last one has its final frame.
    if (!progress.position && this.phase.analysis.time && setting.startTime === 0) this.commit(past[0], false, policy);
    progress.position = driver.position;
    const moveTo = ({ time, states }: Increment): void => {
      const name = this.phase.analysis.time
        ? `t = ${rounded(time, 4)}`
        : `Load factor ${rounded(path ? (states[0].time as number) : time)}`;
      if (!schedule) loop.moveTo(name);
      else if (schedule.count > 1 || (time > 0 && time < schedule.end)) loop.moveTo(name, time / schedule.end);
    };
    const next = (): Increment[] => {
      try {
        return driver.next();
      } catch (error) {
        throw error instanceof SolveError ? this.stopped(error, driver) : error;
      }
    };
    moveTo(past[0]);
    while (!driver.finished) {
      for (const increment of next()) {
        moveTo(increment);
        this.commit(increment, driver.finished && increment === driver.position.past[0], policy);
      }
      if (!driver.finished) setting.journal.offer(() => this.record());
    }
    progress.position = undefined;
  }

  /** Solves at each frequency. If not all are to be frames, the largest response of each stretch of them is. */
  private respond({ frequencies, frames: wanted, at }: FrequencyResponse, loop: Loop): void {
    const { progress, setting } = this;
    const { frames, history } = progress;
    const { equations } = this.systems[0];
    const count = frequencies.length;
    const stretchOf = (index: number): number =>
      index === count - 1 ? Infinity : Math.floor((index * wanted) / count);
    for (let index = history.length; index < count; index++) {
      const frequency = frequencies[index];
      if (count > 1) loop.moveTo(`${rounded(frequency, 4)} Hz`, index / count);
      const state = within(this.phase.analysis, () => at(frequency));
      history.push(Object.assign({ frequency }, this.checked([state]).report, { frequency }));
      if (index === 0 || stretchOf(index) > stretchOf(index - 1)) frames.push([state]);
      else if (equations.largest(state.values) > equations.largest(frames[frames.length - 1][0].values))
        frames[frames.length - 1] = [state];
      if (index < count - 1) setting.journal.offer(() => this.record());
    }
    progress.end = frames[frames.length - 1];
  }

  /** Keeps the values of a load step that is not reported, for the table. */
  private pass({ values, advanced }: SystemState, time: number, policy: FramePolicy): void {
    const { progress } = this;
    if (this.phase.analysis.loadSteps === undefined || time < progress.due * (1 - 1e-9)) return;
    progress.due = policy.dueAfter(time);
    progress.passed ??= [];
    progress.passed.push([{ values, advanced, time, found: this.systems[0].equations.inequalities?.found() }]);
  }

  private commit({ time, states: found }: Increment, isLast: boolean, policy: FramePolicy): void {
    const { progress, setting, systems, phase, records } = this;
    const inTime = phase.analysis.time !== undefined;
    if (!isLast && !inTime && !setting.tracked) {
      this.pass(found[0], time, policy);
      return;
    }
    // No step has led to the first state in time, so its reactions are its residual.
    const states = found.map((state, at) =>
      state.forces || !inTime ? state : { ...state, forces: residualForces(systems[at].equations, state) },
    );
    const now = this.checked(states);
    if (isLast) progress.end = states;
    if (inTime) tellProgress({ phase: "solve", time });
    if (!records) return;
    if (time > 0)
      progress.history.push(Object.assign({ time }, this.path && { loadFactor: now.loadFactor }, now.report, { time }));
    if (!isLast && !policy.keeps(time, progress.due, progress.frames.length)) return;
    progress.due = policy.dueAfter(time);
    // The first has no row in the history, so its report may have to be found again.
    progress.frames.push(isLast || time === 0 ? states : states.map((state) => policy.frameOf(state)));
    progress.warned.push(setting.warnings.raised.length - this.warnedBefore);
    setting.onFrame?.(now);
  }
}
