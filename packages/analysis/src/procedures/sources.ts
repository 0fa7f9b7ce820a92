// The conditions and terms that loads come from, and which of them take over from those of the last step.

import type { Form } from "@ritzfem/forms";
import { freeNames, measuresIn } from "@ritzfem/forms/internal";
import type { Located } from "../settings.ts";

export interface Source {
  /** The condition or the term itself, which is the same in every step that it lasts through. */
  readonly item: object | string;
  /** Its selections, points, measures or DOFs. */
  readonly place: readonly unknown[];
  /** What it gives there: the keys of a condition, or the test functions of a form. */
  readonly keys: readonly string[];
}

/** A part of the residual. The body's own terms have no source. */
export interface Sourced {
  readonly source: Source | undefined;
  /** Whether it depends on t. */
  readonly timed: boolean;
}

export function sourceOfCondition(condition: Located): Source {
  const { on, at, point, bolt } = condition as Located & { readonly point?: string; readonly bolt?: string };
  const given = Object.entries(condition).filter(([, value]) => value !== undefined);
  return {
    item: condition,
    place: [on, at, point, bolt].flat(2),
    keys: given.map(([key]) => key).filter((key) => !["on", "at", "point", "bolt", "axes"].includes(key)),
  };
}

/** `term` is `item` with its parameters, and `tests` are the names that a test function can have. */
export function sourceOfForm(item: Form | string, term: Form, tests: readonly string[]): Source {
  const names = freeNames(term);
  return {
    item,
    place: [...new Set(measuresIn(term).flatMap(({ kind, on }) => [kind, ...on]))],
    keys: [...tests, "variation()"].filter((test) => names.has(test)),
  };
}

/** Whether a source gives something at the place where another gave it. */
export function restates({ place, keys }: Source, earlier: Source): boolean {
  const samePlace = place.length === earlier.place.length && place.every((each, at) => each === earlier.place[at]);
  return samePlace && keys.some((key) => earlier.keys.includes(key));
}

/** How the loads of a static step follow on those of the last. */
export class Succession {
  /** Those of this step that are taken as written, by their items. The body's own are under `undefined`. */
  private readonly timed: ReadonlySet<unknown>;
  private readonly present: ReadonlySet<unknown>;
  private readonly fresh: readonly Source[];

  constructor(loads: readonly Sourced[], earlier: readonly Sourced[]) {
    const itemsOf = (list: readonly Sourced[]): Set<unknown> => new Set(list.map(({ source }) => source?.item));
    const before = itemsOf(earlier);
    this.timed = itemsOf(loads.filter(({ timed }) => timed));
    this.present = itemsOf(loads);
    this.fresh = loads.flatMap(({ source }) => (source && !before.has(source.item) ? [source] : []));
  }

  /** Whether a load of this step is taken as written, and not ramped. */
  isWritten({ source }: Sourced): boolean {
    return this.timed.has(source?.item);
  }

  /** Whether a load of the last step is in this one too. */
  lasts({ source }: Sourced): boolean {
    return this.present.has(source?.item);
  }

  /** Whether a load of the last step gives way at once to one that is taken as written. One that is listed again does not. */
  isReplaced(load: Sourced): boolean {
    const { source } = load;
    if (!source) return this.timed.has(undefined);
    if (this.lasts(load)) return this.timed.has(source.item);
    const heirs = this.fresh.filter((each) => restates(each, source));
    return heirs.length > 0 && heirs.every(({ item }) => this.timed.has(item));
  }
}
