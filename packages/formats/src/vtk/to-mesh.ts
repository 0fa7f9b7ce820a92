// Turns a grid into a mesh with values, and takes back the numbers and groups that the VTU writer adds.
import { InputError } from "@ritzfem/base";
import { type DataArray, type DataArrays, type Mesh, Region } from "@ritzfem/mesh";
import { cross, dot, mapArrays, pickRows, type Snapshot } from "@ritzfem/mesh/internal";
import { MeshBuilder } from "../builder.ts";
import { Numbering } from "../numbering.ts";
import { fromVtk, HEXAHEDRON20, mirroredWedge, refusalOf, toVtk, type VtkCell } from "./cells.ts";
import type { Grid } from "./grid.ts";

const [VERTEX, POLY_VERTEX, POLY_LINE, TRIANGLE_STRIP] = [1, 2, 4, 6];
const OWN_ARRAYS = /^(group[:#]|node:number$|cell:number$|cell:base$)/;
/** Cell arrays in which other programs keep the numbers of groups. */
const LABELS = /^(gmsh:physical|medit:ref|CellEntityIds|material|materialIds?|mat_id|attribute)$/i;
const SHAPES_BY_VERTICES = ["point", "line2", "triangle3", "quadrilateral4"] as const;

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

  /** The mesh, and the grid's cell for each of its cells. */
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
    const mesh = this.builder.finish();
    for (const [key] of this.groups) mesh.addGroup(key, new Region({}));
    return { mesh, sources: mesh.cells().map((cell) => this.cells.indexOf(mesh.cellNumber(cell))) };
  }

  private addCell(cell: number, start: number, size: number): void {
    const code = this.grid.types[cell];
    if (code === VERTEX || code === POLY_VERTEX) return;
    if (code === POLY_LINE || code === TRIANGLE_STRIP) {
      const [part, width] = code === POLY_LINE ? [3, 2] : [5, 3];
      for (let at = start; at + width <= start + size; at++)
        this.addElement(cell, at, this.kindOf(part, width) as VtkCell);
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
    if (this.labels && this.labels[cell] >= 0) elements.join(this.labels[cell]);
  }

  /** A program that has cut the grid since may have left rows whose nodes are gone. */
  private addMembers(name: string | number, rows: Float64Array): void {
    for (let at = 0; at < rows.length; at += 4) {
      const vertices = rows.subarray(at, at + 4).filter((number) => number >= 0);
      if (vertices.length === 0 || vertices.some((number) => this.nodes.indexOf(number) < 0)) continue;
      const elements = this.builder.elementsOf(SHAPES_BY_VERTICES[vertices.length - 1]);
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
      cellData: mapArrays(users(grid.cellData), (array) => pickRows(array, sources)),
      time: grid.fieldData.TimeValue?.values[0],
      frequency: grid.fieldData.frequency?.values[0],
    };
  };
}
