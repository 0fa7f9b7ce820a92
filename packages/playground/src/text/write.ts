// Writes values as they stand in the examples: each material, condition and report on one line.
import { parse } from "./read.ts";
import { entriesOf, isList, isMapping, Numeral, type Value, valueAt } from "./values.ts";

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;
const PLAIN = /^[\p{L}\d_(./-][\p{L}\d_ ()./*+^<>=:-]*$/u;

function textOf(text: string, json: boolean): string {
  const isPlain = !json && PLAIN.test(text) && valueAt(parse(`[${text}]`).data, [0]) === text;
  // The reader takes a no-break space for a space, unless it is escaped.
  return isPlain ? text : JSON.stringify(text).replaceAll("\u00a0", "\\u00a0");
}

/** A value on one line. With `json`, it is valid JSON too. */
export function inline(value: Value, json = false): string {
  if (typeof value === "string") return textOf(value, json);
  if (value instanceof Numeral) return json && !JSON_NUMBER.test(value.text) ? String(value.value) : value.text;
  if (isList(value)) return `[${value.map((item) => inline(item, json)).join(", ")}]`;
  if (!isMapping(value)) return String(value);
  const pairs = entriesOf(value).map(([key, item]) => `${textOf(key, json)}: ${inline(item, json)}`);
  return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
}

/** What follows the key of a block mapping: a line for each item if all are mappings, and otherwise the value. */
export function afterKey(value: Value, indent: string): { readonly onLine: string; readonly below: string } {
  const items = isList(value) ? value : isMapping(value) ? entriesOf(value).map(([, item]) => item) : [];
  if (items.length === 0 || !items.every(isMapping)) return { onLine: ` ${inline(value)}`, below: "" };
  const leads = isMapping(value) ? entriesOf(value).map(([key]) => `${inline(key)}:`) : items.map(() => "-");
  return { onLine: "", below: items.map((item, at) => `\n${indent}  ${leads[at]} ${inline(item)}`).join("") };
}
