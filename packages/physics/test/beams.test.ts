// The beams and trusses of a structure meet closed forms, and `frame` on the same models.
import { Mesh, Region, solveFrame, solveStructure } from "ritzfem";
import { describe, expect, test } from "vitest";

const { abs, max } = Math;
const E = 2e5;
const STEEL = { young: E, poisson: 0.25 };
const NUMBERS = { area: 5, inertia: [7, 3], torsion: 4 };
const CLAMP = { at: [0, 0, 0], displacement: [0, 0, 0], rotation: [0, 0, 0] };

/** A sound model gives no warning. */
const solve = (problem) =>
  solveStructure({
    onWarning(warning) {
      throw new Error(warning);
    },
    ...problem,
  });
const cellsOf = (...cells) => new Region({ cells });
const meshOf = (coordinates, line2 = coordinates.slice(1).map((_, k) => [k, k + 1]), groups = {}) =>
  new Mesh({ coordinates, cells: { line2 }, groups });

/** The tolerance is relative to the largest of the expected values. */
function expectNear(found, expected, tolerance = 1e-9) {
  const wanted = [expected].flat(2);
  const errors = [found].flat(2).map((each, k) => abs(each - wanted[k]));
  expect(errors.length).toBe(wanted.length);
  expect(max(...errors) / (max(...wanted.map(abs)) || 1), `${found} for ${expected}`).toBeLessThan(tolerance);
}

describe("one cell on a member", () => {
  const corners = [
    [0, 0, 0],
    [0, 0, 30],
    [40, 10, 35],
    [45, 50, 20],
  ];

  test.each([
    ["Euler and Bernoulli's beam", {}, 1],
    ["Timoshenko's beam", { shearArea: 2.5, up: [1, -2, 0.5] }, 1],
    ["Euler and Bernoulli's of order 2", { up: [1, -2, 0.5] }, 2],
  ])("%s gives what a frame gives", (_, more, order) => {
    const problem = {
      mesh: meshOf(corners),
      materials: [{ ...STEEL, ...NUMBERS, ...more, density: 0.01, expansion: 1e-5 }],
      warming: 20,
      conditions: [
        CLAMP,
        { at: corners[3], displacement: [0, 0, 0.01] },
        { at: corners[1], force: [3, -2, 1], moment: [10, 20, -30] },
        { on: cellsOf(1), lineLoad: [0.1, "0.2 + x / 100", -0.3] },
        { on: cellsOf(2), totalForce: [1, 2, 3] },
        { gravity: [0, 0, -2] },
      ],
    };
    const frame = solveFrame(problem);
    const structure = solve({ ...problem, order });
    const points = [[0, 0, 0], [0, 0, 12], [10, 2.5, 31.25], [44, 42, 23], corners[3]];
    const all = "[u, rotation, [axialForce, shearForce[0], shearForce[1]], moment]";
    const found = points.map((at) => structure.value(all, at));
    const expected = points.map((at) => frame.value(all, at));
    for (const row of [0, 1, 2, 3])
      expectNear(
        found.map((rows) => rows[row]),
        expected.map((rows) => rows[row]),
        1e-7,
      );
    expectNear(
      structure.reaction(() => true),
      frame.reaction(() => true),
      1e-7,
    );
  });
});
