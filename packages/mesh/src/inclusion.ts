// Works out the mesh in which some lower cells take part: its further blocks, and what its groups gain.

import type { Layout } from "./arrays.ts";
import { usedNodes } from "./arrays.ts";
import { type CellType, nodalBasis } from "./basis.ts";
import { blockOf, type CellBlock, dimensionOfCell, type Geometry, nodesOfCell } from "./geometry.ts";
import type { LowerCells } from "./lower-cells.ts";
import { cellOfSide } from "./members.ts";
import { referenceCell } from "./reference.ts";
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
  named(key: GroupKey): Region | undefined;
}

/** A lower cell, with its index in the mesh once it has one. */
interface Candidate {
  readonly type: CellType;
  /** Its nodes start at `first`. */
  readonly nodes: ArrayLike<number>;
  readonly first: number;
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
  /** The stored cells, in their order, and then the promoted ones. */
  private readonly candidates: Candidate[] = [];
  private index: VertexSets | undefined;
  private readonly chosen = new Set<Candidate>();
  /** The cells that a group gains because they are its sides, edges or nodes. */
  private readonly promoted = new Map<GroupKey, Candidate[]>();
  private readonly added: Candidate[];
  private readonly blocks: CellBlock[];
  private readonly complete: boolean;

  /** Without `keys`, every stored cell is taken. */
  constructor(mesh: Extensible, keys: readonly GroupKey[] | undefined) {
    this.mesh = mesh;
    this.complete = keys === undefined;
    this.listCandidates();
    if (keys) for (const key of keys) this.choose(key);
    const fresh = this.candidates.filter((each) => each.cell === undefined && (!keys || this.chosen.has(each)));
    const types = [...new Set(fresh.map(({ type }) => type))];
    types.sort((a, b) => nodalBasis(b).dimension - nodalBasis(a).dimension);
    const lists = types.map((type) => fresh.filter((each) => each.type === type));
    this.added = ([] as Candidate[]).concat(...lists);
    for (const [at, candidate] of this.added.entries()) candidate.cell = mesh.cellCount + at;
    this.blocks = lists.map((list) => {
      const [{ type, cell }] = list;
      const { nodeCount } = nodalBasis(type);
      const nodes = new Int32Array(list.length * nodeCount);
      let to = 0;
      for (const each of list) for (let k = 0; k < nodeCount; k++) nodes[to++] = each.nodes[each.first + k];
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
    let last = 0;
    for (let at = 0; at < mesh.lower.numbers.length; at++) last = Math.max(last, mesh.lower.numbers[at]);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      cellNumbers[cell] = mesh.cellNumber(cell);
      last = Math.max(last, cellNumbers[cell]);
    }
    for (const { cell, source } of added)
      cellNumbers[cell as number] = source === PROMOTED ? ++last : mesh.lower.numbers[source];
    return { ...this.space(), blocks: [...mesh.blocks, ...this.blocks], cellNumbers };
  }

  /** What each group gains, and the dangling elements that lie on no cell even now. */
  gains(): { regions: Map<GroupKey, Region>; dangling: LowerCells["dangling"] } {
    const { mesh } = this;
    const used = usedNodes(this.blocks, mesh.nodeCount);
    // Only the sides are looked for that a line or a point could be.
    const thin = mesh.lower.blocks.filter(({ type }) => nodalBasis(type).dimension < 2);
    const marked = usedNodes(thin, mesh.nodeCount);
    for (const { loose } of mesh.lower.groups.values())
      for (const vertices of loose) for (const node of vertices) marked[node] = 1;
    const sides = partsAmong({ ...mesh, blocks: this.blocks }, "sides", marked);
    const liesOnAdded = (vertices: readonly number[]): boolean =>
      vertices.length === 1 ? used[vertices[0]] === 1 : sides.find(vertices) >= 0;
    const regions = new Map<GroupKey, Region>();
    for (const key of new Set([...mesh.lower.groups.keys(), ...this.promoted.keys()])) {
      const own = this.storedOf(key);
      const parts: Record<Part, number[]> = { cells: [], sides: [], edges: [], nodes: [] };
      const place = (vertices: readonly number[]): void => {
        const side = sides.find(vertices);
        if (side >= 0) parts.sides.push(side);
        if (vertices.length === 1 && used[vertices[0]]) parts.nodes.push(vertices[0]);
      };
      parts.cells = indicesOf([...own, ...(this.promoted.get(key) ?? [])]);
      for (const candidate of this.meant(key, own)) if (dimensionOf(candidate) < 2) place(cornersOf(candidate));
      for (const vertices of this.looseOf(key, 2)) place(vertices);
      const nodes = this.looseOf(key, 1).flat();
      parts.nodes = parts.nodes.concat(this.complete ? nodes : nodes.filter((node) => used[node]));
      if (!mesh.groups.has(key)) {
        const { sides, edges } = this.regionOf(key);
        parts.sides = parts.sides.concat([...sides]);
        parts.edges = parts.edges.concat([...edges]);
      }
      if (PARTS.some((part) => parts[part].length > 0)) regions.set(key, new Region(parts));
    }
    const isSettled = (each: number | readonly number[]): boolean => {
      if (typeof each !== "number")
        return liesOnAdded(each) || this.candidates[this.byVertices.find(each)]?.cell !== undefined;
      return this.candidates[each].cell !== undefined || liesOnAdded(cornersOf(this.candidates[each]));
    };
    return { regions, dangling: mesh.lower.dangling.filter((each) => !isSettled(each)) };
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
    const { mesh, candidates } = this;
    for (const { type, nodes, count } of mesh.lower.blocks)
      for (let first = 0; first < nodes.length; first += nodes.length / count)
        candidates.push({ type, nodes, first, source: candidates.length, cell: undefined });
    for (const [at, source] of mesh.sources.entries()) {
      const cell = mesh.cellCount - mesh.sources.length + at;
      if (source !== PROMOTED) candidates[source].cell = cell;
      else candidates.push({ type: blockOf(mesh, cell).type, nodes: nodesOfCell(mesh, cell), first: 0, source, cell });
    }
  }

  /** The index of the candidate that has some vertices. */
  private get byVertices(): VertexSets {
    if (this.index) return this.index;
    this.index = new VertexSets(this.candidates.length);
    for (const [at, candidate] of this.candidates.entries()) this.index.give(cornersOf(candidate), at);
    return this.index;
  }

  private storedOf(key: GroupKey): Candidate[] {
    return Array.from(this.mesh.lower.groups.get(key)?.cells ?? [], (source) => this.candidates[source]);
  }

  /** The loose nodes of a group, or with a `fewest` of 2 its loose edges and sides. */
  private looseOf(key: GroupKey, fewest: 1 | 2): (readonly number[])[] {
    return (this.mesh.lower.groups.get(key)?.loose ?? []).filter(({ length }) => Math.min(length, 2) === fewest);
  }

  /** A file numbers the groups of each dimension apart, so a number stands for the highest dimension that has it. */
  private meant(key: GroupKey, candidates: readonly Candidate[]): readonly Candidate[] {
    if (typeof key !== "number") return candidates;
    const top = highest(candidates.map(dimensionOf));
    return candidates.filter((candidate) => dimensionOf(candidate) === top);
  }

  /** A key that names nothing stands for the boundary. */
  private regionOf(key: GroupKey): Region {
    return this.mesh.named(key) ?? new Region({ sides: this.mesh.sides() });
  }

  private membersOf(key: GroupKey): Member[] {
    const { mesh } = this;
    const region = this.regionOf(key);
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
    const own = this.meant(key, this.storedOf(key));
    for (const candidate of own) this.chosen.add(candidate);
    const listed = new VertexSets();
    for (const candidate of own) listed.give(cornersOf(candidate), 0);
    const members = this.membersOf(key);
    const top = highest([...own.map(dimensionOf), ...members.map(({ dimension }) => dimension)]);
    const isMain = top >= dimensionOfCell(this.mesh, 0);
    const promoted = members
      .filter(({ dimension, vertices }) => dimension === top && !isMain && listed.find(vertices) < 0)
      .map(({ vertices, element }) => {
        if (byVertices.give(vertices, candidates.length) === candidates.length)
          candidates.push({ ...element(), first: 0, source: PROMOTED, cell: undefined });
        return candidates[byVertices.find(vertices)];
      });
    for (const candidate of promoted) this.chosen.add(candidate);
    if (promoted.length > 0) this.promoted.set(key, promoted);
  }
}

function dimensionOf({ type }: Candidate): number {
  return nodalBasis(type).dimension;
}

function cornersOf({ type, nodes, first }: Candidate): number[] {
  return referenceCell(nodalBasis(type).shape).vertices.map((_, corner) => nodes[first + corner]);
}

function indicesOf(candidates: readonly Candidate[]): number[] {
  return candidates.map(({ cell }) => cell).filter((cell) => cell !== undefined);
}
