// Finds what a word in a problem file is, even while the text around it is half written.
import { isScalar } from "yaml";
import { entriesIn, parse } from "./read.ts";
import { splice } from "./splices.ts";
import type { Path } from "./values.ts";

const MARK = "wordAtTheCursor";

export interface Spot {
  /** To the mapping that a key is in, or to a value. */
  readonly path: Path;
  readonly isKey: boolean;
  /** The other keys of that mapping. */
  readonly siblings: readonly string[];
  /** The value of `physics`, if that is one word. */
  readonly physics: string | undefined;
}

/** What stands between two offsets. It is undefined in a comment. */
export function spotAt(text: string, from: number, to: number): Spot | undefined {
  const before = text.slice(text.lastIndexOf("\n", from - 1) + 1, from);
  // A word alone on its line is a key that has no colon yet.
  const isBare = /^\s*(- +)?$/.test(before) && /^[ \t]*(#|\n|$)/.test(text.slice(to));
  const readings = (isBare ? [`${MARK}: `, MARK] : [MARK]).map((mark) => parse(splice(text, from, to, mark)));
  const { document, text: marked } = readings.find(({ data }) => data !== undefined) ?? readings[0];
  const kind = entriesIn(marked, document.contents).find(({ step }) => /^physics$/i.test(String(step)))?.node;
  const physics = isScalar(kind) ? String(kind.value) : undefined;
  const search = (node: unknown, path: Path): Spot | undefined => {
    if (isScalar(node))
      return String(node.value).includes(MARK) ? { path, isKey: false, siblings: [], physics } : undefined;
    const entries = entriesIn(marked, node);
    const keys = entries.map(({ step }) => String(step));
    if (keys.some((key) => key.includes(MARK))) return { path, isKey: true, siblings: keys, physics };
    return entries.map((entry) => search(entry.node, [...path, entry.step])).find(Boolean);
  };
  return search(document.contents, []);
}
