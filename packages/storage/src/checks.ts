// Checks of the arguments that every storage and solver takes.
import { InputError } from "@ritzfem/base";

const LARGEST_INDEX = 2 ** 31 - 2;

export function requireCount(what: string, value: number): void {
  if (!Number.isInteger(value) || value < 0 || value > LARGEST_INDEX) {
    throw new InputError(`${what} must be a whole number from 0 to ${LARGEST_INDEX}, not ${value}.`);
  }
}

export function requireIndex(what: string, index: number, count: number): void {
  if (!(Number.isInteger(index) && index >= 0 && index < count)) {
    throw new InputError(`There is no ${what} ${index}: the matrix has ${count}, numbered from 0.`);
  }
}

export function requireFinite(what: string, value: number): void {
  if (!Number.isFinite(value)) throw new InputError(`${what} is ${value}, and must be a finite number.`);
}

export function requireLength(what: string, array: ArrayLike<unknown>, length: number): void {
  if (array?.length !== length) {
    throw new InputError(`${what} has ${array?.length ?? "no"} entries, where ${length} are needed.`);
  }
}

/** The vector itself if it is a Float64Array, and else a copy that is one. */
export function toVector(what: string, vector: ArrayLike<number>, length: number): Float64Array {
  requireLength(what, vector, length);
  return vector instanceof Float64Array ? vector : Float64Array.from(vector);
}

/** The array that the caller gave for a result, or a new one. */
export function toResult(what: string, result: Float64Array | undefined, length: number): Float64Array {
  if (result === undefined) return new Float64Array(length);
  if (!(result instanceof Float64Array)) throw new InputError(`${what} must be a Float64Array.`);
  requireLength(what, result, length);
  return result;
}
