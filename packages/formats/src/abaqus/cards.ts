// The syntax of an Abaqus or CalculiX input file: keywords with parameters, each followed by rows of fields.
import { decodeText, InputError, type Place, parseNumber, tellTask } from "@ritzfem/base";
import { type Fetching, pathFrom } from "../fetching.ts";

const MOST_INCLUDES = 2000;
const DEEPEST_INCLUDE = 16;
const LONGEST_TEXT = 500e6;
/** Keywords whose INPUT is a file of results, not of their data lines. */
const OTHER_INPUT = /^(SUBMODEL|VIEWFACTOR|CRACKPROPAGATION|HCF)$/;

/** The fields of a line. A comma inside quotes parts nothing, and one at the end adds no field. */
function fieldsOf(text: string): string[] {
  const fields = text.includes('"')
    ? Array.from(text.matchAll(/((?:"[^"]*"?|[^,"])*)(?:,|$)/g), ([, field]) => field.replaceAll('"', ""))
    : text.split(",");
  for (let at = 0; at < fields.length; at++) fields[at] = fields[at].trim();
  while (fields.at(-1) === "") fields.pop();
  return fields;
}

/** A line of data. */
export class Row {
  readonly text: string;
  readonly file: string;
  readonly line: number;

  constructor(text: string, file: string, line: number) {
    this.text = text;
    this.file = file;
    this.line = line;
  }

  get place(): Place {
    return { file: this.file, line: this.line };
  }

  fields(): string[] {
    return fieldsOf(this.text);
  }

  /** A field that is left empty is `fallback`. */
  number(field: string | undefined, fallback?: number): number {
    const value = field ? (parseNumber(field) ?? parseNumber(field.replace(/\s+(?=[de][-+\d])/i, ""))) : fallback;
    if (value !== undefined && Number.isFinite(value)) return value;
    throw this.error(
      field ? `Expected a number, but found ${JSON.stringify(field.slice(0, 30))}.` : "A number is missing.",
    );
  }

  numbers(): number[] {
    return this.fields().map((field) => this.number(field, 0));
  }

  /** The number of a node or an element. */
  label(field: string | undefined): number {
    const value = this.number(field);
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw this.error(`Expected a whole number, but found ${field}.`);
  }

  error(cause: string): InputError {
    return new InputError(cause, this.place);
  }
}

const TOLD_EVERY = 2 ** 14;

const squeezed = (word: string): string => word.replace(/\s/g, "").toUpperCase();

/** A keyword line and its data. Keywords and the names of parameters are in upper case, without blanks. */
export class Card extends Row {
  readonly keyword: string;
  readonly parameters = new Map<string, string>();
  readonly rows: Row[] = [];

  constructor(text: string, file: string, line: number) {
    super(text, file, line);
    const [keyword = "", ...rest] = fieldsOf(text.slice(1));
    this.keyword = squeezed(keyword);
    for (const field of rest.filter(Boolean)) {
      const [name, ...value] = field.split("=");
      this.parameters.set(squeezed(name), value.join("=").trim());
    }
  }

  /** The keyword as it was written, for messages. */
  get title(): string {
    return this.text.split(",")[0].trim().toUpperCase().slice(0, 60);
  }

  /** A parameter that chooses among words, in upper case and without blanks. */
  choice(name: string): string | undefined {
    const value = this.parameters.get(name);
    return value && squeezed(value);
  }

  required(name: string): string {
    const value = this.parameters.get(name);
    if (!value) throw this.error(`${this.title} needs the parameter ${name}.`);
    return value;
  }
}

/** Whether a line goes on with the parameters of a keyword line that ended in a comma. */
const continues = (line = ""): boolean => /^\s*([a-z][\w ]*=|(generate|unsorted|internal)\b)/i.test(line);

/** The cards of a file and of all that it includes. */
export function* readCards(first: Uint8Array, name: string): Fetching<Card[]> {
  const cards: Card[] = [];
  let includes = 0;
  let length = 0;
  function* read(bytes: Uint8Array, file: string, path: string, depth: number): Fetching<void> {
    length += bytes.length;
    if (length > LONGEST_TEXT)
      throw new InputError(`An input file may have at most ${LONGEST_TEXT / 1e6} MB.`, { file });
    const lines = decodeText(bytes).split(/\r\n|[\r\n]/);
    for (let at = 0; at < lines.length; at++) {
      if (at % TOLD_EVERY === TOLD_EVERY - 1) tellTask("Reading the cards", at / lines.length);
      let text = lines[at].trim();
      if (text === "" || text.startsWith("**")) continue;
      if (!text.startsWith("*")) {
        cards.at(-1)?.rows.push(new Row(text, file, at + 1));
        continue;
      }
      const line = at + 1;
      while (text.endsWith(",") && (lines[at + 1]?.trim() === "" || continues(lines[at + 1])))
        text += lines[++at].trim();
      const card = new Card(text, file, line);
      if (card.keyword !== "INCLUDE") cards.push(card);
      if (card.keyword !== "INCLUDE" && (!card.parameters.has("INPUT") || OTHER_INPUT.test(card.keyword))) continue;
      if (++includes > MOST_INCLUDES || depth === DEEPEST_INCLUDE)
        throw card.error(
          `Files are included more than ${DEEPEST_INCLUDE} deep or ${MOST_INCLUDES} times. Does one include itself?`,
        );
      const named = pathFrom(path, card.required("INPUT"));
      yield* read(yield { path: named, place: card.place }, named, named, depth + 1);
    }
  }
  yield* read(first, name, "", 0);
  return cards;
}
