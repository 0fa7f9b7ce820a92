// The one description of a layout that every operation works from, whatever the storage. A view is only another
// such description of the same values.
import type { Allocator } from "@ritzfem/kernels";
import { ALL, type Diagonals } from "./structure.ts";

/**
 * Rows or columns of a matrix. Line l holds the entries [start[l], end[l]) of the values, with rising indices. These
 * are either listed in `indices`, beside the values, or run on from first[l].
 */
export type Lines = ListedLines | DenseLines;

interface LineBounds {
  readonly byColumn: boolean;
  readonly start: Int32Array;
  readonly end: Int32Array;
  /** The entries are the conjugates of the values. */
  readonly conjugate?: boolean;
}

export interface ListedLines extends LineBounds {
  readonly indices: Int32Array;
  /** What to take off the listed indices. */
  readonly shift?: number;
  readonly first?: undefined;
}

export interface DenseLines extends LineBounds {
  readonly indices?: undefined;
  readonly shift?: undefined;
  readonly first: Int32Array;
  /** An entry whose index is further than this past its line belongs to another set of lines. */
  readonly reach?: number;
}

/** A rectangle of a matrix. */
export interface Window {
  readonly top: number;
  readonly left: number;
  readonly rowCount: number;
  readonly columnCount: number;
}

/** The indices [from, to) that some diagonals leave to a line of `length`. */
function spanOf(line: number, length: number, byColumn: boolean, diagonals: Diagonals, span: number[]): void {
  span[0] = Math.min(length, Math.max(0, byColumn ? line - diagonals[1] : line + diagonals[0]));
  span[1] = Math.max(span[0], Math.min(length, 1 + (byColumn ? line - diagonals[0] : line + diagonals[1])));
}

/** Lines that are full between two diagonals. `originOf` gives the place that index 0 of a line would have. */
export function denseLines(
  size: { readonly rowCount: number; readonly columnCount: number },
  byColumn: boolean,
  diagonals: Diagonals,
  originOf: (line: number) => number,
  allocator: Allocator,
): DenseLines {
  const [count, length] = byColumn ? [size.columnCount, size.rowCount] : [size.rowCount, size.columnCount];
  const start = allocator.integers(count);
  const end = allocator.integers(count);
  const first = allocator.integers(count);
  const span = [0, 0];
  for (let line = 0; line < count; line++) {
    spanOf(line, length, byColumn, diagonals, span);
    if (span[0] === span[1]) continue;
    first[line] = span[0];
    start[line] = originOf(line) + span[0];
    end[line] = start[line] + span[1] - span[0];
  }
  return { byColumn, start, end, first };
}

/** The first place in a line whose index is not below `index`, or its end. */
export function seek({ start, end, first, indices, shift = 0 }: Lines, line: number, index: number): number {
  let low = start[line];
  let high = end[line];
  if (!indices) return Math.max(low, Math.min(high, low + index - first[line]));
  const wanted = index + shift;
  if (high > low && indices[high - 1] <= wanted) return indices[high - 1] === wanted ? high - 1 : high;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (indices[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where some lines keep an entry, or -1. */
export function positionIn(lines: Lines, row: number, column: number): number {
  const line = lines.byColumn ? column : row;
  const index = lines.byColumn ? row : column;
  const position = seek(lines, line, index);
  if (position === lines.end[line]) return -1;
  const found = lines.indices
    ? lines.indices[position] - (lines.shift ?? 0)
    : lines.first[line] + position - lines.start[line];
  return found === index ? position : -1;
}

/** The part of some lines that lies in a window, and between two of the window's own diagonals. */
export function clip(lines: Lines, window: Window, diagonals: Diagonals = ALL): Lines {
  const { byColumn, conjugate, indices } = lines;
  const [firstLine, count, firstIndex, length] = byColumn
    ? [window.left, window.columnCount, window.top, window.rowCount]
    : [window.top, window.rowCount, window.left, window.columnCount];
  const start = new Int32Array(count);
  const end = new Int32Array(count);
  const first = new Int32Array(indices ? 0 : count);
  const span = [0, 0];
  for (let line = 0, own = firstLine; line < count; line++, own++) {
    spanOf(line, length, byColumn, diagonals, span);
    start[line] = seek(lines, own, firstIndex + span[0]);
    end[line] = seek(lines, own, firstIndex + span[1]);
    if (!indices && end[line] > start[line])
      first[line] = lines.first[own] + start[line] - lines.start[own] - firstIndex;
  }
  const bounds = { byColumn, conjugate, start, end };
  return indices ? { ...bounds, indices, shift: (lines.shift ?? 0) + firstIndex } : { ...bounds, first };
}

/** The same values as the transpose, conjugated or not. */
export function flip(lines: Lines, conjugate: boolean): Lines {
  return { ...lines, byColumn: !lines.byColumn, conjugate: conjugate !== Boolean(lines.conjugate) };
}

export function countEntries({ start, end }: Lines): number {
  let count = 0;
  for (let line = 0; line < end.length; line++) count += end[line] - start[line];
  return count;
}

/** Visits every entry of some lines, with its place in the values, and -1 if it is conjugated or else 1. */
export function forEachStored(
  layout: readonly Lines[],
  visit: (row: number, column: number, position: number, sign: number) => void,
): void {
  for (const { byColumn, start, end, first, indices, shift = 0, conjugate } of layout) {
    const sign = conjugate ? -1 : 1;
    for (let line = 0; line < end.length; line++) {
      for (let p = start[line]; p < end[line]; p++) {
        const index = indices ? indices[p] - shift : first[line] + p - start[line];
        if (byColumn) visit(index, line, p, sign);
        else visit(line, index, p, sign);
      }
    }
  }
}

export function sameIntegers(a: Int32Array | undefined, b: Int32Array | undefined): boolean {
  if (a === b || !a || !b || a.length !== b.length) return a === b;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
