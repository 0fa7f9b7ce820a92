import { addScaled } from "@ritzfem/storage/internal";

/** The sum of each factor times its vector. A vector that is undefined counts as zero. */
export function combination(
  size: number,
  ...terms: readonly (readonly [number, Float64Array | undefined])[]
): Float64Array {
  let sum: Float64Array | undefined;
  for (const [factor, vector] of terms) {
    if (!vector || factor === 0) continue;
    if (!sum && factor === 1 && vector.length === size) sum = new Float64Array(vector);
    else {
      sum ??= new Float64Array(size);
      addScaled(sum, factor, vector);
    }
  }
  return sum ?? new Float64Array(size);
}

/** Values between 0.5 and 1.5 that have no pattern. */
export function noise(size: number): Float64Array {
  return new Float64Array(size).map((_, dof) => 1 + Math.sin(dof * dof + 1) / 2);
}

export function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}
