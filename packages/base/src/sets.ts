// Items that are joined into sets.

/** A union–find forest. */
export class Sets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size);
    for (let item = 0; item < size; item++) this.parent[item] = item;
  }

  rootOf(start: number): number {
    const { parent } = this;
    let item = start;
    for (; parent[item] !== item; item = parent[item]) parent[item] = parent[parent[item]];
    return item;
  }

  join(a: number, b: number): void {
    if (this.parent[a] !== this.parent[b]) this.parent[this.rootOf(b)] = this.rootOf(a);
  }

  /** Joins the first `used` items of each run of `stride`. */
  joinRuns(items: Int32Array, stride: number, used: number): void {
    const { parent } = this;
    for (let first = 0; first < items.length; first += stride) {
      const head = items[first];
      for (let at = first + 1; at < first + used; at++)
        if (parent[head] !== parent[items[at]]) this.join(head, items[at]);
    }
  }

  /** The sets, as lists of the items that pass the test. Nothing may be asked of the forest afterwards. */
  lists(test: (item: number) => boolean): Int32Array[] {
    const size = this.parent.length;
    const roots: number[] = [];
    for (let item = 0; item < size && roots.length < 2; item++) if (this.parent[item] === item) roots.push(item);
    if (roots.length === 1) {
      // The forest has served, and its array can hold the one list.
      let count = 0;
      for (let item = 0; item < size; item++) if (test(item)) this.parent[count++] = item;
      return count > 0 ? [this.parent.subarray(0, count)] : [];
    }
    const left = new Int32Array(size);
    for (let item = 0; item < size; item++) if (test(item)) left[this.rootOf(item)]++;
    const lists: Int32Array[] = [];
    const listOfRoot = new Int32Array(size).fill(-1);
    for (let item = 0; item < size; item++) {
      if (!test(item)) continue;
      const root = this.rootOf(item);
      if (listOfRoot[root] < 0) listOfRoot[root] = lists.push(new Int32Array(left[root])) - 1;
      const list = lists[listOfRoot[root]];
      list[list.length - left[root]--] = item;
    }
    return lists;
  }
}
