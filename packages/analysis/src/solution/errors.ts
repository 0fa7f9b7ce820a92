// The discretisation error of a reported value, estimated as its change when the problem is solved one order higher.

import type { Value } from "@ritzfem/dof";
import { fail } from "../places.ts";
import type { Analysis } from "../settings.ts";

/** The same step of the same problem, with every field one order higher. */
export interface Enriched {
  /** Refuses a problem that has no higher order, and solves nothing. */
  check(): void;
  solution(): Reported;
}

/** What is compared of a solution. */
export interface Reported {
  readonly time: number | undefined;
  readonly report: Readonly<Record<string, Value>>;
  readonly frequency: number | undefined;
  readonly frequencies: number[] | undefined;
  readonly loadFactors: number[] | undefined;
  readonly history: readonly Readonly<Record<string, Value>>[] | undefined;
  readonly frames: readonly Reported[];
}

/** The name of the eigenvalues that an analysis finds, if it finds any. A report of that name wins over it. */
export function spectraOf({ modes, buckling }: Analysis = {}): string[] {
  return buckling !== undefined ? ["loadFactors"] : modes ? ["frequencies"] : [];
}

export function requireComparable({ arcLength }: Analysis = {}): void {
  if (arcLength)
    fail('A step by "arcLength" has no estimate of its "error", as another mesh would take other increments.');
}

export function requireEnriched(enriched: Enriched | undefined): Enriched {
  return (
    enriched ??
    fail(
      "An estimate of the error solves the whole problem again, so a deck and a model that is run by hand have none.",
    )
  );
}

function zipped(a: Value, b: Value, join: (a: number, b: number) => number): Value {
  return typeof a === "number" ? join(a, b as number) : a.map((each, at) => zipped(each, (b as Value[])[at], join));
}

/** Increments that adapt need not be the same in both solves, so a value between two is interpolated. */
function valueAt(solution: Reported, name: string, time: number | undefined): Value {
  const { history = [] } = solution;
  if (time === undefined || time === solution.time || history.length === 0) return solution.report[name];
  let next = 0;
  for (let high = history.length - 1; next < high; ) {
    const middle = (next + high) >>> 1;
    if ((history[middle].time as number) < time) next = middle + 1;
    else high = middle;
  }
  const after = history[next];
  if (after.time === time) return after[name];
  const start = next === 0 ? solution.frames[0] : undefined;
  const before = start ? { ...start.report, time: start.time as number } : history[next - 1];
  const share = (time - (before.time as number)) / ((after.time as number) - (before.time as number));
  if (!(share > 0 && share < 1)) return (share < 1 ? before : after)[name];
  return zipped(before[name], after[name], (a, b) => (a === b ? a : a + share * (b - a)));
}

/** Points that are added around resonances are not the same in both solves, so a value between two is interpolated. */
function valueAtFrequency({ history = [] }: Reported, name: string, frequency: number): Value {
  const same = history.find((row) => row.frequency === frequency);
  if (same) return same[name];
  const next = history.findIndex((row) => (row.frequency as number) > frequency);
  const before = history[next - 1];
  const after = history[next];
  const share =
    (frequency - (before.frequency as number)) / ((after.frequency as number) - (before.frequency as number));
  return zipped(before[name], after[name], (a, b) => a + share * (b - a));
}

function distanceBetween(a: Value, b: Value): Value {
  return zipped(a, b, (own, other) => (own === other ? 0 : Math.abs(own - other)));
}

/** `value` is what the report of this name gave at a time or a frequency. */
export function errorOf(
  enriched: Enriched,
  name: string,
  value: Value,
  { time, frequency }: Pick<Reported, "time" | "frequency">,
): Value {
  const solution = enriched.solution();
  if (solution.frequencies ?? solution.loadFactors)
    fail(
      `A mode has no sign of its own, and may mix with another, so "${name}" has no estimate of its error. Ask for that of "${solution.frequencies ? "frequencies" : "loadFactors"}".`,
    );
  return distanceBetween(
    value,
    frequency === undefined ? valueAt(solution, name, time) : valueAtFrequency(solution, name, frequency),
  );
}

/** The errors of the frequencies or of the load factors. A single mode has none. */
export function errorOfSpectrum(enriched: Enriched, { frequencies, loadFactors }: Reported): Value {
  const own = frequencies ?? loadFactors;
  if (!own) return [];
  const other = enriched.solution();
  return distanceBetween(own, (other.frequencies ?? other.loadFactors) as Value);
}
