// The width of a matrix's graph, which tells what a factor would cost in a small fraction of the time of an ordering.
import type { AnyMatrix } from "@ritzfem/storage";
import { graphOf, type NodeGraph } from "./graph.ts";

/**
 * Searches the part of a graph that a root is in breadth first, and gives each node there the `mark`. Returns one of the
 * farthest nodes, and the sum of the squares of the weights of the levels.
 */
function search(
  { start, neighbours, weights }: NodeGraph,
  root: number,
  mark: number,
  marks: Uint8Array,
  queue: Int32Array,
): { farthest: number; squares: number } {
  queue[0] = root;
  marks[root] = mark;
  let squares = 0;
  let end = 1;
  for (let at = 0; at < end; ) {
    let weight = 0;
    for (const levelEnd = end; at < levelEnd; at++) {
      const node = queue[at];
      weight += weights[node];
      for (let p = start[node]; p < start[node + 1]; p++) {
        if (marks[neighbours[p]] !== mark) queue[end++] = neighbours[p];
        marks[neighbours[p]] = mark;
      }
    }
    squares += weight * weight;
  }
  return { farthest: queue[end - 1], squares };
}

/** How many rows are as far from one end of the graph as a row is, on average. It does not depend on their numbering. */
export function meanCut(matrix: AnyMatrix): number {
  const graph = graphOf(matrix);
  const marks = new Uint8Array(graph.weights.length);
  const queue = new Int32Array(marks.length);
  let squares = 0;
  for (let node = 0; node < marks.length; node++)
    if (marks[node] === 0)
      squares += search(graph, search(graph, node, 1, marks, queue).farthest, 2, marks, queue).squares;
  return squares / matrix.rowCount;
}
