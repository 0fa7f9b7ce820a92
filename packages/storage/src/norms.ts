import { requireChoice } from "@ritzfem/base";
import { multiplyAbsolute } from "./product.ts";
import type { StoredMatrix } from "./stored.ts";

/** A norm of a matrix. */
export type NormKind = "one" | "infinity" | "frobenius" | "max";

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** x += factor y */
export function addScaled(x: Float64Array, factor: number, y: Float64Array): void {
  let at = 0;
  // V8 does not unroll loops, and this one is then a third quicker.
  for (const end = x.length - 3; at < end; at += 4) {
    x[at] += factor * y[at];
    x[at + 1] += factor * y[at + 1];
    x[at + 2] += factor * y[at + 2];
    x[at + 3] += factor * y[at + 3];
  }
  for (; at < x.length; at++) x[at] += factor * y[at];
}

export function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  return largest;
}

export function normOf(matrix: StoredMatrix, kind: NormKind): number {
  requireChoice("norm", kind, ["one", "infinity", "frobenius", "max"]);
  if (kind === "one" || kind === "infinity")
    return largestOf(multiplyAbsolute(matrix, undefined, { transpose: kind === "one" }));
  let largest = 0;
  matrix.visit((_, __, re, im) => {
    largest = Math.max(largest, im === 0 ? Math.abs(re) : Math.hypot(re, im));
  });
  if (kind === "max" || largest === 0 || !Number.isFinite(largest)) return largest;
  let squares = 0;
  matrix.visit((_, __, re, im) => {
    squares += (re / largest) ** 2 + (im / largest) ** 2;
  });
  return largest * Math.sqrt(squares);
}
