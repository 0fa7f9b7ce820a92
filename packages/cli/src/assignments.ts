// The values that `--set` and `--sweep` give to parameters.
import type { Sweep, SweptValue } from "@ritzfem/analysis";
import { InputError } from "@ritzfem/base";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function partsOf(flag: string, text: string, expected: string): [name: string, value: string] {
  const at = text.indexOf("=");
  if (at < 1) throw new InputError(`${flag} ${text}: expected ${expected}.`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

export function parametersOf(assignments: readonly string[]): Record<string, string> {
  return Object.fromEntries(assignments.map((text) => partsOf("--set", text, "NAME=VALUE")));
}

/** The pieces between the commas that no bracket encloses. */
function itemsOf(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const letter of text) {
    depth += Number("([".includes(letter)) - Number(")]".includes(letter));
    if (letter === "," && depth === 0) items.push("");
    else items[items.length - 1] += letter;
  }
  return items.map((item) => item.trim());
}

function sweptValue(text: string): SweptValue {
  if (NUMBER.test(text)) return Number(text);
  const items = /^\[.*\]$/s.test(text) ? itemsOf(text.slice(1, -1)) : [];
  return items.length > 0 && items.every((item) => NUMBER.test(item)) ? items.map(Number) : text;
}

export function sweepOf(assignments: readonly string[]): Sweep {
  const expected = "NAME=VALUE,VALUE,… or NAME=FROM:TO:COUNT";
  const entries = assignments.map((text): [string, Sweep[string]] => {
    const [name, given] = partsOf("--sweep", text, expected);
    const ends = given.split(":").map((end) => end.trim());
    const [from, to, count] = ends.map(Number);
    if (ends.length === 3 && ends.every((end) => NUMBER.test(end))) return [name, { from, to, count }];
    const items = itemsOf(given);
    if (items.includes("") || ends.length > 1) throw new InputError(`--sweep ${text}: expected ${expected}.`);
    return [name, items.map(sweptValue)];
  });
  const twice = entries.find(([name], at) => entries.findIndex(([other]) => other === name) < at);
  if (twice) throw new InputError(`--sweep names "${twice[0]}" twice. Give all its values at once, between commas.`);
  return Object.fromEntries(entries);
}
