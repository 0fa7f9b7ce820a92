// The amplitudes and the phases of a harmonic response, as columns to plot. Nothing here needs a browser.
import type { ReportTable, Results } from "@ritzfem/mesh";
import { isResponse, largestAmplitude, leadingField } from "../cycles.ts";
import { unitOf } from "../fields.ts";
import type { PlotData } from "./curves.ts";
import { keysOfSteps, reportsIn } from "./values.ts";

type Row = ReportTable["rows"][number];

/** The rows of a table that are each of one frequency. */
export function responseRows({ columns, keys, rows }: ReportTable): Row[] {
  const frequency = columns.slice(0, keys).findLastIndex(({ name }) => name === "frequency");
  return frequency < 0 ? [] : rows.filter((row) => row[frequency] !== null);
}

export const amplitudeName = (name: string): string => `|${name}|`;
export const phaseName = (name: string): string => `phase of ${name}`;

/** The table with further columns for each of its `complex` reports: its amplitude, and those and the phases of its components. */
export function withAmplitudes(table: ReportTable, complex: readonly string[] = []): ReportTable {
  const own = new Set(responseRows(table));
  const [sample] = own;
  const added: { column: ReportTable["columns"][number]; valueIn(row: Row): number }[] = [];
  for (const name of sample ? complex : []) {
    const all = reportsIn(table).flatMap((report) => (report.name === name ? report.columns : []));
    const columns = all.filter((column) => sample[column] !== null);
    if (columns.length === 0 || columns.length % 2 > 0) continue;
    const { unit } = table.columns[columns[0]];
    const addAmplitude = (title: string, parts: readonly number[]): unknown =>
      added.push({
        column: { name: amplitudeName(title), unit },
        valueIn: (row) => Math.hypot(...parts.map((part) => Number(row[part] ?? Number.NaN))),
      });
    if (columns.length > 2) addAmplitude(name, columns);
    for (let at = 0; at < columns.length; at += 2) {
      const [real, imag] = columns.slice(at, at + 2);
      const title = table.columns[real].name.replace(/\[0\]$/, "");
      addAmplitude(title, [real, imag]);
      added.push({
        column: { name: phaseName(title), unit: "°" },
        valueIn: (row) => (180 * Math.atan2(Number(row[imag] ?? Number.NaN), Number(row[real]))) / Math.PI,
      });
    }
  }
  if (added.length === 0) return table;
  const cellOf = (value: number): number | null => (Number.isFinite(value) ? value : null);
  return {
    ...table,
    columns: [...table.columns, ...added.map(({ column }) => column)],
    rows: table.rows.map((row) => [
      ...row,
      ...added.map(({ valueIn }) => (own.has(row) ? cellOf(valueIn(row)) : null)),
    ]),
  };
}

/** The largest amplitude anywhere at each frequency, as the last column of a table. It serves where nothing is reported. */
export function largestResponse(results: Results): PlotData | undefined {
  const { steps = [] } = results;
  const responses = steps.filter(isResponse);
  const field = responses.length > 1 ? leadingField(responses[0]) : undefined;
  if (field === undefined) return undefined;
  const { table, swept } = keysOfSteps(results);
  const column = { name: `largest ${amplitudeName(field)}`, unit: unitOf(results.units, field) };
  const rows = table.rows.map((keys, at) => [...keys, largestAmplitude(steps[at]) ?? null]);
  return { table: { ...table, columns: [...table.columns, column], rows }, swept, stepRows: [...steps.keys()] };
}
