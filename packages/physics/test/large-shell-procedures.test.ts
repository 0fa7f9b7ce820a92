// Finite rotations of shells with the other options of a model.
import { expect, test } from "vitest";
import { expectSameBits, outcomeOf } from "../../../test/resuming.ts";
import { solveStructure } from "../src/index.ts";
import { strip } from "./large-shell-cases.ts";

const TIP = [4, 1, 0];

/** A strip that is bent and twisted by well over a radian. */
function wrung(s) {
  const problem = strip("quadrilateral4", 6, 4, { totalForce: [0, "8 * s", 25] });
  problem.conditions[0].rotation = ["0.5 * s", 0, 0.3];
  problem.conditions[0].displacement = "[-0.3 * y, -0.15 * y * s^2, 0.5 * s * y]";
  problem.conditions.push({ at: TIP, moment: [0, "-s", 0] });
  problem.materials[0].thickness = "0.09 + 0.01 * s";
  const report = {
    sway: { value: "u[1]", at: TIP },
    twist: { value: "rotation[0]", at: TIP },
    stress: { value: "stressTop[0, 2]", at: [1.5, 0.5, 0] },
  };
  return { ...problem, parameters: { s }, report };
}

test("gradients match differences", () => {
  const solution = solveStructure(wrung(1));
  const ahead = solveStructure(wrung(1 + 1e-5)).report;
  const behind = solveStructure(wrung(1 - 1e-5)).report;
  expect(Math.hypot(...solution.value("rotation", TIP))).toBeGreaterThan(1);
  for (const name of Object.keys(ahead))
    expect((solution.gradient(name, ["s"]).s * 2e-5) / (ahead[name] - behind[name]), name).toBeCloseTo(1, 5);
});

test("a run is resumed with the same bits", async () => {
  const {
    conditions: [clamp, load],
    ...problem
  } = strip("quadrilateral4", 4, 4, { totalMoment: [0, -40, 0] });
  const steps = [{ conditions: [load], analysis: { loadSteps: 2 } }];
  await expectSameBits((options) => outcomeOf(solveStructure({ ...problem, conditions: [clamp], steps, ...options })));
});

test("damping spares a rigid motion, and after one it damps a response as it did before", () => {
  const {
    conditions: [clamp],
    ...problem
  } = strip("quadrilateral4", 6, 4);
  const common = { ...problem, damping: { stiffness: 0.02 } };
  const shaken = (force) => ({ conditions: [{ at: TIP, force }], analysis: { harmonic: { frequencies: [1.1] } } });
  const linear = solveStructure({
    ...common,
    largeDisplacement: false,
    conditions: [clamp],
    steps: [shaken([1, 1, 1])],
  });
  // Half a turn about y, the line of the clamp.
  const turn = { conditions: [{ ...clamp, rotation: [0, Math.PI, 0] }], analysis: { loadSteps: 4 } };
  const large = solveStructure({ ...common, steps: [turn, shaken([-1, 1, -1])] });
  const ratioOf = (expression, at) =>
    large.value(expression, at).map((part, k) => part / linear.value(expression, at)[k]);
  for (const part of ratioOf("u[2]", TIP)) expect(part).toBeCloseTo(-1, 5);
  for (const part of ratioOf("stressTop[0, 0]", [1, 0.5, 0])) expect(part).toBeCloseTo(1, 3);

  const spin = [3, 0, 0];
  const spinning = solveStructure({
    ...common,
    materials: [{ ...problem.materials[0], offset: 0.02 }],
    initialRate: { u: `cross([${spin}], [x, y - 0.5, z - 0.02])`, rotation: spin },
    analysis: { time: { end: 0.6, step: 0.02 } },
  });
  expect(spinning.value("dt(rotation)[0]", TIP) / 3).toBeCloseTo(1, 2);
});
