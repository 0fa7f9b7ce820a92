// A checkpoint knows the place of a warning as the path of an option, since the file may have been moved or its lines changed.

import type { Place } from "@ritzfem/base";
import { placeOf } from "../places.ts";
import type { Raised, Warnings } from "../warnings.ts";

export interface WarningRecord {
  readonly text: string;
  readonly about?: readonly string[];
}

function pathTo(place: Place, options: unknown): string[] | undefined {
  if (!Array.isArray(options) && options?.constructor !== Object) return undefined;
  if (placeOf(options as object) === place) return [];
  for (const [key, value] of Object.entries(options as object)) {
    const rest = pathTo(place, value);
    if (rest) return [key, ...rest];
  }
  return undefined;
}

export function saveWarnings(raised: readonly Raised[], options: object): WarningRecord[] {
  return raised.map(({ text, place }) => ({ text, about: place && pathTo(place, options) }));
}

export function restoreWarnings(records: readonly WarningRecord[], options: object, into: Warnings): void {
  const inside = (item: object | undefined, key: string): object | undefined => item && Reflect.get(item, key);
  for (const { text, about } of records) into.add(text, about?.reduce(inside, options));
}
