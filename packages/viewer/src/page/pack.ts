// Results as bytes, to put in a page, to serve to one, or to send from a worker. The bytes are the length of a JSON
// outline, that outline, and its arrays, each starting at a multiple of 8. Only one version ever reads what it wrote.

import { joinPieces } from "@ritzfem/base";
import { type Mesh, type MeshData, Region, type Results } from "@ritzfem/mesh";
import { mapArrays, meshOfBlocks, wholeResultsOf } from "@ritzfem/mesh/internal";
import type { ViewSettings } from "../settings.ts";

/** What a page shows. */
export interface Content {
  readonly results: Results;
  readonly view: Partial<ViewSettings>;
}

const KINDS = { Float64Array, Float32Array, Int32Array };
/** Values may be rounded to single precision if that moves none by more than this share of their spread. */
const ROUNDING = 2e-7;

const padding = (length: number): Uint8Array => new Uint8Array(-length & 7);

/** A cell's nodes are stored less those of the cell before, which compresses far better. */
function outlineOfMesh(mesh: Mesh): object {
  const { name, coordinates, coordinateDimension, planeOffset } = mesh;
  const cellNumbers = new Float64Array(mesh.cellCount).map((_, cell) => mesh.cellNumber(cell));
  return {
    name,
    layout: {
      coordinates,
      coordinateDimension,
      blocks: mesh.blocks.map((block) => ({
        ...block,
        nodes: block.nodes.map((node, at, nodes) => node - (nodes[at - nodes.length / block.count] ?? 0)),
      })),
      cellNumbers: cellNumbers.every((number, cell) => number === cell) ? undefined : cellNumbers,
      boundary: mesh.sides(),
      planeOffset,
    },
    groups: mesh.groupNames.map((group) => [group, { ...mesh.groups.get(group) }]),
  };
}

function shortened(values: Float64Array): Float64Array {
  const short = new Float32Array(values);
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  let moved = 0;
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) continue;
    min = Math.min(min, values[at]);
    max = Math.max(max, values[at]);
    moved = Math.max(moved, Math.abs(short[at] - values[at]));
  }
  return moved <= ROUNDING * (max - min) ? (short as unknown as Float64Array) : values;
}

/** `compact` halves most fields by storing them in single precision. */
export function pack({ results: given, view }: Content, compact = false): Uint8Array {
  const results = wholeResultsOf(given);
  const meshes = [...new Set([results.mesh, ...(results.steps ?? []).map((step) => step.mesh ?? results.mesh)])];
  const outlineOfData = <T extends MeshData & { mesh?: Mesh }>(data: T): object => {
    const store = (arrays: MeshData["pointData"] = {}): object =>
      mapArrays(arrays, ({ values, components, polynomials, simplified, averaged, diagram }) => ({
        values: compact ? shortened(values) : Float64Array.from(values),
        components,
        polynomials: compact && polynomials ? { ...polynomials, values: shortened(polynomials.values) } : polynomials,
        simplified,
        averaged,
        diagram,
      }));
    return {
      ...data,
      mesh: meshes.indexOf(data.mesh ?? results.mesh),
      pointData: store(data.pointData),
      cellData: store(data.cellData),
    };
  };
  const outline = {
    meshes: meshes.map(outlineOfMesh),
    results: { ...outlineOfData(results), steps: results.steps?.map(outlineOfData) },
    view,
  };
  const pieces: Uint8Array[] = [];
  // An array that several steps share is stored once.
  const starts = new Map<ArrayBufferView, number>();
  let end = 0;
  const json = JSON.stringify(outline, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const start = starts.get(value) ?? end;
    const described = { $array: [value.constructor.name, start, (value as Int32Array).length] };
    if (starts.has(value)) return described;
    starts.set(value, start);
    pieces.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), padding(value.byteLength));
    end += value.byteLength + (-value.byteLength & 7);
    return described;
  });
  const text = new TextEncoder().encode(json);
  return joinPieces([new Uint8Array(Float64Array.of(text.length).buffer), text, padding(text.length), ...pieces]);
}

/** Takes over the bytes. */
export function unpack(given: Uint8Array): Content {
  const bytes = given.byteOffset % 8 === 0 ? given : given.slice();
  const [length] = new Float64Array(bytes.buffer, bytes.byteOffset, 1);
  const base = bytes.byteOffset + 8 + length + (-length & 7);
  const { meshes, results, view } = JSON.parse(new TextDecoder().decode(bytes.subarray(8, 8 + length)), (_, value) => {
    if (!Array.isArray(value?.$array)) return value;
    const [kind, start, count] = value.$array as [keyof typeof KINDS, number, number];
    const array = new KINDS[kind](bytes.buffer as ArrayBuffer, base + start, count);
    return kind === "Float32Array" ? new Float64Array(array) : array;
  });
  type Outline = {
    name: string;
    layout: Parameters<typeof meshOfBlocks>[1];
    groups: [string, Region][];
  };
  const built = (meshes as Outline[]).map(({ name, layout, groups }) => {
    const mesh = meshOfBlocks(name, layout);
    for (const { nodes, count } of mesh.blocks)
      for (let width = (nodes.length / count) | 0, at = width; at < nodes.length; at++) nodes[at] += nodes[at - width];
    for (const [group, parts] of groups) mesh.addGroup(group, new Region(parts));
    return mesh;
  });
  const withMesh = <T extends { mesh: number }>(data: T): T & { mesh: Mesh } =>
    ({ ...data, mesh: built[data.mesh] }) as never;
  return { results: { ...withMesh(results), steps: results.steps?.map(withMesh) }, view };
}
