// Estimates the best relaxation factor for SSOR as a preconditioner (after Axelsson, 1972).
//
// For A = I + L + Lᵀ the preconditioned eigenvalues are at most 1, and the smallest belongs to a smooth vector z. It is
// zᵀAz / zᵀMz, where zᵀMz = ‖t z + w‖² / 2t with t = 1/ω − 1/2 and w = z/2 + Lᵀz. That is least at t = ‖w‖ / ‖z‖.
// The constant vector on the free rows stands in for z.
import type { DefiniteMatrix } from "./recurrences.ts";

const LARGEST = 1.98;

export function estimateOmega({ rows }: DefiniteMatrix): number {
  const { size, diagonal } = rows;
  const { rowStart, columns, values } = rows.entries;
  const below = new Float64Array(size);
  let squares = 0;
  let count = 0;
  for (let i = size - 1; i >= 0; i--) {
    if (rows.isDominated(i)) continue;
    for (let p = rowStart[i], end = rowStart[i + 1]; p < end && columns[p] < i; p++) below[columns[p]] += values[p];
    const w = 0.5 + below[i] / diagonal[i];
    squares += w * w;
    count++;
  }
  return Math.max(1, Math.min(LARGEST, 2 / (1 + 2 * Math.sqrt(count > 0 ? squares / count : 1))));
}
