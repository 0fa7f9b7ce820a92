// Sets and surfaces, with what a solver needs to know of how they were listed.
import type { Row } from "./cards.ts";

/** Where a set names a number that no node or element had at that point. A later line may still define it. */
export interface Mention {
  readonly row: Row;
  /** Whether the number is only the end of a GENERATE range, which may span gaps in the numbering. */
  readonly endsRange: boolean;
}

/** The members of a set or a surface, each once, in the order in which they were first listed. */
export class Members<T> extends Set<T> {
  /** Those that are listed more than once: how often, and the line of the first repeat. */
  readonly repeats = new Map<T, { readonly times: number; readonly row: Row }>();
  readonly mentions = new Map<number, Mention>();
  /** Whether the order counts, by the parameter UNSORTED. */
  unsorted = false;

  timesListed(member: T): number {
    return this.repeats.get(member)?.times ?? 1;
  }

  list(member: T, row: Row, times = 1): void {
    const total = times + (this.has(member) ? this.timesListed(member) : 0);
    if (total > 1) this.repeats.set(member, { times: total, row: this.repeats.get(member)?.row ?? row });
    this.add(member);
  }

  /** Lists the nodes or elements of another set, each as `memberOf` gives it. */
  include(other: Members<number>, row: Row, memberOf: (label: number) => T): void {
    if (other === (this as unknown)) return;
    for (const label of other)
      this.list(memberOf(label), other.repeats.get(label)?.row ?? row, other.timesListed(label));
    for (const [label, mention] of other.mentions) this.mentions.set(label, mention);
  }
}

/** Sets by name, in any letter case. Each keeps the spelling that it first had. */
export class Named<T> extends Map<string, { readonly name: string; readonly members: Members<T> }> {
  open(name: string): Members<T> {
    const entry = this.get(name.toUpperCase()) ?? { name, members: new Members<T>() };
    this.set(name.toUpperCase(), entry);
    return entry.members;
  }

  find(name: string): Members<T> | undefined {
    return this.get(name.toUpperCase())?.members;
  }
}
