// The table that a kernel reads: for each point a row, with its weight, then the values and gradients of each basis.
import type { Basis } from "@ritzfem/dof/internal";

/** Points in the reference cell and their weights; and on an interior side, the same points in the cell across it. */
interface Points {
  readonly points: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
  readonly across?: ArrayLike<number>;
}

export function writeTable(
  rule: Points,
  cells: readonly { readonly bases: readonly Basis[] }[],
  memory: Float64Array,
  start: number,
): void {
  let to = start;
  for (let point = 0; point < rule.weights.length; point++) {
    memory[to++] = rule.weights[point];
    for (const [side, { bases }] of cells.entries()) {
      for (const basis of bases) {
        const { dimension } = basis;
        const count = basis.nodeCount * basis.width;
        const points = (side && rule.across) || rule.points;
        const reference: number[] = [];
        for (let along = 0; along < dimension; along++) reference.push(points[point * dimension + along]);
        const end = to + count * (dimension + 1);
        basis.evaluate(reference, memory.subarray(to, to + count), memory.subarray(to + count, end));
        to = end;
      }
    }
  }
}
