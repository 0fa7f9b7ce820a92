// The published problems for shells, for each element on distorted meshes. Their sources are in docs/verification.md.
import { Region } from "@ritzfem/mesh";
import { describe, expect, test } from "vitest";
import { solveStructure } from "../src/index.ts";
import * as cases from "./shell-cases.ts";

const { isLinear, near, SHELL_TYPES, surfaceMesh } = cases;

function expectRatios(ratios, tolerance) {
  for (const ratio of [ratios].flat()) expect(Math.abs(ratio - 1), `${ratios}`).toBeLessThan(tolerance);
}

describe.each(SHELL_TYPES)("%s", (type) => {
  const cells = (linear, quadratic) => (isLinear(type) ? linear : quadratic);

  test("Scordelis and Lo's roof", () =>
    expectRatios(cases.scordelisLo(type, type === "triangle3" ? 48 : cells(16, 8)), 0.01));
  test("the pinched cylinder", () => expectRatios(cases.pinchedCylinder(type, cells(24, 8)), 0.02));
  test("the pinched hemisphere", () => expectRatios(cases.hemisphere(type, cells(16, 12)), 0.02));
  test("the twisted beam", () =>
    expectRatios(cases.twistedBeam(type, type === "triangle3" ? 16 : cells(6, 2), 0.32), 0.01));
  test("the thin twisted beam", () => expectRatios(cases.twistedBeam(type, cells(16, 2), 0.0032), 0.02));
  test("NAFEMS LE5", () => expectRatios(cases.zSection(type, type === "triangle3" ? 16 : cells(4, 2)), 0.04));
  test("NAFEMS FV12", () => expectRatios(cases.freePlate(type, cells(28, 6)), 0.01));
  test("the buckling of a plate", () => expectRatios(cases.buckledPlate(type, cells(20, 6)), 0.01));

  test("a plate is as accurate at a thickness of 1e-4 as at 0.1", () => {
    const ratios = [0.1, 0.01, 1e-4].map((thickness) => cases.sinePlate(type, cells(16, 8), thickness));
    expectRatios(ratios, cells(0.01, 0.001));
    expect(Math.abs(ratios[2] - ratios[0])).toBeLessThan(0.003);
  });

  test("a curved strip on a regular mesh does not lock at any thickness", () => {
    const ratios = [0.01, 1e-4].map((thickness) => cases.bentCylinder(type, 16, thickness, 0));
    expectRatios(ratios, 0.005);
  });

  test("a cylinder carries a wavy pressure as a membrane", () =>
    expectRatios(cases.wavyCylinder(type, cells(24, 6), 0.01), 0.02));
});

test("second-order triangles do not lock on a distorted cylinder of thickness 1e-4", () =>
  expectRatios(cases.bentCylinder("triangle6", 16, 1e-4), 0.001));

test("a mesh whose dents are deeper than the shell is thick is warned of", () => {
  const warnings = [];
  const note = (warning) => warnings.push(warning);
  cases.bentCylinder("quadrilateral4", 16, 1e-4, 0, note);
  cases.bentCylinder("quadrilateral4", 16, 1e-2, 0.2, note);
  expect(warnings).toEqual([]);
  expect(cases.bentCylinder("quadrilateral4", 16, 1e-4, 0.2, note)).toBeLessThan(0.9);
  expect(warnings.join()).toMatch(/too coarse and irregular/);
});

test("NAFEMS R0031/1, a laminated strip in three-point bending", () => {
  const layers = [0, 90, 0, 90, 0, 90, 0].map((angle, at) => ({ angle, thickness: at === 3 ? 0.4 : 0.1 }));
  const mesh = surfaceMesh("quadrilateral9", [10, 2], (r, s) => [50 * r, 10 * s], { distortion: 0 });
  const across = (at) => {
    const sides = Array.from(mesh.cells(), (cell) => 8 * cell + 3);
    return new Region({
      sides: sides.filter((side) => mesh.sideVertices(side).every((node) => near(mesh.coordinates[2 * node], at))),
    });
  };
  const solution = solveStructure({
    mesh,
    materials: [{ young: [100e3, 5e3, 5e3], poisson: [0.4, 0.3, 0.3], shear: [3e3, 2e3, 2e3], layers }],
    conditions: [
      { on: across(10), displacement: { x: 0, z: 0 } },
      { on: across(40), displacement: { z: 0 } },
      { at: [10, 5], displacement: { y: 0 } },
      { on: across(25), lineLoad: [0, 0, -10] },
    ],
  });
  expectRatios(solution.value("u[2]", [25, 5]) / -1.06, 0.02);
  expectRatios(solution.value("stressBottom[0, 0]", [25, 5]) / 684, 0.02);
  expectRatios(Math.abs(solution.value("layerStressTop[0][0, 2]", [21, 5])) / 4.1, 0.05);
  expect(solution.warnings).toEqual([]);
});

test("a deep, thin cantilever of shells buckles sideways, as Prandtl found", () => {
  const { loadFactors } = solveStructure({
    mesh: surfaceMesh("quadrilateral4", [40, 4], (r, s) => [2000 * r, 100 * s]),
    materials: [{ young: 210e3, poisson: 0.3, thickness: 10 }],
    conditions: [
      { on: (x) => near(x, 0), displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { on: (x) => near(x, 2000), totalForce: [0, -1, 0] },
    ],
    analysis: { buckling: 1 },
  });
  expectRatios(loadFactors[0] / 2107.7, 0.05);
});
