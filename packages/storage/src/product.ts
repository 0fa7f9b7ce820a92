// Products of any storage with a vector.
import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import { clear, runKernels } from "@ritzfem/kernels";
import { toResult, toVector } from "./checks.ts";
import { type Complex, partsOf, widthOf } from "./scalar.ts";
import { multiplyOnThreads } from "./shared-product.ts";
import type { StoredMatrix } from "./stored.ts";
import { streamLines } from "./stream.ts";

/** Whether to use the transpose, or the conjugate transpose, in place of the matrix. */
export interface TransposeOptions {
  readonly transpose?: boolean | "conjugate";
}

/** The options of y = alpha A x + beta y. */
export interface MultiplyOptions extends TransposeOptions {
  /** The default is 1. */
  readonly alpha?: number | Complex;
  /** The default is 0, with which y is not read. */
  readonly beta?: number | Complex;
}

export function transposition({ transpose = false }: TransposeOptions): { transpose: boolean; conjugate: boolean } {
  if (typeof transpose !== "boolean") requireChoice("kind of transpose", transpose, ["conjugate"]);
  return { transpose: transpose !== false, conjugate: transpose === "conjugate" };
}

/** Visits the entries that are 1 without being stored, as indices of the result and of the vector. */
function forEachOne(
  { onesAt, rowCount, columnCount }: StoredMatrix,
  transpose: boolean,
  visit: (to: number, from: number) => void,
): void {
  if (onesAt === undefined) return;
  for (let row = Math.max(0, -onesAt); row < Math.min(rowCount, columnCount - onesAt); row++)
    visit(transpose ? row + onesAt : row, transpose ? row : row + onesAt);
}

/** Multiplies a vector, or the entries [from, to) of one, by re + i im. */
export function scaleVector(
  vector: Float64Array | Float32Array,
  re: number,
  im: number,
  from = 0,
  to = vector.length,
): void {
  if (im === 0) for (let at = from; at < to; at++) vector[at] *= re;
  else {
    for (let at = from; at < to; at += 2) {
      const real = vector[at];
      vector[at] = re * real - im * vector[at + 1];
      vector[at + 1] = re * vector[at + 1] + im * real;
    }
  }
}

export function multiplyVector(
  matrix: StoredMatrix,
  x: ArrayLike<number>,
  y: Float64Array | undefined,
  options: MultiplyOptions,
): Float64Array {
  requireKnownKeys(options, ["alpha", "beta", "transpose"]);
  const { transpose, conjugate } = transposition(options);
  const width = widthOf(matrix);
  const [re, im] = partsOf("alpha", options.alpha ?? 1, width);
  const beta = partsOf("beta", options.beta ?? 0, width);
  const [rows, columns] = transpose ? [matrix.columnCount, matrix.rowCount] : [matrix.rowCount, matrix.columnCount];
  let source = toVector("The vector", x, columns, width);
  const result = toResult("The result", y, rows, width);
  if (overlap(source, result)) source = source.slice();
  if (y && beta[0] === 0 && beta[1] === 0) clear(result);
  else if (y && (beta[0] !== 1 || beta[1] !== 0)) scaleVector(result, ...beta);

  const fused = matrix.shape === "symmetric";
  for (const lines of fused ? matrix.layout : matrix.wholeLayout) {
    const gather = fused || lines.byColumn === transpose;
    if (multiplyOnThreads(matrix, lines, gather, fused || !gather, { alpha: re }, source, result)) continue;
    const flags = [gather, fused || !gather, width === 2, conjugate !== Boolean(lines.conjugate)] as const;
    streamLines(matrix, lines, { reads: [source], writes: [result] }, false, (kernels, at, range) =>
      kernels.multiplyLines(...range, ...flags, re, im, at(source), at(result)),
    );
  }
  forEachOne(matrix, transpose, (to, from) => {
    result[width * to] += re * source[width * from] - (width === 2 ? im * source[2 * from + 1] : 0);
    if (width === 2) result[2 * to + 1] += re * source[2 * from + 1] + im * source[2 * from];
  });
  return result;
}

export function overlap(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return (
    a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength
  );
}

/** |A| x, where |A| holds the moduli of the entries, and x is real. The default for x is ones. */
export function multiplyAbsolute(
  matrix: StoredMatrix,
  x?: Float64Array,
  { transpose = false, offDiagonal = false } = {},
): Float64Array {
  const { mirrored, rowCount, columnCount } = matrix;
  const result = new Float64Array(transpose ? columnCount : rowCount);
  for (const lines of matrix.layout) {
    const gather = mirrored || lines.byColumn === transpose;
    if (multiplyOnThreads(matrix, lines, gather, mirrored || !gather, { offDiagonal }, x, result)) continue;
    streamLines(matrix, lines, { reads: [x], writes: [result] }, false, (kernels, at, range) =>
      kernels.multiplyLinesAbsolute(
        ...range,
        gather,
        mirrored || !gather,
        widthOf(matrix) === 2,
        offDiagonal,
        at(x),
        at(result),
      ),
    );
  }
  forEachOne(matrix, transpose, (to, from) => {
    if (!offDiagonal || to !== from) result[to] += x?.[from] ?? 1;
  });
  return result;
}

/** y = alpha x + beta y, for arrays of one length. */
export function combine(alpha: number, x: Float64Array, beta: number, y: Float64Array): void {
  // Slices keep the staged copy small when x and y are the values of two large matrices.
  const slice = 2 ** 15;
  for (let from = 0; from < y.length; from += slice) {
    const source = x.subarray(from, from + slice);
    const target = y.subarray(from, from + slice);
    runKernels({ reads: [source], writes: [target] }, (kernels, at) =>
      kernels.combine(0, target.length, alpha, at(source), beta, at(target)),
    );
  }
}
