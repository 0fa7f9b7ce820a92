// A spatial index: a tree of boxes around cells, halved along the longest axis. It is built only once a mesh has been
// asked often enough to repay it; until then every cell is tried.
import { nodalBasis } from "./basis.ts";
import type { Geometry } from "./geometry.ts";

const SCANS_BEFORE_TREE = 16;
const LEAF_SIZE = 8;
/** How far a cell's box reaches past its nodes, as a share of its size. It covers curved sides and near misses. */
const MARGIN = 0.3;

interface Branch {
  readonly box: number[];
  readonly cells: Int32Array;
  children?: [Branch, Branch];
}

function visitBoxes(
  { blocks, coordinates, coordinateDimension: axes }: Geometry,
  visit: (cell: number, box: Float64Array) => void,
): void {
  const box = new Float64Array(6);
  for (const { type, nodes, count, firstCell } of blocks) {
    const { nodeCount } = nodalBasis(type);
    for (let cell = 0; cell < count; cell++) {
      let size = 0;
      for (let axis = 0; axis < axes; axis++) {
        let low = coordinates[nodes[cell * nodeCount] * axes + axis];
        let high = low;
        for (let k = 1; k < nodeCount; k++) {
          const value = coordinates[nodes[cell * nodeCount + k] * axes + axis];
          if (value < low) low = value;
          if (value > high) high = value;
        }
        box[axis] = low;
        box[axis + 3] = high;
        if (high - low > size) size = high - low;
      }
      for (let axis = 0; axis < axes; axis++) {
        box[axis] -= MARGIN * size;
        box[axis + 3] += MARGIN * size;
      }
      visit(firstCell + cell, box);
    }
  }
}

function contains(box: ArrayLike<number>, at: number, point: readonly number[]): boolean {
  for (let axis = 0; axis < point.length; axis++)
    if (point[axis] < box[at + axis] || point[axis] > box[at + axis + 3]) return false;
  return true;
}

export class BoxTree {
  private readonly mesh: Geometry;
  private scans = 0;
  private boxes = new Float64Array();
  private root: Branch | undefined;

  constructor(mesh: Geometry) {
    this.mesh = mesh;
  }

  /** The cells whose boxes hold the point, ascending. */
  near(point: readonly number[]): number[] {
    const found: number[] = [];
    if (this.scans++ < SCANS_BEFORE_TREE) {
      visitBoxes(this.mesh, (cell, box) => contains(box, 0, point) && found.push(cell));
      return found;
    }
    if (!this.root) {
      const cells = new Int32Array(this.mesh.blocks.reduce((total, block) => total + block.count, 0)).map(
        (_, cell) => cell,
      );
      this.boxes = new Float64Array(6 * cells.length);
      visitBoxes(this.mesh, (cell, box) => this.boxes.set(box, 6 * cell));
      this.root = this.branch(cells);
    }
    const open = [this.root];
    for (const branch of open) {
      if (!contains(branch.box, 0, point)) continue;
      branch.children ??= this.halve(branch);
      if (branch.children) open.push(...branch.children);
      else for (const cell of branch.cells) if (contains(this.boxes, 6 * cell, point)) found.push(cell);
    }
    return found.sort((a, b) => a - b);
  }

  private branch(cells: Int32Array): Branch {
    const box = Array.from(this.boxes.subarray(6 * cells[0], 6 * cells[0] + 6));
    for (const cell of cells) {
      for (let axis = 0; axis < 3; axis++) {
        box[axis] = Math.min(box[axis], this.boxes[6 * cell + axis]);
        box[axis + 3] = Math.max(box[axis + 3], this.boxes[6 * cell + axis + 3]);
      }
    }
    return { box, cells };
  }

  /** Branches are split when a query first enters them. */
  private halve({ box, cells }: Branch): Branch["children"] {
    if (cells.length <= LEAF_SIZE) return undefined;
    const extents = [0, 1, 2].map((axis) => box[axis + 3] - box[axis]);
    const axis = extents.indexOf(Math.max(...extents));
    const middle = (cell: number): number => this.boxes[6 * cell + axis] + this.boxes[6 * cell + axis + 3];
    const mean = cells.reduce((sum, cell) => sum + middle(cell), 0) / cells.length;
    let split = 0;
    for (let at = 0; at < cells.length; at++) {
      if (middle(cells[at]) < mean) [cells[at], cells[split++]] = [cells[split], cells[at]];
    }
    if (split === 0 || split === cells.length) split = cells.length >> 1;
    return [this.branch(cells.subarray(0, split)), this.branch(cells.subarray(split))];
  }
}
