// Plasticity, creep and viscoelasticity in increments that are chosen for them.
import { PartialSolveError, rectangle } from "ritzfem";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solve, specimen } from "./material-cases.ts";

const column = ({ history }, name) => history.map((row) => row[name]);

describe("NAFEMS NL1 with no load steps", () => {
  const corners = [0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 1, 2, 0, 2, 0, 1, 0, 0];
  const published = [5, 5.862, 5.482, 6.362, 6.64, 7.322, 4.23, 5.673];
  const block = {
    mesh: rectangle({ size: [1, 1], cells: [1, 1] }),
    model: "plane-strain",
    materials: [{ young: 250e3, poisson: 0.25, plastic: { yield: "5 + 62.5e3 * plasticStrain" } }],
    report: { stress: { mean: "vonMises" } },
  };

  test("in a step for each leg", () => {
    const steps = published.map((_, leg) => {
      const displacement = ["x", "y"].map((axis, k) => `${2.5e-5 * corners[2 * leg + 2 + k]} * ${axis}`);
      return { conditions: [{ on: "boundary", displacement }] };
    });
    const solved = solve({ ...block, steps }).steps;
    for (const [leg, stress] of published.entries()) expectClose(solved[leg].solution.report.stress, stress, 0.015);
  });

  test("in one step, whose corners are at no round time", () => {
    const path = (axis) => corners.flatMap((value, at) => (at % 2 === axis ? [[(at >> 1) / 8.3, 2.5e-5 * value]] : []));
    const solution = solve({
      ...block,
      parameters: { alongX: path(0), alongY: path(1) },
      conditions: [{ on: "boundary", displacement: ["table(t, alongX) * x", "table(t, alongY) * y"] }],
    });
    expectClose(solution.report.stress, published[7], 0.015);
  });
});

describe("a thick cylinder under more than its limit pressure", () => {
  const limit = (2 / Math.sqrt(3)) * 240 * Math.log(2);
  const cylinder = (pressure, analysis) =>
    solve({
      mesh: rectangle({ size: [100, 20], origin: [100, 0], cells: [16, 1] }),
      model: "axisymmetric",
      materials: [{ young: 210e3, poisson: 0.3, plastic: { yield: 240 } }],
      conditions: [
        { on: ["ymin", "ymax"], displacement: { y: 0 } },
        { on: "xmin", pressure },
      ],
      report: { bore: { value: "u[0]", at: [100, 0] } },
      analysis,
    });

  test.each([
    [250, undefined],
    [5000, undefined],
    [1000, { loadSteps: 1 }],
  ])("of %f stops at that, with %j", (pressure, analysis) => {
    expect.assertions(2);
    try {
      cylinder(pressure, analysis);
    } catch (error) {
      expect(error).toBeInstanceOf(PartialSolveError);
      expect(Math.abs((pressure * error.solution.time) / limit - 1)).toBeLessThan(0.005);
    }
  });

  test("flows at that by arc length", () => {
    const solution = cylinder(250, { arcLength: { until: { bore: 5 } } });
    expectClose([250 * solution.loadFactor, 250 * Math.max(...column(solution, "loadFactor"))], [limit, limit], 0.002);
    expectClose(solution.report.bore, 5, 1e-8);
  });
});

test("a bar of many cells with no hardening is pulled along its plateau", () => {
  const solution = solve({
    ...specimen("plane-stress", { young: 200e3, poisson: 0.3, plastic: { yield: 250 } }, { displacement: { y: 0.03 } }),
    mesh: rectangle({ size: [1, 1], cells: [2, 4] }),
    report: { force: { reaction: "ymax" }, slip: { mean: "plasticStrain" } },
  });
  expectClose(solution.report.force[1], 250, 1e-8);
  expectClose(solution.report.slip, 0.03 - 250 / 200e3, 1e-6);
});

describe("in time without inertia", () => {
  const E = 200e3;
  const creeping = { young: E, poisson: 0.3, creep: { coefficient: 1e-12, exponent: 3 } };
  const relaxedAt = (time) => (200 ** -2 + 2 * E * 1e-12 * time) ** -0.5;
  const held = (material, time) =>
    solve(
      specimen(
        "plane-stress",
        material,
        { displacement: { y: 1e-3 } },
        {
          analysis: { time },
          report: { stress: { mean: "stress[1, 1]" } },
        },
      ),
    );

  test("a stress relaxes from its elastic value, in steps that adapt", () => {
    const solution = held(creeping, { end: 1e4, step: 1e4 });
    expectClose(solution.frames[0].report.stress, 200, 1e-9);
    for (const { time, stress } of solution.history) expectClose(stress, relaxedAt(time), 0.01);
    const heavy = held({ ...creeping, density: 1e6 }, { end: 1e4, step: 1e4, inertia: false });
    expect(heavy.history).toEqual(solution.history);
  });

  test("a viscoelastic bar creeps under a steady load", () => {
    // Both moduli lose half, so the compliance doubles, in twice the time of the relaxation.
    const material = { young: 1000, poisson: 0.3, viscoelastic: [{ time: 1, shear: 0.5, bulk: 0.5 }] };
    const solution = solve(
      specimen(
        "plane-stress",
        material,
        { traction: [0, 1] },
        {
          analysis: { time: { end: 1000, step: 1000 } },
          report: { top: { value: "1000 * u[1]", at: [0, 1] } },
        },
      ),
    );
    expect(solution.history[0].time).toBeLessThan(1);
    for (const { time, top } of solution.history) expectClose(top, 2 - Math.exp(-time / 2), 0.002);
  });
});

describe("a bar that hits a wall and yields", () => {
  const options = { model: "axisymmetric", largeDisplacement: true, initialRate: { u: [0, "if(y > 0, -0.05, 0)"] } };
  const impact = (time) =>
    solve({
      ...options,
      mesh: rectangle({ size: [1, 4], cells: [2, 10] }),
      materials: [{ young: 1, poisson: 0.3, density: 1, plastic: { yield: "0.002 + 0.002 * plasticStrain" } }],
      conditions: [
        { on: "ymin", displacement: { y: 0 } },
        { on: "xmin", displacement: { x: 0 } },
      ],
      analysis: { time: { end: 70, ...time } },
      report: {
        top: { value: "u[1]", at: [0, 4] },
        kinetic: { integral: "dot(dt(u), dt(u)) / 2" },
        spent: { integral: "dissipation + (1.3 * inner(stress, stress) - 0.3 * tr(stress)^2) / 2" },
      },
    });

  test("keeps its energy, implicitly and explicitly, and the stable step follows the crushed cells", () => {
    const implicit = impact({ step: 1, scheme: "hht" });
    const explicit = impact({ step: 0.2, scheme: "central-difference" });
    const times = column(explicit, "time");
    expectClose(times[1] - times[0], 0.2, 1e-9);
    expect(times.at(-1) - times.at(-2)).toBeLessThan(0.11);
    // On so few cells, a lumped mass differs from a consistent one by a few percent.
    expectClose(explicit.report.top, implicit.report.top, 0.03);
    // The cells at the wall start with a third of their energy, or with their mass lumped, a half.
    const energyOf = ({ report }) => (report.kinetic + report.spent) / ((4 * Math.PI * 0.05 ** 2) / 2);
    expectClose([energyOf(implicit), energyOf(explicit)], [1 - 2 / 30, 1 - 1 / 20], 0.02);
  });
});
