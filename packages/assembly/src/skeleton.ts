// A change of unknowns that shortens the wide rows W of an elimination, each of which would make a dense block of all its
// DOFs. In a small cluster of DOFs, the columns of W are combinations of a few of them, the skeleton P:
//
//     W y = W_P (y_P + G y_N) = W_P z_P,      so      y_P = z_P − G y_N.
//
// Each DOF of the skeleton thus stands for a weighted sum over its cluster, and the others leave W. The skeletons of
// neighbouring clusters are then merged in the same way, up a tree of halves. Only each cluster becomes dense.
import { type Rows, transposedRows } from "./rows.ts";

/** A cluster has at least this many DOFs, and beyond the most its columns are too unlike to try again. */
const CLUSTER = { least: 24, most: 400 };
/** Relative to the largest entry of its row in the cluster, a smaller one is zero. */
const DEPENDENT = 1e-12;
/** The entries of G are about 1 at most, but for a DOF that cannot be a pivot. */
const MOST_GROWTH = 100;

export interface Skeleton {
  /** For each DOF that stands for a sum: the terms that, added to its unknown, give its own value. They name none that come later. */
  readonly sums: Map<number, [dof: number, weight: number][]>;
  /** 1 for each DOF that has left the wide rows. */
  readonly absorbed: Uint8Array;
}

export interface Placing {
  /** A coordinate of a DOF's node, or NaN if it has none. */
  coordinateOf(dof: number, axis: number): number;
  /** 1 for each DOF whose unknown must stay its own value. */
  readonly nodal: Uint8Array;
}

/** The part of W in some columns, with each row scaled to a largest entry of 1. */
function blockOf({ start, indices, weights }: Rows, cluster: readonly number[]): Float64Array[] {
  const rows = new Map<number, Float64Array>();
  for (const [column, dof] of cluster.entries())
    for (let at = start[dof]; at < start[dof + 1]; at++) {
      const row = rows.get(indices[at]) ?? new Float64Array(cluster.length);
      row[column] = weights[at];
      rows.set(indices[at], row);
    }
  return Array.from(rows.values(), (row) => {
    const largest = row.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return row.map((value) => value / largest);
  });
}

/** Gauss–Jordan elimination with complete pivoting. It gives the column of each row that has a pivot, unless there are too many. */
function pivotsOf(block: Float64Array[], allowed: readonly boolean[]): Map<Float64Array, number> | undefined {
  const pivots = new Map<Float64Array, number>();
  while (2 * pivots.size <= allowed.length) {
    let best: { row: Float64Array; column: number } | undefined;
    let largest = DEPENDENT;
    for (const row of block)
      for (let column = pivots.has(row) ? row.length : 0; column < row.length; column++) {
        if (!allowed[column] || Math.abs(row[column]) <= largest) continue;
        largest = Math.abs(row[column]);
        best = { row, column };
      }
    if (!best) return pivots;
    const { row, column } = best;
    const pivot = row[column];
    for (let at = 0; at < row.length; at++) row[at] /= pivot;
    for (const other of block) {
      const factor = other === row ? 0 : other[column];
      for (let at = 0; factor !== 0 && at < row.length; at++) other[at] -= factor * row[at];
    }
    pivots.set(row, column);
  }
  return undefined;
}

export function skeletonOf(wide: Rows, { coordinateOf, nodal }: Placing): Skeleton {
  const size = nodal.length;
  const columns = transposedRows(wide, size);
  const sums: Skeleton["sums"] = new Map();
  const absorbed = new Uint8Array(size);

  const moveToEnd = (dof: number): void => {
    const terms = sums.get(dof);
    if (terms && sums.delete(dof)) sums.set(dof, terms);
  };

  const merged = (cluster: number[]): number[] => {
    if (cluster.length < CLUSTER.least || cluster.length > CLUSTER.most) return cluster;
    const block = blockOf(columns, cluster);
    const pivots = pivotsOf(
      block,
      cluster.map((dof) => !nodal[dof]),
    );
    if (!pivots) return cluster;
    const kept = new Set(pivots.values());
    const unsolved = block.filter((row) => !pivots.has(row));
    for (const [column, dof] of cluster.entries()) {
      if (kept.has(column) || unsolved.some((row) => Math.abs(row[column]) > DEPENDENT)) continue;
      if (nodal[dof] && block.some((row) => Math.abs(row[column]) > MOST_GROWTH)) continue;
      absorbed[dof] = 1;
      moveToEnd(dof);
      for (const [row, pivot] of pivots) {
        if (row[column] === 0) continue;
        const terms = sums.get(cluster[pivot]) ?? [];
        terms.push([dof, -row[column]]);
        sums.set(cluster[pivot], terms);
      }
    }
    return cluster.filter((dof) => !absorbed[dof]);
  };

  const reduced = (dofs: number[]): number[] => {
    if (dofs.length < 2 * CLUSTER.least) return merged(dofs);
    const spreads = [0, 1, 2].map((axis) => {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      for (const dof of dofs) {
        low = Math.min(low, coordinateOf(dof, axis));
        high = Math.max(high, coordinateOf(dof, axis));
      }
      return high - low;
    });
    const axis = spreads.indexOf(Math.max(...spreads));
    dofs.sort((a, b) => coordinateOf(a, axis) - coordinateOf(b, axis));
    const half = dofs.length >> 1;
    return merged([...reduced(dofs.slice(0, half)), ...reduced(dofs.slice(half))]);
  };

  const placed = [...new Set(wide.indices)].filter((dof) => !Number.isNaN(coordinateOf(dof, 0)));
  for (const dof of reduced(placed)) moveToEnd(dof);
  return { sums, absorbed };
}
