// Changes the data of a problem file by the least change of its text.
import { InputError } from "@ritzfem/base";
import { isMap, isSeq } from "yaml";
import { type Entry, entriesAlong, entriesIn, isBlock, type Parsed, parse } from "./read.ts";
import { insertEntry, removeEntry, replaceValue, type Site, splice } from "./splices.ts";
import {
  entriesOf,
  isList,
  isMapping,
  type Mapping,
  mappingOf,
  type Path,
  signatureOf,
  type Value,
  valueAt,
  withValue,
} from "./values.ts";
import { afterKey, inline } from "./write.ts";

/** Where a new key goes in a file. Any other goes last. */
const FILE_ORDER = [
  ...["physics", "mesh", "model", "thickness", "order", "units", "parameters", "materials", "conditions"],
  ...["initial", "analysis", "steps", "outputs", "report", "sweep", "view"],
];

/** The text with the entries along a path as the collection at its end. */
function siteOf({ text, document }: Parsed, along: readonly Entry[]): Site {
  const collection = along.length > 0 ? along[along.length - 1].node : document.contents;
  return { text, collection, json: /^\s*\{\s*"/.test(text) };
}

/** The entry after which a new one goes, if it is not to be the first. */
function predecessor(entries: readonly Entry[], step: string | number, order: readonly string[]): Entry | undefined {
  const rank = order.indexOf(String(step));
  if (rank < 0) return entries.at(-1);
  const rankOf = (entry: Entry): number =>
    order.findIndex((key) => key.toLowerCase() === `${entry.step}`.toLowerCase());
  return entries.findLast((entry) => rankOf(entry) >= 0 && rankOf(entry) < rank);
}

/** Changes a collection entry by entry. What is new goes in first, so that it is never empty on the way. */
function changeEntries(text: string, path: Path, old: Value, value: Value): string {
  const stepsOf = (each: Value): Path =>
    isList(each) ? [...each.keys()] : entriesOf(each as Mapping).map(([key]) => key);
  const kept = stepsOf(value);
  const gone = stepsOf(old).filter((step) => !kept.includes(step));
  const order = isList(value) ? [] : kept.map(String);
  return [...kept, ...gone.reverse()].reduce<string>(
    (current, step) => change(current, [...path, step], valueAt(value, [step]), order),
    text,
  );
}

function change(text: string, path: Path, value: Value | undefined, order: readonly string[]): string {
  const parsed = parse(text);
  const old = valueAt(parsed.data, path);
  if (parsed.data === undefined || signatureOf(old) === signatureOf(value)) return text;
  const along = entriesAlong(parsed, path);
  const wanted = withValue(parsed.data, path, value);
  const wantedAt = (depth: number): Value => valueAt(wanted, path.slice(0, depth)) as Value;
  const rewrite = (depth: number): string =>
    replaceValue(siteOf(parsed, along.slice(0, depth - 1)), along[depth - 1], wantedAt(depth));
  const site = siteOf(parsed, along);
  const entries = entriesIn(text, site.collection);

  if (along.length < path.length) {
    const step = path[along.length];
    const inner = wantedAt(along.length + 1);
    if (inner === undefined) return text;
    const fits = typeof step === "string" ? isMap(site.collection) : isSeq(site.collection);
    if (fits && (entries.length > 0 || along.length === 0)) {
      const ranked = along.length === 0 ? FILE_ORDER : along.length + 1 === path.length ? order : [];
      return insertEntry(site, predecessor(entries, step, ranked), step, inner);
    }
    if (along.length > 0) return rewrite(along.length);
    const { onLine, below } = afterKey(inner, "");
    return `${text}${/(^|\n)$/.test(text) ? "" : "\n"}${inline(step)}:${onLine}${below}\n`;
  }
  if (value === undefined) {
    const parent = siteOf(parsed, along.slice(0, -1));
    const empties = isBlock(parent.collection) && entriesIn(text, parent.collection).length === 1;
    return empties && path.length > 1 ? rewrite(path.length - 1) : removeEntry(parent, along[along.length - 1]);
  }
  const isAlike = (isList(old) && isList(value)) || (isMapping(old) && isMapping(value));
  return isAlike && entries.length > 0 ? changeEntries(text, path, old, value) : rewrite(path.length);
}

function dataOf(text: string): Value {
  const { data } = parse(text);
  if (data === undefined) throw new InputError("The text is not valid YAML. Mend it, or undo the last change.");
  return data;
}

/** Refuses a text that does not say what it was meant to, as when an anchor would carry a change elsewhere. */
function verified(text: string, wanted: Value | undefined): string {
  const { data } = parse(text);
  if (data !== undefined && signatureOf(data ?? {}) === signatureOf(wanted ?? {})) return text;
  throw new InputError(
    "This part of the file is shared through an anchor, or laid out unusually. Change it in the text.",
  );
}

/** The text with a value at a path, or with none. An index at the end of a list adds an item. */
export function setIn(text: string, path: Path, value: Value | undefined): string {
  const data = dataOf(text);
  if (value === undefined && valueAt(data, path) === undefined) return text;
  return verified(change(text, path, value, []), withValue(data, path, value));
}

/** The text with another name for the key at a path. */
export function renameIn(text: string, path: Path, name: string): string {
  const data = dataOf(text);
  const parsed = parse(text);
  const above = path.slice(0, -1);
  const renamed = entriesOf(mappingOf(valueAt(data, above))).map(([key, item]) => [
    key === path.at(-1) ? name : key,
    item,
  ]);
  const entry = entriesAlong(parsed, path).at(path.length - 1);
  const written = entry ? splice(text, entry.start, entry.keyEnd, inline(name, siteOf(parsed, []).json)) : text;
  return verified(written, withValue(data, above, Object.fromEntries(renamed)));
}
