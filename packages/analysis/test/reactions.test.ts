// Reactions where supports and ties meet. The expected values are those of statics.
import { interval, rectangle, solveElasticity, solveHeat, solveTruss } from "ritzfem";
import { test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const mesh = rectangle({ size: [1, 1], cells: [2, 2] });
const at = (a, b) => (x, y) => Math.hypot(x - a, y - b) < 1e-9;
const strip = (conditions, ...constraints) =>
  solveElasticity({
    mesh,
    model: "plane-stress",
    order: 2,
    materials: [{ young: 1e6, poisson: 0.3 }],
    constraints: [{ periodic: ["xmin", "xmax"] }, ...constraints],
    conditions,
  });

test.each([0, 1])("a lone pin on the periodic side x = %d carries the whole load", (x) => {
  const pinned = strip([{ at: [x, 0], displacement: [0, 0] }, { bodyForce: [0.25, 1] }]);
  expectClose(pinned.reaction(at(x, 0)), [-0.25, -1], 1e-9);
  expectClose(pinned.reaction("boundary"), [-0.25, -1], 1e-9);
});

test("a support along turned axes takes what the tie passes to it", () => {
  const pin = {
    at: [0, 0],
    displacement: { x: 0, y: 0 },
    axes: [
      [0.6, 0.8, 0],
      [-0.8, 0.6, 0],
    ],
  };
  expectClose(strip([pin, { bodyForce: [0.25, 1] }]).reaction(at(0, 0)), [-0.25, -1], 1e-9);
});

test("a roller on a periodic side exerts no force along its track", () => {
  const rollers = [
    { at: [0, 0], displacement: { y: 0 } },
    { at: [0.5, 1], displacement: { x: 0 } },
  ];
  expectClose(strip([...rollers, { bodyForce: [0.25, 1] }]).reaction(at(0, 0)), [0, -1], 1e-9);
});

test("a sliding wall keeps its reaction, and a periodic side gives the force that crosses it", () => {
  const loads = [
    { at: [0.5, 0.5], displacement: { x: 0 } },
    { on: "ymax", pressure: 10 },
  ];
  const pressed = strip(loads, { slide: "ymin" });
  expectClose(pressed.reaction("ymin"), [0, 10], 1e-9);
  expectClose(pressed.reaction("xmin")[0], 0.3 * 10, 1e-9);
});

test("all the heat leaves by a cold periodic side", () => {
  const solution = solveHeat({
    mesh,
    materials: [{ conductivity: 1 }],
    constraints: [{ periodic: ["xmin", "xmax"] }],
    conditions: [{ on: "xmin", temperature: 0 }, { source: 1 }],
  });
  expectClose([solution.reaction("xmin"), solution.reaction(["xmin", "xmax"])], [-1, -1], 1e-9);
});

test("a support takes the load of a lever that an equation ties to it", () => {
  const lever = [
    { at: [1], component: 0 },
    { at: [0], component: 0, coefficient: -2 },
  ];
  const solution = solveTruss({
    mesh: interval({ size: 1, cells: 1 }),
    materials: [{ young: 1, area: 1 }],
    constraints: [{ equation: lever }],
    conditions: [{ displacement: { y: 0 } }, { at: [0], displacement: { x: 0 } }, { at: [1], force: [3, 0] }],
  });
  expectClose(solution.reaction("xmin"), [-6, 0], 1e-9);
});
