// The fields of a Gmsh file: $NodeData and $ElementData, each for one step.

import type { DataArray, Mesh, Results } from "@ritzfem/mesh";
import { partedCellData } from "@ritzfem/mesh/internal";
import { Numbering } from "../numbering.ts";
import type { Scanner } from "./scanner.ts";

export interface DataSection {
  readonly kind: "pointData" | "cellData";
  readonly name: string;
  readonly time: number;
  readonly step: number;
  readonly components: number;
  /** A number in the file, then its components, row after row. */
  readonly rows: Float64Array;
}

/** Together, the fields of a file may be this many times as long as the file, once their gaps are filled. */
const MOST_EXPANSION = 64;

export function readData(scanner: Scanner, kind: DataSection["kind"]): DataSection {
  const { binary } = scanner;
  scanner.binary = false;
  const tags = <T>(read: () => T): T[] => Array.from({ length: scanner.count(scanner.int(), "tags") }, read);
  const [name = "field"] = tags(() => (scanner.skipSpace() ? scanner.line().replace(/^"(.*)"$/s, "$1") : ""));
  const [time = 0] = tags(() => scanner.double());
  const [step, components, count] = tags(() => scanner.int());
  if (!(components >= 1 && components <= 81)) throw scanner.error(`A field cannot have ${components} components.`);
  const rows = new Float64Array(scanner.count(count, "values", components + 1) * (components + 1));
  if (binary) scanner.line();
  scanner.binary = binary;
  for (let at = 0; at < rows.length; at++) rows[at] = at % (components + 1) === 0 ? scanner.int() : scanner.anyDouble();
  return { kind, name, time, step, components, rows };
}

/** A node or cell that a field leaves out gets NaN. */
export function withData(mesh: Mesh, sections: readonly DataSection[], scanner: Scanner): Results {
  if (sections.length === 0) return { mesh };
  const numberings = { pointData: new Numbering(), cellData: new Numbering() };
  for (let node = 0; node < mesh.nodeCount; node++) numberings.pointData.add(mesh.nodeNumber(node));
  for (let cell = 0; cell < mesh.cellCount; cell++) numberings.cellData.add(mesh.cellNumber(cell));
  const lower = new Numbering();
  for (const number of Array.from(mesh.lower.numbers)) lower.add(number);
  const rowOf = (kind: DataSection["kind"], number: number): number => {
    const row = numberings[kind].indexOf(number);
    return row < 0 && kind === "cellData" && lower.indexOf(number) >= 0 ? mesh.cellCount + lower.indexOf(number) : row;
  };
  const steps = new Map<number, { time: number } & Record<DataSection["kind"], Map<string, DataArray>>>();
  let room = MOST_EXPANSION * scanner.bytes.length;
  for (const { kind, name, time, step, components, rows } of sections) {
    const data = steps.get(step) ?? { time, pointData: new Map(), cellData: new Map() };
    steps.set(step, data);
    const length = (kind === "pointData" ? mesh.nodeCount : mesh.cellCount + lower.numbers.length) * components;
    if (data[kind].get(name)?.components !== components) {
      room -= length;
      if (room < 0) throw scanner.error("The fields leave out nearly all of the mesh.");
      data[kind].set(name, { values: new Float64Array(length).fill(Number.NaN), components });
    }
    for (let at = 0; at < rows.length; at += components + 1) {
      const row = rowOf(kind, rows[at]);
      if (row < 0) continue;
      const values = rows.subarray(at + 1, at + 1 + components);
      data[kind].get(name)?.values.set(values, row * components);
      // Elements that only name sides are written with zeros.
      if (kind === "cellData" && row >= mesh.cellCount && values.some(Boolean)) mesh.lower.standalone = true;
    }
  }
  const all = [...steps]
    .sort(([a], [b]) => a - b)
    .map(([, { time, pointData, cellData }]) => ({
      time,
      pointData: Object.fromEntries(pointData),
      ...partedCellData(mesh, Object.fromEntries(cellData)),
    }));
  const { time: _, ...only } = all[0];
  return all.length === 1 ? { mesh, ...only } : { mesh, steps: all };
}
