// Works out the mesh in which some lower cells take part: its further blocks, and what its groups gain.
import type { Layout } from "./arrays.ts";
import { type CellType, nodalBasis } from "./basis.ts";
import { blockOf, type CellBlock, cellCountOf, dimensionOfCell, type Geometry, nodesOfCell } from "./geometry.ts";
import type { LowerCells } from "./lower-cells.ts";
import { cellOfSide } from "./members.ts";
import { type GroupKey, PARTS, type Part, Region } from "./region.ts";
import { lowerElement, partsAmong, verticesOf } from "./topology.ts";
import { VertexSets } from "./vertex-sets.ts";

/** The source of a cell that was made of a group's side, edge or node. */
export const PROMOTED = -1;

/** What is read of the mesh that is extended. */
export interface Extensible extends Geometry {
  readonly nodeCount: number;
  readonly cellCount: number;
  readonly planeOffset: number;
  readonly groups: ReadonlyMap<GroupKey, Region>;
  readonly lower: LowerCells;
  /** For each lower cell that takes part already, its index in `lower`, or `PROMOTED`. */
  readonly sources: Int32Array;
  cellNumber(cell: number): number;
  sides(): Int32Array;
}

/** A lower cell, with its index in the mesh once it has one. */
interface Candidate {
  readonly type: CellType;
  readonly nodes: ArrayLike<number>;
  readonly source: number;
  cell: number | undefined;
}

/** A side, an edge or a node of a group. It is made an element only if no lower cell has its vertices. */
interface Member {
  readonly dimension: number;
  readonly vertices: readonly number[];
  element(): { type: CellType; nodes: ArrayLike<number> };
}

const LINEAR_TYPES = ["point1", "line2", "triangle3", "quadrilateral4"] as const;

function highest(dimensions: readonly number[]): number {
  return dimensions.reduce((a, b) => Math.max(a, b), -1);
}

export class InclusionPlan {
  private readonly mesh: Extensible;
  private readonly stored: Geometry;
  /** The stored cells, in their order, and then the promoted ones. */
  private readonly candidates: Candidate[] = [];
  private readonly byVertices = new VertexSets();
  private readonly chosen = new Set<Candidate>();
  /** The cells that a group gains because they are its sides, edges or nodes. */
  private readonly promoted = new Map<GroupKey, Candidate[]>();
  private readonly added: Candidate[];
  private readonly blocks: CellBlock[];
  private readonly complete: boolean;

  /** Without `keys`, every stored cell is taken. */
  constructor(mesh: Extensible, keys: readonly GroupKey[] | undefined) {
    this.mesh = mesh;
    this.stored = { ...mesh, blocks: mesh.lower.blocks };
    this.complete = keys === undefined;
    this.listCandidates();
    if (keys) for (const key of keys) this.choose(key);
    const rank = ({ type }: Candidate): number => nodalBasis(type).dimension;
    const fresh = this.candidates.filter((each) => each.cell === undefined && (!keys || this.chosen.has(each)));
    const types = [...new Set(fresh.toSorted((a, b) => rank(b) - rank(a)).map(({ type }) => type))];
    const lists = types.map((type) => fresh.filter((each) => each.type === type));
    this.added = lists.flat();
    for (const [at, candidate] of this.added.entries()) candidate.cell = mesh.cellCount + at;
    this.blocks = lists.map((list) => {
      const [{ type, cell, nodes: first }] = list;
      const nodes = new Int32Array(list.length * first.length);
      for (const [at, each] of list.entries()) nodes.set(each.nodes, at * first.length);
      return { type, firstCell: cell as number, count: list.length, nodes };
    });
  }

  /** Whether the mesh has it all already. */
  get isEmpty(): boolean {
    const { groups, lower } = this.mesh;
    if (this.added.length > 0) return false;
    const lacks = (key: GroupKey, part: Part, wanted: readonly number[]): boolean => {
      const own = new Set(groups.get(key)?.[part]);
      return wanted.some((member) => !own.has(member));
    };
    const looseNodes = this.complete ? [...lower.groups.keys()] : [];
    return (
      !looseNodes.some((key) => lacks(key, "nodes", this.looseOf(key, 1).flat())) &&
      ![...this.promoted].some(([key, cells]) => lacks(key, "cells", indicesOf(cells)))
    );
  }

  get sources(): Int32Array {
    return Int32Array.from([...this.mesh.sources, ...this.added.map(({ source }) => source)]);
  }

  /** Promoted cells are numbered on from the highest number. */
  layout(): Layout {
    const { mesh, added } = this;
    const cellNumbers = new Float64Array(mesh.cellCount + added.length);
    let last = Array.from(mesh.lower.numbers).reduce((a, b) => Math.max(a, b), 0);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      cellNumbers[cell] = mesh.cellNumber(cell);
      last = Math.max(last, cellNumbers[cell]);
    }
    for (const { cell, source } of added)
      cellNumbers[cell as number] = source === PROMOTED ? ++last : mesh.lower.numbers[source];
    return { ...this.space(), blocks: [...mesh.blocks, ...this.blocks], cellNumbers };
  }

  /** What each group gains, and which stored cells now are cells, or sides or nodes of the added ones. */
  gains(): { regions: Map<GroupKey, Region>; settled: Set<number> } {
    const { mesh, candidates } = this;
    const used = new Uint8Array(mesh.nodeCount);
    for (const { nodes } of this.blocks) for (const node of nodes) used[node] = 1;
    const sides = partsAmong({ ...this.stored, blocks: this.blocks }, "sides", used);
    const regions = new Map<GroupKey, Region>();
    const settled = new Set(this.added.map(({ source }) => source));
    for (const key of new Set([...mesh.lower.groups.keys(), ...this.promoted.keys()])) {
      const own = this.storedOf(key);
      const parts: Record<Part, number[]> = { cells: [], sides: [], edges: [], nodes: [] };
      const place = (vertices: readonly number[]): boolean => {
        const side = sides.find(vertices);
        const isNode = vertices.length === 1 && used[vertices[0]] === 1;
        if (side >= 0) parts.sides.push(side);
        if (isNode) parts.nodes.push(vertices[0]);
        return side >= 0 || isNode;
      };
      parts.cells = indicesOf([...own, ...(this.promoted.get(key) ?? [])]);
      for (const source of this.meant(
        key,
        own.map(({ source }) => source),
        (at) => dimensionOfCell(this.stored, at),
      ))
        if (place(verticesOf(this.stored, "cells", candidates[source].source))) settled.add(source);
      for (const vertices of this.looseOf(key, 2)) place(vertices);
      const nodes = this.looseOf(key, 1).flat();
      parts.nodes = parts.nodes.concat(this.complete ? nodes : nodes.filter((node) => used[node]));
      if (key === "boundary" && !mesh.groups.has(key)) parts.sides = parts.sides.concat([...mesh.sides()]);
      if (PARTS.some((part) => parts[part].length > 0)) regions.set(key, new Region(parts));
    }
    return { regions, settled };
  }

  /** The coordinates: those of the mesh, unless an added cell leaves its line or plane. */
  private space(): Pick<Layout, "coordinates" | "coordinateDimension" | "planeOffset"> {
    const { coordinates, coordinateDimension, planeOffset, lower } = this.mesh;
    const spatial = lower.coordinates;
    const leaves = (axis: number): boolean =>
      spatial !== undefined &&
      this.blocks.some(({ nodes }) =>
        nodes.some((node) => spatial[3 * node + axis] !== (axis === 2 ? planeOffset : 0)),
      );
    const axes = [3, 2].find((count) => count > coordinateDimension && leaves(count - 1));
    if (!spatial || !axes) return { coordinates, coordinateDimension, planeOffset };
    return { coordinates: spatial.filter((_, at) => at % 3 < axes), coordinateDimension: axes, planeOffset: 0 };
  }

  private listCandidates(): void {
    const { mesh, stored, candidates } = this;
    const list = (geometry: Geometry, cell: number, source: number): void => {
      this.byVertices.give(verticesOf(geometry, "cells", cell), candidates.length);
      const { type } = blockOf(geometry, cell);
      candidates.push({
        type,
        nodes: nodesOfCell(geometry, cell),
        source,
        cell: source === PROMOTED ? cell : undefined,
      });
    };
    for (let source = 0, count = cellCountOf(stored.blocks); source < count; source++) list(stored, source, source);
    const first = mesh.cellCount - mesh.sources.length;
    for (const [at, source] of mesh.sources.entries()) {
      if (source === PROMOTED) list(mesh, first + at, source);
      else candidates[source].cell = first + at;
    }
  }

  private storedOf(key: GroupKey): Candidate[] {
    return Array.from(this.mesh.lower.groups.get(key)?.cells ?? [], (source) => this.candidates[source]);
  }

  /** The loose nodes of a group, or with a `fewest` of 2 its loose edges and sides. */
  private looseOf(key: GroupKey, fewest: 1 | 2): (readonly number[])[] {
    return (this.mesh.lower.groups.get(key)?.loose ?? []).filter(({ length }) => Math.min(length, 2) === fewest);
  }

  /** A file numbers the groups of each dimension apart, so a number stands for the highest dimension that has it. */
  private meant<T>(key: GroupKey, items: readonly T[], dimensionOf: (item: T) => number): readonly T[] {
    if (typeof key !== "number") return items;
    const top = highest(items.map(dimensionOf));
    return items.filter((item) => dimensionOf(item) === top);
  }

  private membersOf(key: GroupKey): Member[] {
    const { mesh } = this;
    const region = mesh.groups.get(key) ?? new Region({ sides: mesh.sides() });
    const ofPart = (part: Part, dimensionOf: (member: number) => number): Member[] =>
      Array.from(region[part], (member) => ({
        dimension: dimensionOf(member),
        vertices: verticesOf(mesh, part, member),
        element: () => lowerElement(mesh, part, member),
      }));
    const loose = (mesh.lower.groups.get(key)?.loose ?? []).map((vertices) => ({
      dimension: Math.min(2, vertices.length - 1),
      vertices,
      element: () => ({ type: LINEAR_TYPES[vertices.length - 1], nodes: vertices }),
    }));
    return [
      ...ofPart("sides", (side) => dimensionOfCell(mesh, cellOfSide(side)) - 1),
      ...ofPart("edges", () => 1),
      ...ofPart("nodes", () => 0),
      ...loose,
    ];
  }

  /** Takes a group's stored cells. Its sides, or else its edges, or else its nodes become cells where it has none. */
  private choose(key: GroupKey): void {
    const { candidates, byVertices } = this;
    const dimensionOf = ({ type }: Candidate): number => nodalBasis(type).dimension;
    const own = this.meant(key, this.storedOf(key), dimensionOf);
    for (const candidate of own) this.chosen.add(candidate);
    const listed = new VertexSets();
    for (const { source } of own) listed.give(verticesOf(this.stored, "cells", source), source);
    const members = this.membersOf(key);
    const top = highest([...own.map(dimensionOf), ...members.map(({ dimension }) => dimension)]);
    const isMain = top >= dimensionOfCell(this.mesh, 0);
    const promoted = members
      .filter(({ dimension, vertices }) => dimension === top && !isMain && listed.find(vertices) < 0)
      .map(({ vertices, element }) => {
        if (byVertices.give(vertices, candidates.length) === candidates.length)
          candidates.push({ ...element(), source: PROMOTED, cell: undefined });
        return candidates[byVertices.find(vertices)];
      });
    for (const candidate of promoted) this.chosen.add(candidate);
    if (promoted.length > 0) this.promoted.set(key, promoted);
  }
}

function indicesOf(candidates: readonly Candidate[]): number[] {
  return candidates.flatMap(({ cell }) => cell ?? []);
}
