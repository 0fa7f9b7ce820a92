// Bodies that touch, for the tests of contact between them.
import { expect } from "vitest";
import { between, partsMesh } from "./tied-parts.ts";

export const STEEL = { young: 210e3, poisson: 0.3 };

/** Two blocks of half a unit's height, one on the other along the last axis. */
export function stacked(lower, upper, { gap = 0, from = 0, to = 1, distortion = 0 } = {}) {
  const across = (value) => lower.cells.slice(1).map(() => value);
  return partsMesh({
    lower: { ...lower, distortion, map: between([...across(0), 0], [...across(1), 0.5]) },
    upper: { ...upper, distortion, map: between([...across(from), 0.5 + gap], [...across(to), 1 + gap]) },
  });
}

/** From 0 to 3, with even cells up to about 0.4. */
const graded = (s) => 0.6 * s + 2.4 * s ** 7;

/** Parts of round bodies of radii 10 and 15 that touch at the origin. Each is half of that, unless it is `whole`. */
export function hertzMesh(type, upper, lower, { whole = false, gap = 0 } = {}) {
  const map =
    (radius, sign, lift) =>
    ([s, t]) => {
      const x = whole ? Math.sign(s - 0.5) * graded(Math.abs(2 * s - 1)) : graded(s);
      const depth = sign > 0 ? t : 1 - t;
      const surface = radius - Math.sqrt(radius ** 2 - x ** 2);
      return [x, lift + sign * (surface + (3 - surface) * (0.1 * depth + 0.9 * depth ** 3))];
    };
  return partsMesh({
    upper: { type, cells: upper, map: map(10, 1, gap) },
    lower: { type, cells: lower, map: map(15, -1, 0) },
  });
}

export function expectNear(found, wanted, tolerance) {
  expect(Math.abs(found / wanted - 1), `${found} is not ${wanted}`).toBeLessThan(tolerance);
}
