// Nested dissection (George, SIAM J. Numer. Anal. 10, 1973), and the partitioning that uses the same separators.
import { tellTask } from "@ritzfem/base";
import { randomBelow } from "./coarsen.ts";
import { type NodeGraph, subgraph } from "./graph.ts";
import { minimumDegreeOrder } from "./minimum-degree.ts";
import { SEPARATOR, Splitter } from "./separator.ts";

/** A piece of up to this many nodes is ordered by minimum degree. */
const LEAF = 100;

/** The nodes in the order in which to eliminate them: each separator after the two pieces that it parts. */
export function dissectionOrder(whole: NodeGraph): Int32Array {
  const count = whole.weights.length;
  const order = new Int32Array(count);
  const splitter = new Splitter(count, randomBelow(1));
  const open = [{ graph: whole, nodes: order.map((_, node) => node), first: 0 }];
  let done = 0;
  for (let piece = open.pop(); piece; piece = open.pop()) {
    const { graph, nodes, first } = piece;
    // Each level of the dissection takes about as long as any other, and its leaves are ordered along the way.
    done += nodes.length;
    tellTask("Ordering by dissection", done / (count * Math.max(1, Math.log2(count / LEAF) + 1.5)));
    // The first separators make most of the work, so they get more tries.
    const tries = nodes.length > count / 12 && nodes.length > 2000 ? 5 : nodes.length > 1000 ? 2 : 1;
    const sides = nodes.length > LEAF ? splitter.split(graph, { fraction: 0.5, slack: 0.25 }, tries) : undefined;
    if (!sides?.includes(0) || !sides.includes(1)) {
      order.set(
        minimumDegreeOrder(graph).map((node) => nodes[node]),
        first,
      );
      continue;
    }
    let next = first;
    for (const side of [0, 1]) {
      const part = subgraph(graph, sides, side);
      open.push({ graph: part.graph, nodes: part.nodes.map((node) => nodes[node]), first: next });
      next += part.nodes.length;
    }
    for (let node = 0; node < sides.length; node++) if (sides[node] === SEPARATOR) order[next++] = nodes[node];
  }
  return order;
}

/** The part of each node, among `count` parts of about equal weight with few links between them. */
export function partitionGraph(whole: NodeGraph, count: number): Int32Array {
  const parts = new Int32Array(whole.weights.length);
  const splitter = new Splitter(parts.length, randomBelow(1));
  const divide = (graph: NodeGraph, nodes: Int32Array, first: number, wanted: number): void => {
    if (wanted === 1 || nodes.length <= wanted) {
      for (const [at, node] of nodes.entries()) parts[node] = first + (at % wanted);
      return;
    }
    const counts = [wanted >> 1, wanted - (wanted >> 1)];
    const sides = splitter.split(graph, { fraction: counts[0] / wanted, slack: 0.02 }, 3);
    const loads = [0, 0, 0];
    for (const [node, side] of sides.entries()) loads[side] += graph.weights[node];
    for (let node = sides.indexOf(SEPARATOR); node >= 0; node = sides.indexOf(SEPARATOR, node + 1)) {
      // The separator goes to one side until that is full, so that the cut stays smooth.
      sides[node] = loads[0] * wanted < counts[0] * (loads[0] + loads[1] + loads[SEPARATOR]) ? 0 : 1;
      loads[sides[node]] += graph.weights[node];
      loads[SEPARATOR] -= graph.weights[node];
    }
    for (const side of [0, 1]) {
      const part = subgraph(graph, sides, side);
      divide(
        part.graph,
        part.nodes.map((node) => nodes[node]),
        first + side * counts[0],
        counts[side],
      );
    }
  };
  divide(
    whole,
    parts.map((_, node) => node),
    0,
    count,
  );
  return parts;
}
