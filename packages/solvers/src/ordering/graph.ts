// The graph of a matrix: a node for each row, or for each run of rows that are linked alike, as a vector's components are.
import type { AnyMatrix, CsrMatrix } from "@ritzfem/storage";
import { accumulateCounts, asRows, type Graph } from "@ritzfem/storage/internal";
import { requireSquare } from "../system.ts";

/** Node i is linked to neighbours[start[i] .. start[i + 1]), and never to itself. Links go both ways. */
export interface NodeGraph {
  readonly start: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Int32Array;
}

/** The first row of each run in which every row and column lists the same as the one before, and then the size. */
function findRuns({ rowStart, columns }: Graph): Int32Array {
  const size = rowStart.length - 1;
  const breaks = new Uint8Array(size + 1);
  for (let i = 0; i < size; i++) {
    const head = rowStart[i];
    const tail = rowStart[i + 1];
    // A run of columns must be whole in each row, except where a triangle cuts it at the diagonal.
    for (let p = head; p < tail; p++) {
      const j = columns[p];
      if (p === head || columns[p - 1] !== j - 1) breaks[j] = 1;
      if (j !== i && (p + 1 === tail || columns[p + 1] !== j + 1)) breaks[j + 1] = 1;
    }
    const before = i > 0 ? rowStart[i - 1] : 0;
    const shared = head - before;
    if (i === 0 || (tail - head !== shared && !(tail - head === shared + 1 && columns[tail - 1] === i))) breaks[i] = 1;
    for (let k = 0; k < shared && !breaks[i]; k++) if (columns[head + k] !== columns[before + k]) breaks[i] = 1;
    if (shared === 0) breaks[i] = 1;
  }
  breaks[size] = 1;
  const first = new Int32Array(size + 1);
  let count = 0;
  for (let i = 0; i <= size; i++) if (breaks[i]) first[count++] = i;
  return first.subarray(0, count);
}

/** The graph of A + Aᵀ. Node i stands for the rows [first[i], first[i + 1]). */
export function graphOf(matrix: AnyMatrix): NodeGraph & { readonly first: Int32Array } {
  requireSquare(matrix);
  const { rowStart, columns, mirrored, rowCount } = asRows(matrix) as CsrMatrix;
  const first = findRuns({ rowStart, columns });
  const count = first.length - 1;
  const nodeOf = new Int32Array(rowCount);
  const weights = new Int32Array(count);
  for (let node = 0; node < count; node++) {
    weights[node] = first[node + 1] - first[node];
    for (let row = first[node]; row < first[node + 1]; row++) nodeOf[row] = node;
  }
  const start = new Int32Array(count + 2);
  let neighbours = new Int32Array();
  for (const writing of [false, true]) {
    for (let node = 0; node < count; node++) {
      const row = first[node + 1] - 1;
      for (let p = rowStart[row], last = -1; p < rowStart[row + 1]; p++) {
        const other = nodeOf[columns[p]];
        if (other === node || other === last) continue;
        last = other;
        if (writing) {
          neighbours[start[node + 1]++] = other;
          neighbours[start[other + 1]++] = node;
        } else {
          start[node + 2]++;
          start[other + 2]++;
        }
      }
    }
    if (!writing) neighbours = new Int32Array(accumulateCounts(start));
  }
  if (!mirrored) {
    const seen = new Int32Array(count).fill(-1);
    for (let node = 0, p = 0, kept = 0; node < count; node++) {
      for (; p < start[node + 1]; p++) {
        if (seen[neighbours[p]] !== node) neighbours[kept++] = neighbours[p];
        seen[neighbours[p]] = node;
      }
      start[node + 1] = kept;
    }
  }
  return { start: start.subarray(0, count + 1), neighbours: neighbours.subarray(0, start[count]), weights, first };
}

/** The graph on the nodes that are on one side, and which nodes of the whole those are. */
export function subgraph(
  { start, neighbours, weights }: NodeGraph,
  sides: Uint8Array,
  side: number,
): { graph: NodeGraph; nodes: Int32Array } {
  const place = new Int32Array(sides.length);
  let count = 0;
  let links = 0;
  for (let node = 0; node < sides.length; node++) {
    if (sides[node] !== side) continue;
    place[node] = count++;
    links += start[node + 1] - start[node];
  }
  const graph = { start: new Int32Array(count + 1), neighbours: new Int32Array(links), weights: new Int32Array(count) };
  const nodes = new Int32Array(count);
  for (let node = 0, end = 0; node < sides.length; node++) {
    if (sides[node] !== side) continue;
    for (let p = start[node]; p < start[node + 1]; p++)
      if (sides[neighbours[p]] === side) graph.neighbours[end++] = place[neighbours[p]];
    nodes[place[node]] = node;
    graph.weights[place[node]] = weights[node];
    graph.start[place[node] + 1] = end;
  }
  return { graph, nodes };
}
