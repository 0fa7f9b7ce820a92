// The terms of a system in a step, gathered into its residual and into the list of loads that are ramped.

import type { History } from "@ritzfem/assembly";
import { addPointLoad, Residual } from "@ritzfem/assembly";
import type { Space } from "@ritzfem/dof";
import { asForm, Form, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import type { LinearElement, NonlinearElement, Term } from "../equations/elements.ts";
import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import type { Load, Loading } from "../procedures/ramp.ts";
import type { Source, Sourced } from "../procedures/sources.ts";
import { Succession } from "../procedures/sources.ts";
import type { Part } from "../solution/context.ts";
import { addLoadByDof, partAt } from "../supports.ts";
import type { FormTerm } from "./formulation.ts";

/** Where a step left a system. */
export interface Standing {
  readonly parts: readonly Part[];
  readonly loading: Loading;
}

/** A term that is given by elements. */
export interface ElementTerm {
  readonly term: object;
  readonly elements: readonly (LinearElement | NonlinearElement)[];
}

/** Whether a form has t in it is found only if it is asked, as most solves never do. */
export function sourced(source: Source | undefined, value: Form): Sourced {
  return {
    source,
    get timed(): boolean {
      return freeNames(value).has("t");
    },
  };
}

/** `passing` are those of the terms that are for this step alone. */
export function elementTermsOf(space: Space, terms: readonly Term[], passing: readonly Term[]): ElementTerm[] {
  return terms.flatMap((term) => {
    if (typeof term !== "function") return [];
    const elements = [...term(space)];
    if (passing.includes(term) && elements.some((element) => "history" in element))
      fail('Elements with a "history" cannot be added for one step. Put them in the problem\'s "terms".');
    return [{ term, elements }];
  });
}

/** The follower loads of a static step that rise in it, each with the fraction of it that acts at the start. */
export function risingIn(terms: readonly FormTerm[], standing: Standing | undefined): Map<FormTerm, number> {
  const own = terms.filter(({ follower }) => follower);
  if (own.length === 0) return new Map();
  const succession = new Succession(terms.map(loadOf), standing?.loading.loads ?? []);
  const levels = own.flatMap((term): [FormTerm, number][] => {
    const earlier = standing?.loading.followers.find(({ source }) => source?.item === term.source?.item);
    const level = earlier ? levelOf(earlier, standing as Standing) : 0;
    return succession.isWritten(loadOf(term)) || level === 1 ? [] : [[term, level]];
  });
  return new Map(levels);
}

const loadOf = (term: FormTerm): Sourced => sourced(term.source, term.form);

/** The fraction of a follower load that a step has left. By arc length, that need not be all. */
function levelOf(term: FormTerm, { loading, parts }: Standing): number {
  const first = loading.rising.get(term);
  const { time = 1 } = parts[0].state;
  return first === undefined || time === 1 ? 1 : first + (1 - first) * time;
}

/** The forms of a static step. Follower loads that are new rise with t, and those that are gone fall. */
export function rampedForms(
  terms: readonly FormTerm[],
  standing: Standing | undefined,
  rising: Loading["rising"],
): Form[] {
  const followers = standing?.loading.followers ?? [];
  if (followers.length === 0 && rising.size === 0) return terms.map((term) => term.form);
  const t = standing?.parts[0].state.time ?? 0;
  const succession = new Succession(terms.map(loadOf), standing?.loading.loads ?? []);
  const risen = (term: FormTerm): Form => {
    const first = rising.get(term);
    return first === undefined ? term.form : form`(${first} + ${1 - first} * t) * ${term.form}`;
  };
  const isGone = (term: FormTerm): boolean => !succession.lasts(loadOf(term)) && !succession.isReplaced(loadOf(term));
  return [
    ...terms.map(risen),
    ...followers
      .filter(isGone)
      .map((term) => form`(1 - t) * ${levelOf(term, standing as Standing)} * ${asForm(term.form, { t })}`),
  ];
}

export function loadsOf(
  equations: Equations,
  terms: readonly FormTerm[],
  elementTerms: readonly ElementTerm[],
): Load[] {
  const { residual, supports, size } = equations;
  const pointLoad = (
    kind: Load["kind"],
    { source, value }: { readonly source?: Source; readonly value: Form },
    add: (loads: Float64Array, present: Form) => void,
  ): Load => {
    const vector: Load["vector"] = ({ time = 0 }, amplitude) => {
      const loads = new Float64Array(size);
      add(loads, form`-${partAt(time, amplitude?.part ?? "real")(asForm(value, amplitude?.names))}`);
      return loads;
    };
    return Object.assign(sourced(source, value), { kind, form: value, vector });
  };
  const ofTerms = terms.map(({ source, form: term, follower, ofBody }): Load => {
    const vector: Load["vector"] = (state, amplitude) =>
      residual.vectorOf(asForm(term, amplitude?.names), state, amplitude?.part);
    return Object.assign(sourced(source, term), { kind: "term" as const, form: term, follower, ofBody, vector });
  });
  const atPoints = supports.loads.map((given) =>
    pointLoad("point", given, (loads, present) =>
      addPointLoad(residual.space, loads, given.where, present, given.which),
    ),
  );
  const onDofs = supports.byDof.loads.map((given) =>
    pointLoad("dofs", given, (loads, present) => addLoadByDof(loads, given.rows, present)),
  );
  const ofElements = elementTerms.flatMap(({ term, elements }): Load[] => {
    const loaded = (elements as readonly LinearElement[]).filter(({ load }) => load !== undefined);
    if (loaded.length === 0) return [];
    const source = { item: term, place: loaded.flatMap(({ dofs }) => Array.from(dofs)), keys: ["load"] };
    const vector: Load["vector"] = ({ time = 0 }, amplitude) =>
      residual.elements?.addLoads(
        new Float64Array(size),
        time,
        new Set(amplitude?.part === "imag" ? [] : loaded),
      ) as Float64Array;
    return [{ kind: "elements", source, timed: loaded.some(({ load }) => typeof load === "function"), vector }];
  });
  return [...ofTerms, ...atPoints, ...onDofs, ...ofElements];
}

/** The sum of the forms is no residual. This raises the error of the first given term that is none by itself, which quotes it. */
export function blameTerm(space: Space, terms: readonly FormTerm[], history: History | undefined): void {
  for (const { form: term, source } of terms)
    if (typeof source?.item === "string" || source?.item instanceof Form) new Residual(space, term, { history });
}
