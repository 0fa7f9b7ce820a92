import { interval, solveStructure } from "ritzfem";
import { expect, test } from "vitest";

test("a shaft that spins about its own axis is softened, although it has no load at rest", () => {
  const lowest = (speed, preload) =>
    solveStructure({
      mesh: interval({ size: 10, cells: 2 }),
      materials: [{ young: 1000, poisson: 0.25, density: 2, area: 1, inertia: [0.1, 0.2], torsion: 0.15 }],
      conditions: [
        { on: "boundary", displacement: [0, 0, 0], rotation: { x: 0 } },
        { centrifugal: { speed, axis: [1, 0, 0] } },
      ],
      analysis: { modes: { count: 1, preload } },
    }).eigenvalues[0];
  const resting = (50 * Math.PI ** 4) / 1e4;
  expect(lowest(0.5, false)).toBeCloseTo(resting, 4);
  expect(lowest(0.5)).toBeCloseTo(resting - 0.5 ** 2, 4);
});
