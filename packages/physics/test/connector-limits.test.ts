// Connectors on beams, and those whose model would depend on the mesh or lose its balance.
import { adapt, box } from "ritzfem";
import { describe, expect, test } from "vitest";
import { BEAM, bar, cellsOf, E, elasticity, expectNear, lines, row, STEEL, structure } from "./connector-cases.ts";

const { PI, cos, cosh, sin, sinh } = Math;
const END = [10, 0, 0];
const BENDING = E * 3;
const PINS = [
  { at: [0, 0, 0], displacement: [0, 0, 0], rotation: { x: 0 } },
  { at: END, displacement: { y: 0, z: 0 } },
];
const pinned = (cells, interactions, loads = [], more = {}) =>
  structure({
    mesh: lines(row(10, cells)),
    materials: [{ ...BEAM, inertia: [3, 3], density: 1 }],
    interactions,
    conditions: [...PINS, ...loads],
    ...more,
  });

describe("on beams", () => {
  test("a foundation bears on the bending between the nodes", () => {
    const k = 1e4;
    const middle = [5, 0, 0];
    const { report } = pinned(1, [{ name: "bed", foundation: k, on: cellsOf(0) }], [{ lineLoad: [0, 0, 1] }], {
      report: {
        u: { value: "u[2]", at: middle },
        moment: { value: "abs(moment[1])", at: middle },
        bed: { value: "force[2]", of: "bed" },
        held: { reaction: true },
      },
    });
    const beta = (k / (4 * BENDING)) ** 0.25;
    const half = 5 * beta;
    const divisor = cosh(2 * half) + cos(2 * half);
    expectNear(report.u, (1 - (2 * cosh(half) * cos(half)) / divisor) / k, 1e-3);
    expectNear(report.moment, (sinh(half) * sin(half)) / divisor / beta ** 2, 1e-2);
    expectNear(report.bed - report.held[2], 10);
  });

  test("a foundation raises the buckling load", () => {
    const { loadFactors } = pinned(1, [{ foundation: 1e3, on: cellsOf(0) }], [{ at: END, force: [-1, 0, 0] }], {
      materials: [{ ...BEAM, inertia: [3, 3] }],
      analysis: { buckling: 1 },
    });
    expectNear(loadFactors[0], BENDING * (PI / 10) ** 2 + 1e3 * (10 / PI) ** 2, 1e-3);
  });

  test.each([
    { mass: 1, at: [4, 0, 0] },
    { spring: 1, at: [4, 0, 0] },
    { spring: 1, between: [END, [4, 0, 0]] },
  ])("%j inside a cell is refused", (item) => {
    expect(() => pinned(2, [item])).toThrow(/is inside cell .* Let two cells meet there\./);
  });

  test("a distributed coupling over few cells is warned of", () => {
    const coupled = (count) => pinned(count, [{ distributed: cellsOf(...Array(count).keys()), name: "P" }]);
    expect(() => coupled(2)).toThrow(/at their nodes alone, and two of those are 50%/);
    expect(() => coupled(10)).not.toThrow();
  });
});

describe("on solids", () => {
  const block = (interactions, more = {}) =>
    elasticity({
      mesh: bar(),
      order: 1,
      materials: [STEEL],
      interactions,
      conditions: [{ on: "xmin", displacement: [0, 0, 0] }, { bodyForce: [1, 0, 0] }],
      ...more,
    });

  test.each(["mass", "spring"])("a %s at each node is not multiplied by more nodes", (key) => {
    const items = [{ [key]: 1, on: "xmax" }];
    const report = { u: { mean: "u[0]", on: "xmax" }, error: { error: "u" } };
    expect(() => block(items, { report })).toThrow(`higher order, but a ${key} that is "on" a group`);
    expect(() => block([{ [key]: 1, at: [20, 0, 0] }], { report })).not.toThrow();
    const first = box({ size: [1, 1, 1], cells: [1, 1, 1], shape: "tetrahedron" });
    expect(() => adapt(first, (mesh) => block(items, { mesh }), { unknowns: 100 })).toThrow(`cannot adapt: a ${key}`);
  });

  test("a spring across the line between its ends is warned of", () => {
    const between = [
      [10, 0, 0],
      [20, 0, 0],
    ];
    expect(() => block([{ spring: [1, 1, 0], between }])).toThrow(/lever of 10 is lost/);
    expect(() => block([{ spring: [1, 0, 0], between }])).not.toThrow();
  });

  test.each([1e18, 1e24])("a spring of %d holds as a support does", (spring) => {
    const { report } = block(
      [
        { rigid: "xmax", name: "P", at: [30, 1, 0.5] },
        { spring, point: "P" },
      ],
      { report: { held: { reaction: "xmin" } } },
    );
    expectNear(report.held, [-20, 0, 0]);
  });

  test("a stiff spring hides no mechanism", () => {
    const items = [{ spring: 1e20, at: [0, 0, 0] }];
    expect(() => block(items, { conditions: [] })).toThrow(/not held/);
  });

  test("errors say what to write", () => {
    expect(() => block([{ on: "xmax" }])).toThrow(/needs one of: bolt, rigid/);
    expect(() => block([{ rigid: "xmax", name: "P" }], { report: { held: { reaction: "P" } } })).toThrow(
      "{ value: reaction, of: P }",
    );
  });
});
