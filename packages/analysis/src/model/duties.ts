// The analysis that each system of a model gets in a step: the one that it is given, or the one that follows from the others.

import { fail, within } from "../places.ts";
import { askedIn, procedureOf } from "../procedures/index.ts";
import type { Analysis } from "../settings.ts";
import { SCHEME_TABLE } from "../time/schemes.ts";
import { merged, readsAny } from "./coupling.ts";
import type { AnyProblem, Member } from "./problem.ts";
import { remembers } from "./problem.ts";
import type { System } from "./system.ts";
import { weak } from "./weak.ts";

/** A kind of physics in a step. */
export interface Request {
  readonly member: Member;
  readonly problem: AnyProblem;
  readonly analysis: Analysis;
  /** Whether the analysis was given to this kind alone. */
  readonly isOwn: boolean;
  /** The names in its options and in the step's. */
  readonly uses: ReadonlySet<string>;
}

export interface Duty {
  readonly system: System;
  readonly requests: readonly Request[];
  /** The systems that it reads, directly or through others. */
  reads: readonly Duty[];
  analysis: Analysis;
  /** For each kind, whether its inertia or capacity counts. */
  dynamic: readonly boolean[];
  quasiStatic: boolean;
}

export const asks = (analysis: Analysis | undefined): boolean => askedIn(analysis).length > 0;
export const isPerturbation = (analysis: Analysis | undefined): boolean => "perturb" in procedureOf(analysis);
/** What an analysis that looks at the state finds, as messages call it. */
export const titleOf = ({ buckling, harmonic }: Analysis): string =>
  buckling !== undefined ? "buckling" : harmonic ? "a harmonic response" : "modes";
export const isInTime = ({ analysis }: Pick<Duty, "analysis">): boolean =>
  analysis.time !== undefined && !isPerturbation(analysis);
export const isStepped = ({ analysis }: Pick<Duty, "analysis">): boolean =>
  !isPerturbation(analysis) && !analysis.time && ((analysis.loadSteps ?? 1) > 1 || analysis.increments !== undefined);

const kindsOf = ({ requests }: Duty): string => requests.map(({ member }) => member.kind).join(" and ");
const isOwn = ({ requests }: Duty): boolean => requests.some((request) => request.isOwn);
const uses = ({ requests }: Duty, name: string): boolean => requests.some((request) => request.uses.has(name));
const hasFrequency = ({ problem }: Request): boolean => "frequency" in problem && problem.frequency !== undefined;
const oscillates = ({ requests }: Duty): boolean => requests.some(hasFrequency);
const hasHistory = ({ requests }: Duty): boolean => requests.some(({ member, problem }) => remembers(member, problem));
const isIncremental = ({ member, problem }: Request): boolean => member.physics.isIncremental?.(problem) === true;
const hasMemory = (duty: Duty): boolean => uses(duty, "previous()") || uses(duty, "dt()") || hasHistory(duty);

/** Whether a kind in time has its inertia taken away, or is a nonlinear body that was given none. */
function isWithoutInertia(request: Request): boolean {
  const { member, problem, analysis } = request;
  const { interactions = [] } = problem as { readonly interactions?: readonly object[] };
  const hasMass =
    member.physics.hasRates(problem) ||
    (Array.isArray(interactions) && interactions.some((item) => "mass" in Object(item)));
  return member.physics.inertial === true && !(analysis.time?.inertia ?? (hasMass || !isIncremental(request)));
}

function withoutScheme(analysis: Analysis): Analysis {
  const method = { scheme: undefined, alpha: undefined, modes: undefined, damping: undefined };
  return analysis.time ? { ...analysis, time: { ...analysis.time, ...method } } : analysis;
}

/** Each comes after those that it reads. A step that is run by hand may read what the model's own options do not. */
function inOrder(duties: readonly Duty[]): Duty[] {
  const readsDirectly = ({ system, requests }: Duty, other: Duty): boolean =>
    system.group.reads.includes(other.system.group) ||
    (other.system !== system &&
      requests.some((request) => other.requests.some(({ member }) => readsAny(request.uses, member))));
  for (const duty of duties) {
    const reached = new Set(duties.filter((other) => readsDirectly(duty, other)));
    for (const each of reached) for (const other of duties) if (readsDirectly(each, other)) reached.add(other);
    if (reached.has(duty))
      fail(
        `In this step ${kindsOf(duty)} and another kind depend on each other, but the model was made to solve them in turn. List the step in the problem's "steps".`,
      );
    duty.reads = [...reached];
  }
  return duties.toSorted((a, b) => a.reads.length - b.reads.length);
}

/**
 * A system with no analysis goes through the times of one that reads it, if it has t in it. Or else it goes through the load
 * steps of one that reads it and remembers its path.
 */
function followReaders(duties: readonly Duty[]): void {
  for (const reader of duties.filter(isInTime))
    for (const duty of reader.reads.filter((each) => !asks(each.analysis) && uses(each, "t")))
      duty.analysis = { ...duty.analysis, time: withoutScheme(reader.analysis).time };
  for (const reader of duties.filter((duty) => isStepped(duty) && hasHistory(duty)))
    for (const duty of reader.reads.filter((each) => !asks(each.analysis) && !each.reads.some(isInTime)))
      duty.analysis = {
        ...duty.analysis,
        loadSteps: reader.analysis.loadSteps,
        increments: reader.analysis.increments,
      };
}

/** A system with no analysis goes through the times or the load steps of those that it reads. */
function followUpstream(duty: Duty): void {
  const settled = duty.reads.some((each) => !isInTime(each) && each.reads.some(isInTime));
  const leader = (settled ? undefined : duty.reads.find(isInTime)) ?? duty.reads.find(isStepped);
  if (!leader || asks(duty.analysis)) return;
  const { time, loadSteps, increments } = withoutScheme(leader.analysis);
  duty.analysis = { ...duty.analysis, ...(time ? { time } : { loadSteps, increments }) };
}

/** A nonlinear body that is given no analysis chooses its increments, and the systems around it go through the same. */
function chooseIncrements(duties: readonly Duty[]): void {
  const choosing = duties.filter((duty) => !asks(duty.analysis) && duty.requests.some(isIncremental));
  const around = (duty: Duty, other: Duty): boolean =>
    (duty.reads.includes(other) && hasHistory(duty) && !duty.reads.some(isInTime)) || other.reads.includes(duty);
  for (const duty of duties)
    if (!asks(duty.analysis) && !oscillates(duty) && choosing.some((each) => each === duty || around(each, duty)))
      duty.analysis = { ...duty.analysis, increments: {} };
}

/** Among several systems, one follows an arc, and those that it reads are solved before it. */
function settleArcs(duties: readonly Duty[]): void {
  const asking = duties.filter(({ analysis }) => analysis.arcLength !== undefined);
  const isRead = (duty: Duty): boolean => duties.some(({ reads }) => reads.includes(duty));
  const isBody = ({ requests }: Duty): boolean =>
    requests.some(({ member }) => member.physics.inertial || member.physics === weak);
  const following = asking.some(isBody) ? asking.filter((duty) => isOwn(duty) || isBody(duty)) : asking;
  for (const duty of asking) if (!following.includes(duty)) duty.analysis = { newton: duty.analysis.newton };
  for (const duty of following)
    if (
      isRead(duty) ||
      following.length > 1 ||
      duties.some(({ analysis }) => analysis.time || isPerturbation(analysis))
    )
      within(duty.analysis, () =>
        fail(
          `With "arcLength", ${kindsOf(duty)} must be the last kind of physics to be solved, and the others must be static.`,
        ),
      );
}

/** Decides which of the systems in time have rates, which are steady at each time, and which are solved once. */
function settleTime(duties: readonly Duty[], inStep: boolean): void {
  const timed = duties.filter(isInTime);
  const changes = (duty: Duty): boolean =>
    timed.includes(duty) && (duty.dynamic.includes(true) || hasMemory(duty) || uses(duty, "t"));
  const anyChanges = timed.some(changes);
  for (const duty of timed) {
    // Where nothing would change, a density has been forgotten, and the kinds say so.
    if (!anyChanges && !inStep && !oscillates(duty))
      duty.dynamic = duty.requests.map((each) => asks(each.analysis) && !isWithoutInertia(each));
    duty.quasiStatic = !duty.dynamic.includes(true) && !hasMemory(duty);
    const isConstant = !changes(duty) && !duty.reads.some(changes) && !isOwn(duty);
    if (isConstant && (anyChanges || oscillates(duty))) duty.analysis = { newton: duty.analysis.newton };
    else if (oscillates(duty))
      within(duty.requests[0].problem, () =>
        fail(
          `At a "frequency", ${kindsOf(duty)} cannot change in time. Give it "analysis: { loadSteps: 1 }", and it is solved once.`,
        ),
      );
  }
}

/** A scheme that is given to all systems is for those of its order in time. The others take their default. */
function shareScheme(duties: readonly Duty[]): void {
  const sharing = duties.filter((duty) => isInTime(duty) && !isOwn(duty));
  const suits = (duty: Duty): boolean => {
    const { scheme, modes } = duty.analysis.time ?? {};
    if ((scheme ?? modes) === undefined || duty.quasiStatic) return false;
    if (duty.requests.every(isIncremental) && !duty.dynamic.includes(true)) return false;
    const moving = duty.requests.filter((_, at) => duty.dynamic[at]).map(({ member }) => member.physics);
    const order = moving.some(({ inertial }) => inertial) ? 2 : 1;
    // The order of a weak problem is known only from its equations.
    return moving.includes(weak) || (scheme ? SCHEME_TABLE[scheme]?.order : 2) === order;
  };
  // A scheme that suits none is left to be refused, or warned of.
  const moving = sharing.filter(({ quasiStatic }) => !quasiStatic);
  const refusing = moving.some(suits) ? [] : moving.length > 0 ? moving : sharing;
  for (const duty of sharing.filter((each) => !suits(each) && !refusing.includes(each)))
    duty.analysis = withoutScheme(duty.analysis);
}

/** Complex amplitudes can be solved together with those of a vibration, but not with a temperature or a flow. */
function requireOneDomain(requests: readonly Request[]): void {
  const harmonic = requests.find(hasFrequency);
  const real = requests.find(
    (each) => !hasFrequency(each) && !each.member.physics.inertial && each.member.physics !== weak,
  );
  if (harmonic && real)
    within(harmonic.problem, () =>
      fail(
        `${harmonic.member.kind} at a "frequency" and ${real.member.kind} cannot be solved together, as they must be if they read each other or a "derivative" is reported. ` +
          'Make the coupling one way, or write the real and imaginary parts as two fields of a "weak" problem.',
      ),
    );
}

function dutyOf(system: System, requests: readonly Request[]): Duty {
  requireOneDomain(requests);
  const given = requests.map(({ analysis }) => analysis);
  // One load step asks for no more than a steady state, which a kind can have at each time of the others.
  const beside = given.some(({ time }) => time)
    ? given.filter(({ time, loadSteps }) => time ?? loadSteps !== 1)
    : given;
  const dynamic = requests.map(
    (each) => isInTime(each) && each.member.physics.hasRates(each.problem) && !isWithoutInertia(each),
  );
  return { system, requests, reads: [], analysis: merged(beside, "analysis") as Analysis, dynamic, quasiStatic: false };
}

/** The duties of the systems, each after those that it reads. */
export function dutiesOf(systems: readonly System[], requestOf: (member: Member) => Request, inStep: boolean): Duty[] {
  const [{ group: first }] = systems;
  if (systems.length === 1 && first.members.length === 1) {
    const requests = first.members.map(requestOf);
    const [{ analysis }] = requests;
    const quasiStatic = isInTime(requests[0]) && isWithoutInertia(requests[0]);
    const dynamic = [procedureOf(analysis).dynamic && !quasiStatic];
    const alone = [{ system: systems[0], requests, reads: [], analysis, dynamic, quasiStatic }];
    chooseIncrements(alone);
    return alone;
  }
  const duties = inOrder(systems.map((system) => dutyOf(system, system.group.members.map(requestOf))));
  for (const duty of duties.filter(({ analysis }) => isPerturbation(analysis))) {
    const isRead = duties.some(({ reads }) => reads.includes(duty));
    const vibrates = duty.analysis.harmonic && duty.requests.some(({ member }) => member.physics.inertial);
    if (isRead && (isOwn(duty) || vibrates))
      within(duty.analysis, () =>
        fail(`Another kind of physics reads ${kindsOf(duty)}, so it cannot have ${titleOf(duty.analysis)}.`),
      );
    if (isRead) duty.analysis = { newton: duty.analysis.newton, loadSteps: duty.analysis.loadSteps };
    else duty.dynamic = duty.requests.map(() => procedureOf(duty.analysis).dynamic);
  }
  settleArcs(duties);
  followReaders(duties);
  for (const duty of duties) followUpstream(duty);
  for (const duty of duties.filter((each) => isStepped(each) && oscillates(each) && !isOwn(each)))
    duty.analysis = { ...duty.analysis, loadSteps: 1, increments: undefined };
  settleTime(duties, inStep);
  chooseIncrements(duties);
  shareScheme(duties);
  return duties;
}
