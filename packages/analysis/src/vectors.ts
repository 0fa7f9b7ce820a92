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

/** A complex vector, or a complex number, by its parts. */
export interface ComplexParts<T = Float64Array> {
  readonly real: T;
  readonly imag: T;
}

export function mapParts<A, B>({ real, imag }: ComplexParts<A>, map: (part: A) => B): ComplexParts<B> {
  return { real: map(real), imag: map(imag) };
}

/** Adds a complex multiple of a complex vector to another. */
export function addProduct(sum: ComplexParts, factor: ComplexParts<number>, vector: ComplexParts): void {
  addScaled(sum.real, factor.real, vector.real);
  addScaled(sum.real, -factor.imag, vector.imag);
  addScaled(sum.imag, factor.real, vector.imag);
  addScaled(sum.imag, factor.imag, vector.real);
}

/** Each real part followed by its imaginary part, as states and solvers have them. */
export function interleaved({ real, imag }: ComplexParts): Float64Array {
  const values = new Float64Array(2 * real.length);
  for (let at = 0; at < real.length; at++) {
    values[2 * at] = real[at];
    values[2 * at + 1] = imag[at];
  }
  return values;
}

export function separated(values: Float64Array): ComplexParts {
  const real = new Float64Array(values.length / 2);
  const imag = new Float64Array(values.length / 2);
  for (let at = 0; at < real.length; at++) {
    real[at] = values[2 * at];
    imag[at] = values[2 * at + 1];
  }
  return { real, imag };
}
