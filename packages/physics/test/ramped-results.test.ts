// Inside a static step, results read the loads as far as they have been ramped.
import { interval, rectangle, solveCoupled, solveElasticity, solveFrame, solveStructure, solveTruss } from "ritzfem";
import { expect, test } from "vitest";

const line = interval({ size: 10, cells: 2 });
const strip = rectangle({ size: [10, 1], cells: [2, 1] });
const material = { young: 1000, poisson: 0, expansion: 1e-3 };
const bar = { ...material, section: { rectangle: [1, 1] } };
const clamp = { displacement: [0, 0, 0], rotation: [0, 0, 0] };
const halves = { analysis: { loadSteps: 2 } };
const free = [
  { on: "xmin", displacement: { x: 0 } },
  { on: "ymin", displacement: { y: 0 } },
];
const expanding = { u: { value: "u[0]", at: [10, 0] }, stress: { max: "vonMises" } };

function expectRows({ steps }, name, expected) {
  const found = steps.flatMap(({ solution }) => solution.history.map((row) => row[name]));
  expect(found).toEqual(expected.map((value) => expect.closeTo(value, 6)));
}

test.each([
  [5, [2.5, 5, 5, 5]],
  ["4 + 2 * t", [3, 6, 5, 6]],
])("a solid that is warmed by %s expands with no stress", (warming, rises) => {
  const solid = { mesh: strip, model: "plane-stress", materials: [material], conditions: free, warming };
  const solution = solveElasticity({ ...solid, report: expanding, steps: [halves, halves] });
  expectRows(
    solution,
    "u",
    rises.map((rise) => rise / 100),
  );
  expectRows(solution, "stress", [0, 0, 0, 0]);
});

test.each([
  ["in turn", 1],
  ["together", "1 + 1e-12 * u[0]"],
])("a solid that reads a temperature expands with no stress, %s", (_, conductivity) => {
  const solution = solveCoupled({
    mesh: strip,
    physics: {
      heat: { materials: [{ conductivity }], initial: { T: 30 } },
      elasticity: { model: "plane-stress", materials: [material], conditions: free, warming: "T - 20" },
    },
    report: expanding,
    steps: [40, 60].map((temperature) => ({ ...halves, conditions: [{ on: "boundary", temperature }] })),
  });
  expectRows(solution, "u", [0.1, 0.2, 0.3, 0.4]);
  expectRows(solution, "stress", [0, 0, 0, 0]);
});

test.each([
  ["beam", solveStructure, bar, clamp],
  ["bar", solveStructure, { ...material, area: 1 }, { displacement: [0, 0, 0] }],
  ["frame", solveFrame, { young: 1000, expansion: 1e-3, area: 1, inertia: 1 }, { displacement: [0, 0] }],
  ["truss", solveTruss, { young: 1000, expansion: 1e-3, area: 1 }, { displacement: 0 }],
])("the force in a held %s rises with its warming", (_, solve, own, support) => {
  const solution = solve({
    mesh: interval({ size: 10, cells: 1 }),
    warming: 5,
    materials: [own],
    conditions: [{ on: "boundary", ...support }],
    report: { force: { value: "axialForce", at: 2 } },
    steps: [halves, halves],
  });
  expectRows(solution, "force", [-2.5, -5, -5, -5]);
});

test("a gradient of warming bends a cantilever with no moment", () => {
  const solution = solveStructure({
    mesh: line,
    materials: [{ ...bar, warmingGradient: [0, 2] }],
    conditions: [{ at: 0, ...clamp }],
    report: { tip: { value: "u[2]", at: 10 }, moment: { value: "moment[1]", at: 2 } },
    steps: [halves],
  });
  expectRows(solution, "tip", [-0.05, -0.1]);
  expectRows(solution, "moment", [0, 0]);
});

test("a warming and its gradient move a free shell with no forces", () => {
  const solution = solveStructure({
    mesh: strip,
    order: 2,
    warming: 5,
    materials: [{ ...material, thickness: 0.1, warmingGradient: 2 }],
    conditions: [{ at: [0, 0], ...clamp }],
    report: { tip: { value: "u[2]", at: [10, 0] }, stress: { max: "vonMises" } },
    steps: [halves],
  });
  expectRows(solution, "tip", [-0.05, -0.1]);
  expectRows(solution, "stress", [0, 0]);
});

test("moments along a cantilever make no shear force as they come, change and go", () => {
  const solution = solveStructure({
    mesh: line,
    materials: [bar],
    conditions: [{ at: 0, ...clamp }],
    report: { shear: { value: "shearForce[1]", at: 2 }, moment: { value: "moment[1]", at: 2 } },
    steps: [1, 3, "3 - t", undefined].map((size) => ({
      ...halves,
      conditions: size ? [{ lineMoment: [0, size, 0] }] : [],
    })),
  });
  expectRows(solution, "moment", [4, 8, 16, 24, 20, 16, 8, 0]);
  expectRows(solution, "shear", Array(8).fill(0));
});

test("a solid keeps its warming while another kind runs on in time", () => {
  const solution = solveCoupled({
    mesh: strip,
    physics: {
      elasticity: { model: "plane-stress", materials: [material], conditions: free, warming: 5, ...halves },
      weak: {
        fields: { w: {} },
        residual: "(dt(w) - vonMises) * v * dx",
        analysis: { time: { end: 4, step: 2 } },
      },
    },
    report: { ...expanding, damage: { max: "w" } },
  });
  expect(Object.values(solution.report)).toEqual([0.05, 0, 0].map((value) => expect.closeTo(value, 6)));
});
