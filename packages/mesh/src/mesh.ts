import { InputError, suggest } from "@ritzfem/base";
import { boundsOf, geometryOf, type MeshArrays, usedNodes } from "./arrays.ts";
import { nodalBasis } from "./basis.ts";
import { blockOf, type CellBlock, type Geometry, measureOfCells, nodesOfCell, outwardNormal } from "./geometry.ts";
import { orientCells } from "./orient.ts";
import { referenceCell } from "./reference.ts";
import {
  markedIndices,
  PARTS,
  type Part,
  type PointPredicate,
  Region,
  type Selector,
  sortedSet,
  union,
} from "./region.ts";
import { matchSides, partsAmong } from "./topology.ts";

/** Geometry that is known to be sound, which a mesh takes as it is. */
export class SoundArrays {
  readonly geometry: Geometry;
  readonly boundary: Int32Array | undefined;

  constructor(geometry: Geometry, boundary?: Int32Array) {
    this.geometry = geometry;
    this.boundary = boundary;
  }
}

/** Cells of one dimension and of any shapes, with groups that may overlap. */
export class Mesh {
  readonly name: string;
  /** That of the cells. */
  readonly dimension: number;
  /** How many coordinates a node has. It is more than `dimension` for curves and surfaces. */
  readonly coordinateDimension: number;
  readonly order: 1 | 2;
  readonly nodeCount: number;
  readonly cellCount: number;
  /** Node after node. */
  readonly coordinates: Float64Array;
  readonly blocks: readonly CellBlock[];
  /** How many cells were turned the right way round. */
  readonly flippedCells: number;
  /** What was repaired or passed over. */
  readonly warnings: string[] = [];
  private readonly numbers: Pick<MeshArrays, "nodeNumbers" | "cellNumbers">;
  private readonly groups = new Map<string | number, Region>();
  private boundary: Int32Array | undefined;

  /** Copies and checks the arrays. Flipped cells are repaired; flat and tangled ones are refused. */
  constructor(arrays: MeshArrays, sound?: SoundArrays) {
    this.name = arrays.name ?? "the mesh";
    const geometry = sound?.geometry ?? geometryOf(arrays, this.name);
    this.coordinates = geometry.coordinates;
    this.coordinateDimension = geometry.coordinateDimension;
    this.blocks = geometry.blocks;
    ({ dimension: this.dimension, order: this.order } = nodalBasis(this.blocks[0].type));
    this.nodeCount = this.coordinates.length / this.coordinateDimension;
    this.cellCount = this.blocks.reduce((total, block) => total + block.count, 0);
    this.numbers = { nodeNumbers: arrays.nodeNumbers, cellNumbers: arrays.cellNumbers };
    this.boundary = sound?.boundary;
    this.flippedCells = sound ? 0 : orientCells(this);
    if (this.flippedCells > 0) this.warnings.push(`Flipped cells turned round: ${this.flippedCells}.`);
  }

  /** The names of the groups, sorted. */
  get groupNames(): string[] {
    return [...this.groups.keys()].filter((key) => typeof key === "string").sort();
  }

  /** The number that the file gave a node. */
  nodeNumber(node: number): number {
    return this.numbers.nodeNumbers?.[node] ?? node;
  }

  /** The number that the file gave a cell. */
  cellNumber(cell: number): number {
    return this.numbers.cellNumbers?.[cell] ?? cell;
  }

  /** Names a selection, or adds it to the group of that name. A predicate gives cells if it holds for any. */
  addGroup(name: string | number, selector: Selector): this {
    const cells = typeof selector === "function" ? this.cells(selector) : [];
    const region = cells.length > 0 ? new Region({ cells }) : this.region(selector);
    const earlier = this.groups.get(name);
    this.groups.set(name, earlier ? union([earlier, region]) : region);
    return this;
  }

  /** All that a selector holds. A number that a file uses in several dimensions means the sides, if it has any. */
  region(selector: Selector): Region {
    if (selector instanceof Region) return selector;
    if (Array.isArray(selector)) return union(selector.map((each) => this.region(each)));
    const region = new Region(Object.fromEntries(PARTS.map((part) => [part, this.part(part, selector)])));
    if (typeof selector === "function" || this.groupNames.includes(selector as string)) return region;
    const meant = (["sides", "edges", "nodes"] as const).find((part) => region[part].length > 0);
    return meant ? new Region({ [meant]: region[meant] }) : region;
  }

  /** The selected cells, or all. A predicate is tried at the mean of a cell's nodes. */
  cells(selector?: Selector): Int32Array {
    return selector === undefined
      ? new Int32Array(this.cellCount).map((_, cell) => cell)
      : this.part("cells", selector);
  }

  /** The selected sides, or the boundary. A predicate picks the boundary sides whose vertices all pass it. */
  sides(selector?: Selector): Int32Array {
    if (selector !== undefined) return this.part("sides", selector);
    this.boundary ??= matchSides(this).boundary;
    return this.boundary;
  }

  /** The selected edges, or all. */
  edges(selector: Selector = () => true): Int32Array {
    return this.part("edges", selector);
  }

  /** Every node of everything selected, or every node that a cell uses. */
  nodes(selector?: Selector): Int32Array {
    if (selector === undefined) return markedIndices(usedNodes(this.blocks, this.nodeCount));
    if (typeof selector === "function") return this.part("nodes", selector);
    const { cells, sides, edges, nodes } = this.region(selector);
    const marked = new Uint8Array(this.nodeCount);
    for (const cell of cells) for (const node of nodesOfCell(this, cell)) marked[node] = 1;
    for (const side of sides) for (const node of this.sideNodes(side)) marked[node] = 1;
    for (const edge of edges) for (const node of this.edgeNodes(edge)) marked[node] = 1;
    for (const node of nodes) marked[node] = 1;
    return markedIndices(marked);
  }

  cellNodes(cell: number): number[] {
    return Array.from(nodesOfCell(this, cell));
  }

  /** The vertices of a side, going round it, then its other nodes. */
  sideNodes(side: number): number[] {
    const nodes = nodesOfCell(this, side >> 3);
    return nodalBasis(blockOf(this, side >> 3).type).sideNodes[side & 7].map((local) => nodes[local]);
  }

  edgeNodes(edge: number): number[] {
    const nodes = nodesOfCell(this, edge >> 4);
    return nodalBasis(blockOf(this, edge >> 4).type).edgeNodes[edge & 15].map((local) => nodes[local]);
  }

  /** The outward unit normal at the middle of a side. */
  normal(side: number): number[] {
    return outwardNormal(this, side).slice(0, this.coordinateDimension);
  }

  /** The length, area or volume of the selected cells, or of all. */
  measure(selector?: Selector): number {
    return measureOfCells(this, this.cells(selector));
  }

  bounds(): { min: number[]; max: number[] } {
    return boundsOf(this);
  }

  private part(part: Part, selector: Selector): Int32Array {
    if (selector instanceof Region) return selector[part];
    if (typeof selector === "function") return this.where(part, selector);
    if (Array.isArray(selector)) return sortedSet(...selector.map((each) => this.part(part, each)));
    const key = selector as string | number;
    const group =
      this.groups.get(key) ??
      this.groups.get(String(key)) ??
      (/^\d+$/.test(String(key)) && this.groups.get(Number(key)));
    if (group) return group[part];
    if (key === "boundary") return part === "sides" ? this.sides() : new Int32Array();
    const known = [
      ...this.groupNames,
      "boundary",
      ...[...this.groups.keys()].filter((each) => typeof each === "number").map(String),
    ];
    throw new InputError(`The group "${String(key)}" is not in ${this.name}. ${suggest(String(key), new Set(known))}`);
  }

  private where(part: Part, test: PointPredicate): Int32Array {
    const { coordinates, coordinateDimension: axes } = this;
    const holds = (nodes: ArrayLike<number>): boolean => {
      const mean = [0, 0, 0];
      for (let k = 0; k < nodes.length; k++)
        for (let axis = 0; axis < axes; axis++) mean[axis] += coordinates[nodes[k] * axes + axis];
      return test(mean[0] / nodes.length, mean[1] / nodes.length, mean[2] / nodes.length);
    };
    if (part === "cells") return this.cells().filter((cell) => holds(nodesOfCell(this, cell)));
    const marked = usedNodes(this.blocks, this.nodeCount).map((used, node) => Number(used && holds([node])));
    if (part === "nodes") return markedIndices(marked);
    if (part === "edges") return sortedSet([...partsAmong(this, part, marked).values()]);
    return this.sides().filter((side) => {
      const nodes = nodesOfCell(this, side >> 3);
      return referenceCell(nodalBasis(blockOf(this, side >> 3).type).shape).sides[side & 7].every(
        (corner) => marked[nodes[corner]],
      );
    });
  }
}

export function soundMesh(geometry: Geometry, labels: Partial<MeshArrays> = {}, boundary?: Int32Array): Mesh {
  return new Mesh({ coordinates: [], cells: {}, ...labels }, new SoundArrays(geometry, boundary));
}

/** The same cells and named groups, with more nodes. The new nodes are numbered on from the highest number. */
export function withNodes(mesh: Mesh, coordinates: Float64Array, blocks: readonly CellBlock[]): Mesh {
  let highest = 0;
  const nodeNumbers = new Float64Array(coordinates.length / mesh.coordinateDimension).map((_, node) => {
    if (node >= mesh.nodeCount) return ++highest;
    highest = Math.max(highest, mesh.nodeNumber(node));
    return mesh.nodeNumber(node);
  });
  const cellNumbers = new Float64Array(mesh.cellCount).map((_, cell) => mesh.cellNumber(cell));
  const copy = soundMesh(
    { coordinates, coordinateDimension: mesh.coordinateDimension, blocks },
    { name: mesh.name, nodeNumbers, cellNumbers },
  );
  for (const name of mesh.groupNames) copy.addGroup(name, mesh.region(name));
  return copy;
}
