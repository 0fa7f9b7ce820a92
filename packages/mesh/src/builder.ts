// Makes a mesh from a file's numbered nodes and its elements of every dimension. Those of the highest dimension become
// cells, each once; the others become the sides, edges and nodes of groups.
import { InputError } from "@ritzfem/base";
import { type CellType, nodalBasis } from "./basis.ts";
import { Mesh } from "./mesh.ts";
import { referenceCell } from "./reference.ts";
import { Region } from "./region.ts";
import { partsAmong, vertexKey } from "./topology.ts";

/** Node numbers below this index an array; higher ones go in a map. */
const DENSE_NUMBERS = 1 << 25;

interface Elements {
  readonly dimension: number;
  readonly width: number;
  readonly vertexCount: number;
  readonly nodes: number[];
  readonly numbers: number[];
  /** The elements of each group. */
  readonly members: Map<number, number[]>;
}

/** For each element, the first one with the same nodes. */
function firstOccurrences({ nodes, width, numbers }: Elements): Int32Array {
  const mask = 2 ** Math.ceil(Math.log2(2 * numbers.length)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const hashes = new Int32Array(numbers.length);
  const keyOf = (element: number): string => vertexKey(nodes.slice(element * width, (element + 1) * width));
  return hashes.map((_, element) => {
    for (let k = element * width; k < (element + 1) * width; k++) {
      const mixed = Math.imul(nodes[k] + 1, 0x9e3779b1);
      hashes[element] += Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 3;
    }
    let slot = hashes[element] & mask;
    for (; table[slot] >= 0; slot = (slot + 1) & mask) {
      if (hashes[table[slot]] === hashes[element] && keyOf(table[slot]) === keyOf(element)) return table[slot];
    }
    table[slot] = element;
    return element;
  });
}

export class MeshBuilder {
  private readonly name: string;
  private readonly error: (cause: string) => InputError;
  private readonly coordinates: number[] = [];
  private readonly nodeNumbers: number[] = [];
  /** One more than the index of each node number. */
  private dense = new Int32Array(1024);
  private readonly sparse = new Map<number, number>();
  private readonly elements = new Map<CellType | "point", Elements>();
  private readonly names: { dimension: number; number: number; name: string }[] = [];

  /** `error` makes an error at the place that the reader has reached. */
  constructor(name: string, error: (cause: string) => InputError) {
    this.name = name;
    this.error = error;
  }

  addNode(number: number, x: number, y: number, z: number): void {
    if (this.indexOf(number) >= 0) throw this.error(`Node ${number} is defined twice.`);
    this.coordinates.push(x, y, z);
    const place = this.nodeNumbers.push(number);
    if (number < 0 || number >= DENSE_NUMBERS) this.sparse.set(number, place);
    else {
      if (number >= this.dense.length) {
        const smaller = this.dense;
        this.dense = new Int32Array(Math.min(DENSE_NUMBERS, 2 * number));
        this.dense.set(smaller);
      }
      this.dense[number] = place;
    }
  }

  addElement(
    type: CellType | "point",
    width: number,
    number: number,
    groups: readonly number[],
    nextNode: () => number,
  ): void {
    let elements = this.elements.get(type);
    if (!elements) {
      const cell = type === "point" ? undefined : referenceCell(nodalBasis(type).shape);
      elements = {
        dimension: cell?.dimension ?? 0,
        width,
        vertexCount: cell?.vertices.length ?? 1,
        nodes: [],
        numbers: [],
        members: new Map(),
      };
      this.elements.set(type, elements);
    }
    for (let k = 0; k < width; k++) {
      const node = nextNode();
      const index = this.indexOf(node);
      if (index < 0) throw this.error(`Element ${number} has the node ${node}, which is not defined.`);
      elements.nodes.push(index);
    }
    const element = elements.numbers.push(number) - 1;
    for (const group of groups) {
      if (!elements.members.get(group)?.push(element)) elements.members.set(group, [element]);
    }
  }

  nameGroup(dimension: number, number: number, name: string): void {
    if (name !== "") this.names.push({ dimension, number, name });
  }

  finish(): Mesh {
    const dimension = Math.max(0, ...[...this.elements.values()].map((elements) => elements.dimension));
    if (dimension === 0)
      throw new InputError("The file has no cells. Is it cut off, or was it saved before meshing?", {
        file: this.name,
      });
    const cells: Record<string, number[]> = {};
    const cellNumbers: number[] = [];
    const cellOf = new Map<Elements, Int32Array>();
    for (const [type, elements] of this.elements) {
      if (elements.dimension < dimension) continue;
      const firsts = firstOccurrences(elements);
      const repeats = firsts.some((first, element) => first !== element);
      cells[type] = repeats
        ? elements.nodes.filter((_, at) => firsts[Math.floor(at / elements.width)] === Math.floor(at / elements.width))
        : elements.nodes;
      for (let at = 0; at < firsts.length; at++)
        firsts[at] = firsts[at] === at ? cellNumbers.push(elements.numbers[at]) - 1 : firsts[firsts[at]];
      cellOf.set(elements, firsts);
    }
    const { name, coordinates, nodeNumbers } = this;
    const mesh = new Mesh({ name, coordinates, coordinateDimension: 3, cells, nodeNumbers, cellNumbers });
    for (const named of this.names) mesh.addGroup(named.name, new Region({}));
    for (const elements of this.elements.values()) {
      const regionOf = this.regions(mesh, elements, cellOf.get(elements));
      for (const [number, members] of elements.members) {
        const region = regionOf(members, number);
        mesh.addGroup(number, region);
        for (const named of this.names)
          if (named.dimension === elements.dimension && named.number === number) mesh.addGroup(named.name, region);
      }
    }
    return mesh;
  }

  private indexOf(number: number): number {
    return ((number >= 0 && number < this.dense.length ? this.dense[number] : this.sparse.get(number)) ?? 0) - 1;
  }

  /** How to turn some of the elements into a region. */
  private regions(
    mesh: Mesh,
    elements: Elements,
    cells: Int32Array | undefined,
  ): (members: number[], group: number) => Region {
    const { dimension, nodes, width, vertexCount } = elements;
    if (cells) return (members) => new Region({ cells: members.map((element) => cells[element]) });
    const part = dimension === mesh.dimension - 1 ? "sides" : "edges";
    const marked = new Uint8Array(mesh.nodeCount);
    for (const node of nodes) marked[node] = 1;
    const known =
      elements.members.size === 0 || (dimension === 0 && part === "edges") ? undefined : partsAmong(mesh, part, marked);
    return (members, group) => {
      if (!known) return new Region({ nodes: members.map((element) => nodes[element]) });
      const found = members.flatMap(
        (element) => known.get(vertexKey(nodes.slice(element * width, element * width + vertexCount))) ?? [],
      );
      const lost = members.length - found.length;
      if (lost > 0)
        mesh.warnings.push(`${lost} elements of group ${group} are not ${part} of any cell, and were left out.`);
      return new Region({ [part]: found });
    };
  }
}
