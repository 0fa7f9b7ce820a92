// The bytes of a checkpoint, in little-endian order:
//
//   "ritzfem checkpoint 1\n" | header's length (4) | header, JSON in UTF-8 | arrays, one after another | CRC-32 of all that (4)
//
// The header is { arrays: [[type, length], …], content }. In `content`, { "$array": n } stands for the nth array, and
// { "$number": text } for a number that JSON lacks. The bytes come in pieces, so that no array is copied to be written, and a
// checkpoint may be longer than any array can be.
import { fail } from "../places.ts";
import { crc32 } from "./checksum.ts";

const SIGNATURE = "ritzfem checkpoint ";
const VERSION = 1;
const TYPES = { float64: Float64Array, int8: Int8Array };
/** So many bytes tell a checkpoint and its version. */
export const OPENING_LENGTH = 32;

type Stored = Float64Array | Int8Array;

interface Header {
  readonly arrays: readonly [keyof typeof TYPES, number][];
  readonly content: unknown;
}

function bytesIn({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function lengthOf(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, { length }) => sum + length, 0);
}

/** Reads pieces as one run of bytes. */
class Reader {
  private readonly pieces: readonly Uint8Array[];
  private piece = 0;
  private offset = 0;

  constructor(pieces: readonly Uint8Array[]) {
    this.pieces = pieces;
  }

  /** The next bytes, as far as there are any. */
  *next(count: number): Generator<Uint8Array> {
    for (let left = count; left > 0 && this.piece < this.pieces.length; ) {
      const part = this.pieces[this.piece].subarray(this.offset, this.offset + left);
      left -= part.length;
      this.offset = left > 0 ? 0 : this.offset + part.length;
      if (left > 0) this.piece++;
      yield part;
    }
  }

  fill<T extends ArrayBufferView>(array: T): T {
    const bytes = bytesIn(array);
    let end = 0;
    for (const part of this.next(bytes.length)) {
      bytes.set(part, end);
      end += part.length;
    }
    return array;
  }

  uint32(): number {
    return this.fill(new Uint32Array(1))[0];
  }

  text(count: number): string {
    return new TextDecoder().decode(this.fill(new Uint8Array(count)));
  }
}

export function joined(pieces: readonly Uint8Array[]): Uint8Array {
  return new Reader(pieces).fill(new Uint8Array(lengthOf(pieces)));
}

/** An array that stands in several places is stored once. */
export function pack(content: unknown): Uint8Array[] {
  const arrays = new Map<Stored, number>();
  const text = JSON.stringify(content, (_, value) => {
    if (typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0)))
      return { $number: value === 0 ? "-0" : `${value}` };
    if (!(value instanceof Float64Array || value instanceof Int8Array)) return value;
    if (!arrays.has(value)) arrays.set(value, arrays.size);
    return { $array: arrays.get(value) };
  });
  const list = Array.from(arrays.keys(), (array) => [array instanceof Int8Array ? "int8" : "float64", array.length]);
  const encoder = new TextEncoder();
  const header = encoder.encode(`{"arrays":${JSON.stringify(list)},"content":${text}}`);
  const pieces = [
    encoder.encode(`${SIGNATURE}${VERSION}\n`),
    bytesIn(Uint32Array.of(header.length)),
    header,
    ...Array.from(arrays.keys(), bytesIn),
  ];
  const checksum = pieces.reduce((before, piece) => crc32(piece, before), 0);
  return [...pieces, bytesIn(Uint32Array.of(checksum))];
}

/** Whether some bytes are those that a checkpoint starts with, even if they end early. */
export function opensAsCheckpoint(opening: Uint8Array): boolean {
  return opening.subarray(0, SIGNATURE.length).every((byte, at) => byte === SIGNATURE.charCodeAt(at));
}

/** Refuses all but a whole checkpoint of a known version, and gives the length of its first line. */
function verify(pieces: readonly Uint8Array[]): number {
  const damaged = "This checkpoint is damaged or cut short: its checksum does not match.";
  const length = lengthOf(pieces);
  if (length === 0) fail("This is empty, and so no checkpoint.");
  const opening = new Reader(pieces).fill(new Uint8Array(Math.min(length, OPENING_LENGTH)));
  if (!opensAsCheckpoint(opening)) fail("This is no checkpoint of ritzfem's, or its first bytes are damaged.");
  const [line, version] = new RegExp(`^${SIGNATURE}(\\d+)\\n`).exec(String.fromCharCode(...opening)) ?? fail(damaged);
  if (Number(version) !== VERSION)
    fail(
      `This checkpoint is of version ${version}, and this ritzfem reads version ${VERSION}. A later ritzfem wrote it, or it is damaged.`,
    );
  const reader = new Reader(pieces);
  let checksum = 0;
  for (const part of reader.next(length - 4)) checksum = crc32(part, checksum);
  if (checksum !== reader.uint32()) fail(damaged);
  return line.length;
}

export function unpack(bytes: Uint8Array | readonly Uint8Array[]): unknown {
  const pieces: readonly Uint8Array[] = Array.isArray(bytes) ? bytes : [bytes];
  if (!pieces.every((piece) => piece instanceof Uint8Array)) fail('"resume" must be the bytes of a checkpoint.');
  const reader = new Reader(pieces);
  reader.text(verify(pieces));
  const header: Header = JSON.parse(reader.text(reader.uint32()));
  const arrays = header.arrays.map(([type, length]) => reader.fill(new TYPES[type](length)));
  const revived = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value ?? undefined;
    if (Array.isArray(value)) return value.map(revived);
    const entries = Object.entries(value);
    // A row of the history has its time too, whatever its reports are called.
    const [tag, tagged] = entries.length === 1 ? entries[0] : [];
    if (tag === "$array") return arrays[tagged];
    if (tag === "$number") return Number(tagged);
    return Object.fromEntries(entries.map(([key, each]) => [key, revived(each)]));
  };
  return revived(header.content);
}

/** About how many bytes the arrays in some content take. */
export function sizeOf(content: unknown, seen = new Set<unknown>()): number {
  if (typeof content !== "object" || content === null) return 8;
  if (!ArrayBuffer.isView(content)) return Object.values(content).reduce((sum, each) => sum + sizeOf(each, seen), 0);
  return seen.has(content) ? 0 : seen.add(content) && content.byteLength;
}
