// Warnings of cells that are too long for what varies within them: eddy currents in time, and axial waves in bars.
import { interval, rectangle } from "@ritzfem/meshing";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveMagnetics, solveTruss } from "../src/index.ts";

// At the angular frequency 2, the skin depth is 1.
const slab = (cells, potential, time, order = 1) =>
  solveMagnetics({
    mesh: rectangle({ size: [12, 1], cells: [cells, 1] }),
    order,
    materials: [{ permeability: 0.25, conductivity: 4 }],
    conditions: [{ on: "xmin", potential }],
    analysis: { time },
    onWarning() {},
  });
const PERIODS = { end: 3 * Math.PI, step: Math.PI / 20, frames: 3 };

test("in time, cells that are too thick for the skin depth are warned of", () => {
  const { warnings } = slab(3, "sin(2 * t)", PERIODS);
  expect(warnings).toEqual([expect.stringMatching(/skin depths thick/)]);
  expectClose(Number(warnings[0].match(/about ([\d.]+)/)[1]), 4, 0.1);
  expect(slab(3, 1, { end: 0.5, step: 0.05 }).warnings).toEqual([expect.stringMatching(/skin depths thick/)]);
});

test("resolved runs give no warning, even if they start suddenly", () => {
  expect(slab(12, "sin(2 * t)", PERIODS).warnings).toEqual([]);
  expect(slab(6, "sin(2 * t)", PERIODS, 2).warnings).toEqual([]);
  expect(slab(12, 1, { end: 4, step: 0.02 }).warnings).toEqual([]);
});

test.each([
  [1, 1, 1.103, /mode 1 is too high by roughly 10%/],
  [2, 1, 1.026, /^$/],
  [2, 2, 1.026, /mode 2 is too high/],
])("a rod of %d bars warns of those of %d modes that are too high", (cells, modes, ratio, warning) => {
  const { frequencies, warnings } = solveTruss({
    mesh: interval({ size: 2, cells }),
    materials: [{ young: 36, area: 5, density: 4 }],
    conditions: [{ on: "xmin", displacement: [0, 0] }, { displacement: { y: 0 } }],
    analysis: { modes },
    onWarning() {},
  });
  // The rod is a quarter of a wave long, and the wave's speed is 3.
  expectClose(frequencies[0] / (3 / 8), ratio, 1e-3);
  expect(warnings.join()).toMatch(warning);
});
