// The product of a large real matrix and a vector on several threads. Lines that gather need no care. Lines that
// scatter are split into a part for each thread; all but the last add to vectors of their own, which are then summed.
import { Arena, runKernels, shares, threadCount } from "@ritzfem/kernels";
import type { Lines } from "./lines.ts";
import type { StoredMatrix } from "./stored.ts";

const LEAST_ENTRIES = 400_000;

/** For each part: its first line and its end, the first index that it touches and their end, and a spare word. */
const splits = new WeakMap<Int32Array, Int32Array>();

function partsOf({ start, end, first, indices }: Lines, count: number): Int32Array {
  const known = splits.get(start);
  if (known?.length === 5 * count) return known;
  const parts = new Int32Array(5 * count);
  const head = start[0];
  const total = end[end.length - 1] - start[0];
  for (let part = 0, line = 0; part < count; part++) {
    const from = line;
    let low = from;
    let high = from;
    for (; line < end.length && (part === count - 1 || start[line] - head < ((part + 1) * total) / count); line++) {
      if (start[line] === end[line]) continue;
      low = Math.min(low, indices ? indices[start[line]] : first[line]);
      high = Math.max(
        high,
        line + 1,
        1 + (indices ? indices[end[line] - 1] : first[line] + end[line] - 1 - start[line]),
      );
    }
    parts.set([from, line, low, high], 5 * part);
  }
  splits.set(start, parts);
  return parts;
}

/** A factor for a product; or that it is with the moduli of the entries, and whether without the diagonal. */
type Product = { readonly alpha: number } | { readonly offDiagonal: boolean };

/** y += A x for one set of lines, or false if threads would not help. */
export function multiplyOnThreads(
  matrix: StoredMatrix,
  lines: Lines,
  gather: boolean,
  scatter: boolean,
  product: Product,
  x: Float64Array | undefined,
  y: Float64Array,
): boolean {
  const { values, storage, entryType, rowCount, columnCount } = matrix;
  const threads = threadCount();
  if (
    threads === 1 ||
    values.length < LEAST_ENTRIES ||
    entryType !== "float64" ||
    storage === "view" ||
    rowCount !== columnCount ||
    !Arena.of(values)
  )
    return false;
  const { start, end, first, indices } = lines;
  const absolute = "offDiagonal" in product;
  const alpha = absolute ? 1 : product.alpha;
  const offDiagonal = absolute && product.offDiagonal;
  const parts = scatter ? partsOf(lines, threads) : new Int32Array();
  const spans = Array.from({ length: scatter ? threads - 1 : 0 }, (_, part) => [
    parts[5 * part + 2],
    parts[5 * part + 3],
  ]);
  const scratchBytes = spans.reduce((sum, [low, high]) => sum + 8 * (high - low) + 64, parts.byteLength + 64);
  runKernels(
    { reads: [values as Float64Array, start, end, first, indices, x], writes: [y], scratchBytes },
    (_, at, arena) => {
      const arrays = [at(values as Float64Array), at(start), at(end), at(first), at(indices)] as const;
      if (!scatter) {
        const bounds = shares(end.length, values.length);
        if (absolute)
          arena.share("multiplyLinesAbsolute", bounds, ...arrays, true, false, false, offDiagonal, at(x), at(y));
        else arena.share("multiplyLines", bounds, ...arrays, true, false, false, false, alpha, 0, at(x), at(y));
        return;
      }
      const table = arena.stage(parts);
      const sums = spans.map(([low, high]) => arena.take(8 * (high - low)));
      for (const [part, address] of sums.entries()) table[5 * part + 4] = address;
      arena.share(
        "multiplyParts",
        Array.from({ length: threads + 1 }, (_, part) => part),
        table.byteOffset,
        ...arrays,
        gather,
        absolute,
        offDiagonal,
        alpha,
        at(x),
        at(y),
      );
      for (const [part, [low, high]] of spans.entries())
        arena.share("combine", shares(high - low), 1, sums[part], 1, at(y) + 8 * low);
    },
  );
  return true;
}
