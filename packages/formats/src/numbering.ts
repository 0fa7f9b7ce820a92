// Finds a node by the number that a file gave it, in memory that depends on how many there are, not on how large.
import { GrowingArray } from "@ritzfem/mesh/internal";

export class Numbering {
  readonly numbers = new GrowingArray(Float64Array);
  /** Each slot is one more than an index. There is no table while the numbers go up in steps of one. */
  private table: Int32Array | undefined;

  /** Gives the next index to a number that has none. */
  add(number: number): void {
    const { numbers } = this;
    const index = numbers.length;
    numbers.push(number);
    if (!this.table && number - numbers.items[0] === index) return;
    if (this.table && 2 * index < this.table.length) {
      this.table[this.slotOf(this.table, number)] = index + 1;
      return;
    }
    const table = new Int32Array(2 ** Math.ceil(Math.log2(4 * index)));
    for (let at = 0; at <= index; at++) table[this.slotOf(table, numbers.items[at])] = at + 1;
    this.table = table;
  }

  /** The index of a number, or -1. */
  indexOf(number: number): number {
    const { table, numbers } = this;
    if (table) return table[this.slotOf(table, number)] - 1;
    const index = number - numbers.items[0];
    return index >= 0 && index < numbers.length ? index : -1;
  }

  private slotOf(table: Int32Array, number: number): number {
    const mask = table.length - 1;
    let slot = Math.imul(number ^ Math.imul(number / 2 ** 32, 0x85ebca6b), 0x9e3779b1) >>> Math.clz32(mask);
    while (table[slot] !== 0 && this.numbers.items[table[slot] - 1] !== number) slot = (slot + 1) & mask;
    return slot;
  }
}
