// A hash table whose keys are sets of up to four vertices, which is what makes a side or an edge the same in two cells.

const NONE = 0x7fffffff;
/** A slot holds four vertices, ascending and padded with NONE, then one more than the value. */
const STRIDE = 5;
const FIRST_CORNERS = [[], [0], [0, 1], [0, 1, 2], [0, 1, 2, 3]];

export class VertexSets {
  private slots: Int32Array;
  private count = 0;
  private readonly key = new Int32Array(4);

  constructor(expected = 32) {
    this.slots = new Int32Array(STRIDE * 2 ** Math.ceil(Math.log2(2 * Math.max(32, expected))));
  }

  /** Makes the key `nodes[first + corner]` for each corner. Returns how many distinct vertices that is. */
  select(nodes: ArrayLike<number>, first: number, corners: readonly number[]): number {
    const { key } = this;
    key[0] = key[1] = key[2] = key[3] = NONE;
    let size = 0;
    for (let k = 0; k < corners.length; k++) {
      const vertex = nodes[first + corners[k]];
      if (vertex === key[0] || vertex === key[1] || vertex === key[2]) continue;
      let at = size++;
      for (; at > 0 && key[at - 1] > vertex; at--) key[at] = key[at - 1];
      key[at] = vertex;
    }
    return size;
  }

  /** The value of the key, or -1. */
  get(): number {
    return this.slots[this.slotOf(this.key, 0) + 4] - 1;
  }

  /** Gives the key a value, unless it has one. */
  claim(value: number): void {
    const slot = this.slotOf(this.key, 0);
    if (this.slots[slot + 4] !== 0) return;
    for (let k = 0; k < 4; k++) this.slots[slot + k] = this.key[k];
    this.slots[slot + 4] = value + 1;
    if (2 * STRIDE * ++this.count > this.slots.length) this.grow();
  }

  /** The value of a list of vertices, or -1. */
  find(vertices: ArrayLike<number>): number {
    this.select(vertices, 0, FIRST_CORNERS[vertices.length]);
    return this.get();
  }

  /** Gives a list of vertices a value, unless it has one. Returns the value that it then has. */
  give(vertices: ArrayLike<number>, value: number): number {
    const earlier = this.find(vertices);
    this.claim(value);
    return earlier < 0 ? value : earlier;
  }

  /** Every value, ascending. */
  values(): Int32Array {
    const { slots } = this;
    const values = new Int32Array(this.count);
    for (let at = 4, to = 0; at < slots.length; at += STRIDE) if (slots[at] !== 0) values[to++] = slots[at] - 1;
    return values.sort();
  }

  private slotOf(keys: Int32Array, at: number): number {
    const { slots } = this;
    let hash = 0;
    for (let k = 0; k < 4; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ keys[at + k], 0x9e3779b1);
    const mask = slots.length / STRIDE - 1;
    for (let index = hash >>> Math.clz32(mask); ; index = (index + 1) & mask) {
      const slot = STRIDE * index;
      let same = 0;
      while (same < 4 && slots[slot + same] === keys[at + same]) same++;
      if (same === 4 || slots[slot + 4] === 0) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += STRIDE) {
      if (old[from + 4] === 0) continue;
      const to = this.slotOf(old, from);
      for (let k = 0; k < STRIDE; k++) this.slots[to + k] = old[from + k];
    }
  }
}
