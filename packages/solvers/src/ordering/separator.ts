// Finds a light set of nodes that splits a graph in two. The graph is coarsened, split where it is small, and the
// separator is improved on the way back by moves that may first make it worse: Fiduccia and Mattheyses (1982), for
// separators as in Ashcraft and Liu, SIAM J. Matrix Anal. Appl. 19 (1998).
import { type CoarseGraph, coarsen } from "./coarsen.ts";
import type { NodeGraph } from "./graph.ts";

export const SEPARATOR = 2;
const COARSEST = 60;
const FIRST_TRIES = 4;
const MOST_PASSES = 8;

/** The fraction of the weight wanted on side 0, and how far a side may exceed its fraction. */
export interface Balance {
  readonly fraction: number;
  readonly slack: number;
}

/** A binary heap of nodes, with the highest gain on top. */
class Gains {
  size = 0;
  readonly nodes: Int32Array;
  readonly gains: Int32Array;
  private readonly places: Int32Array;

  constructor(count: number) {
    this.nodes = new Int32Array(count);
    this.gains = new Int32Array(count);
    this.places = new Int32Array(count);
  }

  has(node: number): boolean {
    return this.places[node] < this.size && this.nodes[this.places[node]] === node;
  }

  /** Adds a node, or changes its gain. */
  set(node: number, gain: number): void {
    const { nodes, gains, places } = this;
    let at = this.has(node) ? places[node] : this.size++;
    for (; at > 0 && gains[nodes[(at - 1) >> 1]] <= gain; at = (at - 1) >> 1) {
      nodes[at] = nodes[(at - 1) >> 1];
      places[nodes[at]] = at;
    }
    for (let child = 2 * at + 1; child < this.size; at = child, child = 2 * at + 1) {
      if (child + 1 < this.size && gains[nodes[child + 1]] > gains[nodes[child]]) child++;
      if (gains[nodes[child]] <= gain) break;
      nodes[at] = nodes[child];
      places[nodes[at]] = at;
    }
    nodes[at] = node;
    places[node] = at;
    gains[node] = gain;
  }

  pop(): number {
    const [top] = this.nodes;
    const last = this.nodes[--this.size];
    if (this.size === 0) return top;
    this.nodes[0] = last;
    this.places[last] = 0;
    this.set(last, this.gains[last]);
    return top;
  }
}

export class Splitter {
  private readonly heap: Gains;
  private readonly random: (bound: number) => number;
  /** Each change of a pass, as 4 × the node + the side that it had. */
  private readonly log: number[] = [];
  private readonly queue: Int32Array;

  /** For graphs of up to `count` nodes. */
  constructor(count: number, random: (bound: number) => number) {
    this.heap = new Gains(count);
    this.queue = new Int32Array(count);
    this.random = random;
  }

  /** The side of each node: 0, 1 or `SEPARATOR`. It is the best of `tries` that share their first coarsenings. */
  split(graph: CoarseGraph, balance: Balance, tries: number): Uint8Array {
    const { length } = graph.weights;
    const total = graph.weights.reduce((sum, weight) => sum + weight, 0);
    const limits = [balance.fraction, 1 - balance.fraction].map((fraction) =>
      Math.min(total - 1, Math.ceil(fraction * total * (1 + balance.slack))),
    );
    const heaviest = Math.max(2, (1.5 * total) / COARSEST);
    const best = (count: number, level: CoarseGraph, make: () => Uint8Array): Uint8Array =>
      Array.from({ length: count }, make)
        .map((sides) => ({ sides, cost: count > 1 ? costOf(weighSides(level, sides), limits) : 0 }))
        .reduce((a, b) => (b.cost < a.cost ? b : a)).sides;
    const descend = (level: CoarseGraph, left: number): Uint8Array => {
      const count = level.weights.length;
      if (left > 1 && count <= Math.max(2 * COARSEST, length / 8)) return best(left, level, () => descend(level, 1));
      const { coarse, into } =
        count > COARSEST ? coarsen(level, heaviest, this.random) : { coarse: level, into: undefined };
      if (!into || coarse.weights.length > 0.9 * count)
        return best(FIRST_TRIES, level, () => this.improve(level, this.grow(level, balance.fraction * total), limits));
      const coarseSides = descend(coarse, left);
      const sides = new Uint8Array(count);
      for (let node = 0; node < count; node++) sides[node] = coarseSides[into[node]];
      return this.improve(level, sides, limits);
    };
    return descend(graph, tries);
  }

  /** Grows side 0 breadth first from some node. Its front is the separator. */
  private grow({ start, neighbours, weights }: NodeGraph, wanted: number): Uint8Array {
    const { queue } = this;
    const sides = new Uint8Array(weights.length).fill(1);
    for (
      let next = 0, end = 0, weight = 0, seed = this.random(weights.length);
      weight < 0.9 * wanted && next < weights.length - 1;
      next++
    ) {
      for (; next === end; seed = (seed + 1) % weights.length) if (sides[seed] === 1) queue[end++] = seed;
      const node = queue[next];
      sides[node] = 0;
      weight += weights[node];
      for (let p = start[node]; p < start[node + 1]; p++) {
        if (sides[neighbours[p]] !== 1) continue;
        sides[neighbours[p]] = SEPARATOR;
        queue[end++] = neighbours[p];
      }
    }
    return sides;
  }

  /** Passes that move the separator towards one side and then the other. */
  private improve(graph: NodeGraph, sides: Uint8Array, limits: readonly number[]): Uint8Array {
    const totals = weighSides(graph, sides);
    let side = totals[0] / limits[0] < totals[1] / limits[1] ? 0 : 1;
    for (let pass = 0, idle = 0; pass < 2 * MOST_PASSES && idle < 2; pass++, side = 1 - side)
      idle = this.pass(graph, sides, totals, limits, side) ? 0 : idle + 1;
    return sides;
  }

  /** Moves nodes of the separator to `side`, which pulls their neighbours on the other side into the separator. */
  private pass(
    { start, neighbours, weights }: NodeGraph,
    sides: Uint8Array,
    totals: number[],
    limits: readonly number[],
    side: number,
  ): boolean {
    const { heap, log } = this;
    const other = 1 - side;
    heap.size = 0;
    for (let node = sides.indexOf(SEPARATOR); node >= 0; node = sides.indexOf(SEPARATOR, node + 1)) {
      let gain = weights[node];
      for (let p = start[node]; p < start[node + 1]; p++)
        if (sides[neighbours[p]] === other) gain -= weights[neighbours[p]];
      heap.set(node, gain);
    }
    const patience = Math.min(600, 3 * heap.size);
    const before = costOf(totals, limits);
    let best = before;
    let kept = 0;
    let logged = 0;
    for (
      let since = 0;
      heap.size > 0 && since < patience && totals[side] + weights[heap.nodes[0]] <= limits[side];
      since++
    ) {
      const node = heap.pop();
      log[logged++] = 4 * node + SEPARATOR;
      sides[node] = side;
      totals[side] += weights[node];
      totals[SEPARATOR] -= weights[node];
      for (let p = start[node]; p < start[node + 1]; p++) {
        const pulled = neighbours[p];
        if (sides[pulled] !== other) continue;
        log[logged++] = 4 * pulled + other;
        sides[pulled] = SEPARATOR;
        totals[other] -= weights[pulled];
        totals[SEPARATOR] += weights[pulled];
        let gain = weights[pulled];
        for (let q = start[pulled]; q < start[pulled + 1]; q++) {
          const near = neighbours[q];
          if (sides[near] === other) gain -= weights[near];
          else if (sides[near] === SEPARATOR) heap.set(near, heap.gains[near] + weights[pulled]);
        }
        heap.set(pulled, gain);
      }
      const cost = costOf(totals, limits);
      if (cost < best) {
        best = cost;
        kept = logged;
        since = 0;
      } else if (cost > 1.3 * best && since > 20) break;
    }
    while (logged > kept) {
      const change = log[--logged];
      const node = change >> 2;
      totals[sides[node]] -= weights[node];
      totals[change & 3] += weights[node];
      sides[node] = change & 3;
    }
    return best < before;
  }
}

function weighSides({ weights }: NodeGraph, sides: Uint8Array): number[] {
  const totals = [0, 0, 0];
  for (let node = 0; node < sides.length; node++) totals[sides[node]] += weights[node];
  return totals;
}

/** The separator's weight, with a little for uneven sides and much for a side past its limit. */
function costOf(totals: readonly number[], limits: readonly number[]): number {
  const excess = Math.max(0, totals[0] - limits[0], totals[1] - limits[1]);
  const uneven = totals[0] / limits[0] - totals[1] / limits[1];
  return (totals[SEPARATOR] + 1) * (1 + 0.5 * uneven * uneven) + excess;
}
