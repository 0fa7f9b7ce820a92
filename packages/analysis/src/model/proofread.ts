// Finds the slips in a problem's steps before the first is solved, so that none is found only after hours of work.

import { requireKnownKeys, suggest } from "@ritzfem/base";
import { parseForm } from "@ritzfem/forms";
import { RESERVED_NAMES } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import type { Term } from "../equations/elements.ts";
import { requireTerm } from "../equations/elements.ts";
import { fail, within } from "../places.ts";
import { ANALYSIS_KEYS } from "../procedures/index.ts";
import { EXTREME_KEYS } from "../solution/extremes.ts";
import { stepLoadsOf } from "./plan.ts";
import type { CoupledStep, Member, Step } from "./problem.ts";
import { derivedOf, namesUsedBy, unknownsOf } from "./problem.ts";
import { removalOf } from "./removal.ts";

const BUILT_IN = [...RESERVED_NAMES, "t", "timeStep", "tangent", "I", "i"];

export function nameOf({ name }: Pick<Step, "name">, at: number): string {
  return name ?? `${at + 1}`;
}

/** The names of a model's fields and parameters, and those that are built in. */
export function modelNames(members: readonly Member[]): string[] {
  const { parameters = {} } = members[0].problem;
  const fields = members.flatMap((member) => [...unknownsOf(member), ...derivedOf(member)]);
  return [...fields, ...Object.keys(parameters), ...BUILT_IN];
}

function knownNames(members: readonly Member[]): string[] {
  const fields = members.flatMap(({ physics, problem }) => Object.entries(physics.space(problem).fields));
  const tests = fields.flatMap(([name, { test = "v" }]) => [test, `${name}_test`]);
  return [...modelNames(members), "frequency", ...tests, ...Object.keys(members[0].problem.outputs ?? {})];
}

function requireKnownNames(expressions: unknown, members: readonly Member[]): void {
  const known = knownNames(members);
  const used = [...namesUsedBy(expressions, members[0].problem)];
  const stray = used.find((name) => !name.endsWith("()") && !known.includes(name));
  if (stray) fail(`The name "${stray}" is not known. ${suggest(stray, known)}`);
}

export function proofreadTerms(terms: readonly Term[], members: readonly Member[]): void {
  for (const term of terms) {
    requireTerm(term);
    if (typeof term !== "function") requireKnownNames(typeof term === "string" ? parseForm(term) : term, members);
  }
}

export function proofread(steps: readonly CoupledStep[], members: readonly Member[]): void {
  const [{ problem }] = members;
  const check = (item: object, expressions: unknown, selections: readonly (Selector | undefined)[]): void =>
    within(item, () => {
      for (const on of selections) if (typeof on !== "function" && on !== undefined) problem.mesh.cells(on);
      requireKnownNames(expressions, members);
    });
  const names = steps.map(nameOf);
  for (const [at, step] of steps.entries()) {
    if (names.indexOf(names[at]) < at) within(step, () => fail(`There are two steps called "${names[at]}".`));
    // The first step's own errors come at once, and say more.
    if (at === 0) continue;
    within(step, () => step.without && removalOf(step.without, members));
    for (const member of members) {
      const { conditions, terms } = stepLoadsOf(member, members, step);
      const keys = member.physics.conditionKeys(member.problem);
      for (const condition of conditions) {
        if (!keys.some((key) => key in condition))
          within(condition, () => requireKnownKeys(condition, [...keys, "on", "at"]));
        check(condition, condition, [condition.on]);
      }
      within(step, () => proofreadTerms(terms, members));
    }
    for (const part of [step, ...Object.values(step.physics ?? {})]) {
      within(part?.analysis ?? {}, () => requireKnownKeys(part?.analysis ?? {}, ANALYSIS_KEYS));
      for (const request of Object.values(part?.report ?? {})) {
        const given = request as Record<string, Selector | undefined>;
        // What is read of an interaction has names of its own.
        const expressions =
          "of" in request ? [] : ["value", "integral", "mean", ...EXTREME_KEYS].map((key) => given[key]);
        const supports = "reaction" in request && request.reaction !== true ? request.reaction : undefined;
        check(request, expressions, [given.on, supports, given.force, given.inflow]);
      }
    }
  }
}
