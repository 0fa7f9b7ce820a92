// The materials, interactions, conditions and reports of a problem file, wherever in it they stand.
import { INTERACTIONS, kindOf, OF_SELECTIONS, ON_SELECTIONS, QUALIFIERS } from "../schema/kinds.ts";
import type { Schema } from "../schema/schema.ts";
import { inOrder, labelOf } from "../schema/words.ts";
import {
  entriesOf,
  isList,
  isMapping,
  listOf,
  lookUp,
  type Mapping,
  mappingOf,
  type Path,
  pathIn,
  spelledAs,
  type Value,
  valueAt,
} from "../text/values.ts";
import { inline } from "../text/write.ts";

export type ListName = "materials" | "interactions" | "conditions" | "report";

/** A part of a file that can have these lists: the whole, a kind of physics, or a step. */
export interface Section {
  readonly path: Path;
  /** It is empty where several kinds share the section. */
  readonly kind: string;
  /** What tells it from the others. */
  readonly title: string;
}

export interface Item {
  readonly list: ListName;
  readonly section: Section;
  readonly path: Path;
  readonly value: Mapping;
  readonly schema: Schema;
}

export class Outline {
  readonly data: Mapping;
  readonly schema: Schema;
  /** The kinds of physics. In a file with one, it is the whole file. */
  readonly kinds: readonly Section[];
  readonly items: readonly Item[];

  constructor(data: Value, root: Schema) {
    const physics = lookUp(data, "physics");
    const whole: Section = { path: [], kind: typeof physics === "string" ? physics.toLowerCase() : "", title: "" };
    this.data = mappingOf(data);
    this.schema = root.forPhysics(isMapping(physics) ? undefined : whole.kind);
    this.kinds = isMapping(physics) ? this.kindsIn(whole) : [whole];
    this.items = this.sectionsIn(whole).flatMap((section) =>
      (["materials", "interactions", "conditions", "report"] as const).flatMap((list) => this.itemsIn(section, list)),
    );
  }

  /** The path of some of the schema's keys under a section, as the file spells them. */
  pathOf(section: Section, ...keys: Path): Path {
    return pathIn(this.data, [...section.path, ...keys]);
  }

  /** The names that expressions can use, besides those that are built in. */
  get names(): string[] {
    const own = [[], ...this.kinds.map(({ path }) => path)].flatMap((path) =>
      ["parameters", "fields", "outputs"].flatMap((key) => Object.keys(mappingOf(lookUp(this.data, ...path, key)))),
    );
    return [...new Set([...own, ...this.kinds.flatMap(({ kind }) => kindOf(kind).fields)])];
  }

  /** A name that no report has yet, and that is none of some others. */
  freeName(wanted: string, others: readonly string[] = []): string {
    const reports = this.items.filter(({ list }) => list === "report");
    const taken = new Set([...reports.map(({ path }) => path.at(-1)), ...others]);
    let count = 1;
    while (taken.has(count === 1 ? wanted : wanted + count)) count++;
    return count === 1 ? wanted : wanted + count;
  }

  private kindsIn(section: Section): Section[] {
    const path = this.pathOf(section, "physics");
    return Object.keys(mappingOf(valueAt(this.data, path))).map((kind) => ({
      path: [...path, kind],
      kind: kind.toLowerCase(),
      title: [section.title, kindOf(kind).label].filter(Boolean).join(", "),
    }));
  }

  private sectionsIn(section: Section): Section[] {
    const path = this.pathOf(section, "steps");
    const steps = listOf(valueAt(this.data, path)).map((step, at) => ({
      path: [...path, at],
      kind: section.kind,
      title: [section.title, `Step ${lookUp(step, "name") ?? at + 1}`].filter(Boolean).join(", "),
    }));
    return [section, ...[...this.kindsIn(section), ...steps].flatMap((each) => this.sectionsIn(each))];
  }

  private itemsIn(section: Section, list: ListName): Item[] {
    const above = this.pathOf(section, list);
    const held = valueAt(this.data, above);
    const entries = list === "report" ? entriesOf(mappingOf(held)) : isList(held) ? [...held.entries()] : [];
    return entries.map(([step, value]) => {
      const path = [...above, step];
      return { list, section, path, value: mappingOf(value), schema: this.schema.at(...path) };
    });
  }
}

/** The keys that say what an item is, in the schema's spelling and with the common ones first. */
export function mainKeysOf({ value, schema, section, list }: Item): string[] {
  const keys = Object.keys(value).map((key) => spelledAs(key, schema.keys));
  const main = keys.filter((key) =>
    list === "interactions" ? Object.hasOwn(INTERACTIONS, key) : !QUALIFIERS.includes(key),
  );
  return inOrder([section.kind, list], main);
}

/** The key of an item that names its selection. */
export function selectionKeyOf(item: Item): string {
  const own = item.list === "report" ? OF_SELECTIONS : item.list === "interactions" ? ON_SELECTIONS : [];
  return mainKeysOf(item).find((key) => own.includes(key)) ?? "on";
}

/** The groups that an item names. `reaction: true` names none. */
export function groupsOf(item: Item): Value | undefined {
  const on = lookUp(item.value, selectionKeyOf(item));
  return on === true ? undefined : on;
}

function isZero(value: Value | undefined): boolean {
  return listOf(value).length > 0 && listOf(value).every((each) => JSON.stringify(each) === "0");
}

function shown(value: Value): string {
  return typeof value === "string" ? value : inline(value).replace(/^\{ (.*) \}$/, "$1");
}

/** An item in words. */
export function describeItem(item: Item): { title: string; values: string; place: string } {
  const { list, section, value, path } = item;
  const keys = mainKeysOf(item);
  const at = lookUp(value, "at");
  const elsewhere = ["point", "of", "along", "between"]
    .map((key) => lookUp(value, key))
    .find((each) => each !== undefined);
  const names = listOf(groupsOf(item)).join(", ") || (elsewhere === undefined ? "" : shown(elsewhere));
  const whole = list !== "report" ? "everywhere" : keys.includes("reaction") ? "all supports" : "";
  const place = at === undefined ? names || whole : `at ${listOf(at).join(", ")}`;
  const label = (key: string): string => labelOf([section.kind, list, key]);
  const of = (key: string): string => shown(lookUp(value, key) ?? null);
  if (list === "materials") {
    const values = keys.map((key) => `${label(key)} ${of(key)}`).join(", ");
    return { title: `Material ${Number(path.at(-1)) + 1}`, values, place };
  }
  if (list === "interactions") {
    const values = [...keys.filter((key) => !ON_SELECTIONS.includes(key)), "preload"].filter(
      (key) => lookUp(value, key) !== undefined,
    );
    const title = [keys.map(label).join(", ") || "Empty", lookUp(value, "name") ?? []].flat().join(" ");
    return {
      title,
      values: values.map(of).join("; "),
      place: names && at !== undefined ? `${names}, ${place}` : place,
    };
  }
  if (list === "report") {
    const values = keys.map((key) => (OF_SELECTIONS.includes(key) ? label(key) : `${label(key)}: ${of(key)}`));
    return { title: String(path.at(-1)), values: values.join(", "), place };
  }
  const { mechanical, prescribed } = kindOf(section.kind);
  if (mechanical && keys.length > 0 && keys.every((key) => isZero(lookUp(value, key)) && prescribed.includes(key))) {
    const turns = prescribed.includes("rotation") && !keys.includes("rotation");
    if (keys.includes("displacement")) return { title: turns ? "Pinned" : "Fixed", values: "", place };
  }
  const values = keys.filter((key) => lookUp(value, key) !== true).map(of);
  return { title: keys.map(label).join(", ") || "Empty", values: values.join("; "), place };
}
