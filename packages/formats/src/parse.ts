// Finds a file's format from its content, and reads it.
import { bytesOf, decodeText, InputError, requireKnownKeys, toSingleByteText } from "@ritzfem/base";
import type { Mesh, Results } from "@ritzfem/mesh";
import { parseAbaqus } from "./abaqus/read.ts";
import { type Fetching, type FileReader, withFiles, withoutFiles } from "./fetching.ts";
import { parseGmsh } from "./gmsh/read.ts";
import { parseMedit } from "./medit.ts";
import { parseOfeli } from "./ofeli/read.ts";
import { parseLegacyVtk } from "./vtk/read-legacy.ts";
import { parseVtkXml } from "./vtk/read-xml.ts";

/** What surrounds a file. */
export interface ParseOptions {
  /** Its name in messages. */
  readonly name?: string;
  /** Fetches the files that it names, by their path from its folder. */
  readonly readFile?: FileReader;
}

const SIGNATURES = {
  vtk: /^\s*#\s*vtk\s+DataFile/i,
  gmsh: /^\s*\$/,
  vtkXml: /^\s*<(?=[\s\S]*VTKFile)/i,
  ofeli: /^\s*<(?=[\s\S]*(OFELI_File|Mesh\b))/i,
  medit: /^[ \t]*(MeshVersionFormatted\b|Dimension\s+[123]\s+Vertices\b)/im,
  abaqus: /^[ \t]*\*(\*|[ \t]*[a-z]{4})/im,
};
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^\s*\$NOD\b/i, "in Gmsh's format 1"],
  [/^\s*\(\d+ /, "a Fluent mesh"],
  [/^\s*solid\b/i, "an STL surface"],
  [/^\s*ISO-10303/, "a STEP geometry, which must be meshed first"],
  [/^[ \t]*(SetFactory|Point|Box|Rectangle)\s*\(/m, "a Gmsh geometry, which must be meshed first (gmsh -3 FILE)"],
  [/^ritzfem parts/, "a divided mesh, which only the engine petsc reads"],
  [/^.HDF/, "an HDF5 file"],
];

function startOf(bytes: Uint8Array): string {
  return decodeText(toSingleByteText(bytes.subarray(0, 8192)));
}

/** The format that the start of a file shows, if any. */
export function formatOf(bytes: Uint8Array): keyof typeof SIGNATURES | undefined {
  const start = startOf(bytes);
  return (Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[]).find((format) => SIGNATURES[format].test(start));
}

function refusal(bytes: Uint8Array): string {
  if (bytes.length === 0) return "The file is empty.";
  const kind =
    bytes[0] + bytes[3] === 1 && bytes[1] + bytes[2] === 0
      ? "a binary Medit mesh"
      : FOREIGN.find(([signature]) => signature.test(startOf(bytes)))?.[1];
  return `This is not a mesh in the format of Gmsh (2.2 or 4.1), VTK, Medit, Abaqus or OFELI${kind ? `: it is ${kind}` : ""}.`;
}

function* parse(bytes: Uint8Array, name: string): Fetching<Results> {
  const format = formatOf(bytes);
  if (format === "vtkXml") return yield* parseVtkXml(bytes, name);
  if (format === "vtk") return parseLegacyVtk(bytes, name);
  if (format === "medit") return { mesh: parseMedit(bytes, name) };
  if (format === "abaqus") return { mesh: yield* parseAbaqus(bytes, name) };
  if (format === "ofeli") return { mesh: yield* parseOfeli(bytes, name) };
  const results = parseGmsh(bytes, name);
  if (!results) throw new InputError(refusal(bytes), { file: name });
  return results;
}

/** The mesh in the bytes or the text of a file that names no other. */
export function parseMesh(source: Uint8Array | string, options: Pick<ParseOptions, "name"> = {}): Mesh {
  requireKnownKeys(options, ["name"]);
  return withoutFiles(parse(bytesOf(source), options.name ?? "the mesh")).mesh;
}

/** The mesh and the values in the bytes or the text of a mesh file or a result file. */
export async function parseResults(source: Uint8Array | string, options: ParseOptions = {}): Promise<Results> {
  requireKnownKeys(options, ["name", "readFile"]);
  return withFiles(parse(bytesOf(source), options.name ?? "the results"), options.readFile);
}
