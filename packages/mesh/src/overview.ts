// What a result page tells beside its picture. It is plain data, and all its text is shown as text.
import type { Mesh } from "./mesh.ts";
import type { Part } from "./region.ts";

/** A key and its value, as the user wrote them. */
export type OverviewSetting = readonly [key: string, value: string];

/** A material, a support, a load or a report. */
export interface OverviewEntry {
  /** Where it acts, as the user wrote that, or else its name. */
  readonly title: string;
  readonly settings: readonly OverviewSetting[];
  /** The same place in the mesh of the results: some of its groups, some of its members, or a point. */
  readonly groups?: readonly string[];
  readonly members?: Partial<Readonly<Record<Part, Int32Array>>>;
  readonly point?: readonly number[];
}

/** A request for a value, whose title is its name. */
export interface OverviewReport extends OverviewEntry {
  /** Whether the value is a point of the mesh. */
  readonly isPlace: boolean;
}

/** What a problem gives for one step or for all, and for one kind of physics or for all. */
export interface OverviewSection {
  readonly step?: string;
  readonly physics?: string;
  readonly settings: readonly OverviewSetting[];
  readonly materials: readonly OverviewEntry[];
  readonly conditions: readonly OverviewEntry[];
  readonly interactions?: readonly OverviewEntry[];
}

/** A parameter of the problem. */
export interface OverviewParameter {
  readonly name: string;
  readonly text: string;
  /** What it stands for in a typed field. A field, a function and a long table have none. */
  readonly expression?: string;
}

/** The mesh that was solved on, which may have fewer nodes than the one that is shown. */
export interface OverviewMesh {
  readonly cells: readonly (readonly [type: string, count: number])[];
  readonly nodes: number;
  /** The lengths of the box around it. */
  readonly size: readonly number[];
}

/** A model, and how it was solved. */
export interface OverviewModel {
  readonly parameters: readonly OverviewParameter[];
  readonly sections: readonly OverviewSection[];
  readonly reports: readonly OverviewReport[];
  readonly mesh: OverviewMesh;
  readonly solver: readonly OverviewSetting[];
}

/** What belongs to one step of the results. It restates those parts of the model that differ there. */
export interface OverviewFrame extends Partial<OverviewModel> {
  /** Its row in the table, or -1. */
  readonly row: number;
  /** The name of the problem's step that it lies in, and the time since that began. */
  readonly step?: string;
  readonly time?: number;
}

/** The reports of a solve, with a row for each time, increment, mode or point of a sweep. */
export interface ReportTable {
  /** A vector takes a column for each component. */
  readonly columns: readonly { readonly name: string; readonly unit?: string }[];
  /** How many of the first columns tell the rows apart, as a swept parameter, a step or the time does. */
  readonly keys: number;
  /** Null where a row has no value. */
  readonly rows: readonly (readonly (number | string | null)[])[];
}

/** The model behind some results, and the values that it reported. */
export interface Overview extends OverviewModel {
  readonly table: ReportTable;
  /** How many of the first columns of the table tell whole solves apart: swept parameters, and the pass of a mesh that adapts. */
  readonly swept: number;
  /** One for each step of the results, or one if they have none. */
  readonly frames: readonly OverviewFrame[];
  /** The reports that are complex in a harmonic response. Their last index is that of the real and the imaginary part. */
  readonly complex?: readonly string[];
}

export function overviewOfMesh(mesh: Mesh): OverviewMesh {
  const counts = new Map<string, number>();
  for (const { type, count } of mesh.blocks) counts.set(type, (counts.get(type) ?? 0) + count);
  const { min, max } = mesh.bounds();
  return { cells: [...counts], nodes: mesh.nodeCount, size: max.map((high, axis) => high - min[axis]) };
}
