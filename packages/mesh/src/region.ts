// Parts of a mesh, and the ways to select them.
import { InputError, requireKnownKeys } from "@ritzfem/base";

/** A test of position. Coordinates that the mesh lacks are 0. */
export type PointPredicate = (x: number, y: number, z: number) => boolean;

/** A group's name, its number in the file, a region, a test of position, or a list of these. */
export type Selector = string | number | Region | PointPredicate | readonly Selector[];

/** The name or the number of a group. */
export type GroupKey = string | number;

export const PARTS = ["cells", "sides", "edges", "nodes"] as const;
export type Part = (typeof PARTS)[number];

/** The names and numbers in a selection. */
export function namesIn(selector: Selector | undefined): GroupKey[] {
  if (Array.isArray(selector)) return selector.flatMap(namesIn);
  return typeof selector === "string" || typeof selector === "number" ? [selector] : [];
}

export function sortedSet(...lists: ArrayLike<number>[]): Int32Array {
  const all = new Int32Array(lists.reduce((total, list) => total + list.length, 0));
  let end = 0;
  for (const list of lists) {
    all.set(list, end);
    end += list.length;
  }
  let ascending = true;
  for (let at = 1; ascending && at < all.length; at++) ascending = all[at] > all[at - 1];
  return ascending ? all : all.sort().filter((value, at) => at === 0 || value !== all[at - 1]);
}

/** Whether an ascending list has an index. */
export function holds(list: Int32Array, index: number): boolean {
  let low = 0;
  for (let high = list.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (list[middle] < index) low = middle + 1;
    else high = middle;
  }
  return list[low] === index;
}

/** The indices whose mark is not zero. */
export function markedIndices(marked: Uint8Array): Int32Array {
  const indices = new Int32Array(marked.length);
  let count = 0;
  for (let index = 0; index < marked.length; index++) if (marked[index]) indices[count++] = index;
  return indices.slice(0, count);
}

/** Some cells, sides, edges and nodes of a mesh, each ascending. */
export class Region {
  readonly cells: Int32Array;
  /** Each is 8 × a cell + the side's index in that cell. */
  readonly sides: Int32Array;
  /** Each is 16 × a cell + the edge's index in that cell. */
  readonly edges: Int32Array;
  readonly nodes: Int32Array;

  constructor(parts: Partial<Record<Part, ArrayLike<number>>>) {
    requireKnownKeys(parts, PARTS);
    [this.cells, this.sides, this.edges, this.nodes] = PARTS.map((part) => {
      const list = parts[part] ?? [];
      for (let at = 0; at < list.length; at++) {
        if (list[at] < 0 || (list[at] | 0) !== list[at])
          throw new InputError(`The ${part} of a region are indices from 0, and ${list[at]} is not one.`);
      }
      return sortedSet(list);
    });
  }
}

export function union(regions: readonly Region[]): Region {
  const filled = regions.filter((region) => PARTS.some((part) => region[part].length > 0));
  if (filled.length === 1) return filled[0];
  return new Region(
    Object.fromEntries(PARTS.map((part) => [part, sortedSet(...regions.map((region) => region[part]))])),
  );
}
