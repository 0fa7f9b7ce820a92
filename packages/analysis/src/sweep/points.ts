// The combinations of values that a sweep goes through.

import { requireKnownKeys } from "@ritzfem/base";
import { fail, within } from "../places.ts";

/** A number, an expression, or a list of them. */
export type SweptValue = number | string | readonly SweptValue[];

/** So many evenly spaced numbers, with both ends. */
export interface SweptRange {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** By parameter: the values that it takes. The last parameter changes fastest. */
export type Sweep = Readonly<Record<string, readonly SweptValue[] | SweptRange>>;

/** The values at one point, by parameter. */
export type SweptValues = Readonly<Record<string, SweptValue>>;

const MOST_POINTS = 10_000;

function isValue(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 0 && value.every(isValue);
  return typeof value === "string" ? value.trim() !== "" : Number.isFinite(value);
}

function countOf(name: string, given: Sweep[string]): number {
  if (Array.isArray(given)) {
    if (given.length === 0) fail(`The sweep has no values for "${name}".`);
    const wrong = given.findIndex((value) => !isValue(value));
    if (wrong >= 0)
      fail(`Value ${wrong + 1} of "${name}" in the sweep is no finite number, expression or list of them.`);
    return given.length;
  }
  if (typeof given !== "object" || given === null)
    fail(`The sweep needs a list of values for "${name}", or { from, to, count }.`);
  requireKnownKeys(given, ["from", "to", "count"]);
  const { from, to, count } = given as SweptRange;
  if (!(Number.isFinite(from) && Number.isFinite(to) && Number.isInteger(count) && count > 1))
    fail(`The range of "${name}" in the sweep needs the numbers "from" and "to", and a whole "count" from 2.`);
  return count;
}

function valuesOf(given: Sweep[string]): readonly SweptValue[] {
  return "count" in given ? evenlySpaced(given) : given;
}

export function evenlySpaced({ from, to, count }: SweptRange): number[] {
  // Rounding keeps 0.3 from becoming 0.30000000000000004.
  return Array.from({ length: count }, (_, at) =>
    Number(((from * (count - 1 - at) + to * at) / (count - 1)).toPrecision(15)),
  );
}

export function pointsOf(sweep: Sweep): SweptValues[] {
  const entries = Object.entries(sweep);
  within(sweep, () => {
    if (entries.length === 0) fail("The sweep names no parameter.");
    const counts = entries.map(([name, given]) => countOf(name, given));
    if (counts.reduce((product, count) => product * count) > MOST_POINTS)
      fail(`A sweep may have at most ${MOST_POINTS} points, and this has ${counts.join(" × ")}.`);
  });
  return entries.reduce<SweptValues[]>(
    (points, [name, given]) => {
      const values = valuesOf(given);
      return points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
    },
    [{}],
  );
}

export function describeSwept(value: SweptValue): string {
  return typeof value === "object" ? `[${value.map(describeSwept).join(", ")}]` : String(value);
}

/** Where the points stand in a series: at their values, if those are the rising numbers of one parameter, or else at their indices. */
export function placesOf(points: readonly SweptValues[]): number[] {
  const values = points.flatMap((point) => Object.values(point));
  const rises = values.every(
    (value, at) => typeof value === "number" && (at === 0 || value > (values[at - 1] as number)),
  );
  return rises && values.length === points.length ? (values as number[]) : [...points.keys()];
}
