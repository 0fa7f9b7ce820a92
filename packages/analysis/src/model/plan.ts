// What each system is to do in a step, and in what order. A phase is some systems that advance side by side.

import { requireKnownKeys } from "@ritzfem/base";
import { fail, within } from "../places.ts";
import { ANALYSIS_KEYS, askedIn, procedureOf } from "../procedures/index.ts";
import type { Analysis, Settings } from "../settings.ts";
import type { NamedRequest } from "../solution/report.ts";
import { conditionsFor, merged } from "./coupling.ts";
import type { AnyProblem, CoupledStep, Member, Step } from "./problem.ts";
import { remembers } from "./problem.ts";
import type { System, Task } from "./system.ts";

export interface Assignment {
  readonly system: System;
  readonly tasks: readonly Task[];
  readonly quasiStatic: boolean;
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

const asks = (analysis: Analysis | undefined): boolean => askedIn(analysis).length > 0;
const isPerturbation = (analysis: Analysis | undefined): boolean => "perturb" in procedureOf(analysis);

export function stepLoadsOf(member: Member, members: readonly Member[], step: CoupledStep = {}): StepLoads {
  const own = step.physics?.[member.kind];
  return {
    conditions: [...conditionsFor(member, members, step.conditions), ...(own?.conditions ?? [])],
    terms: [...(step.terms ?? []), ...(own?.terms ?? [])],
  };
}

function checkStep(step: CoupledStep, members: readonly Member[], coupled: boolean): void {
  const keys = ["conditions", "terms", "analysis", "report"];
  requireKnownKeys(step, [...keys, "name", ...(coupled ? ["physics"] : [])]);
  requireKnownKeys(
    step.physics ?? {},
    members.map(({ kind }) => kind),
  );
  for (const own of Object.values(step.physics ?? {})) within(own ?? {}, () => requireKnownKeys(own ?? {}, keys));
  if (step.terms && members.length > 1) fail('The "terms" of a step belong under their kind, in "physics".');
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
function clockOf({ time, loadSteps = 1 }: Analysis): string {
  return JSON.stringify(time ? [time.end, time.step, time.tolerance, time.frames] : loadSteps);
}

/** The phases, in order: first what is steady and waits for nothing that changes, then what advances, then what looks at the end of that. */
export function planOf(situation: Situation): Plan {
  const { systems, step, coupled, last, problemOf } = situation;
  const members = systems.flatMap(({ group }) => group.members);
  if (step) checkStep(step, members, coupled);
  const requests = requestsOf(situation, members);
  const report = Object.fromEntries(requests.map(({ name, request }) => [name, request]));
  const own = Object.fromEntries(members.map((member) => [member.kind, stepLoadsOf(member, members, step)]));
  const perturbs = members.some((member) => isPerturbation(analysisOf(member, situation).analysis));
  const early: Phase[] = [];
  const later: Phase[] = [];
  const resting: System[] = [];

  for (const system of systems) {
    const { group } = system;
    const asked = group.members.map((member) => analysisOf(member, situation));
    const given = merged(
      asked.map((each) => each.analysis),
      "analysis",
    ) as Analysis;
    const isOwn = asked.some((each) => each.isOwn);
    const isRead = systems.some((other) => other.group.reads.includes(group));
    if (isRead && isOwn && isPerturbation(given))
      within(given, () => fail("Another kind of physics reads this one, so it cannot be analysed for modes."));
    const steadily = { newton: given.newton };
    let analysis: Analysis = isRead && isPerturbation(given) ? steadily : given;
    const changes = group.members.some(({ kind }) => own[kind].conditions.length + own[kind].terms.length > 0);
    if (perturbs && last && !isPerturbation(analysis)) {
      if (changes)
        fail(
          "A step of modes leaves the state as it is, so it cannot change the conditions of a kind that the modes depend on.",
        );
      resting.push(system);
      continue;
    }
    const waitsFor = later.findLast(({ assignments }) =>
      assignments.some((each) => group.reads.includes(each.system.group)),
    );
    const inherits = waitsFor !== undefined && !asks(analysis);
    if (inherits)
      analysis = {
        ...waitsFor.analysis,
        ...steadily,
        ...(waitsFor.analysis.time && { time: { ...waitsFor.analysis.time, scheme: undefined } }),
      };

    const hasRates = group.members.map(
      (member) => !inherits && (members.length === 1 || member.physics.hasRates(problemOf(member))),
    );
    const hasMemory =
      ["previous()", "dt()"].some((call) => group.uses.has(call)) ||
      group.members.some((member) => remembers(member, problemOf(member)));
    const quasiStatic = analysis.time !== undefined && !hasRates.includes(true) && !hasMemory;
    if (quasiStatic && !waitsFor && !group.uses.has("t") && isRead) analysis = steadily;
    if (step && !asks(analysis)) analysis = { ...analysis, loadSteps: 1 };

    const tasks = group.members.map((member, at): Task => {
      const problem = problemOf(member);
      const added = [...(isPerturbation(analysis) && last ? [last[member.kind]] : []), own[member.kind]];
      const more = step && {
        conditions: [...(problem.conditions ?? []), ...added.flatMap(({ conditions }) => conditions)],
        terms: [...(problem.terms ?? []), ...added.flatMap(({ terms }) => terms)],
      };
      const dynamic = procedureOf(analysis).dynamic && (isPerturbation(analysis) || hasRates[at]);
      return { problem: { ...problem, ...more, analysis, report }, dynamic, passing: own[member.kind].terms };
    });
    const assignment = { system, tasks, quasiStatic };
    const advances = !isPerturbation(analysis) && (analysis.time !== undefined || (analysis.loadSteps ?? 1) > 1);
    const latest = later.at(-1);
    const beside =
      advances && latest && !isPerturbation(latest.analysis) && clockOf(latest.analysis) === clockOf(analysis);
    if (beside) latest.assignments.push(assignment);
    else if (analysis.time && later.some((phase) => phase.analysis.time))
      within(analysis, () =>
        fail('Kinds of physics in time must have the same "end", "step", "tolerance" and "frames".'),
      );
    else
      (advances || waitsFor || isPerturbation(analysis) ? later : early).push({ analysis, assignments: [assignment] });
  }
  const looking = later.filter(({ analysis }) => isPerturbation(analysis));
  if (looking.length > 1)
    fail('Several kinds of physics could have modes. Put "modes" in the "analysis" of one of them.');
  return {
    phases: [...early, ...later.filter((phase) => !looking.includes(phase)), ...looking],
    resting,
    perturbs,
    requests,
    own,
  };
}
