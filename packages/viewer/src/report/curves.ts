// The curves that a table gives for a choice of axes. Nothing here needs a browser.
import type { ReportTable } from "@ritzfem/mesh";
import { formatNumber } from "../overlay/text.ts";

/** Stands for the number of the row, where a column is wanted. */
export const ROW_NUMBER = -1;
/** Keys whose values are cases, and no points along one way. */
const CASES = ["step", "mode"];

export interface PlotData {
  readonly table: ReportTable;
  /** How many of the first columns are swept parameters. */
  readonly swept: number;
  /** The row of each step of the results, or -1. */
  readonly stepRows: readonly number[];
}

/** What can go up a plot: one column, or all those of a vector. */
export interface Series {
  readonly name: string;
  readonly columns: readonly number[];
}

export interface Curve {
  readonly label: string;
  readonly rows: readonly number[];
  readonly x: Float64Array;
  /** NaN leaves a gap. */
  readonly y: Float64Array;
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

export function cellText(value: number | string | null, digits = 6): string {
  return typeof value === "number" ? formatNumber(value, digits) : (value ?? "");
}

export function titleOf({ columns }: ReportTable, column: number): string {
  const { name, unit } = columns[column] ?? { name: "row" };
  return unit ? `${name} [${unit}]` : name;
}

function numberAt({ rows }: ReportTable, row: number, column: number): number {
  const value = column === ROW_NUMBER ? row + 1 : rows[row][column];
  return typeof value === "number" ? value : Number.NaN;
}

/** The greatest value of a column less the least, or NaN if it has fewer than two. */
export function spreadOf(table: ReportTable, column: number): number {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  let count = 0;
  for (let row = 0; row < table.rows.length; row++) {
    const value = numberAt(table, row, column);
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
    count++;
  }
  return count < 2 ? Number.NaN : high - low;
}

/** The columns that can go across, the most likely first. */
export function acrossChoices({ table, swept }: PlotData): number[] {
  const varying = upTo(table.columns.length).filter((column) => spreadOf(table, column) > 0);
  const keys = varying.filter((column) => column < table.keys);
  const isSwept = (column: number): boolean => column < swept;
  const inTime = keys.filter((column) => !isSwept(column) && table.columns[column].name === "time");
  // A static step has one increment unless it asks for more, so a sweep is then of more interest than its time.
  const timeFirst = inTime.filter((column) => new Set(table.rows.map((row) => row[column])).size > 3);
  const first = [...timeFirst, ...keys.filter(isSwept), ...inTime, ...keys];
  return [...new Set([...(first.length > 0 ? first : [ROW_NUMBER]), ...varying])];
}

/** The keys that each curve has one value of. */
function groupingKeys({ table, swept }: PlotData, across: number): number[] {
  const parameters = upTo(swept);
  const others = upTo(table.keys).slice(swept);
  if (across === ROW_NUMBER) return [];
  if (across >= swept) return others.length > 0 ? parameters : parameters.slice(0, -1);
  const cases = others.filter((column) => CASES.includes(table.columns[column].name));
  return [...parameters.filter((column) => column !== across), ...cases];
}

/** Against a swept parameter, each solve counts with its last row. */
function lastForEach(table: ReportTable, rows: readonly number[], across: number): number[] {
  const last = new Map(rows.map((row) => [numberAt(table, row, across), row]));
  return [...last].sort(([a], [b]) => a - b).map(([, row]) => row);
}

export function curvesOf(data: PlotData, across: number, up: Series): Curve[] {
  const { table, swept } = data;
  const keys = groupingKeys(data, across);
  const mode = table.columns.findIndex(({ name }, at) => name === "mode" && at >= swept && at < table.keys);
  const groups = new Map<string, number[]>();
  for (const [row, cells] of table.rows.entries()) {
    if (Number.isNaN(numberAt(table, row, across))) continue;
    // Modes do not lie on the way that the loads take.
    let id = mode >= 0 && cells[mode] !== null ? "modes" : "";
    for (const key of keys) id += `\0${cells[key]}`;
    const group = groups.get(id);
    if (group) group.push(row);
    else groups.set(id, [row]);
  }
  const firstRows = Array.from(groups.values(), ([first]) => table.rows[first]);
  const telling = keys.filter((key) => firstRows.some((cells) => cells[key] !== firstRows[0][key]));
  return [...groups.values()].flatMap((group) => {
    const rows = across >= 0 && across < swept ? lastForEach(table, group, across) : group;
    const cells = table.rows[rows[0]];
    const notes = telling.flatMap((key) =>
      cells[key] === null ? [] : `${table.columns[key].name} = ${cellText(cells[key])}`,
    );
    const numbersIn = (column: number): Float64Array =>
      new Float64Array(rows.length).map((_, at) => numberAt(table, rows[at], column));
    const x = numbersIn(across);
    const curves = up.columns.map((column) => {
      const label = [...(up.columns.length > 1 ? [table.columns[column].name] : []), ...notes].join(", ");
      return { label, rows, x, y: numbersIn(column) };
    });
    return curves.filter(({ y }) => y.some(Number.isFinite));
  });
}

/**
 * The SVG path through some points. Of those that follow each other within one column of pixels, it keeps the first, the
 * lowest, the highest and the last, which look the same as all of them.
 */
export function pathThrough(x: Float64Array, y: Float64Array): string {
  const isDrawn = (at: number): boolean => Number.isFinite(x[at] + y[at]);
  let path = "";
  for (let first = 0; first < x.length; first++) {
    if (!isDrawn(first)) continue;
    let last = first;
    let lowest = first;
    let highest = first;
    while (isDrawn(last + 1) && Math.abs(x[last + 1] - x[first]) < 0.5) {
      last++;
      if (y[last] < y[lowest]) lowest = last;
      if (y[last] > y[highest]) highest = last;
    }
    for (const at of new Set([first, Math.min(lowest, highest), Math.max(lowest, highest), last]))
      path += `${at === first && !isDrawn(first - 1) ? "M" : "L"}${x[at].toFixed(1)} ${y[at].toFixed(1)}`;
    first = last;
  }
  return path;
}
