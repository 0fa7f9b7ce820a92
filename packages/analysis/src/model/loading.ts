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
  readonly followers: readonly FormTerm[];
}

/** A term that is given by elements. */
export interface ElementTerm {
  readonly term: object;
  readonly elements: readonly (LinearElement | NonlinearElement)[];
}

/** Whether a form has t in it is found only if it is asked, as most solves never do. */
function sourced(source: Source | undefined, value: Form): Sourced {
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

/** The forms of a static step. Follower loads that are new rise with t, and those that are gone fall. */
export function rampedForms(terms: readonly FormTerm[], standing: Standing | undefined): Form[] {
  const followers = standing?.followers ?? [];
  if (followers.length === 0 && !terms.some(({ follower }) => follower)) return terms.map((term) => term.form);
  const t = standing?.parts[0].state.time ?? 0;
  const loadOf = (term: FormTerm): Sourced => sourced(term.source, term.form);
  const succession = new Succession(terms.map(loadOf), standing?.loading.loads ?? []);
  const stays = (term: FormTerm): boolean =>
    !term.follower ||
    succession.isWritten(loadOf(term)) ||
    followers.some(({ source }) => source?.item === term.source?.item);
  const isGone = (term: FormTerm): boolean => !succession.lasts(loadOf(term)) && !succession.isReplaced(loadOf(term));
  return [
    ...terms.map((term) => (stays(term) ? term.form : form`t * ${term.form}`)),
    ...followers.filter(isGone).map((term) => form`(1 - t) * ${asForm(term.form, { t })}`),
  ];
}

export function loadsOf(
  equations: Equations,
  terms: readonly FormTerm[],
  elementTerms: readonly ElementTerm[],
): Load[] {
  const { residual, supports, size } = equations;
  const loadOf = (source: Source | undefined, value: Form, vector: Load["vector"]): Load =>
    Object.assign(sourced(source, value), { vector });
  const atPoints = supports.loads.map(({ where, value, which, source }) =>
    loadOf(source, value, ({ time = 0 }) => {
      const loads = new Float64Array(size);
      addPointLoad(residual.space, loads, where, form`-${partAt(time, "real")(value)}`, which);
      return loads;
    }),
  );
  const onDofs = supports.byDof.loads.map(({ rows, value, source }) =>
    loadOf(source, value, ({ time = 0 }) => {
      const loads = new Float64Array(size);
      addLoadByDof(loads, rows, form`-${partAt(time, "real")(value)}`);
      return loads;
    }),
  );
  const ofElements = elementTerms.flatMap(({ term, elements }): Load[] => {
    const loaded = (elements as readonly LinearElement[]).filter(({ load }) => load !== undefined);
    if (loaded.length === 0) return [];
    const source = { item: term, place: loaded.flatMap(({ dofs }) => Array.from(dofs)), keys: ["load"] };
    const vector: Load["vector"] = ({ time = 0 }) =>
      residual.elements?.addLoads(new Float64Array(size), time, new Set(loaded)) as Float64Array;
    return [{ source, timed: loaded.some(({ load }) => typeof load === "function"), vector }];
  });
  return [
    ...terms.map((term) => loadOf(term.source, term.form, (state) => residual.vectorOf(term.form, state))),
    ...atPoints,
    ...onDofs,
    ...ofElements,
  ];
}

/** The sum of the forms is no residual. This raises the error of the first given term that is none by itself, which quotes it. */
export function blameTerm(space: Space, terms: readonly FormTerm[], history: History | undefined): void {
  for (const { form: term, source } of terms)
    if (typeof source?.item === "string" || source?.item instanceof Form) new Residual(space, term, { history });
}
