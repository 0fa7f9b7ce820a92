// The reports of a solution as a table, with a row for each step, time, increment, frequency or mode.

import type { Value } from "@ritzfem/dof";
import type { ReportTable } from "@ritzfem/mesh";
import type { NamedRequest } from "../settings.ts";
import type { Part } from "./context.ts";
import { columnOf, joinTables, rowOf, withValues } from "./tables.ts";
import type { Units } from "./units.ts";

/** What a table is made from, of all that a step has found. */
export interface TabledFindings {
  readonly requests?: readonly NamedRequest[];
  /** The total time at the start of the step. */
  readonly startTime?: number;
  readonly frames?: readonly (readonly Part[])[];
  /** The states that have a row in the table, before those of the history. */
  readonly unreported?: readonly (readonly Part[])[];
}

/** What a table needs of a solution. */
interface Tabled {
  readonly findings: TabledFindings;
  readonly parts: readonly Part[];
  readonly time: number | undefined;
  readonly report: Record<string, Value>;
  readonly history: readonly Record<string, Value>[] | undefined;
  readonly frequency: number | undefined;
  readonly loadFactor: number | undefined;
  readonly frequencies: readonly number[] | undefined;
  readonly loadFactors: readonly number[] | undefined;
  readonly listsParticipation: boolean;
  readonly participationFactors: number[][] | undefined;
  readonly effectiveMasses: number[][] | undefined;
  readonly totalMass: number[] | undefined;
  readonly units: Units;
  readonly steps: readonly { readonly name: string; readonly solution: Tabled }[] | undefined;
  reportIn(parts: readonly Part[]): Record<string, Value>;
}

function participationOf(
  { listsParticipation, participationFactors, effectiveMasses, totalMass }: Tabled,
  mode: number,
): Record<string, Value> {
  if (!(listsParticipation && participationFactors && effectiveMasses && totalMass)) return {};
  return { participationFactor: participationFactors[mode], effectiveMass: effectiveMasses[mode], totalMass };
}

/** `name` is that of the `values`, of which each mode has one. */
function tableOfModes(solution: Tabled, name: string, values: readonly number[], units: Units): ReportTable {
  const { frames = [] } = solution.findings;
  const modes = values.map((value, at) => {
    const report = at === 0 ? solution.report : solution.reportIn(frames[at]);
    const after = withValues(rowOf(participationOf(solution, at)), rowOf(report, units));
    return { keys: [at + 1], table: withValues(after, rowOf({ [name]: value }, units)) };
  });
  return joinTables([{ name: "mode" }], modes);
}

function tableOfResponse({ history = [] }: Tabled, units: Units): ReportTable {
  const rows = history.map(({ frequency, ...report }) => ({
    keys: [frequency as number],
    table: rowOf(report, units),
  }));
  return joinTables([columnOf("frequency", units.frequency)], rows);
}

/** `timeUnit` is undefined where the time is only a load factor. */
function tableOfStep(solution: Tabled, units: Units, timeUnit: string | undefined): ReportTable {
  const { history, frequencies, loadFactors, findings } = solution;
  const { unreported = [], startTime = 0 } = findings;
  if (frequencies) return tableOfModes(solution, "frequency", frequencies, units);
  if (loadFactors) return tableOfModes(solution, "loadFactor", loadFactors, units);
  if (solution.frequency !== undefined) return tableOfResponse(solution, units);
  if (!history && unreported.length === 0) return rowOf(solution.report, units);
  const { loadFactor } = solution;
  const withFactor = (report: Record<string, Value>, factor: number): Record<string, Value> =>
    loadFactor === undefined ? report : { loadFactor: factor, ...report };
  const moments = [
    ...unreported.map((parts) => ({ time: parts.at(-1)?.state.time, report: withFactor(solution.reportIn(parts), 0) })),
    ...(history ?? []).slice(0, -1).map(({ time, ...report }) => ({ time, report })),
    { time: solution.time, report: withFactor(solution.report, loadFactor as number) },
  ];
  return joinTables(
    [columnOf("time", timeUnit)],
    moments.map(({ time, report }) => ({ keys: [startTime + Number(time ?? 1)], table: rowOf(report, units) })),
  );
}

export function tableOf(solution: Tabled): ReportTable {
  const { steps, units } = solution;
  const all = steps?.map((step) => step.solution) ?? [solution];
  const inTime = all.some(({ parts }) => parts.some(({ context }) => context.problem.analysis?.time));
  const tables = all.map((each) => tableOfStep(each, each.units, inTime ? units.time : undefined));
  if (!steps) return tables[0];
  return joinTables(
    [{ name: "step" }],
    steps.map(({ name }, at) => ({ keys: [name], table: tables[at] })),
  );
}
