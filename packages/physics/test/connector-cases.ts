// What the tests of connectors share.
import { box, Mesh, Region, solveElasticity, solveStructure } from "ritzfem";
import { expect } from "vitest";

export const E = 2e5;
export const STEEL = { young: E, poisson: 0 };
export const BEAM = { young: E, poisson: 0.25, area: 5, inertia: [7, 3], torsion: 4 };
export const CLAMPED = { displacement: [0, 0, 0], rotation: [0, 0, 0] };

/** A sound model gives no warning. */
export const strictly = {
  onWarning(warning) {
    throw new Error(warning);
  },
};
export const structure = (problem) => solveStructure({ ...strictly, ...problem });
export const elasticity = (problem) => solveElasticity({ ...strictly, ...problem });
export const nodesOf = (...nodes) => new Region({ nodes });
export const cellsOf = (...cells) => new Region({ cells });
export const lines = (coordinates, line2 = coordinates.slice(1).map((_, k) => [k, k + 1]), groups = {}) =>
  new Mesh({ coordinates, cells: { line2 }, groups });
/** Nodes along x, evenly spaced. */
export const row = (length, count) => Array.from({ length: count + 1 }, (_, k) => [(length * k) / count, 0, 0]);
/** 20 long, 2 wide and 1 high. */
export const bar = (cells = [4, 1, 1]) => box({ size: [20, 2, 1], cells });

/** The tolerance is relative to the largest of the expected values. */
export function expectNear(found, expected, tolerance = 1e-9) {
  const wanted = [expected].flat(2);
  const errors = [found].flat(2).map((each, k) => Math.abs(each - wanted[k]));
  expect(errors.length).toBe(wanted.length);
  const size = Math.max(...wanted.map(Math.abs)) || 1;
  expect(Math.max(...errors) / size, `${found} for ${expected}`).toBeLessThan(tolerance);
}
