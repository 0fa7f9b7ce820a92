// What each system is to do in a step, and in what order. A phase is some systems that advance side by side.

import { requireKnownKeys } from "@ritzfem/base";
import { fail, within } from "../places.ts";
import { ANALYSIS_KEYS, askedIn } from "../procedures/index.ts";
import type { Analysis, NamedRequest, Settings } from "../settings.ts";
import { conditionsFor } from "./coupling.ts";
import type { Duty, Request } from "./duties.ts";
import { asks, dutiesOf, isInTime, isPerturbation, isStepped, titleOf } from "./duties.ts";
import { checkInterfaces } from "./interfaces.ts";
import type { AnyProblem, CoupledStep, Member, Step } from "./problem.ts";
import { namesUsedBy } from "./problem.ts";
import { removalOf } from "./removal.ts";
import type { System, Task } from "./system.ts";

export interface Assignment {
  readonly system: System;
  readonly tasks: readonly Task[];
  readonly quasiStatic: boolean;
  /** The systems whose fields it uses in this step. */
  readonly reads: readonly System[];
}

export interface Phase {
  readonly analysis: Analysis;
  readonly assignments: Assignment[];
}

export interface Plan {
  readonly phases: readonly Phase[];
  /** The systems that stay as the last step left them. */
  readonly resting: readonly System[];
  /** Whether the step only looks at the state. */
  readonly perturbs: boolean;
  readonly requests: readonly NamedRequest[];
  /** By kind: the step's own conditions and terms. */
  readonly own: Readonly<Record<string, StepLoads>>;
}

export type StepLoads = Required<Pick<Step, "conditions" | "terms">>;

export interface Situation {
  readonly systems: readonly System[];
  /** What the whole problem gives. */
  readonly shared: Pick<Settings, "analysis" | "report">;
  readonly coupled: boolean;
  /** Undefined for a problem that has no steps. */
  readonly step: CoupledStep | undefined;
  /** By kind: the conditions and terms of the last step that changed the state, if there was one. */
  readonly last: Plan["own"] | undefined;
  /** A kind's options in this step. */
  problemOf(member: Member): AnyProblem;
}

export function stepLoadsOf(member: Member, members: readonly Member[], step: CoupledStep = {}): StepLoads {
  const own = step.physics?.[member.kind];
  return {
    conditions: [...conditionsFor(member, members, step.conditions), ...(own?.conditions ?? [])],
    terms: [...(step.terms ?? []), ...(own?.terms ?? [])],
  };
}

function checkStep(step: CoupledStep, members: readonly Member[], coupled: boolean): void {
  const keys = ["conditions", "terms", "analysis", "report"];
  requireKnownKeys(step, [...keys, "name", "without", ...(coupled ? ["physics"] : [])]);
  requireKnownKeys(
    step.physics ?? {},
    members.map(({ kind }) => kind),
  );
  for (const own of Object.values(step.physics ?? {})) within(own ?? {}, () => requireKnownKeys(own ?? {}, keys));
  if (step.terms && members.length > 1) fail('The "terms" of a step belong under their kind, in "physics".');
}

function checkAnalysis(analysis: Analysis): void {
  const asked = askedIn(analysis);
  const key = asked.find((each) => each === "arcLength" || each === "increments");
  const other = asked.find((each) => each !== key);
  if (key && other) fail(`An analysis cannot have both "${key}" and "${other}". Give each a step of its own.`);
}

/** The procedure is that of the narrowest place that asks for one: a kind in a step, the step, the kind, or the problem. */
function analysisOf(
  member: Member,
  { shared, step, coupled, problemOf }: Situation,
): { analysis: Analysis; isOwn: boolean } {
  const ofKind = coupled ? problemOf(member).analysis : undefined;
  const places = [step?.physics?.[member.kind]?.analysis, step?.analysis, ofKind, shared.analysis];
  for (const each of places) within(each ?? {}, () => requireKnownKeys(each ?? {}, ANALYSIS_KEYS));
  const narrowest = places.findIndex(asks);
  const chosen = places[narrowest] ?? places.find(Boolean) ?? {};
  within(chosen, () => checkAnalysis(chosen));
  const newton = places.find((each) => each?.newton)?.newton;
  return {
    analysis: newton === chosen.newton ? chosen : { ...chosen, newton },
    isOwn: narrowest === 0 || narrowest === 2,
  };
}

function requestsOf({ shared, step, coupled, problemOf }: Situation, members: readonly Member[]): NamedRequest[] {
  const named = (report: Settings["report"] = {}, kind?: string): NamedRequest[] =>
    Object.entries(report).map(([name, request]) => ({ name, request, kind }));
  const always = [
    ...members.flatMap((member) => (coupled ? named(problemOf(member).report, member.kind) : [])),
    ...named(shared.report),
  ];
  const once = [...members.flatMap(({ kind }) => named(step?.physics?.[kind]?.report, kind)), ...named(step?.report)];
  for (const list of [always, once]) {
    const twice = list.find(({ name }, at) => list.findIndex((other) => other.name === name) < at);
    if (twice) within(twice.request, () => fail(`There are two reports called "${twice.name}".`));
  }
  return [...always.filter(({ name }) => !once.some((other) => other.name === name)), ...once];
}

/** What systems must agree on to advance side by side. */
function clockOf({ time, loadSteps = 1, increments }: Analysis): string {
  return JSON.stringify(time ? [time.end, time.step, time.tolerance, time.frames] : (increments ?? loadSteps));
}

/** First comes what is steady, then what is in time, then what is steady at the end of that, and last what looks at it all. */
function rankOf(duty: Duty): number {
  if (isPerturbation(duty.analysis) || duty.analysis.arcLength) return 3;
  if (isInTime(duty)) return 1;
  return duty.reads.some(isInTime) ? 2 : 0;
}

/** The systems that advance side by side, in the order in which they run. */
function sideBySide(duties: readonly Duty[]): Duty[][] {
  const phases: Duty[][] = [];
  // Load steps come late, since only the last phase is reported increment by increment.
  const isLate = (duty: Duty): boolean => !isInTime(duty) && [duty, ...duty.reads].some(isStepped);
  for (const duty of duties.toSorted((a, b) => rankOf(a) - rankOf(b) || Number(isLate(a)) - Number(isLate(b)))) {
    const [latest] = phases.at(-1) ?? [];
    const follows = latest !== undefined && rankOf(latest) === rankOf(duty);
    if (isInTime(duty) && duty.reads.some((each) => rankOf(each) > 1))
      within(duty.analysis, () =>
        fail("A kind of physics in time cannot read one that is solved only at the end of that time."),
      );
    if (follows && isPerturbation(duty.analysis))
      within(duty.analysis, () =>
        fail(
          `Several kinds of physics could have ${titleOf(duty.analysis)}. Put "${askedIn(duty.analysis)[0]}" in the "analysis" of one of them.`,
        ),
      );
    const agrees = follows && clockOf(latest.analysis) === clockOf(duty.analysis);
    if (follows && isInTime(duty) && !agrees)
      within(duty.analysis, () =>
        fail('Kinds of physics in time must have the same "end", "step", "tolerance" and "frames".'),
      );
    if (agrees && (isInTime(duty) || isStepped(duty))) phases[phases.length - 1].push(duty);
    else phases.push([duty]);
  }
  return phases;
}

export function planOf(situation: Situation): Plan {
  const { systems, step, coupled, last, problemOf } = situation;
  const members = systems.flatMap(({ group }) => group.members);
  if (step) checkStep(step, members, coupled);
  const requests = requestsOf(situation, members);
  const report = Object.fromEntries(requests.map(({ name, request }) => [name, request]));
  const own = Object.fromEntries(members.map((member) => [member.kind, stepLoadsOf(member, members, step)]));
  const requestOf = (member: Member): Request => {
    const problem = problemOf(member);
    const uses = members.length > 1 ? namesUsedBy([problem, own[member.kind]], problem) : new Set<string>();
    return { member, problem, uses, ...analysisOf(member, situation) };
  };
  checkInterfaces(systems, (member) => [...(problemOf(member).conditions ?? []), ...own[member.kind].conditions]);
  const duties = dutiesOf(systems, requestOf, step !== undefined);
  const looking = duties.find(({ analysis }) => isPerturbation(analysis));
  const perturbs = looking !== undefined;
  const resting = perturbs && last ? duties.filter(({ analysis }) => !isPerturbation(analysis)) : [];
  for (const { member } of resting.flatMap((duty) => duty.requests)) {
    const { conditions, terms } = own[member.kind];
    if (conditions.length + terms.length > 0 || asks(step?.physics?.[member.kind]?.analysis))
      fail(
        `A step of ${titleOf(looking?.analysis ?? {})} leaves the state as it is, so it cannot change ${member.kind}. Do that in a step before it.`,
      );
  }
  // However its increments are chosen, t is the load factor of a static step.
  for (const duty of duties) {
    const { analysis } = duty;
    if ((analysis.increments ?? analysis.arcLength) !== undefined || (step && !asks(analysis)))
      duty.analysis = { ...analysis, loadSteps: 1 };
    if (analysis.time?.inertia !== undefined && !members.some(({ physics }) => physics.inertial))
      within(analysis.time, () => fail('"inertia" is for solids and structures.'));
  }

  if (perturbs && last && step?.without)
    fail(
      `A step of ${titleOf(looking.analysis)} looks at the model as the last step left it, so it cannot have a "without" of its own.`,
    );
  const removal = step?.without && removalOf(step.without, members);

  const assignmentOf = ({ system, requests: kinds, analysis, dynamic, quasiStatic, reads }: Duty): Assignment => {
    const tasks = kinds.map(({ member, problem }, at): Task => {
      const added = [...(isPerturbation(analysis) && last ? [last[member.kind]] : []), own[member.kind]];
      const more = step && {
        conditions: [...(problem.conditions ?? []), ...added.flatMap(({ conditions }) => conditions)],
        terms: [...(problem.terms ?? []), ...added.flatMap(({ terms }) => terms)],
      };
      return {
        problem: { ...problem, ...more, analysis, report },
        dynamic: dynamic[at],
        passing: own[member.kind].terms,
        step,
        removal,
      };
    });
    return { system, tasks, quasiStatic, reads: reads.map((each) => each.system) };
  };
  const phases = sideBySide(duties.filter((duty) => !resting.includes(duty))).map((beside) => ({
    analysis: beside[0].analysis,
    assignments: beside.map(assignmentOf),
  }));
  return { phases, resting: resting.map(({ system }) => system), perturbs, requests, own };
}
