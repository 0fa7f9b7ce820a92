// What multigrid does differently for a matrix with convection: it adds diffusion, and aggregates by the diffusion alone.
// Both look at the mean of each block's diagonal, which is a scalar convection and diffusion, and has none of the terms that
// Newton's method adds.
import { rowCountOf, transposedOf } from "./node-matrix.ts";
import type { Interpolation, Paired } from "./paired.ts";

/** Gauss–Seidel converges while the skew entries of a row sum to less than this many times its diagonal. */
export const STABLE_PECLET = 1.5;
/** A link is strong if it has this fraction of the strongest in its row. */
const STRONG = 0.4;
const DAMPING = 2 / 3;

/** The mean of the diagonal entries that are not zero, of block `at`. */
function meanOf(blocks: Float32Array | Float64Array, order: number, at: number): number {
  let sum = 0;
  let count = 0;
  for (let r = 0; r < order; r++) {
    const entry = blocks[(at * order + r) * order + r];
    sum += entry;
    if (entry !== 0) count++;
  }
  return count && sum / count;
}

/** The scalar skew part of each block below the diagonal. */
export function skewOf({ columns, lower, upper, order }: Paired): Float32Array {
  const skew = new Float32Array(columns.length);
  for (let p = 0; p < skew.length; p++) skew[p] = (meanOf(lower, order, p) - meanOf(upper, order, p)) / 2;
  return skew;
}

/** For each node, the sum of the moduli of its skew entries over its diagonal, which is about its cell Péclet number. */
export function pecletNumbers(matrix: Paired, skew: Float32Array): Float64Array {
  const { start, columns, diagonal, order } = matrix;
  const sums = new Float64Array(rowCountOf(matrix));
  for (let i = 0; i < sums.length; i++) {
    for (let p = start[i]; p < start[i + 1]; p++) {
      sums[i] += Math.abs(skew[p]);
      sums[columns[p]] += Math.abs(skew[p]);
    }
  }
  return sums.map((sum, i) => sum && sum / Math.max(meanOf(diagonal, order, i), 1e-3 * sum));
}

/** Adds diffusion where the Péclet number is above `most`, to bring it down to that. The sums of the rows stay as they are. */
export function upwind(matrix: Paired, most: number): void {
  const { start, columns, lower, upper, diagonal, order } = matrix;
  const skew = skewOf(matrix);
  const lacking = pecletNumbers(matrix, skew).map((peclet) => Math.max(0, 1 / most - 1 / peclet));
  for (let i = 0; i < lacking.length; i++) {
    for (let p = start[i]; p < start[i + 1]; p++) {
      const j = columns[p];
      const diffusion = Math.abs(skew[p]) * Math.max(lacking[i], lacking[j]);
      for (let at = 0; at < order * order && diffusion > 0; at += order + 1) {
        if (diagonal[i * order * order + at] === 0 || diagonal[j * order * order + at] === 0) continue;
        lower[p * order * order + at] -= diffusion;
        upper[p * order * order + at] -= diffusion;
        diagonal[i * order * order + at] += diffusion;
        diagonal[j * order * order + at] += diffusion;
      }
    }
  }
}

/** The relaxation factor of each node, which keeps the smoother stable. */
export function dampingOf(matrix: Paired): Float64Array {
  return pecletNumbers(matrix, skewOf(matrix)).map((peclet) => Math.min(1, STABLE_PECLET / peclet));
}

interface Links {
  readonly start: Int32Array;
  readonly nodes: Int32Array;
  /** Each link's share in the weighted mean that smooths its node. */
  readonly shares: Float64Array;
}

function strongLinks(matrix: Paired): Links {
  const { lower, upper, diagonal, order } = matrix;
  const count = rowCountOf(matrix);
  const above = transposedOf(matrix);
  const start = new Int32Array(count + 1);
  const nodes = new Int32Array(2 * matrix.columns.length);
  const shares = new Float64Array(nodes.length);
  const strengthOf = (p: number): number => -(meanOf(lower, order, p) + meanOf(upper, order, p)) / 2;
  for (let i = 0; i < count; i++) {
    const head = start[i];
    let tail = head;
    for (let p = matrix.start[i]; p < matrix.start[i + 1]; p++) {
      nodes[tail] = matrix.columns[p];
      shares[tail++] = strengthOf(p);
    }
    for (let q = above.start[i]; q < above.start[i + 1]; q++) {
      nodes[tail] = above.columns[q];
      shares[tail++] = strengthOf(above.places[q]);
    }
    let strongest = 0;
    let excess = meanOf(diagonal, order, i);
    for (let q = head; q < tail; q++) {
      strongest = Math.max(strongest, shares[q]);
      excess -= shares[q];
    }
    let sum = Math.max(0, excess);
    let end = head;
    for (let q = head; q < tail; q++) {
      if (!(shares[q] > STRONG * strongest)) continue;
      sum += shares[q];
      nodes[end] = nodes[q];
      shares[end++] = shares[q];
    }
    for (let q = head; q < end; q++) shares[q] /= sum;
    start[i + 1] = end;
  }
  return { start, nodes, shares };
}

/** The aggregate of each node, or -1. Whole neighbourhoods are taken first, and the nodes between them then join one. */
function aggregatesOf({ start, nodes, shares }: Links): { aggregates: Int32Array; count: number } {
  const roots = new Int32Array(start.length - 1).fill(-1);
  let count = 0;
  for (let i = 0; i < roots.length; i++) {
    const around = nodes.subarray(start[i], start[i + 1]);
    if (roots[i] >= 0 || around.length === 0 || around.some((node) => roots[node] >= 0)) continue;
    for (const node of around) roots[node] = count;
    roots[i] = count++;
  }
  const aggregates = roots.map((own, i) => {
    let best = -1;
    for (let q = start[i]; own < 0 && q < start[i + 1]; q++)
      if (roots[nodes[q]] >= 0 && (best < 0 || shares[q] > shares[best])) best = q;
    return best < 0 ? own : roots[nodes[best]];
  });
  return { aggregates, count };
}

/** By smoothed aggregation. It has no columns if no node has a strong link. */
export function byAggregates(matrix: Paired): Interpolation {
  const links = strongLinks(matrix);
  const { aggregates, count } = aggregatesOf(links);
  const start = new Int32Array(aggregates.length + 1);
  const columns = new Int32Array(aggregates.length + links.start[aggregates.length]);
  const weights = new Float64Array(columns.length);
  const slots = new Int32Array(count).fill(-1);
  for (let i = 0; i < aggregates.length; i++) {
    start[i + 1] = start[i];
    const add = (aggregate: number, weight: number): void => {
      if (aggregate < 0) return;
      if (slots[aggregate] < start[i]) slots[aggregate] = start[i + 1]++;
      columns[slots[aggregate]] = aggregate;
      weights[slots[aggregate]] += weight;
    };
    add(aggregates[i], 1 - DAMPING);
    for (let q = links.start[i]; q < links.start[i + 1]; q++)
      add(aggregates[links.nodes[q]], DAMPING * links.shares[q]);
  }
  return { start, columns, weights, columnCount: count };
}
