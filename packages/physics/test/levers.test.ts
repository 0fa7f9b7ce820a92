// The levers of remote points and the links of ties, under a preload and beside a law for large strain.
import { expect, test } from "vitest";
import { bar, CLAMPED, E, elasticity, expectNear, lines, nodesOf, row, structure } from "./connector-cases.ts";
import { between, partsMesh } from "./tied-parts.ts";

const { tan, sqrt } = Math;
const ROUND = { young: E, poisson: 0.25, area: 5, inertia: [3, 3], torsion: 4 };
const RUBBER = { young: 1000, poisson: 0, density: 1e-12, law: "neo-hookean" };
const WALL = { on: "xmin", displacement: [0, 0, 0] };

test.each([
  ["distributed", []],
  ["rigid", [{ point: "top", rotation: 0 }]],
])("a preload through a %s arm takes its share of the buckling load", (coupling, held) => {
  const push = (size) => ({ conditions: [{ point: "top", force: [-size, 0, 0] }] });
  const buckle = { ...push(1), analysis: { buckling: 1 } };
  const factorAfter = (...before) =>
    elasticity({
      mesh: bar(),
      order: 2,
      materials: [{ young: 1000, poisson: 0 }],
      interactions: [{ [coupling]: "xmax", name: "top", at: [40, 1, 0.5] }],
      conditions: [WALL, ...held],
      steps: [...before, buckle],
    }).steps.at(-1).solution.loadFactors[0];
  // They differ by about the strain of the preload, which is 5e-5.
  expectNear(factorAfter(push(0.1)), factorAfter() - 0.1, 1e-4);
});

/** Two square columns along z, from 0 to 20 and from 20 + gap to 40. */
const column = (gap) =>
  partsMesh({
    a: { type: "hexahedron27", cells: [1, 1, 5], map: between([0, 0, 0], [1, 1, 20]) },
    b: { type: "hexahedron27", cells: [2, 1, 3], map: between([0, 0, 20 + gap], [1, 1, 40]) },
  });
const tied = (gap, material, load, more) =>
  elasticity({
    mesh: column(gap),
    order: 2,
    materials: [material],
    interactions: [{ tie: ["a.z1", "b.z0"], tolerance: gap + 0.1 }],
    conditions: [
      { on: "a.z0", displacement: [0, 0, 0] },
      { on: "b.z1", ...load },
    ],
    ...more,
  });
/** It is 1 where a cantilever buckles that has a rigid length between two that bend. */
const characteristic = (k, first, rigid, last) => tan(k * first) * (tan(k * last) + k * rigid);

test("the links across a gap between solids buckle as a rigid length does", () => {
  const { loadFactors } = tied(
    8,
    { young: 1000, poisson: 0 },
    { totalForce: [0, 0, -1] },
    { analysis: { buckling: 1 } },
  );
  expectNear(characteristic(sqrt(loadFactors[0] / (1000 / 12)), 20, 8, 12), 1, 3e-3);
});

test("and so does a link between beams", () => {
  const cells = [0, 1, 2, 3, 5, 6, 7, 8].map((node) => [node, node + 1]);
  const { loadFactors } = structure({
    mesh: lines(row(90, 9), cells, { a: nodesOf(4), b: nodesOf(5) }),
    materials: [ROUND],
    interactions: [{ tie: ["a", "b"], tolerance: 11 }],
    conditions: [
      { at: [0, 0, 0], ...CLAMPED },
      { at: [90, 0, 0], force: [-1, 0, 0] },
    ],
    analysis: { buckling: 1 },
  });
  expectNear(characteristic(sqrt(loadFactors[0] / (3 * E)), 40, 10, 40), 1, 1e-3);
});

test("at large strain, moments have the arms of the deformed body", () => {
  const about = [0, 0, 0];
  const { report } = tied(
    8,
    RUBBER,
    { displacement: { x: 6 } },
    {
      analysis: { loadSteps: 2 },
      report: {
        tie: { tieMoment: ["a.z1", "b.z0"], about },
        wall: { reaction: "a.z0", about },
        end: { reaction: "b.z1", about },
      },
    },
  );
  expectNear([report.tie[1], report.end[1]], [-report.wall[1], -report.wall[1]], 1e-5);
});

const rubber = (interactions, conditions, more) =>
  elasticity({ mesh: bar(), order: 1, materials: [RUBBER], interactions, conditions: [WALL, ...conditions], ...more });

test.each(["rigid", "distributed"])(
  "at large strain, a %s point pulls along a lever that is free to turn",
  (coupling) => {
    const pull = { point: "xmax", force: [1000 * (1.5 - 1 / 1.5), 0, 0] };
    const off = [{ [coupling]: "xmax", at: [30, 1, 0.5] }];
    const stretchOf = (...given) => rubber(...given, { report: { u: { value: "u[0]", of: "xmax" } } }).report.u;
    expectNear(stretchOf(off, [pull]), 10, 1e-6);
    expectNear(stretchOf(off, [pull, { point: "xmax", rotation: 0 }]), 10, 1e-6);
    expectNear(stretchOf([{ [coupling]: "xmax" }], [pull]), 10, 1e-6);
  },
);

test("at large strain, a moment that is spread over a face warns once that has turned", () => {
  const twisted = (torque) => rubber([], [{ on: "xmax", moment: [torque, 0, 0] }]);
  expect(() => twisted(5)).toThrow("no longer add up to it");
  expect(twisted(0.1).warnings).toEqual([]);
});
