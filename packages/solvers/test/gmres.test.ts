import { expect, test } from "vitest";
import { bicgstab, gmres } from "../src/index.ts";

// An odd size that is long enough for classical Gram–Schmidt, and ends inside a slice.
const size = 5003;
const diagonal = (entry) => ({
  size,
  multiply(x, y) {
    for (let i = 0; i < size; i++) y[i] = entry(i) * x[i];
  },
});
const load = Float64Array.from({ length: size }, (_, i) => 2 + Math.sin(i));

test.each([1, 2, 7])("GMRES ends in as many steps as there are eigenvalues: %i", (count) => {
  const entry = (i) => 1 + (i % count);
  const { x, iterations, converged } = gmres(diagonal(entry), load);
  expect([converged, iterations]).toEqual([true, count]);
  expect(x.every((value, i) => Math.abs(value * entry(i) - load[i]) < 1e-10)).toBe(true);
});

test("a long basis stays orthogonal, so GMRES meets the Chebyshev bound", () => {
  const condition = 100;
  const entry = (i) => 1 + ((condition - 1) * i) / size;
  const bound = Math.log(2e13) / Math.log(11 / 9);
  const { iterations, converged } = gmres(diagonal(entry), load, { restart: 400, tolerance: 1e-13 });
  expect(converged).toBe(true);
  expect(iterations).toBeLessThan(bound);
  expect(bicgstab(diagonal(entry), load).converged).toBe(true);
});
