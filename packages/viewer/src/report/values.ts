// What a report shows of some results, as numbers and text. Nothing here needs a browser.
import type { Overview, OverviewParameter, ReportTable, Results } from "@ritzfem/mesh";
import { type Hit, locatePoint } from "@ritzfem/mesh/internal";
import { isMode, isResponse } from "../cycles.ts";
import { compileIfPossible, type ShownStep, shownStep, withTypedField } from "../expression.ts";
import { componentNames, fieldsOf, unitOf, type ViewField } from "../fields.ts";
import { followsPhase, withMadeFields } from "../made-fields.ts";
import { formatNumber } from "../overlay/text.ts";
import { valuesAt } from "../probe.ts";
import type { ViewSettings } from "../settings.ts";
import { onSurface } from "../shells.ts";
import { type PlotData, type Series, spreadOf } from "./curves.ts";

/** A component that is smaller than this fraction of the largest is rounding. */
const NOISE = 1e-9;

/** The reports of a table, each with the columns of its components. */
export function reportsIn({ columns, keys }: ReportTable): Series[] {
  const reports: { name: string; columns: number[] }[] = [];
  for (let column = keys; column < columns.length; column++) {
    const own = columns[column].name;
    const name = own.startsWith("phase of ") ? own : own.replace(/(\[\d+\])+$/, "");
    const last = reports.at(-1);
    if (last?.name === name && name !== own) last.columns.push(column);
    else reports.push({ name, columns: [column] });
  }
  return reports;
}

/** The same for one row. A report that is complex in some steps has other columns there, and is listed once. */
export function reportsAt({ table, complex = [] }: Overview, row: number): Series[] {
  const all = reportsIn(table);
  return all.flatMap((report) => {
    if (!complex.includes(report.name)) return report;
    const alike = all.filter(({ name }) => name === report.name);
    const columns = alike.flatMap((each) => each.columns).filter((column) => table.rows[row][column] !== null);
    return report === alike[0] && columns.length > 0 ? { ...report, columns } : [];
  });
}

/** All that can go up a plot: each column, and each vector as a whole. */
export function seriesIn(table: ReportTable): Series[] {
  const all = reportsIn(table).flatMap((report) => {
    const components = report.columns.map((column) => ({ name: table.columns[column].name, columns: [column] }));
    return components.length > 1 ? [report, ...components] : components;
  });
  return all.filter(({ columns }) => columns.some((column) => spreadOf(table, column) >= 0));
}

/** The pieces of the text of a value, between which a line may break. A vector or a matrix has its brackets. */
export function valueText({ columns, rows }: ReportTable, row: number, report: Series): string[] {
  const numbers = report.columns.map((column) => rows[row][column]);
  const largest = Math.max(...numbers.map((value) => Math.abs(Number(value)) || 0));
  const paths = report.columns.map((column) => columns[column].name.slice(report.name.length).match(/\d+/g) ?? []);
  const openedBy = (path: readonly string[]): number => path.length - 1 - path.findLastIndex((index) => index !== "0");
  return numbers.map((value, at) => {
    const text =
      typeof value === "number" ? formatNumber(Math.abs(value) < NOISE * largest ? 0 : value, 6) : (value ?? "–");
    const next = paths[at + 1];
    const closing = next ? `${"]".repeat(openedBy(next))},` : "]".repeat(paths[at].length);
    return "[".repeat(openedBy(paths[at])) + text + closing;
  });
}

/** A parameter as it was written, and then its value if that is not plain to see. */
export function parameterText(step: ShownStep, { name, text, expression }: OverviewParameter): string {
  const isWorkedOut = expression !== undefined && /[^\d\s.,e+[\]-]/.test(expression);
  const compiled = isWorkedOut ? compileIfPossible(step, name) : undefined;
  if (!compiled?.uniform || compiled.components > 1) return text;
  return `${text} = ${formatNumber(compiled.evaluate([0])[0], 6)}`;
}

/** The keys of each step of some results: those of its row in their table, or else its time, its frequency or its number. */
export function keysOfSteps(results: Results): Pick<PlotData, "table" | "swept"> {
  const { overview, steps = [] } = results;
  if (overview?.frames.length === steps.length && overview.frames.every(({ row }) => row >= 0)) {
    const { columns, keys, rows } = overview.table;
    const table = {
      columns: columns.slice(0, keys),
      keys,
      rows: overview.frames.map(({ row }) => rows[row].slice(0, keys)),
    };
    return { table, swept: overview.swept };
  }
  const key = steps.some(isResponse) ? "frequency" : steps.some(({ time }) => time !== undefined) ? "time" : undefined;
  const column = key ? { name: key, unit: unitOf(results.units, key) } : { name: "frame" };
  const rows = steps.map((step, at) => [key ? (step[key] ?? null) : at + 1]);
  return { table: { columns: [column], keys: 1, rows }, swept: 0 };
}

/** The settings that say what is coloured. */
type Viewed = Pick<ViewSettings, "component" | "surface" | "layer"> & { readonly field: string };

/** A point of a mesh: where it lies, and in which cell. */
export interface Probe {
  readonly mesh: Results["mesh"];
  readonly hit: Hit;
  readonly point: readonly number[];
}

/**
 * The coloured field at a point in every step, as the last column of a table. What oscillates gives its amplitude. A mode has no
 * size of its own, so it has no value.
 */
export function historyAt(results: Results, probe: Probe, view: Viewed, shown: ViewField): PlotData {
  const { field: name, component, surface, layer } = view;
  const { table, swept } = keysOfSteps(results);
  const valueIn = (index: number): number | null => {
    const step = shownStep(results, index);
    const hit = step.mesh === probe.mesh ? probe.hit : locatePoint(step.mesh, probe.point);
    if (!hit || isMode(step)) return null;
    const typed = withTypedField(onSurface(step, name, surface), name, hit.cell);
    const valueAt = (phase: number): number => {
      const field = fieldsOf(withMadeFields(typed, [name], { phase, layer })).get(name);
      return field ? valuesAt(step.mesh, [hit], { ...field, reciprocal: shown.reciprocal }, component)[0] : Number.NaN;
    };
    const value = followsPhase(step, name) ? Math.hypot(valueAt(0), valueAt(0.25)) : valueAt(0);
    return Number.isFinite(value) ? value : null;
  };
  const rows = table.rows.map((keys, index) => [...keys, valueIn(index)]);
  const part = component === "magnitude" ? component : componentNames(shown)[component];
  const column = { name: shown.components > 1 ? `${name} ${part}` : name, unit: unitOf(results.units, name) };
  const stepRows = rows.map((_, index) => index);
  return { table: { columns: [...table.columns, column], keys: table.keys, rows }, swept, stepRows };
}
