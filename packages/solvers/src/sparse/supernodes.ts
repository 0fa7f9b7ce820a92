// Groups the columns of a factor into fronts. A child joins its parent where that stores few extra zeros, since dense
// work on larger blocks repays them: Ashcraft and Grimes, ACM TOMS 15 (1989).
import { accumulateCounts } from "@ritzfem/storage/internal";
import type { NodeGraph } from "../ordering/graph.ts";
import type { Tree } from "./tree.ts";

/** Fronts are in postorder, and rows are numbered in the order of elimination. */
export interface Fronts {
  /** The number that each row of the matrix gets. */
  readonly newIndex: Int32Array;
  readonly parents: Int32Array;
  /** Front f eliminates the rows [firstPivot[f], firstPivot[f + 1]). */
  readonly firstPivot: Int32Array;
  /** Its rows are indices[firstIndex[f] .. firstIndex[f + 1]), rising. */
  readonly firstIndex: Int32Array;
  readonly indices: Int32Array;
}

function isWorthJoining(pivots: number, height: number, zeros: number): boolean {
  const zeroFraction = zeros / (pivots * (height - (pivots - 1) / 2));
  return zeroFraction <= (pivots <= 8 ? 0.6 : pivots <= 24 ? 0.25 : pivots <= 64 ? 0.1 : 0.03);
}

/** For each node, the last node of its front; and for such a node, the pivots and the rows of that front. */
function amalgamate(
  { order, parents, heights: given }: Tree,
  weights: Int32Array,
): { tops: Int32Array; pivots: Int32Array; heights: Int32Array } {
  const count = order.length;
  const pivots = order.map((node) => weights[node]);
  const heights = given.slice();
  const zeros = new Float64Array(count);
  const tops = new Int32Array(count);
  const children = new Int32Array(count).fill(-1);
  const siblings = new Int32Array(count);
  for (let node = 0; node < count; node++) {
    tops[node] = node;
    // The child that adds no zeros goes first, if there is one.
    for (let round = 0; round < 2; round++) {
      for (let child = children[node]; child >= 0; child = siblings[child]) {
        const added = pivots[child] * (heights[node] + pivots[child] - heights[child]);
        const total = zeros[node] + zeros[child] + added;
        if (
          tops[child] !== child ||
          (added > 0 &&
            (round === 0 || !isWorthJoining(pivots[node] + pivots[child], heights[node] + pivots[child], total)))
        )
          continue;
        tops[child] = node;
        zeros[node] = total;
        pivots[node] += pivots[child];
        heights[node] += pivots[child];
      }
    }
    if (parents[node] < 0) continue;
    siblings[node] = children[parents[node]];
    children[parents[node]] = node;
  }
  for (let node = count - 1; node >= 0; node--) tops[node] = tops[tops[node]];
  return { tops, pivots, heights };
}

export function frontsOf(graph: NodeGraph & { readonly first: Int32Array }, tree: Tree): Fronts {
  const { start, neighbours, weights, first } = graph;
  const { order } = tree;
  const { tops, pivots, heights } = amalgamate(tree, weights);
  const frontOf = new Int32Array(order.length);
  let count = 0;
  for (let node = 0; node < order.length; node++) if (tops[node] === node) frontOf[node] = count++;
  // A front's last node is an ancestor of all the rest, so fronts in the order of those are in postorder too.
  const parents = new Int32Array(count);
  const firstPivot = new Int32Array(count + 1);
  const firstIndex = new Int32Array(count + 1);
  const members = new Int32Array(count + 2);
  for (let node = 0; node < order.length; node++) {
    frontOf[node] = frontOf[tops[node]];
    members[frontOf[node] + 2]++;
    if (tops[node] !== node) continue;
    parents[frontOf[node]] = tree.parents[node] < 0 ? -1 : frontOf[tops[tree.parents[node]]];
    firstPivot[frontOf[node] + 1] = pivots[node];
    firstIndex[frontOf[node] + 1] = heights[node];
  }
  for (const counts of [firstPivot, members]) accumulateCounts(counts);
  const nodes = new Int32Array(order.length);
  const newIndex = new Int32Array(first[order.length]);
  for (let node = 0; node < order.length; node++) nodes[members[frontOf[node] + 1]++] = order[node];
  for (let at = 0, next = 0; at < nodes.length; at++)
    for (let row = first[nodes[at]]; row < first[nodes[at] + 1]; row++) newIndex[row] = next++;

  const indices = new Int32Array(accumulateCounts(firstIndex));
  const seen = new Int32Array(newIndex.length).fill(-1);
  const children = new Int32Array(count).fill(-1);
  const siblings = new Int32Array(count);
  for (let front = 0, end = 0; front < count; front++) {
    const beyond = firstPivot[front + 1];
    for (let row = firstPivot[front]; row < beyond; row++) indices[end++] = row;
    const head = end;
    for (let child = children[front]; child >= 0; child = siblings[child]) {
      for (let p = firstIndex[child] + firstPivot[child + 1] - firstPivot[child]; p < firstIndex[child + 1]; p++) {
        if (indices[p] < beyond || seen[indices[p]] === front) continue;
        seen[indices[p]] = front;
        indices[end++] = indices[p];
      }
    }
    for (let at = members[front]; at < members[front + 1]; at++) {
      for (let p = start[nodes[at]]; p < start[nodes[at] + 1]; p++) {
        const row = newIndex[first[neighbours[p]]];
        if (row < beyond || seen[row] === front) continue;
        seen[row] = front;
        for (let k = 0; k < weights[neighbours[p]]; k++) indices[end++] = row + k;
      }
    }
    indices.subarray(head, end).sort();
    if (parents[front] < 0) continue;
    siblings[front] = children[parents[front]];
    children[parents[front]] = front;
  }
  return { newIndex, parents, firstPivot, firstIndex, indices };
}
