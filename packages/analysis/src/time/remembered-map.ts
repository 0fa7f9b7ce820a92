// A costly linear map that remembers its values. Loads in time are mostly a few shapes times functions of t, so it is seldom computed.

import { addScaled, dot, largestOf } from "@ritzfem/storage/internal";

const MOST_SHAPES = 16;
/** What is left of a vector beside the known shapes is only rounding if it is below this fraction. */
const ROUNDING = 1e-11;

/** The map gives several vectors of the given `lengths`. */
export function remembered(
  compute: (x: Float64Array) => Float64Array[],
  lengths: readonly number[],
): (x: Float64Array) => Float64Array[] {
  const known: { readonly shape: Float64Array; readonly images: Float64Array[] }[] = [];
  return (x) => {
    const sums = lengths.map((length) => new Float64Array(length));
    const scale = largestOf(x);
    if (scale === 0) return sums;
    const add = (share: number, images: readonly Float64Array[]): void => {
      for (const [at, sum] of sums.entries()) addScaled(sum, scale * share, images[at]);
    };
    const left = x.map((value) => value / scale);
    for (const { shape, images } of known) {
      const share = dot(shape, left);
      addScaled(left, -share, shape);
      add(share, images);
    }
    const length = Math.sqrt(dot(left, left));
    if (length <= ROUNDING) return sums;
    const shape = left.map((value) => value / length);
    const images = compute(shape);
    if (known.length < MOST_SHAPES) known.push({ shape, images });
    add(length, images);
    return sums;
  };
}
