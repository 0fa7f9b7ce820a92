// Keeps the account of a sweep while its points are solved one after another.

import { InputError, type Loop, RitzfemError, SolveError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { ReportTable, Results } from "@ritzfem/mesh";
import { Inheritance } from "../model/inheritance.ts";
import type { Solution } from "../solution/solution.ts";
import { columnOf, joinTables, rowOf } from "../solution/tables.ts";
import { unitOf } from "../solution/units.ts";
import { describeSwept, placesOf, pointsOf, type Sweep, type SweptValues } from "./points.ts";
import { type PointFrame, type ResultKind, reportedFrame, resultsOfPoints } from "./sweep-results.ts";

/** What came of one point: a report, or an error. */
export interface SweepPoint {
  readonly parameters: SweptValues;
  readonly report?: Record<string, Value>;
  readonly frequencies?: readonly number[];
  readonly loadFactors?: readonly number[];
  /** Of a harmonic response: the report at each frequency. */
  readonly history?: readonly Record<string, Value>[];
  /** Of a problem with `steps`. What stands above is of the last. */
  readonly steps?: readonly (Pick<SweepPoint, "report" | "frequencies" | "loadFactors" | "history"> & {
    readonly name: string;
  })[];
  /** Left out if there are none. */
  readonly warnings?: readonly string[];
  readonly error?: string;
}

/** A point that has just been solved. */
export interface SolvedPoint extends Pick<SweepPoint, "parameters"> {
  /** Such as "h = 10, k = 2". */
  readonly label: string;
  /** Where it stands in a series: at its value if one parameter rises through the sweep, or else at its index. */
  readonly place: number;
}

/** What a sweep keeps, and whom it tells. */
export interface SweepSettings<T extends Value = Value> {
  /** Whether the results have a step for every point, or only for the last. By default they do unless the sweep is large. */
  readonly keepFields?: boolean;
  /** Told of each point as soon as it is solved, with the state that its report is of. */
  readonly onPoint?: (frame: Solution<T>, point: SolvedPoint) => void;
}

/** A solved sweep. */
export interface Swept<T extends Value = Value> {
  /** Every point, in the order of the combinations. */
  readonly sweep: readonly SweepPoint[];
  /** That of the last point that was solved. */
  readonly solution: Solution<T>;
  /** Of all the points, and a sentence for each that failed. */
  readonly warnings: readonly string[];
  /** The reports of every point, after its parameters. One that failed has a row with no values. */
  table(): ReportTable;
  /** These have a step for each point that was solved and kept. */
  nodalResults(): Results;
  detailedResults(): Results;
  shownResults(): Results;
}

/** What a solve gives a sweep. */
export interface Outcome<T extends Value> {
  readonly solution: Solution<T>;
  readonly warnings: readonly string[];
  table(): ReportTable;
}

/** Unless it is asked to, a sweep keeps the fields of no more unknowns than this. A small model counts as a larger one. */
const KEPT_UNKNOWNS = 4e6;
const LEAST_COUNTED = 2e4;
const MOST_NAMED = 3;

export function labelOf(parameters: SweptValues): string {
  return Object.entries(parameters)
    .map(([name, value]) => `${name} = ${describeSwept(value)}`)
    .join(", ");
}

function listed(labels: readonly string[]): string {
  const rest = labels.length - MOST_NAMED;
  return `${labels.slice(0, MOST_NAMED).join("; ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}

function spectrumOf({ frequencies, loadFactors, frequency, history }: Solution<Value>): Partial<SweepPoint> {
  return {
    ...(frequencies && { frequencies }),
    ...(loadFactors && { loadFactors }),
    ...(frequency !== undefined && { history }),
  };
}

/** An error that is the point's own, and no fault of the program. */
function failureOf(error: unknown): RitzfemError {
  if (error instanceof RitzfemError) return error;
  if (!(error instanceof RangeError && /allocat|memory|array length/i.test(error.message))) throw error;
  return new SolveError("too-large", `The problem is too large for the memory at hand (${error.message}).`);
}

export class SweepRun<T extends Value, O extends Outcome<T>> {
  readonly points: readonly SweptValues[];
  readonly inheritance = new Inheritance();
  private readonly options: SweepSettings<T>;
  private readonly warn: (warning: string) => void;
  private readonly places: readonly number[];
  private readonly done: { readonly point: SweepPoint; readonly table: ReportTable }[] = [];
  private readonly failures: { readonly label: string; readonly error: RitzfemError }[] = [];
  /** The points at which each warning was raised. */
  private readonly raised = new Map<string, string[]>();
  private readonly warnings: string[] = [];
  private frames: PointFrame[] = [];
  private keptUnknowns = 0;
  private last: O | undefined;

  constructor(sweep: Sweep, options: SweepSettings<T>, warn: (warning: string) => void) {
    this.points = pointsOf(sweep);
    this.places = placesOf(this.points);
    this.options = options;
    this.warn = (warning) => {
      this.warnings.push(warning);
      warn(warning);
    };
  }

  /** Gives the points one after another. Each must be `solved` or `failed` before the next is taken. */
  *each(loop: Loop): Generator<SweptValues> {
    const count = this.points.length;
    try {
      for (const [at, point] of this.points.entries()) {
        loop.moveTo(`Point ${at + 1} of ${count}`, at / count, (at + 1) / count);
        yield point;
      }
    } finally {
      loop.close();
    }
  }

  solved(outcome: O): void {
    const { solution, warnings } = outcome;
    const { report, frequencies, loadFactors } = solution;
    const at = this.done.length;
    const parameters = this.points[at];
    const label = labelOf(parameters);
    const frame = reportedFrame(solution);
    const table = outcome.table();
    const steps = solution.steps?.map(({ name, solution: step }) => ({
      name,
      report: step.report,
      ...spectrumOf(step),
    }));
    const own = {
      ...spectrumOf(solution),
      ...(steps && { steps }),
      ...(warnings.length > 0 && { warnings: [...warnings] }),
    };
    this.done.push({ point: { parameters, report, ...own }, table });
    for (const warning of warnings) this.raised.set(warning, [...(this.raised.get(warning) ?? []), label]);
    this.keptUnknowns += Math.max(LEAST_COUNTED, solution.unknowns);
    if (!this.keepsFields) this.frames = [];
    const rows = this.done.reduce((sum, each) => sum + each.table.rows.length, 0);
    this.frames.push({ label, frame, parameters, row: rows - ((frequencies ?? loadFactors)?.length ?? 1) });
    this.last = outcome;
    this.options.onPoint?.(frame, { parameters, label, place: this.places[at] });
  }

  failed(thrown: unknown): void {
    const error = failureOf(thrown);
    const parameters = this.points[this.done.length];
    this.done.push({ point: { parameters, error: error.message }, table: rowOf({}) });
    this.failures.push({ label: labelOf(parameters), error });
    this.inheritance.forgetSolvers();
  }

  /** Tells the warnings. If no point was solved, it throws. `notes` are warnings about the sweep as a whole. */
  finish(notes: readonly string[] = []): { readonly last: O; readonly swept: Swept<T> } {
    const { last, done, failures, warnings } = this;
    if (!last) throw this.failureOfAll();
    this.inheritance.forgetSolvers();
    const solvedCount = done.length - failures.length;
    for (const note of notes) this.warn(note);
    for (const [warning, labels] of this.raised)
      this.warn(labels.length === solvedCount ? warning : `${warning} This is so at ${listed(labels)}.`);
    for (const { label, error } of failures) this.warn(`The point ${label} failed: ${error.message}`);
    const isCut = this.options.keepFields === undefined && this.frames.length < solvedCount;
    const cut = isCut ? ['So large a sweep keeps only the fields of its last point, unless "keepFields" is true.'] : [];
    const resultsOf = (kind: ResultKind): Results => {
      const told = [...warnings, ...cut];
      return {
        ...resultsOfPoints(this.frames, kind, () => this.table(last.solution)),
        ...(told.length > 0 && { warnings: told }),
      };
    };
    const swept = {
      sweep: done.map(({ point }) => point),
      solution: last.solution,
      warnings,
      table: () => this.table(last.solution),
      nodalResults: () => resultsOf("nodalResults"),
      detailedResults: () => resultsOf("detailedResults"),
      shownResults: () => resultsOf("shownResults"),
    };
    return { last, swept };
  }

  private get keepsFields(): boolean {
    return this.options.keepFields ?? this.keptUnknowns <= KEPT_UNKNOWNS;
  }

  private table({ units }: Solution<T>): ReportTable {
    const columns = Object.keys(this.points[0]).map((name) => columnOf(name, unitOf(units, name)));
    const parts = this.done.map(({ point, table }) => ({
      keys: Object.values(point.parameters).map((value) => (typeof value === "number" ? value : describeSwept(value))),
      table,
    }));
    return joinTables(columns, parts);
  }

  /** A cause that all the points share has nothing to do with the sweep, and is given as it is. */
  private failureOfAll(): RitzfemError {
    const { failures } = this;
    const [{ error: first }] = failures;
    if (failures.every(({ error }) => error.message === first.message)) return first;
    const causes = failures.slice(0, MOST_NAMED).map(({ label, error }) => `At ${label}: ${error.message}`);
    const message = [`None of the ${failures.length} points of the sweep could be solved.`, ...causes].join("\n");
    return first instanceof SolveError ? new SolveError(first.reason, message) : new InputError(message);
  }
}
