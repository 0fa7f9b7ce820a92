// Plasticity, creep and rubber through the thickness of shells, against closed forms.
import { rectangle, solveStructure } from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { expectExactTangent } from "./material-cases.ts";

const solve = (problem) => solveStructure({ onWarning: (warning) => expect.fail(warning), ...problem });
const E = 200e3;
const THICKNESS = 0.1;
const MIDDLE = [0.4, 0.7];
const ROOT = [
  { on: "xmin", displacement: { x: 0, z: 0 }, rotation: { y: 0 } },
  { at: [0, 0], displacement: { y: 0 } },
];
const strip = (shape = "quadrilateral") => rectangle({ size: [1, 1], cells: [1, 1], shape });

test("a strip that is bent far past yield carries the plastic moment, and springs back to a residual stress", () => {
  const bent = [...ROOT, { on: "xmax", rotation: { y: 0.1 } }];
  const solution = solve({
    mesh: strip(),
    materials: [{ young: E, poisson: 0.5, thickness: THICKNESS, plastic: { yield: 250 } }],
    conditions: ROOT,
    steps: [{ conditions: bent.slice(2), analysis: { loadSteps: 4 } }, {}],
    report: { moment: { value: "bendingMoment[0, 0]", at: MIDDLE }, top: { value: "stressTop[0, 0]", at: MIDDLE } },
    onWarning() {},
  });
  const [loaded, unloaded] = solution.steps.map((step) => step.solution.report);
  expectClose(loaded.moment, (250 * THICKNESS ** 2) / 4, 0.02);
  expectClose(unloaded.top, 250 - 1.5 * 250, 0.05);
  expect(solution.value("plasticStrain", MIDDLE)).toBeGreaterThan(0.003);
  expectExactTangent(solution, 0.01);
});

test.each([5, 21])("with %i points, the moment of a cylindrical bend follows the curvature", (sectionPoints) => {
  // With a ratio of 1/2, a fibre in plane strain is elastic and then at once at 2/√3 of the yield stress.
  const limit = 500 / Math.sqrt(3);
  const modulus = E / 0.75;
  const curvature = (4 * limit) / (modulus * THICKNESS);
  const solution = solve({
    mesh: strip(),
    materials: [{ young: E, poisson: 0.5, thickness: THICKNESS, plastic: { yield: 250 }, sectionPoints }],
    conditions: [...ROOT, { on: ["ymin", "ymax"], rotation: { x: 0 } }, { on: "xmax", rotation: { y: curvature } }],
  });
  const exact = ((limit * THICKNESS ** 2) / 4) * (1 - 0.5 ** 2 / 3);
  expectClose(solution.value("bendingMoment[0, 0]", MIDDLE), exact, sectionPoints === 5 ? 0.1 : 0.005);
  expectClose(solution.value("vonMises", MIDDLE), 250, 1e-9);
});

test("a shell that is pulled to twice its length thins, and follows the curve in the logarithmic strain", () => {
  const solution = solve({
    mesh: strip("triangle"),
    largeDisplacement: true,
    materials: [{ young: E, poisson: 0.5, thickness: THICKNESS, plastic: { yield: "200 + 1000 * plasticStrain" } }],
    conditions: [...ROOT, { on: "xmax", displacement: { x: 1, z: 0 } }],
    analysis: { loadSteps: 8 },
  });
  const slip = (Math.log(2) - 200 / E) / (1 + 1000 / E);
  const stress = 200 + 1000 * slip;
  expectClose(solution.value("[plasticStrain, stressTop[0, 0] / 1000]", MIDDLE), [slip, stress / 1000], 1e-8);
  expectClose(solution.reaction("xmax")[0], (stress * THICKNESS) / 2, 1e-8);
  expectExactTangent(solution, 0.02);
});

test("a rubber membrane that is stretched both ways has the stress of its law", () => {
  const solution = solve({
    mesh: strip(),
    materials: [{ law: "mooney-rivlin", c10: 0.3, c01: 0.1, thickness: THICKNESS, membrane: true }],
    conditions: [{ on: "boundary", displacement: ["x - 0.5 * y", "y + 0.5 * x", 0] }],
    analysis: { loadSteps: 2 },
  });
  const square = 4.25;
  const stress = 2 * (square - square ** -2) * (0.3 + 0.1 * square);
  expectClose(solution.value("principalStress", MIDDLE), [stress, stress, 0], 2e-3);
});

test("an elastic and a creeping shell stand side by side", () => {
  const mesh = rectangle({ size: [2, 1], cells: [2, 1] });
  mesh.addGroup("hot", (x) => x >= 1);
  const elastic = { young: E, poisson: 0, thickness: THICKNESS };
  const conditions = [...ROOT, { on: "xmax", lineLoad: [10, 0, 0] }];
  const solution = solve({
    mesh,
    materials: [elastic, { on: "hot", ...elastic, creep: { coefficient: 1e-14, exponent: 3 } }],
    conditions,
    steps: [{}, { analysis: { time: { end: 10, step: 5 } } }],
  });
  expectClose(solution.value("creepStrain", [1.5, 0.5]), 1e-7, 1e-3);
  expectClose(solution.mean("u[0]", "xmax"), 200 / E + 1e-7, 1e-8);
});

test("a plate that could yield buckles as an elastic one", () => {
  const factorOf = (more) =>
    solve({
      mesh: rectangle({ size: [4, 1], cells: [4, 1] }),
      materials: [{ young: E, poisson: 0.3, thickness: THICKNESS, ...more }],
      conditions: [...ROOT, { on: "xmax", lineLoad: [-1, 0, 0] }],
      analysis: { buckling: 1 },
    }).loadFactors;
  expectClose(factorOf({ plastic: { yield: 250 } }), factorOf({}), 1e-8);
});

test.each([
  [{ plastic: { yield: 1 }, thickness: undefined, layers: [{ thickness: 1 }] }, /"layers" is linear elastic/],
  [{ plastic: { yield: 1 }, sectionPoints: 4 }, /odd number from 3 to 21/],
  [{ sectionPoints: 5 }, /whose law is not linear/],
])("%j is refused", (keys, message) => {
  const materials = [{ young: E, poisson: 0.3, thickness: 1, ...keys }];
  expect(() => solve({ mesh: strip(), materials, conditions: ROOT })).toThrow(message);
});
