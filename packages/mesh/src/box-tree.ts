// A spatial index: a tree of boxes, halved across the axis along which their centres spread most. It is built only
// once it has been asked often enough to repay it, and then only the branches that a query enters.

const SCANS_BEFORE_TREE = 8;
const LEAF_SIZE = 8;
const SAMPLE_SIZE = 31;

/** Writes the lowest and the highest coordinate of an item along an axis. */
export type Extent = (item: number, axis: number, range: Float64Array) => void;

interface Branch {
  readonly items: Int32Array;
  /** The items of the first child reach no higher along the axis than `top`; those of the second, no lower than `bottom`. */
  split?: { axis: number; top: number; bottom: number; children: [Branch, Branch] };
}

export class BoxTree {
  private readonly count: number;
  private readonly axes: number;
  private readonly extent: Extent;
  private readonly range = new Float64Array(2);
  private scans = 0;
  private root: Branch | undefined;

  constructor(count: number, axes: number, extent: Extent) {
    this.count = count;
    this.axes = axes;
    this.extent = extent;
  }

  /** The items whose boxes hold the point, ascending. */
  near(point: ArrayLike<number>): number[] {
    const found: number[] = [];
    if (this.scans++ < SCANS_BEFORE_TREE) {
      for (let item = 0; item < this.count; item++) if (this.holds(item, point)) found.push(item);
      return found;
    }
    if (!this.root) {
      this.root = { items: new Int32Array(this.count) };
      for (let item = 0; item < this.count; item++) this.root.items[item] = item;
    }
    const open = [this.root];
    for (const branch of open) {
      if (branch.items.length <= LEAF_SIZE) {
        for (const item of branch.items) if (this.holds(item, point)) found.push(item);
        continue;
      }
      branch.split ??= this.halve(branch.items);
      const { axis, top, bottom, children } = branch.split;
      if (point[axis] <= top) open.push(children[0]);
      if (point[axis] >= bottom) open.push(children[1]);
    }
    return found.sort((a, b) => a - b);
  }

  private holds(item: number, point: ArrayLike<number>): boolean {
    const { range } = this;
    for (let axis = 0; axis < this.axes; axis++) {
      this.extent(item, axis, range);
      if (!(point[axis] >= range[0] && point[axis] <= range[1])) return false;
    }
    return true;
  }

  /** The axis along which a sample of the items spreads most for their size, and twice their median centre on it. */
  private plane(items: Int32Array): { axis: number; middle: number } {
    const { range } = this;
    const centres = new Float64Array(Math.min(SAMPLE_SIZE, items.length));
    let best = { axis: 0, middle: 0, spread: -1 };
    for (let axis = 0; axis < this.axes; axis++) {
      let size = Number.MIN_VALUE;
      for (let at = 0; at < centres.length; at++) {
        // Steps of the golden ratio cannot fall in with the rows of a grid.
        const pick = items.length > SAMPLE_SIZE ? Math.floor(((at * 0.6180339887) % 1) * items.length) : at;
        this.extent(items[pick], axis, range);
        centres[at] = range[0] + range[1];
        size += range[1] - range[0];
      }
      centres.sort();
      const spread = (centres[centres.length - 1] - centres[0]) / size;
      if (spread > best.spread) best = { axis, middle: centres[centres.length >> 1], spread };
    }
    return best;
  }

  private halve(items: Int32Array): NonNullable<Branch["split"]> {
    const { range } = this;
    const { axis, middle } = this.plane(items);
    let top = Number.NEGATIVE_INFINITY;
    let bottom = Number.POSITIVE_INFINITY;
    let lower = 0;
    for (let at = 0; at < items.length; at++) {
      const item = items[at];
      this.extent(item, axis, range);
      const centre = range[0] + range[1];
      // Ties go to the smaller half.
      if (centre < middle || (centre === middle && 2 * lower < at)) {
        items[at] = items[lower];
        items[lower++] = item;
        if (range[1] > top) top = range[1];
      } else if (range[0] < bottom) bottom = range[0];
    }
    if (lower === 0) {
      lower = items.length >> 1;
      top = Number.POSITIVE_INFINITY;
    }
    return { axis, top, bottom, children: [{ items: items.subarray(0, lower) }, { items: items.subarray(lower) }] };
  }
}
