// Connectors in problem files: with sweeps, derivatives, refinement, pictures and checkpoints, and the lines of their errors.
import { solveProblem } from "@ritzfem/input";
import { expect, test } from "vitest";
import { expectSameBits, outcomeOf } from "../../../test/resuming.ts";

/** A bar of stiffness 1000 and a spring carry a force at the end of an arm. */
const BAR = `physics: elasticity
model: plane-stress
mesh:
  rectangle: { size: [10, 1], cells: [4, 1], shape: triangle }
  steps: [{ group: { name: shank, where: x > 0 } }]
order: 2
parameters: { k: 3000, arm: 5, force: 8 }
materials: [{ young: 1e4, poisson: 0, density: 1 }]
interactions:
  - { bolt: shank, name: 1, axis: [1, 0] }
  - { rigid: xmax, name: head, at: [10 + arm, 0.5] }
  - { distributed: xmin, name: root }
  - { name: part, between: [root, head], spring: k, dashpot: 1 }
conditions: [{ point: root, displacement: [0, 0], rotation: 0 }]
`;
const PLAIN = BAR.replace("name: 1,", "name: 1, preload: 3,");
const PULLED = PLAIN.replace("rotation: 0 }", "rotation: 0 }, { point: head, force: [force, 0] }");
const solved = (text, options) =>
  solveProblem(text, {
    onWarning(warning) {
      throw new Error(warning);
    },
    ...options,
  });

test("a sweep follows a stiffness and the place of a point", async () => {
  const { sweep } = await solved(
    `${PULLED}sweep: { k: [3000, 1000], arm: [5, 6] }\nreport: { bolt: { value: force, of: 1 } }`,
  );
  expect(sweep.map(({ report }) => report.bolt)).toEqual([5, 5, 7, 7].map((force) => expect.closeTo(force, 8)));
});

test("a derivative by the place of a point is that of its lever", async () => {
  const text = PLAIN.replace("rotation: 0 }", "rotation: 0 }, { point: head, force: [0, 0.01] }").replace(
    "preload: 3",
    "shortening: 0",
  );
  const { report } = await solved(`${text}report:
  turn: { value: rotation, of: head }
  slope: { derivative: turn, by: arm }
  moment: { reaction: true, about: [arm, 0] }`);
  expect(report.slope).toBeCloseTo((0.01 * 10 * 12) / 1e4, 7);
  expect(report.moment).toBeCloseTo(-0.1, 9);
});

test("a refined mesh and a higher order have the same joint", async () => {
  const { report } = await solved(
    `${PULLED.replace("poisson: 0,", "poisson: 0.01,")}analysis: { adapt: { unknowns: 120 } }
report: { bolt: { value: force, of: 1 }, doubt: { error: bolt } }`,
    { onWarning() {} },
  );
  expect(report.bolt).toBeCloseTo(5, 4);
  expect(report.doubt).toBeLessThan(1e-4);
});

const STEPS = `${BAR}report: { bolt: { value: force, of: 1 }, part: { value: force, of: part } }
steps:
  - conditions: [{ bolt: 1, preload: 3 }]
  - { conditions: [{ point: head, force: [force, 0] }], report: { head: { value: "u[0]", of: head } } }
  - { analysis: { time: { end: 0.3, step: 0.1 } } }
`;

test("steps tighten and load, and their conditions are shown on the groups", async () => {
  const result = await solved(STEPS);
  const { bolt, part, head } = result.solution.steps[1].solution.report;
  expect([bolt, part, head]).toEqual([5, 3, 1e-3].map((value) => expect.closeTo(value, 8)));
  const { overview, ...shown } = result.shownResults();
  expect(overview.reports.map(({ title }) => title)).toContain("bolt");
  expect(
    JSON.stringify(shown, (key, value) => (key === "mesh" || ArrayBuffer.isView(value) ? undefined : value)),
  ).toContain("preload");
});

test.each([STEPS, `${PULLED}analysis: { time: { end: 0.3, step: 0.1 } }\nreport: { bolt: { value: force, of: 1 } }`])(
  "a resumed run ends on the same bits (%#)",
  (text) => expectSameBits(async (options) => outcomeOf((await solved(text, options)).solution)),
);

test.each([
  ["spring: k,", "spring: -k,", /:13:.*must not be negative/],
  ["[root, head]", "[root, hed]", /:13:.*"hed"/],
  ["rigid: xmax", "rigid: xmux", /:11:.*"xmux"/],
  ["point: root", "point: rot", /:14:.*"rot".*root/],
])("the slip %s → %s is told with its line", (right, wrong, message) =>
  expect(solved(PLAIN.replace(right, wrong), { name: "bar.yaml" })).rejects.toThrow(message),
);
