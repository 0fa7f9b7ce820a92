// Lets an error or a warning about a material or a condition name the line of the problem file that it came from.
import { InputError, type Place } from "@ritzfem/base";

/** A symbol is no key to the checks of keys, and yet a copy of the item keeps it. */
const PLACE = Symbol("place");

export function placed<T extends object>(item: T, place: Place): T {
  return Object.assign(item, { [PLACE]: place });
}

export function placeOf(item: object | undefined): Place | undefined {
  return (item as { [PLACE]?: Place } | undefined)?.[PLACE];
}

export function fail(cause: string): never {
  throw new InputError(cause);
}

/** Runs `work`, and gives an input error that has no place the one of `item`. */
export function within<T>(item: object, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const place = placeOf(item);
    throw error instanceof InputError && !error.place && place ? new InputError(error.detail, place) : error;
  }
}
