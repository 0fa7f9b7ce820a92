// The surfaces, lines and points that a mesh holds beside its cells of the highest dimension, which are its main cells.
// They take part only in a mesh that `including` gives.
import { type CellBlock, cellCountOf } from "./geometry.ts";
import { type GroupKey, sortedSet } from "./region.ts";

/** What a group has beyond the main cells. */
export interface LowerGroup {
  /** Ascending indices among the lower cells. */
  readonly cells: Int32Array;
  /** The vertices of sides, edges and nodes that lie on no main cell. They count once they lie on a lower one. */
  readonly loose: readonly (readonly number[])[];
}

export interface LowerCells {
  /** By falling dimension, with one block for each type. Their cells are counted from 0. */
  readonly blocks: readonly CellBlock[];
  readonly numbers: ArrayLike<number>;
  readonly groups: Map<GroupKey, LowerGroup>;
  /** The x, y and z of every node, if some node leaves the line or the plane of the main cells. */
  readonly coordinates: Float64Array | undefined;
  /** What `repairs.danglingElements` counts: cells by their index, and loose members by their vertices. */
  readonly dangling: (number | readonly number[])[];
  /** Whether they are parts of the model in their own right, rather than a file's way to name sides, edges and nodes. */
  standalone: boolean;
}

export function lowerCellsOf(
  blocks: readonly CellBlock[] = [],
  numbers: ArrayLike<number> = [],
  coordinates?: Float64Array,
): LowerCells {
  const first = blocks[0]?.firstCell ?? 0;
  return {
    blocks: blocks.map((block) => ({ ...block, firstCell: block.firstCell - first })),
    numbers,
    groups: new Map(),
    coordinates,
    dangling: [],
    standalone: cellCountOf(blocks) > 0,
  };
}

export function joinLowerGroup(
  { groups }: LowerCells,
  key: GroupKey,
  { cells = [], loose = [] }: { readonly cells?: ArrayLike<number>; readonly loose?: LowerGroup["loose"] },
): void {
  if (cells.length + loose.length === 0) return;
  const earlier = groups.get(key);
  groups.set(key, { cells: sortedSet(earlier?.cells ?? [], cells), loose: [...(earlier?.loose ?? []), ...loose] });
}
