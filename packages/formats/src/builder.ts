// Makes a mesh from a file's numbered nodes and its elements of every dimension. Those of the highest dimension become
// cells, each once; the others become the sides, edges and nodes of groups.
import { InputError } from "@ritzfem/base";
import { type CellType, type Mesh, Region } from "@ritzfem/mesh";
import {
  adoptedMesh,
  concatenate,
  type Excuse,
  GrowingArray,
  holds,
  nodalBasis,
  orientSides,
  partsAmong,
  referenceCell,
  replaceSides,
  runAlike,
  type Twins,
  usedNodes,
} from "@ritzfem/mesh/internal";
import { Numbering } from "./numbering.ts";

/** A file's elements of one type. */
export class Elements {
  readonly dimension: number;
  readonly width: number;
  readonly corners: readonly number[];
  readonly nodes = new GrowingArray(Int32Array);
  readonly numbers = new GrowingArray(Float64Array);
  /** The elements of each group, by its number or its name. */
  readonly members = new Map<number | string, GrowingArray<Int32Array>>();
  /** The elements that a group holds the other way round. */
  readonly reversed = new Map<number | string, Set<number>>();
  /** The first element of each run that lies in one entity of the geometry, and that entity. */
  readonly runs: { readonly first: number; readonly entity: number }[] = [];

  constructor(type: CellType | "point") {
    const basis = type === "point" ? undefined : nodalBasis(type);
    this.dimension = basis?.dimension ?? 0;
    this.width = basis?.nodeCount ?? 1;
    this.corners = basis ? [...referenceCell(basis.shape).vertices.keys()] : [0];
  }

  /** Puts `count` elements in a group, by default the latest one. */
  join(group: number | string, element = this.numbers.length - 1, count = 1): void {
    let members = this.members.get(group);
    if (!members) {
      members = new GrowingArray(Int32Array);
      this.members.set(group, members);
    }
    members.reserve(count);
    for (let at = 0; at < count; at++) members.push(element + at);
  }

  /** The same for a group's number, which is negative if it holds them the other way round. */
  joinSigned(group: number, element = this.numbers.length - 1, count = 1): void {
    this.join(Math.abs(group), element, count);
    if (group >= 0) return;
    const reversed = this.reversed.get(-group) ?? new Set();
    this.reversed.set(-group, reversed);
    for (let at = 0; at < count; at++) reversed.add(element + at);
  }

  /** Says which entity the next elements lie in. */
  enter(entity: number): void {
    if (this.runs.at(-1)?.entity !== entity) this.runs.push({ first: this.numbers.length, entity });
  }

  /** Keeps the first of those with the same nodes. Returns the new index of every element. */
  dropRepeats(nodeCount: number): Int32Array {
    const { width } = this;
    const [nodes, numbers] = [this.nodes.items, this.numbers.items];
    const places = new Int32Array(this.numbers.length);
    // An element is looked for near its lowest node, which keeps the search in the cache.
    const [latest, earlier, hashes] = [
      new Int32Array(4 * nodeCount + 1024),
      new Int32Array(places.length),
      new Int32Array(places.length),
    ];
    let kept = 0;
    for (let element = 0; element < places.length; element++) {
      let hash = 0;
      let lowest = nodeCount;
      for (let k = element * width; k < (element + 1) * width; k++) {
        const mixed = Math.imul(nodes[k] + 1, 0x9e3779b1);
        hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
        if (nodes[k] < lowest) lowest = nodes[k];
      }
      const bucket = 4 * lowest + (hash >>> 22);
      let same = latest[bucket] - 1;
      while (same >= 0 && !(hashes[same] === hash && this.within(element, same))) same = earlier[same] - 1;
      if (same < 0) {
        for (let k = 0; kept < element && k < width; k++) nodes[kept * width + k] = nodes[element * width + k];
        numbers[kept] = numbers[element];
        hashes[kept] = hash;
        earlier[kept] = latest[bucket];
        same = kept++;
        latest[bucket] = kept;
      }
      places[element] = same;
    }
    this.nodes.length = kept * width;
    this.numbers.length = kept;
    return places;
  }

  /** Whether every node of one element is in another. */
  private within(element: number, other: number): boolean {
    const { width, nodes } = this;
    for (let k = 0; k < width; k++) {
      let at = 0;
      while (at < width && nodes.items[other * width + at] !== nodes.items[element * width + k]) at++;
      if (at === width) return false;
    }
    return true;
  }
}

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

export class MeshBuilder {
  private readonly name: string;
  private readonly error: (cause: string) => InputError;
  private readonly coordinates = new GrowingArray(Float64Array);
  private readonly numbering = new Numbering();
  private readonly elements = new Map<CellType | "point", Elements>();
  /** The names of each group, by "dimension number". */
  private readonly names = new Map<string, string[]>();

  private readonly cellsOf = new Map<Elements, Int32Array>();

  private readonly twins: Twins = new Map();
  /** The interior sides of each group, from the bank that the order of the file's nodes stands for. */
  private readonly interiorSides = new Map<string | number, number[]>();

  private used: Uint8Array | undefined;
  /** The sides of the boundary, by their first node. */
  private sidesFrom: Map<number, { side: number; own: number[] }[]> | undefined;

  /** `error` makes an error at the place that the reader has reached. */
  constructor(name: string, error: (cause: string) => InputError) {
    this.name = name;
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
  cellOf(type: CellType | "point", place: number): number {
    return this.cellsOf.get(this.elementsOf(type))?.[place] ?? -1;
  }

  /** After `finish`, adds nodes to groups, with the sides of the boundary that they cover. */
  addNodeSet(mesh: Mesh, keys: readonly string[], numbers: Iterable<number>): void {
    this.used ??= usedNodes(mesh.blocks, mesh.nodeCount);
    const [marked, nodes] = [new Uint8Array(mesh.nodeCount), [] as number[]];
    for (const number of numbers) {
      const node = this.indexOf(number);
      if (!this.used[node] || marked[node]) continue;
      marked[node] = 1;
      nodes.push(node);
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
    this.coordinates.push(x);
    this.coordinates.push(y);
    this.coordinates.push(z);
  }

  elementsOf(type: CellType | "point"): Elements {
    const elements = this.elements.get(type) ?? new Elements(type);
    this.elements.set(type, elements);
    return elements;
  }

  /** Adds an element, whose nodes are the first of `nodeNumbers`. */
  addElement(elements: Elements, number: number, nodeNumbers: ArrayLike<number>): void {
    for (let k = 0; k < elements.width; k++) {
      const index = this.numbering.indexOf(nodeNumbers[k]);
      if (index < 0) throw this.error(`Element ${number} has the node ${nodeNumbers[k]}, which is not defined.`);
      elements.nodes.push(index);
    }
    elements.numbers.push(number);
  }

  /** Adds many elements. `next` gives the number of each, then those of its nodes. */
  addElements(elements: Elements, count: number, next: () => number): void {
    const { nodes, numbers, width } = elements;
    nodes.reserve(count * width);
    numbers.reserve(count);
    const [{ numbering }, list] = [this, nodes.items];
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
    for (let from = 0; from < count; from += 1024) some(from, Math.min(count, from + 1024));
    nodes.length += count * width;
  }

  nameGroup(dimension: number, number: number, name: string): void {
    const key = `${dimension} ${number}`;
    if (name !== "") this.names.set(key, [...(this.names.get(key) ?? []), name]);
  }

  finish(excuse?: Excuse): Mesh {
    const { name } = this;
    const present = [...this.elements].filter(([, elements]) => elements.numbers.length > 0);
    const dimension = Math.max(0, ...present.map(([, elements]) => elements.dimension));
    if (dimension === 0)
      throw new InputError("The file has no cells. Is it cut off, or was it saved before meshing?", { file: name });

    const cells: Record<string, Int32Array> = {};
    const numbers: Float64Array[] = [];
    const { cellsOf } = this;
    let [listed, kept] = [0, 0];
    for (const [type, elements] of present) {
      if (elements.dimension < dimension) continue;
      const places = elements.dropRepeats(this.nodeCount);
      listed += places.length;
      for (let at = 0; at < places.length && kept > 0; at++) places[at] += kept;
      cellsOf.set(elements, places);
      cells[type] = elements.nodes.view();
      numbers.push(elements.numbers.view());
      kept += elements.numbers.length;
    }
    const mesh = adoptedMesh(
      {
        name,
        coordinates: this.coordinates.view(),
        coordinateDimension: 3,
        cells,
        nodeNumbers: this.numbering.numbers.view(),
        cellNumbers: concatenate(numbers),
      },
      excuse,
    );
    mesh.repairs.mergedCells = listed - mesh.cellCount;
    for (const group of [...this.names.values()].flat()) mesh.addGroup(group, new Region({}));
    for (const [, elements] of present)
      if (elements.members.size > 0) this.addGroups(mesh, elements, cellsOf.get(elements));
    if (this.interiorSides.size > 0) this.orientGroups(mesh);
    return mesh;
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

  private addGroups(mesh: Mesh, elements: Elements, cells: Int32Array | undefined): void {
    const { dimension, members } = elements;
    const lower = dimension === mesh.dimension - 1 ? "sides" : dimension === 1 ? "edges" : "nodes";
    const places = cells ?? placeOnCells(mesh, elements, lower, this.twins);
    const dangling = new Set<number>();
    for (const [number, list] of members) {
      const interior = !cells && lower === "sides" ? this.interiorAmong(mesh, elements, number, places) : [];
      const found = list.items;
      let count = 0;
      for (let at = 0; at < list.length; at++) {
        if (places[list.items[at]] < 0) dangling.add(list.items[at]);
        else found[count++] = places[list.items[at]];
      }
      const indices = found.subarray(0, count);
      const ends = mesh.dimension === 1 && !cells ? { nodes: indices.map((side) => mesh.sideNodes(side)[0]) } : {};
      const region = new Region({ [cells ? "cells" : lower]: indices, ...ends });
      for (const key of [number, ...(this.names.get(`${dimension} ${number}`) ?? [])]) {
        mesh.addGroup(key, region);
        if (interior.length > 0) this.interiorSides.set(key, interior.concat(this.interiorSides.get(key) ?? []));
      }
    }
    mesh.repairs.danglingElements += dangling.size;
  }
}
