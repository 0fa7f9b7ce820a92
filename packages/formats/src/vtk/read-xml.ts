// Reads VTK's XML files: unstructured grids (VTU), their pieces in other files (PVTU), and series of them (PVD).
import { decodeText, InputError, parseNumber, toSingleByteText } from "@ritzfem/base";
import type { DataArrays, Results } from "@ritzfem/mesh";
import { pickRows, type Snapshot } from "@ritzfem/mesh/internal";
import { type Fetching, pathFrom } from "../fetching.ts";
import { parseXml, type XmlElement } from "../xml.ts";
import { ArrayReader } from "./arrays.ts";
import { withoutGhosts } from "./ghosts.ts";
import { type Grid, joinGrids } from "./grid.ts";
import { gridConverter } from "./to-mesh.ts";

const LONGEST_TEXT = 500e6;
const APPENDED = new TextEncoder().encode("<AppendedData");

interface VtkFile {
  readonly root: XmlElement;
  readonly type: string;
  readonly arrays: ArrayReader;
}

function findAppended(bytes: Uint8Array): number {
  for (let at = bytes.indexOf(APPENDED[0]); at >= 0; at = bytes.indexOf(APPENDED[0], at + 1))
    if (APPENDED.every((code, k) => (bytes[at + k] | 32) === (code | 32))) return at;
  return -1;
}

/** Appended data is no XML, so it is cut off before parsing. */
function open(given: Uint8Array, file: string): VtkFile {
  const bytes = toSingleByteText(given);
  const tag = findAppended(bytes);
  const marker = tag < 0 ? -1 : bytes.indexOf("_".charCodeAt(0), tag);
  const xml = marker < 0 ? bytes : bytes.subarray(0, marker);
  if (xml.length > LONGEST_TEXT)
    throw new InputError(`At most ${LONGEST_TEXT / 1e6} MB of XML can be read. Save the data appended.`, { file });
  const closing = /^<(\w+)/.exec(decodeText(xml.subarray(tag, tag + APPENDED.length)))?.[1];
  const text = decodeText(xml);
  const root = parseXml(marker < 0 ? text : `${text}</${closing}></${/<(VTKFile)/i.exec(text)?.[1]}>`, file);
  const type = root.get("type") ?? "";
  return { root, type, arrays: new ArrayReader(root, marker < 0 ? undefined : bytes.subarray(marker + 1)) };
}

function dataIn(parents: XmlElement[], arrays: ArrayReader, rows?: number): DataArrays {
  const found = parents.flatMap((parent) => parent.all("DataArray")).filter(ArrayReader.isNumeric);
  return Object.fromEntries(
    found.map((array, at) => {
      const components = array.count("NumberOfComponents", 1) || 1;
      const values = arrays.read(array, (rows ?? array.count("NumberOfTuples", 0)) * components);
      return [array.get("Name") ?? `array ${at}`, { values, components }];
    }),
  );
}

function piecesOf({ root, type, arrays }: VtkFile): Grid[] {
  if (type.toLowerCase() !== "unstructuredgrid") {
    const advice = /^(collection|punstructuredgrid)$/i.test(type) ? "names other files" : "cannot be read";
    throw root.error(`A VTK file of the type "${type}" ${advice}. An UnstructuredGrid is needed here.`);
  }
  const grid = root.one("UnstructuredGrid");
  const fieldData = dataIn(grid.all("FieldData"), arrays);
  const pieces = grid.all("Piece").filter((piece) => piece.count("NumberOfCells") > 0);
  return pieces.map((piece) => {
    const pointCount = piece.count("NumberOfPoints");
    const cellCount = piece.count("NumberOfCells");
    const cells = piece.one("Cells");
    const list = (name: string, count: number): Float64Array => {
      const array = cells.all("DataArray").find((each) => each.get("Name")?.toLowerCase() === name);
      if (!array) throw cells.error(`<Cells> has no array "${name}".`);
      return arrays.read(array, count);
    };
    const places = piece.one("Points").one("DataArray");
    const components = places.count("NumberOfComponents", 3);
    if (components < 1 || components > 3) throw places.error(`Points cannot have ${components} coordinates.`);
    const values = arrays.read(places, pointCount * components);
    const ends = list("offsets", cellCount);
    const last = ends[cellCount - 1];
    if (!Number.isSafeInteger(last) || last < 0) throw cells.error(`The last offset is ${last}.`);
    return {
      points:
        components === 3
          ? values
          : pickRows(
              { values, components },
              new Int32Array(pointCount).map((_, at) => at),
              3,
            ).values,
      connectivity: list("connectivity", last),
      ends,
      types: list("types", cellCount),
      pointData: dataIn(piece.all("PointData"), arrays, pointCount),
      cellData: dataIn(piece.all("CellData"), arrays, cellCount),
      fieldData,
      beforeVtk9: !(Number(root.get("version")) >= 2.1),
    };
  });
}

function join(pieces: readonly Grid[], file: string): Grid {
  if (pieces.length === 0) throw new InputError("The file has no cells.", { file });
  return joinGrids(pieces.map(withoutGhosts));
}

/** The file that an attribute names, and its path. `from` is the path of the file which names it. */
function* follow(element: XmlElement, key: string, from: string): Fetching<[VtkFile, string]> {
  const named = element.get(key);
  if (!named) throw element.error(`<${element.name}> names no ${key}.`);
  const path = pathFrom(from, named);
  return [open(yield { path, place: element.place }, path), path];
}

function* gather(file: VtkFile, path: string): Fetching<Grid[]> {
  if (file.type.toLowerCase() !== "punstructuredgrid") return piecesOf(file);
  const pieces: Grid[] = [];
  for (const piece of file.root.one("PUnstructuredGrid").all("Piece"))
    pieces.push(...piecesOf((yield* follow(piece, "Source", path))[0]));
  return pieces;
}

/** A VTU, PVTU or PVD file. The data sets of a collection that have the same time are parts of one step. */
export function* parseVtkXml(bytes: Uint8Array, name: string): Fetching<Results> {
  const file = open(bytes, name);
  const convert = gridConverter();
  if (file.type.toLowerCase() !== "collection") return convert(join(yield* gather(file, ""), name), name);
  const moments = new Map<number, XmlElement[]>();
  for (const set of file.root.one("Collection").all("DataSet")) {
    const time = parseNumber(set.get("timestep")?.trim() || "0");
    if (time === undefined || !Number.isFinite(time))
      throw set.error(`The timestep "${set.get("timestep")}" is not a number.`);
    moments.set(time, [...(moments.get(time) ?? []), set]);
  }
  const steps: Snapshot[] = [];
  for (const [time, sets] of [...moments].sort(([a], [b]) => a - b)) {
    const pieces: Grid[] = [];
    for (const set of sets) pieces.push(...(yield* gather(...(yield* follow(set, "file", "")))));
    const first = sets[0].get("file") as string;
    const step = convert(join(pieces, first), first);
    steps.push({ ...step, time: (step.frequency ?? step.loadFactor) === undefined ? time : undefined });
  }
  if (steps.length === 0) throw file.root.error("The collection lists no data sets.");
  return { mesh: steps[0].mesh, steps };
}
