// Base64 between byte arrays, so that no string limits its length.

const ALPHABET = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const PAD = 61;
const DIGITS = Int8Array.from({ length: 256 }, (_, code) => ALPHABET.indexOf(code));

export function encodeBase64(bytes: Uint8Array): Uint8Array {
  const { length } = bytes;
  const text = new Uint8Array(4 * Math.ceil(length / 3));
  for (let from = 0, to = 0; from < length; from += 3) {
    const word =
      (bytes[from] << 16) | (from + 1 < length ? bytes[from + 1] << 8 : 0) | (from + 2 < length ? bytes[from + 2] : 0);
    text[to++] = ALPHABET[word >> 18];
    text[to++] = ALPHABET[(word >> 12) & 63];
    text[to++] = ALPHABET[(word >> 6) & 63];
    text[to++] = ALPHABET[word & 63];
  }
  return text.fill(PAD, text.length - ((3 - (length % 3)) % 3));
}

/** Decodes as much as is asked for. Padded pieces may follow each other, and white space is passed over. */
export class Base64Reader {
  private readonly text: Uint8Array;
  private at = 0;
  private word = 0;
  private bits = 0;

  constructor(text: Uint8Array) {
    this.text = text;
  }

  /** The next `count` bytes, or fewer if the base64 ends first. */
  take(count: number): Uint8Array {
    const { text } = this;
    const bytes = new Uint8Array(Math.min(count, text.length - this.at));
    let { at, word, bits } = this;
    let filled = 0;
    for (; filled < bytes.length && at < text.length; at++) {
      const digit = DIGITS[text[at]];
      if (digit >= 0) {
        word = (word << 6) | digit;
        bits += 6;
        if (bits < 8) continue;
        bits -= 8;
        bytes[filled++] = word >> bits;
      } else if (text[at] === PAD) bits = 0;
      else if (text[at] > 32) break;
    }
    Object.assign(this, { at, word, bits });
    return bytes.subarray(0, filled);
  }
}
