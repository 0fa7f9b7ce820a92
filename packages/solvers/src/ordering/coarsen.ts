// Shrinks a graph by joining nodes in pairs along heavy links: Karypis and Kumar, SIAM J. Sci. Comput. 20 (1998).
import type { NodeGraph } from "./graph.ts";

export interface CoarseGraph extends NodeGraph {
  /** How many links of the first graph each link stands for. Without it, 1. */
  readonly loads?: Int32Array;
}

/** Nodes are visited in a shuffled order, but block by block, which keeps to the cache. */
const BLOCK = 2048;

/** A seeded source of whole numbers below a bound, so that an ordering is the same on every run. */
export function randomBelow(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) % bound;
  };
}

function matchNodes(
  { start, neighbours, weights, loads }: CoarseGraph,
  heaviest: number,
  random: (bound: number) => number,
): Int32Array {
  const count = weights.length;
  const mates = new Int32Array(count).fill(-1);
  const visits = new Int32Array(count);
  for (let node = 0; node < count; node++) {
    const other = node - random((node % BLOCK) + 1);
    visits[node] = visits[other];
    visits[other] = node;
  }
  // A node with nobody left to join pairs with another such, if they have the same first neighbour, or none.
  const waiting = new Int32Array(count + 1).fill(-1);
  for (let visit = 0; visit < count; visit++) {
    const node = visits[visit];
    if (mates[node] >= 0) continue;
    let mate = node;
    for (let p = start[node], best = 0; p < start[node + 1]; p++) {
      const other = neighbours[p];
      const load = loads ? loads[p] : 1;
      if (load <= best || mates[other] >= 0 || weights[node] + weights[other] > heaviest) continue;
      best = load;
      mate = other;
    }
    if (mate === node && start[node + 1] - start[node] <= 2 && 2 * weights[node] <= heaviest) {
      const key = start[node] === start[node + 1] ? count : neighbours[start[node]];
      if (waiting[key] >= 0) mate = waiting[key];
      waiting[key] = mate === node ? node : -1;
    }
    mates[node] = mate;
    mates[mate] = node;
  }
  return mates;
}

/** The smaller graph, and the node of it that each node went into. No node gets heavier than `heaviest`. */
export function coarsen(
  graph: CoarseGraph,
  heaviest: number,
  random: (bound: number) => number,
): { coarse: CoarseGraph; into: Int32Array } {
  const { start, neighbours, weights, loads } = graph;
  const mates = matchNodes(graph, heaviest, random);
  const into = new Int32Array(weights.length);
  let count = 0;
  for (let node = 0; node < mates.length; node++) into[node] = mates[node] < node ? into[mates[node]] : count++;
  const coarseStart = new Int32Array(count + 1);
  const coarseWeights = new Int32Array(count);
  const places = new Int32Array(count).fill(-1);
  const linked = new Int32Array(start[mates.length]);
  const coarseLoads = new Int32Array(start[mates.length]);
  for (let node = 0, end = 0; node < mates.length; node++) {
    if (mates[node] < node) continue;
    const own = into[node];
    const head = end;
    for (let member = node; member >= 0; member = member === mates[node] ? -1 : mates[node]) {
      coarseWeights[own] += weights[member];
      for (let p = start[member]; p < start[member + 1]; p++) {
        const other = into[neighbours[p]];
        if (other === own) continue;
        if (places[other] < head) {
          places[other] = end;
          linked[end++] = other;
        }
        coarseLoads[places[other]] += loads ? loads[p] : 1;
      }
    }
    coarseStart[own + 1] = end;
  }
  return { coarse: { start: coarseStart, neighbours: linked, weights: coarseWeights, loads: coarseLoads }, into };
}
