// The 1-norm of a matrix that is known only by its products: Hager's method, as in Higham, ACM TOMS 14 (1988).
// The estimate is never too high, and seldom low by more than a factor of 3.
import { moduli } from "@ritzfem/storage/internal";

const MOST_STEPS = 5;

/** `apply` overwrites x with its product with the matrix, or with the adjoint. */
export function estimateNorm(size: number, width: number, apply: (x: Float64Array, adjoint: boolean) => void): number {
  const normOf = (entryAt: (i: number) => number): [number, Float64Array] => {
    const x = new Float64Array(width * size);
    for (let i = 0; i < size; i++) x[width * i] = entryAt(i);
    apply(x, false);
    return [moduli(x, width).reduce((sum, value) => sum + value, 0), x];
  };
  let [best, y] = normOf(() => 1 / size);
  for (let step = 0, last = -1; step < MOST_STEPS && size > 1; step++) {
    const sizes = moduli(y, width);
    const signs = y.map(
      (value, at) =>
        value / sizes[Math.floor(at / width)] || (sizes[Math.floor(at / width)] === 0 && at % width === 0 ? 1 : 0),
    );
    apply(signs, true);
    const next = moduli(signs, width).reduce((most, value, i, all) => (value > all[most] ? i : most), 0);
    if (next === last) break;
    last = next;
    const [norm, product] = normOf((i) => Number(i === next));
    if (norm <= best) break;
    best = norm;
    y = product;
  }
  // A vector of alternating signs catches the matrices that fool the search.
  return size > 1 ? Math.max(best, (2 * normOf((i) => (i % 2 ? -1 : 1) * (1 + i / (size - 1)))[0]) / (3 * size)) : best;
}
