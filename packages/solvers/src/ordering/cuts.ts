// The width of a matrix's graph, which tells what a factor would cost in a small fraction of the time of an ordering.
import { type AnyMatrix, CsrMatrix } from "@ritzfem/storage";
import { graphOf, type NodeGraph } from "./graph.ts";

type Searched = Pick<NodeGraph, "start" | "neighbours"> & Partial<NodeGraph>;

/**
 * Searches the part of a graph that a root is in breadth first, and gives each node there the `mark`. Returns one of the
 * farthest nodes, and the sum of the squares of the weights of the levels.
 */
function search(
  { start, neighbours, weights }: Searched,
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
      weight += weights ? weights[node] : 1;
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
  // The rows of an assembled matrix that stores both triangles are a graph as they stand.
  const asItIs = matrix instanceof CsrMatrix && matrix.hints && !matrix.mirrored;
  const graph: Searched = asItIs ? { start: matrix.rowStart, neighbours: matrix.columns } : graphOf(matrix);
  const marks = new Uint8Array(graph.weights?.length ?? matrix.rowCount);
  const queue = new Int32Array(marks.length);
  let squares = 0;
  for (let node = 0; node < marks.length; node++)
    if (marks[node] === 0)
      squares += search(graph, search(graph, node, 1, marks, queue).farthest, 2, marks, queue).squares;
  return squares / matrix.rowCount;
}
