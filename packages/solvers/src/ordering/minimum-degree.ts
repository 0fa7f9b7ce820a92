// Approximate minimum degree: Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17 (1996).
//
// Eliminating a variable makes an element: the clique of its neighbours, kept as one list. A variable lists its elements
// and then the variables that it is still linked to directly. Variables with the same lists merge, and go together.
import type { NodeGraph } from "./graph.ts";

const NONE = -1;
/** In place of a variable's count of elements. */
const ELEMENT = -1;
const GONE = -2;

class Elimination {
  readonly order: Int32Array;
  private placed = 0;
  private pool: Int32Array;
  private used: number;
  private readonly first: Int32Array;
  private readonly length: Int32Array;
  private readonly elements: Int32Array;
  /** Negative while the variable is in the new element, and 0 once it is gone. */
  private readonly weight: Int32Array;
  /** A bound on a variable's degree, or the weight of an element's variables. */
  private readonly degree: Int32Array;
  /** `stamp` + the weight of an element outside the new one. */
  private readonly outside: Float64Array;
  private stamp = 1;
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly buckets: Int32Array;
  /** Each variable is in a ring with those that have merged into it. */
  private readonly ring: Int32Array;
  private remaining = 0;
  private least = 0;
  private largestElement = 0;

  constructor({ start, neighbours, weights }: NodeGraph) {
    const count = weights.length;
    const fresh = (): Int32Array => new Int32Array(count);
    [this.order, this.length, this.elements, this.degree, this.next, this.previous, this.ring] = Array.from(
      { length: 7 },
      fresh,
    );
    this.used = start[count];
    this.pool = new Int32Array(this.used + (this.used >> 1) + 2 * count);
    this.pool.set(neighbours.subarray(0, this.used));
    this.first = start.slice(0, count);
    this.weight = weights.slice();
    this.outside = new Float64Array(count);
    this.buckets = fresh().fill(NONE);
    // A node that is linked to a good part of all the others would make every step slow. It goes last.
    const crowded = Math.max(16, 10 * Math.sqrt(count));
    for (let node = 0, last = count; node < count; node++) {
      this.ring[node] = node;
      this.length[node] = start[node + 1] - start[node];
      if (this.length[node] <= crowded) this.remaining += weights[node];
      else {
        this.order[--last] = node;
        this.remove(node);
      }
    }
    this.heads = new Int32Array(this.remaining + 1).fill(NONE);
    for (let node = 0; node < count; node++) {
      if (this.weight[node] === 0) continue;
      for (let p = start[node]; p < start[node + 1]; p++) this.degree[node] += this.weight[neighbours[p]];
      this.link(node);
    }
  }

  run(): Int32Array {
    while (this.remaining > 0) {
      while (this.heads[this.least] === NONE) this.least++;
      const pivot = this.heads[this.least];
      this.unlink(pivot);
      this.formElement(pivot);
      this.measureElements(pivot);
      this.updateVariables(pivot);
      this.mergeTwins(pivot);
      this.finish(pivot);
    }
    return this.order;
  }

  private link(node: number): void {
    const head = this.heads[this.degree[node]];
    this.next[node] = head;
    this.previous[node] = NONE;
    if (head !== NONE) this.previous[head] = node;
    this.heads[this.degree[node]] = node;
  }

  private unlink(node: number): void {
    const after = this.next[node];
    const before = this.previous[node];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.heads[this.degree[node]] = after;
  }

  private remove(node: number): void {
    this.weight[node] = this.length[node] = 0;
    this.elements[node] = GONE;
  }

  private place(node: number): void {
    this.remaining -= Math.abs(this.weight[node]);
    this.weight[node] = 0;
    let member = node;
    do {
      this.order[this.placed++] = member;
      member = this.ring[member];
    } while (member !== node);
  }

  /** Moves the live lists to a new pool that has room for `needed` more. */
  private compact(needed: number): void {
    const { first, length } = this;
    const live = length.reduce((sum, each) => sum + each, 0);
    const pool = new Int32Array(2 * (live + needed) + length.length);
    this.used = 0;
    for (let node = 0; node < length.length; node++) {
      for (let k = 0; k < length[node]; k++) pool[this.used + k] = this.pool[first[node] + k];
      first[node] = this.used;
      this.used += length[node];
    }
    this.pool = pool;
  }

  private formElement(pivot: number): void {
    const { first, length, elements, weight } = this;
    if (this.used + this.degree[pivot] > this.pool.length) this.compact(this.degree[pivot]);
    const { pool } = this;
    const head = this.used;
    const own = elements[pivot];
    let total = 0;
    this.place(pivot);
    for (let k = 0; k <= own; k++) {
      const source = k < own ? pool[first[pivot] + k] : pivot;
      for (let p = first[source] + (k < own ? 0 : own), stop = first[source] + length[source]; p < stop; p++) {
        const node = pool[p];
        if (weight[node] <= 0) continue;
        total += weight[node];
        weight[node] = -weight[node];
        pool[this.used++] = node;
        this.unlink(node);
      }
      if (k < own) this.remove(source);
    }
    first[pivot] = head;
    length[pivot] = this.used - head;
    elements[pivot] = ELEMENT;
    this.degree[pivot] = total;
  }

  private measureElements(pivot: number): void {
    const { pool, first, elements, weight, outside, degree, stamp } = this;
    for (let q = first[pivot]; q < this.used; q++) {
      const node = pool[q];
      for (let p = first[node], stop = p + elements[node]; p < stop; p++) {
        const element = pool[p];
        if (elements[element] === ELEMENT)
          outside[element] = (outside[element] >= stamp ? outside[element] : stamp + degree[element]) + weight[node];
      }
    }
  }

  /** Prunes each variable's lists, bounds its degree outside the new element, and puts it in a bucket by its lists. */
  private updateVariables(pivot: number): void {
    const { pool, first, length, elements, weight, outside, degree, stamp, buckets } = this;
    for (let q = first[pivot]; q < this.used; q++) {
      const node = pool[q];
      const head = first[node];
      let kept = head;
      let beyond = 0;
      let hash = 0;
      for (let p = head; p < head + elements[node]; p++) {
        const element = pool[p];
        if (elements[element] !== ELEMENT) continue;
        if (outside[element] === stamp) this.remove(element);
        else {
          beyond += outside[element] - stamp;
          hash = (hash + element) | 0;
          pool[kept++] = element;
        }
      }
      const split = kept;
      for (let p = head + elements[node]; p < head + length[node]; p++) {
        const other = pool[p];
        if (weight[other] <= 0) continue;
        beyond += weight[other];
        hash = (hash + other) | 0;
        pool[kept++] = other;
      }
      if (beyond === 0) {
        degree[pivot] += weight[node];
        this.place(node);
        this.remove(node);
        continue;
      }
      pool[kept] = pool[split];
      pool[split] = pool[head];
      pool[head] = pivot;
      elements[node] = split - head + 1;
      length[node] = kept - head + 1;
      if (beyond < degree[node]) degree[node] = beyond;
      const bucket = (hash & 0x7fffffff) % buckets.length;
      this.previous[node] = bucket;
      this.next[node] = buckets[bucket];
      buckets[bucket] = node;
    }
    this.largestElement = Math.max(this.largestElement, degree[pivot]);
    this.stamp += this.largestElement + 1;
  }

  private mergeTwins(pivot: number): void {
    const { pool, first, length, elements, weight, outside, next, ring, buckets } = this;
    for (let q = first[pivot]; q < this.used; q++) {
      if (weight[pool[q]] === 0) continue;
      const bucket = this.previous[pool[q]];
      for (let node = buckets[bucket]; node !== NONE && next[node] !== NONE; node = next[node]) {
        if (weight[node] === 0) continue;
        const stamp = this.stamp++;
        for (let p = first[node] + 1; p < first[node] + length[node]; p++) outside[pool[p]] = stamp;
        for (let other = next[node]; other !== NONE; other = next[other]) {
          let same = length[other] === length[node] && elements[other] === elements[node];
          for (let p = first[other] + 1; same && p < first[other] + length[other]; p++)
            same = outside[pool[p]] === stamp;
          if (!same) continue;
          weight[node] += weight[other];
          const after = ring[node];
          ring[node] = ring[other];
          ring[other] = after;
          this.remove(other);
        }
      }
      buckets[bucket] = NONE;
    }
  }

  private finish(pivot: number): void {
    const { pool, weight, degree } = this;
    let kept = this.first[pivot];
    for (let q = kept; q < this.used; q++) {
      const node = pool[q];
      if (weight[node] === 0) continue;
      weight[node] = -weight[node];
      degree[node] = Math.min(degree[node] + degree[pivot], this.remaining) - weight[node];
      this.link(node);
      if (degree[node] < this.least) this.least = degree[node];
      pool[kept++] = node;
    }
    this.length[pivot] = kept - this.first[pivot];
    this.used = kept;
  }
}

/** The nodes in the order in which to eliminate them. */
export function minimumDegreeOrder(graph: NodeGraph): Int32Array {
  return new Elimination(graph).run();
}
