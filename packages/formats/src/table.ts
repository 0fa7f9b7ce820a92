// Tables of measurements, as spreadsheets and loggers save them.
import { bytesOf, decodeText, InputError, requireChoice, requireKnownKeys, suggest } from "@ritzfem/base";
import { type Layout, type Line, layoutOf } from "./table-layout.ts";
import { type Cell, type DecimalMark, findDecimalMark, isNumber, numberIn } from "./table-numbers.ts";

const MOST_BYTES = 1 << 24;
const MOST_ROWS = 100_000;
/** A unit after a heading, as in "Time [s]" or "T (K)". */
const UNIT = /(\[[^[\]]*\]|\([^()]*\))$/;

/** The label of a row that a spreadsheet adds under a table. */
const SUMMARY = /^((grand |sub)?totals?|sum(me)?|gesamt|average|mean):?$/i;

/** How to read a table. */
export interface TableOptions {
  /** The file's name in messages. */
  readonly name?: string;
  /** Two columns, by their headings or from 0. They may be left out if there are only two. */
  readonly columns?: readonly (string | number)[];
  /** The decimal mark. The other one may then separate thousands. By default it is found from the numbers. */
  readonly decimal?: DecimalMark;
}

/** A line as headings. Between blanks, a unit belongs to the word before it. R writes none over its quoted row names. */
function headingsOf({ cells }: Line, { separator, rows }: Layout): string[] {
  const headings: string[] = [];
  for (const cell of cells) {
    if (separator === " " && headings.length > 0 && cell.replace(UNIT, "") === "")
      headings[headings.length - 1] += ` ${cell}`;
    else headings.push(cell);
  }
  const hasRowNames = headings.length === rows[0].cells.length - 1 && rows.every((row) => row.startsQuoted);
  return hasRowNames ? ["", ...headings] : headings;
}

/** The columns that have a name as their heading. Failing that, the unit and then letter case are disregarded. */
function columnsNamed(name: string, headings: readonly string[]): number[] {
  const bare = headings.map((heading) => heading.replace(UNIT, "").trim());
  const isSame = (heading: string): boolean => heading === name;
  // A single letter is a symbol: t is not T.
  const isAlike = (heading: string): boolean => name.length > 1 && heading.toLowerCase() === name.toLowerCase();
  for (const matches of [isSame, isAlike])
    for (const spellings of [headings, bare])
      if (spellings.some(matches)) return [...spellings.keys()].filter((column) => matches(spellings[column]));
  return [];
}

/** The places of the two columns, and how many columns a row may have. */
function chooseColumns(
  layout: Layout,
  columns: TableOptions["columns"],
  file: string,
): { chosen: number[]; most: number } {
  const { head, rows } = layout;
  const width = rows[0].cells.length;
  const isUsed = Array<boolean>(width).fill(false);
  for (const { cells } of rows)
    for (const [column, cell] of cells.slice(0, width).entries()) isUsed[column] ||= cell !== "";
  const used = [...isUsed.keys()].filter((column) => isUsed[column]);
  const paddedWidth = rows.reduce((most, row) => Math.max(most, row.width), 0);
  const candidates = head.map((line) => ({ line: line.line, headings: headingsOf(line, layout) }));
  const fitting = candidates.filter(({ headings }) => headings.length >= width && headings.length <= paddedWidth);
  const known = (fitting.length > 0 ? fitting : candidates).flatMap(({ headings }) => headings).filter(Boolean);
  if (columns ? columns.length !== 2 : used.length > 2) {
    const offered = fitting.length > 0 ? `, from ${known.slice(0, 20).join(", ")}` : "";
    throw new InputError(`The table has ${width} columns. Name two as "columns"${offered}.`, {
      file,
      line: rows[0].line,
    });
  }
  const chosen = (columns ?? (used.length === 2 ? used : [0, 1])).map((column) => {
    if (typeof column === "number") return column;
    const hasName = ({ headings }: (typeof candidates)[number]): boolean => columnsNamed(column, headings).length > 0;
    const found = fitting.findLast(hasName) ?? candidates.findLast(hasName);
    if (!found) throw new InputError(`There is no column "${column}". ${suggest(column, known)}`, { file });
    const places = columnsNamed(column, found.headings);
    if (places.length === 1 && fitting.includes(found)) return places[0];
    const cause =
      places.length > 1
        ? `${places.length} columns have the heading "${column}".`
        : `There are ${found.headings.length} headings over ${width} columns, so it is not known which is "${column}".`;
    throw new InputError(`${cause} Give "columns" by their places from 0.`, { file, line: found.line });
  });
  return { chosen, most: fitting.reduce((most, { headings }) => Math.max(most, headings.length), Math.max(2, width)) };
}

/** The rows [x, y] of a CSV file, in rising order of x, as the function `table` takes them. */
export function parseTable(source: Uint8Array | string, options: TableOptions = {}): number[][] {
  requireKnownKeys(options, ["name", "columns", "decimal"]);
  const { name: file = "the table", columns, decimal } = options;
  if (decimal !== undefined) requireChoice("decimal mark", decimal, [".", ","]);
  if (source.length > MOST_BYTES) throw new InputError(`A table may have at most ${MOST_BYTES} bytes.`, { file });
  const names = columns?.filter((column) => typeof column === "string") ?? [];
  const text = decodeText(bytesOf(source));
  const tooLong = new InputError(`A table may have at most ${MOST_ROWS} rows. Thin it out.`, { file });
  // A file that is far too long is refused before its cells are divided.
  if ((text.match(/^[^#\r\n\d]*\d/gm)?.length ?? 0) > 2 * MOST_ROWS) throw tooLong;
  const layout = layoutOf(text, names, decimal);
  const { rows, separator } = layout;
  if (rows.length === 0) throw new InputError("The file has no row of numbers.", { file });
  if (rows.length > MOST_ROWS) throw tooLong;
  const { chosen, most } = chooseColumns(layout, columns, file);

  const pairs = rows.map(({ cells, line }, at): Cell[] => {
    const place = { file, line };
    const faulty = chosen.find((column) => !isNumber(cells[column] ?? ""));
    if (faulty !== undefined) {
      const advice = at === 0 && faulty === chosen[0] ? " If this line is a title, start it with #." : "";
      const found = (cells[faulty] ?? "").slice(0, 30);
      throw new InputError(`Expected a number in column ${faulty}, but found "${found}".${advice}`, place);
    }
    if (cells.length > most) throw new InputError("This row has more columns than the first.", place);
    if (separator === " " && cells.length !== rows[0].cells.length)
      throw new InputError(
        `This row has ${cells.length} columns and the first has ${rows[0].cells.length}. Blanks cannot show which is empty.`,
        place,
      );
    return chosen.map((column) => ({ text: cells[column], column, place }));
  });
  const label = rows[rows.length - 1].cells.find((cell) => SUMMARY.test(cell));
  if (label && !rows[0].cells.includes(label))
    throw new InputError(`The row "${label}" sums up the others. Remove it, or start it with #.`, {
      file,
      line: rows[rows.length - 1].line,
    });
  const others = rows.flatMap(({ cells }) => cells.filter((_, column) => !chosen.includes(column)));
  const mark = decimal ?? findDecimalMark(pairs.flat(), others, separator);
  const table = pairs.map((pair) => pair.map((cell) => numberIn(cell, mark)));
  return table[0][0] > table[table.length - 1][0] ? table.reverse() : table;
}
