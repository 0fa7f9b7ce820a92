// Plasticity and creep, against closed forms and NAFEMS NL1.
import { box, rectangle, solveCoupled } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { expectExactTangent, solve, specimen, valueIn } from "./material-cases.ts";

const E = 200e3;
const STEEL = { young: E, poisson: 0.3 };
const MODELS = ["solid", "plane-stress", "axisymmetric"];
const pulled = (by) => ({ displacement: { y: by } });

describe.each(MODELS)("in tension, model %s", (model) => {
  test("a bar yields, and then yields earlier in reverse by its kinematic hardening", () => {
    const plastic = { yield: "250 + 3000 * plasticStrain", kinematic: 7000 };
    const solution = solve(
      specimen(model, { ...STEEL, plastic }, pulled("0.01 * min(2 * t, 3 - 4 * t)"), {
        analysis: { loadSteps: 2 },
        report: { stress: { mean: "stress[1, 1]" } },
      }),
    );
    const first = (E * 0.01 - 250) / (E + 1e4);
    const back = (E * (0.01 + first) + 7000 * first - 250 - 3000 * first) / (E + 1e4);
    const last = -E * (0.01 + first - back);
    expectClose(
      solution.history.map(({ stress }) => stress),
      [250 + 1e4 * first, last],
      1e-9,
    );
    expectClose(valueIn(solution, "plasticStrain"), first + back, 1e-9);
    expectClose(valueIn(solution, "dissipation"), (first + back) * (250 + 1500 * (first + back)), 1e-9);
    expectClose(valueIn(solution, "strain[2, 2]"), (-0.3 * last) / E - (first - back) / 2, 1e-9);
    expectExactTangent(solution, 0.01);
  });

  test("at twice its length, Kirchhoff's stress follows the curve in the logarithmic strain", () => {
    const plastic = { yield: "200 + 500 * plasticStrain^0.3" };
    const more = { largeDisplacement: true, analysis: { loadSteps: 8 } };
    const solution = solve({ ...specimen(model, { ...STEEL, plastic }, pulled(1), more), onWarning() {} });
    const slip = valueIn(solution, "plasticStrain");
    const kirchhoff = 200 + 500 * slip ** 0.3;
    expectClose(slip + kirchhoff / E, Math.log(2), 1e-9);
    expectClose(valueIn(solution, "stress[1, 1]"), kirchhoff / Math.exp((0.4 * kirchhoff) / E), 1e-8);
    expectClose(valueIn(solution, "1 + 2 * strain[2, 2]"), Math.exp(-slip - (0.6 * kirchhoff) / E), 1e-8);
    expectExactTangent(solution, 0.2);
  });

  test("under a steady stress, it creeps as Norton's law has it, and beyond its yield stress flows too", () => {
    const creep = { coefficient: 1e-14, exponent: 4, timeExponent: -0.4 };
    const material = { ...STEEL, creep, plastic: { yield: "150 + 1e4 * plasticStrain" } };
    const { conditions, ...problem } = specimen(model, material, {
      traction: [0, 200, 0].slice(0, model === "solid" ? 3 : 2),
    });
    const hold = { analysis: { time: { end: 500, step: 125 } }, conditions };
    const solution = solve({ ...problem, steps: [{ conditions }, hold, hold] });
    const crept = (1e-14 * 200 ** 4 * 1000 ** 0.6) / 0.6;
    expectClose(valueIn(solution, "[creepStrain, plasticStrain]"), [crept, 5e-3], 1e-8);
    expectClose(valueIn(solution, "dissipation"), 175 * 5e-3 + 200 * crept, 1e-8);
    expectClose(valueIn(solution, "strain[1, 1]"), 1e-3 + 5e-3 + crept, 1e-8);
    expectExactTangent(solution, 0.004, { timeStep: 100 });
  });
});

test("the stress of a bar that is held relaxes by creep, to first order in the step", () => {
  const material = { ...STEEL, creep: { coefficient: 1e-12, exponent: 3 } };
  const { conditions, ...problem } = specimen("solid", material, pulled(1e-3));
  const errors = [1, 0.5].map((step) => {
    const steps = [{ conditions }, { conditions, analysis: { time: { end: 100, step, tolerance: 0.5 } } }];
    return valueIn(solve({ ...problem, steps }), "stress[1, 1]") * Math.sqrt(200 ** -2 + 2 * E * 1e-12 * 100) - 1;
  });
  expect(Math.abs(errors[0])).toBeLessThan(0.005);
  expect(errors[0] / errors[1]).toBeCloseTo(2, 1);
});

test("NAFEMS NL1, with hardening", () => {
  const corners = [0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2, 0, 2, 0, 1, 0, 0];
  const path = (axis) => corners.flatMap((value, at) => (at % 2 === axis ? [[(at >> 1) / 8, 2.5e-5 * value]] : []));
  const { history } = solve({
    mesh: rectangle({ size: [1, 1], cells: [1, 1] }),
    model: "plane-strain",
    parameters: { alongX: path(0), alongY: path(1) },
    materials: [{ young: 250e3, poisson: 0.25, plastic: { yield: "5 + 62.5e3 * plasticStrain" } }],
    conditions: [{ on: "boundary", displacement: ["table(t, alongX) * x", "table(t, alongY) * y"] }],
    analysis: { loadSteps: 320 },
    report: { stress: { mean: "vonMises" } },
  });
  for (const [leg, published] of [5, 5.862, 5.482, 6.362, 6.64, 7.322, 4.23, 5.673].entries())
    expectClose(history[40 * leg + 39].stress, published, 0.015);
});

test.each([
  ["quadrilateral", 1, [16, 1]],
  ["quadrilateral", 2, [4, 1]],
  ["triangle", 2, [8, 1]],
])("a thick cylinder of %s cells of order %i carries its limit pressure and no more", (shape, order, cells) => {
  const solution = solve({
    mesh: rectangle({ size: [100, 20], origin: [100, 0], cells, shape }),
    model: "axisymmetric",
    order,
    materials: [{ young: 210e3, poisson: 0.3, plastic: { yield: 240 } }],
    conditions: [
      { on: ["ymin", "ymax"], displacement: { y: 0 } },
      { on: "xmin", displacement: { x: 4 } },
    ],
    analysis: { loadSteps: 8 },
  });
  const pressure = solution.reaction("xmin")[0] / (2 * Math.PI * 100 * 20);
  expectClose(pressure, (2 / Math.sqrt(3)) * 240 * Math.log(2), 0.005);
});

test("a yielded body that is turned by any angle keeps its stress, turned with it", () => {
  const stretched = "[(1 + 0.3 * min(1, 2 * t)) * x + 0.2 * min(1, 2 * t) * y, y * (1 - 0.23 * min(1, 2 * t)), z]";
  const turn = "[[cos(a), 0, sin(a)], [0, 1, 0], [-sin(a), 0, cos(a)]]";
  const { history } = solve({
    mesh: box({ size: [1, 1, 1], cells: [1, 1, 1] }),
    largeDisplacement: true,
    parameters: { a: "16 * max(0, t - 0.5)", turn },
    materials: [{ ...STEEL, plastic: { yield: "250 + 500 * plasticStrain" } }],
    conditions: [{ on: "boundary", displacement: `turn * ${stretched} - [x, y, z]` }],
    analysis: { loadSteps: 8 },
    report: { stress: { mean: "transpose(turn) * stress * turn" }, slip: { mean: "plasticStrain" } },
  });
  expect(history[3].slip).toBeGreaterThan(0.2);
  for (const { stress, slip } of history.slice(4)) {
    expectClose(stress, history[3].stress, 1e-9);
    expectClose(slip, history[3].slip, 1e-9);
  }
});

test("in simple shear of any size, the shear stress stays at its yield value", () => {
  const { history } = solve({
    mesh: rectangle({ size: [1, 1], cells: [1, 1] }),
    model: "plane-strain",
    largeDisplacement: true,
    materials: [{ ...STEEL, plastic: { yield: 250 } }],
    conditions: [{ on: "boundary", displacement: ["4 * y", 0] }],
    analysis: { loadSteps: 40 },
    report: { shear: { mean: "stress[0, 1]" }, slip: { mean: "plasticStrain" } },
  });
  for (const { shear } of history) expectClose(shear, 250 / Math.sqrt(3), 0.002);
  expectClose(history.at(-1).slip, 4 / Math.sqrt(3), 0.002);
});

test("the work on a bent strip is what it stores and what it has dissipated", () => {
  const stored = `(1.3 * inner(stress, stress) - 0.3 * tr(stress)^2) / (2 * ${E})`;
  const { history, report } = solve({
    mesh: rectangle({ size: [6, 1], cells: [6, 3] }),
    model: "plane-stress",
    order: 2,
    materials: [
      {
        ...STEEL,
        plastic: {
          yield: [
            [0, 250],
            [0.01, 300],
            [0.1, 350],
          ],
        },
      },
    ],
    conditions: [
      { on: "xmin", displacement: [0, 0] },
      { on: "xmax", displacement: { y: 0.2 } },
    ],
    analysis: { loadSteps: 40 },
    report: { force: { reaction: "xmax" }, stored: { integral: stored }, lost: { integral: "dissipation" } },
  });
  const work = history.reduce((sum, { force }, at) => sum + 0.005 * force[1] * (at === 39 ? 0.5 : 1), 0);
  expect(report.lost).toBeGreaterThan(report.stored);
  expectClose(report.stored + report.lost, work, 0.003);
});

test("a held bar that is heated and cooled is left in tension, by a yield stress that falls with the temperature", () => {
  const { conditions, mesh } = specimen("solid", {}, pulled(0));
  const material = { ...STEEL, expansion: 1e-5, plastic: { yield: "table(T, [[0, 300], [200, 150]])" } };
  const { history } = solveCoupled({
    mesh,
    physics: {
      heat: {
        materials: [{ conductivity: 1 }],
        conditions: [{ on: "boundary", temperature: "400 * min(t, 1 - t)" }],
      },
      elasticity: { materials: [material], warming: "T", conditions },
    },
    analysis: { loadSteps: 4 },
    report: { stress: { mean: "stress[1, 1]" } },
  });
  expectClose(
    history.map(({ stress }) => stress),
    [-200, -150, 50, 250],
    1e-9,
  );
});

test("elastic, plastic and rubber parts stand in one body", () => {
  const mesh = rectangle({ size: [1, 3], cells: [1, 3] });
  mesh.addGroup("soft", (_x, y) => y >= 1 && y <= 2).addGroup("rubber", (_x, y) => y >= 2);
  const solution = solve({
    mesh,
    model: "plane-stress",
    materials: [
      { young: 1000, poisson: 0 },
      { on: "soft", young: 1000, poisson: 0, plastic: { yield: "1 + 100 * plasticStrain" } },
      { on: "rubber", law: "yeoh", c10: 200 },
    ],
    conditions: [
      { on: "ymin", displacement: [0, 0] },
      { on: "ymax", totalForce: [0, 2] },
    ],
    analysis: { loadSteps: 2 },
  });
  expectClose(solution.reaction("ymin"), [0, -2], 1e-8);
  expectClose(
    [0.5, 1.5, 2.5].map((y) => solution.value("stress[1, 1]", [0.5, y])),
    [2, 2, 2],
    0.02,
  );
  expect(solution.value("plasticStrain", [0.5, 1.5])).toBeGreaterThan(0.005);
  expect(solution.value("plasticStrain", [0.5, 0.5])).toBe(0);
  expect(Object.keys(solution.nodalResults().steps.at(-1).pointData).sort()).toEqual([
    "dissipation",
    "plasticStrain",
    "strain",
    "stress",
    "u",
    "vonMises",
  ]);
});

test("an initial stress counts towards yielding, and an initial strain is free of stress", () => {
  const material = { ...STEEL, initialStress: [0, 200, 0], initialStrain: [0, 1e-3, 0], plastic: { yield: 250 } };
  for (const model of ["solid", "plane-stress"]) {
    const solution = solve(specimen(model, material, pulled(2e-3), { analysis: { loadSteps: 2 } }));
    expectClose(valueIn(solution, "[stress[1, 1] / 250, plasticStrain / 7.5e-4]"), [1, 1], 1e-9);
    expectClose(valueIn(solution, "strain[2, 2]"), (-0.3 * 50) / E - 7.5e-4 / 2, 1e-9);
  }
});

test("a yielded bar vibrates as an elastic one", () => {
  const material = { ...STEEL, density: 8e-9 };
  const modes = (more) => {
    const { conditions, ...problem } = specimen("plane-stress", { ...material, ...more }, pulled(0.01));
    return solve({ ...problem, steps: [{ conditions }, { conditions, analysis: { modes: 1 } }], onWarning() {} });
  };
  const elastic = modes({});
  const yielded = modes({ plastic: { yield: 250 } });
  expectClose(yielded.frequencies, elastic.frequencies, 1e-9);
  expectClose(valueIn(yielded.frames[0], "vonMises"), valueIn(elastic.frames[0], "vonMises"), 1e-6);
});

test("a column that could yield buckles as an elastic one, about the load that it has", () => {
  const { loadFactors } = solve({
    mesh: rectangle({ size: [20, 1], cells: [10, 1] }),
    model: "plane-stress",
    order: 2,
    materials: [{ young: E, poisson: 0, plastic: { yield: 250 } }],
    conditions: [{ on: "xmin", displacement: [0, 0] }],
    steps: [
      { conditions: [{ on: "xmax", totalForce: [-50, 0] }] },
      { conditions: [{ on: "xmax", totalForce: [-1, 0] }], analysis: { buckling: 1 } },
    ],
  });
  expectClose(loadFactors[0], (Math.PI ** 2 * E) / (48 * 20 ** 2) - 50, 0.01);
});

test.each(["250", "250 + 0 * T"])("plastic work heats a bar whose yield stress is %s", (stress) => {
  const { conditions, mesh } = specimen("solid", {}, pulled("0.05 * t"));
  const { report } = solveCoupled({
    mesh,
    physics: {
      heat: {
        materials: [{ conductivity: 1, density: 2, specificHeat: 1 }],
        conditions: [{ source: "0.9 * dt(dissipation)" }],
      },
      elasticity: { materials: [{ ...STEEL, plastic: { yield: stress } }], conditions },
    },
    analysis: { time: { end: 1, step: 0.25, scheme: "backward-euler" } },
    report: { warmed: { mean: "T" } },
    onWarning: (warning) => expect.fail(warning),
  });
  expectClose(report.warmed, 0.45 * 250 * (0.05 - 250 / E), 1e-8);
});

describe("bad input", () => {
  const warningsOf = (material, more) =>
    solve({ ...specimen("plane-strain", { ...STEEL, ...material }, pulled(0.002)), onWarning() {}, ...more }).warnings;
  const creep = { coefficient: 1e-12, exponent: 3 };

  test.each([
    [
      {
        plastic: {
          yield: [
            [0, 250],
            [0.1, 300],
            [0.2, 280],
          ],
        },
      },
      /falls from 300 at a plastic strain of 0.1 to 280 at a plastic strain of 0.2/,
    ],
    [
      { plastic: { yield: "250 - 100 * plasticStrain" } },
      /The yield stress falls from 250 at a plastic strain of 0 to/,
    ],
    [{ plastic: { yield: 250 }, element: "standard" }, /lock as the material flows.*Leave out "element"/],
    [{ creep }, /"creep" has no effect/],
  ])("%j is warned of", (material, message) => expect(warningsOf(material)).toEqual([expect.stringMatching(message)]));

  test.each([
    [{ plastic: {} }, /needs "yield"/],
    [{ plastic: { yield: 0 } }, /first yield stress must be a positive number/],
    [
      {
        plastic: {
          yield: [
            [250, 0],
            [300, 0.1],
          ],
        },
      },
      /rows of a plastic strain and a stress, with strains that rise from 0/,
    ],
    [{ plastic: { yield: 250, hardening: 1 } }, /hardening/],
    [{ plastic: { yield: 250, kinematic: 1 }, creep }, /takes no "kinematic"/],
    [{ plastic: { yield: 250 }, law: "neo-hookean" }, /takes no "plastic".*largeDisplacement/],
    [{ plastic: { yield: 250 }, element: "enhanced" }, /would lock/],
    [{ plastic: { yield: 250 }, young: [3, 2, 1], poisson: [0, 0, 0], shear: [1, 1, 1] }, /must be isotropic/],
    [{ creep: { ...creep, exponent: 0.5 } }, /exponent of creep must be 1 or more/],
    [{ creep, viscoelastic: [{ time: 1, shear: 0.5 }] }, /takes no "plastic" or "creep"/],
  ])("%j is refused", (material, message) => expect(() => warningsOf(material)).toThrow(message));
});
