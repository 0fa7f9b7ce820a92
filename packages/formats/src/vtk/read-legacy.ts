// Reads VTK's legacy format, as text or in big-endian binary, with the old layout of cells and that of version 5.1.
import { toSingleByteText, Words } from "@ritzfem/base";
import type { DataArray } from "@ritzfem/mesh";
import { concatenate, type Snapshot } from "@ritzfem/mesh/internal";
import { decodeNumbers, NUMBER_TYPES } from "./arrays.ts";
import { withoutGhosts } from "./ghosts.ts";
import type { Grid } from "./grid.ts";
import { gridConverter } from "./to-mesh.ts";

const TYPES: Readonly<Record<string, string>> = {
  char: "int8",
  signed_char: "int8",
  unsigned_char: "uint8",
  short: "int16",
  unsigned_short: "uint16",
  int: "int32",
  unsigned_int: "uint32",
  long: "int64",
  unsigned_long: "uint64",
  vtkidtype: "int32",
  float: "float32",
  double: "float64",
};
const WIDTHS: Readonly<Record<string, number>> = {
  vectors: 3,
  normals: 3,
  tensors: 9,
  tensors6: 6,
  global_ids: 1,
  pedigree_ids: 1,
  edge_flags: 1,
};
/** VTK's type for the cells of each list of polygonal data. */
const LISTS: Readonly<Record<string, number>> = { vertices: 2, lines: 4, polygons: 7, triangle_strips: 6 };
const MOST_IMPLIED_POINTS = 2e7;

const own = <T>(table: Readonly<Record<string, T>>, key: string): T | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

class Reader extends Words {
  private binary = false;
  private version = 0;
  private points: Float64Array = new Float64Array();
  private lists: { connectivity: Float64Array; ends: Float64Array; type?: number }[] = [];
  private types: Float64Array | undefined;
  private lattice: number[] | undefined;
  private readonly axes: Float64Array[] = [];
  private readonly frame = { origin: [0, 0, 0], spacing: [1, 1, 1] };
  private readonly data = {
    field: new Map<string, DataArray>(),
    point: new Map<string, DataArray>(),
    cell: new Map<string, DataArray>(),
  };
  private target: keyof Reader["data"] = "field";
  private rows = 0;

  read(): Grid {
    this.skipSpace();
    this.version = Number(/\d+(\.\d+)?/.exec(this.line())?.[0]);
    // The title may be empty, so the line of the encoding is looked for.
    let encoding = "";
    for (let tries = 0; tries < 4 && !/^(ascii|binary)$/i.test(encoding); tries++) encoding = this.line();
    if (!/^(ascii|binary)$/i.test(encoding)) throw this.error("Expected ASCII or BINARY after the title.");
    this.binary = /binary/i.test(encoding);
    while (this.skipSpace()) {
      const word = this.word();
      if (!this.geometry(word.toLowerCase()) && !this.attribute(word.toLowerCase()))
        throw this.error(`The keyword ${JSON.stringify(word.slice(0, 30))} is not known.`);
    }
    return this.grid();
  }

  private count(): number {
    const value = this.number();
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw this.error(`Expected a count, but found ${value}.`);
  }

  private name(): string {
    return this.word().replace(/(%[\da-f]{2})+/gi, (codes) =>
      new TextDecoder().decode(Uint8Array.from(codes.split("%").slice(1), (code) => Number.parseInt(code, 16))),
    );
  }

  /** `type` ends its line. */
  private numbers(count: number, type: string): Float64Array {
    const key = type.toLowerCase().replace("vtktype", "");
    const kind = NUMBER_TYPES.get(own(TYPES, key) ?? key);
    if (!kind && (this.binary || key !== "bit"))
      throw this.error(`Arrays of the type "${type.slice(0, 30)}" cannot be read.`);
    if (this.binary && this.bytes[this.at - 1] !== 10) this.line();
    const bytes = count * (this.binary && kind ? kind[0] : 2);
    if (bytes > this.bytes.length - this.at)
      throw this.error(`${count} numbers are more than the rest of the file can hold. Is it cut off?`);
    if (!this.binary || !kind) return new Float64Array(count).map(() => this.number());
    this.at += bytes;
    return decodeNumbers(this.bytes.subarray(this.at - bytes, this.at), kind, false);
  }

  /** Moves past the next word if it is `keyword`. */
  private accept(keyword: string): boolean {
    const { at } = this;
    if (this.word().toLowerCase() === keyword) return true;
    this.at = at;
    return false;
  }

  /** An empty line ends the block, but is also the name of a component that has none. */
  private skipMetadata(components: number): void {
    if (!this.accept("metadata")) return;
    this.line();
    for (let line = this.line(); line !== ""; line = this.line()) {
      if (!/^component_names$/i.test(line)) continue;
      for (let left = components; left > 0 && this.at < this.bytes.length; left--) this.line();
    }
  }

  private array(count: number, type: string, components = 1): Float64Array {
    const values = this.numbers(count, type);
    this.skipMetadata(components);
    return values;
  }

  private cells(type?: number): void {
    const count = this.count();
    const size = this.count();
    if (this.version >= 5 && this.accept("offsets")) {
      const ends = this.array(count, this.word()).subarray(1);
      if (!this.accept("connectivity")) throw this.error("Expected CONNECTIVITY after OFFSETS.");
      this.lists.push({ connectivity: this.array(size, this.word()), ends, type });
      return;
    }
    const listed = this.array(size, "int");
    if (count > size) throw this.error(`${size} numbers cannot hold ${count} cells.`);
    const ends = new Float64Array(count);
    for (let cell = 0, from = 0, to = 0; cell < count; cell++) {
      const length = listed[from++];
      if (!(Number.isInteger(length) && length >= 0 && from + length <= size))
        throw this.error(`Cell ${cell} runs past the end of its list.`);
      for (const end = from + length; from < end; ) listed[to++] = listed[from++];
      ends[cell] = to;
    }
    this.lists.push({ connectivity: listed.subarray(0, ends.at(-1) ?? 0), ends, type });
  }

  private geometry(key: string): boolean {
    const triple = (): number[] => [this.number(), this.number(), this.number()];
    if (key === "dataset") this.word();
    else if (key === "points") this.points = this.array(3 * this.count(), this.word(), 3);
    else if (key === "cells" || own(LISTS, key)) this.cells(own(LISTS, key));
    else if (key === "cell_types") this.types = this.array(this.count(), "int");
    else if (key === "dimensions") this.lattice = [this.count(), this.count(), this.count()];
    else if (key === "origin") this.frame.origin = triple();
    else if (key === "spacing" || key === "aspect_ratio") this.frame.spacing = triple();
    else if (/^[xyz]_coordinates$/.test(key)) this.axes["xyz".indexOf(key[0])] = this.array(this.count(), this.word());
    else return false;
    return true;
  }

  private keep(name: string, components: number, type: string, rows = this.rows): void {
    if (/^(utf8_)?string$/i.test(type)) this.skipStrings(rows, components);
    else this.data[this.target].set(name, { values: this.array(components * rows, type, components), components });
  }

  /** In binary, the two high bits of a string's length say how many bytes that takes. */
  private skipStrings(rows: number, components: number): void {
    this.line();
    for (let left = rows * components; left > 0 && this.at < this.bytes.length; left--) {
      if (!this.binary) this.line();
      else {
        const head = this.bytes.subarray(this.at, this.at + 2 ** (3 - (this.bytes[this.at] >> 6)));
        this.at += head.length + head.reduce((length, byte, at) => 256 * length + (at > 0 ? byte : byte & 63), 0);
      }
    }
    this.skipMetadata(components);
  }

  private attribute(key: string): boolean {
    const colours = this.binary ? "unsigned_char" : "float";
    if (key === "point_data" || key === "cell_data") {
      this.target = key === "cell_data" ? "cell" : "point";
      this.rows = this.count();
    } else if (key === "scalars") {
      const name = this.name();
      const type = this.word();
      const components = this.atLineEnd() ? 1 : this.count();
      if (this.accept("lookup_table")) this.word();
      this.keep(name, components, type);
    } else if (own(WIDTHS, key)) this.keep(this.name(), WIDTHS[key], this.word());
    else if (key === "texture_coordinates") this.keep(this.name(), this.count(), this.word());
    else if (key === "color_scalars") this.keep(this.name(), this.count(), colours);
    else if (key === "lookup_table") this.array(this.word() ? 4 * this.count() : 0, colours);
    else if (key === "field") {
      for (let left = this.word() ? this.count() : 0; left > 0; left--) {
        if (this.accept("null_array")) continue;
        const name = this.name();
        const components = this.count();
        const rows = this.count();
        this.keep(name, components, this.word(), rows);
      }
    } else return false;
    return true;
  }

  /** Lists the points and cells that a structured data set implies. */
  private spellOut(counts: number[]): void {
    const total = counts[0] * counts[1] * counts[2];
    const strides = [1, counts[0], counts[0] * counts[1]];
    const place = (point: number, axis: number): number => Math.floor(point / strides[axis]) % counts[axis];
    // A file of few bytes must not be able to ask for much memory.
    if (
      total > Math.min(MOST_IMPLIED_POINTS, 1e5 + 1000 * this.bytes.length) ||
      counts.some((count) => count > MOST_IMPLIED_POINTS)
    )
      throw this.error(`A lattice of ${counts.join(" × ")} points is too large.`);
    const { origin, spacing } = this.frame;
    if (this.points.length === 0) {
      this.points = new Float64Array(3 * total).map((_, at) => {
        const axis = at % 3;
        const step = place(Math.floor(at / 3), at % 3);
        return this.axes[axis] ? this.axes[axis][step] : origin[axis] + step * spacing[axis];
      });
    }
    const along = [0, 1, 2].filter((axis) => counts[axis] > 1);
    const corners = [0];
    for (const axis of along) corners.push(...corners.map((offset) => offset + strides[axis]));
    const firsts = new Int32Array(total)
      .map((_, point) => point)
      .filter((point) => along.every((axis) => place(point, axis) < counts[axis] - 1));
    const { length } = corners;
    const connectivity = new Float64Array(firsts.length * length).map(
      (_, at) => firsts[Math.floor(at / length)] + corners[at % length],
    );
    this.lists = [
      {
        connectivity,
        ends: Float64Array.from(firsts, (_, cell) => (cell + 1) * length),
        type: [1, 3, 8, 11][along.length],
      },
    ];
  }

  private grid(): Grid {
    if (this.lattice) this.spellOut(this.lattice);
    // Polygonal data counts its cells in this order, whatever that of the file.
    const lists = this.lists.toSorted(
      (a, b) => Object.values(LISTS).indexOf(a.type ?? 0) - Object.values(LISTS).indexOf(b.type ?? 0),
    );
    let before = 0;
    const ends = concatenate(
      lists.map((list) => {
        before += list.connectivity.length;
        return list.ends.map((end) => end + before - list.connectivity.length);
      }),
    );
    const types =
      this.types ??
      concatenate(lists.map(({ ends, type }) => new Float64Array(type ? ends.length : 0).fill(type ?? 0)));
    if (types.length !== ends.length)
      throw this.error(`There are ${ends.length} cells, but ${types.length} cell types. Is the file cut off?`);
    const checked = (kind: "point" | "cell", rows: number): Grid["pointData"] => {
      for (const [name, { values, components }] of this.data[kind])
        if (components < 1 || values.length !== rows * components)
          throw this.error(`The array "${name}" does not fit the ${rows} ${kind}s.`);
      return Object.fromEntries(this.data[kind]);
    };
    return {
      points: this.points,
      connectivity: concatenate(lists.map((list) => list.connectivity)),
      ends,
      types,
      pointData: checked("point", this.points.length / 3),
      cellData: checked("cell", ends.length),
      fieldData: Object.fromEntries(this.data.field),
      beforeVtk9: this.version < 5,
    };
  }
}

export function parseLegacyVtk(bytes: Uint8Array, name: string): Snapshot {
  return gridConverter()(withoutGhosts(new Reader(toSingleByteText(bytes), name).read()), name);
}
