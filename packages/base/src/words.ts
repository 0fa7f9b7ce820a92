// Reads the words, numbers and lines of a text file straight from its bytes.
import { InputError } from "./errors.ts";
import { decodeText, parseNumber } from "./text.ts";

const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LONGEST_WORD = 400;
const LONGEST_LINE = 10_000;

export class Words {
  readonly bytes: Uint8Array;
  readonly file: string;
  at = 0;

  /** ASCII characters must be single bytes, as after `toSingleByteText`. */
  constructor(bytes: Uint8Array, file: string) {
    this.bytes = bytes;
    this.file = file;
  }

  /** An error at the line that has been reached. */
  error(cause: string): InputError {
    const { bytes, file, at } = this;
    let line = 1;
    for (let k = 0; k < Math.min(at, bytes.length - 1); k++)
      if (bytes[k] === NEWLINE || (bytes[k] === RETURN && bytes[k + 1] !== NEWLINE)) line++;
    return new InputError(cause, { file, line });
  }

  /** The rest of the line, trimmed. */
  line(): string {
    const { bytes } = this;
    const start = this.at;
    while (this.at < bytes.length && bytes[this.at] !== NEWLINE && bytes[this.at] !== RETURN) this.at++;
    const text = decodeText(bytes.subarray(start, Math.min(this.at, start + LONGEST_LINE))).trim();
    if (bytes[this.at++] === RETURN && bytes[this.at] === NEWLINE) this.at++;
    return text;
  }

  /** Moves past white space, and past lines that start with the byte `comment`. Returns whether anything is left. */
  skipSpace(comment?: number): boolean {
    const { bytes } = this;
    for (;;) {
      while (this.at < bytes.length && bytes[this.at] <= SPACE) this.at++;
      if (this.at >= bytes.length || bytes[this.at] !== comment) return this.at < bytes.length;
      this.line();
    }
  }

  /** Whether only white space is left on the line. */
  atLineEnd(): boolean {
    const { bytes } = this;
    while (bytes[this.at] <= SPACE && bytes[this.at] !== NEWLINE && bytes[this.at] !== RETURN) this.at++;
    return !(bytes[this.at] > SPACE);
  }

  /** The next word, or "" at the end of the file. */
  word(): string {
    this.skipSpace();
    const { bytes } = this;
    const start = this.at;
    let ascii = true;
    for (; this.at < bytes.length && bytes[this.at] > SPACE; this.at++) ascii &&= bytes[this.at] < 128;
    const word = bytes.subarray(start, Math.min(this.at, start + LONGEST_WORD + 1));
    return ascii ? Reflect.apply(String.fromCharCode, null, word) : decodeText(word);
  }

  /** The next number. Digits that fit a double, with an exact power of ten, round correctly without a string. */
  number(): number {
    const { bytes } = this;
    let at = this.at;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    const start = at;
    if (bytes[at] === MINUS) at++;
    const first = at;
    let digits = 0;
    let point = -1;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === POINT && point < 0 && at > first) point = at;
      else break;
    }
    let power = point < 0 ? 0 : point + 1 - at;
    if (
      at > first &&
      at + 4 < bytes.length &&
      (bytes[at] | 32) === LOWER_E &&
      (bytes[at + 1] === MINUS || bytes[at + 1] === PLUS)
    ) {
      const tens = bytes[at + 2] - ZERO;
      const units = bytes[at + 3] - ZERO;
      if (tens >= 0 && tens <= 9 && units >= 0 && units <= 9) {
        power += (bytes[at + 1] === MINUS ? -1 : 1) * (10 * tens + units);
        at += 4;
      }
    }
    if (
      at > first &&
      at < bytes.length &&
      bytes[at] <= SPACE &&
      digits <= Number.MAX_SAFE_INTEGER &&
      Math.abs(power) < POWERS_OF_TEN.length
    ) {
      this.at = at;
      const size = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
      return first > start ? -size : size;
    }
    const word = this.word();
    const value = word.length <= LONGEST_WORD ? parseNumber(word) : undefined;
    if (value === undefined) throw this.notANumber(word);
    return value;
  }

  protected notANumber(word: string): InputError {
    return this.error(
      word === ""
        ? "The file is cut off: a number is missing."
        : `Expected a number, but found ${JSON.stringify(word.slice(0, 30))}.`,
    );
  }
}
