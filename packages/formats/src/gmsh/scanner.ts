// Reads the words and numbers of a Gmsh file, as text or as binary, straight from its bytes.
import { InputError, Words } from "@ritzfem/base";

const SPACE = 32;
const DOLLAR = 36;
const ZERO = 48;

export class Scanner extends Words {
  /** Whether numbers are binary from here on. */
  binary = false;
  littleEndian = true;
  sizeBytes = 8;
  section = "MeshFormat";
  private readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.byteLength);

  override error(cause: string): InputError {
    return this.binary ? new InputError(`At byte ${this.at}: ${cause}`, { file: this.file }) : super.error(cause);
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
    if (wasRead && !this.skipSpace()) throw this.cutOff();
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
    return this.binary ? this.view.getFloat64(this.take(8), this.littleEndian) : this.number();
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
    const value = this.number();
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

  protected override notANumber(word: string): InputError {
    if (word === "") return this.cutOff();
    if (word.startsWith("$")) return this.error(`$${this.section} ends before its counts are reached.`);
    return this.error(`Expected a number in $${this.section}, but found ${JSON.stringify(word.slice(0, 30))}.`);
  }
}
