// Writes VTK's XML formats: an unstructured grid with its arrays in base64, and a collection of them.

import { joinPieces, tellTask } from "@ritzfem/base";
import type { DataArrays, Mesh } from "@ritzfem/mesh";
import { nodalBasis, PARTS, pickRows, type Snapshot, writtenGroups, writtenNodes } from "@ritzfem/mesh/internal";
import { encodeBase64 } from "../base64.ts";
import { escapeXml } from "../xml.ts";
import { toVtk } from "./cells.ts";

type Numbers = Float64Array | Int32Array | Uint8Array;
type Pieces = (string | Uint8Array)[];

/** Fewer cells are written in a moment. */
const LEAST_TOLD = 1e5;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const arrayOf = (group: string | number): string => `group${typeof group === "number" ? "#" : ":"}${group}`;

/** The array after its length in bytes. */
function base64({ buffer, byteOffset, byteLength }: Numbers): Uint8Array {
  const bytes = new Uint8Array(byteLength + 4);
  new DataView(bytes.buffer).setUint32(0, byteLength, true);
  bytes.set(new Uint8Array(buffer, byteOffset, byteLength), 4);
  return encodeBase64(bytes);
}

function dataArray(name: string, values: Numbers, components = 1, counted = false): Pieces {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const width = components > 1 ? ` NumberOfComponents="${components}"` : "";
  const rows = counted ? ` NumberOfTuples="${values.length / components}"` : "";
  const tag = `<DataArray type="${type}" Name="${escapeXml(name)}"${width}${rows} format="binary">`;
  return [tag, base64(values), "</DataArray>\n"];
}

/** In 32 bits, if they all fit. */
function fileNumbers(indices: Int32Array, numberOf: (index: number) => number): Numbers {
  const short = indices.map(numberOf);
  return short.every((number, at) => number === numberOf(indices[at])) ? short : Float64Array.from(indices, numberOf);
}

function dataArrays(arrays: DataArrays, rows: Int32Array): Pieces {
  return Object.entries(arrays).flatMap(([name, array]) => {
    const { values, components } = pickRows(array, rows, array.components === 2 ? 3 : array.components);
    return dataArray(name, values, components);
  });
}

function topology(mesh: Mesh, nodes: Int32Array): Pieces {
  const place = new Int32Array(mesh.nodeCount);
  for (let at = 0; at < nodes.length; at++) place[nodes[at]] = at;
  const connectivity = new Int32Array(
    mesh.blocks.reduce((total, block) => total + block.count * toVtk(block.type).order.length, 0),
  );
  const offsets = new Int32Array(mesh.cellCount);
  const types = new Uint8Array(mesh.cellCount);
  let end = 0;
  for (const block of mesh.blocks) {
    const { nodeCount } = nodalBasis(block.type);
    const { code, order } = toVtk(block.type);
    types.fill(code, block.firstCell);
    for (let cell = 0; cell < block.count; cell++) {
      for (const local of order) connectivity[end++] = place[block.nodes[cell * nodeCount + local]];
      offsets[block.firstCell + cell] = end;
    }
  }
  return [...dataArray("connectivity", connectivity), ...dataArray("offsets", offsets), ...dataArray("types", types)];
}

/** The groups of cells, and the node in the base of each 14-node pyramid, for which VTK has no place. */
function cellMarks(mesh: Mesh, cells: Int32Array): Pieces {
  const groups = [...mesh.groups].flatMap(([key, region]) => {
    if (region.cells.length === 0 && PARTS.some((part) => region[part].length > 0)) return [];
    const marked = new Uint8Array(cells.length);
    for (const cell of region.cells) marked[cell] = 1;
    return dataArray(arrayOf(key), marked);
  });
  if (!mesh.blocks.some(({ type }) => type === "pyramid14")) return groups;
  const baseOf = (cell: number): number => {
    const nodes = mesh.cellNodes(cell);
    return nodes.length === 14 ? mesh.nodeNumber(nodes[13]) : -1;
  };
  return [...groups, ...dataArray("cell:base", fileNumbers(cells, baseOf))];
}

/** The step's time, frequency or load factor, and the other groups: a row of four vertex numbers for a member, padded with -1. */
function fieldData({ mesh, time, frequency, loadFactor, partial }: Snapshot): Pieces {
  const moments = Object.entries({ TimeValue: time, frequency, loadFactor, partial: partial ? 1 : undefined }).flatMap(
    ([name, value]) => (value === undefined ? [] : dataArray(name, Float64Array.of(value), 1, true)),
  );
  const groups = writtenGroups(mesh).flatMap(([key, { sides, edges, nodes }]) => {
    const members = [
      ...Array.from(sides, (side) => mesh.sideVertices(side)),
      ...Array.from(edges, (edge) => mesh.edgeNodes(edge).slice(0, 2)),
      ...Array.from(nodes, (node) => [node]),
    ];
    const rows = Int32Array.from(members.flatMap((vertices) => [...vertices, -1, -1, -1].slice(0, 4)));
    const numbers = fileNumbers(rows, (node) => (node < 0 ? -1 : mesh.nodeNumber(node)));
    return members.length > 0 ? dataArray(arrayOf(key), numbers, 4, true) : [];
  });
  const all = [...moments, ...groups];
  return all.length > 0 ? ["<FieldData>\n", ...all, "</FieldData>\n"] : [];
}

export function encodeSnapshot(snapshot: Snapshot): Uint8Array {
  const { mesh, pointData, cellData } = snapshot;
  const nodes = writtenNodes(mesh);
  const cells = mesh.cells();
  if (cells.length >= LEAST_TOLD) tellTask("Encoding");
  const spatial = mesh.lower.coordinates;
  const positions = { values: spatial ?? mesh.coordinates, components: spatial ? 3 : mesh.coordinateDimension };
  const points = pickRows(positions, nodes, 3).values;
  for (let at = 2; at < points.length && !spatial; at += 3) points[at] += mesh.planeOffset;
  const nodeNumbers = fileNumbers(nodes, (node) => mesh.nodeNumber(node));
  const cellNumbers = fileNumbers(cells, (cell) => mesh.cellNumber(cell));
  return joinPieces([
    `${DECLARATION}<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">\n<UnstructuredGrid>\n`,
    ...fieldData(snapshot),
    `<Piece NumberOfPoints="${nodes.length}" NumberOfCells="${cells.length}">\n<Points>\n`,
    ...dataArray("Points", points, 3),
    "</Points>\n<Cells>\n",
    ...topology(mesh, nodes),
    "</Cells>\n<PointData>\n",
    ...dataArrays(pointData, nodes),
    ...dataArray("node:number", nodeNumbers),
    "</PointData>\n<CellData>\n",
    ...dataArrays(cellData, cells),
    ...dataArray("cell:number", cellNumbers),
    ...cellMarks(mesh, cells),
    "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
  ]);
}

/** A PVD file that lists VTU files beside it. */
export function encodePvd(entries: readonly { time: number; file: string }[]): string {
  const rows = entries.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>\n`);
  return `${DECLARATION}<VTKFile type="Collection" version="0.1">\n<Collection>\n${rows.join("")}</Collection>\n</VTKFile>\n`;
}

/** A PVTU file that lists VTU files beside it, each with the arrays of `snapshot`. */
export function encodePvtu({ pointData, cellData }: Snapshot, files: readonly string[]): string {
  const declared = (tag: string, arrays: Readonly<Record<string, { components: number }>>): string => {
    const rows = Object.entries(arrays).map(
      ([name, { components }]) =>
        `<PDataArray type="Float64" Name="${escapeXml(name)}" NumberOfComponents="${components === 2 ? 3 : components}"/>\n`,
    );
    return `<${tag}>\n${rows.join("")}</${tag}>\n`;
  };
  return [
    `${DECLARATION}<VTKFile type="PUnstructuredGrid" version="0.1" byte_order="LittleEndian">\n<PUnstructuredGrid GhostLevel="0">\n`,
    declared("PPoints", { Points: { components: 3 } }),
    declared("PPointData", pointData),
    declared("PCellData", cellData),
    ...files.map((file) => `<Piece Source="${escapeXml(file)}"/>\n`),
    "</PUnstructuredGrid>\n</VTKFile>\n",
  ].join("");
}
