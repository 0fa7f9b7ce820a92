// The bytes of a checkpoint, in little-endian order:
//
//   "ritzfem checkpoint 1\n" | header's length (4) | header, JSON in UTF-8 | arrays, one after another | CRC-32 of all that (4)
//
// The header is { arrays: [[type, length], …], content }. In `content`, { "$array": n } stands for the nth array, and
// { "$number": text } for a number that JSON lacks.
import { fail } from "../places.ts";

const SIGNATURE = "ritzfem checkpoint ";
const VERSION = 1;
const TYPES = { Float64Array, Int8Array };

type Stored = Float64Array | Int8Array;

let table: Int32Array | undefined;

/** Goes on from the CRC-32 of what came before. */
export function crc32(bytes: Uint8Array, before = 0): number {
  table ??= new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
    return crc;
  });
  const known = table;
  let crc = ~before;
  for (let at = 0; at < bytes.length; at++) crc = known[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export function bytesIn({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** An array that stands in several places is stored once. */
export function pack(content: unknown): Uint8Array {
  const arrays = new Map<Stored, number>();
  const text = JSON.stringify(content, (_, value) => {
    if (typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0)))
      return { $number: value === 0 ? "-0" : `${value}` };
    if (!(value instanceof Float64Array || value instanceof Int8Array)) return value;
    if (!arrays.has(value)) arrays.set(value, arrays.size);
    return { $array: arrays.get(value) };
  });
  const list = Array.from(arrays.keys(), (array) => [
    array instanceof Int8Array ? "Int8Array" : "Float64Array",
    array.length,
  ]);
  const encoder = new TextEncoder();
  const header = encoder.encode(`{"arrays":${JSON.stringify(list)},"content":${text}}`);
  const pieces = [
    encoder.encode(`${SIGNATURE}${VERSION}\n`),
    bytesIn(Uint32Array.of(header.length)),
    header,
    ...Array.from(arrays.keys(), bytesIn),
  ];
  const bytes = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 4));
  let end = 0;
  for (const piece of pieces) {
    bytes.set(piece, end);
    end += piece.length;
  }
  new DataView(bytes.buffer).setUint32(end, crc32(bytes.subarray(0, end)), true);
  return bytes;
}

export function unpack(bytes: Uint8Array): unknown {
  if (!(bytes instanceof Uint8Array)) fail('"resume" must be the bytes of a checkpoint.');
  const decoder = new TextDecoder();
  const opening = decoder.decode(bytes.subarray(0, 32));
  const [line, version] = new RegExp(`^${SIGNATURE}(\\d+)\\n`).exec(opening) ?? [];
  const isCutShort = `${SIGNATURE}${VERSION}`.startsWith(opening);
  if (line === undefined && !isCutShort) fail("This is no checkpoint of ritzfem's.");
  if (line !== undefined && Number(version) !== VERSION)
    fail(
      `This checkpoint is of version ${version}, and this ritzfem reads version ${VERSION}. Resume it with the ritzfem that wrote it.`,
    );
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const last = bytes.length - 4;
  if (line === undefined || last < line.length + 4 || crc32(bytes.subarray(0, last)) !== view.getUint32(last, true))
    fail("This checkpoint is damaged or cut short: its checksum does not match.");
  const start = line.length + 4;
  let end = start + view.getUint32(line.length, true);
  const header: { arrays: [keyof typeof TYPES, number][]; content: unknown } = JSON.parse(
    decoder.decode(bytes.subarray(start, end)),
  );
  const arrays = header.arrays.map(([type, length]) => {
    const array = new TYPES[type](length);
    bytesIn(array).set(bytes.subarray(end, end + array.byteLength));
    end += array.byteLength;
    return array;
  });
  const revived = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value ?? undefined;
    if (Array.isArray(value)) return value.map(revived);
    if ("$array" in value) return arrays[value.$array as number];
    if ("$number" in value) return Number(value.$number);
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, revived(each)]));
  };
  return revived(header.content);
}
