// A loss factor multiplies the stiffness, and with it the load of a warming.
import { interval, solveFrame, solveStructure } from "ritzfem";
import { expect, test } from "vitest";

const material = { young: 1000, density: 2, expansion: 1e-3, area: 1 };
const beam = { ...material, poisson: 0.25, inertia: [1, 1], torsion: 1 };
const clamp = { displacement: [0, 0, 0], rotation: [0, 0, 0] };

function responseOf(solve, own, support, more) {
  const { report } = solve({
    mesh: interval({ size: 10, cells: 2 }),
    materials: [own],
    conditions: [{ at: 0, ...support }, ...(more.loads ?? [])],
    warming: more.warming,
    report: { tip: { value: "u[0]", at: 10 }, force: { value: "axialForce", at: 4 } },
    analysis: { harmonic: { frequencies: [0], lossFactor: 0.5 } },
  });
  return [...report.tip, ...report.force];
}

const near = (values) => values.map((value) => expect.closeTo(value, 8));

test.each([
  ["beam", solveStructure, beam, clamp],
  ["frame", solveFrame, { ...material, inertia: 1 }, { displacement: [0, 0], rotation: 0 }],
])("a free %s expands with no force", (_, solve, own, support) => {
  expect(responseOf(solve, own, support, { warming: "1 + 2 * i" })).toEqual(near([0.01, 0.02, 0, 0]));
});

test("a section force is the elastic part of the whole", () => {
  const loads = [{ lineLoad: [1, 0, 0] }];
  expect(responseOf(solveStructure, beam, clamp, { loads })).toEqual(near([0.04, -0.02, 4.8, -2.4]));
});
