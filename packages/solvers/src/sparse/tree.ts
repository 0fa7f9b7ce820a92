// The elimination tree of an ordering (Liu, SIAM J. Matrix Anal. Appl. 11, 1990), and the length of each column of the
// factor, counted without forming it (Gilbert, Ng and Peyton, ibid. 15, 1994).
import type { NodeGraph } from "../ordering/graph.ts";

/** Nodes are numbered by their place in `order`, which has each subtree in one stretch that ends in its root. */
export interface Tree {
  readonly order: Int32Array;
  /** -1 for a root. */
  readonly parents: Int32Array;
  /** The rows of a node's first column, its own among them. */
  readonly heights: Int32Array;
  readonly entries: number;
  /** The operations of a Cholesky factorisation. */
  readonly flops: number;
}

function inverted(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) places[order[at]] = at;
  return places;
}

/** The new number of each node of a forest whose parents come after their children. */
function postorder(parents: Int32Array): Int32Array {
  const count = parents.length;
  const sizes = new Int32Array(count).fill(1);
  const places = new Int32Array(count);
  for (let node = 0; node < count; node++) if (parents[node] >= 0) sizes[parents[node]] += sizes[node];
  // Once a node is placed, its entry of `sizes` is the end of the room that is left for its children.
  for (let node = count - 1, end = count; node >= 0; node--) {
    const parent = parents[node];
    places[node] = (parent < 0 ? end : sizes[parent]) - 1;
    if (parent < 0) end -= sizes[node];
    else sizes[parent] -= sizes[node];
    sizes[node] = places[node];
  }
  return places;
}

function eliminationTree({ start, neighbours }: NodeGraph, order: Int32Array): Int32Array {
  const places = inverted(order);
  const parents = new Int32Array(order.length).fill(-1);
  const shortcuts = new Int32Array(order.length).fill(-1);
  for (let i = 0; i < order.length; i++) {
    for (let p = start[order[i]]; p < start[order[i] + 1]; p++) {
      for (let j = places[neighbours[p]]; j >= 0 && j < i; ) {
        const above = shortcuts[j];
        shortcuts[j] = i;
        if (above < 0) parents[j] = i;
        j = above;
      }
    }
  }
  return parents;
}

export function treeOf(graph: NodeGraph, given: Int32Array): Tree {
  const { start, neighbours, weights } = graph;
  const count = given.length;
  const loose = eliminationTree(graph, given);
  const renumbered = postorder(loose);
  const order = new Int32Array(count);
  const parents = new Int32Array(count);
  const heights = new Int32Array(count);
  for (let node = 0; node < count; node++) {
    order[renumbered[node]] = given[node];
    parents[renumbered[node]] = loose[node] < 0 ? -1 : renumbered[loose[node]];
  }
  // Row i of the factor is a subtree. Its weight is added at each of its entries in A, and taken off where two paths
  // join and above its root; a column's height is then the sum over its own subtree.
  const places = inverted(order);
  const latest = loose.fill(-1);
  const sets = renumbered.map((_, node) => node);
  let entries = 0;
  let flops = 0;
  for (let j = 0; j < count; j++) {
    const node = order[j];
    if (latest[j] < 0) heights[j] += weights[node];
    for (let p = start[node]; p < start[node + 1]; p++) {
      const i = places[neighbours[p]];
      if (i < j) continue;
      heights[j] += weights[neighbours[p]];
      let join = latest[i];
      latest[i] = j;
      if (join < 0) continue;
      for (; sets[join] !== join; join = sets[join]) sets[join] = sets[sets[join]];
      heights[join] -= weights[neighbours[p]];
    }
    for (let k = 0; k < weights[node]; k++) {
      entries += heights[j] - k;
      flops += (heights[j] - k) * (heights[j] - k);
    }
    if (parents[j] < 0) continue;
    heights[parents[j]] += heights[j] - weights[node];
    sets[j] = parents[j];
  }
  return { order, parents, heights, entries, flops };
}
