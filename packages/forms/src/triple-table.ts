// A hash table from three whole numbers to a fourth. A `Map` would need a text or a boxed number for each key, and
// finding nodes is much of the time of making a large kernel.

export class TripleTable {
  /** Four numbers for each slot: the key, and one more than the value, or 0 if it is empty. */
  private slots = new Int32Array(4 * 32);
  private size = 0;

  /** The value, or -1. */
  get(a: number, b: number, c: number): number {
    return this.slots[this.slotOf(a, b, c) + 3] - 1;
  }

  /** The key must be new. */
  set(a: number, b: number, c: number, value: number): void {
    if (8 * ++this.size > this.slots.length) this.grow();
    this.write(a, b, c, value + 1);
  }

  private write(a: number, b: number, c: number, entry: number): void {
    const { slots } = this;
    const at = this.slotOf(a, b, c);
    slots[at] = a;
    slots[at + 1] = b;
    slots[at + 2] = c;
    slots[at + 3] = entry;
  }

  private slotOf(a: number, b: number, c: number): number {
    const { slots } = this;
    const mask = slots.length - 4;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
    let at = (hash ^ (hash >>> 15)) & mask;
    while (slots[at + 3] !== 0 && (slots[at] !== a || slots[at + 1] !== b || slots[at + 2] !== c)) at = (at + 4) & mask;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(4 * old.length);
    for (let at = 0; at < old.length; at += 4)
      if (old[at + 3] !== 0) this.write(old[at], old[at + 1], old[at + 2], old[at + 3]);
  }
}
