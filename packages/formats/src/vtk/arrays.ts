// The data arrays of VTK's XML formats: ASCII, or binary in base64 or appended raw, compressed by zlib or not.
import { parseNumber } from "@ritzfem/base";
import { Unzlib } from "fflate";
import { Base64Reader } from "../base64.ts";
import type { XmlElement } from "../xml.ts";

type Getter = (view: DataView, at: number, little: boolean) => number;

/** The size of a type of number, and how to read one. */
export type NumberType = readonly [size: number, get: Getter];

export const NUMBER_TYPES: ReadonlyMap<string, NumberType> = new Map<string, NumberType>([
  ["int8", [1, (view, at) => view.getInt8(at)]],
  ["uint8", [1, (view, at) => view.getUint8(at)]],
  ["int16", [2, (view, at, little) => view.getInt16(at, little)]],
  ["uint16", [2, (view, at, little) => view.getUint16(at, little)]],
  ["int32", [4, (view, at, little) => view.getInt32(at, little)]],
  ["uint32", [4, (view, at, little) => view.getUint32(at, little)]],
  [
    "int64",
    [
      8,
      (view, at, little) =>
        view.getInt32(little ? at + 4 : at, little) * 2 ** 32 + view.getUint32(little ? at : at + 4, little),
    ],
  ],
  [
    "uint64",
    [
      8,
      (view, at, little) =>
        view.getUint32(little ? at + 4 : at, little) * 2 ** 32 + view.getUint32(little ? at : at + 4, little),
    ],
  ],
  ["float32", [4, (view, at, little) => view.getFloat32(at, little)]],
  ["float64", [8, (view, at, little) => view.getFloat64(at, little)]],
]);

/** Deflate cannot shrink anything by more than this. */
const BEST_RATIO = 1032;
/** So much compressed data is expanded at a time, so that an excess is seen early. */
const SLICE = 1 << 14;

export function decodeNumbers(bytes: Uint8Array, [size, get]: NumberType, little: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float64Array(Math.floor(bytes.length / size));
  for (let at = 0; at < values.length; at++) values[at] = get(view, at * size, little);
  return values;
}

/** Fills `target` from a zlib stream. Returns what is wrong with the stream, if anything. */
function expand(block: Uint8Array, target: Uint8Array): string | undefined {
  let filled = 0;
  const stream = new Unzlib((piece) => {
    if (filled + piece.length <= target.length) target.set(piece, filled);
    filled += piece.length;
  });
  try {
    for (let at = 0; at < block.length && filled <= target.length; at += SLICE)
      stream.push(block.subarray(at, at + SLICE), at + SLICE >= block.length);
  } catch (error) {
    return `has damaged compressed data (${(error as Error).message})`;
  }
  if (filled > target.length) return `expands past the ${target.length} bytes that it declares`;
  return filled < target.length ? "is cut off" : undefined;
}

/** Reads the arrays of one file. */
export class ArrayReader {
  private readonly root: XmlElement;
  private readonly appended: Uint8Array | undefined;
  private readonly little: boolean;

  constructor(root: XmlElement, appended: Uint8Array | undefined) {
    this.root = root;
    this.appended = appended;
    this.little = root.get("byte_order")?.toLowerCase() !== "bigendian";
  }

  /** Whether an array holds numbers, and not text or bits. */
  static isNumeric(array: XmlElement): boolean {
    return NUMBER_TYPES.has(array.get("type")?.toLowerCase() ?? "");
  }

  /** The `count` numbers of an array. */
  read(array: XmlElement, count: number): Float64Array {
    const refuse = (cause: string): never => {
      throw array.error(`The array "${array.get("Name") ?? ""}" ${cause}.`);
    };
    const type =
      NUMBER_TYPES.get(array.get("type")?.toLowerCase() ?? "") ?? refuse(`has the type "${array.get("type")}"`);
    const format = array.get("format")?.toLowerCase() ?? "ascii";
    if (count === 0) return new Float64Array();
    if (format === "ascii") return this.ascii(array.text, count, refuse);
    if (format !== "binary" && format !== "appended") refuse(`has the format "${format}"`);
    const source = this.source(array, format === "appended", refuse);
    const take = (length: number): Uint8Array => {
      const bytes = source(length);
      return bytes.length === length ? bytes : refuse("is cut off");
    };
    return decodeNumbers(this.payload(take, count * type[0], refuse), type, this.little);
  }

  private ascii(text: string, count: number, refuse: (cause: string) => never): Float64Array {
    const values = new Float64Array(Math.min(count, text.length));
    let found = 0;
    for (const [word] of text.matchAll(/\S+/g))
      values[found++] = parseNumber(word) ?? refuse(`holds "${word.slice(0, 40)}", which is not a number`);
    return found === count ? values : refuse(`needs ${count} numbers, but has ${found}`);
  }

  private source(
    array: XmlElement,
    appended: boolean,
    refuse: (cause: string) => never,
  ): (length: number) => Uint8Array {
    let bytes = appended
      ? (this.appended ?? refuse("is appended, but the file has no <AppendedData>")).subarray(array.count("offset"))
      : new TextEncoder().encode(array.text);
    if (!appended || this.root.one("AppendedData").get("encoding")?.toLowerCase() !== "raw") {
      const reader = new Base64Reader(bytes);
      return (length) => reader.take(length);
    }
    return (length) => {
      const taken = bytes.subarray(0, length);
      bytes = bytes.subarray(length);
      return taken;
    };
  }

  /** What follows the header, expanded. */
  private payload(take: (length: number) => Uint8Array, length: number, refuse: (cause: string) => never): Uint8Array {
    const word = NUMBER_TYPES.get(
      this.root.get("header_type")?.toLowerCase() === "uint64" ? "uint64" : "uint32",
    ) as NumberType;
    const header = (count: number): Float64Array => decodeNumbers(take(count * word[0]), word, this.little);
    const compressor = this.root.get("compressor");
    if (!compressor) {
      const [declared] = header(1);
      return declared >= length ? take(length) : refuse(`needs ${length} bytes, but has ${declared}`);
    }
    if (!/zlib/i.test(compressor)) refuse(`is compressed by ${compressor}; only zlib can be read`);
    const [blocks, blockSize, lastSize] = header(3);
    const declared = (blocks - 1) * blockSize + (lastSize || blockSize);
    if (declared !== length || blocks < 1) refuse(`needs ${length} bytes, but declares ${declared}`);
    const compressed = Array.from(header(blocks), take);
    if (length > BEST_RATIO * compressed.reduce((total, block) => total + block.length, 0)) refuse("is cut off");
    const bytes = new Uint8Array(length);
    for (const [at, block] of compressed.entries()) {
      const fault = expand(block, bytes.subarray(at * blockSize, at === blocks - 1 ? length : (at + 1) * blockSize));
      if (fault) refuse(fault);
    }
    return bytes;
  }
}
