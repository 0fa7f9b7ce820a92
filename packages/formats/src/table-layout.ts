// Finds the separator of a table, and where its titles and headings end and its rows begin.
import { type DecimalMark, isNumber } from "./table-numbers.ts";

/** A line's number, from 1, and its cells up to the last that is not empty. */
export interface Line {
  readonly line: number;
  readonly cells: readonly string[];
  /** How many cells it has with the empty ones at its end. */
  readonly width: number;
  readonly startsQuoted: boolean;
}

export interface Layout {
  /** A blank stands for any run of blanks and tabs. */
  readonly separator: string;
  /** The lines before the first row, comments included. */
  readonly head: readonly Line[];
  readonly rows: readonly Line[];
}

const SAMPLED_LINES = 100;
const MOST_LINES_IN_CELL = 20;
/** What spreadsheets write in place of a value, in any language: #N/A, #DIV/0!, #WERT!, #¡VALOR! and so on. */
const ERROR_VALUE = /^#(N\/[AD]|NV|[\p{Lu}¡¿/0]+[!?])$/u;
const MISSING_VALUE = /^([-+]?(nan|inf|infinity)|n\/a|null|#{3,})$/i;
/** A number with something around it, as in 20°C, (40) or <5, but not a unit such as 1/s or 10^6 Pa. */
const NUMBER_LIKE = /^[(<>~≈≤≥±$€£–—−+-]*\s*\.?\d(?![\d.,eE+-]*[/^])/;

/** The lines of a text. A quoted cell with line breaks is joined to its first line, which leaves the others empty. */
function linesOf(text: string): string[] {
  const lines = text.split(/\r\n|[\r\n]/);
  const hasOpenQuote = (line: string): boolean => line.split('"').length % 2 === 0;
  for (const [at, line] of lines.entries()) {
    if (!hasOpenQuote(line) || !/(^|[,;\t])"[^"]*$/.test(line.replaceAll('""', ""))) continue;
    const following = lines.slice(at + 1, at + MOST_LINES_IN_CELL);
    const rest = following.slice(0, following.findIndex(hasOpenQuote) + 1);
    // A stray quote must not swallow rows.
    if (
      rest.some(
        (each) =>
          each
            .split('"')[0]
            .split(/[,;\t]/)
            .filter(isNumber).length > 1,
      )
    )
      continue;
    lines[at] = [line, ...rest].join(" ");
    lines.fill("", at + 1, at + 1 + rest.length);
  }
  return lines;
}

function cellsOf(text: string, separator: string): string[] {
  const cells = [""];
  const separators = separator === " " ? " \t" : separator;
  for (let at = 0; at < text.length; at++) {
    const closing = text[at] === '"' ? text.indexOf('"', at + 1) : -1;
    if (separators.includes(text[at])) cells.push("");
    else cells[cells.length - 1] += text.slice(at, Math.max(at, closing) + 1);
    at = Math.max(at, closing);
  }
  return (separator === " " ? cells.filter(Boolean) : cells).map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/s, "$1")
      .replaceAll('""', '"')
      .trim(),
  );
}

function isComment(text: string): boolean {
  const [, word, after] = /^[\s,;"]*(#[^\s,;"]*)"?(.?)/.exec(text) ?? [];
  // A spreadsheet shows ##### for a number that is too wide for its column.
  return word !== undefined && !ERROR_VALUE.test(word) && !(/^#{3,}$/.test(word) && /[,;\t]/.test(after));
}

/** How well a separator divides some lines into numbers. */
function fitOf(texts: readonly string[], separator: string): number {
  let fit = 0;
  for (const text of texts) {
    const cells = cellsOf(text, separator).filter(Boolean);
    const numbers = cells.filter(isNumber).length;
    if (cells.length > 1) fit += (numbers / cells.length) * (numbers > 1 ? 1 : 0.1);
  }
  return fit;
}

function separatorOf(texts: readonly string[], decimal: DecimalMark | undefined): string {
  const sample = texts.slice(-SAMPLED_LINES);
  const fits = (separator: string): number => fitOf(sample, separator);
  if (fits(";") > 0 && fits(";") >= fits("\t") && 2 * fits(";") >= fits(",")) return ";";
  if (fits("\t") > 0 && 2 * fits("\t") >= fits(",")) return "\t";
  if (fits(" ") !== fits(",")) return fits(" ") > fits(",") ? " " : ",";
  // "0,5 100" is 0.5 and 100, or else 0 and 5100.
  const headings = texts.findLast((text) => !/\d/.test(text)) ?? "";
  const hasBlankHeadings = !headings.includes(",") && cellsOf(headings, " ").length > 1;
  return fits(" ") > 0 && (decimal ? decimal === "," : hasBlankHeadings) ? " " : ",";
}

/** Whether a line just above the rows of numbers is a row too, however faulty. `typical` is a sound row. */
function isRow({ cells }: Line, above: Line | undefined, typical: Line, separator: string): boolean {
  const mayShift = separator === " " && cells.length !== typical.cells.length;
  if (mayShift && cells.length > typical.cells.length + 1 && !NUMBER_LIKE.test(cells[0])) return false;
  const values = mayShift ? cells : cells.filter((_, column) => isNumber(typical.cells[column] ?? ""));
  if (values.some((cell) => isNumber(cell) || ERROR_VALUE.test(cell) || MISSING_VALUE.test(cell))) return true;
  // Headings may start with a digit, but a line under them that does so holds no units.
  const likeNumbers = values.filter((cell) => NUMBER_LIKE.test(cell)).length;
  return above?.cells.length === cells.length ? likeNumbers > 0 : likeNumbers > 1 && likeNumbers === values.length;
}

/** There are no rows if no line has a number. A line that holds all of the `names` is known to be the headings. */
export function layoutOf(text: string, names: readonly string[], decimal?: DecimalMark): Layout {
  const texts = linesOf(text);
  const filled = [...texts.keys()].filter((at) => /[^\s,;"]/.test(texts[at]));
  const uncommented = filled.filter((at) => !isComment(texts[at]));
  const separator = separatorOf(
    uncommented.map((at) => texts[at]),
    decimal,
  );
  const lineAt = (at: number): Line => {
    const own = isComment(texts[at]) ? texts[at].replace(/#+/, "") : texts[at];
    const cells = cellsOf(own, separator);
    return {
      line: at + 1,
      cells: cells.slice(0, cells.findLastIndex(Boolean) + 1),
      width: cells.length,
      startsQuoted: /^\s*"[^"]*"[^"]*$/.test(own),
    };
  };
  const lines = uncommented.map(lineAt);
  const hasNumbers = (least: number) => (line: Line) => line.cells.filter(isNumber).length >= least;
  const typical = lines.findLast(hasNumbers(2)) ?? lines.findLast(hasNumbers(1));
  if (!typical) return { separator, head: [], rows: [] };

  // A title may hold numbers too, but it neither starts with one nor has the shape of rows that start with a label.
  const isLabelled = ({ cells, width }: Line): boolean => !isNumber(cells[0]) && width === typical.width;
  const isSound = (line: Line): boolean =>
    hasNumbers(2)(line) && (isNumber(line.cells[0]) || (isLabelled(typical) && isLabelled(line)));
  const isHeadings = ({ cells }: Line): boolean => names.length > 0 && names.every((name) => cells.includes(name));
  let first = lines.findIndex((line) => line === typical || (isSound(line) && !isHeadings(line)));
  while (first > 0 && !isHeadings(lines[first - 1]) && isRow(lines[first - 1], lines[first - 2], typical, separator))
    first--;
  return { separator, head: filled.filter((at) => at < uncommented[first]).map(lineAt), rows: lines.slice(first) };
}
