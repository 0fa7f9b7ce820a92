// Matrices and weights on the pressure that are made from the gradient G alone, with no mesh.
import { addProduct, doubled, type NodeMatrix, type Pattern, rowCountOf, type Transposed } from "./node-matrix.ts";

/** The lower triangle of a symmetric matrix on the pressure, with half its diagonal. */
export interface Half extends Pattern {
  readonly values: Float64Array;
}

/** The diagonal of Gᵀ W G, for a diagonal W. */
export function diagonalOfProduct(gradient: NodeMatrix, weights: Float64Array): Float64Array {
  const { start, columns, values, height, unit } = gradient;
  const sums = new Float64Array(gradient.columnCount);
  for (let node = 0; node + 1 < start.length; node++) {
    for (let p = start[node]; p < start[node + 1]; p++) {
      let sum = 0;
      for (let r = 0; r < height; r++)
        sum += weights[height * node + r] * values[height * p + r] * values[height * p + r];
      sums[columns[p]] += unit * unit * sum;
    }
  }
  return sums;
}

/** Half of Gᵀ W G, for a diagonal W. `byPressure` lists G by column. */
export function productOf(gradient: NodeMatrix, byPressure: Transposed, weights: Float64Array): Half {
  const { start: first, columns: pressures, values: entries, height, unit, columnCount } = gradient;
  const start = new Int32Array(columnCount + 1);
  const slots = new Int32Array(columnCount).fill(-1);
  const factors = new Float64Array(height);
  let columns = new Int32Array(40 * columnCount);
  let values = new Float64Array(columns.length);
  for (let row = 0, end = 0; row < columnCount; row++) {
    if (end + columnCount > columns.length) {
      columns = doubled(columns);
      values = doubled(values);
    }
    const head = end;
    for (let q = byPressure.start[row]; q < byPressure.start[row + 1]; q++) {
      const node = byPressure.columns[q];
      for (let r = 0; r < height; r++)
        factors[r] = unit * unit * weights[height * node + r] * entries[height * byPressure.places[q] + r];
      for (let p = first[node]; p < first[node + 1]; p++) {
        const column = pressures[p];
        if (column > row) continue;
        if (slots[column] < head) {
          columns[end] = column;
          slots[column] = end++;
        }
        let sum = 0;
        for (let r = 0; r < height; r++) sum += factors[r] * entries[height * p + r];
        values[slots[column]] += column === row ? sum / 2 : sum;
      }
    }
    start[row + 1] = end;
  }
  return { start, columns, values, columnCount };
}

/** Half of the sum of a diagonal and some matrices. */
export function sumOf(diagonal: Float64Array, halves: readonly Half[]): NodeMatrix {
  const columnCount = diagonal.length;
  const start = new Int32Array(columnCount + 1);
  const columns = new Int32Array(halves.reduce((sum, half) => sum + half.start[columnCount], columnCount));
  const sums = new Float64Array(columns.length);
  const slots = new Int32Array(columnCount).fill(-1);
  let unit = Number.MIN_VALUE;
  for (let row = 0, end = 0; row < columnCount; row++) {
    const head = end++;
    columns[head] = row;
    slots[row] = head;
    sums[head] = diagonal[row] / 2;
    for (const { start: first, columns: listed, values } of halves) {
      for (let p = first[row]; p < first[row + 1]; p++) {
        if (slots[listed[p]] < head) {
          columns[end] = listed[p];
          slots[listed[p]] = end++;
        }
        sums[slots[listed[p]]] += values[p];
      }
    }
    unit = Math.max(unit, sums[head]);
    start[row + 1] = end;
  }
  const values = new Float32Array(start[columnCount]);
  for (let p = 0; p < values.length; p++) values[p] = sums[p] / unit;
  return { start, columns: columns.subarray(0, values.length), columnCount, height: 1, width: 1, values, unit };
}

/** An interpolation from the pressure to the nodes of the velocity: a mean, weighed by the squares of the gradient. */
export function interpolationOf(gradient: NodeMatrix): NodeMatrix {
  const { start, height, values } = gradient;
  const weights = new Float32Array(gradient.columns.length);
  for (let node = 0; node + 1 < start.length; node++) {
    let sum = 0;
    for (let at = height * start[node]; at < height * start[node + 1]; at++) sum += values[at] * values[at];
    for (let p = start[node]; p < start[node + 1] && sum > 0; p++) {
      let own = 0;
      for (let at = height * p; at < height * (p + 1); at++) own += values[at] * values[at];
      weights[p] = own / sum;
    }
  }
  return { ...gradient, height: 1, values: weights, unit: 1 };
}

/**
 * In proportion to the volume around each node of the velocity. The gradient's entries are areas, so their Gram determinant is
 * a power of the volume whatever the shape of the cells. Where it vanishes, as on a slip wall, their size has to do.
 */
export function volumesOf({ start, values, height }: NodeMatrix): Float64Array {
  const axes = height === 2 ? 2 : 3;
  const volumes = new Float64Array(start.length - 1);
  for (let node = 0; node < volumes.length; node++) {
    let xx = 0;
    let xy = 0;
    let xz = 0;
    let yy = 0;
    let yz = 0;
    let zz = 0;
    for (let at = height * start[node]; at < height * start[node + 1]; at += height) {
      const x = values[at];
      const y = height > 1 ? values[at + 1] : 0;
      const z = height > 2 ? values[at + 2] : 0;
      xx += x * x;
      xy += x * y;
      xz += x * z;
      yy += y * y;
      yz += y * z;
      zz += z * z;
    }
    const isotropic = ((xx + yy + zz) / height) ** axes;
    const minor = xx * yy - xy * xy;
    const determinant = axes === 2 ? minor : minor * zz + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz;
    volumes[node] = (determinant > 1e-12 * isotropic ? determinant : isotropic) ** (1 / (2 * axes - 2));
  }
  return volumes;
}

/** M x, or with the transpose of M, for a matrix whose columns are scalars. */
export function times(matrix: NodeMatrix, x: Float64Array, transpose = false): Float64Array {
  const y = new Float64Array(transpose ? matrix.columnCount : matrix.height * rowCountOf(matrix));
  addProduct(matrix, 1, x, y, transpose);
  return y;
}

/** The connected part of each pressure, named by the least pressure in it. */
export function partsOf({ start, columns, columnCount }: Pattern): Int32Array {
  const parents = new Int32Array(columnCount).map((_, row) => row);
  const rootOf = (row: number): number => {
    let root = row;
    for (; parents[root] !== root; root = parents[root]) parents[root] = parents[parents[root]];
    return root;
  };
  for (let row = 0; row < columnCount; row++) {
    for (let p = start[row]; p < start[row + 1]; p++) {
      const own = rootOf(row);
      const other = rootOf(columns[p]);
      parents[Math.max(own, other)] = Math.min(own, other);
    }
  }
  return parents.map((_, row) => rootOf(row));
}
