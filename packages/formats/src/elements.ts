// A file's elements of one type, and the groups that they are in.
import type { CellType } from "@ritzfem/mesh";
import { GrowingArray, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";

export class Elements {
  readonly type: CellType;
  /** Whether they only name the sides, edges or nodes of groups, and are no cells in the file. */
  readonly areMarkers: boolean;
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

  constructor(type: CellType, areMarkers = false) {
    const { dimension, nodeCount, shape } = nodalBasis(type);
    this.type = type;
    this.areMarkers = areMarkers;
    this.dimension = dimension;
    this.width = nodeCount;
    this.corners = [...referenceCell(shape).vertices.keys()];
  }

  verticesOf(element: number): number[] {
    return this.corners.map((corner) => this.nodes.items[element * this.width + corner]);
  }

  /** The elements that pass a test, in no group, and the new index of each element or -1. */
  subset(test: (element: number) => boolean): { elements: Elements; places: Int32Array } {
    const elements = new Elements(this.type);
    const places = new Int32Array(this.numbers.length).fill(-1);
    for (let element = 0; element < places.length; element++) {
      if (!test(element)) continue;
      places[element] = elements.numbers.length;
      elements.numbers.push(this.numbers.items[element]);
      for (let k = 0; k < this.width; k++) elements.nodes.push(this.nodes.items[element * this.width + k]);
    }
    return { elements, places };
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
    const nodes = this.nodes.items;
    const numbers = this.numbers.items;
    const places = new Int32Array(this.numbers.length);
    // An element is looked for near its lowest node, which keeps the search in the cache.
    const latest = new Int32Array(4 * nodeCount + 1024);
    const earlier = new Int32Array(places.length);
    const hashes = new Int32Array(places.length);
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
