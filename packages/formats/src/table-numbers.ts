// The numbers of a table. Their decimal mark is given or found, and is never guessed where it could separate thousands.
import { InputError, type Place } from "@ritzfem/base";

export type DecimalMark = "." | ",";

/** The text of a cell, its column from 0, and its line. */
export interface Cell {
  readonly text: string;
  readonly column: number;
  readonly place: Place;
}

const NUMBER = /^[-+−]?(\d+(\.\d*|,\d+)?|[.,]\d+)([de][-+−]?\d+)?$/i;
/** A number that reads as well with its mark between thousands. */
const AMBIGUOUS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
/** The whole part of a number with a mark between its thousands. Blanks and apostrophes never mark decimals. */
const GROUPED: Readonly<Record<DecimalMark | "unknown", RegExp>> = {
  ".": /^[-+−]?[1-9]\d{0,2}([,\s'’]\d{3})+(?=\.|$)/,
  ",": /^[-+−]?[1-9]\d{0,2}([.\s'’]\d{3})+(?=,|$)/,
  unknown: /^[-+−]?[1-9]\d{0,2}([\u00a0\u202f\u2009'’]\d{3})+(?=[.,]|$)/,
};
const ADVICE =
  'Give the decimal mark as decimal: "." or decimal: ",", or save the numbers with no mark between thousands.';

const ungrouped = (text: string, mark?: DecimalMark): string =>
  text.replace(GROUPED[mark ?? "unknown"], (whole) => whole.replace(/[.,\s'’]/g, ""));

const markOf = (text: string): string | undefined => /[.,]/.exec(text)?.[0];

/** Whether a text is a number by some convention of marks. */
export function isNumber(text: string): boolean {
  return NUMBER.test(text) || NUMBER.test(ungrouped(text, ".")) || NUMBER.test(ungrouped(text, ","));
}

/** The first cell whose mark may separate thousands, unless something in the table shows that it marks decimals. */
function doubtfulCell(cells: readonly Cell[], others: readonly string[], separator: string): Cell | undefined {
  const marked = cells.filter(({ text }) => markOf(text));
  const mark = marked.length > 0 && markOf(marked[0].text);
  const showsDecimals = (text: string): boolean => markOf(text) === mark && NUMBER.test(text) && !AMBIGUOUS.test(text);
  if (marked.some(({ text }) => showsDecimals(text)) || others.some(showsDecimals)) return undefined;
  if (mark === "." && separator === ",") return undefined;
  // Programs write points between blanks, and spreadsheets write decimal commas between semicolons.
  const isUsual = separator === (mark === "." ? " " : ";");
  const isFixedFormat = marked.length === cells.length && (isUsual || (mark === "." && separator === "\t"));
  if (isFixedFormat) return undefined;
  if (!isUsual) return marked[0];
  // No format of decimals writes 450 and 5.000 in one column.
  const withWholeNumbers = new Set(cells.filter(({ text }) => !markOf(text)).map(({ column }) => column));
  return marked.find(({ text, column }) => text.endsWith("0") && withWholeNumbers.has(column));
}

/**
 * The decimal mark of numbers that also have marks between thousands, or undefined if every mark is a decimal one. Refuses
 * numbers that leave it uncertain. `others` are the texts of the columns that are not read.
 */
export function findDecimalMark(
  cells: readonly Cell[],
  others: readonly string[],
  separator: string,
): DecimalMark | undefined {
  const withBoth = cells.find(({ text }) => text.includes(".") && text.includes(","));
  if (withBoth) return markOf(withBoth.text) === "," ? "." : ",";
  const marks = new Set<string>();
  for (const { text, place } of cells) {
    for (const mark of text.match(/[.,]/g) ?? []) marks.add(mark);
    if (marks.size > 1) throw new InputError(`The numbers have both points and commas. ${ADVICE}`, place);
    if (!NUMBER.test(ungrouped(text))) throw new InputError(`"${text}" has marks between thousands. ${ADVICE}`, place);
  }
  const doubtful = doubtfulCell(cells, others, separator);
  if (!doubtful) return undefined;
  const readings = [".", ""].map((mark) => numberIn({ ...doubtful, text: doubtful.text.replace(/[.,]/, mark) }));
  throw new InputError(`"${doubtful.text}" could be ${readings.join(" or ")}. ${ADVICE}`, doubtful.place);
}

/** With no `mark`, a point or a comma marks the decimals. */
export function numberIn({ text, column, place }: Cell, mark?: DecimalMark): number {
  const plain = ungrouped(text, mark);
  const fits = NUMBER.test(plain) && (!mark || (markOf(plain) ?? mark) === mark);
  const value = fits ? Number(plain.replace(",", ".").replaceAll("−", "-").replace(/d/i, "e")) : Number.NaN;
  if (Number.isFinite(value)) return value;
  const convention = mark ? ` with the decimal mark "${mark}"` : "";
  throw new InputError(`Expected a number${convention} in column ${column}, but found "${text.slice(0, 30)}".`, place);
}
