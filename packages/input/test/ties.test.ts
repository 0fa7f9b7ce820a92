// Ties in problem files: their keys, and the lines that messages name.
import { expect, test } from "vitest";
import { solveProblem } from "../src/index.ts";

const rods = (rest) => `physics: heat
parameters: { gap: 0.01 }
mesh:
  merge:
    - interval: { size: 1, cells: 2 }
      steps: [{ group: { name: cold, where: x < 0.001 } }, { group: { name: a, where: x > 0.999 } }]
    - interval: { size: 1, cells: 3, origin: 1 + gap }
      steps: [{ group: { name: b, on: xmin, where: x > 0 } }, { group: { name: hot, on: xmax, where: x > 0 } }]
materials: [{ conductivity: 1 }]
interactions: [{ tie: [a, b], tolerance: 2 * gap }]
${rest}`;

test("heat crosses a tie at each point of a sweep", async () => {
  const { sweep } = await solveProblem(
    rods(`conditions: [{ on: cold, temperature: 1 }, { on: hot, temperature: 3 }]
report: { flow: { tieFlow: [a, b] } }
sweep: { gap: [0.01, 0.1] }`),
  );
  expect(sweep.map(({ report }) => report.flow)).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)]);
});

test("a report must name a tie, and what passes through it", async () => {
  await expect(solveProblem(rods("report: { f: { tieForce: [a, b] } }"))).rejects.toThrow(/:11: .*its "tieFlow"/);
  await expect(solveProblem(rods("report: { f: { tieFlow: [a, hot] } }"))).rejects.toThrow(/two groups of a tie/);
});

test("items that conflict are named with their lines", async () => {
  await expect(
    solveProblem(
      rods(`conditions:
  - { on: a, temperature: 1 }
  - { on: b, temperature: 2 }`),
    ),
  ).rejects.toThrow(/:10: .* at node \d at \(1.01\).* on "b" \(line 13\) and "temperature" on "a" \(line 12\)/);
  await expect(
    solveProblem(
      rods(`conditions: [{ on: cold, temperature: 1 }]
constraints: [{ equation: [{ on: a }, { on: b, coefficient: -1 }], value: 2 }]`),
    ),
  ).rejects.toThrow(/"tie" on "a" and "b" \(line 10\) contradicts "equation" \(line 12\), in T of node \d/);
});
