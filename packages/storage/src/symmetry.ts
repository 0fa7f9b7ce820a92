// Tells whether the values of a square matrix are symmetric or Hermitian, whatever its shape says.
import { InputError } from "@ritzfem/base";
import { describeScalar, moduli, widthOf } from "./scalar.ts";
import type { StoredMatrix } from "./stored.ts";

const TOLERANCE = 1e-12;

/** An entry that differs from its mirror image, or from the conjugate of that, by more than rounding. */
export function findAsymmetry(matrix: StoredMatrix, hermitian = true): [row: number, column: number] | undefined {
  const width = widthOf(matrix);
  if (matrix.mirrored && (width === 1 || hermitian === (matrix.shape === "hermitian"))) return undefined;
  const { values, onesAt } = matrix;
  const [{ start, end, indices }] = matrix.layout;
  // Most unsymmetric matrices show it at once in a few rows.
  const sampled = matrix.storage === "csr" && width === 1 && indices !== undefined && end.length > 1000;
  for (let i = 0; sampled && i < end.length; i += 1 + (end.length >> 6)) {
    const size = (values as Float64Array).subarray(start[i], end[i]).reduce((sum, value) => sum + Math.abs(value), 0);
    for (let p = start[i]; p < end[i]; p++) {
      const mirror = matrix.get(indices[p], i) as number;
      if (Math.abs(values[p] - mirror) > 1e-6 * (size + Math.abs(mirror))) return [i, indices[p]];
    }
  }
  // An entry that has cancelled to noise is judged relative to the smaller of its two diagonals, which no penalty inflates,
  // or to the other entries of a row that has no diagonal.
  const scales = moduli(matrix.diagonal(), width);
  const lacksDiagonal = Uint8Array.from(scales, (scale) => Number(scale === 0));
  const scaleOf = (i: number, j: number): number =>
    lacksDiagonal[i] === lacksDiagonal[j] ? Math.min(scales[i], scales[j]) : scales[lacksDiagonal[i] ? i : j];
  if (scales.includes(0)) {
    matrix.visit((i, _, re, im) => {
      if (lacksDiagonal[i]) scales[i] = Math.max(scales[i], Math.abs(re) + Math.abs(im));
    });
  }
  let found: [number, number] | undefined;
  matrix.visit((i, j, re, im) => {
    if (found || (re === 0 && im === 0)) return;
    const place = matrix.locate(j, i);
    const flipped = place % 2 === 1;
    const at = Math.floor(place / 2) * width;
    const mirrorIm = place < 0 || width === 1 ? 0 : (flipped === hermitian ? 1 : -1) * values[at + 1];
    const difference = Math.abs(re - (place < 0 ? Number(i - j === onesAt) : values[at])) + Math.abs(im - mirrorIm);
    if (difference > TOLERANCE * Math.max(Math.abs(re) + Math.abs(im), scaleOf(i, j))) found = [i, j];
  });
  return found;
}

/** `who` starts the message, as in "A symmetric storage". */
export function requireSymmetric(matrix: StoredMatrix, who: string, hermitian = true, advice = ""): void {
  const entry = findAsymmetry(matrix, hermitian);
  if (!entry) return;
  const [i, j] = entry;
  const entries = `the entry (${i}, ${j}) is ${describeScalar(matrix.get(i, j))}${i === j ? "" : ` and (${j}, ${i}) is ${describeScalar(matrix.get(j, i))}`}`;
  const kind = hermitian && widthOf(matrix) === 2 ? "Hermitian" : "symmetric";
  throw new InputError(`${who} needs a ${kind} matrix, but ${entries}. ${advice}`.trimEnd());
}
