// A mesh that is being made from others. Members of groups are given by their vertices, since cells may yet be turned.

import { type CellType, type Mesh, Region } from "@ritzfem/mesh";
import {
  adoptedMesh,
  CELL_TYPES,
  cellOfEdge,
  cellOfSide,
  completeGeometry,
  GrowingArray,
  groupSorter,
  nodalBasis,
  PARTS,
  PATCH,
  type Part,
  partOfCell,
} from "@ritzfem/mesh/internal";

/** The nearest point of a true curve in the plane. */
export type Curve = (point: readonly number[]) => readonly number[];
/** The sides on a curve are kept like a group, so that refinement can put new nodes on it. A symbol is an entity or a patch. */
type DraftKey = string | number | Curve | symbol;

const curves = new WeakMap<Mesh, Map<Curve, Region>>();

export function groupsAndCurves(mesh: Mesh): [DraftKey, Region][] {
  return [...mesh.groups, ...(curves.get(mesh.plain) ?? [])];
}

export function keyed(entities: ReadonlyMap<string, Region> = new Map()): [DraftKey, Region][] {
  return Array.from(entities, ([name, region]) => [Symbol(name), region]);
}

function addEntity(mesh: Mesh, name: string, region: Region): void {
  if (name.startsWith(PATCH)) mesh.patches = (mesh.patches ?? new Map()).set(name, region);
  else mesh.entities.set(name, region);
}

/** The mesh that was made from `source`, with the lower cells taking part that do so there. */
export function takingPartAs(source: Mesh, made: Mesh): Mesh {
  if (!source.origin) return made;
  const { mesh, keys } = source.origin;
  const isKept = (key: string | number): boolean => made.entities.has(`${key}`) || made.patches?.has(`${key}`) === true;
  return takingPartAs(mesh, made).including(
    keys?.filter((key) => key === "boundary" || made.groups.has(key) || isKept(key)),
  );
}

/** Where a draft comes from. */
interface Ancestry {
  /** The meshes that its lower cells are from. */
  readonly sources?: readonly Mesh[];
  /** Whether some of its lower cells were main cells, or the other way round, so that their groups lack sides. */
  readonly regrouped?: boolean;
  /** The mesh whose numbers it keeps, with the same nodes, and the handle of each of its cells. */
  readonly numbered?: { readonly mesh: Mesh; readonly handles: Int32Array };
}

export class Draft {
  /** x, y and z of each node. */
  readonly points = new GrowingArray(Float64Array);
  private readonly cells = new Map<CellType, GrowingArray<Int32Array>>();
  private readonly groups = new Map<
    DraftKey,
    Record<Part, number[]> & { vertices: Record<string, (readonly number[])[]> }
  >();
  private readonly firstCells: number[] = [];

  get nodeCount(): number {
    return this.points.length / 3;
  }

  addNode(point: ArrayLike<number>): number {
    for (let axis = 0; axis < 3; axis++) this.points.push(point[axis] ?? 0);
    return this.nodeCount - 1;
  }

  /** Returns a handle for the cell. */
  addCell(type: CellType, nodes: ArrayLike<number>): number {
    const list = this.cells.get(type) ?? new GrowingArray(Int32Array);
    if (list.length === 0) this.cells.set(type, list);
    for (let k = 0; k < nodes.length; k++) list.push(nodes[k]);
    return (list.length / nodes.length - 1) * CELL_TYPES.length + CELL_TYPES.indexOf(type);
  }

  /** Adds a node, a cell by its handle, or a side or edge of that cell. With no member, the group is only made. */
  join(key: DraftKey, part?: Part, member = 0, vertices: readonly number[] = []): void {
    const group = this.groups.get(key) ?? {
      cells: [],
      sides: [],
      edges: [],
      nodes: [],
      vertices: { sides: [], edges: [] },
    };
    this.groups.set(key, group);
    if (!part) return;
    group[part].push(member);
    group.vertices[part]?.push(vertices);
  }

  /** Where a cell has come to lie in the finished mesh, in which the lower cells follow the main ones. */
  cellOf(handle: number): number {
    return this.firstCells[handle % CELL_TYPES.length] + Math.floor(handle / CELL_TYPES.length);
  }

  /** The plain mesh. It holds the cells below the highest dimension as its lower cells. */
  finish(name: string, { sources = [], regrouped = false, numbered }: Ancestry = {}): Mesh {
    const blocks = [...this.cells].sort(([a], [b]) => nodalBasis(b).dimension - nodalBasis(a).dimension);
    let count = 0;
    for (const [type, { length }] of blocks) {
      this.firstCells[CELL_TYPES.indexOf(type)] = count;
      count += length / nodalBasis(type).nodeCount;
    }
    const cellNumbers = numbered && new Float64Array(count);
    for (let cell = 0; numbered && cellNumbers && cell < count; cell++)
      cellNumbers[this.cellOf(numbered.handles[cell])] = numbered.mesh.cellNumber(cell);
    const mesh = adoptedMesh({
      name,
      coordinates: this.points.view(),
      coordinateDimension: 3,
      cells: Object.fromEntries(blocks.map(([type, nodes]) => [type, nodes.view()])),
      nodeNumbers: numbered && new Float64Array(this.nodeCount).map((_, node) => numbered.mesh.nodeNumber(node)),
      cellNumbers,
    });
    mesh.lower.standalone = regrouped || sources.some(({ lower }) => lower.standalone);
    const complete = completeGeometry(mesh);
    const isMixed = mesh.lower.blocks.length > 0 || sources.some(({ lower }) => lower.groups.size > 0);
    const sort = isMixed ? groupSorter(mesh, regrouped) : undefined;
    mesh.repairs.flippedCells = 0;
    curves.set(mesh, new Map());
    for (const [key, group] of this.groups) {
      const placeOf = (part: Part, member: number, at: number): number =>
        part === "nodes"
          ? member
          : part === "cells"
            ? this.cellOf(member)
            : partOfCell(complete, this.cellOf(member), part, group.vertices[part][at]);
      const region = new Region(
        Object.fromEntries(
          PARTS.map((part) => [
            part,
            group[part].map((member, at) => placeOf(part, member, at)).filter((index) => index >= 0),
          ]),
        ),
      );
      if (typeof key === "function") curves.get(mesh)?.set(key, region);
      else if (typeof key === "symbol") addEntity(mesh, key.description as string, region);
      else mesh.addGroup(key, sort?.(key, region) ?? region);
    }
    return mesh;
  }

  /** Carries groups over to cells that are the old ones or hold them. What is mapped to -1 is left out. */
  carry(
    mesh: Mesh,
    groups: Iterable<readonly [DraftKey, Region]>,
    nodeOf: ArrayLike<number>,
    handleOf: ArrayLike<number>,
  ): void {
    for (const [key, { cells, sides, edges, nodes }] of groups) {
      const add = (part: Part, member: number, vertices: number[] = []): void => {
        if (member >= 0)
          this.join(
            key,
            part,
            member,
            vertices.map((node) => nodeOf[node]),
          );
      };
      if (cells.length + sides.length + edges.length + nodes.length === 0) this.join(key);
      const taken = cells.map((cell) => handleOf[cell]).filter((handle) => handle >= 0);
      if (taken.length > 0) this.join(key);
      const listed = this.groups.get(key)?.cells;
      for (const handle of taken) listed?.push(handle);
      for (const side of sides) add("sides", handleOf[cellOfSide(side)], mesh.sideVertices(side));
      for (const edge of edges) add("edges", handleOf[cellOfEdge(edge)], mesh.edgeNodes(edge).slice(0, 2));
      for (const node of nodes) add("nodes", nodeOf[node]);
    }
  }
}
