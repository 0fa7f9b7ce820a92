// Writes VTK's XML format for unstructured grids, with the arrays in base64.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { type CellType, nodalBasis } from "./basis.ts";
import type { Mesh } from "./mesh.ts";
import { type CellShape, digitLists } from "./reference.ts";

/** Values by name, with the components of one node or cell after another. */
export type DataArrays = Readonly<Record<string, { readonly values: Float64Array; readonly components: number }>>;

/** What to write beside the mesh. */
export interface MeshData {
  readonly pointData?: DataArrays;
  readonly cellData?: DataArrays;
}

/** VTK's code for each number of nodes, and its nodes by our vertices. Its wedge is the mirror image of ours. */
const VTK: Record<CellShape, { codes: Record<number, number>; nodes: string }> = {
  line: { codes: { 2: 3, 3: 21 }, nodes: "0 1 01" },
  triangle: { codes: { 3: 5, 6: 22 }, nodes: "0 1 2 01 12 20" },
  quadrilateral: { codes: { 4: 9, 8: 23, 9: 28 }, nodes: "0 1 2 3 01 12 23 30 0123" },
  tetrahedron: { codes: { 4: 10, 10: 24 }, nodes: "0 1 2 3 01 12 20 03 13 23" },
  hexahedron: {
    codes: { 8: 12, 20: 25, 27: 29 },
    nodes: "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567",
  },
  wedge: { codes: { 6: 13, 18: 32 }, nodes: "0 2 1 3 5 4 02 21 10 35 54 43 03 25 14 0253 2145 1034" },
  pyramid: { codes: { 5: 14 }, nodes: "0 1 2 3 4" },
};
/** meshio cannot read VTK's own types for these, so they are written as 20-node hexahedra with collapsed edges. */
const COLLAPSED: Partial<Record<CellShape, string>> = {
  wedge: "0 1 2 2 3 4 5 5 01 12 2 20 34 45 5 53 03 14 25 25",
  pyramid: "0 1 2 3 4 4 4 4 01 12 23 30 4 4 4 4 04 14 24 34",
};
const BASE64 = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");

type Numbers = Float64Array | Int32Array | Uint8Array;

/** VTK's code for a cell type, and which of our nodes each of its nodes is. */
function vtkCell(type: CellType): { code: number; order: number[] } {
  const { shape, nodeCount, nodeVertices } = nodalBasis(type);
  const code: number | undefined = VTK[shape].codes[nodeCount];
  const nodes = code ? digitLists(VTK[shape].nodes).slice(0, nodeCount) : digitLists(COLLAPSED[shape] as string);
  const keyOf = (corners: readonly number[]): string => corners.toSorted().join();
  const ours = nodeVertices.map(keyOf);
  return { code: code ?? VTK.hexahedron.codes[20], order: nodes.map((corners) => ours.indexOf(keyOf(corners))) };
}

/** The array after its length in bytes. */
function base64({ buffer, byteOffset, byteLength }: Numbers): Uint8Array {
  const bytes = new Uint8Array(byteLength + 6);
  new DataView(bytes.buffer).setUint32(0, byteLength, true);
  bytes.set(new Uint8Array(buffer, byteOffset, byteLength), 4);
  const length = byteLength + 4;
  const text = new Uint8Array(4 * Math.ceil(length / 3));
  for (let from = 0, to = 0; from < length; from += 3) {
    const word = (bytes[from] << 16) | (bytes[from + 1] << 8) | bytes[from + 2];
    text[to++] = BASE64[word >> 18];
    text[to++] = BASE64[(word >> 12) & 63];
    text[to++] = BASE64[(word >> 6) & 63];
    text[to++] = BASE64[word & 63];
  }
  return text.fill("=".charCodeAt(0), text.length - ((3 - (length % 3)) % 3));
}

function dataArray(name: string, values: Numbers, components = 1): (string | Uint8Array)[] {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const escaped = name.replace(/\p{Cc}/gu, " ").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  const width = components > 1 ? ` NumberOfComponents="${components}"` : "";
  return [`<DataArray type="${type}" Name="${escaped}"${width} format="binary">`, base64(values), "</DataArray>\n"];
}

/** The chosen rows, widened with zeros. */
function pick(values: Float64Array, components: number, rows: Int32Array, width: number): Float64Array {
  const picked = new Float64Array(rows.length * width);
  for (let at = 0; at < rows.length; at++)
    for (let k = 0; k < components; k++) picked[at * width + k] = values[rows[at] * components + k];
  return picked;
}

/** In 32 bits, if they all fit. */
function fileNumbers(indices: Int32Array, numberOf: (index: number) => number): Numbers {
  const short = indices.map(numberOf);
  return short.every((number, at) => number === numberOf(indices[at])) ? short : Float64Array.from(indices, numberOf);
}

function dataArrays(arrays: DataArrays, count: number, rows: Int32Array): (string | Uint8Array)[] {
  return Object.entries(arrays).flatMap(([name, { values, components }]) => {
    if (values.length !== count * components)
      throw new InputError(`"${name}" needs ${count} × ${components} values, but has ${values.length}.`);
    const width = components === 2 ? 3 : components;
    return dataArray(name, pick(values, components, rows, width), width);
  });
}

/** The bytes of a VTU file. Unused nodes are left out; the file's numbers and the groups of cells are added. */
export function encodeVtu(mesh: Mesh, data: MeshData = {}): Uint8Array {
  requireKnownKeys(data, ["pointData", "cellData"]);
  const { pointData = {}, cellData = {} } = data;
  const [nodes, cells] = [mesh.nodes(), mesh.cells()];
  const points = pick(mesh.coordinates, mesh.coordinateDimension, nodes, 3);
  for (let at = 2; at < points.length; at += 3) points[at] += mesh.planeOffset;
  const place = new Int32Array(mesh.nodeCount);
  for (let at = 0; at < nodes.length; at++) place[nodes[at]] = at;
  const connectivity = new Int32Array(
    mesh.blocks.reduce((total, block) => total + block.count * vtkCell(block.type).order.length, 0),
  );
  const [offsets, types] = [new Int32Array(cells.length), new Uint8Array(cells.length)];
  let end = 0;
  for (const block of mesh.blocks) {
    const { nodeCount } = nodalBasis(block.type);
    const { code, order } = vtkCell(block.type);
    types.fill(code, block.firstCell);
    for (let cell = 0; cell < block.count; cell++) {
      for (const local of order) connectivity[end++] = place[block.nodes[cell * nodeCount + local]];
      offsets[block.firstCell + cell] = end;
    }
  }
  const groups = mesh.groupNames.flatMap((name) => {
    if (mesh.cells(name).length === 0) return [];
    const marked = new Uint8Array(cells.length);
    for (const cell of mesh.cells(name)) marked[cell] = 1;
    return dataArray(`group:${name}`, marked);
  });
  const pieces = [
    '<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">\n',
    `<UnstructuredGrid>\n<Piece NumberOfPoints="${nodes.length}" NumberOfCells="${cells.length}">\n<Points>\n`,
    ...dataArray("Points", points, 3),
    "</Points>\n<Cells>\n",
    ...dataArray("connectivity", connectivity),
    ...dataArray("offsets", offsets),
    ...dataArray("types", types),
    "</Cells>\n<PointData>\n",
    ...dataArrays(pointData, mesh.nodeCount, nodes),
    ...dataArray(
      "node:number",
      fileNumbers(nodes, (node) => mesh.nodeNumber(node)),
    ),
    "</PointData>\n<CellData>\n",
    ...dataArrays(cellData, mesh.cellCount, cells),
    ...dataArray(
      "cell:number",
      fileNumbers(cells, (cell) => mesh.cellNumber(cell)),
    ),
    ...groups,
    "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
  ].map((piece) => (typeof piece === "string" ? new TextEncoder().encode(piece) : piece));
  const file = new Uint8Array(pieces.reduce((total, piece) => total + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    file.set(piece, at);
    at += piece.length;
  }
  return file;
}
