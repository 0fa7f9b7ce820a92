// Connectors in buckling, in modes about a preload, and in harmonic responses.
import { expect, test } from "vitest";
import {
  bar,
  CLAMPED,
  cellsOf,
  E,
  elasticity,
  expectNear,
  lines,
  nodesOf,
  row,
  STEEL,
  structure,
} from "./connector-cases.ts";

const { PI, tan, sqrt } = Math;
const ROUND = { young: E, poisson: 0.25, area: 5, inertia: [3, 3], torsion: 4 };
/** A post at the origin, and a node at (10, 0, 0) that only connectors have. */
const bare = (interactions, conditions, more) =>
  structure({
    mesh: lines(
      [
        [-1, 0, 0],
        [0, 0, 0],
        [10, 0, 0],
      ],
      undefined,
      { post: cellsOf(0), arm: cellsOf(1) },
    ),
    materials: [{ on: "post", young: 1, area: 1, density: 0 }],
    interactions,
    conditions: [{ on: "post", displacement: 0 }, ...conditions],
    ...more,
  });
const END = [10, 0, 0];

test("a rigid column on a rotational spring buckles at k / L", () => {
  const { loadFactors } = elasticity({
    mesh: bar([1, 1, 1]).addGroup("all", () => true),
    order: 1,
    materials: [STEEL],
    interactions: [
      { rigid: "all", at: [0, 1, 0.5] },
      { point: "all", rotationalSpring: 500 },
    ],
    conditions: [
      { point: "all", displacement: 0, rotation: { x: 0, y: 0 } },
      { on: "xmax", totalForce: [-2, 0, 0] },
    ],
    analysis: { buckling: 1 },
  });
  expectNear(loadFactors[0], 500 / (2 * 20), 1e-7);
});

test.each(["rigid", "distributed"])(
  "a column that is loaded through a %s arm a buckles at kL tan kL = L / a",
  (coupling) => {
    const { loadFactors } = structure({
      mesh: lines(row(100, 8), undefined, { top: nodesOf(8) }),
      materials: [ROUND],
      interactions: [{ [coupling]: "top", at: [150, 0, 0] }],
      conditions: [
        { at: [0, 0, 0], ...CLAMPED },
        { point: "top", force: [-1, 0, 0] },
      ],
      analysis: { buckling: 1 },
    });
    const kL = 100 * sqrt(loadFactors[0] / (3 * E));
    expectNear(kL * tan(kL), 2, 1e-4);
  },
);

test("a taut spring holds a mass sideways, and a spin softens it", () => {
  const { eigenvalues } = bare(
    [
      { along: "arm", spring: 800 },
      { at: END, mass: 2, name: "m" },
      { at: END, spring: [0, 30, 50] },
    ],
    [{ centrifugal: { speed: 0.5 } }],
    { analysis: { modes: 3 } },
  );
  const pull = 2 * 0.25 * 10;
  expectNear(eigenvalues, [(30 + pull / 10) / 2 - 0.25, (50 + pull / 10) / 2, 400 - 0.25], 1e-7);
});

test("a blade that is all rotary inertia flaps faster as it spins", () => {
  const { eigenvalues } = structure({
    mesh: lines(row(1, 1), undefined, { hub: nodesOf(0, 1) }),
    materials: [{ young: 1, area: 1, density: 0 }],
    interactions: [{ rigid: "hub" }, { point: "hub", rotationalSpring: 12 }, { point: "hub", inertia: [0, 3, 3] }],
    conditions: [{ point: "hub", displacement: 0, rotation: { x: 0, z: 0 } }],
    steps: [{ conditions: [{ centrifugal: { speed: 5 } }] }, { analysis: { modes: 1 } }],
  });
  expectNear(eigenvalues[0], 4 + 25, 1e-7);
});

test("a tightened rod is a string, and its preload stays as it is while a load buckles it", () => {
  const euler = (PI ** 2 * E * 3) / 1e4;
  const rod = (conditions, analysis) =>
    structure({
      mesh: lines(row(100, 12), undefined, { rod: cellsOf(...Array(12).keys()) }),
      materials: [{ ...ROUND, density: 1 }],
      interactions: [
        { bolt: "rod", preload: euler },
        { at: [100, 0, 0], spring: [(E * 5) / 100, 0, 0] },
      ],
      conditions: [
        { at: [0, 0, 0], displacement: 0, rotation: { x: 0 } },
        { at: [100, 0, 0], displacement: { y: 0, z: 0 } },
        ...conditions,
      ],
      analysis,
    });
  expectNear(rod([], { modes: 1 }).eigenvalues[0], (2 * euler * (PI / 100) ** 2) / 5, 2e-3);
  // The spring takes half of the load.
  expectNear(rod([{ at: [100, 0, 0], force: [-1, 0, 0] }], { buckling: 1 }).loadFactors[0], 4 * euler, 2e-3);
});

test("point masses count in the effective masses, and a dashpot in a harmonic response", () => {
  const interactions = [
    { name: "s", along: "arm", spring: 800, dashpot: 3 },
    { at: END, mass: 2 },
  ];
  const guided = { at: END, displacement: { y: 0, z: 0 } };
  const modal = bare(interactions, [guided], { analysis: { modes: 1 }, onWarning() {} });
  expectNear([modal.effectiveMasses[0][0], modal.totalMass[0], modal.totalMass[5]], [2, 2, 200]);
  const { report } = bare(interactions, [guided, { at: END, force: [7, 0, 0] }], {
    analysis: { harmonic: { frequencies: [10 / PI] } },
    report: { force: { value: "force[0]", of: "s" } },
  });
  // At resonance the motion is 7 / 60i.
  expectNear(report.force, [7, -(800 * 7) / 60]);
  expect(modal.warnings).toEqual([expect.stringContaining("undamped")]);
});

test("a mass on a remote point is softened by a spin about a skew axis, and held by a taut spring", () => {
  const { eigenvalues } = structure({
    mesh: lines(row(1, 1), undefined, { hub: nodesOf(0), bob: nodesOf(1) }),
    materials: [{ young: 1e-9, area: 1, density: 0 }],
    interactions: [
      { rigid: "bob" },
      { point: "bob", mass: 2 },
      { point: "bob", spring: 50 },
      { between: ["hub", "bob"], spring: 150 },
    ],
    conditions: [
      { on: "hub", displacement: 0 },
      { point: "bob", rotation: 0 },
      { centrifugal: { speed: 1, axis: [0, 1, 1] } },
    ],
    analysis: { modes: 3 },
  });
  // The spring between the points takes three quarters of the pull of 2.
  expectNear(eigenvalues, [51.5 / 2 - 1, 51.5 / 2, 99], 1e-7);
});
