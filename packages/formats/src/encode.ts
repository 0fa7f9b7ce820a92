// The formats that hold a mesh or its results in one file.

import { requireChoice } from "@ritzfem/base";
import type { ResultSource, Results } from "@ritzfem/mesh";
import { type Encoded, snapshotOf, wholeResultsOf } from "@ritzfem/mesh/internal";
import { encodeAbaqus } from "./abaqus/write.ts";
import { encodeCsv } from "./csv.ts";
import { encodeGmsh } from "./gmsh/write.ts";
import { encodeOfeli } from "./ofeli/write.ts";
import { encodeSnapshot } from "./vtk/write.ts";

const lastStep =
  (encode: (snapshot: ReturnType<typeof snapshotOf>) => Uint8Array) =>
  (results: Results): Encoded => ({
    bytes: encode(snapshotOf(results)),
    warnings: (results.steps?.length ?? 0) > 1 ? ["Only the last step is written. A .pvd file holds them all."] : [],
  });

const ENCODERS: Record<ResultFormat, (results: Results) => Encoded> = {
  vtu: lastStep(encodeSnapshot),
  csv: lastStep(encodeCsv),
  gmsh: encodeGmsh,
  abaqus: encodeAbaqus,
  ofeli: encodeOfeli,
};

/** A format that can be written. */
export type ResultFormat = "vtu" | "csv" | "gmsh" | "abaqus" | "ofeli";

/** The bytes of a file, and a warning for each thing that its format cannot hold. Unused nodes are left out. */
export function encodeResults(source: ResultSource, format: ResultFormat): Encoded {
  const results = wholeResultsOf(source);
  const { bytes, warnings } =
    ENCODERS[requireChoice("format", format, Object.keys(ENCODERS) as ResultFormat[])](results);
  return { bytes, warnings: [...new Set(warnings)] };
}
