// Beams buckle by bending, by twisting and by both, at the loads of the closed forms.
import { interval, Mesh, Region, sectionConstants, solveStructure, triangulate } from "ritzfem";
import { expect, test } from "vitest";

const { PI, sqrt, abs } = Math;
const E = 210e3;
const G = E / 2.6;
const STEEL = { young: E, poisson: 0.3 };
const STRIP = { ...STEEL, section: { rectangle: [10, 100] } };
const CLAMP = { at: [0, 0, 0], displacement: [0, 0, 0], rotation: [0, 0, 0] };
const FORKS = [
  { on: "boundary", displacement: { y: 0, z: 0 }, rotation: { x: 0 } },
  { at: 0, displacement: { x: 0 } },
];
const line = (size, cells = 1) => interval({ size, cells });
const cellsOf = (...cells) => new Region({ cells });
const meshOf = (coordinates) =>
  new Mesh({ coordinates, cells: { line2: coordinates.slice(1).map((_, k) => [k, k + 1]) } });
const bentBy = (moment) => [
  { at: 0, moment: [0, -moment, 0] },
  { at: 2000, moment: [0, moment, 0] },
];

function factorOf(mesh, materials, conditions) {
  const { loadFactors, warnings } = solveStructure({ mesh, materials, conditions, analysis: { buckling: 1 } });
  expect(warnings).toEqual([]);
  return loadFactors[0];
}

function expectRatio(found, expected, tolerance) {
  expect(abs(found / expected - 1), `${found} for ${expected}`).toBeLessThan(tolerance);
}

test.each([
  ["pinned", FORKS, 3454.4],
  ["a cantilever", [CLAMP], 863.59],
  ["clamped", [CLAMP, { at: 1000, displacement: { y: 0, z: 0 }, rotation: [0, 0, 0] }], 4 * 3454.4],
])("a column of one cell, %s", (_, supports, load) => {
  const column = { ...STEEL, section: { rectangle: [20, 10] } };
  expectRatio(factorOf(line(1000), [column], [...supports, { at: 1000, force: [-1, 0, 0] }]), load, 1e-3);
});

test("a strip of one cell tips over, between forks and as a cantilever", () => {
  expectRatio(factorOf(line(2000), [STRIP], [...FORKS, ...bentBy(1)]), 3.3004e6, 1e-3);
  expectRatio(factorOf(line(2000), [STRIP], [CLAMP, { at: 2000, force: [0, 0, -1] }]), 2107.7, 1e-3);
});

test("a clamped shaft buckles under Greenhill's torque, the root of tan(k / 2) = k / 2", () => {
  const shaft = { ...STEEL, section: { rectangle: [1, 1] } };
  const end = { at: 2000, displacement: { y: 0, z: 0 }, rotation: { y: 0, z: 0 }, moment: [1, 0, 0] };
  const half = (factorOf(line(2000, 2), [shaft], [CLAMP, end]) * 2000) / (E / 12) / 2;
  expectRatio(PI + Math.atan(half), half, 1e-3);
});

test("a column whose shear centre is off its centroid bends and twists at once", () => {
  const section = { area: 1000, inertia: [4e6, 1e5], torsion: 2e3, shearCenter: [0, 30] };
  const polar = 4100 + 30 ** 2;
  const bending = (PI ** 2 * E * 1e5) / 2000 ** 2;
  const twisting = (G * 2e3) / polar;
  const reduced = 1 - 30 ** 2 / polar;
  const load =
    (bending + twisting - sqrt((bending + twisting) ** 2 - 4 * reduced * bending * twisting)) / (2 * reduced);
  const conditions = [...FORKS, { at: 2000, force: [-1, 0, 0] }];
  expectRatio(factorOf(line(2000), [{ ...STEEL, section }], conditions), load, 1e-4);
});

test("a tee carries more with its flange in compression", () => {
  const right = [
    [2, 0],
    [2, 94],
    [20, 94],
    [20, 100],
  ];
  const outline = triangulate({ outline: [...right, ...right.map(([y, z]) => [-y, z]).reverse()], size: 4 });
  const { centroid, inertia, torsion, shearCenter } = sectionConstants({ outline });
  const thirdMomentOf = (width, from, to) => {
    const between = (power) => (to - centroid[1]) ** power - (from - centroid[1]) ** power;
    return (width ** 3 * between(2)) / 24 + (width * between(4)) / 4;
  };
  const half = shearCenter[1] - (thirdMomentOf(4, 0, 94) + thirdMomentOf(40, 94, 100)) / inertia[0] / 2;
  const euler = (PI ** 2 * E * inertia[1]) / 2000 ** 2;
  for (const sign of [1, -1]) {
    const found = factorOf(line(2000), [{ ...STEEL, section: { outline } }], [...FORKS, ...bentBy(-sign)]);
    expectRatio(found, euler * (sign * half + sqrt(half ** 2 + (G * torsion) / euler)), 2e-3);
  }
});

const NUMBERS = { ...STEEL, area: 1000, inertia: [8e5, 8e3], torsion: 3e4, density: 1e-6 };

test("a force above the centroid acts as on a stiff post, and the weight stays at the centroid", () => {
  const lowered = { ...NUMBERS, offset: [0, -100] };
  const post = { on: cellsOf(1), ...STEEL, area: 1e6, inertia: [1e9, 1e9], torsion: 1e9 };
  const mesh = meshOf([
    [0, 0, 0],
    [2000, 0, 0],
    [2000, 0, 100],
  ]);
  const onPost = factorOf(mesh, [NUMBERS, post], [CLAMP, { at: [2000, 0, 100], force: [0, 0, -1] }]);
  expectRatio(factorOf(line(2000), [lowered], [CLAMP, { at: 2000, force: [0, 0, -1] }]), onPost, 1e-4);
  const weighed = [CLAMP, { gravity: [0, 0, -1] }];
  expectRatio(factorOf(line(2000), [lowered], weighed), factorOf(line(2000), [NUMBERS], weighed), 1e-6);
});

test.each([
  ["momentZ", { inertia: [8e5, 1e-3] }, [0, 0, -1]],
  ["shearY", { shearArea: [1e-9, 1e4] }, [-1, 0, 0]],
])("a release of %s is a short cell that yields to it freely", (free, yielding, force) => {
  const beam = { ...NUMBERS, shearArea: 1e4 };
  const conditions = [CLAMP, { at: [2000, 0, 0], displacement: { y: 0 }, force }];
  const along = (...places) => meshOf(places.map((x) => [x, 0, 0]));
  const released = { ...beam, on: cellsOf(1), releases: [{ at: [700, 0, 0], free: [free] }] };
  const expected = factorOf(along(0, 699.9, 700.1, 2000), [beam, { ...beam, on: cellsOf(1), ...yielding }], conditions);
  expectRatio(factorOf(along(0, 700, 2000), [beam, released], conditions), expected, 2e-3);
});

test("a strut buckles against the bar that props it", () => {
  const mesh = meshOf([
    [0, 0, 0],
    [0, 0, 100],
    [50, 0, 100],
  ]);
  const materials = [
    { young: E, area: 1000 },
    { on: cellsOf(1), young: E, area: 2 },
  ];
  const conditions = [
    { on: new Region({ nodes: [0, 2] }), displacement: [0, 0, 0] },
    { at: [0, 0, 100], displacement: { y: 0 }, force: [0, 0, -1] },
  ];
  expectRatio(factorOf(mesh, materials, conditions), ((E * 2) / 50) * 100, 1e-9);
});
