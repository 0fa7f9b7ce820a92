// A mesh: its nodes, cells and groups, and what can be selected from them.
import { InputError, suggest } from "@ritzfem/base";
import { boundsOf, checkedLayout, type Layout, layOut, type MeshArrays, usedNodes } from "./arrays.ts";
import { nodalBasis } from "./basis.ts";
import { describeEntities, ENTITY_NAME, type Entities, type Face, facesOf, PATCH, patchesOf } from "./faces.ts";
import {
  blockOf,
  type CellBlock,
  cellCountOf,
  dimensionOfCell,
  type Geometry,
  measureOf,
  nodesOfCell,
  outwardNormal,
} from "./geometry.ts";
import { InclusionPlan, PROMOTED } from "./inclusion.ts";
import { joinLowerGroup, type LowerCells, lowerCellsOf } from "./lower-cells.ts";
import { cellOfEdge, cellOfSide, localEdge, localSide, MEMBERS } from "./members.ts";
import { completeGeometry, groupSorter } from "./mixed-groups.ts";
import { type Excuse, orientCells } from "./orient.ts";
import {
  type GroupKey,
  markedIndices,
  namesIn,
  PARTS,
  type Part,
  Region,
  type Selector,
  sortedSet,
  union,
} from "./region.ts";
import { matchSides, verticesOf } from "./topology.ts";
import type { Touch } from "./touching/touch.ts";
import { where } from "./where.ts";

/** How many things were repaired or passed over when a mesh was made. */
export interface Repairs {
  flippedCells: number;
  /** Repeats of a cell that a file lists once for each of its groups. */
  mergedCells: number;
  unusedNodes: number;
  /** Members of a file's groups that are no side, edge or node of a cell, and take no part as lower cells. */
  danglingElements: number;
}

const WARNINGS: Record<keyof Repairs, string> = {
  flippedCells: "Flipped cells turned round",
  mergedCells: "Repeated cells merged",
  unusedNodes: "Nodes that no cell uses",
  danglingElements: "Elements left out of their groups because they lie on no cell",
};

/** Whether a reader has named a group after something that is no group in the file. */
export function isTag(name: string): boolean {
  return /^(surface|material|instance):|^(node|side):\d+(:\d)?$/.test(name);
}

/** The key under which `trustedMesh` hands the constructor a layout that needs no checks. */
const TRUSTED = Symbol("trusted");
const ADOPTED = Symbol("adopted");

/** What one part of a divided mesh knows of the whole. */
export interface Whole {
  /** What each group has. */
  readonly groups: ReadonlyMap<string | number, readonly Part[]>;
  readonly bounds: { min: number[]; max: number[] };
}

/**
 * Cells of any shapes and of order 1 or 2, with groups that may overlap. Its main cells are those of the highest dimension.
 * It also holds the surfaces, lines and points below that, which take part in the mesh that `including` gives.
 */
export class Mesh {
  readonly name: string;
  /** The dimension of the main cells: 2 for a surface, even in 3D. */
  readonly dimension: number;
  /** How many coordinates a node has. It is more than `dimension` for curves and surfaces. */
  readonly coordinateDimension: number;
  /** The highest order of any cell. */
  readonly order: 1 | 2;
  readonly nodeCount: number;
  readonly cellCount: number;
  /** Node after node. */
  readonly coordinates: Float64Array;
  readonly blocks: readonly CellBlock[];
  /** The z of the plane that a 2D mesh was given in. Only output uses it. */
  readonly planeOffset: number;
  readonly repairs: Repairs = { flippedCells: 0, mergedCells: 0, unusedNodes: 0, danglingElements: 0 };
  /** @internal Warnings about the file that the mesh came from. */
  readonly notes: string[] = [];
  private readonly numbers: Pick<MeshArrays, "nodeNumbers" | "cellNumbers">;
  /** Every group, by its name or its number. */
  readonly groups: ReadonlyMap<string | number, Region> = new Map();
  /** @internal Those of the geometry that it was made from. The plain mesh holds them, and the patches once they are known. */
  readonly entities: Entities = new Map();
  /** @internal */
  patches: Entities | undefined;
  /** @internal */
  whole: Whole | undefined;
  /** @internal Where cells touch without being joined, once that is known. */
  touches: readonly Touch[] | undefined;
  /** @internal The sides of the boundary, once they are known. */
  boundary: Int32Array | undefined;
  /** @internal The cells below the highest dimension, whether or not they take part. */
  readonly lower: LowerCells;
  /** @internal For each lower cell that takes part, its index in `lower`, or `PROMOTED`. They follow the main cells. */
  sources: Int32Array = new Int32Array();
  /** @internal The mesh that this one was made of by `including`, and the groups that were named, unless it was all. */
  origin: { readonly mesh: Mesh; readonly keys: readonly GroupKey[] | undefined } | undefined;
  /** @internal The meshes that `including` has given, by what was asked. */
  readonly inclusions = new Map<string, Mesh>();

  /** Copies and checks the arrays. Flipped cells are repaired; flat and tangled ones are refused. */
  constructor(arrays: MeshArrays) {
    this.name = arrays.name ?? "the mesh";
    const trusted = (arrays as { [TRUSTED]?: Layout })[TRUSTED];
    const layout = trusted ?? checkedLayout(arrays, this.name, ADOPTED in arrays);
    this.coordinates = layout.coordinates;
    this.coordinateDimension = layout.coordinateDimension;
    this.blocks = layout.blocks;
    this.planeOffset = layout.planeOffset ?? 0;
    this.dimension = nodalBasis(this.blocks[0].type).dimension;
    this.order = this.blocks.some(({ type }) => nodalBasis(type).order === 2) ? 2 : 1;
    this.nodeCount = this.coordinates.length / this.coordinateDimension;
    this.cellCount = cellCountOf(this.blocks);
    this.numbers = { nodeNumbers: layout.nodeNumbers, cellNumbers: layout.cellNumbers };
    this.boundary = layout.boundary;
    this.lower = layout.lower ?? lowerCellsOf();
    if (!trusted) {
      this.repairs.flippedCells = orientCells(this, (arrays as { [ADOPTED]?: Excuse })[ADOPTED]);
      this.repairs.unusedNodes = this.nodeCount - this.nodes().length;
    }
    if (layout.straightened)
      this.notes.push(`Middle nodes moved onto the straight sides of first-order cells: ${layout.straightened}.`);
    this.addGivenGroups(arrays.groups ?? {}, layout.places);
  }

  /** @internal The mesh without any lower cells taking part. */
  get plain(): Mesh {
    return this.origin?.mesh.plain ?? this;
  }

  /** The repairs, and whatever else is doubtful about the file, as sentences. */
  get warnings(): string[] {
    const repairs = (Object.keys(WARNINGS) as (keyof Repairs)[])
      .filter((key) => this.repairs[key] > 0)
      .map((key) => `${WARNINGS[key]}: ${this.repairs[key]}.`);
    return [...new Set([...repairs, ...this.notes])];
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

  /** The dimension of a cell: 3 for a solid, 2 for a surface, 1 for a line and 0 for a point. */
  cellDimension(cell: number): number {
    return dimensionOfCell(this, cell);
  }

  /**
   * The mesh in which the lower cells of some groups take part, or else all that this one holds. Where a group has none, its
   * sides, or else its edges, or else its nodes become cells. Nodes and cells keep their indices, and the new cells follow.
   */
  including(groups?: string | number | readonly (string | number)[]): Mesh {
    const names = groups === undefined ? undefined : [groups].flat();
    if (names?.some((name) => typeof name !== "string" && typeof name !== "number"))
      throw new InputError(
        "Lower cells are included by the names or numbers of groups. Name the selection with addGroup.",
      );
    if (this.whole && names)
      throw new InputError(
        `"${names[0]}" has no cells in ${this.name}. Lower cells cannot take part in a divided mesh.`,
      );
    const keys = names && [...new Set(names.map((name) => this.keyOf(name)))].sort();
    const asked = JSON.stringify(keys ?? "all");
    const mesh = this.inclusions.get(asked) ?? this.extended(keys);
    if (mesh !== this) this.inclusions.set(asked, mesh);
    return mesh;
  }

  /** Names a selection, or adds it to the group of that name. A predicate gives cells if it holds for any. */
  addGroup(name: string | number, selector: Selector): this {
    if (this.whole)
      throw new InputError(`A group cannot be added to a part of ${this.name}. Add it before the mesh is divided.`);
    const cells = typeof selector === "function" ? this.cells(selector) : [];
    const region = cells.length > 0 ? new Region({ cells }) : this.region(selector);
    for (const other of namesIn(selector))
      joinLowerGroup(this.lower, name, this.lower.groups.get(this.keyOf(other)) ?? {});
    this.join(name, region);
    for (const [asked, mesh] of this.inclusions) {
      mesh.addGroup(name, typeof selector === "function" ? region : selector);
      // A mesh that includes this group lacks the cells that its new members would become.
      if (mesh.origin?.keys?.includes(name)) this.inclusions.delete(asked);
    }
    return this;
  }

  /**
   * The boundary, divided into parts that any selector takes by name: Gmsh's entities, such as `face:7`, and elsewhere the
   * patches between sharp edges, such as `patch:3`.
   */
  faces(): Face[] {
    return facesOf(this, this.plain.entities, this.plain.foundPatches());
  }

  /** @internal A group, an entity or a patch. */
  named(key: GroupKey): Region | undefined {
    const group = this.groups.get(key);
    if (group || typeof key === "number" || this.whole) return group;
    return (key.startsWith(PATCH) ? this.plain.foundPatches() : this.plain.entities).get(key);
  }

  /** All that a selector holds. A number that a file uses in several dimensions means the sides, if it has any. */
  region(selector: Selector): Region {
    if (selector instanceof Region) return this.checked(selector);
    if (typeof selector === "function")
      return new Region(Object.fromEntries(PARTS.map((part) => [part, where(this, part, selector)])));
    if (Array.isArray(selector)) return union(selector.map((each) => this.region(each)));
    const key = this.keyOf(selector);
    const group = this.named(key) ?? new Region({ sides: this.sides() });
    const meant = typeof key === "number" && (["sides", "edges", "nodes"] as const).find((part) => this.has(part, key));
    if (meant) return new Region({ [meant]: group[meant], cells: this.lowerCellsBeside(group, meant) });
    if (typeof key === "number") return new Region({ cells: this.part("cells", key) });
    if (!this.has("nodes", key) || group.cells.length === 0) return group;
    // Abaqus gives one name to the nodes of a face and to the cells that touch it. Those cells are not to be fixed.
    const listed = new Set(group.nodes);
    return new Region({
      ...group,
      cells: group.cells.filter((cell) => nodesOfCell(this, cell).every((node) => listed.has(node))),
    });
  }

  /** @internal Whether a selection lists any such members. A part answers for the whole, or says yes if it cannot tell. */
  has(part: Part, selector: Selector): boolean {
    if (Array.isArray(selector)) return selector.some((each) => this.has(part, each));
    if (!this.whole) return this.part(part, selector).length > 0;
    if (typeof selector === "object" || typeof selector === "function") return true;
    return this.whole.groups.get(this.keyOf(selector))?.includes(part) ?? part === "sides";
  }

  /** The selected cells, or all. A predicate is tried on the main cells, at the mean of their nodes. */
  cells(selector?: Selector): Int32Array {
    if (selector !== undefined) return this.part("cells", selector);
    const cells = new Int32Array(this.cellCount);
    for (let cell = 0; cell < cells.length; cell++) cells[cell] = cell;
    return cells;
  }

  /** The selected sides, or the boundary of the main cells. A predicate picks the boundary sides whose vertices all pass it. */
  sides(selector?: Selector): Int32Array {
    if (selector !== undefined) return this.part("sides", selector);
    this.boundary ??= this.origin?.mesh.sides() ?? matchSides(this).boundary;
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
    for (const cell of cells) {
      const block = blockOf(this, cell);
      const width = block.nodes.length / block.count;
      for (let k = 0; k < width; k++) marked[block.nodes[(cell - block.firstCell) * width + k]] = 1;
    }
    for (const side of sides) for (const node of this.sideNodes(side)) marked[node] = 1;
    for (const edge of edges) for (const node of this.edgeNodes(edge)) marked[node] = 1;
    for (const node of nodes) marked[node] = 1;
    return markedIndices(marked);
  }

  /** The nodes of a cell, vertices first. */
  cellNodes(cell: number): number[] {
    return Array.from(nodesOfCell(this, cell));
  }

  /** The vertices of a side, going round it, then its other nodes. */
  sideNodes(side: number): number[] {
    const nodes = nodesOfCell(this, cellOfSide(side));
    return nodalBasis(blockOf(this, cellOfSide(side)).type).sideNodes[localSide(side)].map((local) => nodes[local]);
  }

  /** The vertices of a side, going round it. */
  sideVertices(side: number): number[] {
    return verticesOf(this, "sides", side);
  }

  /** The ends of an edge, then its middle node. */
  edgeNodes(edge: number): number[] {
    const nodes = nodesOfCell(this, cellOfEdge(edge));
    return nodalBasis(blockOf(this, cellOfEdge(edge)).type).edgeNodes[localEdge(edge)].map((local) => nodes[local]);
  }

  /** The outward unit normal at the middle of a side. */
  normal(side: number): number[] {
    return outwardNormal(this, side).slice(0, this.coordinateDimension);
  }

  /** The length, area or volume of the main cells, or of the selected cells, or else of the selected sides or edges. */
  measure(selector?: Selector): number {
    if (selector === undefined && this.origin) return this.plain.measure();
    for (const part of ["cells", "sides", "edges"] as const) {
      const indices = this[part](selector);
      if (indices.length > 0) return measureOf(this, part, indices);
    }
    return 0;
  }

  /** The box around the nodes that cells use. */
  bounds(): { min: number[]; max: number[] } {
    return this.whole?.bounds ?? boundsOf(this);
  }

  private foundPatches(): Entities {
    this.patches ??= patchesOf(this, this.sides(), this.entities);
    return this.patches;
  }

  private part(part: Part, selector: Selector): Int32Array {
    if (selector instanceof Region) return this.checked(selector)[part];
    if (typeof selector === "function") return where(this, part, selector);
    if (Array.isArray(selector)) return sortedSet(...selector.map((each) => this.part(part, each)));
    const key = this.keyOf(selector);
    const members = this.named(key)?.[part] ?? (part === "sides" ? this.sides() : new Int32Array());
    if (typeof key !== "number" || part !== "cells" || !this.origin) return members;
    // A file numbers the groups of each dimension apart.
    const top = members.reduce((most, cell) => Math.max(most, this.cellDimension(cell)), 0);
    return members.filter((cell) => this.cellDimension(cell) === top);
  }

  private join(key: GroupKey, region: Region): void {
    const earlier = this.groups.get(key);
    (this.groups as Map<GroupKey, Region>).set(key, earlier ? union([earlier, region]) : region);
  }

  /** The regions that come with arrays count cells of every dimension, in the order given. */
  private addGivenGroups(groups: NonNullable<MeshArrays["groups"]>, places: Int32Array | undefined): void {
    const sort = this.lower.blocks.length > 0 ? groupSorter(this, true) : undefined;
    const moved = (region: Region, part: "cells" | "sides" | "edges"): Int32Array => {
      const { of, cell, local } = MEMBERS[part];
      return region[part].map((member) => of(places?.[cell(member)] ?? cell(member), local(member)));
    };
    const resolved = (name: string, selector: Selector): Selector => {
      if (Array.isArray(selector)) return selector.map((each) => resolved(name, each));
      if (!(selector instanceof Region) || !sort) return selector;
      const parts = {
        cells: moved(selector, "cells"),
        sides: moved(selector, "sides"),
        edges: moved(selector, "edges"),
      };
      return sort(name, this.checked(new Region({ ...parts, nodes: selector.nodes }), completeGeometry(this)));
    };
    for (const [name, selector] of Object.entries(groups)) this.addGroup(name, resolved(name, selector));
  }

  private extended(keys: readonly GroupKey[] | undefined): Mesh {
    const plan = new InclusionPlan(this, keys);
    if (plan.isEmpty) return this;
    const { regions, dangling } = plan.gains();
    const lower = { ...this.lower, dangling };
    const mesh = meshOfLayout(this.name, { ...plan.layout(), nodeNumbers: this.numbers.nodeNumbers, lower });
    mesh.origin = { mesh: this, keys };
    mesh.sources = plan.sources;
    for (const [key, region] of [...this.groups, ...regions]) mesh.join(key, region);
    Object.assign(mesh.repairs, this.repairs, {
      unusedNodes: this.repairs.unusedNodes > 0 ? mesh.nodeCount - mesh.nodes().length : 0,
      danglingElements: this.repairs.danglingElements - (this.lower.dangling.length - dangling.length),
    });
    mesh.notes.push(...this.notes);
    return mesh;
  }

  /** The lower cells of a group that have the dimension of its sides, edges or nodes. */
  private lowerCellsBeside({ cells, sides }: Region, part: "sides" | "edges" | "nodes"): Int32Array {
    if (!this.origin) return new Int32Array();
    const dimension = part === "sides" ? this.cellDimension(cellOfSide(sides[0] ?? 0)) - 1 : Number(part === "edges");
    return cells.filter((cell) => this.cellDimension(cell) === dimension);
  }

  /** @internal The key of a group, or "boundary". A number may be given as text, and a name of digits as a number. */
  keyOf(selector: Selector): string | number {
    const text = String(selector);
    const tags = ["surface", "material", "instance"].map((kind) => `${kind}:${text}`);
    const key = [selector as string | number, text, /^\d+$/.test(text) ? Number(text) : text, ...tags].find((each) =>
      this.groups.has(each),
    );
    if (key !== undefined || text === "boundary") return key ?? text;
    const kind = this.whole ? undefined : ENTITY_NAME.exec(text)?.[1];
    if (kind && this.named(text)) return text;
    if (kind) {
      const { entities, patches = [] } = this.plain;
      const names = [...entities, ...patches].map(([name]) => name);
      throw new InputError(`"${text}" is not in ${this.name}. ${describeEntities(kind, names)}`);
    }
    const numbers = [...this.groups.keys()].filter((each) => typeof each === "number").map(String);
    const known = new Set([...this.groupNames, "boundary", ...numbers]);
    throw new InputError(`The group "${text}" is not in ${this.name}. ${suggest(text, known)}`);
  }

  /** Refuses a region that holds something which this mesh lacks. */
  private checked(region: Region, geometry: Geometry = this): Region {
    const cellCount = cellCountOf(geometry.blocks);
    const lacks = (cell: number, local: number, list: "sideNodes" | "edgeNodes"): boolean =>
      cell >= cellCount || local >= nodalBasis(blockOf(geometry, cell).type)[list].length;
    const strays = {
      cell: region.cells.subarray(-1).find((cell) => cell >= cellCount),
      side: region.sides.find((side) => lacks(cellOfSide(side), localSide(side), "sideNodes")),
      edge: region.edges.find((edge) => lacks(cellOfEdge(edge), localEdge(edge), "edgeNodes")),
      node: region.nodes.subarray(-1).find((node) => node >= this.nodeCount),
    };
    for (const [kind, index] of Object.entries(strays)) {
      if (index !== undefined) throw new InputError(`A region has the ${kind} ${index}, which is not in ${this.name}.`);
    }
    return region;
  }
}

function meshOfLayout(name: string | undefined, layout: Layout, groups?: MeshArrays["groups"]): Mesh {
  return new Mesh({ name, groups, [TRUSTED]: layout } as unknown as MeshArrays);
}

/** A mesh of arrays of one dimension that are known to be sound. They are not checked, and flat typed arrays are not copied. */
export function trustedMesh(arrays: MeshArrays, known: Pick<Layout, "boundary" | "planeOffset"> = {}): Mesh {
  return meshOfLayout(arrays.name, { ...layOut(arrays), ...known }, arrays.groups);
}

/** The same of blocks, which may repeat a type. They all take part, and the main ones come first. */
export function meshOfBlocks(name: string, layout: Omit<Layout, "lower">): Mesh {
  const blocks = layout.blocks.filter(({ count }) => count > 0);
  const { dimension } = nodalBasis(blocks[0].type);
  const end = blocks.findIndex(({ type }) => nodalBasis(type).dimension !== dimension);
  const plain = meshOfLayout(name, { ...layout, blocks: end < 0 ? blocks : blocks.slice(0, end) });
  if (end < 0) return plain;
  const mesh = meshOfLayout(name, { ...layout, blocks, lower: plain.lower });
  mesh.origin = { mesh: plain, keys: undefined };
  mesh.sources = new Int32Array(mesh.cellCount - plain.cellCount).fill(PROMOTED);
  return mesh;
}

/** The same cells and groups, with more nodes. The new nodes are numbered on from the highest number. */
export function withNodes(mesh: Mesh, coordinates: Float64Array, blocks: readonly CellBlock[]): Mesh {
  let highest = 0;
  const nodeNumbers = new Float64Array(coordinates.length / mesh.coordinateDimension).map((_, node) => {
    if (node >= mesh.nodeCount) return ++highest;
    highest = Math.max(highest, mesh.nodeNumber(node));
    return mesh.nodeNumber(node);
  });
  const cellNumbers = new Float64Array(mesh.cellCount).map((_, cell) => mesh.cellNumber(cell));
  const { name, coordinateDimension, planeOffset } = mesh;
  const raised = meshOfBlocks(name, {
    coordinates,
    coordinateDimension,
    blocks,
    nodeNumbers,
    cellNumbers,
    planeOffset,
  });
  for (const [key, region] of mesh.groups) raised.addGroup(key, region);
  return raised;
}

/** A mesh that takes over flat typed arrays whose indices are sound. Its cells are checked and repaired. */
export function adoptedMesh(arrays: MeshArrays, excuse?: Excuse): Mesh {
  return new Mesh({ ...arrays, [ADOPTED]: excuse } as MeshArrays);
}
