// Lets an error about a material or a condition name the line of the problem file that it came from.
import { InputError, type Place } from "@ritzfem/base";

const places = new WeakMap<object, Place>();

export function placed<T extends object>(item: T, place: Place): T {
  places.set(item, place);
  return item;
}

/** Runs `work`, and gives an input error that has no place the one of `item`. */
export function within<T>(item: object, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const place = places.get(item);
    throw error instanceof InputError && !error.place && place ? new InputError(error.detail, place) : error;
  }
}
