// The names in the text of a problem file, before anything is known of what they stand for.

import { Form } from "@ritzfem/forms/internal";
import { ENTITY_NAME } from "@ritzfem/mesh/internal";

export function wordsIn(text: string): string[] {
  return text.match(/[\p{L}_][\p{L}\d_]*/gu) ?? [];
}

/** The names in all the text of a part of a problem file, but for its keys, paths and units. */
export function namesIn(value: unknown, key = ""): string[] {
  if (value instanceof Form) return wordsIn(value.source.text);
  if (typeof value === "string") return /\.geo$/i.test(value) || key === "file" ? [] : wordsIn(value);
  const isPlain = Array.isArray(value) || value?.constructor === Object;
  if (!isPlain || key === "units") return [];
  return Object.entries(value as object).flatMap(([name, item]) => namesIn(item, name));
}

/** The entities and patches that a problem file names anywhere, its forms included. */
export function entitiesIn(content: object): Set<string> {
  return new Set(
    JSON.stringify(content)
      .match(/[a-z]+:\d+/g)
      ?.filter((name) => ENTITY_NAME.test(name)),
  );
}

/** Some names, and all that the parameters among them use in turn. */
export function namesReached(names: readonly string[], parameters: Readonly<Record<string, unknown>>): Set<string> {
  const reached = new Set(names);
  for (const name of reached)
    for (const used of Object.hasOwn(parameters, name) ? namesIn(parameters[name]) : []) reached.add(used);
  return reached;
}
