// Load factors of random pencils with known spectra, which are repeated, far apart, or mostly negative.
import { CsrMatrix } from "@ritzfem/storage";
import { test } from "vitest";
import { expectRatios } from "../../../test/compare.ts";
import { BucklingSolver } from "../src/internal.ts";
import { randomBelow } from "../src/ordering/coarsen.ts";

/** Lᵀ D L for a bidiagonal L, so that two such matrices have the ratios of their D as eigenvalues. */
function congruent(diagonal, links) {
  const size = diagonal.length;
  const matrix = new CsrMatrix({
    size,
    shape: "symmetric",
    rowStart: Int32Array.from({ length: size + 1 }, (_, row) => Math.max(0, 2 * row - 1)),
    columns: Int32Array.from({ length: 2 * size - 1 }, (_, at) => at >> 1),
  });
  for (const [row, value] of diagonal.entries()) {
    matrix.add(row, row, value);
    if (row === 0) continue;
    matrix.add(row, row - 1, value * links[row]);
    matrix.add(row - 1, row - 1, value * links[row] ** 2);
  }
  return matrix;
}

test.each(Array.from({ length: 24 }, (_, seed) => seed + 1))("the lowest positive factors of pencil %d", (seed) => {
  const random = randomBelow(seed);
  const fraction = () => random(1e6) / 1e6;
  const scale = 10 ** (random(25) - 12);
  const reversed = [1, 1e-2, 1e-5][seed % 3];
  const kinds = [
    () => 1 + 100 * fraction(),
    () => 1 + random(6),
    () => 1 + 1e-2 * fraction(),
    () => 10 ** (3 * fraction()),
  ];
  const factors = Array.from({ length: 200 }, (_, at) => {
    if (at % 10 === 0) return scale * kinds[seed % 4]();
    return at % 3 === 0 ? Number.POSITIVE_INFINITY : -scale * reversed * (1 + 1e3 * fraction());
  });
  const springs = factors.map(() => 0.1 + fraction());
  const links = factors.map(() => fraction() - 0.5);
  const softening = springs.map((spring, at) => -spring / factors[at]);
  const count = 1 + random(12);
  const found = new BucklingSolver(congruent(springs, links)).lowestFactors(
    congruent(softening, links),
    count,
    Number.POSITIVE_INFINITY,
  );
  const expected = factors.filter((factor) => factor > 0).sort((a, b) => a - b);
  expectRatios(
    found.map(({ factor }) => factor),
    expected.slice(0, count),
    1e-6,
  );
});
