// A mesh with values on it: what result files hold, and what the viewer shows.

import { InputError } from "@ritzfem/base";
import type { ShownCondition } from "./conditions.ts";
import { Mesh } from "./mesh.ts";
import type { Overview } from "./overview.ts";
import type { CellPolynomials } from "./polynomials.ts";
import { Region } from "./region.ts";
import type { ShownSections } from "./sections.ts";

/** The components of one node or cell after another. */
export interface DataArray {
  readonly values: Float64Array;
  readonly components: number;
  /** Of point data that the nodes cannot hold: the field as it is in each cell. Only the viewer reads this and what follows. */
  readonly polynomials?: CellPolynomials;
  /** Whether the field is of a higher order than it is given in, or jumps where it is given as a mean. */
  readonly simplified?: boolean;
  /** Whether the field jumps between cells, and is given as their mean at each node. */
  readonly averaged?: boolean;
  /** Of the forces in beams: for each node and component, the three numbers of the direction that it is drawn in. */
  readonly diagram?: Float64Array;
}

/** Values by name. */
export type DataArrays = Readonly<Record<string, DataArray>>;

/** Values at the nodes of a mesh, and in its cells. */
export interface MeshData {
  readonly pointData?: DataArrays;
  readonly cellData?: DataArrays;
  /** The same arrays in the lower cells that a file holds, in the order that `mesh.including()` gives them. */
  readonly lowerCellData?: DataArrays;
}

/** A moment in time, a mode shape, a buckling shape, or the response at one frequency. */
export interface ResultStep extends MeshData {
  readonly time?: number;
  /** Of a mode or a harmonic response, in hertz. The arrays of a response are complex: `u.real`, `u.imag` and `u.abs`. */
  readonly frequency?: number;
  /** Of a buckling shape. */
  readonly loadFactor?: number;
  /** What the step is called where a time or a frequency does not tell, as "h = 10" in a sweep. */
  readonly label?: string;
  /** The step's own mesh, where that changes. */
  readonly mesh?: Mesh;
  /** The step's own supports and loads, in place of those of all the steps. */
  readonly conditions?: readonly ShownCondition[];
  /** The same of its shells and beams. */
  readonly sections?: ShownSections;
}

/** A mesh and its values. Those outside `steps` hold in every step on that mesh. */
export interface Results extends MeshData {
  readonly mesh: Mesh;
  readonly steps?: readonly ResultStep[];
  /** The supports and the loads, as the viewer draws them. */
  readonly conditions?: readonly ShownCondition[];
  /** The thickness of shells and the sections of beams, as the viewer draws them. */
  readonly sections?: ShownSections;
  /** The derived fields that were left out of what the viewer shows, for want of room. */
  readonly omitted?: readonly string[];
  /** Of the solve that gave them. The viewer shows them. */
  readonly warnings?: readonly string[];
  /** Whether they are those of a run that could not go on. VTK and Gmsh files say so. */
  readonly partial?: boolean;
  /** The labels of fields and reports by name, and of `length` and `time`. */
  readonly units?: Readonly<Record<string, string>>;
  /** The model and its reported values, for the report on a result page. */
  readonly overview?: Overview;
}

/** Results, a bare mesh, or a field or solution, which can give its results. */
export type ResultSource =
  Results | Mesh | { nodalResults(): Results; detailedResults?(): Results; shownResults?(): Results };

/** All that there is at one step. */
export type Snapshot = ResultStep &
  Pick<Results, "partial"> &
  Required<Pick<ResultStep, "mesh" | "pointData" | "cellData">>;

/** One step with the values that all steps share. The default is the last. */
export function snapshotOf(results: Results, index: number = (results.steps?.length ?? 0) - 1): Snapshot {
  const step = results.steps?.[index] ?? {};
  const mesh = step.mesh ?? results.mesh;
  const shared: Partial<Results> = mesh === results.mesh ? results : {};
  return {
    ...(shared.conditions && { conditions: shared.conditions }),
    ...(shared.sections && { sections: shared.sections }),
    ...(results.partial && { partial: true }),
    ...step,
    mesh,
    pointData: { ...step.pointData, ...shared.pointData, ...step.pointData },
    cellData: { ...step.cellData, ...shared.cellData, ...step.cellData },
  };
}

function checkLengths(arrays: DataArrays, count: number): void {
  for (const [name, { values, components }] of Object.entries(arrays)) {
    if (!values || !(components >= 1)) throw new InputError(`"${name}" must be { values, components }.`);
    if (values.length !== count * components)
      throw new InputError(`"${name}" needs ${count} × ${components} values, but has ${values.length}.`);
  }
}

/** A mesh that was posted from a worker has all its data, and has lost only its class. */
function revive(mesh: Mesh | undefined): void {
  if (
    mesh instanceof Mesh ||
    !Array.isArray((mesh as Mesh | undefined)?.blocks) ||
    !((mesh as unknown as Mesh).groups instanceof Map)
  )
    return;
  const { groups, entities, patches = [], origin, inclusions } = Object.setPrototypeOf(mesh, Mesh.prototype) as Mesh;
  for (const [, region] of [...groups, ...entities, ...patches]) Object.setPrototypeOf(region, Region.prototype);
  for (const relative of [origin?.mesh, ...inclusions.values()]) revive(relative);
}

/** The results of a source, with the length of every array checked. */
export function resultsOf(source: ResultSource): Results {
  for (const part of [source, (source as Results)?.mesh, ...((source as Results)?.steps ?? []).map(({ mesh }) => mesh)])
    revive(part as Mesh);
  if (source instanceof Mesh) return { mesh: source };
  const results = "nodalResults" in Object(source) ? (source as { nodalResults(): Results }).nodalResults() : source;
  if (!((results as Results | undefined)?.mesh instanceof Mesh))
    throw new InputError("Expected a mesh, a field, a solution or { mesh, pointData, cellData, steps }.");
  for (let step = 0; step < ((results as Results).steps?.length || 1); step++) {
    const { mesh, pointData, cellData } = snapshotOf(results as Results, step);
    checkLengths(pointData, mesh.nodeCount);
    checkLengths(cellData, mesh.cellCount);
  }
  return results as Results;
}

/** The chosen rows of an array, widened with zeros. */
export function pickRows({ values, components }: DataArray, rows: Int32Array, width = components): DataArray {
  const picked = new Float64Array(rows.length * width);
  for (let at = 0; at < rows.length; at++)
    for (let k = 0; k < components; k++) picked[at * width + k] = values[rows[at] * components + k];
  return { values: picked, components: width };
}

export function mapArrays(arrays: DataArrays, change: (array: DataArray) => DataArray): DataArrays {
  return Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, change(array)]));
}
