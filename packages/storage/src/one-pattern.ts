// Sparse matrices that store the same entries, and so are added value by value.
import { addMatrices } from "./algebra.ts";
import { CsrMatrix } from "./compressed.ts";
import { asRows } from "./convert.ts";
import { sameIntegers } from "./lines.ts";
import type { AnyMatrix, Matrix } from "./matrix.ts";

export function haveOnePattern(a: AnyMatrix, b: AnyMatrix): boolean {
  if (!(a instanceof CsrMatrix && b instanceof CsrMatrix) || asRows(a) !== a || asRows(b) !== b) return false;
  return a.mirrored === b.mirrored && sameIntegers(a.rowStart, b.rowStart) && sameIntegers(a.columns, b.columns);
}

/** The same matrices, each with room for the entries of all. Those that have it already are not copied. */
export function onOnePattern(matrices: readonly Matrix[]): CsrMatrix[] {
  const union = matrices.reduce((sum, each) => (haveOnePattern(sum, each) ? sum : addMatrices(sum, each)));
  return matrices.map(
    (each) => (haveOnePattern(union, each) ? each : addMatrices(union, each, { alpha: 0 })) as CsrMatrix,
  );
}
