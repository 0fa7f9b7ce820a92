// Eddy currents at a frequency give the complex matrix K ± i M, where K and M are real and semidefinite. The eigenvalues of
// (K + M)⁻¹ (K ± i M) lie on the line from 1 to ±i, whatever the frequency, so a preconditioner of K + M serves.
import type { CsrMatrix } from "@ritzfem/storage";
import { asRows, symmetricOver } from "@ritzfem/storage/internal";
import type { Apply } from "../preconditioners/preconditioner.ts";
import { Equations } from "../system.ts";

/** The real equations K + M, from the lower triangle of complex ones. */
export function realCounterpart(equations: Equations): Equations {
  const matrix = equations.entries("Auxiliary-space multigrid");
  const { size, diagonal } = equations;
  const { rowStart, columns, values } = asRows(matrix) as CsrMatrix<"complex">;
  let phases = 0;
  for (let row = 0; row < size; row++) phases += Math.sign(diagonal[2 * row]) * Math.sign(diagonal[2 * row + 1]);
  const sign = phases < 0 ? -1 : 1;
  const starts = new Int32Array(size + 1);
  const kept = new Int32Array(rowStart[size]);
  const sums = new Float64Array(rowStart[size]);
  for (let row = 0, end = 0; row < size; row++) {
    for (let p = rowStart[row]; p < rowStart[row + 1] && columns[p] <= row; p++) {
      kept[end] = columns[p];
      sums[end++] = values[2 * p] + sign * values[2 * p + 1];
    }
    starts[row + 1] = end;
  }
  const real = symmetricOver(starts, kept.subarray(0, starts[size]), sums.subarray(0, starts[size]));
  real.hints = matrix.hints;
  return new Equations(real);
}

/** Applies a real preconditioner to the real and to the imaginary parts of `size` numbers. */
export function byParts(apply: Apply, size: number): Apply {
  const part = new Float64Array(size);
  return (r, z) => {
    for (const half of [0, 1]) {
      for (let row = 0; row < size; row++) part[row] = r[2 * row + half];
      apply(part, part);
      for (let row = 0; row < size; row++) z[2 * row + half] = part[row];
    }
  };
}
