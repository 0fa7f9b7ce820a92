// Results where materials, thicknesses and prescribed values jump, and where sheets and edges meet a selection.

import { Field, Space } from "@ritzfem/dof";
import { Region } from "@ritzfem/mesh";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveElasticity, solveHeat, solveStokes, solveTruss } from "../src/index.ts";

const quiet = { onWarning() {} };
const strip = rectangle({ size: [4, 2], cells: [4, 2] })
  .addGroup("low", (_, y) => y < 1)
  .addGroup("high", (_, y) => y > 1);
const clamp = { on: "xmin", displacement: [0, 0] };
const plate = { mesh: strip, model: "plane-stress", order: 2, materials: [{ young: 1000, poisson: 0 }] };

describe("a total force on a thickness that varies", () => {
  const pulled = (on, more) => solveElasticity({ ...plate, conditions: [clamp, { on, totalForce: [4, 0] }], ...more });
  test.each([["if(y < 1, 1, 3)"], [{ low: 1, high: 3 }], ["1 + y"]])(
    "%j is even by area and by volume",
    (thickness) => {
      const bar = pulled("xmax", { thickness });
      expectClose([bar.min("vonMises"), bar.max("vonMises")], [1, 1], 1e-9);
      expectClose(pulled(["low", "high"], { thickness }).value("stress[0, 0]", [1, 0.3]), 0.75, 1e-9);
    },
  );
  test("keeps its total where the thickness jumps within a side", () => {
    expectClose(pulled("xmax", { thickness: "if(y < 0.37, 1, 3)" }).reaction("xmin"), [-4, 0], 1e-9);
  });
  test("has derivatives by the numbers in the thickness", () => {
    // The area is 2 + 2 b, and the end moves by 0.016 over that.
    const bar = pulled("xmax", { parameters: { a: 0.5, b: "2 * a" }, thickness: "1 + b * y" });
    const { a, b } = bar.gradient({ value: "u[0]", at: [4, 1] }, ["a", "b"]);
    expectClose([a, b], [-0.004, -0.002], 1e-8);
  });
  test("refuses what it cannot follow", () => {
    expect(() => pulled("xmax", { thickness: "1 + t * y" })).toThrow(/follows t or an unknown/);
    const sizes = new Field(new Space(strip));
    sizes.values.fill(2);
    const bar = pulled("xmax", { parameters: { sizes }, thickness: "sizes" });
    expect(() => bar.gradient({ integral: "u[0]" }, ["sizes"])).toThrow(/"sizes" is not available.*totalForce/);
  });
});

test("where materials meet, an output has its worst value", () => {
  // The stresses are 1 and 3, and the strengths are such that either layer may govern.
  for (const [strength, worst] of [
    [60, { safety: 10, used: 0.1, margin: 9, excess: -9, pushed: -3 }],
    [6, { safety: 2, used: 0.5, margin: 3, excess: -3, pushed: -3 }],
  ]) {
    const solution = solveElasticity({
      ...plate,
      materials: [...plate.materials, { on: "high", young: 3000, poisson: 0 }],
      parameters: { pull: 0.004 },
      conditions: [clamp, { on: "xmax", displacement: ["pull", 0] }],
      outputs: {
        strength: { low: 10, high: strength },
        safety: "strength / vonMises",
        used: "1 / safety",
        margin: "strength - vonMises",
        excess: "-margin",
        pushed: "-stress[0, 0]",
      },
    });
    const { mesh, pointData } = solution.nodalResults();
    const [node] = mesh.nodes((x, y) => x === 1 && y === 1);
    for (const [name, value] of Object.entries(worst))
      expectClose([solution.value(name, [1, 1]), pointData[name].values[node]], [value, value], 1e-9, name);
    expectClose(solution.gradient({ value: "safety", at: [1, 1] }, ["pull"]).pull, -worst.safety / 0.004, 1e-8);
  }
});

test("the weight of a stepped bar is exact, or with two-node bars is warned of", () => {
  const hung = (more) =>
    solveTruss({
      mesh: interval({ size: 1, cells: 1 }),
      materials: [{ young: 1e6, density: 1, area: "if(x > 0.3, 1.02, 1)" }],
      conditions: [{ on: "boundary", displacement: [0, 0] }, { gravity: [0, -1] }],
      ...quiet,
      ...more,
    });
  const mixed = hung();
  expectClose(mixed.reaction("boundary"), [0, 1.014], 1e-9);
  expect(mixed.warnings).toEqual([]);
  expect(hung({ quadrature: [{ degree: 5 }] }).warnings).toEqual([expect.stringMatching(/load jumps within a bar/)]);
});

describe("on a board with a sheet", () => {
  const mesh = box({ size: [2, 1, 1], cells: [2, 2, 1] });
  const board = solveHeat({
    mesh,
    order: 2,
    materials: [{ conductivity: 1 }, { on: "zmax", conductivity: 50, thickness: 0.1 }],
    conditions: [{ temperature: "x^2 + 2 * x" }],
  });
  const edgeAt = (test) => new Region({ edges: mesh.edges(test) });
  test("an extreme counts the sheet where that reaches the selection", () => {
    const selections = ["xmin", "ymin", "zmin", "boundary", edgeAt((x, y) => x === 0 && y === 0)];
    expectClose(
      selections.map((on) => board.max("norm(heatFlux)", on)),
      [100, 300, 6, 300, 100],
    );
  });
  test("an integral along edges is by length", () => {
    const isOnEdge = (_, y, z) => y === 0 && z === 0;
    for (const on of [edgeAt(isOnEdge), isOnEdge]) expectClose(board.integral("[1, T]", on), [2, 20 / 3]);
    expect(() => board.gradient({ integral: "T", on: isOnEdge }, [])).toThrow(/along edges has no gradient/);
  });
});

describe("a peak", () => {
  const mesh = rectangle({ size: [2, 1], cells: [8, 4] })
    .addGroup("left", (x) => x < 1)
    .addGroup("core", (x, y) => Math.abs(x - 1) < 0.5 && Math.abs(y - 0.5) < 0.25);
  const triangles = rectangle({ size: [2, 1], cells: [8, 4], shape: "triangle" });
  const warningsOf = (solve, max, problem) =>
    solve({ mesh, order: 2, report: { peak: { max } }, ...quiet, ...problem }).warnings;
  const ofFlux = (conditions, more) =>
    warningsOf(solveHeat, "norm(heatFlux)", { materials: [{ conductivity: 1 }], conditions, ...more });
  const once = (message) => [expect.stringMatching(message)];
  const cold = { on: "ymin", temperature: 0 };

  test("of flux is warned of where prescribed values jump, and not where they meet", () => {
    expect(ofFlux([cold, { on: "xmax", temperature: 1 }])).toEqual(once(/\(2, 0\).*a jump in the prescribed/));
    for (const place of [1, 1.07])
      expect(ofFlux([{ on: "ymin", temperature: `if(x < ${place}, 0, 1)` }])).toEqual(once(/a jump in the prescribed/));
    expect(ofFlux([cold, { on: "xmax", temperature: "1 - exp(-3 * y)" }], { order: 1 })).toEqual([]);
  });
  test("of pressure is warned of at the corner of a lid, and not in a smooth flow", () => {
    const ofPressure = (conditions, more) =>
      warningsOf(solveStokes, "p", { materials: [{ viscosity: 1 }], conditions, ...more });
    const cavity = (speed) => [
      { on: "ymax", velocity: [speed, 0] },
      { on: ["xmin", "xmax", "ymin"], velocity: [0, 0] },
    ];
    expect(ofPressure(cavity(1))).toEqual(once(/\(2, 1\).*a jump in the prescribed/));
    expect(ofPressure(cavity("x^2 * (2 - x)^2"))).toEqual([]);
    for (const inlet of [{ pressure: 1 }, { velocity: ["y * (1 - y)", 0] }]) {
      const channel = [
        { on: "xmin", ...inlet },
        { on: ["ymin", "ymax"], velocity: [0, 0] },
      ];
      expect(ofPressure(channel, { mesh: triangles, order: 1 }).filter((each) => /"peak"/.test(each))).toEqual([]);
    }
  });
  test("of stress is warned of at the free edge of a joint, if Bogy's condition holds", () => {
    const ofJoint = (left, more) =>
      warningsOf(solveElasticity, "vonMises", {
        model: "plane-stress",
        materials: [
          { young: 1e6, poisson: 0.45 },
          { on: "left", ...left },
        ],
        conditions: [
          { on: "xmin", displacement: { x: 0 } },
          { at: [0, 0], displacement: { y: 0 } },
          { on: "xmax", traction: [1, 0] },
        ],
        ...more,
      });
    expect(ofJoint({ young: 1e9, poisson: 0.1 })).toEqual(once(/\(1, [01]\).*the free edge of an interface/));
    expect(ofJoint({ young: 5e5, poisson: 0.05 }, { order: 1 })).toEqual([]);
    expect(ofJoint({ young: 1e6, poisson: 0.45 }, { order: 1 })).toEqual([]);
  });
  test("is warned of at the corner of an inclusion, unless that is of the same material", () => {
    const conditions = [
      { on: "xmin", temperature: 0 },
      { on: "xmax", temperature: 1 },
    ];
    const around = (conductivity) => ({ materials: [{ conductivity: 1 }, { on: "core", conductivity }] });
    expect(ofFlux(conditions, around(20))).toEqual(once(/a corner of an interface/));
    const source = { source: "-20 * cos(2 * pi * x)" };
    expect(ofFlux([conditions[0], source], around(1))).toEqual([]);
  });
});
