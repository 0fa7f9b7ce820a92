// Parses the text of a problem file, and finds where its entries stand.
import { type CST, type Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";
import { Numeral, type Path, pathIn, type Value } from "./values.ts";

/** The checker refuses a longer text, and parsing it would hold up the page. */
const LONGEST = 1 << 20;

export interface Parsed {
  readonly text: string;
  readonly document: Document;
  /** Undefined if the text is no valid YAML. */
  readonly data: Value | undefined;
}

/** A pair of a mapping or an item of a list, with offsets in the text. */
export interface Entry {
  readonly step: string | number;
  readonly node: unknown;
  /** At its key or its dash, or else at its value. */
  readonly start: number;
  /** After its key, if it has one. */
  readonly keyEnd: number;
  /** After its colon or its dash. */
  readonly lead: number;
  /** After its value, and before any comment. */
  readonly end: number;
}

export function parse(text: string): Parsed {
  const options = { prettyErrors: false, merge: true, keepSourceTokens: true, logLevel: "error" } as const;
  const isTooLong = text.length > LONGEST;
  const document = parseDocument(isTooLong ? "" : text.replaceAll("\u00a0", " "), options);
  if (isTooLong || document.errors.length > 0) return { text, document, data: undefined };
  try {
    visit(document, {
      Scalar(role, node) {
        if (role !== "key" && typeof node.value === "number") node.value = new Numeral(String(node.source), node.value);
      },
    });
    const data = document.toJS();
    // An alias may refer to a collection that holds it, and such data have no end.
    JSON.stringify(data);
    return { text, document, data };
  } catch {
    return { text, document, data: undefined };
  }
}

export function isBlock(node: unknown): boolean {
  return (isMap(node) || isSeq(node)) && !node.flow;
}

export function startOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}

/** Where a value ends. One that is left out ends at `lead`. */
function endOf(text: string, node: unknown, lead: number): number {
  if (isBlock(node)) return entriesIn(text, node).at(-1)?.end ?? lead;
  let end = (isNode(node) && node.range?.[1]) || 0;
  if (end === startOf(node)) return lead;
  while (/\s/.test(text[end - 1])) end--;
  return end;
}

export function entriesIn(text: string, collection: unknown): Entry[] {
  if (isMap(collection))
    return collection.items.map(({ key, value: node, srcToken }) => {
      const keyEnd = endOf(text, key, startOf(key));
      const colon = srcToken?.sep?.find(({ type }) => type === "map-value-ind");
      const lead = colon ? colon.offset + 1 : keyEnd;
      const step = String(isScalar(key) ? key.value : key);
      return { step, node, start: startOf(key), keyEnd, lead, end: endOf(text, node, lead) };
    });
  if (!isSeq(collection)) return [];
  const tokens = collection.flow ? [] : ((collection.srcToken as CST.BlockSequence | undefined)?.items ?? []);
  const dashes = tokens.flatMap(({ start }) => start.filter(({ type }) => type === "seq-item-ind"));
  return collection.items.map((node, step) => {
    const start = dashes[step]?.offset ?? startOf(node);
    const lead = dashes[step] ? start + 1 : start;
    return { step, node, start, keyEnd: start, lead, end: endOf(text, node, lead) };
  });
}

/** The entries along a path, as far as the text has them. */
export function entriesAlong({ text, document }: Parsed, path: Path): Entry[] {
  const found: Entry[] = [];
  for (const step of path) {
    const holder = found.length > 0 ? found[found.length - 1].node : document.contents;
    const entry = entriesIn(text, holder).find((each) => each.step === step);
    if (!entry) break;
    found.push(entry);
  }
  return found;
}

/** The line of an offset, counted from 1. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** The line of the entry under some of the schema's keys, or else of the nearest above it, as the checker counts. */
export function lineOf(parsed: Parsed, ...path: Path): number {
  return lineAt(parsed.text, entriesAlong(parsed, pathIn(parsed.data, path)).at(-1)?.start ?? 0);
}
