// The reports that are added by one click, solved without a browser.
import { solveProblem } from "@ritzfem/input";
import { previewProblem } from "@ritzfem/input/internal";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import language from "../src/language.ts";
import { kindOf } from "../src/schema/kinds.ts";
import { Schema } from "../src/schema/schema.ts";
import { Outline } from "../src/setup/outline.ts";
import { Places } from "../src/setup/places.ts";
import { withSafety } from "../src/setup/safety.ts";
import { peakRequests, reactionRequests, withNewReports } from "../src/setup/usual-reports.ts";
import { parse } from "../src/text/read.ts";
import { Numeral } from "../src/text/values.ts";

const schema = new Schema(language.schema);
const reportOf = async (text) => (await solveProblem(text, { onWarning() {} })).report;

async function sceneOf(text, selection = {}) {
  const outline = new Outline(parse(text).data, schema);
  const places = new Places((await previewProblem(text, {})).mesh);
  return { outline, section: outline.kinds[0], places, selection: { names: [], ...selection } };
}

async function withReactions(text, selection) {
  const scene = await sceneOf(text, selection);
  return withNewReports(text, scene, reactionRequests(scene, "reaction"));
}

/** Its stress is 100 everywhere. */
const bar = (groups) => `physics: elasticity
model: plane-stress
mesh:
  rectangle: { size: [3, 1], cells: [3, 1] }
  steps: [${groups.map((name, at) => `{ group: { name: ${name}, where: abs(x - ${at + 0.5}) < 0.51 } }`)}]
materials: [{ young: 1000, poisson: 0 }]
conditions:
  - { on: xmin, displacement: [0, 0] }
  - { on: xmax, traction: [100, 0] }
`;

async function rated(start, ...choices) {
  let text = start;
  for (const [selection, strength] of choices)
    text = withSafety(text, await sceneOf(text, selection), new Numeral(strength));
  return text;
}

test("each body keeps its own strength and report", async () => {
  const three = bar(["a", "b", "c"]);
  const text = await rated(three, [{ names: ["a"] }, "100"], [{ names: ["b"] }, "900"], [{ names: ["xmax"] }, "500"]);
  const { leastSafety, leastSafety2, leastSafety3 } = await reportOf(text);
  expectClose([leastSafety, leastSafety2, leastSafety3], [1, 9, 5], 1e-9);
  const again = await reportOf(await rated(text, [{ names: ["a"] }, "200"]));
  expectClose([again.leastSafety, again.leastSafety2], [2, 9], 1e-9);
  await expect(rated(text, [{}, "300"])).rejects.toThrow("a strength of their own");
  expectClose((await reportOf(await rated(three, [{}, "100"], [{}, "300"]))).leastSafety, 3, 1e-9);

  const partly = await reportOf(await rated(bar(["a", "b"]), [{ names: ["a"] }, "100"], [{ names: ["b"] }, "900"]));
  expectClose([partly.leastSafety, partly.leastSafety2], [1, 9], 1e-9);
});

test("a selected point gives the value there", async () => {
  const scene = await sceneOf(bar(["a"]), { at: [2, 0] });
  const text = withNewReports(bar(["a"]), scene, peakRequests(scene, kindOf("elasticity").peaks[1]));
  expectClose((await reportOf(text)).uAtPoint, (2 * 100) / 1000, 1e-9);
});

test("reactions count the supports at points, and those that come later", async () => {
  const beam = `physics: frame
mesh: { interval: { size: 8, cells: 2 } }
materials: [{ young: 210e9, area: 5e-3, inertia: 8e-5 }]
conditions:
  - { at: [0], displacement: [0, 0] }
  - { at: [8], displacement: { y: 0 } }
  - { at: [2], force: [0, -100] }
`;
  const text = await withReactions(beam);
  const { totalReaction, reaction, reaction2 } = await reportOf(text);
  expectClose([totalReaction[1], reaction[1], reaction2[1]], [100, 75, 25], 1e-9);
  const propped = text.replace("conditions:", "conditions:\n  - { at: [4], displacement: { y: 0 } }");
  expectClose((await reportOf(propped)).totalReaction[1], 100, 1e-9);
  expectClose((await reportOf(await withReactions(beam, { at: [8] }))).reaction[1], 25, 1e-9);
  await expect(withReactions(beam, { at: [4] })).rejects.toThrow("No displacement is prescribed");
  await expect(withReactions(bar(["a"]), { names: ["ymax"] })).rejects.toThrow("No displacement is prescribed");
});
