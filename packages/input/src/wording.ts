// How the command and the playground tell of a solve. It loads no other code, so the command can import it cheaply.

import type { Activity, Progress, SolverReport, SweepPoint, Units } from "@ritzfem/analysis";
import type { ProblemResult } from "./index.ts";

export const PROBLEM_FILE = /\.(ya?ml|json)$/i;
export const DECK_FILE = /\.inp$/i;

const INTERVAL_MS = 100;
/** As a fraction of the largest component of a vector. */
const NOISE = 1e-9;
const PHASES = { setup: "Setting up", assemble: "Assembling", solve: "Solving" };

export function describeDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  const minutes = Math.floor(whole / 60);
  if (minutes === 0) return `${whole} s`;
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function describeActivity({ name, fraction, secondsLeft }: Activity, isTimed: boolean): string {
  if (fraction === undefined) return name;
  const left = isTimed && secondsLeft !== undefined ? `, ${describeDuration(secondsLeft)} left` : "";
  return `${name}: ${Math.floor(100 * fraction)}%${left}`;
}

/** As in "Point 3 of 10: 24%, 35 s left · Factoring: 40%". The time left is that of the outermost activity that knows it. */
export function describeProgress({ phase, iteration, residual, time, activities = [] }: Progress): string {
  const timed = activities.find(({ secondsLeft }) => secondsLeft !== undefined);
  const parts = activities.map((each) => describeActivity(each, each === timed));
  const left = iteration === undefined ? "" : `residual ${residual?.toExponential(1)}`;
  const isOpen = activities.at(-1)?.fraction === undefined;
  if (parts.length > 0) return left ? [...parts, left].join(" · ") : `${parts.join(" · ")}${isOpen ? "…" : ""}`;
  if (time !== undefined) return `${PHASES[phase]}: t = ${Number(time.toPrecision(4))}`;
  return `${PHASES[phase]}${iteration === undefined ? "…" : `: iteration ${iteration}, ${left}`}`;
}

/** Passes on progress only now and then, but at once what may be the last word for a while. `now` is the clock, in milliseconds. */
export function throttled(
  show: (progress: Progress) => void,
  now: () => number = () => performance.now(),
): (progress: Progress) => void {
  let dueAt = 0;
  return (progress) => {
    const { iteration, time, activities } = progress;
    const isLasting = (iteration ?? time ?? activities?.at(-1)?.fraction) === undefined;
    if (!isLasting && now() < dueAt) return;
    dueAt = now() + INTERVAL_MS;
    show(progress);
  };
}

export function describeSolve(unknowns: number, solver: Omit<SolverReport, "dirichlet">, seconds: number): string {
  const notes = [
    solver.backend !== "WebAssembly" && solver.backend,
    solver.precision === "float32" && "float32, refined",
  ].filter(Boolean);
  const how =
    solver.method === "direct"
      ? `directly${notes.length > 0 ? ` (${notes.join(", ")})` : ""}`
      : `by ${solver.iterations} iterations of ${solver.method} (${solver.preconditioner})`;
  return `Solved ${unknowns} unknowns ${how} in ${seconds.toFixed(2)} s.`;
}

export function describeSweep(points: readonly SweepPoint[], seconds: number): string {
  const solved = points.filter(({ error }) => error === undefined).length;
  const count = `${solved < points.length ? `${solved} of ` : ""}${points.length} point${points.length > 1 ? "s" : ""}`;
  return `Solved ${count} in ${seconds.toFixed(2)} s.`;
}

/** Says so if modes were found without a count by inertia. */
export function describeCount({ inertia }: Pick<SolverReport, "inertia">): string[] {
  return inertia === false
    ? ['The modes were not counted by inertia. For that, solve directly, or give "modes" the option "inertia: true".']
    : [];
}

type Value = ProblemResult["report"][string];

function largestIn(value: Value): number {
  if (typeof value === "number") return Number.isFinite(value) ? Math.abs(value) : 0;
  return value.reduce((most: number, item) => Math.max(most, largestIn(item)), 0);
}

/** To seven digits, with a unit if there is one. A component that is only the rounding of the largest is shown as 0. */
export function describeValue(value: Value, unit?: string): string {
  const noise = NOISE * largestIn(value);
  const describe = (item: Value): string =>
    typeof item === "number"
      ? `${Math.abs(item) < noise ? 0 : Number(item.toPrecision(7))}`
      : `[${item.map(describe).join(", ")}]`;
  return unit ? `${describe(value)} ${unit}` : describe(value);
}

type Reported = Pick<SweepPoint, "frequencies" | "loadFactors" | "report">;

/** The frequencies or the load factors, if there are any, and then the reports, each with its unit. */
export function reportedValues(
  { frequencies, loadFactors, report = {} }: Reported,
  units: Units = {},
): { name: string; value: Value; unit: string | undefined }[] {
  const labels = new Map([["frequencies", units.frequency], ...Object.entries(units)]);
  const values = Object.entries({
    ...(frequencies && { frequencies: [...frequencies] }),
    ...(loadFactors && { loadFactors: [...loadFactors] }),
    ...report,
  });
  return values.map(([name, value]) => ({ name, value, unit: labels.get(name) }));
}

/** A line for each of those, as in "tip = 0.25 mm". */
export function describeReport(reported: Reported, units?: Units): string[] {
  return reportedValues(reported, units).map(({ name, value, unit }) => `${name} = ${describeValue(value, unit)}`);
}
