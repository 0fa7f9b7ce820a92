// The orthonormal basis that GMRES builds.
import { shares } from "@ritzfem/kernels";
import { negated, type Pair, total, type Vectors } from "./vectors.ts";

/** So many numbers of a vector are worked on at a time. */
const SLICE = 2048;
/** Gram–Schmidt is repeated if the square of a new vector's length is further than this from what it should be. */
const DRIFT = 1e-7;

export interface Basis {
  readonly vectors: readonly Float64Array[];
  /** Makes vector `count` orthonormal to the earlier ones, and gives the `count` + 1 coefficients that it had in them all. */
  extend(count: number): Pair[];
  /** Writes a combination of the first vectors to `sum`. */
  combine(coefficients: readonly Pair[], sum: Float64Array): void;
}

/** By modified Gram–Schmidt, one vector after another. */
function modifiedBasis(space: Vectors, size: number): Basis {
  const vectors = space.make(size);
  return {
    vectors,
    extend(count) {
      const w = vectors[count];
      const column = vectors.slice(0, count).map((v) => {
        const coefficient = space.inner(v, w);
        space.add(negated(coefficient), v, w);
        return coefficient;
      });
      const rest = Math.sqrt(space.dot(w, w));
      if (rest > 0) space.combine(0, w, 1 / rest, w);
      return [...column, [rest, 0]];
    },
    combine(coefficients, sum) {
      sum.fill(0);
      for (let k = coefficients.length - 1; k >= 0; k--) space.add(coefficients[k], vectors[k], sum);
    },
  };
}

/**
 * By classical Gram–Schmidt, in two passes over the basis. The first foretells the new length by Pythagoras, so that the
 * second can scale as well. How far that misses measures the loss of orthogonality.
 */
function classicalBasis(space: Vectors, size: number): Basis {
  const { arena, length } = space;
  const stride = 8 * Math.ceil(length / 8);
  const all = arena.floats(stride * size);
  const vectors = Array.from({ length: size }, (_, k) => all.subarray(k * stride, k * stride + length));
  const slices = Math.ceil(length / SLICE);
  const bounds = shares(slices, length);
  const sums = arena.floats(slices * size);
  const factors = arena.floats(size);
  const layout = [SLICE, length, all.byteOffset, 8 * stride] as const;
  const add = (count: number, factor: number, w: Float64Array): number =>
    total(arena.share("addCombination", bounds, ...layout, count, factors.byteOffset, factor, w.byteOffset));
  return {
    vectors,
    extend(count) {
      const w = vectors[count];
      const column = new Float64Array(count);
      let rest = 1;
      for (let pass = 0; pass < 2; pass++) {
        arena.share("projectOnBasis", bounds, ...layout, count, w.byteOffset, sums.byteOffset);
        const products = new Float64Array(count + 1);
        for (let at = 0; at < slices * (count + 1); at++) products[at % (count + 1)] += sums[at];
        const along = total(products.subarray(0, count).map((product) => product * product));
        const foretold = Math.sqrt(Math.max(products[count] - along, Number.EPSILON * products[count])) || 1;
        for (let k = 0; k < count; k++) {
          column[k] += rest * products[k];
          factors[k] = -products[k] / foretold;
        }
        rest *= foretold;
        const squares = add(count, 1 / foretold, w);
        if (Math.abs(squares - 1) <= DRIFT) break;
        // A vector that twice fails to come out whole lies in the span of the others.
        if (pass === 1) {
          rest *= Math.sqrt(squares);
          if (squares > 0) space.combine(0, w, squares ** -0.5, w);
        }
      }
      return [...column, rest].map((coefficient) => [coefficient, 0]);
    },
    combine(coefficients, sum) {
      factors.set(coefficients.map(([real]) => real));
      sum.fill(0);
      add(coefficients.length, 0, sum);
    },
  };
}

/** How many vectors' room a basis of `size` vectors takes. */
export function roomOfBasis(size: number): number {
  return size + Math.ceil(size / SLICE) + 2;
}

/** Short vectors lie in the cache, and gain nothing from the classical order. */
export function basisOf(space: Vectors, size: number): Basis {
  return space.complex || space.length < 2 * SLICE ? modifiedBasis(space, size) : classicalBasis(space, size);
}
