// Divides a coupled problem among its kinds of physics, and finds which must be solved together.

import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { Quantities } from "@ritzfem/forms";
import { fail, placed, placeOf, within } from "../places.ts";
import type { Located } from "../settings.ts";
import type { AnyProblem, CoupledStep, Member, Physics } from "./problem.ts";
import { derivedOf, namesUsedBy, PROBLEM_KEYS, unknownsOf } from "./problem.ts";

/** A problem whose `physics` maps each kind to its own options. */
export interface Coupled extends Omit<AnyProblem, "steps"> {
  readonly physics: Readonly<Record<string, Partial<AnyProblem> | undefined>>;
  readonly steps?: readonly CoupledStep[];
  readonly interactions?: readonly object[];
}

const SHARED_ONLY = ["mesh", "units", "onProgress", "onFrame", "onWarning", "onCheckpoint", "resume"];

/** Each condition, for the one kind that has its keys. */
export function conditionsFor(
  member: Member,
  members: readonly Member[],
  conditions: readonly Located[] = [],
): Located[] {
  if (members.length === 1) return [...conditions];
  return conditions.filter((condition) =>
    within(condition, () => {
      const keys = Object.keys(condition).filter((key) => condition[key as keyof Located] !== undefined);
      const owners = members.filter(({ physics, problem }) =>
        physics.conditionKeys(problem).some((key) => keys.includes(key)),
      );
      if (owners.length === 0) fail(`This is a condition of none of ${members.map(({ kind }) => kind).join(", ")}.`);
      if (owners.length > 1)
        fail(
          `This condition has keys of both ${owners[0].kind} and ${owners[1].kind}. Put it under its kind, in "physics".`,
        );
      return owners[0] === member;
    }),
  );
}

/** A tie holds for every kind that has interactions, and any other for the solid or the structure. */
function interactionsFor(member: Member, members: readonly Member[], interactions: readonly object[] = []): object[] {
  return interactions.filter((item) => {
    const owners = members.filter(
      ({ physics }) => physics.keys.includes("interactions") && ("tie" in item || physics.inertial),
    );
    if (owners.length === 0)
      within(item, () => fail(`This is an interaction of none of ${members.map(({ kind }) => kind).join(", ")}.`));
    return owners.includes(member);
  });
}

/** The shared options that are by field, or that name one, as far as they concern a member. */
function sharedFor(member: Member, members: readonly Member[], shared: Omit<Coupled, "physics">): Partial<AnyProblem> {
  const { problem } = member;
  const own = unknownsOf(member);
  const all = members.flatMap(unknownsOf);
  const isOwn = (name: string, item: object): boolean =>
    own.includes(within(item, () => requireChoice("field", name, all)));
  const byField = <T>(key: "initial" | "initialRate" | "bounds"): Record<string, T> | undefined => {
    const given = shared[key] ?? {};
    const mine = Object.entries(given).filter(([name]) => isOwn(name, given));
    const entries = [...mine, ...Object.entries(problem[key] ?? {})];
    const place = placeOf(given);
    const joined = place ? placed(Object.fromEntries(entries), place) : Object.fromEntries(entries);
    return (mine.length > 0 ? joined : problem[key]) as Record<string, T> | undefined;
  };
  const constraints = (shared.constraints ?? []).filter((tie) => {
    const field = tie.field ?? tie.zeroMean ?? tie.equation?.[0]?.field;
    if (field !== undefined) return isOwn(field, tie);
    if (members.length > 1 && (tie.slide !== undefined || tie.equation))
      within(tie, () => fail('This constraint needs a "field", as there are several kinds of physics.'));
    return true;
  });
  const interactions = interactionsFor(member, members, shared.interactions);
  return {
    ...(interactions.length > 0 && {
      interactions: [...interactions, ...(Reflect.get(problem, "interactions") ?? [])],
    }),
    initial: byField("initial"),
    initialRate: byField("initialRate"),
    bounds: byField("bounds"),
    constraints: [...constraints, ...(problem.constraints ?? [])],
    conditions: [...conditionsFor(member, members, shared.conditions), ...(problem.conditions ?? [])],
  };
}

/** The parameters or the outputs of the whole problem and of its kinds. */
function ofAllKinds(problem: Coupled, key: "parameters" | "outputs"): Quantities {
  const all = { ...problem[key] };
  for (const { [key]: own = {} } of Object.values(problem.physics).map((each) => each ?? {})) {
    const twice = Object.keys(own).find((name) => name in all);
    if (twice)
      within(own, () => fail(`The ${key.slice(0, -1)} "${twice}" is given twice. All kinds share their ${key}.`));
    Object.assign(all, own);
  }
  return all;
}

function requireDistinctNames(members: readonly Member[]): void {
  const owners = new Map<string, string>();
  for (const member of members)
    for (const name of [...unknownsOf(member), ...derivedOf(member)]) {
      if (owners.has(name))
        within(member.problem, () =>
          fail(
            `Both ${owners.get(name)} and ${member.kind} have a field "${name}", so they cannot be in one model. Write one as a weak problem, with other names.`,
          ),
        );
      owners.set(name, member.kind);
    }
}

export function membersOf(problem: Coupled, registry: Readonly<Record<string, Physics>>): Member[] {
  requireKnownKeys(problem, [...PROBLEM_KEYS.filter((key) => key !== "terms"), "physics", "interactions"]);
  const { mesh, order, quadrature, solver, onProgress, onWarning } = problem;
  const parameters = ofAllKinds(problem, "parameters");
  const outputs = ofAllKinds(problem, "outputs");
  const given = Object.entries(problem.physics ?? {}).flatMap(([kind, own]): Member[] => {
    if (own === undefined) return [];
    const physics = registry[requireChoice("physics", kind, Object.keys(registry))];
    const keys = [...PROBLEM_KEYS.filter((key) => !SHARED_ONLY.includes(key)), ...physics.keys, "on"];
    within(own, () => requireKnownKeys(own, keys));
    const shared = { mesh, parameters, outputs, onProgress, onWarning, solver: { ...solver, ...own.solver } };
    return [
      {
        kind,
        physics,
        problem: { ...own, order: own.order ?? order, quadrature: own.quadrature ?? quadrature, ...shared },
      },
    ];
  });
  if (given.length === 0) fail('"physics" names no kind.');
  requireDistinctNames(given);
  return given.map((member) => ({ ...member, problem: { ...member.problem, ...sharedFor(member, given, problem) } }));
}

/** The problem's steps. Those that stand under the kinds are taken side by side. */
export function stepsOf(problem: Coupled): readonly CoupledStep[] | undefined {
  const lists = Object.entries(problem.physics).flatMap(([kind, own]) =>
    own?.steps ? [{ kind, steps: own.steps }] : [],
  );
  if (lists.length === 0) return problem.steps;
  const [{ steps: first }] = lists;
  if (problem.steps || lists.some(({ steps }) => steps.length !== first.length))
    within(first, () =>
      fail('Give "steps" once for the whole problem, or equally many under each kind that has them.'),
    );
  return first.map((step, at) => {
    const own = lists.map(({ kind, steps }) => {
      const { name: _name, ...rest } = steps[at];
      return [kind, rest];
    });
    const name = lists.map(({ steps }) => steps[at].name).find((each) => each !== undefined);
    const place = placeOf(step);
    const joined = { name, physics: Object.fromEntries(own) };
    return place ? placed(joined, place) : joined;
  });
}

/** Kinds that are solved together, and the other groups whose fields they read. */
export interface Group {
  readonly members: readonly Member[];
  readonly reads: readonly Group[];
}

/** Whether some names include an unknown of a member, or something that it derives. */
export function readsAny(names: ReadonlySet<string>, member: Member): boolean {
  return [...unknownsOf(member), ...derivedOf(member)].some((name) => names.has(name));
}

/** Those of a group in an order in which each is built after the kinds whose derived fields it uses. */
function buildOrder(members: readonly Member[], usesOf: (member: Member) => ReadonlySet<string>): Member[] {
  const order: Member[] = [];
  for (let waiting = members; waiting.length > 0; waiting = waiting.filter((member) => !order.includes(member))) {
    const others = waiting;
    const isReady = (member: Member): boolean =>
      others.every((other) => other === member || !derivedOf(other).some((name) => usesOf(member).has(name)));
    const next = others.find(isReady);
    if (!next)
      fail(
        `${others.map(({ kind }) => kind).join(" and ")} each use what the other derives. In one of them, write that in terms of the unknowns, as grad(${unknownsOf(others[0])[0]}).`,
      );
    order.push(next);
  }
  return order;
}

/** Whether some options, or lists of them, have an interaction with a conductance. */
function conductsHeat(options: unknown): boolean {
  if (Array.isArray(options)) return options.some(conductsHeat);
  const { conductance, interactions } = Object(options);
  return conductance !== undefined || (interactions !== undefined && conductsHeat(interactions));
}

/**
 * The groups, each after those that it reads. Kinds that depend on each other, directly or through others, are one group.
 * `more` gives a member's options in the steps.
 */
export function groupsOf(members: readonly Member[], more: (member: Member) => unknown, together: boolean): Group[] {
  if (members.length === 1) return [{ members, reads: [] }];
  const uses = new Map(members.map((member) => [member, namesUsedBy([member.problem, more(member)], member.problem)]));
  const usesOf = (member: Member): Set<string> => uses.get(member) as Set<string>;
  // The heat that crosses a contact is solved for with its pressure.
  const conducts = members.some((member) => conductsHeat([member.problem, more(member)]));
  for (const member of conducts ? members : [])
    if (member.physics.keys.includes("interactions")) for (const name of ["u", "T"]) usesOf(member).add(name);
  const reached = (from: Member): Set<Member> => {
    const found = new Set([from]);
    for (const member of found)
      for (const other of members) if (together || readsAny(usesOf(member), other)) found.add(other);
    return found;
  };
  const groups: Group[] = [];
  // A kind reaches all that those which it reads do, so it comes after them.
  for (const member of members.toSorted((a, b) => reached(a).size - reached(b).size)) {
    if (groups.some((group) => group.members.includes(member))) continue;
    const mutual = members.filter((other) => reached(member).has(other) && reached(other).has(member));
    groups.push({
      members: buildOrder(mutual, usesOf),
      reads: groups.filter((group) => reached(member).has(group.members[0])),
    });
  }
  return groups;
}

/** Options of kinds that are solved together, as one. They must not disagree. */
export function merged<T extends object>(all: readonly (T | undefined)[], what: string): T | undefined {
  const given = all.filter((each) => each !== undefined);
  if (given.length < 2) return given[0];
  const keys = new Set(given.flatMap(Object.keys)) as Set<keyof T & string>;
  const entries = Array.from(keys, (key) => {
    const values = [...new Set(given.map((each) => each[key]))].filter((value) => value !== undefined);
    if (values.every((value) => typeof value === "object")) return [key, merged(values as object[], what)];
    if (values.length > 1)
      within(given[1], () =>
        fail(
          `Kinds of physics that are solved together share their ${what}, but "${key}" is both ${values[0]} and ${values[1]}.`,
        ),
      );
    return [key, values[0]];
  });
  return { ...given[0], ...Object.fromEntries(entries) };
}
