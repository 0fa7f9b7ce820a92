// A divided mesh on disk, from which each rank reads its own part alone. The file is the line "ritzfem parts 1", a line with
// the length and the CRC-32 of the table, the table in JSON, and the parts. Each part is its arrays, of little-endian doubles.
import { open } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { decodeText, InputError } from "@ritzfem/base";
import { fileError, pathOf, writeWhole } from "@ritzfem/formats/node";
import { type Mesh, Region } from "@ritzfem/mesh";
import { PARTS, trustedMesh } from "@ritzfem/mesh/internal";
import { type MeshPart, partOf, wholeOf } from "@ritzfem/meshing/internal";
import { ownersOf } from "./partition.ts";

const MAGIC = "ritzfem parts";
const VERSION = 1;
const HEAD_BYTES = 64;

interface Table {
  readonly coordinateDimension: number;
  readonly planeOffset: number;
  readonly types: readonly string[];
  readonly groups: [string | number, (typeof PARTS)[number][]][];
  readonly bounds: ReturnType<Mesh["bounds"]>;
  readonly parts: readonly { readonly bytes: number; readonly checksum: number }[];
}

/** Each array after its length. */
function pack({ mesh, owners }: MeshPart, types: readonly string[]): Uint8Array {
  const arrays: ArrayLike<number>[] = [
    mesh.coordinates,
    new Float64Array(mesh.nodeCount).map((_, node) => mesh.nodeNumber(node)),
    new Float64Array(mesh.cellCount).map((_, cell) => mesh.cellNumber(cell)),
    owners,
    mesh.sides(),
    ...types.map((type) => mesh.blocks.find((block) => block.type === type)?.nodes ?? []),
    ...[...mesh.groups.values()].flatMap((region) => PARTS.map((part) => region[part])),
  ];
  const packed = new Float64Array(arrays.reduce((total, { length }) => total + length + 1, 0));
  let at = 0;
  for (const array of arrays) {
    packed[at] = array.length;
    packed.set(array, at + 1);
    at += array.length + 1;
  }
  return new Uint8Array(packed.buffer);
}

function unpack(
  packed: Float64Array,
  { types, groups, bounds, coordinateDimension, planeOffset }: Table,
  name: string,
): MeshPart {
  let at = 0;
  const next = (): Float64Array => {
    const start = at + 1;
    at = start + packed[at];
    return packed.subarray(start, at);
  };
  const coordinates = next().slice();
  const nodeNumbers = next().slice();
  const cellNumbers = next().slice();
  const owners = new Int32Array(next());
  const boundary = new Int32Array(next());
  const cells = Object.fromEntries(types.map((type) => [type, new Int32Array(next())]));
  const mesh = trustedMesh(
    { name, coordinates, coordinateDimension, cells, nodeNumbers, cellNumbers },
    { boundary, planeOffset },
  );
  for (const [key] of groups) mesh.addGroup(key, new Region(Object.fromEntries(PARTS.map((part) => [part, next()]))));
  mesh.whole = { groups: new Map(groups), bounds };
  return { mesh, owners };
}

/** Divides a mesh for `count` ranks, into one file whose name ends in `.parts`. Returns how many cells each rank owns. */
export async function writeParts(location: string | URL, mesh: Mesh, count: number): Promise<number[]> {
  const path = pathOf(location);
  if (!isPartsFile(path)) throw new InputError("The name must end in .parts.", { file: path });
  const owners = ownersOf(mesh, count);
  const whole = wholeOf(mesh);
  const types = mesh.blocks.map(({ type }) => type);
  const sizes = Array<number>(count).fill(0);
  for (const owner of owners) sizes[owner]++;
  const parts = sizes.map((_, part) => pack(partOf(mesh, owners, part, whole), types));
  const { coordinateDimension, planeOffset } = mesh;
  const listed = parts.map((part) => ({ bytes: part.length, checksum: crc32(part) }));
  const table = Buffer.from(
    JSON.stringify({
      coordinateDimension,
      planeOffset,
      types,
      groups: [...whole.groups],
      bounds: whole.bounds,
      parts: listed,
    }),
  );
  writeWhole(path, [Buffer.from(`${MAGIC} ${VERSION}\n${table.length} ${crc32(table)}\n`), table, ...parts]);
  return sizes;
}

export function isPartsFile(path: string): boolean {
  return /\.parts$/i.test(path);
}

/** A rank beyond the file's parts gets no cells. */
export async function readPart(path: string, rank: number, ranks: number): Promise<MeshPart> {
  const file = await open(path).catch((error) => Promise.reject(fileError("read", path, error)));
  const refusal = (cause: string): InputError => new InputError(cause, { file: path });
  try {
    const { size } = await file.stat();
    const read = async (start: number, length: number, checksum?: number): Promise<Uint8Array> => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - start)));
      await file.read(bytes, 0, bytes.length, start).catch((error) => Promise.reject(fileError("read", path, error)));
      if (checksum !== undefined && crc32(bytes) !== checksum)
        throw refusal("The file is cut off or damaged. Divide the mesh again.");
      return bytes;
    };
    const [head, version, length, checksum] =
      new RegExp(`^${MAGIC} (\\d+)\\n(\\d+) (\\d+)\\n`).exec(decodeText(await read(0, HEAD_BYTES))) ?? [];
    if (!head) throw refusal("This is not a divided mesh. ritzfem mesh partition makes one.");
    if (Number(version) !== VERSION)
      throw refusal(`This has version ${version} of the format, which needs a later ritzfem.`);
    const table: Table = JSON.parse(decodeText(await read(head.length, Number(length), Number(checksum))));
    const { parts } = table;
    if (parts.length > ranks)
      throw refusal(
        `This has ${parts.length} parts, but there ${ranks === 1 ? "is 1 rank" : `are ${ranks} ranks`}. Start one for each part.`,
      );
    const own = Math.min(rank, parts.length - 1);
    const start = parts.slice(0, own).reduce((sum, { bytes }) => sum + bytes, head.length + Number(length));
    const part = unpack(
      new Float64Array((await read(start, parts[own].bytes, parts[own].checksum)).buffer),
      table,
      path,
    );
    return own === rank ? part : partOf(part.mesh, part.owners.fill(-1), rank, part.mesh.whole);
  } finally {
    await file.close();
  }
}
