// Makes a mesh from a file's numbered nodes and its elements of every dimension. Those of the highest dimension become
// the main cells, each once. The others are kept as lower cells, and are the sides, edges and nodes that they lie on.

import { InputError, tellTask } from "@ritzfem/base";
import { type CellType, type Mesh, Region } from "@ritzfem/mesh";
import {
  adoptedMesh,
  cellOfSide,
  concatenate,
  ENTITY_KINDS,
  type Excuse,
  GrowingArray,
  holds,
  joinLowerGroup,
  lowerElement,
  matchSides,
  nodalBasis,
  nodesOfCell,
  orientSides,
  partsAmong,
  replaceSides,
  runAlike,
  sortedSet,
  type Twins,
  usedNodes,
} from "@ritzfem/mesh/internal";
import { Elements } from "./elements.ts";
import { Numbering } from "./numbering.ts";

const TOLD_EVERY = 2 ** 13;

/** The side or edge that each element is, or -1. In a mesh of two or three dimensions, a point is a node. */
function placeOnCells(mesh: Mesh, elements: Elements, part: "sides" | "edges" | "nodes", twins: Twins): Int32Array {
  const nodes = elements.nodes.view();
  if (part === "nodes") {
    const used = usedNodes(mesh.blocks, mesh.nodeCount);
    return nodes.map((node) => (used[node] ? node : -1));
  }
  const marked = new Uint8Array(mesh.nodeCount);
  for (const node of nodes) marked[node] = 1;
  const known = partsAmong(mesh, part, marked, part === "sides" ? twins : undefined);
  return new Int32Array(elements.numbers.length).map((_, element) => {
    known.select(nodes, element * elements.width, elements.corners);
    return known.get();
  });
}

function partOf(mesh: Mesh, { dimension }: Elements): "sides" | "edges" | "nodes" {
  return dimension === mesh.dimension - 1 ? "sides" : dimension > 0 ? "edges" : "nodes";
}

/** How a format means its elements. */
interface Finishing {
  readonly excuse?: Excuse;
  /** Whether it has a point for each of the geometry's corners and centres of arcs. Those in no group are dropped. */
  readonly geometricPoints?: boolean;
  /** Whether it lists a lower element once for each of its groups. */
  readonly repeats?: boolean;
  /** Whether its lower elements are known to be parts of the model, even if they all lie on the main cells. */
  readonly standalone?: boolean;
}

export class MeshBuilder {
  private readonly name: string;
  private readonly error: (cause: string) => InputError;
  private readonly reached: (() => number) | undefined;
  private readonly coordinates = new GrowingArray(Float64Array);
  private readonly numbering = new Numbering();
  private readonly elements = new Map<string, Elements>();
  /** The names of each group, by "dimension number". */
  private readonly names = new Map<string, string[]>();

  /** The index of each element among the main cells, or among the lower ones. */
  private readonly cellsOf = new Map<Elements, Int32Array>();
  private readonly lowerCellsOf = new Map<Elements, Int32Array>();

  private readonly places = new Map<Elements, Int32Array>();
  private readonly twins: Twins = new Map();
  /** The interior sides of each group, from the bank that the order of the file's nodes stands for. */
  private readonly interiorSides = new Map<string | number, number[]>();

  private used: Uint8Array | undefined;
  /** The sides of the boundary, by their first node. */
  private sidesFrom: Map<number, { side: number; own: number[] }[]> | undefined;
  private rim: RimSide[] | undefined;

  /** `error` makes an error at the place that the reader has reached, and `reached` tells how far through the file that is. */
  constructor(name: string, error: (cause: string) => InputError, reached?: () => number) {
    this.name = name;
    this.reached = reached;
    this.error = error;
  }

  get nodeCount(): number {
    return this.numbering.numbers.length;
  }

  /** The index of the node of a number, or -1. */
  indexOf(number: number): number {
    return this.numbering.indexOf(number);
  }

  /** After `finish`, the cell that the element at some place among those of its type has become, or -1. */
  cellOf(type: CellType, place: number): number {
    return this.cellsOf.get(this.elementsOf(type))?.[place] ?? -1;
  }

  /** The same among the lower cells. */
  lowerCellOf(type: CellType, place: number): number {
    return this.lowerCellsOf.get(this.elementsOf(type))?.[place] ?? -1;
  }

  /** After `finish`, adds nodes to groups, with the sides of the boundary that they cover. */
  addNodeSet(mesh: Mesh, keys: readonly string[], numbers: Iterable<number>): void {
    this.used ??= usedNodes(mesh.blocks, mesh.nodeCount);
    const marked = new Uint8Array(mesh.nodeCount);
    const nodes: number[] = [];
    const loose: number[][] = [];
    for (const number of numbers) {
      const node = this.indexOf(number);
      if (node < 0 || marked[node]) continue;
      marked[node] = 1;
      if (this.used[node]) nodes.push(node);
      else loose.push([node]);
    }
    if (loose.length > 0) {
      this.rim ??= rimOfLowerSurfaces(mesh);
      const isCovered = (own: ArrayLike<number>): boolean => Array.from(own).every((node) => marked[node]);
      const covered = this.rim.filter((side) => isCovered(side.nodes));
      for (const key of keys) {
        // A node set that only repeats the surface cells of its name stands for their faces, and not for their rim.
        const cells = mesh.lower.groups.get(key)?.cells ?? new Int32Array();
        const rim = covered.filter((side) => !(holds(cells, side.cell) && isCovered(side.cellNodes)));
        joinLowerGroup(mesh.lower, key, { loose: [...loose, ...rim.map((side) => side.nodes.slice(0, 2))] });
      }
      mesh.lower.standalone ||= nodes.length === 0;
    }
    if (!this.sidesFrom && nodes.length >= mesh.dimension) {
      this.sidesFrom = new Map();
      for (const side of mesh.sides()) {
        const own = mesh.sideNodes(side);
        this.sidesFrom.get(own[0])?.push({ side, own }) ?? this.sidesFrom.set(own[0], [{ side, own }]);
      }
    }
    const sides: number[] = [];
    for (const node of nodes)
      for (const { side, own } of this.sidesFrom?.get(node) ?? [])
        if (own.every((each) => marked[each])) sides.push(side);
    for (const key of keys) mesh.addGroup(key, new Region({ nodes, sides }));
  }

  addNode(number: number, x: number, y: number, z: number): void {
    if (this.numbering.indexOf(number) >= 0) throw this.error(`Node ${number} is defined twice.`);
    this.numbering.add(number);
    this.tellEvery(this.nodeCount);
    this.coordinates.push(x);
    this.coordinates.push(y);
    this.coordinates.push(z);
  }

  elementsOf(type: CellType): Elements {
    const elements = this.elements.get(type) ?? new Elements(type);
    this.elements.set(type, elements);
    return elements;
  }

  /** The elements that stand for the sides, edges or nodes of groups, and are no cells. */
  markersOf(type: CellType): Elements {
    const markers = this.elements.get(`marker ${type}`) ?? new Elements(type, true);
    this.elements.set(`marker ${type}`, markers);
    return markers;
  }

  /** Adds an element, whose nodes are the first of `nodeNumbers`. */
  addElement(elements: Elements, number: number, nodeNumbers: ArrayLike<number>): void {
    for (let k = 0; k < elements.width; k++) {
      const index = this.numbering.indexOf(nodeNumbers[k]);
      if (index < 0) throw this.error(`Element ${number} has the node ${nodeNumbers[k]}, which is not defined.`);
      elements.nodes.push(index);
    }
    elements.numbers.push(number);
    this.tellEvery(elements.numbers.length);
  }

  private tellEvery(count: number): void {
    if (count % TOLD_EVERY === 0 && count > 0) tellTask("Reading the mesh", this.reached?.());
  }

  /** Adds many elements. `next` gives the number of each, then those of its nodes. */
  addElements(elements: Elements, count: number, next: () => number): void {
    const { nodes, numbers, width } = elements;
    nodes.reserve(count * width);
    numbers.reserve(count);
    const { numbering } = this;
    const list = nodes.items;
    const some = (from: number, to: number): void => {
      for (let element = from, at = nodes.length + from * width; element < to; element++) {
        numbers.push(next());
        for (const end = at + width; at < end; at++) {
          const number = next();
          list[at] = numbering.indexOf(number);
          if (list[at] < 0)
            throw this.error(
              `Element ${numbers.items[numbers.length - 1]} has the node ${number}, which is not defined.`,
            );
        }
      }
    };
    // Short calls let the loop be optimised early.
    for (let from = 0; from < count; from += 1024) {
      this.tellEvery(from);
      some(from, Math.min(count, from + 1024));
    }
    nodes.length += count * width;
  }

  nameGroup(dimension: number, number: number, name: string): void {
    const key = `${dimension} ${number}`;
    if (name !== "") this.names.set(key, [...(this.names.get(key) ?? []), name]);
  }

  finish(finishing: Finishing = {}): Mesh {
    const { name } = this;
    const { excuse, standalone = false } = finishing;
    tellTask("Checking the mesh");
    const present = [...this.elements.values()].filter((elements) => elements.numbers.length > 0);
    const real = present.filter(({ areMarkers }) => !areMarkers).sort((a, b) => b.dimension - a.dimension);
    const dimension = real[0]?.dimension ?? 0;
    if (dimension === 0)
      throw new InputError("The file has no cells. Is it cut off, or was it saved before meshing?", { file: name });

    const main = real.filter((elements) => elements.dimension === dimension);
    const listed = main.reduce((total, { numbers }) => total + numbers.length, 0);
    let kept = 0;
    for (const elements of main) {
      const places = elements.dropRepeats(this.nodeCount);
      for (let at = 0; at < places.length && kept > 0; at++) places[at] += kept;
      this.cellsOf.set(elements, places);
      kept += elements.numbers.length;
    }
    const blocks = [...main, ...this.keepLower(real.slice(main.length), finishing)];
    const mesh = adoptedMesh(
      {
        name,
        coordinates: this.coordinates.view(),
        coordinateDimension: 3,
        cells: Object.fromEntries(blocks.map(({ type, nodes }) => [type, nodes.view()])),
        nodeNumbers: this.numbering.numbers.view(),
        cellNumbers: concatenate(blocks.map(({ numbers }) => numbers.view())),
      },
      excuse,
    );
    mesh.repairs.mergedCells = listed - mesh.cellCount;
    for (const group of [...this.names.values()].flat()) mesh.addGroup(group, new Region({}));
    for (const elements of present) if (elements.members.size > 0) this.addGroups(mesh, elements);
    if (this.interiorSides.size > 0) this.orientGroups(mesh);
    for (const elements of real)
      if (elements.runs.length > 0 && elements.dimension > 0) this.addEntities(mesh, elements);
    const { lower } = mesh;
    lower.standalone &&= standalone || lower.dangling.some((each) => typeof each === "number") || sticksOut(mesh);
    return mesh;
  }

  /** The elements that become lower cells. */
  private keepLower(all: readonly Elements[], { geometricPoints, repeats }: Finishing): Elements[] {
    let kept = 0;
    return all.map((given) => {
      const arePoints = geometricPoints && given.dimension === 0;
      const grouped = new Set(arePoints ? [...given.members.values()].flatMap((list) => [...list.view()]) : []);
      // The given elements stay as they are, since each tells which way round its group holds a side.
      const subset = arePoints || repeats ? given.subset((element) => !arePoints || grouped.has(element)) : undefined;
      const merged = subset?.elements.dropRepeats(this.nodeCount);
      const places = subset?.places ?? new Int32Array(given.numbers.length);
      for (let at = 0; at < places.length; at++) if (places[at] >= 0) places[at] = kept + (merged?.[places[at]] ?? at);
      this.lowerCellsOf.set(given, places);
      const elements = subset?.elements ?? given;
      kept += elements.numbers.length;
      return elements;
    });
  }

  private orientGroups(mesh: Mesh): void {
    const entities = new Int32Array(mesh.cellCount);
    for (const [{ runs }, cells] of this.cellsOf)
      for (const [at, { first, entity }] of runs.entries())
        for (const cell of cells.subarray(first, runs[at + 1]?.first)) entities[cell] = entity;
    const regions = [...mesh.groups.values()].map(({ cells }) => cells).filter((cells) => cells.length > 0);
    const divides = (cell: number, other: number): boolean =>
      entities[cell] !== entities[other] || regions.some((cells) => holds(cells, cell) !== holds(cells, other));
    for (const [key, interior] of this.interiorSides) {
      const outer = mesh.sides(key).filter((side) => !this.twins.has(side));
      replaceSides(mesh, key, [...outer, ...orientSides(mesh, interior, this.twins, divides)]);
    }
  }

  /** Those of a group's elements that are interior sides, each as the side that goes round the same way. */
  private interiorAmong(mesh: Mesh, elements: Elements, group: number | string, places: Int32Array): number[] {
    const sides: number[] = [];
    for (const element of elements.members.get(group)?.view() ?? []) {
      const twin = this.twins.get(places[element]);
      if (twin === undefined) continue;
      const alike = runAlike(elements.nodes.items.subarray(element * elements.width), mesh.sideVertices(twin));
      const opposed = !runAlike(mesh.sideVertices(places[element]), mesh.sideVertices(twin));
      sides.push(opposed && alike !== Boolean(elements.reversed.get(group)?.has(element)) ? twin : places[element]);
    }
    return sides;
  }

  /** The main cell, side, edge or node that each element is, or -1. */
  private placesOf(mesh: Mesh, elements: Elements): Int32Array {
    const known = this.cellsOf.get(elements) ?? this.places.get(elements);
    const places = known ?? placeOnCells(mesh, elements, partOf(mesh, elements), this.twins);
    this.places.set(elements, places);
    return places;
  }

  /** Sides inside the mesh are left out, since nothing tells which way they face. */
  private addEntities(mesh: Mesh, elements: Elements): void {
    const { runs, dimension } = elements;
    const part = this.cellsOf.has(elements) ? "cells" : partOf(mesh, elements);
    const places = this.placesOf(mesh, elements);
    const members = new Map<number, GrowingArray<Int32Array>>();
    for (const [at, { first, entity }] of runs.entries()) {
      if (entity <= 0) continue;
      const list = members.get(entity) ?? new GrowingArray(Int32Array);
      members.set(entity, list);
      for (let element = first, end = runs[at + 1]?.first ?? places.length; element < end; element++)
        if (places[element] >= 0 && !(part === "sides" && this.twins.has(places[element]))) list.push(places[element]);
    }
    for (const [entity, list] of members) {
      const name = `${ENTITY_KINDS[dimension]}:${entity}`;
      const earlier = mesh.entities.get(name)?.[part] ?? [];
      if (list.length > 0) mesh.entities.set(name, new Region({ [part]: sortedSet(earlier, list.view()) }));
    }
  }

  private addGroups(mesh: Mesh, elements: Elements): void {
    const { dimension, members } = elements;
    const cells = this.cellsOf.get(elements);
    const lowerCells = this.lowerCellsOf.get(elements);
    const part = partOf(mesh, elements);
    const places = this.placesOf(mesh, elements);
    const dangling = new Set<number>();
    for (const [number, list] of members) {
      const interior = !cells && part === "sides" ? this.interiorAmong(mesh, elements, number, places) : [];
      const own = lowerCells && list.view().map((element) => lowerCells[element]);
      const loose: number[][] = [];
      const found = list.items;
      let count = 0;
      for (let at = 0; at < list.length; at++) {
        const element = list.items[at];
        if (places[element] >= 0) found[count++] = places[element];
        else dangling.add(element);
        if (places[element] < 0 && elements.areMarkers) loose.push(elements.verticesOf(element));
      }
      const indices = found.subarray(0, count);
      const isEnd = part === "sides" && dimension === 0 && !cells;
      const ends = isEnd ? { nodes: indices.map((side) => mesh.sideNodes(side)[0]) } : {};
      const region = new Region({ [cells ? "cells" : part]: indices, ...ends });
      for (const key of [number, ...(this.names.get(`${dimension} ${number}`) ?? [])]) {
        mesh.addGroup(key, region);
        joinLowerGroup(mesh.lower, key, { cells: own, loose });
        if (interior.length > 0) this.interiorSides.set(key, interior.concat(this.interiorSides.get(key) ?? []));
      }
    }
    mesh.repairs.danglingElements += dangling.size;
    for (const element of dangling) mesh.lower.dangling.push(lowerCells?.[element] ?? elements.verticesOf(element));
  }
}

/** Whether a lower line or surface has a node that no main cell has. */
function sticksOut({ blocks, lower, nodeCount, repairs }: Mesh): boolean {
  if (repairs.unusedNodes === 0) return false;
  const used = usedNodes(blocks, nodeCount);
  return lower.blocks.some(({ nodes }) => nodes.some((node) => !used[node]));
}

/** A side that belongs to one lower surface cell alone. */
interface RimSide {
  /** Its ends come first. */
  readonly nodes: number[];
  /** The index of its cell among the lower ones. */
  readonly cell: number;
  readonly cellNodes: ArrayLike<number>;
}

function rimOfLowerSurfaces({ coordinates, coordinateDimension, lower }: Mesh): RimSide[] {
  const blocks = lower.blocks.filter(({ type }) => nodalBasis(type).dimension === 2);
  const surfaces = { coordinates, coordinateDimension, blocks };
  return Array.from(matchSides(surfaces).boundary, (side) => ({
    nodes: lowerElement(surfaces, "sides", side).nodes,
    cell: cellOfSide(side),
    cellNodes: nodesOfCell(surfaces, cellOfSide(side)),
  }));
}
