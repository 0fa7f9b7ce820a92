// The reports of a solution as a table, with a row for each step, time, increment or mode.

import { RitzfemError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import { freeNames } from "@ritzfem/forms/internal";
import type { ReportTable } from "@ritzfem/mesh";
import type { Part } from "./context.ts";
import { planReport } from "./report.ts";
import type { Solution } from "./solution.ts";
import { columnOf, joinTables, rowOf, withValues } from "./tables.ts";
import type { Units } from "./units.ts";

/** Those of the reports that have a value in a state which the run itself did not report. */
function reportIn(solution: Solution<Value>, parts: readonly Part[]): Record<string, Value> {
  const frame = solution.inState(parts);
  const lacksRates = solution.state.rates !== undefined && frame.state.rates === undefined;
  const { requests = [] } = solution.findings;
  const known = requests.flatMap((named) => {
    const { request } = named;
    const needed = [named, ...requests.filter(({ name }) => "error" in request && name === request.error)];
    if (lacksRates && needed.some((each) => freeNames(each.request, frame.names).has("dt()"))) return [];
    try {
      return [[named.name, planReport(needed, frame).compute(frame)[named.name]]];
    } catch (error) {
      if (error instanceof RitzfemError) return [];
      throw error;
    }
  });
  return Object.fromEntries(known);
}

function tableOfModes(solution: Solution<Value>, frequencies: readonly number[], units: Units): ReportTable {
  const { frames = [] } = solution.findings;
  const modes = frequencies.map((frequency, at) => {
    const report = at === 0 ? solution.report : reportIn(solution, frames[at]);
    return { keys: [at + 1], table: withValues(rowOf(report, units), rowOf({ frequency }, units)) };
  });
  return joinTables([{ name: "mode" }], modes);
}

/** `timeUnit` is undefined where the time is only a load factor. */
function tableOfStep(solution: Solution<Value>, units: Units, timeUnit: string | undefined): ReportTable {
  const { history, frequencies, findings } = solution;
  const { unreported = [], startTime = 0, requests = [] } = findings;
  if (frequencies) return tableOfModes(solution, frequencies, units);
  if (!history && unreported.length === 0) return rowOf(solution.report, units);
  const isTimeReported = requests.some(({ name }) => name === "time");
  const moments = [
    ...unreported.map((parts) => ({ time: parts.at(-1)?.state.time, report: reportIn(solution, parts) })),
    ...(history ?? []).slice(0, -1).map((row) => {
      const { time, ...report } = row;
      return { time, report: isTimeReported ? row : report };
    }),
    { time: solution.time, report: solution.report },
  ];
  return joinTables(
    [columnOf("time", timeUnit)],
    moments.map(({ time, report }) => ({ keys: [startTime + Number(time ?? 1)], table: rowOf(report, units) })),
  );
}

export function tableOf(solution: Solution<Value>): ReportTable {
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
