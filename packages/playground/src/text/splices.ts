// Puts one entry into the text of a collection, or takes one out. A comment on a line of its own always stays, and one at
// the end of a line stays as long as its line does.
import { isMap, isNode } from "yaml";
import { type Entry, entriesIn, isBlock, startOf } from "./read.ts";
import type { Value } from "./values.ts";
import { afterKey, inline } from "./write.ts";

/** A collection in a text. */
export interface Site {
  readonly text: string;
  readonly collection: unknown;
  /** Whether the text is to stay valid JSON. */
  readonly json: boolean;
}

export function splice(text: string, from: number, to: number, insert = ""): string {
  return text.slice(0, from) + insert + text.slice(to);
}

function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end < 0 ? text.length : end;
}

function startsLine(text: string, at: number): boolean {
  return text.slice(lineStart(text, at), at).trim() === "";
}

function endsLine(text: string, at: number): boolean {
  return /^\s*,?\s*(#.*)?$/.test(text.slice(at, lineEnd(text, at)));
}

function indentOf(text: string, at: number): string {
  return " ".repeat(at - lineStart(text, at));
}

/** The lines within a piece of text that are only comments, each after a line break. */
function commentsIn(piece: string): string {
  return (piece.match(/\n[ \t]*#.*/g) ?? []).join("");
}

/** The offset of the comma that follows a value, if one does. */
function commaAfter(text: string, end: number): number | undefined {
  const gap = /^(\s|#.*\n)*,/.exec(text.slice(end));
  return gap ? end + gap[0].length - 1 : undefined;
}

/** Replaces a piece of text, and moves the lines of comments in it to after the line on which it ends. */
function overwrite(text: string, from: number, to: number, insert: string, below = ""): string {
  const end = lineEnd(text, to);
  return splice(splice(text, end, end, commentsIn(text.slice(from, to)) + below), from, to, insert);
}

function withoutLines(text: string, from: number, to: number): string {
  const start = lineStart(text, from);
  const kept = commentsIn(text.slice(from, to)).slice(1);
  return kept ? splice(text, start, lineEnd(text, to), kept) : splice(text, start, lineEnd(text, to) + 1);
}

export function replaceValue(
  { text, collection, json }: Site,
  { node, start, lead, end }: Entry,
  value: Value,
): string {
  const underKey = isBlock(collection) && isMap(collection);
  const { onLine, below } = underKey
    ? afterKey(value, indentOf(text, start))
    : { onLine: ` ${inline(value, json)}`, below: "" };
  if (end === lead) return overwrite(text, lead, lead, onLine, below);
  if (!isBlock(node) && !below) return overwrite(text, startOf(node), end, onLine.slice(1));
  if (startOf(node) < lineEnd(text, lead)) return overwrite(text, lead, end, onLine, below);
  return overwrite(withoutLines(text, startOf(node), end), lead, lead, onLine, below);
}

/** Puts a pair or an item after an entry, or before all. */
export function insertEntry(site: Site, after: Entry | undefined, step: string | number, value: Value): string {
  const { text, collection, json } = site;
  const [first] = entriesIn(text, collection);
  const key = typeof step === "string" ? `${inline(step, json)}:` : undefined;
  if (isBlock(collection)) {
    const indent = indentOf(text, first.start);
    const { onLine, below } = key ? afterKey(value, indent) : { onLine: ` ${inline(value)}`, below: "" };
    const written = `${key ?? "-"}${onLine}${below}`;
    if (!after) return splice(text, first.start, first.start, `${written}\n${indent}`);
    return splice(text, lineEnd(text, after.end), lineEnd(text, after.end), `\n${indent}${written}`);
  }
  const written = key ? `${key} ${inline(value, json)}` : inline(value, json);
  if (!first) return splice(text, startOf(collection) + 1, startOf(collection) + 1, written);
  const { start, end } = after ?? first;
  const gap = startsLine(text, start) && endsLine(text, end) ? `\n${indentOf(text, start)}` : " ";
  if (!after) return splice(text, start, start, `${written},${gap}`);
  const comma = commaAfter(text, end);
  const stop = lineEnd(text, end);
  if (gap === " " || (comma ?? 0) > stop) return splice(text, end, end, `, ${written}`);
  if (comma !== undefined) return splice(text, stop, stop, `${gap}${written},`);
  return splice(splice(text, stop, stop, gap + written), end, end, ",");
}

/** Takes out an entry. A block collection must have another. */
export function removeEntry({ text, collection }: Site, entry: Entry): string {
  const { start, end, step } = entry;
  const entries = entriesIn(text, collection);
  const at = entries.findIndex((each) => each.step === step);
  if (isBlock(collection)) {
    if (startsLine(text, start)) return withoutLines(text, start, end);
    // The entry shares its line with a dash, which the next one takes over.
    const next = entries[at + 1].start;
    const comments = commentsIn(text.slice(start, next));
    return splice(text, start, next, comments && `${comments}\n${indentOf(text, next)}`);
  }
  const own = commaAfter(text, end);
  const earlier = own === undefined && at > 0 ? commaAfter(text, entries[at - 1].end) : undefined;
  const rest = own === undefined ? text : splice(text, own, own + 1);
  if (startsLine(rest, start) && endsLine(rest, end)) {
    const shorter = withoutLines(rest, start, end);
    return earlier === undefined ? shorter : splice(shorter, earlier, earlier + 1);
  }
  if (earlier !== undefined && !text.slice(earlier, start).includes("#")) return overwrite(text, earlier, end, "");
  const close = (isNode(collection) && collection.range?.[1]) || end;
  const isAlone = entries.length === 1 && !text.slice(startOf(collection), close).includes("#");
  if (isAlone) return splice(text, startOf(collection) + 1, close - 1);
  const blanks = /^ *(?![ #])/.exec(rest.slice(end))?.[0].length ?? 0;
  const shorter = overwrite(rest, start, end + blanks, "");
  return earlier === undefined ? shorter : splice(shorter, earlier, earlier + 1);
}
