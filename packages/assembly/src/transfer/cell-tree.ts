// A tree of the boxes around cells, for millions of searches by distance or by overlap. It keeps every box, which the
// mesh's own index for single points does not. A branch is halved when a search first enters it.
import type { Mesh } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";

const LEAF_SIZE = 8;
const SAMPLE_SIZE = 15;
/** Boxes are in single precision, and are widened by this fraction of their coordinates to hold what they should. */
const ROUNDING = 3e-7;
/** The shape functions of the nodes beyond the vertices add up to at most this. */
const BULGE_FACTOR = 3;

/** The lowest x, y and z, then the highest. */
type Box = ArrayLike<number>;

interface Branch {
  readonly start: number;
  readonly end: number;
  readonly box: number[];
  children: readonly [Branch, Branch] | undefined;
}

/** The square of the distance between two boxes. */
function squaredGap(boxes: Box, first: number, box: Box): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const below = boxes[first + axis] - box[axis + 3];
    const above = box[axis] - boxes[first + axis + 3];
    if (below > 0) sum += below * below;
    else if (above > 0) sum += above * above;
  }
  return sum;
}

export class CellTree {
  /** The longest side of any cell's box. */
  largest = 0;
  /** The cells and their boxes, in the order of the leaves. Boxes are measured from `origin`. */
  private readonly cells: Int32Array;
  private readonly boxes: Float32Array;
  private readonly origin: number[];
  private readonly root: Branch;
  private readonly query = new Float64Array(6);

  /** `cells` ascend, and the tree takes them over. */
  constructor(mesh: Mesh, cells: Int32Array) {
    const { min } = mesh.bounds();
    this.origin = [min[0], min[1] ?? 0, min[2] ?? mesh.planeOffset];
    this.cells = cells;
    this.boxes = new Float32Array(6 * cells.length);
    let at = 0;
    for (const block of mesh.blocks) at = this.measure(mesh, block, at);
    this.root = this.branch(0, cells.length);
  }

  /**
   * Visits the cells whose boxes are within `reach` of the box from `low` to `high`, the nearer branches first. `visit`
   * is given the distance between the boxes, and returns the reach from then on; a negative one ends the search.
   */
  search(low: Box, high: Box, reach: number, visit: (cell: number, gap: number) => number): void {
    for (let axis = 0; axis < 3; axis++) {
      this.query[axis] = low[axis] - this.origin[axis];
      this.query[axis + 3] = high[axis] - this.origin[axis];
    }
    this.descend(this.root, reach, visit);
  }

  private descend(branch: Branch, given: number, visit: (cell: number, gap: number) => number): number {
    const { query } = this;
    let reach = given;
    if (branch.end - branch.start <= LEAF_SIZE) {
      for (let at = branch.start; at < branch.end && reach >= 0; at++) {
        const gap = squaredGap(this.boxes, 6 * at, query);
        if (gap <= reach * reach) reach = visit(this.cells[at], Math.sqrt(gap));
      }
      return reach;
    }
    branch.children ??= this.halve(branch);
    const first = squaredGap(branch.children[0].box, 0, query);
    const second = squaredGap(branch.children[1].box, 0, query);
    const nearer = second < first ? 1 : 0;
    if (Math.min(first, second) <= reach * reach) reach = this.descend(branch.children[nearer], reach, visit);
    if (reach >= 0 && Math.max(first, second) <= reach * reach)
      reach = this.descend(branch.children[1 - nearer], reach, visit);
    return reach;
  }

  /** Writes the boxes of a block's cells, from `first` on among the tree's. Returns where the next block's start. */
  private measure(mesh: Mesh, { type, nodes, firstCell, count }: Mesh["blocks"][number], first: number): number {
    const { coordinates, coordinateDimension: axes } = mesh;
    const { nodeCount, nodeVertices, order } = nodalBasis(type);
    const { cells, boxes, origin } = this;
    let at = first;
    for (; at < cells.length && cells[at] < firstCell + count; at++) {
      const start = (cells[at] - firstCell) * nodeCount;
      for (let axis = 0; axis < axes; axis++) {
        let low = Number.POSITIVE_INFINITY;
        let high = Number.NEGATIVE_INFINITY;
        let bulge = 0;
        for (let k = 0; k < nodeCount; k++) {
          const value = coordinates[nodes[start + k] * axes + axis];
          if (value < low) low = value;
          if (value > high) high = value;
          if (order === 1) continue;
          let sum = 0;
          for (const vertex of nodeVertices[k]) sum += coordinates[nodes[start + vertex] * axes + axis];
          bulge = Math.max(bulge, Math.abs(value - sum / nodeVertices[k].length));
        }
        if (high - low > this.largest) this.largest = high - low;
        const margin = BULGE_FACTOR * bulge + ROUNDING * (high - origin[axis]);
        boxes[6 * at + axis] = low - origin[axis] - margin;
        boxes[6 * at + axis + 3] = high - origin[axis] + margin;
      }
    }
    return at;
  }

  private branch(start: number, end: number): Branch {
    const { boxes } = this;
    const box = [0, 1, 2, 3, 4, 5].map((k) => (k < 3 ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY));
    for (let at = 6 * start; at < 6 * end; at += 6) {
      for (let k = 0; k < 3; k++) {
        if (boxes[at + k] < box[k]) box[k] = boxes[at + k];
        if (boxes[at + k + 3] > box[k + 3]) box[k + 3] = boxes[at + k + 3];
      }
    }
    return { start, end, box, children: undefined };
  }

  /** Cuts across the axis along which a sample of the centres spreads most for the size of the cells, at their mean. */
  private halve({ start, end }: Branch): [Branch, Branch] {
    const { boxes, cells } = this;
    const samples = Math.min(SAMPLE_SIZE, end - start);
    let axis = 0;
    let middle = 0;
    let widest = -1;
    for (let along = 0; along < 3; along++) {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      let sum = 0;
      let size = Number.MIN_VALUE;
      for (let k = 0; k < samples; k++) {
        // Steps of the golden ratio cannot fall in with the rows of a grid.
        const at = 6 * (start + Math.floor(((k * 0.6180339887) % 1) * (end - start))) + along;
        const centre = boxes[at] + boxes[at + 3];
        low = Math.min(low, centre);
        high = Math.max(high, centre);
        sum += centre;
        size += boxes[at + 3] - boxes[at];
      }
      if ((high - low) / size <= widest) continue;
      widest = (high - low) / size;
      axis = along;
      middle = sum / samples;
    }
    let lower = start;
    let upper = end - 1;
    for (;;) {
      while (lower <= upper && boxes[6 * lower + axis] + boxes[6 * lower + axis + 3] < middle) lower++;
      while (lower <= upper && !(boxes[6 * upper + axis] + boxes[6 * upper + axis + 3] < middle)) upper--;
      if (lower > upper) break;
      const cell = cells[lower];
      cells[lower] = cells[upper];
      cells[upper] = cell;
      for (let k = 0; k < 6; k++) {
        const value = boxes[6 * lower + k];
        boxes[6 * lower + k] = boxes[6 * upper + k];
        boxes[6 * upper + k] = value;
      }
    }
    const cut = lower === start || lower === end ? (start + end) >> 1 : lower;
    return [this.branch(start, cut), this.branch(cut, end)];
  }
}
