// What `ritzfem solve` takes and prints, on either engine.
import type { Solution, SolverSettings, SweepPoint, Units } from "@ritzfem/analysis";
import { describeSwept, unitOf } from "@ritzfem/analysis/internal";
import type { Value } from "@ritzfem/dof";
import type { ProblemResult } from "@ritzfem/input";
import {
  describeCount,
  describeReport,
  describeSolve,
  describeSweep,
  describeValue,
  reportedValues,
} from "@ritzfem/input/wording";
import type { PictureSize } from "@ritzfem/viewer/browser/size";

export interface SolveFlags extends SolverSettings {
  readonly out?: string[];
  readonly table?: string;
  readonly size?: PictureSize;
  readonly json?: boolean;
  readonly detailed?: boolean;
  readonly set?: string[];
  readonly sweep?: string[];
  readonly checkpoint?: string;
  readonly resume?: string;
  readonly engine?: string;
  readonly petsc?: string[];
}

type Modal = "frequencies" | "eigenvalues" | "participationFactors" | "effectiveMasses" | "totalMass";

type Outcome = Pick<Solution<Value>, "solver" | "unknowns"> &
  Partial<Pick<Solution<Value>, Modal | "loadFactors" | "loadFactor" | "frequency" | "history" | "units">> & {
    /** Of a run that could not go on, and why it could not. */
    readonly partial?: true;
    readonly error?: string;
    /** More lines for a reader, which JSON leaves out. */
    readonly details?: () => string[];
  } & Pick<ProblemResult, "report">;

interface Summary extends Outcome, Pick<ProblemResult, "passes" | "sweep" | "seconds" | "warnings"> {
  readonly ranks?: number;
  readonly steps?: readonly (Outcome & { readonly name: string })[];
}

const MOTIONS = ["x", "y", "z", "about x", "about y", "about z"];

/** The effective masses as percentages of the whole, with a row for each mode. */
function linesOfParticipation({ frequencies = [], effectiveMasses = [], totalMass = [] }: Solution<Value>): string[] {
  const present = [...totalMass.keys()].filter((k) => totalMass[k] > 0);
  const shares = (masses: readonly number[]): string[] =>
    present.map((k) => `${((100 * masses[k]) / totalMass[k]).toFixed(1)}%`);
  const sums = totalMass.map((_, k) => effectiveMasses.reduce((sum, masses) => sum + masses[k], 0));
  return aligned([
    ["effective mass", "frequency", ...present.map((k) => MOTIONS[k])],
    ...effectiveMasses.map((masses, at) => [`mode ${at + 1}`, describeValue(frequencies[at]), ...shares(masses)]),
    ["all these modes", "", ...shares(sums)],
    ["total mass", "", ...present.map((k) => describeValue(totalMass[k]))],
  ]);
}

/** Where each report of a harmonic response is largest, by the root of the sum of the squares of its entries. */
function linesOfPeaks({ history = [], report, units }: Solution<Value>): string[] {
  const sizeOf = (value: Value): number =>
    typeof value === "number" ? Math.abs(value) : Math.hypot(...value.map(sizeOf));
  return Object.keys(history.length > 1 ? report : {}).map((name) => {
    const peak = history.reduce((best, row) => (sizeOf(row[name]) > sizeOf(best[name]) ? row : best));
    const place = describeValue(peak.frequency, units.frequency ?? "Hz");
    return `Of ${history.length} frequencies, ${name} is largest at ${place}: ${describeValue(sizeOf(peak[name]), unitOf(units, name))}`;
  });
}

/** What a solution says of its modes. */
export function modesOf({
  frequencies,
  eigenvalues,
  participationFactors,
  effectiveMasses,
  totalMass,
}: Solution<Value>): Pick<Outcome, Modal> {
  return { frequencies, eigenvalues, participationFactors, effectiveMasses, totalMass };
}

function outcomeOf(solution: Solution<Value>): Outcome {
  const { unknowns, report, loadFactors, frequency, history, units, solver } = solution;
  const labels = Object.keys(units).length > 0 ? units : undefined;
  const details = (): string[] => [
    ...(solution.listsParticipation ? linesOfParticipation(solution) : []),
    ...(frequency === undefined ? [] : linesOfPeaks(solution)),
  ];
  const reached = {
    ...(!loadFactors && { loadFactor: solution.loadFactor }),
    ...(solution.partial && { partial: true as const, error: solution.findings.failure }),
  };
  return {
    ...reached,
    unknowns,
    report,
    ...modesOf(solution),
    loadFactors,
    frequency,
    history,
    units: labels,
    solver,
    details,
  };
}

/** The flags that override a file's `solver`. */
export function solverOf(flags: SolveFlags): SolverSettings {
  const keys = ["storage", "dirichlet", "method", "preconditioner", "tolerance", "threads"];
  return Object.fromEntries(Object.entries(flags).filter(([key]) => keys.includes(key)));
}

/** What a solution says of itself and of its steps. */
export function summaryOf(solution: Solution<Value>): Pick<Summary, keyof Outcome | "steps"> {
  return {
    ...outcomeOf(solution),
    steps: solution.steps?.map((step) => ({ name: step.name, ...outcomeOf(step.solution) })),
  };
}

/** Whether all the frames of a solution were told as they came. */
export function wasStreamed(whole: Solution<Value>): boolean {
  const all = whole.steps?.map(({ solution }) => solution) ?? [whole];
  return all.every(({ history, frequency }) => history !== undefined && frequency === undefined);
}

/** The rows of a table, with its columns lined up. */
function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, at) => rows.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0));
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at]))
      .join("  ")
      .trimEnd(),
  );
}

/** The values of a point by their headings. Those of a step follow its name. */
function valuesOf(point: SweepPoint, units: readonly Units[]): [heading: string, value: Value][] {
  return (point.steps ?? [point]).flatMap((step, at) =>
    reportedValues(step, units[at]).map(({ name, value, unit }): [string, Value] => [
      headingOf("name" in step ? `${step.name}: ${name}` : name, unit),
      value,
    ]),
  );
}

function headingOf(name: string, unit: string | undefined): string {
  return unit ? `${name} [${unit}]` : name;
}

/** A row for each point, under the names of the parameters and of the reports. `units` are those of each step. */
function linesOfSweep(points: readonly SweepPoint[], units: readonly Units[]): string[] {
  const values = points.map((point) => new Map(valuesOf(point, units)));
  const names = [...new Set(values.flatMap((each) => [...each.keys()]))];
  const headings = [
    ...Object.keys(points[0].parameters).map((name) => headingOf(name, unitOf(units[0], name))),
    ...names,
  ];
  const rows = points.map(({ parameters, error }, at) => [
    ...Object.values(parameters).map(describeSwept),
    ...(error === undefined ? Array.from(values[at].values(), (value) => describeValue(value)) : ["failed"]),
  ]);
  return aligned([[...headings, ...(names.length === 0 ? [""] : [])], ...rows]);
}

function linesOf(summary: Summary, seconds: number): string[] {
  const { unknowns, solver, steps, sweep } = summary;
  const labels = (steps ?? [summary]).map(({ units = {} }) => units);
  if (sweep) return [describeSweep(sweep, seconds), ...describeCount(solver), ...linesOfSweep(sweep, labels)];
  const own = (outcome: Outcome): string[] => [
    ...describeCount(outcome.solver),
    ...(outcome.frequency === undefined
      ? []
      : [`frequency = ${describeValue(outcome.frequency, outcome.units?.frequency)}`]),
    ...(outcome.loadFactor === undefined ? [] : [`loadFactor = ${describeValue(outcome.loadFactor)}`]),
    ...describeReport(outcome, outcome.units),
    ...(outcome.details?.() ?? []),
  ];
  const lines = steps?.flatMap((step) => [`Step ${step.name}`, ...own(step).map((line) => `  ${line}`)]);
  const notice = summary.partial ? ["These results are partial: they end at the last increment that converged."] : [];
  return [describeSolve(unknowns, solver, seconds), ...notice, ...(lines ?? own(summary))];
}

/** JSON has no infinity, but a number too large for a double is read as one. No text has the character that marks it here. */
function jsonOf(data: object): string {
  const text = JSON.stringify(data, (_, value) => {
    if (Math.abs(typeof value === "number" ? value : 0) === Infinity) return `\0${Math.sign(value)}e999`;
    return value instanceof Float64Array ? [...value] : value;
  });
  return text.replace(/"\\u0000(-?1e999)"/g, "$1");
}

/** `solvedAt` is when the solve ended and the writing began, in milliseconds from the start of the process. */
export function printSummary(summary: Summary, json: boolean | undefined, solvedAt = performance.now()): void {
  const total = performance.now() / 1000;
  console.log(
    json
      ? jsonOf({ ...summary, seconds: { ...summary.seconds, total } })
      : linesOf(summary, solvedAt / 1000).join("\n"),
  );
}
