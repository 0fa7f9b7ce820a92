// Which of a structure's many results a page has room for.
import { shapesIn } from "../solution/bundles.ts";
import type { Context, Evaluated } from "../solution/context.ts";
import { askedNames, derivedNames } from "../solution/outputs.ts";

/** The optional results of a page may take so many numbers in all its frames, or so many for each node if that is more. */
const MOST_NUMBERS = 3e6;
const MOST_AT_NODE = 100;

/** What a kind derives, parted into what a page holds and what it leaves out. */
export interface Kept {
  readonly names: string[];
  readonly omitted: string[];
}

/** What a report or an output uses is always kept. The page has `frameCount` frames of `nodeCount` nodes. */
export function keptNames(frame: Evaluated, context: Context, nodeCount: number, frameCount: number): Kept {
  const { derived = {}, thinCells } = context;
  if (!thinCells) return { names: derivedNames(frame, context, true), omitted: [] };
  const shapes = shapesIn(frame, Object.keys(derived));
  const asked = askedNames(frame, context);
  const widthOf = (name: string): number => {
    const { shape = [], complex } = shapes.get(name) ?? {};
    const entries = shape.reduce((a, b) => a * b, 1);
    return complex ? 2 * entries + 1 : entries;
  };
  let room = Math.max(MOST_NUMBERS / nodeCount, MOST_AT_NODE) / frameCount;
  const omitted = thinCells().optional.flatMap((together) => {
    const names = together.filter((name) => shapes.has(name));
    const width = names.reduce((sum, name) => sum + widthOf(name), 0);
    if (width > room && !names.some((name) => asked.has(name))) return names;
    room = Math.max(0, room - width);
    return [];
  });
  return { names: [...shapes.keys()].filter((name) => !omitted.includes(name)), omitted };
}
