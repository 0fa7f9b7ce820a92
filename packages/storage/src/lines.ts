// The one description of a layout that products, element loops and conversions work from, whatever the storage.
import { SolveError } from "@ritzfem/base";
import { type Allocator, describeBytes, MOST_BYTES, reserve } from "@ritzfem/kernels";

/**
 * Rows or columns of a matrix. Line l holds values[start[l] .. end[l]). Its indices are either listed in `indices`,
 * beside the values, or run on from first[l]. A symmetric matrix has one set: the rows of its lower triangle.
 */
export type Lines = ListedLines | DenseLines;

interface LineBounds {
  readonly byColumn: boolean;
  readonly start: Int32Array;
  readonly end: Int32Array;
}

export interface ListedLines extends LineBounds {
  readonly indices: Int32Array;
  readonly first?: undefined;
}

export interface DenseLines extends LineBounds {
  readonly indices?: undefined;
  readonly first: Int32Array;
  /** An entry whose index is further than this past its line belongs to another set of lines. */
  readonly reach: number;
}

/** Room beside a matrix for a chunk of elements and a few vectors. */
export function spareBytesFor(size: number): number {
  return 2 ** 20 + 32 * size;
}

/** The scratch room of a skyline or band factorisation whose lines are up to `height` long. */
export function factorScratchBytes(height: number): number {
  return 576 * (height + 40);
}

function envelopeBytes(size: number, valueCount: number): number {
  return 8 * valueCount + 20 * size + 4;
}

/** Whether a skyline or band fits in one memory, with the room to factor it there. */
export function envelopeFits(size: number, valueCount: number, height: number): boolean {
  return envelopeBytes(size, valueCount) + spareBytesFor(size) + factorScratchBytes(height) <= MOST_BYTES;
}

/** Room for the values and the lines of a skyline or band. */
export function reserveEnvelope(storage: string, size: number, valueCount: number, height: number): Allocator {
  const bytes = envelopeBytes(size, valueCount);
  if (!envelopeFits(size, valueCount, height)) {
    throw new SolveError(
      "too-large",
      `A ${storage} matrix of ${size} rows that reach up to ${height} entries from the diagonal needs ` +
        `${describeBytes(bytes)}, and with its work space must fit in 4 GiB. ` +
        `Use CSR storage ("csr") with an iterative method ("cg").`,
    );
  }
  return reserve(bytes, spareBytesFor(size) + factorScratchBytes(height));
}

/** Where a dense line keeps an index, or -1. */
export function positionInLine({ start, end, first }: DenseLines, line: number, index: number): number {
  const position = start[line] + index - first[line];
  return position >= start[line] && position < end[line] ? position : -1;
}

/** Visits every stored entry once, with its place in the values. */
export function forEachStored(
  layout: readonly Lines[],
  visit: (row: number, column: number, position: number) => void,
): void {
  for (const { byColumn, start, end, first, indices } of layout) {
    for (let line = 0; line < end.length; line++) {
      for (let p = start[line]; p < end[line]; p++) {
        const index = indices ? indices[p] : first[line] + p - start[line];
        if (byColumn) visit(index, line, p);
        else visit(line, index, p);
      }
    }
  }
}

function sameIntegers(a: Int32Array | undefined, b: Int32Array | undefined): boolean {
  if (!a || !b || a.length !== b.length) return a === b;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** Whether two layouts keep the same entries in the same places. */
export function sameLayout(a: readonly Lines[], b: readonly Lines[]): boolean {
  const arrays = ["start", "end", "first", "indices"] as const;
  return (
    a.length === b.length &&
    a.every(
      (lines, k) => lines.byColumn === b[k].byColumn && arrays.every((key) => sameIntegers(lines[key], b[k][key])),
    )
  );
}
