// Turns a grid into a mesh with values, and takes back the numbers and groups that the VTU writer adds.

import { InputError } from "@ritzfem/base";
import { type DataArray, type DataArrays, type Mesh, Region } from "@ritzfem/mesh";
import { cross, dot, mapArrays, partedCellData, pickRows, type Snapshot } from "@ritzfem/mesh/internal";
import { MeshBuilder } from "../builder.ts";
import { Numbering } from "../numbering.ts";
import { fromVtk, HEXAHEDRON20, mirroredWedge, refusalOf, toVtk, type VtkCell } from "./cells.ts";
import type { Grid } from "./grid.ts";

const VERTEX = 1;
const POLY_VERTEX = 2;
/** Types that are a run of simple cells: the type of each, and its number of nodes. */
const RUNS: Readonly<Record<number, { code: number; width: number }>> = {
  [VERTEX]: { code: VERTEX, width: 1 },
  [POLY_VERTEX]: { code: VERTEX, width: 1 },
  4: { code: 3, width: 2 },
  6: { code: 5, width: 3 },
};
const OWN_ARRAYS = /^(group[:#]|node:number$|cell:number$|cell:base$)/;
/** Cell arrays in which other programs keep the numbers of groups. */
const LABELS = /^(gmsh:physical|medit:ref|CellEntityIds|material|materialIds?|mat_id|attribute)$/i;
const SHAPES_BY_VERTICES = ["point1", "line2", "triangle3", "quadrilateral4"] as const;

/** The numbers in an array, if they can serve as names. Otherwise, the indices. */
function numberingOf(array: DataArray | undefined, count: number): Numbering {
  const numbering = new Numbering();
  for (let at = 0; at < count; at++) {
    const number = array ? array.values[at] : at;
    if (!Number.isSafeInteger(number) || number < 0 || numbering.indexOf(number) >= 0)
      return numberingOf(undefined, count);
    numbering.add(number);
  }
  return numbering;
}

function groupsIn(arrays: DataArrays): [string | number, DataArray][] {
  return Object.entries(arrays).flatMap(([name, array]) =>
    /^group(:|#\d+$)/.test(name) ? [[name[5] === "#" ? Number(name.slice(6)) : name.slice(6), array]] : [],
  );
}

/** Whether most wedges of a type are mirror images of ours. Programs differ in that, and a file does not say. */
function hasMirroredWedges({ points, connectivity, ends, types }: Grid, code: number): boolean {
  let votes = 0;
  for (let cell = 0; cell < types.length; cell++) {
    if (types[cell] !== code) continue;
    const start = ends[cell - 1] ?? 0;
    const [a, b, c] = [1, 2, 3].map((corner) =>
      [0, 1, 2].map((axis) => points[3 * connectivity[start + corner] + axis] - points[3 * connectivity[start] + axis]),
    );
    votes += Math.sign(dot(cross(a, b), c)) || 0;
  }
  return votes < 0;
}

class Converter {
  private readonly grid: Grid;
  private readonly name: string;
  private readonly builder: MeshBuilder;
  private readonly nodes: Numbering;
  private readonly cells: Numbering;
  private readonly groups: [string | number, DataArray][];
  private readonly labels: Float64Array | undefined;
  /** The labels of all cells but points. */
  private extendedLabels: Set<number> | undefined;
  private readonly kinds = new Map<number, VtkCell | undefined>();
  private readonly collapsed = { wedge: toVtk("wedge15"), pyramid: toVtk("pyramid13"), based: toVtk("pyramid14") };
  private readonly numbers = new Float64Array(27);

  constructor(grid: Grid, name: string) {
    this.grid = grid;
    this.name = name;
    this.builder = new MeshBuilder(name, (cause) => new InputError(cause, { file: name }));
    this.nodes = numberingOf(grid.pointData["node:number"], grid.points.length / 3);
    this.cells = numberingOf(grid.cellData["cell:number"], grid.types.length);
    this.groups = groupsIn(grid.cellData);
    const labelled = Object.entries(grid.cellData).find(
      ([key, { components, values }]) => LABELS.test(key) && components === 1 && values.every(Number.isSafeInteger),
    );
    this.labels = this.groups.length > 0 ? undefined : labelled?.[1].values;
  }

  /** The mesh, and the grid's cell for each of its main cells, and then of its lower cells. */
  convert(): { mesh: Mesh; sources: Int32Array } {
    const { points, ends, connectivity } = this.grid;
    for (let at = 0; at < points.length; at += 3)
      this.builder.addNode(this.nodes.numbers.items[at / 3], points[at], points[at + 1], points[at + 2]);
    for (let cell = 0, start = 0; cell < ends.length; start = ends[cell++]) {
      if (!(Number.isInteger(ends[cell]) && ends[cell] >= start && ends[cell] <= connectivity.length))
        throw this.error(
          cell,
          `ends at the offset ${ends[cell]}, which is not between ${start} and ${connectivity.length}`,
        );
      this.addCell(cell, start, ends[cell] - start);
    }
    for (const [name, array] of groupsIn(this.grid.fieldData))
      if (array.components === 4) this.addMembers(name, array.values);
    // A mesher's lower cells have nothing but labels, and only name sides.
    const hasValues = Object.keys(this.grid.cellData).some((key) => !LABELS.test(key) && !key.startsWith("gmsh:"));
    const mesh = this.builder.finish({ standalone: hasValues || !this.labels });
    for (const [key] of this.groups) mesh.addGroup(key, new Region({}));
    const sources = new Int32Array(mesh.cellCount + mesh.lower.numbers.length).map((_, cell) =>
      this.cells.indexOf(cell < mesh.cellCount ? mesh.cellNumber(cell) : mesh.lower.numbers[cell - mesh.cellCount]),
    );
    return { mesh, sources };
  }

  private addCell(cell: number, start: number, size: number): void {
    const code = this.grid.types[cell];
    const run = RUNS[code];
    if (run) {
      for (let at = start; at + run.width <= start + size; at++)
        this.addElement(cell, at, this.kindOf(run.code, run.width) as VtkCell);
      return;
    }
    const kind = (code === HEXAHEDRON20 && size === 20 && this.uncollapsed(cell, start)) || this.kindOf(code, size);
    if (!kind) throw this.error(cell, refusalOf(code, size));
    this.addElement(cell, start, kind);
  }

  private kindOf(code: number, size: number): VtkCell | undefined {
    const key = size * 1024 + code;
    if (!this.kinds.has(key)) {
      const kind = fromVtk(code, size, this.grid.beforeVtk9);
      const mirrored = kind?.type.startsWith("wedge") && hasMirroredWedges(this.grid, code);
      this.kinds.set(key, kind && mirrored ? mirroredWedge(kind) : kind);
    }
    return this.kinds.get(key);
  }

  /** The wedge or pyramid that our own writer turned into this hexahedron. */
  private uncollapsed(cell: number, start: number): VtkCell | undefined {
    const { connectivity, cellData } = this.grid;
    if (!cellData["cell:number"]) return undefined;
    const fits = ({ order }: VtkCell): boolean =>
      order.every((node, at) => connectivity[start + at] === connectivity[start + order.indexOf(node)]);
    const base = cellData["cell:base"]?.values[cell] ?? -1;
    this.numbers[13] = base;
    return [base >= 0 ? this.collapsed.based : this.collapsed.pyramid, this.collapsed.wedge].find(fits);
  }

  private addElement(cell: number, start: number, { type, order }: VtkCell): void {
    const { connectivity } = this.grid;
    const known = this.nodes.numbers;
    for (let at = 0; at < order.length; at++) {
      const point = connectivity[start + at];
      if (!(Number.isInteger(point) && point >= 0 && point < known.length))
        throw this.error(cell, `has the point ${point}, but points go from 0 to ${known.length - 1}`);
      this.numbers[order[at]] = known.items[point];
    }
    const elements = this.builder.elementsOf(type);
    this.builder.addElement(elements, this.cells.numbers.items[cell], this.numbers);
    for (const [name, { values }] of this.groups) if (values[cell] > 0) elements.join(name);
    const label = this.labels?.[cell] ?? -1;
    if (label >= 0 && (type !== "point1" || this.isLabelOfPoints(label))) elements.join(label);
  }

  /** Meshers number the points of a geometry apart from the rest, so a label that other cells have too stands for those. */
  private isLabelOfPoints(label: number): boolean {
    this.extendedLabels ??= new Set(this.labels?.filter((_, cell) => this.grid.types[cell] > POLY_VERTEX));
    return !this.extendedLabels.has(label);
  }

  /** A program that has cut the grid since may have left rows whose nodes are gone. */
  private addMembers(name: string | number, rows: Float64Array): void {
    for (let at = 0; at < rows.length; at += 4) {
      const vertices = rows.subarray(at, at + 4).filter((number) => number >= 0);
      if (vertices.length === 0 || vertices.some((number) => this.nodes.indexOf(number) < 0)) continue;
      const elements = this.builder.markersOf(SHAPES_BY_VERTICES[vertices.length - 1]);
      this.builder.addElement(elements, -1, vertices);
      elements.join(name);
    }
  }

  private error(cell: number, cause: string): InputError {
    return new InputError(`Cell ${cell} ${cause}.`, { file: this.name });
  }
}

function sameCells(a: Grid, b: Grid): boolean {
  return (["points", "connectivity", "ends", "types"] as const).every(
    (key) => a[key].length === b[key].length && a[key].every((value, at) => value === b[key][at]),
  );
}

/** A function from grids to snapshots. Grids in a row that have the same cells share one mesh. */
export function gridConverter(): (grid: Grid, name: string) => Snapshot {
  let last: { grid: Grid; mesh: Mesh; sources: Int32Array } | undefined;
  return (grid, name) => {
    if (!last || !sameCells(last.grid, grid)) last = { grid, ...new Converter(grid, name).convert() };
    const { mesh, sources } = last;
    const users = (arrays: DataArrays): DataArrays =>
      Object.fromEntries(Object.entries(arrays).filter(([key]) => !OWN_ARRAYS.test(key)));
    return {
      mesh,
      pointData: users(grid.pointData),
      ...partedCellData(
        mesh,
        mapArrays(users(grid.cellData), (array) => pickRows(array, sources)),
      ),
      time: grid.fieldData.TimeValue?.values[0],
      frequency: grid.fieldData.frequency?.values[0],
      ...(grid.fieldData.loadFactor && { loadFactor: grid.fieldData.loadFactor.values[0] }),
    };
  };
}
