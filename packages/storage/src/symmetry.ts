// Tells whether a square matrix in general storage has symmetric values.
import { InputError } from "@ritzfem/base";
import { forEachStored } from "./lines.ts";
import type { Matrix } from "./matrix.ts";

const TOLERANCE = 1e-12;

/** An entry that differs from its mirror image by more than rounding, if there is one. */
export function findAsymmetry(matrix: Matrix): [row: number, column: number] | undefined {
  if (matrix.symmetric) return undefined;
  const { values, layout } = matrix;
  // An entry that has cancelled to noise is judged beside the smaller of its two diagonals, which no penalty inflates,
  // or beside the other entries of a row that has no diagonal.
  const scales = matrix.diagonal().map(Math.abs);
  if (scales.includes(0)) {
    const lacksDiagonal = Uint8Array.from(scales, (scale) => Number(scale === 0));
    forEachStored(layout, (i, _, position) => {
      if (lacksDiagonal[i]) scales[i] = Math.max(scales[i], Math.abs(values[position]));
    });
  }
  let found: [number, number] | undefined;
  forEachStored(layout, (i, j, position) => {
    const value = values[position];
    if (found || value === 0 || i === j) return;
    const mirror = matrix.positionOf(j, i);
    const difference = Math.abs(value - (mirror < 0 ? 0 : values[mirror]));
    if (difference > TOLERANCE * Math.max(Math.abs(value), Math.min(scales[i], scales[j]))) found = [i, j];
  });
  return found;
}

/** `who` starts the message, as in "A symmetric storage". */
export function requireSymmetric(matrix: Matrix, who: string, advice = ""): void {
  const entry = findAsymmetry(matrix);
  if (!entry) return;
  const [i, j] = entry;
  const entries = `the entry (${i}, ${j}) is ${matrix.get(i, j)} and (${j}, ${i}) is ${matrix.get(j, i)}`;
  throw new InputError(`${who} needs a symmetric matrix, but ${entries}. ${advice}`.trimEnd());
}
