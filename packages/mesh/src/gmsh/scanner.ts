// Reads the words and numbers of a Gmsh file, as text or as binary, straight from its bytes.
import { decodeText, InputError } from "@ritzfem/base";

const [NEWLINE, RETURN, SPACE, DOLLAR, MINUS, POINT, ZERO] = [10, 13, 32, 36, 45, 46, 48];
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i;
const LONGEST_WORD = 400;

export class Scanner {
  /** Whether numbers are binary from here on. */
  binary = false;
  littleEndian = true;
  sizeBytes = 8;
  section = "MeshFormat";
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly file: string;
  private at = 0;

  constructor(bytes: Uint8Array, file: string) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.file = file;
  }

  error(cause: string): InputError {
    const { bytes, file, at } = this;
    if (this.binary) return new InputError(`At byte ${at}: ${cause}`, { file });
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
    const text = decodeText(bytes.subarray(start, Math.min(this.at, start + 1000))).trim();
    if (bytes[this.at++] === RETURN && bytes[this.at] === NEWLINE) this.at++;
    return text;
  }

  /** Moves past the next line that starts with $, and returns the name on it. */
  nextMarker(): string | undefined {
    for (let at = this.bytes.indexOf(DOLLAR, this.at); at >= 0; at = this.bytes.indexOf(DOLLAR, at + 1)) {
      if (at > 0 && this.bytes[at - 1] > SPACE) continue;
      this.at = at + 1;
      return this.line();
    }
    this.at = this.bytes.length;
    return undefined;
  }

  /** Moves past the end of the section. One that was read must have nothing left in it. */
  endSection(wasRead: boolean): void {
    if (wasRead) this.skipSpace();
    if (wasRead && this.bytes[this.at] !== DOLLAR) throw this.error(`$${this.section} holds more than its counts say.`);
    for (
      let marker = this.nextMarker();
      marker?.toLowerCase() !== `end${this.section.toLowerCase()}`;
      marker = this.nextMarker()
    ) {
      if (marker === undefined) throw this.cutOff();
      if (wasRead) throw this.error(`Expected $End${this.section}, but found $${marker}.`);
    }
  }

  /** A number that need not be finite. */
  anyDouble(): number {
    return this.binary ? this.view.getFloat64(this.take(8), this.littleEndian) : this.textNumber();
  }

  double(): number {
    const value = this.anyDouble();
    if (!Number.isFinite(value)) throw this.error(`Expected a finite number in $${this.section}, but found ${value}.`);
    return value;
  }

  int(): number {
    if (this.binary) return this.view.getInt32(this.take(4), this.littleEndian);
    // Nearly all of a file is short runs of digits after one separator.
    const { bytes } = this;
    const start = this.at + 1;
    if (start + 10 < bytes.length && bytes[start - 1] <= SPACE) {
      let at = start;
      let digits = 0;
      for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9 && at < start + 9; digit = bytes[++at] - ZERO)
        digits = digits * 10 + digit;
      if (at > start && bytes[at] <= SPACE) {
        this.at = at;
        return digits;
      }
    }
    const value = this.textNumber();
    if (!Number.isSafeInteger(value))
      throw this.error(`Expected a whole number in $${this.section}, but found ${value}.`);
    return value;
  }

  size(): number {
    if (!this.binary) return this.int();
    if (this.sizeBytes === 4) return this.view.getUint32(this.take(4), this.littleEndian);
    const first = this.view.getUint32(this.take(4), this.littleEndian);
    const second = this.view.getUint32(this.take(4), this.littleEndian);
    const value = this.littleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
    if (value > Number.MAX_SAFE_INTEGER) throw this.error(`The number ${value} in $${this.section} is too large.`);
    return value;
  }

  /** Refuses a count of things, each of at least `numbers` numbers, that the rest of the file could not hold. */
  count(value: number, what: string, numbers = 1): number {
    if (value >= 0 && 2 * numbers * value <= this.bytes.length - this.at) return value;
    throw this.error(`The count of ${value} ${what} is more than the rest of the file can hold. Is it cut off?`);
  }

  private cutOff(): InputError {
    return this.error(`The file is cut off inside $${this.section}.`);
  }

  private take(length: number): number {
    if (this.at + length > this.bytes.length) throw this.cutOff();
    this.at += length;
    return this.at - length;
  }

  private skipSpace(): void {
    while (this.bytes[this.at] <= SPACE) this.at++;
    if (this.at >= this.bytes.length) throw this.cutOff();
  }

  /** Digits that fit a double, over an exact power of ten, round correctly. Anything else goes to `Number`. */
  private textNumber(): number {
    this.skipSpace();
    const { bytes } = this;
    const start = this.at;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let at = first;
    let digits = 0;
    let point = -1;
    for (; ; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === POINT && point < 0 && at > first) point = at;
      else break;
    }
    const decimals = point < 0 ? 0 : at - point - 1;
    if (at > first && bytes[at] <= SPACE && digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS_OF_TEN.length) {
      this.at = at;
      return (first > start ? -digits : digits) / POWERS_OF_TEN[decimals];
    }
    while (bytes[at] > SPACE) at++;
    const word: string = Reflect.apply(
      String.fromCharCode,
      null,
      bytes.subarray(start, Math.min(at, start + LONGEST_WORD)),
    );
    const value =
      at - start <= LONGEST_WORD && DECIMAL.test(word) ? Number(word) || Number(word.replace(/d/i, "e")) : Number.NaN;
    if (bytes[start] === DOLLAR) throw this.error(`$${this.section} ends before its counts are reached.`);
    if (Number.isNaN(value))
      throw this.error(`Expected a number in $${this.section}, but found ${JSON.stringify(word.slice(0, 30))}.`);
    this.at = at;
    return value;
  }
}
