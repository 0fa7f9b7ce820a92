// ILU(0) of a large real matrix, made and applied in one arena. It is the factorisation of `incomplete.ts`, without the matrices.
import { chunks, createArena, MOST_BYTES } from "@ritzfem/kernels";
import type { AnyMatrix, CsrMatrix } from "@ritzfem/storage";
import { toResult, toVector } from "@ritzfem/storage/internal";
import { failureAt } from "../system.ts";
import type { Preconditioner } from "./preconditioner.ts";

/** About so many entries of the matrix pass into the arena at a time. */
const IMPORTED = 2 ** 15;
const LARGE_ENTRIES = 100_000;

/** Whether a matrix is of the kind that `realIlu` takes, and large enough to repay it. */
export function suitsRealIlu(matrix: AnyMatrix): matrix is CsrMatrix {
  const { rowCount, columnCount, storage, entryType, shape, values } = matrix;
  const isLarge = values.length >= LARGE_ENTRIES && values.length <= MOST_BYTES / 32 && rowCount === columnCount;
  return isLarge && storage === "csr" && entryType === "float64" && shape === "general";
}

/**
 * With a `relaxation`, that share of the fill which a row drops goes to its pivot, so that smooth errors are nearly solved for:
 * Gustafsson, BIT 18 (1978); Axelsson and Lindskog, Numer. Math. 48 (1986).
 */
export function realIlu(matrix: CsrMatrix, relaxation = 0): Preconditioner["apply"] {
  const { rowCount: size, rowStart, columns, values } = matrix;
  const entries = rowStart[size];
  let longest = 0;
  for (let row = 0; row < size; row++) longest = Math.max(longest, rowStart[row + 1] - rowStart[row]);
  const vectors = 36 * size + 12 * (IMPORTED + longest) + 4096;
  // Either triangle has room for all the entries, of which it touches about half.
  const arena = createArena(24 * entries + vectors, 12 * entries + vectors);
  const { kernels } = arena;
  const triangle = (): readonly [start: number, columns: number, values: number] => [
    arena.take(4 * (size + 1)),
    arena.take(4 * entries),
    arena.take(8 * entries),
  ];
  const lower = triangle();
  const upper = triangle();
  const inverses = arena.take(8 * size);
  const sums = arena.take(8 * size);
  const x = arena.floats(size);
  const starts = arena.stage(rowStart).byteOffset;
  for (let from = 0, to = 0; from < size; from = to) {
    const head = rowStart[from];
    while (to < size && rowStart[to] - head < IMPORTED) to++;
    const lost = arena.temporarily(() => {
      const listed = arena.stage(columns.subarray(head, rowStart[to])).byteOffset - 4 * head;
      const given = arena.stage(values.subarray(head, rowStart[to])).byteOffset - 8 * head;
      return kernels.factorRealRows(
        from,
        to,
        starts,
        listed,
        given,
        ...lower,
        ...upper,
        inverses,
        relaxation,
        sums,
        x.byteOffset,
      );
    });
    if (lost >= 0) throw failureAt(matrix, "singular", "ILU does not pivot, and breaks down", lost);
  }
  const forward = chunks(size, entries / 4);
  const backward = forward.toReversed();
  return (r, z) => {
    const result = toResult("The result", z, size);
    x.set(toVector("The vector", r, size));
    for (const [from, to] of forward) kernels.solveLowerRows(from, to, ...lower, x.byteOffset);
    for (const [from, to] of backward) kernels.solveUpperRows(from, to, ...upper, inverses, x.byteOffset);
    result.set(x);
    return result;
  };
}
