// Rubber, stored energies and viscoelasticity, against closed forms.
import { box, rectangle } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { expectExactTangent, solve, specimen, valueIn } from "./material-cases.ts";

const STRETCH = 2.5;
const I1 = STRETCH ** 2 + 2 / STRETCH;
const stretched = (by) => ({ displacement: { y: by - 1 } });
const OGDEN = { law: "ogden", mu: [0.4095, 0.003, 0.01], alpha: [1.3, 5, -2] };
const ogdenStress = (stretch) =>
  OGDEN.alpha.reduce((sum, a, k) => sum + ((2 * OGDEN.mu[k]) / a) * (stretch ** a - stretch ** (-a / 2)), 0);

/** Each with its true stress in tension, if it is incompressible. */
const RUBBERS = [
  [{ law: "mooney-rivlin", c10: 0.3, c01: 0.1 }, 2 * (STRETCH ** 2 - 1 / STRETCH) * (0.3 + 0.1 / STRETCH)],
  [
    { law: "yeoh", c10: 0.5, c20: -0.02, c30: 0.003 },
    2 * (STRETCH ** 2 - 1 / STRETCH) * (0.5 - 0.04 * (I1 - 3) + 0.009 * (I1 - 3) ** 2),
  ],
  [OGDEN, ogdenStress(STRETCH)],
];

describe.each(["solid", "plane-stress"])("model %s", (model) => {
  test.each(RUBBERS)("%j in tension", (material, stress) => {
    const solution = solve(specimen(model, material, stretched(STRETCH), { analysis: { loadSteps: 6 } }));
    expectClose(valueIn(solution, "stress[1, 1]"), stress, 1e-3);
    expectClose(valueIn(solution, "det([[1, 0, 0], [0, 1, 0], [0, 0, 1]] + 2 * strain)"), 1, 1e-3);
    expectExactTangent(solution, 0.05);
  });

  test("a stress relaxes by Prony's series, exactly in steps of any length", () => {
    const viscoelastic = [
      { time: 1, shear: 0.3, bulk: 0.3 },
      { time: 10, shear: 0.4, bulk: 0.4 },
    ];
    const { conditions, ...problem } = specimen(model, { young: 100, poisson: 0.3, viscoelastic }, stretched(1.01));
    const solution = solve({
      ...problem,
      steps: [{ conditions }, { conditions, analysis: { time: { end: 3, step: 1.5 } } }],
    });
    expectClose(valueIn(solution, "stress[1, 1]"), 0.3 + 0.3 * Math.exp(-3) + 0.4 * Math.exp(-0.3), 1e-9);
    expectClose(valueIn(solution, "strain[2, 2]"), -0.003, 1e-9);
    expectExactTangent(solution, 0.01);
  });
});

test("Ogden's law is Mooney and Rivlin's at the exponents 2 and -2, in any deformation", () => {
  const stressOf = (material) =>
    solve({
      mesh: box({ size: [1, 1, 1], cells: [1, 1, 1] }),
      materials: [{ ...material, bulk: 7 }],
      conditions: [
        { on: "boundary", displacement: ["0.5 * x + 0.3 * y", "-0.2 * y + 0.4 * z", "0.1 * x * y - 0.3 * x"] },
      ],
    }).value("stress", [0.3, 0.6, 0.2]);
  expectClose(stressOf({ law: "ogden", mu: [0.6, 0.2], alpha: [2, -2] }), stressOf(RUBBERS[0][0]), 1e-12);
});

test("a stored energy that the user writes gives the law that it is of", () => {
  const stressOf = (material) =>
    valueIn(
      solve(specimen("plane-strain", material, stretched(1.6), { parameters: { mu: 0.4, lambda: 0.4 } })),
      "stress",
    );
  const energy = "mu / 2 * (I1 - 3) - mu * log(J) + lambda / 2 * log(det(F))^2";
  expectClose(
    stressOf({ law: "hyperelastic", energy }),
    stressOf({ law: "neo-hookean", young: 1, poisson: 0.25 }),
    1e-9,
  );
});

test("a thick tube of incompressible rubber swells as Rivlin's solution has it", () => {
  const outer = Math.sqrt(4 + 1.5 ** 2 - 1) / 2;
  const pressure = Math.log(1.5 / outer) + (outer ** -2 - 1.5 ** -2) / 2;
  const solution = solve({
    mesh: rectangle({ size: [1, 0.2], origin: [1, 0], cells: [6, 1] }),
    model: "axisymmetric",
    order: 2,
    materials: [{ law: "mooney-rivlin", c10: 0.35, c01: 0.15 }],
    conditions: [
      { on: ["ymin", "ymax"], displacement: { y: 0 } },
      { on: "xmin", pressure },
    ],
    analysis: { loadSteps: 4 },
  });
  expectClose(solution.value("u[0]", [1, 0.1]), 0.5, 1e-3);
});

test("a strain that rises evenly gives the stress of the hereditary integral", () => {
  const material = { young: 100, poisson: 0.3, viscoelastic: [{ time: 2, shear: 0.6, bulk: 0.6 }] };
  const more = { analysis: { time: { end: 3, step: 3 } } };
  const solution = solve(specimen("plane-stress", material, { displacement: { y: "0.01 * t" } }, more));
  expectClose(valueIn(solution, "stress[1, 1]"), 0.4 * 3 + 0.6 * 2 * (1 - Math.exp(-1.5)), 1e-9);
});

test.each([
  { law: "yeoh", c10: 0.5, bulk: 3 },
  { young: 3, poisson: 0.2 },
])(
  "at large displacement, the initial stress of %j turns with the body, and its initial strain is a stretch",
  (elastic) => {
    const turned = (stretch) => ({ on: "boundary", displacement: [`-y - x`, `${stretch} * x - y`] });
    const stressOf = (more, stretch) =>
      valueIn(
        solve({
          mesh: rectangle({ size: [1, 1], cells: [1, 1] }),
          model: "plane-strain",
          largeDisplacement: true,
          materials: [{ ...elastic, ...more }],
          conditions: [turned(stretch)],
        }),
        "[stress[0, 0], stress[1, 1], 1]",
      );
    expectClose(stressOf({ initialStress: [0.2, 0, 0] }, 1), [0, 0.2, 1], 1e-9);
    expectClose(stressOf({ initialStrain: [0.4, 0, 0] }, 1.4), [0, 0, 1], 1e-9);
  },
);

test("a stretched rubber relaxes in shear", () => {
  const viscoelastic = [{ time: 2, shear: 0.6 }];
  const { conditions, ...problem } = specimen("plane-stress", { ...OGDEN, viscoelastic }, stretched(1.5));
  const steps = [
    { conditions, analysis: { loadSteps: 2 } },
    { conditions, analysis: { time: { end: 2, step: 1 } } },
  ];
  const solution = solve({ ...problem, steps });
  expectClose(valueIn(solution, "stress[1, 1]"), ogdenStress(1.5) * (0.4 + 0.6 / Math.E), 1e-3);
});

describe("bad input", () => {
  const solved = (material) => solve({ ...specimen("plane-strain", material, stretched(1.01)), onWarning() {} });

  test.each([
    [{ law: "mooney-rivlin", c10: 0.1, c01: -0.2 }, /Mooney–Rivlin rubber is unstable at rest/],
    [{ ...OGDEN, mu: [1, -2, 0] }, /Ogden rubber is unstable at rest/],
    [{ ...OGDEN, alpha: [1, 2] }, /lists of one length/],
    [{ law: "yeoh", c20: 1 }, /needs "c10"/],
    [{ law: "yeoh", c10: 1, c01: 1 }, /takes no "c01"/],
    [{ law: "yeoh", c10: 1, young: 1 }, /takes no "young"/],
    [{ law: "yeoh", c10: 1, bulk: 1, poisson: 0.4 }, /not both/],
    [{ law: "hyperelastic", energy: "I1 - 3" }, /stress that the energy gives at rest/],
    [{ law: "hyperelastic", energy: "(J - 1)^2" }, /unstable at rest/],
    [{ law: "hyperelastic", energy: "C" }, /energy must be a number/],
    [
      {
        young: 1,
        poisson: 0,
        viscoelastic: [
          { time: 1, shear: 0.6 },
          { time: 2, shear: 0.6 },
        ],
      },
      /sum of 1 at most/,
    ],
  ])("%j is refused", (material, message) => expect(() => solved(material)).toThrow(message));

  test("a rubber that is confined needs its bulk modulus", () => {
    const problem = specimen("plane-strain", RUBBERS[0][0], { pressure: 10 });
    problem.conditions.push({ on: "xmax", displacement: { x: 0 } });
    expect(solve({ ...problem, onWarning() {} }).warnings).toEqual([expect.stringMatching(/so confined.*"bulk"/)]);
  });
});
